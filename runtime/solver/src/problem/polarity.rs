//! Finds which direction of each reification matters. Where a Boolean only ever helps by being true,
//! it is enough that it implies its constraint: that is half reification.

use rustc_hash::FxHashMap;

use crate::constraints::Constraint;
use crate::learning::Aliases;
use crate::model::{Literal, Relation, Var};
use crate::number::{Domain, Number};

pub(super) struct Polarities<'a> {
    aliases: &'a Aliases,
    /// For each class of aliases, whether a constraint gains from its being low, and high.
    wanted: Vec<[bool; 2]>,
}

/// A reification of which the learner has one direction at most, so that its Boolean may be wrong.
pub(super) struct HalfReified {
    constraint: Constraint,
    /// The Boolean and its aliases, each with the sum of its two values.
    class: Vec<(Var, i64)>,
}

impl HalfReified {
    /// Gives the Boolean its true value. That only helps the constraints that use it.
    pub fn correct(&self, values: &mut [i64]) {
        if !self.constraint.check(values) {
            for &(var, sum) in &self.class {
                values[var.index()] = sum - values[var];
            }
        }
    }
}

/// The literal of a constraint that can be half reified.
fn defined(constraint: &Constraint) -> Option<Literal> {
    if let Constraint::Disjunction(disjunction) = constraint {
        Some(disjunction.result)
    } else if let Constraint::Linear(linear) = constraint {
        linear.truth.filter(|_| linear.terms.len() > 1)
    } else {
        None
    }
}

impl Polarities<'_> {
    /// The `roots` must keep their exact values. Each half reification comes after those that it uses.
    pub fn find(
        constraints: &[&Constraint],
        roots: &[Var],
        domains: &[Domain],
        aliases: &Aliases,
    ) -> (Vec<[bool; 2]>, Vec<HalfReified>) {
        let (count, class) = (domains.len(), |var| aliases.of(var).root.index());
        let wanted = vec![[false; 2]; count];
        let mut it = Polarities { aliases, wanted };
        roots
            .iter()
            .for_each(|&root| it.wanted[class(root)] = [true; 2]);
        let (mut definitions, mut users) = (vec![None; count], vec![0_u32; count]);
        for &constraint in constraints {
            let Some(truth) = defined(constraint) else {
                it.pass_on(constraint, true);
                continue;
            };
            let known = domains[truth.var].value();
            if known.is_none() && definitions[class(truth.var)].is_none() {
                definitions[class(truth.var)] = Some((constraint, truth));
                constraint.scope(&mut |var| users[class(var)] += 1);
                users[class(truth.var)] -= 1;
                continue;
            }
            let known = known.map(|value| value.is_zero() != truth.positive);
            for holds in [true, false]
                .into_iter()
                .filter(|&holds| known != Some(!holds))
            {
                it.want(truth.signed(holds));
                it.pass_on(constraint, holds);
            }
        }
        // A definition is looked at after all that use it. Those on a cycle keep both directions.
        let mut ready: Vec<usize> = (0..count).filter(|&class| users[class] == 0).collect();
        let (mut half_reified, mut places) = (Vec::new(), FxHashMap::default());
        while let Some(next) = ready.pop() {
            let Some((constraint, truth)) = definitions[next].take() else {
                continue;
            };
            for holds in [true, false] {
                if it.wanted[next][usize::from(aliases.class_of(truth.signed(holds)).1)] {
                    it.pass_on(constraint, holds);
                }
            }
            if it.wanted[next] != [true; 2] {
                places.insert(next, half_reified.len());
                half_reified.push(HalfReified {
                    constraint: constraint.clone(),
                    class: Vec::new(),
                });
            }
            constraint.scope(&mut |var| {
                if class(var) != next {
                    users[class(var)] -= 1;
                    ready.extend((users[class(var)] == 0).then_some(class(var)));
                }
            });
        }
        for (constraint, _) in definitions.into_iter().flatten() {
            constraint.scope(&mut |var| it.wanted[class(var)] = [true; 2]);
        }
        for (var, domain) in (0..).map(Var).zip(domains) {
            if let Some(&place) = places.get(&class(var)) {
                half_reified[place]
                    .class
                    .push((var, i64::from_int(&(domain.min() + domain.max()))));
            }
        }
        half_reified.reverse();
        (it.wanted, half_reified)
    }

    fn want(&mut self, literal: Literal) {
        let (class, is_high) = self.aliases.class_of(literal);
        self.wanted[class][usize::from(is_high)] = true;
    }

    /// Notes which literals help a constraint to hold, or else to fail.
    fn pass_on(&mut self, constraint: &Constraint, holds: bool) {
        let mut want = |literal: Literal| self.want(literal.signed(holds));
        if let Constraint::Clause(clause) = constraint {
            clause.literals.iter().copied().for_each(want);
        } else if let Constraint::Disjunction(disjunction) = constraint {
            disjunction.literals.iter().copied().for_each(want);
        } else if let Constraint::Linear(linear) = constraint
            && linear.truth == defined(constraint)
        {
            for term in &linear.terms {
                want(Literal::of(term.var).signed(term.coefficient < 0));
                if linear.relation != Relation::LessEqual {
                    want(Literal::of(term.var).signed(term.coefficient > 0));
                }
            }
        } else {
            constraint.scope(&mut |var| self.wanted[self.aliases.of(var).root.index()] = [true; 2]);
        }
    }
}
