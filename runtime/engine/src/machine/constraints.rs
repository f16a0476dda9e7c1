//! Joins the machine to the solver: variables that stand for the solver's, snapshots of the store
//! for backtracking, and what happens when a constrained variable is unified.

use std::rc::Rc;

use tauten_solver::real::Constant;
use tauten_solver::{
    Binding, Domain, Failure, Fragment, Int, Origin, Outcome, Solver, Store, Tally, Var,
};

use super::Machine;
use crate::{Atom, Build, Exception, Heap, Result, Site, Solved, Term};

/// What a variable or propagator in the store costs, roughly.
const BYTES_PER_ENTRY: usize = 200;

/// Lasting constraints are copied anew on so many backtracks, before they become part of the state
/// that the choice point goes back to. If their term is replaced sooner, they leave nothing behind.
const BACKTRACKS_ON_PROBATION: u32 = 16;

/// The state of the constraints when the choice point at `height` was the newest.
pub(super) struct Snapshot {
    height: usize,
    store: Store,
    variables: usize,
    origins: usize,
    guarded: usize,
}

/// A store, and the terms of the variables and origins that it has beyond those of an earlier one.
pub(super) struct Additions {
    store: Store,
    /// The numbers of variables and of origins in the earlier store.
    counts: [usize; 2],
    variables: Vec<Term>,
    origins: Vec<Term>,
}

/// Constraints that were copied, and the new terms that stand for their parts.
pub(super) struct Links {
    pub fragment: Rc<Fragment>,
    /// Attributed variables, each with the place of its solver variable in the fragment.
    pub variables: Vec<(Term, usize)>,
    /// The goal behind each constraint of the fragment.
    pub goals: Vec<Term>,
}

/// The constraints of a term that was stored for good. Whenever a store from before that is put
/// back, they are copied into it anew.
struct Lasting {
    links: Links,
    /// A reference to the cell that was set, and what it was set to.
    cell: Term,
    value: Term,
    /// The store has them if its last paste is this one or a later one.
    paste: u64,
    /// How often they have been copied anew.
    copies: u32,
}

#[derive(Default)]
pub(super) struct Constraints {
    solver: Solver,
    /// The term for each of the solver's variables, or `[]` for those that it made for itself.
    pub variables: Vec<Term>,
    /// The goal that posted each constraint.
    pub origins: Vec<Term>,
    /// A comprehension sets this to the number of variables that it shares with its clause. A
    /// constraint on one of those lowers it to that variable's index.
    pub guarded: usize,
    /// At most one for each height, taken at the first change after its choice point.
    snapshots: Vec<Snapshot>,
    /// In the order of their pastes.
    lasting: Vec<Lasting>,
    /// Whether a real with no integer in its interval was made an integer.
    has_failed: bool,
    /// The goal behind each group of the solver's profile.
    sites: indexmap::IndexSet<Option<Site>>,
    /// The module that is told when a variable with its attribute loses values.
    domain_watcher: Option<Atom>,
    /// Empty, except while they are being bound.
    assignments: Vec<(Var, Int)>,
}

impl Constraints {
    pub fn snapshot_height(&self) -> usize {
        self.snapshots.last().map_or(0, |snapshot| snapshot.height)
    }

    pub fn snapshot(&self, height: usize) -> Snapshot {
        Snapshot {
            height,
            store: self.solver.store().clone(),
            variables: self.variables.len(),
            origins: self.origins.len(),
            guarded: self.guarded,
        }
    }

    /// The numbers of variables and of origins.
    pub fn counts(&self) -> [usize; 2] {
        [self.variables.len(), self.origins.len()]
    }

    pub fn additions_since(&self, counts: [usize; 2]) -> Additions {
        Additions {
            store: self.solver.store().clone(),
            counts,
            variables: self.variables[counts[0]..].to_vec(),
            origins: self.origins[counts[1]..].to_vec(),
        }
    }

    #[inline]
    fn restore(&mut self, snapshot: Snapshot) {
        self.solver.restore(snapshot.store);
        self.has_failed = false;
        self.guarded = snapshot.guarded;
        self.variables.truncate(snapshot.variables);
        self.origins.truncate(snapshot.origins);
    }

    #[inline]
    pub fn backtrack(&mut self, height: usize, heap: &mut Heap) {
        if let Some(snapshot) = self.snapshots.pop_if(|snapshot| snapshot.height == height) {
            self.restore(snapshot);
            self.keep_lasting_above(Some(height), heap);
        }
    }

    /// Goes back to a snapshot, and gives up even the constraints that were to last.
    pub fn reset(&mut self, snapshot: Snapshot) {
        self.lasting.clear();
        self.restore(snapshot);
    }

