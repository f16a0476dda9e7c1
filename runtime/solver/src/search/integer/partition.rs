//! Cuts a search into many small subproblems, for shards and threads to share out.
//!
//! The cuts are the top of the search's own tree, deepest where most is left to decide. They
//! depend only on the model, so every machine makes the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Shard;
use super::brancher::Brancher;
use super::split::Split;
use super::workspace::Workspace;
use crate::model::{Failure, Outcome, Space};
use crate::number::Number;

#[derive(Clone)]
pub(super) enum Node {
    /// Its children are the two nodes from `left` on.
    Inner { split: Split, left: usize },
    /// Subproblems are numbered from 1, from left to right. `None` is one that has failed,
    /// or a part of the tree that belongs to other shards.
    Leaf {
        number: Option<usize>,
        enumerated: Option<usize>,
    },
}

const BLANK: Node = Node::Leaf {
    number: None,
    enumerated: None,
};

/// The subproblems that are this search's to explore.
#[derive(Clone)]
pub(super) struct Partition {
    pub nodes: Arc<[Node]>,
    /// Whether some thread has taken the subproblem at each node.
    taken: Option<Arc<[AtomicBool]>>,
}

/// About the logarithm of the product of the domain sizes.
fn log_size(space: &impl Space, brancher: &Brancher) -> u64 {
    let bits = |var| {
        let size = space.size(var);
        let small = i64::from_int(&size.to_int());
        if small < 1 << 20 {
            (small * small * small).ilog2().into()
        } else {
            3 * size.bits()
        }
    };
    brancher.vars.iter().copied().map(bits).sum()
}

struct Builder<'b, W> {
    work: &'b mut W,
    brancher: Brancher,
    nodes: Vec<Node>,
    parents: Vec<usize>,
}

impl<W: Workspace> Builder<'_, W> {
    /// Goes from the root to a node.
    fn enter(&mut self, mut node: usize) -> Outcome {
        while node != 0 {
            let Node::Inner { split, left } = &self.nodes[self.parents[node]] else {
                return Err(Failure);
            };
            split.impose(self.work, &self.brancher.vars, node == *left)?;
            node = self.parents[node];
        }
        self.work.propagate()
    }

    /// The size of a new leaf and how it would be split, unless it has failed or is a solution.
    fn probe(&mut self, node: usize, enumerated: Option<usize>) -> Option<(u64, Split)> {
        self.work.save();
        let entered = self.enter(node);
        self.nodes[node] = Node::Leaf {
            number: entered.ok().map(|()| 0),
            enumerated,
        };
        let split = entered
            .ok()
            .and_then(|()| self.brancher.choose(self.work.space(), &mut 0, enumerated));
        let probed = split.map(|split| (log_size(self.work.space(), &self.brancher), split));
        self.work.backtrack();
        probed
    }

    fn number_leaves(&mut self) {
        let (mut pending, mut count) = (vec![0], 1);
        while let Some(node) = pending.pop() {
            match &mut self.nodes[node] {
                Node::Inner { left, .. } => pending.extend([*left + 1, *left]),
                Node::Leaf {
                    number: Some(number),
                    ..
                } => (*number, count) = (count, count + 1),
                Node::Leaf { .. } => {}
            }
        }
    }

    /// Assigns the subproblems to shards in rounds. Each round starts with another shard, so that
    /// none always gets the first of a group.
    fn keep_only(&mut self, Shard { index, count }: Shard) {
        let rotation =
            |round: usize| ((round as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize;
        let is_own = |number: usize| (number + rotation(number / count)) % count == index;
        let is_blank = |node: &Node| matches!(node, Node::Leaf { number: None, .. });
        for node in (0..self.nodes.len()).rev() {
            let is_wanted = match self.nodes[node] {
                Node::Inner { left, .. } => !self.nodes[left..left + 2].iter().all(is_blank),
                Node::Leaf { number, .. } => number.is_some_and(is_own),
            };
            if !is_wanted {
                self.nodes[node] = BLANK;
            }
        }
    }
}

impl Partition {
    /// Makes `splits` cuts below the current node, or as many as it allows. `None` is an interrupt.
    pub fn new(
        work: &mut impl Workspace,
        brancher: &Brancher,
        splits: usize,
        shard: Option<Shard>,
        interrupt: &AtomicBool,
    ) -> Option<Partition> {
        let mut builder = Builder {
            work,
            brancher: brancher.without_weights(),
            nodes: vec![BLANK],
            parents: vec![0],
        };
        let (mut queue, mut planned) = (BinaryHeap::new(), rustc_hash::FxHashMap::default());
        let mut fresh = vec![(0, None)];
        for _ in 0..=splits {
            for (node, enumerated) in fresh.drain(..) {
                if let Some((log_size, split)) = builder.probe(node, enumerated) {
                    queue.push((log_size, Reverse(node)));
                    planned.insert(node, split);
                }
            }
            if interrupt.load(Ordering::Relaxed) {
                return None;
            }
            let next = queue.pop().filter(|_| builder.nodes.len() < 2 * splits);
            let Some((node, split)) =
                next.and_then(|(_, Reverse(node))| planned.remove_entry(&node))
            else {
                break;
            };
            let left = builder.nodes.len();
            fresh.extend([(left, None), (left + 1, brancher.enumerated(&split))]);
            builder.nodes[node] = Node::Inner { split, left };
            builder.nodes.extend([BLANK; 2]);
            builder.parents.extend([node; 2]);
        }
        builder.number_leaves();
        shard.into_iter().for_each(|shard| builder.keep_only(shard));
        Some(Partition {
            nodes: builder.nodes.into(),
            taken: None,
        })
    }

    /// The same subproblems, of which each goes to the first copy of this value that asks for it.
    pub fn shared(&self) -> Partition {
        Partition {
            taken: Some(self.nodes.iter().map(|_| AtomicBool::new(false)).collect()),
            ..self.clone()
        }
    }

    /// Whether to explore the subproblem at this node.
    pub fn take(&self, node: usize) -> bool {
        self.taken
            .as_ref()
            .is_none_or(|taken| !taken[node].swap(true, Ordering::Relaxed))
    }
}
