//! Local search against brute force, on seeded models.

use fastrand::Rng;

use super::assignment::Assignment;
use super::moves::{Move, Mover};
use super::{Annealing, Network};
use crate::harness::{RandomModel, global_model, solutions};
use crate::{AllDifferent, Direction, Domain, Int, Objective, Origin, Solver, Strategy, Var};

fn network(solver: &Solver, vars: &[Var], objective: Option<Objective>) -> Option<Network> {
    let mut export = solver.store().export(vars, usize::MAX).ok()?;
    export.problem.objective = objective.map(|it| Objective {
        var: export.locals[&it.var],
        ..it
    });
    let shown = Vec::from_iter(vars.iter().map(|var| export.locals[var]));
    Network::new(&export.problem, &shown, vars.len())
}

fn integers(values: impl IntoIterator<Item = i64>) -> Vec<Int> {
    values.into_iter().map(Int::from).collect()
}

/// Makes random moves and takes half of them back. Gives how many solutions it met.
fn walk_randomly(network: Network, expected: &[Vec<Int>], seed: u64) -> usize {
    let (assignment, rng) = (&mut Assignment::new(network), &mut Rng::with_seed(seed));
    let mut met = 0;
    for step in 0..400 {
        let before = assignment.values.clone();
        let kind = [
            Move::Change,
            Move::Repair,
            Move::SwapBlocks,
            Move::Repair,
            Move::Reverse,
        ][step % 5];
        Mover {
            assignment,
            rng,
            changed: &mut Vec::new(),
            parameters: &Default::default(),
        }
        .make(kind, step % 2 == 0);
        if assignment.penalty > 0.0 && rng.u8(..4) > 0 {
            assignment.undo();
            assert_eq!(assignment.values, before, "seed {seed}");
        } else {
            assignment.commit();
        }
        if assignment.violated.is_empty() {
            let shown = integers(
                assignment
                    .network
                    .shown
                    .iter()
                    .map(|&var| assignment.value(var)),
            );
            assert!(expected.contains(&shown), "seed {seed}: {shown:?}");
            met += 1;
        }
    }
    met
}

#[test]
fn an_assignment_without_violations_is_a_solution() {
    let mut met = [0; 2];
    for seed in 0..400 {
        let (model, solver) = (RandomModel::new(seed), &mut Solver::default());
        if let (vars, Ok(())) = model.post(solver)
            && let Some(network) = network(solver, &vars, None)
        {
            met[0] += walk_randomly(network, &model.brute_force(), seed);
        }
        let solver = &mut Solver::default();
        if let Some(vars) = global_model(seed, solver)
            && let Some(network) = network(solver, &vars[..7], None)
        {
            let hidden = Strategy {
                hidden: vars[7..].into(),
                ..Strategy::default()
            };
            met[1] += walk_randomly(network, &solutions(solver, &vars[..7], hidden), seed);
        }
    }
    assert!(met.iter().all(|&count| count > 1000), "{met:?}");
}

#[test]
fn annealing_solves_small_models_and_most_to_their_optimum() {
    let (mut tried, mut found) = (0, 0);
    for seed in 0..150 {
        let solver = &mut Solver::default();
        let Some(vars) = global_model(seed, solver) else {
            continue;
        };
        let objective = Objective {
            var: vars[0],
            direction: Direction::Maximize,
        };
        let Some(network) = network(solver, &vars, Some(objective)) else {
            continue;
        };
        let best = Strategy {
            objectives: vec![objective],
            only_optimal: true,
            ..Strategy::default()
        };
        if let Some(optimum) = solutions(solver, &vars, best).first() {
            let values = Annealing::new(network, seed, Default::default()).run(3_000_000, i64::MAX);
            let reached = Int::from(values.expect("a solution")[0]);
            assert!(reached <= optimum[0], "seed {seed}");
            tried += 1;
            found += usize::from(reached == optimum[0]);
        }
    }
    // The rest end in a local optimum, where tasks would have to pass each other.
    assert!(tried > 15 && 3 * found >= 2 * tried, "{found} of {tried}");
}

#[test]
fn violations_lead_to_a_latin_square() {
    let solver = &mut Solver::default();
    let cells: Vec<Var> = (0..400)
        .map(|_| solver.new_var(Domain::range(1.into(), 20.into()).unwrap()))
        .collect();
    let lines: Vec<Vec<usize>> = (0..20)
        .flat_map(|line| {
            [
                (0..20).map(|at| 20 * line + at).collect(),
                (0..20).map(|at| line + 20 * at).collect(),
            ]
        })
        .collect();
    for line in &lines {
        let vars: Vec<Var> = line.iter().map(|&at| cells[at]).collect();
        solver
            .post(AllDifferent::new(vars, true), Origin(0))
            .unwrap();
    }
    solver.propagate().unwrap();
    let values = Annealing::new(
        network(solver, &cells, None).unwrap(),
        1,
        Default::default(),
    )
    .run(500_000_000, i64::MAX)
    .unwrap();
    for line in lines {
        let mut seen: Vec<i64> = line.into_iter().map(|at| values[at]).collect();
        seen.sort_unstable();
        assert_eq!(seen, Vec::from_iter(1..=20));
    }
}
