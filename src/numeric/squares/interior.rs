//! A floating-point search for the Gram matrix with the largest least eigenvalue. It only proposes.
//!
//! It maximises `t` subject to `A(X + t*I) = b` and `X >> 0`. The dual minimises `b'*y` subject to
//! `S = A'(y) >> 0` and `trace(S) = 1`. Both have interior points even if every Gram matrix is
//! singular. The steps are Mehrotra's predictor and corrector along the HKM direction.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::Budget;
use super::gram::{GramSystem, Member};

const MOST_STEPS: usize = 45;

/// A least eigenvalue that is certainly below this shows that there is no sum of squares.
const CLEARLY_NEGATIVE: f64 = -1e-7;

type Matrix = DMatrix<f64>;
type Vector = DVector<f64>;

/// The equations for the Gram matrix divided by the members' scales, each of length 1.
struct Program {
    side: usize,
    /// Each is a symmetric matrix, as a list of its entries.
    rows: Vec<Vec<(usize, usize, f64)>>,
    values: Vector,
}

struct Iterate {
    x: Matrix,
    t: f64,
    s: Matrix,
    y: Vector,
}

/// The best Gram matrix found, divided by the members' scales; `None` if there clearly is none.
pub fn most_definite(system: &GramSystem, basis: &[Member], budget: &mut Budget) -> Option<Matrix> {
    let program = Program::of(system, basis);
    let (side, count) = (program.side, program.rows.len());
    let identity = Matrix::identity(side, side);
    let start = 10.0 * program.values.amax().max(1.0);
    let mut at = Iterate {
        x: &identity * start,
        t: 0.0,
        s: &identity / side as f64,
        y: Vector::zeros(count),
    };
    let columns: usize = program.rows.iter().map(|row| row.len().min(side)).sum();

    let mut best = (f64::INFINITY, identity.clone());
    for _ in 0..MOST_STEPS {
        budget.spend(count.pow(3) / 6 + columns * (side * side + count) + 30 * side.pow(3))?;
        let gram = &at.x + &identity * at.t;
        let primal_error = (program.apply(&gram) - &program.values).amax();
        let dual_error = (program.adjoint(&at.y) - &at.s).amax();
        let (bound, gap) = (program.values.dot(&at.y), at.x.dot(&at.s));
        if dual_error < 1e-12 && bound < CLEARLY_NEGATIVE * start {
            return None;
        }
        if primal_error < 1e-6 * at.t && gap < at.t {
            return Some(gram);
        }
        if primal_error + gap < best.0 {
            best = (primal_error + gap, gram);
        }
        if best.0 < 1e-14 || primal_error + gap > 1e3 * best.0 || program.step(&mut at).is_none() {
            break;
        }
    }
    best.0.is_finite().then_some(best.1)
}

impl Program {
    fn of(system: &GramSystem, basis: &[Member]) -> Self {
        let (mut rows, mut values) = (Vec::new(), Vec::new());
        for equation in system.equations.values() {
            let mut row = Vec::new();
            for (&(i, j), coefficient) in &equation.terms {
                let weight = coefficient.to_f64() * basis[i].scale * basis[j].scale;
                if i == j {
                    row.push((i, i, weight));
                } else {
                    row.extend([(i, j, weight / 2.0), (j, i, weight / 2.0)]);
                }
            }
            let length = row.iter().map(|(_, _, weight)| weight * weight).sum::<f64>().sqrt();
            row.iter_mut().for_each(|(_, _, weight)| *weight /= length);
            row.sort_by_key(|&(_, column, _)| column);
            rows.push(row);
            values.push(equation.value.to_f64() / length);
        }
        Self { side: system.side, rows, values: Vector::from_vec(values) }
    }

    fn apply(&self, matrix: &Matrix) -> Vector {
        let entries = matrix.as_slice();
        let of_row = |row: &Vec<(usize, usize, f64)>| {
            row.iter().map(|&(i, j, weight)| weight * entries[i + j * self.side]).sum()
        };
        Vector::from_vec(self.rows.iter().map(of_row).collect())
    }

