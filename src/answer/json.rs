//! An answer as one line of JSON. `docs/command-line.md` has the format.

use tauten_engine::{Functor, Machine, Result, Term, View};

use super::Solution;

enum Task {
    Value(Term),
    Text(&'static str),
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn object(members: &[(String, String)]) -> String {
    let members: Vec<_> = members
        .iter()
        .map(|(name, value)| format!("{}:{value}", string(name)))
        .collect();
    format!("{{{}}}", members.join(","))
}

fn schedule_elements(tasks: &mut Vec<Task>, elements: &[Term], closing: &'static str) {
    tasks.push(Task::Text(closing));
    for (index, &element) in elements.iter().enumerate().rev() {
        tasks.push(Task::Value(element));
        tasks.extend((index > 0).then_some(Task::Text(",")));
    }
}

impl Solution {
    fn json_value(&self, m: &mut Machine, term: Term) -> Result<String> {
        let (mut json, mut tasks) = (String::new(), vec![Task::Value(term)]);
        while let Some(task) = tasks.pop() {
            let term = match task {
                Task::Value(term) => m.heap.resolve(term),
                Task::Text(text) => {
                    json += text;
                    continue;
                }
            };
            m.check_signals()?;
            m.reserve(json.len() / 4)?;
            json += &match m.heap.view(term) {
                View::Variable => object(&[("variable".into(), string(&self.write(m, term, 0)?))]),
                View::Float(value) if !value.is_finite() => {
                    object(&[("float".into(), string(&value.to_string()))])
                }
                View::Integer(_) | View::BigInteger | View::Float(_) => self.write(m, term, 999)?,
                View::Rational => {
                    let value = m.heap.expect_number(term)?.to_rational();
                    let (top, bottom) = value.unwrap_or_default().parts();
                    object(&[
                        ("numerator".into(), top.to_string()),
                        ("denominator".into(), bottom.to_string()),
                    ])
                }
                View::Atom(_) if term == Term::NIL => "[]".into(),
                View::Atom(atom) => string(atom.text()),
                View::String => object(&[(
                    "string".into(),
                    string(&m.heap.string_text(term).unwrap_or_default()),
                )]),
                View::Compound(list) if list.functor == Functor::LIST => {
                    match m.heap.list_parts(term) {
                        (elements, Term::NIL) => {
                            schedule_elements(&mut tasks, &elements, "]");
                            "[".into()
                        }
                        (elements, tail) => {
                            tasks.extend([Task::Text("}"), Task::Value(tail)]);
                            schedule_elements(&mut tasks, &elements, "],\"tail\":");
                            "{\"elements\":[".into()
                        }
                    }
                }
                View::Compound(compound) => {
                    schedule_elements(&mut tasks, m.heap.arguments(compound), "]}");
                    format!(
                        "{{\"functor\":{},\"arguments\":[",
                        string(compound.functor.name().text())
                    )
                }
            };
        }
        Ok(json)
    }

    /// The ranges of a domain as pairs, with `null` for a missing bound.
    fn json_domain(&self, m: &mut Machine, domain: Term) -> Result<String> {
        if m.heap.arguments_of::<2>(domain, Functor::LIST).is_some() {
            return Ok(object(&[("symbols".into(), self.json_value(m, domain)?)]));
        }
        let (mut ranges, mut rest) = (Vec::new(), Some(domain));
        while let Some(union) = rest {
            let parts = m.heap.matching(union, "\\/");
            let range = parts.map_or(union, |[_, last]| last);
            ranges.push(self.json_bounds(m, m.heap.matching(range, "..").unwrap_or([range; 2]))?);
            rest = parts.map(|[others, _]| others);
        }
        ranges.reverse();
        Ok(format!("[{}]", ranges.join(",")))
    }

    fn json_bounds(&self, m: &mut Machine, bounds: [Term; 2]) -> Result<String> {
        let [low, high] = bounds.map(|bound| match m.heap.view(bound) {
            View::Float(value) if value.is_finite() => self.json_value(m, bound),
            View::Integer(_) | View::BigInteger | View::Rational => self.json_value(m, bound),
            _ => Ok("null".into()),
        });
        Ok(format!("[{},{}]", low?, high?))
    }

    pub fn json(&self, m: &mut Machine) -> Result<String> {
        Ok(object(&self.json_members(m)?))
    }

    /// The same, marked as the best solution of an optimisation that was stopped.
    pub fn unproved_json(&self, m: &mut Machine) -> Result<String> {
        let mut members = self.json_members(m)?;
        members.push(("proved".into(), "false".into()));
        Ok(object(&members))
    }

    fn json_members(&self, m: &mut Machine) -> Result<Vec<(String, String)>> {
        let (mut bindings, mut domains, mut intervals, mut constraints) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (name, value) in &self.bindings {
            bindings.push((name.clone(), self.json_value(m, *value)?));
        }
        for &goal in &self.goals {
            let interval = m
                .heap
                .matching(goal, "::")
                .and_then(|[variable, kind]| Some((variable, m.heap.matching(kind, "real")?)));
            match (m.heap.matching(goal, "in"), interval) {
                (Some([variable, domain]), _) => {
                    domains.push((self.write(m, variable, 0)?, self.json_domain(m, domain)?))
                }
                (_, Some((variable, bounds))) => {
                    intervals.push((self.write(m, variable, 0)?, self.json_bounds(m, bounds)?))
                }
                _ => constraints.push(string(&self.write_goal(m, goal)?)),
            }
        }
        Ok(Vec::from([
            ("bindings".into(), object(&bindings)),
            ("domains".into(), object(&domains)),
            ("intervals".into(), object(&intervals)),
            ("constraints".into(), format!("[{}]", constraints.join(","))),
        ]))
    }
}
