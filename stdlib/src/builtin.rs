//! How a predicate is written in Rust.

use tauten_engine::{BuiltinFn, Machine, ModuleId, Solved, Term};

use crate::catalogue::{Signature, is_core};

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

        pub(crate) const BUILTINS: &[$crate::builtin::Builtin] = &[$($crate::builtin::Builtin {
            doc: concat!($($doc, "\n"),+),
            arity: $crate::builtin::arity($name),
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
    for builtin in crate::TOPICS.iter().flat_map(|(_, builtins)| *builtins) {
        let signature = Signature::parse(builtin.doc);
        debug_assert_eq!(signature.arity, builtin.arity, "the modes of {}", builtin.doc);
        let id = machine.database.intern(ModuleId::SYSTEM, signature.functor());
        debug_assert!(!machine.database.procedure(id).is_defined(), "twice: {}", builtin.doc);
        machine.database.define_builtin(id, builtin.run);
        machine.database.change_traits(id, |traits| {
            traits.meta_arguments = signature.meta_arguments;
            traits.protected = is_core(signature.name, signature.arity);
        });
    }
}
