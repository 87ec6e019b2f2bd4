//! Chords between random points, and along lines.

use std::ops::ControlFlow::Continue;

use nalgebra::DVector;

use super::{Outcome, Search};
use crate::refute::bend::length;
use crate::refute::goal::Test;
use crate::refute::judge::Finding;
use crate::refute::region::{MAX_MENDED, Sample};
use crate::refute::round::to_digits;
use crate::refute::sampler::Style;

impl Search<'_> {
    /// All chords between a few points that share their parameters.
    pub(super) fn random_chords(&mut self, turn: usize) -> Outcome {
        let style = Style::for_round(turn, &mut self.dice);
        let Some(first) = self.draw(style, None) else { return Continue(()) };
        self.try_point(&first)?;
        let mut points = vec![first];
        for _ in 0..3 {
            let Some(next) = self.companion(&points[0], style, turn) else { continue };
            self.try_point(&next)?;
            for earlier in &points {
                self.try_chord(earlier, &next, 0.5)?;
            }
            points.push(next);
        }
        Continue(())
    }

    /// A second end for a chord: unrelated, on the same ray, permuted, or apart in few coordinates.
    pub(super) fn companion(
        &mut self,
        first: &Sample,
        style: Style,
        turn: usize,
    ) -> Option<Sample> {
        let count = self.instance.variables();
        let style =
            if self.dice.one_in(4) { Style::for_round(turn, &mut self.dice) } else { style };
        let mut point = first.point.clone();
        let variables = &mut point[..count];
        match self.dice.below(10) {
            _ if count == 0 => return None,
            0 => {
                let factor = self.dice.pick(&[-1.0, 2.0, 3.0, 0.0]);
                variables.iter_mut().for_each(|x| *x *= factor);
            }
            1 if count > 1 => variables.swap(self.dice.below(count), self.dice.below(count)),
            2 => variables.iter_mut().for_each(|x| *x += 2.0),
            3..=5 if count > 1 => {
                let other = self.draw(style, Some(first))?;
                for _ in 0..2 {
                    let i = self.dice.below(count);
                    variables[i] = other.point[i];
                }
            }
            _ if self.instance.test == Test::Monotone => {
                let other = self.draw(style, Some(first))?;
                variables.iter_mut().zip(other.point).for_each(|(x, y)| *x = x.max(y));
            }
            _ => return self.draw(style, Some(first)),
        }
        let sample = self.instance.region.sample(point);
        if self.instance.region.broken(&sample).count() > MAX_MENDED {
            return self.instance.region.retreat(&sample.point, &first.point);
        }
        self.repaired(sample, vec![true; count])
    }

    pub(super) fn random_line(&mut self, turn: usize) -> Outcome {
        let style = Style::for_round(turn, &mut self.dice);
        let Some(centre) = self.draw(style, None) else { return Continue(()) };
        let Some(other) = self.companion(&centre, style, turn) else { return Continue(()) };
        let step =
            DVector::from_fn(self.instance.variables(), |i, _| other.point[i] - centre.point[i]);
        let times: &[f64] = match turn % 3 {
            0 => &[-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0],
            1 => &[0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0],
            _ => &[-1000.0, -30.0, -5.0, -1.0, -0.1, 0.0, 0.01, 0.1, 1.0, 5.0, 30.0, 1000.0],
        };
        self.scan(&centre, &step, times)
    }

    /// The point that is `time` steps from the centre, on a line that is straight for the test.
    pub(super) fn displaced(&self, centre: &Sample, step: &DVector<f64>, time: f64) -> Vec<f64> {
        let mut point = centre.point.clone();
        for (x, change) in point.iter_mut().zip(step).filter(|(_, change)| **change != 0.0) {
            *x = if self.instance.is_geometric() {
                *x * (time * change / *x).exp()
            } else {
                *x + time * change
            };
        }
        point
    }

    /// Tests each point of a line between its neighbours in the domain, and between the lowest
    /// points on either side of it.
    pub(super) fn scan(&mut self, centre: &Sample, step: &DVector<f64>, times: &[f64]) -> Outcome {
        let instance = self.instance;
        let samples: Vec<Sample> = times
            .iter()
            .map(|&time| instance.region.sample(self.displaced(centre, step, time)))
            .collect();
        let inside: Vec<usize> = (0..samples.len()).filter(|&k| samples[k].is_inside()).collect();
        for &k in &inside {
            self.try_point(&samples[k])?;
        }
        if instance.test == Test::Monotone || instance.is_geometric() {
            for pair in inside.windows(2) {
                self.try_chord(&samples[pair[0]], &samples[pair[1]], 0.5)?;
            }
            return Continue(());
        }

        let output = (instance.test == Test::Quasi).then(|| self.dice.pick(&instance.outputs));
        for (k, middle) in samples.iter().enumerate() {
            let rank = |&j: &usize| {
                output.map_or(j.abs_diff(k) as f64, |output| samples[j].values[output].value)
            };
            let best = |side: fn(&usize, &usize) -> bool| {
                inside
                    .iter()
                    .copied()
                    .filter(|j| side(j, &k))
                    .min_by(|one, other| rank(one).total_cmp(&rank(other)))
            };
            let (Some(left), Some(right)) = (best(usize::lt), best(usize::gt)) else { continue };
            let theta = (times[right] - times[k]) / (times[right] - times[left]);
            instance.meter().charge(20);
            // The middle sample is not exactly on the chord, so a suspect is assessed afresh.
            if instance.assess_triple(&samples[left], middle, &samples[right], theta).finding
                > Finding::Tie
            {
                self.try_chord(&samples[left], &samples[right], theta)?;
            }
        }
        Continue(())
    }

    /// The length of an ordinary step in each variable.
    pub(super) fn strides(&self, at: &Sample) -> Vec<f64> {
        let stride = |i: usize| {
            let stride = self.instance.region.ranges[i].stride(at.point[i]);
            if self.instance.is_geometric() { stride.min(at.point[i].abs()) } else { stride }
        };
        (0..self.instance.variables()).map(stride).collect()
    }

    /// The direction as a step of about one stride, whose largest entry is round.
    pub(super) fn unit_step(&self, at: &Sample, direction: &DVector<f64>) -> Option<DVector<f64>> {
        let length = length(direction, &self.strides(at));
        length
            .is_normal()
            .then(|| direction / direction.amax() * to_digits(direction.amax() / length, 1))
    }

    /// Tries one chord through the centre, or from it if the domain is only on one side.
    pub(super) fn try_across(
        &mut self,
        centre: &Sample,
        step: &DVector<f64>,
        time: f64,
    ) -> Outcome<Finding> {
        let [a, b] = [-time, time].map(|time| self.settled(self.displaced(centre, step, time)));
        let (a, b) = match (a.is_inside(), b.is_inside()) {
            (true, false) => (&a, centre),
            (false, true) => (centre, &b),
            _ => (&a, &b),
        };
        Continue(self.try_chord(a, b, 0.5)?.finding)
    }

    /// Tries ever shorter chords through the centre, until rounding error hides what they show.
    pub(super) fn try_shortening(&mut self, centre: &Sample, step: &DVector<f64>) -> Outcome {
        let mut ties = 0;
        for rung in 0..40 {
            let time = 0.1f64.powi(rung / 2) * if rung % 2 == 0 { 1.0 } else { 0.3 };
            ties += usize::from(self.try_across(centre, step, time)? >= Finding::Tie);
            if ties == 2 || self.instance.meter().is_exhausted() && rung >= 6 {
                break;
            }
        }
        Continue(())
    }
}
