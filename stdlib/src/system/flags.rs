//! The flags of set_prolog_flag/2.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tauten_engine::{Atom, Build, Exception, Machine, QuotedAs, Record, Result, Solved, Term};
use tauten_solver::Polynomials;

use crate::fd::{SearchDefaults, thread_count};
use crate::load::syntax::{Parsed, Syntax};
use crate::system::warnings::warn_once;

/// The values that have been set. The others are read from [`DEFAULTS`].
#[derive(Default)]
struct Flags(IndexMap<Atom, Record, FxBuildHasher>);

const DEFAULTS: &[(&str, &str)] = &[
    ("argv", "[]"),
    ("back_quotes", "codes"),
    ("bounded", "false"),
    ("clpBNR_default_precision", "7"),
    ("dialect", "swi"),
    ("double_quotes", "string"),
    ("encoding", "utf8"),
    ("explain_steps", "200"),
    ("integer_rounding_function", "toward_zero"),
    ("max_integer", "9223372036854775807"),
    ("max_tagged_integer", "1152921504606846975"),
    ("min_integer", "-9223372036854775808"),
    ("min_tagged_integer", "-1152921504606846976"),
    ("occurs_check", "false"),
    ("polynomials", "atomic"),
    ("profile_constraints", "false"),
    ("real_gain", "0.01"),
    ("shard", "1/1"),
    ("tauten", "true"),
    ("threads", "1"),
    ("why_seconds", "4"),
    ("unknown", "error"),
    ("version", "90004"),
];

const QUOTES: [(&str, QuotedAs); 4] = [
    ("codes", QuotedAs::Codes),
    ("chars", QuotedAs::Chars),
    ("atom", QuotedAs::Atom),
    ("string", QuotedAs::String),
];

pub(crate) fn quoted_as(name: &str) -> Option<QuotedAs> {
    QUOTES
        .iter()
        .find(|quote| quote.0 == name)
        .map(|quote| quote.1)
}

/// How often the program has asked for the flag `shard`.
#[derive(Default)]
struct ShardReads(u64);

pub fn shard_reads(m: &mut Machine) -> u64 {
    m.state::<ShardReads>().0
}

pub(crate) fn flag(m: &mut Machine, name: Atom) -> Option<Term> {
    let quotes = m.state::<Syntax>().quotes;
    let spelt = |kind| {
        QUOTES
            .iter()
            .find(|quote| quote.1 == kind)
            .map(|quote| quote.0.into())
    };
    let (flags, heap) = m.state_and_heap::<Flags>();
    match (name.text(), flags.0.get(&name)) {
        ("double_quotes", _) => spelt(quotes.double),
        ("back_quotes", _) => spelt(quotes.back),
        (_, Some(record)) => Some(heap.instantiate(record)),
        (name, None) => {
            let (_, text) = DEFAULTS.iter().find(|default| default.0 == name)?;
            Parsed::from_text(m, text).ok().map(|parsed| parsed.term)
        }
    }
}

/// Sets a flag, and whatever it governs. Any name is accepted, since programs tune their system
/// with flags that mean nothing here.
pub fn set_flag(m: &mut Machine, name: &str, value: impl Build) -> Result<()> {
    let value = value.build(&mut m.heap);
    let setting = m.heap.compound(Atom::PLUS, &[name.into(), value]);
    let refused = || Exception::domain("flag_value", setting);
    let word = value.as_atom().map_or("", Atom::text);
    let quotes = || quoted_as(word).ok_or_else(refused);
    match (name, word) {
        _ if value.is_variable() => return Err(Exception::instantiation()),
        ("double_quotes", _) => m.state::<Syntax>().quotes.double = quotes()?,
        ("back_quotes", _) => m.state::<Syntax>().quotes.back = quotes()?,
        ("unknown", "error" | "fail" | "warning") => m.unknown_fails = word != "error",
        ("unknown", _) => return Err(refused()),
        ("polynomials", "direct") => m.solver_settings().polynomials = Polynomials::Direct,
        ("polynomials", "simple") => m.solver_settings().polynomials = Polynomials::Simple,
        ("polynomials", "atomic") => m.solver_settings().polynomials = Polynomials::Atomic,
        ("polynomials", _) => return Err(refused()),
        ("profile_constraints", "true") => m.solver_settings().start_profile(),
        ("collection_interval", _) => m.set_collection_interval(m.heap.expect_count(value)?),
        ("threads", _) => {
            m.state::<SearchDefaults>().threads = thread_count(m, value).map_err(|_| refused())?
        }
        ("real_gain", _) => {
            let gain = m
                .heap
                .number(value)
                .map(|gain| gain.to_float())
                .filter(|gain| (1e-6..1.0).contains(gain));
            m.solver_settings().set_real_gain(gain.ok_or_else(refused)?);
        }
        ("why_seconds", _) => {
            let seconds = m.heap.number(value).map(|seconds| seconds.to_float());
            seconds
                .filter(|&seconds| seconds > 0.0)
                .ok_or_else(refused)?;
        }
        ("occurs_check" | "prefer_rationals", "true" | "error") => {
            return Err(refused().because("this is not supported"));
        }
        (
            "iso"
            | "var_prefix"
            | "allow_variable_name_as_functor"
            | "clpfd_monotonic"
            | "clpb_monotonic",
            "true",
        )
        | ("character_escapes", "false")
        | ("float_overflow" | "float_zero_div" | "float_undefined", "infinity" | "nan")
        | ("float_format" | "float_rounding", _) => {
            warn_once(m, name.into(), &format!("the flag {name} has no effect"))?
        }
        ("bounded" | "max_integer" | "min_integer", _) => {
            return Err(Exception::permission("modify", "flag", name.into()));
        }
        _ => {}
    }
    let record = m.heap.record(value);
    m.state::<Flags>().0.insert(name.into(), record);
    Ok(())
}

builtins!(
    /// set_prolog_flag(+Flag, +Value)
    /// Sets a flag. double_quotes (string, codes, chars or atom) holds to the end of the file, and
    /// unknown (error or fail) says what calling an unknown predicate does.
    fn set_prolog_flag(m: &mut Machine, [name, value]: [Term; 2]) -> Solved {
        let (_, name) = m.strip_module(name, tauten_engine::ModuleId::USER)?;
        set_flag(m, m.heap.expect_atom(name)?.text(), value).map(|()| true)
    }

    /// current_prolog_flag(?Flag, ?Value)
    /// A flag has this value. argv is the list of the program's command-line arguments.
    fn current_prolog_flag(m: &mut Machine, [name, value]: [Term; 2]) -> Solved {
        let mut names: indexmap::IndexSet<Atom> =
            DEFAULTS.iter().map(|default| default.0.into()).collect();
        names.extend(m.state::<Flags>().0.keys());
        if !name.is_variable() {
            names = [m.heap.expect_atom(name)?].into();
            if name == "shard".into() {
                m.state::<ShardReads>().0 += 1;
            }
        }
        m.try_each([name, value], names, |m, [name, value], known| {
            match flag(m, known) {
                Some(found) => Ok(m.unify(name, known)? && m.unify(value, found)?),
                None => Ok(false),
            }
        })
    }
);
