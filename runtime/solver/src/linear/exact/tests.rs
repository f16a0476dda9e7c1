//! Random systems against a second method: plain Fourier-Motzkin elimination on dense rows.

use fastrand::Rng;

use super::*;
use crate::model::Relation::{self, *};

const VARIABLES: u32 = 4;

type Constraint = (Form, Relation);

fn coefficient(form: &Form, var: Var) -> Rational {
    let found = form.terms.iter().find(|(other, _)| *other == var);
    found.map_or(Rational::ZERO, |(_, value)| value.clone())
}

/// Whether forms can all be at most zero, or below it where they are strict.
fn can_be_negative(mut forms: Vec<(Form, bool)>) -> bool {
    let occurrences = |forms: &[(Form, bool)], var| {
        let count = |sign| {
            forms
                .iter()
                .filter(|(form, _)| coefficient(form, var).sign() == sign)
                .count()
        };
        count(std::cmp::Ordering::Less) * count(std::cmp::Ordering::Greater)
    };
    loop {
        let vars = forms
            .iter()
            .flat_map(|(form, _)| &form.terms)
            .map(|&(var, _)| var);
        let Some(var) = vars
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .min_by_key(|&var| occurrences(&forms, var))
        else {
            return forms.iter().all(|(form, is_strict)| {
                Side::Upper.relation(*is_strict).holds(form.constant.sign())
            });
        };
        let (with, mut next): (Vec<_>, Vec<_>) = forms
            .into_iter()
            .partition(|(form, _)| !coefficient(form, var).is_zero());
        for (upper, lower) in with.iter().flat_map(|a| with.iter().map(move |b| (a, b))) {
            let (a, b) = (coefficient(&upper.0, var), -&coefficient(&lower.0, var));
            if a.sign().is_gt() && b.sign().is_gt() {
                let sum = upper
                    .0
                    .clone()
                    .times(&b)
                    .plus(lower.0.clone().times(&a))
                    .collected();
                let scale = sum
                    .terms
                    .first()
                    .and_then(|(_, first)| first.abs().reciprocal());
                let combined = (
                    sum.times(&scale.unwrap_or(Rational::ONE)),
                    upper.1 || lower.1,
                );
                if !next.contains(&combined) {
                    next.push(combined);
                }
            }
        }
        forms = next;
    }
}

fn is_satisfiable(constraints: &[Constraint]) -> bool {
    let mut forms = Vec::new();
    for (at, (form, relation)) in constraints.iter().enumerate() {
        let form = form.clone().collected();
        match relation {
            Less | LessEqual => forms.push((form, *relation == Less)),
            Greater | GreaterEqual => forms.push((form.negated(), *relation == Greater)),
            Equal => forms.extend([(form.clone(), false), (form.negated(), false)]),
            NotEqual => {
                return [Less, Greater].into_iter().any(|side| {
                    let mut case = constraints.to_vec();
                    case[at].1 = side;
                    is_satisfiable(&case)
                });
            }
        }
    }
    can_be_negative(forms)
}

fn allows(constraints: &[Constraint], more: impl IntoIterator<Item = Constraint>) -> bool {
    is_satisfiable(&constraints.iter().cloned().chain(more).collect::<Vec<_>>())
}

fn random_form(rng: &mut Rng) -> Form {
    let number = |rng: &mut Rng| {
        &Rational::from(rng.i64(-2..=2)) / &Rational::from([1, 1, 1, 3][rng.usize(..4)])
    };
    let terms = (0..rng.usize(1..4))
        .map(|_| (Var(rng.u32(..VARIABLES)), number(rng)))
        .collect();
    Form {
        terms,
        constant: number(rng),
    }
}

fn impose(tableau: &mut Tableau, (form, relation): &Constraint) -> bool {
    tableau
        .require(form, *relation)
        .and_then(|()| tableau.make_feasible(&mut |_| false))
        .is_ok()
}

/// Checks each step against the second method, and leaves out the constraints that conflict.
fn random_system(rng: &mut Rng) -> (Tableau, Vec<Constraint>) {
    let (mut tableau, mut constraints) = (Tableau::default(), Vec::<Constraint>::new());
    (0..VARIABLES).for_each(|var| tableau.add_column(Var(var), Arithmetic::Rationals));
    for _ in 0..rng.usize(2..8) {
        let relations = [
            Equal,
            NotEqual,
            Less,
            Greater,
            LessEqual,
            LessEqual,
            LessEqual,
            LessEqual,
            GreaterEqual,
        ];
        let mut constraint = (random_form(rng), relations[rng.usize(..9)]);
        if rng.u8(..4) == 0 && constraints.len() > 1 {
            // Closes a cycle, which makes inequalities tight.
            constraint.0 = constraints[0]
                .0
                .clone()
                .plus(constraints[constraints.len() - 1].0.clone())
                .negated();
        }
        let mut next = tableau.clone();
        let holds = impose(&mut next, &constraint);
        assert_eq!(
            holds,
            allows(&constraints, [constraint.clone()]),
            "{constraints:?} {constraint:?}"
        );
        if holds {
            tableau = next;
            constraints.push(constraint);
        }
    }
    (tableau, constraints)
}

