//! Core-guided search, which raises the lower bound. It assumes that each term of the objective has
//! its least value. A core, a set of these assumptions that cannot all hold, becomes one term whose
//! least value is higher. This is OLL, with stratification, hardening and weight-aware core extraction.

use rustc_hash::FxHashMap;

use super::run::{End, Policy, Run};
use super::worker::{Context, Subsolver, TimeShare};
use crate::learning::{IntView, Learner, LinearObjective, Lit, SignedVar};
use crate::parameters::CoreParameters;

/// A new term may range over so many values, which keeps its bounds within those of literals.
const WIDEST_TERM: i64 = 1 << 36;

#[derive(Clone, Copy)]
struct Term {
    weight: i64,
    var: SignedVar,
    /// A new term is not assumed until the other assumptions have a solution.
    is_delayed: bool,
}

/// The cost is at least `constant` plus the terms.
pub(super) struct CoreGuided {
    terms: Vec<Term>,
    constant: i128,
    /// Only terms of at least this weight are assumed.
    stratum: i64,
    runs: u64,
    /// A core that is being minimised, and how many of its first literals are known to be needed.
    core: Option<(Vec<Lit>, usize)>,
    /// Where there is one term, how far above its least value it is allowed to be.
    slack: i64,
}

impl CoreGuided {
    pub fn new(
        objective: &LinearObjective,
        parameters: CoreParameters,
        learner: &mut Learner,
    ) -> CoreGuided {
        let mut constant = objective.constant;
        let mut weights = indexmap::IndexMap::<SignedVar, i64>::new();
        let mut steps = Vec::new();
        // A term whose few values lie far apart becomes a Boolean for each step.
        for &(weight, view) in &objective.terms {
            let (size, min) = (learner.size(view), learner.trail.min(view));
            if size > parameters.max_unary_size || 2 * size > learner.trail.max(view) - min {
                steps.push((weight, view));
                continue;
            }
            constant += i128::from(weight) * i128::from(min);
            let values: Vec<i64> = learner.values(view).collect();
            steps.extend(values.windows(2).map(|pair| {
                (
                    weight * (pair[1] - pair[0]),
                    learner.indicator(view.at_least(pair[1])),
                )
            }));
        }
        for (weight, view) in steps {
            constant += i128::from(weight) * i128::from(view.offset);
            let (var, weight) = if view.var.is_negated() {
                (-view.var, -weight)
            } else {
                (view.var, weight)
            };
            *weights.entry(var).or_default() += weight;
        }
        let term = |(var, weight): (SignedVar, i64)| Term {
            weight: weight.abs(),
            var: if weight < 0 { -var } else { var },
            is_delayed: false,
        };
        let terms: Vec<Term> = weights
            .into_iter()
            .map(term)
            .filter(|term| term.weight > 0)
            .collect();
        let stratum = terms.iter().map(|term| term.weight).max().unwrap_or(1);
        CoreGuided {
            terms,
            constant,
            stratum,
            runs: 0,
            core: None,
            slack: 0,
        }
    }

    /// Passes the bound that the terms give to the cost, and the cost's upper bound to the terms.
    /// Says whether that changed anything.
    fn harden(&self, cost: IntView, learner: &mut Learner) -> bool {
        let least = |term: &Term| i128::from(term.weight) * i128::from(learner.trail.min(term.var));
        let bound = (self.constant + self.terms.iter().map(least).sum::<i128>())
            .clamp(-1 << 60, 1 << 60) as i64;
        let gap = (learner.trail.max(cost) - bound).max(0);
        let limits = self.terms.iter().map(|term| {
            term.var
                .at_most(learner.trail.min(term.var) + gap / term.weight)
        });
        let lits: Vec<Lit> = limits
            .chain([cost.at_least(bound)])
            .filter(|&lit| !learner.trail.is_true(lit))
            .collect();
        learner.trail.work += 4 * self.terms.len() as u64;
        lits.iter().for_each(|&lit| learner.add_clause(&[lit]));
        !lits.is_empty()
    }

