//! Linear inequalities that every solution meets, gathered from a learner at its root.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Linearisation, OneOf};
use crate::learning::watches::Target;
use crate::learning::{IntView, Learner, Lit, SignedVar, Trail};
use crate::parameters::LpParameters;

/// `terms <= limit`, over the learner's variables or over columns.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Row {
    pub terms: Vec<(usize, i64)>,
    pub limit: i64,
}

pub(super) struct Gatherer<'a> {
    learner: &'a mut Learner,
    limits: LpParameters,
    rows: IndexSet<Row, FxBuildHasher>,
    size: usize,
    /// The variables of the rows that are not clauses.
    columns: FxHashSet<usize>,
}

impl Row {
    /// The magnitude of its largest coefficient.
    pub fn size(&self) -> f64 {
        let magnitudes = self.terms.iter().map(|(_, weight)| weight.abs());
        magnitudes.max().unwrap_or(1) as f64
    }

    /// A row with each unfixed variable once. None where the row always holds, or its numbers are
    /// too large.
    pub fn new(
        terms: impl IntoIterator<Item = (i64, IntView)>,
        limit: i64,
        trail: &Trail,
    ) -> Option<Row> {
        let (mut limit, mut most, mut open) = (i128::from(limit), 0, Vec::new());
        for (weight, view) in terms {
            let (min, max) = (trail.root_min(view), trail.root_max(view));
            limit -= i128::from(weight) * i128::from(if min == max { min } else { view.offset });
            if min < max && weight != 0 {
                most += i128::from(weight)
                    * i128::from(if weight > 0 { max } else { min } - view.offset);
                let sign = if view.var.is_negated() { -1 } else { 1 };
                open.push((view.var.variable(), sign * weight));
            }
        }
        let is_small =
            limit.abs() < 1 << 50 && open.iter().all(|(_, weight)| weight.abs() < 1 << 36);
        if most <= limit || !is_small {
            return None;
        }
        open.sort_unstable();
        let merged = open
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        Some(Row {
            terms: merged.filter(|&(_, weight)| weight != 0).collect(),
            limit: limit as i64,
        })
        .filter(|row| !row.terms.is_empty())
    }
}

impl<'a> Gatherer<'a> {
    /// Also returns how many of the first rows are strong. The others are big-M rows and short clauses.
    pub fn gather(lp: &'a mut Linearisation, cost: IntView) -> (Vec<Row>, usize) {
        let clauses = lp.learner.model_clauses(lp.parameters.max_terms);
        let (rows, size, columns) = Default::default();
        let mut gatherer = Gatherer {
            learner: lp.learner,
            limits: lp.parameters,
            rows,
            size,
            columns,
        };
        gatherer.add_sums(true);
        gatherer.add_at_most_ones();
        for (terms, limit) in lp.rows.drain(..) {
            gatherer.add(terms, limit);
        }
        let mut summed = gatherer.variables();
        summed.insert(cost.var.variable());
        for variable in gatherer.add_choices(&lp.choices, &summed) {
            if !lp.counted.contains(&variable) {
                summed.remove(&variable);
            }
        }
        gatherer.add_values(&lp.counted, &summed);
        gatherer.add_indicators(&summed);
        gatherer.columns = gatherer.variables();
        let (long, short): (Vec<_>, Vec<_>) = clauses.into_iter().partition(|clause| {
            clause.len() > 3 && clause.iter().all(|&lit| gatherer.is_counted(lit))
        });
        long.iter().for_each(|clause| gatherer.add_clause(clause));
        let strong = gatherer.rows.len();
        gatherer.add_sums(false);
        short.iter().for_each(|clause| gatherer.add_clause(clause));
        (gatherer.rows.into_iter().collect(), strong)
    }

    fn variables(&self) -> FxHashSet<usize> {
        let terms = self.rows.iter().flat_map(|row| &row.terms);
        terms.map(|&(variable, _)| variable).collect()
    }

