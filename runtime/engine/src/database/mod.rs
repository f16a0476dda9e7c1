//! Modules, and the predicates that they define.
//!
//! A name is looked up in its module, then in that module's parent, and so on. A program's modules
//! descend from `user`, and `user` from `system`. The library's own modules descend from `system`
//! directly, so a program can redefine a library name without disturbing the library.

mod chain;
mod clause;
mod heat;
mod index;
mod signature;

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::code::Address;
use crate::term::Head;
use crate::unchecked::Unchecked;
use crate::{Atom, Functor, Machine, Place, Record, Solved, SourceId};
pub use clause::Clause;
pub(crate) use clause::{Form, Generation};
use heat::Heat;
pub use index::Candidates;
pub(crate) use index::ClauseSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(pub(crate) u32);

impl ModuleId {
    pub const SYSTEM: ModuleId = ModuleId(0);
    pub const USER: ModuleId = ModuleId(1);
}

pub struct Module {
    pub name: Atom,
    pub parent: Option<ModuleId>,
    pub exports: Vec<Functor>,
    /// Source text that the machine's loader is given when one of the predicates is first needed.
    pub unloaded: Option<&'static str>,
}

/// A name in a module, whether or not anything defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProcedureId(pub(crate) u32);

/// A predicate written in Rust. It finds its arguments with [`Machine::arguments`].
pub type BuiltinFn = fn(&mut Machine) -> Solved;

/// A predicate that the machine itself carries out.
#[derive(Clone, Copy)]
pub(crate) enum Control {
    Call,
    /// A connective, or the cut.
    Construct,
    Catch,
    Cleanup,
}

#[derive(Default)]
pub(crate) enum Definition {
    #[default]
    None,
    Import(ProcedureId),
    Builtin(BuiltinFn),
    Control(Control),
    Clauses(ClauseSet),
}

/// What declarations have said about a predicate.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub dynamic: bool,
    /// A change to its clauses makes tables out of date.
    pub incremental: bool,
    pub discontiguous: bool,
    pub multifile: bool,
    /// No module may define the name anew.
    pub protected: bool,
    /// Bit `i` says that argument `i` arrives as `Module:Term`, with the module of the caller.
    pub meta_arguments: u32,
    /// The same bits for those of them that are whole goals.
    pub goal_arguments: u32,
    /// The same bits for the arguments in which an array arrives as the list of its cells, and for
    /// those in which it arrives as nested lists.
    pub cell_arguments: u8,
    pub row_arguments: u8,
    pub role: Role,
}

/// What a predicate of the library has to do with constraints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Nothing, or only through the goals that it is given to call.
    #[default]
    Plain,
    /// It states a relation, which means the same whenever it is posted.
    Constraint,
    /// It chooses values or computes with the constraints that are there when it is called.
    Search,
    /// It reads what is known of its first argument, such as the domain.
    Reflection,
}

pub struct Procedure {
    pub module: ModuleId,
    pub functor: Functor,
    pub traits: Traits,
    /// The file that defines it.
    pub source: Option<SourceId>,
    pub(crate) definition: Definition,
    /// The code for its present definition, once that was called.
    pub(crate) code: Option<Address>,
    pub(crate) heat: Heat,
}

impl Procedure {
    /// Whether its own module defines it, if only by a declaration.
    pub fn is_defined(&self) -> bool {
        !matches!(self.definition, Definition::None | Definition::Import(_))
    }

