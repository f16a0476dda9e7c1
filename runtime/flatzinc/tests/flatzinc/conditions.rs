//! Half reifications whose conditions are not printed.

use std::collections::BTreeSet;

use crate::{ALL, run};

/// `A`, `B` and `C` stand for Booleans, `I` for the integer of one, and `X` and `Y` for integers.
const CONSTRAINTS: &[&str] = &[
    "int_le_imp(X,Y,A)",
    "int_ne_imp(X,1,A)",
    "int_lin_eq_imp([1,1],[X,Y],2,A)",
    "int_le_imp(X,I,A)",
    "int_le_imp(I,X,A)",
    "array_bool_and_imp([A,B],C)",
    "bool_clause_imp([A],[B],C)",
    "bool_clause([A,B],[])",
    "bool_clause([A],[B])",
    "bool_clause_reif([A],[],B)",
    "array_bool_or([A,B],true)",
    "array_bool_or([A,B],C)",
    "bool_le(A,B)",
    "bool_not(A,B)",
    "int_lin_le([-2,1],[I,X],0)",
    "int_lin_le([2,-1],[I,X],0)",
];

#[test]
fn hiding_the_conditions_keeps_the_solutions() {
    for seed in 0..1500 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut constraints = String::new();
        for _ in 0..rng.usize(2..6) {
            constraints += "constraint ";
            for letter in rng.choice(CONSTRAINTS).unwrap().chars() {
                match letter {
                    'A' | 'B' | 'C' => constraints += &format!("b{}", rng.u8(0..3)),
                    'I' => constraints += &format!("i{}", rng.u8(0..3)),
                    'X' | 'Y' => constraints.push(rng.choice(['x', 'y']).unwrap()),
                    _ => constraints.push(letter),
                }
            }
            constraints += ";\n";
        }
        let [hidden, printed] = ["", " :: output_var"].map(|annotation| {
            let mut text = "var 0..2: x :: output_var;\nvar 0..2: y :: output_var;\n".to_string();
            for n in 0..3 {
                text += &format!("var bool: b{n}{annotation};\nvar 0..1: i{n};\n");
            }
            for n in 0..3 {
                text += &format!("constraint bool2int(b{n},i{n});\n");
            }
            let found = run(&format!("{text}{constraints}solve satisfy;"), ALL);
            assert!(found.end.is_ok(), "{constraints}");
            BTreeSet::from_iter(found.points().iter().map(|it| (it[0] as i64, it[1] as i64)))
        });
        assert_eq!(hidden, printed, "{constraints}");
    }
}
