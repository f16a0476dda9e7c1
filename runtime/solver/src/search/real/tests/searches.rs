//! Root finding, optimisation, bisection and shaving.

use std::f64::consts::{PI, SQRT_2};
use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::model::{INF, Model, NEVER};
use super::propagation::planted_system;
use crate::number::real::{Interval, Precision};
use crate::search::real::{Answer, Bisection, Interrupted, Proof, Roots, shave};

fn first(answer: &Answer) -> Interval {
    answer.intervals[0].1
}

/// Checks the proof of each answer, and that its first variable is near the expected root.
#[track_caller]
fn assert_roots(mut model: Model, names: &str, proof: Proof, expected: &[f64]) {
    let mut answers = model.solve(names);
    answers.sort_by(|a, b| first(a).lo.total_cmp(&first(b).lo));
    assert_eq!(answers.len(), expected.len(), "{answers:?}");
    let tolerance = if proof == Proof::Unique { 1e-13 } else { 1e-3 };
    for (answer, &root) in answers.iter().zip(expected) {
        let near = Interval::point(root).widened(tolerance * root.abs().max(1e-3));
        assert!(
            answer.proof == proof && first(answer).is_within(near),
            "{root}: {answer:?}"
        );
    }
}

#[test]
fn simple_roots_are_proved() {
    let x = ((5f64.sqrt() - 1.0) / 2.0).sqrt();
    let unique = |names, lo, hi, text, roots: &[f64]| {
        assert_roots(Model::of(names, lo, hi, text), names, Proof::Unique, roots)
    };
    let parabola = Model::of("X Y", -INF, INF, "Y == X^2; X^2 + Y^2 == 1");
    assert_roots(parabola, "X", Proof::Unique, &[-x, x]);
    unique("X", -INF, INF, "X == cos(X)", &[0.7390851332151607]);
    unique("X", -1.0, 7.0, "sin(X) == 0", &[0.0, PI, 2.0 * PI]);
    unique("X Y", -INF, INF, "X + Y^3 == 3; X - Y == 1", &[2.0]);
    let either = "(X*X == 2 or X*X == 9) and X > 0";
    unique("X", -9.0, 9.0, either, &[SQRT_2, 3.0]);
}

#[test]
fn a_root_on_a_bound_is_proved_only_if_it_is_certainly_inside() {
    let unit = |text| Model::of("X", 0.0, 1.0, text);
    assert_roots(unit("X^2 - X == 0"), "X", Proof::Unique, &[0.0, 1.0]);
    assert_roots(unit("X^2 - X == 0; X > 0"), "X", Proof::Unique, &[1.0]);
    for mut model in [
        Model::of("X", 3.0, PI, "sin(X) == (X + 1)*X - X^2 - X"),
        unit("exp(X + 1) + 1e-30 == exp(1)"),
    ] {
        assert!(
            model
                .solve("X")
                .iter()
                .all(|answer| answer.proof == Proof::Unknown)
        );
    }
}

#[test]
fn unbounded_variables_leave_no_box_at_infinity() {
    let unique = |text, roots: &[f64]| {
        assert_roots(Model::of("X", -INF, INF, text), "X", Proof::Unique, roots)
    };
    unique(
        "X^4 - 10*X^3 + 35*X^2 - 50*X + 24 == 0",
        &[1.0, 2.0, 3.0, 4.0],
    );
    unique("2^X == X^2", &[-0.766664695962123, 2.0, 4.0]);
    unique("exp(X) == X^2", &[-0.7034674224983917]);
    unique(
        "log(X) == X - 2",
        &[0.15859433956303937, 3.1461932206205825],
    );
}

