//! Compiles the goal of freeze/2, why/1 and the like to a predicate of its own, if it has notation.
//! The goal then has no new variables, and an answer can show it as it was written.

use indexmap::IndexSet;
use tauten_engine::{Atom, Functor, Machine, ModuleId, Record, Result, Solved, Term};

use super::expansion::Expander;

const PREFIX: &str = "$shown_goal_";

/// `Variables-Goal` for each such goal. The predicate has its place here for a number.
#[derive(Default)]
struct Goals(IndexSet<(ModuleId, Record)>);

impl Expander<'_> {
    pub(super) fn shown_goal(&mut self, goal: Term) -> Result<Term> {
        let mut shared = self.m.heap.variables(goal);
        shared.retain(|variable| self.visible.contains(variable));
        let (Goals(goals), heap) = self.m.state_and_heap();
        let variables = heap.list(&shared);
        let written = heap.pair(variables, goal);
        let (number, is_new) = goals.insert_full((self.module, heap.record(written)));
        let head = heap.compound(format!("{PREFIX}{number}").as_str(), &shared);
        if is_new {
            // The goal may run after the comprehension around it, whose marks are then void.
            let marked = std::mem::take(&mut self.marked);
            let body = self.body(goal, false)?;
            self.marked = marked;
            self.add_clause([head, body])?;
        }
        Ok(head)
    }
}

fn written(m: &mut Machine, call: Term) -> Option<Term> {
    let (Goals(goals), heap) = m.state_and_heap();
    let call = heap.as_callable(call)?;
    let number = call.functor.name().text().strip_prefix(PREFIX)?;
    let copy = heap.instantiate(&goals.get_index(number.parse().ok()?)?.1);
    let [variables, goal] = heap.arguments_of(copy, Functor::PAIR)?;
    let arrays: Vec<[Term; 1]> = heap
        .subterms(goal)
        .filter_map(|part| heap.arguments_of(part, Functor::SUBSCRIPT))
        .collect();
    let (values, mut parts) = (heap.arguments(call).to_vec(), Vec::new());
    for (variable, value) in heap.list_parts(variables).0.into_iter().zip(values) {
        // Only a variable can be written with a subscript.
        if arrays.contains(&[variable]) && !heap.resolve(value).is_variable() {
            parts.push(heap.compound(Atom::EQUALS, &[variable, value]));
        } else {
            heap.unify(variable, value);
        }
    }
    parts.push(goal);
    Some(heap.conjunction(&parts))
}

builtins!(
    /// '$as_written'(+Goal, -Written)
    fn as_written(m: &mut Machine, [goal, found]: [Term; 2]) -> Solved {
        let shown = written(m, goal).unwrap_or(goal);
        m.unify(found, shown)
    }
);
