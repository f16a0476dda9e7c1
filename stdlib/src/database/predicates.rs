//! Declares predicates, and tells what is known of them.

use tauten_engine::{
    Atom, Database, Exception, Functor, Machine, ModuleId, ProcedureId, Result, Solved, Term,
    Traits,
};

use crate::system::warnings::warn_once;
use crate::{load, shown};

/// The predicates to which any file may add clauses, in any module.
pub(crate) const HOOKS: [(&str, usize); 6] = [
    ("term_expansion", 2),
    ("term_expansion", 4),
    ("goal_expansion", 2),
    ("goal_expansion", 4),
    ("portray", 1),
    ("message_hook", 3),
];

pub(crate) fn refusal(
    m: &mut Machine,
    action: &'static str,
    kind: &'static str,
    functor: Functor,
) -> Exception {
    Exception::permission(action, kind, m.heap.indicator(functor))
}

pub(crate) fn is_from_library(database: &Database, id: ProcedureId) -> bool {
    database.is_library(database.procedure(id).module)
}

/// The procedure that a module's clauses for a name go to, where it may have any.
pub(crate) fn own_procedure(
    m: &mut Machine,
    module: ModuleId,
    functor: Functor,
) -> Result<ProcedureId> {
    if functor.arity() > Database::MAX_ARITY {
        return Err(Exception::representation("max_procedure_arity"));
    }
    let id = m.database.intern(module, functor);
    let is_taken = is_from_library(&m.database, id)
        && m.database.visible(module, functor).is_some()
        && !HOOKS.contains(&functor.spelling());
    if m.database.is_protected(functor) || is_taken {
        return Err(refusal(m, "modify", "static_procedure", functor));
    }
    Ok(id)
}

/// `Name/Arity`, or `Name//Arity` for a nonterminal.
pub(crate) fn indicated(m: &Machine, indicator: Term) -> Result<Functor> {
    let plain = m.heap.matching(indicator, "/").map(|parts| (parts, 0));
    let ([name, arity], hidden) = plain
        .or_else(|| m.heap.matching(indicator, "//").map(|parts| (parts, 2)))
        .ok_or_else(|| m.heap.mismatch("predicate_indicator", indicator))?;
    let (name, arity) = (
        m.heap.expect_atom(name)?,
        m.heap.expect_count(arity)? + hidden,
    );
    if arity > Database::MAX_ARITY {
        return Err(Exception::representation("max_procedure_arity"));
    }
    Ok(Functor::new(name, arity))
}

/// One predicate of a declaration.
#[derive(Clone, Copy)]
struct Item {
    module: ModuleId,
    term: Term,
    is_incremental: bool,
}

/// The items of a declaration, which are joined by commas or in lists.
fn declared_items(m: &mut Machine, declaration: Term) -> Result<Vec<Item>> {
    m.heap.expect_acyclic(declaration)?;
    let whole = Item {
        module: ModuleId::USER,
        term: declaration,
        is_incremental: false,
    };
    let (mut items, mut pending) = (Vec::new(), vec![whole]);
    while let Some(mut item) = pending.pop() {
        (item.module, item.term) = m.strip_module(item.term, item.module)?;
        let found = m.heap.as_callable(item.term);
        match found.map(|found| (found.functor.spelling(), found)) {
            Some((("[]", 0), _)) => {}
            Some((("," | "[|]", 2), found)) => {
                let parts = [1, 0].map(|index| m.heap.argument(found, index));
                pending.extend(parts.map(|term| Item { term, ..item }));
            }
            Some((("as", 2), found)) => {
                item.term = m.heap.argument(found, 0);
                for option in declared_items(m, m.heap.argument(found, 1))? {
                    item.is_incremental |= asks_for_incremental(m, option.term)?;
                }
                pending.push(item);
            }
            _ => items.push(item),
        }
    }
    Ok(items)
}

