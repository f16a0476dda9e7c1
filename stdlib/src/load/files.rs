//! Finds source files, loads them once or again, and imports what their modules export.

use std::path::{Path, PathBuf};

use tauten_engine::{
    Atom, End, Exception, Functor, Machine, ModuleId, Result, Solved, SourceId, Term,
};
use tauten_lang::decode;

use super::{Loader, Source, active, consult_text, current, load};
use crate::database::predicates::{indicated, own_procedure};
use crate::load::syntax::{Syntax, op};
use crate::registry::library::importable;
use crate::system::files::{path_of, read_text};
use crate::system::host::host;

/// The libraries of other systems whose predicates are built in, by the last part of their names.
const LIBRARIES: &str = "\
    aggregate apply apply_macros arithmetic assoc avl backcomp basics between charsio chr clpBNR \
    clpBNR_search clpBNR_toolkit clpb clpfd clpq clpr clpz codesio csv ctypes date dcgs debug \
    detcheck dialect dif edinburgh error is_directives mutdict nondetdecl pcre \
    file_systems filesex format freeze gensym heaps high_order iso_ext json lambda listing lists \
    main nb_set occurs option ordsets pairs pio plunit portray_text pprint prolog_code \
    prolog_stack pure_input quintus random rbtrees readutil reif samsort sets si \
    solution_sequences sort statistics strings system tabling terms thread time timeout types \
    ugraphs varnumbers when yall";

