//! Compares the dense space with the store on models too large for brute force.

use fastrand::Rng;

use crate::dense::Dense;
use crate::model::{Outcome, Space};
use crate::{Solver, Var};

fn change<S: Space>(space: &mut S, var: Var, value: i64, kind: usize) -> Outcome {
    match kind {
        0 => space.at_least(var, value.into()),
        1 => space.at_most(var, value.into()),
        2 => space.remove(var, value.into()),
        _ => space.fix(var, value.into()),
    }
}

/// Makes the same random decisions in both, backtracks now and then, and requires the same domains.
pub(crate) fn narrow_side_by_side(solver: &mut Solver, vars: &[Var], rng: &mut Rng) {
    solver.propagate().unwrap();
    let mut dense = Dense::copy(solver.store(), vars, usize::MAX, &Default::default()).unwrap();
    let mut saved = Vec::new();
    for _ in 0..400 {
        let open = vars.iter().copied().filter(|&var| !solver.is_fixed(var));
        let mut goes_back = true;
        if let Some(var) = rng.choice(open.collect::<Vec<_>>()) {
            let local = dense.local(var);
            let value = rng.i64(dense.cells.min(local)..=dense.cells.max(local));
            let kind = rng.usize(..5);
            dense.save();
            saved.push(solver.store().clone());
            let outcome = change(solver, var, value, kind).and_then(|()| solver.propagate());
            assert_eq!(
                change(&mut dense.cells, local, value, kind).and_then(|()| dense.propagate()),
                outcome
            );
            goes_back = outcome.is_err() || rng.usize(..20) == 0;
        }
        if goes_back {
            for store in saved
                .drain(saved.len().saturating_sub(rng.usize(1..5))..)
                .rev()
            {
                dense.backtrack();
                solver.restore(store);
            }
        }
        for &var in vars {
            assert_eq!(dense.cells.domain(dense.local(var)), solver.domain(var));
        }
    }
}
