//! Writes rows so that reading gives them back.

use chrono::NaiveDate;
use tauten_engine::{
    Exception, Functor, Heap, Machine, QuotedAs, Result, Solved, Term, TypeTest, View,
};

use super::records::{BYTE_ORDER_MARK, END_OF_FILE, SEPARATORS};
use super::{Dialect, decimal_mark, looks_like_formula};
use crate::text::{atomic, unify_text};
use crate::write::{Style, text_of};

/// The elements of a list, or the arguments of another compound.
fn cells(heap: &Heap, row: Term) -> Result<Vec<Term>> {
    let found = heap.expect_compound(row)?;
    if found.functor == Functor::LIST {
        heap.expect_list(row)
    } else {
        Ok(heap.arguments(found).to_vec())
    }
}

fn iso_date(heap: &Heap, date: Term, parts: [Term; 3]) -> Result<String> {
    let found = || {
        let [year, month, day] = parts.map(|part| part.as_small());
        NaiveDate::from_ymd_opt(
            year?.try_into().ok()?,
            month?.try_into().ok()?,
            day?.try_into().ok()?,
        )
    };
    match found() {
        Some(date) => Ok(date.to_string()),
        None if parts.iter().any(|&part| heap.is(TypeTest::Var, part)) => Err(unbound_cell()),
        None => Err(Exception::domain("date", date)),
    }
}

fn unbound_cell() -> Exception {
    Exception::instantiation().because("a cell has no value yet")
}

fn cell_text(m: &mut Machine, cell: Term, mark: char, dialect: &Dialect) -> Result<String> {
    let mut text = match atomic(&m.heap, cell) {
        Some(text)
            if mark == ',' && matches!(m.heap.view(cell), View::Float(it) if it.is_finite()) =>
        {
            text.replace('.', ",")
        }
        Some(text) => text.into_owned(),
        None if m.heap.is(TypeTest::Var, cell) => return Err(unbound_cell()),
        None if let Some(parts) = m.heap.matching(cell, "date") => iso_date(&m.heap, cell, parts)?,
        None => text_of(m, cell, &Style::PLAIN)?,
    };
    if dialect.guards && !m.heap.is(TypeTest::Number, cell) && looks_like_formula(&text) {
        text.insert(0, '\'');
    }
    Ok(text)
}

fn write_row(output: &mut String, fields: &[String], dialect: &Dialect) {
    let separator = dialect.separator.unwrap_or(',');
    // Reading would skip such a row, unless it starts with a quote.
    let looks_like_no_row = fields.iter().all(|field| field.trim().is_empty())
        || fields[0].starts_with("sep=")
        || (dialect.skipped_prefix.as_ref()).is_some_and(|prefix| fields[0].starts_with(prefix));
    for (index, field) in fields.iter().enumerate() {
        if index > 0 {
            output.push(separator);
        }
        let needs_quotes = index == 0 && looks_like_no_row
            || field.contains([separator, '"', '\n', '\r', BYTE_ORDER_MARK, END_OF_FILE])
            || field.contains(SEPARATORS)
            || dialect.strips && field.trim() != field;
        if needs_quotes {
            output.extend(["\"", &field.replace('"', "\"\""), "\""]);
        } else {
            output.push_str(field);
        }
    }
    output.push_str("\r\n");
}

builtins!(
    /// '$csv_text'(+Rows, -Text, +DecimalMark, +Options)
    fn write_rows(m: &mut Machine, [list, target, mark, options]: [Term; 4]) -> Solved {
        let ((mut dialect, _), mut output) = (Dialect::read(m, options)?, String::new());
        let mark =
            decimal_mark(&m.heap, mark).ok_or_else(|| Exception::domain("decimal_mark", mark))?;
        if mark == ',' {
            dialect.separator.get_or_insert(';');
        }
        for row in m.heap.expect_list(list)? {
            m.check_signals()?;
            m.reserve(output.len() / 4)?;
            let fields = cells(&m.heap, row)?.into_iter();
            let fields = fields.map(|cell| cell_text(m, cell, mark, &dialect));
            write_row(&mut output, &fields.collect::<Result<Vec<_>>>()?, &dialect);
        }
        unify_text(m, target, &output, QuotedAs::String)
    }
);
