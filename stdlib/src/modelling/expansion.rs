//! Replaces the subscripts and comprehensions of a clause or a query by goals that evaluate them.
//!
//! `p(X, I) :- q(X[I])` becomes `p(X, I) :- '$notation_subscript'(X, [I], 'X[I]', V), q(V)`. Only
//! the nesting of notation and of meta-calls recurses here, and that is limited.

use rustc_hash::{FxHashMap, FxHashSet};
use tauten_engine::{
    Atom, ClauseParts, Compound, End, Exception, Functor, Heap, Machine, ModuleId, Result, Term,
};

use super::goal_arguments::{self, Argument};
use super::ranges::bounds;

const DEEPEST_NESTING: usize = 100;

/// What a subterm is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Data,
    /// A goal that a predicate such as all/1 will call, or a list of such.
    Constraint,
    /// An argument in which an array stands for the list of its cells.
    Cells,
}

pub(super) struct Expander<'m> {
    pub m: &'m mut Machine,
    pub module: ModuleId,
    /// The variables of the clause and of the comprehensions around the present term.
    pub visible: FxHashSet<Term>,
    /// The variable that stands for a shared one where it is subscripted in a comprehension.
    pub marked: FxHashMap<Term, Term>,
    /// The variables that were made to hold values.
    results: Vec<Term>,
    depth: usize,
}

fn has_notation(heap: &Heap, term: Term) -> bool {
    let mut compounds = heap.subterms(term).filter_map(|it| heap.as_compound(it));
    compounds.any(|found| matches!(found.functor, Functor::SUBSCRIPT | Functor::COMPREHENSION))
}

fn is_connective(functor: Functor) -> bool {
    matches!(
        functor,
        Functor::AND | Functor::OR | Functor::BAR | Functor::IF | Functor::SOFT_IF | Functor::NOT
    )
}

/// The variables of some terms that are outside the comprehensions in them.
pub(super) fn own_variables(heap: &Heap, terms: &[Term]) -> Vec<Term> {
    let (mut pending, mut found) = (Vec::from_iter(terms.iter().rev().copied()), Vec::new());
    while let Some(term) = pending.pop() {
        match heap.as_compound(term) {
            Some(compound) if compound.functor == Functor::COMPREHENSION => {}
            Some(compound) => pending.extend(heap.arguments(compound).iter().rev()),
            None => found.extend(Some(heap.resolve(term)).filter(|term| term.is_variable())),
        }
    }
    found
}

/// Notation in the head is evaluated after the body.
pub(crate) fn expand_clause(m: &mut Machine, parts: ClauseParts) -> Result<[Term; 2]> {
    let mut expander = Expander::new(m, parts.body_module, &[parts.head, parts.body])?;
    let mut goals = vec![expander.body(parts.body, false)?];
    let head = expander.arguments(parts.head, &mut goals)?;
    Ok([head, m.heap.conjunction(&goals)])
}

/// The goal to call for a query or a directive, which runs in `user` unless it names a module.
pub fn expand_query(m: &mut Machine, goal: Term) -> Result<Term> {
    if !has_notation(&m.heap, goal) {
        return Ok(goal);
    }
    Expander::new(m, ModuleId::USER, &[goal])?.body(goal, false)
}