    /// Copies constraints into the store, for variables that are as new, and numbers the paste.
    fn paste(&mut self, links: &Links, heap: &mut Heap) -> u64 {
        let first = Origin(self.origins.len() as u32);
        let vars = self.solver.paste(&links.fragment, first);
        self.origins.extend(&links.goals);
        self.variables
            .resize(self.solver.store().variable_count(), Term::NIL);
        for &(variable, place) in &links.variables {
            heap.set_solver_var_for_good(variable, Some(vars[place]));
            self.variables[vars[place].index()] = variable;
        }
        self.solver.store().last_paste()
    }

    /// Puts the lasting constraints back, if the store is from before some of them.
    #[inline]
    fn keep_lasting(&mut self, heap: &mut Heap) {
        self.keep_lasting_above(None, heap);
    }

    /// The same, after backtracking to the choice point at `height`, if there is one.
    #[inline]
    fn keep_lasting_above(&mut self, height: Option<usize>, heap: &mut Heap) {
        let present = self.solver.store().last_paste();
        if self.lasting.last().is_some_and(|last| last.paste > present) {
            self.paste_lasting(present, height, heap);
        }
    }

    #[cold]
    fn paste_lasting(&mut self, present: u64, mut height: Option<usize>, heap: &mut Heap) {
        let first = self
            .lasting
            .partition_point(|lasting| lasting.paste <= present);
        for mut lasting in self.lasting.split_off(first) {
            if heap.cells[lasting.cell.address()] == lasting.value {
                lasting.copies += 1;
                if let Some(height) = height.take_if(|_| lasting.copies <= BACKTRACKS_ON_PROBATION)
                {
                    self.snapshots.push(self.snapshot(height));
                }
                lasting.paste = self.paste(&lasting.links, heap);
                self.lasting.push(lasting);
                continue;
            }
            // The term has been replaced since.
            for (variable, _) in lasting.links.variables {
                heap.set_solver_var_for_good(variable, None);
            }
        }
    }

    /// The terms that the garbage collector must keep.
    pub fn roots(&mut self) -> impl Iterator<Item = &mut Term> {
        let lasting = self.lasting.iter_mut().flat_map(|lasting| {
            let variables = lasting.links.variables.iter_mut().map(|(term, _)| term);
            variables
                .chain(&mut lasting.links.goals)
                .chain([&mut lasting.cell, &mut lasting.value])
        });
        self.variables
            .iter_mut()
            .chain(&mut self.origins)
            .chain(lasting)
    }

    /// The oldest snapshot of the choice points that go is also that of the newest one that stays,
    /// unless that has its own.
    pub fn cut(&mut self, height: usize) {
        let kept = self
            .snapshots
            .iter()
            .rposition(|snapshot| snapshot.height < height)
            .map_or(0, |index| index + 1);
        self.snapshots
            .truncate(if height == 0 { 0 } else { kept + 1 });
        if let Some(inherited) = self.snapshots.get_mut(kept) {
            inherited.height = height;
        }
    }

    pub fn memory(&self) -> usize {
        self.solver.store().len() * BYTES_PER_ENTRY
    }
}

impl Machine {
    #[inline]
    pub fn store(&self) -> &Store {
        self.constraints.solver.store()
    }

    /// The solver, for changes that backtracking takes back. [`Machine::propagate`] must follow them.
    #[inline]
    pub fn solver(&mut self) -> &mut Solver {
        let (constraints, height) = (&mut self.constraints, self.choices.height());
        if constraints.snapshot_height() != height {
            constraints.snapshots.push(constraints.snapshot(height));
            self.choices.guard();
        }
        &mut constraints.solver
    }

    /// The solver's variable for an unbound variable. A new one may be any integer, and a real
    /// one becomes an integer.
    pub fn integer_var(&mut self, variable: Term) -> Var {
        let variable = self.heap.resolve(variable);
        let Some(var) = self.heap.solver_var(variable) else {
            let var = self.solver().new_var(Domain::all());
            self.link_var(variable, var);
            return var;
        };
        self.note_constraint_on(var);
        if self.store().is_real(var) {
            self.constraints.has_failed |= self.solver().make_integer(var).is_err();
        }
        var
    }

    /// The solver's variable for an unbound variable, of either kind. A new one may be any real.
    pub fn numeric_var(&mut self, variable: Term) -> Var {
        let variable = self.heap.resolve(variable);
        let Some(var) = self.heap.solver_var(variable) else {
            let var = self.solver().new_real();
            self.link_var(variable, var);
            return var;
        };
        self.note_constraint_on(var);
        var
    }

