//! Seeded random formulas, with an evaluator that says what they mean on ground values.

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::tuples;
use crate::{
    Connective, Domain, Expr, Formula, Int, NodeId, Operation, Origin, Outcome, Relation, Solver,
    Var,
};

const UNARY: [Operation; 2] = [Operation::Negate, Operation::Absolute];
const BINARY: [Operation; 13] = {
    use Operation::*;
    [
        Add,
        Add,
        Subtract,
        Multiply,
        Multiply,
        Quotient,
        Remainder,
        FlooredQuotient,
        Modulo,
        ExactQuotient,
        Minimum,
        Maximum,
        Bits(crate::BitFunction::Xor),
    ]
};
const RELATIONS: [Relation; 6] = {
    use Relation::*;
    [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual]
};
const CONNECTIVES: [Connective; 5] = {
    use Connective::*;
    [And, Or, Xor, Implies, Equivalent]
};

/// The last variable of a model is Boolean. The one before it is small, to serve as an exponent.
const VARIABLES: usize = 4;

#[derive(Clone, Debug)]
enum Term {
    Constant(BigInt),
    Variable(usize),
    Apply(Operation, Vec<Term>),
}

impl Term {
    fn value(&self, values: &[BigInt]) -> Option<BigInt> {
        let (operation, operands) = match self {
            Term::Constant(value) => return Some(value.clone()),
            Term::Variable(index) => return Some(values[*index].clone()),
            Term::Apply(operation, operands) => (operation, operands),
        };
        let a = operands[0].value(values)?;
        let b = operands[operands.len() - 1].value(values)?;
        let divisor = (!b.is_zero()).then_some(&b);
        Some(match operation {
            Operation::Negate => -a,
            Operation::Absolute => a.abs(),
            Operation::Add => a + b,
            Operation::Subtract => a - b,
            Operation::Multiply => a * b,
            Operation::Power if b.is_negative() && !a.abs().is_one() => return None,
            Operation::Power => a.pow(b.abs().try_into().unwrap()),
            Operation::Quotient => a / divisor?,
            Operation::Remainder => a % divisor?,
            Operation::FlooredQuotient => a.div_floor(divisor?),
            Operation::Modulo => a.mod_floor(divisor?),
            Operation::ExactQuotient if !a.is_multiple_of(divisor?) => return None,
            Operation::ExactQuotient => a / divisor?,
            Operation::Minimum => a.min(b),
            Operation::Maximum => a.max(b),
            Operation::Bits(_) => a ^ b,
            Operation::ShiftLeft => unreachable!("the models have no shifts"),
        })
    }

    fn push(&self, expr: &mut Expr, vars: &[Var]) {
        match self {
            Term::Constant(value) => expr.push_constant(value.clone().into()),
            Term::Variable(index) => expr.push_variable(vars[*index]),
            Term::Apply(operation, operands) => {
                operands.iter().for_each(|operand| operand.push(expr, vars));
                expr.push_operation(*operation);
            }
        }
    }

    fn expr(&self, vars: &[Var]) -> Expr {
        let mut expr = Expr::default();
        self.push(&mut expr, vars);
        expr
    }
}

#[derive(Debug)]
enum Condition {
    Constant(bool),
    Boolean,
    Member(usize, Domain),
    Compare(Term, Relation, Term),
    Not(Box<Condition>),
    Connect(Box<Condition>, Connective, Box<Condition>),
}

impl Condition {
    fn holds(&self, values: &[BigInt]) -> bool {
        match self {
            Condition::Constant(truth) => *truth,
            Condition::Boolean => values[VARIABLES - 1].is_one(),
            Condition::Member(index, set) => set.contains(&values[*index].clone().into()),
            Condition::Compare(left, relation, right) => {
                let sides = left.value(values).zip(right.value(values));
                sides.is_some_and(|(left, right)| relation.holds(left.cmp(&right)))
            }
            Condition::Not(condition) => !condition.holds(values),
            Condition::Connect(left, connective, right) => {
                let (left, right) = (left.holds(values), right.holds(values));
                match connective {
                    Connective::And => left && right,
                    Connective::Or => left || right,
                    Connective::Xor => left != right,
                    Connective::Implies => !left || right,
                    Connective::Equivalent => left == right,
                }
            }
        }
    }

    fn node(&self, formula: &mut Formula, vars: &[Var]) -> NodeId {
        match self {
            Condition::Constant(truth) => formula.constant(*truth),
            Condition::Boolean => formula.boolean(vars[VARIABLES - 1]),
            Condition::Member(index, set) => formula.member(vars[*index], set.clone()),
            Condition::Compare(left, relation, right) => {
                formula.compare(left.expr(vars), *relation, right.expr(vars))
            }
            Condition::Not(condition) => !condition.node(formula, vars),
            Condition::Connect(left, connective, right) => {
                let (left, right) = (left.node(formula, vars), right.node(formula, vars));
                formula.connect(left, *connective, right)
            }
        }
    }
}

#[derive(Debug)]
enum Statement {
    Restrict(usize),
    Post(Condition),
    /// The second variable is merged into the first.
    Merge(usize, usize),
}

/// A few variables, and statements about them in a random order.
#[derive(Debug)]
pub(crate) struct RandomModel {
    values: Vec<Vec<BigInt>>,
    statements: Vec<Statement>,
}

struct Generator {
    rng: Rng,
    /// Some numbers lie near this one or its negation.
    far: BigInt,
    /// The terms made so far, some of which recur.
    terms: Vec<Term>,
}

