//! Explains why a clause did not parse, and finds where the next one starts.
//!
//! The parser only says where it stopped. The clause is then lexed again to learn the setting, so
//! that good clauses pay nothing for the quality of the messages.

mod recovery;
mod setting;
mod slips;

use crate::error::{Fault, SyntaxError};
use crate::lexer::{Lexeme, Token};
use crate::operators::{Fixity, Operators};
use crate::roles::Placed;
use crate::tree::Span;
use setting::{Bracket, Setting};

/// A bad clause: the text and table that it was read with, and where reading began.
#[derive(Clone, Copy)]
pub struct BadClause<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub operators: &'a Operators,
}

/// The error to report, and the offset at which to go on reading.
pub fn diagnose(clause: BadClause, fault: Fault) -> (SyntaxError, usize) {
    let setting = Setting::of(clause, fault.offset());
    if let Fault::Clash { first, second } = fault
        && let Some(overrun) = overrun(&setting, first, second)
    {
        return overrun;
    }
    let error = match (setting.found.token, fault) {
        (Token::UnclosedQuote, _) => unclosed_quote(&setting),
        (_, Fault::Literal(error)) => *error,
        (_, Fault::Clash { first, second }) => clash(&setting, first, second),
        (_, Fault::NoFullStop(_)) => missing_full_stop(&setting, "end_of_file"),
        (_, Fault::Unexpected(_)) => unexpected(&setting),
    };
    (error, recovery::next_clause(setting))
}

fn unexpected(setting: &Setting) -> SyntaxError {
    let Lexeme { token, span } = setting.found;
    if token == Token::UnclosedComment {
        return unclosed_comment(setting);
    }
    if token.ends_term() {
        return unbalanced(setting).unwrap_or_else(|| missing_operand(setting));
    }
    if setting.found_starts_clause() {
        return match setting.brackets.last() {
            Some(bracket) => unclosed_bracket(setting, bracket),
            None => missing_full_stop(setting, "operator_expected"),
        };
    }
    slips::recognise(setting).unwrap_or_else(|| {
        let message = format!("an operator is expected before {}", setting.show(span));
        let error = SyntaxError::new(span, "operator_expected", message);
        if setting.found_starts_line() {
            error.hint("is a comma or a full stop missing at the end of the line before?")
        } else if token == Token::Symbol {
            error.hint(format!("{} is not an infix operator", setting.show(span)))
        } else {
            error.hint("is a comma missing?")
        }
    })
}

fn missing_full_stop(setting: &Setting, code: &'static str) -> SyntaxError {
    let end = setting.previous.span.end;
    SyntaxError::new(Span { start: end, end }, code, "a full stop is missing").hint(format!(
        "end the clause with `.` after {}",
        setting.show(setting.previous.span)
    ))
}

/// Two necks with a line at the margin between them: the first clause ran on into the second.
fn overrun(setting: &Setting, first: Placed, second: Placed) -> Option<(SyntaxError, usize)> {
    let margin = setting.margin?;
    let start = margin.first.span.start;
    let is_between = (first.span.end..=second.span.start).contains(&start);
    if first.operator.priority < 1200 || second.operator.priority < 1200 || !is_between {
        return None;
    }
    let error = if start == second.span.start {
        missing_full_stop(setting, "operator_clash")
    } else {
        let end = setting.show(margin.previous.span);
        SyntaxError::new(
            margin.previous.span,
            "operator_clash",
            "a full stop is missing",
        )
        .hint(format!(
            "the clause ends with {end}, so it runs on into the next one"
        ))
    };
    Some((error, start))
}

