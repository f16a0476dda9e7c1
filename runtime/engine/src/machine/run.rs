//! The loop that executes instructions.

use super::Machine;
use crate::code::{Address, Fresh, Instruction, OPERANDS, Register, Slot};
use crate::term::Tag;
use crate::{ProcedureId, Result, Solved, Term};

/// The machine looks for signals, and at its memory, once in so many calls.
const POLL_INTERVAL: u64 = 1024;

impl Machine {
    /// Runs from `pc` to a solution of the innermost query, or until it has no more.
    pub(super) fn execute(&mut self, mut pc: Address) -> Solved {
        loop {
            if let Some(solved) = self.run_to_failure(pc)? {
                return Ok(solved);
            }
            pc = self.fail();
            match self.code[pc] {
                Instruction::RetryClause(clause) => pc = self.retry_clause(clause, pc.next()),
                Instruction::TrustClause(clause) => pc = self.trust_clause(clause),
                _ => {}
            }
        }
    }

    /// Runs until an instruction fails, or gives the outcome of the query.
    #[inline(always)]
    #[rustfmt::skip]
    fn run_to_failure(&mut self, mut pc: Address) -> Result<Option<bool>> {
        use Instruction::*;
        macro_rules! require {
            ($condition:expr) => {
                if !$condition { return Ok(None) }
            };
            ($condition:expr, $otherwise:expr) => {
                if !$condition {
                    require!($otherwise != Address::FAIL);
                    pc = $otherwise;
                }
            };
        }
        loop {
            let here = pc;
            pc = pc.next();
            match self.code[here] {
                Move { .. } | Moves(_) => pc = self.move_and_call(here)?,
                Load { to, from } => self.registers[to] = self.stack[self.context.frame.position(from)],
                Loads(pairs) => {
                    self.load(pairs);
                    pc = self.call_if_next(pc)?;
                }
                Saves(_) | Allocate { .. } => pc = self.save_and_call(here)?,

                PutVariable(to) => {
                    self.registers[to] = self.heap.variable();
                    pc = self.save_and_call(pc)?;
                }
                PutConstant(to, constant) => self.registers[to] = constant,
                PutRecord(to, record) => self.registers[to] = self.heap.instantiate(&self.code.records[record.0 as usize]),
                PutList(to, fresh, operands) => self.registers[to] = self.put_list(fresh, operands),
                Put1(to, name, fresh, operands) => self.registers[to] = self.put(name, fresh, operands),
                Put2(to, name, fresh, operands) => self.registers[to] = self.put(name, fresh, operands),
                Put3(to, name, fresh, operands) => self.registers[to] = self.put(name, fresh, operands),
                PutWide(to, functor) => {
                    self.registers[to] = self.put_wide(functor, pc);
                    pc.0 += functor.arity().div_ceil(OPERANDS) as u32;
                }
                GetList(list, fresh, operands) => require!(self.get_list(list, fresh, operands)),
                Get1(term, name, fresh, operands) => require!(self.get(term, name, fresh, operands)),
                Get2(term, name, fresh, operands) => require!(self.get(term, name, fresh, operands)),
                Get3(term, name, fresh, operands) => require!(self.get(term, name, fresh, operands)),
                GetWide(term, functor) => {
                    require!(self.get_wide(term, functor, pc));
                    pc.0 += functor.arity().div_ceil(OPERANDS) as u32;
                }
                SplitList(list, operands) => {
                    require!(self.get_list(list, Fresh(0b11), operands));
                    if let Wake(_) = self.code[pc] && self.heap.woken.is_empty() { pc = pc.next() }
                }
                ExtendList(list, operands) => {
                    require!(self.get_list(list, Fresh(0b10), operands));
                    pc = self.call_if_next(pc)?;
                }
                GetConstant(term, constant) => {
                    require!(self.heap.unify_constant(self.registers[term], constant));
                    if let Proceed = self.code[pc] { pc = self.proceed()? }
                }
                GetValue(left, right) => {
                    require!(self.heap.unify(self.registers[left], self.registers[right]));
                    if let Proceed = self.code[pc] { pc = self.return_to_caller()? }
                }
                Primitive(primitive, fresh, operands, pause) => match self.primitive(primitive, fresh, operands) {
                    Some(holds) => require!(holds),
                    None => {
                        self.context.culprit = here;
                        pc = self.call_primitive(primitive, fresh, operands, pause)?;
                    }
                },

                Evaluate { to, from } => self.registers[to] = self.evaluate(from, here)?,
                Add { .. } | Subtract { .. } | Compare { .. } => {
                    pc = self.calculate(here)?;
                    require!(pc != Address::FAIL);
                    pc = self.move_and_call(pc)?;
                }
                Apply { function, to, left, right, escape } => {
                    let quick = |left, right| function.on_small(left, right);
                    pc = self.apply(function, quick, [to, left, right], here, escape)?;
                    pc = self.calculate(pc)?;
                }
                Equate { left, right, escape } => match self.equate_integers(self.value(left), self.value(right)) {
                    Some(holds) => require!(holds),
                    None => pc = escape,
                },

                TestType { test, term, expected, otherwise } => {
                    require!(self.heap.is(test, self.registers[term]) == expected, otherwise)
                }
                TestIdentical { left, right, expected, otherwise } => {
                    require!(self.heap.identical(self.registers[left], self.registers[right]) == expected, otherwise)
                }
                TestOrder { test, left, right, otherwise } => {
                    require!(test.holds(Some(self.heap.compare(self.registers[left], self.registers[right]))), otherwise)
                }
                Jump(target) => pc = target,
                Fail => return Ok(None),

                Call(_) | Execute(_) | Depart(_) => pc = self.call_if_next(here)?,
                CallAside(procedure, pause) => {
                    self.context.culprit = here;
                    pc = self.call_aside(procedure, Register::SCRATCH.map(|from| self.registers[from]), pause)?;
                }
                Proceed => pc = self.return_to_caller()?,
                Return => {
                    self.deallocate();
                    pc = self.return_to_caller()?;
                }
                Wake(pause) => {
                    if !self.heap.woken.is_empty() {
                        self.context.culprit = here;
                        pc = self.wake_in_clause(pause)?;
                    }
                }

                Try { otherwise } => {
                    self.context.continuation = otherwise;
                    self.push_choice(otherwise, 0);
                }
                Trust => self.pop_choice(),
                Attempt { otherwise } => self.begin_attempt(otherwise),
                Confirm(pause) | CutToEntry(pause) if !self.heap.woken.is_empty() && let Some(pause) = pause => {
                    self.context.culprit = here;
                    pc = self.wake_in_clause(pause)?;
                }
                Confirm(_) => if !self.keep_attempt() { self.confirm_promoted()? },
                Retreat => pc = self.retreat(),
                Mark { to, ignoring } => self.registers[to] = Term::index(self.choices.height() - usize::from(ignoring)),
                MarkEntry(to) => self.registers[to] = Term::index(self.context.entry_mark),
                Cut(mark) => self.cut(self.registers[mark].address())?,
                CutToEntry(_) => {
                    if !self.keep_attempt() { self.cut(self.context.entry_mark)? }
                    pc = self.save_and_call(pc)?;
                }
                SoftCut(mark) => self.soft_cut(self.registers[mark].address())?,

                SwitchOnList(target) => if self.value(Register(0)).tag() == Tag::List { pc = target },
                EnterList { operands, rest } => if self.enter_list(operands) { pc = rest },
                Switch { .. } | AttemptClause { .. } | TryClause { .. } => pc = self.select(here),
                Split(sides) => pc = self.case(Address(pc.0 + self.order_case(sides))).1,
                Inspect(to, path) => self.registers[to] = self.inspect(path),
                Refine(decision) => pc = self.refine(decision, here),
                RetryClause(clause) => pc = self.retry_clause(clause, pc),
                TrustClause(clause) => pc = self.trust_clause(clause),
                InterpretClause(number) => pc = self.enter_record(&self.code.interpreted[number as usize].clone()),
                Consult(procedure) => pc = self.consult(procedure),
                Reconsult => pc = self.reconsult(),
                Builtin(procedure, builtin) => {
                    require!(builtin(self).map_err(|error| error.raised_by(self.database.procedure(procedure).functor))?);
                    pc = self.proceed()?;
                }
                RetryBuiltin => pc = self.retry_builtin()?,
                Qualify { mask, module } => self.qualify(mask, module),
                ListArrays { cells, rows } => self.list_arrays(cells, rows),
                Link => pc = self.link()?,
                Enter => pc = self.enter(),

                CallGoal { module, extra } => pc = self.call_goal(module, extra.into())?,
                CallConstruct(module, functor) => pc = self.call_construct(module, functor)?,
                Interpret => pc = self.interpret()?,
                Continue(commit) => pc = self.continue_body(commit)?,
                Catch(module) => pc = self.call_protected(module, Address::CATCH)?,
                Cleanup(module) => pc = self.call_protected(module, Address::CLEANUP)?,
                Leave => pc = self.leave_protection()?,
                Abandon => return self.cut(self.choices.height() - 1).map(|()| None),
                Resume => pc = self.resume(),
                Stop(solved) => return Ok(Some(solved)),
                Operands(..) | Case(..) => unreachable!("the instruction that owns these skips them"),
            }
        }
    }

