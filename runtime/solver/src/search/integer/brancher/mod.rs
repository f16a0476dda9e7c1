//! Chooses the next decision: the variable to branch on, and where to split its domain.
//!
//! The choice depends only on the domains and on what the brancher was told, so it is the same in
//! any representation and on any thread. That holds for random choices too, which are hashes.

mod task_order;
#[cfg(test)]
mod tests;
mod values;
mod weights;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::split::{Split, Test};
use super::{Branching, Heuristic, Selection, Strategy};
use crate::model::{Space, Var};
use crate::number::{Int, Number};
use crate::parameters::SearchParameters;
use crate::store::Store;
use task_order::TaskPairs;
use weights::Weights;

/// The variables of one phase: those from the end of the one before, up to `end`.
#[derive(Clone)]
struct Section {
    end: usize,
    heuristic: Heuristic,
    tasks: TaskPairs,
    /// How many variables a choice looks at. In a large model `auto` looks at a few, and bisects none.
    lookahead: Option<usize>,
}

impl Section {
    /// The end of the variables to select from.
    #[inline]
    fn horizon(&self, first: usize) -> usize {
        self.lookahead
            .map_or(self.end, |count| self.end.min(first + count))
    }
}

#[derive(Clone, Default)]
pub(super) struct Brancher {
    /// The variables to label, and after them the Booleans that order tasks. A variable's place
    /// here is its position, by which all other fields know it.
    pub vars: Vec<Var>,
    pub labelled: usize,
    /// How many of the labelled variables come before the hidden ones.
    pub shown: usize,
    sections: Vec<Section>,
    /// The propagators of each variable at the start, where a heuristic counts them.
    degrees: Vec<usize>,
    /// Where a heuristic looks at failures.
    pub weights: Option<Weights>,
    /// The objectives among the variables, with the test that prefers their better values.
    objectives: Vec<(usize, Test)>,
    /// The value to try first for each variable. Empty where there are none.
    hint: Vec<Option<Int>>,
    /// The values of the best solution so far, near which a weighted search looks for the next.
    guide: Vec<Int>,
    /// Added to a position, this is the seed of that variable's random choices.
    salt: u64,
    parameters: SearchParameters,
}

