//! An answer as people see it: bindings, domains and the constraints that remain.

pub mod json;

use rustc_hash::{FxHashMap, FxHashSet};
use tauten_engine::{Atom, Machine, Result, Term};
use tauten_stdlib::{
    Cycle, Style, cell_names, certain_digits, cut_cycles, has_chr_constraints, text_of,
    variable_name,
};

/// An answer that is longer than this has one goal a line.
const LINE: usize = 72;

/// The priority of the right side of `=`.
const VALUE: u16 = 699;

#[derive(Clone)]
pub struct Solution {
    /// The variables of the query that have a value, or are the same as another.
    pub bindings: Vec<(String, Term)>,
    pub goals: Vec<Term>,
    /// The name of each unbound variable.
    pub names: FxHashMap<Term, String>,
}

impl Solution {
    /// Has `show` look at the present values of a query's variables. Those whose names start with
    /// `_` are left out.
    pub fn inspect<T>(
        m: &mut Machine,
        variables: &[(Atom, Term)],
        show: impl FnOnce(&mut Machine, &Solution) -> Result<T>,
    ) -> Result<T> {
        m.tentatively(|m| {
            let solution = Solution::new(m, variables)?;
            show(m, &solution)
        })
    }

    fn new(m: &mut Machine, variables: &[(Atom, Term)]) -> Result<Solution> {
        let (shown, hidden): (Vec<_>, Vec<_>) = variables
            .iter()
            .map(|&(name, value)| (name.text(), value))
            .partition(|(name, _)| !name.starts_with('_'));
        let values: Vec<_> = shown.iter().map(|&(_, value)| value).collect();
        let (values, goals) = (m.heap.list(&values), m.heap.variable());
        let has_store = has_chr_constraints(m);
        let finder = if has_store {
            "$chr_answer_goals"
        } else {
            "$residual_goals"
        };
        let find_goals = m.heap.compound(finder, &[values, goals]);
        if has_store || m.heap.subterms(values).any(Term::is_attributed) {
            m.once(find_goals)?;
        }
        let cycles = cut_cycles(&mut m.heap, find_goals);
        let values = m.heap.list_parts(values).0;
        let named: Vec<_> = shown
            .iter()
            .map(|&(name, _)| name)
            .zip(values)
            .chain(
                hidden
                    .iter()
                    .map(|&(name, value)| (name, m.heap.resolve(value))),
            )
            .collect();
        let mut solution = Solution {
            bindings: Vec::new(),
            goals: m.heap.list_parts(goals).0,
            names: FxHashMap::default(),
        };
        solution.bind(&named, &cycles);
        solution.name_the_others(m, &named, &cycles);
        Ok(solution)
    }

    fn bind(&mut self, named: &[(&str, Term)], cycles: &[Cycle]) {
        let (hidden, shown): (Vec<_>, Vec<_>) =
            named.iter().partition(|(name, _)| name.starts_with('_'));
        for &(name, value) in shown {
            match self.names.get(&value) {
                Some(_) => self.bindings.push((name.into(), value)),
                None if value.is_variable() => {
                    self.names.insert(value, name.into());
                    let cycle = cycles.iter().find(|cycle| cycle.variable == value);
                    self.bindings
                        .extend(cycle.map(|cycle| (name.into(), cycle.value)));
                }
                None => self.bindings.push((name.into(), value)),
            }
        }
        for &(name, value) in hidden.into_iter().filter(|(_, value)| value.is_variable()) {
            self.names.entry(value).or_insert(name.into());
        }
    }

