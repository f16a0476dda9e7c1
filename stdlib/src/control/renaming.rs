//! Gives a goal new variables for one call, as lambdas and foreach/2 do.

use rustc_hash::FxHashMap;
use tauten_engine::{Atom, Compound, Functor, Heap, Machine, Solved, Term};

/// A compound whose arguments are being renamed.
struct Open {
    term: Term,
    compound: Compound,
    /// Where its renamed arguments start in the list of results.
    first_result: usize,
}

/// `goal` with new variables, without attributes, for all but those of `shared`.
///
/// A subterm in which nothing is renamed is not copied, so `setarg/3` in the new goal changes the
/// caller's term. A side of `=` is copied anyway: `Counter = count(0)` must start anew in each call.
pub(super) fn renamed(heap: &mut Heap, shared: Term, goal: Term) -> Term {
    let mut names: FxHashMap<Term, Term> = heap
        .variables(shared)
        .into_iter()
        .map(|variable| (variable, variable))
        .collect();
    let (mut open, mut results) = (Vec::<Open>::new(), Vec::new());
    // A tree has fewer subterms than the heap has cells.
    let (mut next, mut allowance) = (heap.resolve(goal), heap.size() + 1);
    while allowance > 0 {
        allowance -= 1;
        match heap.as_compound(next) {
            Some(compound) => open.push(Open {
                term: next,
                compound,
                first_result: results.len(),
            }),
            None if next.is_variable() => {
                results.push(*names.entry(next).or_insert_with(|| heap.variable()))
            }
            None => results.push(next),
        }
        while let Some(done) =
            open.pop_if(|last| results.len() - last.first_result == last.compound.functor.arity())
        {
            let arguments = &results[done.first_result..];
            let is_assigned = open
                .last()
                .is_some_and(|parent| parent.compound.functor == Functor::new(Atom::EQUALS, 2));
            let is_same = (0..)
                .zip(arguments)
                .all(|(index, &new)| new == heap.argument(done.compound, index));
            let result = if is_same && !is_assigned {
                done.term
            } else {
                heap.compound(done.compound.functor.name(), arguments)
            };
            results.truncate(done.first_result);
            results.push(result);
        }
        let Some(last) = open.last() else {
            return results[0];
        };
        next = heap.argument(last.compound, results.len() - last.first_result);
    }
    renamed_graph(heap, shared, goal)
}

/// The same for a goal with cycles or much sharing, all of which is copied.
fn renamed_graph(heap: &mut Heap, shared: Term, goal: Term) -> Term {
    let both = heap.pair(shared, goal);
    let both = heap.duplicate(both);
    let [copied, goal] = heap
        .arguments_of(both, Functor::PAIR)
        .expect("it is a copy of a pair");
    heap.unify(copied, shared);
    goal
}

builtins!(
    /// '$rename'(@Shared, @Goal, -Renamed)
    fn rename(m: &mut Machine, [shared, goal, result]: [Term; 3]) -> Solved {
        let new = renamed(&mut m.heap, shared, goal);
        m.unify(result, new)
    }
);
