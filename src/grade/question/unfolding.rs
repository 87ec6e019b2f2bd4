//! Cone constraints as polynomial inequalities, which sign reasoning sees through more easily.

use crate::algebra::{
    coefficient, condition, entries, expand, is_symmetric, of, sides, sum, terms,
};
use crate::expr::{Expr, Func, Op, Rel};

/// Normal conditions that hold at the same points.
pub fn unfolded(conditions: &[Expr]) -> Vec<Expr> {
    let unfold = |own: &Expr| match (second_order(own), semidefinite(own)) {
        (Some((bound, vector)), _) => {
            nonnegative([&(&bound * &bound) - &squared_length(&vector), bound])
        }
        // Sylvester's criterion.
        (_, Some([a, b, c])) => nonnegative([&(&a * &c) - &(&b * &b), a, c]),
        _ => vec![own.clone()],
    };
    conditions.iter().flat_map(unfold).collect()
}

/// What else follows: no entry of a vector is larger than its norm.
pub fn consequences(conditions: &[Expr]) -> Vec<Expr> {
    let follow = |(bound, vector): (Expr, Expr)| {
        let parts = blocks(&vector).into_iter().filter(Expr::is_scalar);
        nonnegative(parts.flat_map(|part| [&bound - &part, &bound + &part]))
    };
    conditions.iter().filter_map(second_order).flat_map(follow).collect()
}

fn nonnegative(gaps: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
    gaps.into_iter().map(|gap| condition(&expand(&gap).unwrap_or(gap), Rel::AtLeast)).collect()
}

fn blocks(vector: &Expr) -> Vec<Expr> {
    match vector.op() {
        Op::Blocks { .. } => vector.args().to_vec(),
        _ => entries(vector).map_or_else(|| vec![vector.clone()], |rows| rows.concat()),
    }
}

fn squared_length(vector: &Expr) -> Expr {
    sum(blocks(vector).iter().map(|block| of(Func::Sum, &(block * block))))
}

/// `u` and `v`, if the condition says `norm(v) <= u`.
fn second_order(cone: &Expr) -> Option<(Expr, Expr)> {
    let (difference, _) =
        sides(cone).filter(|(difference, rel)| difference.is_scalar() && *rel == Rel::AtLeast)?;
    terms(difference).iter().find_map(|term| {
        let multiple =
            Some(coefficient(term)).filter(|multiple| multiple.is_negative()).map(Expr::number)?;
        let norm = term / &multiple;
        let arguments = norm.as_call(Func::Norm).filter(|args| args[1] == Expr::number(2))?;
        Some((&(difference - term) / &-&multiple, arguments[0].clone()))
    })
}

/// The entries, if the condition says that the matrix `[[a, b], [b, c]]` is semidefinite.
fn semidefinite(cone: &Expr) -> Option<[Expr; 3]> {
    let (matrix, _) =
        sides(cone).filter(|(matrix, rel)| *rel == Rel::Semidefinite && is_symmetric(matrix))?;
    let [a, b, _, c] = <[Expr; 4]>::try_from(entries(matrix)?.concat()).ok()?;
    Some([a, b, c])
}
