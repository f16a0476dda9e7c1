//! Turns a clause's term into steps. This decides which goals are compiled in line.

use rustc_hash::FxHashMap;

use super::step::{Arm, Pattern, Plan, Step, Test, Variable, are_guarded};
use super::{NOTATION_PREFIX, known};
use crate::code::{Code, Primitive};
use crate::{
    Atom, Comparison, Compound, Database, Functor, Heap, ModuleId, Place, ProcedureId, Site, Term,
    TypeTest,
};

/// A term with more subterms than this is copied from a record, not built by instructions.
const LARGEST_PATTERN: usize = 200;
/// The same for a ground argument of a goal, which is never taken apart.
const LARGEST_GROUND_ARGUMENT: usize = 4;
/// Control constructs nested deeper than this make a clause too complex to compile.
const DEEPEST_NESTING: usize = 200;

/// The clause is beyond the compiler's limits, and must be interpreted.
pub(super) struct TooComplex;

/// What the goals of a body inherit from the constructs around them.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    module: ModuleId,
    /// The mark that `!` cuts to.
    cut: Variable,
    depth: usize,
}

/// An alternative of a disjunction.
#[derive(Clone, Copy)]
enum Alternative {
    Plain(Term),
    If {
        condition: Term,
        then: Term,
        is_soft: bool,
    },
}

pub(super) struct Planner<'m> {
    pub heap: &'m mut Heap,
    database: &'m mut Database,
    code: &'m mut Code,
    place: Option<Place>,
    pub plan: Plan,
    variables: FxHashMap<Term, Variable>,
    goals_seen: FxHashMap<Functor, u32>,
    site: Option<Site>,
    /// The first of the steps that evaluate the notation of the next goal.
    notation_start: Option<usize>,
    /// The mark of the clause's own cut, for as long as the machine still knows it.
    entry_mark: Option<Variable>,
}

