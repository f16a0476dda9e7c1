//! Constraints that stand for 0 or 1 within an integer expression, as in `(X #< Y) + (Y #< Z) #= 1`.

use tauten_engine::{Machine, Result, Solved, Term};
use tauten_solver::{Connective, Domain, Expr, Failure, Formula, NodeId, Origin, Solver, Var};

use super::expression::known_truth;
use super::logic;

/// New 0/1 variables, each with the formula whose truth it is. The formulas are read after the
/// expression, so that nesting costs no stack.
#[derive(Default)]
pub(super) struct Truths(Vec<(Var, Term)>);

impl Truths {
    pub fn variable(&mut self, m: &mut Machine, formula: Term) -> Var {
        let var = match formula.is_variable() {
            true => m.integer_var(formula),
            false => m.solver().new_var(Domain::boolean()),
        };
        self.0.push((var, formula));
        var
    }

    /// Appends the truth of a resolved formula to an expression.
    pub fn push(&mut self, m: &mut Machine, formula: Term, expr: &mut Expr) {
        match known_truth(&m.heap, formula) {
            Some(holds) => expr.push_constant(i64::from(holds).into()),
            None => expr.push_variable(self.variable(m, formula)),
        }
    }

    /// The same as [`Machine::post`], with the definitions of the variables as parts of the constraint.
    pub fn post(
        mut self,
        m: &mut Machine,
        post: impl FnOnce(&mut Solver, Origin) -> std::result::Result<bool, Failure>,
        goal: impl FnOnce(&mut Machine) -> Term,
    ) -> Solved {
        let (mut booleans, mut definitions) = (Vec::new(), Vec::new());
        let mut next = 0;
        while let Some(&(var, term)) = self.0.get(next) {
            next += 1;
            if term.is_variable() {
                booleans.push(var);
            } else {
                definitions.push(self.definition(m, var, term)?);
            }
            if next >= 1 << 12 && next.is_power_of_two() {
                m.heap.expect_acyclic(term)?;
                m.reserve(64 * next)?;
            }
        }
        let post_all = |solver: &mut Solver, origin| {
            for var in booleans {
                solver.restrict(var, &Domain::boolean())?;
            }
            let mut is_kept = false;
            for (formula, root) in definitions {
                is_kept |= solver.post_formula(&formula, root, origin)?;
            }
            Ok(post(solver, origin)? || is_kept)
        };
        m.post(post_all, goal)
    }

    fn definition(&mut self, m: &mut Machine, var: Var, term: Term) -> Result<(Formula, NodeId)> {
        let mut formula = Formula::default();
        let (truth, node) = (
            formula.boolean(var),
            logic::read(m, term, &mut formula, self)?,
        );
        let root = formula.connect(truth, Connective::Equivalent, node);
        Ok((formula, root))
    }
}
