use std::sync::atomic::Ordering;

use super::*;
use crate::harness::{RandomModel, domain_of, range, solution, solutions, tuples};
use crate::model::{Comparison, Literal, Space};
use crate::number::Number;
use crate::{Domain, Relation};
use Representation::{Automatic, Persistent};

static NO_INTERRUPT: AtomicBool = AtomicBool::new(false);

fn post(solver: &mut Solver, terms: &[(i64, Var)], relation: Relation, constant: i64) {
    Comparison::of(terms.iter().copied(), relation, constant)
        .post(solver)
        .unwrap();
    solver.propagate().unwrap();
}

fn queens(solver: &mut Solver, size: i64) -> Vec<Var> {
    let rows: Vec<Var> = (0..size).map(|_| range(solver, 1, size)).collect();
    for (at, &row) in rows.iter().enumerate() {
        for (distance, &other) in (1..).zip(&rows[at + 1..]) {
            for offset in [0, distance, -distance] {
                post(solver, &[(1, row), (-1, other)], Relation::NotEqual, offset);
            }
        }
    }
    rows
}

fn plain(selection: Selection, order: Order, branching: Branching) -> Strategy {
    Strategy {
        heuristic: Heuristic {
            selection,
            order,
            branching,
        },
        ..Strategy::default()
    }
}

fn in_place(representation: Representation) -> Strategy {
    Strategy {
        representation,
        ..Strategy::default()
    }
}

fn strategies() -> Vec<Strategy> {
    use Selection::*;
    let selections = [Leftmost, FirstFail, FirstFailConstrained, Min, Max];
    let branchings = [Branching::Step, Branching::Enum, Branching::Bisect];
    let picks = tuples(&[vec![0, 1, 2, 3, 4], vec![0, 1], vec![0, 1, 2]]).into_iter();
    picks
        .map(|at| {
            plain(
                selections[at[0]],
                [Order::Up, Order::Down][at[1]],
                branchings[at[2]],
            )
        })
        .collect()
}

/// The solutions as text, each as its values run together.
fn written(found: &[Vec<Int>]) -> String {
    let digits = |values: &Vec<Int>| values.iter().map(|value| format!("{value:?}")).collect();
    found.iter().map(digits).collect::<Vec<String>>().join(" ")
}

/// The expected orders are those of SWI-Prolog 9.0.4.
#[test]
fn answers_come_in_the_order_of_clpfd() {
    use {Branching::*, Order::*, Selection::*};
    let mut solver = Solver::default();
    let x = solver.new_var(domain_of(&[-3, -1, 0]));
    let vars = [x, range(&mut solver, -2, 1), range(&mut solver, 0, 1)];
    post(
        &mut solver,
        &vars.map(|var| (1, var)),
        Relation::NotEqual,
        0,
    );
    for (strategy, first) in [
        (
            plain(FirstFail, Up, Step),
            "-3-20 -3-10 -300 -310 -1-20 -1-10 -100 0-20 0-10",
        ),
        (
            plain(Min, Up, Step),
            "-3-20 -3-21 -3-10 -3-11 -300 -301 -310 -311 -1-20",
        ),
        (
            plain(Max, Up, Step),
            "-3-20 -1-20 0-20 -3-21 -1-21 0-21 -3-10 -1-10 0-10",
        ),
        (
            plain(Min, Up, Enum),
            "-3-20 -3-21 -3-10 -3-11 -300 -301 -310 -311 -1-20",
        ),
        (
            plain(Max, Down, Step),
            "011 -111 -311 010 -310 001 0-21 -301 -1-11",
        ),
        (
            plain(Max, Down, Bisect),
            "011 -111 -311 010 -310 001 0-21 -301 -1-11",
        ),
        (
            plain(FirstFail, Down, Bisect),
            "011 001 0-21 -111 -1-11 -1-21 -311 -301 -3-11",
        ),
    ] {
        let found = solutions(&mut solver, &vars, strategy.clone());
        assert_eq!(written(&found[..9]), first, "{strategy:?}");
    }
}

