//! Attributed variables. The variable's cell is followed by one for the solver's variable that it
//! stands for, and one for the list of `Module-Value` attributes that programs give it.

use tauten_solver::Var;

use super::{Atom, Functor, Heap, Tag, Term};

const SOLVER_CELL: usize = 1;
const ATTRIBUTES_CELL: usize = 2;

impl Heap {
    pub(crate) const ATTRIBUTED_CELLS: usize = 3;

    /// The solver's variable for a resolved term, if it has one.
    #[inline]
    pub fn solver_var(&self, term: Term) -> Option<Var> {
        let number = term
            .is_attributed()
            .then(|| self.cells[term.address() + SOLVER_CELL])?;
        Some(Var(number.as_small()? as u32))
    }

    /// Links an unbound variable to the solver's, and returns what it now resolves to.
    pub(crate) fn set_solver_var(&mut self, variable: Term, var: Var) -> Term {
        let variable = self.make_attributed(variable);
        self.assign(variable.address() + SOLVER_CELL, Term::index(var.index()));
        variable
    }

    /// Changes the link of an attributed variable in a way that backtracking does not take back.
    pub(crate) fn set_solver_var_for_good(&mut self, variable: Term, var: Option<Var>) {
        self.cells[variable.address() + SOLVER_CELL] =
            var.map_or(Term::NIL, |var| Term::index(var.index()));
    }

    /// The attributes of a resolved term, in the order in which they were first put.
    pub fn attributes(&self, term: Term) -> Vec<(Atom, Term)> {
        if !self.has_attributes(term) {
            return Vec::new();
        }
        let (pairs, _) = self.list_parts(self.cells[term.address() + ATTRIBUTES_CELL]);
        let attribute = |pair| {
            let [module, value] = self.arguments_of(pair, Functor::PAIR)?;
            Some((module.as_atom()?, value))
        };
        pairs.into_iter().filter_map(attribute).collect()
    }

    #[inline]
    pub fn has_attributes(&self, term: Term) -> bool {
        term.is_attributed() && self.cells[term.address() + ATTRIBUTES_CELL] != Term::NIL
    }

    /// Replaces the attributes of a resolved, unbound variable until backtracking.
    pub fn set_attributes(&mut self, variable: Term, attributes: &[(Atom, Term)]) {
        let pairs: Vec<_> = attributes
            .iter()
            .map(|&(module, value)| self.pair(module.into(), value))
            .collect();
        let list = self.list(&pairs);
        self.set_attribute_list(variable, list);
    }

    /// The unbound variable whose attributes are in the cell at `address`.
    pub(crate) fn owner_of_attributes(&self, address: usize) -> Option<Term> {
        let variable = Term::pointer(Tag::Attributed, address.checked_sub(ATTRIBUTES_CELL)?);
        (self.cells[variable.address()] == variable).then_some(variable)
    }

    /// The list of `Module-Value` that an attributed variable has.
    pub(crate) fn attribute_list(&self, variable: Term) -> Term {
        self.cells[variable.address() + ATTRIBUTES_CELL]
    }

    /// Replaces that list, and returns what the variable now resolves to.
    pub(crate) fn set_attribute_list(&mut self, variable: Term, list: Term) -> Term {
        let variable = self.make_attributed(variable);
        self.assign(variable.address() + ATTRIBUTES_CELL, list);
        variable
    }

    /// The unbound attributed variables that have not been collected, oldest first.
    pub fn attributed_variables(&self) -> Vec<Term> {
        let own = (0..self.cells.len()).map(|address| Term::pointer(Tag::Attributed, address));
        own.filter(|&variable| self.cells[variable.address()] == variable)
            .collect()
    }

    fn make_attributed(&mut self, variable: Term) -> Term {
        if variable.is_attributed() {
            return variable;
        }
        let attributed = Term::pointer(Tag::Attributed, self.cells.len());
        self.cells.extend([attributed, Term::NIL, Term::NIL]);
        self.bind(variable, attributed);
        attributed
    }
}
