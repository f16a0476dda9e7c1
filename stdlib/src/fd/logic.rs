//! Boolean connectives, whose operands are 0/1 variables and constraints.

use smallvec::SmallVec;
use tauten_engine::{Atom, Exception, Functor, Heap, Machine, Result, Solved, Term};
use tauten_solver::{Connective, Domain, Formula, Int, NodeId};

use super::domains::read_domain;
use super::global_constraints::integer_rows;
use super::truths::Truths;
use super::{Operand, expression};

enum Task {
    Read(Term),
    Negate,
    Connect(Connective),
}

fn membership(formula: &mut Formula, element: &Operand, set: Option<Domain>) -> NodeId {
    match (element, set) {
        (&Operand::Unknown(var), Some(set)) => formula.member(var, set),
        (Operand::Known(value), Some(set)) => formula.constant(set.contains(value)),
        (_, None) => formula.constant(false),
    }
}

/// The tuple equals one of the rows. That each cell is in its column follows, and prunes sooner.
fn among_rows(formula: &mut Formula, tuple: &[Operand], rows: &[Vec<Int>]) -> NodeId {
    let rows: Vec<_> = rows.iter().filter(|row| row.len() == tuple.len()).collect();
    let within = |formula: &mut Formula, rows: &[&Vec<Int>]| {
        let mut all = formula.constant(true);
        for (column, cell) in tuple.iter().enumerate() {
            let values = rows
                .iter()
                .map(|row| (row[column].clone(), row[column].clone()));
            let is_member = membership(formula, cell, Domain::from_ranges(values));
            all = formula.connect(all, Connective::And, is_member);
        }
        all
    };
    let mut any = formula.constant(false);
    for row in &rows {
        let is_equal = within(formula, &[row]);
        any = formula.connect(any, Connective::Or, is_equal);
    }
    let in_columns = within(formula, &rows);
    formula.connect(in_columns, Connective::And, any)
}

fn leaf(m: &mut Machine, formula: &mut Formula, term: Term, truths: &mut Truths) -> Result<NodeId> {
    let term = expression::unwrapped(&m.heap, term);
    if term.is_variable() {
        return Ok(formula.boolean(m.integer_var(term)));
    }
    Ok(
        match m
            .heap
            .as_compound(term)
            .map(|found| (found.functor.spelling(), found))
        {
            Some(((name, 2), found)) if let Some(relation) = expression::relation(name) => {
                let [left, right] = m.heap.unpack(found);
                formula.compare(
                    expression::read(m, left, truths)?,
                    relation,
                    expression::read(m, right, truths)?,
                )
            }
            Some((("in" | "in_set", 2), found)) => {
                let [element, set] = m.heap.unpack(found);
                membership(formula, &Operand::of(m, element)?, read_domain(m, set)?)
            }
            Some((("tuples_in", 2), found)) => {
                let [tuples, relation] = m.heap.unpack(found);
                let (rows, mut all) = (integer_rows(m, relation)?, formula.constant(true));
                for tuple in m.heap.expect_list(tuples)? {
                    let cells = m.heap.expect_list(tuple)?.into_iter();
                    let cells: Result<Vec<_>> = cells.map(|cell| Operand::of(m, cell)).collect();
                    let is_row = among_rows(formula, &cells?, &rows);
                    all = formula.connect(all, Connective::And, is_row);
                }
                all
            }
            _ => match term.as_small() {
                Some(truth @ (0 | 1)) => formula.constant(truth == 1),
                None if let Some(truth @ (Atom::TRUE | Atom::FALSE)) = term.as_atom() => {
                    formula.constant(truth == Atom::TRUE)
                }
                Some(_) => {
                    return Err(
                        Exception::domain("clpfd_reifiable_expression", term).because(
                            "a connective joins truths; numbers are compared with #=< and #>=",
                        ),
                    );
                }
                None => return Err(Exception::domain("clpfd_reifiable_expression", term)),
            },
        },
    )
}

