//! format/2: its directives and its columns.

use std::str::Chars;

use num_bigint::BigInt;
use tauten_engine::{Exception, Machine, ModuleId, Result, Solved, Term};

use super::numbers::{fixed, general, scaled, scientific};
use super::predicates::{printed, written_with};
use super::printf::Layout;
use super::{Style, text_of};
use crate::stream::{self, column_after};
use crate::text::{atomic, character_atom, expect_character, expect_text};

struct Formatter<'m> {
    m: &'m mut Machine,
    module: Term,
    arguments: std::vec::IntoIter<Term>,
    text: String,
    /// The column at which the text starts.
    first_column: usize,
    /// Where in the text the last column stop is, and its column.
    stop: (usize, usize),
    /// The places since then that `~t` has marked for padding, and with what.
    fills: Vec<(usize, char)>,
}

impl Formatter<'_> {
    fn error(&mut self, message: &str) -> Exception {
        Exception::error("format", &[], Some(message.into()))
    }

    fn argument(&mut self) -> Result<Term> {
        self.arguments
            .next()
            .ok_or_else(|| self.error("not enough arguments"))
    }

    fn integer(&mut self) -> Result<BigInt> {
        let argument = self.argument()?;
        let value = self.m.heap.evaluate(argument)?.to_big();
        value.ok_or_else(|| Exception::error("format_argument_type", &["d"], Some(argument)))
    }

    /// Fails where the goal of a `~@` does.
    fn run(&mut self, template: &str) -> Solved {
        let mut rest = template.chars();
        while let Some(character) = rest.next() {
            if character != '~' {
                self.text.push(character);
                continue;
            }
            let count = self.count(&mut rest)?;
            let directive = rest
                .find(|&c| c != ':')
                .ok_or_else(|| self.error("truncated format specification"))?;
            let text = match directive {
                '@' => {
                    if !self.call()? {
                        return Ok(false);
                    }
                    continue;
                }
                '%' => self.conversion(&mut rest)?,
                _ => self.directive(directive, count)?,
            };
            self.text.push_str(&text);
        }
        match self.arguments.next() {
            Some(_) => Err(self.error("too many arguments")),
            None => Ok(true),
        }
    }

    /// Runs the goal of `~@` and takes its output.
    fn call(&mut self) -> Solved {
        let goal = [self.module, self.argument()?];
        let goal = self.m.heap.compound(":", &goal);
        let (is_solved, text) = stream::capture(self.m, |m| m.tentatively(|m| m.once(goal)))?;
        self.text.push_str(&text);
        Ok(is_solved)
    }

    /// Reads and carries out what follows `~%`.
    fn conversion(&mut self, rest: &mut Chars) -> Result<String> {
        let after_flags = rest.as_str().trim_start_matches(['-', '+', ' ', '#', '0']);
        let flags = &rest.as_str()[..rest.as_str().len() - after_flags.len()];
        *rest = after_flags.chars();
        let mut layout = Layout {
            flags,
            width: self.count(rest)?.unwrap_or(0),
            precision: None,
        };
        if let Some(after) = rest.as_str().strip_prefix('.') {
            *rest = after.chars();
            layout.precision = self.count(rest)?.or(Some(0));
        }
        let letter = rest.find(|c| !"hlL".contains(*c));
        Ok(
            match letter.ok_or_else(|| self.error("truncated format specification"))? {
                '%' => "%".into(),
                letter @ ('d' | 'i' | 'u' | 'o' | 'x' | 'X') => {
                    layout.integer(letter, &self.integer()?)
                }
                letter @ ('e' | 'E' | 'f' | 'F' | 'g' | 'G') => {
                    let argument = self.argument()?;
                    layout.float(letter, &self.m.heap.evaluate(argument)?)
                }
                's' => layout.text(&self.directive('a', None)?),
                'c' => layout.text(&self.directive('c', None)?),
                other => {
                    return Err(Exception::existence(
                        "format_character",
                        character_atom(other),
                    ));
                }
            },
        )
    }

    /// The number between a tilde and its directive.
    fn count(&mut self, rest: &mut Chars) -> Result<Option<usize>> {
        let text = rest.as_str();
        let count = if let Some(after) = text.strip_prefix('`') {
            *rest = after.chars();
            return Ok(rest.next().map(|character| character as usize));
        } else if let Some(after) = text.strip_prefix('*') {
            *rest = after.chars();
            let count = self
                .argument()?
                .as_small()
                .and_then(|count| usize::try_from(count).ok());
            count.ok_or_else(|| self.error("no or negative integer for `*' argument"))?
        } else {
            let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
            *rest = after.chars();
            match &text[..text.len() - after.len()] {
                "" => return Ok(None),
                digits => digits.parse().unwrap_or(usize::MAX),
            }
        };
        self.m.reserve(count).map(|()| Some(count))
    }

    fn directive(&mut self, directive: char, count: Option<usize>) -> Result<String> {
        Ok(match directive {
            '~' => "~".into(),
            'n' => "\n".repeat(count.unwrap_or(1)),
            'N' => "\n".repeat(usize::from(self.column() > 0)),
            'd' => scaled(&self.integer()?, count.unwrap_or(0), None),
            'D' => scaled(&self.integer()?, count.unwrap_or(0), Some(',')),
            'I' => scaled(&self.integer()?, 0, Some('_')),
            'r' | 'R' => {
                let radix = count.filter(|radix| (2..=36).contains(radix));
                let radix = radix.ok_or_else(|| self.error("~r needs a radix from 2 to 36"))?;
                let digits = self.integer()?.to_str_radix(radix as u32);
                if directive == 'R' {
                    digits.to_uppercase()
                } else {
                    digits
                }
            }
            't' | '|' | '+' => {
                self.tabulate(directive, count);
                String::new()
            }
            _ if "awpqkWsSciefEgG".contains(directive) => {
                let argument = self.argument()?;
                self.show(directive, count, argument)?
            }
            _ => {
                return Err(Exception::existence(
                    "format_character",
                    character_atom(directive),
                ));
            }
        })
    }

    fn show(&mut self, directive: char, count: Option<usize>, term: Term) -> Result<String> {
        let m = &mut *self.m;
        Ok(match directive {
            'a' if term.is_variable() => return Err(Exception::instantiation()),
            'a' => atomic(&m.heap, term)
                .map_or_else(|| expect_text(&m.heap, term), Ok)?
                .into(),
            'w' => text_of(m, term, &Style::PLAIN)?,
            'q' => text_of(m, term, &Style::QUOTED)?,
            'k' => super::predicates::canonical(m, term)?,
            'p' => printed(m, term)?,
            'W' => {
                let options = self.argument()?;
                written_with(self.m, term, options)?
            }
            's' | 'S' => expect_text(&m.heap, term)?.into(),
            'c' => expect_character(&m.heap, term)?
                .to_string()
                .repeat(count.unwrap_or(1)),
            'e' => scientific(m.heap.evaluate(term)?.to_float(), count.unwrap_or(6)),
            'f' => fixed(&m.heap.evaluate(term)?, count.unwrap_or(6)),
            'g' => general(m.heap.evaluate(term)?.to_float(), count.unwrap_or(6)),
            'E' | 'G' => self
                .show(directive.to_ascii_lowercase(), count, term)?
                .to_uppercase(),
            _ => String::new(),
        })
    }

    fn column(&self) -> usize {
        column_after(self.first_column, &self.text)
    }

    fn tabulate(&mut self, directive: char, count: Option<usize>) {
        if let Some(newline) = self.text[self.stop.0..].rfind('\n') {
            self.stop = (self.stop.0 + newline + 1, 0);
            self.fills.retain(|&(place, _)| place >= self.stop.0);
        }
        if directive == 't' {
            let fill = count.and_then(|code| char::from_u32(code as u32));
            return self.fills.push((self.text.len(), fill.unwrap_or(' ')));
        }
        let column = self.column();
        let target = if directive == '+' {
            self.stop.1 + count.unwrap_or(8)
        } else {
            count.unwrap_or(column)
        };
        if self.fills.is_empty() {
            self.fills.push((self.text.len(), ' '));
        }
        // What cannot be shared evenly goes to the last places.
        let (padding, places) = (target.saturating_sub(column), self.fills.len());
        for (index, (place, fill)) in self.fills.drain(..).rev().enumerate() {
            let width = padding / places + usize::from(index < padding % places);
            self.text.insert_str(place, &fill.to_string().repeat(width));
        }
        self.stop = (self.text.len(), target.max(column));
    }
}

