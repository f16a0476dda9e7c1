//! Domains as terms: stating them, and asking for them.

use tauten_engine::{Build, Exception, Functor, Heap, Machine, Result, Solved, Term};
use tauten_solver::{Domain, Int};

use super::expression::{known_value, unwrapped};
use super::{SymbolsInUse, symbols};
use crate::registry::builtin::defer;

fn bound(heap: &Heap, term: Term) -> Option<Int> {
    match term.as_atom().map(|atom| atom.text()) {
        Some("inf") => Some(Int::NegInfinity),
        Some("sup") => Some(Int::Infinity),
        _ => heap
            .int(term)
            .or_else(|| known_value(heap, term).map(Int::from)),
    }
}

/// The set that a term such as `1..3\/5` stands for, unless that is empty.
pub(crate) fn read_domain(m: &Machine, term: Term) -> Result<Option<Domain>> {
    let heap = &m.heap;
    let refusal = || {
        if heap.is_ground(term) {
            Exception::domain("clpfd_domain", term)
        } else {
            Exception::instantiation()
        }
    };
    if let Some([low, high]) = heap.arguments_of(term, Functor::RANGE)
        && let (Some(low), Some(high)) = (low.as_small(), high.as_small())
    {
        return Ok(Domain::range(low.into(), high.into()));
    }
    heap.expect_acyclic(term)?;
    let (mut ranges, mut parts) = (Vec::new(), vec![term]);
    while let Some(part) = parts.pop() {
        if let Some([low, high]) = heap.matching(part, "..") {
            ranges.push(
                bound(heap, low)
                    .zip(bound(heap, high))
                    .ok_or_else(refusal)?,
            );
        } else if let Some([left, right]) = heap.matching(part, "\\/") {
            parts.extend([right, left]);
        } else if let Some([inner]) = heap
            .matching(part, "\\")
            .filter(|[inner]| heap.matching::<1>(*inner, "\\").is_none())
        {
            let outside =
                read_domain(m, inner)?.map_or(Some(Domain::all()), |inside| inside.complement());
            ranges.extend(outside.iter().flat_map(Domain::ranges));
        } else if let Some([values]) = heap.matching(part, "{}") {
            parts.push(values);
        } else if let Some([first, others]) = heap.matching(part, ",") {
            parts.extend([others, first]);
        } else if let Some([left, right]) = heap.matching(part, "/\\") {
            let both = read_domain(m, left)?.zip(read_domain(m, right)?);
            let common = both.and_then(|(left, right)| left.intersection(&right));
            ranges.extend(common.iter().flat_map(Domain::ranges));
        } else if part != "empty".into() {
            let value = heap.int(part).ok_or_else(refusal)?;
            ranges.push((value.clone(), value));
        }
    }
    ranges.retain(|(low, high)| low <= high && *low != Int::Infinity && *high != Int::NegInfinity);
    Ok(Domain::from_ranges(ranges))
}

pub(crate) fn domain_term(heap: &mut Heap, domain: &Domain) -> Term {
    let mut union = None;
    for (low, high) in domain.ranges() {
        let is_single = low == high && domain.value().is_none();
        let bounds = [low.build(heap), high.build(heap)];
        let range = if is_single {
            bounds[0]
        } else {
            heap.compound("..", &bounds)
        };
        union = Some(union.map_or(range, |before| heap.compound("\\/", &[before, range])));
    }
    union.unwrap_or(Term::NIL)
}

pub(super) fn domain_of(m: &Machine, term: Term) -> Result<Domain> {
    match m.heap.solver_var(term) {
        Some(var) if m.store().is_real(var) => {
            Err(Exception::type_error("integer", term)
                .because("the variable is a real; use solve/1"))
        }
        Some(var) => Ok(m.store().domain(var).clone()),
        None if term.is_variable() => Ok(Domain::all()),
        None => m.heap.expect_int(term).map(Domain::singleton),
    }
}

/// Unifies `result` with a `property` of the domain of `var`.
#[inline]
fn reflect<T: Build>(
    m: &mut Machine,
    var: Term,
    result: Term,
    property: impl FnOnce(&mut Heap, &Domain) -> T,
) -> Solved {
    if !m.catch_up()? {
        return Ok(false);
    }
    let domain = domain_of(m, var)?;
    let value = property(&mut m.heap, &domain);
    m.unify(result, value)
}

