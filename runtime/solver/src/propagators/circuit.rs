//! Each variable gives the successor of a node, from 1, and together they form one cycle. A chain
//! of fixed successors may not close early, and the graph of all that are left must be strongly
//! connected. It needs `AllDifferent` beside it.

use super::flow::strong_components;
use super::{Cost, Propagator, Status, rename_all};
use crate::number::Number;
use crate::space::{Events, Failure, Space, Var, require};

#[derive(Clone)]
pub(crate) struct Circuit {
    pub successors: Box<[Var]>,
}

/// Whether all nodes can be reached from the first, and it from all, where bit `j` of `rows[i]`
/// is an edge.
fn is_strongly_connected(rows: &[u64]) -> bool {
    let (mut reached, mut reaching) = (1_u64, 1_u64);
    loop {
        let before = (reached, reaching);
        for (node, &row) in rows.iter().enumerate() {
            reached |= row * (reached >> node & 1);
            reaching |= u64::from(row & reaching != 0) << node;
        }
        if (reached, reaching) == before {
            return (reached & reaching).count_ones() as usize == rows.len();
        }
    }
}

impl Propagator for Circuit {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.successors.iter().for_each(|&var| on(var, Events::ANY));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        rename_all(&mut self.successors, renamed);
    }

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (vars, count) = (&self.successors, self.successors.len());
        require(if count <= 64 {
            is_strongly_connected(&vars.iter().map(|&var| space.window(var, 1)).collect::<Vec<_>>())
        } else {
            let edges: Vec<_> = vars
                .iter()
                .map(|&var| space.values(var).map(|node| node.to_index() - 1).collect())
                .collect();
            strong_components(&edges).windows(2).all(|pair| pair[0] == pair[1])
        })?;
        let next: Vec<_> =
            vars.iter().map(|&var| space.value(var).map(|node| node.to_index() - 1)).collect();
        let mut is_entered = vec![false; count];
        next.iter().flatten().for_each(|&node| is_entered[node] = true);
        for first in (0..count).filter(|&node| !is_entered[node]) {
            let chain = std::iter::successors(Some(first), |&node| next[node]).take(count);
            if let Some((_, last)) =
                chain.enumerate().last().filter(|&(steps, _)| steps + 1 < count)
            {
                space.remove(vars[last], (first as i64 + 1).into())?;
            }
        }
        Ok(Status::Unfinished.unless(next.iter().all(Option::is_some)))
    }
}

#[cfg(test)]
mod tests {
    use crate::Global;
    use crate::harness::Case;

    #[test]
    fn matches_brute_force() {
        for count in [1, 2, 5] {
            let is_cycle = |v: &[i64]| {
                let tour = std::iter::successors(Some(v[0]), |&node| {
                    v.get((node as usize).wrapping_sub(1)).copied()
                });
                tour.take(count).position(|node| node == 1) == Some(count - 1)
            };
            Case::over(vec![0..=5; count], is_cycle).check_global(|v| Global::Circuit(v.into()));
        }
    }
}