pub(super) struct File {
    /// The path as it was given.
    path: PathBuf,
    /// Its own text, and those that it included.
    sources: Vec<SourceId>,
    loaded_into: ModuleId,
    /// The module that it defines.
    module: Option<ModuleId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Again {
    Always,
    Never,
}

fn with_extension(path: &Path) -> Option<PathBuf> {
    let candidates = [
        path.into(),
        path.with_added_extension("clp"),
        path.with_added_extension("pl"),
        path.with_added_extension("prolog"),
    ];
    candidates
        .into_iter()
        .find(|path: &PathBuf| path.exists() && !path.is_dir())
}

/// Looks beside the file that is being loaded, and then in the working folder.
pub(super) fn locate(m: &mut Machine, name: Term) -> Result<PathBuf> {
    let path = path_of(m, name)?;
    let loading = current(m)
        .map(|load| load.position.source)
        .map(|source| Source::get(m, source));
    let beside =
        loading.and_then(|source| with_extension(&source.path.as_ref()?.parent()?.join(&path)));
    Ok(beside.or_else(|| with_extension(&path)).unwrap_or(path))
}

fn current_file(m: &mut Machine) -> Option<&mut File> {
    let owner = current(m)?.owner;
    m.state::<Loader>()
        .files
        .values_mut()
        .find(|file| file.sources[0] == owner)
}

pub(super) fn read_source(m: &mut Machine, path: &Path) -> Result<SourceId> {
    let source = read_alone(m, path)?;
    current_file(m)
        .into_iter()
        .for_each(|file| file.sources.push(source));
    Ok(source)
}

fn read_alone(m: &mut Machine, path: &Path) -> Result<SourceId> {
    let text = read_text(m, path)?;
    Ok(Source {
        name: path.display().to_string(),
        path: Some(path.into()),
        text,
    }
    .register(m))
}

pub(super) fn note_module(m: &mut Machine, module: ModuleId) {
    current_file(m)
        .into_iter()
        .for_each(|file| file.module = Some(module));
}

/// Takes back what an earlier load of a file defined.
fn unload(m: &mut Machine, sources: &[SourceId]) {
    let procedures: Vec<_> = m
        .database
        .procedures()
        .filter(|(_, procedure)| procedure.source.is_some())
        .map(|(id, _)| id)
        .collect();
    for id in procedures {
        let mut has_foreign_clauses = false;
        for clause in m.database.clauses(id) {
            match clause.place {
                Some(place) if sources.contains(&place.source) => m.database.erase(&clause),
                place => has_foreign_clauses |= place.is_some(),
            }
        }
        if m.database.procedure(id).source == Some(sources[0]) && !has_foreign_clauses {
            m.database.abolish(id);
            m.state::<Loader>().renamed.remove(&id);
        }
    }
}

/// Gives the module that the file defines, if any.
fn load_file(
    m: &mut Machine,
    path: &Path,
    into: ModuleId,
    again: Again,
) -> Result<Option<ModuleId>> {
    let identity = path.canonicalize().unwrap_or_else(|_| path.into());
    let Loader { files, loads, .. } = m.state::<Loader>();
    if let Some(file) = files.get(&identity)
        && (again == Again::Never || loads.iter().any(|load| load.owner == file.sources[0]))
    {
        return Ok(file.module);
    }
    let source = read_alone(m, path)?;
    let file = File {
        path: path.into(),
        sources: vec![source],
        loaded_into: into,
        module: None,
    };
    if let Some(earlier) = m.state::<Loader>().files.insert(identity.clone(), file) {
        unload(m, &earlier.sources);
    }
    load(m, source, into)?;
    Ok(m.state::<Loader>().files[&identity].module)
}

pub(super) fn import_all(m: &mut Machine, from: ModuleId, into: ModuleId) {
    for functor in m.database.module(from).exports.clone() {
        import(m, from, into, functor);
    }
}

/// A module's own definition wins over one that it imports.
fn import(m: &mut Machine, from: ModuleId, into: ModuleId, functor: Functor) {
    if m.database
        .find(into, functor)
        .is_none_or(|own| !m.database.procedure(own).is_defined())
    {
        let exported = m.database.intern(from, functor);
        m.database.import(into, exported);
    }
}

fn import_as(
    m: &mut Machine,
    from: Atom,
    into: ModuleId,
    functor: Functor,
    name: Term,
) -> Result<()> {
    let arguments: Vec<_> = (0..functor.arity()).map(|_| m.heap.variable()).collect();
    let goal = m.heap.compound(functor.name(), &arguments);
    let rule = [
        m.heap.compound(m.heap.expect_atom(name)?, &arguments),
        m.heap.compound(Atom::COLON, &[from.into(), goal]),
    ];
    let rule = m.heap.compound(Atom::NECK, &rule);
    let parts = m.clause_parts(rule, into)?;
    let id = own_procedure(m, into, parts.goal.functor)?;
    m.database.abolish(id);
    m.add_clause(id, parts, End::Back, None).map(drop)
}

/// Imports a list of indicators, or all `except` those. `from` is `None` for the library.
fn import_some(
    m: &mut Machine,
    from: Option<ModuleId>,
    into: ModuleId,
    imports: Term,
) -> Result<Vec<Functor>> {
    let excepted = m.heap.matching(imports, "except");
    let mut listed = Vec::new();
    for item in m
        .heap
        .expect_list(excepted.map_or(imports, |[list]| list))?
    {
        match m.heap.matching(item, "as") {
            Some([indicator, name]) => {
                let functor = indicated(m, indicator)?;
                import_as(
                    m,
                    from.map_or(Atom::SYSTEM, |from| m.database.module(from).name),
                    into,
                    functor,
                    name,
                )?;
                listed.extend(excepted.map(|_| functor));
            }
            None if m.heap.matching::<3>(item, "op").is_some() => {}
            // Quintus has options of loading in this place.
            None if ["if", "when"]
                .iter()
                .any(|name| m.heap.matching::<1>(item, name).is_some()) => {}
            None => listed.push(indicated(m, item)?),
        }
    }
    let Some(from) = from else {
        return Ok(Vec::new());
    };
    if excepted.is_some() {
        listed = m
            .database
            .module(from)
            .exports
            .iter()
            .copied()
            .filter(|functor| !listed.contains(functor))
            .collect();
    }
    listed
        .iter()
        .for_each(|&functor| import(m, from, into, functor));
    Ok(listed)
}

fn library_name(m: &Machine, name: Term) -> Result<String> {
    let text = crate::text::expect_text(
        &m.heap,
        m.heap.matching(name, "/").map_or(name, |[_, last]| last),
    )?;
    Ok(text.rsplit('/').next().unwrap_or_default().into())
}

/// Gives the module to import from, unless the library's predicates are there already.
fn use_library(m: &mut Machine, library: Term, name: Term) -> Result<Option<ModuleId>> {
    let text = library_name(m, name)?;
    if !LIBRARIES.split(' ').any(|known| known == text) {
        return Err(Exception::existence("source_sink", library));
    }
    if text == "chr" {
        super::chr::enable(m);
    }
    let dormant = &mut m.state::<Syntax>().dormant;
    dormant.retain(|&name| !(text == "clpBNR" || text == "clpb" && name == "~"));
    if text == "clpBNR" {
        // Without the import, `<=` is a slip for `=<`.
        op(m, [Term::index(700), "xfx".into(), "<=".into()])?;
    }
    if text == "detcheck" || text == "nondetdecl" {
        for name in ["det", "nondet"] {
            op(m, [Term::index(1150), "fx".into(), name.into()])?;
        }
    }
    let module = importable(m, &text);
    if let Some(module) = module {
        // For calls that name the library as their module.
        let named = m.database.module_named(Atom::new(&text));
        import_all(m, module, named);
    }
    Ok(module)
}

/// Loads a file or a list of them, and gives what was imported.
fn load_files(
    m: &mut Machine,
    files: Term,
    imports: Option<Term>,
    again: Again,
) -> Result<Vec<Functor>> {
    let (into, files) = m.strip_module(files, ModuleId::USER)?;
    let everything = m.heap.compound("except", &[Term::NIL]);
    let is_list = files == Term::NIL || m.heap.arguments_of::<2>(files, Functor::LIST).is_some();
    let mut imported = Vec::new();
    for file in if is_list {
        m.heap.expect_list(files)?
    } else {
        vec![files]
    } {
        let module = if let Some([name]) = m.heap.matching(file, "library") {
            use_library(m, file, name)?
        } else if file == Atom::USER.into() {
            let text = host(m)?.user_source(m)?;
            consult_text(m, "user", text).map(|()| None)?
        } else {
            let path = locate(m, file)?;
            load_file(m, &path, into, again)?
        };
        imported.extend(import_some(m, module, into, imports.unwrap_or(everything))?);
    }
    Ok(imported)
}

fn reexport_files(m: &mut Machine, files: Term, imports: Option<Term>) -> Solved {
    let imported = load_files(m, files, imports, Again::Never)?;
    if current(m).is_some() {
        let module = active(m).module;
        m.database.module_mut(module).exports.extend(imported);
    }
    Ok(true)
}

/// Loads a file into `user`, or loads it again. Its name may lack its extension.
pub fn consult_file(m: &mut Machine, path: &Path) -> Result<()> {
    let module = load_file(
        m,
        with_extension(path).as_deref().unwrap_or(path),
        ModuleId::USER,
        Again::Always,
    )?;
    module
        .into_iter()
        .for_each(|module| import_all(m, module, ModuleId::USER));
    Ok(())
}

builtins!(
    /// consult(:Files)
    /// Loads a file or a list of them, in place of what they defined before. A name is relative to
    /// the file that asks for it, and may lack .clp, .pl or .prolog. The name user reads from the terminal.
    /// [File] is short for consult(File).
    fn consult(m: &mut Machine, [files]: [Term; 1]) -> Solved {
        load_files(m, files, None, Again::Always).map(|_| true)
    }

    /// ensure_loaded(:Files)
    /// The same as consult/1, for the files that are not loaded yet.
    fn ensure_loaded(m: &mut Machine, [files]: [Term; 1]) -> Solved {
        load_files(m, files, None, Again::Never).map(|_| true)
    }

    /// use_module(:Files)
    /// Loads modules unless they are loaded, and imports what they export. What library(Name)
    /// would import is always there.
    fn use_module(m: &mut Machine, files: [Term; 1]) -> Solved {
        ensure_loaded(m, files)
    }

    /// use_module(:File, +Imports)
    /// Imports only a list of Name/Arity and Name/Arity as NewName, or all except(List).
    fn use_module_for(m: &mut Machine, [file, imports]: [Term; 2]) -> Solved {
        load_files(m, file, Some(imports), Again::Never).map(|_| true)
    }

    /// reexport(:Files)
    /// The same as use_module/1, and exports what it imports.
    fn reexport(m: &mut Machine, [files]: [Term; 1]) -> Solved {
        reexport_files(m, files, None)
    }

    /// reexport(:File, +Imports)
    /// The same as use_module/2, and exports what it imports.
    fn reexport_some(m: &mut Machine, [file, imports]: [Term; 2]) -> Solved {
        reexport_files(m, file, Some(imports))
    }

    /// exists_source(+File)
    /// consult/1 would find this file or library(Name).
    fn exists_source(m: &mut Machine, [file]: [Term; 1]) -> Solved {
        match m.heap.matching(file, "library") {
            Some([name]) => Ok(LIBRARIES
                .split(' ')
                .any(|known| library_name(m, name).is_ok_and(|name| name == known))),
            None => Ok(locate(m, file)?.is_file()),
        }
    }

    /// '$is_loaded_file'(+Name)
    /// The source with this name was loaded by itself, and not included in another.
    fn is_loaded_file(m: &mut Machine, [name]: [Term; 1]) -> Solved {
        let name = m.heap.expect_atom(name)?.text();
        let loaded: Vec<_> = m
            .state::<Loader>()
            .files
            .values()
            .map(|file| file.sources[0])
            .collect();
        Ok(loaded
            .into_iter()
            .any(|source| Source::get(m, source).name == name))
    }

    /// make
    /// Loads again the files that have changed.
    fn make(m: &mut Machine, []: [Term; 0]) -> Solved {
        let files = m.state::<Loader>().files.values();
        let files: Vec<_> = files
            .map(|file| (file.path.clone(), file.sources.clone(), file.loaded_into))
            .collect();
        for (path, sources, into) in files {
            let has_changed = sources
                .into_iter()
                .map(|source| Source::get(m, source))
                .any(|source| {
                    let file = source.path.as_ref().filter(|path| path.is_file());
                    file.and_then(|path| std::fs::read(path).ok())
                        .is_some_and(|bytes| decode(bytes) != source.text)
                });
            if has_changed && let Some(module) = load_file(m, &path, into, Again::Always)? {
                import_all(m, module, into);
            }
        }
        Ok(true)
    }
);
