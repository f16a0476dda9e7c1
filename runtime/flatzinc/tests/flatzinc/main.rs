//! FlatZinc from text to text, without MiniZinc.

mod conditions;
mod floats;
mod random_floats;

use tauten_flatzinc::{Conclusion, Error, LIBRARY, Options, Report, solve};

#[derive(Debug)]
struct Run {
    solutions: Vec<String>,
    warnings: Vec<String>,
    end: Result<Conclusion, Error>,
}

fn run(text: &str, solutions: Option<u64>) -> Run {
    let mut run = Run {
        solutions: Vec::new(),
        warnings: Vec::new(),
        end: Ok(Conclusion::Open),
    };
    solve(
        text,
        &Options {
            solutions,
            ..Options::default()
        },
        &mut |report| match report {
            Report::Solution(solution) => run
                .solutions
                .push(solution.replace('\n', " ").trim().into()),
            Report::Warning(warning) => run.warnings.push(warning.to_string()),
            Report::End(end) => run.end = end,
            Report::Start { .. } | Report::Progress(_) => {}
        },
    );
    run
}

impl Run {
    /// The numbers of each solution, in the order of their variables.
    fn points(&self) -> Vec<Vec<f64>> {
        let numbers = |solution: &String| {
            let words = solution.split([' ', ';']);
            words.filter_map(|word| word.parse().ok()).collect()
        };
        self.solutions.iter().map(numbers).collect()
    }
}

const ALL: Option<u64> = Some(u64::MAX);

type Meaning = fn([i64; 3], [bool; 3]) -> bool;

const BUILTINS: &[(&str, Meaning)] = &[
    ("int_eq(x,y", |[x, y, _], _| x == y),
    ("int_ne(x,1", |[x, ..], _| x != 1),
    ("int_le(x,y", |[x, y, _], _| x <= y),
    ("int_lt(x,y", |[x, y, _], _| x < y),
    ("int_lin_eq([2,-3,1],[x,y,z],1", |[x, y, z], _| {
        2 * x - 3 * y + z == 1
    }),
    ("int_lin_ne([2,1],[x,y],1", |[x, y, _], _| 2 * x + y != 1),
    ("int_lin_le([2,-3,4],[x,y,1],1", |[x, y, _], _| {
        2 * x - 3 * y + 4 <= 1
    }),
    ("int_plus(x,y,z", |[x, y, z], _| x + y == z),
    ("int_times(x,y,z", |[x, y, z], _| x * y == z),
    ("int_div(x,y,z", |[x, y, z], _| x.checked_div(y) == Some(z)),
    ("int_mod(x,y,z", |[x, y, z], _| x.checked_rem(y) == Some(z)),
    ("int_abs(x,y", |[x, y, _], _| x.abs() == y),
    ("int_min(x,y,z", |[x, y, z], _| x.min(y) == z),
    ("int_max(x,y,z", |[x, y, z], _| x.max(y) == z),
    ("int_pow(x,y,z", |[x, y, z], _| {
        let power = x.pow(y.unsigned_abs() as u32);
        Some(z)
            == if y < 0 {
                1_i64.checked_div(power)
            } else {
                Some(power)
            }
    }),
    ("array_int_maximum(z,[x,y,0]", |[x, y, z], _| {
        z == x.max(y).max(0)
    }),
    ("array_int_minimum(z,[x,y,0]", |[x, y, z], _| {
        z == x.min(y).min(0)
    }),
    ("array_int_element(x,[2,-1],y", |[x, y, _], _| {
        [(1, 2), (2, -1)].contains(&(x, y))
    }),
    ("array_var_int_element(x,[y,1],z", |[x, y, z], _| {
        [(1, y), (2, 1)].contains(&(x, z))
    }),
    ("array_bool_element(x,[true,false],a", |[x, ..], [a, ..]| {
        [(1, true), (2, false)].contains(&(x, a))
    }),
    ("array_var_bool_element(x,[a,b],c", |[x, ..], [a, b, c]| {
        [(1, a), (2, b)].contains(&(x, c))
    }),
    ("set_in(x,{-2,0,1}", |[x, ..], _| [-2, 0, 1].contains(&x)),
    ("set_in(x,1..0", |_, _| false),
    ("bool2int(a,x", |[x, ..], [a, ..]| x == i64::from(a)),
    ("bool_eq(a,b", |_, [a, b, _]| a == b),
    ("bool_not(a,b", |_, [a, b, _]| a != b),
    ("bool_le(a,b", |_, [a, b, _]| a <= b),
    ("bool_lt(a,b", |_, [a, b, _]| !a && b),
    ("bool_and(a,b,c", |_, [a, b, c]| c == (a && b)),
    ("bool_or(a,b,c", |_, [a, b, c]| c == (a || b)),
    ("bool_xor(a,b", |_, [a, b, _]| a != b),
    ("bool_xor(a,b,c", |_, [a, b, c]| c == (a != b)),
    ("bool_clause([a,false],[b,c]", |_, [a, b, c]| a || !b || !c),
    ("array_bool_and([a,b,true],c", |_, [a, b, c]| c == (a && b)),
    ("array_bool_and([],c", |_, [.., c]| c),
    ("array_bool_or([a,b]", |_, [a, b, _]| a || b),
    ("array_bool_or([a,b],c", |_, [a, b, c]| c == (a || b)),
    ("array_bool_xor([a,b,c]", |_, [a, b, c]| a ^ b ^ c),
    ("bool_lin_eq([1,-2],[a,b],x", |[x, ..], [a, b, _]| {
        i64::from(a) - 2 * i64::from(b) == x
    }),
    ("bool_lin_le([1,2],[a,b],1", |_, [_, b, _]| !b),
];

