//! The primitive functions of one scalar: their enclosures and their derivatives.

use super::definition::{add, div, mul, neg, of, pow};
use crate::expr::{Expr, Func, Op};
use crate::numeric::{Range, Rational};

/// The values of an entrywise primitive function, given the ranges of its arguments.
pub fn enclosure(func: Func, args: &[Range]) -> Range {
    let x = args[0];
    let odd = |x: Range, function: fn(f64) -> f64| x.increasing(function, (0.0, 0.0));
    let half = Range::point(0.5);
    let unit = Range::open(-1.0, 1.0);
    let arcsine = || odd(x.meet(Range::closed(-1.0, 1.0)), libm::asin);

    match func {
        Func::Abs => x.abs(),
        Func::Exp => x.exp(),
        Func::Log => x.log(),
        Func::Sin => x.sin(),
        Func::Cos => x.cos(),
        Func::Tan => x.sin() * x.cos().recip(),
        Func::Atan => odd(x, libm::atan),
        Func::Asin => arcsine(),
        Func::Acos => (Range::PI * half - arcsine()).meet(Range::NONNEGATIVE),
        Func::Sinh => odd(x, libm::sinh),
        Func::Cosh => x.abs().increasing(libm::cosh, (0.0, 1.0)),
        Func::Tanh => odd(x, libm::tanh).meet(unit),
        Func::Erf => odd(x, libm::erf).meet(unit),
        Func::NormCdf => {
            let scaled = x * half.sqrt();
            (scaled.increasing(|x| libm::erfc(-x), (0.0, 1.0)) * half).meet(Range::open(0.0, 1.0))
        }
        Func::Floor => x.floor(),
        Func::Ceil => -(-x).floor(),
        Func::Sign => (x * Range::POSITIVE).integers().meet(Range::closed(-1.0, 1.0)),
        Func::Gamma if x.is_positive() => Range::open(0.88, f64::INFINITY),
        Func::LogGamma => Range::open(-0.13, f64::INFINITY),
        Func::Entr if x.hi() <= 1.0 => Range::closed(0.0, 0.37),
        Func::Entr => Range::open(f64::NEG_INFINITY, 0.37),
        Func::Huber => Range::NONNEGATIVE,
        Func::Maximum => args.iter().fold(x, |largest, &arg| largest.max(arg)),
        Func::Minimum => args.iter().fold(x, |least, &arg| least.min(arg)),
        _ => Range::ALL,
    }
}

/// The derivative at `x` of a primitive function that is analytic inside its domain.
pub fn derivative(func: Func, x: &Expr) -> Option<Expr> {
    let number = |value: i64| Expr::number(value);
    let at = |func| of(func, x.clone());
    let square = |value| pow(value, number(2));
    let inverse_root = |value| pow(value, Expr::number(Rational::new(-1, 2)));
    let arcsine = || inverse_root(add(number(1), neg(square(x.clone()))));

    Some(match func {
        Func::Exp => at(Func::Exp),
        Func::Log => div(number(1), x.clone()),
        Func::Sin => at(Func::Cos),
        Func::Cos => neg(at(Func::Sin)),
        Func::Tan => add(number(1), square(at(Func::Tan))),
        Func::Atan => div(number(1), add(number(1), square(x.clone()))),
        Func::Asin => arcsine(),
        Func::Acos => neg(arcsine()),
        Func::Sinh => at(Func::Cosh),
        Func::Cosh => at(Func::Sinh),
        Func::Tanh => add(number(1), neg(square(at(Func::Tanh)))),
        Func::Erf => {
            let scale = mul(number(2), inverse_root(Expr::apply(Op::Pi, vec![])));
            mul(scale, of(Func::Exp, neg(square(x.clone()))))
        }
        Func::NormCdf => at(Func::NormPdf),
        Func::Entr => neg(add(number(1), at(Func::Log))),
        _ => return None,
    })
}
