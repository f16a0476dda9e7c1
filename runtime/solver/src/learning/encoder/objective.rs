//! Writes the objective as a weighted sum, by substituting the equations that define it. Cores, the
//! linear relaxation and some neighbourhoods work on its terms.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Encoder;
use crate::learning::IntView;

type Terms = Vec<(i64, IntView)>;

/// `cost = constant + terms`, which is to be minimised. The weights are positive.
#[derive(Clone)]
pub(crate) struct LinearObjective {
    pub cost: IntView,
    pub terms: Terms,
    pub constant: i128,
}

impl Encoder<'_> {
    /// An equation defines a variable of weight 1 or -1 that no other term is wider than.
    pub fn expand(&self, cost: IntView) -> LinearObjective {
        let (trail, equations) = (&self.learner.trail, &self.equations);
        let width =
            |&(weight, view): &(i64, IntView)| weight.abs() * (trail.max(view) - trail.min(view));
        let mut definitions = FxHashMap::<usize, Vec<usize>>::default();
        for (number, (terms, _)) in equations.iter().enumerate() {
            let widest = terms.iter().map(width).fold(2, i64::max);
            for term in terms.iter().filter(|term| term.0.abs() == 1) {
                let variable = term.1.var.variable();
                if width(term) >= widest || variable == cost.var.variable() {
                    definitions.entry(variable).or_default().push(number);
                }
            }
        }
        let (mut terms, mut constant, mut used) = (Vec::new(), 0, FxHashSet::default());
        let mut pending = vec![(1_i64, cost)];
        while let Some((weight, view)) = pending.pop() {
            let is_small =
                |term| width(term).max(term.0.abs()).saturating_mul(weight.abs()) < 1 << 40;
            let candidates = definitions
                .remove(&view.var.variable())
                .into_iter()
                .flatten();
            let longest = candidates
                .filter(|number| {
                    !used.contains(number) && equations[*number].0.iter().all(is_small)
                })
                .min_by_key(|&number| Reverse(equations[number].0.len()));
            if let Some(number) = longest
                && let Some((others, offset)) = solve_for(view, &equations[number])
            {
                used.insert(number);
                constant += i128::from(weight) * offset;
                pending.extend(others.iter().map(|&(factor, it)| (factor * weight, it)));
            } else if trail.is_fixed(view) {
                constant += i128::from(weight) * i128::from(trail.min(view));
            } else {
                terms.push((weight.abs(), if weight > 0 { view } else { -view }));
            }
        }
        LinearObjective {
            cost,
            terms,
            constant,
        }
    }
}

/// `view` as terms and a constant, if its variable occurs once and with a weight of 1 or -1.
fn solve_for(view: IntView, (terms, sum): &(Terms, i64)) -> Option<(Terms, i128)> {
    let is_own = |term: &&(i64, IntView)| term.1.var.variable() == view.var.variable();
    let (own, mut others): (Terms, Terms) = terms.iter().partition(is_own);
    let [(mut sign @ (1 | -1), mut term)] = own[..] else {
        return None;
    };
    if term.var != view.var {
        (sign, term) = (-sign, -term);
    }
    others.iter_mut().for_each(|(weight, _)| *weight *= -sign);
    Some((
        others,
        i128::from(sign * sum) + i128::from(view.offset - term.offset),
    ))
}
