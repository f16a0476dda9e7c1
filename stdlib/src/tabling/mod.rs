//! Tabling: joins the schedule to the machine. `tabling.clp` has the declarations and the modes.
//!
//! A call is `call(Module, Goal, Modes, Results)`, where `Results` are the arguments that have
//! `Modes`. An answer gives values to its template, which holds the variables of the call.

mod abolishing;
mod answers;
mod schedule;

use std::cell::RefCell;
use std::rc::Rc;

use tauten_engine::{
    Atom, Attempt, Exception, Functor, Heap, Machine, Record, Result, Solved, Term,
};

use answers::{Answers, Moded};
use schedule::{Position, Status, Table, Tables, Variant, Work};

type Shared = Rc<RefCell<Tables>>;

fn tables(m: &mut Machine) -> Shared {
    m.state::<Shared>().clone()
}

#[derive(Clone, Copy)]
struct Call {
    module: Term,
    goal: Term,
    modes: Term,
    results: Term,
}

impl Call {
    fn of(heap: &Heap, term: Term) -> Result<Call> {
        let [module, goal, modes, results] = heap
            .arguments_of(term, Functor::new(Atom::CALL, 4))
            .ok_or_else(|| heap.mismatch("tabled_call", term))?;
        Ok(Call {
            module,
            goal,
            modes,
            results,
        })
    }

    fn copy(heap: &mut Heap, tables: &Tables, variant: Variant) -> Result<(Call, Term)> {
        let term = heap.instantiate(tables.call(variant));
        Ok((Call::of(heap, term)?, term))
    }

    fn is_moded(self) -> bool {
        self.modes != Term::NIL
    }

    /// The goal under the name that the program knows it by.
    fn shown(self, heap: &mut Heap) -> Term {
        let Some(goal) = heap.as_callable(self.goal) else {
            return self.goal;
        };
        let arguments = heap.arguments(goal).to_vec();
        let name = goal.functor.name().text();
        heap.compound(name.strip_suffix(" tabled").unwrap_or(name), &arguments)
    }

    /// A compound of the `variables`. With modes it is `Key-Results`, and `Key` has the others.
    fn template(self, heap: &mut Heap, variables: Vec<(Term, usize)>) -> Term {
        let (results, _) = heap.list_parts(self.results);
        let variables = variables.into_iter().map(|(variable, _)| variable);
        let free: Vec<_> = variables.filter(|free| !results.contains(free)).collect();
        let key = heap.compound(Atom::CALL, &free);
        if self.is_moded() {
            heap.pair(key, self.results)
        } else {
            key
        }
    }

    /// Makes the machine run the clauses, and hand their answers to the table at `position`.
    fn run(self, m: &mut Machine, position: Position, template: Term) {
        let position = Term::index(position.0);
        let exit = if self.is_moded() {
            let arguments = [position, self.module, self.modes, template];
            m.heap.compound("$offer_answer", &arguments)
        } else {
            m.heap.compound("$add_answer", &[position, template])
        };
        let goal = m.heap.compound(Atom::COLON, &[self.module, self.goal]);
        m.call_delimited(goal, exit);
    }
}

/// Records a term and lists its variables, unless the record would lose constraints.
fn record_unconstrained(heap: &mut Heap, term: Term) -> Option<(Record, Vec<(Term, usize)>)> {
    let (record, variables) = heap.record_with_variables(term);
    let is_constrained = variables.iter().any(|(term, _)| term.is_attributed());
    (!is_constrained).then_some((record, variables))
}

fn constrained(heap: &mut Heap, call: Call) -> Exception {
    Exception::type_error("free_of_attvar", call.shown(heap))
}

fn record_answer(m: &mut Machine, tables: &mut Tables, at: Term, answer: Term) -> Result<Record> {
    if let Some((record, _)) = record_unconstrained(&mut m.heap, answer) {
        return Ok(record);
    }
    let variant = open_table(&m.heap, tables, at)?.1.variant;
    let (call, _) = Call::copy(&mut m.heap, tables, variant)?;
    Err(constrained(&mut m.heap, call))
}

fn open_table<'t>(
    heap: &Heap,
    tables: &'t mut Tables,
    number: Term,
) -> Result<(Position, &'t mut Table)> {
    let position = Position(heap.expect_count(number)?);
    let table = tables.table(position);
    Ok((
        position,
        table.ok_or_else(|| Exception::existence("table", number))?,
    ))
}

fn moded<'t>(heap: &Heap, tables: &'t mut Tables, number: Term) -> Result<&'t mut Moded> {
    match &mut open_table(heap, tables, number)?.1.answers {
        Answers::Moded(moded) => Ok(moded),
        Answers::Plain(_) => Err(Exception::existence("table", number)),
    }
}