    fn adjoint(&self, y: &Vector) -> Matrix {
        let mut sum = Matrix::zeros(self.side, self.side);
        for (row, factor) in self.rows.iter().zip(y) {
            row.iter().for_each(|&(i, j, weight)| sum[(i, j)] += factor * weight);
        }
        sum
    }

    /// Factors the matrix of the map from `y` to `A(X*A'(y)*inv(S))`.
    fn schur_factor(&self, x: &Matrix, s_inverse: &Matrix) -> Option<Cholesky<f64, Dyn>> {
        let image = |row: &Vec<(usize, usize, f64)>| {
            let mut product = Matrix::zeros(self.side, self.side);
            for entries in row.chunk_by(|a, b| a.1 == b.1) {
                let mut column = Vector::zeros(self.side);
                entries.iter().for_each(|&(i, _, weight)| column.axpy(weight, &x.column(i), 1.0));
                product.ger(1.0, &column, &s_inverse.column(entries[0].1), 1.0);
            }
            self.apply(&product)
        };
        let schur = Matrix::from_columns(&self.rows.iter().map(image).collect::<Vec<_>>());
        [0.0, 1e-14, 1e-11].into_iter().find_map(|damping| {
            let mut damped = schur.clone();
            damped.set_diagonal(&(schur.diagonal() * (1.0 + damping)));
            damped.cholesky()
        })
    }

    /// `None` once rounding has spoiled definiteness.
    fn step(&self, at: &mut Iterate) -> Option<()> {
        let s_inverse = at.s.clone().cholesky()?.inverse();
        let schur = self.schur_factor(&at.x, &s_inverse)?;
        let traces = self.apply(&Matrix::identity(self.side, self.side));
        let along_traces = schur.solve(&traces);
        let primal_rest = &self.values - self.apply(&at.x) - &traces * at.t;
        let dual_rest = self.adjoint(&at.y) - &at.s;

        // Newton's step towards `X*S = target`.
        let direction = |target: &Matrix| {
            let x_change = |s_change: &Matrix| (target - &at.x * s_change) * &s_inverse - &at.x;
            let particular = schur.solve(&(&primal_rest - self.apply(&x_change(&dual_rest))));
            let t = (1.0 - traces.dot(&at.y) + traces.dot(&particular)) / traces.dot(&along_traces);
            let y = &along_traces * t - particular;
            let s = self.adjoint(&y) + &dual_rest;
            let x = x_change(&s);
            Iterate { x: (&x + x.transpose()) / 2.0, t, s, y }
        };
        let lengths = |change: &Iterate| {
            Some((step_length(&at.x, &change.x)?, step_length(&at.s, &change.s)?))
        };

        let predictor = direction(&Matrix::zeros(self.side, self.side));
        let (primal, dual) = lengths(&predictor)?;
        let gap = at.x.dot(&at.s);
        let predicted = (&at.x + &predictor.x * primal).dot(&(&at.s + &predictor.s * dual));
        let centre = (predicted / gap).powi(2).clamp(0.01, 1.0) * gap / self.side as f64;
        let target = Matrix::identity(self.side, self.side) * centre - &predictor.x * &predictor.s;

        let change = direction(&target);
        let (primal, dual) = lengths(&change)?;
        at.x += change.x * primal;
        at.t += change.t * primal;
        at.s += change.s * dual;
        at.y += change.y * dual;
        Some(())
    }
}

/// A full step, or most of the way to the boundary of the cone.
fn step_length(at: &Matrix, change: &Matrix) -> Option<f64> {
    let root = at.clone().cholesky()?.unpack();
    let half = root.solve_lower_triangular(change)?;
    let relative = root.solve_lower_triangular(&half.transpose())?;
    let is_finite = relative.iter().all(|entry| entry.abs() < 1e100);
    is_finite.then(|| 0.95 / (-relative.symmetric_eigenvalues().min()).max(0.95))
}
