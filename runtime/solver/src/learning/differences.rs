//! Inequalities `a + b <= limit` that hold under a condition. With negated signed variables these are the
//! precedences of schedules, which are too many and too simple to be queued as sums.

use super::lit::{Lit, SignedVar};
use super::trail::{Reason, Trail};
use crate::model::Outcome;

/// A chain of differences is followed back so far in search of a cycle.
const LONGEST_CYCLE: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub condition: Lit,
    pub vars: [SignedVar; 2],
    pub limit: i64,
}

/// A difference, as stored with one of its two signed variables.
#[derive(Clone, Copy)]
struct Edge {
    condition: Lit,
    limit: i64,
    other: SignedVar,
    number: u32,
}

#[derive(Clone, Default)]
pub(super) struct Differences {
    pub all: Vec<Difference>,
    edges: Vec<Vec<Edge>>,
}

impl Edge {
    #[inline]
    fn follow(&self, var: SignedVar, min: i64, trail: &mut Trail) -> Outcome {
        let most = self.limit - min;
        if trail.is_true(self.condition) {
            trail.set(self.other.at_most(most), Reason::Difference(self.number))
        } else if trail.min(self.other) > most && !trail.is_false(self.condition) {
            let enough = var.at_least(self.limit + 1 - trail.min(self.other));
            trail.imply(!self.condition, &[trail.lower(self.other), enough])
        } else {
            Ok(())
        }
    }
}

impl Difference {
    fn edge(self, from: usize, number: u32) -> Edge {
        Edge {
            condition: self.condition,
            limit: self.limit,
            other: self.vars[1 - from],
            number,
        }
    }
}

impl Differences {
    pub fn add_variable(&mut self) {
        self.edges.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(&mut self, difference: Difference) -> u32 {
        let number = self.all.len() as u32;
        self.all.push(difference);
        for from in 0..2 {
            self.edges[difference.vars[from].index()].push(difference.edge(from, number));
        }
        number
    }

    /// Drops the latest differences while their conditions are false at the root.
    pub fn drop_refuted(&mut self, trail: &Trail) {
        while let Some(last) = self
            .all
            .pop_if(|last| trail.is_true_at_root(!last.condition))
        {
            for var in last.vars {
                self.edges[var.index()].pop();
            }
        }
    }

    /// Passes on a new lower bound.
    #[inline]
    pub fn propagate(&self, var: SignedVar, trail: &mut Trail) -> Outcome {
        let (edges, min) = (&self.edges[var.index()], trail.min(var));
        trail.work += edges.len() as u64;
        edges
            .iter()
            .try_for_each(|edge| edge.follow(var, min, trail))
    }

    /// Propagates one difference in both directions.
    #[inline]
    pub fn enforce(&self, number: u32, trail: &mut Trail) -> Outcome {
        let difference = self.all[number as usize];
        (0..2).try_for_each(|from| {
            let var = difference.vars[from];
            difference
                .edge(from, number)
                .follow(var, trail.min(var), trail)
        })
    }

    /// The condition, and the weakest bound from which the difference implies `lit`.
    #[inline]
    pub fn explain(&self, number: u32, lit: Lit) -> [Lit; 2] {
        let Difference {
            condition,
            vars,
            limit,
        } = self.all[number as usize];
        let source = if -lit.var() == vars[0] {
            vars[1]
        } else {
            vars[0]
        };
        [condition, source.at_least(lit.value() + limit)]
    }

    /// Fails if the entry at `position` came round a cycle of differences from an earlier bound of
    /// its own signed variable. That would go on until the domain is empty, a step at a time.
    pub fn refute_cycle(&self, mut position: usize, trail: &mut Trail) -> Outcome {
        let (last, mut conditions) = (trail.entries[position].lit, Vec::new());
        let mut lit = last;
        while let Reason::Difference(number) = trail.entries[position].reason
            && conditions.len() < LONGEST_CYCLE
        {
            let [condition, source] = self.explain(number, lit);
            conditions.push(condition);
            if source.var() == last.var() && source < last {
                return trail.fail(&conditions);
            }
            let Some(earlier) = trail.entry_of(source) else {
                break;
            };
            (lit, position) = (source, earlier);
        }
        Ok(())
    }
}
