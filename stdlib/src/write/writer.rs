//! Writes a term with operators, and with just the brackets and spaces that reading it back needs.

use std::sync::atomic::{AtomicBool, Ordering};

use tauten_engine::{Atom, Compound, Functor, Heap, Term, View};
use tauten_lang::{Fixity, is_alphanumeric, is_symbol_char, needs_quotes, quote};

use super::{Style, variable_name};
use crate::load::syntax::Syntax;
use crate::text::atomic;

const ARGUMENT: u16 = 999;

/// A signal is noticed only in a text this long, so that a message about one can be written.
const INTERRUPTIBLE_LENGTH: usize = 1 << 16;

/// A longer chain such as `M[I][J]` may be cyclic, and is written as a plain compound.
const LONGEST_SUBSCRIPT_CHAIN: usize = 64;

enum Task {
    Term {
        term: Term,
        priority: u16,
        depth: usize,
    },
    /// The same, next to an operator, where an atom that is an operator needs brackets.
    Operand {
        term: Term,
        priority: u16,
        depth: usize,
    },
    /// What follows an element of a list.
    Tail {
        tail: Term,
        depth: usize,
    },
    Infix(Atom),
    Postfix(Atom),
    Comma,
    Text(&'static str),
    Close(char),
    CloseSubscript,
}

pub(super) struct Writer<'w> {
    heap: &'w Heap,
    syntax: &'w Syntax,
    style: &'w Style<'w>,
    tasks: Vec<Task>,
    text: String,
    /// The prefix operator that was written last, if nothing has followed it.
    prefix: Option<Atom>,
    /// The length of the text just after the last subscript, which a word should not touch.
    subscript_end: usize,
}

