//! Checks a learner against the solutions of its model. No propagation, explanation, learned or
//! imported clause, or cut may exclude one.

use super::trail::Reason;
use super::{IntView, Learner, Lit, State};

/// A model with more solutions than this is checked against the first so many.
const MAX_SOLUTIONS: usize = 3000;

#[derive(Clone, Default)]
pub(super) struct Audit {
    /// Values of all the learner's variables.
    solutions: Vec<Vec<i64>>,
    /// The upper bound of the last variable, while constraints that define it are being added.
    /// In each solution it has the least value that those allow.
    new_variable_max: Option<i64>,
    /// The rows of the relaxation that have been checked.
    checked_rows: usize,
}

impl Learner {
    pub fn audited_if(mut self, is_audited: bool) -> Learner {
        if is_audited {
            self.start_audit();
        }
        self
    }

    /// Makes everything that the learner derives from now on be checked.
    fn start_audit(&mut self) {
        let mut audit = Audit::default();
        if self.propagate_and_learn(u64::MAX) == State::Fixpoint {
            self.clone().enumerate(&mut audit.solutions);
        }
        self.audit = Some(audit);
    }

    /// Finds solutions by depth-first search, which uses no explanation.
    fn enumerate(&mut self, solutions: &mut Vec<Vec<i64>>) {
        if solutions.len() >= MAX_SOLUTIONS || self.propagate(u64::MAX).is_err() {
            return;
        }
        let Some(var) = self.first_open() else {
            return solutions.push(self.trail.values());
        };
        let (level, min) = (self.trail.level(), self.trail.min(var));
        let low = var.at_most(min + (self.trail.max(var) - min) / 2);
        for lit in [low, !low] {
            self.decide(lit);
            self.enumerate(solutions);
            self.backtrack(level);
        }
    }

    fn audit_implication(&self, causes: &[Lit], conclusion: Lit, reason: Option<Reason>) {
        for solution in self.audit.iter().flat_map(|audit| &audit.solutions) {
            let applies = causes.iter().all(|cause| cause.holds_in(solution));
            assert!(
                !applies || conclusion.holds_in(solution),
                "wrong explanation by {reason:?}: {causes:?} -> {conclusion:?} loses {solution:?}"
            );
        }
    }

    /// Checks new cuts, and each entry of the last level, both as it is and at its weakest.
    pub(super) fn audit_trail(&mut self, has_failed: bool) {
        let Some(audit) = &mut self.audit else { return };
        audit.new_variable_max = None;
        let first = audit.checked_rows;
        for (solution, lp) in audit.solutions.iter().zip(self.relaxation.iter().cycle()) {
            let (is_admitted, rows) = lp.admits(solution, first);
            assert!(is_admitted, "wrong cut loses {solution:?}");
            audit.checked_rows = rows;
        }
        for (position, entry) in self.trail.entries.iter().enumerate() {
            if entry.level == 0 && self.trail.level() == 0 {
                self.audit_implication(&[], entry.lit, Some(entry.reason));
            } else if entry.reason != Reason::Decision && entry.level as usize == self.trail.level()
            {
                for lit in [entry.lit, Lit(entry.old.0 + 1)] {
                    let mut causes = Vec::new();
                    self.explain(entry.reason, lit, position, &mut causes);
                    let is_earlier = |it: &Lit| self.trail.bound_before(it.var(), position) >= *it;
                    assert!(
                        causes.iter().all(is_earlier),
                        "{causes:?} come after {lit:?}"
                    );
                    self.audit_implication(&causes, lit, Some(entry.reason));
                }
            }
        }
        if has_failed && self.trail.level() > 0 {
            let mut causes = Vec::new();
            self.explain_conflict(&mut causes);
            assert!(causes.iter().all(|&cause| self.trail.is_true(cause)));
            self.audit_implication(&causes, Lit::FALSE, Some(self.trail.conflict.1));
        }
    }

