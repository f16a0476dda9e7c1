//! Cuts text into rows and fields, and finds the separator.
//!
//! The usual CSV parsers accept any text, so that a missing quote merges rows without a word. This
//! one accepts only the departures from RFC 4180 that have a single reading.

use std::borrow::Cow;

use tauten_engine::Exception;

pub(super) const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Ctrl-Z, with which DOS programs end a text file.
pub(super) const END_OF_FILE: char = '\x1a';

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// How many rows are looked at to find the separator.
const SAMPLED_ROWS: usize = 10_000;

#[derive(Clone, Copy)]
pub(super) struct Syntax {
    /// Without one, each line is a single field.
    pub separator: Option<char>,
    /// If not, a quote is a character like any other.
    pub has_quotes: bool,
}

pub(super) struct Field<'t> {
    pub text: Cow<'t, str>,
    pub is_quoted: bool,
}

pub(super) struct Record<'t> {
    /// Where it starts.
    pub line: usize,
    /// The row as it is written, with its line end.
    pub source: &'t str,
    pub fields: Vec<Field<'t>>,
}

impl Record<'_> {
    pub fn is_blank(&self) -> bool {
        let is_blank = |field: &Field| !field.is_quoted && field.text.trim().is_empty();
        self.fields.iter().all(is_blank)
    }
}

/// A quoted field that does not end as it should.
pub(super) struct BadQuote {
    opening_line: usize,
    /// The line of the next quote, which has more text after it. `None` if there is no such quote.
    closing_line: Option<usize>,
}

impl BadQuote {
    /// Whether more text could complete the field.
    pub fn is_unfinished(&self) -> bool {
        self.closing_line.is_none()
    }

    pub fn error(&self, file: Option<&str>) -> Exception {
        let (kind, cause) = match self.closing_line {
            None => ("end_of_file_in_quoted_field", "is never closed".into()),
            Some(line) if line > self.opening_line => (
                "text_after_quoted_field",
                format!("is not closed; the next one, on line {line}, has text after it"),
            ),
            Some(_) => (
                "text_after_quoted_field",
                "is not closed, or one inside it is not doubled".into(),
            ),
        };
        let place = place(file, self.opening_line);
        Exception::error("syntax_error", &[kind], None)
            .because(format!("{place}: the quote that opens a field {cause}"))
    }
}

pub(super) fn place(file: Option<&str>, line: usize) -> String {
    match file {
        Some(file) => format!("{file}, line {line}"),
        None => format!("line {line}"),
    }
}

/// The rows of a text, blank ones included. A line ends with LF, CRLF or CR. An error is the last item.
pub(super) struct Records<'t> {
    rest: &'t str,
    line: usize,
    syntax: Syntax,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, first_line: usize, syntax: Syntax) -> Records<'t> {
        Records {
            rest: text,
            line: first_line,
            syntax,
        }
    }

    fn ends_field(&self, character: char) -> bool {
        LINE_ENDS.contains(&character) || Some(character) == self.syntax.separator
    }

    /// Cuts a text before its first separator or line end. A Ctrl-Z on the last line is dropped.
    fn split_field(&self, text: &'t str) -> (&'t str, &'t str) {
        let (field, rest) = text.split_at(text.find(|c| self.ends_field(c)).unwrap_or(text.len()));
        if field.ends_with(END_OF_FILE) && rest.trim_start_matches(LINE_ENDS).is_empty() {
            (field.trim_end_matches(END_OF_FILE), rest)
        } else {
            (field, rest)
        }
    }

    /// Takes a field, and leaves the separator or line end that follows it.
    fn field(&mut self) -> Result<Field<'t>, BadQuote> {
        // People put spaces around quotes, which the format does not allow.
        let unpadded = self
            .rest
            .trim_start_matches(|c| c == ' ' && !self.ends_field(c));
        if self.syntax.has_quotes
            && let Some(inside) = unpadded.strip_prefix('"')
            && let Some(field) = self.quoted_field(inside)?
        {
            return Ok(field);
        }
        let (text, rest) = self.split_field(self.rest);
        self.rest = rest;
        Ok(Field {
            text: text.into(),
            is_quoted: false,
        })
    }

    /// Takes the field whose opening quote comes just before `inside`. Gives `None` where the quotes
    /// are part of the text, as in `"Big" Joe`.
    fn quoted_field(&mut self, inside: &'t str) -> Result<Option<Field<'t>>, BadQuote> {
        let opening_line = self.line;
        let bad_quote = |closing_line| BadQuote {
            opening_line,
            closing_line,
        };
        let end = closing_quote(inside).ok_or(bad_quote(None))?;
        let (text, (trailer, rest)) = (&inside[..end], self.split_field(&inside[end + 1..]));
        self.line += text.matches(LINE_ENDS).count() - text.matches("\r\n").count();
        if !trailer.trim_ascii().is_empty() {
            let is_plain_text = !text.contains(|c| self.ends_field(c)) && !trailer.contains('"');
            return if is_plain_text {
                Ok(None)
            } else {
                Err(bad_quote(Some(self.line)))
            };
        }
        self.rest = rest;
        let text = if text.contains('"') {
            text.replace("\"\"", "\"").into()
        } else {
            text.into()
        };
        Ok(Some(Field {
            text,
            is_quoted: true,
        }))
    }

    fn record(&mut self) -> Result<Record<'t>, BadQuote> {
        let (start, line) = (self.rest, self.line);
        // Files that were joined have a byte-order mark where each began.
        self.rest = self.rest.trim_start_matches(BYTE_ORDER_MARK);
        let mut fields = vec![self.field()?];
        while let Some(separator) = self.syntax.separator
            && let Some(rest) = self.rest.strip_prefix(separator)
        {
            self.rest = rest;
            fields.push(self.field()?);
        }
        self.rest = after_line(self.rest);
        self.line += 1;
        Ok(Record {
            line,
            source: &start[..start.len() - self.rest.len()],
            fields,
        })
    }
}

