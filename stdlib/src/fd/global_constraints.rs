//! The global constraints that the solver has propagators for.

use std::sync::Arc;

use tauten_engine::{Exception, Functor, Machine, Result, Solved, Term};
use tauten_solver::{
    AllDifferent, Cardinality, Circuit, Constraint, Cumulative, Disjunctive, Domain, Element,
    Failure, Int, Inverse, Lexicographic, Rectangles, Rows, Solver, Subcircuit, Table, Task,
    ValueCount, Var,
};

use super::Operand;
use crate::registry::builtin::options;

fn vars(m: &mut Machine, list: Term) -> Result<Box<[Var]>> {
    m.heap
        .expect_list(list)?
        .into_iter()
        .map(|term| Operand::var(m, term))
        .collect()
}

fn post(
    m: &mut Machine,
    constraint: impl Into<Constraint>,
    name: &str,
    arguments: &[Term],
) -> Solved {
    m.post(
        |solver, origin| solver.post(constraint, origin),
        |m| m.heap.compound(name, arguments),
    )
}

/// The first four arguments of a term such as `task(S,D,E,C,_)`.
fn fields(m: &mut Machine, term: Term, kind: &'static str, arity: usize) -> Result<[Var; 4]> {
    let found = m
        .heap
        .as_compound(term)
        .filter(|found| found.functor.arity() == arity);
    let terms = m
        .heap
        .unpack::<4>(found.ok_or_else(|| m.heap.mismatch(kind, term))?);
    let [a, b, c, d] = terms.map(|term| Operand::var(m, term));
    Ok([a?, b?, c?, d?])
}

/// The table that was used last. Programs often post one many times.
#[derive(Default)]
struct LastTable(Option<(Vec<Vec<Int>>, usize, Arc<Rows>)>);

fn indexed(m: &mut Machine, relation: &[Vec<Int>], width: usize) -> Arc<Rows> {
    match &mut m.state::<LastTable>().0 {
        Some((last, last_width, rows)) if *last_width == width && last == relation => rows.clone(),
        last => {
            let rows = Rows::new(
                width,
                relation
                    .iter()
                    .filter(|row| row.len() == width)
                    .cloned()
                    .collect(),
            );
            last.insert((relation.into(), width, Arc::new(rows)))
                .2
                .clone()
        }
    }
}

/// Reads a list of lists of integers.
pub(super) fn integer_rows(m: &Machine, rows: Term) -> Result<Vec<Vec<Int>>> {
    let row = |row| {
        let values = m.heap.expect_list(row)?.into_iter();
        values.map(|value| m.heap.expect_int(value)).collect()
    };
    m.heap.expect_list(rows)?.into_iter().map(row).collect()
}

