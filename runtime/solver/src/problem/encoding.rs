//! Builds a learner from a problem, and turns the learner's solutions back into the problem's.

use super::Problem;
use super::polarity::{HalfReified, Polarities};
use crate::constraints::{Constraint, Linear};
use crate::learning::{
    Aliases, Encoded, Encoder, IntView, Learner, LinearObjective, Linearisation, Mapping, OneOf,
    TooLarge, VALUE_LIMIT,
};
use crate::model::{Relation, Var};
use crate::number::Domain;
use crate::parameters::{LpParameters, Parameters};

/// How a problem was stated to a learner.
pub(crate) struct Encoding {
    pub mapping: Mapping,
    /// One for each of the roots.
    pub views: Vec<IntView>,
    pub objective: Option<LinearObjective>,
    choices: Vec<OneOf>,
    half_reified: Vec<HalfReified>,
}

/// Records a constraint that only makes two variables aliases, and says whether it did.
fn absorb(constraint: &Constraint, domains: &[Domain], aliases: &mut Aliases) -> bool {
    let (x, y, is_negated, offset) = if let Constraint::Linear(linear) = constraint
        && let Some(it) = linear.as_offset().filter(|_| linear.truth.is_none())
    {
        (it.x, it.y, it.mirrored, it.offset)
    } else if let Constraint::Parity(parity) = constraint
        && let [x, y] = *parity.vars
    {
        (x, y, parity.odd, parity.odd.into())
    } else {
        return false;
    };
    domains[x] == domains[y].image(is_negated, &offset.into())
        && aliases.join(x, y, is_negated, offset)
}

/// Lets the truth of a test of one variable be a literal of that variable, if this is such a test.
fn identify(constraint: &Constraint, encoder: &mut Encoder) -> bool {
    let Constraint::Linear(
        linear @ Linear {
            truth: Some(truth), ..
        },
    ) = constraint
    else {
        return false;
    };
    let [term] = *linear.terms else { return false };
    let view = encoder.view(term.var);
    let view = if term.coefficient > 0 { view } else { -view };
    let lit = match linear.relation {
        Relation::LessEqual => view.at_most(linear.constant),
        _ => encoder.learner.equals(view, linear.constant),
    };
    encoder.identify(*truth, lit);
    true
}

impl Encoding {
    /// The learner has the same solutions as the problem on the `roots`, which must include the
    /// objective. The constraints must be simplified, as those that a store exports are.
    pub fn new(
        problem: &Problem,
        roots: &[Var],
        parameters: &Parameters,
    ) -> Encoded<(Encoding, Learner)> {
        if !problem.fits_machine(VALUE_LIMIT) {
            return Err(TooLarge);
        }
        let (domains, mut aliases) = (&problem.domains[..], Aliases::new(problem.domains.len()));
        let mut constraints = problem.in_posting_order();
        constraints.retain(|constraint| !absorb(constraint, domains, &mut aliases));
        let (polarities, half_reified) = Polarities::find(&constraints, roots, domains, &aliases);
        let mut encoder = Encoder::new(domains, aliases, polarities, parameters);
        // The roots come first, since a search falls back on the order of the learner's variables.
        for &root in roots
            .iter()
            .filter(|&&root| domains[root].size() > 2.into())
        {
            encoder.view(root);
        }
        constraints.retain(|constraint| !identify(constraint, &mut encoder));
        // Equations come last, when it is known which variables are indices.
        constraints.sort_by_key(
            |it| matches!(it, Constraint::Linear(it) if it.relation == Relation::Equal),
        );
        for constraint in constraints {
            constraint.encode(&mut encoder)?;
            encoder.spend(0)?;
        }
        let views = encoder.views(roots);
        let cost = problem
            .objective
            .map(|it| it.direction.signed(encoder.view(it.var)));
        let objective = cost.map(|cost| encoder.expand(cost));
        encoder.spend(0)?;
        let (mapping, choices) = (encoder.mapping, encoder.choices);
        Ok((
            Encoding {
                mapping,
                views,
                objective,
                choices,
                half_reified,
            },
            encoder.learner,
        ))
    }

    /// Gives a learner at its root the linear relaxation, and says whether that was small enough.
    pub fn relax(
        &self,
        problem: &Problem,
        learner: &mut Learner,
        parameters: LpParameters,
    ) -> bool {
        let mut lp = Linearisation::new(learner, &self.mapping, self.choices.clone(), parameters);
        for constraint in problem.in_posting_order() {
            constraint.linearise(&mut lp);
        }
        self.objective.as_ref().is_some_and(|it| lp.finish(it))
    }

    /// A value for each variable of the problem, from those of a solution of the learner.
    pub fn postsolve(&self, problem: &Problem, solution: &[i64]) -> Vec<i64> {
        let value = |var| self.mapping.value(var, &problem.domains, solution);
        let mut values: Vec<i64> = problem.vars().map(value).collect();
        for definition in &self.half_reified {
            definition.correct(&mut values);
        }
        values
    }
}
