//! Random float models, each built around a point that solves it.
//!
//! Every printed point is checked by evaluating the model here. An optimum must be no worse than
//! any solution that sampling finds. `FLOAT_MODELS` sets how many models are tried.

use std::fmt::Write;

use fastrand::Rng;
use tauten_flatzinc::Conclusion;

use crate::run;

type Function = fn(f64, f64) -> f64;

/// Each builtin with its number of operands. All are defined everywhere.
const FUNCTIONS: [(&str, usize, Function); 9] = [
    ("times", 2, |a, b| a * b),
    ("times", 2, |a, b| a * b),
    ("plus", 2, |a, b| a + b),
    ("min", 2, f64::min),
    ("max", 2, f64::max),
    ("abs", 1, |a, _| a.abs()),
    ("sin", 1, |a, _| a.sin()),
    ("atan", 1, |a, _| a.atan()),
    ("tanh", 1, |a, _| a.tanh()),
];

struct Comparison {
    relation: &'static str,
    terms: [(f64, usize); 2],
    total: f64,
}

/// The variables are the inputs and then the results of the definitions. The first input is a float.
struct Model {
    /// Whether each input is an integer. All lie in -3..3.
    are_integers: Vec<bool>,
    /// The position in `FUNCTIONS`, and the operands.
    definitions: Vec<(usize, [usize; 2])>,
    /// At least one comparison of each holds.
    clauses: Vec<Vec<Comparison>>,
    planted: Vec<f64>,
}

impl Comparison {
    fn difference(&self, point: &[f64]) -> f64 {
        let sum: f64 = self
            .terms
            .iter()
            .map(|&(weight, at)| weight * point[at])
            .sum();
        sum - self.total
    }

    fn holds(&self, point: &[f64], slack: f64) -> bool {
        let difference = self.difference(point);
        match self.relation {
            "eq" => difference.abs() <= slack,
            "le" => difference <= slack,
            "lt" => difference < 0.0,
            _ => difference != 0.0,
        }
    }
}

impl Model {
    fn random(rng: &mut Rng) -> Model {
        let inputs = rng.usize(2..=3);
        let definition = |before| {
            (
                rng.usize(..FUNCTIONS.len()),
                [rng.usize(..before), rng.usize(..before)],
            )
        };
        let definitions = (inputs..inputs + 3).map(definition).collect();
        let mut model = Model {
            definitions,
            are_integers: (0..inputs).map(|at| at > 0 && rng.u8(..4) == 0).collect(),
            clauses: Vec::new(),
            planted: Vec::new(),
        };
        model.planted = model.sample(rng);
        for number in 0..rng.usize(1..=3) {
            let is_equation = number == 0 && rng.bool();
            let mut clause = vec![model.comparison(rng, is_equation)];
            if !is_equation && rng.u8(..3) == 0 {
                let mut other = model.comparison(rng, false);
                other.total -= 2.0;
                clause.push(other);
            }
            model.clauses.push(clause);
        }
        model
    }

    /// One that the planted point meets. An equation has the first input as a term, with a weight
    /// that nothing cancels, so that a real solution remains after its total is rounded.
    fn comparison(&self, rng: &mut Rng, is_equation: bool) -> Comparison {
        let mut term = || {
            (
                rng.choice([-2.0, -1.0, 0.5, 1.0, 3.0]).unwrap(),
                rng.usize(..self.planted.len()),
            )
        };
        let terms = [if is_equation { (1.3, 0) } else { term() }, term()];
        let relation = if is_equation {
            "eq"
        } else {
            rng.choice(["le", "le", "lt", "ne"]).unwrap()
        };
        let mut comparison = Comparison {
            relation,
            terms,
            total: 0.0,
        };
        let sum = comparison.difference(&self.planted);
        comparison.total = if is_equation {
            sum
        } else {
            (4.0 * sum + 1.1).floor() / 4.0
        };
        comparison
    }

    fn sample(&self, rng: &mut Rng) -> Vec<f64> {
        let input = |&is_integer: &bool| match is_integer {
            true => f64::from(rng.i8(-3..=3)),
            false => 5.8 * rng.f64() - 2.9,
        };
        let mut point: Vec<f64> = self.are_integers.iter().map(input).collect();
        for &(function, [a, b]) in &self.definitions {
            point.push(FUNCTIONS[function].2(point[a], point[b]));
        }
        point
    }

