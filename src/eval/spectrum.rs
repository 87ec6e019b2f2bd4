//! Enclosures of eigenvalues, singular values and functions of matrices.
//!
//! Jacobi's method proposes a decomposition, and is not trusted: every bound comes from the
//! residual, which is computed with intervals.

use num_bigint::BigInt;
use num_integer::Integer;

use super::Matrix;
use crate::numeric::{self, Interval, Primitive, Rational, Real};

const MOST_SWEEPS: usize = 16;

/// Exact spectral projectors take the fourth power of the side.
const LARGEST_EXACT_SIDE: usize = 12;

/// A function of a symmetric matrix, applied to its eigenvalues.
pub enum Spectral {
    Exp,
    Log,
    Power(Real),
}

impl Spectral {
    fn at(&self, x: &Real, bits: u32) -> Real {
        match self {
            Self::Exp => x.apply(Primitive::Exp, bits),
            Self::Log => x.apply(Primitive::Log, bits),
            Self::Power(exponent) => x.pow(exponent, bits),
        }
    }

    /// A bound on the spectral norm of `f(A) - f(B)`, where `A - B` has at most the Frobenius norm
    /// `distance` and both spectra are within `span` and in the function's domain.
    fn change(&self, span: &Real, distance: &Real, bits: u32) -> Real {
        // A Lipschitz constant of a function also holds for matrices in the Frobenius norm.
        let slope = match self {
            Self::Exp => self.at(span, bits),
            Self::Log => span.recip(),
            Self::Power(p) => p * &span.pow(&(p - &Real::ONE), bits),
        };
        let lipschitz = (&slope * distance).either_sign();
        match self {
            // For 0 < p < 1, |A^p - B^p| <= |A - B|^p (Ando), which also serves near zero.
            Self::Power(p) if p.is_positive() && (&Real::ONE - p).is_positive() => {
                lipschitz.meet(&distance.pow(p, bits).either_sign())
            }
            _ => lipschitz,
        }
    }
}

/// For some orthogonal `U` within `skew` of `vectors`, the matrix is within `error` of
/// `U*diag(values)*U'`, in the Frobenius norm.
struct Decomposition {
    values: Vec<Real>,
    vectors: Matrix<Real>,
    skew: Real,
    error: Real,
}

impl Decomposition {
    fn of(matrix: &Matrix<Real>, bits: u32) -> Option<Self> {
        let enclosed = matrix.map(|entry| entry.interval(bits).into_owned());
        if !enclosed.entries.iter().all(Interval::is_bounded) {
            return None;
        }
        let (values, vectors) = jacobi(enclosed.map(Interval::middle), bits)?;
        let values: Vec<Real> = values.into_iter().map(Real::from).collect();
        let vectors = vectors.map(|entry| Real::from(entry.clone()));

        // The polar factor of Q is within |Q'*Q - I| of it, since |s - 1| <= |s^2 - 1| for s >= 0.
        let gram = vectors.transposed().product(&vectors);
        let skew = gram.zip(&Matrix::identity(matrix.rows), |a, b| a - b).length(bits);
        let mut found = Self { values, vectors, skew, error: Real::ZERO };
        found.error = found.rebuilt(&found.values).zip(matrix, |a, b| a - b).length(bits);
        Some(found)
    }

    /// An enclosure of `U*diag(values)*U'`.
    fn rebuilt(&self, values: &[Real]) -> Matrix<Real> {
        let largest = values.iter().fold(Real::ZERO, |largest, value| largest.max(&value.abs()));
        let slack = (&(&largest * &self.skew) * &(&self.skew + &Real::from(2))).either_sign();
        let scaled = self.vectors.product(&Matrix::diagonal(values));
        scaled.product(&self.vectors.transposed()).map(|entry| entry + &slack)
    }

    /// By Weyl's inequality, in decreasing order.
    fn eigenvalues(&self) -> Vec<Real> {
        let mut values = self.values.clone();
        values.sort_by_key(|value| value.bounds().lo.neg());
        values.iter().map(|value| value + &self.error.either_sign()).collect()
    }
}

