//! Projects the constraints onto some variables. Pivots remove the other variables from the
//! equations, and Fourier-Motzkin elimination removes them from the inequalities.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::column::Id;
use super::row::Row;
use super::{Arithmetic, Form, Halt, Part, Pause, Side, Tableau};
use crate::model::{Relation, Var};
use crate::number::Rational;

/// A row that is positive, or at least not negative.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Inequality {
    row: Row,
    is_strict: bool,
}

impl Tableau {
    /// Constraints, each a form with its relation to zero, that allow `targets` the same values as
    /// this feasible tableau. No equation or inequality among them is redundant. The targets are
    /// numbered from 0, and any variables that could not be eliminated get the next numbers.
    ///
    /// The first term of an equation is the target that it defines by earlier ones.
    pub fn project(
        &self,
        targets: &[Var],
        pause: Pause,
    ) -> Result<Vec<(Form<usize>, Relation)>, Halt> {
        let mut part = Part::default();
        for &var in targets {
            self.extend_part(&mut part, var);
        }
        let mut names: IndexSet<Id> = targets.iter().map(|&var| Id::of(var)).collect();
        let mut tableau = self.clone();
        let equations = tableau.solve_for_latest(&names, pause)?;
        let (inequalities, mut disequations) = tableau.restrictions(&part, pause)?;
        // A disequation matters only if its other columns have bounds that may force the value.
        let bounded = BTreeSet::from_iter(inequalities.iter().flat_map(|each| each.row.columns()));
        let is_limited = |id: Id| names.contains(&id) || bounded.contains(&id);
        disequations.retain(|row| row.columns().all(is_limited));
        names.extend(disequations.iter().flat_map(Row::columns));
        let inequalities = self.eliminate(inequalities, &names, pause)?;
        names.extend(inequalities.iter().flat_map(|each| each.row.columns()));

        let form = |row: &Row| {
            let name = |id: Id| names.get_index_of(&id).unwrap_or_default();
            let mut form = Form::constant(row.coefficient(Id::ONE));
            form.terms
                .extend(row.columns().map(|id| (name(id), row.coefficient(id))));
            form.collected()
        };
        let mut found = Vec::new();
        for (subject, row) in equations {
            let mut form = form(&row).negated();
            form.terms.insert(0, (subject, Rational::ONE));
            found.push((form, Relation::Equal));
        }
        let mut others = Vec::new();
        for Inequality { row, is_strict } in inequalities {
            let (form, sign) = monic(form(&row));
            others.push((form, Side::Lower.times(sign).relation(is_strict)));
        }
        for row in disequations {
            let constraint = (monic(form(&row)).0, Relation::NotEqual);
            if !others.contains(&constraint) {
                others.push(constraint);
            }
        }
        others.sort_by_cached_key(|(form, relation)| {
            let variables: Vec<usize> = form.terms.iter().map(|&(name, _)| name).collect();
            let is_upper = !relation.holds(Ordering::Greater);
            (variables.len(), variables, is_upper)
        });
        found.extend(others);
        Ok(found)
    }

    /// Pivots until each basic target has only earlier targets in its row, and returns those rows.
    fn solve_for_latest(
        &mut self,
        targets: &IndexSet<Id>,
        pause: Pause,
    ) -> Result<Vec<(usize, Row)>, Halt> {
        let mut equations = Vec::new();
        for (place, &id) in targets.iter().enumerate() {
            let Some(row) = self.row(id) else { continue };
            let rank = |other: &Id| targets.get_index_of(other).unwrap_or(usize::MAX);
            let latest = row.columns().max_by_key(rank);
            match latest.filter(|other| rank(other) > place) {
                Some(later) => self.pivot(id, later)?,
                None => equations.push((place, Row::clone(row))),
            }
            self.report_work(pause)?;
        }
        Ok(equations)
    }

    /// The bounds of some columns as inequalities, and their disequations as rows that are not
    /// zero.
    fn restrictions(&self, part: &Part, pause: Pause) -> Result<(Vec<Inequality>, Vec<Row>), Halt> {
        let (mut inequalities, mut disequations) = (Vec::new(), Vec::new());
        for id in part.ids() {
            for (side, bound) in self.column(id).each_bound() {
                let (mut row, is_strict) = (self.row_minus(id, bound.limit()), bound.is_strict);
                if side == Side::Upper {
                    row = row.negated();
                }
                inequalities.push(Inequality { row, is_strict });
            }
            for value in &self.column(id).excluded {
                let mut trial = self.clone();
                trial.change(id).excluded.clear();
                if trial.allows(id, Relation::Equal, value, pause)? {
                    disequations.push(self.row_minus(id, value));
                }
            }
        }
        Ok((inequalities, disequations))
    }

