//! Builds a dense space from an exported problem, and copies solutions back to the store.

use super::Dense;
use super::cells::Cells;
use super::model::Model;
use crate::model::{Space, Var};
use crate::number::{Domain, MACHINE_LIMIT};
use crate::parameters::SearchParameters;
use crate::propagation::agenda::Priority;
use crate::store::{Export, Refusal, Solver, Store, Tally};

impl Dense {
    /// A copy of all that `roots` reach in a store at its fixpoint. See [`Store::export`].
    pub fn copy(
        store: &Store,
        roots: &[Var],
        budget: usize,
        parameters: &SearchParameters,
    ) -> Result<Dense, Refusal> {
        let Export {
            problem,
            originals,
            locals,
            lost_events,
        } = store.export(roots, budget)?;
        let cells = Cells::of(&problem.domains).filter(|_| problem.fits_machine(MACHINE_LIMIT));
        let mut cells = cells.ok_or(Refusal::Unsupported)?;
        let mut propagators = Vec::with_capacity(problem.constraints.len());
        for entry in problem.constraints {
            let parts = entry.constraint.parts(&cells);
            for propagator in [entry.constraint.propagator()].into_iter().chain(parts) {
                let priority = Priority::of(propagator.cost(), entry.height);
                propagators.push((propagator, priority, entry.origin));
            }
        }
        let model = Model::new(propagators, &mut cells, parameters);
        Ok(Dense {
            model,
            cells,
            trail: Vec::new(),
            levels: Vec::new(),
            allowance: 0,
            interrupt: Default::default(),
            failed: None,
            runs: 0,
            effort: 0,
            tallies: None,
            lost_events,
            originals,
            locals,
        })
    }

    /// How many variables and propagators it has.
    pub fn size(&self) -> usize {
        self.originals.len() + self.model.propagator_count
    }

    /// The number here of a variable that was copied.
    pub fn local(&self, var: Var) -> Var {
        self.locals[&var]
    }

    pub fn original(&self, local: Var) -> Var {
        self.originals[local.index()]
    }

    /// Adds the work done here to a solver's counts, and counts by constraint if that does.
    pub fn report_work(&mut self, solver: &mut Solver) {
        solver.runs += std::mem::take(&mut self.runs);
        let Some(profile) = solver.profile() else {
            return;
        };
        let tallies = self
            .tallies
            .get_or_insert_with(|| vec![Tally::default(); self.model.origins.len()]);
        for (tally, origin) in tallies
            .iter_mut()
            .zip(&self.model.origins)
            .filter(|(tally, _)| tally.runs > 0)
        {
            origin
                .iter()
                .for_each(|&origin| profile.add(origin, *tally));
            *tally = Tally::default();
        }
    }

    /// The domains that differ from those of the copied store.
    pub fn changes(&self) -> Changes {
        let domains = self
            .cells
            .narrowed()
            .map(|local| (self.original(local), self.cells.domain(local)));
        Changes {
            domains: domains.collect(),
            are_all_fixed: self.cells.are_all_fixed(),
            lost_events: self.lost_events,
        }
    }

    /// Brings a solver that holds the copied store up to date.
    pub fn write_back(&self, solver: &mut Solver) {
        if !self.cells.are_all_fixed() {
            return self.changes().apply(solver);
        }
        let values = self
            .cells
            .narrowed()
            .map(|local| (self.original(local), self.cells.min(local).into()));
        solver.assignments.extend(values);
    }
}

/// A solution, apart from the space that found it.
pub(crate) struct Changes {
    domains: Vec<(Var, Domain)>,
    are_all_fixed: bool,
    lost_events: bool,
}

impl Changes {
    /// Where every variable is fixed, the solver gets only the assignments: nothing that is left
    /// in the store can refer to those variables.
    pub fn apply(self, solver: &mut Solver) {
        if self.are_all_fixed {
            return solver.assignments.extend(
                self.domains
                    .into_iter()
                    .map(|(var, domain)| (var, domain.min())),
            );
        }
        self.domains
            .into_iter()
            .for_each(|(var, domain)| solver.adopt(var, domain));
        if self.lost_events {
            solver.note_lost_events();
        }
    }
}
