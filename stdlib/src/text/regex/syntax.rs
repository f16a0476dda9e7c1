//! Rewrites a pattern of PCRE for `fancy-regex`, in the places where the two read it differently.

use std::fmt::Write;

/// The options that change what a pattern means.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Mode {
    /// Letters for an opening `(?imsxU)`.
    pub flags: String,
    /// Whether `\d`, `\w`, `\s` and `\b` know all of Unicode, and not only ASCII.
    pub has_unicode_classes: bool,
    pub is_anchored_at_end: bool,
    /// Whether `$` must also match before a last newline. That needs a slower way of matching, so it
    /// is asked for only where the text ends in one.
    pub ends_before_newline: bool,
}

const WORD: &str = "0-9A-Za-z_";

struct Translation<'p> {
    rest: &'p str,
    mode: &'p Mode,
    output: String,
    is_in_class: bool,
}

pub(super) fn translated(pattern: &str, mode: &Mode) -> String {
    let mut translation = Translation {
        rest: pattern,
        mode,
        output: String::new(),
        is_in_class: false,
    };
    while let Some(character) = translation.next() {
        match character {
            '\\' => translation.escape(),
            _ if translation.is_in_class => translation.class_member(character),
            _ => translation.item(character),
        }
    }
    let flags = if mode.flags.is_empty() {
        String::new()
    } else {
        format!("(?{})", mode.flags)
    };
    if mode.is_anchored_at_end {
        format!(r"{flags}(?:{})\z", translation.output)
    } else {
        flags + &translation.output
    }
}

impl Translation<'_> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn accept(&mut self, prefix: char) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    /// Copies the pattern up to and including `end`.
    fn copy_through(&mut self, end: &str) {
        let length = self
            .rest
            .find(end)
            .map_or(self.rest.len(), |at| at + end.len());
        self.output += &self.rest[..length];
        self.rest = &self.rest[length..];
    }

    fn literal(&mut self, character: char) {
        let _ = write!(self.output, r"\x{{{:X}}}", u32::from(character));
    }

    /// Whether the brace that was just read opens `{2}`, `{2,}` or `{2,5}`.
    fn is_repetition(&self) -> bool {
        let after_counts = self
            .rest
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
        self.rest.starts_with(|c: char| c.is_ascii_digit()) && after_counts.starts_with('}')
    }

    fn item(&mut self, character: char) {
        match character {
            '[' => {
                self.is_in_class = true;
                let opening = if self.accept('^') { "[^" } else { "[" };
                self.output += opening;
                if self.accept(']') {
                    self.literal(']');
                }
            }
            '{' if !self.is_repetition() => self.literal('{'),
            '$' if self.mode.ends_before_newline => self.output += r"(?:$|(?=\n\z))",
            '#' if self.mode.flags.contains('x') => {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            }
            _ => self.output.push(character),
        }
    }

    fn class_member(&mut self, character: char) {
        let is_named_class = || {
            let name = self
                .rest
                .strip_prefix(':')
                .and_then(|rest| rest.split_once(":]"));
            name.is_some_and(|(name, _)| name.chars().all(|c| c.is_ascii_lowercase() || c == '^'))
        };
        match character {
            '[' if is_named_class() => {
                self.output.push('[');
                self.copy_through(":]");
            }
            '[' | '&' | '~' | ' ' | '#' => self.literal(character),
            _ => {
                self.is_in_class = character != ']';
                self.output.push(character);
            }
        }
    }

    fn escape(&mut self) {
        let Some(letter) = self.next() else {
            return self.output.push('\\');
        };
        let is_ascii = !self.mode.has_unicode_classes;
        let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
        let replacement = match letter {
            'd' | 'D' if is_ascii => format!("[{negation}0-9]"),
            'w' | 'W' if is_ascii => format!("[{negation}{WORD}]"),
            's' | 'S' if is_ascii => format!(r"[{negation}\t-\r\x20]"),
            'h' | 'H' => format!(r"[{negation}\t\p{{Zs}}]"),
            'v' | 'V' => format!(r"[{negation}\n-\r\x85\x{{2028}}\x{{2029}}]"),
            'b' if self.is_in_class => return self.literal('\u{8}'),
            'b' if is_ascii => format!("(?:(?<=[{WORD}])(?![{WORD}])|(?<![{WORD}])(?=[{WORD}]))"),
            'B' if is_ascii => format!("(?:(?<=[{WORD}])(?=[{WORD}])|(?<![{WORD}])(?![{WORD}]))"),
            'Z' => r"(?=\n?\z)".into(),
            'E' => return,
            'Q' => {
                let (quoted, rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
                self.rest = rest;
                return quoted.chars().for_each(|character| self.literal(character));
            }
            '0' => {
                let length = self
                    .rest
                    .chars()
                    .take(2)
                    .take_while(|c| c.is_digit(8))
                    .count();
                let code = u8::from_str_radix(&self.rest[..length], 8).unwrap_or(0);
                self.rest = &self.rest[length..];
                return self.literal(code.into());
            }
            _ if !letter.is_ascii_alphanumeric() => return self.literal(letter),
            _ => format!(r"\{letter}"),
        };
        self.output += &replacement;
        if "pPxgk".contains(letter) && self.rest.starts_with('{') {
            self.copy_through("}");
        }
    }
}
