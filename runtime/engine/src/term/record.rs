//! Copies of terms that live off the heap, and so survive backtracking.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::{Atom, Functor, Head, Heap, Tag, Term};

/// A term in cells of its own, whose pointers count from the first. It has no attributes.
///
/// Cells are laid out breadth first, so the records of two acyclic terms are equal exactly where
/// the terms are variants, provided that neither is larger than the heap it came from.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Record {
    root: Term,
    cells: Box<[Term]>,
}

thread_local! {
    static RECORDED_BYTES: Cell<usize> = const { Cell::new(0) };
}

impl Record {
    fn new(root: Term, cells: Box<[Term]>) -> Record {
        let record = Record { root, cells };
        RECORDED_BYTES.set(RECORDED_BYTES.get() + record.bytes());
        record
    }

    fn bytes(&self) -> usize {
        size_of::<Record>() + size_of_val(&*self.cells)
    }

    /// The bytes that all of this thread's records take.
    pub(crate) fn memory() -> usize {
        RECORDED_BYTES.get()
    }

    /// Whether the term holds a subscript or a comprehension.
    pub(crate) fn has_notation(&self) -> bool {
        let functors = [Functor::SUBSCRIPT.cell(), Functor::COMPREHENSION.cell()];
        self.cells.iter().any(|cell| functors.contains(cell))
    }

    /// The arguments of the root, or with `of_first` those of its first argument.
    #[inline]
    pub(crate) fn head(&self, of_first: bool, arity: usize) -> Head<'_> {
        let term = if of_first { self.cells[1] } else { self.root };
        let arguments = match term.tag() {
            Tag::Structure => &self.cells[term.address() + 1..][..arity],
            Tag::List => &self.cells[term.address()..][..arity],
            _ => &[],
        };
        Head {
            arguments,
            cells: &self.cells,
        }
    }
}

impl Clone for Record {
    fn clone(&self) -> Record {
        Record::new(self.root, self.cells.clone())
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        RECORDED_BYTES.set(RECORDED_BYTES.get() - self.bytes());
    }
}

const LARGEST_SPARE: usize = 1 << 12;

/// One attempt to copy a term.
struct Copier<'h> {
    heap: &'h mut Heap,
    cells: Vec<Term>,
    /// Each variable met, with its place in the copy. Meanwhile its own cell holds that place too.
    variables: Vec<(Term, usize)>,
    /// The copy of each compound, where sharing is kept.
    shared: Option<FxHashMap<Term, Term>>,
}

impl Copier<'_> {
    /// Gives up where it finds, without `shared`, that the term is no tree.
    fn copy(&mut self, term: Term) -> Option<Term> {
        if term.is_variable() {
            self.cells.push(term);
        }
        let root = if term.is_variable() {
            Term::pointer(Tag::Variable, 0)
        } else {
            self.translate(term, 0)
        };
        let limit = if self.shared.is_some() {
            usize::MAX
        } else {
            self.heap.cells.len()
        };
        let mut place = 0;
        while place < self.cells.len() && self.cells.len() <= limit {
            self.cells[place] = self.translate(self.cells[place], place);
            place += 1;
        }
        for &(variable, _) in &self.variables {
            self.heap.cells[variable.address()] = variable;
        }
        (place == self.cells.len()).then_some(root)
    }

    /// A small record gets an exact copy of the cells, and leaves their buffer for the next.
    fn finish(mut self, root: Term) -> (Record, Vec<(Term, usize)>) {
        if self.cells.len() > LARGEST_SPARE {
            return (Record::new(root, self.cells.into()), self.variables);
        }
        let record = Record::new(root, self.cells[..].into());
        self.cells.clear();
        self.heap.spare = self.cells;
        (record, self.variables)
    }

    /// What the copy holds at `place` for a heap word. A compound's cells go to the end as they
    /// are, to be translated in their turn.
    #[inline(always)]
    fn translate(&mut self, word: Term, place: usize) -> Term {
        let term = self.heap.resolve(word);
        match term.tag() {
            Tag::Variable | Tag::Attributed => {
                self.heap.cells[term.address()] = Functor::new(Atom::COPIED, place).cell();
                self.variables.push((term, place));
                Term::pointer(Tag::Variable, place)
            }
            Tag::Functor if Functor::of_cell(term).name() == Atom::COPIED => {
                Term::pointer(Tag::Variable, Functor::of_cell(term).arity())
            }
            Tag::Structure | Tag::List | Tag::Boxed => {
                let copy = Term::pointer(term.tag(), self.cells.len());
                let kept = self
                    .shared
                    .as_mut()
                    .map_or(copy, |shared| *shared.entry(term).or_insert(copy));
                if kept == copy {
                    let layout = self.heap.layout(term);
                    self.cells.extend_from_slice(
                        &self.heap.cells[term.address()..layout.first + layout.functor.arity()],
                    );
                }
                kept
            }
            Tag::Atom | Tag::Integer | Tag::Functor => term,
        }
    }
}

impl Heap {
    pub fn record(&mut self, term: Term) -> Record {
        self.record_with_variables(term).0
    }

    /// Records a term, and lists its variables, each with the place of its cell in the record.
    pub fn record_with_variables(&mut self, term: Term) -> (Record, Vec<(Term, usize)>) {
        let term = self.resolve(term);
        if !term.is_pointer() {
            return (Record::new(term, Box::default()), Vec::new());
        }
        let mut shared = None;
        loop {
            let mut copier = Copier {
                cells: std::mem::take(&mut self.spare),
                heap: self,
                variables: Vec::new(),
                shared,
            };
            if let Some(root) = copier.copy(term) {
                return copier.finish(root);
            }
            shared = Some(FxHashMap::default());
        }
    }

    /// Records a term so that a compound which occurs twice in it is one compound in each copy.
    pub(crate) fn record_with_sharing(&mut self, term: Term) -> Record {
        let mut copier = Copier {
            heap: self,
            cells: Vec::new(),
            variables: Vec::new(),
            shared: Some(FxHashMap::default()),
        };
        let root = copier
            .copy(term)
            .expect("with sharing, any term can be copied");
        Record::new(root, copier.cells.into())
    }

    /// A copy of the recorded term, with new variables.
    #[inline]
    pub fn instantiate(&mut self, record: &Record) -> Term {
        let base = self.cells.len();
        self.cells
            .extend(record.cells.iter().map(|cell| cell.shifted(base)));
        record.root.shifted(base)
    }

    /// A copy of a term, with new variables that have no attributes.
    pub fn duplicate(&mut self, term: Term) -> Term {
        let record = self.record(term);
        self.instantiate(&record)
    }
}
