//! Keeps what an embedded program writes and what goes wrong while it loads.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use tauten_engine::{Atom, Machine, Result, Term};
use tauten_stdlib::{Console, Host, Report, Severity};

use crate::answer::Solution;
use crate::diagnostic::Diagnostic;

/// Bytes that were written, and how many may be kept.
#[derive(Clone, Default)]
pub struct Captured(Rc<RefCell<(Vec<u8>, usize)>>);

impl Captured {
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.0.borrow_mut().0)).into_owned()
    }

    pub fn set_capacity(&self, bytes: usize) {
        self.0.borrow_mut().1 = bytes;
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (kept, capacity) = &mut *self.0.borrow_mut();
        if kept.len() + bytes.len() > *capacity {
            Err(io::ErrorKind::OutOfMemory.into())
        } else {
            kept.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Default)]
pub struct Collector(RefCell<String>);

impl Collector {
    pub fn take_problems(&self) -> String {
        self.0.take().trim_end().into()
    }
}

impl Host for Collector {
    fn report(&self, m: &mut Machine, report: Report) {
        let diagnostic = Diagnostic::of_report(m, report);
        match diagnostic.severity {
            Severity::Warning => _ = Console::write_error(m, &diagnostic.to_string()),
            _ => *self.0.borrow_mut() += &diagnostic.to_string(),
        }
    }

    /// Writes the first answer.
    fn answer(&self, m: &mut Machine, goal: Term, variables: &[(Atom, Term)]) -> Result<()> {
        let text = if m.once(goal)? {
            Solution::inspect(m, variables, |m, solution| solution.text(m))?
        } else {
            "false".into()
        };
        Console::write(m, &(text + ".\n"))
    }

    fn user_source(&self, _: &mut Machine) -> Result<String> {
        Ok(String::new())
    }
}
