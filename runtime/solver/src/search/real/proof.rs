//! Proves by interval Newton steps that a small box holds exactly one solution.

use super::cell::{Cell, fast, overlap, simplest_point};
use super::pruner::Pruner;
use crate::contract::Verdict;
use crate::contract::node::Sign;
use crate::number::real::Interval;

/// A zero of some equations. It lies in `enclosure`, and is their only zero in `region`.
pub(super) struct Zero {
    pub enclosure: Cell,
    pub region: Cell,
    /// Rows of the Jacobian, in ascending order.
    pub equations: Vec<usize>,
}

/// What has been proved about the solutions in a box.
pub(super) enum Certificate {
    Unique(Zero),
    Empty,
    Undecided,
}

impl Pruner {
    /// Tries to prove that the current box holds no solution, or none but one zero that satisfies
    /// every constraint.
    pub fn certify(&mut self) -> Certificate {
        let cell = self.cell();
        if cell.iter().all(|x| x.is_point()) {
            return match self.verdict_at(&cell) {
                Verdict::Satisfied => Certificate::Unique(Zero {
                    enclosure: cell.clone(),
                    region: cell,
                    equations: Vec::new(),
                }),
                Verdict::Violated => Certificate::Empty,
                Verdict::Undecided => Certificate::Undecided,
            };
        }
        let (equations, integral) = (self.equations(), &self.system.graph.integral[..cell.len()]);
        let weights = Vec::from_iter(integral.iter().map(|&is_integer| f64::from(!is_integer)));
        let is_unsolved = |&at: &usize| !(integral[at] && cell[at].is_point());
        let unsolved = (0..cell.len()).filter(is_unsolved).count();
        if equations.len() < unsolved {
            return Certificate::Undecided;
        }
        let mut zero = match self.find_zero(&cell, &equations, &weights) {
            Certificate::Unique(zero) if zero.equations.len() == unsolved => zero,
            Certificate::Empty => return Certificate::Empty,
            _ => return Certificate::Undecided,
        };
        if !overlap(&zero.enclosure, &cell) {
            return Certificate::Empty;
        }
        // A round number is often the exact root.
        let guess = simplest_point(&zero.enclosure);
        if self.verdict_at(&guess) == Verdict::Satisfied && self.requires(&guess, &zero.equations) {
            zero.enclosure = guess;
            return Certificate::Unique(zero);
        }
        match self.verdict_on(&zero) {
            Verdict::Satisfied if self.requires(&zero.enclosure, &zero.equations) => {
                Certificate::Unique(zero)
            }
            Verdict::Violated => Certificate::Empty,
            _ => Certificate::Undecided,
        }
    }

    /// Whether each solution in `cell` satisfies `equations`. An equation under a disjunction may
    /// be required in the current box, and not in an enclosure that reaches beyond that box.
    fn requires(&mut self, cell: &[Interval], equations: &[usize]) -> bool {
        let (graph, mut values) = (&self.system.graph, Vec::new());
        if self.contraction.start(graph, cell, &mut values).is_none() {
            return false;
        }
        let required = self.jacobian.equations(graph, &values);
        let is_required = |row| required.binary_search(row).is_ok();
        equations.iter().all(is_required)
    }

    /// Whether a zero satisfies all the other constraints and the declared bounds.
    pub fn verdict_on(&mut self, zero: &Zero) -> Verdict {
        let (graph, rows) = (&self.system.graph, &self.jacobian.rows);
        let tests = zero.equations.iter().filter_map(|&row| rows[row].test);
        let assumed = Vec::from_iter(tests.map(|(test, sign)| (test, sign == Sign::Zero)));
        match graph.evaluate(&mut zero.enclosure.clone(), &assumed) {
            Verdict::Satisfied => self.verdict_on_domains(&zero.enclosure),
            verdict => verdict,
        }
    }

    /// Epsilon-inflation: widens the unknowns of positive weight until a Newton step maps the box
    /// into its own interior, which proves a zero. Unknowns that are no pivot are not solved for.
    pub fn find_zero(&mut self, cell: &[Interval], rows: &[usize], weights: &[f64]) -> Certificate {
        let (mut region, parameters) = (cell.to_vec(), self.system.parameters.newton);
        for _ in 0..parameters.max_inflations {
            for (x, &weight) in region.iter_mut().zip(weights) {
                if weight > 0.0 {
                    let margin = parameters.inflation * x.width() + 1e-12 * x.magnitude();
                    *x = x.widened(margin + 1e-200);
                }
            }
            match self.newton_step(&region, rows, weights) {
                None => return Certificate::Empty,
                Some(true) => return self.refine(region, weights),
                Some(false) => {
                    let images = self.newton.images.iter().zip(cell);
                    region = images.map(|(image, &x)| image.hull(x)).collect();
                }
            }
        }
        Certificate::Undecided
    }

    fn newton_step(&mut self, cell: &[Interval], rows: &[usize], weights: &[f64]) -> Option<bool> {
        self.jacobian.evaluate(&self.system.graph, &fast(cell));
        self.newton.step(&self.jacobian, rows, weights)
    }

    /// Narrows the enclosure of the zero that the last Newton step proved in `region`.
    fn refine(&mut self, region: Cell, weights: &[f64]) -> Certificate {
        let parameters = self.system.parameters.newton;
        let equations: Vec<usize> = self.newton.solved.iter().map(|&(row, _)| row).collect();
        let mut enclosure = self.newton.images.clone();
        for _ in 0..parameters.max_refinements {
            if self.newton_step(&enclosure, &equations, weights).is_none() {
                return Certificate::Undecided;
            }
            let mut has_gained = false;
            for (x, image) in enclosure.iter_mut().zip(&self.newton.images) {
                let common = x.meet(*image).unwrap_or(*x);
                has_gained |= common.width() < parameters.refinement_ratio * x.width();
                *x = common;
            }
            if !has_gained {
                break;
            }
        }
        Certificate::Unique(Zero {
            enclosure,
            region,
            equations,
        })
    }
}