    fn is_solved_by(&self, point: &[f64], slack: f64) -> bool {
        let (inputs, results) = point.split_at(self.are_integers.len());
        let is_in_domain =
            |(x, &is_integer): (&f64, &bool)| x.abs() <= 3.0 && (!is_integer || x.fract() == 0.0);
        let is_defined = |(&(function, [a, b]), result): (&(usize, [usize; 2]), &f64)| {
            (FUNCTIONS[function].2(point[a], point[b]) - result).abs() <= slack
        };
        inputs.iter().zip(&self.are_integers).all(is_in_domain)
            && self.definitions.iter().zip(results).all(is_defined)
            && (self.clauses.iter()).all(|clause| {
                clause
                    .iter()
                    .any(|comparison| comparison.holds(point, slack))
            })
    }

    /// The FlatZinc, without the solve item.
    fn text(&self) -> Result<String, std::fmt::Error> {
        let (mut text, inputs) = (String::new(), self.are_integers.len());
        for (at, &is_integer) in self.are_integers.iter().enumerate() {
            writeln!(text, "var -3.0..3.0: v{at} :: output_var;")?;
            if is_integer {
                writeln!(
                    text,
                    "var -3..3: i{at}; constraint int2float(i{at}, v{at});"
                )?;
            }
        }
        for (at, &(function, operands)) in (inputs..).zip(&self.definitions) {
            let (name, count, _) = FUNCTIONS[function];
            let operands = operands.map(|at| format!("v{at}"))[..count].join(", ");
            writeln!(text, "var float: v{at} :: output_var :: is_defined_var;")?;
            writeln!(text, "constraint float_{name}({operands}, v{at});")?;
        }
        for (number, clause) in self.clauses.iter().enumerate() {
            let mut truths = Vec::new();
            for (
                position,
                Comparison {
                    relation,
                    terms,
                    total,
                },
            ) in clause.iter().enumerate()
            {
                let [(p, a), (q, b)] = terms;
                let arguments = format!("[{p:?}, {q:?}], [v{a}, v{b}], {total:?}");
                if clause.len() == 1 {
                    writeln!(text, "constraint float_lin_{relation}({arguments});")?;
                } else {
                    let truth = format!("b{number}_{position}");
                    writeln!(text, "var bool: {truth} :: var_is_introduced;")?;
                    writeln!(
                        text,
                        "constraint float_lin_{relation}_reif({arguments}, {truth});"
                    )?;
                    truths.push(truth);
                }
            }
            if !truths.is_empty() {
                writeln!(text, "constraint bool_clause([{}], []);", truths.join(", "))?;
            }
        }
        Ok(text)
    }
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("FLOAT_MODELS").map_or(100, |count| count.parse().unwrap())
}

#[test]
fn a_random_model_gets_a_point_that_solves_it() {
    for seed in seeds() {
        let model = Model::random(&mut Rng::with_seed(seed));
        let text = model.text().unwrap() + "solve satisfy;";
        let points = run(&text, Some(3)).points();
        let is_right = points.iter().all(|point| model.is_solved_by(point, 1e-7));
        assert!(is_right && !points.is_empty(), "{text}\n{points:?}");
    }
}

#[test]
fn no_solution_of_a_random_model_beats_what_is_called_optimal() {
    let mut proved = 0;
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let model = Model::random(rng);
        let objective = rng.usize(..model.planted.len());
        let (sign, direction) = rng.choice([(1.0, "minimize"), (-1.0, "maximize")]).unwrap();
        let text = format!("{}solve {direction} v{objective};", model.text().unwrap());
        let found = run(&text, None);
        let points = found.points();
        let is_right = points.iter().all(|point| model.is_solved_by(point, 1e-7));
        assert!(is_right && !points.is_empty(), "{text}\n{found:?}");
        if found.end == Ok(Conclusion::Complete) {
            proved += 1;
            let best = sign * points[points.len() - 1][objective];
            let samples = (0..2000).map(|_| model.sample(rng));
            let mut solutions = samples
                .filter(|point| model.is_solved_by(point, 0.0))
                .chain([model.planted.clone()]);
            let better =
                solutions.find(|point| sign * point[objective] < best - 1e-6 * best.abs().max(1.0));
            assert!(better.is_none(), "{text}\n{better:?} beats {found:?}");
        }
    }
    assert!(
        10 * proved >= 9 * seeds().end,
        "only {proved} were proved optimal"
    );
}
