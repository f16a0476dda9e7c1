//! Tells people what went wrong, where, and what might help.

mod excerpt;
mod suggestion;

use std::fmt;
use std::rc::Rc;

use excerpt::Excerpt;
use tauten_engine::{Cause, Exception, Functor, Machine, ModuleId, Site, SourceId, Term};
use tauten_lang::{Span, SyntaxError};
use tauten_stdlib::site::{self, tree_at};
use tauten_stdlib::{Dialect, Problem, Report, Severity, Source, describe, indicator, shown};

pub struct Diagnostic {
    pub severity: Severity,
    message: String,
    place: Option<(Rc<Source>, Span)>,
    notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity,
            message: message.into(),
            place: None,
            notes: Vec::new(),
        }
    }

    pub fn at(self, m: &mut Machine, source: SourceId, span: Span) -> Diagnostic {
        Diagnostic {
            place: Some((Source::get(m, source), span)),
            ..self
        }
    }

    pub fn noting(mut self, note: Option<String>) -> Diagnostic {
        self.notes.extend(note);
        self
    }

    pub fn of_syntax(m: &mut Machine, source: SourceId, error: SyntaxError) -> Diagnostic {
        let text = &Source::get(m, source).text;
        let dialect = Dialect::hint_at_text(text.get(error.span.start..).unwrap_or_default());
        Diagnostic::new(Severity::Error, format!("syntax error: {error}"))
            .at(m, source, error.span)
            .noting(error.hint)
            .noting(dialect)
    }

    pub fn of_report(m: &mut Machine, report: Report) -> Diagnostic {
        let (
            severity,
            Report {
                problem,
                source,
                span,
            },
        ) = (report.severity(), report);
        match problem {
            Problem::Syntax(error) => Diagnostic::of_syntax(m, source, error),
            Problem::Exception(exception) => {
                Diagnostic::of_exception(m, &exception, Some((source, span)))
            }
            Problem::Failure(goal) => {
                let goal = m
                    .strip_module(goal, ModuleId::USER)
                    .map_or(goal, |(_, plain)| plain);
                Diagnostic::new(severity, format!("the goal {} failed", shown(m, goal)))
                    .at(m, source, span)
            }
            Problem::Warning { message, hint } => Diagnostic::new(severity, message)
                .at(m, source, span)
                .noting(Some(hint)),
        }
    }

    /// `origin` is the directive or query that was running.
    pub fn of_exception(
        m: &mut Machine,
        exception: &Exception,
        origin: Option<(SourceId, Span)>,
    ) -> Diagnostic {
        let Some(ball) = exception.ball(&mut m.heap) else {
            return Diagnostic::new(Severity::Error, "interrupted");
        };
        let mut diagnostic =
            Diagnostic::new(Severity::Error, describe(m, ball)).noting(advice(m, ball));
        match (exception.cause(), origin) {
            (
                Cause::Ball {
                    site: Some(site), ..
                },
                _,
            ) => diagnostic.blame_goal(m, *site),
            (_, Some((source, span))) => {
                let source = Source::get(m, source);
                let culprit = culprit(m, ball).zip(tree_at(m, &source, span.start));
                let narrower = culprit.and_then(|(culprit, tree)| site::only_span(&tree, culprit));
                diagnostic.place = Some((source.clone(), narrower.unwrap_or(span)));
                diagnostic.name_unbounded_variable(m, span.start);
            }
            _ => {}
        }
        diagnostic.narrow_to_subscript(m, ball);
        diagnostic
    }

    fn blame_goal(&mut self, m: &mut Machine, site: Site) {
        let (source, start) = (
            Source::get(m, site.clause.source),
            site.clause.offset as usize,
        );
        let tree = tree_at(m, &source, start);
        let goal = tree.as_ref().map(|tree| {
            site::goal_span(tree, site.goal, site.occurrence as usize).unwrap_or(tree.span())
        });
        let predicate = tree.as_ref().and_then(site::defined_predicate);
        self.notes.splice(
            ..0,
            predicate.map(|predicate| format!("in a clause of {}", indicator(predicate))),
        );
        self.place = Some((source.clone(), goal.unwrap_or(Span { start, end: start })));
        self.name_unbounded_variable(m, start);
    }

    /// An index that is out of range comes with the text of its subscript.
    fn narrow_to_subscript(&mut self, m: &Machine, ball: Term) -> Option<()> {
        let [formal, _] = m.heap.matching(ball, "error")?;
        let [kind, _, text] = m.heap.matching(formal, "existence_error")?;
        let text = text.as_atom().filter(|_| kind == "index".into())?.text();
        let (source, span) = self.place.as_mut()?;
        let start = span.start + source.text.get(span.start..span.end)?.find(text)?;
        *span = Span {
            start,
            end: start + text.len(),
        };
        Some(())
    }

    /// The library knows a variable only by its place in the list to label. The text has its name.
    fn name_unbounded_variable(&mut self, m: &mut Machine, clause_start: usize) -> Option<()> {
        let (position, _) = self
            .message
            .split_once("(variable ")?
            .1
            .split_once(" of the list has no finite domain")?;
        let (index, (source, goal)) = (
            position.parse::<usize>().ok()?.checked_sub(1)?,
            self.place.clone()?,
        );
        let tree = tree_at(m, &source, clause_start)?;
        let labelings = [("label", 1), ("labeling", 2)]
            .map(|(name, arity)| site::only_span(&tree, Functor::named(name, arity)));
        let element = [Some(goal)]
            .into_iter()
            .chain(labelings)
            .find_map(|goal| site::element_span(&tree, goal?, index))?;
        let name = &source.text[element.start..element.end];
        self.notes.push(format!(
            "{name} has no finite domain; give it bounds first, as in {name} in 0..100"
        ));
        Some(())
    }
}