builtins!(
    /// all_distinct(+Vars)
    /// No two of Vars are equal. Unlike all_different/1, it removes every value that no solution
    /// of this constraint has.
    fn all_distinct(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        let constraint = AllDifferent::new(vars(m, list)?, true);
        post(m, constraint, "all_distinct", &[list])
    }

    /// element(?Index, +List, ?Value)
    /// Value is at Index in List, counting from 1. All are integers.
    fn element(m: &mut Machine, arguments: [Term; 3]) -> Solved {
        let [index, list, value] = arguments;
        let items = vars(m, list)?;
        let constraint = Element::new(Operand::var(m, index)?, items, Operand::var(m, value)?);
        post(m, constraint, "element", &arguments)
    }

    /// tuples_in(+Tuples, +Relation)
    /// Each of the lists in Tuples is one of the lists of integers in Relation.
    fn tuples_in(m: &mut Machine, [tuples, relation]: [Term; 2]) -> Solved {
        let table = integer_rows(m, relation)?;
        for tuple in m.heap.expect_list(tuples)? {
            let vars = vars(m, tuple)?;
            let (rows, alone) = (indexed(m, &table, vars.len()), m.heap.list(&[tuple]));
            if !post(m, Table::new(vars, rows), "tuples_in", &[alone, relation])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// global_cardinality(+Vars, +Counts)
    /// Counts has Key-Count pairs. Each of Vars is one of the keys, and Count of them are Key.
    fn global_cardinality(m: &mut Machine, [list, pairs]: [Term; 2]) -> Solved {
        let (vars, mut counts) = (vars(m, list)?, Vec::new());
        for pair in m.heap.expect_list(pairs)? {
            let [key, count] = m.heap.arguments_of(pair, Functor::PAIR).ok_or_else(|| {
                if pair.is_variable() {
                    Exception::instantiation()
                } else {
                    Exception::domain("gcc_pair", pair)
                }
            })?;
            counts.push((m.heap.expect_int(key)?, Operand::var(m, count)?));
        }
        let keys = Domain::from_ranges(counts.iter().map(|(key, _)| (key.clone(), key.clone())));
        if keys.is_some_and(|keys| keys.size() != (counts.len() as i64).into()) {
            return Err(Exception::domain("gcc_unique_key_pairs", pairs));
        }
        post(
            m,
            Cardinality::new(vars, counts),
            "global_cardinality",
            &[list, pairs],
        )
    }

    /// circuit(+Successors)
    /// The Nth element is the node that follows node N, counting from 1, in one tour of all nodes.
    fn circuit(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        let successors = vars(m, list)?;
        post(m, Circuit { successors }, "circuit", &[list])
    }

    /// subcircuit(+Successors)
    /// The same as circuit/1, but a node that is its own successor is left out of the tour.
    fn subcircuit(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        let successors = vars(m, list)?;
        post(m, Subcircuit { successors }, "subcircuit", &[list])
    }

    /// resource(+Tasks, ?Capacity)
    /// Each task(Start,Duration,End,Usage,Present) with Present = 1 uses a resource from its start
    /// until just before its end, and they never use more than Capacity together. Present is 0 or
    /// 1, a duration may be 0, and any argument may be a variable.
    fn resource(m: &mut Machine, [list, capacity]: [Term; 2]) -> Solved {
        let mut parts = Vec::new();
        for term in m.heap.expect_list(list)? {
            let fields = fields(m, term, "task", 5)?;
            let present = m
                .heap
                .as_compound(term)
                .map_or(term, |found| m.heap.argument(found, 4));
            parts.push((Task::from(fields), Operand::var(m, present)?));
        }
        let limit = Operand::var(m, capacity)?;
        m.post(
            |solver, origin| solver.post_optional_tasks(&parts, limit, origin),
            |m| m.heap.compound("resource", &[list, capacity]),
        )
    }

    /// cumulative(+Tasks)
    /// The same as cumulative(Tasks, [limit(1)]).
    fn cumulative_by_one(m: &mut Machine, [tasks]: [Term; 1]) -> Solved {
        cumulative(m, [tasks, Term::NIL])
    }

    /// cumulative(+Tasks, +Options)
    /// Each task(Start,Duration,End,Usage,_) uses a resource from its start until just before its
    /// end. With the option limit(Capacity), they never use more than that together.
    fn cumulative(m: &mut Machine, [list, settings]: [Term; 2]) -> Solved {
        let limit = match options(&m.heap, settings)?[..] {
            [] => Term::index(1),
            [("limit", limit)] => limit,
            ref given
                if given
                    .iter()
                    .any(|option| ["global", "precedences"].contains(&option.0)) =>
            {
                return crate::registry::builtin::defer(m, "$cumulative", &[list, settings]);
            }
            _ => {
                return Err(Exception::domain(
                    "cumulative_options_empty_or_limit",
                    settings,
                ));
            }
        };
        let terms = m.heap.expect_list(list)?;
        let task = |term| fields(m, term, "task", 5).map(Task::from);
        let tasks: Box<[Task]> = terms.into_iter().map(task).collect::<Result<_>>()?;
        let capacity = Operand::var(m, limit)?;
        m.post(
            |solver, origin| {
                let positive = Domain::range(1.into(), Int::Infinity).ok_or(Failure)?;
                for task in &tasks {
                    solver.restrict(task.duration, &positive)?;
                }
                solver.post(Cumulative { tasks, capacity }, origin)
            },
            |m| m.heap.compound("cumulative", &[list, settings]),
        )
    }

    /// serialized(+Starts, +Durations)
    /// Tasks with these starts and these known durations do not overlap.
    fn serialized(m: &mut Machine, [starts, durations]: [Term; 2]) -> Solved {
        let length = |term| match m.heap.expect_integer(term)? {
            ..0 => Err(Exception::type_error("nonneg", term)),
            length => Ok(length),
        };
        let lengths: Vec<i64> = m
            .heap
            .expect_list(durations)?
            .into_iter()
            .map(length)
            .collect::<Result<_>>()?;
        if lengths
            .iter()
            .map(|&length| i128::from(length))
            .sum::<i128>()
            >= 1 << 60
        {
            return Err(Exception::representation("total_duration"));
        }
        let vars = vars(m, starts)?;
        Ok(vars.len() == lengths.len()
            && post(
                m,
                Disjunctive::new(vars.into_iter().zip(lengths).collect()),
                "serialized",
                &[starts, durations],
            )?)
    }

    /// disjoint2(+Rectangles)
    /// Rectangles of the form r(X,Width,Y,Height), with any name, do not overlap.
    fn disjoint2(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        let terms = m.heap.expect_list(list)?;
        m.reserve(terms.len().pow(2) * 16)?;
        let rectangles = terms
            .into_iter()
            .map(|term| fields(m, term, "rectangle", 4))
            .collect::<Result<_>>()?;
        post(m, Rectangles(rectangles), "disjoint2", &[list])
    }

    /// lex_chain(+Lists)
    /// Each of these equally long lists is lexicographically at most the next.
    fn lex_chain(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        let lists: Vec<_> = m
            .heap
            .expect_list(list)?
            .into_iter()
            .map(|list| vars(m, list))
            .collect::<Result<_>>()?;
        let post_pairs = |solver: &mut Solver, origin| {
            lists.windows(2).try_fold(false, |is_used, pair| {
                Ok(solver.post(Lexicographic::new(&pair[0], &pair[1]), origin)? || is_used)
            })
        };
        Ok(lists.windows(2).all(|pair| pair[0].len() == pair[1].len())
            && m.post(post_pairs, |m| m.heap.compound("lex_chain", &[list]))?)
    }

    /// nvalue(?Count, +Vars)
    /// Vars take Count different values.
    fn nvalue(m: &mut Machine, [count, list]: [Term; 2]) -> Solved {
        let constraint = ValueCount {
            count: Operand::var(m, count)?,
            vars: vars(m, list)?,
        };
        post(m, constraint, "nvalue", &[count, list])
    }

    /// inverse(+Xs, ?Ys)
    /// The Ith of Xs is J exactly where the Jth of Ys is I, counting from 1.
    fn inverse(m: &mut Machine, [forward, backward]: [Term; 2]) -> Solved {
        let length = m
            .heap
            .expect_list(if forward.is_variable() {
                backward
            } else {
                forward
            })?
            .len();
        for side in [forward, backward]
            .into_iter()
            .filter(|side| side.is_variable())
        {
            let fresh = m.heap.fresh_list(length, Term::NIL);
            m.unify(side, fresh)?;
        }
        let lists = [vars(m, forward)?, vars(m, backward)?];
        post(m, Inverse { lists }, "inverse", &[forward, backward])
    }
);
