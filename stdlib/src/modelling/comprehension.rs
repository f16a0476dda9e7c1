//! Compiles a comprehension to two predicates, and holds the builtins that they run with.
//!
//! `[X[I]+J || I in 1..N, p(I,J)]`, where `X` and `N` are shared, becomes:
//!
//! ```text
//! qualifiers(N, round([],I,J)) :- '$generate'(I, 1..N), p(I,J).
//! template([], _, []).
//! template(round(Next,I,J), X, [V+J|Values]) :- V = X[I], template(Next, X, Values).
//! ```
//!
//! The solutions of the first are collected by backtracking. The second then runs forwards, so the
//! constraints that its subscripts post stay.

use rustc_hash::{FxHashMap, FxHashSet};
use tauten_engine::{
    Atom, Build, Exception, Functor, Machine, ModuleId, NOTATION_PREFIX, Record, Result, Round,
    Solved, Term,
};

use super::expansion::{Expander, Role, expand_query, own_variables};
use super::ranges::{bounds, integer_bounds, range_term};
use crate::Parsed;

/// The comprehensions that were compiled, so that a query that is asked often compiles once.
#[derive(Default)]
struct Compiled {
    numbers: FxHashMap<(ModuleId, Record), usize>,
    /// The names of the shared variables that each predicate of qualifiers takes.
    names: FxHashMap<Atom, Vec<Option<Atom>>>,
}

/// A comprehension whose own notation is expanded.
struct Parts {
    qualifiers: Term,
    /// The local variables that the template needs.
    locals: Vec<Term>,
    evaluation: Term,
    value: Term,
    shared_by_qualifiers: Vec<Term>,
    shared_by_template: Vec<Term>,
}

