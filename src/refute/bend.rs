//! The directions in which a Hessian bends down most, or not at all.

use nalgebra::{DMatrix, DVector};

use super::round::tidy;
use super::tape::{Expansion, Meter, symmetric_eigen};

/// The side of the largest block whose eigenvalues are computed.
const MAX_COUPLED: usize = 200;

/// A Hessian on a subspace, scaled so that each diagonal entry is at most 1 in size.
pub struct Curvature {
    matrix: DMatrix<f64>,
    /// The direction, in the variables, that each row stands for; it includes the scale.
    basis: Vec<DVector<f64>>,
    noise: f64,
}

impl Curvature {
    /// On the span of the `focus` variables, across the normals. A stride is the length of an
    /// ordinary step in a variable.
    pub fn new(
        expansion: &Expansion,
        focus: &[usize],
        normals: &[DVector<f64>],
        strides: &[f64],
        meter: &Meter,
    ) -> Self {
        let count = strides.len();
        let is_usable = |&&i: &&usize| strides[i] > 0.0 && expansion.hessian[(i, i)].is_finite();
        let focus: Vec<usize> = focus.iter().filter(is_usable).copied().collect();
        let finite = |x: f64| if x.is_finite() { x } else { 0.0 };
        let mut matrix = DMatrix::from_fn(focus.len(), focus.len(), |i, j| {
            finite(expansion.hessian[(focus[i], focus[j])])
        });
        let mut sizes: Vec<f64> = focus.iter().map(|&i| expansion.diagonal_size[i]).collect();
        let mut basis: Vec<DVector<f64>> =
            focus.iter().map(|&i| DVector::from_fn(count, |k, _| f64::from(k == i))).collect();
        meter.charge(60 + (1 + normals.len()) * count * focus.len());

        for normal in normals {
            let slopes: Vec<f64> = basis.iter().map(|vector| vector.dot(normal)).collect();
            let reach = |k: &usize| slopes[*k].abs() / length(&basis[*k], strides);
            let Some(pivot) =
                (0..basis.len()).max_by(|one, other| reach(one).total_cmp(&reach(other)))
            else {
                break;
            };
            if !slopes[pivot].is_normal()
                || slopes[pivot].abs() < 1e-10 * normal.abs().dot(&basis[pivot].abs())
            {
                continue;
            }
            let pivot_vector = basis[pivot].clone();
            for k in (0..basis.len()).filter(|&k| k != pivot && slopes[k] != 0.0) {
                let share = slopes[k] / slopes[pivot];
                basis[k].axpy(-share, &pivot_vector, 1.0);
                sizes[k] += share * share * sizes[pivot] + 2.0 * (share * matrix[(k, pivot)]).abs();
                (0..basis.len()).for_each(|i| matrix[(i, k)] -= share * matrix[(i, pivot)]);
                (0..basis.len()).for_each(|j| matrix[(k, j)] -= share * matrix[(pivot, j)]);
            }
            basis.remove(pivot);
            sizes.remove(pivot);
            matrix = matrix.remove_row(pivot).remove_column(pivot);
        }

        let lengths: Vec<f64> = basis.iter().map(|vector| length(vector, strides)).collect();
        let scales: Vec<f64> =
            (0..basis.len()).map(|i| scale_of_row(&matrix, &sizes, &lengths, i)).collect();
        basis.iter_mut().zip(&scales).for_each(|(vector, &scale)| *vector *= scale);
        let matrix = matrix.map_with_location(|i, j, entry| finite(entry * scales[i] * scales[j]));
        Self { noise: expansion.accuracy * (1 + basis.len()) as f64, matrix, basis }
    }

