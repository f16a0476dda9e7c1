//! Each contractor of the searches keeps a planted solution, and does what it is there for.

use fastrand::Rng;

use super::model::{INF, Model};
use super::propagation::{planted_system, random_expression};
use crate::contract::univariate::Univariate;
use crate::number::real::Interval;
use crate::search::real::pruner::Pruner;

use crate::search::real::Proof;

/// A box around a point, of any size and off centre.
fn around(rng: &mut Rng, x: f64) -> Interval {
    let scale = [1e-6, 0.01, 0.3, 3.0, 1e4][rng.usize(..5)];
    Interval::of(x - scale * rng.f64(), x + scale * rng.f64())
}

fn in_box_around(rng: &mut Rng, point: [f64; 3]) -> Model {
    let mut model = Model::default();
    for (name, x) in ["X", "Y", "Z"].into_iter().zip(point) {
        let bounds = around(rng, x);
        model.bound(name, bounds.lo, bounds.hi);
    }
    model
}

#[test]
fn the_linear_relaxation_keeps_a_planted_solution() {
    let (mut rng, mut gains) = (Rng::with_seed(1), 0);
    for _ in 0..2500 {
        let (point, constraints) = planted_system(&mut rng);
        let mut model = in_box_around(&mut rng, point);
        model.post(&constraints).unwrap();
        let vars = model.vars("X Y Z");
        let mut pruner = Pruner::reached_from(&model.solver, &vars, None);
        pruner
            .start(&pruner.system.start.clone())
            .expect(&constraints);
        let before = pruner.cell();
        pruner.contract_linearly().expect(&constraints);
        gains += usize::from(
            before
                .iter()
                .zip(pruner.cell())
                .any(|(old, new)| new.width() < 0.5 * old.width()),
        );
        let mut kept = pruner.system.vars.iter().zip(pruner.cell());
        assert!(
            kept.all(|(var, x)| x.contains(point[var.index()])),
            "{constraints}"
        );
    }
    assert!(gains > 50, "{gains}");
}

#[test]
fn no_bound_on_an_objective_cuts_off_a_point() {
    let (mut rng, mut convex) = (Rng::with_seed(2), 0);
    for round in 0..2500 {
        let point = [(); 3].map(|()| f64::from(rng.i32(-16..=16)) / 8.0);
        let mut model = in_box_around(&mut rng, point);
        let [a, b, c] = [(); 3].map(|()| random_expression(&mut rng, 2));
        let text = match round % 3 {
            0 => format!("({a} - X)^2 + 3*({b} + Y)^2 + 0.1*({c} - Z)^2"),
            1 => format!("X*X + Y*Y + Z*Z + X*Y + {a} + {b}*{c}"),
            _ => format!("({a})^4 - 2*({a})^3 + {a} + (X + 2)*log(X + 2) + Y^2/3"),
        };
        let objective = model.expression(&text);
        let vars = model.vars("X Y Z");
        let mut pruner = Pruner::reached_from(&model.solver, &vars, Some(&objective));
        let (graph, node) = (&pruner.system.graph, pruner.system.objective.unwrap());
        let mut values = Vec::from(point.map(<Interval>::point));
        if graph.evaluate(&mut values, &[]) != crate::contract::Verdict::Satisfied {
            continue;
        }
        let value = values[node.index()];
        pruner.start(&pruner.system.start.clone()).expect(&text);
        pruner
            .narrow([(node, Interval::of(-INF, value.hi))])
            .expect(&text);
        pruner.apply_newton().expect(&text);
        pruner.bound_squares(node).expect(&text);
        convex += usize::from(pruner.bound_by_convexity().expect(&text).is_some());
        pruner.bound_linearly(node).expect(&text);
        assert!(
            pruner
                .cell()
                .iter()
                .zip(point)
                .all(|(x, at)| x.contains(at)),
            "{text}"
        );
        assert!(pruner.values[node.index()].lo <= value.hi, "{text}");
    }
    assert!(convex > 100, "{convex}");
}

