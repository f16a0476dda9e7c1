//! Runs the solver's search. `library/labeling.clp` reads the options, and has the search that
//! programs with suspended goals need.

use tauten_engine::{Attempt, Exception, Machine, Result, Solved, Term};
use tauten_solver::{
    Branching, Direction, Domain, Int, Objective, Order, Search, SearchError, Selection,
    Statistics, Strategy,
};

use super::domains::domain_of;
use super::{Operand, is_symbolic};
use crate::attributes::are_attributes_in_use;
use crate::builtin::{defer, options};
use crate::copying::attributed_variables;

/// indomain/1 simply tries each value of a domain that is this small.
const FEW_VALUES: i64 = 256;

/// The work of all searches so far.
#[derive(Default)]
pub(crate) struct SearchTotals(pub Statistics);

fn unbounded(m: &Machine, list: Term, variable: Term) -> Exception {
    let position = m.heap.list_parts(list).0.iter().position(|&term| term == variable).unwrap_or(0);
    Exception::instantiation()
        .because(format!("variable {} of the list has no finite domain", position + 1))
}

fn strategy(m: &mut Machine, list: Term) -> Result<Strategy> {
    let mut strategy = Strategy::default();
    for (name, value) in options(&m.heap, list)? {
        match name {
            "ff" => strategy.selection = Selection::FirstFail,
            "ffc" => strategy.selection = Selection::FirstFailConstrained,
            "min" => strategy.selection = Selection::Min,
            "max" => strategy.selection = Selection::Max,
            "down" => strategy.order = Order::Down,
            "enum" => strategy.branching = Branching::Enum,
            "bisect" => strategy.branching = Branching::Bisect,
            "minimize" | "maximize" => {
                let direction =
                    if name == "minimize" { Direction::Minimize } else { Direction::Maximize };
                strategy.objectives.push(Objective { var: Operand::var(m, value)?, direction });
            }
            _ => {}
        }
    }
    Ok(strategy)
}

fn next_solution(m: &mut Machine, search: &mut Search) -> Result<Attempt> {
    let signals = m.signals().clone();
    loop {
        let before = search.statistics();
        let found = search.next(m.solver(), signals.flag());
        let (totals, after) = (&mut m.state::<SearchTotals>().0, search.statistics());
        totals.nodes += after.nodes - before.nodes;
        totals.failures += after.failures - before.failures;
        return match found {
            Ok(false) => Ok(Attempt::Last(false)),
            Ok(true) if search.is_exhausted() => m.propagate().map(Attempt::Last),
            Ok(true) => m.propagate().map(Attempt::More),
            Err(SearchError::Interrupted) => {
                m.check_signals()?;
                continue;
            }
            Err(error) => Err(Exception::instantiation().because(error.to_string())),
        };
    }
}

builtins!(
    /// indomain(?Var)
    /// Tries the values of Var, from the least up.
    fn indomain(m: &mut Machine, [var]: [Term; 1]) -> Solved {
        let domain = if is_symbolic(m, var) { Domain::all() } else { domain_of(m, var)? };
        match (domain.min(), domain.max()) {
            (Int::Small(least), Int::Small(greatest))
                if greatest.saturating_sub(least) < FEW_VALUES =>
            {
                let values =
                    (least..=greatest).filter(move |&value| domain.contains(&value.into()));
                m.try_each([var], values, |m, [var], value| m.unify(var, value))
            }
            _ => {
                let list = m.heap.list(&[var]);
                defer(m, "label", &[list])
            }
        }
    }

    /// '$expect_finite'(+Vars)
    fn expect_finite(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        for term in m.heap.expect_list(list)? {
            if !is_symbolic(m, term) && !domain_of(m, term)?.is_finite() {
                return Err(unbounded(m, list, term)
                    .raised_by(tauten_engine::Functor::named("labeling", 2)));
            }
        }
        Ok(true)
    }

    /// '$is_watched'(+Vars)
    /// Labelling Vars may wake a suspended goal. For a few variables it is cheaper to assume so
    /// than to look.
    fn is_watched(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        Ok(are_attributes_in_use(m)
            && (m.heap.variables(list).len() < 3
                || attributed_variables(m, list)
                    .0
                    .into_iter()
                    .any(|variable| m.heap.has_attributes(variable))))
    }

    /// '$search'(+Options, +Vars)
    fn search(m: &mut Machine, [options, list]: [Term; 2]) -> Solved {
        let strategy = strategy(m, options)?;
        let vars = m
            .heap
            .expect_list(list)?
            .into_iter()
            .filter_map(|term| m.heap.solver_var(term))
            .collect();
        let mut search = Search::new(m.solver(), vars, strategy)
            .map_err(|error| Exception::instantiation().because(error.to_string()))?;
        m.retry([], move |m, []| next_solution(m, &mut search))
    }
);
