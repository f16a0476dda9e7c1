//! Decides which variables are inputs, and which invariant defines each of the others.
//!
//! An invariant can define a variable once all of its other variables are known, so no definition
//! depends on itself. Where none can, one more variable becomes an input.

use crate::dense::Cells;
use crate::invariants::{Effect, Invariant};
use crate::model::{Space, Var};

struct Ordering<'a> {
    invariants: &'a mut [Invariant],
    domains: &'a Cells,
    /// For each variable, the invariants that have it for an operand.
    readers: Vec<Vec<usize>>,
    /// For each invariant, its operands that are not known.
    unknowns: Vec<usize>,
    is_known: Vec<bool>,
    is_result: Vec<bool>,
    /// The invariants whose operands are all known, and those that lack one.
    complete: Vec<usize>,
    solvable: Vec<usize>,
    inputs: Vec<Var>,
    definitions: Vec<usize>,
}

/// The operand that an equation is most likely meant to define: the last of the widest.
fn defined_operand(equation: &Invariant, domains: &Cells) -> Option<Var> {
    let width = |position: usize| match equation.operands[position] {
        (var, Effect::Weight(weight)) => weight.abs() * (domains.max(var) - domains.min(var)),
        _ => 0,
    };
    let count = equation.operands.len();
    let widest =
        (0..count).max_by_key(|&position| (width(position), equation.operands[position].0))?;
    (equation.can_solve_for(widest) && (count == 2 || width(widest) > 1))
        .then(|| equation.operands[widest].0)
}

/// Gives the inputs, and the numbers of the defining invariants, each after those that it depends on.
/// The `decisions` are inputs, unless they look defined.
pub(super) fn order(
    invariants: &mut [Invariant],
    domains: &Cells,
    decisions: &[Var],
) -> (Vec<Var>, Vec<usize>) {
    let count = domains.vars().len();
    let (mut readers, mut is_result) = (vec![Vec::new(); count], vec![false; count]);
    for (number, invariant) in invariants.iter().enumerate() {
        invariant
            .operands
            .iter()
            .for_each(|&(var, _)| readers[var.index()].push(number));
        if let Some(result) = invariant.result {
            is_result[result.index()] = true;
        }
    }
    let mut looks_defined = is_result.clone();
    for var in invariants
        .iter()
        .filter_map(|invariant| defined_operand(invariant, domains))
    {
        looks_defined[var.index()] = true;
    }
    let mut ordering = Ordering {
        unknowns: invariants
            .iter()
            .map(|invariant| invariant.operands.len())
            .collect(),
        invariants,
        domains,
        readers,
        is_known: vec![false; count],
        is_result,
        complete: Vec::new(),
        solvable: Vec::new(),
        inputs: Vec::new(),
        definitions: Vec::new(),
    };
    let is_free = |var: &Var| !looks_defined[var.index()];
    let constants = domains.vars().filter(|&var| domains.is_fixed(var));
    for var in constants.chain(decisions.iter().copied().filter(is_free)) {
        ordering.make_input(var);
    }
    for var in domains.vars().filter(is_free).chain(domains.vars()) {
        ordering.define_all();
        ordering.make_input(var);
    }
    (ordering.inputs, ordering.definitions)
}

impl Ordering<'_> {
    fn make_input(&mut self, var: Var) {
        if !self.is_known[var.index()] {
            self.inputs
                .extend((!self.domains.is_fixed(var)).then_some(var));
            self.mark_known(var);
        }
    }

    fn mark_known(&mut self, var: Var) {
        self.is_known[var.index()] = true;
        for &number in &self.readers[var.index()] {
            self.unknowns[number] -= 1;
            match self.unknowns[number] {
                0 => self.complete.push(number),
                1 => self.solvable.push(number),
                _ => {}
            }
        }
    }

    /// Functions come before equations, and an equation leaves the result of a function alone
    /// while anything else can be defined.
    fn define_all(&mut self) {
        let mut postponed = Vec::new();
        loop {
            if let Some(number) = self.complete.pop() {
                self.define(number);
            } else if let Some(number) = self.solvable.pop() {
                match self.open_operand(number) {
                    Some((_, var)) if self.is_result[var.index()] => postponed.push(number),
                    _ => self.solve(number),
                }
            } else if let Some(number) = postponed.pop() {
                self.solve(number);
            } else {
                return;
            }
        }
    }

    fn open_operand(&self, number: usize) -> Option<(usize, Var)> {
        let vars = self.invariants[number].operands.iter().map(|&(var, _)| var);
        vars.enumerate()
            .find(|(_, var)| !self.is_known[var.index()])
    }

    fn solve(&mut self, number: usize) {
        if let Some((position, _)) = self.open_operand(number)
            && self.invariants[number].can_solve_for(position)
        {
            self.invariants[number].solve_for(position);
            self.define(number);
        }
    }

    fn define(&mut self, number: usize) {
        let invariant = &mut self.invariants[number];
        if let Some(result) = invariant
            .result
            .filter(|result| !self.is_known[result.index()])
        {
            invariant.defines = true;
            self.definitions.push(number);
            self.mark_known(result);
        }
    }
}
