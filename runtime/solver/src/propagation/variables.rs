//! How a propagator declares its variables, and the events on them that it waits for.

use crate::model::{Events, Literal, Var};

pub(crate) trait Watching {
    /// Names every variable, with the events that can let the rules prune more.
    fn subscribe(&self, on: &mut impl FnMut(Var, Events));

    /// Replaces every variable.
    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var);
}

/// Implements [`Watching`] from the fields that hold variables, as in
/// `watching! { ValueCount { vars: ANY, count: BOUNDS } }`.
macro_rules! watching {
    ($type:ty { $($field:tt: $events:ident),* $(,)? }) => {
        impl Watching for $type {
            fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
                $(self.$field.each(&mut |var| on(var, Events::$events));)*
            }

            fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
                $(self.$field.rename_each(renamed);)*
            }
        }
    };
}
pub(crate) use watching;

/// A field that holds variables.
pub(crate) trait Variables {
    fn each(&self, on: &mut impl FnMut(Var));
    fn rename_each(&mut self, renamed: &mut impl FnMut(Var) -> Var);
}

macro_rules! holds_one {
    ($($type:ty => $it:ident: $var:expr;)*) => {$(
        impl Variables for $type {
            fn each(&self, on: &mut impl FnMut(Var)) {
                let $it = self;
                on($var);
            }

            fn rename_each(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
                let $it = self;
                $var = renamed($var);
            }
        }
    )*};
}

holds_one! {
    Var => var: *var;
    Literal => literal: literal.var;
    (Var, i64) => pair: pair.0;
}

macro_rules! holds_many {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<T: Variables, $($generics)*> Variables for $type {
            fn each(&self, on: &mut impl FnMut(Var)) {
                self.iter().for_each(|item| item.each(on));
            }

            fn rename_each(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
                self.iter_mut().for_each(|item| item.rename_each(renamed));
            }
        }
    )*};
}

holds_many! {
    [] Box<[T]>;
    [const N: usize] [T; N];
}
