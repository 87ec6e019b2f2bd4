//! Multiplying out, and its opposite: taking out common factors and denominators.

use std::collections::BTreeMap;

use super::arithmetic::{
    as_power, coefficient, factors, integer, is_zero, power, product, sum, terms, whole_terms,
};
use super::calls::of;
use super::matrix::{matmul, transpose};
use super::normal::rebuild;
use crate::expr::{Expr, Func, Op};
use crate::numeric::Rational;
use crate::numeric::labour::Allowance;

/// The most products of terms that one multiplication may form.
const MOST_TERMS: usize = 3000;

/// The most labour for one expansion, which long products and long numbers would exceed.
const MOST_LABOUR: usize = 3_000_000;

/// The highest power of a sum that is multiplied out.
const HIGHEST_POWER: i64 = 24;

/// Multiplies out products and whole powers of sums, also under `sum` and `trace`.
///
/// `None` if the result would be too large.
pub fn expand(expr: &Expr) -> Option<Expr> {
    expand_within(expr, Allowance::of(MOST_LABOUR))
}

fn expand_within(expr: &Expr, labour: Allowance) -> Option<Expr> {
    let args = expr.args();
    let expanded_args =
        || args.iter().map(|arg| expand_within(arg, labour)).collect::<Option<Vec<_>>>();
    match expr.op() {
        Op::Add | Op::Fill | Op::Call(Func::Sum | Func::Trace | Func::DiagMatrix) => {
            let result = rebuild(expr, expanded_args()?);
            // Taking scalars out of a sum can leave a product of sums, such as `(n - 1)*(a + b)`.
            if matches!(expr.op(), Op::Call(_)) && result != *expr {
                expand_within(&result, labour)
            } else {
                Some(result)
            }
        }
        Op::Mul => expanded_args()?
            .iter()
            .try_fold(integer(1), |result, factor| times(&result, factor, labour)),
        Op::MatMul => matrix_product(&expanded_args()?),
        Op::Pow => expanded_power(expr, labour),
        Op::MatPow if matches!(args[0].op(), Op::Add | Op::MatMul) => {
            match args[1].as_number().and_then(Rational::to_i64) {
                Some(count @ 2..=6) => {
                    matrix_product(&vec![expand_within(&args[0], labour)?; count as usize])
                }
                _ => Some(expr.clone()),
            }
        }
        _ => Some(expr.clone()),
    }
}

fn expanded_power(expr: &Expr, labour: Allowance) -> Option<Expr> {
    let (base, exponent) = as_power(expr);
    let Some(p) = exponent.as_number().filter(|p| **p > Rational::ONE) else {
        return Some(expr.clone());
    };
    let expanded = expand_within(&base, labour)?;
    if *expanded.op() != Op::Add {
        return Some(if p.is_integer() { power(&expanded, &exponent) } else { expr.clone() });
    }
    let count = p.floor().to_i64().filter(|&count| count <= HIGHEST_POWER)?;
    let root = power(&base, &Expr::number(p - p.floor()));
    (0..count).try_fold(root, |result, _| times(&result, &expanded, labour))
}

/// The product of two expanded expressions.
fn times(left: &Expr, right: &Expr, labour: Allowance) -> Option<Expr> {
    if terms(left).len() * terms(right).len() > MOST_TERMS {
        return None;
    }
    let mut products = Vec::new();
    for a in whole_terms(left) {
        if labour.is_spent() {
            return None;
        }
        for b in whole_terms(right) {
            let term = &a * &b;
            // Two roots of a sum may have merged into a whole power of it.
            products.push(if has_whole_power_of_sum(&term) {
                expand_within(&term, labour)?
            } else {
                term
            });
        }
    }
    Some(sum(products))
}

fn has_whole_power_of_sum(term: &Expr) -> bool {
    factors(term).iter().any(|factor| match (factor.op(), factor.args()) {
        (Op::Pow, [base, p]) => {
            *base.op() == Op::Add && p.as_number().is_some_and(|p| *p > Rational::ONE)
        }
        (op, _) => *op == Op::Add,
    })
}

fn matrix_product(links: &[Expr]) -> Option<Expr> {
    let mut result = links[0].clone();
    for link in &links[1..] {
        if terms(&result).len() * terms(link).len() > MOST_TERMS {
            return None;
        }
        let row = |a: Expr| whole_terms(link).map(move |b| matmul([a.clone(), b]));
        result = sum(whole_terms(&result).flat_map(row).collect::<Vec<_>>());
    }
    Some(result)
}

