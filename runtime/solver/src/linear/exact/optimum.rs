//! The least value of a form, by the primal simplex method, and by branch and bound where some
//! variables must be integers.

use std::rc::Rc;

use super::chain::Chain;
use super::column::{Id, Value};
use super::row::Row;
use super::{Arithmetic, Form, Halt, Pause, Side, Tableau};
use crate::model::{Relation, Var};
use crate::number::{Number, Rational};

/// A greatest lower bound, which a strict inequality may keep from being reached.
#[derive(Clone, Debug, PartialEq)]
pub struct Minimum {
    pub value: Rational,
    /// The values there of the forms that were asked for.
    pub vertex: Vec<Rational>,
}

impl Tableau {
    /// The minimum of a form, or `None` if it has no lower bound. The constraints stay the same,
    /// and the next search starts from this vertex, unless a long chain of pivots led to it.
    pub fn minimum(
        &mut self,
        objective: &Form,
        shown: &[Form],
        pause: Pause,
    ) -> Result<Option<Minimum>, Halt> {
        self.make_feasible(pause)?;
        let row = self.row_of(objective);
        let slack = self.add_slack(row, Arithmetic::Rationals);
        let (mut chain, mut relaxed) = (Chain::default(), None);
        let mut outcome = self.descend(slack, Some(&mut chain), pause);
        if let Some(whole) = chain.whole.take() {
            let mut solved = std::mem::replace(self, whole);
            match outcome {
                Ok(true) if solved.restore_values(&chain) => relaxed = Some(solved),
                Ok(false) if !chain.aside.iter().any(|(_, column)| column.is_bounded()) => {}
                Ok(_) => outcome = self.descend(slack, None, pause),
                Err(_) => {}
            }
        }
        self.remove(slack);
        let solved = relaxed.as_ref().unwrap_or(self);
        Ok(outcome?.then(|| Minimum {
            value: solved.at_vertex(objective),
            vertex: shown.iter().map(|form| solved.at_vertex(form)).collect(),
        }))
    }

    fn at_vertex(&self, form: &Form) -> Rational {
        form.terms
            .iter()
            .fold(form.constant.clone(), |sum, (var, coefficient)| {
                &sum + &(coefficient * &self.value(Id::of(*var)).standard)
            })
    }

    /// Minimises a basic column by primal pivots, and returns whether it is bounded below.
    fn descend(
        &mut self,
        objective: Id,
        mut chain: Option<&mut Chain>,
        pause: Pause,
    ) -> Result<bool, Halt> {
        let mut degenerate = 0_u16;
        loop {
            let row = self.row(objective).expect("the objective stays basic");
            let downhill = |id: Id| Side::Lower.times(row.sign(id));
            let mut improving = row
                .terms()
                .iter()
                .filter(|&&(id, _)| self.column(id).can_move(downhill(id)));
            // Dantzig's rule can cycle, so Bland's rule takes over after many degenerate pivots.
            let chosen = match degenerate < self.parameters.max_degenerate_pivots {
                true => improving.max_by_key(|(_, rate)| rate.magnitude()),
                false => improving.next(),
            };
            let Some((entering, direction)) = chosen.map(|&(id, _)| (id, downhill(id))) else {
                return Ok(true);
            };
            let Some((distance, blocking)) = self.ratio_test(entering, direction) else {
                return Ok(false);
            };
            degenerate = match distance.is_zero() {
                true => degenerate.saturating_add(1),
                false => 0,
            };
            let step = distance.times(&Rational::from(direction.beyond() as i64));
            let chain = chain
                .as_deref_mut()
                .filter(|_| self.is_off_bounds(entering));
            self.move_to(entering, self.column(entering).value.plus(&step));
            if blocking != entering {
                self.pivot(blocking, entering)?;
                if let Some(chain) = chain {
                    self.extend_chain(chain, entering);
                    if chain.is_long(self.parameters) && self.users(blocking) == [objective] {
                        self.leave_out(objective, blocking)?;
                    }
                }
            }
            self.report_work(pause)?;
        }
    }

    /// Shortens the objective by a column at its best bound. No other row has it, so it stays there.
    fn leave_out(&mut self, objective: Id, id: Id) -> Result<(), Halt> {
        let zero = Row::constant(Rational::ZERO);
        let row = self.row(objective).expect("the objective stays basic");
        let row = row.substituted(|other| (other == id).then_some(&zero));
        self.set_row(objective, Rc::new(row))
    }