    fn is_counted(&self, lit: Lit) -> bool {
        self.learner.find_indicator(lit).is_some_and(|view| {
            view.var == SignedVar::ZERO || self.columns.contains(&view.var.variable())
        })
    }

    fn add(&mut self, terms: impl IntoIterator<Item = (i64, IntView)>, limit: i64) {
        let row = Row::new(terms, limit, &self.learner.trail)
            .filter(|_| self.size < 2 * self.limits.max_terms);
        self.size += row.as_ref().map_or(0, |row| row.terms.len());
        self.rows.extend(row);
    }

    fn add_equation(&mut self, terms: Vec<(i64, IntView)>, constant: i64) {
        self.add(
            terms.iter().map(|&(weight, view)| (-weight, view)),
            -constant,
        );
        self.add(terms, constant);
    }

    /// A big-M row: where the condition is false, the limit grows to the most that the terms can
    /// be. Their weights must be positive.
    fn add_conditional(&mut self, condition: Lit, mut terms: Vec<(i64, IntView)>, limit: i64) {
        let trail = &self.learner.trail;
        let most = terms.iter().fold(0_i64, |most, &(weight, view)| {
            most.saturating_add(weight.saturating_mul(trail.max(view)))
        });
        let excess = most.saturating_sub(limit);
        if trail.is_true(condition) {
            self.add(terms, limit);
        } else if trail.is_open(condition) && (1..1 << 30).contains(&excess) {
            terms.push((excess, self.learner.indicator(condition)));
            self.add(terms, limit + excess);
        }
    }

    /// Adds those that have no condition, or else those that have one.
    fn add_sums(&mut self, are_certain: bool) {
        let learner = &*self.learner;
        let is_wanted = |condition| learner.trail.is_true(condition) == are_certain;
        let sums = learner.sums.all().filter(|it| is_wanted(it.0));
        let sums = sums.map(|(condition, sum)| {
            let addends = sum.addends.iter();
            let terms = addends.map(|it| (it.weight, IntView::from(it.var) + -it.base));
            (condition, terms.collect(), sum.room)
        });
        let differences = learner.differences.all.iter();
        let differences = differences.filter(|it| is_wanted(it.condition)).map(|it| {
            let terms = it.vars.map(|var| (1, var.into()));
            (it.condition, terms.into(), it.limit)
        });
        let rows = sums.chain(differences).take(self.limits.max_terms / 4);
        for (condition, terms, limit) in Vec::from_iter(rows) {
            self.add_conditional(condition, terms, limit);
        }
    }

    fn add_at_most_ones(&mut self) {
        for group in self.learner.at_most_ones.clone() {
            let terms: Vec<_> = group
                .iter()
                .map(|&lit| (1, self.learner.indicator(lit)))
                .collect();
            self.add(terms, 1);
        }
    }

    /// A variable has one of its values, and is their weighted sum if it is among the `summed`.
    fn add_values(&mut self, counted: &FxHashSet<usize>, summed: &FxHashSet<usize>) {
        for variable in 1..self.learner.trail.variable_count() {
            if !summed.contains(&variable) && !counted.contains(&variable) {
                continue;
            }
            let view = IntView::from(SignedVar::of(variable));
            let size = self.learner.size(view);
            let known = self.learner.variables_about(view).count() as i64;
            if size <= 2
                || size > self.limits.max_values
                || self.size > self.limits.max_terms
                || 2 * known < size
            {
                continue;
            }
            let (min, values) = (self.learner.trail.min(view), self.learner.value_lits(view));
            let mut terms: Vec<_> = values
                .into_iter()
                .map(|(value, lit)| (value - min, self.learner.indicator(lit)))
                .collect();
            self.add_equation(
                terms.iter().map(|&(_, indicator)| (1, indicator)).collect(),
                1,
            );
            if summed.contains(&variable) {
                terms.push((-1, view));
                self.add_equation(terms, -min);
            }
        }
    }

