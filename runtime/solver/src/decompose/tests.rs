use crate::harness::{RandomModel, is_fixpoint, solutions};
use crate::{Representation, Solver, Strategy};

#[test]
fn random_formulas_have_exactly_their_ground_solutions() {
    for seed in 0..1000 {
        let (model, mut solver) = (RandomModel::new(seed), Solver::default());
        let (vars, outcome) = model.post(&mut solver);
        let expected = model.brute_force();
        if outcome.is_err() {
            assert!(expected.is_empty(), "seed {seed} fails: {model:?}");
            continue;
        }
        assert!(is_fixpoint(&mut solver), "seed {seed} missed a wake-up: {model:?}");
        for representation in [Representation::Persistent, Representation::Dense] {
            let strategy = Strategy { representation, ..Strategy::default() };
            let found = solutions(&mut solver, &vars, strategy);
            assert_eq!(found, expected, "seed {seed}, {representation:?}: {model:?}");
        }
    }
}
