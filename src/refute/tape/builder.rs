//! Writes a tape, folding constants and sharing equal instructions.

use rustc_hash::FxHashMap;

use super::{Approx, Dependence, Instruction, Meter, Operation, Routine, Sign, Slot, Tape};
use crate::expr::Func;
use crate::numeric::Rational;

/// A matrix of slots, row by row.
#[derive(Clone, Debug)]
pub struct Grid {
    pub rows: usize,
    pub cols: usize,
    pub slots: Vec<Slot>,
}

impl Grid {
    pub fn scalar(slot: Slot) -> Self {
        Self { rows: 1, cols: 1, slots: vec![slot] }
    }

    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> Slot) -> Self {
        Self { rows, cols, slots: (0..rows * cols).map(|k| entry(k / cols, k % cols)).collect() }
    }

    pub fn at(&self, row: usize, col: usize) -> Slot {
        self.slots[row * self.cols + col]
    }

    /// An entry by its position in `slots`; a scalar broadcasts.
    pub fn spread(&self, position: usize) -> Slot {
        self.slots[position % self.slots.len()]
    }
}

/// A tape that is being written.
pub struct Builder {
    pub tape: Tape,
    known: FxHashMap<Instruction, Slot>,
    numbers: FxHashMap<Rational, Slot>,
}

impl Builder {
    pub fn new(variables: usize, inputs: usize, meter: &Meter) -> Self {
        let tape = Tape { variables, inputs, meter: meter.clone(), ..Tape::default() };
        let mut builder = Self { tape, known: FxHashMap::default(), numbers: FxHashMap::default() };
        for index in 0..inputs {
            let dependence =
                if index < variables { Dependence::Affine } else { Dependence::Constant };
            builder.push(Instruction::Input(index), dependence);
        }
        builder
    }

    fn push(&mut self, instruction: Instruction, dependence: Dependence) -> Slot {
        self.tape.meter.charge(8);
        *self.known.entry(instruction).or_insert_with(|| {
            self.tape.instructions.push(instruction);
            self.tape.dependence.push(dependence);
            self.tape.instructions.len() - 1
        })
    }

    fn constant(&mut self, value: f64, exact: Option<Rational>) -> Slot {
        self.tape.constants.push((Approx::rounded(value), exact));
        self.push(Instruction::Constant(self.tape.constants.len() - 1), Dependence::Constant)
    }

    pub fn float(&mut self, value: f64) -> Slot {
        self.constant(value, None)
    }

    pub fn number(&mut self, value: impl Into<Rational>) -> Slot {
        let value = value.into();
        if let Some(&slot) = self.numbers.get(&value) {
            return slot;
        }
        let slot = self.constant(value.to_f64(), Some(value.clone()));
        self.numbers.insert(value, slot);
        slot
    }

    pub fn apply(&mut self, operation: Operation, x: Slot, y: Slot) -> Slot {
        let (left, right) = (self.tape.rational(x), self.tape.rational(y));
        if let Some(value) = left.zip(right).and_then(|(x, y)| operation.exact(x, y)) {
            return self.number(value);
        }
        match (operation, left.and_then(Rational::to_i64), right.and_then(Rational::to_i64)) {
            (Operation::Add, Some(0), _) | (Operation::Mul, Some(1), _) => return y,
            (Operation::Add, _, Some(0)) | (Operation::Mul | Operation::Pow, _, Some(1)) => {
                return x;
            }
            (Operation::Mul, Some(0), _) | (Operation::Mul, _, Some(0)) => return self.number(0),
            (Operation::Pow, _, Some(2)) => return self.mul(x, x),
            _ => {}
        }
        if let (Operation::Div, Some(divisor)) = (operation, right.filter(|y| !y.is_zero())) {
            let factor = self.number(divisor.recip());
            return self.mul(factor, x);
        }

        let (of_x, of_y) = (self.tape.dependence[x], self.tape.dependence[y]);
        let most = of_x.max(of_y);
        let dependence = match operation {
            Operation::Add | Operation::Neg => most,
            Operation::Mul if of_x == Dependence::Constant => most,
            Operation::Mul | Operation::Div if of_y == Dependence::Constant => most,
            _ => bent(most),
        };
        let commutes = matches!(operation, Operation::Add | Operation::Mul | Operation::Max);
        let (x, y) = if commutes && x > y { (y, x) } else { (x, y) };
        self.push(Instruction::Apply(operation, x, y), dependence)
    }

    pub fn select(&mut self, test: Slot, yes: Slot, no: Slot) -> Slot {
        if let Some(truth) = self.tape.rational(test) {
            return if truth.is_zero() { no } else { yes };
        }
        let dependence = self.dependence_on(&[test, yes, no]);
        self.push(Instruction::Select(test, yes, no), bent(dependence))
    }