impl<'m> Planner<'m> {
    pub fn new(
        heap: &'m mut Heap,
        database: &'m mut Database,
        code: &'m mut Code,
        place: Option<Place>,
    ) -> Planner<'m> {
        let (plan, variables, goals_seen) = Default::default();
        Planner {
            heap,
            database,
            code,
            place,
            plan,
            variables,
            goals_seen,
            site: None,
            notation_start: None,
            entry_mark: None,
        }
    }

    pub fn clause(
        mut self,
        head: &[Term],
        body: Term,
        module: ModuleId,
    ) -> Result<Plan, TooComplex> {
        (self.plan.arity, self.plan.variable_count) = (head.len(), head.len());
        let mut unmatched = Vec::new();
        for (index, &argument) in head.iter().enumerate() {
            let argument = self.heap.resolve(argument);
            if argument.is_variable() && !self.variables.contains_key(&argument) {
                self.variables.insert(argument, Variable(index));
            } else {
                unmatched.push((Variable(index), argument));
            }
        }
        for (variable, argument) in unmatched {
            let pattern = self.pattern(argument);
            self.push(Step::Unify(Pattern::Variable(variable), pattern));
        }
        let cut = self.new_variable();
        self.entry_mark = Some(cut);
        self.push(Step::MarkEntry(cut));
        self.body(
            body,
            Scope {
                module,
                cut,
                depth: 0,
            },
        )?;
        let may_loop = |step: &Step| match step {
            Step::Branch(arms) => !are_guarded(arms),
            _ => matches!(step, Step::Fail),
        };
        self.plan.may_collect =
            self.database.is_library(module) && self.plan.steps.iter().any(may_loop);
        Ok(self.plan)
    }

    pub fn push(&mut self, step: Step) {
        if let Step::Mark { mark, .. } | Step::MarkEntry(mark) = step {
            self.plan.marks.insert(mark);
        }
        self.plan.steps.push(step);
        self.plan.sites.push(self.site);
    }

    fn new_variable(&mut self) -> Variable {
        self.plan.variable_count += 1;
        Variable(self.plan.variable_count - 1)
    }

    pub fn variable(&mut self, term: Term) -> Variable {
        self.variables.get(&term).copied().unwrap_or_else(|| {
            let variable = self.new_variable();
            self.variables.insert(term, variable);
            variable
        })
    }

    /// Whether the plan so far mentions a variable.
    pub fn is_introduced(&self, variable: Term) -> bool {
        self.variables.contains_key(&variable)
    }

    pub fn is_larger(&self, term: Term, size: usize) -> bool {
        self.heap.subterms(term).nth(size).is_some()
    }

    pub fn pattern(&mut self, term: Term) -> Pattern {
        if self.is_larger(term, LARGEST_PATTERN) {
            self.stored(term)
        } else {
            self.small_pattern(term)
        }
    }

    fn small_pattern(&mut self, term: Term) -> Pattern {
        let term = self.heap.resolve(term);
        match self.heap.as_compound(term) {
            Some(compound) => {
                let arguments = self.heap.arguments(compound).to_vec();
                Pattern::Compound(
                    compound.functor,
                    arguments
                        .into_iter()
                        .map(|term| self.small_pattern(term))
                        .collect(),
                )
            }
            None if term.is_variable() => Pattern::Variable(self.variable(term)),
            None if term.is_pointer() => self.stored(term),
            None => Pattern::Constant(term),
        }
    }

    fn stored(&mut self, term: Term) -> Pattern {
        let variables = self.heap.variables(term);
        let whole = if variables.is_empty() {
            term
        } else {
            self.heap
                .compound(Atom::MINUS, &[&[term], &variables[..]].concat())
        };
        let record = self.heap.record(whole);
        Pattern::Stored(
            self.code.add_record(record),
            variables
                .into_iter()
                .map(|term| self.variable(term))
                .collect(),
        )
    }

    fn body(&mut self, body: Term, scope: Scope) -> Result<(), TooComplex> {
        if scope.depth > DEEPEST_NESTING {
            return Err(TooComplex);
        }
        let mut goals = vec![body];
        while let Some(goal) = goals.pop() {
            match self.heap.arguments_of(goal, Functor::AND) {
                Some([first, second]) => goals.extend([second, first]),
                None => self.goal(
                    goal,
                    Scope {
                        depth: scope.depth + 1,
                        ..scope
                    },
                )?,
            }
        }
        Ok(())
    }

    fn goal(&mut self, term: Term, scope: Scope) -> Result<(), TooComplex> {
        let Some(goal) = self.heap.as_callable(term) else {
            return self.meta_call(term, scope);
        };
        let seen = self.goals_seen.entry(goal.functor).or_default();
        self.site = self.place.map(|clause| Site {
            clause,
            goal: goal.functor,
            occurrence: *seen,
        });
        *seen += 1;
        if goal.functor.name().text().starts_with(NOTATION_PREFIX) {
            self.notation_start.get_or_insert(self.plan.sites.len());
        } else if let Some(start) = self.notation_start.take() {
            self.plan.sites[start..].fill(self.site);
        }
        let [first, second] = [0, 1].map(|index| {
            self.heap
                .arguments(goal)
                .get(index)
                .map_or(Term::NIL, |&term| self.heap.resolve(term))
        });
        match goal.functor.spelling() {
            ("true", 0) => {}
            ("fail" | "false", 0) => self.push(Step::Fail),
            ("!", 0) if self.entry_mark == Some(scope.cut) => self.push(Step::CutToEntry),
            ("!", 0) => self.push(Step::Cut(scope.cut)),
            (";" | "|" | "->" | "*->", 2) => self.disjunction(term, scope)?,
            ("\\+", 1) => self.negation(first, scope)?,
            (":", 2) => match first.as_atom() {
                Some(name) => {
                    let module = self.database.module_named(name);
                    self.body(second, Scope { module, ..scope })?;
                }
                None => self.meta_call(term, scope)?,
            },
            ("once", 1) => self.branch(
                &[Alternative::If {
                    condition: first,
                    then: Term::TRUE,
                    is_soft: false,
                }],
                scope,
            )?,
            ("forall", 2) if self.database.is_from_library(scope.module, goal.functor) => {
                let refuted = self.heap.compound(Atom::NOT, &[second]);
                let counterexample = self.heap.compound(Atom::COMMA, &[first, refuted]);
                self.negation(counterexample, scope)?;
            }
            ("=", 2) => self.binary(Step::Unify, first, second),
            ("is", 2) => self.binary(Step::Is, first, second),
            (name @ ("==" | "\\=="), 2) => self.binary(
                |a, b| Step::Test(Test::Identical(a, b, name == "==")),
                first,
                second,
            ),
            (name, 2) if let Some(test) = Comparison::named(name) => {
                self.binary(|a, b| Step::Test(Test::Compare(test, a, b)), first, second)
            }
            (name, 2)
                if let Some(relation) = known::relation(name)
                    && self.database.is_from_library(scope.module, goal.functor) =>
            {
                self.constraint(relation, goal, scope)?
            }
            (name, 1) if let Some(test) = type_test(name) => {
                let term = self.pattern(first);
                self.push(Step::Test(Test::Type(test, term, true)));
            }
            (name @ ("@<" | "@>" | "@=<" | "@>="), 2)
                if let Some(test) = Comparison::named(&name[1..])
                    && self.database.is_from_library(scope.module, goal.functor) =>
            {
                self.binary(|a, b| Step::Test(Test::Order(test, a, b)), first, second)
            }
            spelling
                if let Some(&primitive) =
                    Primitive::ALL.iter().find(|it| it.spelling() == spelling)
                    && self.database.is_from_library(scope.module, goal.functor) =>
            {
                let arguments = self.arguments(goal);
                self.push(Step::Primitive(primitive, arguments));
            }
            _ => self.call(goal, scope)?,
        }
        Ok(())
    }

    pub fn binary(&mut self, step: impl FnOnce(Pattern, Pattern) -> Step, left: Term, right: Term) {
        let step = step(self.pattern(left), self.pattern(right));
        self.push(step);
    }

    fn meta_call(&mut self, goal: Term, scope: Scope) -> Result<(), TooComplex> {
        let call = self.heap.compound(Atom::CALL, &[goal]);
        self.goal(call, scope)
    }

    fn arguments(&mut self, goal: Compound) -> Vec<Pattern> {
        let terms = self.heap.arguments(goal).to_vec();
        let argument = |term| {
            if self.is_larger(term, LARGEST_GROUND_ARGUMENT) && self.heap.is_ground(term) {
                self.stored(term)
            } else {
                self.pattern(term)
            }
        };
        terms.into_iter().map(argument).collect()
    }

    pub fn procedure(&mut self, goal: Compound, scope: Scope) -> ProcedureId {
        self.database.intern(scope.module, goal.functor)
    }

    pub fn call(&mut self, goal: Compound, scope: Scope) -> Result<(), TooComplex> {
        if goal.functor.arity() > Database::MAX_ARITY {
            return Err(TooComplex);
        }
        let (procedure, arguments) = (self.procedure(goal, scope), self.arguments(goal));
        self.push(Step::Call(procedure, arguments));
        self.entry_mark = None;
        if self.place.is_some() && self.is_opaque(goal.functor, scope) {
            // A step that does nothing keeps this from being a last call.
            let mark = self.new_variable();
            self.push(Step::Mark { mark, ignoring: 0 });
        }
        Ok(())
    }

    /// Whether a goal runs clauses of the library. Its own clause must then stay on the stack, to be
    /// named for an error or a constraint. No loop needs that frame gone, unless it goes on
    /// through one of the predicates that end by calling their argument.
    fn is_opaque(&self, functor: Functor, scope: Scope) -> bool {
        let home = self
            .database
            .visible(scope.module, functor)
            .map(|id| self.database.procedure(id).module);
        home.is_some_and(|home| home != ModuleId::SYSTEM && self.database.is_library(home))
            && !matches!(
                functor.name().text(),
                "apply" | "freeze" | "when" | "if_" | "phrase" | "^"
            )
    }

    fn negation(&mut self, goal: Term, scope: Scope) -> Result<(), TooComplex> {
        let start = self.plan.steps.len();
        let refute = Alternative::If {
            condition: goal,
            then: Atom::FAIL.into(),
            is_soft: false,
        };
        self.branch(&[refute, Alternative::Plain(Term::TRUE)], scope)?;
        if let [
            Step::Branch(_),
            Step::Mark { .. },
            Step::Mark { .. },
            Step::Test(test),
            Step::Fail,
        ] = &mut self.plan.steps[start..]
        {
            test.negate();
            self.plan.steps.swap(start, start + 3);
            self.plan.sites.swap(start, start + 3);
            self.plan.steps.truncate(start + 1);
            self.plan.sites.truncate(start + 1);
        }
        Ok(())
    }

    fn disjunction(&mut self, mut rest: Term, scope: Scope) -> Result<(), TooComplex> {
        let mut alternatives = Vec::new();
        while let Some([first, others]) = self
            .heap
            .arguments_of(rest, Functor::OR)
            .or(self.heap.arguments_of(rest, Functor::BAR))
        {
            alternatives.push(self.alternative(first));
            rest = others;
        }
        alternatives.push(self.alternative(rest));
        self.branch(&alternatives, scope)
    }

    fn alternative(&self, term: Term) -> Alternative {
        match self.heap.as_compound(term) {
            Some(found) if matches!(found.functor, Functor::IF | Functor::SOFT_IF) => {
                let [condition, then] = self.heap.unpack(found);
                Alternative::If {
                    condition,
                    then,
                    is_soft: found.functor == Functor::SOFT_IF,
                }
            }
            _ => Alternative::Plain(term),
        }
    }

    fn branch(&mut self, alternatives: &[Alternative], scope: Scope) -> Result<(), TooComplex> {
        let at = self.plan.steps.len();
        self.push(Step::Branch(Vec::new()));
        let mut arms = Vec::new();
        for (index, &alternative) in alternatives.iter().enumerate() {
            let start = self.plan.steps.len();
            let (guard_end, rest) = match alternative {
                Alternative::Plain(goal) => (None, goal),
                Alternative::If {
                    condition,
                    then,
                    is_soft,
                } => (
                    self.condition(condition, is_soft, index + 1 < alternatives.len(), scope)?,
                    then,
                ),
            };
            // Backtracking into the next arm may come from other goals, which lose the entry's mark.
            if guard_end.is_none() || matches!(self.plan.steps.last(), Some(Step::Confirm)) {
                self.entry_mark = None;
            }
            self.body(rest, scope)?;
            arms.push(Arm {
                steps: start..self.plan.steps.len(),
                guard_end,
            });
        }
        self.plan.steps[at] = Step::Branch(arms);
        Ok(())
    }

    /// Plans a condition and its commitment. Says where it ends if it needs no choice point.
    fn condition(
        &mut self,
        condition: Term,
        is_soft: bool,
        has_else: bool,
        scope: Scope,
    ) -> Result<Option<usize>, TooComplex> {
        let (mark, cut) = (self.new_variable(), self.new_variable());
        self.push(Step::Mark {
            mark,
            ignoring: has_else.into(),
        });
        self.push(Step::Mark {
            mark: cut,
            ignoring: 0,
        });
        let start = self.plan.steps.len();
        self.body(condition, Scope { cut, ..scope })?;
        if self.plan.steps[start..]
            .iter()
            .all(|step| matches!(step, Step::Test(_)))
        {
            return Ok(Some(self.plan.steps.len()));
        }
        if has_else && !is_soft && self.plan.steps[start..].iter().all(Step::is_shallow) {
            self.push(Step::Confirm);
            return Ok(Some(self.plan.steps.len()));
        }
        if !is_soft {
            self.push(Step::Cut(mark));
        } else if has_else {
            self.push(Step::SoftCut(mark));
        }
        Ok(None)
    }
}

fn type_test(name: &str) -> Option<TypeTest> {
    Some(match name {
        "var" => TypeTest::Var,
        "nonvar" => TypeTest::Nonvar,
        "atom" => TypeTest::Atom,
        "number" => TypeTest::Number,
        "integer" => TypeTest::Integer,
        "float" => TypeTest::Float,
        "atomic" => TypeTest::Atomic,
        "compound" => TypeTest::Compound,
        "callable" => TypeTest::Callable,
        _ => return None,
    })
}
