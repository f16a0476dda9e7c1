//! Decides what tabling does next, and when a table is complete.
//!
//! The first call of a variant opens a table and runs its clauses. A call of an open table becomes a
//! consumer, which is given each answer once. Open tables form a stack, as in Tarjan's algorithm: an
//! evaluation that has used no older table serves its consumers until they have seen everything, and
//! then completes its table and all above. Any other leaves its work to the evaluation around it.

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tauten_engine::{Continuation, Record};

use super::abolishing::Indexes;
use super::answers::Answers;

/// The number of a call, up to the names of its variables.
#[derive(Clone, Copy)]
pub(super) struct Variant(pub usize);

/// The place of an open table in the stack of those.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position(pub usize);

#[derive(Clone)]
pub(super) enum Status {
    New,
    Open(Position),
    Complete(Rc<[Record]>),
}

pub(super) struct Table {
    pub variant: Variant,
    pub answers: Answers,
    /// Whether the call has no variables, so that its first answer is its last.
    is_ground: bool,
    /// Whether tnot/1 has failed on the assumption that an answer will come.
    pub is_presumed: bool,
    /// The number of the latest run of its clauses, among those of all tables.
    run: u64,
    /// The consumers that have seen all its answers.
    idle: Vec<Consumer>,
}

impl Table {
    pub fn is_settled(&self) -> bool {
        self.is_ground && self.answers.end() > 0
    }
}

/// A call of the open table `source`, in a run of the clauses of `owner`.
struct Consumer {
    source: Position,
    seen: usize,
    owner: Position,
    run: u64,
    /// Without one, the call took the answers that there were, and more mean another run.
    continuation: Option<Continuation>,
}

/// The work that began with a new table. Evaluations nest as their calls do.
pub(super) struct Evaluation {
    first: Position,
    /// The oldest open table that it has used.
    oldest: Position,
    /// The table whose clauses are running.
    running: Position,
    /// How many choice points there are below those of the running clauses.
    pub height: usize,
    /// Whether the first run of its clauses is over.
    pub is_serving: bool,
    /// The consumers that have answers to see.
    agenda: VecDeque<Consumer>,
}

pub(super) enum Work<'t> {
    Resume(&'t Continuation, &'t Record),
    RunAgain(Position),
    Finish,
}

#[derive(Default)]
pub(super) struct Tables {
    variants: IndexMap<Record, Status, FxBuildHasher>,
    open: Vec<Table>,
    evaluations: Vec<Evaluation>,
    runs: u64,
    /// The variant of each table that was begun, in order. The indexes catch up from it.
    pub begun: Vec<Variant>,
    pub indexes: Indexes,
    /// How many tables were forgotten whose variants may still be listed.
    forgotten: usize,
}

impl Tables {
    pub fn variant(&mut self, call: Record) -> Variant {
        let entry = self.variants.entry(call);
        let variant = Variant(entry.index());
        entry.or_insert(Status::New);
        variant
    }

    pub fn status(&self, variant: Variant) -> Option<&Status> {
        self.variants.get_index(variant.0).map(|(_, status)| status)
    }

    pub fn call(&self, variant: Variant) -> &Record {
        let entry = self.variants.get_index(variant.0);
        entry.expect("variants stay while a table is open").0
    }

    pub fn table(&mut self, position: Position) -> Option<&mut Table> {
        self.open.get_mut(position.0)
    }

    /// How many evaluations are under way.
    pub fn depth(&self) -> usize {
        self.evaluations.len()
    }

    pub fn evaluation(&mut self) -> &mut Evaluation {
        let innermost = self.evaluations.last_mut();
        innermost.expect("a table is open only during an evaluation")
    }

    pub fn forget_all(&mut self) {
        debug_assert!(self.open.is_empty());
        *self = Tables::default();
    }

    /// Drops the answers of a complete table. Its variant keeps its number until [`Tables::compact`].
    pub fn forget(&mut self, variant: Variant) {
        debug_assert!(self.open.is_empty());
        self.variants[variant.0] = Status::New;
        self.forgotten += 1;
    }

    /// Drops the variants without a table, if they may be the majority.
    pub fn compact(&mut self) {
        if 2 * self.forgotten > self.variants.len() {
            self.variants
                .retain(|_, status| !matches!(status, Status::New));
            self.begun = (0..self.variants.len()).map(Variant).collect();
            (self.indexes, self.forgotten) = Default::default();
        }
    }