/// The variable of a disjunction such as `X #= 1 #\/ X in 4`, with the values that it allows.
fn choice_of_values(heap: &Heap, goal: Term) -> Option<(Term, Domain)> {
    let (mut parts, mut variable, mut values) = (vec![goal], None, Vec::new());
    while let Some(part) = parts.pop() {
        if let Some(operands) = heap.matching::<2>(part, "#\\/") {
            parts.extend(operands);
            continue;
        }
        let [left, right] = heap
            .matching(part, "#=")
            .or_else(|| heap.matching(part, "in"))?;
        let is_reversed = right.is_variable() && heap.matching::<2>(part, "#=").is_some();
        let (unknown, value) = if is_reversed {
            (right, left)
        } else {
            (left, right)
        };
        (unknown.is_variable() && *variable.get_or_insert(unknown) == unknown).then_some(())?;
        values.push(heap.int(value)?);
    }
    variable.zip(Domain::from_ranges(
        values.into_iter().map(|value| (value.clone(), value)),
    ))
}

fn require(m: &mut Machine, name: &str, operands: &[Term]) -> Solved {
    let goal = m.heap.compound(name, operands);
    m.heap.expect_acyclic(goal)?;
    if let Some((variable, values)) = choice_of_values(&m.heap, goal) {
        let var = m.integer_var(variable);
        return m.post(
            |solver, _| solver.restrict(var, &values).map(|()| false),
            |_| goal,
        );
    }
    post(m, goal, goal)
}

/// `shown` is the goal that answers will show for the formula.
fn post(m: &mut Machine, term: Term, shown: Term) -> Solved {
    let (mut formula, mut truths) = (Formula::default(), Truths::default());
    let root = read(m, term, &mut formula, &mut truths)?;
    truths.post(
        m,
        |solver, origin| solver.post_formula(&formula, root, origin),
        |_| shown,
    )
}

/// How a binary connective joins its operands.
#[derive(Clone, Copy)]
enum Joining {
    Plain(Connective),
    Reversed(Connective),
    Negated(Connective),
}

fn joining(name: &str) -> Option<Joining> {
    Some(match name {
        "#/\\" => Joining::Plain(Connective::And),
        "#\\/" => Joining::Plain(Connective::Or),
        "#\\" | "##" | "#\\<=>" => Joining::Plain(Connective::Xor),
        "#<==>" | "#<=>" => Joining::Plain(Connective::Equivalent),
        "#==>" | "#=>" => Joining::Plain(Connective::Implies),
        "#<==" | "#<=" => Joining::Reversed(Connective::Implies),
        "#\\==>" => Joining::Negated(Connective::Implies),
        "#\\/\\" => Joining::Negated(Connective::And),
        "#\\\\/" => Joining::Negated(Connective::Or),
        _ => return None,
    })
}

/// Whether a compound with this functor has a truth value.
pub(super) fn is_formula(functor: Functor) -> bool {
    match functor.spelling() {
        ("#\\" | "all" | "any", 1) | ("in" | "in_set" | "tuples_in", 2) => true,
        (name, 2) => expression::relation(name).is_some() || joining(name).is_some(),
        _ => false,
    }
}

