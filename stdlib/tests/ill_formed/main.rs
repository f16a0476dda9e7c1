//! Calls every predicate of the library, those whose names start with `$` too, with ill-formed
//! arguments. None may panic. A debug build checks the indices of the engine's unchecked vectors,
//! so this also shows that no call reads outside a term.
//!
//! Arguments are drawn with a seed. Those that lead to a new kind of outcome are kept and varied
//! further, so that the calls get past a predicate's first checks. `ILL_FORMED_CALLS` sets the
//! number of calls of each builtin, `ILL_FORMED_SEED` the seed, and `ILL_FORMED_ONLY` a part of the
//! names to try, whose calls are then printed.
//!
//! The machines have no access to files or to the environment, and no predicate runs a command.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::thread;
use std::time::Duration;

use fastrand::Rng;
use rustc_hash::FxBuildHasher;
use tauten_engine::{Machine, ModuleId, arithmetic_functions};
use tauten_stdlib::{Alarm, Parsed, Restrictions, catalogue, consult_text, new_machine, shown};

const DRIVER: &str = include_str!("driver.clp");

/// The variables are those of `context/1` in the driver.
const LEAVES: &[&str] = &[
    "_",
    "_",
    "Free",
    "Free",
    "Int",
    "Bit",
    "Real",
    "Frozen",
    "Cyclic",
    "Ring",
    "Made",
    "Made",
    "0",
    "0",
    "1",
    "1",
    "2",
    "3",
    "(-1)",
    "97",
    "1114112",
    "4294967296",
    "1152921504606846975",
    "(-9223372036854775808)",
    "100000000000000000000000",
    "0.5",
    "(-0.0)",
    "1.0e300",
    "1.0Inf",
    "1.5NaN",
    "1r3",
    "[]",
    "[]",
    "a",
    "''",
    "'é'",
    "true",
    "fail",
    "none",
    "user",
    "clpq",
    "inf",
    "(#=)",
    "(=<)",
    "user_output",
    "user_input",
    "\"\"",
    "\"a é\"",
    "\"~a~*c~\"",
    "`ab`",
    "[1,2]",
    "[a,b]",
    "[Int,Bit]",
    "[Real]",
    "[a-1]",
    "[a|_]",
    "[a|b]",
    "[[1,2],[3]]",
    "f(a)",
    "(p/1)",
    "(1..3)",
];

/// Names that builtins look for. They get any number of arguments.
const NAMES: &[&str] = &[
    "f", "-", "-", "+", "*", "/", "**", ":", ",", ";", "=", ":-", "-->", "..", "\\/", "#=", "#\\/",
    "{}", "^", "[|]", "call", "min", "minimize", "real", "task", "item", "how", "site", "atom",
    "oneof", "date", "row", "json", "$chr", "$stream", "$VAR", "$mutdict",
];

/// Makes the texts of arguments.
struct Terms {
    random: Rng,
    /// The words of the predicate's help, among which are the names of its options.
    words: Vec<String>,
}

fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
}

impl Terms {
    fn name(&mut self) -> String {
        let word = self
            .random
            .choice(&self.words)
            .filter(|_| self.random.bool());
        quoted(word.map_or_else(|| NAMES[self.random.usize(..NAMES.len())], String::as_str))
    }

    fn several(&mut self, count: usize, depth: usize) -> Vec<String> {
        (0..count).map(|_| self.term(depth)).collect()
    }

    fn term(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 { 7 } else { 12 }) {
            0 => self.name(),
            1..=6 => LEAVES[self.random.usize(..LEAVES.len())].into(),
            7 | 8 => {
                let count = self.random.usize(1..=3);
                format!("[{}]", self.several(count, depth - 1).join(","))
            }
            9 => format!("[{}]", self.compound(depth)),
            _ => self.compound(depth),
        }
    }

    fn compound(&mut self, depth: usize) -> String {
        let arity = [1, 1, 1, 2, 2, 2, 3, 4, 5, 7][self.random.usize(..10)];
        format!(
            "{}({})",
            self.name(),
            self.several(arity, depth - 1).join(",")
        )
    }
}

/// Calls whose `arity` arguments go between two texts.
struct Subject {
    opening: String,
    closing: &'static str,
    arity: usize,
    help: String,
    calls: usize,
}

fn machine(name: &str) -> Machine {
    let mut m = new_machine();
    m.memory_limit = 40 << 20;
    *m.state() = Restrictions {
        no_files: true,
        no_halt: true,
    };
    let rules = if name.contains("chr") {
        include_str!("damaged_store.clp")
    } else {
        include_str!("forged_attributes.clp")
    };
    m.tentatively(|m| consult_text(m, "driver", [DRIVER, rules].concat()))
        .unwrap();
    m
}

/// Runs a call, and names the kind of its outcome.
fn outcome(m: &mut Machine, call: &str) -> String {
    let text = format!("outcome(context(Free,Int,Bit,Real,Frozen,Cyclic,Ring,Made), {call})");
    let alarm = Alarm::start(
        m,
        Duration::from_millis(30),
        Some(Duration::from_millis(30)),
    );
    let kind = m.tentatively(|m| {
        // Calls of op/3 can make the text unreadable.
        let Ok(Parsed { term, .. }) = Parsed::from_text(m, &text) else {
            return Ok(String::new());
        };
        let kind = m.heap.variable();
        let goal = m.heap.compound("call", &[term, kind]);
        m.once(goal).map(|_| shown(m, kind))
    });
    alarm.stop(m);
    let _ = m.check_signals();
    kind.unwrap_or_default()
}