impl Expander<'_> {
    pub(super) fn comprehension(
        &mut self,
        term: Term,
        role: Role,
        goals: &mut Vec<Term>,
    ) -> Result<Term> {
        let newly_marked = self.mark_subscripted(term, goals);
        let parts = self.expand_parts(term, role)?;
        let [qualifiers, template] = self.compile(term, &parts)?;
        for variable in newly_marked {
            self.marked.remove(&variable);
        }
        let (rounds, values) = (self.new_result(), self.new_result());
        let heap = &mut self.m.heap;
        let closure = heap.compound(qualifiers, &parts.shared_by_qualifiers);
        let arguments = [&[rounds], &parts.shared_by_template[..], &[values]].concat();
        goals.push(heap.compound("$notation_rounds", &[closure, rounds]));
        goals.push(heap.compound(template, &arguments));
        Ok(values)
    }

    /// Marks the shared variables that have subscripts, in case they are long lists.
    fn mark_subscripted(&mut self, term: Term, goals: &mut Vec<Term>) -> Vec<Term> {
        let heap = &self.m.heap;
        let subscripts = heap.subterms(term);
        let arrays: Vec<[Term; 1]> = subscripts
            .filter_map(|it| heap.arguments_of(it, Functor::SUBSCRIPT))
            .collect();
        let mut newly_marked = Vec::new();
        for [array] in arrays {
            if self.visible.contains(&array) && !self.marked.contains_key(&array) {
                let marked = self.new_result();
                goals.push(self.m.heap.compound("$notation_share", &[array, marked]));
                self.marked.insert(array, marked);
                newly_marked.push(array);
            }
        }
        newly_marked
    }

    fn expand_parts(&mut self, term: Term, role: Role) -> Result<Parts> {
        let heap = &mut self.m.heap;
        let [template, qualifiers] = heap.unpack(heap.expect_compound(term)?);
        let qualifiers = heap.conjunction(&heap.expect_list(qualifiers)?);
        let mut locals = own_variables(heap, &[qualifiers, template]);
        locals.retain(|&variable| self.visible.insert(variable));

        let qualifiers = self.body(qualifiers, true)?;
        let mut evaluation = Vec::new();
        let value = self.value(template, role, &mut evaluation)?;
        for variable in &locals {
            self.visible.remove(variable);
        }

        let heap = &mut self.m.heap;
        let evaluation = heap.conjunction(&evaluation);
        let both = heap.pair(evaluation, value);
        let [in_qualifiers, in_template] = [qualifiers, both].map(|part| heap.variables(part));
        locals.retain(|local| in_qualifiers.contains(local) && in_template.contains(local));
        let marks: FxHashSet<_> = self.marked.values().collect();
        let shared = |mut variables: Vec<Term>| {
            variables
                .retain(|variable| self.visible.contains(variable) || marks.contains(variable));
            variables
        };
        Ok(Parts {
            qualifiers,
            locals,
            evaluation,
            value,
            shared_by_qualifiers: shared(in_qualifiers),
            shared_by_template: shared(in_template),
        })
    }

    /// Defines the two predicates, unless that was done before, and gives their names.
    fn compile(&mut self, term: Term, parts: &Parts) -> Result<[Atom; 2]> {
        let heap = &mut self.m.heap;
        let [_, _, text] = heap.unpack(heap.expect_compound(term)?);
        let key = [
            text,
            parts.qualifiers,
            parts.evaluation,
            parts.value,
            heap.list(&parts.shared_by_qualifiers),
            heap.list(&parts.shared_by_template),
        ];
        let key = heap.list(&key);
        let key = (self.module, heap.record(key));
        let numbers = &mut self.m.state::<Compiled>().numbers;
        let (known, next) = (numbers.get(&key).copied(), numbers.len());
        let number = known.unwrap_or(next);
        let names = ["qualifiers", "template"]
            .map(|part| Atom::new(&format!("{NOTATION_PREFIX}{part}_{number}")));
        if known.is_none() {
            self.m.state::<Compiled>().numbers.insert(key, number);
            self.define(names, parts)?;
            let variables = self.source_names(term, text, &parts.shared_by_qualifiers);
            self.m.state::<Compiled>().names.insert(names[0], variables);
        }
        Ok(names)
    }

    fn define(&mut self, [qualifiers, template]: [Atom; 2], parts: &Parts) -> Result<()> {
        let heap = &mut self.m.heap;
        let (next, values) = (heap.variable(), heap.variable());
        let [last_round, round] = [Term::NIL, next]
            .map(|next| heap.compound("round", &[&[next], &parts.locals[..]].concat()));
        let qualifiers = heap.compound(
            qualifiers,
            &[&parts.shared_by_qualifiers[..], &[last_round]].concat(),
        );
        let all_values = heap.list_with_tail([parts.value], values);
        let [end, step, recursion] = [[Term::NIL, Term::NIL], [round, all_values], [next, values]]
            .map(|[rounds, values]| {
                heap.compound(
                    template,
                    &[&[rounds], &parts.shared_by_template[..], &[values]].concat(),
                )
            });
        let step_body = heap.conjunction(&[parts.evaluation, recursion]);
        for clause in [
            [qualifiers, parts.qualifiers],
            [end, Term::TRUE],
            [step, step_body],
        ] {
            self.add_clause(clause)?;
        }
        Ok(())
    }

    /// The names that variables of a comprehension have in its text.
    fn source_names(&mut self, term: Term, text: Term, wanted: &[Term]) -> Vec<Option<Atom>> {
        let parsed = Parsed::from_text(self.m, text.as_atom().map_or("", Atom::text)).ok();
        let name = |&variable: &Term| {
            let (heap, parsed) = (&self.m.heap, parsed.as_ref()?);
            let (own, written) = (heap.variables(term), heap.variables(parsed.term));
            let place = own
                .iter()
                .position(|it| *it == variable || self.marked.get(it) == Some(&variable));
            let twin = written[place.filter(|_| own.len() == written.len())?];
            let (name, _) = parsed.variables.iter().find(|(_, it)| *it == twin)?;
            Some(*name)
        };
        wanted.iter().map(name).collect()
    }
}

