//! A tape in a few of its variables, with the other inputs held still.

use rustc_hash::FxHashMap;

use super::{Approx, Builder, Dependence, Instruction, Slot, Tape};
use crate::numeric::Rational;

impl Tape {
    fn operands(&self, slot: Slot) -> impl Iterator<Item = Slot> + use<> {
        match self.instructions[slot] {
            Instruction::Apply(_, x, y) => [Some(x), Some(y), None],
            Instruction::Select(test, yes, no) => [test, yes, no].map(Some),
            _ => [None; 3],
        }
        .into_iter()
        .flatten()
    }

    /// The variables below each slot, in order; `None` where there are more than `most`.
    pub fn supports(&self, most: usize) -> Vec<Option<Vec<usize>>> {
        self.meter.charge(10 * self.instructions.len());
        let mut supports: Vec<Option<Vec<usize>>> =
            (0..self.variables).map(|i| Some(vec![i])).collect();
        for slot in self.variables..self.instructions.len() {
            let below: Option<Vec<Vec<usize>>> =
                self.operands(slot).map(|operand| supports[operand].clone()).collect();
            supports.push(below.map(|below| below.concat()).and_then(|mut support| {
                support.sort_unstable();
                support.dedup();
                (support.len() <= most).then_some(support)
            }));
        }
        supports
    }
}

/// Copies slots of a tape without routines to one whose only inputs are the free variables.
pub struct Restriction<'a> {
    pub builder: Builder,
    whole: &'a Tape,
    /// The value of every slot at the point where the rest is held, and the exact one if known.
    held: &'a [(Approx, Option<Rational>)],
    moves: Vec<bool>,
    copies: FxHashMap<Slot, Slot>,
}

impl<'a> Restriction<'a> {
    pub fn new(whole: &'a Tape, held: &'a [(Approx, Option<Rational>)], free: &[usize]) -> Self {
        whole.meter.charge(whole.instructions.len());
        let mut moves = vec![false; whole.instructions.len()];
        free.iter().for_each(|&variable| moves[variable] = true);
        for slot in whole.inputs..moves.len() {
            moves[slot] = whole.dependence[slot] > Dependence::Constant
                && whole.operands(slot).any(|operand| moves[operand]);
        }
        let builder = Builder::new(free.len(), free.len(), &whole.meter);
        Self { builder, whole, held, moves, copies: free.iter().copied().zip(0..).collect() }
    }

    pub fn moves(&self, slot: Slot) -> bool {
        self.moves[slot]
    }

    pub fn copy(&mut self, slot: Slot) -> Slot {
        if let Some(&copy) = self.copies.get(&slot) {
            return copy;
        }
        let copy = match (self.whole.instructions[slot], &self.held[slot]) {
            (Instruction::Apply(operation, x, y), _) if self.moves[slot] => {
                let (x, y) = (self.copy(x), self.copy(y));
                self.builder.apply(operation, x, y)
            }
            (Instruction::Select(test, yes, no), _) if self.moves[slot] => {
                let (test, yes, no) = (self.copy(test), self.copy(yes), self.copy(no));
                self.builder.select(test, yes, no)
            }
            (_, (_, Some(exact))) => self.builder.number(exact.clone()),
            (_, (value, None)) => self.builder.float(value.value),
        };
        self.copies.insert(slot, copy);
        copy
    }

    /// The sum of those terms that move.
    pub fn copy_terms(&mut self, terms: &[(Rational, Slot)]) -> Slot {
        let mut copies = Vec::new();
        for (factor, term) in terms {
            if self.moves[*term] {
                let (factor, term) = (self.builder.number(factor.clone()), self.copy(*term));
                copies.push(self.builder.mul(factor, term));
            }
        }
        self.builder.sum(&copies)
    }
}
