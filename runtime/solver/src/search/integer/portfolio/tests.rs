//! The portfolio against depth-first search alone. Everything that a learner derives is audited.

use std::sync::atomic::AtomicBool;

use super::super::*;
use crate::harness::*;
use crate::{Domain, Literal, Origin, Parameters, ProblemBuilder, Relation};

fn automatic(learning: Learning) -> Strategy {
    let heuristic = Heuristic {
        selection: Selection::Automatic,
        ..Heuristic::default()
    };
    Strategy {
        heuristic,
        restarts: Some(Restarts::default()),
        learning,
        ..Strategy::default()
    }
}

/// The first answers, and the conflicts on the way.
fn first(
    solver: &mut Solver,
    vars: &[Var],
    strategy: Strategy,
    count: usize,
) -> (Vec<Vec<Int>>, u64) {
    let root = solver.store().clone();
    if *solver.parameters == Parameters::default() {
        solver.parameters = audited_parameters().into();
    }
    let mut search = Search::new(solver, vars.to_vec(), strategy).unwrap();
    let mut found = Vec::new();
    while found.len() < count && search.next(solver, &AtomicBool::new(false)).unwrap() {
        found.push(solution(solver, vars));
    }
    solver.restore(root);
    (found, search.statistics().conflicts)
}

#[test]
fn learning_finds_the_solutions_of_random_formulas() {
    for seed in 0..1500 {
        let (model, mut solver) = (RandomModel::new(seed), Solver::default());
        if let (vars, Ok(())) = model.post(&mut solver)
            && let Some(found) = learned_solutions(solver.store(), &vars, seed)
        {
            let found: Vec<Vec<Int>> = found
                .into_iter()
                .map(|values| values.into_iter().map(Int::from).collect())
                .collect();
            assert_eq!(found, model.brute_force(), "seed {seed}");
        }
    }
}

#[test]
fn the_portfolio_proves_the_optimum_of_plain_search() {
    let mut conflicts = 0;
    for seed in 0..400 {
        let solver = &mut Solver::default();
        let Some(vars) = global_model(seed, solver) else {
            continue;
        };
        let direction = [Direction::Minimize, Direction::Maximize][seed as usize % 2];
        let objectives = vec![Objective {
            var: vars[0],
            direction,
        }];
        let mut optimum = |strategy, hidden: usize| {
            let (shown, hidden) = vars.split_at(vars.len() - hidden);
            let (found, count) = first(
                solver,
                shown,
                Strategy {
                    objectives: objectives.clone(),
                    hidden: hidden.into(),
                    ..strategy
                },
                1,
            );
            conflicts += count;
            found.first().map(|values| values[0].clone())
        };
        let expected = optimum(
            Strategy {
                learning: Learning::Never,
                ..Strategy::default()
            },
            0,
        );
        assert_eq!(
            optimum(automatic(Learning::Automatic), 0),
            expected,
            "seed {seed}"
        );
        assert_eq!(
            optimum(
                Strategy {
                    threads: 1 + seed as usize % 3,
                    ..automatic(Learning::Automatic)
                },
                vars.len() - 7
            ),
            expected,
            "seed {seed}"
        );
    }
    assert!(conflicts > 3000, "{conflicts}");
}

/// Three customers buy from two depots, and each route that is used has a fixed price. The cost
/// comes first.
fn fixed_charges(seed: u64, solver: &mut Solver) -> Option<Vec<Var>> {
    let (rng, cost) = (&mut fastrand::Rng::with_seed(seed), range(solver, 0, 999));
    let (mut vars, mut prices) = (vec![cost], vec![(-1, cost)]);
    for _ in 0..6 {
        let (amount, is_used) = (range(solver, 0, 9), range(solver, 0, 1));
        sum(
            solver,
            &[(1, amount)],
            Relation::Greater,
            0,
            Some(Literal::of(is_used)),
        )
        .ok()?;
        prices.extend([(rng.i64(1..6), amount), (rng.i64(5..30), is_used)]);
        vars.push(amount);
    }
    for routes in vars[1..].chunks(2) {
        sum(
            solver,
            &[(1, routes[0]), (1, routes[1])],
            Relation::Equal,
            rng.i64(4..9),
            None,
        )
        .ok()?;
    }
    for depot in 1..3 {
        let loads: Vec<_> = vars[depot..]
            .iter()
            .step_by(2)
            .map(|&var| (rng.i64(2..6), var))
            .collect();
        sum(solver, &loads, Relation::LessEqual, rng.i64(25..45), None).ok()?;
    }
    sum(solver, &prices, Relation::Equal, 0, None).ok()?;
    solver.propagate().ok().map(|()| vars)
}

#[test]
fn cuts_keep_the_optimum_of_fixed_charges() {
    let mut solved = 0;
    for seed in 0..300 {
        let solver = &mut Solver::default();
        let Some(vars) = fixed_charges(seed, solver) else {
            continue;
        };
        let objective = Objective {
            var: vars[0],
            direction: Direction::Minimize,
        };
        let [plain, assisted] = [Learning::Never, Learning::Automatic].map(|learning| {
            let strategy = Strategy {
                objectives: vec![objective],
                ..automatic(learning)
            };
            first(solver, &vars, strategy, 1)
                .0
                .first()
                .map(|values| values[0].clone())
        });
        assert_eq!(plain, assisted, "seed {seed}");
        solved += usize::from(plain.is_some());
    }
    assert!(solved > 100, "{solved}");
}

