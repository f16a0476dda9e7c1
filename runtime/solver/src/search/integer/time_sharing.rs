//! Shares a thread between depth-first search and the portfolio. Depth-first search alone gives
//! answers, and so keeps their order.
//!
//! Where order is not seen, the portfolio searches for itself and hands over what it finds. Elsewhere
//! it is asked whether the node at which depth-first search is stuck has a solution at all.

use super::Statistics;
use super::portfolio::{Feasibility, Portfolio, Stage};
use super::tree::{Incumbent, Stop, Tree};
use crate::dense::Dense;
use crate::model::Space;
use crate::number::Int;
use crate::problem::Violation;

/// The state of one stage.
#[derive(Default)]
pub(super) struct TimeSharing {
    pub stage: u64,
    portfolio: Option<Portfolio>,
    is_given_up: bool,
    /// The work that the portfolio may do before depth-first search goes on, and all that it was given.
    credit: f64,
    granted: f64,
    /// The work of depth-first search in this stage, and when it last found the best solution.
    work: u64,
    improved_at: u64,
    /// Its work and progress at two earlier times, the later at least half way to the present.
    samples: [(u64, f32); 2],
    /// A solution that depth-first search has yet to reach.
    witness: Option<Vec<Int>>,
    /// Whether depth-first search has been led to a first solution.
    has_led: bool,
}

impl TimeSharing {
    pub fn new(stage: u64) -> TimeSharing {
        TimeSharing {
            stage,
            ..TimeSharing::default()
        }
    }

    /// Whether the next time slice is the portfolio's.
    pub fn is_portfolio_due(&self) -> bool {
        self.credit > 0.0 && !self.is_given_up
    }

    pub fn bound(&self) -> Option<Int> {
        self.portfolio.as_ref()?.bound()
    }

    pub fn take_statistics(&mut self) -> Statistics {
        self.portfolio
            .as_mut()
            .map(Portfolio::take_statistics)
            .unwrap_or_default()
    }

    /// Ends a time slice of depth-first search, which has now done this share of its tree.
    pub fn end_slice(&mut self, tree: &mut Tree, progress: f32) {
        let (work, it) = (std::mem::take(&mut tree.effort), tree.parameters.sharing);
        self.work += work;
        let remaining = match tree.strategy.is_adaptive() {
            true => f64::INFINITY,
            false => self.remaining_multiple(progress),
        };
        let ratio = if remaining <= it.finishing_multiple {
            it.min_ratio
        } else if tree.strategy.is_led_by_portfolio() {
            let since_start = |work: u64| (work + it.auto_start_work).max(1) as f64;
            let recency = since_start(self.improved_at) / since_start(self.work);
            it.max_auto_ratio * (1.0 - it.improvement_discount * recency)
        } else if self.granted < it.trial_work {
            let rise = (self.work as f64 / it.named_parity_work).powi(4);
            (it.min_ratio + rise).min(it.max_named_ratio)
        } else {
            (it.min_ratio + remaining / it.parity_multiple).min(it.max_named_ratio)
        };
        self.credit += work.max(1) as f64 * ratio;
        self.granted += work.max(1) as f64 * ratio;
        tree.slice_end = if self.is_given_up {
            u64::MAX
        } else {
            it.slice_work
        };
    }

    /// The work that depth-first search still needs at its present pace, as a multiple of its work so far.
    fn remaining_multiple(&mut self, progress: f32) -> f64 {
        if self.work > 2 * self.samples[1].0 {
            self.samples = [self.samples[1], (self.work, progress)];
        }
        let (work, earlier) = self.samples[0];
        let pace = f64::from(progress - earlier) / (self.work - work).max(1) as f64;
        f64::from(1.0 - progress) / (pace * self.work as f64).max(f64::MIN_POSITIVE)
    }

    /// Tells the portfolio of a solution that depth-first search found.
    pub fn add_solution(&mut self, best: &Incumbent) {
        if let Some(portfolio) = &mut self.portfolio
            && portfolio.add_solution(&best.cost, &best.values)
        {
            self.improved_at = self.work;
        }
    }

