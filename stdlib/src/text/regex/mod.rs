//! Regular expressions, with the predicates of SWI-Prolog's `library(pcre)`.
//! `library/data/regex.clp` has those that need no Rust.

mod pattern;
mod syntax;

use std::ops::Range;
use std::rc::Rc;

use fancy_regex::Regex;
use tauten_engine::{Build, Exception, Machine, QuotedAs, Result, Solved, Term};

use super::{Text, character_atom, expect_text, number, unify_text};
use crate::load::syntax::{Parsed, syntax_error};
use pattern::{CaptureType, Groups, Pattern};

/// A pattern at work on a text.
struct Matcher {
    pattern: Pattern,
    regex: Rc<Regex>,
    text: Text,
    /// A byte offset and the number of characters before it. Ranges are counted from here, so that
    /// a long text is not counted anew for each.
    counted: (usize, usize),
}

/// Splits a group's name such as `year_I` into its key and the letter of its type.
fn key_and_letter(name: &str) -> (&str, Option<char>) {
    match name.as_bytes() {
        [_, .., b'_', letter] if letter.is_ascii_uppercase() => {
            (&name[..name.len() - 2], Some(char::from(*letter)))
        }
        _ => (name, None),
    }
}

impl Matcher {
    fn new(m: &mut Machine, regex: Term, text: Term, options: Term) -> Result<Matcher> {
        let (pattern, text) = (
            Pattern::read(m, regex, options)?,
            expect_text(&m.heap, text)?,
        );
        let regex = pattern.compile(m, &text)?;
        Ok(Matcher {
            pattern,
            regex,
            text,
            counted: (0, 0),
        })
    }

    fn matches(&self, m: &mut Machine, most: usize) -> Result<Vec<Groups>> {
        self.pattern.matches(m, &self.regex, &self.text, most)
    }

    fn characters_before(&mut self, offset: usize) -> usize {
        let (known, count) = self.counted;
        let count = if offset >= known {
            count + self.text[known..offset].chars().count()
        } else {
            count - self.text[offset..known].chars().count()
        };
        self.counted = (offset, count);
        count
    }

    fn value(&mut self, m: &mut Machine, range: Range<usize>, kind: CaptureType) -> Result<Term> {
        let text = &self.text[range.clone()];
        m.reserve(text.len() / 4)?;
        Ok(match kind {
            CaptureType::String => m.heap.string(text),
            CaptureType::Atom => text.into(),
            CaptureType::NumberOrAtom => {
                number(text).map_or_else(|| text.into(), |number| number.build(&mut m.heap))
            }
            CaptureType::Term => {
                Parsed::from_text(m, text)
                    .map_err(|error| syntax_error(&error))?
                    .term
            }
            CaptureType::Range => {
                let length = Term::index(text.chars().count());
                m.heap
                    .pair(Term::index(self.characters_before(range.start)), length)
            }
        })
    }

    /// `dict(re_match, Pairs)`, with the groups up to the last one that took part in the match.
    fn captures(&mut self, m: &mut Machine, groups: &Groups) -> Result<Term> {
        let count = groups
            .iter()
            .rposition(Option::is_some)
            .map_or(0, |last| last + 1);
        let (regex, mut pairs) = (self.regex.clone(), Vec::new());
        for (number, name) in regex.capture_names().enumerate().take(count) {
            let (key, letter) = name
                .map(key_and_letter)
                .map_or((Term::index(number), None), |(key, letter)| {
                    (key.into(), letter)
                });
            let kind = match letter {
                None => self.pattern.capture_type,
                Some('S') => CaptureType::String,
                Some('A') => CaptureType::Atom,
                Some('R') => CaptureType::Range,
                Some('I' | 'F' | 'N' | 'T') if groups[number].is_none() => CaptureType::String,
                Some('I' | 'F' | 'N' | 'T') => CaptureType::Term,
                Some(other) => {
                    return Err(Exception::existence("re_type_flag", character_atom(other)));
                }
            };
            pairs.push((
                key,
                self.value(m, groups[number].clone().unwrap_or(0..0), kind)?,
            ));
        }
        pairs.sort_by(|left, right| m.heap.compare(left.0, right.0));
        let pairs: Vec<_> = pairs
            .into_iter()
            .map(|(key, value)| m.heap.pair(key, value))
            .collect();
        let pairs = m.heap.list(&pairs);
        Ok(m.heap.compound("dict", &["re_match".into(), pairs]))
    }

    fn group_named(&self, key: &str) -> Result<usize> {
        let mut keys = self
            .regex
            .capture_names()
            .map(|name| Some(key_and_letter(name?).0));
        let number = key
            .parse()
            .ok()
            .or_else(|| keys.position(|own| own == Some(key)));
        number
            .filter(|&number| number < self.regex.captures_len())
            .ok_or_else(|| {
                Exception::existence("key", key.into())
                    .because("the regular expression has no such group")
            })
    }

    /// Appends `template` with the text of a group for each `$1`, `$name`, `${name}` or `\1`.
    fn substitute(&self, template: &str, groups: &Groups, output: &mut String) -> Result<()> {
        let mut rest = template;
        while let Some(at) = rest.find(['$', '\\']) {
            *output += &rest[..at];
            let (sign, after) = (&rest[at..=at], &rest[at + 1..]);
            let (key, after_key) = reference(after);
            if key.is_empty() {
                *output += sign;
                rest = after.strip_prefix(sign).unwrap_or(after);
            } else {
                *output += &self.text[groups[self.group_named(key)?].clone().unwrap_or(0..0)];
                rest = after_key;
            }
        }
        *output += rest;
        Ok(())
    }
}

