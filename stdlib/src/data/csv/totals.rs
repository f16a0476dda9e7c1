//! Recognises a row that only adds up the others.

use tauten_engine::{Exception, Machine, Result};

use super::cells::number_readings;
use super::names::folded;
use super::records::Record;
use super::sheet::Sheet;

/// What a row of totals is called, in some languages.
const TOTALS: [&str; 20] = [
    "total",
    "totals",
    "subtotal",
    "grandtotal",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "zwischensumme",
    "insgesamt",
    "totaal",
    "totale",
    "totalt",
    "totaux",
    "summa",
    "suma",
    "razem",
    "итого",
    "合計",
    "合计",
];

/// Whole numbers are mostly exact. Their sum may be off by at most this share of it.
const ROUNDING_OF_WHOLE_NUMBERS: f64 = 0.05;

/// Why a row might be one of totals.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    /// `Total:`
    Word,
    /// `Total hours`, `Team A total`
    Phrase,
    /// The last row lacks the name that all the others start with.
    Missing,
}

fn label(rows: &[Record], index: usize) -> Option<Label> {
    let first = rows[index].cells().find(|cell| !cell.is_empty());
    if let Some(cell) = first.filter(|cell| cell.contains(char::is_alphabetic)) {
        let text = folded(cell);
        let mut words = text.split(|c: char| !c.is_alphabetic());
        if TOTALS.contains(&&*words.clone().collect::<String>()) {
            return Some(Label::Word);
        } else if words.any(|word| TOTALS.contains(&word)) {
            return Some(Label::Phrase);
        }
    }
    let is_named = |row: &Record| !row.cell(0).is_empty();
    let is_last = index >= 2 && index + 1 == rows.len();
    (is_last && !is_named(&rows[index]) && rows[..index].iter().all(is_named))
        .then_some(Label::Missing)
}

/// A number as a cell shows it.
#[derive(Clone, Copy)]
struct Amount {
    value: f64,
    decimals: i32,
}

/// With a decimal point, and with a decimal comma. A currency or percent sign does not count.
fn amounts(cell: &str) -> [Option<Amount>; 2] {
    let digits = cell.trim_matches(|c: char| c.is_whitespace() || "$€£¥%".contains(c));
    number_readings(digits).map(|plain| {
        let plain = plain?;
        Some(Amount {
            value: plain.parse().ok()?,
            decimals: plain.split_once('.').map_or(0, |(_, it)| it.len() as i32),
        })
    })
}

#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    count: usize,
    /// The most that any of the cells shows.
    decimals: i32,
}

impl Sum {
    fn add(&mut self, amount: Amount) {
        self.value += amount.value;
        self.count += 1;
        self.decimals = self.decimals.max(amount.decimals);
    }

    fn without(self, amount: Amount) -> Sum {
        Sum {
            value: self.value - amount.value,
            count: self.count - 1,
            ..self
        }
    }

    /// A spreadsheet adds the exact values, and then rounds each cell and the total to show them.
    fn could_show_as(self, total: Amount) -> bool {
        let half_unit = |decimals: i32| 0.5 * 10_f64.powi(-decimals);
        let mut rounding = self.count as f64 * half_unit(self.decimals) + half_unit(total.decimals);
        if self.decimals == 0 {
            rounding = rounding.min(ROUNDING_OF_WHOLE_NUMBERS * self.value.abs());
        }
        (total.value - self.value).abs() <= rounding + 1e-9 * self.value.abs()
    }
}

/// The sum of each column, in both readings of its numbers.
struct Sums(Vec<[Sum; 2]>);

impl Sums {
    fn add(&mut self, row: &Record) {
        for (sums, cell) in self.0.iter_mut().zip(row.cells()) {
            for (sum, amount) in sums.iter_mut().zip(amounts(cell)) {
                amount.into_iter().for_each(|amount| sum.add(amount));
            }
        }
    }
}

/// A column in which a row has the sum of the rows above it, or of all the other rows. One such
/// column is enough for a row that is called Total, unless the sum is zero. In any other row, every
/// number must be a sum of several.
fn summed_column(row: &Record, label: Label, above: &Sums, all: &Sums) -> Option<usize> {
    let fewest_rows = if label == Label::Word { 1 } else { 2 };
    let (mut summed, mut has_other_numbers) = (None, false);
    for (place, cell) in row.cells().enumerate().take(all.0.len()) {
        let readings = amounts(cell);
        let total = (0..2).find_map(|reading| {
            let total = readings[reading]?;
            let sums = [
                above.0[place][reading],
                all.0[place][reading].without(total),
            ];
            let fits = |sum: Sum| sum.count >= fewest_rows && sum.could_show_as(total);
            sums.into_iter().any(fits).then_some(total)
        });
        match total {
            Some(total) if total.value != 0.0 && label == Label::Word => return Some(place),
            Some(total) if total.value != 0.0 || label == Label::Word => {
                summed = summed.or(Some(place))
            }
            Some(_) => {}
            None => has_other_numbers |= readings.iter().any(Option::is_some),
        }
    }
    summed.filter(|_| !has_other_numbers)
}

/// Refuses a row of totals. Warns of a row that is called Total but holds no sum.
pub(super) fn check_totals(m: &mut Machine, sheet: &Sheet) -> Result<()> {
    let mut labels = Vec::new();
    for index in 0..sheet.rows.len() {
        m.check_signals()?;
        labels.push(label(&sheet.rows, index));
    }
    if labels.iter().all(Option::is_none) {
        return Ok(());
    }
    let zeros = || Sums(vec![Default::default(); sheet.header.fields.len()]);
    let (mut above, mut all) = (zeros(), zeros());
    for row in &sheet.rows {
        m.check_signals()?;
        all.add(row);
    }
    for (row, label) in sheet.rows.iter().zip(labels) {
        m.check_signals()?;
        match label.map(|label| (label, summed_column(row, label, &above, &all))) {
            Some((Label::Missing, Some(_))) => {
                let doubt =
                    "this row has no name and holds the sum of the others; it is read as data";
                sheet.warn(m, row, doubt)?;
            }
            Some((_, Some(place))) => {
                let position = sheet.position(row, place);
                let name = row.cells().find(|cell| !cell.is_empty()).unwrap_or("");
                return Err(Exception::domain("data_row", name.into()).because(format!(
                    "{position}: this is the sum of the other rows; remove the row"
                )));
            }
            Some((Label::Word, None)) => {
                let doubt = "this row is named like a total, but holds no sum; it is read as data";
                sheet.warn(m, row, doubt)?;
            }
            _ => {}
        }
        above.add(row);
    }
    Ok(())
}
