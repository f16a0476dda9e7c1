//! Gathers the Constraint Handling Rules of a text, and adds the clauses that they compile to.
//!
//! A constraint's clauses depend on all of its rules. So they are made at the end of the text, and
//! also before any goal that the text runs earlier.

use rustc_hash::FxHashSet;
use tauten_engine::{Atom, End, Exception, Machine, Place, ProcedureId, Record, Result, Term};
use tauten_lang::Specifier::{Fx, Xfx, Xfy};

use super::syntax::Syntax;
use super::{Position, active, attempt, clauses, current, dialect};
use crate::database::predicates::{own_procedure, refusal};

#[derive(Default)]
pub(super) struct Rules {
    /// The declarations and rules so far, as `'$chr_items'/2` gives them.
    items: Vec<(Record, Position)>,
    /// How many of them the present clauses were made from.
    compiled: usize,
    predicates: FxHashSet<ProcedureId>,
}

/// What importing `library(chr)` does.
pub(super) fn enable(m: &mut Machine) {
    for (priority, specifier, names) in [
        (1200, Xfx, "@"),
        (1190, Xfx, "pragma"),
        (1180, Xfx, "==> <=>"),
        (
            1150,
            Fx,
            "chr_constraint chr_type chr_declaration constraints handler rules",
        ),
        (1130, Xfx, "--->"),
        (1100, Xfy, "\\"),
        (500, Fx, "?"),
    ] {
        for name in names.split(' ') {
            m.state::<Syntax>()
                .operators
                .define(name, priority, specifier);
        }
    }
    if let Some(load) = current(m) {
        load.rules.get_or_insert_default();
    }
}

/// Keeps a term if it is a rule or a declaration of CHR, and says whether it was.
pub(super) fn gather(m: &mut Machine, term: Term, position: Position) -> Result<bool> {
    let directive = m.heap.matching(term, ":-").map(|[goal]| goal);
    let Some(found) = m.heap.as_compound(directive.unwrap_or(term)) else {
        return Ok(false);
    };
    let is_enabled = active(m).rules.is_some();
    let is_chr = match (directive.is_some(), found.functor.spelling()) {
        (true, ("chr_constraint", 1) | ("chr_option", 2)) => true,
        (true, ("chr_type" | "chr_declaration", 1)) => true,
        (_, ("constraints" | "handler" | "rules", 1))
        | (false, ("@" | "pragma" | "==>" | "<=>", 2)) => is_enabled,
        _ => false,
    };
    if is_chr {
        let items = m.heap.variable();
        let goal = m
            .heap
            .compound("$chr_items", &[directive.unwrap_or(term), items]);
        m.once(goal)?;
        let items = m.heap.expect_list(items)?.into_iter();
        let items: Vec<_> = items.map(|item| (m.heap.record(item), position)).collect();
        active(m).rules.get_or_insert_default().items.extend(items);
    }
    Ok(is_chr)
}

/// Brings the clauses up to date with the rules.
pub(super) fn compile(m: &mut Machine) -> Result<()> {
    let Some(mut rules) = active(m)
        .rules
        .take_if(|rules| rules.compiled < rules.items.len())
    else {
        return Ok(());
    };
    rules.compiled = rules.items.len();
    let (_, last) = rules.items[rules.compiled - 1];
    let outcome = attempt(m, last, |m| rules.replace_clauses(m));
    active(m).rules = Some(rules);
    outcome
}

impl Rules {
    fn replace_clauses(&mut self, m: &mut Machine) -> Result<()> {
        for id in self.predicates.drain() {
            m.database.abolish(id);
        }
        let mut numbered = Vec::new();
        for (number, (record, _)) in self.items.iter().enumerate() {
            let item = m.heap.instantiate(record);
            numbered.push(m.heap.pair(Term::index(number), item));
        }
        let (module, results) = (active(m).module, m.heap.variable());
        let arguments = [
            m.database.module(module).name.into(),
            m.heap.list(&numbered),
            results,
        ];
        let goal = m.heap.compound("$chr_compile", &arguments);
        m.once(goal)?;
        for result in m.heap.expect_list(results)? {
            let [number, clause] = m.heap.expect_arguments(result)?;
            let (_, position) = self.items[m.heap.expect_count(number)?];
            attempt(m, position, |m| self.add(m, clause, position))?;
        }
        Ok(())
    }

    /// Adds a clause, or raises the error that stands in its place.
    fn add(&mut self, m: &mut Machine, clause: Term, position: Position) -> Result<()> {
        if m.heap.matching::<2>(clause, Atom::NECK.text()).is_none() {
            return Err(Exception::throw(&mut m.heap, clause));
        }
        for clause in clauses::expand(m, clause)? {
            let clause = dialect::expand(m, clause)?;
            let (module, owner) = (active(m).module, active(m).owner);
            let parts = m.clause_parts(clause, module)?;
            let id = own_procedure(m, module, parts.goal.functor)?;
            if !self.predicates.contains(&id) {
                let procedure = m.database.procedure(id);
                if procedure.is_defined() && procedure.source == Some(owner) {
                    return Err(refusal(m, "declare", "chr_constraint", parts.goal.functor)
                        .because("the file also has clauses for it"));
                }
                m.database.abolish(id);
                m.database.set_source(id, owner);
                self.predicates.insert(id);
            }
            let place = Place {
                source: position.source,
                offset: position.span.start as u32,
            };
            m.add_clause(id, parts, End::Back, Some(place))?;
        }
        Ok(())
    }
}
