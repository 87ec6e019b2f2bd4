//! Goes to the zeros and stationary points of inner expressions, and looks around.

use std::ops::ControlFlow::Continue;

use nalgebra::DVector;

use super::{Outcome, Search};
use crate::refute::goal::Test;
use crate::refute::landmark::Landmark;
use crate::refute::region::Sample;
use crate::refute::round::{tidy, to_digits, to_places};
use crate::refute::sampler::Style;
use crate::refute::tape::{Dependence, Slot, symmetric_eigen};

/// Newton's method only halves the distance to a double root.
const LEVEL_STEPS: usize = 48;
const STATIONARY_STEPS: usize = 16;

impl Search<'_> {
    /// Takes the landmarks in turn: first to their zeros, and on later laps elsewhere too.
    pub(super) fn visit_landmark(&mut self, turn: usize) -> Outcome {
        let landmarks = &self.instance.landmarks;
        if landmarks.is_empty() {
            return self.random_point(turn);
        }
        let (landmark, lap) = (landmarks[turn % landmarks.len()], turn / landmarks.len());
        let Some(at) = self.near_landmark(landmark, lap) else { return Continue(()) };
        self.look_around(&at, landmark.slot, lap)
    }

    /// A point, perhaps not in the domain, that is special for the landmark.
    pub(super) fn near_landmark(&mut self, landmark: Landmark, lap: usize) -> Option<Sample> {
        let style = Style::for_round(lap, &mut self.dice);
        let mut at = self.draw(style, None)?;
        let mut wanted: Vec<(Slot, f64)> =
            self.instance.region.equations.iter().map(|&slot| (slot, 0.0)).collect();
        let is_curved = self.instance.region.tape.dependence(landmark.slot) > Dependence::Affine;
        let level = match lap % 3 {
            1 if is_curved => return self.stationary(at, landmark.slot),
            2 => Landmark::ordinary_level(&mut self.dice),
            _ => landmark.special_level(at.values[landmark.slot].value),
        };
        // Some faults show only where several landmarks meet.
        while lap > 2 && wanted.len() < self.instance.variables() && self.dice.one_in(2) {
            let other = self.dice.pick(&self.instance.landmarks);
            wanted.push((other.slot, other.special_level(at.values[other.slot].value)));
        }
        wanted.insert(0, (landmark.slot, level));

        let mut is_free = vec![true; self.instance.variables()];
        if wanted.len() == 1 && (!is_curved || self.dice.one_in(2)) {
            if let Some(only) = self.influential_variable(&at, landmark.slot) {
                is_free = (0..is_free.len()).map(|i| i == only).collect();
            }
        } else if self.dice.one_in(3) {
            is_free.resize(at.point.len(), true);
        }

        let region = &self.instance.region;
        let miss = |at: &Sample| {
            wanted
                .iter()
                .map(|&(slot, level)| {
                    ((at.values[slot].value - level).abs() - at.values[slot].error).max(0.0)
                })
                .sum::<f64>()
        };
        let mut setbacks = 0;
        for _ in 0..LEVEL_STEPS {
            let before = miss(&at);
            if before == 0.0 || setbacks > 2 || self.instance.meter().is_exhausted() {
                break;
            }
            let Some(point) = region.newton_step(&at, &wanted, &mut is_free) else { break };
            at = region.sample(point);
            setbacks += usize::from(miss(&at).is_nan() || miss(&at) >= before);
        }
        let roundings: [fn(f64) -> f64; 2] = [|x| tidy(to_places(x, 5), 1e-4), |x| tidy(x, 1e-12)];
        let mut rounded = roundings
            .into_iter()
            .map(|round| region.sample(at.point.iter().copied().map(round).collect()));
        Some(rounded.find(|rounded| miss(rounded) <= miss(&at)).unwrap_or(at))
    }

    /// A variable on which the slot depends at this point.
    fn influential_variable(&mut self, at: &Sample, slot: Slot) -> Option<usize> {
        let support = self.support(at, slot);
        (!support.is_empty()).then(|| self.dice.pick(&support))
    }

    pub(super) fn support(&self, at: &Sample, slot: Slot) -> Vec<usize> {
        let gradient = self.instance.region.tape.variable_gradient(&at.values, slot);
        (0..gradient.len()).filter(|&i| gradient[i] != 0.0).collect()
    }

    /// Newton's method on the slot's gradient, with the pseudo-inverse of its Hessian.
    fn stationary(&mut self, mut at: Sample, slot: Slot) -> Option<Sample> {
        let region = &self.instance.region;
        for _ in 0..STATIONARY_STEPS {
            let expansion = region.tape.expansion(&at.values, slot)?;
            let curved: Vec<usize> = (0..expansion.gradient.len())
                .filter(|&i| expansion.hessian.column(i).amax() > 0.0)
                .collect();
            region.tape.meter.charge(100 + curved.len().pow(3) / 2);
            let block = expansion.hessian.select_rows(&curved).select_columns(&curved);
            let Some((eigenvalues, vectors)) = symmetric_eigen(&block) else { break };
            let inverses = eigenvalues
                .map(|x| if x.abs() > 1e-13 * eigenvalues.amax() { x.recip() } else { 0.0 });
            let step = &vectors
                * vectors.tr_mul(&expansion.gradient.select_rows(&curved)).component_mul(&inverses);

            let mut point = at.point.clone();
            for (&i, change) in curved.iter().zip(&step) {
                let goal = if (point[i] - change).abs() < 1e-14 * change.abs() {
                    0.0
                } else {
                    point[i] - change
                };
                point[i] = region.ranges[i].approach(point[i], tidy(goal, 1e-13));
            }
            let has_arrived =
                point.iter().zip(&at.point).all(|(x, y)| (x - y).abs() <= 1e-13 * x.abs());
            if has_arrived
                || !point.iter().all(|x| x.is_finite())
                || region.tape.meter.is_exhausted()
            {
                break;
            }
            at = region.sample(point);
        }
        Some(at)
    }

    /// Chords through a special point, and probes at it and beside it.
    fn look_around(&mut self, at: &Sample, slot: Slot, lap: usize) -> Outcome {
        let instance = self.instance;
        let focus = self.whole_focus();
        self.probe(at, &focus)?;
        let is_boundary =
            instance.region.constraints.iter().any(|constraint| constraint.slot == slot)
                && instance.region.tape.dependence(slot) > Dependence::Affine
                && at.values[slot].settled() == 0.0;
        if is_boundary && !matches!(instance.test, Test::Pointwise | Test::Monotone) {
            self.probe_boundary(at, slot)?;
        }

        let direction = self.crossing(at, slot, lap);
        let Some(step) = self.unit_step(at, &direction) else { return Continue(()) };
        let short = to_digits(self.dice.decades(-1.0 - lap.min(10) as f64, 0.0), 1);
        match instance.test {
            Test::Pointwise => {}
            _ if lap % 2 == 1 => {
                self.scan(at, &step, &[-1.0, -0.1, -1e-3, -1e-6, 0.0, 1e-6, 1e-3, 0.1, 1.0])?
            }
            _ => {
                for time in [1.0, short, short * 1e-3] {
                    self.try_across(at, &step, time)?;
                }
                // At a jump the fault may be on one side only.
                for time in [-short * 1e-3, short * 1e-3] {
                    let side = self.settled(self.displaced(at, &step, time));
                    self.try_chord(at, &side, 0.5)?;
                }
            }
        }
        let time = short * self.dice.sign();
        let beside = self.settled(self.displaced(at, &step, time));
        self.probe(&beside, &focus)?;
        Continue(())
    }

    /// A direction that crosses the landmark: one coordinate, and on later laps sometimes several.
    fn crossing(&mut self, at: &Sample, slot: Slot, lap: usize) -> DVector<f64> {
        let count = self.instance.variables();
        let mut direction = DVector::zeros(count);
        if count == 0 {
            return direction;
        }
        let others = if lap == 0 { 0 } else { self.dice.pick(&[0, 0, 1, 2, count]) };
        for _ in 0..others {
            let entry: f64 = self.dice.pick(&[1.0, -1.0, 2.0, -0.5]);
            direction[self.dice.below(count)] =
                if self.instance.test == Test::Monotone { entry.abs() } else { entry };
        }
        let main = self.influential_variable(at, slot).unwrap_or_else(|| self.dice.below(count));
        direction[main] = 1.0;
        direction
    }
}
