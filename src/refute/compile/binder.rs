//! Approximate suprema, infima and integrals, each with a tape of its own.

use std::f64::consts::FRAC_PI_2;

use nalgebra::DVector;

use super::{Compiler, domain};
use crate::expr::{Binder, Expr};
use crate::refute::dice::Dice;
use crate::refute::layout::Layout;
use crate::refute::region::{Region, Sample};
use crate::refute::sampler::{Sampler, Style};
use crate::refute::tape::{Approx, Builder, Grid, Sign, Slot, Tape};

const STARTS: usize = 10;
const ASCENT_STEPS: usize = 60;
/// A maximiser that is still climbing this far out is taken to go to infinity.
const HORIZON: f64 = 1e7;

/// The supremum of a slot over a region. The bound symbols are the region's variables.
struct Extremum {
    region: Region,
    sampler: Sampler,
    objective: Slot,
}

impl Extremum {
    fn run(&self, captured: &[Approx]) -> Approx {
        let tape = &self.region.tape;
        let mut dice = Dice::new(0);
        let mut point = vec![0.0; tape.variables];
        point.extend(captured.iter().map(|x| x.value));
        let scale = point.iter().fold(1.0, |scale: f64, x| scale.max(x.abs()));

        let mut best: Option<Sample> = None;
        for start in 0..STARTS {
            let style =
                [Style::Lattice(1), Style::Scale(scale), Style::Scale(3.0 * scale)][start % 3];
            self.sampler.fill(&mut point, tape.variables, style, &mut dice);
            let found = self.settle(point.clone(), &mut dice);
            if found
                .as_ref()
                .is_some_and(|found| best.as_ref().is_none_or(|best| self.beats(found, best)))
            {
                best = found;
            }
        }
        best.map_or(Approx::UNDEFINED, |start| self.ascend(start, scale, &mut dice))
    }

    fn settle(&self, point: Vec<f64>, dice: &mut Dice) -> Option<Sample> {
        let sample = self.region.repair(
            self.region.sample(point),
            vec![true; self.region.tape.variables],
            0.0,
            dice,
        )?;
        sample.values[self.objective].is_finite().then_some(sample)
    }

    fn beats(&self, one: &Sample, other: &Sample) -> bool {
        one.values[self.objective].value > other.values[self.objective].value
    }

    /// The gradient, without its parts across the boundaries that are much nearer than a step.
    fn uphill(&self, at: &Sample, step: f64) -> DVector<f64> {
        let tape = &self.region.tape;
        let mut direction = tape.variable_gradient(&at.values, self.objective);
        for constraint in self.region.constraints.iter().filter(|_| tape.variables > 1) {
            let normal = tape.variable_gradient(&at.values, constraint.slot);
            let (share, margin) =
                (direction.dot(&normal) / normal.norm_squared(), at.values[constraint.slot].value);
            let is_blocking = constraint.sign == Sign::Zero
                || share < 0.0 && margin < 1e-3 * step * normal.norm();
            if is_blocking && share.is_finite() {
                direction.axpy(-share, &normal, 1.0);
            }
        }
        direction
    }

    /// Projected gradient ascent, with a random direction after each failure to get past kinks.
    fn ascend(&self, mut best: Sample, scale: f64, dice: &mut Dice) -> Approx {
        let tape = &self.region.tape;
        let (mut step, mut failures, mut late_gain) = (scale, 0, 0.0);
        for round in 0..ASCENT_STEPS {
            let direction = match failures % 3 == 2 && tape.variables > 1 {
                true => DVector::from_fn(tape.variables, |_, _| dice.signed()),
                false => self.uphill(&best, step),
            };
            let length = direction.norm();
            if !length.is_normal() || step < 1e-6 * scale {
                break;
            }
            let mut point = best.point.clone();
            for (i, slope) in direction.iter().enumerate() {
                point[i] =
                    self.region.ranges[i].approach(point[i], point[i] + step * slope / length);
            }
            let Some(better) = self.settle(point, dice).filter(|moved| self.beats(moved, &best))
            else {
                (step, failures) = (step / 3.0, failures + 1);
                continue;
            };
            let gain = better.values[self.objective].value - best.values[self.objective].value;
            if better.point[..tape.variables].iter().any(|x| x.abs() > HORIZON * scale) {
                return if gain > 1e-2 {
                    Approx::UNDEFINED
                } else {
                    Approx { error: gain, ..better.values[self.objective] }
                };
            }
            late_gain += if 3 * round > 2 * ASCENT_STEPS { gain } else { 0.0 };
            (best, step, failures) = (better, step * if failures == 0 { 3.0 } else { 1.0 }, 0);
        }
        let value = best.values[self.objective];
        Approx { error: value.error + 10.0 * late_gain + 1e-4 * (value.value.abs() + 1.0), ..value }
    }
}

/// The integral of a slot over the tape's one variable.
struct Integral {
    tape: Tape,
    integrand: Slot,
}