#[test]
fn each_builtin_matches_brute_force_plain_reified_and_half_reified() {
    let integers = ["x", "y", "z"].map(|name| format!("var -2..2: {name} :: output_var;\n"));
    let booleans = ["a", "b", "c", "r"].map(|name| format!("var bool: {name} :: output_var;\n"));
    for (start, meaning) in BUILTINS {
        for suffix in ["", "_reif", "_imp"] {
            let call = start.replacen('(', &format!("{suffix}("), 1)
                + if suffix.is_empty() { ")" } else { ",r)" };
            let mut found = run(
                &format!(
                    "{}{}constraint {call};\nsolve satisfy;",
                    integers.concat(),
                    booleans.concat()
                ),
                ALL,
            );
            let mut expected = Vec::new();
            for number in 0..125 * 16 {
                let [x, y, z] = [16, 80, 400].map(|unit| number / unit % 5 - 2);
                let [a, b, c, r] = [1, 2, 4, 8].map(|bit| number & bit != 0);
                let holds = meaning([x, y, z], [a, b, c]);
                if [("", holds), ("_reif", r == holds), ("_imp", !r || holds)]
                    .contains(&(suffix, true))
                {
                    expected.push(format!(
                        "x = {x}; y = {y}; z = {z}; a = {a}; b = {b}; c = {c}; r = {r};"
                    ));
                }
            }
            expected.sort();
            found.solutions.sort();
            assert!(found.solutions == expected, "{call}");
            assert_eq!(
                found.end,
                Ok(if expected.is_empty() {
                    Conclusion::Unsatisfiable
                } else {
                    Conclusion::Complete
                })
            );
        }
    }
}

