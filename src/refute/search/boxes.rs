//! Branch and bound in few variables: looks into the boxes where a second derivative's sign is in doubt.

use std::collections::VecDeque;
use std::ops::ControlFlow::Continue;

use super::{Outcome, Search};
use crate::refute::sampler::Style;
use crate::refute::tape::Span;

const MAX_VARIABLES: usize = 3;
const MAX_BOXES: usize = 600;

impl Search<'_> {
    pub(super) fn split_boxes(&mut self, turn: usize) -> Outcome {
        let (region, style) = (&self.instance.region, Style::for_round(turn, &mut self.dice));
        let Some(start) = self.draw(style, None) else { return Continue(()) };
        let mut focus = self.term_focus(&start);
        let Some(output) = focus.output.filter(|_| !focus.variables.is_empty()) else {
            return Continue(());
        };
        while focus.variables.len() > MAX_VARIABLES {
            focus.variables.swap_remove(self.dice.below(focus.variables.len()));
        }

        let reach: f64 = [1e4, 1e2, 1e9, 1e1][turn % 4];
        let mut whole: Vec<Span> = start.point.iter().map(|&x| Span::point(x)).collect();
        for &i in &focus.variables {
            let (range, x) = (region.ranges[i], start.point[i]);
            whole[i] =
                Span { low: range.approach(x, x - reach), high: range.approach(x, x + reach) };
        }
        let mut direction = vec![0.0; start.point.len()];
        direction[self.dice.pick(&focus.variables)] = 1.0;

        // Boxes are halved on the scale of `asinh`, which is even near zero and logarithmic far out.
        let middle = |side: &Span| {
            ((side.low.asinh() + side.high.asinh()) / 2.0).sinh().clamp(side.low, side.high)
        };
        let mut doubtful = VecDeque::from([(whole, 0)]);
        for count in 0..MAX_BOXES {
            // Depth first reaches narrow features; a turn from the front keeps the search broad.
            let next = if count % 64 == 0 { doubtful.pop_front() } else { doubtful.pop_back() };
            let Some((sides, depth)) = next.filter(|_| !region.tape.meter.is_exhausted()) else {
                break;
            };
            self.probe(&region.sample(sides.iter().map(middle).collect()), &focus)?;

            let i = focus.variables[depth % focus.variables.len()];
            let cut = middle(&sides[i]);
            if sides[i].high - sides[i].low <= 1e-12 * cut.abs().max(1e-3) {
                continue;
            }
            let mut halves =
                [Span { high: cut, ..sides[i] }, Span { low: cut, ..sides[i] }].map(|side| {
                    let mut half = sides.clone();
                    half[i] = side;
                    (region.tape.least_bend(&half, &direction, output), half)
                });
            halves.sort_by(|one, other| other.0.total_cmp(&one.0));
            let is_doubtful = |(bound, _): &(f64, _)| bound.is_nan() || *bound < 0.0;
            doubtful
                .extend(halves.into_iter().filter(is_doubtful).map(|(_, half)| (half, depth + 1)));
        }
        Continue(())
    }
}