/// The number or name at the start of a text, which may be in braces, and what follows it.
fn reference(text: &str) -> (&str, &str) {
    if let Some(braced) = text.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
        return braced;
    }
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let rest = text.trim_start_matches(|c: char| {
        c.is_ascii_digit() || !is_number && (c.is_alphabetic() || c == '_')
    });
    text.split_at(text.len() - rest.len())
}

builtins!(
    /// re_match(+Regex, +Text, +Options)
    /// Some part of Text matches Regex, which has the syntax of PCRE. In Regex/Flags, the atom Flags
    /// has any of i (ignore case), m (^ and $ at each line), s (a dot matches a newline) and x
    /// (ignore layout). The options are caseless, multiline, dotall, extended, greedy, ucp (classes
    /// beyond ASCII), anchored and endanchored, each with true or false, and start(Offset).
    fn re_match(m: &mut Machine, [regex, text, options]: [Term; 3]) -> Solved {
        Ok(!Matcher::new(m, regex, text, options)?
            .matches(m, 1)?
            .is_empty())
    }

    /// re_matchsub(+Regex, +Text, -Captures, +Options)
    /// Captures has the text of each group of the first match, under its name or number: see
    /// get_dict/3. Each is a string, or with capture_type(atom) or the flag a an atom, or with
    /// capture_type(range) or the flag r Start-Length. A group's name may end in _S, _A or _R for
    /// these, or in _I, _F, _N or _T to have its text read as a number or term.
    fn re_matchsub(m: &mut Machine, [regex, text, captures, options]: [Term; 4]) -> Solved {
        let mut matcher = Matcher::new(m, regex, text, options)?;
        let Some(groups) = matcher.matches(m, 1)?.pop() else {
            return Ok(false);
        };
        let found = matcher.captures(m, &groups)?;
        m.unify(captures, found)
    }

    /// '$re_matches'(+Regex, +Text, -Matches, +Options)
    fn re_matches(m: &mut Machine, [regex, text, list, options]: [Term; 4]) -> Solved {
        let mut matcher = Matcher::new(m, regex, text, options)?;
        let matches = matcher.matches(m, usize::MAX)?;
        let found = matches
            .iter()
            .map(|groups| matcher.captures(m, groups))
            .collect::<Result<Vec<_>>>()?;
        m.unify(list, found)
    }

    /// re_split(+Regex, +Text, -Parts, +Options)
    /// Parts are the text before the first match, that match, the text up to the next, and so on to
    /// the text after the last. They are strings, or with the flag a atoms. With the flag n they are
    /// numbers where they can be, and otherwise atoms.
    fn re_split(m: &mut Machine, [regex, text, list, options]: [Term; 4]) -> Solved {
        let mut matcher = Matcher::new(m, regex, text, options)?;
        let mut cuts = vec![0];
        for whole in matcher
            .matches(m, usize::MAX)?
            .into_iter()
            .filter_map(|groups| groups[0].clone())
        {
            cuts.extend([whole.start, whole.end]);
        }
        cuts.push(matcher.text.len());
        let kind = matcher.pattern.capture_type;
        let parts = cuts
            .windows(2)
            .map(|cut| matcher.value(m, cut[0]..cut[1], kind))
            .collect::<Result<Vec<_>>>()?;
        m.unify(list, parts)
    }

    /// re_replace(+Regex, +With, +Text, -Result, +Options)
    /// Result is the string Text with the first match replaced, or with the flag g every match. With
    /// the flag a it is an atom. In With, $1, $name and ${name} stand for a group, and $$ for $.
    fn re_replace(m: &mut Machine, [regex, template, text, result, options]: [Term; 5]) -> Solved {
        let (matcher, template) = (
            Matcher::new(m, regex, text, options)?,
            expect_text(&m.heap, template)?,
        );
        let most = if matcher.pattern.is_global {
            usize::MAX
        } else {
            1
        };
        let (mut output, mut copied) = (String::new(), 0);
        for groups in matcher.matches(m, most)? {
            let whole = groups[0].clone().unwrap_or_default();
            output += &matcher.text[copied..whole.start];
            matcher.substitute(&template, &groups, &mut output)?;
            copied = whole.end;
            m.reserve(output.len() / 4)?;
        }
        output += &matcher.text[copied..];
        let is_atom = matcher.pattern.capture_type == CaptureType::Atom;
        unify_text(
            m,
            result,
            &output,
            if is_atom {
                QuotedAs::Atom
            } else {
                QuotedAs::String
            },
        )
    }

    /// re_compile(+Regex, -Compiled, +Options)
    /// Checks Regex. Compiled stands for it with these options. Patterns are cached, so this is not
    /// needed for speed.
    fn re_compile(m: &mut Machine, [regex, compiled, options]: [Term; 3]) -> Solved {
        Pattern::read(m, regex, options)?.compile(m, "")?;
        let both = m.heap.compound("$regex", &[regex, options]);
        m.unify(compiled, both)
    }
);