fn status(heap: &Heap, tables: &Tables, variant: Term) -> Result<Status> {
    let status = tables.status(Variant(heap.expect_count(variant)?));
    status
        .cloned()
        .ok_or_else(|| Exception::existence("table", variant))
}

/// Belongs to the choice point of an evaluation. Where an exception removes that before the
/// evaluation has finished, the half-made tables go too.
struct Evaluator {
    tables: Shared,
    depth: usize,
    variant: Variant,
    has_begun: bool,
}

impl Drop for Evaluator {
    fn drop(&mut self) {
        self.tables.borrow_mut().abandon(self.depth);
    }
}

impl Evaluator {
    /// Starts the next piece of work, which fails back to here when it is done.
    fn step(&mut self, m: &mut Machine, [call, template]: [Term; 2]) -> Result<Attempt> {
        let tables = &mut *self.tables.borrow_mut();
        if !std::mem::replace(&mut self.has_begun, true) {
            let call = Call::of(&m.heap, call)?;
            let answers = if call.is_moded() {
                Answers::Moded(Box::default())
            } else {
                Answers::Plain(Default::default())
            };
            let is_ground = template.as_atom().is_some();
            let position = tables.begin(self.variant, answers, is_ground, m.choice_height());
            call.run(m, position, template);
            return Ok(Attempt::More(true));
        }
        match tables.next_work() {
            Work::Resume(continuation, answer) => {
                let (template, answer) = (m.reinstate(continuation), m.heap.instantiate(answer));
                m.unify(template, answer).map(Attempt::More)
            }
            Work::RunAgain(position) => run_again(m, tables, position).map(Attempt::More),
            Work::Finish => {
                if let Some(variant) = tables.refuted_presumption() {
                    let (call, _) = Call::copy(&mut m.heap, tables, variant)?;
                    let goal = call.shown(&mut m.heap);
                    return Err(
                        Exception::permission("negate", "incomplete_table", goal).because(
                            "it depends on its own negation, so the program is not stratified",
                        ),
                    );
                }
                tables.finish();
                Ok(Attempt::Last(true))
            }
        }
    }
}

fn run_again(m: &mut Machine, tables: &mut Tables, position: Position) -> Solved {
    let variant = open_table(&m.heap, tables, Term::index(position.0))?
        .1
        .variant;
    let (call, term) = Call::copy(&mut m.heap, tables, variant)?;
    if m.heap.list_parts(call.modes).0.contains(&"sum".into()) {
        let goal = call.shown(&mut m.heap);
        return Err(
            Exception::permission("sum", "incomplete_table", goal).because(
                "it recurses under a cut, a negation or findall/3, and would count answers twice",
            ),
        );
    }
    let (_, variables) = m.heap.record_with_variables(term);
    let template = call.template(&mut m.heap, variables);
    call.run(m, position, template);
    Ok(true)
}

/// Tries the answers of an open table, those that arrive meanwhile included.
fn read_open(m: &mut Machine, tables: Shared, position: Position, template: Term) -> Solved {
    let mut seen = 0;
    m.retry([template], move |m, [template]| {
        let mut tables = tables.borrow_mut();
        let table = tables.table(position);
        let Some(answer) = table.and_then(|table| table.answers.next(&mut seen)) else {
            return Ok(Attempt::Last(false));
        };
        let answer = m.heap.instantiate(answer);
        m.unify(template, answer).map(Attempt::More)
    })
}

