//! Matrix functions that need a decomposition.

use nalgebra::{DMatrix, DVector};

use super::{Approx, Meter};

const MAX_SWEEPS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decomposition {
    /// Of the symmetric part, largest first.
    Eigenvalues,
    /// Largest first.
    SingularValues,
    Determinant,
    Inverse,
    Exponential,
    Logarithm,
    /// Of a semidefinite matrix; the exponent follows the entries.
    Power,
}

/// A function of a matrix whose entries are given row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MatrixFunction {
    pub kind: Decomposition,
    pub rows: usize,
    pub cols: usize,
}

impl MatrixFunction {
    pub fn results(&self) -> usize {
        match self.kind {
            Decomposition::Eigenvalues | Decomposition::SingularValues => self.rows.min(self.cols),
            Decomposition::Determinant => 1,
            _ => self.rows * self.cols,
        }
    }

    /// The results; none where the function is undefined.
    pub fn run(&self, arguments: &[Approx], meter: &Meter) -> Vec<Approx> {
        let count = self.rows * self.cols;
        meter.charge(100 + count * (20 + 3 * self.rows));
        if !arguments.iter().all(|entry| entry.is_finite() && entry.value.abs() < 1e100) {
            return Vec::new();
        }
        let entries = arguments[..count].iter().map(|entry| entry.value);
        let matrix = DMatrix::from_row_iterator(self.rows, self.cols, entries);
        let carried: f64 = arguments[..count].iter().map(|entry| entry.error).sum();
        let noise = carried + 8.0 * f64::EPSILON * matrix.norm();
        let exponent = arguments.get(count).map_or(1.0, |exponent| exponent.value);
        let (values, error) = self.compute(matrix, noise, exponent).unwrap_or_default();
        values.into_iter().map(|value| Approx { value, error }).collect()
    }

    /// The results and their common error, given the error of the matrix.
    fn compute(&self, matrix: DMatrix<f64>, noise: f64, exponent: f64) -> Option<(Vec<f64>, f64)> {
        let by_rows = |result: DMatrix<f64>| result.transpose().as_slice().to_vec();
        let descending = |values: DVector<f64>| {
            let mut values = values.as_slice().to_vec();
            values.sort_by(|a, b| b.total_cmp(a));
            (values, noise)
        };
        Some(match self.kind {
            Decomposition::Eigenvalues => descending(symmetric_eigen(&matrix)?.0),
            Decomposition::SingularValues => {
                descending(matrix.try_svd(false, false, f64::EPSILON, MAX_SWEEPS)?.singular_values)
            }
            Decomposition::Determinant => {
                (vec![matrix.determinant()], noise * matrix.norm().powi(self.rows as i32 - 1))
            }
            Decomposition::Inverse => {
                let inverse = matrix.try_inverse()?;
                let error = noise * inverse.norm_squared();
                (by_rows(inverse), error)
            }
            Decomposition::Exponential => {
                let result = (matrix.norm() < 300.0).then(|| matrix.exp())?;
                let error = (10.0 * noise + f64::EPSILON) * result.norm();
                (by_rows(result), error)
            }
            Decomposition::Logarithm | Decomposition::Power => {
                let is_power = self.kind == Decomposition::Power;
                let function = |x: f64| if is_power { x.max(0.0).powf(exponent) } else { x.ln() };
                let (eigenvalues, vectors) = symmetric_eigen(&matrix)?;
                let images = eigenvalues.map(function);
                let moved = eigenvalues.map(|x| function(x + noise));
                let error = (moved - &images).norm() + 16.0 * f64::EPSILON * images.norm();
                (by_rows(&vectors * DMatrix::from_diagonal(&images) * vectors.transpose()), error)
            }
        })
    }
}

/// The eigenvalues, in no order, and the eigenvectors of the symmetric part of a matrix.
pub fn symmetric_eigen(matrix: &DMatrix<f64>) -> Option<(DVector<f64>, DMatrix<f64>)> {
    if matrix.is_empty() || !matrix.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    let eigen = matrix.symmetric_part().try_symmetric_eigen(f64::EPSILON, MAX_SWEEPS)?;
    Some((eigen.eigenvalues, eigen.eigenvectors))
}