    /// Gives the portfolio one time slice. [`Stop::Exhausted`] says that it has ended the stage.
    pub fn run_portfolio(
        &mut self,
        tree: &mut Tree,
        dense: &Dense,
        stage: &Stage,
    ) -> Result<Stop, Violation> {
        let Some(portfolio) = &mut self.portfolio else {
            self.start(tree, dense, stage);
            return Ok(Stop::Continue);
        };
        if portfolio.is_trail_too_long() {
            (self.portfolio, self.is_given_up) = (None, true);
            return Ok(Stop::Continue);
        } else if tree.optimising.is_none()
            && (self.has_led || tree.given > 0 || !tree.strategy.is_any_first())
        {
            return self.check_node(tree, dense).map(|()| Stop::Continue);
        }
        self.credit -= portfolio.run_slice().max(1) as f64;
        let is_finished = portfolio.is_finished();
        match portfolio.solution_beating(tree.incumbent.as_ref().map(|best| &best.cost))? {
            Some((cost, values)) if tree.optimising.is_some() => {
                tree.adopt(cost, values);
                return Ok(Stop::Improvement);
            }
            Some((_, values)) => {
                tree.lead_to(&values);
                (self.has_led, self.credit, self.witness) = (true, 0.0, Some(values));
            }
            None if is_finished => {
                tree.close_stage();
                self.credit = 0.0;
                return Ok(Stop::Exhausted);
            }
            None => {}
        }
        Ok(Stop::Continue)
    }

    /// Builds the portfolio, once about as much work has been done as that takes. A first descent that
    /// has had no failure by then gets the chance to end in linear time, with cheaper choices.
    fn start(&mut self, tree: &mut Tree, dense: &Dense, stage: &Stage) {
        let parameters = tree.parameters.sharing;
        let price = (parameters.encoding_work * dense.size() as u64) as f64;
        let work = match tree.strategy.is_led_by_portfolio() {
            true => self.work as f64,
            false => self.granted,
        };
        let is_first_descent = tree.statistics.failures == 0 && tree.incumbent.is_none();
        let spare = match is_first_descent {
            true => work - price * parameters.first_descent_multiple,
            false => work,
        };
        let is_descent_slow = is_first_descent && (0.0..price).contains(&spare);
        tree.brancher.limit_lookahead(is_descent_slow);
        if spare < price {
            self.credit = 0.0;
            return;
        }
        self.portfolio = Portfolio::new(stage, &tree.brancher, &tree.strategy);
        self.is_given_up = self.portfolio.is_none();
        if let (Some(best), Some(_)) = (&tree.incumbent, tree.optimising) {
            self.add_solution(best);
        }
    }

    /// Prunes the current node if it has no solution, and then has the next node checked at once.
    fn check_node(&mut self, tree: &mut Tree, dense: &Dense) -> Result<(), Violation> {
        let bounds = Vec::from_iter(
            tree.brancher
                .vars
                .iter()
                .map(|&var| dense.cells.bounds(var)),
        );
        let is_below = |witness: &Vec<Int>| {
            let mut shown = witness.iter().zip(&bounds[..tree.brancher.shown]);
            shown.all(|(value, it)| *value >= it.min.into() && *value <= it.max.into())
        };
        let has_witness = self.witness.as_ref().is_some_and(is_below);
        let Some(portfolio) = self.portfolio.as_mut().filter(|_| !has_witness) else {
            self.credit = 0.0;
            return Ok(());
        };
        let most = tree.parameters.sharing.check_work;
        let allowed = self.granted.clamp(most / 100.0, most) as u64;
        let (feasibility, work) = portfolio.check_feasibility(&bounds, allowed)?;
        self.credit -= work.max(1) as f64;
        match feasibility {
            Feasibility::Feasible(values) => self.witness = Some(values),
            Feasibility::Infeasible => {
                tree.skip();
                if self.credit > 0.0 {
                    tree.slice_end = 0;
                }
            }
            Feasibility::Unknown => {}
        }
        Ok(())
    }
}
