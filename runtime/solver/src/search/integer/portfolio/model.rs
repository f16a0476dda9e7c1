//! What the workers of a portfolio have in common: the problem, its encoding, and the check of
//! their solutions.

use std::sync::Arc;

use super::super::brancher::Brancher;
use super::Stage;
use crate::constraints::Linear;
use crate::learning::{IntView, Learner, Lit};
use crate::model::{Origin, Relation, Var};
use crate::number::{Int, Number};
use crate::parameters::Parameters;
use crate::problem::{Encoding, Entry, Objective, Problem, Violation};
use crate::store::{Export, Store};

pub(super) struct Model {
    pub problem: Problem,
    pub encoding: Encoding,
    pub parameters: Arc<Parameters>,
    pub seed: u64,
    /// The problem's numbers for the brancher's shown variables.
    pub shown: Vec<Var>,
    /// One for each of the brancher's variables. A hidden one is a constant.
    pub views: Vec<IntView>,
    /// How many of the first views are decision variables, from which the others follow.
    pub decisions: usize,
    /// To be minimised.
    pub cost: Option<IntView>,
    /// The terms whose sum is the cost, the widest first.
    pub terms: Vec<IntView>,
    /// For each variable that a learner starts with, the position of the view that it belongs to.
    pub positions: Vec<Option<u32>>,
    /// How many values of a view have literals, on average.
    pub values_per_view: usize,
    original: Option<Original>,
}

/// The problem that the store was loaded from, before propagation simplified it.
struct Original {
    problem: Arc<Problem>,
    /// Values for the variables that the search does not reach.
    values: Vec<Int>,
    /// Its number for each variable of the exported problem.
    vars: Vec<Var>,
}

impl Original {
    /// None where the search leaves some of its constraints undecided.
    fn new(problem: &Arc<Problem>, store: &Store, export: &Export) -> Option<Original> {
        let value = |var| {
            let domain = store.domain(var);
            let is_free = export.locals.contains_key(&var) || store.degree(var) == 0;
            let ends = [domain.min(), domain.max()]
                .into_iter()
                .find(Int::is_finite);
            domain
                .value()
                .or_else(|| is_free.then(|| ends.unwrap_or(Int::zero())))
        };
        let values = problem.vars().map(value).collect::<Option<_>>()?;
        let (problem, vars) = (problem.clone(), export.originals.clone());
        Some(Original {
            problem,
            values,
            vars,
        })
    }
}

/// The constraints of a stage: those that its variables reach, and the bounds on its objectives.
fn export(stage: &Stage) -> Option<Export> {
    let objectives = stage.objectives.iter().map(|(objective, _)| objective.var);
    let roots = Vec::from_iter(stage.vars.iter().copied().chain(objectives));
    let mut export = stage.store.export(&roots, usize::MAX).ok()?;
    let problem = &mut export.problem;
    for (index, &(Objective { var, direction }, ref bounds)) in stage.objectives.iter().enumerate()
    {
        let (domain, var) = (stage.store.domain(var), export.locals[&var]);
        for (sign, bound, before) in [
            (-1, &bounds.min, domain.min()),
            (1, &bounds.max, domain.max()),
        ] {
            if *bound != before {
                let limit = Linear::new(
                    &[(sign, var)],
                    Relation::LessEqual,
                    sign * bound.to_machine()?,
                );
                let id = u32::MAX - problem.constraints.len() as u32;
                problem.constraints.push(Entry {
                    constraint: limit.into(),
                    id,
                    origin: Origin::default(),
                    height: 0,
                });
            }
        }
        if stage.optimising == Some(index) {
            problem.objective = Some(Objective { var, direction });
        }
    }
    Some(export)
}

impl Model {
    /// None where a learner cannot hold the problem.
    pub fn new(stage: &Stage, brancher: &Brancher, seed: u64) -> Option<(Model, Learner)> {
        let export = export(stage)?;
        let original = stage
            .loaded
            .and_then(|it| Original::new(it, stage.store, &export));
        let (hidden, problem) = (brancher.shown..brancher.labelled, export.problem);
        let mut roots = Vec::from_iter(stage.vars.iter().map(|var| export.locals[var]));
        roots.drain(hidden.clone());
        roots.extend(problem.objective.map(|objective| objective.var));
        let (encoding, learner) = Encoding::new(&problem, &roots, stage.parameters).ok()?;

        let mut views = encoding.views[..stage.vars.len() - hidden.len()].to_vec();
        views.splice(
            hidden.start..hidden.start,
            hidden.map(|_| IntView::constant(0)),
        );
        let mut positions = vec![None; learner.trail.variable_count()];
        for (position, &view) in (0..).zip(&views[..brancher.shown]) {
            learner
                .variables_about(view)
                .for_each(|it| positions[it] = Some(position));
        }
        let (objective, trail) = (encoding.objective.as_ref(), &learner.trail);
        let mut terms = objective.map(|it| it.terms.clone()).unwrap_or_default();
        terms.sort_by_key(|&(weight, view)| {
            -weight.saturating_mul(trail.max(view) - trail.min(view))
        });
        let model = Model {
            cost: objective.map(|objective| objective.cost),
            terms: terms.into_iter().map(|(_, view)| view).collect(),
            values_per_view: positions.iter().flatten().count() / brancher.shown.max(1),
            parameters: stage.parameters.clone(),
            shown: roots[..brancher.shown].into(),
            decisions: brancher.decisions(),
            problem,
            encoding,
            seed,
            views,
            positions,
            original,
        };
        Some((model, learner))
    }

    /// How many variables each learner starts with.
    pub fn variable_count(&self) -> usize {
        self.positions.len()
    }

    /// The values of the brancher's variables, from those of a learner's.
    pub fn values_of(&self, solution: &[i64]) -> Vec<Int> {
        self.views
            .iter()
            .map(|view| view.value_in(solution).into())
            .collect()
    }

    /// The same, if the solution satisfies the definition of every constraint.
    pub fn checked_values_of(&self, solution: &[i64]) -> Result<Vec<Int>, Violation> {
        let values = self.encoding.postsolve(&self.problem, solution);
        if let Some(original) = &self.original {
            let mut all = original.values.clone();
            for (var, &value) in original.vars.iter().zip(&values) {
                if let Some(place) = all.get_mut(var.index()) {
                    *place = value.into();
                }
            }
            original.problem.check(&all)?;
        } else {
            self.problem.check(&values)?;
        }
        Ok(self.values_of(solution))
    }

    /// Counts a learned clause as a failure of its variables, for `dom_wdeg`.
    pub fn bump_weights(&self, clause: &[Lit], brancher: &mut Brancher) {
        if let Some(weights) = &mut brancher.weights {
            let position = |lit: &Lit| *self.positions.get(lit.var().variable())?;
            clause
                .iter()
                .filter_map(position)
                .for_each(|it| weights.bump(Var(it)));
            weights.decay();
        }
    }
}
