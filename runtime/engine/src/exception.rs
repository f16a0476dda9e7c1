//! The ways in which a goal ends other than by success or failure.

use crate::{Atom, Functor, Heap, Site, Term, TermCopy};

pub type Result<T> = std::result::Result<T, Exception>;

/// Whether a goal succeeded.
pub type Solved = Result<bool>;

#[derive(Debug)]
pub struct Exception(Box<Cause>);

#[derive(Debug)]
pub enum Cause {
    /// An ISO error on its way from a builtin to the machine, which makes a ball of it.
    Error {
        formal: Formal,
        culprit: Option<Functor>,
        message: Option<String>,
    },
    /// A thrown term, and the goal of the program that it came from.
    Ball { ball: TermCopy, site: Option<Site> },
    /// halt/1 was called. No catch/3 stops this or the next.
    Halt(i32),
    /// The user stopped the query.
    Interrupt,
}

/// The first argument of an error term: a name, some atoms, and perhaps a term.
#[derive(Debug)]
pub struct Formal {
    name: &'static str,
    atoms: Vec<&'static str>,
    term: Option<Term>,
}

impl Exception {
    /// `error(name(atoms..., term), _)`
    #[cold]
    pub fn error(name: &'static str, atoms: &[&'static str], term: Option<Term>) -> Exception {
        let formal = Formal {
            name,
            atoms: atoms.to_vec(),
            term,
        };
        Cause::Error {
            formal,
            culprit: None,
            message: None,
        }
        .into()
    }

    pub fn instantiation() -> Exception {
        Exception::error("instantiation_error", &[], None)
    }

    pub fn uninstantiation(found: Term) -> Exception {
        Exception::error("uninstantiation_error", &[], Some(found))
    }

    pub fn type_error(expected: &'static str, found: Term) -> Exception {
        Exception::error("type_error", &[expected], Some(found))
    }

    pub fn domain(expected: &'static str, found: Term) -> Exception {
        Exception::error("domain_error", &[expected], Some(found))
    }

    pub fn existence(kind: &'static str, missing: Term) -> Exception {
        Exception::error("existence_error", &[kind], Some(missing))
    }

    pub fn permission(action: &'static str, kind: &'static str, object: Term) -> Exception {
        Exception::error("permission_error", &[action, kind], Some(object))
    }

    pub fn representation(limit: &'static str) -> Exception {
        Exception::error("representation_error", &[limit], None)
    }

    pub fn evaluation(problem: &'static str) -> Exception {
        Exception::error("evaluation_error", &[problem], None)
    }

    pub fn resource(resource: &'static str) -> Exception {
        Exception::error("resource_error", &[resource], None)
    }

    /// Throws any term, without the constraints on its variables.
    pub fn throw(heap: &mut Heap, ball: Term) -> Exception {
        Exception::throw_copy(TermCopy::plain(heap, ball))
    }

    pub fn throw_copy(ball: TermCopy) -> Exception {
        Cause::Ball { ball, site: None }.into()
    }

    /// Adds words for people to an error. They become the second argument of its `context/2`.
    pub fn because(mut self, explanation: impl Into<String>) -> Exception {
        if let Cause::Error { message, .. } = &mut *self.0 {
            *message = Some(explanation.into());
        }
        self
    }

    /// Names the predicate or function that raised an error, unless one is named already.
    pub fn raised_by(mut self, functor: Functor) -> Exception {
        if let Cause::Error { culprit, .. } = &mut *self.0 {
            culprit.get_or_insert(functor);
        }
        self
    }

    pub fn cause(&self) -> &Cause {
        &self.0
    }

    /// The term that catch/3 would see, if it could.
    pub fn ball(&self, heap: &mut Heap) -> Option<Term> {
        match &*self.0 {
            Cause::Error {
                formal,
                culprit,
                message,
            } => {
                let arguments: Vec<_> = formal
                    .atoms
                    .iter()
                    .map(|&atom| atom.into())
                    .chain(formal.term)
                    .collect();
                let formal = heap.compound(formal.name, &arguments);
                let culprit = match *culprit {
                    Some(functor) => {
                        let indicator = heap.indicator(functor);
                        heap.compound(Atom::COLON, &[Atom::SYSTEM.into(), indicator])
                    }
                    None => heap.variable(),
                };
                let message = message
                    .as_deref()
                    .map_or_else(|| heap.variable(), Term::from);
                let context = heap.compound("context", &[culprit, message]);
                Some(heap.compound("error", &[formal, context]))
            }
            Cause::Ball { ball, .. } => Some(ball.without_constraints(heap)),
            Cause::Halt(_) | Cause::Interrupt => None,
        }
    }

    /// Whether the ball is this atom.
    pub fn is_atom(&self, heap: &mut Heap, name: &str) -> bool {
        heap.tentatively(|heap| self.ball(heap) == Some(name.into()))
    }

    /// This exception in a form that outlives backtracking, with this site if it has none.
    pub(crate) fn detached(mut self, heap: &mut Heap, site: Option<Site>) -> Exception {
        if let Cause::Error { .. } = *self.0
            && let Some(ball) = self.ball(heap)
        {
            self = Exception::throw(heap, ball);
        }
        if let Cause::Ball {
            site: known @ None, ..
        } = &mut *self.0
        {
            *known = site;
        }
        self
    }
}

impl From<Cause> for Exception {
    fn from(cause: Cause) -> Exception {
        Exception(Box::new(cause))
    }
}
