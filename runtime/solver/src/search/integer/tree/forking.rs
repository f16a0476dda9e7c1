//! Shares a stage among threads or shards: when to hand it over, and the walk along the cuts of a
//! partition down to the subproblems.

use super::super::partition::{Node, Partition};
use super::{Frame, Statistics, Step, Stop, Tree, Workspace};
use crate::model::Failure;

impl Tree {
    /// Decides when the stage that begins will go to threads, and says whether it may at all.
    pub(super) fn plan_fork(&mut self) -> bool {
        let may_fork = self.strategy.threads > 1 && !self.strategy.is_adaptive();
        self.fork_at = if !may_fork {
            u64::MAX
        } else if self.strategy.is_unordered && self.optimising.is_none() {
            self.statistics.nodes
        } else {
            self.statistics.nodes + self.parameters.search.nodes_before_threads
        };
        may_fork
    }

    pub(super) fn prepare_fork(&mut self, work: &mut impl Workspace) -> Stop {
        self.fork_at = u64::MAX;
        if self.optimising.is_none() {
            self.slice_end = u64::MAX;
        }
        self.unwind(work);
        self.step = Step::Restart;
        Stop::Fork
    }

    /// A search of some subproblems of the current stage, from its start.
    pub fn worker(&self, partition: Partition) -> Tree {
        let (partition, statistics) = (Some(partition), Statistics::default());
        Tree {
            frames: vec![Frame::Base],
            step: Step::Restart,
            partition,
            is_worker: true,
            slice_end: u64::MAX,
            statistics,
            ..self.clone()
        }
    }

    /// Takes one step among the cuts of the partition, and says whether that entered a subproblem.
    #[inline(never)]
    pub(super) fn follow_partition(&mut self, work: &mut impl Workspace) -> Result<bool, Failure> {
        let Some((partition, node)) = self.partition.as_ref().zip(self.cursor.node.take()) else {
            return Ok(false);
        };
        match partition.nodes[node as usize].clone() {
            Node::Inner { split, left } => {
                self.descend(work, split, Some(left as u32)).map(|()| false)
            }
            Node::Leaf {
                number: Some(number),
                enumerated,
            } if partition.take(node as usize) => {
                (self.step, self.subproblem) = (
                    Step::Branch { enumerated },
                    if self.is_worker { number } else { 0 },
                );
                Ok(true)
            }
            Node::Leaf { .. } => {
                self.step = Step::Backtrack;
                Ok(false)
            }
        }
    }
}
