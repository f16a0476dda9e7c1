//! Files of bare numbers, as benchmark libraries publish their instances.

use tauten_engine::{Build, Exception, Machine, Number, Result, Solved, Term};

use crate::system::files::{path_of, read_text};

fn number(word: &str) -> Option<Number> {
    let is_decimal = |byte: u8| byte.is_ascii_digit() || b"+-.eE".contains(&byte);
    if !word.bytes().all(is_decimal) {
        return None;
    }
    let float = || word.parse().ok().filter(|it: &f64| it.is_finite());
    crate::text::number(word).or_else(|| float().map(Number::Float))
}

/// The numbers of each line that has some.
fn rows(m: &mut Machine, file: Term) -> Result<Vec<Vec<Term>>> {
    let path = path_of(m, file)?;
    let (text, mut rows, mut count) = (read_text(m, &path)?, Vec::new(), 0);
    for (line_number, line) in (1..).zip(text.lines()) {
        let line = line.split(['#', '%']).next().unwrap_or_default();
        let mut row = Vec::new();
        for word in line.split_whitespace() {
            let Some(value) = number(word.strip_suffix(',').unwrap_or(word)) else {
                let place = format!("{}, line {line_number}", path.display());
                return Err(Exception::type_error("number", word.into()).because(place));
            };
            row.push(value.build(&mut m.heap));
        }
        count += row.len();
        m.check_signals()?;
        m.reserve(3 * count)?;
        if !row.is_empty() {
            rows.push(row);
        }
    }
    Ok(rows)
}

builtins!(
    /// read_numbers(+File, -Numbers)
    /// Numbers are those of a text file, with spaces or line ends between them. A comment runs from
    /// # or % to the end of its line. Anything else is an error.
    fn read_numbers(m: &mut Machine, [file, numbers]: [Term; 2]) -> Solved {
        let found = rows(m, file)?.concat();
        m.unify(numbers, found)
    }

    /// read_number_rows(+File, -Rows)
    /// The same as read_numbers/2, with a list for each line that has numbers.
    fn read_number_rows(m: &mut Machine, [file, lists]: [Term; 2]) -> Solved {
        let found = rows(m, file)?;
        m.unify(lists, found)
    }
);
