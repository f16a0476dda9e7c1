//! The directives and queries of a text, and the predicates that steer loading.

use tauten_engine::{Atom, Exception, Machine, ModuleId, Result, Solved, Term};

use super::{Loader, Position, Source, active, clauses, current, files, read_all, report, run};
use crate::database::predicates::indicated;
use crate::load::syntax::op;
use crate::system::host::host;
use crate::{Problem, expand_query};

/// The directives that do nothing but shape the program.
const DECLARATIONS: &[&str] = &[
    "[|]",
    "begin_tests",
    "block",
    "consult",
    "discontiguous",
    "dynamic",
    "encoding",
    "end_tests",
    "ensure_loaded",
    "expects_dialect",
    "meta_predicate",
    "multifile",
    "op",
    "reexport",
    "set_prolog_flag",
    "style_check",
    "table",
    "use_module",
];

/// Where loading is within one `:- if`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Seeking,
    Taking,
    Done,
}

pub(super) fn is_skipping(m: &mut Machine) -> bool {
    active(m)
        .conditions
        .last()
        .is_some_and(|&condition| condition != Condition::Taking)
}

fn qualified(m: &mut Machine, goal: Term) -> Term {
    let module = active(m).module;
    m.heap
        .compound(Atom::COLON, &[m.database.module(module).name.into(), goal])
}

/// Says whether conditional compilation has dealt with a term.
pub(super) fn follow_conditions(m: &mut Machine, term: Term) -> Result<bool> {
    let is_skipping = is_skipping(m);
    let Some(directive) = m
        .heap
        .matching(term, ":-")
        .and_then(|[goal]| m.heap.as_callable(goal))
    else {
        return Ok(is_skipping);
    };
    let (name, arity) = directive.functor.spelling();
    let before = match (name, arity) {
        ("if", 1) => {
            if is_skipping {
                Condition::Done
            } else {
                Condition::Seeking
            }
        }
        ("elif", 1) | ("else" | "endif", 0) => active(m)
            .conditions
            .pop()
            .ok_or_else(|| Exception::existence("directive", "if".into()))?,
        _ => return Ok(is_skipping),
    };
    let test = if before == Condition::Seeking && arity == 1 {
        m.heap.argument(directive, 0)
    } else {
        Term::TRUE
    };
    let test = qualified(m, test);
    let holds = expand_query(m, test).and_then(|test| m.once(test));
    let after = match (before, &holds) {
        (Condition::Seeking, Ok(true)) => Condition::Taking,
        (Condition::Seeking, _) => Condition::Seeking,
        _ => Condition::Done,
    };
    active(m)
        .conditions
        .extend((name != "endif").then_some(after));
    holds.map(|_| true)
}

pub(super) fn close_conditions(m: &mut Machine) -> Result<()> {
    if active(m).conditions.is_empty() {
        return Ok(());
    }
    let position = active(m).position;
    m.tentatively(|m| {
        report(
            m,
            position,
            Problem::Exception(Exception::existence("directive", "endif".into())),
        )
    })
}

fn is_determinacy(term: Term) -> bool {
    let name = term.as_atom().map(Atom::text);
    matches!(
        name,
        Some("det" | "semidet" | "multi" | "nondet" | "failing" | "throwing")
    )
}

/// Runs a directive, or answers a query, which has `variables`.
pub(super) fn direct(
    m: &mut Machine,
    goal: Term,
    variables: Option<&[(Atom, Term)]>,
    position: Position,
) -> Result<()> {
    let found = m.heap.expect_callable(goal)?;
    let whole = qualified(m, goal);
    match (found.functor.spelling(), variables) {
        (("module", 2), _) => begin_module(m, m.heap.unpack(found)),
        // SICStus declares determinacy as in `:- p/1 is semidet.`
        (("is", 2), None) if is_determinacy(m.heap.argument(found, 1)) => Ok(()),
        (("include", 1), _) => include(m, m.heap.argument(found, 0)),
        ((name, _), _) if name == "initialization" || DECLARATIONS.contains(&name) => {
            run(m, whole, position)
        }
        (_, variables) => {
            m.state::<Loader>().has_run_goal = true;
            super::chr::compile(m)?;
            match variables {
                Some(variables) => {
                    let expanded = expand_query(m, whole)?;
                    host(m)?.answer(m, expanded, variables)
                }
                None => run(m, whole, position),
            }
        }
    }
}

fn begin_module(m: &mut Machine, [name, exports]: [Term; 2]) -> Result<()> {
    let module = m.database.module_named(m.heap.expect_atom(name)?);
    if module == ModuleId::SYSTEM {
        return Err(Exception::permission("redefine", "module", name));
    }
    active(m).module = module;
    files::note_module(m, module);
    if module != ModuleId::USER {
        m.database.module_mut(module).parent = Some(ModuleId::USER);
    }
    m.database.module_mut(module).exports.clear();
    for export in m.heap.expect_list(exports)? {
        match m.heap.matching(export, "op") {
            Some(arguments) => _ = op(m, arguments)?,
            None => {
                let functor = indicated(m, export)?;
                m.database.module_mut(module).exports.push(functor);
            }
        }
    }
    Ok(())
}

