//! Enclosures of integrals: Taylor's theorem on finite pieces, and growth bounds on tails.

use super::approach::Approach;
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
    growths: Evaluator<'a, Approach>,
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
            growths: self.inner(|value| Approach::constant(value.clone())),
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
        loop {
            let sum = total(&pieces);
            if !(1..self.most_pieces(sum.is_bounded())).contains(&pieces.len())
                || sum.entries.iter().all(|entry| self.is_sharp(entry, 0.0))
            {
                return Ok(sum);
            }
            // Adding up is not free, so all unbounded pieces, or the worst quarter, are cut at once.
            pieces.sort_by(|a, b| a.error.cmp(&b.error));
            let bounded = pieces.partition_point(|piece| piece.error.is_finite());
            let kept = if bounded < pieces.len() { bounded } else { pieces.len() * 3 / 4 };
            for worst in pieces.split_off(kept) {
                for half in worst.piece.halves() {
                    pieces.push(integrand.enclosed(half)?);
                }
            }
        }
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
            Piece::Tail(start) => self.by_growth(&Rational::ZERO, start, 1)?,
            Piece::Finite(segment) => {
                let mut value = self.by_taylor(segment)?;
                for (end, other) in [(&segment.lo, &segment.hi), (&segment.hi, &segment.lo)] {
                    if end.is_zero() || !value.is_bounded() {
                        value = value.zip(&self.by_growth(end, &(other - end), -1)?, Real::meet);
                    }
                }
                value
            }
        };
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
    fn by_taylor(&mut self, segment: &Segment) -> Outcome<Matrix<Real>> {
        let Some(anywhere) = self.jets_on(segment.range(), ORDER)? else {
            return Ok(self.unknown());
        };
        let Some(middle) = self.jets_on(segment.middle().into(), ORDER - 2)? else {
            return Ok(self.unknown());
        };
        let radius = Real::from(segment.width() / Rational::from(2));
        Ok(anywhere.zip(&middle, |anywhere, middle| {
            let (mut polynomial, mut best) = (Real::ZERO, Real::UNKNOWN);
            let mut power = &radius + &radius;
            for k in (0..=ORDER).step_by(2) {
                let weight = &power / &Real::from(k as i64 + 1);
                best = best.meet(&(&polynomial + &(&anywhere.coefficient(k) * &weight)));
                polynomial = &polynomial + &(&middle.coefficient(k) * &weight);
                power = &power * &(&radius * &radius);
            }
            best
        }))
    }

    /// Substitutes `t = origin + offset*s^power`, with a power of 1 or -1, which covers the tail
    /// beyond `origin + offset` or the way from there to the origin. Then `|dt| = |t - origin|*ds/s`.
    fn by_growth(
        &mut self,
        origin: &Rational,
        offset: &Rational,
        power: i64,
    ) -> Outcome<Matrix<Real>> {
        self.growths.spend(self.body.weight() * ORDER * ORDER, &[], 1)?;
        let offset = Growth::of_power(offset.clone().into(), power);
        let t = Approach::new(origin.clone().into(), offset.clone());
        let values = defined_value(&mut self.growths, (self.body, self.variable), t)?;
        let integral = |value: &Approach| {
            value.growth().times(&offset.abs()).logarithmic_integral().unwrap_or(Real::UNKNOWN)
        };
        Ok(values.map_or_else(|| self.unknown(), |values| values.map(integral)))
    }
}
