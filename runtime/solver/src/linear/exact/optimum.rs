//! The least value of a form, by the primal simplex method, and by branch and bound where some
//! variables must be integers.

use super::column::{Id, Value};
use super::{Arithmetic, Form, Halt, Pause, Side, Tableau};
use crate::model::{Relation, Var};
use crate::number::{Number, Rational};

/// After so many pivots in a row that gain nothing, Bland's rule takes over until one does.
const MOST_STALLS: usize = 30;

/// A greatest lower bound, which a strict inequality may keep from being reached.
#[derive(Clone, Debug, PartialEq)]
pub struct Minimum {
    pub value: Rational,
    /// The values there of the forms that were asked for.
    pub vertex: Vec<Rational>,
}

impl Tableau {
    /// The minimum of a form, or `None` if it has no lower bound. The constraints stay the same,
    /// and the next search starts from this vertex.
    pub fn minimum(
        &mut self,
        objective: &Form,
        shown: &[Form],
        pause: Pause,
    ) -> Result<Option<Minimum>, Halt> {
        self.settle(pause)?;
        let row = self.row_of(objective);
        let slack = self.add_slack(row, Arithmetic::Rationals);
        let outcome = self.descend(slack, pause);
        self.remove(slack);
        Ok(outcome?.then(|| Minimum {
            value: self.at_vertex(objective),
            vertex: shown.iter().map(|form| self.at_vertex(form)).collect(),
        }))
    }

    fn at_vertex(&self, form: &Form) -> Rational {
        form.terms
            .iter()
            .fold(form.constant.clone(), |sum, (var, coefficient)| {
                &sum + &(coefficient * &self.value(Id::of(*var)).standard)
            })
    }

    /// Lowers a basic column as far as it goes, and says whether that has an end.
    fn descend(&mut self, objective: Id, pause: Pause) -> Result<bool, Halt> {
        let mut stalls = 0;
        loop {
            let row = self.row(objective).expect("the objective stays basic");
            let downhill = |id: Id| Side::Lower.times(row.sign(id));
            let mut improving = row
                .terms()
                .iter()
                .filter(|&&(id, _)| self.column(id).can_move(downhill(id)));
            let chosen = match stalls {
                ..MOST_STALLS => improving.max_by_key(|(_, rate)| rate.magnitude()),
                _ => improving.next(),
            };
            let Some((entering, direction)) = chosen.map(|&(id, _)| (id, downhill(id))) else {
                return Ok(true);
            };
            let Some((distance, blocking)) = self.ratio_test(entering, direction) else {
                return Ok(false);
            };
            stalls = if distance.is_zero() { stalls + 1 } else { 0 };
            let step = distance.times(&Rational::from(direction.beyond() as i64));
            self.move_to(entering, self.column(entering).value.plus(&step));
            if blocking != entering {
                self.pivot(blocking, entering)?;
            }
            self.ask(pause)?;
        }
    }

    /// How far a nonbasic column can move, and the first column that it then takes to a bound.
    fn ratio_test(&self, id: Id, direction: Side) -> Option<(Value, Id)> {
        let room = |other: Id| {
            let column = self.column(other);
            let sign = column
                .row
                .as_ref()
                .map_or(std::cmp::Ordering::Greater, |row| row.sign(id));
            let gap = column
                .bound(direction.times(sign))?
                .inner
                .minus(&column.value);
            let rate = column
                .row
                .as_ref()
                .map_or(Rational::ONE, |row| row.coefficient(id));
            Some((
                gap.times(&(&Rational::from(direction.beyond() as i64) / &rate)),
                other,
            ))
        };
        self.users(id)
            .into_iter()
            .chain([id])
            .filter_map(room)
            .min()
    }

    /// The minimum where each of `integers` is within `tolerance` of an integer, with their values
    /// there. It is `None` if there is no solution, or no lower bound without that condition.
    pub fn integer_minimum(
        &self,
        objective: &Form,
        integers: &[Var],
        tolerance: &Rational,
        pause: Pause,
    ) -> Result<Option<Minimum>, Halt> {
        let mut best = None;
        self.improve_integer_minimum(&mut best, objective, integers, tolerance, pause)?;
        Ok(best)
    }