    /// Reformulates the objective: the terms of a core give up weight to a new term for their sum.
    fn relax(&mut self, core: &[Lit], learner: &mut Learner) {
        learner.add_clause(&core.iter().map(|&lit| !lit).collect::<Vec<_>>());
        let limits: FxHashMap<SignedVar, i64> =
            core.iter().map(|lit| (-lit.var(), -lit.value())).collect();
        let mut members: Vec<&mut Term> = self
            .terms
            .iter_mut()
            .filter(|term| limits.contains_key(&term.var))
            .collect();
        let trail = &learner.trail;
        let rise = members
            .iter()
            .map(|term| limits[&term.var] + 1 - trail.min(term.var))
            .min()
            .unwrap_or(0);
        let width: i64 = members
            .iter()
            .map(|term| trail.max(term.var) - trail.min(term.var))
            .sum();
        let Some(weight) = members.iter().map(|term| term.weight).min() else {
            return;
        };
        if members.len() < core.len().max(2) || rise < 1 || rise > width.min(WIDEST_TERM) {
            return;
        }
        let mut sum = Vec::new();
        for term in &mut members {
            let base = trail.min(term.var);
            term.weight -= weight;
            self.constant += i128::from(weight) * i128::from(base);
            sum.push((1, IntView::from(term.var) + -base));
        }
        if width > WIDEST_TERM {
            self.constant += i128::from(weight) * i128::from(rise);
        } else {
            let var = learner.new_variable(rise, width);
            sum.push((-1, var.into()));
            learner.add_sum(Lit::TRUE, &sum, 0);
            self.terms.push(Term {
                weight,
                var,
                is_delayed: true,
            });
        }
        self.terms.retain(|term| term.weight > 0);
    }

    /// Assumes the delayed terms from now on or, if there are none, terms of less weight.
    fn next_stratum(&mut self) {
        if !self.terms.iter().any(|term| term.is_delayed) {
            let lighter = self
                .terms
                .iter()
                .map(|term| term.weight)
                .filter(|&weight| weight < self.stratum);
            self.stratum = lighter
                .max()
                .map_or(1, |weight| weight.min(self.stratum * 2 / 3).max(1));
        }
        self.terms
            .iter_mut()
            .for_each(|term| term.is_delayed = false);
    }
}

impl Subsolver for CoreGuided {
    fn next_run(&mut self, cx: &mut Context) -> Option<Run> {
        let (learner, parameters) = (&mut cx.learner, cx.model.parameters.cores);
        if let Some((core, needed)) = self.core.take() {
            if needed >= core.len() || !(2..=parameters.max_minimised_size).contains(&core.len()) {
                self.relax(&core, learner);
                return None;
            }
            let mut run = Run::new(learner, Policy::Activity, parameters.minimising_conflicts);
            run.assumptions = [&core[..needed], &core[needed + 1..]].concat();
            self.core = Some((core, needed));
            return Some(run);
        } else if self.harden(cx.model.cost?, learner) {
            return None;
        }
        let trail = &cx.learner.trail;
        let is_assumed = |term: &&Term| {
            term.weight >= self.stratum && !term.is_delayed && !trail.is_fixed(term.var)
        };
        let mut assumed: Vec<&Term> = self.terms.iter().filter(is_assumed).collect();
        assumed.sort_by_key(|term| -term.weight);
        self.runs += 1;
        let mut run = Run::under_assumptions(cx, Policy::Activity, self.runs);
        let slack = |var| self.slack.min((trail.max(var) - trail.min(var)) / 2);
        run.assumptions = assumed
            .iter()
            .map(|term| term.var.at_most(trail.min(term.var) + slack(term.var)))
            .collect();
        Some(run)
    }

    fn finish_run(&mut self, run: &Run, end: End, cx: &mut Context) {
        let found = match end {
            End::FailedAssumption(lit) => Some(cx.learner.core(lit)),
            _ => None,
        };
        match (self.core.take(), found) {
            (Some((core, needed)), Some(found)) => {
                let is_found = |lit: &&Lit| found.iter().any(|other| other.var() == lit.var());
                let needed = core[..needed].iter().filter(is_found).count();
                self.core = Some((core.iter().filter(is_found).copied().collect(), needed));
            }
            (Some((core, needed)), None) => self.core = Some((core, needed + 1)),
            (None, Some(found)) => {
                let unit = cx.model.parameters.portfolio.assumption_restart_conflicts;
                let is_quick = run.conflicts(&cx.learner) < unit;
                self.slack = if found.len() == 1 && is_quick && self.terms.len() == 1 {
                    2 * self.slack.min(WIDEST_TERM) + 1
                } else {
                    self.slack / 2
                };
                self.core = Some((found, 0));
            }
            (None, None) if end == End::Solved => self.next_stratum(),
            (None, None) => self.slack /= 2,
        }
    }

    fn time_share(&self, cx: &Context) -> TimeShare {
        let parameters = &cx.model.parameters.cores;
        TimeShare {
            improving: parameters.share,
            stalled: parameters.stalled_share,
        }
    }
}
