//! How a predicate is written in Rust.

use tauten_engine::{Atom, BuiltinFn, Exception, Heap, Machine, ModuleId, Result, Solved, Term};

use crate::registry::catalogue::{Signature, is_core};

pub(crate) struct Builtin {
    /// The function's doc comment: a line with the name and modes, and then the help.
    pub doc: &'static str,
    pub arity: usize,
    pub run: BuiltinFn,
}

/// Defines functions as predicates, and lists them in `BUILTINS`.
///
/// A function gets its arguments resolved. One with the mode `:` arrives as `Module:Term`. A name
/// that starts with `$` is for the library's own use, and is left out of the help.
macro_rules! builtins {
    ($($(#[doc = $doc:literal])+ $visibility:vis fn $name:ident $parameters:tt -> $solved:ty $body:block)+) => {
        $($(#[doc = $doc])+ $visibility fn $name $parameters -> $solved $body)+

        pub(crate) const BUILTINS: &[$crate::registry::builtin::Builtin] = &[$($crate::registry::builtin::Builtin {
            doc: concat!($($doc, "\n"),+),
            arity: $crate::registry::builtin::arity($name),
            run: |machine| {
                let arguments = machine.arguments();
                $name(machine, arguments)
            },
        }),+];
    };
}

pub(crate) const fn arity<const N: usize>(_: fn(&mut Machine, [Term; N]) -> Solved) -> usize {
    N
}

pub(crate) fn define_all(machine: &mut Machine) {
    let all = crate::TOPICS
        .iter()
        .flat_map(|&(topic, builtins)| builtins.iter().map(move |builtin| (topic, builtin)));
    for (topic, builtin) in all {
        let signature = Signature::parse(builtin.doc);
        debug_assert_eq!(
            signature.arity, builtin.arity,
            "the modes of {}",
            builtin.doc
        );
        let id = machine
            .database
            .intern(ModuleId::SYSTEM, signature.functor());
        debug_assert!(
            !machine.database.procedure(id).is_defined(),
            "twice: {}",
            builtin.doc
        );
        machine.database.define_builtin(id, builtin.run);
        machine.database.change_traits(id, |traits| {
            traits.meta_arguments = signature.meta_arguments;
            traits.role = signature.role(topic);
            traits.protected = is_core(signature.name, signature.arity);
        });
    }
}

/// Ends a builtin by going on with a goal of the library.
pub(crate) fn defer(m: &mut Machine, name: &str, arguments: &[Term]) -> Solved {
    let goal = m.heap.compound(name, arguments);
    let goal = in_library(&mut m.heap, goal);
    m.then(goal)
}

/// A goal that means what it does in the library, whatever the program has redefined.
pub(crate) fn in_library(heap: &mut Heap, goal: Term) -> Term {
    heap.compound(Atom::COLON, &[Atom::SYSTEM.into(), goal])
}

/// The names and values in a list of options, each `name(Value)` or `name=Value`.
pub(crate) fn options(heap: &Heap, list: Term) -> Result<Vec<(&'static str, Term)>> {
    let option = |term| match heap
        .as_callable(term)
        .map(|found| (found.functor.spelling(), found))
    {
        Some(((name, 0), _)) => Ok((name, Term::TRUE)),
        Some(((name, 1), found)) => Ok((name, heap.argument(found, 0))),
        Some((("=", 2), found)) => Ok((
            heap.expect_atom(heap.argument(found, 0))?.text(),
            heap.argument(found, 1),
        )),
        None if term.is_variable() => Err(Exception::instantiation()),
        _ => Err(Exception::domain("option", term)),
    };
    heap.expect_list(list)?.into_iter().map(option).collect()
}

/// Throws `error(formal, context(_, message))`, for the errors that ISO has no form for.
pub(crate) fn raise(heap: &mut Heap, formal: Term, message: Option<&str>) -> Exception {
    let context = [
        heap.variable(),
        message.map_or_else(|| heap.variable(), Term::from),
    ];
    let error = [formal, heap.compound("context", &context)];
    let ball = heap.compound("error", &error);
    Exception::throw(heap, ball)
}