/// Approximate eigenvalues, and eigenvectors as columns, all of them single points.
fn jacobi(mut matrix: Matrix<Interval>, bits: u32) -> Option<(Vec<Interval>, Matrix<Interval>)> {
    let side = matrix.rows;
    let one = Interval::of(1.0).with_bits(bits);
    let mut vectors = Matrix::from_fn(side, side, |i, j| &one * &Interval::of(f64::from(i == j)));
    let size = matrix.entries.iter().map(|entry| entry.lo.magnitude()).max()?;

    let rotate_columns = |target: &mut Matrix<Interval>, (p, q), cos: &Interval, sin: &Interval| {
        for i in 0..side {
            let (a, b) = (target[(i, p)].clone(), target[(i, q)].clone());
            target.entries[i * side + p] = (&(cos * &a) - &(sin * &b)).middle();
            target.entries[i * side + q] = (&(sin * &a) + &(cos * &b)).middle();
        }
    };
    for _ in 0..MOST_SWEEPS {
        for (p, q) in (0..side).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let coupling = &matrix[(p, q)];
            if coupling.lo.is_zero() || coupling.lo.magnitude() < size - i64::from(bits) {
                continue;
            }
            let cot = (&(&matrix[(q, q)] - &matrix[(p, p)]) / coupling).shifted(-1).middle();
            let tan = (&cot.abs() + &(&one + &cot.powi(2)).sqrt()).recip();
            let tan = if cot.lo.is_negative() { -&tan } else { tan };
            let cos = (&one + &tan.powi(2)).sqrt().recip().middle();
            let sin = (&tan * &cos).middle();
            rotate_columns(&mut vectors, (p, q), &cos, &sin);
            rotate_columns(&mut matrix, (p, q), &cos, &sin);
            matrix = matrix.transposed();
            rotate_columns(&mut matrix, (p, q), &cos, &sin);
            matrix.entries[p * side + q] = Interval::of(0.0);
            matrix.entries[q * side + p] = Interval::of(0.0);
        }
    }
    let values: Vec<Interval> = (0..side).map(|i| matrix[(i, i)].clone()).collect();
    values.iter().chain(&vectors.entries).all(Interval::is_bounded).then_some((values, vectors))
}

/// Replaces the enclosures of rational eigenvalues by their values.
fn make_exact(eigenvalues: &mut [Real], rows: &[Vec<Rational>]) {
    // A rational eigenvalue of an integer matrix is an integer.
    let common = rows.iter().flatten().fold(BigInt::from(1), |lcm, entry| lcm.lcm(&entry.denom()));
    let common = Rational::from(common);
    for position in 0..eigenvalues.len() {
        let Real::Within(bounds) = &eigenvalues[position] else { continue };
        let Some(top) = bounds.hi.to_rational() else { continue };
        let guess = (top * &common).floor() / &common;
        let may_equal = |value: &Real| (value - &Real::from(guess.clone())).signs().zero;
        if !may_equal(&eigenvalues[position]) {
            continue;
        }
        let mut shifted = rows.to_vec();
        shifted.iter_mut().enumerate().for_each(|(i, row)| row[i] -= &guess);
        let multiplicity = rows.len() - numeric::rank(&shifted);
        if eigenvalues.iter().filter(|value| may_equal(value)).count() == multiplicity {
            for value in eigenvalues.iter_mut().filter(|value| may_equal(value)) {
                *value = guess.clone().into();
            }
        }
    }
}

impl Matrix<Real> {
    fn is_diagonal(&self) -> bool {
        self.entries
            .iter()
            .enumerate()
            .all(|(k, entry)| k % (self.cols + 1) == 0 || entry.is_zero())
    }

    /// The eigenvalues of each symmetric matrix in the enclosure, in decreasing order.
    pub fn eigenvalues(&self, bits: u32) -> Vec<Real> {
        if self.rows == 1 {
            return self.entries.clone();
        }
        let Some(found) = Decomposition::of(self, bits) else {
            return vec![Real::UNKNOWN; self.rows];
        };
        let mut eigenvalues = found.eigenvalues();
        if let Some(rows) = self.rational_rows() {
            make_exact(&mut eigenvalues, &rows);
        }
        eigenvalues
    }

