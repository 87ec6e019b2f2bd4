//! Matrix products, powers, transposes, traces and determinants in normal form.
//!
//! Transposes sit at the leaves, scalars outside products, `inv(X)` is `X^-1`, and the inner product
//! of two vectors is the sum of their entrywise product.

use super::arithmetic::{integer, is_zero, power, product, sum, unfilled, whole_terms};
use super::calls::{call, of};
use super::normal::{normalize, rebuild};
use crate::atoms::is_integer;
use crate::expr::{Dim, Expr, Func, Kind, Op, Shape};

/// An array as a scalar times an array that has no scalar factor.
pub fn split_scalars(array: &Expr) -> (Expr, Expr) {
    match array.op() {
        Op::Fill => (unfilled(array).clone(), integer(1).filling(array.shape())),
        Op::Mul => {
            let (scalars, rest): (Vec<Expr>, Vec<Expr>) =
                array.args().iter().cloned().partition(Expr::is_scalar);
            (product(scalars), product(rest))
        }
        _ => (integer(1), array.clone()),
    }
}

/// The factors of a matrix product.
pub fn word(expr: &Expr) -> &[Expr] {
    if *expr.op() == Op::MatMul { expr.args() } else { std::slice::from_ref(expr) }
}

pub fn is_symmetric(matrix: &Expr) -> bool {
    matrix.shape().is_square() && transpose(matrix) == *matrix
}

pub fn transpose(x: &Expr) -> Expr {
    let args = x.args();
    let transposed_args = || args.iter().map(transpose).collect::<Vec<_>>();
    match x.op() {
        _ if x.is_scalar() => x.clone(),
        Op::Symbol(symbol) if symbol.kind == Kind::Symmetric => x.clone(),
        // The arguments of `logm` and of a fractional power are symmetric wherever they are defined.
        Op::Identity | Op::Call(Func::DiagMatrix | Func::Logm) => x.clone(),
        Op::MatPow if !is_integer(&args[1]) => x.clone(),
        Op::Transpose => args[0].clone(),
        Op::Fill => args[0].filling(&x.shape().transposed()),
        Op::MatMul => matmul(args.iter().rev().map(transpose)),
        Op::MatPow | Op::Call(Func::Expm | Func::Kron) => rebuild(x, transposed_args()),
        Op::Blocks { per_row } => {
            let by_columns =
                (0..*per_row).flat_map(|column| args[column..].iter().step_by(*per_row));
            Expr::apply(
                Op::Blocks { per_row: args.len() / per_row },
                by_columns.map(transpose).collect(),
            )
        }
        _ if x.is_entrywise() => rebuild(x, transposed_args()),
        _ => Expr::apply(Op::Transpose, vec![x.clone()]),
    }
}

/// The matrix product of at least one factor.
pub fn matmul(multiplicands: impl IntoIterator<Item = Expr>) -> Expr {
    let multiplicands: Vec<Expr> = multiplicands.into_iter().collect();
    let last = &multiplicands[multiplicands.len() - 1];
    let shape = Shape::matrix(multiplicands[0].shape().rows.clone(), last.shape().cols.clone());

    let mut scalars = Vec::new();
    let mut chain: Vec<Expr> = Vec::new();
    for multiplicand in &multiplicands {
        append(&mut chain, &mut scalars, multiplicand);
    }
    let matrix = match chain.len() {
        0 if shape.is_scalar() => integer(1),
        0 => Expr::identity(shape.rows),
        1 => chain.remove(0),
        _ => Expr::apply(Op::MatMul, chain),
    };
    product(scalars.into_iter().chain([matrix]))
}

/// Multiplies the chain by one more factor, moving whatever is a scalar out of it.
fn append(chain: &mut Vec<Expr>, scalars: &mut Vec<Expr>, factor: &Expr) {
    if factor.is_scalar() {
        return scalars.push(factor.clone());
    }
    let (scalar, array) = split_scalars(factor);
    scalars.push(scalar);

    for next in word(&array).iter().filter(|next| *next.op() != Op::Identity) {
        if let Some(merged) = chain.last().and_then(|previous| merged_powers(previous, next)) {
            chain.pop();
            append(chain, scalars, &merged);
            continue;
        }
        if let Some(previous) =
            chain.pop_if(|previous| *next < *previous && underlying(previous) == underlying(next))
        {
            append(chain, scalars, next);
            append(chain, scalars, &previous);
            continue;
        }
        chain.push(next.clone());
        let row = chain.iter().rposition(|link| link.shape().rows == Dim::ONE);
        if let Some(start) = row.filter(|_| next.shape().cols == Dim::ONE) {
            scalars.push(scalar_word(chain.split_off(start)));
        }
    }
}

/// The matrix that this one is a function of. Functions of one matrix commute.
fn underlying(matrix: &Expr) -> Expr {
    let is_shift = |term: &Expr| *split_scalars(term).1.op() == Op::Identity;
    match (matrix.op(), matrix.args()) {
        (Op::MatPow | Op::Call(Func::Expm | Func::Logm), [inner, ..]) => underlying(inner),
        (Op::Add, [shift, inner] | [inner, shift]) if is_shift(shift) && !inner.is_scalar() => {
            underlying(inner)
        }
        (Op::Mul, _) if split_scalars(matrix).1 != *matrix => underlying(&split_scalars(matrix).1),
        _ => matrix.clone(),
    }
}

