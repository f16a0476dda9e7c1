//! Checks the arguments of a constraint, and turns them into what the solver takes.

use tauten_solver::{Domain, Literal, Var};

use crate::instance::{Instance, Posted, Refusal};
use crate::model::{Kind, Value};

pub(crate) fn malformed<T>(cause: impl Into<String>) -> Posted<T> {
    Err(Refusal::Malformed(cause.into()))
}

pub(crate) fn array<'v>(value: &'v Value<'v>) -> Posted<&'v [Value<'v>]> {
    match value {
        Value::Array(items) => Ok(items),
        _ => malformed("expected an array"),
    }
}

/// A Boolean counts as 0 or 1.
pub(crate) fn number(value: &Value) -> Posted<i64> {
    match *value {
        Value::Int(value) => Ok(value),
        Value::Bool(value) => Ok(value.into()),
        _ => malformed("expected a known integer"),
    }
}

pub(crate) fn numbers(value: &Value) -> Posted<Vec<i64>> {
    array(value)?.iter().map(number).collect()
}

pub(crate) fn set(value: &Value) -> Posted<Option<Domain>> {
    match value {
        Value::Set(set) => Ok(set.as_deref().cloned()),
        _ => malformed("expected a known set of integers"),
    }
}

pub(crate) fn same_length(lengths: &[usize]) -> Posted {
    if lengths.iter().all(|&length| length == lengths[0]) {
        Ok(())
    } else {
        malformed("the arrays differ in length")
    }
}

impl Instance<'_> {
    pub fn is_float(&self, value: &Value) -> bool {
        match *value {
            Value::Variable(number) => matches!(self.model.variables[number].kind, Kind::Float(_)),
            _ => matches!(value, Value::Float(_)),
        }
    }

    pub fn int(&mut self, value: &Value) -> Posted<Var> {
        match *value {
            Value::Variable(number) if !self.is_float(value) => Ok(self.vars[number]),
            Value::Int(_) | Value::Bool(_) => Ok(self.constant(number(value)?)),
            _ => malformed("expected an integer"),
        }
    }

    pub fn ints(&mut self, value: &Value) -> Posted<Vec<Var>> {
        array(value)?.iter().map(|item| self.int(item)).collect()
    }

    pub fn literal(&mut self, value: &Value) -> Posted<Literal> {
        match *value {
            Value::Variable(number) if matches!(self.model.variables[number].kind, Kind::Bool) => {
                Ok(Literal::of(self.vars[number]))
            }
            Value::Bool(truth) => Ok(Literal::of(self.constant(1)).signed(truth)),
            _ => malformed("expected a Boolean"),
        }
    }

    /// The literals of an array, or else their negations.
    pub fn literals(&mut self, value: &Value, sign: bool) -> Posted<Vec<Literal>> {
        array(value)?
            .iter()
            .map(|item| Ok(self.literal(item)?.signed(sign)))
            .collect()
    }

    pub fn new_literal(&mut self) -> Literal {
        Literal::of(self.builder.new_var(Domain::boolean()))
    }
}
