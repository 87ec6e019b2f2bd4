//! Sets of values of one parameter, compared exactly.
//!
//! The roots of all the conditions cut the line into points and open intervals. By the intermediate
//! value theorem no condition changes within such a cell, so one value tells for all of it.

use std::cmp::Ordering;

use crate::algebra::{
    derivative, domain_of, expand, integer, is_zero, of, replace, sides, substitute, vanishes,
};
use crate::eval::{ClosedForm, Context, Evaluator, Precision, Scalar, Sizes, StandIns};
use crate::expr::{Expr, Func, Rel, Symbol};
use crate::grade::mark::Doubt;
use crate::numeric::Rational;

/// The values that meet all the normal conditions of at least one alternative.
#[derive(Clone)]
pub struct Union(pub Vec<Vec<Expr>>);

/// A point, or the open interval between two.
pub struct Cell {
    /// What the parameter meets there.
    pub bounds: Vec<Expr>,
    /// Some of its values, the simplest first.
    pub samples: Vec<Expr>,
    pub is_point: bool,
}

impl Union {
    pub fn contains(&self, parameter: &Symbol, value: &Expr) -> Result<bool, Doubt> {
        for conditions in &self.0 {
            let truths: Result<Vec<bool>, _> =
                conditions.iter().map(|condition| holds_at(condition, parameter, value)).collect();
            if !truths?.contains(&false) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn too_hard<T>() -> Result<T, Doubt> {
    Doubt::undecided(
        "a condition is not a comparison of polynomials of degree 2 at most, or of their absolute values",
    )
}

fn holds_at(condition: &Expr, parameter: &Symbol, value: &Expr) -> Result<bool, Doubt> {
    let Some((difference, rel)) = sides(condition) else { return too_hard() };
    let sign = sign(&substitute(difference, parameter, value))?;
    match rel {
        Rel::Greater => Ok(sign.is_gt()),
        Rel::AtLeast => Ok(sign.is_ge()),
        Rel::Equal => Ok(sign.is_eq()),
        Rel::Unequal => Ok(sign.is_ne()),
        _ => too_hard(),
    }
}

fn sign(constant: &Expr) -> Result<Ordering, Doubt> {
    if vanishes(constant) {
        return Ok(Ordering::Equal);
    }
    let (stand_ins, sizes) = (StandIns::new(), Sizes::new());
    let context = Context::new(Precision { bits: 160, ..Precision::FIRST }, &stand_ins);
    match Evaluator::<ClosedForm>::new(&context, &sizes)
        .value(constant)
        .map(|value| value.first().signs())
    {
        Ok(signs) if signs.is_positive() => Ok(Ordering::Greater),
        Ok(signs) if signs.is_negative() => Ok(Ordering::Less),
        Ok(signs) if signs.is_zero() => Ok(Ordering::Equal),
        _ => Doubt::undecided(format!("the sign of {constant} is not certain")),
    }
}

/// Values among which are all the isolated roots.
fn roots(function: &Expr, parameter: &Symbol) -> Result<Vec<Expr>, Doubt> {
    let parts = function.subexpressions();
    let kinks: Vec<&Expr> = parts.iter().filter(|part| part.as_call(Func::Abs).is_some()).collect();
    if let [kink] | [kink, _] | [kink, _, _] = kinks[..] {
        let inside = &kink.args()[0];
        let branch = |value: Expr| {
            roots(&replace(function, &mut |part| (part == kink).then(|| value.clone())), parameter)
        };
        return Ok([roots(inside, parameter)?, branch(inside.clone())?, branch(-inside)?].concat());
    }
    let derived =
        |expr: &Expr| derivative(expr, parameter).map(|slope| expand(&slope).unwrap_or(slope));
    let slope = derived(function).filter(|_| {
        kinks.is_empty() && domain_of(function).iter().all(|needed| !needed.mentions(parameter))
    });
    let Some((slope, bend)) = slope.and_then(|slope| Some((slope.clone(), derived(&slope)?)))
    else {
        return too_hard();
    };
    if bend.has_symbols() || function.symbols().iter().any(|symbol| symbol != parameter) {
        return too_hard();
    }
    let [constant, slope] = [function, &slope].map(|part| substitute(part, parameter, &integer(0)));
    if sign(&bend)?.is_eq() {
        return Ok(if sign(&slope)?.is_eq() { vec![] } else { vec![&-&constant / &slope] });
    }
    let discriminant = &(&slope * &slope) - &(&(&integer(2) * &bend) * &constant);
    if sign(&discriminant)?.is_lt() {
        return Ok(vec![]);
    }
    let root = if is_zero(&discriminant) { integer(0) } else { of(Func::Sqrt, &discriminant) };
    Ok([&-&root - &slope, &root - &slope].map(|above| &above / &bend).into())
}

/// The cells that these sets cut the line into, from left to right.
pub fn cells(parameter: &Symbol, sets: &[&Union]) -> Result<Vec<Cell>, Doubt> {
    let mut cuts: Vec<Expr> = Vec::new();
    for condition in sets.iter().flat_map(|set| set.0.iter().flatten()) {
        let Some((difference, _)) =
            sides(condition).filter(|(difference, _)| difference.is_scalar())
        else {
            return too_hard();
        };
        for root in roots(difference, parameter)? {
            let orders: Vec<Ordering> =
                cuts.iter().map(|cut| sign(&(cut - &root))).collect::<Result<_, _>>()?;
            if !orders.contains(&Ordering::Equal) {
                cuts.insert(orders.iter().filter(|order| order.is_lt()).count(), root);
            }
        }
    }

    let name = Expr::symbol(parameter);
    let mut cells = Vec::new();
    for position in 0..=cuts.len() {
        let (low, high) = (position.checked_sub(1).map(|before| &cuts[before]), cuts.get(position));
        let bounds: Vec<Expr> = (low.map(|low| name.compare(Rel::Greater, low)).into_iter())
            .chain(high.map(|high| name.compare(Rel::Less, high)))
            .collect();
        cells.push(Cell { bounds, samples: samples(low, high), is_point: false });
        cells.extend(high.map(|cut| Cell {
            bounds: vec![name.compare(Rel::Equal, cut)],
            samples: vec![cut.clone()],
            is_point: true,
        }));
    }
    Ok(cells)
}

/// Values in an open interval, near its ends and away from them.
fn samples(low: Option<&Expr>, high: Option<&Expr>) -> Vec<Expr> {
    let along = |from: &Expr, step: &Expr, multiples: [(i64, i64); 3]| {
        multiples
            .map(|(numer, denom)| from + &(&Expr::number(Rational::new(numer, denom)) * step))
            .to_vec()
    };
    match (low, high) {
        (Some(low), Some(high)) => along(low, &(high - low), [(1, 2), (1, 16), (15, 16)]),
        (Some(low), None) => along(low, &integer(1), [(1, 1), (1, 16), (7, 1)]),
        (None, Some(high)) => along(high, &integer(-1), [(1, 1), (1, 16), (7, 1)]),
        (None, None) => along(&integer(0), &integer(1), [(1, 1), (0, 1), (-1, 1)]),
    }
}
