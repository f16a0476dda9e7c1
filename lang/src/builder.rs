//! Appends nodes to the tree as the grammar recognises them, which is in postfix order.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::error::{Fault, SyntaxError};
use crate::lexer::{Lexeme, Token};
use crate::numbers::{Sign, number};
use crate::quoting::unquote;
use crate::tree::{COMPREHENSION, Kind, Node, SUBSCRIPT, Span, Tree, Variable};

/// Up to this many variables, a search by name is quicker than a hash table.
const FEW_VARIABLES: usize = 16;

/// The bytes of its own text that a subscript or a comprehension keeps.
const LONGEST_QUOTATION: usize = 500;

/// Each method that adds a node returns the node's span.
pub struct Builder<'t> {
    text: &'t str,
    tree: Tree<'t>,
    /// The indices of the named variables after the first few.
    later_variables: FxHashMap<&'t str, usize>,
}

impl<'t> Builder<'t> {
    pub fn new(text: &'t str) -> Self {
        let tree = Tree {
            nodes: Vec::with_capacity(16),
            variables: Vec::new(),
        };
        Builder {
            text,
            tree,
            later_variables: FxHashMap::default(),
        }
    }

    pub fn finish(self) -> Tree<'t> {
        self.tree
    }

    pub fn node(&mut self, kind: Kind<'t>, span: Span) -> Span {
        self.tree.nodes.push(Node { kind, span });
        span
    }

    pub fn leaf(&mut self, lexeme: Lexeme) -> Result<Span, Fault> {
        let Lexeme { token, span } = lexeme;
        let kind = match token {
            Token::Variable => Kind::Variable(self.variable(span)),
            Token::EmptyList => Kind::EmptyList,
            Token::String => Kind::String(unquote(self.text, span)?),
            Token::BackQuoted => Kind::BackQuoted(unquote(self.text, span)?),
            _ if token.is_number() => number(self.text, lexeme, Sign::Plus)?,
            _ => Kind::Atom(self.name(span)?),
        };
        Ok(self.node(kind, span))
    }

    /// The number `magnitude`, with the minus sign that stands just before it.
    pub fn negative(&mut self, magnitude: Lexeme) -> Result<Span, Fault> {
        let kind = number(self.text, magnitude, Sign::Minus)?;
        Ok(self.node(
            kind,
            Span {
                start: magnitude.span.start - 1,
                ..magnitude.span
            },
        ))
    }

    /// A compound of the last `arity` terms, named by the token at `name`.
    pub fn compound(&mut self, name: Span, arity: usize, span: Span) -> Result<Span, Fault> {
        let name = self.name(name)?;
        Ok(self.node(Kind::Compound { name, arity }, span))
    }

    pub fn atom(&mut self, name: Span, span: Span) -> Result<Span, Fault> {
        let name = self.name(name)?;
        Ok(self.node(Kind::Atom(name), span))
    }

    /// Gives `before`, which must end where `next` starts.
    pub fn touching(before: Span, next: Span) -> Result<Span, Fault> {
        if before.end == next.start {
            Ok(before)
        } else {
            Err(Fault::Unexpected(next))
        }
    }

    /// The token before the bracket at `open`, which only a variable may touch.
    pub fn subscripted_variable(&mut self, lexeme: Lexeme, open: Span) -> Result<Span, Fault> {
        if lexeme.token != Token::Variable {
            return Err(Fault::Unexpected(open));
        }
        Builder::touching(self.leaf(lexeme)?, open)
    }

    /// A subscript whose indices are the last `count` terms.
    pub fn subscript(&mut self, count: usize, span: Span) -> Span {
        self.notation(SUBSCRIPT, count, span)
    }

    /// A comprehension whose qualifiers are the last terms.
    pub fn comprehension(
        &mut self,
        templates: usize,
        [first_bar, second_bar]: [Span; 2],
        qualifiers: usize,
        span: Span,
    ) -> Result<Span, Fault> {
        Builder::touching(first_bar, second_bar)?;
        if templates > 1 {
            let message = "only one term can stand before the `||` of a comprehension";
            let error = SyntaxError::new(first_bar.to(second_bar), "cannot_start_term", message);
            return Err(error
                .hint("put brackets around it, as in `[(A, B) || ...]`")
                .into());
        }
        Ok(self.notation(COMPREHENSION, qualifiers, span))
    }

    /// `name(Subject, List, Text)`, where the last `length` terms make the list.
    fn notation(&mut self, name: &'static str, length: usize, span: Span) -> Span {
        let end = Span {
            start: span.end - 1,
            ..span
        };
        let text = span.of(self.text);
        let text = &text[..text.floor_char_boundary(LONGEST_QUOTATION)];
        self.node(Kind::EmptyList, end);
        self.node(Kind::List { length }, span);
        self.node(Kind::Atom(text.into()), span);
        let name = name.into();
        self.node(Kind::Compound { name, arity: 3 }, span)
    }

    fn name(&self, span: Span) -> Result<Cow<'t, str>, Fault> {
        let written = span.of(self.text);
        Ok(if written.starts_with('\'') {
            unquote(self.text, span)?
        } else {
            written.into()
        })
    }

    fn variable(&mut self, span: Span) -> usize {
        let name = span.of(self.text);
        let variables = &mut self.tree.variables;
        let fresh = variables.len();
        let index = if name == "_" {
            fresh
        } else {
            match variables
                .iter()
                .take(FEW_VARIABLES)
                .position(|known| known.name == name)
            {
                Some(index) => index,
                None if fresh < FEW_VARIABLES => fresh,
                None => *self.later_variables.entry(name).or_insert(fresh),
            }
        };
        if index == fresh {
            variables.push(Variable {
                name,
                occurrences: 0,
                span,
            });
        }
        variables[index].occurrences += 1;
        index
    }
}