builtins!(
    /// expand_notation(:Goal, -Expanded)
    /// Expanded is what runs for a goal with subscripts or comprehensions. Clauses and queries are
    /// expanded by themselves. A goal from read/1 or clause/2 needs this before it is called.
    fn expand_notation(m: &mut Machine, [goal, expanded]: [Term; 2]) -> Solved {
        let found = expand_query(m, goal)?;
        m.unify(expanded, found)
    }

    /// '$open_rounds'(-Collector)
    fn open_rounds(m: &mut Machine, [collector]: [Term; 1]) -> Solved {
        let found = m.open_rounds();
        m.unify(collector, found)
    }

    /// '$guard_variables'
    fn guard_variables(m: &mut Machine, []: [Term; 0]) -> Solved {
        m.guard_variables();
        Ok(true)
    }

    /// '$refuses_round'(+Collector, +Round, -Constrained)
    /// Adds the round and fails. Otherwise Constrained has the local variables that have constraints,
    /// or is [] because a shared variable was bound.
    fn refuses_round(m: &mut Machine, [collector, round, constrained]: [Term; 3]) -> Solved {
        match m.add_round(collector, round, None)? {
            Round::Added => Ok(false),
            Round::Constrained(variables) => m.unify(constrained, variables),
            Round::Forbidden => m.unify(constrained, Term::NIL),
        }
    }

    /// '$add_constrained_round'(+Collector, +Round, +Goals)
    fn add_constrained_round(m: &mut Machine, [collector, round, goals]: [Term; 3]) -> Solved {
        m.add_round(collector, round, Some(goals)).map(|_| true)
    }

    /// '$shared_variable_error'(+Qualifiers, @Variable)
    fn shared_variable_error(m: &mut Machine, [closure, variable]: [Term; 2]) -> Solved {
        let closure = m.heap.expect_callable(closure)?;
        let (compiled, heap) = m.state_and_heap::<Compiled>();
        let names = compiled.names.get(&closure.functor.name());
        let mut shared = names.into_iter().flatten().zip(heap.arguments(closure));
        let holder = shared.find_map(|(&name, &value)| {
            let holds = heap.subterms(value).any(|part| part == variable);
            Some((
                name.filter(|_| holds)?.text(),
                heap.resolve(value) == variable,
            ))
        });
        let (culprit, advice): (String, String) = match holder {
            Some((name, true)) => (
                name.into(),
                format!("{name} also occurs outside the comprehension, so it is shared; give the local variable another name"),
            ),
            _ => (
                holder.map_or("a shared variable".into(), |(name, _)| format!("a variable of {name}")),
                "the next round would undo that; qualifiers choose the rounds, and constraints go in the template".into(),
            ),
        };
        Err(
            Exception::permission("bind", "shared_variable", culprit.as_str().into())
                .because(advice),
        )
    }

    /// '$generated'(+Set, -Values)
    /// Values is Low..High for a range, and otherwise the list of what Set has.
    fn generated(m: &mut Machine, [set, values]: [Term; 2]) -> Solved {
        let in_generator = |error: Exception| error.raised_by(Functor::named("in", 2));
        let found = generator_values(m, set).map_err(in_generator)?;
        m.unify(values, found)
    }
);

fn generator_values(m: &mut Machine, set: Term) -> Result<Term> {
    let heap = &mut m.heap;
    if heap.list_length(set).1 == Term::NIL {
        return Ok(set);
    } else if let Some(array) = heap.as_array(set) {
        return Ok(heap.list(&heap.array_cells(array)));
    } else if !heap.is_ground(set) && bounds(heap, set).is_some() {
        return Err(Exception::instantiation().because("the bounds of a generator must be known"));
    } else if let Some(bounds) = integer_bounds(heap, set)? {
        return Ok(range_term(heap, bounds));
    }
    let advice = "a generator is X in List, X in Array or I in Low..High";
    let is_domain =
        heap.matching::<2>(set, "\\/").is_some() || heap.matching::<1>(set, "{}").is_some();
    if !is_domain {
        let tail = heap.list_length(set).1;
        let culprit = if tail.is_variable() { tail } else { set };
        return Err(heap.mismatch("list", culprit).because(advice));
    }
    let mut values = Vec::new();
    for (low, high) in crate::fd::domains::read_domain(m, set)?
        .iter()
        .flat_map(|it| it.ranges())
    {
        let [low, high] = [low, high].map(|bound| bound.build(&mut m.heap));
        let (low, high) = (m.heap.expect_integer(low)?, m.heap.expect_integer(high)?);
        m.reserve(
            (high.abs_diff(low) as usize)
                .saturating_add(values.len())
                .saturating_mul(3),
        )?;
        values.extend(low..=high);
    }
    Ok(values.build(&mut m.heap))
}
