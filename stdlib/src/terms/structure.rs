//! Builds terms and takes them apart.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tauten_engine::{Compound, Exception, Functor, Machine, Result, Solved, Term, TypeTest};

use crate::write::{Style, text_of};

fn most_general(m: &mut Machine, name: Term, arity: Term) -> Result<Term> {
    if !m.heap.is(TypeTest::Atomic, name) {
        return Err(m.heap.mismatch("atomic", name));
    }
    let arity = m.heap.expect_count(arity)?;
    if arity == 0 {
        return Ok(name);
    }
    let name = name
        .as_atom()
        .ok_or_else(|| Exception::type_error("callable", name))?;
    if arity > 1 << 10 {
        m.reserve(arity)?;
    }
    if arity > Functor::MAX_ARITY {
        return Err(Exception::representation("max_arity"));
    }
    Ok(m.heap.most_general(Functor::new(name, arity)))
}

fn unify_functor(m: &mut Machine, functor: Functor, name: Term, arity: Term) -> Solved {
    Ok(m.unify(name, functor.name())? && m.unify(arity, Term::index(functor.arity()))?)
}

fn argument_list(m: &mut Machine, compound: Compound) -> Term {
    let arguments = m.heap.arguments(compound).to_vec();
    m.heap.list(&arguments)
}

/// A compound and the index of its argument number `position`, if it has one.
fn argument_place(m: &Machine, position: Term, term: Term) -> Result<Option<(Compound, usize)>> {
    let (position, compound) = (
        m.heap.expect_integer(position)?,
        m.heap.expect_compound(term)?,
    );
    let exists = (1..=compound.functor.arity() as i64).contains(&position);
    Ok(exists.then(|| (compound, position as usize - 1)))
}

/// The variables that occur once in a term.
pub(crate) fn singletons(m: &Machine, term: Term) -> Vec<Term> {
    let mut counts = FxHashMap::<Term, usize>::default();
    for variable in m.heap.subterms(term).filter(|term| term.is_variable()) {
        *counts.entry(variable).or_default() += 1;
    }
    m.heap
        .variables(term)
        .into_iter()
        .filter(|variable| counts[variable] == 1)
        .collect()
}