fn indicated(m: &Machine, term: Term) -> Option<Functor> {
    let [name, arity] = m.heap.matching(
        m.heap.matching(term, ":").map_or(term, |[_, plain]| plain),
        "/",
    )?;
    let arity = usize::try_from(arity.as_small()?)
        .ok()
        .filter(|&arity| arity <= Functor::MAX_ARITY)?;
    Some(Functor::new(name.as_atom()?, arity))
}

/// The indicator in the error for an unknown predicate.
fn unknown_predicate(m: &Machine, ball: Term) -> Option<Term> {
    let [formal, _] = m.heap.matching(ball, "error")?;
    m.heap
        .matching(formal, "existence_error")
        .filter(|[kind, _]| *kind == "procedure".into())
        .map(|[_, name]| name)
}

/// The predicate that an error came from.
fn culprit(m: &Machine, ball: Term) -> Option<Functor> {
    let [_, context] = m.heap.matching(ball, "error")?;
    indicated(
        m,
        unknown_predicate(m, ball)
            .or_else(|| m.heap.matching(context, "context").map(|[name, _]| name))?,
    )
}

fn advice(m: &mut Machine, ball: Term) -> Option<String> {
    let [formal, _] = m.heap.matching(ball, "error")?;
    if m.heap.matching(formal, "resource_error") == Some(["memory".into()]) {
        return Some("look for endless recursion, or raise the limit with --memory-limit".into());
    }
    if let Some([_, _, name]) = m.heap.matching(formal, "permission_error")
        && indicated(m, name) == Some(Functor::AND)
    {
        return Some("a full stop may stand where a comma was meant, just before this".into());
    }
    let unknown = unknown_predicate(m, ball)?;
    let module = m.strip_module(unknown, ModuleId::USER).ok()?.0;
    let functor = indicated(m, unknown)?;
    Dialect::hint_for_unknown(functor)
        .or_else(|| suggestion::did_you_mean(&m.database, module, functor))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let label = if self.severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        let mut margin = String::from(" ");
        match &self.place {
            None => writeln!(f, "{label}: {}", self.message)?,
            Some((source, span)) => {
                let Excerpt {
                    line,
                    column,
                    text,
                    indent,
                    width,
                } = Excerpt::new(&source.text, *span);
                margin += &" ".repeat(line.to_string().len());
                writeln!(
                    f,
                    "{}:{line}:{column}: {label}: {}",
                    source.name, self.message
                )?;
                writeln!(
                    f,
                    " {line} | {text}\n{margin} | {}{}",
                    " ".repeat(indent),
                    "^".repeat(width)
                )?;
            }
        }
        self.notes
            .iter()
            .try_for_each(|note| writeln!(f, "{margin} = {note}"))
    }
}
