//! The global constraints that the library keeps whole. It has made their indices start at 1.

use std::sync::Arc;

use tauten_solver::{
    AllDifferent, Cardinality, Circuit, Constraint, Cumulative, Disjunctive, Domain, Failure, Int,
    Inverse, Lexicographic, Rectangles, Rows, Subcircuit, Table, Task, ValueCount, Var,
};

use super::Call;
use crate::arguments::{array, malformed, number, numbers, same_length, set};
use crate::instance::{Instance, Posted};
use crate::model::Value;

impl Instance<'_> {
    pub(super) fn post_global(&mut self, call: Call, wants_domains: bool) -> Posted {
        let global: Constraint = match (call.name, call.arguments) {
            _ if call.truth.is_some() => return call.unknown(),
            ("fzn_all_different_int", [items]) => {
                AllDifferent::new(self.ints(items)?, wants_domains).into()
            }
            ("tauten_circuit", [items]) => {
                let successors = self.ints(items)?.into();
                Circuit { successors }.into()
            }
            ("tauten_subcircuit", [items]) => {
                let successors = self.ints(items)?.into();
                Subcircuit { successors }.into()
            }
            ("tauten_inverse", [forward, backward]) => {
                let lists = [self.ints(forward)?.into(), self.ints(backward)?.into()];
                Inverse { lists }.into()
            }
            ("fzn_nvalue", [count, items]) => {
                let (count, vars) = (self.int(count)?, self.ints(items)?.into());
                ValueCount { count, vars }.into()
            }
            ("tauten_lex_lesseq", [lesser, greater]) => {
                let [lesser, greater] = self.columns([lesser, greater])?;
                Lexicographic::new(&lesser, &greater).into()
            }
            ("tauten_cardinality", [items, keys, counts]) => {
                self.cardinality(items, keys, counts)?.into()
            }
            ("tauten_table", [items, cells]) => {
                let vars = self.ints(items)?;
                let rows = self.rows(cells, vars.len())?;
                Table::new(vars.into(), rows).into()
            }
            ("tauten_regular", [items, symbols, transitions, start, accepting]) => {
                return self.regular(items, symbols, transitions, start, accepting);
            }
            ("fzn_cumulative", [starts, durations, usages, capacity]) => {
                let [starts, durations, usages] = self.columns([starts, durations, usages])?;
                let task = |at| Task {
                    start: starts[at],
                    duration: durations[at],
                    usage: usages[at],
                    end: self.builder.new_var(Domain::all()),
                };
                let tasks = (0..starts.len()).map(task).collect();
                let capacity = self.int(capacity)?;
                Cumulative { tasks, capacity }.into()
            }
            ("tauten_serialized", [starts, durations]) => {
                let (starts, durations) = (self.ints(starts)?, numbers(durations)?);
                same_length(&[starts.len(), durations.len()])?;
                if durations.iter().any(|&duration| duration < 0) {
                    return Err(Failure.into());
                } else if durations
                    .iter()
                    .fold(0_i64, |sum, &duration| sum.saturating_add(duration))
                    >= 1 << 60
                {
                    return malformed("the durations add up to 2^60 or more");
                }
                Disjunctive::new(starts.into_iter().zip(durations).collect()).into()
            }
            ("fzn_diffn", [x, y, widths, heights]) => {
                let columns = self.columns([x, widths, y, heights])?;
                let rectangle = |at: usize| columns.each_ref().map(|column| column[at]);
                Rectangles((0..columns[0].len()).map(rectangle).collect()).into()
            }
            _ => return call.unknown(),
        };
        self.builder.post(global)?;
        Ok(())
    }

    /// Arrays of one length.
    fn columns<const N: usize>(&mut self, arrays: [&Value; N]) -> Posted<[Vec<Var>; N]> {
        let mut columns = [const { Vec::new() }; N];
        for (column, array) in columns.iter_mut().zip(arrays) {
            *column = self.ints(array)?;
        }
        same_length(&columns.each_ref().map(Vec::len)).map(|()| columns)
    }

    fn cardinality(&mut self, items: &Value, keys: &Value, counts: &Value) -> Posted<Cardinality> {
        let (keys, counts) = (numbers(keys)?, self.ints(counts)?);
        same_length(&[keys.len(), counts.len()])?;
        if keys.iter().collect::<rustc_hash::FxHashSet<_>>().len() < keys.len() {
            return malformed("a value is counted twice");
        }
        let counts = keys.into_iter().map(Int::from).zip(counts).collect();
        Ok(Cardinality::new(self.ints(items)?.into(), counts))
    }

    /// Constraints that name the same array share its rows.
    fn rows(&mut self, cells: &Value, width: usize) -> Posted<Arc<Rows>> {
        let key = (array(cells)?.as_ptr() as usize, width);
        if let Some(rows) = self.tables.get(&key) {
            return Ok(rows.clone());
        }
        let cells = numbers(cells)?;
        if width == 0 || cells.len() % width != 0 {
            return malformed("the table is not made of whole rows");
        }
        let rows = Rows::new(
            width,
            cells
                .chunks(width)
                .map(|row| row.iter().map(|&cell| cell.into()).collect())
                .collect(),
        );
        Ok(self.tables.entry(key).or_insert(Arc::new(rows)).clone())
    }

    /// A table for each step, of a state, a symbol and the next state. State 0 rejects.
    fn regular(
        &mut self,
        items: &Value,
        symbols: &Value,
        transitions: &Value,
        start: &Value,
        accepting: &Value,
    ) -> Posted {
        let (symbols, targets) = (number(symbols)?, numbers(transitions)?);
        if symbols < 1 || targets.len() as i64 % symbols != 0 {
            return malformed("the transitions are not one for each state and symbol");
        }
        let steps = (0..).zip(targets).filter(|&(_, target)| target != 0);
        let rows = steps.map(|(at, target): (i64, i64)| {
            [at / symbols + 1, at % symbols + 1, target]
                .map(Int::from)
                .into()
        });
        let (rows, mut state) = (Arc::new(Rows::new(3, rows.collect())), self.int(start)?);
        for item in self.ints(items)? {
            let next = self.builder.new_var(Domain::all());
            self.builder
                .post(Table::new([state, item, next].into(), rows.clone()))?;
            state = next;
        }
        Ok(self
            .builder
            .restrict(state, &set(accepting)?.ok_or(Failure)?)?)
    }
}
