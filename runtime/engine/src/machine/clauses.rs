//! Adds clauses to the database, and runs those of predicates that are dynamic or large.

use std::rc::Rc;

use super::Machine;
use super::choice::Attachment;
use crate::code::{Address, Register};
use crate::compile::compile;
use crate::database::Form;
use crate::{
    Atom, Candidates, Clause, Compound, Database, End, Exception, Functor, ModuleId, Place,
    ProcedureId, Record, Result, Term,
};

/// A dynamic rule is compiled once it has run this often. Code is never freed, so a rule that is
/// soon retracted should have none.
const RUNS_BEFORE_COMPILING: u32 = 50;

/// A term taken apart as a clause.
#[derive(Clone, Copy)]
pub struct ClauseParts {
    pub head: Term,
    pub body: Term,
    /// The name and arguments of the head.
    pub goal: Compound,
    pub head_module: ModuleId,
    pub body_module: ModuleId,
}

impl Machine {
    /// Takes `Head :- Body` or a fact apart. Either part, or the whole, may name a module.
    pub fn clause_parts(&mut self, clause: Term, module: ModuleId) -> Result<ClauseParts> {
        let (body_module, clause) = self.strip_module(clause, module)?;
        let [head, body] = self
            .heap
            .arguments_of(clause, Functor::RULE)
            .unwrap_or([clause, Term::TRUE]);
        let (head_module, head) = self.strip_module(head, body_module)?;
        Ok(ClauseParts {
            head,
            body,
            goal: self.heap.expect_callable(head)?,
            head_module,
            body_module,
        })
    }

    /// Adds a clause to a procedure of the same name, without asking whether that is allowed.
    pub fn add_clause(
        &mut self,
        procedure: ProcedureId,
        parts: ClauseParts,
        end: End,
        place: Option<Place>,
    ) -> Result<Rc<Clause>> {
        if parts.goal.functor.arity() > Database::MAX_ARITY {
            return Err(Exception::representation("max_procedure_arity"));
        }
        let mut is_rule = parts.body != Term::TRUE;
        let mut term = parts.head;
        if is_rule {
            let body = self.as_body(parts.body)?;
            term = self.heap.compound(Atom::NECK, &[parts.head, body]);
        }
        let mut records = (self.heap.record(term), None);
        if records.0.has_notation() {
            let written = self.heap.compound(Atom::NECK, &[parts.head, parts.body]);
            let [head, body] = (self.expander)(self, parts)?;
            let expanded = [head, self.as_body(body)?];
            let expanded = self.heap.compound(Atom::NECK, &expanded);
            let written = Box::new(self.heap.record(written));
            (records, is_rule) = ((self.heap.record(expanded), Some(written)), true);
        }
        Ok(self
            .database
            .add(procedure, records, is_rule, parts.body_module, place, end))
    }

    /// The clauses of a procedure whose heads may unify with `goal`.
    pub fn candidates(&mut self, procedure: ProcedureId, goal: Compound) -> Candidates {
        self.database
            .candidates(procedure, self.heap.head(self.heap.arguments(goal)))
    }

    /// A copy of a clause's head and body, as they were written.
    pub fn instantiate_clause(&mut self, clause: &Clause) -> [Term; 2] {
        let record = clause.written.as_deref().unwrap_or(&clause.record);
        self.head_and_body(record, clause.is_rule)
    }

    fn head_and_body(&mut self, record: &Record, is_rule: bool) -> [Term; 2] {
        let term = self.heap.instantiate(record);
        self.heap
            .arguments_of(term, Functor::RULE)
            .filter(|_| is_rule)
            .unwrap_or([term, Term::TRUE])
    }

    pub(super) fn consult(&mut self, procedure: ProcedureId) -> Address {
        let arity = self.database.procedure(procedure).functor.arity();
        let mut candidates = self
            .database
            .candidates(procedure, self.heap.head(&self.registers.0[..arity]));
        let Some(clause) = candidates.next() else {
            return Address::FAIL;
        };
        if !candidates.is_empty() {
            self.push_choice(Address::RECONSULT, arity);
            self.choices.attach(Attachment::Clauses(candidates));
        }
        self.enter_clause(&clause)
    }

    pub(super) fn reconsult(&mut self) -> Address {
        self.context.entry_mark = self.choices.height() - 1;
        let Some(Attachment::Clauses(candidates)) = self.choices.attachment() else {
            unreachable!("`consult` attaches the clauses")
        };
        let clause = candidates.next();
        if candidates.is_empty() {
            self.choices.detach();
            self.pop_choice();
        }
        clause.map_or(Address::FAIL, |clause| self.enter_clause(&clause))
    }

    fn enter_clause(&mut self, clause: &Clause) -> Address {
        self.database.count_use(clause.procedure);
        if clause.is_rule {
            return self
                .compiled(clause)
                .unwrap_or_else(|| self.enter_record(clause));
        }
        let arguments = clause.head().arguments;
        if arguments.iter().any(|argument| argument.is_pointer()) {
            return self.enter_record(clause);
        }
        let unified = arguments
            .iter()
            .zip(self.registers.0.iter())
            .all(|(&constant, &term)| self.heap.unify_constant(term, constant));
        if unified {
            Address::PROCEED
        } else {
            Address::FAIL
        }
    }

    /// The code of a rule, if it has earned some.
    fn compiled(&mut self, clause: &Clause) -> Option<Address> {
        let runs = match clause.form.get() {
            _ if self.is_tracing() => return None,
            Form::Compiled { code, .. } => return Some(code),
            Form::TooComplex => return None,
            Form::Interpreted(runs) => runs,
        };
        if runs < RUNS_BEFORE_COMPILING && self.database.procedure(clause.procedure).traits.dynamic
        {
            clause.form.set(Form::Interpreted(runs + 1));
            return None;
        }
        self.compile_once(clause, false);
        self.compiled(clause)
    }

    /// Compiles a clause unless that has been tried. One that `may_be_attempted` keeps its arguments
    /// until an early cut.
    pub(super) fn compile_once(&mut self, clause: &Clause, may_be_attempted: bool) -> Form {
        if let Form::Interpreted(_) = clause.form.get() {
            let (heap, database, code) = (&mut self.heap, &mut self.database, &mut self.code);
            let form = compile(clause, may_be_attempted, heap, database, code);
            clause.form.set(form.unwrap_or(Form::TooComplex));
            self.load_constants();
        }
        clause.form.get()
    }

    /// Puts the constants of new code in their registers.
    pub(super) fn load_constants(&mut self) {
        for index in self.loaded_constants..self.code.constants.len() {
            self.registers.0[Register::CONSTANTS + index] = self.code.constants[index];
        }
        self.loaded_constants = self.code.constants.len();
    }

    /// Runs a clause from a copy of its term.
    pub(super) fn enter_record(&mut self, clause: &Clause) -> Address {
        let [head, body] = self.head_and_body(&clause.record, clause.is_rule);
        let first = self.heap.as_compound(head).map_or(0, |head| head.first);
        for index in 0..clause.arity.into() {
            if !self
                .heap
                .unify(self.heap.cells[first + index], self.registers.0[index])
            {
                return Address::FAIL;
            }
        }
        if clause.is_rule {
            self.start_body(body, clause.module, self.context.entry_mark)
        } else {
            Address::PROCEED
        }
    }
}
