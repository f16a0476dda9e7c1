//! The conversions of C's `printf`, which GNU Prolog's format/2 has after a tilde, as in `~%5d`.

use num_bigint::BigInt;
use num_traits::Signed;
use tauten_engine::Number;

use super::numbers::{fixed, general, scientific};

/// What stands between the percent sign and the letter of a conversion.
pub(super) struct Layout<'f> {
    /// Any of `-+ #0`.
    pub flags: &'f str,
    pub width: usize,
    pub precision: Option<usize>,
}

impl Layout<'_> {
    /// For `%d`, `%i`, `%u`, `%o`, `%x` and `%X`.
    pub fn integer(&self, letter: char, value: &BigInt) -> String {
        let (radix, mark) = match letter {
            'o' => (8, "0"),
            'x' | 'X' => (16, "0x"),
            _ => (10, ""),
        };
        let digits = value.magnitude().to_str_radix(radix);
        let zeros = "0".repeat(self.precision.unwrap_or(0).saturating_sub(digits.len()));
        let mark = if self.flags.contains('#') { mark } else { "" };
        let prefix = format!("{}{mark}", self.sign(value.is_negative()));
        in_case_of(
            letter,
            self.padded(&prefix, &(zeros + &digits), self.precision.is_none()),
        )
    }

    /// For `%e`, `%f` and `%g`, in either case.
    pub fn float(&self, letter: char, value: &Number) -> String {
        let precision = self.precision.unwrap_or(6);
        let text = match letter {
            'e' | 'E' => scientific(value.to_float(), precision),
            'g' | 'G' => general(value.to_float(), precision),
            _ => fixed(value, precision),
        };
        let sign = self.sign(text.starts_with('-'));
        in_case_of(
            letter,
            self.padded(sign, text.trim_start_matches('-'), true),
        )
    }

    /// For `%s` and `%c`.
    pub fn text(&self, text: &str) -> String {
        let shown: String = text
            .chars()
            .take(self.precision.unwrap_or(usize::MAX))
            .collect();
        self.padded("", &shown, false)
    }

    fn sign(&self, is_negative: bool) -> &'static str {
        if is_negative {
            return "-";
        }
        ["+", " "]
            .into_iter()
            .find(|sign| self.flags.contains(sign))
            .unwrap_or("")
    }

    fn padded(&self, prefix: &str, body: &str, may_have_zeros: bool) -> String {
        let missing = self
            .width
            .saturating_sub(prefix.len() + body.chars().count());
        if self.flags.contains('-') {
            [prefix, body, &" ".repeat(missing)].concat()
        } else if self.flags.contains('0') && may_have_zeros {
            [prefix, &"0".repeat(missing), body].concat()
        } else {
            [&" ".repeat(missing), prefix, body].concat()
        }
    }
}

fn in_case_of(letter: char, text: String) -> String {
    if letter.is_ascii_uppercase() {
        text.to_uppercase()
    } else {
        text
    }
}
