//! `result = items[index]` for known items, counting from 1. Domain consistent. A run takes time in
//! proportion to the positions that are left, and constraints on one list share it.

use std::sync::Arc;

use super::prelude::*;
use super::table::{Rows, Table};
use super::{item_at, keep_within};
use crate::number::domain::members;

#[derive(Clone, Serialize, Deserialize)]
pub struct Lookup {
    pub index: Var,
    /// Each has a magnitude of at most 2^60.
    pub items: Arc<[i64]>,
    pub result: Var,
}

impl Lookup {
    /// Removes the positions whose items `keep` refuses.
    #[inline]
    fn filter<S: Space>(&self, space: &mut S, mut keep: impl FnMut(&S, i64) -> bool) -> Outcome {
        let Interval { min, max } = space.bounds(self.index).convert::<i64>();
        let mut lost = Vec::new();
        for first in (min..=max).step_by(64) {
            let positions = members(space.window(self.index, first)).map(|bit| first + bit as i64);
            lost.extend(
                positions.filter(|&position| !keep(space, self.items[position as usize - 1])),
            );
        }
        let lost = Domain::from_ranges(
            lost.chunk_by(|a, b| a + 1 == *b)
                .map(|run| (run[0].into(), run[run.len() - 1].into())),
        );
        lost.and_then(|lost| lost.complement())
            .map_or(Ok(()), |kept| space.intersect(self.index, &kept))
    }
}

impl Kind for Lookup {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let item = item_at(&self.items, &values[self.index]);
        item.is_some_and(|&item| values[self.result] == item.into())
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        keep_within(model, self.index, self.items.len())?;
        if self.index != self.result {
            return Ok(Some(self));
        }
        let own = (1..).zip(&*self.items).filter(|(at, item)| at == *item);
        let own = Domain::from_ranges(own.map(|(at, _)| (at.into(), at.into())));
        model
            .intersect(self.index, &own.ok_or(Failure)?)
            .map(|()| None)
    }

    /// A table works on words of values, which is faster for a short list of items that lie close.
    fn post(self, model: &mut impl Posting) -> Outcome {
        let (length, items) = (self.items.len(), self.items.iter());
        let spread = || {
            items
                .clone()
                .max()
                .zip(items.clone().min())
                .map(|(max, min)| max - min)
        };
        if length > 256 || length > 64 && spread() > Some(1024) {
            return model.add(self);
        }
        let rows = (1..)
            .zip(items)
            .map(|(at, &item)| vec![Int::from(at), item.into()]);
        let rows = Arc::new(Rows::new(2, rows.collect()));
        model.add(Table::new([self.index, self.result].into(), rows))
    }

    /// Each position implies its item, and each value of the result one of its positions.
    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let (index, result) = (encoder.index(self.index), encoder.view(self.result));
        encoder.spend(2 * encoder.learner.size(index))?;
        let positions = encoder.value_lits(index)?.into_iter();
        let mut options =
            Vec::from_iter(positions.map(|(at, lit)| (self.items[at as usize - 1], lit)));
        options.sort_by_key(|&(item, _)| item);
        for run in options.chunk_by(|a, b| a.0 == b.0) {
            let is_item = encoder.learner.equals(result, run[0].0);
            for &(_, lit) in run {
                encoder.learner.add_clause(&[!lit, is_item]);
            }
            let supports = run.iter().map(|&(_, lit)| lit).chain([!is_item]);
            encoder.learner.add_clause(&Vec::from_iter(supports));
        }
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        let item = |at| IntView::constant(self.items[at as usize - 1]);
        lp.choice(self.index, self.result, |_, at| item(at));
    }

    fn violation(&self, invariants: &mut Invariants) {
        let (index, items) = (self.index, self.items.clone());
        let item = move |values: &[i64]| item_at(&items, &values[index]).copied();
        invariants.function([index], self.result, item);
    }
}

watching! { Lookup { index: ANY, result: ANY } }

impl Propagator for Lookup {
    const RULE: &'static str = "ELEMENT";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    fn size(&self) -> usize {
        self.items.len()
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        if let Some((start, wanted)) = space.word(self.result) {
            let mut offered = 0;
            self.filter(space, |_, item| {
                let bit = if (start..start + 64).contains(&item) {
                    wanted & 1 << (item - start)
                } else {
                    0
                };
                offered |= bit;
                bit != 0
            })?;
            space.remove_bits(self.result, start, wanted & !offered)?;
        } else {
            let mut offered = Vec::new();
            self.filter(space, |space, item| {
                let is_wanted = space.contains(self.result, &item.into());
                offered.extend(is_wanted.then_some(item));
                is_wanted
            })?;
            offered.sort_unstable();
            offered.dedup();
            if space.size(self.result) > (offered.len() as i64).into() {
                let values = offered.into_iter().map(|item| (item.into(), item.into()));
                space.intersect(self.result, &Domain::from_ranges(values).ok_or(Failure)?)?;
            }
        }
        Ok(Status::Fixpoint.unless(space.is_fixed(self.result)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        // The short list becomes a table.
        for length in [6, 300] {
            let items: Arc<[i64]> = [3, -70, 3, 4, 100, -2]
                .into_iter()
                .cycle()
                .take(length)
                .collect();
            Case::integers(2)
                .reaches(Consistency::Domain)
                .check(|v| Lookup {
                    index: v[0],
                    items: items.clone(),
                    result: v[1],
                });
        }
    }
}