/// The expression as `factors * rest`, where `rest` is expanded, has no denominators, and its terms
/// have no power in common. Each factor is a power that is defined wherever the expression is.
pub fn common_factors(expr: &Expr) -> Option<(Vec<Expr>, Expr)> {
    const MOST_ROUNDS: usize = 6;

    let mut taken = Vec::new();
    let mut rest = expr.clone();
    for round in 0..MOST_ROUNDS {
        // Factors are first sought before expanding, which would hide those that are sums.
        let common = shared_powers(&rest);
        if common.is_empty() && round > 0 {
            break;
        }
        let inverse: Vec<Expr> =
            common.iter().map(|(base, exponent)| power(base, &-exponent)).collect();
        let divided = whole_terms(&rest).map(|term| product(inverse.iter().cloned().chain([term])));
        rest = expand(&sum(divided.collect::<Vec<_>>()))?;
        taken.extend(common.iter().map(|(base, exponent)| power(base, exponent)));
    }
    Some((taken, rest))
}

/// For each base, the lowest power of it among the terms, if that divides them all.
fn shared_powers(expr: &Expr) -> Vec<(Expr, Expr)> {
    let all = terms(expr);
    let mut exponents: BTreeMap<Expr, Vec<Expr>> = BTreeMap::new();
    for (base, exponent) in all.iter().flat_map(factors).map(as_power) {
        exponents.entry(base).or_default().push(exponent);
    }

    let mut shared = Vec::new();
    for (base, exponents) in exponents {
        if exponents.len() == all.len() {
            let offsets: Option<Vec<Rational>> = exponents
                .iter()
                .map(|exponent| (exponent - &exponents[0]).as_number().cloned())
                .collect();
            if let Some(lowest) = offsets.and_then(|offsets| offsets.into_iter().min()) {
                shared.push((base, &exponents[0] + &Expr::number(lowest)));
                continue;
            }
        }
        // A negative power shows that the base is not zero, so every term may be multiplied by it.
        let lowest = exponents.iter().filter_map(Expr::as_number).min();
        shared.extend(lowest.filter(|p| p.is_negative()).map(|p| (base, Expr::number(p.clone()))));
    }
    shared
}

/// Whether algebra alone shows that the expression is zero wherever it is defined.
pub fn vanishes(expr: &Expr) -> bool {
    let cancels = |expr: &Expr| common_factors(expr).is_some_and(|(_, rest)| is_zero(&rest));
    is_zero(expr) || cancels(expr) || {
        let canonical = with_expanded_arguments(expr);
        canonical != *expr && cancels(&canonical)
    }
}

/// Multiplies out at every level, but not under a binder or in a piece.
pub fn with_expanded_arguments(expr: &Expr) -> Expr {
    if expr.args().is_empty() || matches!(expr.op(), Op::Bind(_) | Op::Piecewise) {
        return expr.clone();
    }
    let rebuilt = rebuild(expr, expr.args().iter().map(with_expanded_arguments));
    let expanded = expand(&rebuilt).unwrap_or(rebuilt);
    inner_products_as_words(&expanded)
}

/// Writes each `sum(A.*B)` in an expanded expression as `trace(A'*B)`, so that it can merge with
/// matrix products.
pub fn inner_products_as_words(expr: &Expr) -> Expr {
    let as_word = |factor: &Expr| {
        let (base, exponent) = as_power(factor);
        let inner = &base.as_call(Func::Sum)?[0];
        let (left, right) = match (inner.op(), inner.args()) {
            (Op::Mul, [left, right]) => (left, right),
            (Op::Pow, [base, p]) if *p == integer(2) => (base, base),
            _ => return None,
        };
        Some(power(&of(Func::Trace, &matmul([transpose(left), right.clone()])), &exponent))
    };
    let converted = |term: &Expr| {
        let parts =
            factors(term).iter().map(|factor| as_word(factor).unwrap_or_else(|| factor.clone()));
        product(parts.chain([Expr::number(coefficient(term))]))
    };
    sum(terms(expr).iter().map(converted)).filling(expr.shape())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::Symbol;

    #[test]
    fn an_expansion_gives_up_when_it_takes_too_much_labour() {
        let x = Expr::symbol(&Symbol::scalar("x"));
        let rising = |count: i64| product((1..=count).map(|i| &x + &integer(i)));
        assert_eq!(terms(&expand(&rising(20)).unwrap()).len(), 21);
        assert!(expand(&rising(1400)).is_none());
    }
}