/// The text for a template and its arguments, where it starts in `column`.
/// After a failure or an error it is the text so far.
fn formatted(m: &mut Machine, template: Term, arguments: Term, column: usize) -> (String, Solved) {
    let template = expect_text(&m.heap, template);
    // Only the caller's module is taken off, since an argument may be any term.
    let [module, arguments] = m
        .heap
        .matching(arguments, ":")
        .unwrap_or([m.database.module(ModuleId::USER).name.into(), arguments]);
    let arguments = m
        .heap
        .expect_list(arguments)
        .unwrap_or_else(|_| vec![arguments])
        .into_iter();
    let mut formatter = Formatter {
        m,
        module,
        arguments,
        text: String::new(),
        first_column: column,
        stop: (0, 0),
        fills: Vec::new(),
    };
    let outcome = template.and_then(|template| formatter.run(&template));
    (formatter.text, outcome)
}

fn format_on(m: &mut Machine, output: stream::StreamId, template: Term, arguments: Term) -> Solved {
    let column = stream::output(m, output)?.column;
    let (text, outcome) = formatted(m, template, arguments, column);
    let written = stream::put(m, output, &text);
    outcome.and_then(|is_solved| written.map(|_| is_solved))
}

builtins!(
    /// format(+Template)
    /// The same as format(Template, []).
    fn format_alone(m: &mut Machine, [template]: [Term; 1]) -> Solved {
        format(m, [template, Term::NIL])
    }

    /// format(+Template, :Arguments)
    /// Writes Template, in which these stand for the next argument: ~w (write), ~q (writeq), ~p
    /// (print), ~a (atom), ~s (string or codes), ~c (character code), ~d (integer), ~D (with
    /// commas), ~2f (2 decimals), ~e, ~g, ~8r (radix 8), ~i (skipped), ~W (with write options) and
    /// ~@ (the output of a goal, which must succeed). ~%5d and its like are the conversions of C's
    /// printf. ~n is a new line and ~~ a tilde. ~20| ends a column at position
    /// 20 and ~8+ one that is 8 wide; padding goes where ~t is, and ~`-t pads with dashes. A * in
    /// place of a number takes it from the arguments.
    fn format(m: &mut Machine, [template, arguments]: [Term; 2]) -> Solved {
        let output = stream::current_output(m);
        format_on(m, output, template, arguments)
    }

    /// format(+Sink, +Template, :Arguments)
    /// The same as format/2, to a stream or to atom(A), string(S), codes(Cs) or chars(Cs).
    fn format_to(m: &mut Machine, [sink, template, arguments]: [Term; 3]) -> Solved {
        if stream::is_text_sink(m, sink) {
            let (text, outcome) = formatted(m, template, arguments, 0);
            return Ok(outcome? && stream::unify_sink(m, sink, &text)?);
        }
        let output = stream::find(m, sink)?;
        format_on(m, output, template, arguments)
    }
);
