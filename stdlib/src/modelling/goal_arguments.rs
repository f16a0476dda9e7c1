//! Which arguments of a predicate are goals. Notation in those is evaluated when they are called.

use tauten_engine::{Database, Functor, ModuleId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Argument {
    Data,
    Goal,
    /// A goal whose free variables have a meaning, so that new ones must be quantified with `^`.
    Quantified,
    /// A term that is collected for each solution of the goal after it.
    Template,
    /// A goal that is shown or whose variables are, so that its expansion must stay hidden.
    Shown,
}

/// `0` is a goal, `^` a quantified goal, `t` a template and `s` a goal that is shown.
fn library_letters(functor: Functor) -> Option<&'static str> {
    Some(match functor.spelling() {
        ("call" | "once" | "ignore" | "not" | "time" | "assertion", 1)
        | ("tnot" | "distinct" | "reduced" | "check_plan", 1)
        | ("initialization" | "at_halt", 1) => "0",
        ("initialization" | "relax" | "minimize" | "maximize", 2)
        | ("call_nth" | "call_time" | "call_residue_vars" | "call_det" | "countall", 2)
        | ("fd_minimize" | "fd_maximize" | "with_output_to_codes", 2) => "0-",
        ("why" | "explain", 1) => "s",
        ("why" | "explain" | "search_tree", 2) => "s-",
        ("^" | "limit" | "offset" | "distinct" | "order_by" | "do", 2)
        | ("call_with_time_limit" | "with_output_to" | "with_mutex", 2) => "-0",
        ("forall" | "call_cleanup" | "concurrent_forall", 2) => "00",
        ("freeze" | "when", 2) => "-s",
        ("foreach", 2) => "^0",
        ("catch" | "catch_with_backtrace" | "call_cleanup", 3) => "0-0",
        ("setup_call_cleanup" | "if", 3) => "000",
        ("if_" | "on_exception", 3) => "-00",
        ("call_with_depth_limit" | "time_out" | "relax" | "check_plan", 3) => "0--",
        ("findall" | "aggregate_all", 3) => "t0-",
        ("bagof" | "setof" | "aggregate", 3) => "t^-",
        ("findall", 4) => "t0--",
        ("aggregate_all", 4) => "tt0-",
        ("aggregate", 4) => "tt^-",
        ("findnsols" | "group_by", 4) => "-t0-",
        ("findnsols", 5) => "-t0--",
        ("setup_call_catcher_cleanup", 4) => "00-0",
        _ => return None,
    })
}

/// The arguments of a predicate that has goals among them, as a call from `module` finds it.
pub(super) fn of(database: &Database, module: ModuleId, functor: Functor) -> Option<Vec<Argument>> {
    // A declaration may come before the predicate has any clause.
    let declared = database.find(module, functor).into_iter();
    let mut masks = declared
        .chain(database.visible(module, functor))
        .map(|id| database.procedure(id).traits.goal_arguments);
    if let Some(mask) = masks.find(|&mask| mask != 0) {
        let argument = |index| match index < 32 && mask >> index & 1 == 1 {
            true => Argument::Goal,
            false => Argument::Data,
        };
        return Some((0..functor.arity()).map(argument).collect());
    }
    let letters = library_letters(functor).filter(|_| database.is_from_library(module, functor))?;
    let argument = |letter| match letter {
        '0' => Argument::Goal,
        '^' => Argument::Quantified,
        's' => Argument::Shown,
        't' => Argument::Template,
        _ => Argument::Data,
    };
    Some(letters.chars().map(argument).collect())
}

/// The argument in which a predicate of the library takes constraints: one, or a list of them.
pub(super) fn constraints(
    database: &Database,
    module: ModuleId,
    functor: Functor,
) -> Option<usize> {
    let index = match functor.spelling() {
        ("all", 1) => 0,
        ("named", 2 | 3) | ("soft", 3) => 1,
        _ => return None,
    };
    database.is_from_library(module, functor).then_some(index)
}
