//! Applies the contractors to one box at a time, and chooses where to split that box.

use super::cell::Cell;
use super::integers::IntegerConstraints;
use super::system::System;
use crate::contract::contraction::Contraction;
use crate::contract::jacobian::{Jacobian, Row};
use crate::contract::newton::Newton;
use crate::contract::node::NodeId;
use crate::contract::shaving::Shaving;
use crate::contract::{Fast, Verdict, asymptote};
use crate::linear::relaxation::Relaxation;
use crate::model::Var;
use crate::model::real_expression::Expression;
use crate::number::real::Interval;
use crate::store::Solver;

/// The contractors for a box in the search for roots. Each choice includes those before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Contractors {
    /// HC4 and interval Newton.
    Newton,
    Shaving,
    Relaxation,
}

pub(super) struct Pruner {
    pub system: System,
    pub integers: Option<IntegerConstraints>,
    pub contraction: Contraction,
    pub jacobian: Jacobian,
    pub newton: Newton,
    shaving: Shaving,
    relaxation: Relaxation,
    /// The interval of each node in the current box.
    pub values: Vec<Fast>,
    newton_steps: u64,
}

impl Pruner {
    /// A pruner for the constraints that `listed` reach in the store.
    pub fn reached_from(solver: &Solver, listed: &[Var], objective: Option<&Expression>) -> Pruner {
        let system = System::reached_from(solver, listed, objective);
        Pruner {
            integers: system.needs_store.then(|| IntegerConstraints::new(solver)),
            ..Pruner::new(system)
        }
    }

    /// A pruner without access to the store.
    pub fn new(system: System) -> Pruner {
        Pruner {
            contraction: Contraction::new(&system.graph, system.parameters.contraction),
            jacobian: Jacobian::new(&system.graph, system.objective),
            newton: Newton::new(system.parameters.newton),
            shaving: Shaving::default(),
            relaxation: Relaxation::new(system.parameters.contraction),
            integers: None,
            values: Vec::new(),
            newton_steps: 0,
            system,
        }
    }

    pub fn unknowns(&self) -> &[Fast] {
        &self.values[..self.system.graph.unknowns]
    }

    pub fn cell(&self) -> Cell {
        self.unknowns().iter().map(|x| x.cast()).collect()
    }

    /// The rows of the Jacobian that must be zero in the current box.
    pub fn equations(&self) -> Vec<usize> {
        self.jacobian.equations(&self.system.graph, &self.values)
    }

    /// The work of all contractors so far, in about nanoseconds.
    pub fn work(&self) -> u64 {
        let rates = &self.system.parameters.roots;
        rates.narrowing_work * self.contraction.narrowings
            + rates.newton_work * self.system.graph.nodes.len() as u64 * self.newton_steps
            + self.relaxation.work()
    }

    /// An estimate of the work of contracting one box by the linear relaxation.
    pub fn relaxation_work(&self) -> u64 {
        Relaxation::estimated_work(&self.system.graph)
    }

    /// Makes `cell` the current box, and applies HC4 and the integer constraints.
    pub fn start(&mut self, cell: &[Interval]) -> Option<()> {
        let System { graph, vars, .. } = &self.system;
        self.contraction.start(graph, cell, &mut self.values)?;
        if let Some(integers) = &mut self.integers {
            let narrowings = integers.propagate(vars, &self.values)?;
            self.narrow(narrowings)?;
        }
        self.test_asymptotes()
    }

    /// Makes `cell` the current box, and applies `contractors`.
    pub fn contract(&mut self, cell: &[Interval], contractors: Contractors) -> Option<()> {
        self.start(cell)?;
        self.apply_newton()?;
        let proof_width = self.system.parameters.roots.proof_width;
        if contractors == Contractors::Newton || self.is_narrow(proof_width) {
            return Some(());
        }
        if contractors == Contractors::Relaxation {
            self.contract_linearly()?;
        }
        self.shave()?;
        self.apply_newton()
    }

    pub fn test_asymptotes(&self) -> Option<()> {
        let parameters = &self.system.parameters.contraction;
        (!asymptote::refutes(&self.system.graph, &self.values, parameters)).then_some(())
    }

    /// Narrows the unknowns by the linear relaxation, until that gains little.
    pub fn contract_linearly(&mut self) -> Option<()> {
        let parameters = self.system.parameters.contraction;
        for _ in 0..parameters.max_relaxations {
            let before = self.cell();
            let narrowings = self.relaxation.contract(&self.system.graph, &self.values)?;
            self.narrow(narrowings)?;
            let pairs = before.iter().zip(&self.values);
            let ratios = pairs.map(|(old, new)| new.width() / old.width());
            let ratios = ratios.filter(|ratio| !ratio.is_nan());
            if ratios.clone().sum::<f64>() >= parameters.relaxation_ratio * ratios.count() as f64
                || self.is_narrow(parameters.min_relaxation_width)
            {
                break;
            }
        }
        Some(())
    }

    /// Bounds the objective by the linear relaxation.
    pub fn bound_linearly(&mut self, objective: NodeId) -> Option<()> {
        let graph = &self.system.graph;
        let narrowings = self.relaxation.bound(graph, &self.values, objective)?;
        self.narrow(narrowings)
    }

    /// Whether each unknown has at most this relative width. Values below 1 count as 1.
    pub fn is_narrow(&self, relative_width: f64) -> bool {
        let is_narrow = |x: &Fast| x.width() <= relative_width * x.mignitude().max(1.0);
        self.unknowns().iter().all(is_narrow)
    }

