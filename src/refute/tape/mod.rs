//! A statement at concrete sizes as a straight-line program on floats.

mod builder;
mod derivative;
mod enclosure;
mod functions;
mod matrix;
mod restrict;
mod scalar;

use std::cell::Cell;
use std::rc::Rc;

pub use builder::{Builder, Grid};
pub use derivative::Expansion;
pub use enclosure::Span;
use matrix::MatrixFunction;
pub use matrix::symmetric_eigen;
pub use restrict::Restriction;
pub use scalar::{Approx, Operation, Sign};

use crate::numeric::Rational;

/// The position of an instruction, and of its result.
pub type Slot = usize;

/// The count of work done, shared by all parts of one search. A unit is about one instruction.
#[derive(Clone, Default)]
pub struct Meter {
    spent: Rc<Cell<usize>>,
    limit: Rc<Cell<usize>>,
}

impl Meter {
    pub fn charge(&self, work: usize) {
        self.spent.set(self.spent().saturating_add(work));
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }

    /// Allows this much work from now on, and returns what was left of the last allowance.
    pub fn allow(&self, work: usize) -> usize {
        self.limit.replace(self.spent().saturating_add(work)).saturating_sub(self.spent())
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent() >= self.limit.get()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    Input(usize),
    Constant(usize),
    Apply(Operation, Slot, Slot),
    /// The second slot if the first is true, else the third.
    Select(Slot, Slot, Slot),
    /// One result of a routine. Its results stand in consecutive slots.
    Result {
        routine: usize,
        position: usize,
    },
}

/// How a slot depends on the variables, as far as its form shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dependence {
    Constant,
    Affine,
    Nonlinear,
    /// Through a routine, which has no derivatives of its own.
    Opaque,
}

/// A computation that is not written out in scalar operations.
enum Routine {
    Matrix(MatrixFunction),
    Binder(Box<Approximation>),
}

/// A supremum or an integral as a function of what it captures.
type Approximation = dyn Fn(&[Approx]) -> Approx;

impl Routine {
    fn run(&self, arguments: &[Approx], meter: &Meter) -> Vec<Approx> {
        match self {
            Self::Matrix(function) => function.run(arguments, meter),
            Self::Binder(approximation) => vec![approximation(arguments)],
        }
    }
}

/// The program. Its inputs are the variables and then the parameters, and fill the first slots.
#[derive(Default)]
pub struct Tape {
    pub variables: usize,
    pub inputs: usize,
    pub meter: Meter,
    instructions: Vec<Instruction>,
    dependence: Vec<Dependence>,
    constants: Vec<(Approx, Option<Rational>)>,
    routines: Vec<(Routine, Vec<Slot>)>,
}

impl Tape {
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    pub fn dependence(&self, slot: Slot) -> Dependence {
        self.dependence[slot]
    }

    pub fn has_routines(&self) -> bool {
        !self.routines.is_empty()
    }

    pub fn has_binders(&self) -> bool {
        self.routines.iter().any(|(routine, _)| matches!(routine, Routine::Binder(_)))
    }

    /// The finite constants, other than zero.
    pub fn constants(&self) -> impl Iterator<Item = f64> {
        self.constants.iter().map(|(constant, _)| constant.value).filter(|value| value.is_normal())
    }

    /// The slot's value, if it is a rational constant.
    pub fn rational(&self, slot: Slot) -> Option<&Rational> {
        let Instruction::Constant(index) = self.instructions[slot] else { return None };
        self.constants[index].1.as_ref()
    }

    /// The value of every slot.
    pub fn run(&self, point: &[f64]) -> Vec<Approx> {
        self.run_on(|index| Approx::rounded(point[index]))
    }

    /// The value of every slot, from inputs that carry errors of their own.
    pub fn run_on(&self, input: impl Fn(usize) -> Approx) -> Vec<Approx> {
        self.meter.charge(self.instructions.len() + 20);
        let mut values: Vec<Approx> = Vec::with_capacity(self.instructions.len());
        let mut results = Vec::new();
        for instruction in &self.instructions {
            let value = match *instruction {
                Instruction::Input(index) => input(index),
                Instruction::Constant(index) => self.constants[index].0,
                Instruction::Apply(operation, x, y) => operation.apply(values[x], values[y]),
                Instruction::Select(test, ..) if values[test].value.is_nan() => Approx::UNDEFINED,
                Instruction::Select(test, yes, no) => values[chosen(&values, test, yes, no)],
                Instruction::Result { routine, position } => {
                    if position == 0 {
                        let (routine, slots) = &self.routines[routine];
                        let arguments: Vec<Approx> =
                            slots.iter().map(|&slot| values[slot]).collect();
                        results = routine.run(&arguments, &self.meter);
                    }
                    results.get(position).copied().unwrap_or(Approx::UNDEFINED)
                }
            };
            values.push(value);
        }
        values
    }

    /// The exact values of some slots, each if it is rational for a plain reason.
    pub fn run_exactly(&self, point: &[Rational], wanted: &[Slot]) -> Vec<Option<Rational>> {
        let length = wanted.iter().max().map_or(0, |last| last + 1);
        self.meter.charge(10 * length);
        let mut values: Vec<Option<Rational>> = Vec::with_capacity(length);
        for instruction in &self.instructions[..length] {
            let value = match *instruction {
                Instruction::Input(index) => Some(point[index].clone()),
                Instruction::Constant(index) => self.constants[index].1.clone(),
                Instruction::Apply(operation, x, y) => (values[x].as_ref().zip(values[y].as_ref()))
                    .and_then(|(x, y)| operation.exact(x, y))
                    .filter(|value| value.bits() < 4000),
                Instruction::Select(test, yes, no) => (values[test].as_ref())
                    .and_then(|test| values[if test.is_zero() { no } else { yes }].clone()),
                Instruction::Result { .. } => None,
            };
            values.push(value);
        }
        wanted.iter().map(|&slot| values[slot].clone()).collect()
    }

    /// The slot as a sum of rational multiples of slots that are not sums or multiples themselves.
    pub fn terms(&self, slot: Slot) -> Vec<(Rational, Slot)> {
        let mut pending = std::collections::BTreeMap::from([(slot, Rational::ONE)]);
        let mut terms = Vec::new();
        while let Some((slot, factor)) = pending.pop_last() {
            let mut defer = |slot, factor: Rational| *pending.entry(slot).or_default() += &factor;
            let Instruction::Apply(operation, x, y) = self.instructions[slot] else {
                terms.push((factor, slot));
                continue;
            };
            match (operation, self.rational(x), self.rational(y)) {
                (Operation::Add, ..) => {
                    [x, y].into_iter().for_each(|part| defer(part, factor.clone()))
                }
                (Operation::Neg, ..) => defer(x, -factor),
                (Operation::Mul, Some(multiple), _) => defer(y, &factor * multiple),
                (Operation::Mul, _, Some(multiple)) => defer(x, &factor * multiple),
                _ => terms.push((factor, slot)),
            }
        }
        terms.retain(|(factor, _)| !factor.is_zero());
        terms
    }
}

fn chosen(values: &[Approx], test: Slot, yes: Slot, no: Slot) -> Slot {
    if values[test].value == 0.0 { no } else { yes }
}