    #[inline]
    fn note_constraint_on(&mut self, var: Var) {
        if var.index() < self.constraints.guarded {
            self.solver();
            self.constraints.guarded = var.index();
        }
    }

    /// Makes a resolved, unbound variable stand for a variable that the solver has just made.
    fn link_var(&mut self, variable: Term, var: Var) {
        let variable = self.heap.set_solver_var(variable, var);
        self.constraints.variables.resize(var.index(), Term::NIL);
        self.constraints.variables.push(variable);
    }

    /// Gives the variables of a copy their constraints, until backtracking.
    pub(super) fn paste_links(&mut self, links: &Links) -> u64 {
        self.solver();
        self.constraints.paste(links, &mut self.heap)
    }

    /// Gives them their constraints for as long as `cell` refers to the term that it does now.
    pub(super) fn paste_links_permanently(&mut self, links: Links, cell: Term) {
        let (paste, value) = (self.paste_links(&links), self.heap.cells[cell.address()]);
        self.constraints.lasting.push(Lasting {
            links,
            cell,
            value,
            paste,
            copies: 0,
        });
    }

    /// Puts a later store in place until backtracking. `moved` says where its terms are now.
    pub(super) fn restore_additions(&mut self, later: &Additions, moved: impl Fn(Term) -> Term) {
        self.solver().restore(later.store.clone());
        let Constraints {
            variables, origins, ..
        } = &mut self.constraints;
        variables.truncate(later.counts[0]);
        variables.extend(later.variables.iter().copied().map(&moved));
        origins.truncate(later.counts[1]);
        origins.extend(later.origins.iter().copied().map(&moved));
        self.constraints.keep_lasting(&mut self.heap);
    }

    /// Posts a constraint and propagates it. `post` says whether the store refers to the origin
    /// that it is given, and only then is `goal` asked for the term that answers will show.
    pub fn post(
        &mut self,
        post: impl FnOnce(&mut Solver, Origin) -> std::result::Result<bool, Failure>,
        goal: impl FnOnce(&mut Machine) -> Term,
    ) -> Solved {
        let origin = self.next_origin();
        if self.solver().profile().is_some() {
            let (group, _) = self.constraints.sites.insert_full(self.site());
            self.solver()
                .profile()
                .into_iter()
                .for_each(|profile| profile.group = group);
        }
        let Ok(is_kept) = post(self.solver(), origin) else {
            return self.refute();
        };
        if is_kept {
            let goal = goal(self);
            self.constraints.origins.push(goal);
        }
        self.propagate()
    }

    /// Fails on behalf of a constraint.
    pub fn refute(&mut self) -> Solved {
        self.statistics.refutations += 1;
        Ok(false)
    }

    /// The number that the next constraint to stay in the store will get.
    pub fn next_origin(&self) -> Origin {
        Origin(self.constraints.origins.len() as u32)
    }

    /// The solver, for its settings and counts, which backtracking leaves alone.
    pub fn solver_settings(&mut self) -> &mut Solver {
        &mut self.constraints.solver
    }

    /// The work of the constraints that each goal has posted since the solver's profile began.
    pub fn constraint_profile(&mut self) -> Vec<(Option<Site>, Tally)> {
        let tallies = self
            .solver_settings()
            .profile()
            .map(|profile| profile.tallies.clone());
        self.constraints
            .sites
            .iter()
            .copied()
            .zip(tallies.unwrap_or_default())
            .collect()
    }

    /// The unbound variable that stands for one of the solver's.
    pub fn variable_of(&self, var: Var) -> Option<Term> {
        let term = self
            .heap
            .resolve(*self.constraints.variables.get(var.index())?);
        (self.heap.solver_var(term) == Some(var)).then_some(term)
    }

    /// All the unbound variables that stand for the solver's.
    pub fn constrained_variables(&self) -> impl Iterator<Item = Term> {
        (0..self.constraints.variables.len())
            .filter_map(|index| self.variable_of(Var(index as u32)))
    }

    /// The goal that posted a constraint.
    pub fn origin_goal(&self, origin: Origin) -> Term {
        self.constraints.origins[origin.0 as usize]
    }

