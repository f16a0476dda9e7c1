//! Each key occurs among the variables as often as its count says, and nothing else does. Domain
//! consistent on the variables for the bounds of the counts. A count is bounded only by the
//! variables that have or may have its key.

mod word_flow;

use std::sync::Arc;

use smallvec::SmallVec;

use super::flow::Flow;
use super::prelude::*;
use crate::model::{Comparison, Relation};
use crate::number::domain::members;

#[derive(Clone, Serialize, Deserialize)]
pub struct Cardinality {
    /// Their domains hold only keys.
    pub(crate) vars: Box<[Var]>,
    /// In ascending order.
    pub(crate) keys: Arc<[Int]>,
    pub(crate) counts: Box<[Var]>,
}

/// Bounds a count by the variables that have its key and those that may, and gives its limits for
/// the latter.
fn limit<S: Space>(
    space: &mut S,
    count: Var,
    [taken, open]: [i64; 2],
) -> Result<[usize; 2], Failure> {
    space.narrow(
        count,
        Interval::new(taken.into(), S::Int::from(taken + open)),
    )?;
    let Interval { min, max } = space.bounds(count).convert::<i64>();
    Ok([min, max].map(|bound| (bound - taken) as usize))
}

impl Cardinality {
    /// The keys of `counts` must differ.
    pub fn new(vars: Box<[Var]>, mut counts: Vec<(Int, Var)>) -> Cardinality {
        counts.sort_unstable();
        let keys = counts.iter().map(|(key, _)| key.clone()).collect();
        let counts = counts.into_iter().map(|(_, count)| count).collect();
        Cardinality { vars, keys, counts }
    }

    /// Prunes where all keys lie less than 64 above `start`.
    fn prune_in_word<S: Space>(&self, space: &mut S, start: i64) -> Outcome {
        let (mut open, mut rows) = (SmallVec::<[Var; 32]>::new(), SmallVec::<[u64; 32]>::new());
        let mut tallies = [[0; 2]; 64];
        for &var in &self.vars {
            let row = space.window(var, start);
            let is_open = !row.is_power_of_two();
            members(row).for_each(|bit| tallies[bit][usize::from(is_open)] += 1);
            if is_open {
                open.push(var);
                rows.push(row);
            }
        }
        let mut limits = SmallVec::<[[usize; 2]; 16]>::new();
        for (key, &count) in self.keys.iter().zip(&self.counts) {
            limits.resize((i64::from_int(key) - start) as usize, [0; 2]);
            limits.push(limit(space, count, tallies[limits.len()])?);
        }
        let lost = word_flow::unsupported(&rows, &limits).ok_or(Failure)?;
        open.into_iter()
            .zip(lost)
            .try_for_each(|(var, lost)| space.remove_bits(var, start, lost))
    }

    fn prune<S: Space>(&self, space: &mut S) -> Outcome {
        let number = |value: S::Int| self.keys.binary_search(&value.to_int()).unwrap_or_default();
        let mut tallies = vec![[0; 2]; self.keys.len()];
        let (mut open, mut rows) = (Vec::new(), Vec::<Vec<usize>>::new());
        for &var in &self.vars {
            match space.value(var) {
                Some(value) => tallies[number(value)][0] += 1,
                None => {
                    open.push(var);
                    let keys = space.values(var).map(number);
                    rows.push(keys.inspect(|&key| tallies[key][1] += 1).collect());
                }
            }
        }
        let limits = self
            .counts
            .iter()
            .zip(tallies)
            .map(|(&count, tally)| limit(space, count, tally));
        let flow = Flow::new(&rows, &limits.collect::<Result<Vec<_>, _>>()?).ok_or(Failure)?;
        for (row, &var) in open.iter().enumerate() {
            let mut lost = rows[row].iter().filter(|&&key| !flow.supports(row, key));
            lost.try_for_each(|&key| space.remove(var, S::Int::from_int(&self.keys[key])))?;
        }
        Ok(())
    }
}

impl Kind for Cardinality {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let mut tallies = vec![0; self.keys.len()];
        for &var in &self.vars {
            match self.keys.binary_search(&values[var].to_int()) {
                Ok(key) => tallies[key] += 1,
                Err(_) => return false,
            }
        }
        let is_right = |(&count, tally): (&Var, i64)| values[count] == tally.into();
        self.counts.iter().zip(tallies).all(is_right)
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        let keys = Domain::from_ranges(self.keys.iter().map(|key| (key.clone(), key.clone())));
        for &var in &self.vars {
            model.intersect(var, keys.as_ref().ok_or(Failure)?)?;
        }
        Ok(Some(self))
    }

    fn post(self, model: &mut impl Posting) -> Outcome {
        let counts = self.counts.iter().map(|&count| (1, count));
        Comparison::of(counts, Relation::Equal, self.vars.len() as i64).post(model)?;
        model.add(self)
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let views = encoder.views(&self.vars);
        let mut by_value = encoder.lits_by_value(&views)?;
        for (key, &count) in self.keys.iter().zip(&self.counts) {
            let lits = by_value.remove(&i64::from_int(key)).unwrap_or_default();
            encoder.count(&lits, count);
        }
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        lp.count_values(&self.vars);
    }

    fn violation(&self, invariants: &mut Invariants) {
        for (key, &count) in self.keys.iter().zip(&self.counts) {
            let matches = self
                .vars
                .iter()
                .map(|&var| (var, Effect::Match(i64::from_int(key))));
            invariants.total(matches.collect(), count);
        }
    }
}

watching! { Cardinality { vars: ANY, counts: BOUNDS } }

impl Propagator for Cardinality {
    const RULE: &'static str = "CARDINALITY FLOW";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let is_settled = self.vars.iter().all(|&var| space.is_fixed(var));
        let ends = [self.keys.first(), self.keys.last()].map(|key| key?.to_machine());
        match ends {
            [Some(first), Some(last)] if last - first < 64 => self.prune_in_word(space, first)?,
            _ => self.prune(space)?,
        }
        Ok(Status::Unfinished.unless(is_settled))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Origin;
    use crate::harness::{Case, Consistency, range};

    #[test]
    fn matches_brute_force() {
        Case::over([0..=3, 0..=3, 0..=3, -1..=3, 0..=2, 0..=4]).check(|v| {
            let counts = vec![(3.into(), v[3]), (0.into(), v[4]), (2.into(), v[5])];
            Cardinality::new(v[..3].into(), counts)
        });
    }

    #[test]
    fn is_domain_consistent_for_ranges_of_counts() {
        check_ranges([(0, 1, 2), (1, 0, 1), (2, 2, 2), (3, 0, 3), (5, 0, 0)]);
        check_ranges([(0, 0, 2), (1, 1, 1), (2, 0, 2), (3, 1, 3), (500, 0, 1)]);
    }

    fn check_ranges(ranges: [(i64, i64, i64); 5]) {
        let count = |v: &[i64], key| v.iter().filter(|&&value| value == key).count() as i64;
        let fits = |v: &[i64], (key, low, high)| (low..=high).contains(&count(v, key));
        Case::over(vec![0..=3; 5])
            .defined_by(|v| ranges.iter().all(|&range| fits(v, range)))
            .reaches(Consistency::Domain)
            .check_posting(|solver, v| {
                let counts = ranges.map(|(key, low, high)| (key.into(), range(solver, low, high)));
                let constraint = Cardinality::new(v.into(), counts.into());
                solver.post(constraint, Origin(0)).map(drop)
            });
    }
}