    /// `None` unless it is defined by clauses.
    pub fn clause_count(&self) -> Option<usize> {
        match &self.definition {
            Definition::Clauses(clauses) => Some(clauses.len()),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

#[derive(Default)]
pub struct Database {
    modules: Vec<Module>,
    module_ids: FxHashMap<Atom, ModuleId>,
    procedures: Vec<Procedure>,
    namesakes: FxHashMap<Functor, SmallVec<[(ModuleId, ProcedureId); 2]>>,
    /// Where a call to each procedure goes.
    pub(crate) entries: Unchecked<Address>,
    generation: Generation,
    clauses_added: i64,
    is_outdating: bool,
}

impl Database {
    pub const MAX_ARITY: usize = 1024;

    pub(crate) fn new() -> Database {
        let mut database = Database::default();
        // Room for the library, so that start-up moves nothing.
        database.procedures.reserve(3000);
        database.entries.reserve(3000);
        database.namesakes.reserve(1700);
        for (name, parent) in [(Atom::SYSTEM, None), (Atom::USER, Some(ModuleId::SYSTEM))] {
            let id = database.module_named(name);
            database.module_mut(id).parent = parent;
        }
        database
    }

    /// The module of this name. A new one descends from `user`.
    #[inline]
    pub fn module_named(&mut self, name: Atom) -> ModuleId {
        *self.module_ids.entry(name).or_insert_with(|| {
            self.modules.push(Module {
                name,
                parent: Some(ModuleId::USER),
                exports: Vec::new(),
                unloaded: None,
            });
            ModuleId(self.modules.len() as u32 - 1)
        })
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        &self.modules[id.0 as usize]
    }

    pub fn module_mut(&mut self, id: ModuleId) -> &mut Module {
        &mut self.modules[id.0 as usize]
    }

    /// Whether a module is `system` or one of the library's own, whose names start with `$`.
    pub fn is_library(&self, id: ModuleId) -> bool {
        id == ModuleId::SYSTEM || self.module(id).name.text().starts_with('$')
    }

    /// Whether a call from `module` reaches what it would from the library.
    pub fn is_from_library(&self, module: ModuleId, functor: Functor) -> bool {
        self.visible(module, functor) == self.visible(ModuleId::SYSTEM, functor)
    }

    pub fn modules(&self) -> impl Iterator<Item = &Module> {
        self.modules.iter()
    }

    #[inline]
    pub fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.0 as usize]
    }

    pub(crate) fn procedure_mut(&mut self, id: ProcedureId) -> &mut Procedure {
        &mut self.procedures[id.0 as usize]
    }

    /// Every procedure, in the order in which they were first named.
    pub fn procedures(&self) -> impl Iterator<Item = (ProcedureId, &Procedure)> {
        (0..).map(ProcedureId).zip(&self.procedures)
    }

    #[inline]
    pub fn find(&self, module: ModuleId, functor: Functor) -> Option<ProcedureId> {
        self.namesakes
            .get(&functor)?
            .iter()
            .find(|(owner, _)| *owner == module)
            .map(|&(_, id)| id)
    }

    /// The procedure of this name in this module, which is made if need be.
    #[inline]
    pub fn intern(&mut self, module: ModuleId, functor: Functor) -> ProcedureId {
        self.find(module, functor).unwrap_or_else(|| {
            let id = ProcedureId(self.procedures.len() as u32);
            let (traits, definition) = Default::default();
            self.procedures.push(Procedure {
                module,
                functor,
                traits,
                source: None,
                definition,
                code: None,
                heat: Heat::default(),
            });
            self.entries.push(Address::LINK);
            self.namesakes
                .entry(functor)
                .or_default()
                .push((module, id));
            id
        })
    }

    /// The procedure that `id` imports, or else itself.
    pub fn origin(&self, id: ProcedureId) -> ProcedureId {
        match self.procedure(id).definition {
            Definition::Import(origin) => origin,
            _ => id,
        }
    }

    /// The procedure that a call from `module` reaches. Its module may not be loaded yet.
    pub fn visible(&self, module: ModuleId, functor: Functor) -> Option<ProcedureId> {
        let lineage = std::iter::successors(Some(module), |&module| self.module(module).parent);
        let mut named = lineage.filter_map(|module| self.find(module, functor));
        named
            .find(|&id| !matches!(self.procedure(id).definition, Definition::None))
            .map(|id| self.origin(id))
    }

    pub fn is_protected(&self, functor: Functor) -> bool {
        self.find(ModuleId::SYSTEM, functor)
            .is_some_and(|id| self.procedure(id).traits.protected)
    }

    pub(crate) fn define(&mut self, id: ProcedureId, definition: Definition) {
        self.procedure_mut(id).definition = definition;
        self.unlink(id);
    }

    pub fn define_builtin(&mut self, id: ProcedureId, builtin: BuiltinFn) {
        self.define(id, Definition::Builtin(builtin));
    }

    /// Makes a name in `module` stand for the procedure `exported`.
    pub fn import(&mut self, module: ModuleId, exported: ProcedureId) {
        let origin = self.origin(exported);
        let id = self.intern(module, self.procedure(origin).functor);
        if id != origin {
            self.define(id, Definition::Import(origin));
        }
    }

    /// Makes a procedure one that is defined by clauses, although it may have none yet.
    pub fn declare(&mut self, id: ProcedureId) {
        if !matches!(self.procedure(id).definition, Definition::Clauses(_)) {
            self.define(id, Definition::Clauses(ClauseSet::default()));
        }
    }

    pub fn change_traits(&mut self, id: ProcedureId, change: impl FnOnce(&mut Traits)) {
        change(&mut self.procedure_mut(id).traits);
        self.unlink(id);
    }

    pub fn set_source(&mut self, id: ProcedureId, source: SourceId) {
        self.procedure_mut(id).source = Some(source);
    }

    /// Forgets a procedure's clauses and declarations.
    pub fn abolish(&mut self, id: ProcedureId) {
        for clause in self.clauses(id) {
            self.erase(&clause);
        }
        let procedure = self.procedure_mut(id);
        (procedure.traits, procedure.source) = (Traits::default(), None);
        self.define(id, Definition::None);
    }

    /// Makes the next call to any procedure of the same name look its definition up again.
    fn unlink(&mut self, id: ProcedureId) {
        let procedure = &mut self.procedures[id.0 as usize];
        procedure.code = None;
        for (_, namesake) in &self.namesakes[&procedure.functor] {
            self.entries[namesake.0 as usize] = Address::LINK;
        }
    }

    /// Counts the use of a clause that was looked up, and has a predicate compiled once it is hot.
    #[inline]
    pub(crate) fn count_use(&mut self, id: ProcedureId) {
        let procedure = self.procedure_mut(id);
        let clauses = procedure.clause_count().unwrap_or(0);
        if procedure.heat.warm(clauses) {
            self.unlink(id);
        }
    }

    /// The clauses of a procedure that is about to gain or lose one.
    fn changing(&mut self, id: ProcedureId) -> Option<&mut ClauseSet> {
        let procedure = self.procedure_mut(id);
        let (was_hot, traits) = (procedure.heat.cool(), procedure.traits);
        if was_hot || !traits.dynamic && procedure.code.is_some() {
            self.unlink(id);
        }
        self.is_outdating |= traits.incremental;
        match &mut self.procedure_mut(id).definition {
            Definition::Clauses(clauses) => Some(clauses),
            _ => None,
        }
    }

    pub(crate) fn add(
        &mut self,
        procedure: ProcedureId,
        (record, written): (Record, Option<Box<Record>>),
        is_rule: bool,
        module: ModuleId,
        place: Option<Place>,
        end: End,
    ) -> Rc<Clause> {
        self.declare(procedure);
        self.clauses_added += 1;
        let clause = Rc::new(Clause {
            record,
            is_rule,
            written,
            procedure,
            module,
            place,
            arity: self.procedure(procedure).functor.arity() as u16,
            rank: if end == End::Back {
                self.clauses_added
            } else {
                -self.clauses_added
            },
            erased: Cell::new(Generation::NEVER),
            form: Cell::new(Form::Interpreted(0)),
        });
        if let Some(clauses) = self.changing(procedure) {
            clauses.add(&clause, end);
        }
        clause
    }

    /// Erases a clause, unless it is erased already. Calls that have begun still see it.
    pub fn erase(&mut self, clause: &Clause) {
        if clause.is_erased() {
            return;
        }
        self.generation.0 += 1;
        clause.erased.set(self.generation);
        if let Some(clauses) = self.changing(clause.procedure) {
            clauses.count_erasure(clause);
        }
    }

    /// Whether an incremental predicate has changed since this was last asked.
    pub fn take_incremental_change(&mut self) -> bool {
        std::mem::take(&mut self.is_outdating)
    }

    /// All the clauses of a procedure.
    pub fn clauses(&mut self, id: ProcedureId) -> Candidates {
        let (arguments, cells) = Default::default();
        self.candidates(id, Head { arguments, cells })
    }

    #[inline]
    pub(crate) fn candidates(&mut self, id: ProcedureId, call: Head) -> Candidates {
        match &mut self.procedures[id.0 as usize].definition {
            Definition::Clauses(clauses) => clauses.candidates(call, self.generation),
            _ => ClauseSet::default().candidates(call, self.generation),
        }
    }
}
