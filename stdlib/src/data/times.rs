//! Times of day, which constraints take as minutes since midnight.

use tauten_engine::{Exception, Machine, Solved, Term};

use crate::text::expect_text;

/// Timetables count on past midnight, as in 25:30.
const MOST_HOURS: i64 = 48;

/// Reads `8:30`, `08:30:00`, `8:30 pm` or `8 PM`. A time between two minutes has no value.
pub(super) fn minutes(text: &str) -> Option<i64> {
    let text = text.trim().to_lowercase().replace(".m.", "m");
    let (clock, half) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(clock), _) => (clock.trim_end(), Some(0)),
        (_, Some(clock)) => (clock.trim_end(), Some(12)),
        _ => (&text[..], None),
    };
    let number = |digits: &str, lengths: std::ops::RangeInclusive<usize>| {
        let is_number =
            lengths.contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit());
        digits.parse::<i64>().ok().filter(|_| is_number)
    };
    let (hour, minute) = match clock.split(':').collect::<Vec<_>>()[..] {
        [hour] if half.is_some() => (number(hour, 1..=2)?, 0),
        [hour, minute] | [hour, minute, "00"] => (number(hour, 1..=2)?, number(minute, 2..=2)?),
        _ => return None,
    };
    let hour = match half {
        Some(start) => (1..=12).contains(&hour).then_some(start + hour % 12)?,
        None => hour,
    };
    (hour < MOST_HOURS && minute < 60).then_some(60 * hour + minute)
}

builtins!(
    /// time_of_day(?Text, ?Minutes)
    /// Text, such as '08:30' or '8:30 pm', is so many Minutes after midnight. The hours may go on
    /// past midnight, up to 47:59.
    fn time_of_day(m: &mut Machine, [text, count]: [Term; 2]) -> Solved {
        if !text.is_variable() {
            let found = minutes(&expect_text(&m.heap, text)?);
            return m.unify(
                count,
                found.ok_or_else(|| Exception::domain("time_of_day", text))?,
            );
        }
        let value = m.heap.expect_integer(count)?;
        if !(0..60 * MOST_HOURS).contains(&value) {
            return Err(Exception::domain("time_of_day", count));
        }
        m.unify(
            text,
            format!("{:02}:{:02}", value / 60, value % 60).as_str(),
        )
    }
);

#[cfg(test)]
mod tests {
    use super::minutes;

    #[test]
    fn both_clocks_are_read_and_nonsense_is_refused() {
        let times = ["0:05", "08:30:00", "12 AM", "12:15pm", "8:30 p.m.", "25:00"];
        assert_eq!(times.map(minutes), [5, 510, 0, 735, 1230, 1500].map(Some));
        for text in ["8", "8:5", "8:60", "13 pm", "8:30:15", "-1:00", "48:00", ""] {
            assert_eq!(minutes(text), None, "{text}");
        }
    }
}
