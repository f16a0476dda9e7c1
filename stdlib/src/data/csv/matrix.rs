//! Reads the cells of a matrix, whose columns have no declared types.

use chrono::{Datelike, NaiveDate};
use tauten_engine::{Build, Exception, Heap, Machine, Result, Solved, Term};

use super::cells::{Locale, Misfit};
use super::records::{
    Record, Records, Syntax, after_line, declared_separator, likely_separator, place,
};
use super::{decimal_mark, expect_separator, unguarded};
use crate::registry::builtin::options;
use crate::system::files::{path_of, read_verbatim};
use crate::system::warnings::warn_once;

/// A number, a date such as 2024-12-31 or an atom, or a variable for an empty cell. `None` is a
/// number that can be read in two ways.
fn value(heap: &mut Heap, locale: &Locale, cell: &str) -> Option<Term> {
    let number = match locale.number(cell) {
        Ok(plain) => crate::text::number(&plain),
        Err(Misfit::Ambiguous) => return None,
        Err(Misfit::Malformed) => None,
    };
    let date = || cell.parse::<NaiveDate>().ok().filter(|_| cell.len() == 10);
    Some(match number {
        Some(number) => number.build(heap),
        None if cell.is_empty() => heap.variable(),
        None if let Some(date) = date() => {
            let parts = [date.year(), date.month() as i32, date.day() as i32];
            let parts = parts.map(|part| heap.integer(part.into()));
            heap.compound("date", &parts)
        }
        None => unguarded(cell).into(),
    })
}

fn records<'t>(
    m: &mut Machine,
    file: &str,
    text: &'t str,
    given: Option<char>,
) -> Result<(char, Vec<Record<'t>>)> {
    let declared = declared_separator(text);
    let (text, first_line) = declared.map_or((text, 1), |_| (after_line(text), 2));
    let (separator, rival) = match given.or(declared) {
        Some(separator) => (separator, None),
        None => likely_separator(text, true, false),
    };
    if let Some(rival) = rival {
        let message = format!(
            "{file}: the separator could be {separator:?} or {rival:?}. It is taken to be \
             {separator:?}; give the option separator(Char)"
        );
        warn_once(m, message.clone(), &message)?;
    }
    let syntax = Syntax {
        separator: Some(separator),
        has_quotes: true,
    };
    let (mut rows, mut cells) = (Vec::new(), 0);
    for row in Records::new(text, first_line, syntax) {
        let row = row.map_err(|quote| quote.error(Some(file)))?;
        cells += row.fields.len();
        m.check_signals()?;
        m.reserve(8 * cells)?;
        rows.extend((row.fields.len() > 1 || !row.is_blank()).then_some(row));
    }
    Ok((separator, rows))
}

builtins!(
    /// '$csv_matrix'(+File, +Options, -Rows)
    /// Rows has Line-Cells for each line that has a cell or a separator.
    fn csv_matrix(m: &mut Machine, [file, settings, list]: [Term; 3]) -> Solved {
        let (mut separator, mut decimal) = (None, None);
        for (name, value) in options(&m.heap, settings)? {
            match name {
                "separator" => separator = Some(expect_separator(&m.heap, value)?),
                "decimal" if let Some(mark) = decimal_mark(&m.heap, value) => decimal = Some(mark),
                _ => return Err(Exception::domain("option", m.heap.compound(name, &[value]))),
            }
        }
        let path = path_of(m, file)?;
        let (name, text) = (path.display().to_string(), read_verbatim(m, &path)?);
        let (separator, rows) = records(m, &name, &text, separator)?;
        let mut locale = Locale::new(Some(separator), decimal);
        for row in &rows {
            m.check_signals()?;
            row.cells().for_each(|cell| locale.learn_number(cell));
        }
        let mut terms = Vec::new();
        for row in &rows {
            m.check_signals()?;
            let cell_value = |cell: &str| {
                value(&mut m.heap, &locale, cell).ok_or_else(|| {
                    Exception::type_error("number", cell.into()).because(format!(
                        "{}: the mark may be decimal or group thousands; give the option decimal(Char)",
                        place(Some(&name), row.line)
                    ))
                })
            };
            let cells = row.cells().map(cell_value).collect::<Result<Vec<_>>>()?;
            let cells = m.heap.list(&cells);
            terms.push(m.heap.pair(Term::index(row.line), cells));
        }
        m.unify(list, terms)
    }
);