/// Reads an option that follows `as`, and warns of one whose absence could change an answer.
fn asks_for_incremental(m: &mut Machine, option: Term) -> Result<bool> {
    match m.heap.expect_callable(option)?.functor.spelling() {
        ("incremental" | "monotonic", 0) => return Ok(true),
        ("variant" | "subsumptive" | "lazy" | "opaque" | "shared" | "private", 0) => {}
        ("local" | "volatile", 0) | ("abstract", 1) => {}
        _ => {
            let message = format!("a declaration ignores the option {}", shown(m, option));
            warn_once(m, message.clone(), &message)?;
        }
    }
    Ok(false)
}

fn declare(m: &mut Machine, indicators: Term, change: fn(&mut Traits)) -> Solved {
    for item in declared_items(m, indicators)? {
        let id = own_procedure(m, item.module, indicated(m, item.term)?)?;
        let id = m.database.origin(id);
        m.database.declare(id);
        m.database.change_traits(id, |traits| {
            traits.incremental |= item.is_incremental;
            change(traits);
        });
        load::note_declaration(m, id);
    }
    Ok(true)
}

fn properties(m: &mut Machine, module: ModuleId, id: ProcedureId) -> Vec<Term> {
    let is_builtin = is_from_library(&m.database, id);
    let procedure = m.database.procedure(id);
    let (traits, count, home) = (procedure.traits, procedure.clause_count(), procedure.module);
    let flags = [
        ("defined", true),
        ("visible", true),
        ("dynamic", traits.dynamic),
        ("static", !traits.dynamic),
        ("built_in", is_builtin),
        ("system", is_builtin),
        ("foreign", count.is_none()),
        ("multifile", traits.multifile),
        ("discontiguous", traits.discontiguous),
        (
            "exported",
            m.database.module(home).exports.contains(&procedure.functor),
        ),
    ];
    let mut found: Vec<Term> = flags
        .iter()
        .filter(|flag| flag.1)
        .map(|flag| flag.0.into())
        .collect();
    found.extend(count.map(|count| m.heap.compound("number_of_clauses", &[Term::index(count)])));
    if home != module && !is_builtin {
        found.push(
            m.heap
                .compound("imported_from", &[m.database.module(home).name.into()]),
        );
    }
    found
}

