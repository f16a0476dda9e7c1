//! Parameters change how long a search takes and how narrow its results are, but not their truth.

use std::f64::consts::SQRT_2;

use fastrand::Rng;

use super::model::Model;
use crate::model::Var;
use crate::number::real::Interval;
use crate::parameters::Parameters;
use crate::search::real::{Answer, Proof};

const GROUPS: [&str; 7] = [
    "reals",
    "contraction",
    "newton",
    "roots",
    "optima",
    "exact",
    "tableau",
];

/// A model in X, Y and Z for which a third of the parameters are at an end of their ranges.
fn extreme_model(seed: u64, constraints: &str) -> Model {
    let (mut rng, mut parameters) = (Rng::with_seed(seed), Parameters::default());
    for each in Parameters::list() {
        let (group, _) = each.name.split_once('.').unwrap();
        if GROUPS.contains(&group) && rng.u8(..3) == 0 {
            let end = [each.range.start(), each.range.end()][rng.usize(..2)];
            let value = if each.is_integer { end.ceil() } else { *end };
            parameters.set(&format!("{}={value}", each.name)).unwrap();
        }
    }
    let mut model = Model::default();
    model.solver.parameters = parameters.into();
    model.bound("X Y Z", -3.0, 3.0);
    model.post(constraints).unwrap();
    model
}

#[test]
fn searches_stay_right_at_the_ends_of_the_ranges() {
    let sphere = "X^2 + Y^2 + Z^2 == 6; X*Y*Z == 2; X + Y + Z == 4";
    let cubic = "X^3 - 7*X + 6 == 0; Y*Y == X*X; X*Y*Z == Y + Z";
    let systems = [
        (
            sphere,
            vec![[1.0, 1.0, 2.0], [1.0, 2.0, 1.0], [2.0, 1.0, 1.0]],
        ),
        (
            cubic,
            vec![
                [1.0, -1.0, 0.5],
                [2.0, 2.0, 2.0 / 3.0],
                [2.0, -2.0, 0.4],
                [-3.0, 3.0, -0.3],
                [-3.0, -3.0, -0.375],
            ],
        ),
    ];
    let minima = [
        ("X^2 + Y^2 == 1", "X + Y", -SQRT_2),
        ("X + 2*Y >= 1; 3*X + Y >= 2", "X + Y", 0.8),
        ("", "(X - 1)^2 + (X*Y - 2)^2 + 1", 1.0),
    ];
    for seed in 0..40 {
        for (constraints, roots) in &systems {
            let mut model = extreme_model(seed, constraints);
            let answers = model.solve("X Y Z");
            let holds = |answer: &Answer, root: &[f64; 3]| {
                let is_near =
                    |(var, x): &(Var, Interval)| x.widened(1e-15).contains(root[var.index()]);
                answer.intervals.iter().all(is_near)
            };
            for root in roots {
                assert!(answers.iter().any(|answer| holds(answer, root)), "{seed}");
            }
            for answer in answers.iter().filter(|each| each.proof == Proof::Unique) {
                let count = roots.iter().filter(|root| holds(answer, root)).count();
                assert_eq!(count, 1, "{seed}");
            }
            model.threads = 3;
            assert_eq!(
                format!("{:?}", model.solve("X Y Z")),
                format!("{answers:?}")
            );
        }
        for (constraints, objective, least) in minima {
            let mut model = extreme_model(seed, constraints);
            model.threads = 1 + seed as usize % 2;
            let value = model.minimum(objective).unwrap().value;
            assert!(value.widened(1e-15).contains(least), "{seed}: {value:?}");
        }
    }
}
