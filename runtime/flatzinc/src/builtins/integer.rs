//! The integer builtins: comparisons, functions, elements and membership.

use std::sync::Arc;

use tauten_solver::{
    Connective, Domain, Element, Expr, Failure, Formula, Int, Literal, Lookup, Operation, Relation,
    Var,
};

use super::Call;
use crate::arguments::{array, malformed, numbers, same_length, set};
use crate::instance::{Instance, Posted};
use crate::model::Value;

/// The relation that ends a name such as `int_lin_le`.
pub(super) fn relation(name: &str) -> Option<Relation> {
    Some(match name {
        "eq" => Relation::Equal,
        "ne" => Relation::NotEqual,
        "le" => Relation::LessEqual,
        "lt" => Relation::Less,
        "ge" => Relation::GreaterEqual,
        "gt" => Relation::Greater,
        _ => return None,
    })
}

fn apply(operation: Operation, operands: &[Var]) -> Expr {
    let mut expr = Expr::from(operands[0]);
    for &operand in &operands[1..] {
        expr.push_variable(operand);
        expr.push_operation(operation);
    }
    expr
}

fn constant(value: i64) -> Expr {
    let mut expr = Expr::default();
    expr.push_constant(value.into());
    expr
}

impl Instance<'_> {
    pub(super) fn post_integer(&mut self, call: Call) -> Posted {
        let (name, truth) = (
            call.name.strip_prefix("int_").unwrap_or(call.name),
            call.truth,
        );
        let operation = match name {
            "times" => Some(Operation::Multiply),
            "div" => Some(Operation::Quotient),
            "mod" => Some(Operation::Remainder),
            "min" | "array_int_minimum" => Some(Operation::Minimum),
            "max" | "array_int_maximum" => Some(Operation::Maximum),
            _ => None,
        };
        match (name, call.arguments) {
            (_, [a, b]) if let Some(relation) = relation(name) => {
                self.sum([(1, a), (-1, b)], relation, &Value::Int(0), truth)
            }
            (_, [weights, items, total])
                if let Some(relation) = name.strip_prefix("lin_").and_then(relation) =>
            {
                let (weights, items) = (numbers(weights)?, array(items)?);
                same_length(&[weights.len(), items.len()])?;
                self.sum(weights.into_iter().zip(items), relation, total, truth)
            }
            ("plus", [a, b, result]) => self.sum([(1, a), (1, b)], Relation::Equal, result, truth),
            ("abs", [a, result]) => {
                let mut expr = Expr::from(self.int(a)?);
                expr.push_operation(Operation::Absolute);
                self.define(expr, result, truth)
            }
            ("pow" | "pow_fixed", [base, exponent, result]) => {
                self.power([base, exponent, result], truth)
            }
            ("times" | "div" | "mod" | "min" | "max", [a, b, result])
                if let Some(operation) = operation =>
            {
                let expr = apply(operation, &[self.int(a)?, self.int(b)?]);
                self.define(expr, result, truth)
            }
            ("array_int_minimum" | "array_int_maximum", [result, items])
                if let Some(operation) = operation =>
            {
                match &self.ints(items)?[..] {
                    [] => malformed("the array is empty"),
                    items => self.define(apply(operation, items), result, truth),
                }
            }
            ("array_int_element", [index, items, result])
                if truth.is_none()
                    && let Some(items) = self.list(items) =>
            {
                let (index, result) = (self.int(index)?, self.int(result)?);
                self.builder.post(Lookup {
                    index,
                    items,
                    result,
                })?;
                Ok(())
            }
            ("array_int_element" | "array_var_int_element", [index, items, result]) => {
                let (index, items, result) =
                    (self.int(index)?, self.ints(items)?, self.int(result)?);
                self.element(index, items, result, truth)
            }
            ("set_in", [item, members]) => {
                let (item, mut formula) = (self.int(item)?, Formula::default());
                let root = match (set(members)?, truth) {
                    (members, None) => {
                        return Ok(self.builder.restrict(item, &members.ok_or(Failure)?)?);
                    }
                    (Some(members), _) => formula.member(item, members),
                    (None, _) => formula.constant(false),
                };
                self.formula(formula, root, truth)
            }
            _ => call.unknown(),
        }
    }

    fn sum<'v>(
        &mut self,
        terms: impl IntoIterator<Item = (i64, &'v Value<'v>)>,
        relation: Relation,
        total: &'v Value<'v>,
        truth: Option<Literal>,
    ) -> Posted {
        let (mut open, mut constant) = (Vec::new(), Int::from(0));
        for (weight, item) in terms.into_iter().chain([(-1, total)]) {
            match *item {
                Value::Int(value) => constant = constant - Int::from(weight) * Int::from(value),
                _ => open.push((weight.into(), self.int(item)?)),
            }
        }
        self.builder.post_sum(open, relation, constant, truth)?;
        Ok(())
    }

    fn define(&mut self, expr: Expr, result: &Value, truth: Option<Literal>) -> Posted {
        let mut formula = Formula::default();
        let root = formula.compare(expr, Relation::Equal, self.int(result)?.into());
        self.formula(formula, root, truth)
    }

    /// With a negative exponent it is `1 div base^-exponent`, which is 0 for most bases.
    fn power(&mut self, [base, exponent, result]: [&Value; 3], truth: Option<Literal>) -> Posted {
        let (base, exponent, result) = (self.int(base)?, self.int(exponent)?, self.int(result)?);
        let mut formula = Formula::default();
        let mut root = formula.compare(
            apply(Operation::Power, &[base, exponent]),
            Relation::Equal,
            result.into(),
        );
        if self.builder.as_ref()[exponent].min() < 0.into() {
            let large = Domain::range((-1).into(), 1.into())
                .and_then(|small| small.complement())
                .ok_or(Failure)?;
            let mut vanishes = formula.member(base, large);
            for (var, relation) in [(exponent, Relation::Less), (result, Relation::Equal)] {
                let test = formula.compare(var.into(), relation, constant(0));
                vanishes = formula.connect(vanishes, Connective::And, test);
            }
            root = formula.connect(root, Connective::Or, vanishes);
        }
        self.formula(formula, root, truth)
    }

    /// The items of an array of small known integers. Constraints that name it share them.
    fn list(&mut self, items: &Value) -> Option<Arc<[i64]>> {
        let key = array(items).ok()?.as_ptr() as usize;
        if let Some(known) = self.lists.get(&key) {
            return Some(known.clone());
        }
        let items = numbers(items)
            .ok()
            .filter(|items| items.iter().all(|item| item.unsigned_abs() < 1 << 60))?;
        Some(self.lists.entry(key).or_insert(items.into()).clone())
    }

    fn element(
        &mut self,
        index: Var,
        items: Vec<Var>,
        result: Var,
        truth: Option<Literal>,
    ) -> Posted {
        if truth.is_none() {
            return Ok(self
                .builder
                .post(Element::new(index, items.into(), result))?);
        }
        let mut formula = Formula::default();
        let mut root = formula.constant(false);
        for (position, item) in (1..).zip(items) {
            let is_chosen = formula.compare(index.into(), Relation::Equal, constant(position));
            let is_result = formula.compare(item.into(), Relation::Equal, result.into());
            let both = formula.connect(is_chosen, Connective::And, is_result);
            root = formula.connect(root, Connective::Or, both);
        }
        self.formula(formula, root, truth)
    }
}
