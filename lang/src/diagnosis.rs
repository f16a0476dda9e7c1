//! Explains why a clause did not parse, and finds where the next one starts.

use crate::error::{Fault, SyntaxError};
use crate::lexer::{Lexeme, Lexer};
use crate::operators::Operators;

pub struct Failure<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub operators: &'a Operators,
    pub fault: Fault,
    pub last: Lexeme,
}

pub fn diagnose(failure: Failure) -> (SyntaxError, usize) {
    let Failure { text, offset, operators, fault, last } = failure;
    let written = last.span.of(text);
    let error = match fault {
        Fault::Literal(error) => *error,
        Fault::Clash { first, second } => SyntaxError::new(
            first.span.to(second.span),
            "operator_clash",
            "operator priority clash",
        ),
        Fault::Unexpected if last.token.ends_term() || operators.is_operator(written) => {
            SyntaxError::new(last.span, "cannot_start_term", format!("unexpected `{written}`"))
        }
        Fault::Unexpected => SyntaxError::new(last.span, "operator_expected", "operator expected"),
    };
    let mut lexer = Lexer::new(text, offset);
    loop {
        let lexeme = lexer.advance();
        if lexeme.token.ends_clause() {
            return (error, lexeme.span.end);
        }
    }
}