#[test]
fn a_singular_root_comes_once_and_unproved() {
    let unknown = |text, roots: &[f64]| {
        assert_roots(Model::of("X", -2.0, 2.0, text), "X", Proof::Unknown, roots)
    };
    unknown("X^2 - 2*X + 1 == 0", &[1.0]);
    unknown("X^3 - 3*X^2 + 3*X - 1 == 0", &[1.0]);
    unknown("X^4 - 4*X^2 + 4 == 0", &[-SQRT_2, SQRT_2]);
    unknown("X^2 - 2*X + 1 + 1e-30 == 0", &[1.0]);
    let tangent = Model::of("X Y", -9.0, 9.0, "X^2 + Y^2 == 2; X*Y == 1");
    assert_roots(tangent, "X Y", Proof::Unknown, &[-1.0, 1.0]);
}

#[test]
fn what_cancels_between_equations_is_found_without_search() {
    let equations = "A+A+B+C+D == 5; A+B+B+C+D == 5; A+B+C+C+D == 5; A*B*C*D == 1";
    let (answers, boxes) = Model::of("A B C D", -100.0, 100.0, equations).search("A B C D");
    assert!(answers.len() == 2 && boxes < 30, "{answers:?} {boxes}");
}

#[test]
fn an_expanded_polynomial_gives_each_root_once() {
    let answers = Model::of("X", -9.0, 9.0, "X^4 - 4*X^3 + 6*X^2 - 4*X + 1 == 0").solve("X");
    assert!(
        answers.len() == 1 && first(&answers[0]).contains(1.0),
        "{answers:?}"
    );
}

#[test]
fn close_roots_are_told_apart() {
    let model = Model::of("X", -9.0, 9.0, "(X - 1)*(X - 1.000000001) == 0");
    assert_roots(model, "X", Proof::Unique, &[1.0, 1.000000001]);
}

#[test]
fn a_curve_or_a_region_is_a_wide_answer_found_in_few_boxes() {
    let cases = [
        ("X Y", 9.0, "X^2 + Y^2 == 1", 1),
        ("X Y", 9.0, "X + Y == 1; 2*X + 2*Y == 2", 1),
        ("X Y", INF, "X + Y == 1", 1),
        ("X Y", 9.0, "X*Y == 1", 2),
        ("X Y", 9.0, "X^2 + Y^2 <= 1", 1),
        ("X Y Z W", 9.0, "X^2 + Y^2 + Z^2 + W^2 == 1", 1),
        ("X Y", INF, "", 1),
    ];
    for (names, reach, constraints, count) in cases {
        let (answers, boxes) = Model::of(names, -reach, reach, constraints).search(names);
        assert_eq!(answers.len(), count, "{constraints}: {answers:?}");
        assert!(
            answers
                .iter()
                .all(|a| a.proof == Proof::Unknown && first(a).width() >= 2.0)
        );
        assert!(boxes < 20_000, "{constraints}: {boxes}");
    }
}

#[test]
fn integers_are_enumerated_beside_reals() {
    let mut model = Model::default();
    model.integers("N", 1.0, 4.0);
    model.post("X*X == N; X >= 0; N != 3").unwrap();
    assert_roots(model, "X N", Proof::Unique, &[1.0, SQRT_2, 2.0]);
}

#[test]
fn the_answers_cover_a_planted_solution() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..60 {
        let (point, constraints) = planted_system(&mut rng);
        let mut model = Model::of("X Y Z", -2.0, 2.5, &constraints);
        let vars = model.vars("X Y Z");
        let mut roots = Roots::new(&model.solver, &vars, Precision::Digits(3));
        let covers = |answer: &Answer| {
            answer
                .intervals
                .iter()
                .all(|(var, x)| x.contains(point[var.index()]))
        };
        let mut answers = std::iter::from_fn(|| roots.next(&NEVER).unwrap());
        assert!(answers.any(|answer| covers(&answer)), "{constraints}");
    }
}

#[test]
fn an_interrupted_search_resumes() {
    let mut model = Model::of("X", 0.5, 7.0, "sin(X) == 0");
    let vars = model.vars("X");
    let mut roots = Roots::new(&model.solver, &vars, Precision::DEFAULT);
    assert!(first(&roots.next(&NEVER).unwrap().unwrap()).contains(PI));
    assert_eq!(roots.next(&AtomicBool::new(true)).err(), Some(Interrupted));
    assert!(first(&roots.next(&NEVER).unwrap().unwrap()).contains(2.0 * PI));
}