    /// Opens a table, whose clauses must run next.
    pub fn begin(
        &mut self,
        variant: Variant,
        answers: Answers,
        is_ground: bool,
        height: usize,
    ) -> Position {
        let position = Position(self.open.len());
        self.variants[variant.0] = Status::Open(position);
        self.begun.push(variant);
        self.runs += 1;
        self.open.push(Table {
            variant,
            answers,
            is_ground,
            is_presumed: false,
            run: self.runs,
            idle: Vec::new(),
        });
        self.evaluations.push(Evaluation {
            first: position,
            oldest: position,
            running: position,
            height,
            is_serving: false,
            agenda: VecDeque::new(),
        });
        position
    }

    pub fn depend_on(&mut self, source: Position) {
        let evaluation = self.evaluation();
        evaluation.oldest = evaluation.oldest.min(source);
    }

    /// Makes the running call a consumer of an open table.
    pub fn subscribe(&mut self, source: Position, continuation: Option<Continuation>) {
        self.depend_on(source);
        let (owner, end) = (self.evaluation().running, self.open[source.0].answers.end());
        let consumer = Consumer {
            source,
            seen: if continuation.is_some() { 0 } else { end },
            owner,
            run: self.open[owner.0].run,
            continuation,
        };
        if consumer.seen < end {
            self.evaluation().agenda.push_back(consumer);
        } else {
            self.open[source.0].idle.push(consumer);
        }
    }

    /// Wakes the consumers of a table that has a new answer.
    pub fn announce(&mut self, source: Position) {
        if let Some(evaluation) = self.evaluations.last_mut() {
            evaluation.agenda.extend(self.open[source.0].idle.drain(..));
        }
    }

    /// What the innermost evaluation must do, now that its last piece of work is exhausted.
    pub fn next_work(&mut self) -> Work<'_> {
        let Some(evaluation) = self.evaluations.last_mut() else {
            return Work::Finish;
        };
        evaluation.is_serving = true;
        if evaluation.oldest < evaluation.first {
            return Work::Finish;
        }
        while let Some(consumer) = evaluation.agenda.front() {
            let owner = self.open.get(consumer.owner.0);
            let is_wanted = owner.is_some_and(|own| own.run == consumer.run && !own.is_settled());
            if is_wanted && consumer.seen < self.open[consumer.source.0].answers.end() {
                break;
            }
            if let Some(consumer) = evaluation.agenda.pop_front().filter(|_| is_wanted) {
                self.open[consumer.source.0].idle.push(consumer);
            }
        }
        let Some(consumer) = evaluation.agenda.front_mut() else {
            return Work::Finish;
        };
        evaluation.running = consumer.owner;
        let Some(continuation) = &consumer.continuation else {
            self.runs += 1;
            self.open[consumer.owner.0].run = self.runs;
            return Work::RunAgain(consumer.owner);
        };
        let answer = self.open[consumer.source.0]
            .answers
            .next(&mut consumer.seen);
        Work::Resume(continuation, answer.expect("the last answer is current"))
    }

    /// A table that is about to be completed without the answer that tnot/1 has presumed.
    pub fn refuted_presumption(&self) -> Option<Variant> {
        let leader = self.evaluations.last()?;
        if leader.oldest < leader.first {
            return None;
        }
        let mut tables = self.open[leader.first.0..].iter();
        let empty = tables.find(|table| table.is_presumed && table.answers.end() == 0);
        empty.map(|table| table.variant)
    }

    /// Ends the innermost evaluation.
    pub fn finish(&mut self) {
        let Some(mut inner) = self.evaluations.pop() else {
            return;
        };
        if inner.oldest == inner.first {
            for table in self.open.drain(inner.first.0..) {
                self.variants[table.variant.0] = Status::Complete(table.answers.finish());
            }
            return;
        }
        self.depend_on(inner.oldest);
        // Moving the shorter list keeps a deep nest of evaluations from taking quadratic time.
        let agenda = &mut self.evaluation().agenda;
        if agenda.len() < inner.agenda.len() {
            std::mem::swap(agenda, &mut inner.agenda);
        }
        agenda.append(&mut inner.agenda);
    }

    /// Drops all but the outermost `depth` evaluations, with the tables that they have opened.
    pub fn abandon(&mut self, depth: usize) {
        let Some(evaluation) = self.evaluations.get(depth) else {
            return;
        };
        for table in self.open.drain(evaluation.first.0..) {
            self.variants[table.variant.0] = Status::New;
        }
        self.evaluations.truncate(depth);
    }
}