    #[inline(always)]
    pub(super) fn value(&self, register: Register) -> Term {
        self.heap.resolve(self.registers[register])
    }

    #[inline(always)]
    fn load(&mut self, pairs: [(Register, Slot); 3]) {
        let frame = self.context.frame;
        for (to, from) in pairs {
            self.registers[to] = self.stack[frame.position(from)];
        }
    }

    #[inline(always)]
    fn save(&mut self, pairs: [(Slot, Register); 3]) {
        let frame = self.context.frame;
        for (to, from) in pairs {
            self.stack[frame.position(to)] = self.registers[from];
        }
    }

    /// Runs the instructions at `pc` that lead to a call, in the order in which the compiler emits
    /// them. Testing for the likely next instruction is quicker than a jump through the table.
    #[inline(always)]
    fn save_and_call(&mut self, mut pc: Address) -> Result<Address> {
        if let Instruction::Allocate { slots } = self.code[pc] {
            self.allocate(slots.into());
            pc = pc.next();
        }
        while let Instruction::Saves(pairs) = self.code[pc] {
            self.save(pairs);
            pc = pc.next();
        }
        self.move_and_call(pc)
    }

    #[inline(always)]
    fn move_and_call(&mut self, mut pc: Address) -> Result<Address> {
        if let Instruction::Move { to, from } = self.code[pc] {
            self.registers[to] = self.registers[from];
            pc = pc.next();
        } else if let Instruction::Moves(pairs) = self.code[pc] {
            for (to, from) in pairs {
                self.registers[to] = self.registers[from];
            }
            pc = pc.next();
        }
        if let Instruction::Loads(pairs) = self.code[pc] {
            self.load(pairs);
            pc = pc.next();
        }
        self.call_if_next(pc)
    }

