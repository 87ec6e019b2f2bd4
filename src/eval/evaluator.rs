//! The walk over an expression: symbols, domains and operators.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::context::{Context, Fault, Outcome, Sizes, dims_at};
use super::functions::SERIES_COST;
use super::spectrum::Spectral;
use super::{Matrix, Scalar, Truth};
use crate::atoms::is_integer;
use crate::expr::{Expr, Op, Shape, Symbol};
use crate::numeric::Real;

pub(super) const MISSHAPEN: Fault = Fault::Unknown("the shapes do not fit at these sizes");

/// Evaluates expressions exactly as they stand, at one point or on one box.
///
/// A value encloses the expression wherever it is defined. It is certainly defined everywhere only
/// if no doubt was raised on the way.
pub struct Evaluator<'a, T> {
    pub(super) context: &'a Context<'a>,
    pub(super) sizes: &'a Sizes,
    pub(super) values: FxHashMap<Arc<str>, Matrix<T>>,
    /// The arguments of the nodes whose domain or definition is being evaluated.
    arguments: Vec<(Expr, Matrix<T>)>,
    pub(super) in_doubt: bool,
    /// How many binders over a continuum stand around the expression.
    pub(super) depth: usize,
}

impl<'a, T: Scalar> Evaluator<'a, T> {
    pub fn new(context: &'a Context<'a>, sizes: &'a Sizes) -> Self {
        Self {
            context,
            sizes,
            values: FxHashMap::default(),
            arguments: Vec::new(),
            in_doubt: false,
            depth: 0,
        }
    }

    pub fn bind(&mut self, symbol: &Symbol, value: Matrix<T>) {
        self.values.insert(symbol.name.clone(), value);
    }

    /// Whether anything evaluated since the last call may have been undefined.
    pub fn take_doubt(&mut self) -> bool {
        std::mem::take(&mut self.in_doubt)
    }

    pub(super) fn bits(&self) -> u32 {
        self.context.precision.bits
    }

    pub(super) fn dims(&self, shape: &Shape) -> Outcome<(usize, usize)> {
        dims_at(shape, self.sizes).ok_or(MISSHAPEN)
    }

    /// Pays for operations on numbers that are `growth` times as long as these.
    pub(super) fn spend(&self, operations: usize, on: &[Matrix<T>], growth: usize) -> Outcome<()> {
        let length = |entry: &T| entry.rational().map_or(0, |value| value.bits());
        let longest = on.iter().flat_map(|matrix| &matrix.entries).map(length).max().unwrap_or(0);
        self.context.spend(operations, (longest * growth as u64).max(self.bits().into()))
    }

    pub fn value(&mut self, expr: &Expr) -> Outcome<Matrix<T>> {
        match expr.op() {
            Op::Number(value) => return Ok(Matrix::scalar(T::constant(value.clone().into()))),
            Op::Symbol(symbol) => return self.symbol(symbol),
            _ => {}
        }
        if let Some((_, value)) = self.arguments.iter().rev().find(|(known, _)| known == expr) {
            return Ok(value.clone());
        }
        let dims = self.dims(expr.shape());
        let value = match expr.op() {
            Op::Bind(binder) => self.binder(*binder, expr)?,
            Op::Piecewise => self.piecewise(expr.args())?,
            _ => {
                let args = self.all_values(expr.args())?;
                self.checked(expr, args)?
            }
        };
        match dims? {
            dims if dims == value.dims() => Ok(value),
            (rows, cols) if value.dims() == (1, 1) => {
                self.context.spend(rows * cols, 0)?;
                Ok(Matrix::from_fn(rows, cols, |_, _| value.first().clone()))
            }
            _ => Err(MISSHAPEN),
        }
    }

    pub(super) fn scalar(&mut self, expr: &Expr) -> Outcome<T> {
        let mut entries = self.value(expr)?.entries;
        entries.pop().filter(|_| entries.is_empty()).ok_or(MISSHAPEN)
    }

    fn symbol(&self, symbol: &Symbol) -> Outcome<Matrix<T>> {
        let size = || Some(Matrix::scalar(T::of(*self.sizes.get(&symbol.name)? as i64)));
        let value = self.values.get(&symbol.name).cloned().or_else(size);
        value.ok_or(Fault::Unknown("a name has no value"))
    }

    /// One undefined argument settles the matter, whatever is unknown of the others.
    pub(super) fn all_values(&mut self, exprs: &[Expr]) -> Outcome<Vec<Matrix<T>>> {
        let mut values = Vec::with_capacity(exprs.len());
        let mut unknown = None;
        for expr in exprs {
            match self.value(expr) {
                Ok(value) => values.push(value),
                Err(fault @ Fault::Undefined(_)) => return Err(fault),
                Err(fault) => unknown = Some(fault),
            }
        }
        unknown.map_or(Ok(values), Err)
    }

