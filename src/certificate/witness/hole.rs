//! The quantities whose change of sign shows a hole in a domain.

use crate::atoms::natural_domain;
use crate::eval::is_continuous;
use crate::expr::{Expr, Func, Op, Rel, Symbol};

/// Expressions that are continuous in the variables where they are defined, and that are defined
/// and have no zero entry wherever the conditions hold and the value is defined.
pub fn nonvanishing<'a>(
    conditions: impl Iterator<Item = &'a Expr> + Clone,
    value: Option<&'a Expr>,
    variables: &[Symbol],
) -> Vec<Expr> {
    // A later alternative of an `or` need not be defined, so only plain relations are read.
    let relations = conditions.filter(|condition| matches!(condition.op(), Op::Rel(_)));
    let natural = relations.clone().chain(value).flat_map(natural_domain);

    let mut found = Vec::new();
    for condition in natural.chain(relations.cloned()) {
        if let (Op::Rel(Rel::Unequal | Rel::Greater | Rel::Less), [left, right]) =
            (condition.op(), condition.args())
        {
            let is_zero = |side: &Expr| side.as_number().is_some_and(|value| value.is_zero());
            let negated = || Expr::apply(Op::Neg, vec![right.clone()]);
            let difference = match (is_zero(left), is_zero(right)) {
                (_, true) => left.clone(),
                (true, _) => right.clone(),
                _ => Expr::apply(Op::Add, vec![left.clone(), negated()]),
            };
            collect_factors(&difference, &mut found);
        }
    }
    found.retain(|quantity| is_continuous(quantity, variables.iter()));
    found
}

/// The expression, and each part at whose zeros it is zero or undefined.
fn collect_factors(expr: &Expr, found: &mut Vec<Expr>) {
    let factors = match (expr.op(), expr.args()) {
        (Op::Mul | Op::Div | Op::Neg | Op::Call(Func::Abs | Func::Square | Func::Sqrt), args) => {
            args
        }
        (Op::Pow, args) if args[1].as_number().is_some_and(|p| !p.is_zero()) => &args[..1],
        _ => &[],
    };
    factors.iter().for_each(|factor| collect_factors(factor, found));
    found.push(expr.clone());
}
