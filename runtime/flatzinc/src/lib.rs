//! Runs FlatZinc, the flat form to which MiniZinc compiles its models. Knows nothing of terms.
//!
//! [`solve`] reads a file into a `Model`, posts that to the solver, and reports each solution as
//! text. [`LIBRARY`] tells MiniZinc which constraints to leave whole.

mod annotations;
mod arguments;
mod builtins;
mod conditions;
mod floats;
mod instance;
mod lexer;
mod library;
mod model;
mod names;
mod output;
mod parser;
mod solving;
mod unbounded;

pub use library::LIBRARY;
pub use solving::{Conclusion, Options, Progress, Report, solve};

/// What is wrong with a file, or more than the solver can do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}: {cause}")]
pub struct Error {
    pub line: usize,
    pub cause: String,
}

impl Error {
    fn at(text: &str, offset: usize, cause: impl Into<String>) -> Error {
        let line = 1 + text.as_bytes()[..offset]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        Error {
            line,
            cause: cause.into(),
        }
    }
}