fn restrict(m: &mut Machine, terms: &[Term], set: Term) -> Solved {
    if set == Term::NIL || m.heap.arguments_of::<2>(set, Functor::LIST).is_some() {
        m.state::<SymbolsInUse>().0 = true;
        let vars = m.heap.list(terms);
        return defer(m, "$in_symbols", &[vars, set]);
    }
    let domain = read_domain(m, set)?;
    let mut holds = true;
    for &term in terms {
        let term = unwrapped(&m.heap, term);
        let known = (!term.is_variable())
            .then(|| m.heap.expect_int(term))
            .transpose()?;
        holds = holds
            && domain.as_ref().is_some_and(|domain| match known {
                Some(value) => domain.contains(&value),
                None => {
                    let var = m.integer_var(term);
                    m.solver().restrict(var, domain).is_ok()
                }
            });
    }
    if holds { m.propagate() } else { m.refute() }
}

builtins!(
    /// ?Var in +Domain
    /// Var is an integer in Domain: Low..High, one integer, {1,3,5}, a union Domain1\/Domain2 or an
    /// intersection Domain1/\Domain2. A bound may be inf or sup.
    /// Domain may also be a list of any ground terms, such as [red,green].
    fn within(m: &mut Machine, [var, domain]: [Term; 2]) -> Solved {
        restrict(m, &[var], domain)
    }

    /// +Vars ins +Domain
    /// Each of Vars is in Domain.
    fn all_within(m: &mut Machine, [vars, domain]: [Term; 2]) -> Solved {
        restrict(m, &m.heap.expect_list(vars)?, domain)
    }

    /// '$naturals'(?Term)
    /// No variable of Term is negative.
    fn naturals(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        let naturals = Domain::range(0.into(), Int::Infinity).unwrap_or_else(Domain::all);
        for variable in m.heap.variables(term) {
            let var = m.integer_var(variable);
            if m.solver().restrict(var, &naturals).is_err() {
                return m.refute();
            }
        }
        m.propagate()
    }

    /// fd_var(@Term) is reflection
    /// Term is a variable that is constrained to be an integer.
    fn fd_var(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        Ok(m.heap
            .solver_var(term)
            .is_some_and(|var| !m.store().is_real(var)))
    }

    /// fd_dom(?Var, -Domain) is reflection
    /// Domain has the values that are left for Var.
    fn fd_dom(m: &mut Machine, [var, domain]: [Term; 2]) -> Solved {
        if let Some(values) = symbols(m, var) {
            return m.unify(domain, values);
        }
        reflect(m, var, domain, domain_term)
    }

    /// fd_inf(?Var, -Least) is reflection
    /// Least is the least value that is left for Var, or inf.
    fn fd_inf(m: &mut Machine, [var, least]: [Term; 2]) -> Solved {
        reflect(m, var, least, |_, domain| domain.min())
    }

    /// fd_sup(?Var, -Greatest) is reflection
    /// Greatest is the greatest value that is left for Var, or sup.
    fn fd_sup(m: &mut Machine, [var, greatest]: [Term; 2]) -> Solved {
        reflect(m, var, greatest, |_, domain| domain.max())
    }

    /// fd_size(?Var, -Size) is reflection
    /// Size is the number of values that are left for Var, or sup.
    fn fd_size(m: &mut Machine, [var, size]: [Term; 2]) -> Solved {
        match symbols(m, var) {
            Some(values) => m.unify(size, m.heap.list_length(values).0),
            None => reflect(m, var, size, |_, domain| domain.size()),
        }
    }

    /// fd_degree(?Var, -Degree) is reflection
    /// Degree propagators wait on Var.
    fn fd_degree(m: &mut Machine, [var, degree]: [Term; 2]) -> Solved {
        m.unify(
            degree,
            m.heap
                .solver_var(var)
                .map_or(0, |var| m.store().degree(var)),
        )
    }

    /// '$ranges'(+Domain, -Ranges)
    /// Ranges has Low-High for each run of values in Domain, in order.
    fn ranges(m: &mut Machine, [domain, ranges]: [Term; 2]) -> Solved {
        let domain = read_domain(m, domain)?;
        let pair = |(low, high): (Int, Int)| {
            let [low, high] = [low, high].map(|bound| bound.build(&mut m.heap));
            m.heap.pair(low, high)
        };
        let pairs: Vec<_> = domain.iter().flat_map(Domain::ranges).map(pair).collect();
        m.unify(ranges, pairs)
    }
);