impl<'t> Iterator for Records<'t> {
    type Item = Result<Record<'t>, BadQuote>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        Some(self.record().inspect_err(|_| self.rest = ""))
    }
}

/// Where the first quote is that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

/// What follows the first line end.
pub(super) fn after_line(text: &str) -> &str {
    let end = text.trim_start_matches(|c| !LINE_ENDS.contains(&c));
    end.strip_prefix("\r\n")
        .or_else(|| end.strip_prefix(LINE_ENDS))
        .unwrap_or(end)
}

/// What a first line such as `sep=;` tells spreadsheets.
pub(super) fn declared_separator(text: &str) -> Option<char> {
    let mut characters = text.strip_prefix("sep=")?.chars();
    let separator = characters.next().filter(|c| !LINE_ENDS.contains(c))?;
    characters
        .as_str()
        .starts_with(LINE_ENDS)
        .then_some(separator)
}

/// How well a separator cuts a text. The fields are in order of importance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// Every row has the same several fields.
    is_even: bool,
    /// Every quote belongs to a quoted field.
    explains_quotes: bool,
    first_width: Option<usize>,
}

/// `None` if the first row lacks the separator, unless that row `may_be_title`.
fn fit(text: &str, syntax: Syntax, may_be_title: bool) -> Option<Fit> {
    let (mut widths, mut explains_quotes) = (Vec::new(), true);
    for record in Records::new(text, 1, syntax).take(SAMPLED_ROWS) {
        match record {
            Ok(record) if record.is_blank() => {}
            Ok(Record { fields, .. }) => {
                let is_stray = |field: &Field| !field.is_quoted && field.text.contains('"');
                explains_quotes &= !(syntax.has_quotes && fields.iter().any(is_stray));
                widths.push(fields.len());
            }
            Err(_) => explains_quotes = false,
        }
    }
    let first_width = widths.first().copied();
    let is_title = may_be_title && widths.len() > 2 && widths[1..].iter().all(|&width| width > 1);
    (first_width != Some(1) || is_title).then_some(Fit {
        is_even: first_width > Some(1) && widths.iter().all(|&width| width == widths[0]),
        explains_quotes,
        first_width,
    })
}

/// The separator that fits a text best, and another if that also cuts it into even rows.
pub(super) fn likely_separator(
    text: &str,
    has_quotes: bool,
    may_be_title: bool,
) -> (char, Option<char>) {
    let mut fits = Vec::new();
    for separator in SEPARATORS.into_iter().filter(|&c| text.contains(c)) {
        let syntax = Syntax {
            separator: Some(separator),
            has_quotes,
        };
        fits.extend(fit(text, syntax, may_be_title).map(|fit| (fit, separator)));
    }
    fits.sort_by_key(|&(fit, _)| std::cmp::Reverse(fit));
    match fits[..] {
        [] => (',', None),
        [(best, separator), (next, rival), ..]
            if next.is_even && next.explains_quotes == best.explains_quotes =>
        {
            (separator, Some(rival))
        }
        [(_, separator), ..] => (separator, None),
    }
}
