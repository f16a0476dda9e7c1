//! What the command line asks for.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use tauten_stdlib::Dialect;

use super::merge::Summary;
use super::settings::Settings;

const EXAMPLES: &str = "\
Examples:
  tauten                                  start the REPL
  tauten model.clp                        print the answers to the file's ?- queries
  tauten model.clp -g main                run main/0
  tauten -q 'X*X #= 49, label([X])' -n 1  print the first answer
  tauten model.fzn --help                 list the flags for a FlatZinc model

Exit status: 0 for success, 1 where a goal failed, 2 for an error.";

/// Runs constraint logic programs: loads each FILE, runs its directives and answers its queries.
#[derive(Parser, Debug)]
#[command(name = "tauten", version, after_help = EXAMPLES)]
pub struct Options {
    /// The programs to load, in order
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Run GOAL once, printing only what it prints
    #[arg(
        short = 'g',
        long = "goal",
        value_name = "GOAL",
        allow_hyphen_values = true
    )]
    pub goals: Vec<String>,

    /// Print every answer to QUERY
    #[arg(
        short = 'q',
        long = "query",
        value_name = "QUERY",
        allow_hyphen_values = true
    )]
    pub queries: Vec<String>,

    /// If GOAL fails, print a minimal set of its constraints that conflict
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    pub why: Option<String>,

    /// Run GOAL once, and print how its constraints narrow the domains
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    pub explain: Option<String>,

    /// Print up to N steps of an explanation, and not 200
    #[arg(long, value_name = "N")]
    pub steps: Option<usize>,

    /// Report the work of the search and of the busiest constraints
    #[arg(long)]
    pub stats: bool,

    /// Search on N cores
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// Set the flag shard, with which a program searches the Kth of N parts
    #[arg(long, value_name = "K/N", value_parser = parse_shard)]
    pub shard: Option<[usize; 2]>,

    /// Read each FILE as the --json output of a shard, and print count, sum:VAR, min:VAR or max:VAR
    #[arg(long, value_name = "RESULT", requires = "files", value_parser = Summary::parse)]
    pub merge: Option<Summary>,

    /// Print only the first N answers to each query
    #[arg(short = 'n', long = "answers", value_name = "N")]
    pub answer_limit: Option<NonZeroUsize>,

    /// Run programs that were written for another system
    #[arg(long, value_name = "SYSTEM", value_parser = Dialect::NAMES)]
    pub dialect: Option<String>,

    /// Stay in the REPL afterwards
    #[arg(short, long)]
    pub interactive: bool,

    /// Print each answer as one line of JSON
    #[arg(long)]
    pub json: bool,

    /// Stop with an error after this many seconds; in the REPL, for each query
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub time_limit: Option<Duration>,

    /// Print the completion script for SHELL
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,

    /// Make Tauten a solver of MiniZinc, in FOLDER or else in the user's own solver folder
    #[arg(long, value_name = "FOLDER", exclusive = true)]
    pub install_minizinc: Option<Option<PathBuf>>,

    /// The memory that a program may use, such as 500M or 8G
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = parse_size)]
    pub memory_limit: usize,

    #[command(flatten)]
    pub settings: Settings,

    /// Words for the program, which finds them in the flag argv
    #[arg(last = true, value_name = "ARGUMENT")]
    pub arguments: Vec<String>,
}

impl Options {
    /// Reads the command line, and ends the process if that is wrong or asks for help.
    ///
    /// The words after a `#!` script are its own, unless they give a goal, a query or `-i`.
    pub fn from_command_line() -> Options {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let whole = match Options::try_parse_from(&words) {
            Ok(options) if options.has_task() => return options,
            whole => whole,
        };
        match (2..words.len()).find(|&length| ends_in_script(&words[..length])) {
            Some(length) if words[length] != "--" => {
                words.insert(length, "--".into());
                Options::parse_from(words)
            }
            _ => whole.unwrap_or_else(|error| error.exit()),
        }
    }

    /// Whether there is anything to do once the files are loaded.
    pub fn has_task(&self) -> bool {
        self.interactive
            || !self.goals.is_empty()
            || !self.queries.is_empty()
            || self.why.is_some()
            || self.explain.is_some()
    }

    pub fn wants_repl(&self) -> bool {
        self.interactive || self.files.is_empty() && !self.has_task()
    }
}

/// Whether the last word is the only file, and starts with `#!`.
fn ends_in_script(words: &[OsString]) -> bool {
    let Some(path) = words.last().map(Path::new) else {
        return false;
    };
    let mut start = [0; 2];
    // To look into a pipe would take text away from the loader.
    path.is_file()
        && File::open(path)
            .and_then(|mut file| file.read_exact(&mut start))
            .is_ok()
        && start == *b"#!"
        && Options::try_parse_from(words).is_ok_and(|options| options.files == [path])
}

fn parse_shard(text: &str) -> Result<[usize; 2], String> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some([index.parse().ok()?, count.parse().ok()?]));
    numbers
        .filter(|&[index, count]| (1..=count).contains(&index) && count < 1 << 30)
        .ok_or_else(|| "write K/N, where K is from 1 to N".into())
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds < 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "write a number of seconds, such as 2.5".into())
}

/// The bytes in a size such as `500M`, `1.5GB` or `4000000`.
fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err("the units are K, M, G and T".into()),
    };
    let number: f64 = number
        .trim()
        .parse()
        .map_err(|_| "write a size such as 500M or 8G")?;
    let bytes = (number * (1_u64 << shift) as f64) as usize;
    if bytes < 1 << 20 {
        Err("the least limit is 1M".into())
    } else {
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_a_unit_and_a_fraction() {
        assert_eq!(parse_size("500M"), Ok(500 << 20));
        assert_eq!(parse_size("1.5 gb"), Ok(3 << 29));
        assert_eq!(parse_size("4000000"), Ok(4_000_000));
    }

    #[test]
    fn senseless_sizes_are_refused() {
        for text in ["", "G", "-1G", "500", "2X", "1..5G", "inf"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
