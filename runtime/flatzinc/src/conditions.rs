//! Finds the conditions of `_imp` constraints that may as well be equivalent to their constraints.
//!
//! Where nothing gains from such a Boolean being false, making it true whenever its constraint holds
//! loses no solution that is printed. Propagation then decides the Boolean, and search need not.

use rustc_hash::FxHashSet;
use tauten_solver::Var;

use crate::arguments::numbers;
use crate::instance::Instance;
use crate::model::{Constraint, Value};

/// For each argument, the items that only ever help the constraint by being greater.
fn is_helpful(constraint: &Constraint, argument: usize) -> impl Fn(usize) -> bool {
    let name = constraint.name.strip_suffix("_imp");
    let (is_always, weights) = match (name.unwrap_or(constraint.name), argument) {
        ("bool_clause", 0) | ("bool_le" | "int_le", 1) => (true, Vec::new()),
        ("array_bool_and", 0) => (name.is_some(), Vec::new()),
        ("array_bool_or", 0) => {
            let is_required = matches!(constraint.arguments[1..], [Value::Bool(true)]);
            (is_required, Vec::new())
        }
        ("int_lin_le", 1) => (false, numbers(&constraint.arguments[0]).unwrap_or_default()),
        _ => (false, Vec::new()),
    };
    move |item| is_always || weights.get(item).is_some_and(|&weight| weight < 0)
}

impl Instance<'_> {
    /// The variables that are not printed, are the condition of one `_imp` constraint, and otherwise
    /// only ever help by being true. No constraint that merely equates two variables may be given.
    pub fn exact_conditions<'c>(
        &self,
        constraints: impl Iterator<Item = &'c Constraint<'c>> + Clone,
    ) -> FxHashSet<Var> {
        let var = |value: &Value| match *value {
            Value::Variable(number) => Some(self.vars[number]),
            _ => None,
        };
        let condition_of =
            |it: &'c Constraint| it.arguments.last().filter(|_| it.name.ends_with("_imp"));
        let (mut found, mut repeated) = (FxHashSet::default(), Vec::new());
        for condition in constraints.clone().filter_map(|it| var(condition_of(it)?)) {
            if !found.insert(condition) {
                repeated.push(condition);
            }
        }
        found.retain(|&var| self.builder.as_ref()[var].max() == 1.into());
        if found.is_empty() {
            return found;
        }
        let outputs = self.model.outputs.iter().flat_map(|it| it.value.items());
        let objective = self.model.objective.iter().map(|(_, value)| value);
        for seen in outputs.chain(objective).filter_map(var).chain(repeated) {
            found.remove(&seen);
        }
        for constraint in constraints {
            let count =
                constraint.arguments.len() - usize::from(condition_of(constraint).is_some());
            for (argument, value) in constraint.arguments[..count].iter().enumerate() {
                let is_helpful = is_helpful(constraint, argument);
                let others = value
                    .items()
                    .iter()
                    .enumerate()
                    .filter(|&(at, _)| !is_helpful(at));
                others
                    .filter_map(|(_, item)| var(item))
                    .for_each(|it| _ = found.remove(&it));
            }
        }
        found
    }
}
