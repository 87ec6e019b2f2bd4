//! The functions that are abbreviations.

use crate::expr::{Expr, Func, Op};
use crate::numeric::Rational;

/// An expression that equals `func(args)` on that function's domain; `None` for a primitive.
pub fn definition(func: Func, args: &[Expr]) -> Option<Expr> {
    let x = || args[0].clone();
    let y = || args[1].clone();
    let number = |value: i64| Expr::number(value);
    let count = || {
        let shape = args[0].shape();
        mul(Expr::of_dim(&shape.rows), Expr::of_dim(&shape.cols))
    };
    let root = |value: Expr| pow(value, Expr::number(Rational::new(1, 2)));
    let pi = || Expr::apply(Op::Pi, vec![]);

    Some(match func {
        Func::Sqrt => root(x()),
        Func::Square => pow(x(), number(2)),
        Func::InvPos => div(number(1), x()),
        Func::Pos => Expr::call(Func::Maximum, [x(), number(0)]),
        Func::Neg => Expr::call(Func::Maximum, [neg(x()), number(0)]),
        Func::Log2 => div(of(Func::Log, x()), of(Func::Log, number(2))),
        Func::Log10 => div(of(Func::Log, x()), of(Func::Log, number(10))),
        Func::Log1p => of(Func::Log, add(number(1), x())),
        Func::XExp => mul(x(), of(Func::Exp, x())),
        Func::Logistic => of(Func::Log, add(number(1), of(Func::Exp, x()))),
        Func::Sigmoid => div(number(1), add(number(1), of(Func::Exp, neg(x())))),
        Func::NormPdf => {
            let bell = of(Func::Exp, div(pow(x(), number(2)), number(-2)));
            div(bell, root(mul(number(2), pi())))
        }
        Func::KlDiv => add(Expr::call(Func::RelEntr, args), add(neg(x()), y())),
        Func::Mean => div(of(Func::Sum, x()), count()),
        Func::Dot => of(Func::Sum, mul(x(), y())),
        Func::SumSquares => of(Func::Sum, pow(x(), number(2))),
        Func::QuadOverLin => div(of(Func::SumSquares, x()), y()),
        Func::LogSumExp => of(Func::Log, of(Func::Sum, of(Func::Exp, x()))),
        Func::GeoMean => pow(of(Func::Prod, x()), div(number(1), count())),
        Func::HarmonicMean => div(count(), of(Func::Sum, div(number(1), x()))),
        Func::SumSmallest => neg(Expr::call(Func::SumLargest, [neg(x()), y()])),
        Func::QuadForm => quadratic_form(x(), y()),
        Func::MatrixFrac => quadratic_form(x(), of(Func::Inv, y())),
        Func::LogDet => of(Func::Log, of(Func::Det, x())),
        _ => return None,
    })
}

/// `x'*P*x`, or its trace where `x` has several columns.
fn quadratic_form(x: Expr, matrix: Expr) -> Expr {
    let transposed = Expr::apply(Op::Transpose, vec![x.clone()]);
    let product = Expr::apply(Op::MatMul, vec![transposed, matrix, x]);
    if product.is_scalar() { product } else { of(Func::Trace, product) }
}

pub(super) fn of(func: Func, x: Expr) -> Expr {
    Expr::call(func, [x])
}

pub(super) fn neg(x: Expr) -> Expr {
    Expr::apply(Op::Neg, vec![x])
}

pub(super) fn add(x: Expr, y: Expr) -> Expr {
    Expr::apply(Op::Add, vec![x, y])
}

pub(super) fn mul(x: Expr, y: Expr) -> Expr {
    Expr::apply(Op::Mul, vec![x, y])
}

pub(super) fn div(x: Expr, y: Expr) -> Expr {
    Expr::apply(Op::Div, vec![x, y])
}

pub(super) fn pow(x: Expr, y: Expr) -> Expr {
    Expr::apply(Op::Pow, vec![x, y])
}
