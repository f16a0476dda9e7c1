//! Finds which of some Booleans cannot all be true, by assuming that they are.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::super::brancher::Brancher;
use super::run::{End, Policy, Run};
use super::worker::Context;
use super::{Model, Stage};
use crate::learning::Lit;
use crate::model::Var;
use crate::store::Solver;

/// The positions of some of the `selectors` that cannot all be true in a store
/// at its fixpoint. None where they can, where a learner cannot hold the problem, or at an interrupt.
pub fn find_core(solver: &Solver, selectors: &[Var], interrupt: &AtomicBool) -> Option<Vec<usize>> {
    let brancher = Brancher::of_all(selectors.into());
    let stage = Stage {
        store: solver.store(),
        loaded: None,
        parameters: &solver.parameters,
        vars: selectors,
        objectives: Vec::new(),
        optimising: None,
    };
    let (model, learner) = Model::new(&stage, &brancher, 0)?;
    let mut assumed = Vec::from_iter(model.views.iter().map(|it| it.at_least(1)).enumerate());
    let cx = &mut Context::new(0, learner, Brancher::default(), Arc::new(model));
    loop {
        let lits: Vec<Lit> = assumed.iter().map(|&(_, lit)| lit).collect();
        let core = refute(cx, &lits, interrupt)?;
        assumed.retain(|(_, lit)| core.iter().any(|other| other.var() == lit.var()));
        if assumed.len() == lits.len() {
            assumed.sort_unstable();
            return Some(assumed.into_iter().map(|(position, _)| position).collect());
        }
        // In another order, the core often shrinks further.
        assumed.reverse();
    }
}

fn refute(cx: &mut Context, assumptions: &[Lit], interrupt: &AtomicBool) -> Option<Vec<Lit>> {
    let (mut runs, mut current) = (0, None);
    while !interrupt.load(Ordering::Relaxed) && !cx.learner.is_trail_too_long() {
        let run = current.get_or_insert_with(|| {
            runs += 1;
            cx.learner.backtrack(0);
            let mut run = Run::under_assumptions(cx, Policy::Activity, runs);
            run.assumptions = assumptions.into();
            run
        });
        match run.advance(
            cx,
            cx.learner.trail.work + cx.model.parameters.portfolio.slice_work,
        ) {
            Some(End::Refuted) => return Some(Vec::new()),
            Some(End::FailedAssumption(lit)) => return Some(cx.learner.core(lit)),
            Some(End::Solved) => return None,
            Some(End::Limit | End::FailedPreferences) => current = None,
            None => {}
        }
    }
    None
}