impl<'w> Writer<'w> {
    pub fn new(heap: &'w Heap, syntax: &'w Syntax, style: &'w Style) -> Writer<'w> {
        Writer {
            heap,
            syntax,
            style,
            tasks: Vec::new(),
            text: String::new(),
            prefix: None,
            subscript_end: 0,
        }
    }

    /// Gives up beyond `limit` bytes, or when `interrupt` is set.
    pub fn write(mut self, term: Term, limit: usize, interrupt: &AtomicBool) -> Option<String> {
        let priority = self.style.priority;
        self.term(term, priority, 1, priority < ARGUMENT);
        while let Some(task) = self.tasks.pop() {
            let length = self.text.len();
            if length > limit || length > INTERRUPTIBLE_LENGTH && interrupt.load(Ordering::Relaxed)
            {
                return None;
            }
            match task {
                Task::Term {
                    term,
                    priority,
                    depth,
                } => self.term(term, priority, depth, false),
                Task::Operand {
                    term,
                    priority,
                    depth,
                } => self.term(term, priority, depth, true),
                Task::Tail { tail, depth } => self.tail(tail, depth),
                Task::Infix(name) => self.infix(name),
                Task::Postfix(name) => _ = self.atom(name),
                Task::Comma => self.comma(),
                Task::CloseSubscript => {
                    self.text.push(']');
                    self.subscript_end = self.text.len();
                }
                Task::Text(text) => self.text.push_str(text),
                Task::Close(bracket) => self.text.push(bracket),
            }
        }
        Some(self.text)
    }

    /// Writes a token, after a space if it would run into the one before. Says whether it did.
    fn token(&mut self, token: &str) -> bool {
        let prefix = self.prefix.take();
        let ends_subscript = self.subscript_end == self.text.len();
        let is_spaced = self
            .text
            .chars()
            .next_back()
            .zip(token.chars().next())
            .is_some_and(|(last, next)| {
                (is_alphanumeric(last) || ends_subscript) && is_alphanumeric(next)
                    || is_symbol_char(last) && is_symbol_char(next)
                    || next == '\'' && (last == '\'' || last.is_ascii_digit()) && self.style.quoted
                    || last == '#' && next == '!'
                    || prefix.is_some() && matches!(next, '(' | '{')
                    || matches!(prefix, Some(Atom::MINUS | Atom::PLUS)) && next.is_ascii_digit()
            });
        if is_spaced {
            self.text.push(' ');
        }
        self.text.push_str(token);
        is_spaced
    }

    fn quoted(&mut self, text: &str, mark: char) -> bool {
        let mut token = String::new();
        quote(text, mark, &mut token);
        self.token(&token)
    }

    fn atom(&mut self, atom: Atom) -> bool {
        let text = atom.text();
        if self.style.quoted && atom != Atom::NIL && needs_quotes(text) {
            self.quoted(text, '\'')
        } else {
            self.token(text)
        }
    }

    fn comma(&mut self) {
        self.text
            .push_str(if self.style.spaced { ", " } else { "," });
    }

    fn infix(&mut self, name: Atom) {
        match name {
            Atom::COMMA => self.comma(),
            Atom::BAR => self.text.push('|'),
            _ if self.atom(name) => self.text.push(' '),
            _ => {}
        }
    }

    fn open(&mut self, opening: &str, closing: char) {
        self.token(opening);
        self.tasks.push(Task::Close(closing));
    }

    fn is_too_deep(&self, depth: usize) -> bool {
        self.style.max_depth > 0 && depth > self.style.max_depth
    }

    fn term(&mut self, term: Term, priority: u16, depth: usize, is_operand: bool) {
        let term = self.heap.resolve(term);
        match self.heap.view(term) {
            _ if self.is_too_deep(depth) => _ = self.token("..."),
            View::Variable => match self.style.names.and_then(|names| names.get(&term)) {
                Some(name) => {
                    self.token(name);
                    // An answer names a cell of an array by its subscript.
                    if name.ends_with(']') {
                        self.subscript_end = self.text.len();
                    }
                }
                None => _ = self.token(&format!("_{}", term.variable_number())),
            },
            View::Atom(atom) => {
                let fixities = [Fixity::Prefix, Fixity::Infix, Fixity::Postfix];
                let is_written = |fixity| self.syntax.written(atom.text(), fixity).is_some();
                let is_read_as_prefix = || {
                    self.syntax
                        .operators
                        .get(atom.text(), Fixity::Prefix)
                        .is_some()
                };
                if is_operand
                    && (fixities.into_iter().any(is_written)
                        || self.style.quoted && is_read_as_prefix())
                {
                    self.open("(", ')');
                }
                self.atom(atom);
            }
            View::String if self.style.quoted => {
                self.quoted(&self.heap.string_text(term).unwrap_or_default(), '"');
            }
            View::Compound(compound) => self.compound(compound, priority, depth + 1),
            _ => _ = self.token(&atomic(self.heap, term).unwrap_or_default()),
        }
    }

    /// `depth` is that of the arguments.
    fn compound(&mut self, compound: Compound, priority: u16, depth: usize) {
        let (name, first) = (compound.functor.name(), self.heap.argument(compound, 0));
        match (compound.functor.spelling(), first.as_small()) {
            (("[|]", 2), _) => {
                self.open("[", ']');
                self.element(self.heap.unpack(compound), depth);
            }
            (("$VAR", 1), Some(number @ 0..)) if self.style.number_vars => {
                self.token(&variable_name(number as usize));
            }
            (("{}", 1), _) => {
                self.open("{", '}');
                self.tasks.push(Task::Term {
                    term: first,
                    priority: 1200,
                    depth,
                });
            }
            _ if !self.style.ignore_ops && self.notation(compound, depth).is_some() => {}
            _ if !self.style.ignore_ops && self.operation(compound, priority, depth).is_some() => {}
            _ => {
                self.atom(name);
                self.open("(", ')');
                for (index, &term) in self.heap.arguments(compound).iter().enumerate().rev() {
                    self.tasks.push(Task::Term {
                        term,
                        priority: ARGUMENT,
                        depth,
                    });
                    self.tasks.extend((index > 0).then_some(Task::Comma));
                }
            }
        }
    }

    /// Writes a subscript or a comprehension as it is typed, if that can be read back.
    fn notation(&mut self, compound: Compound, depth: usize) -> Option<()> {
        if !matches!(
            compound.functor,
            Functor::SUBSCRIPT | Functor::COMPREHENSION
        ) {
            return None;
        }
        let [subject, list] = self.heap.unpack(compound);
        let items = self.heap.arguments_of(list, Functor::LIST)?;
        let is_subscript = compound.functor == Functor::SUBSCRIPT;
        if self.heap.list_length(list).1 != Term::NIL
            || is_subscript && !self.takes_subscript(subject)
        {
            return None;
        }
        if is_subscript {
            self.tasks.push(Task::CloseSubscript);
        } else {
            self.open("[", ']');
        }
        self.element(items, depth);
        self.tasks.extend([
            Task::Text(if is_subscript { "[" } else { " || " }),
            Task::Term {
                term: subject,
                priority: ARGUMENT,
                depth,
            },
        ]);
        Some(())
    }

    /// Whether a term is written as a variable, or as a subscript of one.
    fn takes_subscript(&self, term: Term) -> bool {
        let inner = |&term: &Term| Some(self.heap.arguments_of::<1>(term, Functor::SUBSCRIPT)?[0]);
        let chain = std::iter::successors(Some(term), inner).take(LONGEST_SUBSCRIPT_CHAIN);
        chain.last().is_some_and(|base| {
            base.is_variable()
                || self.style.number_vars && self.heap.matching::<1>(base, "$VAR").is_some()
        })
    }

    /// Writes a compound whose name is an operator for it.
    fn operation(&mut self, compound: Compound, priority: u16, depth: usize) -> Option<()> {
        let (name, arguments) = (compound.functor.name(), self.heap.arguments(compound));
        let as_operator = |fixity| self.syntax.written(name.text(), fixity);
        let operator = match arguments {
            [_] => as_operator(Fixity::Prefix).or_else(|| as_operator(Fixity::Postfix)),
            [_, _] => as_operator(Fixity::Infix),
            _ => None,
        }?;
        if operator.priority > priority {
            self.open("(", ')');
        }
        let left = Task::Operand {
            term: arguments[0],
            priority: operator.left_priority(),
            depth,
        };
        let right = Task::Operand {
            term: *arguments.last()?,
            priority: operator.right_priority(),
            depth,
        };
        match operator.specifier.fixity() {
            Fixity::Infix => self.tasks.extend([right, Task::Infix(name), left]),
            Fixity::Postfix => self.tasks.extend([Task::Postfix(name), left]),
            Fixity::Prefix => {
                self.atom(name);
                self.prefix = Some(name);
                self.tasks.push(right);
            }
        }
        Some(())
    }

    fn element(&mut self, [term, tail]: [Term; 2], depth: usize) {
        self.tasks.extend([
            Task::Tail {
                tail,
                depth: depth + 1,
            },
            Task::Term {
                term,
                priority: ARGUMENT,
                depth,
            },
        ]);
    }

    fn tail(&mut self, tail: Term, depth: usize) {
        match self.heap.arguments_of(tail, Functor::LIST) {
            _ if tail == Term::NIL => {}
            Some(cell) if !self.is_too_deep(depth) => {
                self.comma();
                self.element(cell, depth);
            }
            _ => {
                self.text.push('|');
                self.term(tail, ARGUMENT, depth, false);
            }
        }
    }
}