/// Adds a term to a formula, and gives its node.
pub(super) fn read(
    m: &mut Machine,
    term: Term,
    formula: &mut Formula,
    truths: &mut Truths,
) -> Result<NodeId> {
    let mut tasks = SmallVec::<[Task; 8]>::new();
    let mut nodes = SmallVec::<[NodeId; 8]>::new();
    tasks.push(Task::Read(term));
    while let Some(task) = tasks.pop() {
        m.check_signals()?;
        let last = nodes.len().wrapping_sub(1);
        let term = match task {
            Task::Read(term) => term,
            Task::Negate => {
                nodes[last] = !nodes[last];
                continue;
            }
            Task::Connect(connective) => {
                nodes[last - 1] = formula.connect(nodes[last - 1], connective, nodes[last]);
                nodes.pop();
                continue;
            }
        };
        let found = m.heap.as_compound(term);
        match found.map(|found| (found.functor.spelling(), found)) {
            Some((("#\\", 1), found)) => {
                tasks.extend([Task::Negate, Task::Read(m.heap.argument(found, 0))])
            }
            Some(((name, 2), found)) if let Some(joining) = joining(name) => {
                let [left, right] = m.heap.unpack(found);
                let (connective, operands) = match joining {
                    Joining::Plain(connective) => (connective, [right, left]),
                    Joining::Reversed(connective) => (connective, [left, right]),
                    Joining::Negated(connective) => {
                        tasks.push(Task::Negate);
                        (connective, [right, left])
                    }
                };
                tasks.push(Task::Connect(connective));
                tasks.extend(operands.map(Task::Read));
            }
            Some(((name @ ("all" | "any"), 1), found)) => {
                let list = m.heap.argument(found, 0);
                let items = m.heap.flattened(list)?;
                let items = items.ok_or_else(|| m.heap.mismatch("list", list))?;
                let Some((&first, others)) = items.split_first() else {
                    nodes.push(formula.constant(name == "all"));
                    continue;
                };
                let connective = if name == "all" {
                    Connective::And
                } else {
                    Connective::Or
                };
                for &item in others.iter().rev() {
                    tasks.extend([Task::Connect(connective), Task::Read(item)]);
                }
                tasks.push(Task::Read(first));
            }
            _ => nodes.push(leaf(m, formula, term, truths)?),
        }
    }
    Ok(nodes[0])
}

builtins!(
    /// #\ ?P
    /// P does not hold. An operand of a connective is 0, 1, a variable that is one of those, a
    /// comparison such as X #< Y, X in Domain, tuples_in/2, all/1, any/1 or another connective.
    fn not(m: &mut Machine, operand: [Term; 1]) -> Solved {
        require(m, "#\\", &operand)
    }

    /// ?P #/\ ?Q
    /// Both P and Q hold.
    fn and(m: &mut Machine, operands: [Term; 2]) -> Solved {
        require(m, "#/\\", &operands)
    }

    /// ?P #\/ ?Q
    /// P or Q holds, or both.
    fn or(m: &mut Machine, operands: [Term; 2]) -> Solved {
        require(m, "#\\/", &operands)
    }

    /// ?P #\ ?Q
    /// P or Q holds, but not both.
    fn xor(m: &mut Machine, operands: [Term; 2]) -> Solved {
        require(m, "#\\", &operands)
    }

    /// ?P #==> ?Q
    /// If P holds, so does Q.
    fn implies(m: &mut Machine, operands: [Term; 2]) -> Solved {
        require(m, "#==>", &operands)
    }

    /// ?P #<== ?Q
    /// If Q holds, so does P.
    fn is_implied(m: &mut Machine, operands: [Term; 2]) -> Solved {
        require(m, "#<==", &operands)
    }

    /// ?P #<==> ?Q
    /// P holds exactly where Q does. B #<==> (X #< Y) makes B the truth value of the comparison.
    fn equivalent(m: &mut Machine, operands: [Term; 2]) -> Solved {
        require(m, "#<==>", &operands)
    }

    /// any(+Constraints)
    /// At least one of a list or an array of constraints holds. Each is an operand as for #\/.
    fn any(m: &mut Machine, list: [Term; 1]) -> Solved {
        require(m, "any", &list)
    }

    /// '$post_shown_as'(+Formula, +Goal)
    fn post_shown_as(m: &mut Machine, [formula, goal]: [Term; 2]) -> Solved {
        m.heap.expect_acyclic(formula)?;
        post(m, formula, goal)
    }

    /// '$is_formula'(@Term)
    fn is_formula_term(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        Ok(m.heap
            .as_compound(term)
            .is_some_and(|found| is_formula(found.functor)))
    }
);
