//! Each key occurs among the variables as often as its count says, and nothing else does. Domain
//! consistent on the variables for the bounds of the counts. A count is bounded only by the
//! variables that have or may have its key.

use std::sync::Arc;

use super::flow::Flow;
use super::{Cost, Propagator, Status, rename_all};
use crate::Int;
use crate::interval::Interval;
use crate::number::Number;
use crate::space::{Events, Failure, Space, Var};

#[derive(Clone)]
pub(crate) struct Cardinality {
    /// Their domains hold only keys.
    pub vars: Box<[Var]>,
    /// In ascending order.
    pub keys: Arc<[Int]>,
    pub counts: Box<[Var]>,
}

impl Propagator for Cardinality {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.vars.iter().for_each(|&var| on(var, Events::ANY));
        self.counts.iter().for_each(|&var| on(var, Events::BOUNDS));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        rename_all(self.vars.iter_mut().chain(&mut self.counts), renamed);
    }

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let number = |value: S::Int| self.keys.binary_search(&value.to_int()).unwrap_or_default();
        let (mut taken, mut possible) = (vec![0; self.keys.len()], vec![0; self.keys.len()]);
        let (mut open, mut rows) = (Vec::new(), Vec::<Vec<usize>>::new());
        for &var in &self.vars {
            match space.value(var) {
                Some(value) => taken[number(value)] += 1,
                None => {
                    open.push(var);
                    rows.push(
                        space.values(var).map(number).inspect(|&key| possible[key] += 1).collect(),
                    );
                }
            }
        }
        let mut limits = Vec::with_capacity(self.keys.len());
        for ((&count, taken), possible) in self.counts.iter().zip(taken).zip(possible) {
            space.narrow(count, Interval::new(taken.into(), S::Int::from(taken + possible)))?;
            let Interval { min, max } = space.bounds(count).convert::<i64>();
            limits.push([min, max].map(|bound| (bound - taken) as usize));
        }
        let flow = Flow::new(&rows, &limits).ok_or(Failure)?;
        for (row, &var) in open.iter().enumerate() {
            let mut lost = rows[row].iter().filter(|&&key| !flow.supports(row, key));
            lost.try_for_each(|&key| space.remove(var, S::Int::from_int(&self.keys[key])))?;
        }
        Ok(Status::Unfinished.unless(open.is_empty()))
    }
}

#[cfg(test)]
mod tests {
    use crate::harness::{Case, Consistency};
    use crate::{Domain, Global, Origin};

    fn occurrences(values: &[i64], key: i64) -> i64 {
        values.iter().filter(|&&value| value == key).count() as i64
    }

    #[test]
    fn matches_brute_force() {
        let holds = |v: &[i64]| {
            !v[..3].contains(&1)
                && [3, 0, 2]
                    .iter()
                    .zip(&v[3..])
                    .all(|(&key, &count)| occurrences(&v[..3], key) == count)
        };
        Case::over([0..=3, 0..=3, 0..=3, -1..=3, 0..=2, 0..=4], holds).check_global(|v| {
            Global::Cardinality {
                vars: v[..3].into(),
                counts: vec![(3.into(), v[3]), (0.into(), v[4]), (2.into(), v[5])],
            }
        });
    }

    #[test]
    fn is_domain_consistent_for_ranges_of_counts() {
        let ranges = [(0, 1, 2), (1, 0, 1), (2, 2, 2), (3, 0, 3)];
        Case::over(vec![0..=3; 5], |v| {
            ranges.iter().all(|&(key, low, high)| (low..=high).contains(&occurrences(v, key)))
        })
        .reaches(Consistency::Domain)
        .check(|solver, v| {
            let counts = ranges.map(|(key, low, high)| {
                (key.into(), solver.new_var(Domain::range(low.into(), high.into()).unwrap()))
            });
            solver
                .post_global(
                    Global::Cardinality { vars: v.into(), counts: counts.into() },
                    Origin(0),
                )
                .map(drop)
        });
    }
}
