//! Ranks literals by their part in recent conflicts (VSIDS), and saves phases.
//!
//! Literals that share a watch list share an activity too, and the latest to be bumped stands for them.

use super::lit::{Lit, SignedVar};
use super::trail::Trail;
use super::watches::Watches;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Candidate {
    lit: Lit,
    activity: f64,
    /// Its place in the heap.
    place: u32,
}

#[derive(Clone)]
pub(super) struct Activity {
    /// For each variable, the number of its first candidate.
    firsts: Vec<u32>,
    candidates: Vec<Candidate>,
    /// The activity and the number of each candidate that may be open, most active first.
    heap: Vec<(f64, u32)>,
    /// For each level, the candidates that left the heap because they were assigned on it.
    decided: Vec<Vec<u32>>,
    increment: f64,
    decay: f64,
    /// For each variable its saved phase: the value nearest to its earlier one within the bounds
    /// that it had last.
    pub phases: Vec<i64>,
}

impl Activity {
    pub fn new(decay: f64) -> Activity {
        Activity {
            firsts: Vec::new(),
            candidates: Vec::new(),
            heap: Vec::new(),
            decided: Vec::new(),
            increment: 1.0,
            decay,
            phases: Vec::new(),
        }
    }

    pub fn add_variable(&mut self, phase: i64) {
        self.firsts.push(ABSENT);
        self.phases.push(phase);
    }

    #[inline]
    pub fn bump(&mut self, lit: Lit, watches: &Watches) {
        let lit = lit.signed(!lit.var().is_negated());
        let buckets = watches.buckets(lit.var());
        let first = &mut self.firsts[lit.var().variable()];
        if *first == ABSENT {
            *first = self.candidates.len() as u32;
            let idle = Candidate {
                lit,
                activity: 0.0,
                place: ABSENT,
            };
            self.candidates
                .resize(self.candidates.len() + usize::from(buckets.count), idle);
        }
        let number = *first + buckets.locate(lit).0 as u32;
        let candidate = &mut self.candidates[number as usize];
        candidate.lit = lit;
        candidate.activity += self.increment;
        self.raise(number);
    }

    pub fn decay(&mut self) {
        self.increment *= 1.0 / self.decay;
        if self.increment > 1e100 {
            self.candidates
                .iter_mut()
                .for_each(|candidate| candidate.activity /= 1e100);
            self.heap
                .iter_mut()
                .for_each(|(activity, _)| *activity /= 1e100);
            self.increment /= 1e100;
        }
    }

    /// Remembers a bound that is being undone.
    #[inline]
    pub fn save_phase(&mut self, lit: Lit) {
        let var: SignedVar = lit.var();
        let phase = &mut self.phases[var.variable()];
        *phase = if var.is_negated() {
            (*phase).min(-lit.value())
        } else {
            (*phase).max(lit.value())
        };
    }

    /// Puts the candidates that were assigned above `level` back in the heap.
    pub fn reopen(&mut self, level: usize, from: usize) {
        for undone in level + 1..self.decided.len().min(from + 1) {
            while let Some(number) = self.decided[undone].pop() {
                self.raise(number);
            }
        }
    }

    /// The most active open literal.
    pub fn most_active(&mut self, trail: &mut Trail) -> Option<Lit> {
        loop {
            let &(_, number) = self.heap.first()?;
            let lit = self.candidates[number as usize].lit;
            if trail.is_open(lit) {
                return Some(lit);
            }
            let level = trail.level_of(lit.signed(trail.is_true(lit)));
            if level > 0 {
                if level >= self.decided.len() {
                    self.decided.resize_with(level + 1, Vec::new);
                }
                self.decided[level].push(number);
            }
            trail.work += 16;
            self.pop();
        }
    }

    /// Puts a candidate in the heap, or moves it up to where it now belongs.
    #[inline]
    fn raise(&mut self, number: u32) {
        let Candidate {
            activity, place, ..
        } = self.candidates[number as usize];
        let mut place = place as usize;
        if place == ABSENT as usize {
            place = self.heap.len();
            self.heap.push((activity, number));
        }
        while place > 0 && self.heap[(place - 1) / 2].0 < activity {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, (activity, number));
    }

    fn pop(&mut self) {
        let (_, top) = self.heap.swap_remove(0);
        self.candidates[top as usize].place = ABSENT;
        let Some(&sinking) = self.heap.first() else {
            return;
        };
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let mut child = 2 * place + 1;
            if child + 1 < self.heap.len() && self.heap[child + 1].0 > self.heap[child].0 {
                child += 1;
            }
            if self.heap[child].0 <= sinking.0 {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, sinking);
    }

    #[inline]
    fn put(&mut self, place: usize, item: (f64, u32)) {
        self.heap[place] = item;
        self.candidates[item.1 as usize].place = place as u32;
    }
}
