//! Writes a solution as FlatZinc's assignments.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use tauten_solver::{Int, Var};

use crate::instance::Instance;
use crate::model::{Kind, Output, Value};

/// The values of the variables that the store does not fix.
#[derive(Default)]
pub(crate) struct Assignment {
    pub integers: FxHashMap<Var, Int>,
    pub floats: FxHashMap<Var, f64>,
}

fn spell_float(number: f64) -> String {
    // Adding zero turns -0.0 into 0.0.
    format!("{:?}", number + 0.0)
}

impl Instance<'_> {
    pub fn integer_in(&self, assignment: &Assignment, var: Var) -> Int {
        assignment
            .integers
            .get(&var)
            .cloned()
            .unwrap_or_else(|| self.solver.store().domain(var).min())
    }

    /// The variables whose values a solution shows.
    pub fn printed(&self) -> FxHashSet<Var> {
        let items = self
            .model
            .outputs
            .iter()
            .flat_map(|output| output.value.items());
        let var = |item: &Value| match *item {
            Value::Variable(number) => Some(self.vars[number]),
            _ => None,
        };
        items.filter_map(var).collect()
    }

    pub fn write_solution(&self, assignment: &Assignment) -> String {
        let mut text = String::new();
        for Output {
            name,
            value,
            ranges,
        } in &self.model.outputs
        {
            let items: Vec<String> = value
                .items()
                .iter()
                .map(|item| self.spell(item, assignment))
                .collect();
            let indices: String = ranges
                .iter()
                .map(|(first, last)| format!("{first}..{last}, "))
                .collect();
            _ = match value {
                Value::Array(_) => writeln!(
                    text,
                    "{name} = array{}d({indices}[{}]);",
                    ranges.len(),
                    items.join(", ")
                ),
                _ => writeln!(text, "{name} = {};", items[0]),
            };
        }
        text
    }

    fn spell(&self, value: &Value, assignment: &Assignment) -> String {
        match *value {
            Value::Bool(truth) => truth.to_string(),
            Value::Int(number) => number.to_string(),
            Value::Float(number) => spell_float(number),
            Value::Set(Some(ref set)) => {
                let ranges: Vec<String> = set
                    .ranges()
                    .map(|(first, last)| format!("{first:?}..{last:?}"))
                    .collect();
                ranges.join(" union ")
            }
            Value::Variable(number) => {
                let var = self.vars[number];
                match self.model.variables[number].kind {
                    Kind::Bool => (self.integer_in(assignment, var) == 1.into()).to_string(),
                    Kind::Int(_) => format!("{:?}", self.integer_in(assignment, var)),
                    Kind::Float(_) => {
                        spell_float(assignment.floats.get(&var).copied().unwrap_or_default())
                    }
                }
            }
            _ => "{}".into(),
        }
    }
}
