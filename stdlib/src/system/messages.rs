//! Puts exceptions into words.

use tauten_engine::{Machine, Solved, Term};

use crate::text::atomic;
use crate::write::{Style, text_of};

/// A term as a message shows it: quoted, and cut short.
pub fn shown(m: &mut Machine, term: Term) -> String {
    let variables = m
        .heap
        .subterms(term)
        .take(1000)
        .filter(|term| term.is_variable());
    let names = variables
        .map(|variable| (variable, "_".to_owned()))
        .collect();
    let style = Style {
        max_depth: 12,
        priority: 999,
        names: Some(&names),
        ..Style::QUOTED
    };
    let text = text_of(m, term, &style).unwrap_or_default();
    match text.char_indices().nth(300) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

fn formal(m: &mut Machine, term: Term) -> Option<String> {
    let found = m.heap.as_callable(term)?;
    let arguments = m.heap.arguments(found).to_vec();
    let parts: Vec<_> = arguments
        .iter()
        .map(|&argument| shown(m, argument))
        .collect();
    let parts: Vec<_> = parts.iter().map(String::as_str).collect();
    let words = |name: &str| name.replace('_', " ");
    Some(match (found.functor.name().text(), &parts[..]) {
        ("instantiation_error", []) => "an argument is not sufficiently instantiated".into(),
        ("uninstantiation_error", [found]) => {
            format!("expected an unbound variable, found {found}")
        }
        ("type_error", ["evaluable", found]) => format!("{found} is not an arithmetic function"),
        ("type_error", [expected, found]) => {
            format!("type error: expected {expected}, found {found}")
        }
        ("domain_error", [expected, found]) => {
            format!("domain error: expected {expected}, found {found}")
        }
        ("existence_error", ["procedure", name]) => format!("unknown predicate {name}"),
        ("existence_error", ["source_sink", name]) if name.starts_with("library(") => {
            format!("Tauten has no {name}")
        }
        ("existence_error", ["source_sink", name]) => format!("the file {name} does not exist"),
        ("existence_error", ["directive", name]) => format!("\":- {name}\" is missing"),
        ("existence_error", ["index", index, _]) => {
            let subscript = atomic(&m.heap, arguments[2])?;
            format!("the index {index} is out of range in {subscript}")
        }
        ("existence_error", [kind, name, ..]) => format!("no {} for {name} exists", words(kind)),
        ("permission_error", ["modify", "static_procedure", name]) => {
            format!("no permission to modify the static predicate {name}")
        }
        ("permission_error", ["bind", "shared_variable", _]) => {
            let variable = atomic(&m.heap, arguments[2])?;
            format!("a qualifier of a comprehension binds or constrains {variable}")
        }
        ("permission_error", [action, "source_sink", name]) => {
            format!("cannot {action} the file {name}")
        }
        ("permission_error", [action, kind, name]) => {
            format!("no permission to {action} the {} {name}", words(kind))
        }
        ("representation_error", ["acyclic_term"]) => "the term is cyclic".into(),
        ("representation_error", [limit]) => format!("beyond the limit {limit}"),
        ("evaluation_error", ["zero_divisor"]) => "arithmetic error: division by zero".into(),
        ("evaluation_error", [problem]) => format!("arithmetic error: {}", words(problem)),
        ("resource_error", ["memory"]) => "not enough memory".into(),
        ("resource_error", [resource]) => format!("resource exhausted: {}", words(resource)),
        ("syntax_error", [problem]) => format!("syntax error: {}", words(problem)),
        ("io_error", [action, stream]) => format!("cannot {action} {stream}"),
        ("format", [_]) => atomic(&m.heap, arguments[0])?.into(),
        ("format_argument_type", [_, found]) => format!("~d needs an integer, found {found}"),
        _ => return None,
    })
}

/// One line that says what went wrong, and in which predicate.
pub fn describe(m: &mut Machine, ball: Term) -> String {
    if m.heap.resolve(ball) == "time_limit_exceeded".into() {
        return "the time limit was exceeded".into();
    }
    let described = m
        .heap
        .matching(ball, "error")
        .and_then(|[what, context]| Some((formal(m, what)?, context)));
    let Some((mut text, context)) = described else {
        return format!("unhandled exception: {}", shown(m, ball));
    };
    let Some([culprit, message]) = m.heap.matching(context, "context") else {
        return text;
    };
    let culprit = m
        .heap
        .matching(culprit, ":")
        .map_or(culprit, |[_, plain]| plain);
    if let Some([name, arity]) = m.heap.matching(culprit, "/")
        && let Some(name) = name
            .as_atom()
            .map(|name| name.text())
            .filter(|name| !name.starts_with('$'))
    {
        text = format!("{name}/{}: {text}", shown(m, arity));
    }
    atomic(&m.heap, message).map_or(text.clone(), |message| format!("{text} ({message})"))
}

builtins!(
    /// message_to_string(@Exception, -String)
    /// String says in words what went wrong.
    fn message_to_string(m: &mut Machine, [ball, string]: [Term; 2]) -> Solved {
        let text = describe(m, ball);
        let text = m.heap.string(&text);
        m.unify(string, text)
    }

    /// '$help'(+Name, ?Arity, -Entries)
    /// Entries has Modes-Text for each predicate of this name, or else for those that mention it.
    fn help(m: &mut Machine, [name, arity, entries]: [Term; 3]) -> Solved {
        let name = crate::text::expect_text(&m.heap, name)?;
        let fits = |entry: &crate::Entry| {
            entry.name == name
                && arity
                    .as_small()
                    .is_none_or(|arity| arity == entry.arity as i64)
        };
        let (mut found, others): (Vec<_>, Vec<_>) = crate::catalogue().into_iter().partition(fits);
        if found.is_empty() {
            found.extend(
                others
                    .into_iter()
                    .filter(|entry| entry.name.contains(&*name) || entry.topic == name),
            );
        }
        let pair = |entry: crate::Entry| {
            let [modes, help] = [entry.modes, &entry.help].map(|text| m.heap.string(text));
            m.heap.pair(modes, help)
        };
        let pairs: Vec<_> = found.into_iter().map(pair).collect();
        m.unify(entries, pairs)
    }
);