fn clash(setting: &Setting, first: Placed, second: Placed) -> SyntaxError {
    let describe = |Placed { operator, span }| {
        format!(
            "{} ({} {})",
            setting.show(span),
            operator.priority,
            operator.specifier.name()
        )
    };
    let message = format!(
        "operator priority clash: {} and {}",
        describe(first),
        describe(second)
    );
    let is_infix = second.operator.specifier.fixity() == Fixity::Infix;
    let hint = match (first.operator.priority, second.operator.priority) {
        (700, 700) if is_infix => "comparisons do not chain: write `A < B, B < C`, or add brackets",
        (1200, 1200) => "is a full stop missing before this?",
        _ => "add brackets to say which applies first",
    };
    SyntaxError::new(second.span, "operator_clash", message).hint(hint)
}

fn unbalanced(setting: &Setting) -> Option<SyntaxError> {
    let Lexeme { token, span } = setting.found;
    let found = setting.show(span);
    match setting.brackets.last() {
        None if token.is_closing() => {
            let message = format!("{found} has no opening bracket");
            Some(SyntaxError::new(span, "cannot_start_term", message))
        }
        Some(bracket) if token.is_closing() && span.of(setting.clause.text) != bracket.closing => {
            let message = format!("{found} does not match {}", setting.show(bracket.span));
            let hint = format!("`{}` must come first", bracket.closing);
            Some(SyntaxError::new(span, "cannot_start_term", message).hint(hint))
        }
        Some(bracket) if token.ends_clause() => Some(unclosed_bracket(setting, bracket)),
        _ => None,
    }
}

fn unclosed_bracket(setting: &Setting, bracket: &Bracket) -> SyntaxError {
    let message = format!("{} is never closed", setting.show(bracket.span));
    let hint = format!("add `{}` before the end of the clause", bracket.closing);
    SyntaxError::new(bracket.span, "cannot_start_term", message).hint(hint)
}

fn missing_operand(setting: &Setting) -> SyntaxError {
    let (previous, Lexeme { token, span }) = (setting.previous, setting.found);
    if previous.token == Token::Bar && token == Token::Bar {
        return SyntaxError::new(
            previous.span.to(span),
            "cannot_start_term",
            "`||` is no operator",
        )
        .hint(r"write `;` between goals, or `#\/` between constraints; a comprehension is `[X || X in 1..3]`");
    }
    if !token.is_closing()
        && setting
            .brackets
            .last()
            .is_some_and(|bracket| bracket.has_tail)
    {
        return SyntaxError::new(
            span,
            "list_rest",
            "only one term can follow the `|` of a list",
        )
        .hint("put the elements first, as in `[A, B | Tail]`");
    }
    let code = match token {
        Token::EndOfText => "end_of_file",
        _ if previous.token.is_name() => "operator_balance",
        Token::FullStop => "end_of_clause",
        _ => "cannot_start_term",
    };
    if previous.span.start == previous.span.end {
        return SyntaxError::new(
            span,
            code,
            format!("a term is expected at {}", setting.show(span)),
        );
    }
    let message = format!("a term is expected after {}", setting.show(previous.span));
    let error = SyntaxError::new(previous.span, code, message);
    match (previous.token, token) {
        (Token::Comma, _) => error.hint("remove this comma"),
        _ => error,
    }
}

fn unclosed_quote(setting: &Setting) -> SyntaxError {
    let span = setting.found.span;
    let quote = span.of(setting.clause.text);
    let message = format!("the quote {quote} is never closed");
    let hint = format!("close it with {quote}, and write a quote inside the text as \\{quote}");
    SyntaxError::new(span, "end_of_file_in_quoted", message).hint(hint)
}

fn unclosed_comment(setting: &Setting) -> SyntaxError {
    let Span { start, end } = setting.found.span;
    let hint = if setting.clause.text[start + 2..end].contains("*/") {
        "comments nest, so a `/*` inside this one needs a `*/` of its own"
    } else {
        "close it with `*/`"
    };
    let span = Span {
        start,
        end: start + 2,
    };
    SyntaxError::new(
        span,
        "end_of_file_in_block_comment",
        "the comment is never closed",
    )
    .hint(hint)
}
