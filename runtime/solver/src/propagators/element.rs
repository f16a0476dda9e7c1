//! `result = items[index]`, counting from 1. Domain consistent.

use super::{Cost, Propagator, Status, rename_all};
use crate::interval::Interval;
use crate::number::Number;
use crate::space::{Events, Failure, Outcome, Space, Var};
use crate::{Domain, Solver};

#[derive(Clone)]
pub(crate) struct Element {
    pub index: Var,
    pub items: Box<[Var]>,
    pub result: Var,
}

impl Element {
    fn item(&self, position: &impl Number) -> Var {
        self.items[position.to_index() - 1]
    }
}

impl Propagator for Element {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.items.iter().chain([&self.index, &self.result]).for_each(|&var| on(var, Events::ANY));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        rename_all(self.items.iter_mut().chain([&mut self.index, &mut self.result]), renamed);
    }

    fn cost(&self) -> Cost {
        Cost::by_length(self.items.len(), Cost::Arithmetic)
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        if let Some(position) = space.value(self.index) {
            let item = self.item(&position);
            if item != self.result {
                space.align(item, self.result, false, S::Int::zero())?;
            }
            return Ok(Status::Fixpoint.unless(item == self.result || space.is_fixed(item)));
        }
        let (wanted, mut offered) = (space.domain(self.result), None::<Domain>);
        for position in space.values(self.index) {
            match space.domain(self.item(&position)).intersection(&wanted) {
                None => space.remove(self.index, position)?,
                Some(_) if offered.as_ref() == Some(&wanted) => {}
                Some(common) => {
                    offered = Some(offered.map_or(common.clone(), |others| others.union(&common)))
                }
            }
        }
        space.intersect(self.result, &offered.ok_or(Failure)?)?;
        Ok(Status::Unfinished)
    }

    fn post(self, solver: &mut Solver) -> Outcome {
        solver.narrow(self.index, Interval::new(1.into(), (self.items.len() as i64).into()))?;
        solver.add(self)
    }
}

#[cfg(test)]
mod tests {
    use crate::harness::{Case, Consistency};
    use crate::{Domain, Global, Origin};

    #[test]
    fn matches_brute_force() {
        Case::over([0..=4, -2..=4, 0..=3, 1..=5, -2..=6], |v| {
            (1..=3).contains(&v[0]) && v[v[0] as usize] == v[4]
        })
        .reaches(Consistency::Domain)
        .check_global(|v| Global::Element {
            index: v[0],
            items: v[1..4].into(),
            result: v[4],
        });
    }

    #[test]
    fn known_items_match_brute_force() {
        let items = [3, -2, 3, 70, 0];
        Case::integers(2, |v| (1..=5).contains(&v[0]) && items[v[0] as usize - 1] == v[1])
            .reaches(Consistency::Domain)
            .check(|solver, v| {
                let items = items.map(|item| solver.new_var(Domain::singleton(item.into()))).into();
                solver
                    .post_global(Global::Element { index: v[0], items, result: v[1] }, Origin(0))
                    .map(drop)
            });
    }
}