#[test]
fn the_most_constrained_variable_breaks_a_tie() {
    let mut solver = Solver::default();
    let [x, y, z, w] = [1, 1, 1, 5].map(|max| range(&mut solver, 0, max));
    post(&mut solver, &[(1, z), (-1, w)], Relation::NotEqual, 0);
    let strategy = plain(Selection::FirstFailConstrained, Order::Up, Branching::Step);
    let found = solutions(&mut solver, &[x, y, z], strategy);
    assert_eq!(written(&found), "000 010 100 110 001 011 101 111");
}

#[test]
fn every_strategy_finds_the_same_answers_in_both_representations_best_first() {
    for (seed, mut strategy) in (0..600).zip(strategies().into_iter().cycle()) {
        let (model, mut solver) = (RandomModel::new(seed), Solver::default());
        let (vars, Ok(())) = model.post(&mut solver) else {
            continue;
        };
        let mut rng = fastrand::Rng::with_seed(seed);
        let goals: Vec<_> = (0..rng.usize(..3))
            .map(|_| (rng.usize(..vars.len()), rng.bool()))
            .collect();
        let objective = |&(at, least): &(usize, bool)| Objective {
            var: vars[at],
            direction: if least {
                Direction::Minimize
            } else {
                Direction::Maximize
            },
        };
        strategy.objectives = goals.iter().map(objective).collect();
        let [mut found, dense, automatic] =
            [Persistent, Representation::Dense, Automatic].map(|representation| {
                solutions(
                    &mut solver,
                    &vars,
                    Strategy {
                        representation,
                        ..strategy.clone()
                    },
                )
            });
        assert!(
            found == dense && found == automatic,
            "seed {seed}, {strategy:?}"
        );
        let signed = |value: &Int, keep: bool| if keep { value.clone() } else { value.negated() };
        let cost = |v: &Vec<Int>| -> Vec<Int> {
            goals
                .iter()
                .map(|&(at, least)| signed(&v[at], least))
                .collect()
        };
        assert!(found.is_sorted_by_key(cost), "seed {seed}, {strategy:?}");
        if strategy.heuristic.selection == Selection::Leftmost {
            let ascending = strategy.heuristic.order == Order::Up;
            let place = |v: &Vec<Int>| {
                v.iter()
                    .map(|value| signed(value, ascending))
                    .collect::<Vec<_>>()
            };
            assert!(
                found.is_sorted_by_key(|v| (cost(v), place(v))),
                "seed {seed}, {strategy:?}"
            );
        }
        found.sort();
        assert_eq!(found, model.brute_force(), "seed {seed}, {strategy:?}");
    }
}

/// Labels one variable at a time, each with a search of its own, as a program's own search does.
fn label_in_stages(
    solver: &mut Solver,
    vars: &[Var],
    known: &[(Var, Int)],
    found: &mut Vec<Vec<Int>>,
) {
    let value = |var: &Var| {
        known
            .iter()
            .find(|(it, _)| it == var)
            .map(|(_, value)| value.clone())
    };
    let Some(&var) = vars.iter().find(|var| value(var).is_none()) else {
        return found.push(vars.iter().filter_map(value).collect());
    };
    let strategy = in_place(Representation::Dense);
    let mut search = Search::new(solver, vec![var], strategy).unwrap();
    while search.next(solver, &NO_INTERRUPT).unwrap() {
        let known: Vec<_> = known
            .iter()
            .cloned()
            .chain(solver.take_assignments())
            .collect();
        label_in_stages(solver, vars, &known, found);
    }
}

