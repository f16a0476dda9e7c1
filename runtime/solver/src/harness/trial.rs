//! One seeded trial of a case.

use fastrand::Rng;

use super::{Case, Consistency, domain_of, is_fixpoint, learned_solutions, solutions, tuples};
use crate::dense::Dense;
use crate::model::Space;
use crate::number::Number;
use crate::{Domain, Int, Outcome, Representation, Solver, Strategy, Var};

/// The most tuples that the domains of a trial span.
const MAX_TUPLES: usize = 300;

/// Values that make a domain wide: as a set of bits, and as a list of ranges.
const FAR_VALUES: [i64; 10] = [-20_000, -100, -70, -64, 63, 64, 70, 81, 100, 20_000];

fn values_of(domain: &Domain) -> Vec<i64> {
    domain
        .ranges()
        .flat_map(|(min, max)| i64::from_int(&min)..=i64::from_int(&max))
        .collect()
}

pub(super) struct Trial<'a> {
    case: &'a Case<'a>,
    seed: u64,
    rng: Rng,
    /// For each position, the first that has the same variable.
    owners: Vec<usize>,
    /// For each position, the values that the trial has not taken away itself.
    allowed: Vec<Vec<i64>>,
}

impl<'a> Trial<'a> {
    pub fn new(case: &'a Case<'a>, seed: u64) -> Trial<'a> {
        let arity = case.ranges.len();
        let (rng, owners) = (Rng::with_seed(seed), (0..arity).collect());
        let mut trial = Trial {
            case,
            seed,
            rng,
            owners,
            allowed: Vec::new(),
        };
        trial.choose_domains();
        while arity > 1 && trial.rng.usize(..3) == 0 {
            let later = trial.rng.usize(1..arity);
            let earlier = trial.rng.usize(..later);
            trial.alias(trial.owners[earlier], trial.owners[later]);
        }
        trial
    }

    pub fn allowed(&self) -> &[Vec<i64>] {
        &self.allowed
    }

    fn random_value(&mut self, position: usize, is_wide: bool) -> i64 {
        match self.case.ranges[position].clone() {
            Some(range) => self.rng.i64(range),
            None if is_wide && self.rng.bool() => self.rng.choice(FAR_VALUES).unwrap(),
            None => self.rng.i64(-4..=5),
        }
    }

    /// Picks small domains, mostly around a solution.
    fn choose_domains(&mut self) {
        let (arity, is_wide) = (self.owners.len(), self.rng.usize(..4) == 0);
        let mut tuple = Vec::new();
        for _ in 0..if self.rng.usize(..4) == 0 { 1 } else { 500 } {
            tuple = (0..arity)
                .map(|position| self.random_value(position, is_wide))
                .collect();
            if self.case.holds(&tuple) {
                break;
            }
        }
        self.allowed = tuple.into_iter().map(|value| vec![value]).collect();
        for _ in 0..self.rng.usize(arity..=8 * arity) {
            let position = self.rng.usize(..arity);
            let value = self.random_value(position, is_wide);
            if !self.allowed[position].contains(&value) {
                self.allowed[position].push(value);
            }
            if self.allowed.iter().map(Vec::len).product::<usize>() > MAX_TUPLES {
                self.allowed[position].pop();
            }
        }
        self.allowed
            .iter_mut()
            .for_each(|values| values.sort_unstable());
    }

    /// Gives two positions one variable, if that leaves it a value.
    fn alias(&mut self, a: usize, b: usize) {
        let (first, second) = (a.min(b), a.max(b));
        let sharers = || (0..self.owners.len()).filter(|&at| [a, b].contains(&self.owners[at]));
        let fits =
            |value: &i64| sharers().all(|at| self.case.widest(at).contains(&(*value).into()));
        let common: Vec<i64> = self.allowed[first].iter().copied().filter(fits).collect();
        if !common.is_empty() {
            self.owners
                .iter_mut()
                .filter(|owner| **owner == second)
                .for_each(|owner| *owner = first);
            self.allowed[first] = common;
        }
    }

    pub fn run(mut self, post: &impl Fn(&mut Solver, &[Var]) -> Outcome) {
        let mut solver = Solver::default();
        let (vars, outcome) = self.post(&mut solver, post);
        self.check_state(&mut solver, &vars, outcome);
        if outcome.is_err() {
            return;
        }
        let expected: Vec<Vec<Int>> = self
            .brute_force()
            .iter()
            .map(|v| v.iter().map(|&n| n.into()).collect())
            .collect();
        for representation in [Representation::Persistent, Representation::Dense] {
            let found = solutions(
                &mut solver,
                &vars,
                Strategy {
                    representation,
                    ..Strategy::default()
                },
            );
            assert_eq!(
                found,
                expected,
                "{representation:?} search lost or invented: {}",
                self.describe()
            );
        }
        let learned = learned_solutions(solver.store(), &vars, self.seed);
        assert_eq!(
            learned,
            Some(self.brute_force()),
            "learning lost or invented: {}",
            self.describe()
        );
        let mut dense =
            Dense::copy(solver.store(), &vars, usize::MAX, &Default::default()).unwrap();
        let (root, allowed) = (solver.store().clone(), self.allowed.clone());
        for _ in 0..3 {
            dense.save();
            while self.narrow_both(&mut solver, &mut dense, &vars) {}
            dense.backtrack();
            solver.restore(root.clone());
            self.allowed = allowed.clone();
        }
    }

    /// States the domains, the aliases and the constraint in a random order.
    fn post(
        &mut self,
        solver: &mut Solver,
        post: &impl Fn(&mut Solver, &[Var]) -> Outcome,
    ) -> (Vec<Var>, Outcome) {
        let positions = 0..self.owners.len();
        let mut vars: Vec<Var> = positions
            .clone()
            .map(|at| solver.new_var(self.case.widest(at)))
            .collect();
        let mut actions: Vec<Option<usize>> = positions.map(Some).chain([None]).collect();
        if self.rng.bool() {
            self.rng.shuffle(&mut actions);
        }
        let outcome = actions.into_iter().try_for_each(|action| {
            match action.map(|position| (position, self.owners[position])) {
                None => post(solver, &vars)?,
                Some((position, owner)) if position == owner => {
                    solver.restrict(vars[position], &domain_of(&self.allowed[position]))?;
                }
                Some((position, owner)) => {
                    solver.merge(vars[owner], vars[position])?;
                    vars[position] = vars[owner];
                }
            }
            if self.rng.bool() {
                solver.propagate()
            } else {
                Ok(())
            }
        });
        (vars, outcome.and_then(|()| solver.propagate()))
    }

    /// Takes values from an open variable in both representations. Says whether to go on.
    fn narrow_both(&mut self, solver: &mut Solver, dense: &mut Dense, vars: &[Var]) -> bool {
        let open: Vec<usize> = (0..vars.len())
            .filter(|&at| !solver.is_fixed(vars[at]))
            .collect();
        let Some(position) = self.rng.choice(open) else {
            return false;
        };
        let mut kept = values_of(&solver.domain(vars[position]));
        let cut = self.rng.usize(1..kept.len());
        match self.rng.usize(..4) {
            0 => kept.truncate(cut),
            1 => drop(kept.drain(..cut)),
            2 => kept = vec![self.rng.choice(kept).unwrap()],
            _ => drop(kept.remove(self.rng.usize(..kept.len()))),
        }
        let domain = domain_of(&kept);
        self.allowed[self.owners[position]] = kept;
        let outcome = solver
            .restrict(vars[position], &domain)
            .and_then(|()| solver.propagate());
        self.check_state(solver, vars, outcome);

        let narrowed = dense.cells.intersect(dense.local(vars[position]), &domain);
        assert_eq!(
            narrowed.and_then(|()| dense.propagate()),
            outcome,
            "{}",
            self.describe()
        );
        for &var in vars.iter().filter(|_| outcome.is_ok()) {
            let domain = dense.cells.domain(dense.local(var));
            assert_eq!(
                domain,
                solver.domain(var),
                "dense {var:?}: {}",
                self.describe()
            );
        }
        outcome.is_ok()
    }

    fn brute_force(&self) -> Vec<Vec<i64>> {
        let own = |at: usize| {
            if self.owners[at] == at {
                self.allowed[at].clone()
            } else {
                vec![0]
            }
        };
        let mut all = tuples(&(0..self.owners.len()).map(own).collect::<Vec<_>>());
        for tuple in &mut all {
            self.owners
                .iter()
                .enumerate()
                .for_each(|(at, &owner)| tuple[at] = tuple[owner]);
        }
        all.retain(|tuple| self.case.holds(tuple));
        all
    }

    fn describe(&self) -> String {
        format!(
            "seed {}, variables {:?}, values {:?}",
            self.seed, self.owners, self.allowed
        )
    }

    fn check_state(&self, solver: &mut Solver, vars: &[Var], outcome: Outcome) {
        let solutions = self.brute_force();
        if outcome.is_err() {
            return assert!(
                solutions.is_empty(),
                "lost every solution: {}",
                self.describe()
            );
        }
        let domains: Vec<Vec<i64>> = vars
            .iter()
            .map(|&var| values_of(&solver.domain(var)))
            .collect();
        let context = || format!("{} became {domains:?}", self.describe());
        for solution in &solutions {
            let is_kept = solution
                .iter()
                .zip(&domains)
                .all(|(value, kept)| kept.contains(value));
            assert!(is_kept, "lost {solution:?}: {}", context());
        }
        let is_ground = domains.iter().all(|values| values.len() == 1);
        assert!(
            !is_ground || !solutions.is_empty(),
            "invented a solution: {}",
            context()
        );
        assert!(is_fixpoint(solver), "missed a wake-up: {}", context());
        let are_distinct = self
            .owners
            .iter()
            .enumerate()
            .all(|(at, &owner)| at == owner);
        if let Some(consistency) = self.case.consistency.filter(|_| are_distinct) {
            let is_reached = self.reaches(consistency, &domains, &solutions);
            assert!(is_reached, "not {consistency:?} consistent: {}", context());
        }
    }

    fn reaches(
        &self,
        consistency: Consistency,
        domains: &[Vec<i64>],
        solutions: &[Vec<i64>],
    ) -> bool {
        let positions = || 0..domains.len();
        let ends = |at: usize| [domains[at][0], domains[at][domains[at].len() - 1]];
        let occurs = |among: &[Vec<i64>], at: usize, value| among.iter().any(|v| v[at] == value);
        let bounds_occur = |among: &[Vec<i64>]| {
            positions().all(|at| ends(at).into_iter().all(|end| occurs(among, at, end)))
        };
        let open = domains.iter().filter(|values| values.len() > 1).count();
        match consistency {
            Consistency::LastVariable | Consistency::LastVariableBounds if open > 1 => true,
            Consistency::Domain | Consistency::LastVariable => positions().all(|at| {
                domains[at]
                    .iter()
                    .all(|&value| occurs(solutions, at, value))
            }),
            Consistency::LastVariableBounds => bounds_occur(solutions),
            Consistency::Bounds => {
                let spans = positions().map(ends).map(|[min, max]| min..=max);
                let volume = spans
                    .clone()
                    .map(|span| span.count())
                    .fold(1, usize::saturating_mul);
                bounds_occur(solutions) || volume > 10 * MAX_TUPLES || {
                    let mut hull = tuples(&spans.map(Vec::from_iter).collect::<Vec<_>>());
                    hull.retain(|tuple| self.case.holds(tuple));
                    bounds_occur(&hull)
                }
            }
            Consistency::Function => open != 1 || domains[domains.len() - 1].len() == 1,
            Consistency::LinearBounds {
                coefficients,
                constant,
            } => {
                let terms = positions().map(|at| ends(at).map(|end| coefficients[at] * end));
                let terms: Vec<_> = terms.map(|[a, b]| (a.min(b), a.max(b))).collect();
                let rise = constant - terms.iter().map(|term| term.0).sum::<i64>();
                let fall = terms.iter().map(|term| term.1).sum::<i64>() - constant;
                terms.iter().all(|(min, max)| max - min <= rise.min(fall))
            }
        }
    }
}
