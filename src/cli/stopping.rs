//! Requests from outside to stop: Ctrl-C, and on Unix the signals SIGTERM and SIGHUP.
//!
//! Ctrl-C stops the running goal. The other two stop the goal in the same way, so that cleanups run
//! and output is flushed, and then end the process as the signal itself would have.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::time::{Duration, Instant};

/// A second Ctrl-C within this time is the same request. `timeout` sends its signal twice: to the
/// process, and to its group.
const SAME_REQUEST: Duration = Duration::from_millis(50);

/// The signal that asked the process to end, or 0.
static ENDING_SIGNAL: AtomicI32 = AtomicI32::new(0);

/// True while the process waits for a key, with all output flushed.
static IS_WAITING_FOR_KEY: AtomicBool = AtomicBool::new(false);

/// Has `stop` called on another thread at each request. It may be called once in a process.
pub fn on_request(stop: impl Fn() + Send + Sync + 'static) {
    let stop = Arc::new(stop);
    #[cfg(unix)]
    termination::watch(stop.clone());
    let mut previous: Option<Instant> = None;
    // Without a handler Ctrl-C ends the process, which is all that is lost if this fails.
    let _ = ctrlc::set_handler(move || {
        if previous.is_none_or(|previous| previous.elapsed() > SAME_REQUEST) {
            previous = Some(Instant::now());
            stop();
        }
    });
}

/// Whether SIGTERM or SIGHUP has arrived.
pub fn is_ending() -> bool {
    ENDING_SIGNAL.load(Ordering::SeqCst) != 0
}

/// Ends the process by SIGTERM or SIGHUP, if one has arrived.
pub fn end_if_asked() {
    #[cfg(unix)]
    if is_ending() {
        let _ =
            signal_hook::low_level::emulate_default_handler(ENDING_SIGNAL.load(Ordering::SeqCst));
    }
}

/// Runs a read from the terminal, which nothing can interrupt. SIGTERM and SIGHUP end the process
/// at once during the read, so the output must have been flushed.
pub fn waiting_for_key<T>(read: impl FnOnce() -> T) -> T {
    IS_WAITING_FOR_KEY.store(true, Ordering::SeqCst);
    let result = read();
    IS_WAITING_FOR_KEY.store(false, Ordering::SeqCst);
    result
}

#[cfg(unix)]
mod termination {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    use signal_hook::iterator::Signals;

    use super::*;

    /// How long the program has for its cleanups before the process ends anyway.
    const GRACE: Duration = Duration::from_secs(5);

    /// Whether the process was started with this signal ignored, as `nohup` does for SIGHUP. The
    /// result is `None` on a system that does not say.
    fn is_ignored(signal: i32) -> Option<bool> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status
            .lines()
            .find_map(|line| line.strip_prefix("SigIgn:"))?;
        let mask = u128::from_str_radix(mask.trim(), 16).ok()?;
        Some(mask & (1 << (signal - 1)) != 0)
    }

    pub fn watch(stop: Arc<impl Fn() + Send + Sync + 'static>) {
        let watched = [SIGTERM, SIGHUP]
            .into_iter()
            .filter(|&signal| !is_ignored(signal).unwrap_or(signal == SIGHUP));
        let Ok(mut signals) = Signals::new(watched) else {
            return;
        };
        std::thread::spawn(move || {
            let Some(signal) = signals.forever().next() else {
                return;
            };
            ENDING_SIGNAL.store(signal, Ordering::SeqCst);
            stop();
            let start = Instant::now();
            while start.elapsed() < GRACE && !IS_WAITING_FOR_KEY.load(Ordering::SeqCst) {
                std::thread::sleep(Duration::from_millis(20));
            }
            end_if_asked();
        });
    }
}