builtins!(
    /// functor(?Term, ?Name, ?Arity)
    /// Term has this name and number of arguments.
    fn functor(m: &mut Machine, [term, name, arity]: [Term; 3]) -> Solved {
        if term.is_variable() {
            let built = most_general(m, name, arity)?;
            return m.unify(term, built);
        }
        match m.heap.as_compound(term) {
            Some(compound) => unify_functor(m, compound.functor, name, arity),
            None => Ok(m.unify(name, term)? && m.unify(arity, Term::index(0))?),
        }
    }

    /// compound_name_arity(?Compound, ?Name, ?Arity)
    /// The same as functor/3, for compounds only.
    fn compound_name_arity(m: &mut Machine, [term, name, arity]: [Term; 3]) -> Solved {
        if !term.is_variable() {
            m.heap.expect_compound(term)?;
        }
        functor(m, [term, name, arity])
    }

    /// compound_name_arguments(?Compound, ?Name, ?Arguments)
    /// Compound has this name and list of arguments.
    fn compound_name_arguments(m: &mut Machine, [term, name, arguments]: [Term; 3]) -> Solved {
        if term.is_variable() {
            let built = m
                .heap
                .compound(m.heap.expect_atom(name)?, &m.heap.expect_list(arguments)?);
            return m.unify(term, built);
        }
        let compound = m.heap.expect_compound(term)?;
        let list = argument_list(m, compound);
        Ok(m.unify(name, compound.functor.name())? && m.unify(arguments, list)?)
    }

    /// ?Term =.. ?List
    /// List has the name of Term and then its arguments.
    fn univ(m: &mut Machine, [term, list]: [Term; 2]) -> Solved {
        if !term.is_variable() {
            let (name, arguments) = match m.heap.as_compound(term) {
                Some(compound) => (compound.functor.name().into(), argument_list(m, compound)),
                None => (term, Term::NIL),
            };
            let parts = m.heap.list_with_tail([name], arguments);
            return m.unify(list, parts);
        }
        let built = match &m.heap.expect_list(list)?[..] {
            [] => return Err(Exception::domain("non_empty_list", list)),
            &[only] => most_general(m, only, Term::index(0))?,
            [name, arguments @ ..] => m.heap.compound(m.heap.expect_atom(*name)?, arguments),
        };
        m.unify(term, built)
    }

    /// arg(?N, +Term, ?Argument)
    /// Argument is the Nth argument of Term, counting from 1.
    fn arg(m: &mut Machine, [position, term, argument]: [Term; 3]) -> Solved {
        if position.is_variable() {
            let positions = 1..=m.heap.expect_compound(term)?.functor.arity();
            return m.try_each(
                [position, term, argument],
                positions,
                |m, [n, term, value], at| {
                    Ok(m.unify(n, at)? && arg(m, [Term::index(at), term, value])?)
                },
            );
        }
        let Some((compound, index)) = argument_place(m, position, term)? else {
            return Ok(false);
        };
        m.unify(argument, m.heap.argument(compound, index))
    }

    /// setarg(+N, +Term, ?Value)
    /// Replaces the Nth argument of Term until backtracking.
    fn setarg(m: &mut Machine, [position, term, value]: [Term; 3]) -> Solved {
        let place = argument_place(m, position, term)?;
        Ok(place
            .map(|(compound, index)| m.heap.set_argument(compound, index, value))
            .is_some())
    }

    /// nb_setarg(+N, +Term, +Value)
    /// Replaces the Nth argument of Term with a copy of Value, which backtracking leaves.
    fn nb_setarg(m: &mut Machine, [position, term, value]: [Term; 3]) -> Solved {
        let place = argument_place(m, position, term)?;
        Ok(place
            .map(|(compound, index)| m.set_argument_for_good(compound, index, value))
            .is_some())
    }

    /// term_variables(@Term, -Variables)
    /// Variables has the variables of Term, each once, from left to right.
    fn term_variables(m: &mut Machine, [term, variables]: [Term; 2]) -> Solved {
        m.unify(variables, m.heap.variables(term))
    }

    /// term_variables(@Term, -Variables, ?Tail)
    /// The same as term_variables/2, for a list that goes on with Tail.
    fn term_variables_onto(m: &mut Machine, [term, variables, tail]: [Term; 3]) -> Solved {
        let list = m.heap.list_with_tail(m.heap.variables(term), tail);
        m.unify(variables, list)
    }

    /// term_singletons(@Term, -Variables)
    /// Variables are those that occur once in Term.
    fn term_singletons(m: &mut Machine, [term, variables]: [Term; 2]) -> Solved {
        m.heap.expect_acyclic(term)?;
        m.unify(variables, singletons(m, term))
    }

    /// numbervars(?Term, +Start, -End)
    /// Binds the variables of Term to '$VAR'(Start), '$VAR'(Start+1) and so on, which print/1
    /// writes as A, B, ... End is the first number not used.
    fn numbervars(m: &mut Machine, [term, start, end]: [Term; 3]) -> Solved {
        let mut number = m.heap.expect_integer(start)?;
        for variable in m.heap.variables(term) {
            if variable.is_attributed() {
                return Err(Exception::type_error("free_of_attvar", term));
            }
            let index = m.heap.integer(number);
            let name = m.heap.compound("$VAR", &[index]);
            m.heap.unify(variable, name);
            number = number
                .checked_add(1)
                .ok_or_else(|| Exception::representation("int64_t"))?;
        }
        m.unify(end, number)
    }

    /// '$hash_slot'(@Key, +Slots, -Place, -Content)
    /// Content is the argument of Slots at the Place where Key belongs. It fails unless Key is ground.
    fn hash_slot(m: &mut Machine, [key, slots, place, content]: [Term; 4]) -> Solved {
        let (slots, (record, variables)) = (
            m.heap.expect_compound(slots)?,
            m.heap.record_with_variables(key),
        );
        let index = FxBuildHasher.hash_one(record) as usize % slots.functor.arity();
        Ok(variables.is_empty()
            && m.unify(place, index + 1)?
            && m.unify(content, m.heap.argument(slots, index))?)
    }

    /// term_hash(@Term, -Hash)
    /// Hash is a number that equal terms share. It stays unbound unless Term is ground.
    fn term_hash(m: &mut Machine, [term, hash]: [Term; 2]) -> Solved {
        if !m.heap.is_ground(term) {
            return Ok(true);
        }
        let text = text_of(m, term, &Style::QUOTED)?;
        m.unify(hash, (FxBuildHasher.hash_one(text) >> 40) as i64)
    }
);
