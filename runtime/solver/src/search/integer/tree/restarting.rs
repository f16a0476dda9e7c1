//! Goes back to the start of a stage, to search it another way.

use super::{Frame, Nogoods, Split, Step, Tree, Workspace};
use crate::model::Outcome;
use crate::number::Int;

impl Tree {
    /// Notes the branch that is about to be taken, and says whether a restart takes its place.
    #[inline]
    pub(super) fn restarts_instead(&mut self, split: &Split, holds: bool) -> bool {
        let Some(nogoods) = &mut self.nogoods else {
            return false;
        };
        nogoods.path.truncate(self.cursor.depth as usize - 1);
        nogoods.path.push((split.clone(), holds));
        if holds {
            return false;
        }
        nogoods.back_up();
        if !nogoods.is_due() {
            return false;
        }
        nogoods.record();
        self.brancher.reshuffle();
        self.step = Step::Restart;
        true
    }

    /// Goes back to the state in which the stage began.
    pub(super) fn unwind(&mut self, work: &mut impl Workspace) {
        self.nogoods.iter_mut().for_each(Nogoods::back_up);
        while let Some(frame) = self.frames.pop() {
            work.backtrack();
            if let Frame::Base = frame {
                return self.push(work, Frame::Base);
            }
        }
    }

    /// Goes straight to a solution. None may have been given in this stage.
    pub fn lead_to(&mut self, values: &[Int]) {
        self.brancher.lead_to(values);
        self.step = if self.nogoods.is_some() {
            Step::Restart
        } else {
            Step::Rewind
        };
        self.fork_at = u64::MAX;
    }

    /// Takes what is left of the stage to have no solution.
    pub fn close_stage(&mut self) {
        self.step = Step::Close;
    }

    pub(super) fn drop_branches(&mut self, work: &mut impl Workspace) {
        while self
            .frames
            .pop_if(|frame| matches!(frame, Frame::Values { .. }))
            .is_some()
        {
            work.backtrack();
        }
        match self.step {
            Step::Rewind => self.enter_root(),
            _ => self.step = Step::Backtrack,
        }
    }

    pub(super) fn restart(&mut self, work: &mut impl Workspace) -> Outcome {
        self.unwind(work);
        self.enter_root();
        self.demand_improvement(work)?;
        self.propagate(work)
    }
}
