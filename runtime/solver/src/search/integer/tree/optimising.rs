//! Branch and bound. An optimum splits the solutions as any pivot does, which is how the worse
//! ones follow the best.

use super::super::split::Test;
use super::super::{Learning, Order};
use super::{Frame, Nogoods, SearchError, Split, Step, Stop, Strategy, Tree, Workspace};
use crate::model::{Outcome, Space};
use crate::number::{Int, Number};
use crate::problem::Direction;

/// The best solution so far.
#[derive(Clone)]
pub(in super::super) struct Incumbent {
    pub cost: Int,
    pub values: Vec<Int>,
    /// Where it was found, if among threads. An equal solution to the left of that still beats it.
    pub subproblem: usize,
    /// Whether the portfolio found it, so that equally good solutions may come before it in the
    /// tree.
    pub is_from_portfolio: bool,
}

impl Tree {
    /// Starts branch and bound on the first open objective from `first` on, or else enumeration.
    pub(super) fn begin_stage(&mut self, work: &mut impl Workspace, first: usize) -> Outcome {
        let objectives = &self.strategy.objectives;
        let open = (first..objectives.len()).find(|&at| !work.space().is_fixed(objectives[at].var));
        self.set_objective(work, open);
        self.nogoods = self.strategy.restarts.map(Nogoods::new);
        (self.given, self.effort) = (0, 0);
        self.stage += 1;
        let objectives = self.strategy.objectives.iter();
        self.objective_bounds = objectives
            .map(|objective| work.space().bounds(objective.var).convert())
            .collect();
        self.slice_end = match &self.strategy {
            it if it.shard.is_some() || it.learning == Learning::Never => u64::MAX,
            it if it.is_led_by_portfolio() => self.parameters.sharing.auto_start_work,
            _ => self.parameters.sharing.named_start_work,
        };
        if let Some(objective) = open {
            self.push(work, Frame::Best { objective });
        }
        if self.plan_fork() || self.nogoods.is_some() {
            self.push(work, Frame::Base);
        }
        self.enter_root();
        Ok(())
    }

    /// Branch and bound gives only an optimum, and counting only a number.
    pub(super) fn set_objective(&mut self, work: &mut impl Workspace, objective: Option<usize>) {
        self.optimising = objective;
        let is_unseen = objective.is_some() || self.strategy.only_counts;
        work.set_order_free(is_unseen || self.strategy.is_lexicographic());
    }

    pub(super) fn reach_solution(&mut self, space: &impl Space) -> Result<Stop, SearchError> {
        self.step = Step::Backtrack;
        let Some(objective) = self.optimising else {
            (self.given, self.effort) = (self.given + 1, 1);
            if self.is_last_branch_hidden() {
                self.step = Step::SkipHidden;
            }
            return Ok(Stop::Solution);
        };
        let cost = space
            .value(self.strategy.objectives[objective].var)
            .ok_or(SearchError::UnfixedObjective(objective))?
            .to_int();
        let is_tie = self
            .incumbent
            .as_ref()
            .is_some_and(|best| best.is_from_portfolio && best.cost == cost);
        let is_better = |best: &Incumbent| match self.strategy.objectives[objective].direction {
            _ if is_tie => self.subproblem < best.subproblem,
            Direction::Minimize => cost < best.cost,
            Direction::Maximize => cost > best.cost,
        };
        if self
            .incumbent
            .as_ref()
            .is_some_and(|best| best.is_from_portfolio && !is_better(best))
        {
            return Ok(Stop::Continue);
        }
        let vars = self.brancher.vars.iter();
        let values: Vec<_> = vars.map(|&var| space.min(var).to_int()).collect();
        self.brancher.follow(&values);
        if self.nogoods.is_some() {
            self.step = Step::Restart;
        }
        self.incumbent = Some(Incumbent {
            cost,
            values,
            subproblem: self.subproblem,
            is_from_portfolio: false,
        });
        Ok(if is_tie {
            Stop::Continue
        } else {
            Stop::Improvement
        })
    }

