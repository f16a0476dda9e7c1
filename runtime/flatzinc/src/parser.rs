//! Reads FlatZinc in one pass, by recursive descent.

use std::rc::Rc;

use logos::{Lexer, Logos};
use tauten_solver::{Direction, Domain, Int};

use crate::Error;
use crate::lexer::Token;
use crate::model::{Constraint, Kind, Model, Output, Value, Variable};
use crate::names::Names;

/// Annotations may nest so deep.
const DEEPEST: usize = 64;

type Result<T> = std::result::Result<T, Error>;

struct Parser<'t> {
    lexer: Lexer<'t, Token>,
    token: Token,
    names: Names<'t>,
    model: Model<'t>,
    depth: usize,
    /// Whether an unknown name is an annotation, and not an error.
    is_annotating: bool,
}

pub(crate) fn parse(text: &str) -> Result<Model<'_>> {
    let model = Model {
        text,
        ..Model::default()
    };
    let mut parser = Parser {
        lexer: Token::lexer(text),
        token: Token::End,
        names: Names::new(text.len()),
        model,
        depth: 0,
        is_annotating: false,
    };
    parser.advance()?;
    while !parser.item()? {}
    if parser.token != Token::End {
        return Err(parser.expected("the end of the file after the solve item"));
    }
    Ok(parser.model)
}

impl<'t> Parser<'t> {
    fn error(&self, cause: impl Into<String>) -> Error {
        Error::at(self.model.text, self.lexer.span().start, cause)
    }

    fn expected(&self, wanted: &str) -> Error {
        match self.token {
            Token::End => self.error(format!("expected {wanted}, but the file ends")),
            _ => self.error(format!(
                "expected {wanted}, but found `{}`",
                self.lexer.slice()
            )),
        }
    }