#[test]
fn a_polynomial_keeps_each_point_with_its_value() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..3000 {
        let mut coefficients: Vec<Interval> = (0..rng.usize(3..8))
            .map(|_| Interval::point(rng.i32(-4..=4).into()))
            .collect();
        coefficients.push(Interval::point([-3.0, 0.5, 1.0][rng.usize(..3)]));
        let x = f64::from(rng.i32(-40..=40)) / 8.0;
        let terms = coefficients
            .iter()
            .zip(0..)
            .map(|(each, power)| each.lo * x.powi(power));
        let (y, polynomial) = (terms.sum::<f64>(), Univariate::new(coefficients));
        let range = if rng.bool() {
            around(&mut rng, x)
        } else {
            Interval::ENTIRE
        };
        assert!(polynomial.image(range).contains(y), "{polynomial:?} {x}");
        let wanted = if rng.bool() {
            around(&mut rng, y)
        } else {
            Interval::point(y)
        };
        let found = polynomial.preimage(range, wanted);
        assert!(
            found.is_some_and(|found| found.contains(x) && found.magnitude() < 100.0),
            "{polynomial:?} {x} {found:?}"
        );
    }
}

/// Bratu's problem, which has two roots.
fn boundary_problem(points: usize, lo: f64, hi: f64) -> (Model, String) {
    let name = |at: usize| {
        if (1..=points).contains(&at) {
            format!("X{at}")
        } else {
            "0".into()
        }
    };
    let equation = |at: usize| {
        format!(
            "{} - 2*{} + {} + exp({})/{} == 0",
            name(at - 1),
            name(at),
            name(at + 1),
            name(at),
            (points + 1).pow(2)
        )
    };
    let names = Vec::from_iter((1..=points).map(name)).join(" ");
    (
        Model::of(
            &names,
            lo,
            hi,
            &Vec::from_iter((1..=points).map(equation)).join(";"),
        ),
        names,
    )
}

#[test]
fn wide_boxes_cost_few_more_than_narrow_ones() {
    let (mut model, names) = boundary_problem(20, -1e8, 20.0);
    let (answers, boxes) = model.search(&names);
    let proofs = Vec::from_iter(answers.iter().map(|answer| answer.proof));
    assert_eq!(proofs, [Proof::Unique; 2]);
    assert!(boxes < 500, "{boxes}");
}

#[test]
fn a_large_sparse_system_is_proved() {
    let equations =
        (1..=2100).map(|at| format!("X{} - 9*X{at} + X{} + exp(X{at})/4 == 0", at - 1, at + 1));
    let names = Vec::from_iter((0..=2101).map(|at| format!("X{at}"))).join(" ");
    let mut model = Model::of(&names, -1.0, 1.0, "X0 == 0; X2101 == 0");
    model.post(&Vec::from_iter(equations).join(";")).unwrap();
    let answers = model.solve(&names);
    assert!(matches!(&answers[..], [only] if only.proof == Proof::Unique));
}

#[test]
fn minima_over_all_reals_are_enclosed_narrowly() {
    let cases = [
        ("", "X^4 - 3*X^3 + 2", -6.54296875),
        (
            "",
            "4*X^2 - 2.1*X^4 + X^6/3 + X*Y - 4*Y^2 + 4*Y^4",
            -1.0316284534898774,
        ),
        ("", "X*X + X*Y + Y*Y - X", -1.0 / 3.0),
        ("X + Y >= 2; X - Y <= 0", "X*X + 2*Y*Y", 3.0),
        ("X + Y <= 1; X - Y <= 1; 0 <= X + 1", "X*X*X - Y", -3.0),
        ("X + Y == 1", "X*log(X) + Y*log(Y)", -std::f64::consts::LN_2),
    ];
    for (constraints, objective, least) in cases {
        let mut model = Model::of("X Y", -INF, INF, constraints);
        let value = model.minimum(objective).unwrap().value;
        assert!(
            value.widened(1e-15).contains(least) && value.width() < 1e-6,
            "{objective}: {value:?}"
        );
    }
}

#[test]
fn a_large_boundary_problem_is_proved() {
    let (mut model, names) = boundary_problem(2100, 0.0, 1.0);
    let answers = model.solve(&names);
    assert!(matches!(&answers[..], [only] if only.proof == Proof::Unique));
}