/// The finaliser of SplitMix64, by which near numbers give unrelated ones.
fn hashed(number: u64) -> u64 {
    let mut bits = number.wrapping_add(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}

/// The size of a domain, or a huge number for a huger one.
fn small_size(space: &impl Space, var: Var) -> i64 {
    i64::from_int(&space.size(var).to_int())
}

impl Brancher {
    /// For the open variables of the strategy's phases, and then those of `rest`.
    pub fn new(
        store: &Store,
        rest: Vec<Var>,
        strategy: &Strategy,
        parameters: SearchParameters,
    ) -> Brancher {
        let mut brancher = Brancher {
            parameters,
            salt: hashed(strategy.seed),
            ..Brancher::default()
        };
        let is_open = |var: &Var| store.domain(*var).value().is_none();
        let mut phased = FxHashSet::default();
        for phase in &strategy.phases {
            let open = phase.vars.iter().copied().filter(is_open);
            brancher.add_section(open.filter(|&var| phased.insert(var)), phase.heuristic);
        }
        let open = rest.into_iter().filter(is_open);
        brancher.add_section(open.filter(|var| !phased.contains(var)), strategy.heuristic);

        brancher.shown = brancher.labelled;
        if strategy.hidden.iter().any(is_open) {
            brancher.add_section(
                strategy.hidden.iter().copied().filter(is_open),
                Heuristic::default(),
            );
        }
        if brancher.uses(Heuristic::counts_propagators) {
            brancher.set_degrees(brancher.vars.iter().map(|&var| store.degree(var)).collect());
        }
        if !strategy.hint.is_empty() {
            let hint: FxHashMap<_, _> = strategy.hint.iter().cloned().collect();
            brancher.hint = brancher
                .vars
                .iter()
                .map(|var| hint.get(var).cloned())
                .collect();
        }
        if brancher.uses(|heuristic| heuristic.selection == Selection::Automatic) {
            for objective in &strategy.objectives {
                let position = brancher.vars.iter().rposition(|&var| var == objective.var);
                brancher
                    .objectives
                    .extend(position.map(|at| (at, objective.test())));
            }
            brancher.find_tasks(store);
        }
        brancher
    }

    /// For as many variables as there are `degrees`, numbered from 0. They stand for those of a
    /// larger search from the position `offset` on.
    pub fn of_part(
        heuristic: Heuristic,
        degrees: Vec<usize>,
        hint: Vec<Option<Int>>,
        seed: u64,
        offset: usize,
    ) -> Brancher {
        let mut brancher = Brancher {
            salt: hashed(seed).wrapping_add(offset as u64),
            hint,
            ..Brancher::default()
        };
        brancher.add_section((0..degrees.len() as u32).map(Var), heuristic);
        brancher.set_degrees(degrees);
        brancher
    }

    /// Labels all of `vars` from left to right.
    pub fn of_all(vars: Vec<Var>) -> Brancher {
        let mut brancher = Brancher {
            shown: vars.len(),
            ..Brancher::default()
        };
        brancher.add_section(vars.into_iter(), Heuristic::default());
        brancher
    }

    fn add_section(&mut self, vars: impl Iterator<Item = Var>, heuristic: Heuristic) {
        self.vars.extend(vars);
        self.labelled = self.vars.len();
        self.sections.push(Section {
            end: self.labelled,
            lookahead: None,
            heuristic,
            tasks: TaskPairs::default(),
        });
        self.limit_lookahead(false);
    }

    /// Makes `auto` select among the next few variables: in large sections, or else in all of them.
    pub fn limit_lookahead(&mut self, in_all: bool) {
        let mut start = 0;
        for section in &mut self.sections {
            let is_limited = section.heuristic.selection == Selection::Automatic
                && (in_all || section.end - start > self.parameters.large_model_variables);
            section.lookahead = is_limited.then_some(self.parameters.large_model_candidates);
            start = section.end;
        }
    }

    fn uses(&self, is_wanted: impl Fn(Heuristic) -> bool) -> bool {
        self.sections
            .iter()
            .any(|section| is_wanted(section.heuristic))
    }

    fn set_degrees(&mut self, degrees: Vec<usize>) {
        if self.uses(Heuristic::is_weighted) {
            self.weights = Some(Weights::new(
                &self.vars,
                &degrees,
                self.parameters.weight_growth,
            ));
        }
        self.degrees = degrees;
    }

    fn find_tasks(&mut self, store: &Store) {
        let mut start = 0;
        for section in &mut self.sections {
            if section.heuristic.selection == Selection::Automatic {
                section.tasks = TaskPairs::find(store, &mut self.vars, start..section.end);
            }
            start = section.end;
        }
    }

    /// Must follow any change to `vars`.
    pub fn renumber(&mut self) {
        if let Some(weights) = &mut self.weights {
            weights.renumber(&self.vars);
        }
    }

    /// The same brancher, with equal weights for all variables.
    pub fn without_weights(&self) -> Brancher {
        let mut without_weights = self.clone();
        if let Some(weights) = &mut without_weights.weights {
            weights.level();
        }
        without_weights
    }

    /// Records the best solution so far, whose values a weighted heuristic tries first.
    pub fn follow(&mut self, values: &[Int]) {
        if self.weights.is_some() {
            values.clone_into(&mut self.guide);
            self.hint.clear();
        }
    }

    /// Makes the next descent go straight to a solution.
    pub fn lead_to(&mut self, values: &[Int]) {
        self.follow(values);
        self.hint = values[..self.shown].iter().cloned().map(Some).collect();
    }

    /// The positions that have a value to try first.
    pub fn hints(&self) -> impl Iterator<Item = (usize, &Int)> {
        self.hint
            .iter()
            .enumerate()
            .filter_map(|(position, value)| Some((position, value.as_ref()?)))
    }

    /// The same choices, in a space where each variable has its position for its number.
    pub fn by_position(&self) -> Brancher {
        let mut brancher = Brancher {
            vars: (0..self.vars.len() as u32).map(Var).collect(),
            ..self.clone()
        };
        brancher.renumber();
        brancher
    }

    /// How many of the first variables are decisions: those of the phases, if there are any.
    pub fn decisions(&self) -> usize {
        let sections = self.sections.len() - usize::from(self.labelled > self.shown);
        let phased = self.sections[..sections]
            .iter()
            .rev()
            .nth(1)
            .map_or(0, |section| section.end);
        if phased > 1 {
            phased.min(self.shown)
        } else {
            self.shown
        }
    }

    /// The work of [`Brancher::choose`], where finding the size of a domain reads so many values.
    pub fn effort_of_choice(&self, first_unfixed: usize, values: usize) -> u64 {
        let section = self.section_at(first_unfixed);
        let candidates =
            section.horizon(first_unfixed) - first_unfixed + self.vars.len() - self.labelled;
        match section.heuristic.selection {
            Selection::Leftmost => 1,
            Selection::Min | Selection::Max | Selection::Occurrence => candidates as u64 / 2,
            _ => (candidates * (8 + values) / 8) as u64,
        }
    }

    /// Makes the random choices come out differently from now on.
    pub fn reshuffle(&mut self) {
        self.salt = hashed(self.salt);
    }

    /// The section of a labelled variable.
    #[inline]
    fn section_at(&self, position: usize) -> &Section {
        match &self.sections[..] {
            [only] => only,
            sections => &sections[sections.partition_point(|section| section.end <= position)],
        }
    }

    pub fn heuristic_at(&self, position: usize) -> Heuristic {
        self.section_at(position).heuristic
    }

    /// The position of the variable of a split, if all of its values are to be tried before another
    /// is chosen.
    #[inline]
    pub fn enumerated(&self, &Split { position, .. }: &Split) -> Option<usize> {
        let is_enumerated =
            position < self.labelled && self.heuristic_at(position).branching == Branching::Enum;
        is_enumerated.then_some(position)
    }

    /// The next split, unless all variables are fixed. Those before `first_unfixed` are.
    #[inline]
    pub fn choose<S: Space>(
        &self,
        space: &S,
        first_unfixed: &mut usize,
        enumerated: Option<usize>,
    ) -> Option<Split> {
        while space.is_fixed(*self.vars[..self.labelled].get(*first_unfixed)?) {
            *first_unfixed += 1;
        }
        let first = *first_unfixed;
        let section = self.section_at(first);
        let among = Among {
            space,
            vars: &self.vars[..section.horizon(first)],
            first,
        };
        let degree = |position: usize| Reverse(self.degrees[position]);
        let position = match section.heuristic.selection {
            _ if let Some(position) = enumerated.filter(|&at| !space.is_fixed(self.vars[at])) => {
                position
            }
            Selection::Leftmost => first,
            Selection::FirstFail => among.least(Some(2.into()), |_, var| space.size(var)),
            Selection::FirstFailConstrained => {
                among.least(None, |at, var| (space.size(var), degree(at)))
            }
            Selection::AntiFirstFail => among.least(None, |_, var| Reverse(space.size(var))),
            Selection::MostConstrained => {
                among.least(None, |at, var| (degree(at), space.size(var)))
            }
            Selection::Occurrence => among.least(None, |at, _| degree(at)),
            Selection::Min => among.least(None, |_, var| space.min(var)),
            Selection::Max => among.least(None, |_, var| Reverse(space.max(var))),
            Selection::MaxRegret => among.least(None, |_, var| Reverse(values::regret(space, var))),
            Selection::Random => among.least(None, |at, _| hashed(self.chance(space, at))),
            Selection::WeightedDegree | Selection::Automatic => {
                return Some(self.weighted_split(section, &among));
            }
        };
        Some(self.split(space, position, section.heuristic))
    }

    /// A random number that changes whenever the variable's domain does.
    fn chance(&self, space: &impl Space, position: usize) -> u64 {
        let own = hashed(self.salt.wrapping_add(position as u64));
        hashed(own ^ small_size(space, self.vars[position]) as u64)
    }

    /// Where to split the domain of an open variable.
    #[inline]
    pub fn split<S: Space>(&self, space: &S, position: usize, heuristic: Heuristic) -> Split {
        let var = self.vars[position];
        let (test, pivot) = match self.hint.get(position) {
            Some(Some(value)) if space.contains(var, &S::Int::from_int(value)) => {
                (Test::Equal, value.clone())
            }
            _ => values::split(space, var, heuristic, || self.chance(space, position)),
        };
        Split {
            position,
            test,
            pivot,
        }
    }

    #[inline(never)]
    fn weighted_split<S: Space>(&self, section: &Section, among: &Among<S>) -> Split {
        let space = among.space;
        let weights = self
            .weights
            .as_ref()
            .expect("a weighted heuristic has weights");
        if let Some(split) = section.tasks.split(space, self, weights) {
            return split;
        }
        let objective = |position| {
            self.objectives
                .iter()
                .find(|objective| objective.0 == position)
        };
        let position = among.least(None, |at, var| {
            (
                objective(at).is_some(),
                small_size(space, var) as f64 / weights.of(at),
            )
        });
        let var = self.vars[position];
        if let Some(&(_, test)) = objective(position) {
            let best = if test == Test::AtMost {
                space.min(var)
            } else {
                space.max(var)
            };
            return Split {
                position,
                test,
                pivot: best.to_int(),
            };
        }
        let mut heuristic = section.heuristic;
        // Once tasks are in order, their earliest starts are as good as any.
        if section.tasks.is_empty() {
            if let Some(value) = self.guide.get(position)
                && space.contains(var, &S::Int::from_int(value))
            {
                return Split {
                    position,
                    test: Test::Equal,
                    pivot: value.clone(),
                };
            }
            if heuristic.selection == Selection::Automatic
                && section.lookahead.is_none()
                && small_size(space, var) > self.parameters.bisection_size
            {
                heuristic.branching = Branching::Bisect;
            }
        }
        self.split(space, position, heuristic)
    }
}

/// The variables to select from: `vars` from `first` on, which is open.
struct Among<'a, S> {
    space: &'a S,
    vars: &'a [Var],
    first: usize,
}

impl<S: Space> Among<'_, S> {
    /// The position of the first open variable with the least key. No key is below `floor`.
    #[inline]
    fn least<K: PartialOrd>(&self, floor: Option<K>, key: impl Fn(usize, Var) -> K) -> usize {
        let mut best = (self.first, key(self.first, self.vars[self.first]));
        for (position, &var) in self.vars.iter().enumerate().skip(self.first + 1) {
            if floor.as_ref() == Some(&best.1) {
                break;
            } else if !self.space.is_fixed(var) {
                let key = key(position, var);
                if key < best.1 {
                    best = (position, key);
                }
            }
        }
        best.0
    }
}
