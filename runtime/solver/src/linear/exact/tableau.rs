//! The tableau, and how constraints enter it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use im::shared_ptr::RcK;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::column::{Bound, Column, Id, Value};
use super::row::Row;
use super::{Arithmetic, Form, Halt, Side};
use crate::model::{Relation, Var};
use crate::number::Rational;
use crate::parameters::TableauParameters;

/// The work counted for changing a column, which may have to be copied from an earlier tableau.
const CHANGE_WORK: u64 = 32;

pub(crate) type Done = Result<(), Halt>;

pub(super) fn require(condition: bool) -> Done {
    condition.then_some(()).ok_or(Halt::Conflict)
}

/// Linear constraints in solved form. Cloning a feasible tableau takes constant time.
#[derive(Clone, Default)]
pub struct Tableau {
    columns: im::GenericHashMap<Id, Rc<Column>, FxBuildHasher, RcK>,
    slack_count: u32,
    /// The basic columns that may be outside their bounds.
    pub(super) violated: BTreeSet<Id>,
    /// The variables that got a value since the caller last asked.
    implied: Vec<(Var, Rational)>,
    /// The work that has not been reported to the caller.
    pub(super) work: u64,
    pub(crate) parameters: TableauParameters,
}

/// Some columns of a tableau, which no row links to any other.
#[derive(Default)]
pub(crate) struct Part(BTreeMap<Id, Rc<Column>>);