impl<'m> Expander<'m> {
    fn new(m: &'m mut Machine, module: ModuleId, terms: &[Term]) -> Result<Expander<'m>> {
        for &term in terms {
            m.heap.expect_acyclic(term)?;
        }
        Ok(Expander {
            visible: own_variables(&m.heap, terms).into_iter().collect(),
            m,
            module,
            marked: FxHashMap::default(),
            results: Vec::new(),
            depth: 0,
        })
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST_NESTING {
            return Err(Exception::representation("notation_depth").because(format!(
                "subscripts, comprehensions and meta-calls nest at most {DEEPEST_NESTING} deep"
            )));
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    /// Adds a clause of a predicate that every module sees, and whose body runs in the present one.
    pub fn add_clause(&mut self, head_and_body: [Term; 2]) -> Result<()> {
        let clause = self.m.heap.compound(Atom::NECK, &head_and_body);
        let parts = self.m.clause_parts(clause, self.module)?;
        let procedure = self.m.database.intern(ModuleId::SYSTEM, parts.goal.functor);
        self.m
            .add_clause(procedure, parts, End::Back, None)
            .map(drop)
    }

    pub fn new_result(&mut self) -> Term {
        let variable = self.m.heap.variable();
        self.results.push(variable);
        variable
    }

    /// Binds `hole` to a term like `compound`, and gives its new arguments beside the old ones.
    fn open(&mut self, hole: Term, compound: Compound) -> Vec<(Term, Term)> {
        let heap = &mut self.m.heap;
        let holes: Vec<_> = (0..compound.functor.arity())
            .map(|_| heap.variable())
            .collect();
        let copy = heap.compound(compound.functor.name(), &holes);
        heap.unify(hole, copy);
        holes
            .into_iter()
            .zip(heap.arguments(compound).to_vec())
            .collect()
    }

    /// Among the qualifiers of a comprehension, `X in Set` is a generator and not a constraint.
    pub fn body(&mut self, body: Term, is_qualifier: bool) -> Result<Term> {
        let root = self.m.heap.variable();
        let mut pending = vec![(root, body)];
        while let Some((hole, goal)) = pending.pop() {
            match self.m.heap.as_compound(goal) {
                Some(found) if is_connective(found.functor) => {
                    pending.extend(self.open(hole, found).into_iter().rev());
                }
                _ => {
                    let goal = match self.m.heap.matching::<2>(goal, "in") {
                        Some(sides) if is_qualifier => self.m.heap.compound("$generate", &sides),
                        _ => goal,
                    };
                    let expanded = self.nested(|this| this.goal(goal))?;
                    self.m.heap.unify(hole, expanded);
                }
            }
        }
        Ok(self.m.heap.resolve(root))
    }

    fn goal(&mut self, goal: Term) -> Result<Term> {
        let heap = &self.m.heap;
        let Some(found) = heap.as_compound(goal).filter(|_| has_notation(heap, goal)) else {
            return Ok(goal);
        };
        if let Some([name, inner]) = heap.arguments_of(goal, Functor::QUALIFIED)
            && let Some(module) = name.as_atom()
        {
            let module = self.m.database.module_named(module);
            let outer = std::mem::replace(&mut self.module, module);
            let inner = self.body(inner, false)?;
            self.module = outer;
            return Ok(self.m.heap.compound(Atom::COLON, &[name, inner]));
        }
        if found.functor == Functor::COMPREHENSION {
            return Err(Exception::type_error("callable", goal)
                .because("a comprehension is a list; to call its goals, write all([... || ...])"));
        }
        let mut goals = Vec::new();
        let last = match goal_arguments::of(&self.m.database, self.module, found.functor) {
            Some(kinds) => self.meta_call(found, &kinds, &mut goals)?,
            None => self.value(goal, Role::Constraint, &mut goals)?,
        };
        goals.push(last);
        Ok(self.m.heap.conjunction(&goals))
    }

    fn meta_call(
        &mut self,
        call: Compound,
        kinds: &[Argument],
        before: &mut Vec<Term>,
    ) -> Result<Term> {
        let mut arguments = self.m.heap.arguments(call).to_vec();
        let (mut after_solution, mut hidden) = (Vec::new(), Vec::new());
        for (argument, &kind) in arguments.iter_mut().zip(kinds) {
            let first_result = self.results.len();
            *argument = match kind {
                Argument::Data => self.value(*argument, Role::Data, before)?,
                Argument::Shown if has_notation(&self.m.heap, *argument) => {
                    self.shown_goal(*argument)?
                }
                Argument::Shown => *argument,
                Argument::Template => {
                    hidden.extend(own_variables(&self.m.heap, &[*argument]));
                    self.value(*argument, Role::Data, &mut after_solution)?
                }
                Argument::Goal | Argument::Quantified => {
                    let mut goal = *argument;
                    while kind == Argument::Quantified
                        && let Some([variables, inner]) = self.m.heap.matching(goal, "^")
                    {
                        hidden.push(variables);
                        goal = inner;
                    }
                    let mut goals = vec![self.body(goal, false)?];
                    goals.append(&mut after_solution);
                    self.m.heap.conjunction(&goals)
                }
            };
            if kind != Argument::Data {
                hidden.extend(&self.results[first_result..]);
            }
        }
        if let Some(index) = kinds.iter().position(|&kind| kind == Argument::Quantified) {
            let sides = [self.m.heap.list(&hidden), arguments[index]];
            arguments[index] = self.m.heap.compound(Atom::CARET, &sides);
        }
        Ok(self.m.heap.compound(call.functor.name(), &arguments))
    }

    /// A callable term with the values of its arguments.
    fn arguments(&mut self, term: Term, goals: &mut Vec<Term>) -> Result<Term> {
        let found = self.m.heap.expect_callable(term)?;
        let mut arguments = self.m.heap.arguments(found).to_vec();
        for argument in &mut arguments {
            *argument = self.value(*argument, Role::Data, goals)?;
        }
        Ok(self.m.heap.compound(found.functor.name(), &arguments))
    }

    /// A term with a variable for each subscript and comprehension. `goals` gets those that bind them.
    pub fn value(&mut self, term: Term, role: Role, goals: &mut Vec<Term>) -> Result<Term> {
        let root = self.m.heap.variable();
        let mut pending = vec![(root, term, role)];
        while let Some((hole, term, role)) = pending.pop() {
            let Some(found) = self.m.heap.as_compound(term) else {
                self.m.heap.unify(hole, term);
                continue;
            };
            if let Some(value) = self.nested(|this| this.special_value(term, found, role, goals))? {
                self.m.heap.unify(hole, value);
                continue;
            }
            for (index, (hole, argument)) in self.open(hole, found).into_iter().enumerate().rev() {
                pending.push((
                    hole,
                    argument,
                    self.argument_role(found.functor, index, role),
                ));
            }
        }
        Ok(self.m.heap.resolve(root))
    }

    /// The role of an argument of a compound that has the role `outer`.
    fn argument_role(&self, functor: Functor, index: usize, outer: Role) -> Role {
        let database = &self.m.database;
        if outer != Role::Constraint {
            return Role::Data;
        } else if functor == Functor::LIST
            || goal_arguments::constraints(database, self.module, functor) == Some(index)
        {
            return Role::Constraint;
        }
        let procedure = database.visible(self.module, functor);
        let mask = procedure.map_or(0, |id| database.procedure(id).traits.cell_arguments);
        if index < 8 && mask >> index & 1 == 1 {
            Role::Cells
        } else {
            Role::Data
        }
    }

    /// The value of a compound that is more than the values of its arguments.
    fn special_value(
        &mut self,
        term: Term,
        found: Compound,
        role: Role,
        goals: &mut Vec<Term>,
    ) -> Result<Option<Term>> {
        let (heap, functor) = (&self.m.heap, found.functor);
        let holds_goals = || {
            is_connective(functor)
                || goal_arguments::of(&self.m.database, self.module, functor).is_some()
        };
        Ok(Some(match functor.spelling() {
            _ if functor == Functor::SUBSCRIPT => self.subscript(found, role, goals)?,
            _ if functor == Functor::COMPREHENSION => self.comprehension(term, role, goals)?,
            // A rule is expanded when it is added to the program.
            (":-" | "-->", 2) => term,
            (">>", 2)
                if let [parameters, body] = heap.unpack(found)
                    && are_parameters(heap, parameters) =>
            {
                let sides = [parameters, self.body(body, false)?];
                self.m.heap.compound(functor.name(), &sides)
            }
            _ if role == Role::Constraint && holds_goals() => self.body(term, false)?,
            _ => return Ok(None),
        }))
    }

    fn subscript(&mut self, found: Compound, role: Role, goals: &mut Vec<Term>) -> Result<Term> {
        let [mut array, indices, text] = self.m.heap.unpack(found);
        let mut indices = self.m.heap.expect_list(indices)?;
        // M[I][J] is M[I,J], unless I is a slice.
        while let Some([inner, earlier]) = self.m.heap.arguments_of(array, Functor::SUBSCRIPT) {
            let earlier = self.m.heap.expect_list(earlier)?;
            if slice_count(&mut self.m.heap, &earlier) > 0 || indices.len() > DEEPEST_NESTING {
                break;
            }
            (array, indices) = (inner, [earlier, indices].concat());
        }
        let array = match self.marked.get(&array) {
            Some(&marked) => marked,
            None => self.value(array, Role::Data, goals)?,
        };
        let is_block = slice_count(&mut self.m.heap, &indices) > 1;
        let indices = self.m.heap.list(&indices);
        let indices = self.value(indices, Role::Data, goals)?;
        let arguments = [array, indices, text, self.new_result()];
        goals.push(self.m.heap.compound("$notation_subscript", &arguments));
        if role == Role::Cells && is_block {
            let sides = [arguments[3], self.new_result()];
            goals.push(self.m.heap.compound("$notation_cells", &sides));
            return Ok(sides[1]);
        }
        Ok(arguments[3])
    }
}

/// How many of the indices are written as `*` or as a range.
fn slice_count(heap: &mut Heap, indices: &[Term]) -> usize {
    let is_slice = |&&index: &&Term| index == Atom::STAR.into() || bounds(heap, index).is_some();
    indices.iter().filter(is_slice).count()
}

/// Whether the left side of `>>` makes it a lambda expression.
fn are_parameters(heap: &Heap, term: Term) -> bool {
    let list = heap.matching(term, "/").map_or(term, |[_, list]| list);
    heap.list_length(list).1 == Term::NIL
}
