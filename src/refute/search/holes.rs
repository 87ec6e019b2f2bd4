//! Holes that no rational point lies in, such as the roots of `x^2 - 2` under a divisor.

use std::ops::ControlFlow::Continue;

use super::{Outcome, Search, found};
use crate::expr::Func;
use crate::refute::goal::Test;
use crate::refute::sampler::Style;
use crate::refute::tape::{Dependence, Instruction, Operation, Sign, Slot};

impl Search<'_> {
    /// Looks for two points at which a quantity that must not vanish has opposite signs.
    pub(super) fn straddle_holes(&mut self) -> Outcome {
        let (instance, quantities) = (self.instance, self.nonvanishing());
        if quantities.is_empty() || matches!(instance.test, Test::Pointwise | Test::Monotone) {
            return Continue(());
        }
        for round in (0..).take_while(|_| !instance.meter().is_exhausted()) {
            let style = Style::for_round(round / 4, &mut self.dice);
            let Some(a) = self.draw(style, None) else { continue };
            let Some(b) = self.companion(&a, style, round / 4) else { continue };
            if quantities
                .iter()
                .any(|&slot| a.values[slot].settled() * b.values[slot].settled() < 0.0)
            {
                found(instance.realise_hole(&a, &b))?;
            }
        }
        Continue(())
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
