//! Régin's filtering of different variables. It leaves the fixed ones to `AllDifferent`.

use smallvec::SmallVec;

use crate::constraints::flow::Flow;
use crate::constraints::has_too_many_values;
use crate::constraints::prelude::*;
use crate::number::domain::members;

#[derive(Clone)]
pub(crate) struct Matching(pub Box<[Var]>);

/// A matching where all values fit in a word. It is a faster form of [`Flow`].
struct WordMatching<'r> {
    rows: &'r [u64],
    /// The row that has each of the `used` values.
    owners: [u8; 64],
    used: u64,
}

impl WordMatching<'_> {
    /// Recurses at most once for each value.
    fn place(&mut self, row: usize, seen: &mut u64) -> bool {
        let candidates = self.rows[row] & !*seen;
        *seen |= candidates;
        let free = members(candidates & !self.used).next();
        let Some(value) = free.or_else(|| {
            members(candidates).find(|&value| self.place(self.owners[value].into(), seen))
        }) else {
            return false;
        };
        self.owners[value] = row as u8;
        self.used |= 1 << value;
        true
    }

    /// The values that the owner of `value` could move to.
    fn moves(&self, value: usize) -> u64 {
        self.rows[usize::from(self.owners[value])]
    }

    /// `goal`, and those values `among` from which moves lead to it.
    fn reaching(&self, mut goal: u64, among: u64) -> u64 {
        loop {
            let before = goal;
            members(among & !goal)
                .for_each(|value| goal |= u64::from(self.moves(value) & goal != 0) << value);
            if goal == before {
                return goal;
            }
        }
    }

    /// `start`, and the values `among` that moves lead to from it.
    fn reached(&self, start: u64, among: u64) -> u64 {
        let (mut all, mut new) = (start, start);
        while new != 0 {
            new = members(new).fold(0, |next, value| next | self.moves(value)) & among & !all;
            all |= new;
        }
        all
    }
}

fn prune_in_word<S: Space>(space: &mut S, open: &[Var], start: i64) -> Outcome {
    let rows: SmallVec<[u64; 32]> = open.iter().map(|&var| space.window(var, start)).collect();
    let mut matching = WordMatching {
        rows: &rows,
        owners: [0; 64],
        used: 0,
    };
    require((0..rows.len()).all(|row| matching.place(row, &mut 0)))?;
    let mut unsorted = matching.used;
    let mut group = matching.reaching(!matching.used, matching.used);
    loop {
        for value in
            members(group & matching.used).filter(|&value| matching.moves(value) & !group != 0)
        {
            let owner = open[usize::from(matching.owners[value])];
            space.remove_bits(owner, start, matching.moves(value) & !group)?;
        }
        unsorted &= !group;
        let Some(first) = members(unsorted).next() else {
            return Ok(());
        };
        group = matching.reaching(1 << first, matching.reached(1 << first, unsorted));
    }
}

/// A variable with a value for each of the others and one more cannot be short of values.
fn prune_by_flow<S: Space>(space: &mut S, open: &[Var]) -> Outcome {
    let enough = S::Int::from(open.len() as i64);
    let (tight, loose): (Vec<Var>, Vec<Var>) =
        open.iter().partition(|&&var| space.size(var) < enough);
    if has_too_many_values(space, &tight) {
        return Ok(());
    }
    let lists: Vec<Vec<S::Int>> = tight
        .iter()
        .map(|&var| space.values(var).collect())
        .collect();
    let mut values = lists.concat();
    values.sort_unstable();
    values.dedup();
    let number = |value: &S::Int| values.partition_point(|other| other < value);
    let rows: Vec<Vec<usize>> = lists
        .iter()
        .map(|list| list.iter().map(number).collect())
        .collect();
    let flow = Flow::new(&rows, &vec![[0, 1]; values.len()]).ok_or(Failure)?;
    for (row, &var) in tight.iter().enumerate() {
        rows[row]
            .iter()
            .filter(|&&value| !flow.supports(row, value))
            .try_for_each(|&value| space.remove(var, values[value].clone()))?;
    }
    for value in (0..values.len()).filter(|&value| flow.is_tight(value)) {
        loose
            .iter()
            .try_for_each(|&var| space.remove(var, values[value].clone()))?;
    }
    Ok(())
}

watching! { Matching { 0: ANY } }

impl Propagator for Matching {
    const RULE: &'static str = "MATCHING";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let open: SmallVec<[Var; 32]> = self
            .0
            .iter()
            .copied()
            .filter(|&var| !space.is_fixed(var))
            .collect();
        // Two open variables have a value each, whatever the other takes.
        if open.len() < 3 {
            return Ok(Status::Entailed);
        }
        let least = open
            .iter()
            .map(|&var| space.min(var))
            .min()
            .and_then(|min| min.to_int().to_machine());
        match least.filter(|&least| open.iter().all(|&var| space.max(var) < (least + 64).into())) {
            Some(start) => prune_in_word(space, &open, start)?,
            None => prune_by_flow(space, &open)?,
        }
        Ok(Status::Fixpoint)
    }
}

#[cfg(test)]
mod tests {

    use crate::{AllDifferent, Domain, Origin, Solver};

    #[test]
    fn values_too_far_apart_for_a_word_are_pruned_alike() {
        let mut solver = Solver::default();
        let domains = [&[0, 900][..], &[0, 900], &[0, 5, 900], &[0, 5, 7, 8, 900]];
        let mut vars: Vec<_> = domains
            .map(|values| solver.new_var(crate::harness::domain_of(values)))
            .into();
        vars.push(solver.new_var(Domain::all()));
        solver
            .post(AllDifferent::new(&vars[..], true), Origin(0))
            .unwrap();
        solver.propagate().unwrap();
        assert_eq!(
            *solver.store().domain(vars[3]),
            crate::harness::domain_of(&[7, 8])
        );
        assert_eq!(
            solver.store().domain(vars[4]).complement(),
            Some(crate::harness::domain_of(&[0, 5, 900]))
        );
    }
}
