//! The clause compiler. A clause becomes a plan of steps, and the plan becomes instructions.

mod control;
mod known;
mod liveness;
mod plan;
mod step;
mod storage;
mod terms;

use indexmap::IndexSet;

use crate::code::{Address, Code, FrameLayout, Instruction};
use crate::database::Form;
use crate::{Clause, Database, Functor, Heap, Term};
use control::Then;
use liveness::Liveness;
use plan::{Planner, TooComplex};
use step::Plan;
use storage::Storage;

/// The names of the goals that evaluate subscripts and comprehensions start with this. Their errors
/// are reported at the next other goal, which is the one that held the notation.
pub const NOTATION_PREFIX: &str = "$notation_";

/// The tables that describe a clause's frames can grow with the square of its length.
const LONGEST_PLAN: usize = 5000;

struct Emitter<'c> {
    code: &'c mut Code,
    plan: &'c Plan,
    /// The step being emitted.
    at: usize,
    liveness: Liveness,
    storage: Storage,
    /// The variables that have slots, in the order of those.
    slots: IndexSet<usize>,
    /// The `Allocate` instructions, which learn the size of the frame last.
    allocations: Vec<Address>,
    /// The same for the layouts of the frame.
    layouts: Vec<(Address, FrameLayout)>,
    escapes: Vec<known::Escape>,
    is_too_complex: bool,
}

/// Gives `None` for a clause that is beyond the compiler's limits.
pub(crate) fn compile(
    clause: &Clause,
    may_be_attempted: bool,
    heap: &mut Heap,
    database: &mut Database,
    code: &mut Code,
) -> Option<Form> {
    let plan = heap.tentatively(|heap| {
        let term = heap.instantiate(&clause.record);
        let [head, body] = heap
            .arguments_of(term, Functor::RULE)
            .filter(|_| clause.is_rule)
            .unwrap_or([term, Term::TRUE]);
        let arguments = heap
            .as_compound(head)
            .map_or(Vec::new(), |head| heap.arguments(head).to_vec());
        Planner::new(heap, database, code, clause.place).clause(&arguments, body, clause.module)
    });
    let mut plan = plan.ok().filter(|plan| plan.steps.len() <= LONGEST_PLAN)?;
    plan.neck = plan.early_cut().filter(|_| may_be_attempted);
    Some(Form::Compiled {
        code: emit(&plan, code).ok()?,
        commits_early: plan.neck.is_some(),
    })
}

fn emit(plan: &Plan, code: &mut Code) -> Result<Address, TooComplex> {
    let start = code.here();
    let liveness = Liveness::new(plan);
    let storage = Storage::at_entry(plan.arity, plan.variable_count, liveness.first_spare);
    code.register_count = code.register_count.max(liveness.first_spare);
    let (slots, allocations, layouts, escapes) = Default::default();
    let mut emitter = Emitter {
        code,
        plan,
        at: 0,
        liveness,
        storage,
        slots,
        allocations,
        layouts,
        escapes,
        is_too_complex: false,
    };
    emitter.release_unneeded(0);
    emitter.sequence(0..plan.steps.len(), Then::Return);
    emitter.emit_escapes();
    let slots = emitter.numbered(emitter.slots.len());
    for &address in &emitter.allocations {
        emitter.code[address] = Instruction::Allocate { slots };
    }
    for (address, mut layout) in emitter.layouts {
        layout.size = slots;
        emitter.code.frames.insert(address, layout.into());
    }
    emitter.code.set_site(None);
    if emitter.is_too_complex {
        Err(TooComplex)
    } else {
        Ok(start)
    }
}
