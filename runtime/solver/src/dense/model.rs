//! The propagators of a dense space and who waits for what. Search never changes this part.

use super::cells::Cells;
use super::rows::Rows;
use crate::Var;
use crate::agenda::{Priority, PropagatorId, Suspension};
use crate::propagators::{Constraint, Cost, Disequality};
use crate::space::{Events, Space};

/// All the disequalities between two variables, seen from one of them: when that takes the value
/// `v`, `other` loses `v + offset + i` for each set bit `i`.
#[derive(Clone, Copy)]
pub(super) struct Exclusion {
    pub other: Var,
    pub offset: i64,
    pub bits: u64,
}

#[derive(Clone)]
pub(super) struct Model {
    pub constraints: Vec<Constraint>,
    /// Three rows for each variable. See [`tier`].
    queued: Rows<Suspension>,
    pub immediate: Rows<Suspension>,
    pub exclusions: Rows<Exclusion>,
}

/// 0 for the propagators that wait until a variable is fixed, 1 for those that wait for a bound,
/// and 2 for those that wait for any change. A change concerns one tier and all that follow it.
fn tier(events: Events) -> usize {
    if events.meets(Events::ANY) { 2 } else { usize::from(events.meets(Events::BOUNDS)) }
}

impl Model {
    pub fn new(propagators: Vec<(Constraint, Priority)>, cells: &mut Cells) -> Model {
        let mut constraints = Vec::with_capacity(propagators.len());
        let (mut queued, mut immediate, mut differences) = (Vec::new(), Vec::new(), Vec::new());
        for (constraint, priority) in propagators {
            if let Constraint::Disequality(Disequality { x, y, offset }) = constraint {
                if !cells.is_fixed(x) && !cells.is_fixed(y) {
                    differences.extend([(x, y, -offset), (y, x, offset)]);
                }
                continue;
            }
            let propagator = PropagatorId(constraints.len() as u32);
            let is_immediate = constraint.cost() == Cost::Immediate;
            for (var, events) in constraint.subscriptions() {
                let suspension = Suspension { propagator, events, priority };
                if is_immediate {
                    immediate.push((var.index(), suspension));
                } else {
                    cells.watch(var, events | Events::FIXED);
                    queued.push((3 * var.index() + tier(events), suspension));
                }
            }
            constraints.push(constraint);
        }
        Model {
            constraints,
            queued: Rows::new(3 * cells.len(), &queued),
            immediate: Rows::new(cells.len(), &immediate),
            exclusions: Rows::new(cells.len(), &fuse(differences)),
        }
    }

    /// The queued propagators that `events` on `var` may concern.
    #[inline]
    pub fn waiting(&self, var: Var, events: Events) -> &[Suspension] {
        let first = if events.meets(Events::FIXED) {
            0
        } else {
            2 - usize::from(events.meets(Events::BOUNDS))
        };
        self.queued.span(3 * var.index() + first, 3 * var.index() + 3)
    }
}

/// Gathers the offsets of each pair of variables into as few words as will hold them.
fn fuse(mut differences: Vec<(Var, Var, i64)>) -> Vec<(usize, Exclusion)> {
    differences.sort_unstable();
    let mut fused: Vec<(usize, Exclusion)> = Vec::new();
    for (var, other, offset) in differences {
        match fused.last_mut() {
            Some((row, last))
                if (*row, last.other) == (var.index(), other) && offset - last.offset < 64 =>
            {
                last.bits |= 1 << (offset - last.offset);
            }
            _ => fused.push((var.index(), Exclusion { other, offset, bits: 1 })),
        }
    }
    fused
}
