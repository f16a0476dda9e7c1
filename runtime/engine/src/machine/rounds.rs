//! Collects the rounds of a comprehension: the values of its local variables in each solution of
//! its qualifiers.
//!
//! Unlike findall/3, this copies only what is newer than the collector. An older term stays where it
//! is, so its variables keep their identity. The copies go to the top of the heap, which is then
//! frozen against backtracking. That is sound only while no older variable is bound, so each
//! solution is checked for that.

use rustc_hash::FxHashMap;

use super::Machine;
use crate::term::Tag;
use crate::{Heap, Result, Term};

const NAME: &str = "rounds";
const ARITY: usize = 6;

/// The arguments of the collector. Each round is a compound whose first argument is the next round
/// or `[]`, and the collector is the start of that chain.
const FIRST: usize = 0;
const GOALS: usize = 1;
const CULPRIT: usize = 2;
const LAST: usize = 3;
const CHOICE_HEIGHT: usize = 4;
const SOLVER_VARIABLES: usize = 5;

/// What became of a solution of the qualifiers.
pub enum Round {
    Added,
    /// It was not added, because these local variables have constraints.
    Constrained(Vec<Term>),
    /// It binds or constrains an older variable, which the collector now holds.
    Forbidden,
}

impl Machine {
    /// Makes `rounds(First, Goals, Culprits, ...)`. The next choice point must be the one that the
    /// qualifiers finally fail to.
    pub fn open_rounds(&mut self) -> Term {
        let mut arguments = [Term::NIL; ARITY];
        arguments[CHOICE_HEIGHT] = Term::index(self.choices.height());
        arguments[SOLVER_VARIABLES] = Term::index(self.constraints.variables.len());
        let collector = self.heap.compound(NAME, &arguments);
        let first = self.heap.layout(collector).first;
        self.heap.cells[first + LAST] = collector;
        collector
    }

    /// Notes constraints on the variables that exist now, until backtracking.
    pub fn guard_variables(&mut self) {
        let count = self.constraints.variables.len();
        if count > 0 {
            self.solver();
            self.constraints.guarded = count;
        }
    }

    /// Adds a round. `goals` state the constraints of its local variables, where those are known.
    pub fn add_round(
        &mut self,
        collector: Term,
        round: Term,
        goals: Option<Term>,
    ) -> Result<Round> {
        let parts = self.heap.matching::<ARITY>(collector, NAME);
        let parts = parts.ok_or_else(|| self.heap.mismatch(NAME, collector))?;
        let (start, last) = (
            self.heap.layout(collector).first,
            self.heap.expect_compound(parts[LAST])?,
        );
        let [height, count] =
            [CHOICE_HEIGHT, SOLVER_VARIABLES].map(|at| self.heap.expect_count(parts[at]));
        if let Some(variable) = self.changed_variable(start, height?, count?) {
            let culprits = self.heap.list(&[variable]);
            self.link_for_good(start + CULPRIT, culprits);
            return Ok(Round::Forbidden);
        }
        let mut copier = Copier {
            oldest: start,
            copies: FxHashMap::default(),
            constrained: Vec::new(),
        };
        let copy = copier.copy(&mut self.heap, round);
        if let Some(goals) = goals {
            let both = [parts[GOALS], copier.copy(&mut self.heap, goals)];
            let both = self.heap.list(&both);
            self.link_for_good(start + GOALS, both);
        } else if !copier.constrained.is_empty() {
            return Ok(Round::Constrained(copier.constrained));
        }
        self.link_for_good(last.first + FIRST, copy);
        self.link_for_good(start + LAST, copy);
        Ok(Round::Added)
    }

    /// A variable below the address `oldest`, or among the first `count` of the solver, that has been
    /// bound or constrained since the choice point at `height`.
    fn changed_variable(&self, oldest: usize, height: usize, count: usize) -> Option<Term> {
        let guarded = self.constraints.guarded;
        if guarded < count {
            return self.constraints.variables.get(guarded).copied();
        }
        let start = self.choices.points.get(height)?.trail as usize;
        let changes = self.heap.trail[start..].iter();
        changes
            .filter(|change| change.address < oldest)
            .find_map(|change| {
                let is_binding = change.old.is_variable() && change.old.address() == change.address;
                if is_binding {
                    Some(change.old)
                } else {
                    self.heap.owner_of_attributes(change.address)
                }
            })
    }
}

/// Copies the parts of terms that lie at or above an address, without their attributes.
struct Copier {
    oldest: usize,
    copies: FxHashMap<Term, Term>,
    /// The attributed variables that were copied.
    constrained: Vec<Term>,
}

impl Copier {
    fn copy(&mut self, heap: &mut Heap, term: Term) -> Term {
        // The cells of the copy are scanned as they are appended, and made to point to copies.
        let mut next = heap.cells.len();
        let term = heap.resolve(term);
        let root = self.append(heap, term);
        while next < heap.cells.len() {
            let cell = heap.cells[next];
            let is_own_variable = cell.is_variable() && cell.address() == next;
            if cell.is_pointer() && !is_own_variable {
                let original = heap.resolve(cell);
                heap.cells[next] = match self.copies.get(&original) {
                    Some(&copy) => copy,
                    None => {
                        let copy = self.append(heap, original);
                        if copy != original {
                            self.copies.insert(original, copy);
                        }
                        copy
                    }
                };
            }
            next += 1;
        }
        root
    }

    /// Appends the cells of a resolved term, unless it is a constant or older than the collector.
    fn append(&mut self, heap: &mut Heap, term: Term) -> Term {
        if !term.is_pointer() || term.address() < self.oldest {
            return term;
        }
        let length = match term.tag() {
            Tag::Variable | Tag::Attributed => {
                self.constrained
                    .extend(term.is_attributed().then_some(term));
                return heap.variable();
            }
            Tag::List => 2,
            _ => 1 + heap.layout(term).functor.arity(),
        };
        let copy = Term::pointer(term.tag(), heap.cells.len());
        heap.cells
            .extend_from_within(term.address()..term.address() + length);
        copy
    }
}
