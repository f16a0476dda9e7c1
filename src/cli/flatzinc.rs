//! `tauten model.fzn`: FlatZinc's standard flags and output.
//!
//! The search runs on a thread of its own, so that the time limit holds whatever that is doing.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use clap::Parser;
use tauten_flatzinc::{Conclusion, Error, Options, Progress, Report, solve};

use super::settings::Settings;
use super::stopping;

/// The time between two looks for an interrupt.
const TICK: Duration = Duration::from_millis(10);

/// The search waits when so many of its reports are unprinted.
const UNPRINTED_REPORTS: usize = 256;

/// Solves a FlatZinc model.
#[derive(Parser)]
#[command(name = "tauten", version)]
struct Flags {
    #[arg(value_name = "MODEL.fzn")]
    file: PathBuf,

    /// Print all solutions, or each better one
    #[arg(short = 'a', long = "all-solutions")]
    all: bool,

    /// Stop after N solutions; 0 means all
    #[arg(short = 'n', long = "num-solutions", value_name = "N")]
    count: Option<u64>,

    /// Print each better solution
    #[arg(short = 'i', long)]
    intermediate: bool,

    /// Take the search annotations only as advice
    #[arg(short = 'f', long = "free-search")]
    free: bool,

    /// Search on N cores
    #[arg(short = 'p', long = "parallel", value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,

    /// Seed the random choices
    #[arg(
        short = 'r',
        long = "random-seed",
        value_name = "SEED",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    seed: i128,

    /// Print statistics
    #[arg(short = 's', long)]
    statistics: bool,

    /// Stop after so many milliseconds; 0 means never
    #[arg(short = 't', long = "time-limit", value_name = "MS")]
    time_limit: Option<u64>,

    /// Log the search to standard error
    #[arg(short = 'v', long)]
    verbose: bool,

    /// Search without learning from failure
    #[arg(long)]
    no_learning: bool,

    #[command(flatten)]
    settings: Settings,
}

/// Whether the command line names a FlatZinc file, other than as an argument for a program.
pub fn is_asked_for(words: &[OsString]) -> bool {
    let own = words
        .iter()
        .skip(1)
        .take_while(|&word| word != "--")
        .map(Path::new);
    let is_flatzinc = |path: &Path| {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("fzn"))
    };
    own.clone().any(is_flatzinc)
        && !own
            .into_iter()
            .any(|path| path.is_file() && !is_flatzinc(path))
}

/// What has been found so far, and printed.
struct Printer {
    flags: Flags,
    start: Instant,
    /// When the search began, and the counts of variables and constraints.
    posted: Option<(Instant, usize, usize)>,
    is_optimising: bool,
    /// The best solution, where only the last is printed.
    held: Option<String>,
    solutions: u64,
    progress: Progress,
}

impl Printer {
    fn take(&mut self, report: Report, out: &mut impl Write) -> io::Result<()> {
        match report {
            Report::Warning(warning) => {
                _ = writeln!(
                    io::stderr(),
                    "warning: {}:{warning}",
                    self.flags.file.display()
                )
            }
            Report::Start {
                variables,
                constraints,
                is_optimising,
            } => {
                (self.posted, self.is_optimising) = (
                    Some((Instant::now(), variables, constraints)),
                    is_optimising,
                );
                self.log(&format!(
                    "posted {constraints} constraints on {variables} variables"
                ));
            }
            Report::End(_) => {}
            Report::Solution(solution) => {
                self.solutions += 1;
                let Flags {
                    all,
                    count,
                    intermediate,
                    ..
                } = self.flags;
                if self.is_optimising && !all && !intermediate && count.is_none() {
                    self.held = Some(solution);
                } else {
                    writeln!(out, "{solution}----------")?;
                }
            }
            Report::Progress(progress) => {
                if (&progress.objective, &progress.bound)
                    != (&self.progress.objective, &self.progress.bound)
                {
                    let [objective, bound] = [&progress.objective, &progress.bound].map(|value| {
                        value
                            .as_ref()
                            .map_or("none".into(), |value| format!("{value:?}"))
                    });
                    self.log(&format!(
                        "objective {objective}, bound {bound}, {} conflicts",
                        progress.statistics.conflicts
                    ));
                }
                self.progress = progress;
            }
        }
        Ok(())
    }

    fn log(&self, message: &str) {
        if self.flags.verbose {
            _ = writeln!(
                io::stderr(),
                "% {:.3} s: {message}",
                self.start.elapsed().as_secs_f64()
            );
        }
    }