impl Tableau {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// An empty tableau with the same parameters.
    pub(crate) fn without_columns(&self) -> Tableau {
        Tableau {
            parameters: self.parameters,
            ..Tableau::default()
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn is_feasible(&self) -> bool {
        self.violated.is_empty()
    }

    /// The library of a variable that has a column.
    pub fn arithmetic(&self, var: Var) -> Option<Arithmetic> {
        Some(self.columns.get(&Id::of(var))?.arithmetic)
    }

    /// Whether a variable has a column, and no value there yet.
    pub(crate) fn is_open(&self, var: Var) -> bool {
        let column = self.columns.get(&Id::of(var));
        let is_constant = self
            .row(Id::of(var))
            .is_some_and(|row| row.terms().is_empty());
        column.is_some_and(|column| !column.is_merged) && !is_constant
    }

    /// The bound that was set on a variable itself.
    pub(crate) fn limit(&self, var: Var, side: Side) -> Option<&Rational> {
        Some(self.columns.get(&Id::of(var))?.bound(side)?.limit())
    }

    /// Gives a variable a column, unless it has one. Its arithmetic never goes back to intervals.
    pub(crate) fn add_column(&mut self, var: Var, arithmetic: Arithmetic) {
        let column = Rc::make_mut(self.columns.entry(Id::of(var)).or_default());
        column.arithmetic = column.arithmetic.max(arithmetic);
    }

    /// Stops reporting a variable that was merged into another. Its constraints stay.
    pub(crate) fn mark_merged(&mut self, var: Var) {
        if self.arithmetic(var).is_some() {
            self.change(Id::of(var)).is_merged = true;
        }
    }

    pub(crate) fn take_implied(&mut self) -> Vec<(Var, Rational)> {
        std::mem::take(&mut self.implied)
    }

    /// Requires a form, whose variables have columns, to stand in `relation` to zero. That may
    /// leave bounds violated until [`Tableau::make_feasible`].
    pub(crate) fn require(&mut self, form: &Form, relation: Relation) -> Done {
        if let [(var, coefficient)] = &form.terms[..]
            && !coefficient.is_zero()
        {
            let is_reversed = coefficient.sign().is_lt();
            let relation = match relation {
                Relation::Less if is_reversed => Relation::Greater,
                Relation::LessEqual if is_reversed => Relation::GreaterEqual,
                Relation::Greater if is_reversed => Relation::Less,
                Relation::GreaterEqual if is_reversed => Relation::LessEqual,
                _ => relation,
            };
            return self.restrict(Id::of(*var), relation, -&(&form.constant / coefficient));
        }
        let arithmetic = |(var, _): &(Var, Rational)| self.column(Id::of(*var)).arithmetic;
        let arithmetic = form.terms.iter().map(arithmetic).max().unwrap_or_default();
        let row = self.row_of(form);
        match *row.terms() {
            [] => {
                let (left, right) = (&row.coefficient(Id::ONE) - &form.constant, -&form.constant);
                require(arithmetic.holds(&left, relation, &right))
            }
            _ if relation == Relation::Equal => self.equate(&row),
            _ => {
                let slack = self.add_slack(row, arithmetic);
                self.restrict(slack, relation, Rational::ZERO)
            }
        }
    }

    /// Requires a form, whose variables have columns, to lie between two numbers.
    pub(crate) fn require_between(
        &mut self,
        form: &Form,
        lower: Rational,
        upper: Rational,
    ) -> Done {
        let row = self.row_of(form);
        let slack = self.add_slack(row, Arithmetic::Intervals);
        self.restrict(slack, Relation::GreaterEqual, lower)?;
        self.restrict(slack, Relation::LessEqual, upper)
    }

    pub(super) fn column(&self, id: Id) -> &Column {
        &self.columns[&id]
    }

    pub(super) fn change(&mut self, id: Id) -> &mut Column {
        self.work += CHANGE_WORK;
        Rc::make_mut(&mut self.columns[&id])
    }

    pub(super) fn row(&self, id: Id) -> Option<&Rc<Row>> {
        self.columns.get(&id)?.row.as_ref()
    }

    /// A form, expressed by nonbasic columns.
    pub(super) fn row_of(&mut self, form: &Form) -> Row {
        let terms = form.terms.iter().map(|(var, k)| (Id::of(*var), k.clone()));
        let written = Row::of(terms.chain([(Id::ONE, form.constant.clone())]));
        let rows = written.columns().filter_map(|id| self.row(id));
        self.work += written.work() + rows.map(|row| row.work()).sum::<u64>();
        written.substituted(|id| self.row(id).map(|row| &**row))
    }

    /// A new basic column without bounds.
    pub(super) fn add_slack(&mut self, row: Row, arithmetic: Arithmetic) -> Id {
        let id = self.new_slack();
        for used in row.columns() {
            self.change(used).users.push_back(id);
        }
        self.columns.insert(
            id,
            Rc::new(Column {
                row: Some(Rc::new(row)),
                arithmetic,
                ..Column::default()
            }),
        );
        id
    }

    /// A new nonbasic column without bounds.
    pub(super) fn add_free(&mut self) -> Id {
        let id = self.new_slack();
        self.columns.insert(id, Rc::default());
        id
    }

    /// Drops a basic column with its bounds.
    pub(super) fn remove(&mut self, id: Id) -> Option<Rc<Column>> {
        self.violated.remove(&id);
        self.columns.remove(&id)
    }

    pub(super) fn insert(&mut self, id: Id, column: Column) {
        self.columns.insert(id, Rc::new(column));
    }

    fn new_slack(&mut self) -> Id {
        self.slack_count += 1;
        Id::slack(self.slack_count)
    }

    /// The value of any column at the present point.
    pub(super) fn value(&self, id: Id) -> Value {
        let column = self.column(id);
        match &column.row {
            Some(row) if !column.is_bounded() => self.value_of(row),
            _ => column.value.clone(),
        }
    }

    pub(super) fn value_of(&self, row: &Row) -> Value {
        let (one, zero) = (Rational::ONE, Rational::ZERO);
        let of = |id: Id| self.columns.get(&id).map(|column| &column.value);
        Value {
            standard: row.evaluate(|id| of(id).map_or(&one, |value| &value.standard)),
            infinitesimal: row.evaluate(|id| of(id).map_or(&zero, |value| &value.infinitesimal)),
        }
    }

    /// Requires a column to stand in `relation` to a number.
    pub(super) fn restrict(&mut self, id: Id, relation: Relation, limit: Rational) -> Done {
        if let Some(value) = self.row(id).and_then(|row| row.as_constant()) {
            return require(self.column(id).arithmetic.holds(&value, relation, &limit));
        }
        let (side, is_strict) = match relation {
            Relation::Equal => return self.fix(id, limit),
            Relation::NotEqual => {
                self.change(id).excluded.push_back(limit);
                return Ok(());
            }
            Relation::Less => (Side::Upper, true),
            Relation::LessEqual => (Side::Upper, false),
            Relation::Greater => (Side::Lower, true),
            Relation::GreaterEqual => (Side::Lower, false),
        };
        let column = self.column(id);
        let is_no_tighter = |old: &Bound| match limit.cmp(old.limit()) {
            std::cmp::Ordering::Equal => old.is_strict || !is_strict,
            ordering => ordering == side.beyond(),
        };
        if column.bound(side).is_some_and(is_no_tighter) {
            return Ok(());
        }
        // If the new bound reaches the opposite one, that is the only value left.
        let opposite = column.bound(side.opposite()).map(Bound::limit);
        let only = opposite
            .filter(|&other| limit.cmp(other) != side.beyond())
            .cloned();
        let (value, bound) = (self.value(id), Bound::new(side, limit, is_strict));
        let is_outside = value.cmp(&bound.inner) == side.beyond();
        let inner = bound.inner.clone();
        let column = self.change(id);
        (column.value, column.bounds[side as usize]) = (value, Some(bound));
        match only {
            Some(only) => return self.fix(id, only),
            None if !is_outside => {}
            None if column.row.is_some() => _ = self.violated.insert(id),
            None => self.move_to(id, inner),
        }
        Ok(())
    }

    fn fix(&mut self, id: Id, value: Rational) -> Done {
        require(self.column(id).admits(&value))?;
        if self.row(id).is_none() {
            return self.fix_all(vec![(id, value)]);
        }
        self.equate(&self.row_minus(id, &value))
    }

    /// A column minus a number, expressed by nonbasic columns.
    pub(super) fn row_minus(&self, id: Id, value: &Rational) -> Row {
        let written = Row::of([(id, Rational::ONE), (Id::ONE, -value)].into_iter());
        written.substituted(|id| self.row(id).map(|row| &**row))
    }

    /// Fixes nonbasic columns, which makes them basic with constant rows.
    pub(super) fn fix_all(&mut self, values: Vec<(Id, Rational)>) -> Done {
        let mut rows = FxHashMap::default();
        for (id, standard) in values {
            rows.insert(id, Rc::new(Row::constant(standard.clone())));
            self.move_to(id, Value::new(standard, Rational::ZERO));
        }
        self.make_basic(rows)
    }

    /// Requires a row to be zero, and solves it for one column. That is an unbounded column if
    /// there is one, then one that the fewest rows use, and then the newest.
    fn equate(&mut self, row: &Row) -> Done {
        let rank = |&id: &Id| {
            let column = self.column(id);
            (column.is_bounded(), column.users.len(), Reverse(id))
        };
        let id = row.columns().min_by_key(rank).expect("there is a column");
        let solved = row.solved_for(id, None);
        let is_bounded = |id: &Id| self.columns.get(id).is_some_and(|each| each.is_bounded());
        if is_bounded(&id) || self.column(id).users.iter().any(is_bounded) {
            self.move_to(id, self.value_of(&solved));
            self.violated.insert(id);
        }
        self.make_basic(FxHashMap::from_iter([(id, Rc::new(solved))]))
    }

    /// The basic columns whose rows use the nonbasic column `id`, in order.
    pub(super) fn users(&self, id: Id) -> Vec<Id> {
        let mut users: Vec<Id> = self.column(id).users.iter().copied().collect();
        users.sort_unstable();
        users.dedup();
        users.retain(|&user| self.row(user).is_some_and(|row| row.has(id)));
        users
    }

    /// Changes the value of a nonbasic column.
    pub(super) fn move_to(&mut self, id: Id, value: Value) {
        let step = value.minus(&self.column(id).value);
        if step.is_zero() {
            return;
        }
        let users = self.users(id);
        self.work += self.column(id).users.len() as u64 * (8 + step.standard.bits() / 8);
        for &user in &users {
            if let Some(row) = self.row(user).filter(|_| self.column(user).is_bounded()) {
                let change = step.times(&row.coefficient(id));
                let column = self.change(user);
                column.value = column.value.plus(&change);
                if column.violated_bound(&column.value).is_some() {
                    self.violated.insert(user);
                }
            }
        }
        let column = self.change(id);
        column.value = value;
        if column.users.len() > 2 * users.len() {
            column.users = users.into_iter().collect();
        }
    }

    /// Exchanges a basic column for a nonbasic one of its row.
    pub(super) fn pivot(&mut self, leaving: Id, entering: Id) -> Done {
        let value = self.value(leaving);
        let column = self.change(leaving);
        column.value = value;
        let row = column.row.take().expect("the column is basic");
        self.violated.remove(&leaving);
        let solved = Rc::new(row.solved_for(entering, Some(leaving)));
        self.make_basic(FxHashMap::from_iter([(entering, solved)]))
    }

    /// Gives rows to nonbasic columns, and replaces those columns wherever they are used.
    fn make_basic(&mut self, rows: FxHashMap<Id, Rc<Row>>) -> Done {
        let mut ids: Vec<Id> = rows.keys().copied().collect();
        ids.sort_unstable();
        let users: BTreeSet<Id> = ids.iter().flat_map(|&id| self.users(id)).collect();
        let mut changed: Vec<(Id, Rc<Row>)> =
            ids.iter().map(|id| (*id, rows[id].clone())).collect();
        for user in users {
            let old = self.row(user).expect("a user is basic");
            let new = old.substituted(|id| rows.get(&id).map(|row| &**row));
            changed.push((user, Rc::new(new)));
        }
        // Each new column of a row comes from one of the replacements.
        for used in ids.iter().flat_map(|id| rows[id].columns()) {
            let is_new = |(user, row): &&(Id, Rc<Row>)| {
                row.has(used) && !self.row(*user).is_some_and(|old| old.has(used))
            };
            let new = Vec::from_iter(changed.iter().filter(is_new).map(|&(user, _)| user));
            if !new.is_empty() {
                self.change(used).users.extend(new);
            }
        }
        changed
            .into_iter()
            .try_for_each(|(id, row)| self.set_row(id, row))
    }

    pub(super) fn set_row(&mut self, id: Id, row: Rc<Row>) -> Done {
        self.work += row.work();
        let constant = row.as_constant();
        let column = self.change(id);
        if column.row.replace(row).is_none() {
            column.users.clear();
        }
        let Some(value) = constant else { return Ok(()) };
        require(column.admits(&value))?;
        (column.bounds, column.excluded) = Default::default();
        let var = id.var().filter(|_| !column.is_merged);
        self.implied.extend(var.map(|var| (var, value)));
        self.violated.remove(&id);
        Ok(())
    }

    /// Adds to `part` the columns that rows link to a variable, and returns the variables among
    /// them.
    pub(crate) fn extend_part(&self, part: &mut Part, var: Var) -> Vec<Var> {
        let (mut found, mut pending) = (Vec::new(), vec![Id::of(var)]);
        while let Some(id) = pending.pop() {
            let Some(column) = self.columns.get(&id).filter(|_| !part.0.contains_key(&id)) else {
                continue;
            };
            part.0.insert(id, column.clone());
            found.extend(id.var().filter(|_| !column.is_merged));
            match &column.row {
                Some(row) => pending.extend(row.columns()),
                None => pending.extend(self.users(id)),
            }
        }
        found
    }

    /// `vars`, and all the variables that constraints link to them.
    pub fn linked(&self, vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
        let mut part = Part::default();
        vars.into_iter()
            .flat_map(|var| self.extend_part(&mut part, var))
            .collect()
    }

    /// Adds a copy of a part, over other variables.
    pub(crate) fn paste(&mut self, part: &Part, renamed: impl Fn(Var) -> Var) {
        let mut names = FxHashMap::default();
        for (&id, column) in &part.0 {
            let var = id.var().filter(|_| !column.is_merged);
            let name = var.map_or_else(|| self.new_slack(), |var| Id::of(renamed(var)));
            names.insert(id, name);
        }
        for (id, column) in &part.0 {
            let (mut copy, users) = (Column::clone(column), column.users.iter());
            copy.row = copy.row.map(|row| Rc::new(row.renamed(|id| names[&id])));
            copy.users = users.filter_map(|user| names.get(user).copied()).collect();
            if copy.violated_bound(&copy.value).is_some() {
                self.violated.insert(names[id]);
            }
            self.columns.insert(names[id], Rc::new(copy));
        }
    }
}

impl Part {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = Id> {
        self.0.keys().copied()
    }
}
