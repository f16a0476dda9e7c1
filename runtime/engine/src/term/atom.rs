//! Atoms: interned names. Each thread has its own table, and an atom lasts as long as the process.

use std::cell::RefCell;
use std::fmt;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub(super) u32);

/// Defines the atoms whose numbers are known at compile time, so that patterns can name them.
macro_rules! known_atoms {
    (reserved: $($reserved:ident)*; $($name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($reserved,)* $($name,)* }

        impl Atom {
            $(pub(crate) const $reserved: Atom = Atom(Known::$reserved as u32);)*
            $(pub const $name: Atom = Atom(Known::$name as u32);)*
        }

        /// No text leads to a reserved atom, so no program can forge the cells that use one.
        const RESERVED: &[&str] = &[$(stringify!($reserved)),*];
        const KNOWN: &[&str] = &[$($text),*];
    };
}

known_atoms! {
    reserved: FLOAT POSITIVE NEGATIVE RATIONAL STRING COPIED UNSET;
    NIL "[]" CONS "[|]" CURLY "{}" TRUE "true" FALSE "false" FAIL "fail" CUT "!" CALL "call"
    COMMA "," SEMICOLON ";" BAR "|" ARROW "->" SOFT_ARROW "*->" NOT "\\+" NECK ":-" COLON ":"
    EQUALS "=" LESS "<" GREATER ">" PLUS "+" MINUS "-" STAR "*" SLASH "/" CARET "^"
    USER "user" SYSTEM "system"
    SUBSCRIPT "$subscript" COMPREHENSION "$comprehension" SHARED_LIST "$shared_list"
    ARRAY "array" RANGE ".."
    FD_EQUAL "#=" FD_NOT_EQUAL "#\\=" FD_LESS "#<" FD_LESS_EQUAL "#=<" FD_GREATER "#>" FD_GREATER_EQUAL "#>="
}

struct Table {
    texts: Vec<&'static str>,
    atoms: FxHashMap<&'static str, Atom>,
    /// The atoms of single ASCII characters, which text is often cut into.
    characters: [Option<Atom>; 128],
    bytes: usize,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table::new());
}

impl Table {
    /// What an atom costs beyond its text.
    const OVERHEAD: usize = 64;

    fn new() -> Table {
        let mut table = Table {
            texts: RESERVED.to_vec(),
            atoms: FxHashMap::default(),
            characters: [None; 128],
            bytes: 0,
        };
        table.texts.reserve(1500);
        table.atoms.reserve(1500);
        for text in KNOWN {
            table.add(text);
        }
        table
    }

    #[inline]
    fn find(&self, text: &str) -> Option<Atom> {
        match *text.as_bytes() {
            [character] => self.characters[usize::from(character)],
            _ => self.atoms.get(text).copied(),
        }
    }

    fn add(&mut self, text: &'static str) -> Atom {
        let atom = Atom(self.texts.len() as u32);
        self.texts.push(text);
        if let &[character] = text.as_bytes() {
            self.characters[usize::from(character)] = Some(atom);
        } else {
            self.atoms.insert(text, atom);
        }
        self.bytes += text.len() + Table::OVERHEAD;
        atom
    }
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        TABLE.with_borrow_mut(|table| {
            table
                .find(text)
                .unwrap_or_else(|| table.add(text.to_owned().leak()))
        })
    }

    /// The same, without a copy of the text.
    pub fn of_static(text: &'static str) -> Atom {
        TABLE.with_borrow_mut(|table| table.find(text).unwrap_or_else(|| table.add(text)))
    }

    #[inline]
    pub fn text(self) -> &'static str {
        TABLE.with_borrow(|table| table.texts[self.0 as usize])
    }

    /// The bytes that all atoms take.
    pub(crate) fn memory() -> usize {
        TABLE.with_borrow(|table| table.bytes)
    }
}

impl From<&str> for Atom {
    fn from(text: &str) -> Atom {
        Atom::new(text)
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}
