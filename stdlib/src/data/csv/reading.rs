//! Reads the rows of a stream as they stand, one at a time.

use tauten_engine::{Attempt, Build, Heap, Machine, Result, Solved, Term};

use super::records::{
    Field, Records, Syntax, after_line, declared_separator, likely_separator, place,
};
use super::{Dialect, unguarded};
use crate::registry::builtin::raise;
use crate::stream::reading::{find_input, line_number, look_ahead, take_verbatim, text_ahead};
use crate::stream::{StreamId, file_name};
use crate::system::warnings::warn_once;
use crate::text;

struct Reader {
    stream: StreamId,
    file: Option<String>,
    dialect: Dialect,
    /// The number of fields in the first row.
    width: Option<usize>,
}

impl Reader {
    /// Reads the lines before the first row, and settles the separator. Also gives the argument of
    /// the option `arity(N)`.
    fn start(m: &mut Machine, stream: Term, options: Term) -> Result<(Reader, Term)> {
        let ((dialect, arity), stream) = (Dialect::read(m, options)?, find_input(m, stream)?);
        let mut reader = Reader {
            stream,
            file: file_name(m, stream),
            dialect,
            width: None,
        };
        while let Some(prefix) = &reader.dialect.skipped_prefix
            && let line = reader.next_line(m)?
            && !line.is_empty()
            && line.starts_with(prefix)
        {
            take_verbatim(m, stream, line.len())?;
        }
        let line = reader.next_line(m)?;
        if let Some(declared) = declared_separator(&line) {
            reader.dialect.separator.get_or_insert(declared);
            take_verbatim(m, stream, line.len())?;
        }
        if reader.dialect.separator.is_none() {
            reader.dialect.separator = Some(reader.find_separator(m)?);
        }
        Ok((reader, arity))
    }

    /// The next line with its end, which stays to be read.
    fn next_line(&self, m: &mut Machine) -> Result<String> {
        let length = look_ahead(m, self.stream, |text| {
            let line = &text[..text.len() - after_line(text).len()];
            line.ends_with(['\n', '\r']).then_some(line.len())
        })?;
        Ok(text_ahead(m, self.stream)?[..length].into())
    }

    fn find_separator(&self, m: &mut Machine) -> Result<char> {
        look_ahead(m, self.stream, |_| None)?;
        let (text, dialect) = (text_ahead(m, self.stream)?, &self.dialect);
        let (separator, rival) = likely_separator(text, dialect.has_quotes, !dialect.matches_arity);
        if let Some(rival) = rival {
            let message = format!(
                "{}: the separator could be {separator:?} or {rival:?}. It is taken to be \
                 {separator:?}; give the option separator(Code)",
                self.file.as_deref().unwrap_or("CSV text"),
            );
            warn_once(m, message.clone(), &message)?;
        }
        Ok(separator)
    }

    /// The next row that is not blank. `None` at the end.
    fn next_row(&mut self, m: &mut Machine, arity: Term) -> Result<Option<Term>> {
        let syntax = Syntax {
            separator: self.dialect.separator,
            has_quotes: self.dialect.has_quotes,
        };
        loop {
            m.check_signals()?;
            let line = line_number(m, self.stream)?;
            let length = look_ahead(m, self.stream, |text| record_end(text, syntax))?;
            m.reserve(2 * length)?;
            let source = take_verbatim(m, self.stream, length)?;
            match Records::new(&source, line, syntax).next() {
                None => return Ok(None),
                Some(Err(quote)) => return Err(quote.error(self.file.as_deref())),
                Some(Ok(record)) if record.is_blank() => {}
                Some(Ok(record)) => {
                    self.check_width(m, record.fields.len(), arity, line)?;
                    let fields = record.fields.iter();
                    let fields: Vec<_> = fields.map(|it| self.value(&mut m.heap, it)).collect();
                    return Ok(Some(m.heap.compound(self.dialect.functor, &fields)));
                }
            }
        }
    }

    fn check_width(
        &mut self,
        m: &mut Machine,
        found: usize,
        arity: Term,
        line: usize,
    ) -> Result<()> {
        let first = *self.width.get_or_insert(found);
        if !self.dialect.matches_arity || m.unify(arity, first)? && found == first {
            return Ok(());
        }
        let expected = m.heap.compound("row_arity", &[arity]);
        let formal = m
            .heap
            .compound("domain_error", &[expected, Term::index(found)]);
        let place = place(self.file.as_deref(), line);
        Err(raise(&mut m.heap, formal, Some(&place)))
    }

    fn value(&self, heap: &mut Heap, field: &Field) -> Term {
        let mut text = &*field.text;
        if self.dialect.strips && !field.is_quoted {
            text = text.trim();
        }
        if self.dialect.converts
            && let Some(number) = text::number(text)
        {
            return number.build(heap);
        }
        if self.dialect.guards {
            text = unguarded(text);
        }
        match self.dialect.case {
            Some(change_case) => change_case(text).as_str().into(),
            None => text.into(),
        }
    }
}

/// Where the first row of a text ends, unless more text may belong to it.
fn record_end(text: &str, syntax: Syntax) -> Option<usize> {
    match Records::new(text, 1, syntax).next()? {
        Ok(record) => (record.source.ends_with(['\n', '\r'])).then_some(record.source.len()),
        Err(quote) => (!quote.is_unfinished()).then_some(text.len()),
    }
}

builtins!(
    /// csv_read_stream(+Stream, -Rows, +Options)
    /// The same as csv_read_file/3, for all that is left of Stream.
    fn csv_read_stream(m: &mut Machine, [stream, list, options]: [Term; 3]) -> Solved {
        let ((mut reader, arity), mut rows) = (Reader::start(m, stream, options)?, Vec::new());
        while let Some(row) = reader.next_row(m, arity)? {
            rows.push(row);
        }
        m.unify(list, rows)
    }

    /// csv_read_row(+Stream, -Row, +Compiled)
    /// Reads one row, or end_of_file, with the options that csv_options/2 has compiled.
    fn csv_read_row(m: &mut Machine, [stream, row, options]: [Term; 3]) -> Solved {
        let (mut reader, arity) = Reader::start(m, stream, options)?;
        let found = reader.next_row(m, arity)?;
        m.unify(row, found.unwrap_or_else(|| "end_of_file".into()))
    }

    /// '$csv_each_row'(+Stream, -Number, -Row, +Options)
    /// Reads a further row on each backtrack. Number counts the rows from 1.
    fn each_row(m: &mut Machine, [stream, number, row, options]: [Term; 4]) -> Solved {
        let ((mut reader, arity), mut count) = (Reader::start(m, stream, options)?, 0_usize);
        m.retry([number, row, arity], move |m, [number, row, arity]| {
            let Some(found) = reader.next_row(m, arity)? else {
                return Ok(Attempt::Last(false));
            };
            count += 1;
            let solved = m.unify(number, count)? && m.unify(row, found)?;
            Ok(Attempt::More(solved))
        })
    }
);
