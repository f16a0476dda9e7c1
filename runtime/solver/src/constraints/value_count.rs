//! The variables take `count` different values. The count lies between the most disjoint ranges and
//! the values still on offer. The variables are pruned only when their fixed values alone use up
//! the count, or each open one must bring a new value.

use std::collections::BTreeSet;

use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct ValueCount {
    pub vars: Box<[Var]>,
    pub count: Var,
}

impl ValueCount {
    fn value<N: Number>(&self, values: &[N]) -> i64 {
        BTreeSet::from_iter(self.vars.iter().map(|&var| &values[var])).len() as i64
    }
}

impl Kind for ValueCount {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        values[self.count] == self.value(values).into()
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let views = encoder.views(&self.vars);
        let Some(by_value) = encoder.few_lits_by_value(&views) else {
            return encoder.by_bounds(self);
        };
        let mut used = Vec::new();
        for mut lits in by_value.into_values() {
            let is_used = encoder.learner.new_boolean();
            for &lit in &lits {
                encoder.learner.add_clause(&[!lit, is_used]);
            }
            lits.push(!is_used);
            encoder.learner.add_clause(&lits);
            used.push(is_used);
        }
        encoder.count(&used, self.count);
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        lp.count_values(&self.vars);
    }

    fn violation(&self, invariants: &mut Invariants) {
        let it = self.clone();
        let count = move |values: &[i64]| Some(it.value(values));
        invariants
            .function(self.vars.clone(), self.count, count)
            .effort *= 5;
    }
}

watching! { ValueCount { vars: ANY, count: BOUNDS } }

impl Propagator for ValueCount {
    const RULE: &'static str = "VALUE COUNT";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (fixed, open): (Vec<Var>, Vec<Var>) =
            self.vars.iter().partition(|&&var| space.is_fixed(var));
        let union = |vars: &[Var]| {
            Domain::from_ranges(
                vars.iter()
                    .flat_map(|&var| space.domain(var).ranges().collect::<Vec<_>>()),
            )
        };
        let size = |set: &Option<Domain>| {
            set.as_ref()
                .map_or(S::Int::zero(), |set| S::Int::from_int(&set.size()))
        };
        let (used, offered) = (union(&fixed), union(&self.vars));
        let mut ranges: Vec<_> = self.vars.iter().map(|&var| space.bounds(var)).collect();
        ranges.sort_unstable_by(|a, b| a.max.cmp(&b.max));
        ranges.dedup_by(|later, kept| later.min <= kept.max);
        let most = size(&used).plus(open.len() as i64);
        space.narrow(
            self.count,
            Interval::new(
                (ranges.len() as i64).into(),
                most.clone().min(size(&offered)),
            ),
        )?;
        if let Some(set) = &used {
            let allowed = match space.bounds(self.count) {
                count if count.max == size(&used) => Some(set.clone()),
                count if count.min == most => set.complement(),
                _ => None,
            };
            allowed.map_or(Ok(()), |allowed| {
                open.iter()
                    .try_for_each(|&var| space.intersect(var, &allowed))
            })?;
        }
        Ok(Status::Unfinished.unless(open.is_empty()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Case;

    #[test]
    fn matches_brute_force() {
        Case::over([0..=5, 0..=4, 1..=4, 0..=3, 0..=5]).check(|v| ValueCount {
            count: v[0],
            vars: v[1..].into(),
        });
    }
}