    /// Narrows the domains to a fixpoint, and binds the variables that are left with one value.
    pub fn propagate(&mut self) -> Solved {
        // A search puts stores back by itself.
        self.constraints.keep_lasting(&mut self.heap);
        if self.constraints.has_failed || self.solver().propagate().is_err() {
            return self.refute();
        }
        while self.store().is_unsettled() {
            self.check_signals()?;
            if self.solver().propagate().is_err() {
                return self.refute();
            }
        }
        let Constraints {
            solver,
            variables,
            assignments,
            ..
        } = &mut self.constraints;
        assignments.extend(solver.take_assignments());
        for (var, value) in assignments.drain(..) {
            let variable = variables
                .get(var.index())
                .map_or(Term::NIL, |&term| self.heap.resolve(term));
            // One that is bound already is among the woken, which will check its value.
            if self.heap.solver_var(variable) == Some(var) {
                let value = match solver.store().binding(var) {
                    Some(Binding::Float(value)) if value.is_infinite() => {
                        return Err(Exception::evaluation("float_overflow"));
                    }
                    Some(number) => number.build(&mut self.heap),
                    None => value.build(&mut self.heap),
                };
                self.heap.assign(variable.address(), value);
                if self.heap.has_attributes(variable) {
                    self.pending.extend(unify_hooks(&mut self.heap, variable));
                    self.heap.alarm = 0;
                }
            }
        }
        if let Some(module) = self.constraints.domain_watcher {
            self.queue_narrow_hooks(module);
        }
        self.check_signals().map(|()| true)
    }

    /// From now on, `Module:attr_narrow_hook(Attribute, Variable)` is called when a variable with
    /// this module's attribute loses values and stays unbound.
    pub fn watch_domains(&mut self, module: Atom) {
        self.constraints.domain_watcher = Some(module);
        self.constraints.solver.narrowed.get_or_insert_default();
    }

    #[cold]
    fn queue_narrow_hooks(&mut self, module: Atom) {
        let mut narrowed = self
            .constraints
            .solver
            .narrowed
            .replace(Vec::new())
            .unwrap_or_default();
        narrowed.sort_unstable();
        narrowed.dedup();
        for var in narrowed {
            let term = self.constraints.variables.get(var.index());
            let variable = term.map_or(Term::NIL, |&term| self.heap.resolve(term));
            let mut attributes = self.heap.attributes(variable).into_iter();
            if let Some((_, attribute)) = attributes.find(|&(owner, _)| owner == module) {
                let hook = self
                    .heap
                    .compound("attr_narrow_hook", &[attribute, variable]);
                self.pending
                    .push(self.heap.compound(Atom::COLON, &[module.into(), hook]));
                self.heap.alarm = 0;
            }
        }
    }

    /// Finishes any propagation that the store has postponed, for a builtin that reads domains.
    #[inline]
    pub fn catch_up(&mut self) -> Solved {
        if !self.store().has_postponed() {
            return Ok(true);
        }
        if self.solver().catch_up().is_err() {
            return self.refute();
        }
        self.propagate()
    }

    /// Tells the solver of the attributed variables that were bound, and queues their hooks.
    pub(super) fn settle(&mut self) -> Solved {
        let mut is_changed = false;
        for index in 0..self.heap.woken.len() {
            let variable = self.heap.woken[index];
            if let Some(var) = self.heap.solver_var(variable) {
                is_changed = true;
                if self.equate(var, self.heap.resolve(variable))?.is_err() {
                    return self.refute();
                }
            }
            if self.heap.has_attributes(variable) {
                self.pending.extend(unify_hooks(&mut self.heap, variable));
            }
        }
        self.heap.woken.clear();
        if is_changed {
            self.propagate()
        } else {
            Ok(true)
        }
    }

    /// Makes the solver's variable equal to what its term was unified with.
    fn equate(&mut self, var: Var, value: Term) -> Result<Outcome> {
        if self.store().is_real(var) && !value.is_variable() {
            let number = self.heap.expect_number(value)?;
            return Ok(match number.to_rational() {
                Some(exact) => self.solver().assign_real(var, Constant::fraction(exact)),
                None => self.solver().assign_float(var, number.to_float()),
            });
        }
        if let Some(value) = self.heap.int(value) {
            return Ok(self.solver().restrict(var, &Domain::singleton(value)));
        }
        if !value.is_variable() {
            return Err(Exception::type_error("integer", value));
        }
        let mut pair = [self.heap.solver_var(value).unwrap_or(var), var];
        self.note_constraint_on(pair[0]);
        if self.store().degree(pair[0]) < self.store().degree(pair[1]) {
            pair.reverse();
        }
        self.heap.set_solver_var(value, pair[0]);
        Ok(self.solver().merge(pair[0], pair[1]))
    }
}

/// `Module:attr_unify_hook(Attribute, Value)` for each attribute of a variable that was just bound.
fn unify_hooks(heap: &mut Heap, variable: Term) -> Vec<Term> {
    let (value, attributes) = (heap.resolve(variable), heap.attributes(variable));
    let hook = |(module, attribute): (Atom, Term)| {
        let goal = heap.compound("attr_unify_hook", &[attribute, value]);
        heap.compound(Atom::COLON, &[module.into(), goal])
    };
    attributes.into_iter().map(hook).collect()
}