    fn finish(&self, conclusion: Conclusion, out: &mut impl Write) -> io::Result<()> {
        if let Some(solution) = &self.held {
            writeln!(out, "{solution}----------")?;
        }
        match conclusion {
            Conclusion::Complete => writeln!(out, "==========")?,
            Conclusion::Unsatisfiable => writeln!(out, "=====UNSATISFIABLE=====")?,
            Conclusion::Open if self.solutions == 0 => writeln!(out, "=====UNKNOWN=====")?,
            Conclusion::Open => {}
        }
        if self.flags.statistics {
            self.write_statistics(out)?;
        }
        out.flush()
    }

    fn write_statistics(&self, out: &mut impl Write) -> io::Result<()> {
        let (posted_at, variables, constraints) = self.posted.unwrap_or((Instant::now(), 0, 0));
        let Progress {
            statistics,
            objective,
            bound,
            gap,
        } = &self.progress;
        let mut figures = vec![
            (
                "initTime",
                format!("{:.3}", (posted_at - self.start).as_secs_f64()),
            ),
            (
                "solveTime",
                format!("{:.3}", posted_at.elapsed().as_secs_f64()),
            ),
            ("variables", variables.to_string()),
            ("constraints", constraints.to_string()),
            ("solutions", self.solutions.to_string()),
            ("nodes", statistics.nodes.to_string()),
            ("failures", statistics.failures.to_string()),
            ("nogoods", statistics.conflicts.to_string()),
        ];
        figures.extend(
            objective
                .iter()
                .map(|objective| ("objective", format!("{objective:?}"))),
        );
        figures.extend(
            bound
                .iter()
                .map(|bound| ("objectiveBound", format!("{bound:?}"))),
        );
        figures.extend(gap.map(|gap| ("gap", format!("{gap:.6}"))));
        figures
            .iter()
            .try_for_each(|(name, value)| writeln!(out, "%%%mzn-stat: {name}={value}"))?;
        writeln!(out, "%%%mzn-stat-end")
    }
}

pub fn run(words: Vec<OsString>) -> ExitCode {
    let (start, flags) = (Instant::now(), Flags::parse_from(words));
    let (posted, held, progress) = Default::default();
    let mut printer = Printer {
        flags,
        start,
        posted,
        is_optimising: false,
        held,
        solutions: 0,
        progress,
    };
    let file = printer.flags.file.display().to_string();
    match search_and_print(&mut printer) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Ok(Err(error)) => _ = writeln!(io::stderr(), "error: {file}:{error}"),
        Err(error) => _ = writeln!(io::stderr(), "error: {file}: {error}"),
    }
    ExitCode::from(2)
}

fn search_and_print(printer: &mut Printer) -> io::Result<Result<(), Error>> {
    let (flags, interrupt) = (&printer.flags, Arc::<AtomicBool>::default());
    let bytes = std::fs::read(&flags.file)?;
    let solutions = flags
        .count
        .map(|count| if count == 0 { u64::MAX } else { count })
        .or(flags.all.then_some(u64::MAX));
    let options = Options {
        solutions,
        is_free: flags.free,
        is_plain: flags.no_learning,
        threads: flags.threads.into(),
        seed: flags.seed as u64,
        parameters: flags.settings.parameters(),
        interrupt: Arc::default(),
    };
    let limit = flags
        .time_limit
        .filter(|&limit| limit > 0)
        .map_or(Duration::MAX, Duration::from_millis);
    let for_handler = interrupt.clone();
    stopping::on_request(move || for_handler.store(true, Ordering::Relaxed));
    let (sender, messages) = sync_channel(UNPRINTED_REPORTS);
    std::thread::Builder::new().spawn(move || {
        let text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        solve(&text, &options, &mut |report| _ = sender.send(report))
    })?;
    let mut out = io::BufWriter::new(io::stdout().lock());
    loop {
        let left = limit.saturating_sub(printer.start.elapsed());
        if left.is_zero() || interrupt.load(Ordering::Relaxed) {
            messages
                .try_iter()
                .take(UNPRINTED_REPORTS)
                .try_for_each(|report| printer.take(report, &mut out))?;
            return printer.finish(Conclusion::Open, &mut out).map(Ok);
        }
        let message = match messages.try_recv() {
            Ok(message) => Ok(message),
            Err(_) => out
                .flush()
                .map(|()| messages.recv_timeout(left.min(TICK)))?,
        };
        match message {
            Ok(Report::End(Ok(conclusion))) => return printer.finish(conclusion, &mut out).map(Ok),
            Ok(Report::End(Err(error))) => return Ok(Err(error)),
            Ok(report) => printer.take(report, &mut out)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(io::Error::other("the search ended without a result"));
            }
        }
    }
}
