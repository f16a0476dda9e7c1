//! The best solution of an optimisation that Ctrl-C, a signal or the time limit has stopped.

use tauten_engine::{Atom, Machine, Result, Term};
use tauten_stdlib::Unproved;

use crate::answer::Solution;

/// What to tell the user, written while the solution was in place.
pub struct BestSoFar {
    /// For standard output: the variables of the query, if one was running.
    pub answer: Option<String>,
    /// For standard error.
    pub note: String,
}

impl BestSoFar {
    pub fn new(
        m: &mut Machine,
        best: Unproved,
        query: &[(Atom, Term)],
        json: bool,
    ) -> Result<BestSoFar> {
        let answer = Solution::inspect(m, query, |m, answer| {
            if query.is_empty() || answer.bindings.is_empty() && answer.goals.is_empty() {
                Ok(None)
            } else if json {
                Ok(Some(answer.unproved_json(m)? + "\n"))
            } else {
                let text = answer.text(m)?;
                Ok(Some(format!(
                    "% The best solution so far, not proved optimal:\n{text}.\n"
                )))
            }
        })?;
        let note = Solution::inspect(m, &[("Solution".into(), best.solution)], |m, solution| {
            let objective = solution.write_goal(m, best.objective)?;
            let mut note = format!(
                "note: the best solution so far is not proved optimal. Its objective is {objective}"
            );
            if let Some(bound) = best.bound {
                note += &format!(
                    ", and none is better than {}",
                    solution.write_goal(m, bound)?
                );
            }
            let values = solution.write_goal(m, best.solution)?;
            let is_shown = answer
                .as_ref()
                .is_some_and(|answer| answer.contains(&values));
            Ok(if is_shown {
                note + "\n"
            } else {
                format!("{note}:\n  {values}\n")
            })
        })?;
        Ok(BestSoFar { answer, note })
    }
}