#[test]
fn minima_are_enclosed_narrowly() {
    let camel = "4*X^2 - 2.1*X^4 + X^6/3 + X*Y - 4*Y^2 + 4*Y^4";
    let cases = [
        ("", camel, -1.0316284534898774),
        (&format!("Z == {camel}"), "Z", -1.0316284534898774),
        ("", "100*(Y - X^2)^2 + (1 - X)^2", 0.0),
        ("X^2 + Y^2 == 1", "X + Y", -SQRT_2),
        ("X^2 + Y^2 <= 1; Y > 0.5", "X + Y", 0.5 - 0.75f64.sqrt()),
        ("X + 2*Y >= 1; 3*X + Y >= 2", "X + Y", 0.8),
        ("X <= -2 or X >= 1", "X^2 + abs(Y)", 1.0),
        ("", "X*Y", -9.0),
        ("X + Y >= 1", "X + Y", 1.0),
        ("X^2 - 2*X + 1 == 0", "X + Y^2", 1.0),
    ];
    for (constraints, objective, least) in cases {
        let mut model = Model::of("X Y", -3.0, 3.0, constraints);
        let value = model.minimum(objective).unwrap().value;
        let is_narrow = value.width() < 1e-6;
        assert!(
            value.widened(1e-15).contains(least) && is_narrow,
            "{objective}: {value:?}"
        );
    }
}

#[test]
fn an_optimum_may_be_unbounded_or_absent() {
    assert_eq!(Model::default().minimum("X").unwrap().value.lo, -INF);
    let conflict = "X + Y == 1; X + Y + X*0 >= 1.001 + (X - Y)^2";
    assert!(Model::of("X Y", -3.0, 3.0, conflict).minimum("X").is_none());
}

#[test]
fn the_place_of_a_minimum_is_one_basin() {
    let mut model = Model::of("X", -3.0, 3.0, "");
    let place = model.minimum("(X^2 - 2)^2").unwrap().place;
    assert!(
        first(&place).abs().contains(SQRT_2) && first(&place).width() < 1e-2,
        "{place:?}"
    );
}

#[test]
fn bisection_goes_left_to_right() {
    let mut model = Model::of("X", 0.0, 1.0, "");
    let vars = model.vars("X");
    let mut boxes = Bisection::new(&model.solver, vars, Precision::Width(0.3));
    let starts = std::iter::from_fn(|| boxes.next(&NEVER).unwrap()).map(|answer| first(&answer).lo);
    assert_eq!(starts.collect::<Vec<_>>(), [0.0, 0.25, 0.5, 0.75]);
}

#[test]
fn shaving_finds_ranges_that_propagation_misses() {
    let mut model = Model::of("X Y", 0.0, 100.0, "X + Y == 2; Y <= X + 1; Y >= 1 + log(X)");
    let vars = model.vars("X Y");
    assert_eq!(
        shave(&mut model.solver, &vars, Precision::Width(1e-6), 3, &NEVER),
        Ok(Ok(()))
    );
    let (lo, hi) = model.range("X");
    assert!(
        (0.49999..=0.5).contains(&lo) && (1.0..1.00001).contains(&hi),
        "{lo} {hi}"
    );
}

#[test]
fn deeper_shaving_prunes_more() {
    let widths = [3, 4].map(|depth| {
        let mut model = Model::of(
            "X Y Z W",
            -9.0,
            9.0,
            "X + Y + Z + W == 0; X + Y - Z - W == 0; X - Y + Z - W == 0; X - Y - Z + W == sin(X)/1000",
        );
        let vars = model.vars("X Y Z W");
        shave(
            &mut model.solver,
            &vars,
            Precision::Width(0.01),
            depth,
            &NEVER,
        )
        .unwrap()
        .unwrap();
        model.range("X").1
    });
    assert!(widths[0] > 1.0 && widths[1] < 0.1, "{widths:?}");
}