    /// Ties a bound to the Boolean that stands for it, where sums have both.
    fn add_indicators(&mut self, summed: &FxHashSet<usize>) {
        let is_summed = |var: SignedVar| summed.contains(&var.variable());
        let indicators = self.learner.value_lits.indicators();
        let wanted = indicators.filter(|&(lit, var)| is_summed(lit.var()) && is_summed(var));
        for (lit, _) in wanted.collect::<Vec<_>>() {
            for lit in [lit, !lit] {
                self.add_conditional(lit, vec![(1, (-lit.var()).into())], -lit.value());
            }
        }
    }

    /// Returns those of the `summed` that a choice of constants defines.
    fn add_choices(&mut self, choices: &[OneOf], summed: &FxHashSet<usize>) -> Vec<usize> {
        let mut defined = Vec::new();
        for choice in choices {
            if self.size > self.limits.max_terms {
                break;
            }
            let options = || choice.options.iter();
            let indicators = Vec::from_iter(options().map(|it| self.learner.indicator(it.0)));
            self.add_equation(
                indicators.iter().map(|&indicator| (1, indicator)).collect(),
                1,
            );
            let result = choice.result.var.variable();
            if !summed.contains(&result) {
                continue;
            } else if options().all(|&(_, item)| self.learner.trail.is_fixed(item)) {
                defined.push(result);
            }
            for oriented in [|view| view, |view: IntView| -view] {
                let (trail, result) = (&self.learner.trail, oriented(choice.result));
                let least = trail.min(result);
                let rises = options().map(|&(_, item)| (trail.min(oriented(item)) - least).max(0));
                let terms = Vec::from_iter(rises.zip(indicators.iter().copied()));
                self.add(terms.into_iter().chain([(-1, result)]), -least);
            }
        }
        defined
    }

    /// One of its literals may be a bound that no Boolean stands for.
    fn add_clause(&mut self, clause: &[Lit]) {
        if self.size > self.limits.max_terms
            || clause.iter().any(|&lit| self.learner.trail.is_true(lit))
        {
            return;
        }
        let (mut terms, mut bound) = (Vec::new(), None);
        for &lit in clause
            .iter()
            .filter(|&&lit| !self.learner.trail.is_false(lit))
        {
            match self.learner.find_indicator(lit) {
                Some(indicator) => terms.push(indicator),
                None if bound.replace(lit).is_some() => return,
                None => {}
            }
        }
        let min = bound.map_or(0, |lit| self.learner.trail.min(lit.var()));
        let rise = bound.map_or(1, |lit| lit.value() - min);
        let terms = terms.into_iter().map(|indicator| (-rise, indicator));
        self.add(
            terms.chain(bound.map(|lit| (-1, lit.var().into()))),
            -min - rise,
        );
    }
}

impl Learner {
    /// The clauses of a learner that has learned none.
    fn model_clauses(&self, limit: usize) -> Vec<Vec<Lit>> {
        let mut clauses: Vec<Vec<Lit>> = self.clauses.of_model().map(<[Lit]>::to_vec).collect();
        for var in (0..self.trail.variable_count())
            .flat_map(|variable| [SignedVar::of(variable), -SignedVar::of(variable)])
        {
            let buckets = self.watches.buckets(var);
            let lists = buckets.first().map_or(&[][..], |first| {
                &self.watches.lists[first..][..buckets.count.into()]
            });
            for (run, watch) in (0..)
                .zip(lists)
                .flat_map(|(run, list)| list.iter().map(move |watch| (run, watch)))
            {
                let lit = !Lit(buckets.base.0 + (run << buckets.shift) + u64::from(watch.place));
                if watch.target() == Target::Blocker && lit < watch.blocker && clauses.len() < limit
                {
                    clauses.push(vec![lit, watch.blocker]);
                }
            }
        }
        clauses
    }
}
