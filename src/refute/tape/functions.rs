//! The named functions and the matrix operations, written out in instructions.

use super::matrix::{Decomposition, MatrixFunction};
use super::{Builder, Grid, Operation, Routine, Sign, Slot};
use crate::expr::Func;
use crate::numeric::Rational;

/// Up to this side, cofactors give determinants and inverses, with exact values and derivatives.
const COFACTOR_SIDE: usize = 3;

impl Builder {
    /// One entry of an entrywise function that has no definition by others.
    pub fn entrywise(&mut self, func: Func, args: &[Slot]) -> Slot {
        let x = args[0];
        match func {
            Func::Maximum => self.largest(args),
            Func::Minimum => self.smallest(args),
            Func::RelEntr => {
                let ratio = self.apply(Operation::Div, x, args[1]);
                let log = self.call(Func::Log, ratio);
                self.times_unless_zero(x, log)
            }
            Func::Entr => {
                let log = self.call(Func::Log, x);
                let product = self.times_unless_zero(x, log);
                self.neg(product)
            }
            Func::Huber => {
                let (size, square) = (self.call(Func::Abs, x), self.mul(x, x));
                let excess = self.sub(size, args[1]);
                let reach = self.add(size, excess);
                let (is_far, line) = (self.test(Sign::Positive, excess), self.mul(args[1], reach));
                self.select(is_far, line, square)
            }
            _ => self.call(func, x),
        }
    }

    fn times_unless_zero(&mut self, x: Slot, factor: Slot) -> Slot {
        let (is_zero, zero, product) =
            (self.test(Sign::Zero, x), self.number(0), self.mul(x, factor));
        self.select(is_zero, zero, product)
    }

    /// A function of a whole vector or matrix that has no definition by others.
    pub fn of_whole(&mut self, func: Func, args: &[Grid]) -> Option<Grid> {
        let x = &args[0];
        let second = || Some(args.get(1)?.slots[0]);
        let like_x = |slots| Grid { rows: x.rows, cols: x.cols, slots };
        let scalar = match func {
            Func::Sum => self.sum(&x.slots),
            Func::Prod => self.product(&x.slots),
            Func::Max => self.largest(&x.slots),
            Func::Min => self.smallest(&x.slots),
            Func::Norm => self.norm(&x.slots, second()?),
            Func::FrobeniusNorm => {
                let two = self.number(2);
                self.norm(&x.slots, two)
            }
            Func::SumLargest => {
                let sorted = self.descending(x.slots.clone());
                self.sum_of_first(&sorted, second()?)
            }
            Func::Trace => self.sum(&diagonal(x).slots),
            Func::Det => self.determinant(x),
            Func::LambdaMax => self.eigenvalues(x)[0],
            Func::LambdaMin => *self.eigenvalues(x).last()?,
            Func::LambdaSumLargest => {
                let eigenvalues = self.eigenvalues(x);
                self.sum_of_first(&eigenvalues, second()?)
            }
            Func::SigmaMax => self.singular_values(x)[0],
            Func::NuclearNorm => {
                let values = self.singular_values(x);
                self.sum(&values)
            }
            Func::Rank => {
                let values = self.singular_values(x);
                let counted: Vec<Slot> =
                    values.iter().map(|&value| self.test(Sign::Positive, value)).collect();
                self.sum(&counted)
            }
            Func::Inv => return Some(self.inverse(x)),
            Func::Expm if x.rows == 1 => self.call(Func::Exp, x.slots[0]),
            Func::Logm if x.rows == 1 => self.call(Func::Log, x.slots[0]),
            Func::Expm => return Some(like_x(self.decompose(Decomposition::Exponential, x, None))),
            Func::Logm => return Some(like_x(self.decompose(Decomposition::Logarithm, x, None))),
            Func::Sqrtm => {
                let half = self.number(Rational::new(1, 2));
                return Some(self.matrix_power(x, half));
            }
            Func::CumSum => {
                return Some(like_x(
                    (1..=x.slots.len()).map(|end| self.sum(&x.slots[..end])).collect(),
                ));
            }
            Func::Diff => {
                let (rows, cols) = if x.cols == 1 { (x.rows - 1, 1) } else { (1, x.cols - 1) };
                let step = |i: usize, j: usize| self.sub(x.slots[i + j + 1], x.slots[i + j]);
                return (rows > 0).then(|| Grid::from_fn(rows, cols, step));
            }
            Func::DiagMatrix => return Some(self.diagonal_matrix(&x.slots)),
            Func::Diagonal => return Some(diagonal(x)),
            Func::Kron => {
                let y = args.get(1)?;
                let entry =
                    |i, j| self.mul(x.at(i / y.rows, j / y.cols), y.at(i % y.rows, j % y.cols));
                return Some(Grid::from_fn(x.rows * y.rows, x.cols * y.cols, entry));
            }
            _ => return None,
        };
        Some(Grid::scalar(scalar))
    }

    fn norm(&mut self, entries: &[Slot], p: Slot) -> Slot {
        let is_euclidean = self.tape.rational(p).and_then(Rational::to_i64) == Some(2);
        let term = |&entry| {
            let base = if is_euclidean { entry } else { self.call(Func::Abs, entry) };
            self.apply(Operation::Pow, base, p)
        };
        let powers: Vec<Slot> = entries.iter().map(term).collect();
        let (sum, one) = (self.sum(&powers), self.number(1));
        let root = self.apply(Operation::Div, one, p);
        self.apply(Operation::Pow, sum, root)
    }

