//! Holes that no rational point lies in, such as the roots of `x^2 - 2` under a divisor.

use std::ops::ControlFlow::Continue;

use super::{Outcome, Search, found};
use crate::expr::Func;
use crate::refute::sampler::Style;
use crate::refute::tape::{Dependence, Instruction, Operation, Sign, Slot};

/// Chords are easier to follow, so they have had this many turns of their own before a hole is named.
const FIRST_TURN: usize = 100;

impl Search<'_> {
    /// Looks for two points at which a quantity that must not vanish has opposite signs.
    pub(super) fn straddle_hole(&mut self, turn: usize) -> Outcome {
        let quantities = self.nonvanishing();
        if turn < FIRST_TURN || quantities.is_empty() {
            self.instance.meter().charge(if quantities.is_empty() { 10_000 } else { 100 });
            return Continue(());
        }
        let round = (turn - FIRST_TURN) / 4;
        let style = Style::for_round(round, &mut self.dice);
        let Some(a) = self.draw(style, None) else { return Continue(()) };
        let Some(b) = self.companion(&a, style, round) else { return Continue(()) };
        let changes_sign = |&slot: &Slot| a.values[slot].settled() * b.values[slot].settled() < 0.0;
        if !quantities.iter().any(changes_sign) {
            return Continue(());
        }
        found(self.instance.realise_hole(&a, &b))
    }

    /// The margins that must not be zero, and their factors.
    fn nonvanishing(&self) -> Vec<Slot> {
        let region = &self.instance.region;
        let is_strict = |sign| matches!(sign, Sign::Positive | Sign::Nonzero);
        let strict = region.constraints.iter().filter(|constraint| is_strict(constraint.sign));
        let mut pending: Vec<Slot> = strict.map(|constraint| constraint.slot).collect();
        let mut quantities = Vec::new();
        while let Some(slot) = pending.pop() {
            if region.tape.dependence(slot) == Dependence::Constant || quantities.contains(&slot) {
                continue;
            }
            quantities.push(slot);
            match region.tape.instructions()[slot] {
                Instruction::Apply(Operation::Mul | Operation::Div, x, y) => pending.extend([x, y]),
                Instruction::Apply(
                    Operation::Neg | Operation::Pow | Operation::Call(Func::Abs),
                    x,
                    _,
                ) => pending.push(x),
                _ => {}
            }
        }
        region.tape.meter.charge(5 * quantities.len());
        quantities
    }
}
