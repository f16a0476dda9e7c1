//! The names, modes and help of the predicates, taken from the text beside each definition.

use tauten_engine::{Atom, Functor, Role};
use tauten_lang::{needs_quotes, quote};

use crate::registry::library;

/// The words that may end a signature, after `is`.
pub(crate) const ROLES: [(&str, Role); 4] = [
    ("constraint", Role::Constraint),
    ("search", Role::Search),
    ("reflection", Role::Reflection),
    ("plain", Role::Plain),
];

/// The topics whose predicates are constraints unless their signatures say otherwise.
const CONSTRAINT_TOPICS: [&str; 5] = [
    "global_constraints",
    "gnu_fd",
    "integers",
    "sicstus_clpfd",
    "sicstus_packing",
];

/// A line such as `maplist(:Goal, ?List)`, `nl`, `?X #= ?Y` or `label(+Vars) is search`.
pub(crate) struct Signature {
    /// The line without the role.
    pub modes: &'static str,
    pub name: &'static str,
    pub arity: usize,
    /// A bit for each argument with the mode `:`.
    pub meta_arguments: u32,
    stated_role: Option<Role>,
}

impl Signature {
    /// Reads the first line of `text`. A nonterminal has `//` after its arguments.
    pub fn parse(text: &'static str) -> Signature {
        // Start-up reads every signature, so this goes over the bytes once.
        let text = text.trim_ascii_start();
        let (mut length, mut open) = (0, None);
        let (mut commas, mut meta_arguments, mut previous) = (0, 0, b' ');
        for byte in text.bytes().take_while(|&byte| byte != b'\n') {
            match byte {
                b'(' if open.is_none() => open = Some(length),
                b',' if open.is_some() => commas += 1,
                b':' if open.is_some() && matches!(previous, b'(' | b' ' | b',') => {
                    meta_arguments |= 1 << commas
                }
                _ => {}
            }
            (length, previous) = (length + 1, byte);
        }
        let (modes, stated_role) = Signature::split_role(text[..length].trim_ascii_end());
        let (line, hidden) = modes
            .strip_suffix("//")
            .map_or((modes, 0), |line| (line, 2));
        let (name, arity, meta_arguments) = match open {
            Some(open) if line.ends_with(')') => (&line[..open], commas + 1, meta_arguments),
            _ => Signature::of_operator(line),
        };
        let unquoted = name
            .strip_prefix('\'')
            .and_then(|name| name.strip_suffix('\''));
        Signature {
            modes,
            stated_role,
            name: unquoted.unwrap_or(name),
            arity: arity + hidden,
            meta_arguments,
        }
    }

    fn split_role(line: &'static str) -> (&'static str, Option<Role>) {
        let stated = ROLES.iter().find_map(|&(name, role)| {
            let modes = line.strip_suffix(name)?.strip_suffix(" is ")?;
            Some((modes, Some(role)))
        });
        stated.unwrap_or((line, None))
    }

    /// The role of the predicate, which is defined under `topic`.
    pub fn role(&self, topic: &str) -> Role {
        match self.stated_role {
            Some(role) => role,
            None if CONSTRAINT_TOPICS.contains(&topic) && !self.name.starts_with('$') => {
                Role::Constraint
            }
            None => Role::Plain,
        }
    }

    /// The name, arity and goal arguments of a line without brackets.
    fn of_operator(line: &'static str) -> (&'static str, usize, u32) {
        let is_goal = |mode: &str| u32::from(mode.starts_with(':'));
        let mut words = line.split(' ');
        match [words.next(), words.next(), words.next()] {
            [Some(left), Some(name), Some(right)] => (name, 2, is_goal(left) | is_goal(right) << 1),
            [Some(name), Some(operand), None] => (name, 1, is_goal(operand)),
            _ => (line, 0, 0),
        }
    }

    pub fn functor(&self) -> Functor {
        Functor::new(Atom::of_static(self.name), self.arity)
    }
}

/// What the manual says about one predicate.
pub struct Entry {
    pub topic: &'static str,
    pub name: &'static str,
    pub arity: usize,
    pub modes: &'static str,
    pub help: String,
}

/// The documented predicates, by topic.
pub fn catalogue() -> Vec<Entry> {
    let native = crate::TOPICS.iter().flat_map(|&(topic, builtins)| {
        builtins.iter().map(move |builtin| (topic, builtin.doc, ""))
    });
    let files = library::FILES
        .iter()
        .flat_map(|&(topic, source)| library::exports(source).map(move |doc| (topic, doc, "%")));
    let entry = |(topic, doc, comment): (&'static str, &'static str, &str)| {
        let Signature {
            modes, name, arity, ..
        } = Signature::parse(doc);
        // Predicates whose mode lines stand together share the text below them.
        let help = doc
            .lines()
            .skip(1)
            .skip_while(|line| line.starts_with("%!"))
            .map_while(|line| line.strip_prefix(comment));
        let help = help
            .map(str::trim)
            .collect::<Vec<_>>()
            .join("\n")
            .trim()
            .to_owned();
        Entry {
            topic,
            name,
            arity,
            modes,
            help,
        }
    };
    let mut entries: Vec<_> = native
        .chain(files)
        .map(entry)
        .filter(|entry| !entry.name.starts_with('$'))
        .collect();
    entries.sort_by_key(|entry| entry.topic);
    entries
}

/// `name/arity`, with the name as it must be typed.
pub fn indicator(functor: Functor) -> String {
    let (name, arity) = functor.spelling();
    let mut text = String::new();
    if needs_quotes(name) {
        quote(name, '\'', &mut text);
    } else {
        text.push_str(name);
    }
    format!("{text}/{arity}")
}

/// Whether a predicate is of the ISO core, which no program may define anew.
#[rustfmt::skip]
pub(crate) fn is_core(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("true" | "fail" | "false" | "repeat" | "nl" | "halt" | "flush_output", 0)
        | ("var" | "nonvar" | "atom" | "number" | "integer" | "float" | "atomic" | "compound" | "callable" | "ground"
            | "once" | "throw" | "halt" | "asserta" | "assertz" | "retract" | "retractall" | "abolish" | "dynamic"
            | "discontiguous" | "initialization" | "write" | "writeq" | "write_canonical" | "read" | "nl" | "put_char"
            | "get_char" | "peek_char" | "close" | "current_input" | "current_output" | "set_input" | "set_output"
            | "current_predicate", 1)
        | ("=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\="
            | "=.." | "copy_term" | "term_variables" | "clause" | "atom_length" | "atom_chars" | "atom_codes"
            | "char_code" | "number_chars" | "number_codes" | "sort" | "keysort" | "length" | "write" | "writeq"
            | "write_term" | "read" | "read_term" | "set_prolog_flag" | "current_prolog_flag" | "phrase"
            | "unify_with_occurs_check" | "subsumes_term", 2)
        | ("functor" | "arg" | "compare" | "findall" | "bagof" | "setof" | "atom_concat" | "op" | "current_op"
            | "open" | "write_term" | "read_term" | "phrase", 3)
        | ("open", 4)
        | ("sub_atom", 5)
    )
}
