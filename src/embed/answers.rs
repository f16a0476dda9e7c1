//! The answers to a query, as they are found.

use std::fmt;

use tauten_engine::{Atom, Machine, Query, Term, Trial};
use tauten_stdlib::{Parsed, Source};

use super::{Engine, Error, Value};
use crate::answer::Solution;
use crate::diagnostic::Diagnostic;

/// One solution of a query. It displays as the REPL shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    bindings: Vec<(String, Value)>,
    constraints: Vec<Value>,
    text: String,
}

impl Answer {
    /// The value of a variable of the query, unless it has none or its name starts with `_`.
    pub fn get(&self, variable: &str) -> Option<&Value> {
        self.bindings
            .iter()
            .find(|(name, _)| name == variable)
            .map(|(_, value)| value)
    }

    /// The domains and constraints that the unbound variables must still satisfy, as goals.
    ///
    /// ```
    /// let mut engine = tauten::Engine::new();
    /// let answer = engine.query("X #> 3", &[])?.next().unwrap()?;
    /// assert_eq!(answer.constraints().len(), 1);
    /// assert_eq!(answer.to_string(), "X in 4..sup");
    /// # Ok::<(), tauten::Error>(())
    /// ```
    pub fn constraints(&self) -> &[Value] {
        &self.constraints
    }

    fn of(m: &mut Machine, solution: &Solution) -> tauten_engine::Result<Answer> {
        let mut answer = Answer {
            bindings: Vec::new(),
            constraints: Vec::new(),
            text: solution.text(m)?,
        };
        for (name, value) in &solution.bindings {
            answer
                .bindings
                .push((name.clone(), Value::of_term(m, *value, &solution.names)?));
        }
        for &goal in &solution.goals {
            answer
                .constraints
                .push(Value::of_term(m, goal, &solution.names)?);
        }
        Ok(answer)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The answers to a query. An error is the last item, and dropping this abandons the rest.
pub struct Answers<'e> {
    engine: &'e mut Engine,
    variables: Vec<(Atom, Term)>,
    /// The query, and the trial that its terms were made in, until it is over.
    open: Option<(Query, Trial)>,
}

fn read_goal(m: &mut Machine, text: &str, inputs: &[(&str, Value)]) -> Result<Parsed, Error> {
    let mut parsed = Parsed::from_text(m, text).map_err(|error| {
        let source = Source {
            name: "<query>".into(),
            path: None,
            text: text.into(),
        }
        .register(m);
        Error::Source(
            Diagnostic::of_syntax(m, source, error)
                .to_string()
                .trim_end()
                .into(),
        )
    })?;
    parsed.term = tauten_stdlib::expand_query(m, parsed.term).map_err(|error| {
        let diagnostic = Diagnostic::of_exception(m, &error, None);
        Error::Source(diagnostic.to_string().trim_end().into())
    })?;
    for (name, value) in inputs {
        let found = parsed
            .variables
            .iter()
            .find(|(known, _)| known.text() == *name);
        let &(_, variable) =
            found.ok_or_else(|| Error::Source(format!("the query has no variable {name}")))?;
        let value = value.to_term(&mut m.heap, &mut parsed.variables);
        if !m.heap.unify(variable, value) {
            return Err(Error::Source(format!("the inputs give {name} two values")));
        }
    }
    Ok(parsed)
}

impl<'e> Answers<'e> {
    pub(super) fn start(
        engine: &'e mut Engine,
        goal: &str,
        inputs: &[(&str, Value)],
    ) -> Result<Answers<'e>, Error> {
        let m = &mut engine.machine;
        let trial = m.begin_trial();
        match read_goal(m, goal, inputs) {
            Ok(Parsed { term, variables }) => Ok(Answers {
                open: Some((m.query(term), trial)),
                engine,
                variables,
            }),
            Err(error) => {
                let _ = m.end_trial(trial);
                Err(error)
            }
        }
    }

    fn close(&mut self) -> Result<(), Error> {
        let Some((query, trial)) = self.open.take() else {
            return Ok(());
        };
        self.engine
            .timed(|m| m.finish(query).and(m.end_trial(trial)))
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Result<Answer, Error>> {
        let ((query, _), variables) = (self.open.as_mut()?, &self.variables);
        let found = self.engine.timed(|m| {
            m.next_solution(query)?
                .then(|| Solution::inspect(m, variables, Answer::of))
                .transpose()
        });
        match found {
            Ok(Some(answer)) => Some(Ok(answer)),
            ended => ended.and(self.close()).err().map(Err),
        }
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        // An error in a cleanup goal has nobody left to hear of it.
        let _ = self.close();
    }
}