/// Makes the calls of a subject, and keeps the text of the current one in `current`. Gives the number
/// of kinds of outcome.
fn exercise(subject: &Subject, seed: u64, current: &mut String) -> usize {
    let words = subject
        .help
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words = words
        .filter(|word| word.starts_with(char::is_lowercase))
        .map(String::from)
        .collect();
    let (mut m, mut terms) = (
        machine(&subject.opening),
        Terms {
            random: Rng::with_seed(seed),
            words,
        },
    );
    let (mut kinds, mut kept) = (BTreeSet::new(), Vec::<Vec<String>>::new());
    for _ in 0..subject.calls {
        let mut arguments = terms.several(subject.arity, 2);
        if let Some(earlier) = terms
            .random
            .choice(&kept)
            .filter(|_| terms.random.usize(..5) > 0)
        {
            let changed = terms.random.usize(..subject.arity);
            for place in (0..subject.arity).filter(|&place| place != changed) {
                arguments[place].clone_from(&earlier[place]);
            }
        }
        *current = [&subject.opening, &arguments.join(", "), subject.closing].concat();
        if std::env::var_os("ILL_FORMED_ONLY").is_some() {
            eprintln!("{current}");
        }
        if kinds.insert(outcome(&mut m, current)) {
            kept.push(arguments);
        }
    }
    kinds.len()
}

/// Every predicate that has arguments, and every arithmetic function in each kind of expression.
fn subjects(calls: usize) -> Vec<Subject> {
    let (m, entries) = (new_machine(), catalogue());
    let help = |name: &str| {
        let own = entries.iter().filter(|entry| entry.name == name);
        own.map(|entry| &*entry.help).collect::<Vec<_>>().join(" ")
    };
    let procedures = m.database.procedures().map(|(_, procedure)| procedure);
    let mut subjects: Vec<_> = procedures
        .filter(|procedure| procedure.module == ModuleId::SYSTEM)
        .map(|procedure| {
            let (name, arity) = procedure.functor.spelling();
            // A predicate that is imported is in Tauten, and can do harm only through a builtin.
            let calls = if procedure.is_defined() {
                calls
            } else {
                calls / 8
            };
            Subject {
                opening: quoted(name) + "(",
                closing: ")",
                arity,
                help: help(name),
                calls,
            }
        })
        .collect();
    for (name, arity) in arithmetic_functions() {
        for (before, closing) in [
            ("_ is ", ")"),
            ("_ #= ", ")"),
            ("{_ == ", ")}"),
            ("q:{_ = ", ")}"),
        ] {
            let opening = format!("{before}{}(", quoted(name));
            subjects.push(Subject {
                opening,
                closing,
                arity,
                help: String::new(),
                calls: calls / 8,
            });
        }
    }
    subjects.retain(|subject| subject.arity > 0);
    subjects
}

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

#[test]
fn no_predicate_panics_or_reads_outside_a_term() {
    std::env::set_current_dir(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (calls, seed) = (
        setting("ILL_FORMED_CALLS", 160),
        setting("ILL_FORMED_SEED", 0),
    );
    let only = std::env::var("ILL_FORMED_ONLY").unwrap_or_default();
    let mut subjects = subjects(calls);
    subjects.retain(|subject| subject.opening.contains(&only));
    let (mut panics, mut kinds) = (Vec::new(), 0);
    for subject in &subjects {
        let (seed, mut current) = (
            FxBuildHasher.hash_one((seed, &subject.opening)),
            String::new(),
        );
        // Each thread has its own table of atoms, which counts towards the memory limit.
        match thread::scope(|scope| scope.spawn(|| exercise(subject, seed, &mut current)).join()) {
            Ok(count) => kinds += count,
            Err(_) => panics.push(current),
        }
    }
    assert!(
        panics.is_empty(),
        "these calls panic:\n{}",
        panics.join("\n")
    );
    assert!(
        !only.is_empty() || kinds > 2 * subjects.len(),
        "the driver does not reach the predicates"
    );
}

/// Calls that are too intricate for the random ones to come upon.
#[test]
fn forged_internal_terms_are_refused() {
    let mut m = machine("chr");
    for (call, kind) in [
        ("'$next_variable'(how(0), [], _)", "compound_of_this_arity"),
        (
            "'$chr_is_new'(1, ['$chr'(1, true, c(1), 0, f(x), t, 0)])",
            "0",
        ),
        (
            "(L = ['$chr'(1, [], c(1), 0, [], t, 0)|L], '$chr_skip'(L, 0, k, []))",
            "1",
        ),
        (
            "(put_attr(V, '$symbols', []), '$next_decision'(how(0, 0), [item(V, 0, 0, _)], _, _))",
            "0",
        ),
    ] {
        assert_eq!(outcome(&mut m, call), kind, "{call}");
    }
}