    /// The same search, which keeps its best solution in `best`. That is still there after a pause.
    pub fn improve_integer_minimum(
        &self,
        best: &mut Option<Minimum>,
        objective: &Form,
        integers: &[Var],
        tolerance: &Rational,
        pause: Pause,
    ) -> Result<(), Halt> {
        let shown: Vec<Form> = integers.iter().map(|&var| Form::variable(var)).collect();
        let mut pending = vec![Node {
            tableau: self.clone(),
            branch: None,
        }];
        while let Some(Node {
            mut tableau,
            branch,
        }) = pending.pop()
        {
            let is_beaten =
                |bound: &Rational| best.as_ref().is_some_and(|best| best.value <= *bound);
            if branch
                .as_ref()
                .is_some_and(|branch| is_beaten(&branch.bound))
            {
                continue;
            }
            tableau.ask(pause)?;
            let entered = branch.map_or(Ok(()), |b| {
                tableau.restrict(Id::of(b.var), b.relation, b.limit)
            });
            let found = match entered.and_then(|()| tableau.minimum(objective, &shown, pause)) {
                Ok(Some(found)) if !is_beaten(&found.value) => found,
                Ok(Some(_)) | Err(Halt::Conflict) => continue,
                Ok(None) => return Ok(()),
                Err(Halt::Paused) => return Err(Halt::Paused),
            };
            tableau.take_implied();
            let Some((var, cuts)) = tableau.cuts(integers, &found.vertex, tolerance, pause)? else {
                let vertex = found
                    .vertex
                    .iter()
                    .map(|value| value.round().into())
                    .collect();
                *best = Some(Minimum { vertex, ..found });
                continue;
            };
            pending.extend(cuts.into_iter().rev().map(|(relation, limit)| Node {
                tableau: tableau.clone(),
                branch: Some(Branch {
                    var,
                    relation,
                    limit,
                    bound: found.value.clone(),
                }),
            }));
        }
        Ok(())
    }

    /// A variable to branch on with its branches, the most promising first, unless `vertex` will do.
    fn cuts(
        &self,
        integers: &[Var],
        vertex: &[Rational],
        tolerance: &Rational,
        pause: Pause,
    ) -> Result<Option<(Var, Cuts)>, Halt> {
        let places = || integers.iter().copied().zip(vertex);
        let error = |value: &Rational| (value - &value.round().into()).abs();
        if let Some((var, value)) = places().max_by_key(|(_, value)| error(value))
            && error(value) > *tolerance
        {
            let mut cuts = vec![
                (Relation::LessEqual, value.floor().into()),
                (Relation::GreaterEqual, value.ceiling().into()),
            ];
            if value.round() != value.floor() {
                cuts.reverse();
            }
            return Ok(Some((var, cuts)));
        }
        // A strict inequality or a disequation may rule out the very vertex.
        let Some((var, value)) = places().find(|&(var, _)| self.is_open(var)) else {
            return Ok(None);
        };
        let mut trial = self.clone();
        let fixed = places().try_for_each(|(var, value)| {
            trial.restrict(Id::of(var), Relation::Equal, value.clone())
        });
        match fixed.and_then(|()| trial.settle(pause)) {
            Err(Halt::Conflict) => Ok(Some((
                var,
                vec![
                    (Relation::Equal, value.round().into()),
                    (Relation::GreaterEqual, (value.round() + 1_u8).into()),
                    (Relation::LessEqual, (value.round() - 1_u8).into()),
                ],
            ))),
            outcome => outcome.map(|()| None),
        }
    }
}

type Cuts = Vec<(Relation, Rational)>;

/// A part of the search that is yet to be done.
struct Node {
    tableau: Tableau,
    branch: Option<Branch>,
}

struct Branch {
    var: Var,
    relation: Relation,
    limit: Rational,
    /// The minimum before the branch.
    bound: Rational,
}
