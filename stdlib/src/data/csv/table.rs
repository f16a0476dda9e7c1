//! Picks the columns of a spreadsheet by their headings, and gives each cell its type.

use tauten_engine::{Atom, Exception, Machine, Result, Solved, Term};

use super::cells::{Locale, Misfit};
use super::columns::{Column, Kind};
use super::records::{Record, Syntax};
use super::sheet::Sheet;
use super::totals::check_totals;
use super::{decimal_mark, expect_separator};
use crate::registry::builtin::{options, raise};
use crate::shown;
use crate::system::files::{path_of, read_verbatim};

struct Table<'t> {
    sheet: Sheet<'t>,
    columns: Vec<Column>,
    locale: Locale,
}

impl Table<'_> {
    fn misfit(
        &self,
        m: &mut Machine,
        row: &Record,
        column: &Column,
        place: usize,
        misfit: Misfit,
    ) -> Exception {
        let advice = match (misfit, &column.kind) {
            (Misfit::Ambiguous, Kind::Date) => {
                "the day or the month may be first; write dates as 2024-12-31".into()
            }
            (Misfit::Ambiguous, _) => {
                "the mark may be decimal or group thousands; give the option decimal(Char)".into()
            }
            _ if row.cell(place).is_empty() => {
                let declared = shown(m, column.declared);
                format!("the cell is empty; optional({declared},Default) would allow that")
            }
            _ => String::new(),
        };
        let formal = m
            .heap
            .compound("type_error", &[column.declared, row.cell(place).into()]);
        let message = [self.sheet.position(row, place), advice].join(": ");
        raise(&mut m.heap, formal, Some(message.trim_end_matches(": ")))
    }

    /// The values of the wanted cells of a row. `None` for a repeated header.
    fn values(&self, m: &mut Machine, row: &Record) -> Result<Option<Vec<Term>>> {
        let (sheet, is_like_header) = (&self.sheet, self.sheet.repeats_header(row));
        if is_like_header && !sheet.could_be_data(row) {
            return Ok(None);
        }
        sheet.check_width(row)?;
        let mut values = Vec::new();
        for (column, &place) in self.columns.iter().zip(&sheet.places) {
            match column.value(&mut m.heap, &self.locale, row.cell(place)) {
                Ok(value) => values.push(value),
                Err(_) if is_like_header => return Ok(None),
                Err(misfit) => return Err(self.misfit(m, row, column, place, misfit)),
            }
        }
        if is_like_header {
            sheet.warn(m, row, "this row may repeat the header; it is read as data")?;
        } else if sheet.may_hide_rows(row) {
            let doubt = "the quotes join lines that look like rows; they are read as one row";
            sheet.warn(m, row, doubt)?;
        }
        Ok(Some(values))
    }
}

builtins!(
    /// csv_read_table(+File, +Columns, -Rows)
    /// Rows has a row(Value, ...) for each row under the header, with the cells that Columns names,
    /// as in [task:atom, hours:integer]. The types are atom, string, integer, number, float,
    /// boolean, date, time, oneof(Values) and optional(Type,Default). Case, spacing and punctuation
    /// in headings do not count. A cell that does not fit or is ambiguous is an error.
    fn csv_read_table(m: &mut Machine, [file, columns, rows]: [Term; 3]) -> Solved {
        read_table_with(m, [file, columns, rows, Term::NIL])
    }

    /// csv_read_table(+File, +Columns, -Rows, +Options)
    /// The same as csv_read_table/3, with the options separator(Char), decimal(Char),
    /// ignore_quotes(Bool) and functor(Name).
    fn read_table_with(m: &mut Machine, [file, wanted, list, settings]: [Term; 4]) -> Solved {
        let (mut decimal, mut functor) = (None, Atom::new("row"));
        let mut syntax = Syntax {
            separator: None,
            has_quotes: true,
        };
        for (name, value) in options(&m.heap, settings)? {
            match name {
                "separator" => syntax.separator = Some(expect_separator(&m.heap, value)?),
                "ignore_quotes" => syntax.has_quotes = !m.heap.expect_bool(value)?,
                "functor" => functor = m.heap.expect_atom(value)?,
                "decimal" if let Some(mark) = decimal_mark(&m.heap, value) => decimal = Some(mark),
                _ => return Err(Exception::domain("option", m.heap.compound(name, &[value]))),
            }
        }
        let columns = m.heap.expect_list(wanted)?.into_iter();
        let columns = columns.map(|column| Column::read(&m.heap, column));
        let (columns, path) = (columns.collect::<Result<Vec<_>>>()?, path_of(m, file)?);
        let (name, text) = (path.display().to_string(), read_verbatim(m, &path)?);

        let sheet = Sheet::read(m, &name, &text, syntax, &columns)?;
        check_totals(m, &sheet)?;
        let mut locale = Locale::new(sheet.separator, decimal);
        for row in &sheet.rows {
            m.check_signals()?;
            for (column, &place) in columns.iter().zip(&sheet.places) {
                column.teach(&mut locale, row.cell(place));
            }
        }
        let table = Table {
            sheet,
            columns,
            locale,
        };
        let mut terms = Vec::new();
        for row in &table.sheet.rows {
            m.check_signals()?;
            m.reserve(2 * row.source.len())?;
            if let Some(values) = table.values(m, row)? {
                terms.push(m.heap.compound(functor, &values));
            }
        }
        m.unify(list, terms)
    }
);