    /// Applies the node's operator, after checking what it asks of its arguments.
    fn checked(&mut self, expr: &Expr, args: Vec<Matrix<T>>) -> Outcome<Matrix<T>> {
        let fitting = [(1, 1), self.dims(expr.shape())?];
        if expr.is_entrywise() && args.iter().any(|arg| !fitting.contains(&arg.dims())) {
            return Err(MISSHAPEN);
        }
        if matches!(expr.op(), Op::Add | Op::Mul | Op::Neg | Op::MatMul | Op::Transpose) {
            return self.operator(expr, &args);
        }
        let depth = self.arguments.len();
        self.arguments.extend(expr.args().iter().cloned().zip(args.iter().cloned()));
        let value = self.on_domain(expr, &args);
        self.arguments.truncate(depth);
        value
    }

    fn on_domain(&mut self, expr: &Expr, args: &[Matrix<T>]) -> Outcome<Matrix<T>> {
        let meaning = self.context.meaning(expr);
        for condition in &meaning.domain {
            match self.entrywise_truth(condition)?.overall() {
                Truth::False => return Err(Fault::Undefined(condition.clone())),
                Truth::Uncertain => self.in_doubt = true,
                Truth::True => {}
            }
        }
        let (Op::Call(func), Some(definition)) = (expr.op(), &meaning.definition) else {
            return self.operator(expr, args);
        };
        if let Some(value) = self.better_than_definition(*func, args) {
            return Ok(value);
        }
        // A definition is defined on its function's domain, so it can raise no doubt of its own.
        let in_doubt = self.in_doubt;
        let value = self.value(definition);
        self.in_doubt = in_doubt;
        value
    }

    fn operator(&mut self, expr: &Expr, args: &[Matrix<T>]) -> Outcome<Matrix<T>> {
        let bits = self.bits();
        let (rows, cols) = self.dims(expr.shape())?;
        self.spend(rows * cols * (args.len() + 1), args, 1)?;

        Ok(match (expr.op(), args) {
            (Op::Pi, _) => Matrix::scalar(T::pi(bits)),
            (Op::Infinity, _) => Matrix::scalar(T::constant(Real::UNKNOWN)),
            (Op::Identity, _) => Matrix::identity(rows),
            (Op::Fill, [value]) => value.clone(),
            (Op::Add, _) => fold(args, T::plus)?,
            (Op::Mul, _) => fold(args, T::times)?,
            (Op::Neg, [value]) => value.map(T::negated),
            (Op::Div, [left, right]) => left.zip(right, |a, b| a.over(b, bits)),
            (Op::Pow, [base, exponent]) if is_integer(&expr.args()[1]) => {
                base.zip(exponent, |base, exponent| integer_power(base, exponent, bits))
            }
            (Op::Pow, [base, exponent]) => {
                self.spend(rows * cols * SERIES_COST, &[], 1)?;
                base.zip(exponent, |base, p| base.pow(p, bits))
            }
            (Op::MatMul, [first, rest @ ..]) => self.matrix_product(first, rest)?,
            (Op::MatPow, [matrix, exponent]) => {
                self.matrix_power(expr, matrix, exponent.first())?
            }
            (Op::Transpose, [value]) => value.transposed(),
            (Op::Index, [vector, index]) => {
                Matrix::scalar(vector.entries.get(position(index)?).ok_or(MISSHAPEN)?.clone())
            }
            (Op::Index | Op::Slice, [matrix, row, col]) => {
                let (top, left) = (position(row)?, position(col)?);
                if top + rows > matrix.rows || left + cols > matrix.cols {
                    return Err(MISSHAPEN);
                }
                Matrix::from_fn(rows, cols, |i, j| matrix[(top + i, left + j)].clone())
            }
            (Op::Blocks { per_row }, _) => assemble(args, *per_row, (rows, cols))?,
            (Op::Call(func), _) => self.function(*func, expr, args)?,
            (Op::Unnamed(name), _) => self.stand_in(name, args)?,
            _ => return Err(Fault::Unknown("a condition stands where a value is needed")),
        })
    }

    fn matrix_product(&self, first: &Matrix<T>, rest: &[Matrix<T>]) -> Outcome<Matrix<T>> {
        rest.iter().try_fold(first.clone(), |product, next| {
            self.spend(product.entries.len() * next.cols, std::slice::from_ref(&product), 1)?;
            if product.cols == next.rows { Ok(product.product(next)) } else { Err(MISSHAPEN) }
        })
    }

