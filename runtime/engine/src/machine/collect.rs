//! The garbage collector. It marks the cells that can be reached and slides them down, which keeps
//! their order, and with it the ages of variables and the meaning of each choice point's mark.
//!
//! Only the cells made since the innermost query began can move.

use rustc_hash::FxHashSet;

use super::Machine;
use super::frame::{Frame, STACK_MARGIN};
use super::global::Global;
use crate::code::Address;
use crate::term::{Change, Tag};
use crate::{Functor, Heap, Term};

/// A set of the numbers from `floor` up.
struct Bitmap {
    floor: usize,
    words: Vec<u64>,
}

impl Bitmap {
    fn new(floor: usize, end: usize) -> Bitmap {
        Bitmap {
            floor,
            words: vec![0; (end - floor) / 64 + 1],
        }
    }

    /// Says whether the number is new to the set.
    #[inline]
    fn insert(&mut self, number: usize) -> bool {
        let is_new = !self.contains(number);
        self.words[(number - self.floor) / 64] |= 1 << ((number - self.floor) % 64);
        is_new
    }

    #[inline]
    fn contains(&self, number: usize) -> bool {
        self.words[(number - self.floor) / 64] >> ((number - self.floor) % 64) & 1 == 1
    }

    #[inline]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                visit(self.floor + index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

struct Marker {
    live: Bitmap,
    /// Marked cells whose contents are yet to be followed.
    unvisited: Vec<usize>,
}

impl Marker {
    fn mark(&mut self, root: Term, cells: &[Term]) {
        self.mark_target(root, cells);
        while let Some(address) = self.unvisited.pop() {
            self.mark_target(cells[address], cells);
        }
    }

    #[inline]
    fn mark_target(&mut self, term: Term, cells: &[Term]) {
        let start = term.address();
        let length = match term.tag() {
            _ if !term.is_pointer() || start < self.live.floor => return,
            Tag::Variable => 1,
            Tag::List => 2,
            Tag::Attributed => Heap::ATTRIBUTED_CELLS,
            _ if self.live.contains(start) => return,
            _ => 1 + Functor::of_cell(cells[start]).arity(),
        };
        for address in (start..start + length).rev() {
            if self.live.insert(address) && cells[address].is_pointer() {
                self.unvisited.push(address);
            }
        }
    }
}

/// Knows where each cell goes, by counting the live cells below it.
struct Mover {
    live: Bitmap,
    /// The new address of the first live cell of each word of the bitmap.
    bases: Vec<usize>,
}

impl Mover {
    fn new(live: Bitmap) -> Mover {
        let next = |base: &mut usize, word: &u64| {
            Some(std::mem::replace(base, *base + word.count_ones() as usize))
        };
        Mover {
            bases: live.words.iter().scan(live.floor, next).collect(),
            live,
        }
    }

    #[inline]
    fn address(&self, old: usize) -> usize {
        let Some(offset) = old.checked_sub(self.live.floor) else {
            return old;
        };
        self.bases[offset / 64]
            + (self.live.words[offset / 64] & !(u64::MAX << (offset % 64))).count_ones() as usize
    }

    #[inline]
    fn term(&self, term: Term) -> Term {
        if term.is_pointer() {
            Term::pointer(term.tag(), self.address(term.address()))
        } else {
            term
        }
    }
}

/// The places outside the moving part of the heap that can point into it.
struct Roots {
    registers: usize,
    stack: Bitmap,
    old_cells: Vec<usize>,
}

impl Machine {
    /// Sets the least number of new cells between collections. Tests use a small one.
    pub fn set_collection_interval(&mut self, cells: usize) {
        self.collection_interval = cells.clamp(1, 1 << 30);
        self.collect_soon();
    }

    /// Has garbage collected as soon as the builtin has returned.
    pub fn collect_soon(&mut self) {
        let is_running = self.choices.height() > 0;
        (self.collect_at, self.heap.alarm) = (
            if is_running {
                0
            } else {
                self.collection_interval
            },
            0,
        );
    }

    /// The cells below this do not move.
    pub(super) fn heap_floor(&self) -> usize {
        self.choices
            .points
            .get(self.context.barrier)
            .map_or(0, |barrier| barrier.heap as usize)
    }

    /// Collects at a call or a return, where only the first `registers` matter.
    pub(super) fn collect(&mut self, registers: usize) {
        let floor = self.heap_floor();
        self.drop_needless_changes();
        let roots = Roots {
            registers,
            stack: self.live_stack(),
            old_cells: self.changed_old_cells(floor),
        };

        let mut cells = std::mem::take(&mut self.heap.cells);
        let mut marker = Marker {
            live: Bitmap::new(floor, cells.len()),
            unvisited: Vec::new(),
        };
        self.visit_roots(&roots, |root| marker.mark(*root, &cells));
        for &address in &roots.old_cells {
            marker.mark(cells[address], &cells);
        }
        let first_change = self.choices.points[self.context.barrier].trail as usize;
        for change in self.heap.trail[first_change..]
            .iter()
            .filter(|change| !is_binding(change))
        {
            marker.mark(change.old, &cells);
        }

        let mover = Mover::new(marker.live);
        self.visit_roots(&roots, |root| *root = mover.term(*root));
        for &address in &roots.old_cells {
            cells[address] = mover.term(cells[address]);
        }
        self.filter_trail(|_, change| {
            let is_live = change.address < floor || mover.live.contains(change.address);
            is_live.then(|| Change {
                address: mover.address(change.address),
                old: mover.term(change.old),
            })
        });
        for choice in &mut self.choices.points[self.context.barrier..] {
            choice.heap = mover.address(choice.heap as usize) as u32;
        }
        self.globals.frozen = mover.address(self.globals.frozen);
        let mut length = floor;
        mover.live.for_each(|address| {
            cells[length] = mover.term(cells[address]);
            length += 1;
        });
        cells.truncate(length);
        self.heap.cells = cells;
        self.update_boundaries();
        self.plan_next_collection(floor);
    }