#[test]
fn conflicts_and_implied_values_are_all_found() {
    let (mut rng, mut implied) = (Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let (mut tableau, constraints) = random_system(&mut rng);
        let values = tableau.take_implied();
        implied += values.len();
        for var in (0..VARIABLES).map(Var) {
            let here = tableau.value(column::Id::of(var)).standard;
            let is_implied = !allows(&constraints, [(Form::offset(var, &here), NotEqual)]);
            assert_eq!(
                values.contains(&(var, here)),
                is_implied,
                "{constraints:?} {var:?}"
            );
        }
    }
    assert!(implied > 200, "{implied}");
}

#[test]
fn a_minimum_is_the_greatest_lower_bound() {
    let (mut rng, mut bounded) = (Rng::with_seed(2), 0);
    for _ in 0..1500 {
        let ((mut tableau, constraints), objective) =
            (random_system(&mut rng), random_form(&mut rng));
        let goes_below = |limit: Rational| {
            allows(
                &constraints,
                [(objective.clone().plus(Form::constant(-&limit)), Less)],
            )
        };
        match tableau.minimum(&objective, &[], &mut |_| false).unwrap() {
            None => assert!(goes_below(Rational::from(-1_000_000))),
            Some(Minimum { value, .. }) => {
                bounded += 1;
                assert!(goes_below(&value + &Rational::of_float(1e-9)) && !goes_below(value));
            }
        }
    }
    assert!(bounded > 200, "{bounded}");
}

#[test]
fn an_integer_minimum_is_the_best_over_all_integer_points() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..500 {
        let ((mut tableau, _), objective) = (random_system(&mut rng), random_form(&mut rng));
        let mut limits =
            (0..VARIABLES).flat_map(|var| [(var, 2, LessEqual), (var, -2, GreaterEqual)]);
        if !limits.all(|(var, limit, relation)| {
            impose(
                &mut tableau,
                &(Form::offset(Var(var), &limit.into()), relation),
            )
        }) {
            continue;
        }
        let at = |point: i64| {
            let mut fixed = tableau.clone();
            let mut values = [(0, point / 5 - 2), (1, point % 5 - 2)].into_iter();
            values
                .all(|(var, value)| {
                    impose(&mut fixed, &(Form::offset(Var(var), &value.into()), Equal))
                })
                .then(|| {
                    fixed
                        .minimum(&objective, &[], &mut |_| false)
                        .unwrap()
                        .unwrap()
                        .value
                })
        };
        let found =
            tableau.integer_minimum(&objective, &[Var(0), Var(1)], &Rational::ZERO, &mut |_| {
                false
            });
        assert_eq!(
            found.unwrap().map(|found| found.value),
            (0..25).filter_map(at).min()
        );
    }
}

#[test]
fn a_projection_allows_the_same_points_and_says_nothing_twice() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..400 {
        let (tableau, constraints) = random_system(&mut rng);
        let over_vars = |(form, relation): (Form<usize>, Relation)| {
            let terms = form
                .terms
                .into_iter()
                .map(|(name, value)| (Var(name as u32), value));
            (
                Form {
                    terms: terms.collect(),
                    constant: form.constant,
                },
                relation,
            )
        };
        let projected = tableau.project(&[Var(0), Var(1)], &mut |_| false).unwrap();
        let projected: Vec<Constraint> = projected.into_iter().map(over_vars).collect();
        for _ in 0..12 {
            let point = [0, 1].map(|var| {
                (
                    Form::offset(
                        Var(var),
                        &Rational::of_float(f64::from(rng.i8(-4..=4)) / 2.0),
                    ),
                    Equal,
                )
            });
            assert_eq!(
                allows(&projected, point.clone()),
                allows(&constraints, point),
                "{constraints:?} {projected:?}"
            );
        }
        for (at, (form, relation)) in projected
            .iter()
            .enumerate()
            .filter(|(_, (_, relation))| *relation != NotEqual)
        {
            let others = projected
                .iter()
                .enumerate()
                .filter(|&(other, (_, relation))| other != at && *relation != NotEqual);
            let others: Vec<Constraint> = others.map(|(_, each)| each.clone()).collect();
            assert!(
                allows(&others, [(form.clone(), relation.negated())]),
                "{projected:?}"
            );
        }
    }
}