    /// Gives the text of the token that it passes.
    fn advance(&mut self) -> Result<&'t str> {
        let passed = self.lexer.slice();
        self.token = match self.lexer.next() {
            None => Token::End,
            Some(Ok(token)) => token,
            Some(Err(())) => return Err(self.error(format!("unexpected {:?}", self.lexer.slice()))),
        };
        Ok(passed)
    }

    fn accept(&mut self, token: Token) -> Result<bool> {
        if self.token == token {
            self.advance().map(|_| true)
        } else {
            Ok(false)
        }
    }

    fn accept_word(&mut self, word: &str) -> Result<bool> {
        Ok(self.lexer.slice() == word && self.accept(Token::Name)?)
    }

    fn expect(&mut self, token: Token, wanted: &str) -> Result<&'t str> {
        if self.token == token {
            self.advance()
        } else {
            Err(self.expected(wanted))
        }
    }

    fn expect_word(&mut self, word: &str) -> Result<()> {
        if self.accept_word(word)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{word}`")))
        }
    }

    /// Says whether it was the solve item, which is the last.
    fn item(&mut self) -> Result<bool> {
        let (offset, mut is_last) = (self.lexer.span().start, false);
        if self.token == Token::End {
            return Err(self.expected("a solve item"));
        } else if self.accept_word("predicate")? {
            while ![Token::Semicolon, Token::End].contains(&self.token) {
                self.advance()?;
            }
        } else if self.accept_word("constraint")? {
            let name = self.expect(Token::Name, "the name of a constraint")?;
            self.expect(Token::Open, "`(`")?;
            let arguments = self.values(Token::Close)?.into();
            let wants_domains = has(&self.annotations()?, &["domain", "domain_propagation"]);
            self.model.constraints.push(Constraint {
                name,
                arguments,
                wants_domains,
                offset,
            });
        } else if self.accept_word("solve")? {
            (self.model.annotations, self.model.solve_offset, is_last) =
                (self.annotations()?, offset, true);
            if self.accept_word("minimize")? {
                self.model.objective = Some((Direction::Minimize, self.value()?));
            } else if self.accept_word("maximize")? {
                self.model.objective = Some((Direction::Maximize, self.value()?));
            } else if !self.accept_word("satisfy")? {
                return Err(self.expected("`satisfy`, `minimize` or `maximize`"));
            }
        } else {
            self.declaration(offset)?;
        }
        self.expect(Token::Semicolon, "`;`").map(|_| is_last)
    }

    fn declaration(&mut self, offset: usize) -> Result<()> {
        let length = if self.accept_word("array")? {
            Some(self.array_length()?)
        } else {
            None
        };
        let is_variable = self.accept_word("var")?;
        let is_set = self.accept_word("set")?;
        if is_set {
            self.expect_word("of")?;
        }
        let kind = self.kind()?;
        self.expect(Token::Colon, "`:`")?;
        let name = self.expect(Token::Name, "a name")?;
        let annotations = self.annotations()?;
        let is_auxiliary = has(&annotations, &["var_is_introduced", "is_defined_var"]);
        let value = match (self.accept(Token::Equals)?, length) {
            (true, _) => self.value()?,
            // MiniZinc leaves in the file a set variable that can only be empty.
            (false, None) if is_variable && is_set && matches!(kind, Kind::Int(None)) => {
                Value::Set(None)
            }
            (false, None) if is_variable && is_set => {
                return Err(self.error("set variables are not supported; compile the model with Tauten's library, which turns them into Booleans"));
            }
            (false, None) if is_variable => self.new_variable(kind.clone(), is_auxiliary),
            (false, _) => return Err(self.expected(&format!("`=` and the value of `{name}`"))),
        };
        match (&value, length) {
            (Value::Array(items), Some(length)) if items.len() == length => {}
            (Value::Array(_), _) | (_, Some(_)) => {
                return Err(self.error(format!(
                    "the value of `{name}` has not the length that is declared"
                )));
            }
            _ => {}
        }
        if is_variable && is_set {
            self.confine_sets(&value, &kind, offset)?;
        } else if is_variable {
            self.confine(&value, kind, offset);
        }
        self.note_output(name, &value, &annotations)?;
        match self.names.insert(name, value) {
            Some(_) => Err(Error::at(
                self.model.text,
                offset,
                format!("`{name}` is declared twice"),
            )),
            None => Ok(()),
        }
    }

    fn new_variable(&mut self, kind: Kind, is_auxiliary: bool) -> Value<'t> {
        self.model.variables.push(Variable { kind, is_auxiliary });
        Value::Variable(self.model.variables.len() - 1)
    }

    /// A declaration that gives a value also restricts that to its type.
    fn confine(&mut self, value: &Value<'t>, kind: Kind, offset: usize) {
        let (name, limit) = match kind {
            Kind::Int(domain) if domain != Some(Domain::all()) => {
                ("set_in", Value::Set(domain.map(Rc::new)))
            }
            Kind::Float(Some((lo, hi))) => ("float_set_in", Value::FloatRange(lo, hi)),
            _ => return,
        };
        for item in value.items() {
            let is_own_type = match (item, &limit) {
                (&Value::Variable(number), Value::Set(set)) => {
                    matches!(&self.model.variables[number].kind, Kind::Int(own) if own.as_ref() == set.as_deref())
                }
                (&Value::Variable(number), &Value::FloatRange(lo, hi)) => {
                    matches!(self.model.variables[number].kind, Kind::Float(own) if own == Some((lo, hi)))
                }
                _ => false,
            };
            if !is_own_type {
                self.model.constraints.push(Constraint {
                    name,
                    arguments: [item.clone(), limit.clone()].into(),
                    wants_domains: false,
                    offset,
                });
            }
        }
    }

    /// The same for set variables, which must be given known sets.
    fn confine_sets(&mut self, value: &Value<'t>, kind: &Kind, offset: usize) -> Result<()> {
        for item in value.items() {
            let (Value::Set(set), Kind::Int(universe)) = (item, kind) else {
                return Err(self.error("expected a known set of integers"));
            };
            let common = set.as_ref().zip(universe.as_ref());
            if common
                .and_then(|(set, universe)| set.intersection(universe))
                .as_ref()
                != set.as_deref()
            {
                self.model.constraints.push(Constraint {
                    name: "bool_eq",
                    arguments: [Value::Bool(true), Value::Bool(false)].into(),
                    wants_domains: false,
                    offset,
                });
            }
        }
        Ok(())
    }

    fn note_output(
        &mut self,
        name: &'t str,
        value: &Value<'t>,
        annotations: &[Value<'t>],
    ) -> Result<()> {
        for annotation in annotations {
            let ranges = match (annotation.as_call(), value) {
                (Some(("output_var", [])), Value::Array(items)) => vec![(1, items.len() as i64)],
                (Some(("output_var", [])), _) => Vec::new(),
                (Some(("output_array", [sets])), Value::Array(_)) => {
                    let range = |set: &Value| match set {
                        Value::Set(None) => Some((1, 0)),
                        Value::Set(Some(set)) => small(set.min()).zip(small(set.max())),
                        _ => None,
                    };
                    sets.items()
                        .iter()
                        .map(range)
                        .collect::<Option<_>>()
                        .ok_or_else(|| self.error("output_array takes a list of ranges"))?
                }
                _ => continue,
            };
            self.model.outputs.push(Output {
                name,
                value: value.clone(),
                ranges,
            });
        }
        Ok(())
    }

    fn array_length(&mut self) -> Result<usize> {
        self.expect(Token::OpenList, "`[`")?;
        let first = self.integer()?;
        self.expect(Token::Dots, "`..`")?;
        let last = self.integer()?;
        if first != 1 {
            return Err(self.error("the indices of an array must start at 1"));
        }
        self.expect(Token::CloseList, "`]`")?;
        self.expect_word("of").map(|()| last.max(0) as usize)
    }

    fn kind(&mut self) -> Result<Kind> {
        if self.accept_word("bool")? {
            return Ok(Kind::Bool);
        } else if self.accept_word("int")? {
            return Ok(Kind::Int(Some(Domain::all())));
        } else if self.accept_word("float")? {
            return Ok(Kind::Float(None));
        } else if ![Token::Integer, Token::Float, Token::OpenSet].contains(&self.token) {
            return Err(self.expected("a type, `constraint` or `solve`"));
        }
        match self.value()? {
            Value::Set(set) => Ok(Kind::Int(set.map(Rc::unwrap_or_clone))),
            Value::FloatRange(lo, hi) => Ok(Kind::Float(Some((lo, hi)))),
            _ => Err(self.expected("`..`")),
        }
    }

    fn annotations(&mut self) -> Result<Vec<Value<'t>>> {
        let mut annotations = Vec::new();
        self.is_annotating = true;
        while self.accept(Token::Annotation)? {
            annotations.push(self.value()?);
        }
        self.is_annotating = false;
        Ok(annotations)
    }

    /// Values between commas, and the bracket that closes them.
    fn values(&mut self, closing: Token) -> Result<Vec<Value<'t>>> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.error("brackets are nested too deeply"));
        }
        let mut values = Vec::new();
        while !self.accept(closing)? {
            values.push(self.value()?);
            if self.token != closing {
                self.expect(Token::Comma, "`,` or a closing bracket")?;
            }
        }
        self.depth -= 1;
        Ok(values)
    }

    fn value(&mut self) -> Result<Value<'t>> {
        match self.token {
            Token::Integer => {
                let first = self.integer()?;
                if !self.accept(Token::Dots)? {
                    return Ok(Value::Int(first));
                }
                Ok(Value::Set(
                    Domain::range(first.into(), self.integer()?.into()).map(Rc::new),
                ))
            }
            Token::Float => {
                let first = self.float()?;
                Ok(if self.accept(Token::Dots)? {
                    Value::FloatRange(first, self.float()?)
                } else {
                    Value::Float(first)
                })
            }
            Token::OpenList => {
                self.advance()?;
                Ok(Value::Array(self.values(Token::CloseList)?.into()))
            }
            Token::OpenSet => {
                self.advance()?;
                let range = |value: &Value| {
                    if let &Value::Int(value) = value {
                        Some((value.into(), value.into()))
                    } else {
                        None
                    }
                };
                let ranges: Option<Vec<_>> =
                    self.values(Token::CloseSet)?.iter().map(range).collect();
                Ok(Value::Set(
                    Domain::from_ranges(
                        ranges.ok_or_else(|| self.error("a set may hold only integers"))?,
                    )
                    .map(Rc::new),
                ))
            }
            Token::Text if self.is_annotating => {
                Ok(Value::Call(Rc::new((self.advance()?, Vec::new()))))
            }
            Token::Name => self.named(),
            _ => Err(self.expected("a value")),
        }
    }

    fn named(&mut self) -> Result<Value<'t>> {
        let name = self.lexer.slice();
        let known = match name {
            "true" | "false" => Some(Value::Bool(name == "true")),
            _ => self.names.get(name).cloned(),
        };
        if known.is_none() && !self.is_annotating {
            return Err(self.error(format!("`{name}` is not declared")));
        }
        self.advance()?;
        match known {
            _ if self.is_annotating && self.accept(Token::Open)? => {
                Ok(Value::Call(Rc::new((name, self.values(Token::Close)?))))
            }
            Some(Value::Array(items)) if self.accept(Token::OpenList)? => {
                let index = usize::try_from(self.integer()?)
                    .ok()
                    .and_then(|index| index.checked_sub(1));
                let item = index
                    .and_then(|index| items.get(index))
                    .ok_or_else(|| self.error(format!("`{name}` has no such index")))?;
                self.expect(Token::CloseList, "`]`").map(|_| item.clone())
            }
            Some(value) => Ok(value),
            None => Ok(Value::Call(Rc::new((name, Vec::new())))),
        }
    }

    fn integer(&mut self) -> Result<i64> {
        let text = self.lexer.slice();
        let value = match (text.contains('x'), text.contains('o')) {
            _ if self.token != Token::Integer => return Err(self.expected("an integer")),
            (true, _) => i64::from_str_radix(&text.replacen("0x", "", 1), 16),
            (_, true) => i64::from_str_radix(&text.replacen("0o", "", 1), 8),
            _ => text.parse(),
        };
        let value = value.map_err(|_| self.error(format!("{text} does not fit in 64 bits")))?;
        self.advance().map(|_| value)
    }

    fn float(&mut self) -> Result<f64> {
        let value = self
            .lexer
            .slice()
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| self.expected("a finite float"))?;
        self.advance().map(|_| value)
    }
}

fn has(annotations: &[Value], names: &[&str]) -> bool {
    annotations
        .iter()
        .filter_map(Value::as_call)
        .any(|(name, _)| names.contains(&name))
}

pub(crate) fn small(number: Int) -> Option<i64> {
    if let Int::Small(small) = number {
        Some(small)
    } else {
        None
    }
}