    /// Waits for as many new cells as this collection had words to look at, so that collecting
    /// takes a bounded share of the time. Gives back what a deep recursion has left unused.
    fn plan_next_collection(&mut self, floor: usize) {
        self.statistics.collections += 1;
        let constraints = self.constraints.variables.len() + self.constraints.origins.len();
        let work =
            self.heap.cells.len() - floor + self.stack_top() + self.heap.trail.len() + constraints;
        self.collect_at = self.heap.cells.len() + self.collection_interval.max(2 * work);
        self.heap.cells.shrink_to(4 * self.collect_at);
        let length = 2 * self.stack_top() + STACK_MARGIN + self.collection_interval;
        self.stack.truncate(length);
        self.stack.shrink_to(2 * length);
    }

    fn visit_roots(&mut self, roots: &Roots, mut visit: impl FnMut(&mut Term)) {
        roots
            .stack
            .for_each(|position| visit(&mut self.stack[position]));
        self.registers.0[..roots.registers]
            .iter_mut()
            .for_each(&mut visit);
        self.constraints.roots().for_each(&mut visit);
        for global in self.globals.holders.values_mut() {
            if let Global::OnHeap(holder) = global {
                visit(holder);
            }
        }
    }

    /// The words of the stack that hold terms which some continuation or choice point needs.
    fn live_stack(&self) -> Bitmap {
        let choices = &self.choices.points[self.context.barrier..];
        let floor = choices[0].stack_top as usize;
        let (mut live, mut visited) = (
            Bitmap::new(floor, self.stack_top()),
            Bitmap::new(floor, self.stack_top()),
        );
        let mut mark_chain = |mut frame: Frame, mut resume: Address, live: &mut Bitmap| {
            while frame.end() > floor {
                if resume.is_routine() {
                    frame
                        .routine_terms(&self.stack)
                        .for_each(|position| _ = live.insert(position));
                } else {
                    self.code.frames[&resume]
                        .live
                        .iter()
                        .for_each(|&slot| _ = live.insert(frame.position(slot)));
                }
                if !visited.insert(frame.end()) {
                    break;
                }
                (frame, resume) = frame.parent(&self.stack);
            }
        };
        mark_chain(self.context.frame, self.context.continuation, &mut live);
        for choice in choices {
            choice
                .saved_registers()
                .for_each(|position| _ = live.insert(position));
            mark_chain(choice.frame, choice.continuation, &mut live);
        }
        live
    }

    /// The cells below the floor that may point above it, each once.
    fn changed_old_cells(&mut self, floor: usize) -> Vec<usize> {
        self.globals.remembered.retain(|&address| address < floor);
        let changes = &self.heap.trail[self.choices.points[self.context.barrier].trail as usize..];
        let trailed = changes
            .iter()
            .map(|change| change.address)
            .filter(|&address| address < floor);
        let mut addresses: Vec<_> = trailed
            .chain(self.globals.remembered.iter().copied())
            .collect();
        addresses.sort_unstable();
        addresses.dedup();
        addresses
    }

    /// Drops the changes that only choice points since cut would have undone: those to cells newer
    /// than the choice point before them, and further assignments to the same cell.
    fn drop_needless_changes(&mut self) {
        let frozen = self.globals.frozen;
        let mut assigned = FxHashSet::default();
        self.filter_trail(|(index, heap), change| {
            let is_needed = change.address < heap.max(frozen)
                && (is_binding(&change) || assigned.insert((index, change.address)));
            is_needed.then_some(change)
        });
    }

    /// Rewrites or drops each change of this query. `keep` also gets the index and the heap mark of
    /// the choice point that would undo it.
    fn filter_trail(&mut self, mut keep: impl FnMut((usize, usize), Change) -> Option<Change>) {
        let (trail, choices) = (
            &mut self.heap.trail,
            &mut self.choices.points[self.context.barrier..],
        );
        let mut length = choices[0].trail as usize;
        for index in 0..choices.len() {
            let end = choices
                .get(index + 1)
                .map_or(trail.len(), |next| next.trail as usize);
            let start = std::mem::replace(&mut choices[index].trail, length as u32) as usize;
            for position in start..end {
                if let Some(change) = keep((index, choices[index].heap as usize), trail[position]) {
                    trail[length] = change;
                    length += 1;
                }
            }
        }
        trail.truncate(length);
    }
}

/// Whether a change bound a variable, as opposed to replacing a value.
pub(super) fn is_binding(change: &Change) -> bool {
    change.old.is_variable() && change.old.address() == change.address
}
