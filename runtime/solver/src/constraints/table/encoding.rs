//! States a table to the learner as clauses: each value needs one of its rows, and each row all of
//! its values. With two open columns, the values of each column stand for the rows of the other.

use std::collections::BTreeMap;

use crate::constraints::prelude::*;
use crate::learning::OneOf;

/// Returns how many rows are possible.
pub(in crate::constraints) fn encode_rows<'a>(
    encoder: &mut Encoder,
    views: &[IntView],
    rows: impl Iterator<Item = &'a [i64]>,
) -> i64 {
    let learner = &mut encoder.learner;
    let is_possible = |row: &&[i64]| {
        views
            .iter()
            .zip(*row)
            .all(|(&view, &value)| learner.contains(view, value))
    };
    let rows: Vec<&[i64]> = rows.filter(is_possible).collect();
    let open = Vec::from_iter((0..views.len()).filter(|&at| !learner.trail.is_fixed(views[at])));
    if rows.is_empty() {
        learner.add_clause(&[]);
    }
    // For each open column and value, the rows that have it.
    let mut columns = vec![BTreeMap::<i64, Vec<usize>>::new(); open.len()];
    for (number, row) in rows.iter().enumerate() {
        for (supports, &column) in columns.iter_mut().zip(&open) {
            supports.entry(row[column]).or_default().push(number);
        }
    }
    let cell = |learner: &mut crate::learning::Learner, row: usize, at: usize| {
        learner.equals(views[open[at]], rows[row][open[at]])
    };
    // A selector says that its row is taken. A value that only this row has can serve as one.
    let mut selectors = Vec::new();
    for (number, row) in rows.iter().enumerate().filter(|_| open.len() > 2) {
        let selector = match (0..open.len()).find(|&at| columns[at][&row[open[at]]].len() == 1) {
            Some(key) => cell(learner, number, key),
            None => learner.new_boolean(),
        };
        for at in 0..open.len() {
            let lit = cell(learner, number, at);
            learner.add_clause(&[!selector, lit]);
        }
        selectors.push(selector);
    }
    for (at, supports) in columns.iter().enumerate() {
        for (value, lit) in learner.value_lits(views[open[at]]) {
            let supporters = supports.get(&value).into_iter().flatten();
            let supporters = supporters.map(|&row| match open.len() {
                1 => Lit::TRUE,
                2 => cell(learner, row, 1 - at),
                _ => selectors[row],
            });
            let clause: Vec<Lit> = supporters.chain([!lit]).collect();
            learner.add_clause(&clause);
        }
    }
    if open.len() == 2
        && let Some(key) = columns.iter().position(|values| values.len() == rows.len())
    {
        selectors.extend((0..rows.len()).map(|row| cell(learner, row, key)));
    }
    for &column in open.iter().filter(|_| !selectors.is_empty()) {
        let items = rows.iter().map(|row| IntView::constant(row[column]));
        let result = views[column];
        let options = selectors.iter().copied().zip(items).collect();
        encoder.record_choice(OneOf { result, options });
    }
    rows.len() as i64
}
