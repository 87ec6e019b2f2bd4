//! Gradients and Hessians by automatic differentiation; routines are differenced.

use nalgebra::{DMatrix, DVector};

use super::{Approx, Dependence, Instruction, Operation, Slot, Tape, chosen};

/// Beyond this many variables, differences are too dear for a Hessian.
const MAX_DIFFERENCED: usize = 16;

/// Two derivatives in the variables. Each size is what the same sum would give if nothing
/// cancelled, so rounding error is a small multiple of it.
pub struct Expansion {
    pub gradient: DVector<f64>,
    pub gradient_size: DVector<f64>,
    pub hessian: DMatrix<f64>,
    pub diagonal_size: DVector<f64>,
    /// The error as a fraction of the size.
    pub accuracy: f64,
}

/// A derivative, and its size without cancellation.
#[derive(Clone, Copy, Default)]
struct Rate {
    value: f64,
    size: f64,
}

impl Rate {
    const ONE: Self = Self { value: 1.0, size: 1.0 };

    fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, size: self.size * factor.abs() }
    }

    fn add(&mut self, other: Self) {
        self.value += other.value;
        self.size += other.size;
    }
}

impl Tape {
    /// The derivative of `target` in every input.
    pub fn gradient(&self, values: &[Approx], target: Slot) -> Vec<f64> {
        self.adjoints(values, target)[..self.inputs].iter().map(|rate| rate.value).collect()
    }

    pub fn variable_gradient(&self, values: &[Approx], target: Slot) -> DVector<f64> {
        DVector::from_column_slice(&self.gradient(values, target)[..self.variables])
    }

    /// The derivative of `target` in every slot, by one backward pass.
    fn adjoints(&self, values: &[Approx], target: Slot) -> Vec<Rate> {
        self.meter.charge(target / 2 + 20);
        let mut adjoints = vec![Rate::default(); self.inputs.max(target + 1)];
        adjoints[target] = Rate::ONE;
        for slot in (self.inputs..=target).rev() {
            let adjoint = adjoints[slot];
            match self.instructions[slot] {
                Instruction::Result { routine, position: 0 } => {
                    self.difference_routine(routine, slot, values, &mut adjoints);
                }
                _ if adjoint.size == 0.0 => {}
                Instruction::Select(test, yes, no) => {
                    adjoints[chosen(values, test, yes, no)].add(adjoint)
                }
                Instruction::Apply(operation, x, y) => {
                    let slopes = operation.jet(values[x], values[y]).first;
                    for (operand, slope) in [x, y].into_iter().zip(slopes) {
                        if slope != 0.0 && slope.is_finite() {
                            adjoints[operand].add(adjoint.times(slope));
                        }
                    }
                }
                _ => {}
            }
        }
        adjoints
    }

    fn difference_routine(
        &self,
        index: usize,
        first: Slot,
        values: &[Approx],
        adjoints: &mut [Rate],
    ) {
        let is_result = |slot: &Slot| matches!(self.instructions[*slot], Instruction::Result { routine, .. } if routine == index);
        let weights: Vec<f64> = (first..adjoints.len())
            .take_while(is_result)
            .map(|slot| adjoints[slot].value)
            .collect();
        if weights.iter().all(|&weight| weight == 0.0) || self.meter.is_exhausted() {
            return;
        }
        let (routine, slots) = &self.routines[index];
        let weighted = |results: &[Approx]| {
            results.iter().zip(&weights).map(|(x, weight)| x.value * weight).sum::<f64>()
        };
        let mut arguments: Vec<Approx> = slots.iter().map(|&slot| values[slot]).collect();
        let step = 1e-7
            * arguments
                .iter()
                .map(|x| x.value.abs())
                .filter(|x| x.is_finite())
                .fold(1e-3, f64::max);
        for (position, &slot) in
            slots.iter().enumerate().filter(|(_, slot)| self.rational(**slot).is_none())
        {
            arguments[position].value += step;
            let moved = routine.run(&arguments, &self.meter);
            arguments[position] = values[slot];
            let slope = (weighted(&moved) - weighted(&values[first..])) / step;
            if !moved.is_empty() && slope.is_finite() {
                adjoints[slot].add(Rate::ONE.times(slope));
            }
        }
    }

