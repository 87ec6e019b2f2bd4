//! Enclosures of integrals: Taylor's theorem on finite pieces, and growth bounds on tails.

use super::context::{Fault, Outcome};
use super::evaluator::MISSHAPEN;
use super::growth::Growth;
use super::jet::Jet;
use super::region::Segment;
use super::{Evaluator, Matrix, Scalar};
use crate::expr::{Expr, Op, Symbol};
use crate::numeric::{Float, Rational, Real};

/// It is even, so that the remainder's weight does not change sign.
const ORDER: usize = 6;

enum Piece {
    Finite(Segment),
    /// From a point that is not zero, away from zero.
    Tail(Rational),
}

impl Piece {
    fn halves(&self) -> [Self; 2] {
        match self {
            Self::Finite(segment) => segment.halves().map(Self::Finite),
            Self::Tail(start) => {
                let next = start + start;
                [Self::Finite(Segment::spanning(start, &next)), Self::Tail(next)]
            }
        }
    }
}

struct Integrand<'a, 'e> {
    body: &'e Expr,
    variable: &'e Symbol,
    dims: (usize, usize),
    jets: Evaluator<'a, Jet>,
    growths: Evaluator<'a, Growth>,
}

impl Evaluator<'_, Real> {
    /// The enclosure is bounded only if the integrand is defined but for single points, and its
    /// integral converges absolutely.
    pub(super) fn integral(&mut self, expr: &Expr) -> Outcome<Matrix<Real>> {
        let [body, variable, lower, upper] = expr.args() else { return Err(MISSHAPEN) };
        let (lower, upper) = (self.limit(lower, true)?, self.limit(upper, false)?);
        let mut integrand = Integrand {
            body,
            variable: variable.as_symbol().ok_or(MISSHAPEN)?,
            dims: self.dims(body.shape())?,
            jets: self.inner(|value| Jet::constant(value.clone())),
            growths: self.inner(|value| Growth::constant(value.clone())),
        };

        let mut fringe = Matrix::scalar(Real::ZERO);
        for limit in lower.iter().chain(&upper).filter(|limit| !limit.is_point()) {
            fringe = fringe.zip(&integrand.over_part_of(limit)?, Real::plus);
        }
        let mut pieces = Vec::new();
        for piece in first_pieces(lower.map(|limit| limit.hi), upper.map(|limit| limit.lo))? {
            pieces.push(integrand.enclosed(piece)?);
        }

        let total = |pieces: &[Enclosed]| {
            pieces.iter().fold(fringe.clone(), |sum, next| sum.zip(&next.value, Real::plus))
        };
        while pieces.len() < self.most_pieces() {
            let sum = total(&pieces);
            if sum.entries.iter().all(|entry| self.is_sharp(entry, 0.0)) {
                break;
            }
            // Adding up is not free, so the worse quarter is cut each time.
            pieces.sort_by(|a, b| a.error.cmp(&b.error));
            for worst in pieces.split_off(pieces.len() * 3 / 4) {
                for half in worst.piece.halves() {
                    pieces.push(integrand.enclosed(half)?);
                }
            }
        }
        Ok(total(&pieces))
    }

    /// Bounds on a limit, or `None` for an infinite one.
    fn limit(&mut self, limit: &Expr, is_lower: bool) -> Outcome<Option<Segment>> {
        let is_infinite = |expr: &Expr| *expr.op() == Op::Infinity;
        match (limit.op(), is_lower) {
            (Op::Infinity, false) => Ok(None),
            (Op::Neg, true) if is_infinite(&limit.args()[0]) => Ok(None),
            _ => Segment::around(&self.scalar(limit)?).map(Some).ok_or(DISORDERED),
        }
    }
}

const DISORDERED: Fault = Fault::Unknown("the limits of an integral are not known to be in order");

fn first_pieces(lower: Option<Rational>, upper: Option<Rational>) -> Outcome<Vec<Piece>> {
    let beyond = lower.iter().chain(&upper).map(Rational::abs).fold(Rational::ONE, Ord::max);
    let mut pieces = Vec::new();
    let mut or_tail = |limit: Option<Rational>, start: Rational| {
        limit.unwrap_or_else(|| {
            pieces.push(Piece::Tail(start.clone()));
            start
        })
    };
    let (lo, hi) = (or_tail(lower, -&beyond), or_tail(upper, beyond));
    if lo > hi {
        return Err(DISORDERED);
    }
    if lo < hi {
        pieces.push(Piece::Finite(Segment { lo, hi }));
    }
    Ok(pieces)
}

