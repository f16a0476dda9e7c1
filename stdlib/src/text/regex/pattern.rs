//! Reads a regular expression with its flags and options, and finds its matches in a text.

use std::ops::Range;
use std::rc::Rc;

use fancy_regex::{Regex, RegexBuilder};
use rustc_hash::FxHashMap;
use tauten_engine::{Exception, Machine, Result, Term};

use super::syntax::{Mode, translated};
use crate::registry::builtin::options;
use crate::text::{character_atom, expect_text};

/// A match that needs more steps of backtracking than this is a resource error.
const MOST_BACKTRACKS: usize = 20_000_000;

/// The compiled patterns are forgotten when there are this many.
const MOST_CACHED: usize = 256;

#[derive(Default)]
struct Cache(FxHashMap<(String, Mode), Rc<Regex>>);

/// The kind of term that a captured text becomes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum CaptureType {
    #[default]
    String,
    Atom,
    /// `Start-Length`, in characters.
    Range,
    /// A number where the text is one, and otherwise an atom.
    NumberOrAtom,
    /// The term that the text spells.
    Term,
}

/// The bytes that each group has captured. The first is the whole match.
pub(super) type Groups = Vec<Option<Range<usize>>>;

#[derive(Default)]
pub(super) struct Pattern {
    source: String,
    mode: Mode,
    is_anchored: bool,
    /// The number of characters to skip.
    start: usize,
    /// Whether re_replace/4 replaces every match.
    pub is_global: bool,
    pub capture_type: CaptureType,
}

impl Pattern {
    /// `regex` is a text or the result of re_compile/3, perhaps with `/Flags`.
    pub fn read(m: &Machine, regex: Term, list: Term) -> Result<Pattern> {
        let mut pattern = Pattern::default();
        let mut regex = regex;
        m.heap.expect_acyclic(regex)?;
        let mut layers = vec![(Term::NIL, list)];
        loop {
            if let Some([inner, flags]) = m.heap.matching(regex, "/") {
                layers.push((flags, Term::NIL));
                regex = inner;
            } else if let Some([inner, list]) = m.heap.matching(regex, "$regex") {
                layers.push((Term::NIL, list));
                regex = inner;
            } else {
                break;
            }
        }
        pattern.source = expect_text(&m.heap, regex)?.into();
        for (flags, list) in layers.into_iter().rev() {
            expect_text(&m.heap, flags)?
                .chars()
                .try_for_each(|flag| pattern.take_flag(flag))?;
            for (name, value) in options(&m.heap, list)? {
                pattern.take_option(m, name, value)?;
            }
        }
        Ok(pattern)
    }

    fn switch(&mut self, flag: char, is_on: bool) {
        self.mode.flags.retain(|other| other != flag);
        self.mode.flags.extend(is_on.then_some(flag));
    }

    fn take_flag(&mut self, flag: char) -> Result<()> {
        match flag {
            'i' | 'm' | 's' | 'x' => self.switch(flag, true),
            'g' => self.is_global = true,
            'a' | 't' => self.capture_type = CaptureType::Atom,
            'r' => self.capture_type = CaptureType::Range,
            'n' => self.capture_type = CaptureType::NumberOrAtom,
            _ => return Err(Exception::existence("re_flag", character_atom(flag))),
        }
        Ok(())
    }

    fn take_option(&mut self, m: &Machine, name: &str, value: Term) -> Result<()> {
        let is_on = || m.heap.expect_bool(value);
        match name {
            "caseless" => self.switch('i', is_on()?),
            "case" => self.switch('i', !is_on()?),
            "multiline" => self.switch('m', is_on()?),
            "dotall" => self.switch('s', is_on()?),
            "extended" => self.switch('x', is_on()?),
            "ungreedy" => self.switch('U', is_on()?),
            "greedy" => self.switch('U', !is_on()?),
            "ucp" => self.mode.has_unicode_classes = is_on()?,
            "anchored" => self.is_anchored = is_on()?,
            "endanchored" => self.mode.is_anchored_at_end = is_on()?,
            "start" => self.start = m.heap.expect_count(value)?,
            "capture_type" => {
                self.capture_type = match m.heap.expect_atom(value)?.text() {
                    "string" => CaptureType::String,
                    "atom" => CaptureType::Atom,
                    "range" => CaptureType::Range,
                    _ => return Err(Exception::domain("capture_type", value)),
                }
            }
            // These choose how PCRE works, and not what matches.
            "optimise" | "optimize" | "jit" | "jit_complete" | "utf" | "utf8" | "utf_check" => {}
            _ => return Err(Exception::domain("regex_option", name.into())),
        }
        Ok(())
    }

    /// Compiles the pattern for use on `text`.
    pub fn compile(&self, m: &mut Machine, text: &str) -> Result<Rc<Regex>> {
        let ends_before_newline = text.ends_with('\n') && self.source.contains('$');
        let key = (
            self.source.clone(),
            Mode {
                ends_before_newline,
                ..self.mode.clone()
            },
        );
        let cache = &mut m.state::<Cache>().0;
        if let Some(regex) = cache.get(&key) {
            return Ok(regex.clone());
        }
        let regex = RegexBuilder::new(&translated(&key.0, &key.1))
            .backtrack_limit(MOST_BACKTRACKS)
            .build()
            .map_err(|error| {
                // A position would be one in the translated pattern.
                let cause = match error {
                    fancy_regex::Error::ParseError(_, cause) => cause.to_string(),
                    other => other.to_string(),
                };
                Exception::error("syntax_error", &["illegal_regular_expression"], None)
                    .because(format!("in {}: {cause}", self.source))
            })?;
        if cache.len() == MOST_CACHED {
            cache.clear();
        }
        Ok(cache.entry(key).or_insert(regex.into()).clone())
    }

    /// The first `most` matches that do not overlap, from left to right.
    pub fn matches(
        &self,
        m: &mut Machine,
        regex: &Regex,
        text: &str,
        most: usize,
    ) -> Result<Vec<Groups>> {
        let mut boundaries = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        let mut position = boundaries
            .nth(self.start)
            .ok_or_else(|| Exception::domain("offset", Term::index(self.start)))?;
        let mut found = Vec::new();
        while found.len() < most && position <= text.len() {
            m.check_signals()?;
            m.reserve(4 * found.len() * regex.captures_len())?;
            let captures = regex.captures_from_pos(text, position).map_err(|_| {
                Exception::resource("match_limit")
                    .because("the regular expression backtracks too much")
            })?;
            let groups: Groups = captures
                .iter()
                .flat_map(|captures| {
                    (0..captures.len()).map(|group| Some(captures.get(group)?.range()))
                })
                .collect();
            let Some(Some(whole)) = groups.first().cloned() else {
                break;
            };
            if self.is_anchored && whole.start != position {
                break;
            }
            position = whole.end;
            if whole.is_empty() {
                position += text[position..].chars().next().map_or(1, char::len_utf8);
            }
            found.push(groups);
        }
        Ok(found)
    }
}
