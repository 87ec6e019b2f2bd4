//! Hill climbing towards failure, over points and parameters together.

use std::ops::ControlFlow::Continue;

use super::{Outcome, Search};
use crate::refute::region::Sample;
use crate::refute::sampler::Style;

/// A climb ends after this many steps without gain, and a few more for each input.
const PATIENCE: usize = 20;
const MAX_STEPS: usize = 600;

/// A change of some inputs, in proportion to their own size or by a fixed amount.
struct Move {
    changes: Vec<(usize, f64)>,
    is_relative: bool,
}

impl Search<'_> {
    /// Minimises the least scaled eigenvalue, slope or margin, often in the variables of one term.
    pub(super) fn climb_point(&mut self, turn: usize) -> Outcome {
        let instance = self.instance;
        let style = Style::for_round(4 * turn, &mut self.dice);
        let start = if turn % 2 == 1 && !instance.landmarks.is_empty() {
            let landmark = self.dice.pick(&instance.landmarks);
            self.near_landmark(landmark, turn / 2)
        } else {
            self.draw(style, None)
        };
        let Some(start) = start.filter(Sample::is_inside) else { return Continue(()) };
        let focus = if self.dice.one_in(4) { self.whole_focus() } else { self.term_focus(&start) };
        let inputs: Vec<usize> = focus
            .variables
            .iter()
            .copied()
            .chain(instance.variables()..start.point.len())
            .collect();
        self.climb(start.point, &inputs, |search, point| {
            let at = search.settled(point.to_vec());
            point.copy_from_slice(&at.point);
            search.probe(&at, &focus)
        })
    }

    /// Maximises the score of a chord. Its state is one end and then the variables of the other.
    pub(super) fn climb_chord(&mut self, turn: usize) -> Outcome {
        let style = Style::for_round(2 * turn, &mut self.dice);
        let Some(a) = self.draw(style, None) else { return Continue(()) };
        let Some(b) = self.companion(&a, style, turn) else { return Continue(()) };
        let (inputs, variables) = (a.point.len(), self.instance.variables());
        let state = [&a.point[..], &b.point[..variables]].concat();
        self.climb(state, &(0..inputs + variables).collect::<Vec<_>>(), |search, state| {
            let a = search.settled(state[..inputs].to_vec());
            if !a.is_inside() {
                return Continue(f64::NEG_INFINITY);
            }
            let b = search.settled([&state[inputs..], &state[variables..inputs]].concat());
            state[..inputs].copy_from_slice(&a.point);
            state[inputs..].copy_from_slice(&b.point[..variables]);
            Continue(search.try_chord(&a, &b, 0.5)?.score)
        })
    }

    /// A random local search: a move that gains is repeated at twice the length.
    fn climb(
        &mut self,
        mut state: Vec<f64>,
        movable: &[usize],
        mut score: impl FnMut(&mut Self, &mut [f64]) -> Outcome<f64>,
    ) -> Outcome {
        let mut best = score(self, &mut state)?;
        let (mut idle, mut reach, mut repeated) = (0, 0.5, None);
        for _ in 0..MAX_STEPS {
            if idle > PATIENCE + 2 * movable.len()
                || movable.is_empty()
                || self.instance.meter().is_exhausted()
            {
                break;
            }
            let is_repeat = repeated.is_some();
            let mut step = repeated.take().unwrap_or_else(|| self.random_move(movable, reach));
            let mut next = self.moved(&state, &step);
            let reached = score(self, &mut next)?;
            let has_gained = reached > best + 1e-3 * best.abs().min((1.0 + best).abs())
                || best == f64::NEG_INFINITY && reached > best;
            idle = if has_gained { 0 } else { idle + 1 };
            if reached > best {
                step.changes.iter_mut().for_each(|change| change.1 *= 2.0);
                repeated = Some(step);
            }
            if !is_repeat {
                reach = (reach * if reached >= best { 1.8 } else { 0.85f64 }).clamp(1e-9, 3.0);
            }
            if reached >= best {
                (state, best) = (next, reached);
            }
        }
        Continue(())
    }

    fn random_move(&mut self, movable: &[usize], reach: f64) -> Move {
        let size = reach * self.dice.decades(-1.0, 0.7);
        let changes = match self.dice.below(6) {
            0 => {
                let change = size * self.dice.sign();
                return Move {
                    changes: movable.iter().map(|&i| (i, change)).collect(),
                    is_relative: true,
                };
            }
            1 | 2 => movable.iter().map(|&i| (i, size * self.dice.signed())).collect(),
            count => {
                (0..count / 2).map(|_| (self.dice.pick(movable), size * self.dice.sign())).collect()
            }
        };
        Move { changes, is_relative: self.dice.one_in(2) }
    }

    fn moved(&self, state: &[f64], step: &Move) -> Vec<f64> {
        let ranges = &self.instance.region.ranges;
        self.instance.meter().charge(20 + 3 * step.changes.len());
        let mut next = state.to_vec();
        for &(index, change) in &step.changes {
            let (range, x) = (ranges[index % ranges.len()], next[index]);
            let goal = if step.is_relative {
                x * change.min(20.0).exp()
            } else {
                x + change * range.stride(x)
            };
            next[index] = range.approach(x, goal.clamp(-1e100, 1e100));
        }
        next
    }
}
