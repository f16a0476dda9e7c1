//! Reads the numbers, dates and truth values in cells, as spreadsheets of any country spell them.
//!
//! `1.234` and `01/02/2024` can each be read in two ways. A [`Locale`] learns which is meant from
//! the cells that can be read in only one, and refuses to guess where there are none.

use chrono::NaiveDate;

/// What groups digits and is never a decimal mark.
const SPACERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Misfit {
    Malformed,
    Ambiguous,
}

/// What some cells have said about a question with two answers.
#[derive(Clone, Copy, Default)]
struct Evidence([bool; 2]);

impl Evidence {
    fn learn<T>(&mut self, readings: [Option<T>; 2]) {
        match readings {
            [Some(_), None] => self.0[0] = true,
            [None, Some(_)] => self.0[1] = true,
            _ => {}
        }
    }

    /// The reading that is meant. `usual` is the answer where no cell has said anything.
    fn choose<T: PartialEq>(
        self,
        readings: [Option<T>; 2],
        usual: Option<usize>,
    ) -> Result<T, Misfit> {
        match (readings, self.0, usual) {
            ([None, None], ..) => Err(Misfit::Malformed),
            ([Some(only), None] | [None, Some(only)], ..) => Ok(only),
            ([Some(first), Some(second)], ..) if first == second => Ok(first),
            ([Some(first), _], [true, false], _) | ([Some(first), _], [false, false], Some(0)) => {
                Ok(first)
            }
            ([_, Some(second)], [false, true], _)
            | ([_, Some(second)], [false, false], Some(1)) => Ok(second),
            _ => Err(Misfit::Ambiguous),
        }
    }
}

/// A number without its grouping, such as `-1234`, `0.5` or `1.0e3`.
fn plain_number(text: &str, mark: char, group: char) -> Option<String> {
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent.parse::<i32>().ok()?)),
        None => (text, None),
    };
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups: Vec<_> = whole
        .split(|c| c == group || SPACERS.contains(&c))
        .collect();
    let is_grouped_well = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
    let whole = groups.concat();
    let digits = format!("{whole}{fraction}");
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_number && is_grouped_well).then(|| match (fraction, exponent) {
        ("", None) => format!("{sign}{whole}"),
        (_, None) => format!("{sign}0{whole}.{fraction}"),
        (_, Some(exponent)) => format!("{sign}0{whole}.{fraction}0e{exponent}"),
    })
}

/// With a decimal point, and with a decimal comma.
pub(super) fn number_readings(text: &str) -> [Option<String>; 2] {
    [plain_number(text, '.', ','), plain_number(text, ',', '.')]
}

/// With the day first, and with the month first.
fn date_readings(text: &str) -> [Option<NaiveDate>; 2] {
    let parts: Vec<_> = text.split(|c: char| !c.is_alphanumeric()).collect();
    let read = |formats: &[&str]| {
        let mut readings = formats
            .iter()
            .map(|format| NaiveDate::parse_from_str(text, format));
        readings.find_map(Result::ok)
    };
    // A year of two digits could be in any century, and in any place.
    if parts[0].len() == 4 && parts[0].parse::<u16>().is_ok() {
        [read(&["%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d"]); 2]
    } else if parts[parts.len() - 1].len() != 4 {
        [None; 2]
    } else if let Some(date) = read(&["%d.%m.%Y", "%d %B %Y", "%d-%B-%Y", "%B %d, %Y"]) {
        [Some(date); 2]
    } else {
        [
            read(&["%d/%m/%Y", "%d-%m-%Y"]),
            read(&["%m/%d/%Y", "%m-%d-%Y"]),
        ]
    }
}

/// How one table spells its numbers and dates.
#[derive(Default)]
pub(super) struct Locale {
    separator: Option<char>,
    /// The decimal mark, where the program has named it.
    decimal: Option<char>,
    marks: Evidence,
    order: Evidence,
}

impl Locale {
    pub fn new(separator: Option<char>, decimal: Option<char>) -> Locale {
        Locale {
            separator,
            decimal,
            ..Locale::default()
        }
    }

    pub fn learn_number(&mut self, text: &str) {
        self.marks.learn(number_readings(text));
    }

    pub fn learn_date(&mut self, text: &str) {
        self.order.learn(date_readings(text));
    }

    /// The number as Prolog spells it.
    pub fn number(&self, text: &str) -> Result<String, Misfit> {
        let [point, comma] = number_readings(text);
        let usual = match (self.decimal, self.separator) {
            (Some(','), _) => return comma.ok_or(Misfit::Malformed),
            (Some(_), _) => return point.ok_or(Misfit::Malformed),
            (None, Some(',')) if text.contains('.') => Some(0),
            (None, Some(';')) if text.contains(',') => Some(1),
            _ => None,
        };
        self.marks.choose([point, comma], usual)
    }

    pub fn date(&self, text: &str) -> Result<NaiveDate, Misfit> {
        self.order.choose(date_readings(text), None)
    }
}

pub(super) fn truth(text: &str) -> Option<bool> {
    match &*text.to_lowercase() {
        "true" | "yes" | "y" | "1" => Some(true),
        "false" | "no" | "n" | "0" => Some(false),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(separator: char, others: &[&str], text: &str) -> Result<f64, Misfit> {
        let mut locale = Locale::new(Some(separator), None);
        others.iter().for_each(|other| locale.learn_number(other));
        locale.number(text).map(|plain| plain.parse().unwrap())
    }

    #[test]
    fn numbers_with_one_reading_need_no_help() {
        for text in [
            "1234.5",
            "1234,5",
            "1,234.5",
            "1.234,5",
            "1 234,5",
            "1'234.50",
            "+1.2345E+03",
        ] {
            assert_eq!(read('\t', &[], text), Ok(1234.5), "{text}");
        }
        assert_eq!(read('\t', &[], "−0,125"), Ok(-0.125));
        for text in ["", "-", ".", "1,23,4", "12 34", "1e", "0x10", "5%", "inf"] {
            assert_eq!(read('\t', &[], text), Err(Misfit::Malformed), "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_are_read_as_the_rest_of_the_table_says() {
        assert_eq!(read(',', &[], "1.250"), Ok(1.25));
        assert_eq!(read(';', &[], "1,250"), Ok(1.25));
        assert_eq!(read(';', &["7,5"], "1.250"), Ok(1250.0));
        assert_eq!(read(';', &["7.5"], "1.250"), Ok(1.25));
        assert_eq!(read(';', &["7"], "1.250"), Err(Misfit::Ambiguous));
        assert_eq!(read(',', &[], "1,250"), Err(Misfit::Ambiguous));
        assert_eq!(read(';', &["7,5", "7.5"], "1,250"), Err(Misfit::Ambiguous));
    }

    #[test]
    fn a_date_with_slashes_needs_another_to_show_the_order() {
        let (mut locale, date) = (
            Locale::default(),
            NaiveDate::from_ymd_opt(2024, 2, 1).unwrap(),
        );
        for text in [
            "2024-02-01",
            "2024/2/1",
            "1.2.2024",
            "1 Feb 2024",
            "1-Feb-2024",
            "February 1, 2024",
        ] {
            assert_eq!(locale.date(text), Ok(date), "{text}");
        }
        assert_eq!(locale.date("01/02/2024"), Err(Misfit::Ambiguous));
        assert_eq!(locale.date("1.2.24"), Err(Misfit::Malformed));
        locale.learn_date("13/02/2024");
        assert_eq!(locale.date("01/02/2024"), Ok(date));
    }
}