impl Generator {
    fn number(&mut self) -> BigInt {
        &self.far * [-1, 0, 0, 0, 1][self.rng.usize(..5)] + self.rng.i64(-4..=4)
    }

    fn term(&mut self, depth: u32) -> Term {
        let term = match self.rng.usize(..if depth == 0 { 4 } else { 14 }) {
            0 => return Term::Constant(self.number()),
            1..4 => return Term::Variable(self.rng.usize(..VARIABLES)),
            4 if !self.terms.is_empty() => return self.rng.choice(&self.terms).unwrap().clone(),
            5 => Term::Apply(self.rng.choice(UNARY).unwrap(), vec![self.term(depth - 1)]),
            6 => {
                let constant = Term::Constant(self.rng.i64(-1..=3).into());
                let exponent = if self.rng.bool() {
                    constant
                } else {
                    Term::Variable(VARIABLES - 2)
                };
                Term::Apply(Operation::Power, vec![self.term(depth - 1), exponent])
            }
            _ => {
                let operands = vec![self.term(depth - 1), self.term(depth - 1)];
                Term::Apply(self.rng.choice(BINARY).unwrap(), operands)
            }
        };
        self.terms.push(term.clone());
        term
    }

    fn condition(&mut self, depth: u32) -> Condition {
        match self.rng.usize(..if depth == 0 { 12 } else { 24 }) {
            0 => Condition::Constant(self.rng.bool()),
            1 | 2 => Condition::Boolean,
            3 => {
                let ranges = [(); 3].map(|()| (self.number().into(), self.number().into()));
                let set = Domain::from_ranges(ranges).unwrap_or_else(Domain::all);
                Condition::Member(self.rng.usize(..VARIABLES), set)
            }
            4..12 => {
                let depths = (self.rng.u32(..3), self.rng.u32(..2));
                let relation = self.rng.choice(RELATIONS).unwrap();
                Condition::Compare(self.term(depths.0), relation, self.term(depths.1))
            }
            12..15 => Condition::Not(self.condition(depth - 1).into()),
            _ => {
                let connective = self.rng.choice(CONNECTIVES).unwrap();
                Condition::Connect(
                    self.condition(depth - 1).into(),
                    connective,
                    self.condition(depth - 1).into(),
                )
            }
        }
    }
}

impl RandomModel {
    pub fn new(seed: u64) -> RandomModel {
        let mut rng = Rng::with_seed(seed);
        let far = BigInt::one()
            << rng
                .choice([0_u32, 0, 0, 1, 6, 15, 30, 59, 60, 63, 80])
                .unwrap();
        let mut generator = Generator {
            rng: rng.fork(),
            far,
            terms: Vec::new(),
        };
        let mut values: Vec<Vec<BigInt>> = (2..VARIABLES)
            .map(|_| (0..6).map(|_| generator.number()).collect())
            .collect();
        values.push((0..4).map(|_| rng.i64(-2..=3).into()).collect());
        values.push(vec![0.into(), 1.into()]);
        for list in &mut values {
            list.sort();
            list.dedup();
        }
        let mut statements: Vec<_> = (0..VARIABLES).map(Statement::Restrict).collect();
        statements.extend((0..rng.usize(1..4)).map(|_| Statement::Post(generator.condition(2))));
        if rng.usize(..4) == 0 {
            let (kept, step) = (rng.usize(..VARIABLES), rng.usize(1..VARIABLES));
            statements.push(Statement::Merge(kept, (kept + step) % VARIABLES));
        }
        // The exponent keeps its place, so that its powers stay small.
        statements.swap(0, VARIABLES - 2);
        if rng.bool() {
            rng.shuffle(&mut statements[1..]);
        }
        RandomModel { values, statements }
    }

    /// Creates the variables and makes the statements.
    pub fn post(&self, solver: &mut Solver) -> (Vec<Var>, Outcome) {
        let mut vars: Vec<Var> = self
            .values
            .iter()
            .map(|_| solver.new_var(Domain::all()))
            .collect();
        let outcome = (0..)
            .zip(&self.statements)
            .try_for_each(|(number, statement)| {
                match *statement {
                    Statement::Restrict(index) => {
                        let points = self.values[index]
                            .iter()
                            .map(|value| Int::from(value.clone()));
                        let domain =
                            Domain::from_ranges(points.map(|value| (value.clone(), value)));
                        solver.restrict(vars[index], &domain.unwrap())?;
                    }
                    Statement::Post(ref condition) => {
                        let mut formula = Formula::default();
                        let root = condition.node(&mut formula, &vars);
                        solver.post_formula(&formula, root, Origin(number))?;
                    }
                    Statement::Merge(kept, other) => {
                        solver.merge(vars[kept], vars[other])?;
                        vars[other] = vars[kept];
                    }
                }
                solver.propagate()
            });
        (vars, outcome)
    }

    /// The solutions, in lexicographic order.
    pub fn brute_force(&self) -> Vec<Vec<Int>> {
        self.solutions_of(|_| true)
    }

    /// The solutions if only some of the posted conditions count.
    pub fn solutions_of(&self, counts: impl Fn(Origin) -> bool) -> Vec<Vec<Int>> {
        let holds = |values: &Vec<BigInt>| {
            (0..)
                .zip(&self.statements)
                .all(|(number, statement)| match statement {
                    Statement::Restrict(_) => true,
                    Statement::Post(condition) => {
                        !counts(Origin(number)) || condition.holds(values)
                    }
                    Statement::Merge(a, b) => values[*a] == values[*b],
                })
        };
        let solutions = tuples(&self.values).into_iter().filter(holds);
        solutions
            .map(|values| values.into_iter().map(Int::from).collect())
            .collect()
    }
}
