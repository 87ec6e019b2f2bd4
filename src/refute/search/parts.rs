//! Long sums term by term: each term's variables are searched on a short tape of their own.

use std::collections::BTreeSet;
use std::ops::ControlFlow::Continue;

use super::{Outcome, Search};
use crate::refute::dice::Dice;
use crate::refute::goal::Test;
use crate::refute::instance::Anchor;
use crate::refute::sampler::Style;
use crate::refute::tape::{Dependence, Slot};

/// With fewer variables, the whole is searched as easily as its parts.
const FEWEST_VARIABLES: usize = 5;
const LARGEST_PART: usize = 8;
const LEAST_PART_WORK: usize = 10_000;
const MOST_PART_WORK: usize = 100_000;

impl Search<'_> {
    /// Laps the parts until the work is spent, holding the rest at another point on each lap.
    pub(super) fn part_by_part(&mut self, work: usize) -> Outcome {
        let (whole, meter) = (self.instance, self.instance.meter());
        let tape = &whole.region.tape;
        if tape.variables < FEWEST_VARIABLES
            || tape.has_routines()
            || matches!(whole.test, Test::Semidefinite | Test::Pointwise)
        {
            return Continue(());
        }
        let terms: Vec<_> = whole.outputs.iter().map(|&output| tape.terms(output)).collect();
        let margins =
            whole.region.constraints.iter().flat_map(|constraint| tape.terms(constraint.slot));
        let curved = terms.iter().flatten().map(|term| term.1).chain(margins.map(|term| term.1));
        let supports = tape.supports(LARGEST_PART.min(tape.variables - 1));
        let is_curved = |&slot: &Slot| tape.dependence(slot) > Dependence::Affine;
        let parts: BTreeSet<&Vec<usize>> =
            curved.filter(is_curved).filter_map(|slot| supports[slot].as_ref()).collect();
        if parts.is_empty() {
            return Continue(());
        }

        let end = meter.spent() + work;
        for lap in (0..).take_while(|_| meter.spent() < end) {
            meter.allow(end - meter.spent());
            let style =
                if lap == 0 { Style::Lattice(0) } else { Style::for_round(lap, &mut self.dice) };
            let Some(anchor) = self.draw(style, None).and_then(|at| Anchor::new(whole, &at)) else {
                continue;
            };
            for free in parts.iter().take_while(|_| meter.spent() < end) {
                let part = whole.part(&anchor, free, &terms);
                let dice = Dice::new(meter.spent() as u64);
                let mut search = Search { instance: &part, dice, last_inside: None, ..*self };
                meter.allow((work / parts.len()).clamp(LEAST_PART_WORK, MOST_PART_WORK));
                search.run()?;
                (self.touches_left, self.doubts_left) = (search.touches_left, search.doubts_left);
            }
        }
        Continue(())
    }
}
