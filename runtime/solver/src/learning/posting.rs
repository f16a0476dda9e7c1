//! Adds variables and constraints to a learner that is at its root. Each constraint takes the
//! cheapest form that propagates as much.

use num_integer::Integer;
use smallvec::SmallVec;

use super::Learner;
use super::clauses::add_binary;
use super::differences::Difference;
use super::lit::{IntView, Lit, SignedVar};
use super::propagators::{ExplainingPropagator, Wakeup};
use super::sums::{Addend, Sum};
use super::trail::Reason;
use super::watches::Target;

/// A group of at most so many literals becomes a clause for each pair.
const LARGEST_PAIRED_GROUP: usize = 4;

impl Learner {
    pub fn new_variable(&mut self, min: i64, max: i64) -> SignedVar {
        #[cfg(test)]
        self.audit_variable(min, max);
        let var = self.trail.add_variable(min, max);
        self.watches.add_variable(var, min, max);
        self.sums.add_variable();
        self.differences.add_variable();
        self.propagators.add_variable();
        self.value_lits.add_variable();
        self.activity.add_variable(min);
        self.is_watched.extend([false; 2]);
        var
    }

    pub fn new_boolean(&mut self) -> Lit {
        self.new_variable(0, 1).at_least(1)
    }

    /// Requires one of the literals to be true. Once search has begun, that must lose no solution.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.add_clause_of(lits, 0);
    }

    /// Adds a clause that is meant to exclude solutions, such as a bound on the objective.
    pub fn restrict(&mut self, lits: &[Lit]) {
        #[cfg(test)]
        self.audit_restriction(lits);
        self.add_clause(lits);
    }

    /// Adds a clause that another copy of the model has learned.
    pub fn import(&mut self, lits: &[Lit]) {
        self.add_clause_of(lits, lits.len() as u32);
    }

    fn add_clause_of(&mut self, lits: &[Lit], lbd: u32) {
        debug_assert_eq!(self.trail.level(), 0);
        #[cfg(test)]
        self.audit_addition(|values| lits.iter().any(|lit| lit.holds_in(values)));
        if lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        let is_possible = |&lit: &Lit| !self.trail.is_false(lit);
        let mut open: SmallVec<[Lit; 8]> = lits.iter().copied().filter(is_possible).collect();
        open.sort_unstable();
        open.dedup_by_key(|lit| lit.var());
        if open
            .windows(2)
            .any(|pair| pair[0].var() == -pair[1].var() && !pair[0] >= pair[1])
        {
            return;
        }
        match open[..] {
            [] => self.is_refuted = true,
            [lit] => self.trail.push(lit, Reason::Lit(Lit::TRUE)),
            [a, b] => add_binary(a, b, &mut self.watches),
            _ => _ = self.clauses.add(&open, lbd, &mut self.watches),
        }
    }

    pub fn add_equivalence(&mut self, a: Lit, b: Lit) {
        self.add_clause(&[!a, b]);
        self.add_clause(&[a, !b]);
    }

    pub fn add_at_most_one(&mut self, lits: &[Lit]) {
        let is_possible = |&lit: &Lit| !self.trail.is_false(lit);
        let mut open: Vec<Lit> = lits.iter().copied().filter(is_possible).collect();
        open.sort_unstable();
        if let Some(pair) = open.windows(2).find(|pair| pair[0] == pair[1]) {
            self.add_clause(&[!pair[0]]);
            if !self.is_refuted {
                self.add_at_most_one(&open);
            }
        } else if let Some(&chosen) = open.iter().find(|&&lit| self.trail.is_true(lit)) {
            open.iter()
                .filter(|&&other| other != chosen)
                .for_each(|&other| self.add_clause(&[!other]));
        } else if open.len() > 1 {
            let group = Target::AtMostOne(self.at_most_ones.len() as u32);
            for (at, &lit) in open.iter().enumerate() {
                if open.len() > LARGEST_PAIRED_GROUP {
                    self.watches.add(lit, group, Lit::FALSE);
                } else {
                    open[..at]
                        .iter()
                        .for_each(|&other| self.add_clause(&[!lit, !other]));
                }
            }
            self.at_most_ones.push(open.into());
        }
    }

    /// Requires `lesser <= greater` where `condition` is true.
    pub fn add_order(&mut self, condition: Lit, lesser: IntView, greater: IntView) {
        self.add_sum(condition, &[(1, lesser), (-1, greater)], 0);
    }

    /// Requires the weighted sum of the views to be at most `limit` where `condition` is true. The
    /// sum must not range over more than 2^62 values.
    pub fn add_sum(&mut self, condition: Lit, terms: &[(i64, IntView)], limit: i64) {
        if self.trail.is_false(condition) {
            return;
        }
        #[cfg(test)]
        self.audit_sum(condition, terms, limit);
        let (mut addends, room) = self.normalise(terms, limit);
        let reach: i64 = addends.iter().map(|addend| addend.reach).sum();
        if room < 0 {
            return self.add_clause(&[!condition]);
        } else if room >= reach.into() {
            return;
        }
        let (room, excess) = (room as i64, reach - room as i64);
        let is_full = |addend: &Addend| {
            addend
                .var
                .at_least(addend.base + addend.reach / addend.weight)
        };
        if addends.iter().all(|addend| addend.weight >= excess) {
            let clause: Vec<Lit> = addends
                .iter()
                .map(|addend| !is_full(addend))
                .chain([!condition])
                .collect();
            return self.add_clause(&clause);
        }
        let within = |addend: &Addend, room: i64| {
            addend
                .var
                .at_most(addend.base + room.div_euclid(addend.weight))
        };
        addends.sort_by_key(|addend| (addend.reach == addend.weight, addend.weight));
        let is_certain = self.trail.is_true(condition);
        match addends[..] {
            [only] => self.add_clause(&[!condition, within(&only, room)]),
            [other, switch] if switch.reach == switch.weight => {
                self.add_clause(&[!condition, within(&other, room)]);
                self.add_clause(&[
                    !condition,
                    !is_full(&switch),
                    within(&other, room - switch.weight),
                ]);
            }
            [a, b] if a.weight == b.weight => {
                let limit = room / a.weight + a.base + b.base;
                self.add_difference(Difference {
                    condition,
                    vars: [a.var, b.var],
                    limit,
                });
            }
            [a, b, ..]
                if is_certain
                    && a.weight + b.weight > room
                    && addends
                        .iter()
                        .all(|addend| addend.reach == addend.weight && addend.weight <= room) =>
            {
                self.add_at_most_one(&addends.iter().map(is_full).collect::<Vec<_>>());
            }
            // Where a false Boolean makes the sum hold, the Boolean is a condition: this undoes a big M.
            [ref rest @ .., switch]
                if is_certain && switch.reach == switch.weight && switch.weight >= excess =>
            {
                let terms: Vec<_> = rest
                    .iter()
                    .map(|addend| (addend.weight, IntView::from(addend.var) + -addend.base))
                    .collect();
                self.add_sum(is_full(&switch), &terms, room - switch.weight);
            }
            _ => {
                addends
                    .iter()
                    .for_each(|addend| self.is_watched[addend.var.index()] = true);
                let sum = Sum {
                    addends: addends[..].into(),
                    room,
                };
                let number = self.sums.add(condition, sum, &self.trail, self.queue_head);
                if !is_certain {
                    self.watches.add(condition, Target::Sum(number), Lit::FALSE);
                }
            }
        }
    }

    /// The open variables of a sum, each once and with a positive weight, and their room.
    fn normalise(&self, terms: &[(i64, IntView)], limit: i64) -> (SmallVec<[Addend; 4]>, i128) {
        let mut room = i128::from(limit);
        let mut weights = SmallVec::<[(SignedVar, i64); 4]>::new();
        for &(weight, IntView { var, offset }) in terms {
            room -= i128::from(weight) * i128::from(offset);
            weights.push(if var.is_negated() {
                (-var, -weight)
            } else {
                (var, weight)
            });
        }
        weights.sort_unstable();
        let mut addends = SmallVec::<[Addend; 4]>::new();
        for run in weights.chunk_by(|a, b| a.0 == b.0) {
            let total: i64 = run.iter().map(|&(_, weight)| weight).sum();
            let (var, weight) = if total < 0 {
                (-run[0].0, -total)
            } else {
                (run[0].0, total)
            };
            let base = self.trail.min(var);
            room -= i128::from(weight) * i128::from(base);
            let reach = weight * (self.trail.max(var) - base);
            if reach > 0 {
                addends.push(Addend {
                    var,
                    weight,
                    base,
                    reach,
                });
            }
        }
        let divisor = addends
            .iter()
            .fold(0, |divisor, addend| addend.weight.gcd(&divisor))
            .max(1);
        for addend in &mut addends {
            (addend.weight, addend.reach) = (addend.weight / divisor, addend.reach / divisor);
        }
        (addends, room.div_euclid(divisor.into()))
    }

    fn add_difference(&mut self, difference: Difference) {
        difference
            .vars
            .iter()
            .for_each(|var| self.is_watched[var.index()] = true);
        let number = self.differences.add(difference);
        if !self.trail.is_true(difference.condition) {
            self.watches.add(
                difference.condition,
                Target::Difference(number),
                !difference.condition,
            );
        }
        self.is_refuted |= self.differences.enforce(number, &mut self.trail).is_err();
    }

    /// Makes a condition false for good, and frees the differences that were last added under it.
    pub fn deactivate(&mut self, condition: Lit) {
        self.add_clause(&[!condition]);
        self.differences.drop_refuted(&self.trail);
    }

    pub fn add_propagator(&mut self, propagator: impl ExplainingPropagator + 'static) {
        let mut wakeups = Vec::new();
        propagator.subscribe(&mut |wakeup| wakeups.push(wakeup));
        let number = self.propagators.add(Box::new(propagator));
        wakeups.sort_unstable();
        wakeups.dedup();
        for wakeup in wakeups {
            match wakeup {
                Wakeup::Lower(view) if !self.trail.is_fixed(view) => {
                    self.is_watched[view.var.index()] = true;
                    self.propagators.watch(view.var, number);
                }
                Wakeup::Truth(lit) if self.trail.is_open(lit) => {
                    self.watches
                        .add(lit, Target::Propagator(number), Lit::FALSE)
                }
                _ => {}
            }
        }
    }
}