#[test]
fn searches_nest() {
    for seed in 0..400 {
        let (model, mut solver) = (RandomModel::new(seed), Solver::default());
        let (vars, Ok(())) = model.post(&mut solver) else {
            continue;
        };
        let (known, mut found) = (Vec::from_iter(solver.take_assignments()), Vec::new());
        label_in_stages(&mut solver, &vars, &known, &mut found);
        assert_eq!(found, model.brute_force(), "seed {seed}");
    }
}

/// A magic series has hundreds of propagators, cheap and costly, over small and wide domains.
#[test]
fn both_representations_explore_the_same_tree_of_a_large_model() {
    for (length, most) in [(7, 6), (18, 17), (18, 100)] {
        let mut solver = Solver::default();
        let counts: Vec<Var> = (0..length).map(|_| range(&mut solver, 0, most)).collect();
        for (value, &count) in (0..).zip(&counts) {
            let mut terms = vec![(-1, count)];
            for &x in &counts {
                let truth = Literal::of(range(&mut solver, 0, 1));
                Comparison::of([(1, x)], Relation::Equal, value)
                    .reify(&mut solver, truth)
                    .unwrap();
                terms.push((1, truth.var));
            }
            post(&mut solver, &terms, Relation::Equal, 0);
        }
        let [persistent, dense] = [Persistent, Representation::Dense].map(|representation| {
            let strategy = Strategy {
                representation,
                learning: Learning::Never,
                ..Strategy::default()
            };
            let mut search = Search::new(&mut solver, counts.clone(), strategy).unwrap();
            assert_eq!(search.next(&mut solver, &NO_INTERRUPT), Ok(true));
            assert_eq!(
                solution(&mut solver, &counts)[..3],
                [length - 4, 2, 1].map(Int::from)
            );
            assert_eq!(search.next(&mut solver, &NO_INTERRUPT), Ok(false));
            search.statistics()
        });
        assert_eq!(persistent, dense);
    }
}

/// Three variables promise too little work for a copy at the start.
#[test]
fn moving_to_a_dense_copy_midway_changes_no_answer() {
    for (number, mut strategy) in strategies().into_iter().enumerate() {
        let mut solver = Solver::default();
        let vars = queens(&mut solver, 9)[..3].to_vec();
        if number % 4 == 0 {
            strategy.objectives.push(Objective {
                var: vars[1],
                direction: Direction::Maximize,
            });
        }
        let mut search = Search::new(&mut solver, vars.clone(), strategy.clone()).unwrap();
        assert!(matches!(search.place, Place::Persistent(_)));
        let mut found = Vec::new();
        while search.next(&mut solver, &NO_INTERRUPT).unwrap() {
            found.push(solution(&mut solver, &vars));
        }
        assert!(matches!(search.place, Place::Dense(_)));
        strategy.representation = Persistent;
        assert_eq!(found, solutions(&mut solver, &vars, strategy));
    }
}

/// Variables that each differ from the next.
fn chain(solver: &mut Solver, length: usize) -> Vec<Var> {
    let vars: Vec<Var> = (0..length).map(|_| range(solver, 0, 9)).collect();
    for pair in vars.windows(2) {
        let terms = [(1, pair[0]), (-1, pair[1])];
        post(solver, &terms, Relation::NotEqual, 0);
    }
    vars
}

#[test]
fn a_small_search_does_not_copy_a_large_model() {
    let mut solver = Solver::default();
    let first = chain(&mut solver, 2000)[..10].to_vec();
    let mut search = Search::new(&mut solver, first, Strategy::default()).unwrap();
    assert_eq!(search.next(&mut solver, &NO_INTERRUPT), Ok(true));
    assert!(matches!(search.place, Place::Persistent(_)));
}

#[test]
fn auto_ends_a_long_descent_without_failures_by_itself() {
    let (mut solver, mut strategy) = (Solver::default(), Strategy::default());
    strategy.heuristic.selection = Selection::Automatic;
    let vars = chain(&mut solver, 10_000);
    let mut search = Search::new(&mut solver, vars, strategy).unwrap();
    assert_eq!(search.next(&mut solver, &NO_INTERRUPT), Ok(true));
    assert_eq!(search.tree.statistics.nodes, 10_000);
}