builtins!(
    /// '$evaluate'(+Call, -Variant, -Template)
    /// Fills the table of Call, as far as that is possible yet.
    fn evaluate(m: &mut Machine, [term, number, variables]: [Term; 3]) -> Solved {
        let call = Call::of(&m.heap, term)?;
        let Some((record, free)) = record_unconstrained(&mut m.heap, term) else {
            return Err(constrained(&mut m.heap, call));
        };
        let (tables, template) = (tables(m), call.template(&mut m.heap, free));
        if tables.borrow().depth() == 0 && m.database.take_incremental_change() {
            tables.borrow_mut().forget_all();
        }
        let variant = tables.borrow_mut().variant(record);
        if !(m.unify(number, variant.0)? && m.unify(variables, template)?) {
            return Ok(false);
        }
        if !matches!(tables.borrow().status(variant), Some(Status::New)) {
            return Ok(true);
        }
        let depth = tables.borrow().depth();
        let mut evaluator = Evaluator {
            tables,
            depth,
            variant,
            has_begun: false,
        };
        m.retry([term, template], move |m, terms| evaluator.step(m, terms))
    }

    /// '$table_answer'(+Variant, ?Template)
    /// Where the table is open, this fails for now, and goes on later with each answer.
    fn table_answer(m: &mut Machine, [variant, template]: [Term; 2]) -> Solved {
        let tables = tables(m);
        let status = status(&m.heap, &tables.borrow(), variant)?;
        match status {
            Status::New => Ok(false),
            Status::Complete(answers) => {
                m.try_each([template], 0..answers.len(), move |m, [template], at| {
                    let answer = m.heap.instantiate(&answers[at]);
                    m.unify(template, answer)
                })
            }
            Status::Open(position) => {
                let is_settled = |table: &mut Table| table.is_settled();
                if tables.borrow_mut().table(position).is_some_and(is_settled) {
                    return Ok(true);
                }
                let continuation = m.capture(template);
                let is_suspended = continuation.is_some();
                tables.borrow_mut().subscribe(position, continuation);
                if is_suspended {
                    return Ok(false);
                }
                read_open(m, tables, position, template)
            }
        }
    }

    /// '$has_no_answer'(+Variant)
    /// Fails for an open table, which must then get an answer before it is complete.
    fn has_no_answer(m: &mut Machine, [variant]: [Term; 1]) -> Solved {
        let tables = tables(m);
        let tables = &mut *tables.borrow_mut();
        match status(&m.heap, tables, variant)? {
            Status::New => Ok(false),
            Status::Complete(answers) => Ok(answers.is_empty()),
            Status::Open(position) => {
                if let Some(table) = tables.table(position)
                    && table.answers.end() == 0
                {
                    table.is_presumed = true;
                    tables.depend_on(position);
                }
                Ok(false)
            }
        }
    }

    /// '$add_answer'(+Table, @Template)
    /// Fails, so that the search goes on.
    fn add_answer(m: &mut Machine, [number, template]: [Term; 2]) -> Solved {
        let shared = tables(m);
        let mut tables = shared.borrow_mut();
        let answer = record_answer(m, &mut tables, number, template)?;
        let (position, table) = open_table(&m.heap, &mut tables, number)?;
        let is_new = match &mut table.answers {
            Answers::Plain(answers) => answers.insert(answer),
            Answers::Moded(_) => false,
        };
        let is_settled = table.is_settled();
        if is_new {
            tables.announce(position);
        }
        if is_settled {
            let height = tables.evaluation().height;
            drop(tables);
            m.cut_back_to(height)?;
        }
        Ok(false)
    }

    /// '$kept_answer'(+Table, @Key, -Answer)
    fn kept_answer(m: &mut Machine, [number, key, answer]: [Term; 3]) -> Solved {
        let (tables, key) = (tables(m), m.heap.record(key));
        let mut tables = tables.borrow_mut();
        let Some(kept) = moded(&m.heap, &mut tables, number)?.get(&key) else {
            return Ok(false);
        };
        let kept = m.heap.instantiate(kept);
        m.unify(answer, kept)
    }

    /// '$keep_answer'(+Table, @Key, @Answer)
    /// Fails, so that the search goes on.
    fn keep_answer(m: &mut Machine, [number, key, answer]: [Term; 3]) -> Solved {
        let (tables, key) = (tables(m), m.heap.record(key));
        let mut tables = tables.borrow_mut();
        let answer = record_answer(m, &mut tables, number, answer)?;
        if moded(&m.heap, &mut tables, number)?.replace(key, answer) {
            tables.announce(Position(m.heap.expect_count(number)?));
        }
        Ok(false)
    }

    /// '$is_fresh_offer'(+Table, @Answer)
    /// Fails where recursion has led to this answer before.
    fn is_fresh_offer(m: &mut Machine, [number, answer]: [Term; 2]) -> Solved {
        let tables = tables(m);
        let mut tables = tables.borrow_mut();
        open_table(&m.heap, &mut tables, number)?;
        if !tables.evaluation().is_serving {
            return Ok(true);
        }
        let answer = m.heap.record(answer);
        Ok(moded(&m.heap, &mut tables, number)?.offered.insert(answer))
    }

    /// '$abolish_tables'(@Call)
    /// Forgets the tables of the calls that unify with Call.
    fn abolish_tables(m: &mut Machine, [pattern]: [Term; 1]) -> Solved {
        let tables = tables(m);
        let mut tables = tables.borrow_mut();
        if tables.depth() > 0 {
            let all = "all".into();
            return Err(Exception::permission("abolish", "incomplete_table", all));
        }
        abolishing::abolish(&mut m.heap, &mut tables, pattern);
        Ok(true)
    }
);
