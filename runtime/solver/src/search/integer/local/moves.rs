//! Proposes changes to the inputs. Some are random. Others start from a target, such as a lower cost
//! or a repaired constraint, and follow the definitions back to an input that can move towards it.

use fastrand::Rng;

use super::assignment::Assignment;
use crate::invariants::{Effect, Function, Invariant, shortfall};
use crate::model::{Relation, Space, Var};
use crate::parameters::LocalParameters;

#[derive(Clone, Copy)]
pub(super) enum Move {
    Change,
    /// Exchanges the values of two inputs that a constraint links.
    Swap,
    /// The same for some inputs that follow each of them, as two people swap a run of shifts.
    SwapBlocks,
    Reverse,
    Improve,
    Repair,
}

/// A variable and the value that it should have.
type Target = (Var, i64);

pub(super) struct Mover<'a> {
    pub assignment: &'a mut Assignment,
    pub rng: &'a mut Rng,
    pub parameters: &'a LocalParameters,
    /// The inputs that the move has changed.
    pub changed: &'a mut Vec<Var>,
}

impl Mover<'_> {
    /// Makes a move and propagates it, if it finds one. `repairs` adds repairs of what the move
    /// violates.
    pub fn make(&mut self, kind: Move, repairs: bool) {
        self.changed.clear();
        self.propose(kind);
        self.assignment.propagate();
        for _ in 0..if repairs {
            self.parameters.repairs_per_move
        } else {
            0
        } {
            let assignment = &*self.assignment;
            let is_worse =
                |&&(invariant, before): &&(u32, i64)| assignment.violation(invariant) > before;
            let Some(&(invariant, _)) = assignment.changed_violations.iter().rev().find(is_worse)
            else {
                return;
            };
            if self
                .repair_target(invariant)
                .and_then(|target| self.apply(target))
                .is_none()
            {
                return;
            }
            self.assignment.propagate();
        }
    }

    fn propose(&mut self, kind: Move) -> Option<()> {
        let network = &self.assignment.network;
        let (count, place) = (network.inputs.len(), self.rng.usize(..network.inputs.len()));
        match kind {
            Move::Change => {
                let target = self.other_value(network.inputs[place]);
                self.apply(target)
            }
            Move::Swap | Move::SwapBlocks => {
                let first = self.conflicted_input().unwrap_or(place);
                let second = self.partner(first)?;
                let length = match kind {
                    Move::Swap => 1,
                    _ => self
                        .rng
                        .usize(2..=self.parameters.max_block)
                        .min(first.abs_diff(second)),
                };
                let back = self.rng.usize(..length.max(1)).min(first.min(second));
                (0..length.min(count + back - first.max(second)))
                    .try_for_each(|step| self.swap(first - back + step, second - back + step))
            }
            Move::Reverse => {
                let last = (place + self.rng.usize(1..self.parameters.max_reversal)).min(count - 1);
                (0..(last - place).div_ceil(2))
                    .try_for_each(|step| self.swap(place + step, last - step))
            }
            Move::Improve => {
                let (var, step) = network
                    .objective
                    .map(|it| (it.var, it.direction.signed(1)))?;
                self.apply((var, self.assignment.value(var) - step))
            }
            Move::Repair => {
                let invariant = *self.rng.choice(&self.assignment.violated)?;
                let target = self.repair_target(invariant)?;
                self.apply(target)
            }
        }
    }

    /// Half of the time, the place of an input that has to do with a violation.
    fn conflicted_input(&mut self) -> Option<usize> {
        let invariant = *self
            .rng
            .choice(&self.assignment.violated)
            .filter(|_| self.rng.bool())?;
        let target = self.repair_target(invariant)?;
        let (input, _) = self.trace(target)?;
        Some(self.assignment.network.places[input.index()]? as usize)
    }

    /// Goes up from an input to an invariant of several operands, and from there down to another input.
    fn partner(&mut self, place: usize) -> Option<usize> {
        let network = &self.assignment.network;
        let mut var = network.inputs[place];
        let mut invariant = loop {
            let &(number, _) = self.rng.choice(network.readers.row(var.index()))?;
            let invariant = &network.invariants[number as usize];
            match invariant.result.filter(|_| invariant.defines) {
                Some(result) if invariant.operands.len() < 3 || self.rng.u8(..4) == 0 => {
                    var = result
                }
                _ => break invariant,
            }
        };
        loop {
            self.assignment.work += 8;
            let &(var, _) = self.rng.choice(&invariant.operands)?;
            match network.definers[var.index()] {
                Some(number) => invariant = &network.invariants[number as usize],
                None => return Some(network.places[var.index()]? as usize),
            }
        }
    }

    fn swap(&mut self, first: usize, second: usize) -> Option<()> {
        let network = &self.assignment.network;
        let [a, b] = [first, second].map(|place| network.inputs[place]);
        let [of_a, of_b] = [a, b].map(|var| self.assignment.value(var));
        (network.domains.contains(a, &of_b) && network.domains.contains(b, &of_a)).then_some(())?;
        if of_a != of_b {
            self.assignment.set(a, of_b);
            self.assignment.set(b, of_a);
            self.changed.extend([a, b]);
        }
        Some(())
    }

    /// Moves an input that this move has not changed yet towards a target.
    fn apply(&mut self, target: Target) -> Option<()> {
        let (input, value) = self.trace(target)?;
        let domains = &self.assignment.network.domains;
        let old = self.assignment.value(input);
        let mut value = value.clamp(domains.min(input), domains.max(input));
        if !domains.contains(input, &value) {
            let (domain, bounds) = (domains.domain(input), domains.bounds(input));
            self.assignment.work += 100;
            value = match value > old {
                true => domain
                    .between(value.into(), bounds.max.into())?
                    .min()
                    .to_machine()?,
                false => domain
                    .between(bounds.min.into(), value.into())?
                    .max()
                    .to_machine()?,
            };
        }
        (value != old && !self.changed.contains(&input)).then(|| {
            self.assignment.set(input, value);
            self.changed.push(input);
        })
    }

    /// Follows a target down through the definitions.
    fn trace(&mut self, mut target: Target) -> Option<Target> {
        while let Some(invariant) = self.assignment.network.definers[target.0.index()] {
            target = self.operand_target(invariant, target.1)?;
        }
        Some(target)
    }

    /// Another value within the bounds. In a wide domain each size of step is as likely.
    fn other_value(&mut self, var: Var) -> Target {
        let bounds = self.assignment.network.domains.bounds(var);
        let old = self.assignment.value(var);
        let width = (bounds.max - bounds.min).max(1);
        let reach = if self.rng.bool() {
            width
        } else {
            1 << self.rng.u32(..=width.ilog2())
        };
        let (low, high) = (bounds.min.max(old - reach), bounds.max.min(old + reach));
        let value = self.rng.i64(low..high.max(low + 1));
        (var, if value < old { value } else { value + 1 })
    }

    fn invariant(&self, number: u32) -> &Invariant {
        &self.assignment.network.invariants[number as usize]
    }

    /// A target that makes an invariant less violated.
    fn repair_target(&mut self, number: u32) -> Option<Target> {
        let result = self.invariant(number).result;
        let defines = self.invariant(number).defines;
        let Some(result) = result else {
            return self.operand_target(number, 1);
        };
        if defines || self.assignment.network.domains.is_fixed(result) || self.rng.bool() {
            let is_hole = !self
                .assignment
                .network
                .domains
                .contains(result, &self.assignment.value(result));
            let wanted = if is_hole {
                self.other_value(result).1
            } else {
                self.assignment.value(result)
            };
            return self.operand_target(number, wanted);
        }
        Some(match self.invariant(number).function {
            Function::Total => (result, self.assignment.total(number)),
            _ => self.other_value(result),
        })
    }

    /// A target for an operand that brings the result nearer to `wanted`. An invariant without a result
    /// is wanted to hold.
    fn operand_target(&mut self, number: u32, wanted: i64) -> Option<Target> {
        self.assignment.work += 8;
        let (assignment, total) = (&*self.assignment, self.assignment.total(number));
        let invariant = &assignment.network.invariants[number as usize];
        match (&invariant.function, &invariant.repair) {
            (Function::Total, _) => self.shift(number, wanted - total),
            (&Function::Comparison(relation), _) => {
                let relation = if wanted > 0 {
                    relation
                } else {
                    relation.negated()
                };
                let is_downwards = relation == Relation::NotEqual && self.rng.bool();
                let change = shortfall(relation, total);
                self.shift(number, if is_downwards { -change } else { change })
            }
            (Function::Different { .. }, _) => self.shift(number, -1),
            (Function::Custom(_), Some(repair)) => {
                Some(match repair(&assignment.values, wanted, self.rng) {
                    (var, Some(value)) => (var, value),
                    (var, None) => self.other_value(var),
                })
            }
            (Function::Custom(_), None) => {
                let first = self.rng.usize(..invariant.operands.len().max(1));
                let (before, after) = invariant.operands.split_at(first);
                let mut vars = after
                    .iter()
                    .chain(before)
                    .take(self.parameters.repair_candidates);
                let &(open, _) = vars.find(|it| !assignment.network.domains.is_fixed(it.0))?;
                Some(self.other_value(open))
            }
        }
    }

    /// A target for an operand that moves the total by `change`, or as far that way as it can.
    fn shift(&mut self, number: u32, change: i64) -> Option<Target> {
        let count = self.invariant(number).operands.len();
        let first = self.rng.usize(..count.max(1));
        for step in (0..count.min(self.parameters.repair_candidates)).filter(|_| change != 0) {
            self.assignment.work += 2;
            // A scan in order alone would favour an operand that follows many useless ones.
            let position = if count > 8 && 2 * step < count {
                self.rng.usize(..count)
            } else {
                (first + step) % count
            };
            let (var, effect) = self.invariant(number).operands[position];
            let bounds = self.assignment.network.domains.bounds(var);
            let old = self.assignment.value(var);
            match effect {
                _ if bounds.is_point() || self.changed.contains(&var) => {}
                Effect::Weight(weight) => {
                    let steps = change.unsigned_abs().div_ceil(weight.unsigned_abs()) as i64;
                    let new = (old + steps * change.signum() * weight.signum())
                        .clamp(bounds.min, bounds.max);
                    if new != old {
                        return Some((var, new));
                    }
                }
                Effect::Match(key) if change > 0 && old != key => return Some((var, key)),
                Effect::Match(key) if change < 0 && old == key => {
                    return Some(self.other_value(var));
                }
                Effect::Collision if self.assignment.collides(number, var) => {
                    return Some(self.other_value(var));
                }
                _ => {}
            }
        }
        None
    }
}
