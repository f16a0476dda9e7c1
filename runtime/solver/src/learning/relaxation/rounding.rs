//! Mixed-integer rounding. Rows are added up with their slacks into one equation over integers that
//! are not negative, and rounding that equation gives a cut. The multipliers may be any floats: all
//! that follows is exact, so the cut holds for every solution within the bounds.

use rustc_hash::FxHashMap;

use super::rows::Row;

/// What a multiplier of 1 becomes.
const UNIT: i128 = 1 << 48;

/// These keep every sum within 128 bits.
const LARGEST_PRODUCT: f64 = 4096.0;
const LARGEST_BOUND: i64 = 1 << 30;

const LARGEST_COEFFICIENT: i128 = 1 << 20;

/// An equation whose constant is closer than this share to an integer gives a poor cut.
const LEAST_FRACTION: i128 = UNIT / 50;

/// A column, with its value in the solution that is to be cut off.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub value: f64,
    pub min: i64,
    pub max: i64,
}

impl Point {
    /// The distance from the value to the nearer bound.
    pub fn depth(self) -> f64 {
        (self.value - self.min as f64).min(self.max as f64 - self.value)
    }

    /// The nearer bound, and the sign that makes the distance from there positive.
    fn anchor(self) -> (i128, i128) {
        if 2.0 * self.value <= (self.min + self.max) as f64 {
            (self.min.into(), 1)
        } else {
            (self.max.into(), -1)
        }
    }
}

/// Terms over columns, and the constant on their right.
#[derive(Default)]
struct Sum {
    weights: FxHashMap<usize, i128>,
    constant: i128,
}

impl Sum {
    fn add(&mut self, row: &Row, factor: i128) {
        self.constant += factor * i128::from(row.limit);
        for &(column, weight) in &row.terms {
            *self.weights.entry(column).or_default() += factor * i128::from(weight);
        }
    }

    /// An inequality with small coefficients that follows from `self <= constant`.
    fn shrunk(self, points: &[Point]) -> Option<Row> {
        let largest = self.weights.values().map(|weight| weight.abs()).max()?;
        let divisor = largest / LARGEST_COEFFICIENT + 1;
        let (mut terms, mut limit) = (Vec::new(), self.constant);
        for (column, weight) in self.weights {
            let point = points[column];
            let (_, sign) = point.anchor();
            let rounded = if weight.abs() * i128::from(point.max - point.min) < divisor {
                0
            } else {
                sign * (sign * weight).div_euclid(divisor)
            };
            let error = weight - rounded * divisor;
            limit -= (error * i128::from(point.min)).min(error * i128::from(point.max));
            terms.extend((rounded != 0).then_some((column, rounded as i64)));
        }
        terms.sort_unstable();
        let limit = limit.div_euclid(divisor);
        (!terms.is_empty() && limit.abs() < 1 << 50).then_some(Row {
            terms,
            limit: limit as i64,
        })
    }
}

/// The cut of a combination of rows. None where its numbers are too large, or round too well.
pub(super) fn rounded(rows: &[(&Row, f64)], points: &[Point]) -> Option<Row> {
    let (mut sum, mut factors) = (Sum::default(), Vec::new());
    for &(row, multiplier) in rows {
        (multiplier.abs() * row.size() <= LARGEST_PRODUCT).then_some(())?;
        let factor = (multiplier * UNIT as f64).round() as i64;
        sum.add(row, factor.into());
        factors.push(i128::from(factor));
    }
    for (&column, weight) in &sum.weights {
        let point = points[column];
        (point.max.max(-point.min) <= LARGEST_BOUND).then_some(())?;
        sum.constant -= weight * point.anchor().0;
    }
    let fraction = sum.constant.rem_euclid(UNIT);
    (fraction.min(UNIT - fraction) >= LEAST_FRACTION).then_some(())?;
    let round = |weight: i128| {
        (UNIT - fraction) * weight.div_euclid(UNIT) + (weight.rem_euclid(UNIT) - fraction).max(0)
    };
    sum.constant = round(sum.constant);
    for (&column, weight) in &mut sum.weights {
        let (bound, sign) = points[column].anchor();
        *weight = sign * round(sign * *weight);
        sum.constant += *weight * bound;
    }
    for (&(row, _), factor) in rows.iter().zip(factors) {
        sum.add(row, -round(factor));
    }
    sum.shrunk(points)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(row: &Row, values: [i64; 3]) -> bool {
        let terms = row.terms.iter().map(|&(at, weight)| weight * values[at]);
        terms.sum::<i64>() <= row.limit
    }

    #[test]
    fn a_cut_keeps_every_solution_of_its_rows() {
        let (rng, mut useful) = (&mut fastrand::Rng::with_seed(0), 0);
        for _ in 0..3000 {
            let points = [(); 3].map(|()| {
                let (min, max) = (rng.i64(-3..=0), rng.i64(1..=3));
                let value = min as f64 + rng.f64() * (max - min) as f64;
                Point { value, min, max }
            });
            let rows = [(); 2].map(|()| Row {
                terms: (0..3).map(|column| (column, rng.i64(-9..=9))).collect(),
                limit: rng.i64(-5..=15),
            });
            let weighted = rows.each_ref().map(|row| (row, rng.f64() - 0.3));
            let Some(cut) = rounded(&weighted, &points) else {
                continue;
            };
            let [xs, ys, zs] = points.map(|point| point.min..=point.max);
            let pairs = xs.flat_map(|x| ys.clone().map(move |y| (x, y)));
            for values in pairs.flat_map(|(x, y)| zs.clone().map(move |z| [x, y, z])) {
                let is_solution = rows.iter().all(|row| holds(row, values));
                assert!(!is_solution || holds(&cut, values));
                useful += usize::from(!holds(&cut, values));
            }
        }
        assert!(useful > 10_000, "{useful}");
    }

    #[test]
    fn half_of_an_odd_limit_is_rounded_down() {
        let row = Row {
            terms: vec![(0, 2), (1, 2)],
            limit: 3,
        };
        let points = [1.5, 0.0].map(|value| Point {
            value,
            min: 0,
            max: 5,
        });
        let cut = rounded(&[(&row, 0.5)], &points).unwrap();
        assert!(holds(&cut, [1, 0, 0]) && cut.efficacy(&points) > 0.3);
    }
}
