//! The machine's instructions. They work on registers, the first of which hold the arguments of a
//! call. A value that must outlive a call is saved in a slot of the clause's frame.

use super::Address;
use crate::arithmetic::FunctionId;
use crate::term::{Key, Path};
use crate::{Atom, BuiltinFn, Comparison, Functor, ModuleId, ProcedureId, Term, TypeTest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register(pub u16);

impl Register {
    /// Clauses use the registers below this.
    pub const LIMIT: usize = 1 << 15;
    /// These hold a value only from one instruction to the next few.
    pub const SCRATCH: [Register; 2] = [Register(1 << 15), Register((1 << 15) + 1)];
    /// The registers from here up hold the atoms and small integers of the code, for good.
    pub const CONSTANTS: usize = Register::LIMIT + Register::SCRATCH.len();
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub u16);

/// Which operands of an instruction are new variables, whose registers it only writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fresh(pub u8);

impl Fresh {
    #[inline(always)]
    pub fn has(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RecordId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct PauseId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct DecisionId(pub u32);

/// What a meta-called connective does once its first goal has succeeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Commit {
    Nothing,
    Cut,
    SoftCut,
}

/// A builtin whose common cases need no call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Arg,
    Functor,
    Compare,
    NotUnify,
}

impl Primitive {
    pub const ALL: [Primitive; 4] = {
        use Primitive::*;
        [Arg, Functor, Compare, NotUnify]
    };

    pub fn spelling(self) -> (&'static str, usize) {
        match self {
            Primitive::Arg => ("arg", 3),
            Primitive::Functor => ("functor", 3),
            Primitive::Compare => ("compare", 3),
            Primitive::NotUnify => ("\\=", 2),
        }
    }

    /// Whether it can give a value to the argument at `index`.
    pub fn gives(self, index: usize) -> bool {
        matches!(
            (self, index),
            (Primitive::Arg, 2) | (Primitive::Functor, _) | (Primitive::Compare, 0)
        )
    }
}

/// How many arguments of a wide compound one `Operands` holds.
pub(crate) const OPERANDS: usize = 7;

#[rustfmt::skip]
#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    Move { to: Register, from: Register },
    Load { to: Register, from: Slot },
    /// Three transfers in a row, each to the first of its pair. The last may be repeated as filling.
    Moves([(Register, Register); 3]),
    Loads([(Register, Slot); 3]),
    Saves([(Slot, Register); 3]),
    Allocate { slots: u16 },

    PutVariable(Register),
    PutConstant(Register, Term),
    PutRecord(Register, RecordId),
    /// These build a compound of their operands.
    PutList(Register, Fresh, [Register; 2]),
    Put1(Register, Atom, Fresh, [Register; 1]),
    Put2(Register, Atom, Fresh, [Register; 2]),
    Put3(Register, Atom, Fresh, [Register; 3]),
    /// This and `GetWide` are followed by their `Operands`.
    PutWide(Register, Functor),
    /// These unify a register with such a compound.
    GetList(Register, Fresh, [Register; 2]),
    Get1(Register, Atom, Fresh, [Register; 1]),
    Get2(Register, Atom, Fresh, [Register; 2]),
    Get3(Register, Atom, Fresh, [Register; 3]),
    GetWide(Register, Functor),
    Operands(Fresh, [Register; OPERANDS]),
    /// `GetList` where both operands are fresh, and where only the tail is.
    SplitList(Register, [Register; 2]),
    ExtendList(Register, [Register; 2]),
    GetConstant(Register, Term),
    GetValue(Register, Register),
    Primitive(Primitive, Fresh, [Register; 3], PauseId),

    Evaluate { to: Register, from: Register },
    /// In an integer constraint, these and `Compare` jump to `escape` where an operand is no
    /// integer or there is no result. Elsewhere it is `Address::NOWHERE`.
    Add { to: Register, left: Register, right: Register, escape: Address },
    Subtract { to: Register, left: Register, right: Register, escape: Address },
    /// A unary function ignores `right`.
    Apply { function: FunctionId, to: Register, left: Register, right: Register, escape: Address },
    /// Unifies an integer with an integer or a variable.
    Equate { left: Register, right: Register, escape: Address },

    Compare { test: Comparison, left: Register, right: Register, otherwise: Address, escape: Address },
    TestType { test: TypeTest, term: Register, expected: bool, otherwise: Address },
    TestIdentical { left: Register, right: Register, expected: bool, otherwise: Address },
    TestOrder { test: Comparison, left: Register, right: Register, otherwise: Address },
    Jump(Address),
    Fail,

    Call(ProcedureId),
    /// A last call.
    Execute(ProcedureId),
    /// The same from a clause with a frame, which this pops.
    Depart(ProcedureId),
    /// A call that keeps the registers. Its two arguments are in the scratch ones.
    CallAside(ProcedureId, PauseId),
    Proceed,
    /// The same from a clause with a frame.
    Return,
    /// Runs what unification has woken, in the middle of a clause.
    Wake(PauseId),

    /// Pushes a choice point within a clause.
    Try { otherwise: Address },
    /// Pops the choice point that was just backtracked into.
    Trust,
    /// Begins a condition that can fail without a choice point. See `machine::attempt`.
    Attempt { otherwise: Address },
    /// Ends that condition. This and `CutToEntry` first do what a `Wake` with their pause would.
    Confirm(Option<PauseId>),
    /// Pops the choice point that an attempt came to need, and goes on at its alternative.
    Retreat,
    /// Notes how many choice points there are, not counting the newest `ignoring`.
    Mark { to: Register, ignoring: u8 },
    /// Notes how many there were when the predicate was called.
    MarkEntry(Register),
    Cut(Register),
    /// This also ends the attempt at a clause.
    CutToEntry(Option<PauseId>),
    /// Disables the one choice point above a mark.
    SoftCut(Register),

    /// Jumps if the first argument is a list cell.
    SwitchOnList(Address),
    /// The same where the clause begins with `SplitList` on it, which this does too.
    EnterList { operands: [Register; 2], rest: Address },
    /// Looks a key up in the hash table of `Case`s that follows.
    Switch { term: Register, shift: u8, factor: u64, variable: Address },
    /// Takes one of four `Case`s: for less, equal, greater, and where either is no small integer.
    Split([Register; 2]),
    Case(Key, Address),
    /// Fetches a part of an argument.
    Inspect(Register, Path),
    /// Writes the code for the case of a `Switch` or `Split` that was taken for the first time.
    Refine(DecisionId),
    AttemptClause { clause: Address, otherwise: Address },
    /// A chain of clauses. The alternative of each is the instruction after it.
    TryClause { clause: Address, arity: u16 },
    RetryClause(Address),
    TrustClause(Address),
    /// Runs one of the code's `interpreted` clauses.
    InterpretClause(u32),
    /// Enters the first clause that may match, or the next, by looking in the database.
    Consult(ProcedureId),
    Reconsult,
    Builtin(ProcedureId, BuiltinFn),
    RetryBuiltin,
    /// Wraps the arguments in the `mask` as `Module:Argument`.
    Qualify { mask: u32, module: Atom },
    /// Replaces the arrays among these arguments by their cells, or by their rows.
    ListArrays { cells: u8, rows: u8 },
    /// Finds the definition of the predicate being called.
    Link,
    /// Starts the predicate being called.
    Enter,

    /// call/N
    CallGoal { module: ModuleId, extra: u8 },
    /// A connective that was called as a predicate.
    CallConstruct(ModuleId, Functor),
    /// Runs a body that is a term. The registers hold it, its module, and the mark that it cuts to.
    Interpret,
    Continue(Commit),
    /// Calls the first argument under a choice point for catch/3 or for a cleanup.
    Catch(ModuleId),
    Cleanup(ModuleId),
    /// Drops that choice point if the goal left no other.
    Leave,
    /// Drops a cleanup's choice point and fails.
    Abandon,
    /// Restores the registers that were kept while other goals ran.
    Resume,
    /// Ends a query's run with success or failure.
    Stop(bool),
}

const _: () = assert!(size_of::<Instruction>() == 16);

#[rustfmt::skip]
impl Instruction {
    /// Sets the address of an instruction that was emitted before the address was known.
    pub fn point_at(&mut self, address: Address) {
        use Instruction::*;
        if let Compare { otherwise: target, .. }
            | TestType { otherwise: target, .. }
            | TestIdentical { otherwise: target, .. }
            | TestOrder { otherwise: target, .. }
            | Try { otherwise: target }
            | Attempt { otherwise: target }
            | Switch { variable: target, .. }
            | Case(_, target)
            | Jump(target) = self
        {
            *target = address;
        }
    }

    /// Makes an arithmetic instruction part of an integer constraint.
    pub fn escape_to(&mut self, address: Address) {
        use Instruction::*;
        if let Add { escape, .. }
            | Subtract { escape, .. }
            | Apply { escape, .. }
            | Equate { escape, .. }
            | Compare { escape, .. } = self
        {
            *escape = address;
        }
    }
}