    /// How far a nonbasic column can move, and the first column that it then takes to a bound.
    fn ratio_test(&self, id: Id, direction: Side) -> Option<(Value, Id)> {
        let room = |other: Id| {
            let column = self.column(other);
            let row = column.row.as_ref();
            let side = row.map_or(direction, |row| direction.times(row.sign(id)));
            let gap = column.bound(side)?.inner.minus(&column.value);
            let rate = row.map_or(Rational::ONE, |row| row.coefficient(id));
            let scale = &Rational::from(direction.beyond() as i64) / &rate;
            Some((gap.times(&scale), other))
        };
        let moved = self.users(id).into_iter().chain([id]);
        moved.filter_map(room).min()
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

    /// Like `integer_minimum`, but keeps the incumbent in `best`, so that a pause does not lose it.
    pub fn improve_integer_minimum(
        &self,
        best: &mut Option<Minimum>,
        objective: &Form,
        integers: &[Var],
        tolerance: &Rational,
        pause: Pause,
    ) -> Result<(), Halt> {
        let shown: Vec<Form> = integers.iter().map(|&var| Form::variable(var)).collect();
        // Each open node, with its branch and its parent's minimum unless it is the root.
        let mut pending = vec![(self.clone(), None::<(Branch, Rational)>)];
        while let Some((mut tableau, branch)) = pending.pop() {
            let is_beaten =
                |bound: &Rational| best.as_ref().is_some_and(|best| best.value <= *bound);
            if branch.as_ref().is_some_and(|(_, bound)| is_beaten(bound)) {
                continue;
            }
            tableau.report_work(pause)?;
            let entered = branch.map_or(Ok(()), |((var, relation, limit), _)| {
                tableau.restrict(Id::of(var), relation, limit)
            });
            let found = match entered.and_then(|()| tableau.minimum(objective, &shown, pause)) {
                Ok(Some(found)) if !is_beaten(&found.value) => found,
                Ok(Some(_)) | Err(Halt::Conflict) => continue,
                Ok(None) => return Ok(()),
                Err(Halt::Paused) => return Err(Halt::Paused),
            };
            tableau.take_implied();
            let branches = tableau.branches(integers, &found.vertex, tolerance, pause)?;
            if branches.is_empty() {
                let vertex = found.vertex.iter().map(|x| x.round().into()).collect();
                *best = Some(Minimum { vertex, ..found });
                continue;
            }
            for branch in branches.into_iter().rev() {
                pending.push((tableau.clone(), Some((branch, found.value.clone()))));
            }
        }
        Ok(())
    }

    /// The branches on one variable, the most promising first, or none if `vertex` is a solution.
    fn branches(
        &self,
        integers: &[Var],
        vertex: &[Rational],
        tolerance: &Rational,
        pause: Pause,
    ) -> Result<Vec<Branch>, Halt> {
        let values = || integers.iter().copied().zip(vertex);
        let error = |value: &Rational| (value - &value.round().into()).abs();
        if let Some((var, value)) = values().max_by_key(|(_, value)| error(value))
            && error(value) > *tolerance
        {
            let mut branches = vec![
                (var, Relation::LessEqual, value.floor().into()),
                (var, Relation::GreaterEqual, value.ceiling().into()),
            ];
            if value.round() != value.floor() {
                branches.reverse();
            }
            return Ok(branches);
        }
        // A strict inequality or a disequation may rule out the vertex itself.
        let Some((var, value)) = values().find(|&(var, _)| self.is_open(var)) else {
            return Ok(Vec::new());
        };
        let mut trial = self.clone();
        let fixed = values().try_for_each(|(var, value)| {
            trial.restrict(Id::of(var), Relation::Equal, value.clone())
        });
        match fixed.and_then(|()| trial.make_feasible(pause)) {
            Err(Halt::Conflict) => Ok(vec![
                (var, Relation::Equal, value.round().into()),
                (var, Relation::GreaterEqual, (value.round() + 1_u8).into()),
                (var, Relation::LessEqual, (value.round() - 1_u8).into()),
            ]),
            outcome => outcome.map(|()| Vec::new()),
        }
    }
}

/// A bound or a value for an integer variable.
type Branch = (Var, Relation, Rational);