fn include(m: &mut Machine, file: Term) -> Result<()> {
    let path = files::locate(m, file)?;
    let source = files::read_source(m, &path)?;
    // As a goal, so that the limit on nested queries stops a file that includes itself.
    let goal = m
        .heap
        .compound("$include", &[Term::index(source.0 as usize)]);
    m.once(goal).map(drop)
}

builtins!(
    /// initialization(:Goal)
    /// Runs Goal when the file has been loaded.
    fn initialization(m: &mut Machine, [goal]: [Term; 1]) -> Solved {
        m.state::<Loader>().has_run_goal = true;
        let record = m.heap.record(goal);
        match current(m) {
            Some(load) => load.initializations.push((record, load.position)),
            None => return m.once(goal),
        }
        Ok(true)
    }

    /// initialization(:Goal, +When)
    /// When is now, after_load, or main: Goal is then the program, which ends with it.
    fn initialization_at(m: &mut Machine, [goal, when]: [Term; 2]) -> Solved {
        match m.heap.expect_atom(when)?.text() {
            "main" => m.state::<Loader>().main = Some(m.heap.record(goal)),
            "now" => return m.once(goal),
            _ => return initialization(m, [goal]),
        }
        Ok(true)
    }

    /// style_check(+Check)
    /// -singleton and -discontiguous turn those warnings off for the rest of the file, and + on.
    fn style_check(m: &mut Machine, [check]: [Term; 1]) -> Solved {
        let (off, on) = (m.heap.matching(check, "-"), m.heap.matching(check, "+"));
        let Some([name]) = off.or(on) else {
            return Ok(true);
        };
        let name = m.heap.expect_atom(name)?.text();
        if let Some(load) = current(m) {
            load.silenced.retain(|&other| other != name);
            load.silenced.extend(off.map(|_| name));
        }
        Ok(true)
    }

    /// prolog_load_context(?Key, ?Value)
    /// While a file is loaded, the keys module, source, file and directory say which.
    fn prolog_load_context(m: &mut Machine, [key, value]: [Term; 2]) -> Solved {
        let Some((module, source)) = current(m).map(|load| (load.module, load.position.source))
        else {
            return Ok(false);
        };
        let mut facts = vec![("module", m.database.module(module).name)];
        if let Some(path) = Source::get(m, source)
            .path
            .as_deref()
            .and_then(|path| path.canonicalize().ok())
        {
            let atom = |path: &std::path::Path| Atom::new(&path.to_string_lossy());
            facts.extend([("source", atom(&path)), ("file", atom(&path))]);
            facts.extend(path.parent().map(|folder| ("directory", atom(folder))));
        }
        m.try_each([key, value], facts, |m, [key, value], (name, found)| {
            Ok(m.unify(key, name)? && m.unify(value, found)?)
        })
    }

    /// source_location(-File, -Line)
    /// The term that is being loaded starts there.
    fn source_location(m: &mut Machine, [file, line]: [Term; 2]) -> Solved {
        let Some(Position { source, span }) = current(m).map(|load| load.position) else {
            return Ok(false);
        };
        let source = Source::get(m, source);
        Ok(m.unify(file, source.name.as_str())? && m.unify(line, source.line_at(span.start))?)
    }

    /// '$include'(+Source)
    fn include_source(m: &mut Machine, [source]: [Term; 1]) -> Solved {
        let source = Source::numbered(m, m.heap.expect_count(source)?);
        let Some(source) = source.filter(|_| current(m).is_some()) else {
            return Ok(false);
        };
        read_all(m, source).map(|()| true)
    }

    /// '$switch_module'(+Name)
    /// The clauses that follow go to a new module within the present one, or for [] back to its parent.
    fn switch_module(m: &mut Machine, [name]: [Term; 1]) -> Solved {
        let Some(present) = current(m).map(|load| load.module) else {
            return Ok(false);
        };
        active(m).module = match m.heap.expect_atom(name)? {
            Atom::NIL if present == ModuleId::USER => present,
            Atom::NIL => m.database.module(present).parent.unwrap_or(present),
            name => {
                let is_new = m.database.modules().all(|module| module.name != name);
                let inner = m.database.module_named(name);
                if is_new {
                    m.database.module_mut(inner).parent = Some(present);
                }
                inner
            }
        };
        Ok(true)
    }

    /// '$wrap_predicate'(:Head, +InnerName, +Body)
    fn wrap_predicate(m: &mut Machine, [head, inner, body]: [Term; 3]) -> Solved {
        clauses::wrap(m, head, m.heap.expect_atom(inner)?, body).map(|()| true)
    }
);
