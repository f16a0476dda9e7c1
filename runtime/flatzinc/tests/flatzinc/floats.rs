//! Float models whose answers are known.

use tauten_flatzinc::Conclusion::{self, Complete, Open, Unsatisfiable};

use crate::{ALL, run};

type Test = fn(f64, f64) -> bool;
type Function = fn(f64) -> f64;

/// The points and the conclusion for a model of `x` and `y`, whose types come first.
fn solved(types: [&str; 2], rest: &str, solutions: Option<u64>) -> (Vec<[f64; 2]>, Conclusion) {
    let [x, y] = types;
    let text = format!("var {x}: x :: output_var; var {y}: y :: output_var; {rest}");
    let found = run(&text, solutions);
    assert!(!found.solutions.concat().contains("-0.0;"), "{found:?}");
    let points = found.points().into_iter().map(|point| [point[0], point[1]]);
    (points.collect(), found.end.unwrap())
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

#[test]
fn a_printed_point_meets_its_constraints() {
    let cases: [(&str, &str, Test); 9] = [
        ("0.0..10.0", "float_times(x, y, 3.0)", |x, y| {
            is_near(x * y, 3.0)
        }),
        ("float", "float_times(x, y, -3.0)", |x, y| {
            is_near(x * y, -3.0)
        }),
        (
            "float",
            "float_lin_le([-1.0, 1.0], [x, y], -3.0)",
            |x, y| x >= y + 3.0,
        ),
        (
            "0.0..50.0",
            "float_lt(31.0, x); constraint float_lt(x, y)",
            |x, y| 31.0 < x && x < y,
        ),
        (
            "-1.0..1.0",
            "float_ne(x, y); constraint float_ne(x, -0.0)",
            |x, y| x != y && x != 0.0,
        ),
        ("0.0..1.0", "float_le_reif(x, y, false)", |x, y| x > y),
        ("0.0..1.0", "float_in_reif(x, 0.0, 0.999, false)", |x, _| {
            x > 0.999
        }),
        (
            "0.0..1e-20",
            "float_lin_eq([1.0, 3.0], [x, y], 3.5e-20)",
            |x, y| is_near(x + 3.0 * y, 3.5e-20),
        ),
        (
            "float",
            "float_lin_eq([1.0, -1.0], [x, y], 0.3); constraint float_le(1e6, y)",
            |x, y| (x - y - 0.3).abs() < 1e-7,
        ),
    ];
    for (range, constraint, holds) in cases {
        let rest = format!("constraint {constraint}; solve satisfy;");
        for wanted in [None, ALL] {
            let (points, end) = solved([range; 2], &rest, wanted);
            assert!(
                !points.is_empty() && points.iter().all(|&[x, y]| holds(x, y)),
                "{constraint}: {points:?}"
            );
            assert_eq!(
                end, Open,
                "{constraint} has more solutions than can be printed"
            );
        }
    }
}

#[test]
fn each_function_is_right_for_small_and_large_operands() {
    let functions: [(&str, Function); 18] = [
        ("abs", f64::abs),
        ("sqrt", f64::sqrt),
        ("exp", f64::exp),
        ("ln", f64::ln),
        ("log2", f64::log2),
        ("log10", f64::log10),
        ("sin", f64::sin),
        ("cos", f64::cos),
        ("tan", f64::tan),
        ("asin", f64::asin),
        ("acos", f64::acos),
        ("atan", f64::atan),
        ("sinh", f64::sinh),
        ("cosh", f64::cosh),
        ("tanh", f64::tanh),
        ("asinh", f64::asinh),
        ("acosh", f64::acosh),
        ("atanh", f64::atanh),
    ];
    for (name, function) in functions {
        for operand in [-1e9, -850.0, -0.7, 0.0, 1e-10, 0.3, 1.0, 25.0, 850.0] {
            let rest = format!(
                "constraint float_{name}(x, y); constraint float_eq(x, {operand:?}); solve satisfy;"
            );
            let (points, _) = solved(["float"; 2], &rest, None);
            let expected = function(operand);
            let is_right = match points[..] {
                [[_, y]] => is_near(y, expected),
                _ => !expected.is_finite(),
            };
            assert!(is_right, "{name}({operand}) is {expected}: {points:?}");
        }
    }
}

#[test]
fn a_search_is_complete_only_where_it_printed_every_solution() {
    let roots =
        "constraint float_times(x, x, 2.0); constraint float_times(x, 3.0, y); solve satisfy;";
    let (points, end) = solved(["float"; 2], roots, ALL);
    assert!(end == Complete && points.len() == 2, "{points:?}");
    assert!(
        points
            .iter()
            .all(|&[x, y]| is_near(x * x, 2.0) && is_near(y, 3.0 * x))
    );
    for none in [
        "float_exp(x, 3.0)",
        "float_lt(x, y); constraint float_lt(y, x)",
        "float_lt(x, -0.0)",
    ] {
        let rest = format!("constraint {none}; solve satisfy;");
        assert_eq!(
            solved(["0.0..1.0"; 2], &rest, ALL),
            (vec![], Unsatisfiable),
            "{none}"
        );
    }
}

#[test]
fn each_value_of_a_boolean_that_minizinc_made_up_is_tried() {
    let either = "var bool: a :: var_is_introduced; var bool: b :: var_is_introduced;
        constraint float_eq_reif(x, -0.0, a); constraint float_eq_reif(x, 1.0, b);
        constraint bool_clause([a, b], []); constraint float_eq(x, y);";
    let (points, end) = solved(["-2.0..2.0"; 2], &format!("{either} solve satisfy;"), ALL);
    assert!(end == Complete && points.len() == 2, "{points:?}");
}

#[test]
fn an_optimum_is_right_at_any_scale() {
    let integer = |sum: &str| {
        format!("var 0..3: i; var float: f; constraint int2float(i, f); constraint {sum};")
    };
    let parabola = |scale: &str| {
        format!(
            "var float: r; var float: p; constraint float_plus(x, r, 1.0); constraint float_times(x, r, p);
             constraint float_times(p, {scale}, y);"
        )
    };
    for (constraints, best, within) in [
        (
            integer("float_lin_eq([1e-8, -1.0], [f, y], 0.0)"),
            3e-8,
            1e-20,
        ),
        (
            integer("float_lin_eq([0.5, -1.0], [f, y], -1e9)"),
            1e9 + 1.5,
            0.0,
        ),
        (
            integer("float_lin_eq([0.5, 1.0, -1.0], [f, x, y], -1e9)"),
            1e9 + 2.5,
            0.0,
        ),
        (parabola("1.0"), 0.25, 1e-7),
        (parabola("1e-12"), 0.25e-12, 1e-19),
        ("constraint float_lt(y, x);".into(), 1.0, 1e-7),
    ] {
        let rest = format!("{constraints} solve maximize y;");
        let (points, end) = solved(["0.0..1.0", "float"], &rest, None);
        assert!(points.is_sorted_by(|a, b| a[1] < b[1]), "{points:?}");
        let last = points.last().unwrap()[1];
        assert!(
            end == Complete && (last - best).abs() <= within,
            "{constraints}: {last} {end:?}"
        );
    }
}

#[test]
fn an_objective_without_a_bound_has_no_optimum() {
    let (points, end) = solved(
        ["float"; 2],
        "constraint float_le(x, y); solve maximize y;",
        None,
    );
    assert!(end == Open && !points.is_empty());
}
