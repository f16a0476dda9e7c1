//! Sends a program's calls to an observer. It works through linking, so that calls cost nothing
//! more while nobody observes.

use super::Machine;
use crate::code::Address;
use crate::database::Definition;
use crate::{Atom, ModuleId, Procedure, ProcedureId, Result, Site, Solved, Term};

/// The library makes a call in this module where observers should see it as the program's own.
pub const OBSERVED_MODULE: &str = "$observed";

/// A wanted call from a module of the program becomes `handler(Module:Goal, Site)`.
#[derive(Clone, Copy)]
pub struct Diversion {
    pub handler: Atom,
    pub is_wanted: fn(&Procedure) -> bool,
    /// Whether the program's own predicates are diverted too, and not only the library's. Their
    /// clauses then run uncompiled, so that every goal is a call.
    pub traces: bool,
    pub site_term: fn(&mut Machine, Option<Site>) -> Term,
}

impl Machine {
    /// Gives the diversion that this replaces.
    pub fn divert(&mut self, diversion: Option<Diversion>) -> Option<Diversion> {
        self.database.entries.fill(Address::LINK);
        self.code.close_shortcuts(diversion.is_some());
        self.is_passing = false;
        std::mem::replace(&mut self.diversion, diversion)
    }

    /// Ends a builtin by making a call that was diverted.
    pub fn pass(&mut self, goal: Term) -> Solved {
        self.is_passing = self.diversion.is_some();
        self.then(goal)
    }

    pub fn is_diverted(&self) -> bool {
        self.diversion.is_some()
    }

    pub fn is_tracing(&self) -> bool {
        self.diversion.is_some_and(|diversion| diversion.traces)
    }

    /// Where the current call goes, if it is a wanted one. Such a call is linked anew each time.
    pub(super) fn diverted(&mut self, target: ProcedureId) -> Result<Option<Address>> {
        let Some(diversion) = self.diversion else {
            return Ok(None);
        };
        let (module, procedure) = (
            self.database.procedure(self.context.callee).module,
            self.database.procedure(target),
        );
        let (functor, is_own, name) = (
            procedure.functor,
            !self.database.is_library(procedure.module),
            self.database.module(module).name,
        );
        let is_exempt = self.database.is_library(module) && name.text() != OBSERVED_MODULE
            || matches!(procedure.definition, Definition::Control(_));
        if is_exempt || is_own && !diversion.traces || !(diversion.is_wanted)(procedure) {
            return Ok(None);
        }
        let traits = procedure.traits;
        self.list_arrays(traits.cell_arguments, traits.row_arguments);
        if std::mem::take(&mut self.is_passing) {
            self.qualify(traits.meta_arguments, name);
            return Ok(Some(if is_own {
                self.consult(target)
            } else {
                self.code_of(target, module)
            }));
        }
        let goal = self
            .heap
            .compound(functor.name(), &self.registers.0[..functor.arity()]);
        let arguments = [
            self.heap.compound(Atom::COLON, &[name.into(), goal]),
            (diversion.site_term)(self, self.site()),
        ];
        let handler = self.heap.compound(diversion.handler, &arguments);
        self.start_goal(handler, ModuleId::SYSTEM).map(Some)
    }
}