    /// The least eigenvalue that is not lost in noise, with a direction if it is negative. One or
    /// two coordinates are preferred where they bend down enough.
    pub fn least(&self, meter: &Meter) -> (f64, Option<DVector<f64>>) {
        let side = self.basis.len();
        let diagonal = |i: usize| self.matrix[(i, i)];
        let enough = -self.noise.max(1e-3);
        if let Some(i) = (0..side).find(|&i| diagonal(i) < enough) {
            return (diagonal(i), Some(self.basis[i].clone()));
        }
        let pairs = (0..side).flat_map(|i| (0..i).map(move |j| (i, j)));
        let along_pair = |&(i, j): &(usize, usize)| {
            (diagonal(i) + diagonal(j)) / 2.0 - self.matrix[(i, j)].abs()
        };
        if let Some((i, j)) = pairs.into_iter().find(|pair| along_pair(pair) < enough) {
            return (
                along_pair(&(i, j)),
                Some(&self.basis[i] - self.matrix[(i, j)].signum() * &self.basis[j]),
            );
        }

        let is_coupled = |&i: &usize| (0..side).any(|j| j != i && self.matrix[(i, j)] != 0.0);
        let (mut coupled, alone): (Vec<usize>, Vec<usize>) = (0..side).partition(is_coupled);
        coupled.truncate(MAX_COUPLED);
        meter.charge(40 + 20 * coupled.len() + coupled.len().pow(3) / 2);
        let block = self.matrix.select_rows(&coupled).select_columns(&coupled);
        let (eigenvalues, vectors) = symmetric_eigen(&block).unwrap_or_default();
        let all = eigenvalues.iter().copied().chain(alone.iter().map(|&i| diagonal(i)));
        let clear = all.enumerate().filter(|(_, value)| value.abs() > self.noise);
        let Some((position, least)) = clear.min_by(|one, other| one.1.total_cmp(&other.1)) else {
            return (1.0, None);
        };
        let direction = || match position.checked_sub(eigenvalues.len()) {
            Some(rest) => self.basis[alone[rest]].clone(),
            None => coupled
                .iter()
                .zip(&vectors.column(position))
                .map(|(&i, &weight)| weight * &self.basis[i])
                .sum(),
        };
        (least, (least < 0.0).then(direction))
    }

    /// A direction without curvature, with simple ratios between its entries. Gram-Schmidt in the
    /// Hessian's inner product stops at the first dependence, so the direction is sparse.
    pub fn flat(&self, meter: &Meter) -> Option<DVector<f64>> {
        let side = self.basis.len();
        let mut earlier: Vec<(DVector<f64>, f64)> = Vec::new();
        for k in 0..side {
            meter.charge(10 + side * k / 2);
            let mut weights = DVector::from_fn(side, |i, _| f64::from(i == k));
            for (vector, bend) in &earlier {
                weights.axpy(-vector.dot(&self.matrix.column(k)) / bend, vector, 1.0);
            }
            let bend = weights.dot(&self.matrix.column(k));
            if bend <= 10.0 * self.noise * weights.norm_squared() {
                let kept = weights
                    .iter()
                    .zip(&self.basis)
                    .filter(|(weight, _)| weight.abs() > 1e3 * self.noise.min(1e-6));
                let direction: DVector<f64> =
                    kept.map(|(&weight, vector)| weight * vector).reduce(|sum, next| sum + next)?;
                let unit = direction[direction.iamax()];
                return Some(direction.map(|x| tidy(x / unit, 1e3 * self.noise.min(1e-6))));
            }
            earlier.push((weights, bend));
        }
        None
    }
}

/// The length of a direction, in strides.
pub fn length(direction: &DVector<f64>, strides: &[f64]) -> f64 {
    let moving = direction.iter().zip(strides).filter(|(x, _)| **x != 0.0);
    moving.map(|(x, stride)| x.abs() / stride).fold(0.0, f64::max)
}

/// A row whose diagonal is empty, as in a product of two variables, is scaled by its other entries.
fn scale_of_row(matrix: &DMatrix<f64>, sizes: &[f64], lengths: &[f64], i: usize) -> f64 {
    let borrowed = |j: usize| match matrix[(i, j)].abs() {
        entry if sizes[j] > 0.0 => entry * entry / sizes[j] / 4.0,
        entry => entry * lengths[i] / lengths[j],
    };
    let size =
        if sizes[i] > 0.0 { sizes[i] } else { (0..sizes.len()).map(borrowed).fold(0.0, f64::max) };
    if size.is_normal() { size.sqrt().recip() } else { 1.0 }
}
