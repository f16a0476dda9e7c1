//! Linear constraints in exact arithmetic: what library(clpq) and library(clpr) are built on.
//!
//! Each predicate takes the name of the library first. `library/constraints/linear.clp` has the
//! rest: the constraints that wait until they are linear.

pub(crate) mod projection;
mod reading;

use tauten_engine::{Build, Exception, Machine, Result, Solved, Term};
use tauten_solver::exact::{Arithmetic, Form, Halt, Minimum, Pause};
use tauten_solver::{Rational, Relation, Var};

use reading::{Sum, fraction, read};

use crate::system::host::{Unproved, offer_best};

/// The first name of each is the one that answers use.
const RELATIONS: [(&str, Relation); 8] = [
    ("=", Relation::Equal),
    ("=:=", Relation::Equal),
    ("=\\=", Relation::NotEqual),
    ("<", Relation::Less),
    ("=<", Relation::LessEqual),
    ("<=", Relation::LessEqual),
    (">", Relation::Greater),
    (">=", Relation::GreaterEqual),
];

fn arithmetic_of(m: &Machine, library: Term) -> Result<Arithmetic> {
    match m.heap.expect_atom(library)?.text() {
        "clpq" => Ok(Arithmetic::Rationals),
        "clpr" => Ok(Arithmetic::Floats),
        _ => Err(Exception::domain("linear_library", library)),
    }
}

fn number(m: &mut Machine, arithmetic: Arithmetic, value: Rational) -> Term {
    match arithmetic {
        Arithmetic::Floats => m.heap.float(value.to_float()),
        _ => value.build(&mut m.heap),
    }
}

/// Does some work on a consistent tableau, and pauses it only for a signal that raises an error.
fn interruptible<T>(
    m: &mut Machine,
    work: impl FnOnce(Pause) -> std::result::Result<T, Halt>,
) -> Result<T> {
    let mut signal = Ok(());
    let outcome = work(&mut |_| {
        signal = m.check_signals();
        signal.is_err()
    });
    signal.map(|()| outcome.expect("the tableau has solutions"))
}

fn require(m: &mut Machine, form: &Form, relation: Relation) -> Solved {
    m.post(
        |solver, origin| solver.post_linear(form, relation, origin),
        |_| Term::TRUE,
    )
}

/// The form of an expression that must be linear by now, or `None` if it is undefined.
fn linear_form(m: &mut Machine, arithmetic: Arithmetic, expression: Term) -> Result<Option<Form>> {
    match read(m, arithmetic, expression)? {
        Some(sum) if !sum.nonlinear.is_empty() => {
            Err(Exception::instantiation().because("the expression is not linear"))
        }
        sum => Ok(sum.map(|sum| sum.form)),
    }
}

fn linear_forms(m: &mut Machine, arithmetic: Arithmetic, list: Term) -> Result<Option<Vec<Form>>> {
    let expressions = m.heap.expect_list(list)?.into_iter();
    expressions
        .map(|each| linear_form(m, arithmetic, each))
        .collect()
}

/// A variable that equals a form, which is new unless the form is one.
fn variable_for(m: &mut Machine, arithmetic: Arithmetic, form: Form) -> Result<Option<Var>> {
    if let [(var, _)] = form.terms[..]
        && form == Form::variable(var)
    {
        return Ok(Some(var));
    }
    let var = m.solver().new_real();
    let definition = form.plus(Form::variable(var).negated());
    let is_defined = m.solver().declare_linear(var, arithmetic).is_ok()
        && require(m, &definition, Relation::Equal)?;
    Ok(is_defined.then_some(var))
}

/// Gives `integers` their values in the best solution of a search that was stopped.
fn impose_best(
    m: &mut Machine,
    arithmetic: Arithmetic,
    integers: &[Var],
    best: Option<Minimum>,
) -> Result<Option<Unproved>> {
    let Some(Minimum { value, vertex }) = best else {
        return Ok(None);
    };
    for (&var, value) in integers.iter().zip(&vertex) {
        // Within a tolerance, the rounded values need not be a solution.
        if !require(m, &Form::offset(var, value), Relation::Equal)? {
            return Ok(None);
        }
    }
    Ok(Some(Unproved {
        objective: number(m, arithmetic, value),
        bound: None,
        solution: vertex.build(&mut m.heap),
    }))
}

