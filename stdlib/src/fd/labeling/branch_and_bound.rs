//! Branch and bound around any goal, for minimize/2 and for labelling that goes by steps.

use tauten_engine::{Branch, Build, Exception, Machine, Result, Solved, Term};
use tauten_solver::Int;

use crate::fd::domains::domain_of;
use crate::registry::builtin::in_library;
use crate::system::host::{Unproved, offer_best};

/// The best solution so far, and the value of the objective there.
struct Incumbent {
    branch: Branch,
    value: Int,
}

struct Optimisation {
    is_minimum: bool,
    objective: Term,
    goal: Term,
    best: Option<Incumbent>,
}

impl Optimisation {
    /// Replaces the best solution with a better one, until there is none.
    fn run(&mut self, m: &mut Machine) -> Result<()> {
        let mut goal = self.goal;
        while let Some((branch, value)) = m.first_branch(goal, |m| self.value(m))? {
            let limit = value.clone().build(&mut m.heap);
            self.best = Some(Incumbent { branch, value });
            let relation = if self.is_minimum { "#<" } else { "#>" };
            let better = m.heap.compound(relation, &[self.objective, limit]);
            let better = in_library(&mut m.heap, better);
            goal = m.heap.conjunction(&[better, self.goal]);
        }
        Ok(())
    }

    /// The best value that the objective has left.
    fn value(&self, m: &Machine) -> Result<Int> {
        let domain = domain_of(m, m.heap.resolve(self.objective))?;
        let value = if self.is_minimum {
            domain.min()
        } else {
            domain.max()
        };
        if value.to_big().is_none() {
            return Err(Exception::instantiation().because("the search leaves its objective open"));
        }
        Ok(value)
    }
}

builtins!(
    /// '$branch_and_bound'(+Objective, :Goal, @Shown, -Status)
    /// Leaves what the best solution of Goal left. Objective is minimize(Var) or maximize(Var).
    /// Status is optimal, or timeout where Goal threw '$out_of_time' after a first solution. If the
    /// program is stopped meanwhile, the user sees Shown as it is in the best solution.
    fn branch_and_bound(m: &mut Machine, [objective, goal, shown, status]: [Term; 4]) -> Solved {
        let (least, greatest) = (
            m.heap.matching(objective, "minimize"),
            m.heap.matching(objective, "maximize"),
        );
        let [objective] = least
            .or(greatest)
            .ok_or_else(|| Exception::domain("objective", objective))?;
        let mut search = Optimisation {
            is_minimum: least.is_some(),
            objective,
            goal,
            best: None,
        };
        let outcome = search.run(m);
        let Some(Incumbent { branch, value }) = search.best else {
            return outcome.map(|()| false);
        };
        let reason = match outcome {
            Ok(()) => "optimal",
            Err(stop) if stop.is_atom(&mut m.heap, "$out_of_time") => "timeout",
            Err(stop) => {
                return Err(offer_best(m, stop, |m| {
                    m.redo(&branch);
                    Ok(Some(Unproved {
                        objective: value.build(&mut m.heap),
                        bound: None,
                        solution: shown,
                    }))
                }));
            }
        };
        m.redo(&branch);
        m.unify(status, reason)
    }
);