builtins!(
    /// dynamic(:Indicators)
    /// Lets the program assert and retract clauses of each Name/Arity, which fails while it has none.
    /// After `as incremental`, a change to them makes tabling forget its answers.
    fn dynamic(m: &mut Machine, [indicators]: [Term; 1]) -> Solved {
        declare(m, indicators, |traits| traits.dynamic = true)
    }

    /// thread_local(:Indicators)
    /// The same as dynamic/1.
    fn thread_local(m: &mut Machine, indicators: [Term; 1]) -> Solved {
        dynamic(m, indicators)
    }

    /// discontiguous(:Indicators)
    /// Lets other clauses stand between those of each Name/Arity.
    fn discontiguous(m: &mut Machine, [indicators]: [Term; 1]) -> Solved {
        declare(m, indicators, |traits| traits.discontiguous = true)
    }

    /// multifile(:Indicators)
    /// Lets several files give clauses for each Name/Arity.
    fn multifile(m: &mut Machine, [indicators]: [Term; 1]) -> Solved {
        declare(m, indicators, |traits| traits.multifile = true)
    }

    /// meta_predicate(:Heads)
    /// Each argument of a head that is a digit, :, ^ or // is a goal of the caller's module.
    fn meta_predicate(m: &mut Machine, [heads]: [Term; 1]) -> Solved {
        for Item { module, term, .. } in declared_items(m, heads)? {
            let head = m.heap.expect_callable(term)?;
            let is_goal = |&index: &usize| {
                let mode = m.heap.argument(head, index);
                mode.as_small().is_some()
                    || mode
                        .as_atom()
                        .is_some_and(|mode| matches!(mode.text(), ":" | "^" | "//"))
            };
            let mask = (0..head.functor.arity().min(32))
                .filter(is_goal)
                .map(|index| 1 << index)
                .sum();
            let whole_goals = (0..head.functor.arity().min(32))
                .filter(|&index| m.heap.argument(head, index) == Term::index(0))
                .map(|index| 1 << index)
                .sum();
            let id = own_procedure(m, module, head.functor)?;
            m.database.change_traits(id, |traits| {
                (traits.meta_arguments, traits.goal_arguments) = (mask, whole_goals)
            });
        }
        Ok(true)
    }

    /// abolish(:Indicator)
    /// Removes the predicate Name/Arity with all its clauses.
    fn abolish(m: &mut Machine, [indicator]: [Term; 1]) -> Solved {
        let (module, indicator) = m.strip_module(indicator, ModuleId::USER)?;
        let id = own_procedure(m, module, indicated(m, indicator)?)?;
        m.database.abolish(id);
        Ok(true)
    }

    /// '$declared_items'(:Declaration, -Items)
    /// Items has a Module:Item for each item of Declaration.
    fn list_declared_items(m: &mut Machine, [declaration, items]: [Term; 2]) -> Solved {
        let found = declared_items(m, declaration)?;
        let qualify = |Item { module, term, .. }| {
            m.heap
                .compound(Atom::COLON, &[m.database.module(module).name.into(), term])
        };
        let found: Vec<_> = found.into_iter().map(qualify).collect();
        m.unify(items, found)
    }

    /// '$predicates'(?Module, ?Name, -Indicators)
    /// Indicators has Module:Name/Arity for the predicates of the program that a module defines or imports.
    fn program_predicates(m: &mut Machine, [module, name, indicators]: [Term; 3]) -> Solved {
        let database = &m.database;
        let fits = |pattern: Term, atom: Atom| pattern.is_variable() || pattern == atom.into();
        let found: Vec<_> = database
            .procedures()
            .map(|(id, procedure)| {
                (
                    database.origin(id),
                    database.module(procedure.module).name,
                    procedure.functor,
                )
            })
            .filter(|&(id, owner, functor)| {
                fits(name, functor.name())
                    && fits(module, owner)
                    && database.procedure(id).is_defined()
                    && !is_from_library(database, id)
            })
            .collect();
        let indicator = |(_, owner, functor): (_, Atom, _)| {
            let indicator = m.heap.indicator(functor);
            m.heap.compound(Atom::COLON, &[owner.into(), indicator])
        };
        let found: Vec<_> = found.into_iter().map(indicator).collect();
        m.unify(indicators, found)
    }

    /// '$properties'(:Head, -Properties)
    /// Fails for an unknown predicate.
    fn list_properties(m: &mut Machine, [head, list]: [Term; 2]) -> Solved {
        let (module, head) = m.strip_module(head, ModuleId::USER)?;
        let Some(goal) = m.heap.as_callable(head) else {
            return Ok(false);
        };
        let Some(id) = m.definition(module, goal.functor)? else {
            return Ok(false);
        };
        let found = properties(m, module, id);
        m.unify(list, found)
    }

    /// strip_module(:Term, -Module, -Plain)
    /// Term is Plain in Module.
    fn strip_module(m: &mut Machine, [term, module, plain]: [Term; 3]) -> Solved {
        let (found, inner) = m.strip_module(term, ModuleId::USER)?;
        Ok(m.unify(module, m.database.module(found).name)? && m.unify(plain, inner)?)
    }

    /// current_module(?Module)
    /// A module has this name.
    fn current_module(m: &mut Machine, [module]: [Term; 1]) -> Solved {
        let names = m.database.modules().map(|module| module.name);
        let names: Vec<_> = names
            .filter(|&name| {
                module == name.into() || module.is_variable() && !name.text().starts_with('$')
            })
            .collect();
        m.try_each([module], names, |m, [module], name| m.unify(module, name))
    }
);