fn as_matrix_power(matrix: &Expr) -> (&Expr, Expr) {
    match matrix.op() {
        Op::MatPow => (&matrix.args()[0], matrix.args()[1].clone()),
        _ => (matrix, integer(1)),
    }
}

fn merged_powers(left: &Expr, right: &Expr) -> Option<Expr> {
    let ((base, p), (other, q)) = (as_matrix_power(left), as_matrix_power(right));
    (base == other).then(|| matrix_power(base, &(&p + &q)))
}

/// A row, matrices and a column. It equals its transpose, so the smaller of the two is kept.
fn scalar_word(links: Vec<Expr>) -> Expr {
    if let [row, column] = links.as_slice() {
        return of(Func::Sum, &(&transpose(row) * column));
    }
    if let [row, diagonal, column] = links.as_slice()
        && let Some([weights]) = diagonal.as_call(Func::DiagMatrix)
    {
        return of(Func::Sum, &product([transpose(row), weights.clone(), column.clone()]));
    }
    // A matrix of ones is a column of them times a row.
    if let Some(at) =
        links.iter().position(|link| *link.op() == Op::Fill && !link.shape().is_vector())
    {
        let ones = |length: &Dim| integer(1).filling(&Shape::vector(length.clone()));
        let halves = [ones(&links[at].shape().rows), transpose(&ones(&links[at].shape().cols))];
        return matmul([&links[..at], &halves, &links[at + 1..]].concat());
    }
    let reversed: Vec<Expr> = links.iter().rev().map(transpose).collect();
    Expr::apply(Op::MatMul, links.min(reversed))
}

pub fn matrix_power(base: &Expr, exponent: &Expr) -> Expr {
    let args = base.args();
    let whole = exponent.as_number().and_then(|p| p.to_i64());
    let (scalar, array) = split_scalars(base);
    match (base.op(), whole) {
        _ if base.is_scalar() => power(base, exponent),
        (Op::Identity, _) | (_, Some(1)) => base.clone(),
        (_, Some(0)) => Expr::identity(base.shape().rows.clone()),
        (Op::MatPow, Some(_)) => matrix_power(&args[0], &(&args[1] * exponent)),
        (Op::Mul, Some(_)) if array != *base => {
            &power(&scalar, exponent) * &matrix_power(&array, exponent)
        }
        (Op::Call(Func::DiagMatrix), Some(_)) => of(Func::DiagMatrix, &power(&args[0], exponent)),
        (Op::MatMul, Some(-1)) if args.iter().all(|link| link.shape().is_square()) => {
            matmul(args.iter().rev().map(|link| matrix_power(link, exponent)))
        }
        _ => Expr::apply(Op::MatPow, vec![base.clone(), exponent.clone()]),
    }
}

pub(super) fn trace(matrix: &Expr) -> Expr {
    if matrix.is_scalar() {
        return matrix.clone();
    }
    sum(whole_terms(matrix).map(|term| {
        let (scalar, array) = split_scalars(&term);
        let inner = match array.op() {
            Op::Identity | Op::Fill => normalize(&Expr::of_dim(&array.shape().rows)),
            Op::Add => trace(&array),
            Op::Call(Func::DiagMatrix) => of(Func::Sum, &array.args()[0]),
            Op::Call(Func::Logm) => of(Func::Log, &determinant(&array.args()[0])),
            _ => trace_of_word(word(&array)),
        };
        &scalar * &inner
    }))
}

/// The trace is cyclic and ignores a transpose, so the least such arrangement is kept.
fn trace_of_word(links: &[Expr]) -> Expr {
    let rotated = |links: &[Expr], start: usize| [&links[start..], &links[..start]].concat();

    if let Some(row) = links.iter().position(|link| link.shape().rows == Dim::ONE) {
        return matmul(rotated(links, row));
    }
    if links.len() > 1 && merged_powers(&links[links.len() - 1], &links[0]).is_some() {
        return trace(&matmul(rotated(links, 1)));
    }
    let reversed: Vec<Expr> = links.iter().rev().map(transpose).collect();
    let arrangements =
        (0..links.len()).flat_map(|start| [rotated(links, start), rotated(&reversed, start)]);
    let least = arrangements.min().unwrap_or_default();
    Expr::call(Func::Trace, [matmul(least)])
}

pub(super) fn determinant(matrix: &Expr) -> Expr {
    let args = matrix.args();
    let (scalar, array) = split_scalars(matrix);
    match matrix.op() {
        _ if matrix.is_scalar() || is_zero(matrix) => unfilled(matrix).clone(),
        Op::Identity => integer(1),
        Op::Transpose => determinant(&args[0]),
        Op::MatPow => power(&determinant(&args[0]), &args[1]),
        Op::Call(Func::Expm) => of(Func::Exp, &trace(&args[0])),
        Op::Call(Func::DiagMatrix) => call(Func::Prod, args),
        Op::MatMul if args.iter().all(|link| link.shape().is_square()) => {
            product(args.iter().map(determinant))
        }
        Op::Mul if array != *matrix => {
            &power(&scalar, &normalize(&Expr::of_dim(&matrix.shape().rows))) * &determinant(&array)
        }
        _ => Expr::call(Func::Det, [matrix.clone()]),
    }
}