builtins!(
    /// '$post_linear'(+Library, +Comparison, -Outcome)
    /// Outcome is posted, or isolated(Term, Value) for an equation that says no more than what one
    /// nonlinear term is, or else nonlinear.
    fn post_linear(m: &mut Machine, [library, comparison, outcome]: [Term; 3]) -> Solved {
        let arithmetic = arithmetic_of(m, library)?;
        let matches = |&(name, relation)| Some((m.heap.matching::<2>(comparison, name)?, relation));
        let Some((sides, relation)) = RELATIONS.iter().find_map(matches) else {
            return Err(m.heap.mismatch("constraint", comparison));
        };
        let difference = m.heap.compound("-", &sides);
        let Some(Sum { form, nonlinear }) = read(m, arithmetic, difference)? else {
            return Ok(false);
        };
        match (&nonlinear[..], &form.terms[..]) {
            ([], []) if arithmetic == Arithmetic::Floats => {
                // Rounding errors are judged by the size of the sides.
                let left = read(m, arithmetic, sides[0])?
                    .map(|left| left.form.constant)
                    .unwrap_or_default();
                Ok(arithmetic.holds(&left, relation, &(&left - &form.constant))
                    && m.unify(outcome, "posted")?)
            }
            ([], _) => Ok(require(m, &form, relation)? && m.unify(outcome, "posted")?),
            ([(coefficient, term)], []) if relation == Relation::Equal => {
                let value = (-&(&form.constant / coefficient)).build(&mut m.heap);
                let isolated = m.heap.compound("isolated", &[*term, value]);
                Ok(m.propagate()? && m.unify(outcome, isolated)?)
            }
            _ => Ok(m.propagate()? && m.unify(outcome, "nonlinear")?),
        }
    }

    /// '$linear_kind'(+Library, +Expression, -Kind)
    /// Kind is constant(Value), with an exact Value, or linear or nonlinear.
    fn linear_kind(m: &mut Machine, [library, expression, kind]: [Term; 3]) -> Solved {
        let found = match read(m, arithmetic_of(m, library)?, expression)? {
            None => return Ok(false),
            Some(sum) if !sum.nonlinear.is_empty() => "nonlinear".into(),
            Some(sum) if !sum.form.terms.is_empty() => "linear".into(),
            Some(sum) => {
                let value = sum.form.constant.build(&mut m.heap);
                m.heap.compound("constant", &[value])
            }
        };
        Ok(m.propagate()? && m.unify(kind, found)?)
    }

    /// '$linear_minimum'(+Library, +Expression, +Vector, -Minimum, -Vertex)
    /// The results are exact, for either library.
    fn linear_minimum(
        m: &mut Machine,
        [library, expression, vector, minimum, vertex]: [Term; 5],
    ) -> Solved {
        let arithmetic = arithmetic_of(m, library)?;
        let forms =
            linear_form(m, arithmetic, expression)?.zip(linear_forms(m, arithmetic, vector)?);
        let (Some((objective, shown)), true) = (forms, m.propagate()?) else {
            return Ok(false);
        };
        let mut tableau = m.store().tableau().clone();
        let found = interruptible(m, |pause| tableau.minimum(&objective, &shown, pause))?;
        m.solver().adopt_vertex(tableau);
        unify_minimum(m, found, [minimum, vertex])
    }

    /// '$integer_minimum'(+Library, +Integers, +Expression, +Tolerance, -Minimum, -Vertex)
    fn integer_minimum(
        m: &mut Machine,
        [library, integers, expression, tolerance, minimum, vertex]: [Term; 6],
    ) -> Solved {
        let arithmetic = arithmetic_of(m, library)?;
        let slack =
            fraction(arithmetic, &m.heap.evaluate(tolerance)?).filter(|slack| slack.sign().is_ge());
        let slack = slack.ok_or_else(|| Exception::domain("tolerance", tolerance))?;
        let forms =
            linear_form(m, arithmetic, expression)?.zip(linear_forms(m, arithmetic, integers)?);
        let Some((objective, forms)) = forms else {
            return Ok(false);
        };
        let vars: Result<Option<Vec<Var>>> = forms
            .into_iter()
            .map(|form| variable_for(m, arithmetic, form))
            .collect();
        let (Some(vars), true) = (vars?, m.propagate()?) else {
            return Ok(false);
        };
        let tableau = m.store().tableau().clone();
        let mut best = None;
        interruptible(m, |pause| {
            tableau.improve_integer_minimum(&mut best, &objective, &vars, &slack, pause)
        })
        .map_err(|stop| offer_best(m, stop, |m| impose_best(m, arithmetic, &vars, best.take())))?;
        unify_minimum(m, best, [minimum, vertex])
    }

    /// clp_type(@Term, -Library) is reflection
    /// Term is a variable of the Library clpq or clpr.
    fn clp_type(m: &mut Machine, [term, library]: [Term; 2]) -> Solved {
        match m.heap.solver_var(term).map(|var| m.store().arithmetic(var)) {
            Some(Arithmetic::Rationals) => m.unify(library, "clpq"),
            Some(Arithmetic::Floats) => m.unify(library, "clpr"),
            _ => Ok(false),
        }
    }
);

fn unify_minimum(m: &mut Machine, found: Option<Minimum>, [minimum, vertex]: [Term; 2]) -> Solved {
    match found {
        Some(found) => Ok(m.unify(minimum, found.value)? && m.unify(vertex, found.vertex)?),
        None => Ok(false),
    }
}