    /// Takes over a better solution of the portfolio. A search in lexicographic order goes on
    /// looking for the first that is as good, so that it need not search for that again.
    pub fn adopt(&mut self, cost: Int, values: Vec<Int>) {
        self.brancher.follow(&values);
        let wants_first = self.strategy.is_lexicographic() && !self.strategy.is_any_first();
        let subproblem = if wants_first { usize::MAX } else { 0 };
        self.incumbent = Some(Incumbent {
            cost,
            values,
            subproblem,
            is_from_portfolio: true,
        });
    }

    #[inline]
    pub(super) fn demand_improvement(&self, work: &mut impl Workspace) -> Outcome {
        let Some((objective, best)) = self.optimising.zip(self.incumbent.as_ref()) else {
            return Ok(());
        };
        let objective = self.strategy.objectives[objective];
        if self.subproblem < best.subproblem {
            return objective
                .test()
                .impose(work, objective.var, &best.cost, true);
        }
        objective
            .test()
            .reversed()
            .impose(work, objective.var, &best.cost, false)
    }

    /// Ends branch and bound, and turns to the best solutions if there are any.
    pub(super) fn conclude(&mut self, work: &mut impl Workspace, index: usize) -> Outcome {
        self.set_objective(work, None);
        match self.incumbent.take() {
            Some(best) => self.fix_optimum(work, index, best),
            None => Ok(()),
        }
    }

    /// Turns to the solutions that are worse than `optimum`.
    pub(super) fn go_past(
        &mut self,
        work: &mut impl Workspace,
        index: usize,
        optimum: &Int,
    ) -> Outcome {
        self.step = Step::Optimise(index);
        let objective = self.strategy.objectives[index];
        objective
            .test()
            .impose(work, objective.var, optimum, false)?;
        work.propagate()
    }

    /// Fixes an objective at the optimum that branch and bound has proved.
    fn fix_optimum(&mut self, work: &mut impl Workspace, index: usize, best: Incumbent) -> Outcome {
        let var = self.strategy.objectives[index].var;
        let test = self.strategy.objectives[index].test();
        if index == 0 {
            self.optimum.get_or_insert_with(|| best.cost.clone());
        }
        test.reversed().impose(work, var, &best.cost, true)?;
        work.propagate()?;
        if !work.space().is_fixed(var) && !self.strategy.only_optimal {
            self.push(
                work,
                Frame::Worse {
                    objective: index,
                    optimum: best.cost.clone(),
                },
            );
        }
        test.impose(work, var, &best.cost, true)?;
        work.propagate()?;
        self.step = Step::Optimise(index + 1);
        let Strategy {
            shard, objectives, ..
        } = &self.strategy;
        if self.strategy.is_any_first() {
            self.brancher.lead_to(&best.values);
        } else if self.strategy.is_lexicographic()
            && index + 1 == objectives.len()
            && shard.is_none()
            && !best.is_from_portfolio
        {
            self.go_to_incumbent(work, &best.values)?;
        }
        Ok(())
    }

    /// Goes straight to the incumbent. Leftmost selection meets solutions in lexicographic order,
    /// whatever is pruned, so no optimal solution comes before that one.
    fn go_to_incumbent(&mut self, work: &mut impl Workspace, values: &[Int]) -> Outcome {
        (self.fork_at, self.slice_end) = (u64::MAX, u64::MAX);
        self.enter_root();
        for (position, value) in values.iter().enumerate() {
            self.cursor.first_unfixed = position;
            let var = self.brancher.vars[position];
            let test = match self.brancher.heuristic_at(position).order {
                Order::Down => Test::AtLeast,
                _ => Test::AtMost,
            };
            test.reversed().impose(work, var, value, true)?;
            work.propagate()?;
            if !work.space().is_fixed(var) {
                self.descend(
                    work,
                    Split {
                        position,
                        test,
                        pivot: value.clone(),
                    },
                    None,
                )?;
            }
        }
        Ok(())
    }
}
