//! Finds the combinations of rows whose rounding cuts off the simplex's solution: the rows of its
//! tableau, as Gomory does, and aggregations of tight rows, as Marchand and Wolsey do.

use rustc_hash::FxHashMap;

use super::Relaxation;
use super::rounding::{Point, rounded};
use super::rows::Row;
use crate::learning::{SignedVar, Trail};
use crate::parameters::LpParameters;

/// A value closer than this to a bound or an integer is on it.
const MARGIN: f64 = 1e-3;

impl Row {
    fn length(&self) -> f64 {
        let squares = self
            .terms
            .iter()
            .map(|&(_, weight)| (weight as f64).powi(2));
        squares.sum::<f64>().sqrt()
    }

    /// The distance by which the solution violates the row.
    pub(super) fn efficacy(&self, points: &[Point]) -> f64 {
        let terms = self
            .terms
            .iter()
            .map(|&(column, weight)| weight as f64 * points[column].value);
        (terms.sum::<f64>() - self.limit as f64) / self.length()
    }

    /// The terms of both must be in order.
    fn cosine(&self, other: &Row) -> f64 {
        let products = self.terms.iter().filter_map(|&(column, weight)| {
            let at = other
                .terms
                .binary_search_by_key(&column, |term| term.0)
                .ok()?;
            Some(weight as f64 * other.terms[at].1 as f64)
        });
        products.sum::<f64>() / (self.length() * other.length())
    }
}

/// One round of the search for cuts.
struct Separator<'a> {
    relaxation: &'a Relaxation,
    limits: LpParameters,
    points: Vec<Point>,
    rng: fastrand::Rng,
    work: u64,
}

impl Relaxation {
    /// The simplex must be optimal, and the trail at its root.
    pub(super) fn rounding_cuts(&self, trail: &mut Trail) -> Vec<Row> {
        let point = |(column, &variable): (usize, &usize)| Point {
            value: self.simplex.value(column),
            min: trail.root_min(SignedVar::of(variable)),
            max: trail.root_max(SignedVar::of(variable)),
        };
        let mut separator = Separator {
            relaxation: self,
            limits: self.parameters,
            points: self.variables.iter().enumerate().map(point).collect(),
            rng: fastrand::Rng::with_seed(trail.work),
            work: 0,
        };
        let cuts = separator.deepest_cuts();
        trail.work += separator.work;
        cuts
    }
}

impl<'a> Separator<'a> {
    fn deepest_cuts(&mut self) -> Vec<Row> {
        let (simplex, mut found) = (&self.relaxation.simplex, Vec::new());
        let is_fractional = |point: Point| (point.value - point.value.round()).abs() > MARGIN;
        let mut columns: Vec<usize> = (0..self.points.len())
            .filter(|&column| is_fractional(self.points[column]))
            .collect();
        if columns.is_empty() {
            return Vec::new();
        }
        self.rng.shuffle(&mut columns);
        while let Some(column) = columns.pop().filter(|_| self.work < self.limits.cut_work) {
            let multipliers = simplex.multipliers_for(column);
            let rows =
                multipliers.map(|(row, factor)| (self.row(row), factor / self.row(row).size()));
            found.extend(self.cut(&rows.collect::<Vec<_>>()));
        }
        let rows = 0..self.relaxation.active.len();
        let mut tight: Vec<usize> = rows.filter(|&row| !simplex.is_slack(row)).collect();
        self.rng.shuffle(&mut tight);
        while let Some(row) = tight.pop().filter(|_| self.work < 2 * self.limits.cut_work) {
            found.extend(self.cut_of_aggregation(row));
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut cuts: Vec<Row> = Vec::new();
        for (_, cut) in found {
            if cuts.len() < self.limits.cuts_per_round
                && cuts
                    .iter()
                    .all(|kept| kept.cosine(&cut) < self.limits.max_parallelism)
            {
                cuts.push(cut);
            }
        }
        self.work += cuts
            .iter()
            .map(|cut| cut.terms.len() * cuts.len())
            .sum::<usize>() as u64;
        cuts
    }

    fn row(&self, number: usize) -> &'a Row {
        &self.relaxation.pool[self.relaxation.active[number].0].0
    }

    /// The rounded sum of the rows with its efficacy, unless it is too weak or too long.
    fn cut(&mut self, rows: &[(&Row, f64)]) -> Option<(f64, Row)> {
        self.work += 40
            + rows
                .iter()
                .map(|(row, _)| 6 * row.terms.len() as u64)
                .sum::<u64>();
        let cut = rounded(rows, &self.points)?;
        let efficacy = cut.efficacy(&self.points);
        let is_short = cut.terms.len() <= self.limits.cut_terms + self.points.len() / 10;
        (is_short && efficacy > self.limits.min_efficacy).then_some((efficacy, cut))
    }

    /// Each further row removes a wide column that is far from its bounds. Each sum on the way is
    /// rounded after dividing it by one of its coefficients.
    fn cut_of_aggregation(&mut self, first: usize) -> Option<(f64, Row)> {
        let (mut aggregation, mut cuts) = (Vec::new(), Vec::new());
        let (mut inner, mut next) = (FxHashMap::<usize, f64>::default(), Some((first, 1.0)));
        while let Some((number, factor)) =
            next.filter(|_| aggregation.len() < self.limits.aggregated_rows)
        {
            aggregation.push((number, factor));
            for &(column, weight) in &self.row(number).terms {
                if self.points[column].depth() > MARGIN {
                    *inner.entry(column).or_default() += factor * weight as f64;
                }
            }
            inner.retain(|_, weight| weight.abs() > 1e-9);
            let mut divisors: Vec<f64> = inner.values().map(|weight| weight.abs()).collect();
            divisors.sort_unstable_by(|a, b| b.total_cmp(a));
            divisors.dedup();
            for divisor in divisors.into_iter().take(self.limits.divisors) {
                let rows = aggregation
                    .iter()
                    .map(|&(row, factor)| (self.row(row), factor / divisor));
                cuts.extend(self.cut(&rows.collect::<Vec<_>>()));
            }
            next = self.next_link(&inner, &aggregation);
        }
        cuts.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// A tight row outside the aggregation, and the factor by which it removes one of the `inner` columns.
    fn next_link(
        &mut self,
        inner: &FxHashMap<usize, f64>,
        aggregation: &[(usize, f64)],
    ) -> Option<(usize, f64)> {
        let (simplex, mut links) = (&self.relaxation.simplex, Vec::new());
        let is_wide = |point: Point| point.max - point.min > 1;
        for (&column, &weight) in inner.iter().filter(|&(&at, _)| is_wide(self.points[at])) {
            for &(row, entry) in simplex.column(column) {
                if !simplex.is_slack(row) && aggregation.iter().all(|link| link.0 != row) {
                    let (_, size) = self.relaxation.pool[self.relaxation.active[row].0];
                    let score = self.points[column].depth() * (0.5 + self.rng.f64())
                        / self.row(row).terms.len() as f64;
                    links.push((score, row, -weight / (entry * size)));
                }
            }
        }
        self.work += 4 * links.len() as u64;
        let (_, row, factor) = links.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((row, factor))
    }
}
