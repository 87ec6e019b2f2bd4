//! Dense matrices of enclosures. Scalars and vectors are matrices too.

use std::ops::Index;

use super::Scalar;
use crate::numeric::{self, Interval, Rational, Real};

/// Entries row by row; never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<T> {
    pub rows: usize,
    pub cols: usize,
    pub entries: Vec<T>,
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    fn index(&self, (row, col): (usize, usize)) -> &T {
        &self.entries[row * self.cols + col]
    }
}

impl<T: Clone> Matrix<T> {
    pub fn scalar(value: T) -> Self {
        Self { rows: 1, cols: 1, entries: vec![value] }
    }

    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        Self { rows, cols, entries: (0..rows * cols).map(|k| entry(k / cols, k % cols)).collect() }
    }

    pub fn dims(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    /// The first entry: the value of a scalar.
    pub fn first(&self) -> &T {
        &self.entries[0]
    }

    /// The entry at a position counted row by row; a scalar broadcasts.
    pub fn spread(&self, position: usize) -> &T {
        &self.entries[if self.entries.len() == 1 { 0 } else { position }]
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix {
            rows: self.rows,
            cols: self.cols,
            entries: self.entries.iter().map(convert).collect(),
        }
    }

    /// Entry by entry, on matrices of one shape; a scalar broadcasts.
    pub fn zip<U>(&self, other: &Self, combine: impl Fn(&T, &T) -> U) -> Matrix<U> {
        let (rows, cols) = if self.entries.len() == 1 { other.dims() } else { self.dims() };
        let entries = (0..rows * cols).map(|k| combine(self.spread(k), other.spread(k))).collect();
        Matrix { rows, cols, entries }
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.cols, self.rows, |i, j| self[(j, i)].clone())
    }
}

impl Matrix<Real> {
    pub fn is_bounded(&self) -> bool {
        self.entries.iter().all(|entry| entry.bounds().is_bounded())
    }
}

impl<T: Scalar> Matrix<T> {
    pub fn diagonal(entries: &[T]) -> Self {
        let entry = |i: usize, j| if i == j { entries[i].clone() } else { T::of(0) };
        Self::from_fn(entries.len(), entries.len(), entry)
    }

    pub fn identity(side: usize) -> Self {
        Self::diagonal(&vec![T::of(1); side])
    }

    pub fn ranges(&self) -> Matrix<Real> {
        self.map(T::range)
    }

    /// The rows, if every entry is one rational number.
    pub fn rational_rows(&self) -> Option<Vec<Vec<Rational>>> {
        self.entries.chunks(self.cols).map(|row| row.iter().map(T::rational).collect()).collect()
    }

    pub fn product(&self, other: &Self) -> Self {
        Self::from_fn(self.rows, other.cols, |i, j| {
            T::sum((0..self.cols).map(|k| self[(i, k)].times(&other[(k, j)])))
        })
    }

    pub fn power(&self, exponent: u64) -> Self {
        match exponent {
            0 => Self::identity(self.rows),
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => self.product(self).power(exponent / 2),
            _ => self.product(&self.power(exponent - 1)),
        }
    }

    /// The Frobenius norm.
    pub fn length(&self, bits: u32) -> T {
        T::sum(self.entries.iter().map(|entry| entry.powi(2, bits))).sqrt(bits)
    }

    /// The entry that is certainly farthest from zero, if any is certainly not zero.
    fn pivot(&self) -> Option<(usize, usize)> {
        let distance = |entry: &T| entry.range().abs().bounds().lo.clone();
        let distances = self.entries.iter().map(distance).enumerate();
        let (position, distance) = distances.max_by(|a, b| a.1.cmp(&b.1))?;
        distance.is_positive().then_some((position / self.cols, position % self.cols))
    }

    /// What is left once the pivot has cleared its row and column. It may be empty.
    fn schur_complement(&self, (row, col): (usize, usize), bits: u32) -> Self {
        let inverse = self[(row, col)].recip(bits);
        Self::from_fn(self.rows - 1, self.cols - 1, |i, j| {
            let (i, j) = (i + usize::from(i >= row), j + usize::from(j >= col));
            self[(i, j)].minus(&self[(i, col)].times(&inverse).times(&self[(row, j)]))
        })
    }

    pub fn determinant(&self, bits: u32) -> T {
        match &self.entries[..] {
            [a] => return a.clone(),
            [a, b, c, d] => return a.times(d).minus(&b.times(c)),
            _ => {}
        }
        if let Some(rows) = self.rational_rows() {
            return T::constant(numeric::determinant(&rows).into());
        }
        let Some((row, col)) = self.pivot() else {
            // By Hadamard's inequality.
            let bound = self.ranges().length(bits).powi(self.rows as i64, bits);
            return T::depending_on(&self.entries, bound.either_sign());
        };
        let size =
            self[(row, col)].times(&self.schur_complement((row, col), bits).determinant(bits));
        if (row + col) % 2 == 0 { size } else { size.negated() }
    }

    pub fn rank(&self, bits: u32) -> Real {
        if let Some(rows) = self.rational_rows() {
            return Real::from(numeric::rank(&rows) as i64);
        }
        match self.pivot() {
            Some(_) if self.rows == 1 || self.cols == 1 => Real::ONE,
            Some(pivot) => &Real::ONE + &self.schur_complement(pivot, bits).rank(bits),
            None => Interval::between(0.0, self.rows.min(self.cols) as f64).into(),
        }
    }

    /// The inverse where there is one, by bordering the inverse of a Schur complement.
    pub fn inverse(&self, bits: u32) -> Self {
        let side = self.rows;
        if side == 1 {
            return Self::scalar(self.first().recip(bits));
        }
        if let Some(rows) = self.rational_rows().and_then(|rows| numeric::inverse(&rows)) {
            return Self::from_fn(side, side, |i, j| T::constant(rows[i][j].clone().into()));
        }
        let Some((row, col)) = self.pivot() else {
            return self.map(|_| T::depending_on(&self.entries, Real::UNKNOWN));
        };

        let corner = self[(row, col)].recip(bits);
        let core = self.schur_complement((row, col), bits).inverse(bits);
        let skip = |k: usize, gap: usize| k + usize::from(k >= gap);
        let scaled = |entry: &T| entry.times(&corner).negated();
        let across = Self::from_fn(1, side - 1, |_, j| scaled(&self[(row, skip(j, col))]));
        let down = Self::from_fn(side - 1, 1, |i, _| scaled(&self[(skip(i, row), col)]));
        let (top, left) = (across.product(&core), core.product(&down));
        let corner = corner.plus(top.product(&down).first());

        Self::from_fn(side, side, |i, j| {
            let inner = (i - usize::from(i > col), j - usize::from(j > row));
            match (i == col, j == row) {
                (true, true) => corner.clone(),
                (true, false) => top.entries[inner.1].clone(),
                (false, true) => left.entries[inner.0].clone(),
                (false, false) => core[inner].clone(),
            }
        })
    }
}