    /// Narrows some nodes of the current box, and propagates by HC4.
    pub fn narrow(&mut self, changes: impl IntoIterator<Item = (NodeId, Fast)>) -> Option<()> {
        let graph = &self.system.graph;
        self.contraction.narrow(graph, &mut self.values, changes)
    }

    /// Applies interval Newton steps until they gain little. Afterwards the Jacobian is valid for
    /// the current box.
    pub fn apply_newton(&mut self) -> Option<()> {
        let parameters = self.system.parameters.newton;
        for _ in 0..parameters.max_steps {
            self.newton_steps += 1;
            let before = self.cell();
            self.jacobian.evaluate(&self.system.graph, &self.values);
            let (jacobian, values) = (&self.jacobian, &self.values);
            let (equations, weights) = (self.equations(), self.pivot_weights());
            self.newton.step(jacobian, &equations, &weights)?;
            let images = self.newton.images.iter().zip(0..);
            let mut changes: Vec<_> = images.map(|(x, index)| (NodeId(index), x.cast())).collect();
            // Where some unknowns have no equation, each row's own Taylor form may narrow them.
            if self.newton.solved.len() < before.len() {
                for row in jacobian.rows.iter().filter(|row| row.is_smooth) {
                    let allowed = values[row.node.index()];
                    let range = jacobian.project(&row.form, allowed, values, &mut changes)?;
                    changes.push((row.node, range));
                }
            }
            self.narrow(changes)?;
            let mut pairs = before.iter().zip(&self.values);
            if !pairs.any(|(old, new)| new.width() < parameters.step_ratio * old.width()) {
                break;
            }
        }
        Some(())
    }

    /// Whether the current box is an inner box: every point of it is a solution.
    pub fn is_inner(&self) -> bool {
        let graph = &self.system.graph;
        let holds = |id: &NodeId| self.jacobian.images()[id.index()] == Fast::ONE;
        graph.requirements.iter().all(holds)
            && graph.evaluate(&mut self.cell(), &[]) == Verdict::Satisfied
    }

    /// Weights that make Newton's method solve for the widest unknowns, and never for integers.
    pub fn pivot_weights(&self) -> Vec<f64> {
        let weight = |(x, &is_integer): (&Fast, &bool)| match is_integer {
            true => 0.0,
            false => x.width().clamp(1e-100, 1e100),
        };
        let integral = &self.system.graph.integral;
        self.unknowns().iter().zip(integral).map(weight).collect()
    }

    /// Shaves the unknowns in order of falling smear.
    pub fn shave(&mut self) -> Option<()> {
        let (graph, smears) = (&self.system.graph, self.smears());
        let mut order: Vec<usize> = (0..smears.len()).collect();
        order.sort_by(|&a, &b| smears[b].total_cmp(&smears[a]));
        self.shaving
            .contract(graph, &mut self.contraction, &mut self.values, &order)
    }

    /// The relative smear sum of each unknown. Its smear in a row is its width times the magnitude
    /// of its derivative, and the smears of each row are scaled to add up to 1.
    fn smears(&self) -> Vec<f64> {
        let mut smears = vec![0.0; self.system.graph.unknowns];
        let matters = |row: &&Row| row.test.is_none() || self.jacobian.is_undecided(row);
        for row in self.jacobian.rows.iter().filter(matters) {
            let (gradient, is_bounded) = (&row.form.gradient, row.has_bounded_gradient());
            let smear = |&(unknown, slope): &(usize, Fast)| {
                let size = if is_bounded { slope.magnitude() } else { 1.0 };
                size.min(1e150) * self.values[unknown].width().min(1e150)
            };
            let total: f64 = gradient.iter().map(smear).sum();
            for entry in gradient.iter().filter(|_| total > 0.0) {
                smears[entry.0] += smear(entry) / total;
            }
        }
        smears
    }

    /// Splits a listed unknown that is an integer, or is wider than the `tolerance` for its
    /// interval and its unit.
    pub fn split_listed(&self, tolerance: impl Fn(Fast, f64) -> f64) -> Option<[Cell; 2]> {
        let system = &self.system;
        self.split(|unknown, x| {
            unknown < system.listed
                && (system.graph.integral[unknown]
                    || x.width() > tolerance(x, system.unit(unknown)))
        })
    }

    /// Splits the current box on the best `eligible` unknown: an integer with few values, or else
    /// an unbounded unknown, or else the one of greatest smear. The lower part comes first, unless
    /// only the upper part is bounded.
    pub fn split(&self, eligible: impl Fn(usize, Fast) -> bool) -> Option<[Cell; 2]> {
        let (smears, parameters) = (self.smears(), &self.system.parameters.reals);
        let mut best = None;
        for (unknown, &x) in self.unknowns().iter().enumerate() {
            let is_integer = self.system.graph.integral[unknown];
            let rank = match () {
                () if is_integer && x.width() <= parameters.small_integer_width => (2, -x.width()),
                () if !x.is_bounded() => (1, -x.mignitude()),
                () => (0, smears[unknown]),
            };
            let split_at = |share| x.split(share, is_integer);
            if best.is_none_or(|(most, _, _)| rank > most)
                && eligible(unknown, x)
                && let Some(parts) = split_at(parameters.split_point).or_else(|| split_at(0.5))
            {
                best = Some((rank, unknown, parts));
            }
        }
        let (_, unknown, mut parts) = best?;
        if !parts[0].is_bounded() && parts[1].is_bounded() {
            parts.reverse();
        }
        Some(parts.map(|part| {
            let mut cell = self.cell();
            cell[unknown] = part.cast();
            cell
        }))
    }
}
