//! The part of the library that is written in Tauten.
//!
//! Each file is a module of its own, `$NAME`. It exports the predicates that have a `%!` line, and
//! that line also says which arguments are goals. A file holds clauses, grammar rules and `dynamic`
//! declarations. It is read when one of its predicates is first needed.

use tauten_engine::{
    Atom, Database, End, Exception, Machine, ModuleId, ProcedureId, Quotes, Result, Role, Term,
};
use tauten_lang::{Operators, read_clause};

use crate::database::predicates::indicated;
use crate::load::grammar::translate;
use crate::registry::catalogue::{Signature, is_core};

macro_rules! files {
    ($($folder:literal / $name:literal)*) => {
        /// The name and the text of each file.
        pub(crate) const FILES: &[(&str, &str)] = &[$(
            ($name, include_str!(concat!("../../library/", $folder, "/", $name, ".clp")))
        ),*];
    };
}

files! {
    "collections" / "accumulators"
    "collections" / "apply"
    "collections" / "assoc"
    "collections" / "graphs"
    "collections" / "heaps"
    "collections" / "lists"
    "collections" / "mutdict"
    "collections" / "options"
    "collections" / "ordsets"
    "collections" / "pairs"
    "collections" / "random"
    "collections" / "sorting"
    "constraints" / "booleans"
    "constraints" / "calculus"
    "constraints" / "chr"
    "constraints" / "chr_compiler"
    "constraints" / "chr_reader"
    "constraints" / "fdsets"
    "constraints" / "global_constraints"
    "constraints" / "linear"
    "constraints" / "propagators"
    "constraints" / "reals"
    "constraints" / "symbols"
    "control" / "conditions"
    "control" / "control"
    "control" / "coroutines"
    "control" / "error"
    "control" / "lambdas"
    "control" / "solutions"
    "control" / "tabling"
    "data" / "charts"
    "data" / "csv"
    "data" / "dates"
    "data" / "files"
    "data" / "grammars"
    "data" / "json"
    "data" / "pictures"
    "data" / "regex"
    "data" / "streams"
    "data" / "svg"
    "data" / "tables"
    "dialects" / "clpBNR"
    "dialects" / "clpq"
    "dialects" / "clpr"
    "dialects" / "expanding"
    "dialects" / "gnu_fd"
    "dialects" / "gnu_globals"
    "dialects" / "gnu_system"
    "dialects" / "scryer"
    "dialects" / "sicstus_clpfd"
    "dialects" / "sicstus_lists"
    "dialects" / "sicstus_packing"
    "dialects" / "sicstus_system"
    "dialects" / "synonyms"
    "dialects" / "toolkit"
    "dialects" / "tree_search"
    "modelling" / "modelling"
    "modelling" / "preferences"
    "modelling" / "optimizing"
    "program" / "code"
    "program" / "database"
    "program" / "loading"
    "program" / "terms"
    "search" / "labeling"
    "search" / "searching"
    "tools" / "conflicts"
    "tools" / "constraint_log"
    "tools" / "explaining"
    "tools" / "listing"
    "tools" / "messages"
    "tools" / "naming"
    "tools" / "satisfiability"
    "tools" / "testing"
}

/// The files whose exports a program gets only by importing the library of that name, because they
/// give other meanings to names that the system or another library has.
const BY_IMPORT: &[&str] = &["clpBNR", "clpq", "clpr"];

/// The module of a library that must be imported.
pub(crate) fn importable(machine: &mut Machine, name: &str) -> Option<ModuleId> {
    let module = || {
        machine
            .database
            .module_named(Atom::new(&format!("${name}")))
    };
    BY_IMPORT.contains(&name).then(module)
}

/// The text from each `%!` on.
pub(crate) fn exports(source: &'static str) -> impl Iterator<Item = &'static str> {
    let marks = source
        .match_indices('!')
        .filter(|&(at, _)| source[..at].ends_with("\n%"));
    marks.map(|(at, _)| &source[at + 1..])
}

/// The module of a file, whose clauses are read when one is needed.
pub(crate) fn module_of(database: &mut Database, name: &str, source: &'static str) -> ModuleId {
    let module = database.module_named(Atom::new(&format!("${name}")));
    if database.module(module).parent != Some(ModuleId::SYSTEM) {
        database.module_mut(module).parent = Some(ModuleId::SYSTEM);
        database.module_mut(module).unloaded = Some(source);
    }
    module
}

/// Makes a predicate of a file's module, with the traits that its signature gives it.
pub(crate) fn declare(
    database: &mut Database,
    module: ModuleId,
    topic: &str,
    signature: &Signature,
) -> ProcedureId {
    let id = database.intern(module, signature.functor());
    let role = signature.role(topic);
    if signature.meta_arguments != 0 || role != Role::Plain {
        database.change_traits(id, |traits| {
            traits.meta_arguments = signature.meta_arguments;
            traits.role = role;
        });
    }
    id
}

/// Makes the exports of every file known, without reading any clause.
pub(crate) fn announce_all(machine: &mut Machine) {
    let database = &mut machine.database;
    for &(name, source) in FILES {
        let module = module_of(database, name, source);
        for signature in exports(source).map(Signature::parse) {
            let functor = signature.functor();
            if BY_IMPORT.contains(&name) {
                declare(database, module, name, &signature);
                database.module_mut(module).exports.push(functor);
                continue;
            }
            let is_known = || database.visible(ModuleId::SYSTEM, functor).is_some();
            // The machine's own control constructs have only their help in a file.
            if name == "control" && is_known() {
                continue;
            }
            debug_assert!(!is_known(), "{} is defined twice", signature.name);
            let id = declare(database, module, name, &signature);
            database.import(ModuleId::SYSTEM, id);
            if is_core(signature.name, signature.arity) {
                let exported = database.intern(ModuleId::SYSTEM, signature.functor());
                database.change_traits(exported, |traits| traits.protected = true);
            }
        }
    }
}

pub(crate) fn load(machine: &mut Machine, module: ModuleId, source: &'static str) -> Result<()> {
    let operators = Operators::default();
    let mut offset = 0;
    while let Some(reading) = read_clause(source, offset, &operators) {
        offset = reading.end;
        let tree = reading.result.map_err(|error| {
            let line = source[..error.span.start].lines().count();
            Exception::error("syntax_error", &[error.code], None)
                .because(format!("line {line} of a library file: {error}"))
        })?;
        let (term, _) = machine.heap.build_tree(&tree, Quotes::default());
        if let Some([declaration]) = machine.heap.matching(term, ":-") {
            declare_dynamic(machine, module, declaration)?;
            continue;
        }
        let term = translate(&mut machine.heap, term)?;
        let parts = machine.clause_parts(term, module)?;
        let procedure = machine
            .database
            .intern(parts.head_module, parts.goal.functor);
        machine.add_clause(procedure, parts, End::Back, None)?;
    }
    Ok(())
}

fn declare_dynamic(machine: &mut Machine, module: ModuleId, declaration: Term) -> Result<()> {
    let [indicator] = machine.heap.expect_arguments(declaration)?;
    let id = machine
        .database
        .intern(module, indicated(machine, indicator)?);
    machine.database.declare(id);
    machine
        .database
        .change_traits(id, |traits| traits.dynamic = true);
    Ok(())
}