    fn matrix_power(&self, expr: &Expr, matrix: &Matrix<T>, exponent: &T) -> Outcome<Matrix<T>> {
        let bits = self.bits();
        let whole = exponent.rational().and_then(|exponent| exponent.to_i64());
        if let Some(whole) = whole {
            let (size, side) = (whole.unsigned_abs(), matrix.rows);
            let products = 2 * (size.max(1).ilog2() as usize + 1);
            let growth = size.min(1024) as usize * if whole < 0 { side } else { 1 };
            self.spend(side.pow(3) * products, std::slice::from_ref(matrix), growth)?;
            return Ok(if whole < 0 {
                matrix.inverse(bits).power(size)
            } else {
                matrix.power(size)
            });
        }
        if is_integer(&expr.args()[1]) {
            return Err(Fault::Unknown("an integer exponent is uncertain or too large"));
        }
        self.spend_on_spectrum(matrix)?;
        let power = matrix.ranges().spectral(&Spectral::Power(exponent.range()), bits);
        let inputs = [&matrix.entries[..], std::slice::from_ref(exponent)].concat();
        Ok(power.map(|entry| T::depending_on(&inputs, entry.clone())))
    }

    /// Only the first piece whose condition holds is evaluated.
    fn piecewise(&mut self, args: &[Expr]) -> Outcome<Matrix<T>> {
        let [condition, value, rest @ ..] = args else {
            return self.value(args.first().ok_or(MISSHAPEN)?);
        };
        // The language leaves open what an undefined condition selects.
        let undefined = Fault::Unknown("a condition of `piecewise` is undefined");
        let (truth, in_doubt) = self.apart(|this| this.truth(condition));
        match truth.ok().filter(|_| !in_doubt).ok_or(undefined)? {
            Truth::True => self.value(value),
            Truth::False => self.piecewise(rest),
            Truth::Uncertain => {
                let ranges = match (self.value(value), self.piecewise(rest)) {
                    (Ok(first), Ok(second)) => first.ranges().zip(&second.ranges(), Real::hull),
                    (Ok(only), Err(Fault::Undefined(_))) | (Err(Fault::Undefined(_)), Ok(only)) => {
                        self.in_doubt = true;
                        only.ranges()
                    }
                    (Err(fault @ Fault::Unknown(_)), _) | (_, Err(fault)) => return Err(fault),
                };
                Ok(ranges.map(|range| T::varying(range.clone())))
            }
        }
    }

    /// Does a task, and returns the doubt that it raises in place of recording it.
    pub(super) fn apart<R>(&mut self, task: impl FnOnce(&mut Self) -> R) -> (R, bool) {
        let before = self.take_doubt();
        let result = task(self);
        (result, std::mem::replace(&mut self.in_doubt, before))
    }

    fn stand_in(&mut self, name: &str, args: &[Matrix<T>]) -> Outcome<Matrix<T>> {
        let missing = Fault::Unknown("an unnamed function has no stand-in");
        let stand_in = self.context.stand_ins.get(name).ok_or(missing)?;
        let mut inner = Evaluator::new(self.context, &stand_in.sizes);
        for (symbol, value) in stand_in.arguments.iter().zip(args) {
            if inner.dims(&symbol.shape)? != value.dims() {
                return Err(MISSHAPEN);
            }
            inner.bind(symbol, value.clone());
        }
        // A stand-in is known to be defined everywhere, so its doubts are dropped.
        inner.value(&stand_in.body)
    }
}

pub(super) fn fold<T: Scalar>(args: &[Matrix<T>], combine: fn(&T, &T) -> T) -> Outcome<Matrix<T>> {
    let (first, rest) = args.split_first().ok_or(MISSHAPEN)?;
    Ok(rest.iter().fold(first.clone(), |all, next| all.zip(next, combine)))
}

fn integer_power<T: Scalar>(base: &T, exponent: &T, bits: u32) -> T {
    match exponent.rational().and_then(|exponent| exponent.to_i64()) {
        Some(whole) => base.powi(whole, bits),
        None if base.signs().is_positive() => base.pow(exponent, bits),
        None => T::depending_on(&[base.clone(), exponent.clone()], Real::UNKNOWN),
    }
}

/// An index, counted from zero.
fn position<T: Scalar>(index: &Matrix<T>) -> Outcome<usize> {
    let whole = index.first().rational().and_then(|index| index.to_i64());
    let position = whole.and_then(|whole| u32::try_from(whole - 1).ok());
    Ok(position.ok_or(Fault::Unknown("an index is not known to be an integer"))? as usize)
}

fn assemble<T: Scalar>(
    blocks: &[Matrix<T>],
    per_row: usize,
    (rows, cols): (usize, usize),
) -> Outcome<Matrix<T>> {
    let mut entries = Vec::new();
    for band in blocks.chunks(per_row) {
        let width: usize = band.iter().map(|block| block.cols).sum();
        if width != cols || band.iter().any(|block| block.rows != band[0].rows) {
            return Err(MISSHAPEN);
        }
        for row in 0..band[0].rows {
            for block in band {
                entries.extend_from_slice(&block.entries[row * block.cols..][..block.cols]);
            }
        }
    }
    if entries.len() == rows * cols { Ok(Matrix { rows, cols, entries }) } else { Err(MISSHAPEN) }
}
