//! Solving an equation in which the unknown occurs once.

use super::arithmetic::{integer, power, product, sum};
use super::calls::of;
use crate::expr::{Expr, Func, Op, Symbol};

/// Candidates for the `x` at which the expression is zero, found by undoing its operations. They
/// need not be defined, nor be solutions: whoever uses one checks it.
pub fn solutions(expr: &Expr, x: &Symbol) -> Vec<Expr> {
    undo(expr, x, integer(0)).unwrap_or_default()
}

fn undo(left: &Expr, x: &Symbol, right: Expr) -> Option<Vec<Expr>> {
    use Func::*;
    if left.as_symbol() == Some(x) {
        return Some(vec![right]);
    }
    let (moving, fixed): (Vec<Expr>, Vec<Expr>) =
        left.args().iter().cloned().partition(|arg| arg.mentions(x));
    let [inner] = moving.as_slice() else { return None };
    let either_sign = |value: Expr| vec![value.clone(), -&value];
    let values = match left.op() {
        Op::Add => vec![&right - &sum(fixed)],
        Op::Mul => vec![&right / &product(fixed)],
        Op::Pow if left.args()[0] == *inner => {
            let root = power(&right, &(&integer(1) / &fixed[0]));
            if fixed[0].as_number().is_some_and(|p| p.is_even()) {
                either_sign(root)
            } else {
                vec![root]
            }
        }
        Op::Call(Exp) => vec![of(Log, &right)],
        Op::Call(Log) => vec![of(Exp, &right)],
        Op::Call(Abs) => either_sign(right),
        _ => return None,
    };
    Some(values.into_iter().filter_map(|value| undo(inner, x, value)).flatten().collect())
}
