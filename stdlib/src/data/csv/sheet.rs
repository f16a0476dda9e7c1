//! Finds the separator, the header and the rows of a table, from the headings that a program expects.

use rustc_hash::FxHashMap;
use tauten_engine::{Exception, Machine, Result};

use super::columns::Column;
use super::names::{bare_key, folded, key};
use super::records::{
    BYTE_ORDER_MARK, Field, Record, Records, Syntax, after_line, declared_separator, place,
};
use crate::system::warnings::warn_once;

/// The separators that are tried. The first leaves each line whole, for a table of one column.
const CANDIDATES: [Option<char>; 5] = [None, Some(','), Some(';'), Some('\t'), Some('|')];

/// A title may name all the columns too. The header is looked for this many lines below such a row.
const LINES_FROM_TITLE_TO_HEADER: usize = 20;

impl Record<'_> {
    /// A row may end early, and an export may pad its cells with NUL.
    pub fn cell(&self, place: usize) -> &str {
        self.fields.get(place).map_or("", |field| {
            field
                .text
                .trim_matches(|c: char| c.is_whitespace() || c == '\0')
        })
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.fields.len()).map(|place| self.cell(place))
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells().filter(|cell| !cell.is_empty())
    }
}

/// The names of the wanted columns, indexed for matching the cells of a row with them.
struct Headings {
    count: usize,
    by_spelling: FxHashMap<String, Vec<usize>>,
    by_key: FxHashMap<String, Vec<usize>>,
}

impl Headings {
    fn new(columns: &[Column]) -> Headings {
        let index = |key_of: fn(&str) -> String| {
            let mut index = FxHashMap::<_, Vec<_>>::default();
            for (number, column) in columns.iter().enumerate() {
                index.entry(key_of(&column.name)).or_default().push(number);
            }
            index
        };
        Headings {
            count: columns.len(),
            by_spelling: index(folded),
            by_key: index(key),
        }
    }

    /// For each column that a row names, the fields that could be its heading. A closer spelling
    /// rules out the others.
    fn places(&self, row: &Record) -> FxHashMap<usize, Vec<usize>> {
        let mut places = FxHashMap::default();
        let tiers = [
            (&self.by_spelling, folded as fn(&str) -> String),
            (&self.by_key, key),
            (&self.by_key, bare_key),
        ];
        for (index, key_of) in tiers.into_iter().rev() {
            let mut closer = FxHashMap::<_, Vec<_>>::default();
            for (place, cell) in row.cells().enumerate() {
                for &column in index.get(&key_of(cell)).into_iter().flatten() {
                    closer.entry(column).or_default().push(place);
                }
            }
            places.extend(closer);
        }
        places
    }
}

/// The rows of a file from its header on.
pub(super) struct Sheet<'t> {
    pub file: &'t str,
    pub separator: Option<char>,
    pub header: Record<'t>,
    pub rows: Vec<Record<'t>>,
    /// The field of each wanted column.
    pub places: Vec<usize>,
}

/// The header is the row that names most of the columns, and of those the fullest. That also
/// decides between the separators. Gives the syntax and the header's line.
fn find_header<'t>(
    m: &mut Machine,
    candidates: impl Iterator<Item = (Syntax, Records<'t>)>,
    headings: &Headings,
) -> Result<Option<(Syntax, usize)>> {
    // The candidates advance together, so that none is read much further than the header.
    let mut candidates: Vec<_> = candidates.collect();
    let (mut best, mut last_line) = (None, usize::MAX);
    while !candidates.is_empty() {
        m.check_signals()?;
        candidates.retain_mut(|(syntax, records)| {
            let Some(Ok(row)) = records.next() else {
                return false;
            };
            let named = headings.places(&row).len();
            let rank = (named, row.filled().count(), row.fields.len());
            if !row.is_blank() && best.is_none_or(|(known, _, _)| rank > known) {
                best = Some((rank, *syntax, row.line));
                if named == headings.count {
                    last_line = last_line.min(row.line + LINES_FROM_TITLE_TO_HEADER);
                }
            }
            row.line < last_line
        });
    }
    Ok(best.map(|(_, syntax, line)| (syntax, line)))
}