    pub(super) fn routine(
        &mut self,
        routine: Routine,
        slots: Vec<Slot>,
        count: usize,
    ) -> Vec<Slot> {
        let dependence = match self.dependence_on(&slots) {
            Dependence::Constant => Dependence::Constant,
            _ => Dependence::Opaque,
        };
        self.tape.routines.push((routine, slots));
        let routine = self.tape.routines.len() - 1;
        (0..count)
            .map(|position| self.push(Instruction::Result { routine, position }, dependence))
            .collect()
    }

    /// The result of an inner search or a quadrature, which is given the values of the slots.
    pub fn binder(
        &mut self,
        slots: Vec<Slot>,
        run: impl Fn(&[Approx]) -> Approx + 'static,
    ) -> Slot {
        self.routine(Routine::Binder(Box::new(run)), slots, 1)[0]
    }

    fn dependence_on(&self, slots: &[Slot]) -> Dependence {
        slots.iter().map(|&slot| self.tape.dependence[slot]).max().unwrap_or(Dependence::Constant)
    }

    pub fn add(&mut self, x: Slot, y: Slot) -> Slot {
        self.apply(Operation::Add, x, y)
    }

    pub fn mul(&mut self, x: Slot, y: Slot) -> Slot {
        self.apply(Operation::Mul, x, y)
    }

    pub fn neg(&mut self, x: Slot) -> Slot {
        self.apply(Operation::Neg, x, x)
    }

    pub fn sub(&mut self, x: Slot, y: Slot) -> Slot {
        if x == y {
            return self.number(0);
        }
        let negated = self.neg(y);
        self.add(x, negated)
    }

    /// A slot that is zero where the two are equal. A square root against a positive number is
    /// squared, so that a sphere is a quadric and its rational points can be found.
    pub fn discrepancy(&mut self, x: Slot, y: Slot) -> Slot {
        for (root, number) in [(x, y), (y, x)] {
            if let Instruction::Apply(Operation::Pow, radicand, exponent) =
                self.tape.instructions[root]
                && self.tape.rational(exponent) == Some(&Rational::new(1, 2))
                && self.tape.rational(number).is_some_and(Rational::is_positive)
            {
                let square = self.mul(number, number);
                return self.sub(radicand, square);
            }
        }
        self.sub(x, y)
    }

    pub fn call(&mut self, func: Func, x: Slot) -> Slot {
        match (func, self.tape.instructions[x]) {
            // Far in a tail the exponential underflows, though its logarithm is harmless.
            (Func::Log, Instruction::Apply(Operation::Call(Func::Exp), exponent, _)) => exponent,
            _ => self.apply(Operation::Call(func), x, x),
        }
    }

    pub fn test(&mut self, sign: Sign, x: Slot) -> Slot {
        self.apply(Operation::Test(sign), x, x)
    }

    /// Combines the slots in a balanced tree, which keeps gradients sparse and errors small.
    fn fold(&mut self, operation: Operation, slots: &[Slot]) -> Option<Slot> {
        if slots.len() <= 1 {
            return slots.first().copied();
        }
        let (left, right) = slots.split_at(slots.len() / 2);
        let (left, right) = (self.fold(operation, left)?, self.fold(operation, right)?);
        Some(self.apply(operation, left, right))
    }

    pub fn sum(&mut self, slots: &[Slot]) -> Slot {
        self.fold(Operation::Add, slots).unwrap_or_else(|| self.number(0))
    }

    pub fn product(&mut self, slots: &[Slot]) -> Slot {
        self.fold(Operation::Mul, slots).unwrap_or_else(|| self.number(1))
    }

    pub fn largest(&mut self, slots: &[Slot]) -> Slot {
        self.fold(Operation::Max, slots).unwrap_or_else(|| self.float(f64::NAN))
    }

    pub fn smallest(&mut self, slots: &[Slot]) -> Slot {
        let negated: Vec<Slot> = slots.iter().map(|&slot| self.neg(slot)).collect();
        let largest = self.largest(&negated);
        self.neg(largest)
    }

    /// Whether all are true. A later one matters only where the earlier ones hold.
    pub fn all(&mut self, truths: &[Slot]) -> Slot {
        let (no, yes) = (self.number(0), self.number(1));
        truths.iter().rev().fold(yes, |rest, &truth| self.select(truth, rest, no))
    }

    /// The slot without the terms whose dependence is at most `dropped`, which would swamp the rest.
    pub fn without_terms(&mut self, slot: Slot, dropped: Dependence) -> Slot {
        let mut terms = self.tape.terms(slot);
        let count = terms.len();
        terms.retain(|&(_, term)| self.tape.dependence[term] > dropped);
        if terms.len() == count {
            return slot;
        }
        let multiple = |(factor, term): (Rational, Slot)| {
            let factor = self.number(factor);
            self.mul(factor, term)
        };
        let kept: Vec<Slot> = terms.into_iter().map(multiple).collect();
        self.sum(&kept)
    }
}

fn bent(dependence: Dependence) -> Dependence {
    if dependence == Dependence::Affine { Dependence::Nonlinear } else { dependence }
}
