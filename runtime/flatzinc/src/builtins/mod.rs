//! The constraints of FlatZinc, by name. Each integer, Boolean and float builtin also has the forms
//! `_reif` and `_imp`, whose last argument says whether it holds, or implies that it does.

mod boolean;
mod float;
mod global;
mod integer;

use rustc_hash::FxHashSet;
use tauten_solver::{Clause, Connective, Disjunction, Formula, Literal, NodeId, Var};

use crate::arguments::malformed;
use crate::instance::{Instance, Posted};
use crate::model::{Constraint, Value};

/// A constraint without its suffix. It must hold, unless `truth` says whether it does.
#[derive(Clone, Copy)]
struct Call<'c> {
    name: &'c str,
    arguments: &'c [Value<'c>],
    truth: Option<Literal>,
}

impl Call<'_> {
    fn unknown<T>(self) -> Posted<T> {
        let count = self.arguments.len() + usize::from(self.truth.is_some());
        malformed(format!(
            "no constraint of this name takes {count} arguments; was the model compiled for Tauten?"
        ))
    }
}

impl Instance<'_> {
    /// An `_imp` constraint on one of the `exact_conditions` is posted as its `_reif` form.
    pub fn post(&mut self, constraint: &Constraint, exact_conditions: &FxHashSet<Var>) -> Posted {
        let mut call = Call {
            name: constraint.name,
            arguments: &constraint.arguments,
            truth: None,
        };
        let (reified, implied) = (
            call.name.strip_suffix("_reif"),
            call.name.strip_suffix("_imp"),
        );
        if let Some((name, (last, arguments))) =
            reified.or(implied).zip(call.arguments.split_last())
        {
            let mut truth = self.literal(last)?;
            if implied.is_some() && !exact_conditions.contains(&truth.var) {
                let condition = std::mem::replace(&mut truth, self.new_literal());
                self.clause(vec![condition.signed(false), truth], None)?;
            }
            call = Call {
                name,
                arguments,
                truth: Some(truth),
            };
        }
        if call.name.contains("float") {
            self.post_float(call)
        } else if call.name.starts_with("tauten_") || call.name.starts_with("fzn_") {
            self.post_global(call, constraint.wants_domains)
        } else if call.name.contains("bool") {
            self.post_boolean(call)
        } else {
            self.post_integer(call)
        }
    }

    fn clause(&mut self, literals: Vec<Literal>, truth: Option<Literal>) -> Posted {
        let literals = literals.into();
        Ok(match truth {
            Some(result) => self.builder.post(Disjunction { literals, result }),
            None => self.builder.post(Clause { literals }),
        }?)
    }

    fn formula(
        &mut self,
        mut formula: Formula,
        mut root: NodeId,
        truth: Option<Literal>,
    ) -> Posted {
        if let Some(truth) = truth {
            let node = node_of(&mut formula, truth);
            root = formula.connect(root, Connective::Equivalent, node);
        }
        self.builder.post_formula(&formula, root)?;
        Ok(())
    }
}

fn node_of(formula: &mut Formula, literal: Literal) -> NodeId {
    let node = formula.boolean(literal.var);
    if literal.positive { node } else { !node }
}