    fn name_the_others(&mut self, m: &mut Machine, named: &[(&str, Term)], cycles: &[Cycle]) {
        let is_unshown =
            |cycle: &&Cycle| self.bindings.iter().all(|(_, value)| *value != cycle.value);
        let cycles: Vec<_> = cycles.iter().filter(is_unshown).collect();
        let mut terms: Vec<_> = self.bindings.iter().map(|&(_, value)| value).collect();
        terms.extend(
            cycles
                .iter()
                .flat_map(|cycle| [cycle.variable, cycle.value])
                .chain(self.goals.iter().copied()),
        );
        let all = m.heap.list(&terms);
        let mut seen = FxHashSet::default();
        let repeated: FxHashSet<_> = m
            .heap
            .subterms(all)
            .filter(|&term| term.is_variable() && !seen.insert(term))
            .collect();
        let mut fresh = (0..)
            .map(|number| format!("_{}", variable_name(number)))
            .filter(|name| named.iter().all(|(taken, _)| taken != name));
        for variable in m.heap.variables(all) {
            let name = || {
                repeated
                    .contains(&variable)
                    .then(|| fresh.next())
                    .flatten()
                    .unwrap_or("_".into())
            };
            self.names.entry(variable).or_insert_with(name);
        }
        self.bindings.extend(
            cycles
                .iter()
                .map(|cycle| (self.names[&cycle.variable].clone(), cycle.value)),
        );
    }

    pub fn write(&self, m: &mut Machine, term: Term, priority: u16) -> Result<String> {
        text_of(
            m,
            term,
            &Style {
                spaced: true,
                priority,
                names: Some(&self.names),
                ..Style::QUOTED
            },
        )
    }

    pub fn write_goal(&self, m: &mut Machine, goal: Term) -> Result<String> {
        self.write(m, goal, 999)
    }

    /// The same solution twice. A cell of an array that occurs only once in the bindings is `_` in
    /// the first, which is for the bindings, and has its subscript for a name in the second.
    fn with_cell_names(&self, m: &mut Machine) -> [Solution; 2] {
        let values: Vec<_> = self.bindings.iter().map(|&(_, value)| value).collect();
        let (values, mut seen) = (m.heap.list(&values), FxHashSet::default());
        let parts = m.heap.subterms(values);
        let repeated: FxHashSet<_> = parts
            .filter(|&part| part.is_variable() && !seen.insert(part))
            .collect();
        let [mut blank, mut subscripted] = [self.clone(), self.clone()];
        for (name, value) in &self.bindings {
            for (cell, subscript) in cell_names(m, name, *value) {
                let is_unnamed = self.names.get(&cell).is_none_or(|it| it.starts_with('_'));
                if is_unnamed && !repeated.contains(&cell) {
                    blank.names.insert(cell, "_".into());
                    subscripted.names.insert(cell, subscript);
                }
            }
        }
        [blank, subscripted]
    }

    /// The goals that can be pasted back, without a full stop.
    pub fn text(&self, m: &mut Machine) -> Result<String> {
        let [for_bindings, for_goals] = self.with_cell_names(m);
        let mut parts = Vec::new();
        for (name, value) in &self.bindings {
            let text = for_bindings.write(m, *value, VALUE)?;
            let is_alias = value.is_variable() && !text.starts_with('_');
            parts.push(if is_alias {
                format!("{text} = {name}")
            } else {
                format!("{name} = {text}")
            });
        }
        let mut narrow = FxHashSet::default();
        for &goal in &self.goals {
            match m
                .heap
                .matching(goal, "::")
                .and_then(|[variable, _]| Some((variable, certain_digits(m, variable)?)))
            {
                Some((variable, digits)) => {
                    narrow.insert(variable);
                    parts.push(format!("{}:: {digits}", for_goals.write(m, variable, 0)?));
                }
                // Numbers that are shown by their digits are the answer to their constraints.
                None if m.heap.matching::<1>(goal, "{}").is_some()
                    && m.heap
                        .variables(goal)
                        .iter()
                        .all(|variable| narrow.contains(variable)) => {}
                None => parts.push(for_goals.write_goal(m, goal)?),
            }
        }
        let length: usize = parts.iter().map(|part| part.len() + 2).sum();
        Ok(if parts.is_empty() {
            "true".into()
        } else {
            parts.join(if length > LINE { ",\n" } else { ", " })
        })
    }
}
