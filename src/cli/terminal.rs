//! Connects a machine to the standard streams of the process, and to requests to stop.

use std::io::{self, IsTerminal, Read};
use std::sync::atomic::{AtomicUsize, Ordering};

use tauten_engine::Machine;
use tauten_stdlib::{Console, ProgressLine};

use super::stopping;

/// Standard input that gives up waiting now and then, so that its reader can look for signals.
struct Impatient(io::Stdin);

impl Read for Impatient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        {
            use std::os::fd::AsFd;

            use nix::poll::{PollFd, PollFlags, poll};

            const PATIENCE_MILLISECONDS: u8 = 25;
            if poll(
                &mut [PollFd::new(self.0.as_fd(), PollFlags::POLLIN)],
                PATIENCE_MILLISECONDS,
            )? == 0
            {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
        self.0.read(buffer)
    }
}

pub fn connect(m: &mut Machine) {
    let console = Console {
        input: Box::new(Impatient(io::stdin())),
        output: Box::new(io::stdout()),
        error: Box::new(io::stderr()),
        is_terminal: io::stdout().is_terminal(),
    };
    console.install(m);
    m.state::<ProgressLine>().is_wanted = io::stderr().is_terminal();
    let signals = m.signals().clone();
    let unanswered = AtomicUsize::new(0);
    stopping::on_request(move || {
        // The third Ctrl-C in a row that the machine has not seen ends the process.
        if !signals.flag().load(Ordering::SeqCst) {
            unanswered.store(0, Ordering::SeqCst);
        } else if unanswered.fetch_add(1, Ordering::SeqCst) == 1 {
            std::process::exit(130);
        }
        signals.interrupt();
    });
}