    /// A sorting network.
    fn descending(&mut self, mut slots: Vec<Slot>) -> Vec<Slot> {
        for end in 1..slots.len() {
            for i in (0..end).rev() {
                let pair = [slots[i], slots[i + 1]];
                (slots[i], slots[i + 1]) = (self.largest(&pair), self.smallest(&pair));
            }
        }
        slots
    }

    /// The sum of the first `count` slots, with a fraction of the next.
    fn sum_of_first(&mut self, slots: &[Slot], count: Slot) -> Slot {
        let (zero, one) = (self.number(0), self.number(1));
        let weighted = |(position, &slot): (usize, &Slot)| {
            let taken = self.number(position as i64);
            let left = self.sub(count, taken);
            let capped = self.smallest(&[left, one]);
            let weight = self.largest(&[capped, zero]);
            self.mul(weight, slot)
        };
        let terms: Vec<Slot> = slots.iter().enumerate().map(weighted).collect();
        self.sum(&terms)
    }

    fn decompose(&mut self, kind: Decomposition, x: &Grid, exponent: Option<Slot>) -> Vec<Slot> {
        let function = MatrixFunction { kind, rows: x.rows, cols: x.cols };
        let arguments = x.slots.iter().copied().chain(exponent).collect();
        self.routine(Routine::Matrix(function), arguments, function.results())
    }

    /// Those of a symmetric matrix, largest first.
    pub fn eigenvalues(&mut self, x: &Grid) -> Vec<Slot> {
        match x.slots[..] {
            [only] => vec![only],
            [a, b, _, c] => {
                let (two, half) = (self.number(2), self.number(Rational::new(1, 2)));
                let (trace, legs) = (self.add(a, c), [self.sub(a, c), self.mul(two, b)]);
                let spread = self.norm(&legs, two);
                [self.add(trace, spread), self.sub(trace, spread)]
                    .map(|twice| self.mul(half, twice))
                    .to_vec()
            }
            _ => self.decompose(Decomposition::Eigenvalues, x, None),
        }
    }

    fn singular_values(&mut self, x: &Grid) -> Vec<Slot> {
        if x.rows > 1 && x.cols > 1 {
            return self.decompose(Decomposition::SingularValues, x, None);
        }
        let two = self.number(2);
        vec![self.norm(&x.slots, two)]
    }

    fn determinant(&mut self, x: &Grid) -> Slot {
        match x.rows {
            0 => self.number(1),
            side if side > COFACTOR_SIDE => self.decompose(Decomposition::Determinant, x, None)[0],
            side => {
                let cofactors = Grid::from_fn(side, 1, |col, _| self.cofactor(x, 0, col));
                self.matrix_product(x, &cofactors).slots[0]
            }
        }
    }

    fn cofactor(&mut self, x: &Grid, row: usize, col: usize) -> Slot {
        let entry = |i, j| x.at(i + usize::from(i >= row), j + usize::from(j >= col));
        let minor = self.determinant(&Grid::from_fn(x.rows - 1, x.cols - 1, entry));
        if (row + col).is_multiple_of(2) { minor } else { self.neg(minor) }
    }

    fn inverse(&mut self, x: &Grid) -> Grid {
        if x.rows > COFACTOR_SIDE {
            return Grid { slots: self.decompose(Decomposition::Inverse, x, None), ..*x };
        }
        let determinant = self.determinant(x);
        Grid::from_fn(x.rows, x.cols, |i, j| {
            let cofactor = self.cofactor(x, j, i);
            self.apply(Operation::Div, cofactor, determinant)
        })
    }

    fn diagonal_matrix(&mut self, entries: &[Slot]) -> Grid {
        let zero = self.number(0);
        Grid::from_fn(entries.len(), entries.len(), |i, j| if i == j { entries[i] } else { zero })
    }

    pub fn identity(&mut self, side: usize) -> Grid {
        let ones = vec![self.number(1); side];
        self.diagonal_matrix(&ones)
    }

    pub fn matrix_product(&mut self, x: &Grid, y: &Grid) -> Grid {
        Grid::from_fn(x.rows, y.cols, |i, j| {
            let terms: Vec<Slot> = (0..x.cols).map(|k| self.mul(x.at(i, k), y.at(k, j))).collect();
            self.sum(&terms)
        })
    }

    pub fn matrix_power(&mut self, x: &Grid, exponent: Slot) -> Grid {
        if x.rows == 1 {
            return Grid::scalar(self.apply(Operation::Pow, x.slots[0], exponent));
        }
        let Some(count) = self.tape.rational(exponent).and_then(Rational::to_i64) else {
            return Grid { slots: self.decompose(Decomposition::Power, x, Some(exponent)), ..*x };
        };
        let base = if count < 0 { self.inverse(x) } else { x.clone() };
        let count = count.unsigned_abs();
        let mut power = self.identity(x.rows);
        for bit in (0..u64::BITS - count.leading_zeros()).rev() {
            power = self.matrix_product(&power, &power);
            if count >> bit & 1 == 1 {
                power = self.matrix_product(&power, &base);
            }
        }
        power
    }
}

fn diagonal(x: &Grid) -> Grid {
    Grid::from_fn(x.rows, 1, |i, _| x.at(i, i))
}
