//! Writes the classic terms of `library(http/json)` as JSON, laid out as SWI-Prolog does.

use tauten_engine::{
    Exception, ListCursor, Machine, Number, QuotedAs, Result, Solved, Term, TypeTest,
};

use crate::registry::builtin::options;
use crate::system::warnings::{ignore_option, word};
use crate::text::{atomic, expect_atomic, unify_text};
use crate::write::{Style, text_of};

/// An array or an object, with the items that are still to be written.
#[derive(Clone, Copy)]
struct Group {
    is_object: bool,
    items: ListCursor,
}

enum Value {
    Text(String),
    Group(Group),
}

/// A group whose opening bracket has been written.
struct Open {
    group: Group,
    /// The column of its closing bracket, or `None` if it is all on one line.
    indent: Option<usize>,
    is_empty: bool,
}

struct Writer {
    constants: [(&'static str, Term); 3],
    writes_any_term: bool,
    /// 0 sets no limit.
    width: usize,
    step: usize,
    tab: usize,
    indent: usize,
    output: String,
}

fn quoted(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    quoted.replace("</", "<\\/")
}

impl Writer {
    fn new(m: &mut Machine, list: Term) -> Result<Writer> {
        let constant = |name: &'static str| (name, m.heap.compound("@", &[name.into()]));
        let mut writer = Writer {
            constants: ["true", "false", "null"].map(constant),
            writes_any_term: false,
            width: 72,
            step: 2,
            tab: 8,
            indent: 0,
            output: String::new(),
        };
        for (name, value) in options(&m.heap, list)?.into_iter().rev() {
            match name {
                "true" => writer.constants[0].1 = value,
                "false" => writer.constants[1].1 = value,
                "null" => writer.constants[2].1 = value,
                "serialize_unknown" => writer.writes_any_term = word(value) == "true",
                "width" => writer.width = m.heap.expect_count(value)?,
                "step" => writer.step = m.heap.expect_count(value)?,
                "tab" => writer.tab = m.heap.expect_count(value)?,
                "indent" => writer.indent = m.heap.expect_count(value)?,
                _ => ignore_option(m, "json_write/3", name, value)?,
            }
        }
        Ok(writer)
    }

    fn value(&self, m: &mut Machine, term: Term) -> Result<Value> {
        let heap = &m.heap;
        let members = heap.matching(term, "json").map(|[members]| members);
        let (list, mut constants) = (members.unwrap_or(term), self.constants.iter());
        let text = if heap.is(TypeTest::Var, term) {
            return Err(Exception::instantiation());
        } else if let Some((name, _)) = constants.find(|(_, given)| heap.identical(*given, term)) {
            name.to_string()
        } else if heap.list_length(list).1 == Term::NIL {
            return Ok(Value::Group(Group {
                is_object: members.is_some(),
                items: ListCursor::new(heap, list),
            }));
        } else {
            match (heap.number(term), atomic(heap, term)) {
                (Some(Number::Small(_) | Number::Big(_)), Some(digits)) => digits.into(),
                (Some(number), _) if number.to_float().is_finite() => {
                    tauten_lang::format_float(number.to_float())
                }
                (None, Some(text)) => quoted(&text),
                (None, None) if self.writes_any_term => quoted(&text_of(m, term, &Style::PLAIN)?),
                _ => return Err(Exception::type_error("json_term", term)),
            }
        };
        Ok(Value::Text(text))
    }

    /// The next item of a group: what comes before its value, which in an object is the key.
    fn next_item(&self, m: &mut Machine, group: &mut Group) -> Result<Option<(String, Value)>> {
        let Some(item) = group.items.next(&m.heap) else {
            return Ok(None);
        };
        if !group.is_object {
            return Ok(Some((String::new(), self.value(m, item)?)));
        }
        let heap = &m.heap;
        let [key, value] = match heap.as_compound(item).map(|it| (it, it.functor.spelling())) {
            Some((member, ("=" | "-", 2))) => heap.unpack(member),
            Some((member, (key, 1))) => [key.into(), heap.argument(member, 0)],
            _ => return Err(heap.mismatch("json_member", item)),
        };
        let prefix = quoted(&expect_atomic(heap, key)?) + ":";
        Ok(Some((prefix, self.value(m, value)?)))
    }

    /// Whether a group that starts in `column` ends within the width, if it is all on one line.
    fn fits(&self, m: &mut Machine, group: Group, mut column: usize) -> Result<bool> {
        let mut pending = vec![group];
        while let Some(group) = pending.last_mut().filter(|_| column <= self.width) {
            let Some((prefix, value)) = self.next_item(m, group)? else {
                pending.pop();
                continue;
            };
            column += prefix.chars().count() + ", ".len();
            match value {
                Value::Text(text) => column += text.chars().count(),
                Value::Group(inner) => {
                    column += "[]".len();
                    pending.push(inner);
                }
            }
        }
        Ok(self.width == 0 || column <= self.width)
    }

    fn new_line(&mut self, m: &Machine, indent: usize) -> Result<()> {
        let (tabs, spaces) = match self.tab {
            0 | 1 => (0, indent),
            tab => (indent / tab, indent % tab),
        };
        m.reserve((tabs + spaces) / 4)?;
        self.output.push('\n');
        self.output.extend(std::iter::repeat_n('\t', tabs));
        self.output.extend(std::iter::repeat_n(' ', spaces));
        Ok(())
    }

    /// Writes a text, or the start of a group. `indent` is `None` inside a group that is on one line.
    fn begin(
        &mut self,
        m: &mut Machine,
        value: Value,
        indent: Option<usize>,
    ) -> Result<Option<Open>> {
        let group = match value {
            Value::Text(text) => {
                self.output += &text;
                return Ok(None);
            }
            Value::Group(group) => group,
        };
        self.output.push(if group.is_object { '{' } else { '[' });
        let indent = match indent {
            Some(column) if !self.fits(m, group, column)? => Some(column),
            _ => None,
        };
        Ok(Some(Open {
            group,
            indent,
            is_empty: true,
        }))
    }

    fn end(&mut self, m: &Machine, open: &Open) -> Result<()> {
        match open.indent {
            Some(indent) => self.new_line(m, indent)?,
            None if !open.group.is_object && !open.is_empty => self.output.push(' '),
            None => {}
        }
        self.output
            .push(if open.group.is_object { '}' } else { ']' });
        Ok(())
    }

    fn write(&mut self, m: &mut Machine, term: Term) -> Result<()> {
        let whole = self.value(m, term)?;
        let mut stack = Vec::from_iter(self.begin(m, whole, Some(self.indent))?);
        while let Some(open) = stack.last_mut() {
            m.check_signals()?;
            m.reserve(self.output.len() / 4)?;
            let Some((prefix, value)) = self.next_item(m, &mut open.group)? else {
                self.end(m, open)?;
                stack.pop();
                continue;
            };
            let indent = open.indent.map(|outer| outer.saturating_add(self.step));
            if !std::mem::replace(&mut open.is_empty, false) {
                self.output += if indent.is_some() { "," } else { ", " };
            }
            if let Some(indent) = indent {
                self.new_line(m, indent)?;
            }
            self.output += &prefix;
            if matches!(value, Value::Group(_)) && (indent.is_none() || !prefix.is_empty()) {
                self.output.push(' ');
            }
            stack.extend(self.begin(m, value, indent)?);
        }
        Ok(())
    }
}

builtins!(
    /// '$json_text'(@Term, -Text, +Options)
    fn json_text(m: &mut Machine, [term, text, options]: [Term; 3]) -> Solved {
        let mut writer = Writer::new(m, options)?;
        m.heap.expect_acyclic(term)?;
        writer.write(m, term)?;
        unify_text(m, text, &writer.output, QuotedAs::String)
    }
);