    /// The gradient and Hessian of `target` at the point whose values are given.
    pub fn expansion(&self, values: &[Approx], target: Slot) -> Option<Expansion> {
        let count = self.variables;
        self.meter.charge(count * count / 4 + 60);
        let mut expansion = Expansion {
            gradient: DVector::zeros(count),
            gradient_size: DVector::zeros(count),
            hessian: DMatrix::zeros(count, count),
            diagonal_size: DVector::zeros(count),
            accuracy: 1e-14,
        };
        if self.dependence[target] == Dependence::Opaque {
            return (count <= MAX_DIFFERENCED).then(|| self.differenced(values, target, expansion));
        }
        let adjoints = self.adjoints(values, target);
        for (index, rate) in adjoints[..count].iter().enumerate() {
            (expansion.gradient[index], expansion.gradient_size[index]) = (rate.value, rate.size);
        }
        self.accumulate_hessian(values, &adjoints, &mut expansion);
        Some(expansion)
    }

    /// Each operation adds its adjoint times its second derivatives between its operands' gradients.
    fn accumulate_hessian(&self, values: &[Approx], adjoints: &[Rate], expansion: &mut Expansion) {
        // The sparse gradient of each slot is a span of `entries`.
        let mut entries: Vec<(usize, Rate)> = (0..self.variables).map(|i| (i, Rate::ONE)).collect();
        let mut spans = vec![0..0; adjoints.len()];
        (0..self.variables).for_each(|i| spans[i] = i..i + 1);
        let mut merged = Vec::new();

        for (slot, adjoint) in adjoints.iter().enumerate() {
            let (operation, x, y) = match self.instructions[slot] {
                _ if self.dependence[slot] == Dependence::Constant => continue,
                Instruction::Apply(operation, x, y) => (operation, x, y),
                Instruction::Select(test, yes, no) => {
                    spans[slot] = spans[chosen(values, test, yes, no)].clone();
                    continue;
                }
                _ => continue,
            };
            let jet = operation.jet(values[x], values[y]);
            let [xx, xy, yy] = jet.second;
            for (left, right, bend) in [(x, x, xx), (x, y, xy), (y, x, xy), (y, y, yy)] {
                if bend == 0.0 || adjoint.size == 0.0 {
                    continue;
                }
                let (left, right) = (&entries[spans[left].clone()], &entries[spans[right].clone()]);
                self.meter.charge(left.len() * right.len() / 3);
                expansion.add_outer_product(adjoint.times(bend), left, right);
            }

            merged.clear();
            let operands =
                if matches!(operation, Operation::Neg | Operation::Call(_)) { 1 } else { 2 };
            for (operand, slope) in [x, y].into_iter().zip(jet.first).take(operands) {
                merged.extend(
                    entries[spans[operand].clone()].iter().map(|&(i, rate)| (i, rate.times(slope))),
                );
            }
            merged.sort_by_key(|entry| entry.0);
            merged.dedup_by(|later, kept| {
                later.0 == kept.0 && {
                    kept.1.add(later.1);
                    true
                }
            });
            self.meter.charge(6 + merged.len());
            spans[slot] = entries.len()..entries.len() + merged.len();
            entries.extend_from_slice(&merged);
        }
    }

    fn differenced(&self, values: &[Approx], target: Slot, mut expansion: Expansion) -> Expansion {
        let point: Vec<f64> = values[..self.inputs].iter().map(|input| input.value).collect();
        let largest = point[..self.variables].iter().fold(0.0, |largest, x| x.abs().max(largest));
        let step = 1e-3 * if largest > 0.0 { largest } else { 1.0 };
        let centre = values[target];
        let differences = |moved: &[usize]| {
            let [up, down] = [step, -step].map(|step| {
                let mut point = point.clone();
                moved.iter().for_each(|&i| point[i] += step);
                self.run(&point)[target].value - centre.value
            });
            ((up - down) / (2.0 * step), (up + down) / (step * step))
        };
        expansion.accuracy = 1e-4;
        for i in 0..self.variables {
            let (slope, bend) = differences(&[i]);
            expansion.gradient[i] = slope;
            expansion.gradient_size[i] = slope.abs() + centre.error / step / expansion.accuracy;
            expansion.hessian[(i, i)] = bend;
            expansion.diagonal_size[i] =
                bend.abs() + 4.0 * centre.error / (step * step) / expansion.accuracy;
            for j in 0..i {
                let mixed = (differences(&[i, j]).1 - bend - expansion.hessian[(j, j)]) / 2.0;
                (expansion.hessian[(i, j)], expansion.hessian[(j, i)]) = (mixed, mixed);
            }
        }
        expansion
    }
}

impl Expansion {
    fn add_outer_product(&mut self, weight: Rate, left: &[(usize, Rate)], right: &[(usize, Rate)]) {
        let count = self.gradient.len();
        let hessian = self.hessian.as_mut_slice();
        for &(i, of_left) in left {
            for &(j, of_right) in right {
                hessian[i * count + j] += weight.value * of_left.value * of_right.value;
                if i == j {
                    self.diagonal_size[i] += weight.size * of_left.size * of_right.size;
                }
            }
        }
    }
}
