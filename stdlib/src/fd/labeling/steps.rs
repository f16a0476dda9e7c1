//! The solver's choices for a search that `library/search/searching.clp` takes one step at a time.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use tauten_engine::{Build, Machine, Result, Solved, Term};
use tauten_solver::{Candidate, Choice, Decision, Domain, Heuristic, Int, Relation, Selection};

use super::options::Options;
use crate::fd::domains::domain_of;
use crate::fd::symbols;

/// The heuristics that plans refer to by number.
#[derive(Default)]
struct Heuristics(IndexSet<Heuristic>);

/// A list of `phase(how(Heuristic, Seed), Selector, Enumerator, Items)`, with an
/// `item(Var, Position, Degree, Hint)` for each open variable.
pub(super) fn plan(m: &mut Machine, options: &Options) -> Term {
    let hints: FxHashMap<Term, Term> = options.hint.iter().copied().collect();
    let (mut phases, mut seen) = (Vec::new(), FxHashSet::default());
    for group in options.groups() {
        let mut items = Vec::new();
        for &var in &group.vars {
            let position = Term::index(seen.len());
            if var.is_variable() && seen.insert(var) {
                let degree = match m.heap.solver_var(var) {
                    Some(var) if group.heuristic.counts_propagators() => m.store().degree(var),
                    _ => 0,
                };
                let hint = hints
                    .get(&var)
                    .copied()
                    .unwrap_or_else(|| m.heap.variable());
                items.push(
                    m.heap
                        .compound("item", &[var, position, Term::index(degree), hint]),
                );
            }
        }
        let (number, _) = m.state::<Heuristics>().0.insert_full(group.heuristic);
        let how = [Term::index(number), m.heap.integer(options.seed as i64)];
        let parts = [
            m.heap.compound("how", &how),
            group.selector.unwrap_or("none".into()),
            group.enumerator.unwrap_or("none".into()),
            m.heap.list(&items),
        ];
        phases.push(m.heap.compound("phase", &parts));
    }
    m.heap.list(&phases)
}

/// The solver sees symbols as their places among the values that are left.
fn candidate(m: &Machine, [var, _, degree, hint]: [Term; 4]) -> Result<Candidate> {
    let number = |place: usize| Int::from(place as i64);
    let (domain, hint) = if let Some(values) = symbols(m, var) {
        let values = m.heap.expect_list(values)?;
        let place = values
            .iter()
            .position(|&value| m.heap.compare(value, hint).is_eq());
        (
            Domain::range(number(0), number(values.len().saturating_sub(1))),
            place.map(number),
        )
    } else if var.is_variable() {
        (Some(domain_of(m, var)?), m.heap.int(hint))
    } else {
        (None, None)
    };
    Ok(Candidate {
        domain: domain.unwrap_or_else(|| Domain::singleton(number(0))),
        degree: m.heap.expect_count(degree)?,
        hint,
    })
}

/// The variable to branch on among `items`, of which the first is open.
pub(super) fn choose(m: &mut Machine, how: Term, items: Term) -> Result<Option<(Term, Choice)>> {
    let [number, seed] = m.heap.expect_arguments(how)?;
    let number = m.heap.expect_count(number)?;
    let Some(&heuristic) = m.state::<Heuristics>().0.get_index(number) else {
        return Ok(None);
    };
    let items = match m.heap.matching(items, "[|]") {
        Some([first, _]) if heuristic.selection == Selection::Leftmost => vec![first],
        _ => m.heap.expect_list(items)?,
    };
    let items: Vec<[Term; 4]> = items
        .into_iter()
        .filter_map(|item| m.heap.matching(item, "item"))
        .collect();
    let Some(&[_, offset, ..]) = items.first() else {
        return Ok(None);
    };
    let candidates = items
        .iter()
        .map(|&item| candidate(m, item))
        .collect::<Result<_>>()?;
    let (seed, offset) = (
        m.heap.expect_integer(seed)? as u64,
        m.heap.expect_count(offset)?,
    );
    let choice = Choice::among(candidates, heuristic, seed, offset);
    Ok(choice.map(|choice| (items[choice.position()][0], choice)))
}

/// Ends a builtin by giving each branch: how many came before it, and its goal.
pub(super) fn branch(
    m: &mut Machine,
    var: Term,
    choice: Choice,
    [rank, goal]: [Term; 2],
) -> Solved {
    let decisions = match symbols(m, var) {
        Some(_) => Box::new(
            choice
                .values()
                .map(|place| Decision(Relation::Equal, place)),
        ),
        None => choice.branches(),
    };
    m.try_each(
        [var, rank, goal],
        decisions.enumerate(),
        |m, [var, rank, goal], (before, Decision(relation, value))| {
            let mut value = value.build(&mut m.heap);
            if let Some(values) = symbols(m, var) {
                let values = m.heap.expect_list(values)?;
                let Some(&symbol) = values.get(m.heap.expect_count(value)?) else {
                    return Ok(false);
                };
                value = symbol;
            }
            let name = match relation {
                Relation::Equal => "=",
                Relation::NotEqual => "#\\=",
                Relation::Less => "#<",
                Relation::LessEqual => "#=<",
                Relation::Greater => "#>",
                Relation::GreaterEqual => "#>=",
            };
            let decision = m.heap.compound(name, &[var, value]);
            Ok(m.unify(rank, before)? && m.unify(goal, decision)?)
        },
    )
}
