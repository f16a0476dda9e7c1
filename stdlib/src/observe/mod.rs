//! What why/1, explain/1 and the tracer need of the machine: to see the program's calls, and to
//! find each in its source.

pub(crate) mod derivation;

use tauten_engine::{
    Diversion, Functor, Machine, ModuleId, Place, Procedure, Result, Role, Site, Solved, Term,
};

use crate::Source;
use crate::load::site::{goal_span, tree_at};
use crate::registry::catalogue::ROLES;

/// `site(Source, Offset, Name, Arity, Occurrence)`, or `none`.
fn site_term(m: &mut Machine, site: Option<Site>) -> Term {
    let Some(Site {
        clause,
        goal,
        occurrence,
    }) = site
    else {
        return "none".into();
    };
    let [source, offset, occurrence] =
        [clause.source.0, clause.offset, occurrence].map(|number| Term::index(number as usize));
    m.heap.compound(
        "site",
        &[
            source,
            offset,
            goal.name().into(),
            Term::index(goal.arity()),
            occurrence,
        ],
    )
}

fn site_of(m: &mut Machine, term: Term) -> Result<Option<Site>> {
    let Some([source, offset, name, arity, occurrence]) = m.heap.matching(term, "site") else {
        return Ok(None);
    };
    let goal = Functor::new(
        m.heap.expect_atom(name)?,
        m.heap.expect_count(arity)?.min(Functor::MAX_ARITY),
    );
    let (offset, occurrence) = (
        m.heap.expect_count(offset)?,
        m.heap.expect_count(occurrence)? as u32,
    );
    let source = Source::numbered(m, m.heap.expect_count(source)?)
        .filter(|&source| Source::get(m, source).text.is_char_boundary(offset));
    Ok(source.map(|source| Site {
        clause: Place {
            source,
            offset: offset as u32,
        },
        goal,
        occurrence,
    }))
}

/// The file and line of a goal, its text, and the text of its clause.
fn quote(m: &mut Machine, site: Site) -> Option<[String; 3]> {
    let source = Source::get(m, site.clause.source);
    let tree = tree_at(m, &source, site.clause.offset as usize)?;
    let (clause, goal) = (
        tree.span(),
        goal_span(&tree, site.goal, site.occurrence as usize).unwrap_or(tree.span()),
    );
    let line = source.text[..goal.start].matches('\n').count() + 1;
    Some([
        format!("{}:{line}", source.name),
        source.text[goal.start..goal.end].into(),
        source.text[clause.start..clause.end].into(),
    ])
}

/// `constraint(Runs, Failures, Place, Text)` for each goal that has posted constraints.
pub(crate) fn profile(m: &mut Machine) -> Vec<Term> {
    let mut profile = m.constraint_profile();
    profile.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.runs));
    let entry = |(site, tally): (Option<Site>, tauten_solver::Tally)| {
        let [place, text, _] = site.and_then(|site| quote(m, site)).unwrap_or([
            "query".into(),
            String::new(),
            String::new(),
        ]);
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let [runs, failures] =
            [tally.runs, tally.failures].map(|count| Term::index(count as usize));
        m.heap.compound(
            "constraint",
            &[runs, failures, place.as_str().into(), text.as_str().into()],
        )
    };
    profile.into_iter().map(entry).collect()
}

builtins!(
    /// trace
    /// Prints each Call, Exit, Redo and Fail of the program on standard error, with the domains
    /// of its variables.
    fn trace(m: &mut Machine, []: [Term; 0]) -> Solved {
        let is_wanted = |procedure: &Procedure| {
            let name = procedure.functor.name().text();
            !matches!(name, "trace" | "notrace") && !name.starts_with('$')
        };
        m.divert(Some(Diversion {
            handler: "$traced".into(),
            is_wanted,
            traces: true,
            site_term: |_, _| Term::NIL,
        }));
        Ok(true)
    }

    /// notrace
    /// Ends tracing.
    fn notrace(m: &mut Machine, []: [Term; 0]) -> Solved {
        m.divert(None);
        Ok(true)
    }

    /// '$pass'(+Goal)
    /// Makes a call that was diverted.
    fn pass(m: &mut Machine, [goal]: [Term; 1]) -> Solved {
        m.pass(goal)
    }

    /// '$diverting'(+Handler, +Goal)
    /// Runs Goal once. Its calls about constraints become Handler(Module:Call, Site).
    fn diverting(m: &mut Machine, [handler, goal]: [Term; 2]) -> Solved {
        let handler = m.heap.expect_atom(handler)?;
        let outer = m.divert(Some(Diversion {
            handler,
            is_wanted: |procedure| procedure.traits.role != Role::Plain,
            traces: false,
            site_term,
        }));
        let solved = m.once(goal);
        m.divert(outer);
        solved
    }

    /// '$observed_site'(-Site)
    /// why/1 or explain/1 is running, and the program is at Site.
    fn observed_site(m: &mut Machine, [site]: [Term; 1]) -> Solved {
        if !m.is_diverted() || m.is_tracing() {
            return Ok(false);
        }
        let found = site_term(m, m.site());
        m.unify(site, found)
    }

    /// '$role'(:Goal, ?Role)
    /// Goal calls a predicate whose role is constraint, search, reflection or plain.
    fn role(m: &mut Machine, [goal, role]: [Term; 2]) -> Solved {
        let (module, goal) = m.strip_module(goal, ModuleId::USER)?;
        let functor = m.heap.expect_callable(goal)?.functor;
        let procedure = m.database.visible(module, functor);
        let found = procedure.map_or(Role::Plain, |id| m.database.procedure(id).traits.role);
        match ROLES.iter().find(|&&(_, known)| known == found) {
            Some(&(name, _)) => m.unify(role, Term::from(name)),
            None => Ok(false),
        }
    }

    /// '$home'(+Module, +Goal, -Home)
    /// Goal is of the library, and means in the module Home what it does in Module.
    fn home(m: &mut Machine, [module, goal, home]: [Term; 3]) -> Solved {
        let module = m.database.module_named(m.heap.expect_atom(module)?);
        let functor = m.heap.expect_callable(goal)?.functor;
        let imported = m
            .database
            .visible(module, functor)
            .filter(|_| !m.database.is_from_library(module, functor));
        let found = imported.map_or(ModuleId::SYSTEM, |id| m.database.procedure(id).module);
        m.unify(home, m.database.module(found).name)
    }

    /// '$quote'(+Site, -Place, -GoalText, -ClauseText)
    fn quote_site(m: &mut Machine, [site, place, goal, clause]: [Term; 4]) -> Solved {
        let Some(texts) = site_of(m, site)?.and_then(|site| quote(m, site)) else {
            return Ok(false);
        };
        let found = texts.map(|text| m.heap.string(&text));
        Ok([place, goal, clause]
            .into_iter()
            .zip(found)
            .all(|(term, text)| m.heap.unify(term, text)))
    }
);
