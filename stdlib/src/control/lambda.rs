//! Lambda expressions, as in `library(yall)`.

use tauten_engine::{Atom, Exception, Machine, Solved, Term};

use super::renaming::renamed;

/// Binds the parameters of a fresh copy, and calls its body with the arguments that are left.
fn apply(m: &mut Machine, terms: &[Term]) -> Solved {
    let (parameters, body, arguments) = (terms[0], terms[1], &terms[2..]);
    let (free, parameters) = m
        .heap
        .matching(parameters, "/")
        .map_or((Term::NIL, parameters), |[free, list]| (free, list));
    let whole = m.heap.pair(parameters, body);
    let copy = renamed(&mut m.heap, free, whole);
    let [parameters, body] = m.heap.expect_arguments(copy)?;
    let parameters = m.heap.expect_list(parameters)?;
    let Some(extra) = arguments.get(parameters.len()..) else {
        let lambda = m.heap.compound(">>", &terms[..2]);
        return Err(Exception::domain("lambda_parameters", lambda));
    };
    let goal = if extra.is_empty() {
        body
    } else {
        m.heap.compound(Atom::CALL, &[&[body], extra].concat())
    };
    Ok(parameters
        .iter()
        .zip(arguments)
        .all(|(&parameter, &argument)| m.heap.unify(parameter, argument))
        && m.then(goal)?)
}

macro_rules! lambdas {
    ($($name:ident $arity:literal $modes:literal;)*) => {
        builtins!($(
            #[doc = $modes]
            /// call([X1,...]>>Goal, A1, ...) binds a copy of each X to its A, and calls the copy of
            /// Goal. In Free/[X1,...]>>Goal, the variables of Free are shared and not copied.
            fn $name(m: &mut Machine, terms: [Term; $arity]) -> Solved {
                apply(m, &terms)
            }
        )*);
    };
}

lambdas! {
    with_none 2 "'>>'(+Parameters, :Goal)";
    with_one 3 "'>>'(+Parameters, :Goal, ?A1)";
    with_two 4 "'>>'(+Parameters, :Goal, ?A1, ?A2)";
    with_three 5 "'>>'(+Parameters, :Goal, ?A1, ?A2, ?A3)";
    with_four 6 "'>>'(+Parameters, :Goal, ?A1, ?A2, ?A3, ?A4)";
    with_five 7 "'>>'(+Parameters, :Goal, ?A1, ?A2, ?A3, ?A4, ?A5)";
    with_six 8 "'>>'(+Parameters, :Goal, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6)";
    with_seven 9 "'>>'(+Parameters, :Goal, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6, ?A7)";
}