impl<'t> Sheet<'t> {
    pub fn read(
        m: &mut Machine,
        file: &'t str,
        text: &'t str,
        given: Syntax,
        columns: &[Column],
    ) -> Result<Sheet<'t>> {
        let declared = declared_separator(text);
        let records = |syntax| match declared {
            Some(_) => Records::new(after_line(text), 2, syntax),
            None => Records::new(text, 1, syntax),
        };
        let separators = match given.separator.or(declared) {
            None => CANDIDATES.into(),
            only => vec![only],
        };
        let candidates = separators.iter().map(|&separator| {
            let syntax = Syntax { separator, ..given };
            (syntax, records(syntax))
        });
        let headings = Headings::new(columns);
        let first = Syntax {
            separator: separators[0],
            ..given
        };
        let (syntax, header_line) = find_header(m, candidates, &headings)?.unwrap_or((first, 1));

        let (mut rows, mut bytes) = (Vec::new(), text.len());
        for row in records(syntax) {
            let row = row.map_err(|quote| quote.error(Some(file)))?;
            bytes += size_of::<Record>() + row.fields.capacity() * size_of::<Field>();
            m.check_signals()?;
            m.reserve(bytes / 8)?;
            if row.line >= header_line && row.filled().next().is_some() {
                rows.push(row);
            }
        }
        if rows.is_empty() {
            return Err(Exception::existence("header", file.into()).because("the file is empty"));
        }
        let mut sheet = Sheet {
            file,
            separator: syntax.separator,
            header: rows.remove(0),
            rows,
            places: Vec::new(),
        };
        let places = headings.places(&sheet.header);
        for (number, column) in columns.iter().enumerate() {
            let place = sheet.only_place(column, places.get(&number).map_or(&[], Vec::as_slice))?;
            sheet.places.push(place);
        }
        Ok(sheet)
    }

    fn only_place(&self, column: &Column, places: &[usize]) -> Result<usize> {
        let at = place(Some(self.file), self.header.line);
        let name = column.name.as_str().into();
        match *places {
            [only] => Ok(only),
            [] => {
                let headings: Vec<_> = self.header.filled().collect();
                Err(Exception::existence("column", name)
                    .because(format!("{at} has {}", headings.join(", "))))
            }
            [first, second, ..] => Err(Exception::domain("unique_column", name).because(format!(
                "{at} has it in columns {} and {}",
                first + 1,
                second + 1
            ))),
        }
    }

    pub fn position(&self, row: &Record, place: usize) -> String {
        let position = format!("{}, line {}, column {}", self.file, row.line, place + 1);
        match self.header.cell(place) {
            "" => position,
            heading => format!("{position}, {heading}"),
        }
    }

    /// Warns of a row that has two readings, unless there has been the same `doubt` about the file.
    pub fn warn(&self, m: &mut Machine, row: &Record, doubt: &str) -> Result<()> {
        let message = format!("{}: {doubt}", place(Some(self.file), row.line));
        warn_once(m, format!("{} {doubt}", self.file), &message)
    }

    pub fn repeats_header(&self, row: &Record) -> bool {
        row.filled().eq(self.header.filled())
    }

    /// Whether a row that repeats the header could also be data. One of several equal cells hardly is,
    /// and a byte-order mark shows that another file starts there.
    pub fn could_be_data(&self, row: &Record) -> bool {
        row.filled().count() == 1 && !row.source.starts_with(BYTE_ORDER_MARK)
    }

    /// Whether a row runs over several lines, each of which would be a full row but for the quotes.
    pub fn may_hide_rows(&self, row: &Record) -> bool {
        let width = self.header.fields.len();
        let syntax = Syntax {
            separator: self.separator,
            has_quotes: false,
        };
        let mut lines = Records::new(row.source, row.line, syntax).flatten();
        width > 1
            && !after_line(row.source).is_empty()
            && lines.all(|line| line.fields.len() == width)
    }

    /// Refuses a row that has slipped sideways.
    pub fn check_width(&self, row: &Record) -> Result<()> {
        let mut beyond = self.header.fields.len()..row.fields.len();
        let Some(place) = beyond.find(|&place| !row.cell(place).is_empty()) else {
            return Ok(());
        };
        let position = self.position(row, place);
        Err(
            Exception::domain("empty_cell", row.cell(place).into()).because(format!(
                "{position}: this cell has no heading; is a quote missing?"
            )),
        )
    }
}
