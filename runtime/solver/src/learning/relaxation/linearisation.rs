//! What constraints tell the linear relaxation, beyond the sums and clauses of their encodings.

use rustc_hash::FxHashSet;

use super::Relaxation;
use super::subtours::Tour;
use crate::learning::{IntView, Learner, LinearObjective, Lit, Mapping, Trail};
use crate::model::Var;
use crate::parameters::LpParameters;

/// Exactly one of the literals is true, and `result` equals its view.
#[derive(Clone)]
pub(crate) struct OneOf {
    pub result: IntView,
    pub options: Vec<(Lit, IntView)>,
}

pub(crate) struct Linearisation<'a> {
    pub(super) learner: &'a mut Learner,
    mapping: &'a Mapping,
    pub(super) parameters: LpParameters,
    /// Terms, and the most that they add up to.
    pub(super) rows: Vec<(Vec<(i64, IntView)>, i64)>,
    pub(super) choices: Vec<OneOf>,
    option_count: usize,
    /// The variables of the learner whose values some constraint counts.
    pub(super) counted: FxHashSet<usize>,
    pub(super) tours: Vec<Tour>,
}

impl<'a> Linearisation<'a> {
    /// The learner must be at its root, and have learned nothing.
    pub fn new(
        learner: &'a mut Learner,
        mapping: &'a Mapping,
        choices: Vec<OneOf>,
        parameters: LpParameters,
    ) -> Linearisation<'a> {
        let (rows, option_count, counted, tours) = Default::default();
        Linearisation {
            learner,
            mapping,
            parameters,
            rows,
            choices,
            option_count,
            counted,
            tours,
        }
    }

    pub fn trail(&self) -> &Trail {
        &self.learner.trail
    }

    /// The view of a variable that the constraint has used in its encoding.
    pub fn view(&self, var: Var) -> IntView {
        self.mapping.view(var).expect("the variable was encoded")
    }

    /// The terms add up to at most `limit`.
    pub fn row(&mut self, terms: Vec<(i64, IntView)>, limit: i64) {
        self.rows.push((terms, limit));
    }

    /// Says that each variable has exactly one of its values, where those have literals.
    pub fn count_values(&mut self, vars: &[Var]) {
        for &var in vars {
            self.counted.insert(self.view(var).var.variable());
        }
    }

    /// `result` equals the item for the value of `index`.
    pub fn choice(&mut self, index: Var, result: Var, item: impl Fn(&Self, i64) -> IntView) {
        if self.option_count < self.parameters.max_terms {
            let (result, lits) = (self.view(result), self.learner.value_lits(self.view(index)));
            self.option_count += lits.len();
            let options = lits
                .into_iter()
                .map(|(at, lit)| (lit, item(self, at)))
                .collect();
            self.choices.push(OneOf { result, options });
        }
    }

    /// Separates subtour elimination cuts, if every node must be visited. Nodes count from 1.
    pub fn tour(&mut self, successors: &[Var]) {
        self.count_values(successors);
        let views = Vec::from_iter(successors.iter().map(|&var| self.view(var) + -1));
        self.tours.extend(Tour::new(&views, self.learner));
    }

    /// Gives the learner the relaxation, and says whether that was small enough.
    pub fn finish(mut self, objective: &LinearObjective) -> bool {
        self.learner.relaxation = Relaxation::new(&mut self, objective).map(Box::new);
        self.learner.relaxation.is_some()
    }
}
