//! Continuity from the form of an expression.

use crate::expr::{Expr, Func, Op, Symbol};

/// Whether the expression is continuous in the variables on the set where it is defined.
pub fn is_continuous<'a>(expr: &Expr, variables: impl Iterator<Item = &'a Symbol> + Clone) -> bool {
    use Func::{Ceil, Floor, KlDiv, Rank, RelEntr, Sign};

    !expr.any(&|node| {
        let may_jump = matches!(
            node.op(),
            Op::Call(Floor | Ceil | Sign | Rank | RelEntr | KlDiv)
                | Op::Piecewise
                | Op::Bind(_)
                | Op::Unnamed(_)
        );
        may_jump && variables.clone().any(|variable| node.mentions(variable))
    })
}
