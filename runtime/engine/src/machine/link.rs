//! Finds the code for a call. A static predicate is compiled when it is first called.

use super::Machine;
use crate::code::{Address, Instruction, Outline, Selection};
use crate::database::{Control, Definition};
use crate::{Atom, Exception, Functor, ModuleId, ProcedureId, Result};

/// call/N is defined up to this arity.
const LONGEST_CALL: usize = 12;

/// A larger predicate is a table of data, which is compiled only if it is much used.
const MOST_COMPILED_CLAUSES: usize = 512;

impl Machine {
    pub(super) fn define_controls(&mut self) {
        let calls =
            (1..=LONGEST_CALL).map(|arity| (Functor::new(Atom::CALL, arity), Control::Call));
        let constructs = [
            Functor::AND,
            Functor::OR,
            Functor::BAR,
            Functor::IF,
            Functor::SOFT_IF,
            Functor::NOT,
            Functor::CUT,
            Functor::QUALIFIED,
        ];
        let protections = [
            (Functor::named("catch", 3), Control::Catch),
            (Functor::named("call_cleanup", 2), Control::Cleanup),
        ];
        for (functor, control) in calls
            .chain(constructs.map(|functor| (functor, Control::Construct)))
            .chain(protections)
        {
            let id = self.database.intern(ModuleId::SYSTEM, functor);
            self.database.define(id, Definition::Control(control));
            self.database
                .change_traits(id, |traits| traits.protected = true);
        }
    }

    /// The definition that a call from `module` reaches, loaded if it is in the library.
    pub fn definition(
        &mut self,
        module: ModuleId,
        functor: Functor,
    ) -> Result<Option<ProcedureId>> {
        let Some(id) = self.database.visible(module, functor) else {
            return Ok(None);
        };
        let home = self.database.procedure(id).module;
        if let Some(source) = self.database.module_mut(home).unloaded.take() {
            (self.loader)(self, home, source)?;
        }
        Ok(self.database.procedure(id).is_defined().then_some(id))
    }

    #[cold]
    pub(super) fn link(&mut self) -> Result<Address> {
        let callee = self.context.callee;
        let (module, functor) = (
            self.database.procedure(callee).module,
            self.database.procedure(callee).functor,
        );
        let Some(target) = self.definition(module, functor)? else {
            return if self.unknown_fails {
                Ok(Address::FAIL)
            } else {
                Err(self.unknown_procedure(module, functor))
            };
        };
        if let Some(detour) = self.diverted(target)? {
            return Ok(detour);
        }
        let mut entry = self.code_of(target, module);
        let traits = self.database.procedure(target).traits;
        let (cells, rows) = (traits.cell_arguments, traits.row_arguments);
        if cells | rows != 0 {
            let body = entry;
            entry = self.code.emit(Instruction::ListArrays { cells, rows });
            self.code.emit(Instruction::Jump(body));
        }
        let mask = traits.meta_arguments;
        if mask != 0 {
            let body = entry;
            entry = self.code.emit(Instruction::Qualify {
                mask,
                module: self.database.module(module).name,
            });
            self.code.emit(Instruction::Jump(body));
        }
        self.database.entries[callee.0 as usize] = entry;
        Ok(entry)
    }

    fn unknown_procedure(&mut self, module: ModuleId, functor: Functor) -> Exception {
        let mut indicator = self.heap.indicator(functor);
        if module != ModuleId::USER {
            indicator = self.heap.compound(
                Atom::COLON,
                &[self.database.module(module).name.into(), indicator],
            );
        }
        Exception::existence("procedure", indicator)
    }

    /// The code of a defined procedure, for calls from the module `caller`.
    pub(super) fn code_of(&mut self, id: ProcedureId, caller: ModuleId) -> Address {
        let procedure = self.database.procedure(id);
        if let Some(code) = procedure.code {
            return code;
        }
        let code = match procedure.definition {
            Definition::Control(control) => {
                return self.code.emit(match control {
                    Control::Call => Instruction::CallGoal {
                        module: caller,
                        extra: procedure.functor.arity() as u8 - 1,
                    },
                    Control::Construct => Instruction::CallConstruct(caller, procedure.functor),
                    Control::Catch => Instruction::Catch(caller),
                    Control::Cleanup => Instruction::Cleanup(caller),
                });
            }
            Definition::Builtin(builtin) => self.code.emit(Instruction::Builtin(id, builtin)),
            _ => self
                .compile_whole(id)
                .unwrap_or_else(|| self.code.emit(Instruction::Consult(id))),
        };
        self.database.procedure_mut(id).code = Some(code);
        code
    }

    /// The code that selects among the clauses of a predicate that is static and small, or hot.
    fn compile_whole(&mut self, id: ProcedureId) -> Option<Address> {
        let procedure = self.database.procedure(id);
        let is_small = procedure.clause_count()? <= MOST_COMPILED_CLAUSES;
        if !procedure.heat.is_hot && (procedure.traits.dynamic || !is_small) {
            return None;
        }
        let arity = procedure.functor.arity();
        let clauses = self.database.clauses(id);
        let outlines = clauses.map(|clause| Outline::of(clause, &mut self.heap));
        let selection = Selection::new(outlines.collect(), arity);
        Some(self.selecting_code(selection))
    }

    #[inline(never)]
    pub(super) fn list_arrays(&mut self, cells: u8, rows: u8) {
        let mut mask = cells | rows;
        while mask != 0 {
            let index = mask.trailing_zeros() as usize;
            mask &= mask - 1;
            if let Some(array) = self.heap.as_array(self.registers.0[index]) {
                self.registers.0[index] = if cells >> index & 1 == 1 {
                    self.heap.list(&self.heap.array_cells(array))
                } else {
                    self.heap.nested_lists(array)
                };
            }
        }
    }

    pub(super) fn qualify(&mut self, mut mask: u32, module: Atom) {
        while mask != 0 {
            let register = &mut self.registers.0[mask.trailing_zeros() as usize];
            mask &= mask - 1;
            if self
                .heap
                .as_compound(*register)
                .is_none_or(|found| found.functor != Functor::QUALIFIED)
            {
                *register = self.heap.compound(Atom::COLON, &[module.into(), *register]);
            }
        }
    }
}
