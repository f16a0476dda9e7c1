//! Enumerates solutions with an audited learner.

use fastrand::Rng;

use crate::learning::{Lit, SignedVar, State};
use crate::problem::Encoding;
use crate::{Parameters, Store, Var};

/// Audits the learners, and makes time slices and the clause database as small as they can be. So
/// even a small test meets every subsolver, restarts and reductions.
pub(crate) fn audited_parameters() -> Parameters {
    let mut it = Parameters {
        is_audited: true,
        ..Parameters::default()
    };
    (it.sharing.auto_start_work, it.sharing.named_start_work) = (0, 0);
    (it.sharing.slice_work, it.sharing.encoding_work) = (1, 0);
    (it.sharing.min_ratio, it.sharing.max_auto_ratio) = (50.0, 50.0);
    it.sharing.max_named_ratio = 50.0;
    (it.portfolio.slice_work, it.portfolio.head_start_work) = (500, 0);
    (it.local.start_work, it.local.start_work_per_variable) = (0, 0);
    it.learning.first_reduction_clauses = 2;
    it
}

/// The sorted solutions on `vars`, by a search that decides and restarts at random. Each is checked
/// against the exported problem. None where a learner cannot hold that.
pub(crate) fn learned_solutions(store: &Store, vars: &[Var], seed: u64) -> Option<Vec<Vec<i64>>> {
    let export = store.export(vars, usize::MAX).ok()?;
    let (problem, roots) = (&export.problem, vars.iter().map(|var| export.locals[var]));
    let (encoding, learner) =
        Encoding::new(problem, &Vec::from_iter(roots), &audited_parameters()).ok()?;
    let (mut learner, mut rng, mut found) =
        (learner.audited_if(true), Rng::with_seed(seed), Vec::new());
    while learner.propagate_and_learn(u64::MAX) == State::Fixpoint {
        let trail = &learner.trail;
        let open = (0..trail.variable_count())
            .map(SignedVar::of)
            .filter(|&it| !trail.is_fixed(it));
        if learner.should_reduce() {
            learner.reduce_clauses();
        } else if trail.level() > 2 && rng.usize(..60) == 0 {
            learner.backtrack(0);
        } else if let Some(var) = rng.choice(Vec::from_iter(open)) {
            learner.decide(
                var.at_most(rng.i64(trail.min(var)..trail.max(var)))
                    .signed(rng.bool()),
            );
        } else {
            assert_eq!(
                problem.check(&encoding.postsolve(problem, &trail.values())),
                Ok(())
            );
            let values = Vec::from_iter(encoding.views.iter().map(|&view| trail.min(view)));
            let views = encoding.views.iter().zip(&values);
            let others =
                views.flat_map(|(it, value)| [it.at_most(value - 1), it.at_least(value + 1)]);
            let others: Vec<Lit> = others.collect();
            learner.backtrack(0);
            learner.restrict(&others);
            found.push(values);
        }
    }
    found.sort();
    Some(found)
}