    /// Whether a column can stand in a relation to a number.
    fn allows(mut self, id: Id, test: Relation, to: &Rational, pause: Pause) -> Result<bool, Halt> {
        let restricted = self.restrict(id, test, to.clone());
        match restricted.and_then(|()| self.make_feasible(pause)) {
            Err(Halt::Conflict) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Removes the columns that are not `kept`, the cheapest first. A column stays if removing it
    /// would add too many inequalities.
    fn eliminate(
        &self,
        mut inequalities: Vec<Inequality>,
        kept: &IndexSet<Id>,
        pause: Pause,
    ) -> Result<Vec<Inequality>, Halt> {
        let limit = usize::from(self.parameters.max_added_inequalities);
        // The number of inequalities after redundant ones were last removed.
        let mut irredundant = 0;
        loop {
            let mut counts: BTreeMap<Id, [usize; 2]> = BTreeMap::new();
            for Inequality { row, .. } in &inequalities {
                for id in row.columns().filter(|id| !kept.contains(id)) {
                    counts.entry(id).or_default()[usize::from(row.sign(id).is_gt())] += 1;
                }
            }
            let growth =
                |[uppers, lowers]: [usize; 2]| (uppers * lowers).saturating_sub(uppers + lowers);
            let cheapest = counts.iter().map(|(&id, &signs)| (growth(signs), id)).min();
            if cheapest.is_none_or(|(growth, _)| growth > 0) && irredundant != inequalities.len() {
                inequalities = self.without_redundancy(inequalities, pause)?;
                irredundant = inequalities.len();
                continue;
            }
            let Some((_, id)) = cheapest.filter(|&(growth, _)| growth <= limit) else {
                return Ok(inequalities);
            };
            let mut with_sign = |sign| {
                Vec::from_iter(inequalities.extract_if(.., |each| each.row.sign(id) == sign))
            };
            let (lowers, uppers) = (with_sign(Ordering::Greater), with_sign(Ordering::Less));
            for lower in lowers {
                let least = lower.row.solved_for(id, None);
                let combined = uppers.iter().map(|upper| Inequality {
                    row: upper
                        .row
                        .substituted(|other| (other == id).then_some(&least)),
                    is_strict: lower.is_strict || upper.is_strict,
                });
                inequalities.extend(combined.filter(|each| !each.row.terms().is_empty()));
            }
            irredundant = 0;
            if pause(inequalities.len() as u64) {
                return Err(Halt::Paused);
            }
        }
    }

    /// Drops each inequality whose negation conflicts with those that are left.
    fn without_redundancy(
        &self,
        inequalities: Vec<Inequality>,
        pause: Pause,
    ) -> Result<Vec<Inequality>, Halt> {
        let inequalities: IndexSet<Inequality> = inequalities.into_iter().collect();
        let mut tableau = self.without_columns();
        let columns = BTreeSet::from_iter(inequalities.iter().flat_map(|each| each.row.columns()));
        let names = BTreeMap::from_iter(columns.into_iter().map(|id| (id, tableau.add_free())));
        let mut slacks = Vec::new();
        for Inequality { row, is_strict } in &inequalities {
            let slack = tableau.add_slack(row.renamed(|id| names[&id]), Arithmetic::Rationals);
            tableau.restrict(slack, Side::Lower.relation(*is_strict), Rational::ZERO)?;
            slacks.push(slack);
        }
        tableau.make_feasible(pause)?;
        let mut needed = Vec::new();
        for (inequality, slack) in inequalities.into_iter().zip(slacks) {
            let mut others = tableau.clone();
            others.change(slack).bounds = Default::default();
            let negation = Side::Upper.relation(!inequality.is_strict);
            if others
                .clone()
                .allows(slack, negation, &Rational::ZERO, pause)?
            {
                needed.push(inequality);
            } else {
                tableau = others;
            }
        }
        Ok(needed)
    }
}

/// Divides by the first coefficient, and returns its sign.
fn monic(form: Form<usize>) -> (Form<usize>, Ordering) {
    let factor = form.terms[0].1.reciprocal().unwrap_or_default();
    (form.times(&factor), factor.sign())
}