#[test]
fn a_partial_solution_narrows_the_other_variables_and_keeps_their_constraints() {
    for representation in [Persistent, Representation::Dense] {
        let mut solver = Solver::default();
        let rows = queens(&mut solver, 6);
        let strategy = in_place(representation);
        let mut search = Search::new(&mut solver, vec![rows[0]], strategy.clone()).unwrap();
        assert!(
            search.next(&mut solver, &NO_INTERRUPT).unwrap()
                && search.next(&mut solver, &NO_INTERRUPT).unwrap()
        );
        assert_eq!(
            solver.take_assignments().collect::<Vec<_>>(),
            [(rows[0], 2.into())]
        );
        assert_eq!(solver.domain(rows[1]), domain_of(&[4, 5, 6]));
        assert_eq!(written(&solutions(&mut solver, &rows, strategy)), "246135");
    }
}

#[test]
fn an_interrupted_search_goes_on_where_it_stopped() {
    for representation in [Persistent, Representation::Dense] {
        let mut solver = Solver::default();
        let rows = queens(&mut solver, 6);
        let strategy = in_place(representation);
        let mut search = Search::new(&mut solver, rows.clone(), strategy).unwrap();
        let (interrupt, mut found) = (AtomicBool::new(false), Vec::new());
        while search.next(&mut solver, &interrupt).unwrap() {
            found.push(solution(&mut solver, &rows));
            interrupt.store(true, Ordering::Relaxed);
            assert_eq!(
                search.next(&mut solver, &interrupt),
                Err(SearchError::Interrupted)
            );
            interrupt.store(false, Ordering::Relaxed);
        }
        assert_eq!(written(&found), "246135 362514 415263 531642");
    }
}

#[test]
fn the_last_value_leaves_no_choice() {
    let mut solver = Solver::default();
    let x = range(&mut solver, 1, 2);
    let mut search = Search::new(&mut solver, vec![x], Strategy::default()).unwrap();
    assert!(search.next(&mut solver, &NO_INTERRUPT).unwrap() && !search.is_exhausted());
    assert!(search.next(&mut solver, &NO_INTERRUPT).unwrap() && search.is_exhausted());
    assert_eq!(search.next(&mut solver, &NO_INTERRUPT), Ok(false));
    assert_eq!(
        search.statistics(),
        Statistics {
            conflicts: 0,
            nodes: 2,
            failures: 0
        }
    );
}

#[test]
fn infinite_domains_and_open_objectives_are_errors() {
    let mut solver = Solver::default();
    let (x, y) = (range(&mut solver, 1, 2), solver.new_var(Domain::all()));
    let error = Search::new(&mut solver, vec![x, y], Strategy::default()).err();
    assert_eq!(error, Some(SearchError::InfiniteDomain(y)));
    let objectives = vec![Objective {
        var: y,
        direction: Direction::Minimize,
    }];
    let strategy = Strategy {
        objectives,
        ..Strategy::default()
    };
    let mut search = Search::new(&mut solver, vec![x], strategy).unwrap();
    assert_eq!(
        search.next(&mut solver, &NO_INTERRUPT),
        Err(SearchError::UnfixedObjective(0))
    );
}

#[test]
fn search_refutes_what_creeping_propagation_gave_up_on() {
    let mut solver = Solver::default();
    let [x, y] = [(); 2].map(|()| range(&mut solver, 0, 3_000_000));
    let z = range(&mut solver, 0, 1);
    post(&mut solver, &[(1, x), (1, z), (-1, y)], Relation::Less, 0);
    post(&mut solver, &[(1, y), (-1, x)], Relation::Less, 0);
    assert!(solver.store().has_lost_events());
    let strategy = in_place(Representation::Dense);
    assert_eq!(solutions(&mut solver, &[x, y], strategy).len(), 0);
}