const KNAPSACK: &str = "predicate fzn_all_different_int(array [int] of var int: x);
array [1..3] of int: w = [3, 0x4, -1]; % weights
var 0..4: x; var {0,1,3}: y :: var_is_introduced; var int: cost :: output_var :: is_defined_var;
array [1..4] of var int: all :: output_array([0..1, 1..2]) = [x, y, 7, x];
constraint int_lin_eq(w, [x, y, cost], 0) :: defines_var(cost) :: mzn_path(\"a \\\" b\");
constraint int_lin_le([2, 3], [x, y], 11);
constraint fzn_all_different_int([x, y, 4]);
solve :: seq_search([int_search(all, first_fail, indomain_min, complete)]) maximize cost;";

#[test]
fn an_optimisation_reports_ever_better_solutions() {
    let found = run(KNAPSACK, None);
    assert_eq!(
        found.solutions.last().unwrap(),
        "cost = 15; all = array2d(0..1, 1..2, [1, 3, 7, 1]);"
    );
    assert_eq!(
        (found.end, found.warnings.len()),
        (Ok(Conclusion::Complete), 0)
    );
    let first = run(KNAPSACK, Some(1));
    assert_eq!(
        (first.solutions.len(), first.end),
        (1, Ok(Conclusion::Open))
    );
}

#[test]
fn annotations_order_the_solutions_and_unknown_ones_are_warned_of() {
    let with = |annotation| {
        run(
            &format!("var 1..3: x :: output_var;\nsolve :: {annotation} satisfy;"),
            ALL,
        )
    };
    assert_eq!(
        with("int_search([x], input_order, indomain_max, complete)").solutions,
        ["x = 3;", "x = 2;", "x = 1;"]
    );
    assert_eq!(with("warm_start([x], [2])").solutions[0], "x = 2;");
    assert_eq!(
        with("guess(x)").warnings,
        ["2: the annotation `guess` is unknown or malformed, and is ignored"]
    );
}

#[test]
fn names_that_minizinc_made_up_stay_apart() {
    let text = "var 1..1: X_INTRODUCED_1_; var 2..2: X_INTRODUCED_01_; var 3..3: X_INTRODUCED_99999999999_;
        array [1..3] of var int: a :: output_array([1..3]) = [X_INTRODUCED_1_, X_INTRODUCED_01_, X_INTRODUCED_99999999999_];
        solve satisfy;";
    assert_eq!(run(text, None).solutions, ["a = array1d(1..3, [1, 2, 3]);"]);
}

#[test]
fn variables_that_are_not_printed_repeat_no_solution() {
    assert_eq!(
        run(
            "var 1..2: x :: output_var; var 1..5: y; solve satisfy;",
            ALL
        )
        .solutions
        .len(),
        2
    );
}

#[test]
fn the_free_booleans_of_half_reifications_are_not_enumerated() {
    let free = |number| {
        format!("var bool: b{number} :: var_is_introduced; constraint int_le_imp(x, 2, b{number});")
    };
    let text = format!(
        "var 1..3: x :: output_var; {} solve satisfy;",
        String::from_iter((0..60).map(free))
    );
    let found = run(&text, ALL);
    assert_eq!(
        (found.solutions.len(), found.end),
        (3, Ok(Conclusion::Complete))
    );
}

#[test]
fn assumed_bounds_prove_nothing() {
    let unbounded = run("var int: x :: output_var; solve minimize x;", None);
    assert_eq!(
        (unbounded.end, unbounded.warnings.len()),
        (Ok(Conclusion::Open), 1)
    );
    let beyond = run(
        "var int: x; var int: y; constraint int_lin_eq([1, -1], [x, y], 0); constraint int_lin_le([-1, -1], [x, y], -20000000000); solve satisfy;",
        None,
    );
    assert_ne!(beyond.end, Ok(Conclusion::Unsatisfiable));
    let bounded_below = run(
        "var int: x :: output_var; constraint int_le(5, x); solve minimize x;",
        None,
    );
    assert_eq!(
        (
            bounded_below.solutions.last().unwrap().as_str(),
            bounded_below.end
        ),
        ("x = 5;", Ok(Conclusion::Complete))
    );
}

#[test]
fn a_search_is_complete_where_nothing_lies_outside_the_assumed_bounds() {
    // x is 1 or 2 where a holds, and otherwise 3. No single value of x refutes it by propagation.
    let choice = "var bool: a; var bool: b; var bool: p; var bool: q; var bool: r; var bool: s;
        var int: x :: output_var;
        constraint int_eq_reif(x, 1, p); constraint int_eq_reif(x, 2, q);
        constraint int_eq_reif(x, 3, r); constraint int_eq_reif(x, 3, s);
        constraint bool_clause([p], [a, b]); constraint bool_clause([q, b], [a]);
        constraint bool_clause([r, a], [b]); constraint bool_clause([s, a, b], []);";
    for (rest, last, count) in [
        ("solve satisfy;", None, Some(3)),
        (
            "var int: unused :: var_is_introduced; solve satisfy;",
            None,
            Some(3),
        ),
        ("solve maximize x;", Some("x = 3;"), None),
        ("solve minimize x;", Some("x = 1;"), None),
    ] {
        let found = run(&format!("{choice}{rest}"), ALL);
        assert_eq!(found.end, Ok(Conclusion::Complete), "{rest}");
        assert!(found.warnings.is_empty());
        assert!(count.is_none_or(|count| count == found.solutions.len()));
        assert!(last.is_none_or(|last| last == found.solutions.last().unwrap()));
    }
    let none = format!(
        "{choice} constraint int_lin_ne([1], [x], 3); constraint int_ne(x, 2); constraint int_ne(x, 1); solve satisfy;"
    );
    assert_eq!(run(&none, ALL).end, Ok(Conclusion::Unsatisfiable));
    let far = choice.replace("(x, 2, q)", "(x, 20000000000, q)") + "solve maximize x;";
    assert_eq!(run(&far, None).end, Ok(Conclusion::Open));
}

#[test]
fn a_set_variable_that_has_only_one_value_is_accepted() {
    let text = "var set of 1..0: s :: output_var; var set of {}: t; var set of 1..3: u = {1,3};
        array [1..2] of var set of int: both :: output_array([1..2]) = [t, u]; solve satisfy;";
    assert_eq!(
        run(text, ALL).solutions,
        ["s = {}; both = array1d(1..2, [{}, 1..1 union 3..3]);"]
    );
    let outside = run("var set of 1..3: u = {4}; solve satisfy;", ALL);
    assert_eq!(outside.end, Ok(Conclusion::Unsatisfiable));
}

#[test]
fn each_half_reification_of_the_library_is_a_builtin_that_is_tested() {
    let words = LIBRARY.iter().flat_map(|(_, text)| text.split([' ', '(']));
    let names: Vec<&str> = words.filter_map(|word| word.strip_suffix("_imp")).collect();
    assert!(names.contains(&"int_lin_le"));
    for name in names {
        let is_tested = BUILTINS
            .iter()
            .any(|(call, _)| call.starts_with(&format!("{name}(")));
        assert!(is_tested, "{name}");
    }
}

/// From version 2.10 on, MiniZinc wants a redefinition to have the standard's parameter names.
#[test]
fn the_library_has_the_parameter_names_of_the_standard() {
    let standard = |name: &str| match name {
        "all_different_int" | "circuit" | "subcircuit" => "xs",
        "cumulative" => "start duration resource capacity",
        "diffn" => "x y dx dy",
        "disjunctive" | "disjunctive_strict" => "start duration",
        "global_cardinality" => "xs cover count",
        "global_cardinality_low_up" => "xs cover lower_bound upper_bound",
        "inverse" => "f invf",
        "lex_less_bool" | "lex_less_int" | "lex_lesseq_bool" | "lex_lesseq_int" => "xs ys",
        "nvalue" => "n xs",
        "regular" => "xs Q S d q0 F",
        "table_bool" | "table_int" => "xs tuples",
        _ => panic!("add the names that the standard library has for fzn_{name}"),
    };
    for (file, text) in LIBRARY {
        let Some(name) = file
            .strip_prefix("fzn_")
            .and_then(|name| name.strip_suffix(".mzn"))
        else {
            continue;
        };
        let (_, rest) = text.split_once(&format!("predicate fzn_{name}(")).unwrap();
        let parameters = rest.split(')').next().unwrap().split(": ").skip(1);
        let names: Vec<&str> = parameters
            .filter_map(|after| after.split(',').next())
            .collect();
        assert_eq!(names.join(" "), standard(name), "{file}");
    }
}

#[test]
fn an_error_names_its_line_and_cause() {
    for (text, expected) in [
        (
            "var 1..3: x;\nconstraint int_le(x, y);\nsolve satisfy;",
            "2: `y` is not declared",
        ),
        (
            "var 1..3: x\nsolve satisfy;",
            "2: expected `;`, but found `solve`",
        ),
        (
            "var 1..3: x;\n",
            "2: expected a solve item, but the file ends",
        ),
        (
            "var 1..3: x;\nconstraint bool_eq(x, true);\nsolve satisfy;",
            "2: bool_eq: expected a Boolean",
        ),
        (
            "constraint int_le(2, 1);\nconstraint int_lin_le([1], [], 0);\nsolve satisfy;",
            "2: int_lin_le: the arrays differ in length",
        ),
        (
            "constraint frob(1);\nsolve satisfy;",
            "1: frob: no constraint of this name",
        ),
        (
            "var set of 1..3: s;\nsolve satisfy;",
            "1: set variables are not supported",
        ),
        (
            "int: n = 99999999999999999999;",
            "1: 99999999999999999999 does not fit",
        ),
    ] {
        let error = run(text, None).end.unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_damaged_file_gives_an_error_or_an_answer() {
    let words = [
        "[",
        "]",
        "(",
        ")",
        ",",
        ";",
        "::",
        "..",
        "{}",
        "[]",
        "x",
        "all",
        "w",
        "true",
        "1.5",
        "0",
        "-9223372036854775808",
        "var",
        "é",
        "\"",
    ];
    let names = [
        "int_times",
        "array_int_element",
        "tauten_table",
        "tauten_circuit",
        "fzn_cumulative",
        "float_lin_eq",
        "bool_clause",
        "tauten_cardinality",
    ];
    let (mut rng, mut errors) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..5000 {
        let mut pieces: Vec<&str> = KNAPSACK.split_inclusive([' ', ',', '(', '[']).collect();
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..pieces.len());
            match rng.usize(..3) {
                0 => _ = pieces.remove(at),
                1 => pieces.insert(at, rng.choice(words).unwrap()),
                _ => pieces[at] = pieces[rng.usize(..pieces.len())],
            }
        }
        let text = pieces.concat().replace(
            "int_lin_le",
            if rng.bool() {
                rng.choice(names).unwrap()
            } else {
                "int_lin_le"
            },
        );
        if let Err(error) = run(&text, Some(3)).end {
            assert!((1..=9).contains(&error.line));
            errors += 1;
        }
    }
    assert!((2000..5000).contains(&errors), "{errors}");
}