    /// The caller often goes on by loading the arguments of its next call.
    #[inline(always)]
    fn return_to_caller(&mut self) -> Result<Address> {
        let pc = self.proceed()?;
        let Instruction::Loads(pairs) = self.code[pc] else {
            return Ok(pc);
        };
        self.load(pairs);
        self.call_if_next(pc.next())
    }

    /// Makes the call at `pc`, if there is one, and says where to go on.
    #[inline(always)]
    fn call_if_next(&mut self, pc: Address) -> Result<Address> {
        let procedure = match self.code[pc] {
            Instruction::Execute(procedure) => procedure,
            Instruction::Call(procedure) => {
                self.context.continuation = pc.next();
                procedure
            }
            Instruction::Depart(procedure) => {
                self.deallocate();
                procedure
            }
            _ => return Ok(pc),
        };
        self.context.culprit = pc;
        let entry = self.call(procedure)?;
        if let Instruction::EnterList { operands, rest } = self.code[entry] {
            return Ok(if self.enter_list(operands) {
                rest
            } else {
                entry.next()
            });
        }
        Ok(self.switch(entry))
    }

    /// Calls a procedure whose arguments are in the registers.
    #[inline(always)]
    pub(super) fn call(&mut self, procedure: ProcedureId) -> Result<Address> {
        self.context.callee = procedure;
        self.statistics.inferences += 1;
        if self.heap.cells.len() >= self.heap.alarm
            || self.statistics.inferences.is_multiple_of(POLL_INTERVAL)
        {
            return self.attend_call();
        }
        Ok(self.enter())
    }

    #[cold]
    #[inline(never)]
    fn attend_call(&mut self) -> Result<Address> {
        let arity = self.database.procedure(self.context.callee).functor.arity();
        self.attend(Address::ENTER, arity)
    }

    #[inline(always)]
    fn enter(&mut self) -> Address {
        self.context.entry_mark = self.choices.height();
        self.database.entries[self.context.callee.0 as usize]
    }

    #[inline(always)]
    pub(super) fn proceed(&mut self) -> Result<Address> {
        if self.heap.cells.len() >= self.heap.alarm {
            return self.attend(Address::PROCEED, 0);
        }
        Ok(self.context.continuation)
    }
}
