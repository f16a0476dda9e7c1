//! Decides when two spellings are the same name, for headings and for the values of `oneof`.

use unicode_normalization::UnicodeNormalization;

/// A text in lower case, with each accented letter in one form.
pub(super) fn folded(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.to_lowercase().replace('−', "-").nfc().collect()
    }
}

fn is_spacing(character: char) -> bool {
    character.is_whitespace() || character == '_'
}

/// The marks that stand between two runs of letters or digits, or at an end, without those that
/// only separate words.
fn significant(before: Option<char>, marks: &str, after: Option<char>) -> String {
    let unspaced: String = marks.chars().filter(|&c| !is_spacing(c)).collect();
    let only = |allowed: &str| unspaced.chars().all(|c| allowed.contains(c));
    match (before, after) {
        (Some(before), Some(after)) if before.is_numeric() && after.is_numeric() => {
            if only("-–") { "-".into() } else { unspaced }
        }
        (Some(_), Some(_)) if only("-–.,:'’/&()") => String::new(),
        (Some(_), None) if only(".!)") => String::new(),
        _ => unspaced,
    }
}

/// What is left of a name when case and the marks between words do not count. `Day off` and `day_off`
/// have one key. `A+` and `A-` do not, and nor do `1.5` and `15`.
pub(super) fn key(text: &str) -> String {
    let (mut key, mut marks, mut previous) = (String::new(), String::new(), None);
    for character in folded(text).chars() {
        if !character.is_alphanumeric() {
            marks.push(character);
            continue;
        }
        if !marks.is_empty() {
            key += &significant(previous, &std::mem::take(&mut marks), Some(character));
        }
        key.push(character);
        previous = Some(character);
    }
    key + &significant(previous, &marks, None)
}

/// The key of a heading without any of its marks, so that the column `cost` finds `Cost ($)`.
pub(super) fn bare_key(text: &str) -> String {
    key(&folded(text).replace(|c: char| !c.is_alphanumeric(), " "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_spacing_and_the_form_of_accents_do_not_count() {
        for spellings in [
            &["day_off", "Day off", "DAY-OFF", "DayOff", "Day (off)"][..],
            &["Jos\u{e9}", "JOSE\u{301}"],
            &["shift_1", "Shift 1", "Shift-1", "shift1"],
            &["9-17", "9 – 17", "9_17"],
            &["A-", "a −"],
            &["mon", "Mon."],
        ] {
            assert!(
                spellings.iter().all(|text| key(text) == key(spellings[0])),
                "{spellings:?}"
            );
        }
    }

    #[test]
    fn signs_and_the_marks_in_numbers_count() {
        let names = "A A+ A- A* A' C C# C++ 15 1.5 1-5 1/5 1:5 -15 .15 15% $15 €15 <15 >15 (15) \
                     t+1 t-1 yes yes? + - ?";
        let keys: std::collections::HashSet<_> = names.split(' ').map(key).collect();
        assert_eq!(keys.len(), names.split(' ').count());
    }
}