    pub(super) fn audit_clause(&self, clause: &[Lit]) {
        let causes: Vec<Lit> = clause.iter().map(|&lit| !lit).collect();
        self.audit_implication(&causes, Lit::FALSE, None);
    }

    pub(super) fn audit_variable(&mut self, min: i64, max: i64) {
        if let Some(audit) = &mut self.audit {
            audit.solutions.iter_mut().for_each(|it| it.push(min));
            audit.new_variable_max = Some(max);
        }
    }

    /// Checks a constraint from outside. It may define a new variable, and otherwise must be implied.
    pub(super) fn audit_addition(&mut self, holds: impl Fn(&[i64]) -> bool) {
        let Some(audit) = &mut self.audit else { return };
        for solution in &mut audit.solutions {
            while !holds(solution) {
                let last = solution.len() - 1;
                let can_rise = audit.new_variable_max > Some(solution[last]);
                assert!(can_rise, "wrong added constraint loses {solution:?}");
                solution[last] += 1;
            }
        }
    }

    pub(super) fn audit_sum(&mut self, condition: Lit, terms: &[(i64, IntView)], limit: i64) {
        self.audit_addition(|values| {
            let terms = terms
                .iter()
                .map(|(weight, view)| weight * view.value_in(values));
            !condition.holds_in(values) || terms.sum::<i64>() <= limit
        });
    }

    pub(super) fn audit_restriction(&mut self, clause: &[Lit]) {
        if let Some(audit) = &mut self.audit {
            audit
                .solutions
                .retain(|values| clause.iter().any(|lit| lit.holds_in(values)));
        }
    }
}

mod tests {
    use crate::learning::*;
    use crate::model::Outcome;
    use crate::parameters::Parameters;

    /// `x + y <= 5`, over 0..=4.
    fn model(encoder: &mut Encoder) -> [IntView; 2] {
        let [x, y] = [(); 2].map(|()| encoder.learner.new_variable(0, 4).into());
        encoder.learner.add_sum(Lit::TRUE, &[(1, x), (1, y)], 5);
        [x, y]
    }

    fn encoder() -> Encoder<'static> {
        Encoder::new(&[], Aliases::new(0), Vec::new(), &Parameters::default())
    }

    /// Propagates `x >= 3 -> y <= 1`, and leaves the cause out of its explanation.
    #[derive(Clone)]
    struct Unexplained([IntView; 2]);

    impl ExplainingPropagator for Unexplained {
        fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
            on(Wakeup::Lower(self.0[0]));
        }

        fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
            let [x, y] = self.0;
            trail.imply(y.at_most(if trail.min(x) >= 3 { 1 } else { 4 }), &[])
        }
    }

    #[test]
    #[should_panic(expected = "wrong explanation")]
    fn a_wrong_explanation_is_caught_even_after_a_new_variable() {
        let encoder = &mut encoder();
        let ([x, y], learner) = (model(encoder), &mut encoder.learner);
        learner.add_propagator(Unexplained([x, y]));
        learner.start_audit();
        learner.indicator(y.at_least(2));
        learner.propagate_and_learn(u64::MAX);
        learner.decide(x.at_least(3));
        learner.propagate_and_learn(u64::MAX);
    }

    #[test]
    #[should_panic(expected = "wrong added constraint")]
    fn a_wrong_shared_clause_is_caught() {
        let encoder = &mut encoder();
        let ([x, y], learner) = (model(encoder), &mut encoder.learner);
        learner.start_audit();
        learner.import(&[x.at_most(2), y.at_most(1)]);
    }

    #[test]
    #[should_panic(expected = "wrong cut")]
    fn a_wrong_cut_is_caught() {
        let mut encoder = encoder();
        let [x, _] = model(&mut encoder);
        let (objective, learner) = (encoder.expand(x), &mut encoder.learner);
        learner.start_audit();
        Linearisation::new(learner, &encoder.mapping, Vec::new(), Default::default())
            .finish(&objective);
        learner.relaxation.as_mut().unwrap().plant_cut(3);
        learner.propagate_and_learn(u64::MAX);
    }
}