struct Enclosed {
    piece: Piece,
    value: Matrix<Real>,
    error: Float,
}

/// The body's value, or `None` where it may be undefined.
fn defined_value<T: Scalar>(
    evaluator: &mut Evaluator<T>,
    (body, variable): (&Expr, &Symbol),
    at: T,
) -> Outcome<Option<Matrix<T>>> {
    evaluator.bind(variable, Matrix::scalar(at));
    match evaluator.apart(|evaluator| evaluator.value(body)) {
        (Ok(value), false) => Ok(Some(value)),
        (Err(Fault::Undefined(_)), _) | (Ok(_), true) => Ok(None),
        (Err(fault), _) => Err(fault),
    }
}

impl Integrand<'_, '_> {
    fn enclosed(&mut self, piece: Piece) -> Outcome<Enclosed> {
        let value = match &piece {
            Piece::Tail(start) => self.by_growth(start, 1)?,
            Piece::Finite(segment) => {
                let near_zero = segment.end_opposite_zero().map(|end| self.by_growth(end, -1));
                match (self.by_taylor(segment)?, near_zero.transpose()?.flatten()) {
                    (Some(first), Some(second)) => Some(first.zip(&second, Real::meet)),
                    (first, second) => first.or(second),
                }
            }
        };
        let value = value.unwrap_or_else(|| self.unknown());
        let error = value.entries.iter().map(|entry| entry.bounds().width()).max();
        Ok(Enclosed { piece, value, error: error.unwrap_or(Float::ZERO) })
    }

    fn unknown(&self) -> Matrix<Real> {
        Matrix::from_fn(self.dims.0, self.dims.1, |_, _| Real::UNKNOWN)
    }

    fn jets_on(&mut self, range: Real, order: usize) -> Outcome<Option<Matrix<Jet>>> {
        self.jets.spend(self.body.weight() * order * order, &[], 1)?;
        defined_value(&mut self.jets, (self.body, self.variable), Jet::variable(range, order))
    }

    /// The integral over some part of the segment, within which an inexact limit lies.
    fn over_part_of(&mut self, segment: &Segment) -> Outcome<Matrix<Real>> {
        let length = Real::ZERO.hull(&segment.width().into());
        let values = self.jets_on(segment.range(), 1)?;
        Ok(values.map_or_else(|| self.unknown(), |jets| jets.map(|jet| &jet.range() * &length)))
    }

    /// Integrates the Taylor polynomial at the middle, and Lagrange's remainder, at each even order.
    fn by_taylor(&mut self, segment: &Segment) -> Outcome<Option<Matrix<Real>>> {
        let Some(anywhere) = self.jets_on(segment.range(), ORDER)? else { return Ok(None) };
        let Some(middle) = self.jets_on(segment.middle().into(), ORDER - 2)? else {
            return Ok(None);
        };
        let radius = Real::from(segment.width() / Rational::from(2));
        Ok(Some(anywhere.zip(&middle, |anywhere, middle| {
            let (mut polynomial, mut best) = (Real::ZERO, Real::UNKNOWN);
            let mut power = &radius + &radius;
            for k in (0..=ORDER).step_by(2) {
                let weight = &power / &Real::from(k as i64 + 1);
                best = best.meet(&(&polynomial + &(&anywhere.coefficient(k) * &weight)));
                polynomial = &polynomial + &(&middle.coefficient(k) * &weight);
                power = &power * &(&radius * &radius);
            }
            best
        })))
    }

    /// Substitutes `t = start * s^power`, with a power of 1 or -1, so that `|dt| = |t|*ds/s`.
    fn by_growth(&mut self, start: &Rational, power: i64) -> Outcome<Option<Matrix<Real>>> {
        let t = Growth::of_power(start.clone().into(), power);
        let values = defined_value(&mut self.growths, (self.body, self.variable), t.clone())?;
        let integral = |value: &Growth| value.times(&t.abs()).logarithmic_integral();
        Ok(values.map(|values| values.map(|value| integral(value).unwrap_or(Real::UNKNOWN))))
    }
}