#[test]
fn learning_changes_neither_the_answers_nor_their_order() {
    for seed in 0..200 {
        let solver = &mut Solver::default();
        let Some(mut vars) = global_model(seed, solver) else {
            continue;
        };
        let objectives = (seed % 3 == 0).then_some(Objective {
            var: vars[0],
            direction: Direction::Minimize,
        });
        vars.rotate_left(1);
        let selection = [Selection::Leftmost, Selection::FirstFail][seed as usize % 2];
        let strategy = Strategy {
            heuristic: Heuristic {
                selection,
                ..Heuristic::default()
            },
            objectives: objectives.into_iter().collect(),
            ..Strategy::default()
        };
        let [plain, assisted] = [Learning::Never, Learning::Automatic].map(|learning| {
            first(
                solver,
                &vars,
                Strategy {
                    learning,
                    ..strategy.clone()
                },
                30,
            )
            .0
        });
        assert_eq!(plain, assisted, "seed {seed}");
        if plain.len() < 30 {
            let mut expected = plain;
            let mut found = solutions(solver, &vars, automatic(Learning::Automatic));
            expected.sort();
            found.sort();
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}

#[test]
fn a_core_holds_only_selectors_that_conflict() {
    let solver = &mut Solver::default();
    let [x, y, z] = [(); 3].map(|()| range(solver, 0, 1_000_000_000));
    let orders = [(x, y), (x, z), (y, z), (z, x)].map(|(lesser, greater)| {
        let selector = range(solver, 0, 1);
        sum(
            solver,
            &[(1, lesser), (-1, greater)],
            Relation::Less,
            0,
            Some(Literal::of(selector)),
        )
        .unwrap();
        selector
    });
    let core = |selectors: &[Var]| find_core(solver, selectors, &AtomicBool::new(false));
    assert_eq!(
        core(&[orders[0], orders[2], orders[3]]),
        Some(vec![0, 1, 2])
    );
    assert_eq!(core(&[orders[0], orders[1], orders[3]]), Some(vec![1, 2]));
    assert_eq!(core(&orders[..3]), None);
}

#[test]
fn a_long_creep_is_analysed_in_linear_time() {
    let solver = &mut Solver::default();
    let [x, y, z] = [300_000, 300_000, 2].map(|max| range(solver, 0, max));
    let selectors = [(x, y), (y, x)].map(|(lesser, greater)| {
        let selector = range(solver, 0, 1);
        let terms = [(1, lesser), (1, z), (-1, greater)];
        sum(
            solver,
            &terms,
            Relation::Less,
            0,
            Some(Literal::of(selector)),
        )
        .unwrap();
        selector
    });
    assert_eq!(
        find_core(solver, &selectors, &AtomicBool::new(false)),
        Some(vec![0, 1])
    );
}

#[test]
fn the_optimum_is_the_same_at_both_ends_of_each_parameter() {
    let integer = |it: &crate::Parameter| !it.name.starts_with("sharing.");
    for (seed, parameter) in (0..).zip(Parameters::list().iter().filter(|it| integer(it))) {
        let solver = &mut Solver::default();
        let Some(vars) = fixed_charges(seed, solver) else {
            continue;
        };
        let objectives = vec![Objective {
            var: vars[0],
            direction: Direction::Minimize,
        }];
        let optimum = |solver: &mut Solver| {
            let strategy = Strategy {
                objectives: objectives.clone(),
                ..automatic(Learning::Automatic)
            };
            first(solver, &vars, strategy, 1)
                .0
                .pop()
                .map(|mut it| it.remove(0))
        };
        let expected = optimum(solver);
        for end in [parameter.range.start(), parameter.range.end()] {
            let mut parameters = audited_parameters();
            let value = if parameter.is_integer {
                end.ceil()
            } else {
                *end
            };
            parameters
                .set(&format!("{}={value}", parameter.name))
                .unwrap();
            solver.parameters = parameters.into();
            assert_eq!(optimum(solver), expected, "{}={value}", parameter.name);
        }
    }
}

/// The store is loaded with one problem, and its solutions are checked against a stricter one.
#[test]
fn a_solution_that_fails_the_check_is_an_error() {
    let (mut builder, solver) = (ProblemBuilder::default(), &mut Solver::default());
    let vars =
        Vec::from_iter((0..6).map(|_| builder.new_var(Domain::range(1.into(), 6.into()).unwrap())));
    builder
        .post(crate::AllDifferent::new(&vars[..], false))
        .unwrap();
    solver.load(builder.clone().finish(None).into()).unwrap();
    builder.origin = Origin(7);
    builder
        .post_sum(
            vars.iter().map(|&it| (1.into(), it)),
            Relation::Equal,
            20.into(),
            None,
        )
        .unwrap();
    (solver.loaded, solver.parameters) = (
        Some(builder.finish(None).into()),
        audited_parameters().into(),
    );
    let mut search = Search::new(solver, vars, automatic(Learning::Automatic)).unwrap();
    let violation = Violation::Constraint {
        kind: "Linear",
        origin: Origin(7),
    };
    assert_eq!(
        search.next(solver, &AtomicBool::new(false)),
        Err(SearchError::WrongSolution(violation))
    );
}

#[test]
fn an_exported_problem_has_the_same_solutions_after_serde() {
    let mut compared = 0;
    for seed in 0..200 {
        let (solver, copy) = (&mut Solver::default(), &mut Solver::default());
        let Some(vars) = global_model(seed, solver) else {
            continue;
        };
        let problem = solver.store().export(&vars, usize::MAX).unwrap().problem;
        let text = serde_json::to_string(&problem).unwrap();
        copy.load(serde_json::from_str(&text).unwrap()).unwrap();
        let found = solutions(copy, &vars, Strategy::default());
        assert!(
            found.iter().all(|values| problem.check(values).is_ok()),
            "seed {seed}"
        );
        assert_eq!(
            found,
            solutions(solver, &vars, Strategy::default()),
            "seed {seed}"
        );
        compared += found.len();
    }
    assert!(compared > 1000, "{compared}");
}
