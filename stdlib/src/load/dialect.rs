//! The other Prolog systems whose programs run here.
//!
//! Their names that clash with nothing are always in the library. The rest comes with choosing a
//! dialect: operators, the meaning of text, and a file of predicates that hide the library's own.
//! Those are imported into a module between `user` and `system`, so the library never sees them.

use tauten_engine::{
    Atom, Exception, Functor, Machine, ModuleId, QuotedAs, Quotes, Result, Solved, Term,
};
use tauten_lang::Specifier;

use super::active;
use super::syntax::Syntax;
use crate::registry::catalogue::Signature;
use crate::registry::library::{declare, exports, module_of};
use crate::set_flag;

/// A state of the machine. Like the operators, it holds for all modules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Swi,
    Sicstus,
    Gnu,
    Scryer,
}

impl Dialect {
    const ALL: [Dialect; 4] = [
        Dialect::Swi,
        Dialect::Sicstus,
        Dialect::Gnu,
        Dialect::Scryer,
    ];
    pub const NAMES: [&str; 4] = ["swi", "sicstus", "gnu", "scryer"];

    pub fn named(name: &str) -> Option<Dialect> {
        match name {
            "sicstus4" => Some(Dialect::Sicstus),
            "gprolog" => Some(Dialect::Gnu),
            _ => Dialect::ALL
                .into_iter()
                .find(|dialect| dialect.name() == name),
        }
    }

    fn name(self) -> &'static str {
        Dialect::NAMES[self as usize]
    }

    pub(crate) fn current(m: &mut Machine) -> Dialect {
        *m.state::<Dialect>()
    }

    fn predicates(self) -> &'static str {
        match self {
            Dialect::Swi => "",
            Dialect::Sicstus => include_str!("../../library/dialects/chosen/as_sicstus.clp"),
            Dialect::Gnu => include_str!("../../library/dialects/chosen/as_gnu.clp"),
            Dialect::Scryer => include_str!("../../library/dialects/chosen/as_scryer.clp"),
        }
    }

    fn signatures(self) -> impl Iterator<Item = Signature> {
        exports(self.predicates()).map(Signature::parse)
    }

    fn operators(self) -> &'static [(&'static str, u16, Specifier)] {
        match self {
            Dialect::Swi | Dialect::Gnu => &[],
            Dialect::Sicstus => &[
                ("block", 1150, Specifier::Fx),
                ("mode", 1150, Specifier::Fx),
                ("do", 1100, Specifier::Xfy),
                ("#<=", 750, Specifier::Yfx),
            ],
            Dialect::Scryer => &[("*", 950, Specifier::Fy), ("$", 900, Specifier::Fx)],
        }
    }

    pub(super) fn quotes(self) -> Quotes {
        let (double, back) = match self {
            Dialect::Swi => return Quotes::default(),
            Dialect::Sicstus => (QuotedAs::Codes, QuotedAs::Codes),
            Dialect::Gnu => (QuotedAs::Codes, QuotedAs::Atom),
            Dialect::Scryer => (QuotedAs::Chars, QuotedAs::Codes),
        };
        Quotes { double, back }
    }

    /// Takes the place of the current dialect, whose operators stay.
    pub fn choose(self, m: &mut Machine) -> Result<()> {
        let earlier = std::mem::replace(m.state::<Dialect>(), self);
        let database = &mut m.database;
        let layer = database.module_named(Atom::new("$dialect"));
        database.module_mut(layer).parent = Some(ModuleId::SYSTEM);
        database.module_mut(ModuleId::USER).parent = Some(layer);
        for signature in earlier.signatures() {
            let id = database.intern(layer, signature.functor());
            database.abolish(id);
        }
        let topic = format!("as_{}", self.name());
        let file = module_of(database, &topic, self.predicates());
        for signature in self.signatures() {
            let id = declare(database, file, &topic, &signature);
            database.import(layer, id);
        }
        let syntax = m.state::<Syntax>();
        syntax.quotes = self.quotes();
        for &(name, priority, specifier) in self.operators() {
            syntax.operators.define(name, priority, specifier);
        }
        set_flag(
            m,
            "dialect",
            if self == Dialect::Gnu {
                "gprolog"
            } else {
                self.name()
            },
        )
    }

    fn hint(is_its_own: impl Fn(Dialect) -> bool) -> Option<String> {
        let owners = Dialect::ALL
            .into_iter()
            .filter(|&dialect| is_its_own(dialect));
        let names: Vec<_> = owners.map(Dialect::name).collect();
        (!names.is_empty()).then(|| {
            format!(
                "if the program is for another system, try --dialect {}",
                names.join(" or ")
            )
        })
    }

    /// Names the dialects that have a predicate.
    pub fn hint_for_unknown(functor: Functor) -> Option<String> {
        Dialect::hint(|dialect| {
            dialect
                .signatures()
                .any(|signature| signature.functor() == functor)
        })
    }

    /// Names the dialects in which the text at a syntax error starts with an operator.
    pub fn hint_at_text(text: &str) -> Option<String> {
        let word = text.split([' ', '\t', '\r', '\n', '(']).next()?;
        Dialect::hint(|dialect| {
            dialect == Dialect::Sicstus
                && dialect
                    .operators()
                    .iter()
                    .any(|operator| operator.0 == word)
        })
    }
}

/// A clause or directive as the dialect means it. See `library/dialects/expanding.clp`.
pub(super) fn expand(m: &mut Machine, clause: Term) -> Result<Term> {
    if Dialect::current(m) == Dialect::Swi {
        return Ok(clause);
    }
    let has_any = |spellings: &[(&str, usize)]| {
        let mut compounds = m
            .heap
            .subterms(clause)
            .filter_map(|term| m.heap.as_compound(term));
        compounds.any(|found| spellings.contains(&found.functor.spelling()))
    };
    let evaluators = ["is", "=:=", "=\\=", "<", "=<", ">", ">="].map(|name| (name, 2));
    let functions = [("/", 2), ("**", 2), ("exp", 2), ("integer", 1)];
    if !(has_any(&[("do", 2), ("do", 4)]) || has_any(&evaluators) && has_any(&functions)) {
        return Ok(clause);
    }
    let (module, expanded) = (active(m).module, m.heap.variable());
    let arguments = [m.database.module(module).name.into(), clause, expanded];
    let goal = m.heap.compound("$expand_dialect", &arguments);
    Ok(if m.once(goal)? {
        m.heap.resolve(expanded)
    } else {
        clause
    })
}

builtins!(
    /// expects_dialect(+System)
    /// From here on the program is one for sicstus, gnu, scryer or swi, as with --dialect.
    fn expects_dialect(m: &mut Machine, [name]: [Term; 1]) -> Solved {
        let dialect = Dialect::named(m.heap.expect_atom(name)?.text()).ok_or_else(|| {
            Exception::domain("dialect", name)
                .because(format!("the dialects are {}", Dialect::NAMES.join(", ")))
        })?;
        dialect.choose(m).map(|()| true)
    }
);
