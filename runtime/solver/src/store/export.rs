//! Exports the part of the store that a search reaches, as a problem.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Store;
use crate::linear::exact::Arithmetic;
use crate::model::Var;
use crate::problem::{Entry, Problem};

/// Why there is no export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// It would take more steps than were allowed.
    OverBudget,
    /// The search reaches what only the store can handle, such as a real or a huge integer.
    Unsupported,
}

#[derive(Default)]
pub(crate) struct Export {
    /// Its variables are numbered in the order in which they were reached, from the roots on.
    pub problem: Problem,
    /// The store's number for each variable, and the reverse.
    pub originals: Vec<Var>,
    pub locals: FxHashMap<Var, Var>,
    /// Whether the store's propagation was ever cut short.
    pub lost_events: bool,
}

impl Export {
    fn local(&mut self, store: &Store, var: Var) -> Var {
        *self.locals.entry(var).or_insert_with(|| {
            self.originals.push(var);
            self.problem.domains.push(store.domain(var).clone());
            Var(self.originals.len() as u32 - 1)
        })
    }
}

impl Store {
    /// The constraints that `roots` reach through unfixed variables, and that are not yet entailed.
    /// `budget` limits the variables and their occurrences in propagators, taken together.
    pub(crate) fn export(&self, roots: &[Var], mut budget: usize) -> Result<Export, Refusal> {
        let mut export = Export {
            lost_events: self.lost_events,
            ..Export::default()
        };
        for &root in roots {
            export.local(self, root);
        }
        let (mut next, mut seen) = (0, FxHashSet::default());
        while let Some(&var) = export.originals.get(next) {
            next += 1;
            let domain = &export.problem.domains[next - 1];
            if domain.value().is_some() {
                continue;
            } else if !domain.is_finite() || self.arithmetic(var) != Arithmetic::Intervals {
                return Err(Refusal::Unsupported);
            }
            budget = budget.checked_sub(1).ok_or(Refusal::OverBudget)?;
            for (id, posted) in self.propagators_where(var, |id| seen.insert(id)) {
                let mut occurrences = 0;
                posted.propagator.subscribe(&mut |_, _| occurrences += 1);
                budget = budget.checked_sub(occurrences).ok_or(Refusal::OverBudget)?;
                if !posted.is_part {
                    let mut constraint =
                        posted.propagator.constraint().ok_or(Refusal::Unsupported)?;
                    constraint.rename(&mut |var| export.local(self, var));
                    let (origin, height) = (posted.origin, posted.height);
                    let entry = Entry {
                        constraint,
                        id: id.0,
                        origin,
                        height,
                    };
                    export.problem.constraints.push(entry);
                }
            }
        }
        Ok(export)
    }
}