impl Integral {
    /// Double-exponential quadrature; every other node alone gives the error. The limits come first.
    fn run(&self, arguments: &[Approx]) -> Approx {
        const NODES: i32 = 40;
        const SPACING: f64 = 0.09;
        let (low, high) = (arguments[0].value, arguments[1].value);
        let mut point: Vec<f64> = arguments[1..].iter().map(|x| x.value).collect();
        let (mut fine, mut coarse, mut noise, mut tail) = (0.0, 0.0, 0.0, 0.0);
        for node in -NODES..=NODES {
            let time = f64::from(node) * SPACING;
            let (place, weight) = substitution(low, high, FRAC_PI_2 * time.sinh());
            point[0] = place;
            let term = self.tape.run(&point)[self.integrand]
                .scaled(weight * FRAC_PI_2 * time.cosh() * SPACING);
            match term.is_finite() {
                false if time.abs() > 1.8 && !term.value.is_infinite() => continue,
                false => return Approx::UNDEFINED,
                true => {}
            }
            fine += term.value;
            coarse += if node % 2 == 0 { 2.0 * term.value } else { 0.0 };
            noise += term.error;
            tail += if node.abs() == NODES { term.value.abs() } else { 0.0 };
        }
        if tail > 1e-2 * (fine.abs() + 1e-9) {
            return Approx::UNDEFINED;
        }
        Approx { value: fine, error: (fine - coarse).abs() + noise + 10.0 * tail }
    }
}

/// A point between the limits for each real `u`, and its derivative in `u`.
fn substitution(low: f64, high: f64, u: f64) -> (f64, f64) {
    match (low.is_finite(), high.is_finite()) {
        (true, true) => {
            let share = (1.0 + (-2.0 * u).exp()).recip();
            (low + (high - low) * share, (high - low) / (2.0 * u.cosh().powi(2)))
        }
        (true, false) => (low + u.exp(), u.exp()),
        (false, true) => (high - u.exp(), u.exp()),
        (false, false) => (u.sinh(), u.cosh()),
    }
}

impl Compiler<'_> {
    /// A compiler for the inside of a binder, and the outer slots that are its parameters.
    fn nested(&self, binder: &Expr, layout: &Layout) -> (Self, Vec<Slot>) {
        let outer = &self.builder.tape;
        let free = binder.symbols();
        let grids = free.iter().filter_map(|symbol| self.names.get(&symbol.name));
        let mut captured: Vec<Slot> = grids.flat_map(|grid| grid.slots.clone()).collect();
        captured.retain(|&slot| outer.rational(slot).is_none());
        captured.sort_unstable();
        captured.dedup();

        let builder = Builder::new(layout.inputs, layout.inputs + captured.len(), &outer.meter);
        let mut inner = Self::new(builder, self.stand_ins);
        for (name, grid) in &self.names {
            let import = |slot: &Slot| match outer.rational(*slot) {
                Some(value) => Some(inner.builder.number(value.clone())),
                None => captured.binary_search(slot).ok().map(|position| layout.inputs + position),
            };
            if let Some(slots) = grid.slots.iter().map(import).collect() {
                inner.bind(name, Grid { slots, ..*grid });
            }
        }
        inner.bind_all(layout);
        (inner, captured)
    }

    pub(super) fn extremum(&mut self, binder: Binder, expr: &Expr) -> Option<Slot> {
        let bound = expr.bound_symbols();
        let layout = Layout::new(bound.iter().copied(), |shape| self.measure(shape))?;
        let (mut inner, captured) = self.nested(expr, &layout);
        let (body, stated) = (&expr.args()[0], &expr.args()[1 + bound.len()..]);
        let conditions = domain(stated, std::slice::from_ref(body));

        let constraints = inner.all_constraints(&conditions)?;
        let value = inner.scalar(body)?;
        let objective = if binder == Binder::Sup { value } else { inner.builder.neg(value) };
        let region = Region::new(inner.builder.tape, constraints);
        let sampler = Sampler::new(&layout, &region, &conditions);
        let extremum = Extremum { region, sampler, objective };
        let largest = self.builder.binder(captured, move |values| extremum.run(values));
        Some(if binder == Binder::Sup { largest } else { self.builder.neg(largest) })
    }

    pub(super) fn integral(&mut self, expr: &Expr) -> Option<Grid> {
        let args = expr.args();
        let layout = Layout::new(expr.bound_symbols(), |shape| self.measure(shape))?;
        let limits = [self.scalar(&args[2])?, self.scalar(&args[3])?];
        let (rows, cols) = self.measure(expr.shape())?;
        let mut slots = Vec::new();
        for entry in 0..rows * cols {
            let (mut inner, captured) = self.nested(expr, &layout);
            let integrand = inner.guarded(&args[0])?.spread(entry);
            let integral = Integral { tape: inner.builder.tape, integrand };
            let arguments = [&limits[..], &captured].concat();
            slots.push(self.builder.binder(arguments, move |values| integral.run(values)));
        }
        Some(Grid { rows, cols, slots })
    }
}
