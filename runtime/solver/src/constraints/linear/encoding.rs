//! States a linear constraint to the learner: as sums, and for small domains also value by value.

use super::Linear;
use super::explained_disequality::Disequality;
use crate::constraints::prelude::*;
use crate::constraints::table::encode_rows;
use crate::model::Relation;

type Terms = Vec<(i64, IntView)>;

fn negated(terms: &[(i64, IntView)]) -> Terms {
    terms
        .iter()
        .map(|&(weight, view)| (-weight, view))
        .collect()
}

impl Encoder<'_> {
    pub(super) fn linear(&mut self, linear: &Linear) {
        let certain = Some([Lit::TRUE, Lit::FALSE]);
        let Some([holds, fails]) = linear.truth.map_or(certain, |truth| self.conditions(truth))
        else {
            return;
        };
        let (mut terms, mut constant) = (Terms::new(), linear.constant);
        for (weight, var) in linear.terms.iter().map(|term| (term.coefficient, term.var)) {
            let view = self.view(var);
            if self.learner.trail.is_fixed(view) {
                constant -= weight * self.learner.trail.min(view);
            } else {
                terms.push((weight, view));
            }
        }
        match linear.relation {
            Relation::LessEqual => {
                self.learner.add_sum(holds, &terms, constant);
                self.learner.add_sum(fails, &negated(&terms), -constant - 1);
            }
            Relation::Equal => {
                self.equation(holds, &terms, constant);
                self.disequation(fails, &terms, constant);
            }
            _ => self.disequation(holds, &terms, constant),
        }
    }

    /// The sum equals the constant where the condition is true.
    fn equation(&mut self, condition: Lit, terms: &[(i64, IntView)], constant: i64) {
        if self.learner.trail.is_false(condition) {
            return;
        }
        self.add_equation(condition, terms, constant);
        let is_certain = self.learner.trail.is_true(condition);
        match *terms {
            [(weight, view)] if constant % weight == 0 && !is_certain => {
                let lit = self.learner.equals(view, constant / weight);
                self.learner.add_clause(&[!condition, lit]);
            }
            [a, b] => self.channel(condition, [a, b], constant),
            [a, b, c] if is_certain => self.tabulate([a, b, c], constant),
            _ => {}
        }
    }

    /// The optional clauses that may relate two views value by value.
    fn channel_limit(&self, views: [IntView; 2]) -> i64 {
        let is_encoded =
            |view| 2 * self.learner.variables_about(view).count() as i64 > self.learner.size(view);
        if views.into_iter().any(is_encoded) {
            self.parameters.encoded_channel_clauses
        } else {
            self.parameters.channel_clauses
        }
    }

    /// Channels an equation of two small variables, so that it passes on holes too.
    fn channel(&mut self, condition: Lit, pair: [(i64, IntView); 2], constant: i64) {
        let sizes = pair.map(|(_, view)| self.learner.size(view));
        let defines_index =
            condition == Lit::TRUE && pair.iter().any(|&(_, view)| self.is_index(view));
        let most = if defines_index {
            self.parameters.index_rows
        } else {
            self.channel_limit(pair.map(|(_, view)| view))
        };
        if sizes[0].max(sizes[1]) <= 2 || !self.affords(sizes[0] + sizes[1], most) {
            return;
        }
        for [(weight, view), (other_weight, other)] in [pair, [pair[1], pair[0]]] {
            for (value, lit) in self.learner.value_lits(view) {
                let rest = constant - weight * value;
                let partner = if rest % other_weight == 0 {
                    self.learner.equals(other, rest / other_weight)
                } else {
                    Lit::FALSE
                };
                self.learner.add_clause(&[!condition, !lit, partner]);
            }
        }
    }

    /// The index into a matrix is a sum of its row and its column. A table gives the three the same
    /// holes.
    fn tabulate(&mut self, mut terms: [(i64, IntView); 3], constant: i64) {
        terms.sort_by_key(|&(_, view)| self.learner.size(view));
        let [(a, x), (b, y), (c, index)] = terms;
        let pairs = self.learner.size(x).saturating_mul(self.learner.size(y));
        if !self.is_index(index)
            || a.abs() == b.abs()
            || pairs > 4 * self.learner.size(index)
            || !self.affords(4 * pairs, 4 * self.parameters.index_rows)
        {
            return;
        }
        let mut rows = Vec::new();
        for first in self.learner.values(x) {
            for second in self.learner.values(y) {
                let rest = constant - a * first - b * second;
                rows.extend((rest % c == 0).then(|| [rest / c, first, second]));
            }
        }
        encode_rows(
            self,
            &[index, x, y],
            rows.iter().map(|row: &[i64; 3]| &row[..]),
        );
    }

    /// The sum differs from the constant where the condition is true.
    fn disequation(&mut self, condition: Lit, terms: &[(i64, IntView)], constant: i64) {
        if self.learner.trail.is_false(condition) {
            return;
        }
        match *terms {
            [(weight, view)] => {
                if constant % weight == 0 {
                    let lit = self.learner.equals(view, constant / weight);
                    self.learner.add_clause(&[!condition, !lit]);
                }
            }
            [mut a, mut b] => {
                if self.learner.size(a.1) > self.learner.size(b.1) {
                    (a, b) = (b, a);
                }
                let is_certain = self.learner.trail.is_true(condition);
                let most = if is_certain {
                    self.parameters.encoded_channel_clauses
                } else {
                    self.channel_limit([a.1, b.1])
                };
                if !self.affords(self.learner.size(a.1), most / 2) {
                    return self.above_or_below(condition, terms, constant);
                }
                for value in self.learner.values(a.1) {
                    let rest = constant - a.0 * value;
                    if rest % b.0 == 0 && self.learner.contains(b.1, rest / b.0) {
                        let lits = [
                            self.learner.equals(a.1, value),
                            self.learner.equals(b.1, rest / b.0),
                        ];
                        self.learner.add_clause(&[!condition, !lits[0], !lits[1]]);
                    }
                }
            }
            [_, _, _] => self.learner.add_propagator(Disequality {
                condition,
                terms: terms.into(),
                constant,
            }),
            _ => self.above_or_below(condition, terms, constant),
        }
    }

    /// States a disequation by two Booleans, for the sum lying below the constant and above it.
    fn above_or_below(&mut self, condition: Lit, terms: &[(i64, IntView)], constant: i64) {
        let vars = [(terms.to_vec(), constant), (negated(terms), -constant)];
        let [below, above] = vars.map(|(terms, constant)| {
            if let [(1, x), (-1, y)] | [(-1, y), (1, x)] = terms[..] {
                return self.order(x + 1, y + constant);
            }
            let is_below = self.learner.new_boolean();
            self.learner.add_sum(is_below, &terms, constant - 1);
            self.learner.add_sum(!is_below, &negated(&terms), -constant);
            is_below
        });
        self.learner.add_clause(&[!condition, below, above]);
    }
}
