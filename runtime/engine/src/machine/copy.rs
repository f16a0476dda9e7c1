//! The one way to copy a term together with its constraints.
//!
//! A copy holds everything that the term's variables lead to: their attributes as terms, with the
//! sharing among them, and their part of the solver's store. Pasting it runs no goal and no
//! propagator, so it cannot fail and wakes nothing. A library that keeps its constraints in
//! attributes therefore needs to do nothing to have them copied.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use tauten_solver::Fragment;

use super::Machine;
use super::constraints::Links;
use crate::{Atom, Heap, Record, Term};

/// A term off the heap, with the constraints on its variables.
pub struct TermCopy {
    /// The term, or else `Term`, `Goals`, and each variable and its attributes, as the arguments of
    /// one compound. `Goals` are those that posted the constraints of the fragment.
    record: Record,
    constraints: Option<Box<Constrained>>,
}

struct Constrained {
    fragment: Rc<Fragment>,
    /// For each attributed variable, the place of its solver variable in the fragment.
    places: Vec<Option<usize>>,
}

impl TermCopy {
    /// A copy without constraints.
    pub(crate) fn plain(heap: &mut Heap, term: Term) -> TermCopy {
        TermCopy {
            record: heap.record(term),
            constraints: None,
        }
    }

    pub(super) fn has_solver_variables(&self) -> bool {
        let constraints = self.constraints.as_ref();
        constraints.is_some_and(|it| it.places.iter().any(Option::is_some))
    }

    /// Builds the term alone, whose variables are then free.
    pub(crate) fn without_constraints(&self, heap: &mut Heap) -> Term {
        let whole = heap.instantiate(&self.record);
        match self.constraints {
            Some(_) => heap.argument(heap.layout(whole), 0),
            None => whole,
        }
    }

    /// Builds the term with its attributes, and says what is left to do in the solver.
    #[inline]
    pub(super) fn build(&self, heap: &mut Heap) -> (Term, Option<Links>) {
        let whole = heap.instantiate(&self.record);
        let Some(constraints) = &self.constraints else {
            return (whole, None);
        };
        let parts = heap.layout(whole);
        let mut variables = Vec::new();
        for (index, &place) in constraints.places.iter().enumerate() {
            let [variable, attributes] = [2, 3].map(|at| heap.argument(parts, at + 2 * index));
            let variable = heap.set_attribute_list(variable, attributes);
            variables.extend(place.map(|place| (variable, place)));
        }
        let links = (!variables.is_empty()).then(|| Links {
            fragment: constraints.fragment.clone(),
            variables,
            goals: heap.list_parts(heap.argument(parts, 1)).0,
        });
        (heap.argument(parts, 0), links)
    }
}

impl fmt::Debug for TermCopy {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.record.fmt(formatter)
    }
}

impl Machine {
    /// Copies a term and its constraints off the heap, where backtracking leaves them.
    #[inline]
    pub fn copy(&mut self, term: Term) -> TermCopy {
        let (record, variables) = self.heap.record_with_variables(term);
        if variables
            .iter()
            .any(|(variable, _)| variable.is_attributed())
        {
            return self.copy_constrained(term);
        }
        TermCopy {
            record,
            constraints: None,
        }
    }

    /// Builds a copied term, with new variables that have the same constraints among themselves.
    #[inline]
    pub fn paste(&mut self, copy: &TermCopy) -> Term {
        let (term, links) = copy.build(&mut self.heap);
        if let Some(links) = links {
            self.paste_links(&links);
        }
        term
    }

    fn copy_constrained(&mut self, term: Term) -> TermCopy {
        let (variables, fragment) = self.reach(term);
        let goals: Vec<_> = fragment
            .origins()
            .map(|origin| self.origin_goal(origin))
            .collect();
        let mut parts = vec![term, self.heap.list(&goals)];
        let (vars, mut places) = (Vec::from_iter(fragment.variables()), Vec::new());
        for variable in variables {
            parts.extend([variable, self.heap.attribute_list(variable)]);
            let var = self.heap.solver_var(variable);
            places.push(var.and_then(|var| vars.binary_search(&var).ok()));
        }
        let whole = self.heap.compound(Atom::MINUS, &parts);
        let fragment = Rc::new(fragment);
        TermCopy {
            record: self.heap.record_with_sharing(whole),
            constraints: Some(Box::new(Constrained { fragment, places })),
        }
    }

    /// The attributed variables that a term leads to, oldest first, and their part of the store.
    fn reach(&self, term: Term) -> (Vec<Term>, Fragment) {
        let (mut variables, mut fragment) = (Vec::new(), Fragment::default());
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(term) = pending.pop().map(|term| self.heap.resolve(term)) {
            if !term.is_pointer() || !seen.insert(term) {
                continue;
            }
            if let Some(compound) = self.heap.as_compound(term) {
                let arguments = 0..compound.functor.arity();
                pending.extend(arguments.map(|index| self.heap.argument(compound, index)));
            } else if term.is_attributed() {
                variables.push(term);
                pending.push(self.heap.attribute_list(term));
            }
            if let Some(var) = self.heap.solver_var(term) {
                let reached = fragment.extend(self.store(), var);
                let terms = &self.constraints.variables;
                pending.extend(
                    reached
                        .variables
                        .iter()
                        .filter_map(|var| terms.get(var.index())),
                );
                pending.extend(
                    reached
                        .origins
                        .iter()
                        .map(|&origin| self.origin_goal(origin)),
                );
            }
        }
        variables.sort_unstable_by_key(|variable| variable.address());
        (variables, fragment)
    }
}
