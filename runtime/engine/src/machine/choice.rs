//! Choice points: making them, backtracking into them and cutting them.

use super::Machine;
use super::frame::Frame;
use super::generator::Generator;
use crate::code::{Address, Register};
use crate::unchecked::Unchecked;
use crate::{Candidates, Result};

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub alternative: Address,
    /// The alternative of the attempt that this was promoted from.
    pub retreat: Address,
    pub frame: Frame,
    pub continuation: Address,
    pub heap: u32,
    pub trail: u32,
    /// The saved registers are the last `arity` words of the stack below `stack_top`.
    pub stack_top: u32,
    pub arity: u32,
}

impl Choice {
    pub fn saved_registers(&self) -> std::ops::Range<usize> {
        (self.stack_top - self.arity) as usize..self.stack_top as usize
    }
}

/// What some choice points own besides. It is kept apart so that cutting the others is cheap.
pub(super) enum Attachment {
    Clauses(Candidates),
    Generator(Generator),
    /// The second saved register is a goal to run when the choice point goes.
    Cleanup,
}

#[derive(Default)]
pub(super) struct Choices {
    pub points: Unchecked<Choice>,
    /// Each with the height at which its choice point is the newest.
    attachments: Vec<(usize, Attachment)>,
    /// No attachment and no snapshot of the store belongs to a greater height than this.
    guarded: usize,
    stack_top: usize,
}

impl Choices {
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.points.len()
    }

    #[inline(always)]
    pub fn stack_top(&self) -> usize {
        self.stack_top
    }

    /// Every query has a choice point.
    #[inline(always)]
    pub fn newest(&mut self) -> &mut Choice {
        self.points.top()
    }

    /// Notes that cutting the newest choice point takes more than forgetting it.
    pub fn guard(&mut self) {
        self.guarded = self.height();
    }

    pub fn attach(&mut self, attachment: Attachment) {
        self.guard();
        self.attachments.push((self.height(), attachment));
    }

    pub fn attachment(&mut self) -> Option<&mut Attachment> {
        self.attachments
            .last_mut()
            .map(|(_, attachment)| attachment)
    }

    pub fn detach(&mut self) -> Option<Attachment> {
        self.attachments.pop().map(|(_, attachment)| attachment)
    }
}

/// Calls `copy` with the first `count` registers, and perhaps the one after them. Going by pairs
/// keeps the compiler from making a call or wide loads of this, which are slower for so few.
#[inline(always)]
fn for_registers(count: usize, mut copy: impl FnMut(Register)) {
    let mut index = 0_u16;
    while usize::from(index) < count {
        copy(Register(index));
        copy(Register(index.wrapping_add(1)));
        index = index.wrapping_add(2);
    }
}

impl Machine {
    /// Pushes a choice point that saves the first `arity` registers.
    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternative: Address, arity: usize) {
        let stack_top = self.extend_stack(arity);
        for_registers(arity, |register| {
            self.stack[stack_top - arity + usize::from(register.0)] = self.registers[register]
        });
        self.choices.points.push(Choice {
            alternative,
            retreat: Address::NOWHERE,
            frame: self.context.frame,
            continuation: self.context.continuation,
            heap: self.heap.cells.len() as u32,
            trail: self.heap.trail.len() as u32,
            stack_top: stack_top as u32,
            arity: arity as u32,
        });
        self.choices.stack_top = stack_top;
        self.heap.boundary = self.heap.cells.len();
    }

    /// Returns to the state of the newest choice point, which stays, and gives its alternative.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Address {
        let choice = *self.choices.newest();
        self.heap.undo(choice.trail as usize);
        self.heap.cells.truncate(self.heap.boundary);
        self.heap.woken.clear();
        self.pending.clear();
        (self.context.frame, self.context.continuation) = (choice.frame, choice.continuation);
        let saved = choice.saved_registers();
        for_registers(choice.arity as usize, |register| {
            self.registers[register] = self.stack[saved.start + usize::from(register.0)]
        });
        if self.choices.guarded >= self.choices.height() {
            self.restore_store();
        }
        choice.alternative
    }

    #[inline(never)]
    fn restore_store(&mut self) {
        self.constraints
            .backtrack(self.choices.height(), &mut self.heap);
    }

    /// Drops the choice point that was just backtracked into. It must have no attachment.
    #[inline(always)]
    pub(super) fn pop_choice(&mut self) {
        let height = self.choices.height() - 1;
        if height < self.choices.guarded {
            self.cut_snapshots(height);
        }
        self.forget_above(height);
    }

    /// Leaves no snapshot above `height`, where no attachment is either.
    #[inline(never)]
    fn cut_snapshots(&mut self, height: usize) {
        self.constraints.cut(height);
        let attached = self
            .choices
            .attachments
            .last()
            .map_or(0, |&(owner, _)| owner);
        self.choices.guarded = attached.max(self.constraints.snapshot_height());
    }

    #[inline(always)]
    fn forget_above(&mut self, height: usize) {
        self.choices.points.truncate(height);
        self.update_boundaries();
    }

    #[inline(always)]
    pub(super) fn update_boundaries(&mut self) {
        let (heap, stack_top) = self
            .choices
            .points
            .last()
            .map_or((0, 0), |choice| (choice.heap, choice.stack_top));
        self.heap.boundary = (heap as usize).max(self.globals.frozen);
        self.choices.stack_top = stack_top as usize;
    }

    /// Keeps only the oldest `height` choice points. A cleanup among the others may raise an error.
    #[inline(always)]
    pub(super) fn cut(&mut self, height: usize) -> Result<()> {
        if height < self.choices.guarded {
            return self.cut_guarded(height);
        }
        if height < self.choices.height() {
            self.forget_above(height);
        }
        Ok(())
    }

    #[inline(never)]
    fn cut_guarded(&mut self, height: usize) -> Result<()> {
        let mut outcome = Ok(());
        while let Some((owner, attachment)) = self
            .choices
            .attachments
            .pop_if(|(owner, _)| *owner > height)
        {
            if let Attachment::Cleanup = attachment {
                let goal = self.stack[self.choices.points[owner - 1].saved_registers()][1];
                outcome = outcome.and(self.run_cleanup(goal));
            }
        }
        self.cut_snapshots(height);
        self.forget_above(height);
        outcome
    }

    /// Cuts on behalf of an exception, so that each cleanup runs with the work of its goal undone.
    /// The exception wins over any from a cleanup.
    pub(super) fn unwind(&mut self, height: usize) {
        while let Some(&(owner, _)) = self
            .choices
            .attachments
            .last()
            .filter(|last| last.0 > height)
        {
            let _ = self.cut(owner);
            self.backtrack();
            let _ = self.cut(owner - 1);
        }
        let _ = self.cut(height);
    }

    /// Makes the choice point just above `height` fail, and keeps the newer ones.
    pub(super) fn soft_cut(&mut self, height: usize) -> Result<()> {
        if self.choices.height() == height + 1 {
            return self.cut(height);
        }
        self.choices.points[height].alternative = Address::DISABLED;
        Ok(())
    }
}
