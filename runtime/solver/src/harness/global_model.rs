//! Seeded models of several global constraints on a few variables, which leave search work to do.

use std::sync::Arc;

use fastrand::Rng;

use crate::constraints::*;
use crate::model::Comparison;
use crate::{Domain, Literal, Origin, Outcome, Relation, Solver, Var};

pub(crate) fn range(solver: &mut Solver, min: i64, max: i64) -> Var {
    solver.new_var(Domain::range(min.into(), max.into()).unwrap())
}

pub(crate) fn sum(
    solver: &mut Solver,
    terms: &[(i64, Var)],
    relation: Relation,
    constant: i64,
    truth: Option<Literal>,
) -> Outcome {
    Comparison::of(terms.iter().copied(), relation, constant).state(solver, truth)
}

/// One constraint on variables that range over `1..=vars.len()`.
fn post_any(solver: &mut Solver, vars: &[Var], rng: &mut Rng) -> Outcome {
    let (size, mut some) = (vars.len() as i64, vars.to_vec());
    rng.shuffle(&mut some);
    let all = some.clone();
    some.truncate(rng.usize(3..=5));
    let mut number = |rng: &mut Rng, min, max| {
        let low = rng.i64(min..=max);
        range(solver, low, low + i64::from(rng.usize(..4) == 0))
    };
    let global: Constraint = match rng.usize(..13) {
        0 => AllDifferent::new(some, true).into(),
        1 => Circuit {
            successors: all.into(),
        }
        .into(),
        2 => Subcircuit {
            successors: all.into(),
        }
        .into(),
        3 => Element::new(some[0], all.into(), some[1]).into(),
        4 => Lookup {
            index: some[0],
            items: (0..70).map(|_| rng.i64(1..=size)).chain([5000]).collect(),
            result: some[1],
        }
        .into(),
        5 => Disjunctive::new(some.iter().map(|&it| (it, rng.i64(0..3))).collect()).into(),
        6 => Lexicographic::new(&all[..3], &all[3..6]).into(),
        7 => {
            let rows = (0..90).map(|_| (0..3).map(|_| rng.i64(1..=size).into()).collect());
            Table::new(some[..3].into(), Arc::new(Rows::new(3, rows.collect()))).into()
        }
        8 | 9 => {
            let parts = all.iter().map(|_| [number(rng, 0, 3), number(rng, 1, 2)]);
            let (parts, capacity) = (Vec::from_iter(parts), number(rng, 2, 4));
            let task = |(&start, [duration, usage]): (&Var, [Var; 2])| {
                [start, duration, solver.new_var(Domain::all()), usage].into()
            };
            let tasks = all.iter().zip(parts).map(task).collect();
            Cumulative { tasks, capacity }.into()
        }
        _ => {
            let literals = [(); 2].map(|()| Literal::of(range(solver, 0, 1)));
            for truth in literals {
                rng.shuffle(&mut some);
                let terms: Vec<_> = some[..rng.usize(1..=some.len())]
                    .iter()
                    .map(|&var| ([-2, -1, 1, 1, 3][rng.usize(..5)], var))
                    .collect();
                let relation = [
                    Relation::Equal,
                    Relation::NotEqual,
                    Relation::LessEqual,
                    Relation::Greater,
                ][rng.usize(..4)];
                let middle = terms
                    .iter()
                    .map(|&(weight, _)| weight * size / 2)
                    .sum::<i64>();
                sum(
                    solver,
                    &terms,
                    relation,
                    middle + rng.i64(-2..=2),
                    Some(truth),
                )?;
            }
            let literals = literals.map(|literal| literal.signed(rng.bool())).into();
            Clause { literals }.into()
        }
    };
    solver.post(global, Origin(0)).map(drop)
}

/// All the variables of a model with search to do, of which the first is a weighted sum.
pub(crate) fn global_model(seed: u64, solver: &mut Solver) -> Option<Vec<Var>> {
    let rng = &mut Rng::with_seed(seed);
    let cost = range(solver, -200, 200);
    let vars: Vec<Var> = (0..6).map(|_| range(solver, 1, 6)).collect();
    let terms: Vec<_> = vars
        .iter()
        .map(|&var| (rng.i64(-4..=5), var))
        .chain([(-1, cost)])
        .collect();
    sum(solver, &terms, Relation::Equal, 0, None).ok()?;
    (0..rng.usize(4..8))
        .try_for_each(|_| post_any(solver, &vars, rng))
        .ok()?;
    solver.propagate().ok()?;
    Some(
        (0..solver.store().variable_count() as u32)
            .map(Var)
            .collect(),
    )
}
