//! Builds a store from text such as `"X^2 + Y^2 == 1; Y == sin(X)"`.

use std::collections::BTreeMap;
use std::iter::Peekable;
use std::sync::atomic::AtomicBool;

use crate::model::real_expression::{Expression, Operator, Step};
use crate::number::real::{Constant, Function, Interval, Precision};
use crate::search::real::{Answer, Optimisation, Optimum, Roots};
use crate::{Origin, Outcome, Solver, Var};

pub(super) static NEVER: AtomicBool = AtomicBool::new(false);
pub(super) const INF: f64 = f64::INFINITY;

#[derive(Default)]
pub(super) struct Model {
    pub solver: Solver,
    pub threads: usize,
    names: BTreeMap<String, Var>,
}

type Tokens = Peekable<std::vec::IntoIter<String>>;

fn tokens(text: &str) -> Tokens {
    let mut found: Vec<String> = Vec::new();
    let mut last = ' ';
    for c in text.chars() {
        let is_word = |c: char| c.is_alphanumeric() || c == '.';
        let is_exponent =
            last == 'e' && c == '-' || last == '-' && found[found.len() - 1].len() > 1;
        match found.last_mut() {
            Some(token)
                if is_word(last) && is_word(c) || c == '=' && last != ' ' || is_exponent =>
            {
                token.push(c)
            }
            _ if c.is_whitespace() => {}
            _ => found.push(c.into()),
        }
        last = c;
    }
    found.into_iter().peekable()
}

fn infix(token: &str) -> Option<(u8, Operator)> {
    Some(match token {
        "or" => (1, Operator::Or),
        "and" => (1, Operator::And),
        "==" => (2, Operator::Equal),
        "!=" => (2, Operator::NotEqual),
        "<" => (2, Operator::Less),
        "<=" => (2, Operator::LessEqual),
        ">" => (2, Operator::Greater),
        ">=" => (2, Operator::GreaterEqual),
        "min" => (3, Operator::Min),
        "max" => (3, Operator::Max),
        "+" => (4, Operator::Add),
        "-" => (4, Operator::Subtract),
        "*" => (5, Operator::Multiply),
        "/" => (5, Operator::Divide),
        "^" => (6, Operator::Power),
        _ => return None,
    })
}

impl Model {
    /// Real variables with the same bounds, under constraints that propagation does not refute.
    pub fn of(names: &str, lo: f64, hi: f64, constraints: &str) -> Model {
        let mut model = Model::default();
        model.bound(names, lo, hi);
        model
            .post(constraints)
            .expect("propagation leaves the model open");
        model
    }

    pub fn bound(&mut self, names: &str, lo: f64, hi: f64) {
        for var in self.vars(names) {
            self.solver.confine(var, Interval::of(lo, hi)).unwrap();
        }
    }

    pub fn integers(&mut self, names: &str, lo: f64, hi: f64) {
        self.bound(names, lo, hi);
        self.vars(names)
            .into_iter()
            .for_each(|var| self.solver.make_integer(var).unwrap());
    }

    pub fn var(&mut self, name: &str) -> Var {
        *self
            .names
            .entry(name.into())
            .or_insert_with(|| self.solver.new_real())
    }

    pub fn vars(&mut self, names: &str) -> Vec<Var> {
        names
            .split_whitespace()
            .map(|name| self.var(name))
            .collect()
    }

    pub fn range(&self, name: &str) -> (f64, f64) {
        let interval = self.solver.store().interval(self.names[name]);
        (interval.lo(), interval.hi())
    }

    pub fn post(&mut self, constraints: &str) -> Outcome {
        constraints
            .split(';')
            .filter(|text| !text.trim().is_empty())
            .try_for_each(|text| {
                let constraint = self.expression(text);
                self.solver.post_real(constraint, Origin(0))?;
                self.solver.propagate()
            })
    }

    pub fn solve(&mut self, names: &str) -> Vec<Answer> {
        self.search(names).0
    }

    /// The answers, and the number of boxes.
    pub fn search(&mut self, names: &str) -> (Vec<Answer>, u64) {
        let vars = self.vars(names);
        let mut roots = Roots::new(&self.solver, &vars, Precision::DEFAULT);
        roots.threads = self.threads;
        let answers = std::iter::from_fn(|| roots.next(&NEVER).unwrap()).collect();
        (answers, roots.boxes())
    }

    pub fn minimum(&mut self, objective: &str) -> Option<Optimum> {
        let objective = self.expression(objective);
        let mut search = Optimisation::new(&self.solver, &objective, Precision::DEFAULT);
        search.threads = self.threads;
        search.run(&NEVER).unwrap()
    }

    pub fn expression(&mut self, text: &str) -> Expression {
        let (mut steps, mut tokens) = (Vec::new(), tokens(text));
        self.read(&mut tokens, 0, &mut steps);
        assert_eq!(tokens.next(), None, "in {text}");
        Expression::new(steps)
    }

    /// Reads the operators that bind more tightly than `level`.
    fn read(&mut self, tokens: &mut Tokens, level: u8, steps: &mut Vec<Step>) {
        let token = tokens.next().unwrap();
        if token == "(" {
            self.read(tokens, 0, steps);
            assert_eq!(tokens.next().unwrap(), ")");
        } else if token == "-" {
            self.read(tokens, 5, steps);
            steps.push(Step::Negate);
        } else if let Some(function) = Function::named(&token) {
            self.read(tokens, 6, steps);
            steps.push(Step::Apply(function));
        } else if let Ok(number) = token.parse() {
            steps.push(Step::Constant(Constant::decimal(number).unwrap()));
        } else {
            steps.push(Step::Variable(self.var(&token)));
        }
        while let Some((tightness, operator)) = tokens
            .peek()
            .and_then(|token| infix(token))
            .filter(|&(next, _)| next > level)
        {
            tokens.next();
            self.read(tokens, tightness, steps);
            steps.push(Step::Combine(operator));
        }
    }
}
