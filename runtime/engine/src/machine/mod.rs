//! The SLD machine, and what builtins can ask of it.

mod attempt;
mod attend;
mod branch;
mod calculate;
mod choice;
mod clauses;
mod collect;
mod constraints;
mod continuation;
mod copy;
mod diversion;
mod frame;
mod generator;
mod global;
mod interpret;
mod link;
mod matching;
mod primitive;
mod query;
mod rounds;
mod run;
mod select;
mod throw;

use std::any::{Any, TypeId};
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::code::{Address, Code, Register};
use crate::unchecked::Unchecked;
use crate::{Build, Database, Heap, ModuleId, ProcedureId, Result, Solved, Term};
use attempt::OpenAttempt;
pub use attend::Signals;
pub use branch::Branch;
use choice::Choices;
pub use clauses::ClauseParts;
use constraints::Constraints;
pub use continuation::Continuation;
pub use copy::TermCopy;
pub use diversion::{Diversion, OBSERVED_MODULE};
use frame::Frame;
pub use generator::Attempt;
use global::Globals;
pub use query::{Query, Trial};
pub use rounds::Round;

/// Reads the source of a library module, without running any goal.
type Loader = fn(&mut Machine, ModuleId, &'static str) -> Result<()>;

/// Gives the head and body that run in place of a clause with subscripts or comprehensions.
type Expander = fn(&mut Machine, ClauseParts) -> Result<[Term; 2]>;

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub inferences: u64,
    pub collections: u64,
    /// How often constraints have failed.
    pub refutations: u64,
}

/// There is one for every possible [`Register`], so reading one needs no bounds check.
struct Registers(Box<[Term; 1 << 16]>);

impl Index<Register> for Registers {
    type Output = Term;

    #[inline(always)]
    fn index(&self, register: Register) -> &Term {
        &self.0[usize::from(register.0)]
    }
}

impl IndexMut<Register> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut Term {
        &mut self.0[usize::from(register.0)]
    }
}

/// Where the machine is in the program. A nested query sets this aside.
#[derive(Clone, Copy)]
struct Context {
    frame: Frame,
    /// Where to go when the current predicate succeeds. A clause with a frame keeps it there.
    continuation: Address,
    /// How many choice points there were when the current predicate was called.
    entry_mark: usize,
    /// The procedure most recently called, and the instruction to blame for an error.
    callee: ProcedureId,
    culprit: Address,
    /// The choice point that the innermost query began with, and how many queries are open.
    barrier: usize,
    depth: usize,
}

pub struct Machine {
    pub heap: Heap,
    pub database: Database,
    pub statistics: Statistics,
    /// The bytes that a program may use before it gets a resource error.
    pub memory_limit: usize,
    /// Whether calling an unknown predicate fails instead of raising an error.
    pub unknown_fails: bool,
    code: Code,
    decisions: Vec<select::Decision>,
    registers: Registers,
    /// How many of the code's constants are in their registers.
    loaded_constants: usize,
    context: Context,
    attempt: OpenAttempt,
    /// Frames, and the arguments that choice points save.
    stack: Unchecked<Term>,
    choices: Choices,
    constraints: Constraints,
    globals: Globals,
    /// Goals to run before the next one of the program.
    pending: Vec<Term>,
    /// The heap's length at which garbage is next collected.
    collect_at: usize,
    /// The least number of new cells between collections.
    collection_interval: usize,
    signals: Arc<Signals>,
    loader: Loader,
    expander: Expander,
    diversion: Option<Diversion>,
    /// Whether the next call that would be diverted is to run.
    is_passing: bool,
    is_overdrawn: std::cell::Cell<bool>,
    states: FxHashMap<TypeId, Box<dyn Any>>,
}

impl Machine {
    pub fn new(loader: Loader, expander: Expander) -> Machine {
        let registers = vec![Term::NIL; 1 << 16]
            .try_into()
            .expect("the length is that of the array");
        let mut machine = Machine {
            heap: Heap::default(),
            database: Database::new(),
            statistics: Statistics::default(),
            memory_limit: 2 << 30,
            unknown_fails: false,
            code: Code::new(),
            decisions: Vec::new(),
            registers: Registers(registers),
            loaded_constants: 0,
            attempt: OpenAttempt::NONE,
            context: Context {
                frame: Frame::NONE,
                continuation: Address::SOLVED,
                entry_mark: 0,
                callee: ProcedureId(0),
                culprit: Address::FAIL,
                barrier: 0,
                depth: 0,
            },
            stack: Unchecked::default(),
            choices: Choices::default(),
            constraints: Constraints::default(),
            globals: Globals::default(),
            pending: Vec::new(),
            collect_at: 0,
            collection_interval: 0,
            signals: Arc::default(),
            loader,
            expander,
            diversion: None,
            is_passing: false,
            is_overdrawn: false.into(),
            states: FxHashMap::default(),
        };
        machine.set_collection_interval(1 << 18);
        machine.solver_settings().interrupt = machine.signals.raised.clone();
        machine.define_controls();
        machine
    }

    /// The resolved arguments of the builtin that is running.
    #[inline]
    pub fn arguments<const N: usize>(&self) -> [Term; N] {
        std::array::from_fn(|index| self.heap.resolve(self.registers.0[index]))
    }

    /// Unifies a term with a value. Constraints that this wakes run when the builtin has returned.
    #[inline]
    pub fn unify(&mut self, term: Term, value: impl Build) -> Solved {
        let value = value.build(&mut self.heap);
        Ok(self.heap.unify(term, value))
    }

    /// Has `goal` called, in `user` unless it names a module, as soon as the builtin has succeeded.
    pub fn then(&mut self, goal: Term) -> Solved {
        self.pending.push(goal);
        self.heap.alarm = 0;
        Ok(true)
    }

    /// The machine's one value of type `T`, where a library keeps its own state.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.state_and_heap().0
    }

    pub fn state_and_heap<T: Any + Default>(&mut self) -> (&mut T, &mut Heap) {
        let state = self
            .states
            .entry(TypeId::of::<T>())
            .or_insert_with(|| Box::<T>::default());
        (
            state
                .downcast_mut()
                .expect("each state is filed under its type"),
            &mut self.heap,
        )
    }
}