    /// In decreasing order.
    pub fn singular_values(&self, bits: u32) -> Vec<Real> {
        let wide = if self.rows <= self.cols { self.clone() } else { self.transposed() };
        if wide.rows == 1 {
            return vec![wide.length(bits)];
        }
        let squares = wide.product(&wide.transposed()).eigenvalues(bits);
        squares.iter().map(|square| square.sqrt(bits)).collect()
    }

    /// The function of each symmetric matrix in the enclosure whose spectrum is in its domain.
    pub fn spectral(&self, function: &Spectral, bits: u32) -> Self {
        if self.is_diagonal() {
            let values: Vec<Real> =
                (0..self.rows).map(|i| function.at(&self[(i, i)], bits)).collect();
            return Self::diagonal(&values);
        }
        if let Some(result) = self.by_projectors(function, bits) {
            return result;
        }
        let Some(found) = Decomposition::of(self, bits) else { return self.map(|_| Real::UNKNOWN) };

        // Moving the approximate eigenvalues into the domain moves the matrix by as much.
        let inside = |value: &Real| match function {
            Spectral::Exp => value.clone(),
            _ => value.max(&Real::ZERO),
        };
        let values: Vec<Real> = found.values.iter().map(inside).collect();
        let moves = values.iter().zip(&found.values).map(|(new, old)| (new - old).abs());
        let distance = moves.fold(found.error.clone(), |sum, step| &sum + &step);
        let span = found.eigenvalues().iter().fold(values[0].clone(), |span, next| span.hull(next));

        let slack = function.change(&inside(&span), &distance, bits);
        let images: Vec<Real> = values.iter().map(|value| function.at(value, bits)).collect();
        found.rebuilt(&images).map(|entry| entry + &slack)
    }

    /// Sylvester's formula, for a rational matrix whose eigenvalues are all rational.
    fn by_projectors(&self, function: &Spectral, bits: u32) -> Option<Self> {
        self.rational_rows().filter(|rows| rows.len() <= LARGEST_EXACT_SIDE)?;
        let mut eigenvalues = self.eigenvalues(bits);
        if !eigenvalues.iter().all(|value| value.exact().is_some()) {
            return None;
        }
        eigenvalues.dedup();

        let identity = Self::identity(self.rows);
        let term = |value: &Real| {
            let factor = |other: &Real| {
                self.zip(&identity, |entry, unit| &(entry - &(unit * other)) / &(value - other))
            };
            let factors = eigenvalues.iter().filter(|other| *other != value).map(factor);
            let image = function.at(value, bits);
            factors
                .fold(identity.clone(), |all, next| all.product(&next))
                .map(|entry| entry * &image)
        };
        eigenvalues.iter().map(term).reduce(|sum, next| sum.zip(&next, |a, b| a + b))
    }

    /// The exponential of any square matrix, by scaling, a Taylor series and squaring.
    pub fn exponential(&self, bits: u32) -> Self {
        const MOST_HALVINGS: i64 = 60;

        let halvings = (self.length(bits).bounds().hi.magnitude() + 3).max(0);
        if halvings > MOST_HALVINGS {
            return self.map(|_| Real::UNKNOWN);
        }
        let small = self.map(|entry| match entry {
            _ if entry.is_zero() => Real::ZERO,
            _ => entry.interval(bits).shifted(-halvings).into(),
        });
        let (mut sum, mut term) = (Self::identity(self.rows), Self::identity(self.rows));
        for k in 1..=i64::from(bits) / 4 + 2 {
            term = term.product(&small).map(|entry| entry / &Real::from(k));
            sum = sum.zip(&term, |a, b| a + b);
        }
        // The scaled norm is below 1/2, so all later terms together are smaller than the last.
        let rest = term.length(bits).either_sign();
        sum.map(|entry| entry + &rest).power(1 << halvings)
    }
}
