//! Comparisons of integer expressions, sums and all_different/1.

use tauten_engine::{Atom, Exception, Machine, Result, Solved, Term};
use tauten_solver::{Expr, Operation, Relation};

use super::expression::{self, known_value, lone_variable};
use super::linear::Linear;
use super::truths::Truths;
use super::{Operand, is_symbolic};
use crate::registry::builtin::defer;

#[inline]
fn compare(m: &mut Machine, name: Atom, relation: Relation, [left, right]: [Term; 2]) -> Solved {
    match (
        known_value(&m.heap, left),
        known_value(&m.heap, right),
        relation,
    ) {
        (Some(left), Some(right), _) => Ok(relation.holds(left.cmp(&right))),
        (Some(value), None, Relation::Equal) if right.is_variable() => m.unify(right, value),
        (None, Some(value), Relation::Equal) if left.is_variable() => m.unify(left, value),
        (None, None, Relation::Equal)
            if let Some(left) = lone_variable(&m.heap, left)
                && let Some(right) = lone_variable(&m.heap, right) =>
        {
            m.integer_var(left);
            m.integer_var(right);
            Ok(m.unify(left, right)? && m.propagate()?)
        }
        _ if let Some(linear) = Linear::difference(&m.heap, [left, right]) => {
            linear.post(m, relation, |m| m.heap.compound(name, &[left, right]))
        }
        _ => {
            let mut truths = Truths::default();
            let sides = [
                expression::read(m, left, &mut truths)?,
                expression::read(m, right, &mut truths)?,
            ];
            truths.post(
                m,
                |solver, origin| solver.post_comparison(&sides[0], relation, &sides[1], origin),
                |m| m.heap.compound(name, &[left, right]),
            )
        }
    }
}

fn named_relation(name: Term) -> Result<Relation> {
    if name.is_variable() {
        return Err(Exception::instantiation());
    }
    name.as_atom()
        .and_then(|name| expression::relation(name.text()))
        .ok_or_else(|| Exception::domain("scalar_product_relation", name))
}

/// Compares a weighted sum with an expression. `goal` is the name and arguments of the constraint.
fn compare_sum(
    m: &mut Machine,
    terms: impl IntoIterator<Item = (Term, Term)>,
    [relation, right]: [Term; 2],
    goal: (&str, &[Term]),
) -> Solved {
    let mut sum = Expr::default();
    sum.push_constant(0.into());
    for (weight, term) in terms {
        match Operand::of(m, expression::unwrapped(&m.heap, term))? {
            Operand::Known(value) => sum.push_constant(value),
            Operand::Unknown(var) => sum.push_variable(var),
        }
        if weight != Term::index(1) {
            sum.push_constant(m.heap.expect_int(weight)?);
            sum.push_operation(Operation::Multiply);
        }
        sum.push_operation(Operation::Add);
    }
    let (relation, mut truths) = (named_relation(relation)?, Truths::default());
    let right = expression::read(m, right, &mut truths)?;
    truths.post(
        m,
        |solver, origin| solver.post_comparison(&sum, relation, &right, origin),
        |m| m.heap.compound(goal.0, goal.1),
    )
}

builtins!(
    /// ?X #= ?Y
    /// The integer expressions X and Y are equal. They are built from integers and variables with
    /// + - * ^ // div mod rem abs min max, and the bitwise /\ \/ xor \ << >> msb lsb popcount.
    /// sum(Xs), min(Xs) and max(Xs) take a list or an array of expressions. A constraint such as
    /// (A #< B) is 1 or 0, count(Cs) is the number of the constraints Cs that hold, and
    /// if(C,Then,Else) is one of two expressions.
    fn equal(m: &mut Machine, sides: [Term; 2]) -> Solved {
        compare(m, Atom::FD_EQUAL, Relation::Equal, sides)
    }

    /// ?X #\= ?Y
    /// The integer expressions X and Y differ.
    fn not_equal(m: &mut Machine, sides: [Term; 2]) -> Solved {
        compare(m, Atom::FD_NOT_EQUAL, Relation::NotEqual, sides)
    }

    /// ?X #< ?Y
    /// The integer expression X is less than Y.
    fn less(m: &mut Machine, sides: [Term; 2]) -> Solved {
        compare(m, Atom::FD_LESS, Relation::Less, sides)
    }

    /// ?X #=< ?Y
    /// The integer expression X is at most Y.
    fn less_equal(m: &mut Machine, sides: [Term; 2]) -> Solved {
        compare(m, Atom::FD_LESS_EQUAL, Relation::LessEqual, sides)
    }

    /// ?X #> ?Y
    /// The integer expression X is greater than Y.
    fn greater(m: &mut Machine, sides: [Term; 2]) -> Solved {
        compare(m, Atom::FD_GREATER, Relation::Greater, sides)
    }

    /// ?X #>= ?Y
    /// The integer expression X is at least Y.
    fn greater_equal(m: &mut Machine, sides: [Term; 2]) -> Solved {
        compare(m, Atom::FD_GREATER_EQUAL, Relation::GreaterEqual, sides)
    }

    /// sum(+Vars, +Relation, ?Expression)
    /// The sum of Vars stands in Relation, such as #= or #=<, to Expression.
    fn sum(m: &mut Machine, arguments: [Term; 3]) -> Solved {
        let [vars, relation, right] = arguments;
        let terms = m
            .heap
            .expect_list(vars)?
            .into_iter()
            .map(|term| (Term::index(1), term));
        compare_sum(m, terms, [relation, right], ("sum", &arguments))
    }

    /// scalar_product(+Weights, +Vars, +Relation, ?Expression)
    /// The same as sum/3, where each variable is multiplied by an integer.
    fn scalar_product(m: &mut Machine, arguments: [Term; 4]) -> Solved {
        let [weights, vars, relation, right] = arguments;
        let (weights, vars) = (m.heap.expect_list(weights)?, m.heap.expect_list(vars)?);
        Ok(weights.len() == vars.len()
            && compare_sum(
                m,
                weights.into_iter().zip(vars),
                [relation, right],
                ("scalar_product", &arguments),
            )?)
    }

    /// all_different(+Vars)
    /// No two of Vars are equal. A value is taken from the others as soon as one variable has it.
    fn all_different(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        let (terms, mut vars, mut constants) = (m.heap.expect_list(list)?, Vec::new(), Vec::new());
        if terms.iter().any(|&term| is_symbolic(m, term)) {
            return defer(m, "$all_different_symbols", &[list]);
        }
        for term in terms {
            match Operand::of(m, term)? {
                Operand::Known(value) => constants.push(value),
                Operand::Unknown(var) => vars.push(var),
            }
        }
        m.post(
            |solver, origin| solver.post_all_different(&vars, constants, origin),
            |m| m.heap.compound("all_different", &[list]),
        )
    }
);
