//! Closed intervals with outward rounding.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::float::{DOUBLE_BITS, Float, Rounding};
use super::{Rational, Signs};

/// Bounds on a real number. An infinite end means that there is no bound on that side.
///
/// An operation encloses its results at those points of its arguments where it is defined, and
/// works at the precision of the longer argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub lo: Float,
    pub hi: Float,
    pub bits: u32,
}

impl Interval {
    pub const WHOLE: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    pub const NONNEGATIVE: Self = Self::between(0.0, f64::INFINITY);

    pub const fn between(lo: f64, hi: f64) -> Self {
        Self { lo: Float::Double(lo), hi: Float::Double(hi), bits: DOUBLE_BITS }
    }

    /// Exactly this double.
    pub const fn of(value: f64) -> Self {
        Self::between(value, value)
    }

    pub fn point(value: &Float, bits: u32) -> Self {
        Self { lo: value.clone(), hi: value.clone(), bits }
    }

    pub fn of_rational(value: &Rational, bits: u32) -> Self {
        Self::rounded(bits, |rounding| Float::of_rational(value, rounding))
    }

    /// Both roundings of one operation.
    fn rounded(bits: u32, operation: impl Fn(Rounding) -> Float) -> Self {
        Self { lo: operation(Rounding::down(bits)), hi: operation(Rounding::up(bits)), bits }
    }

    /// The image under a nondecreasing operation.
    fn map_ends(&self, bits: u32, operation: impl Fn(&Float, Rounding) -> Float) -> Self {
        let lo = operation(&self.lo, Rounding::down(bits));
        Self { lo, hi: operation(&self.hi, Rounding::up(bits)), bits }
    }

    /// The image under a monotone function, from enclosures of it at the ends.
    pub fn monotone(&self, at: impl Fn(&Float, u32) -> Self) -> Self {
        let first = at(&self.lo, self.bits);
        if self.lo == self.hi { first } else { first.hull(&at(&self.hi, self.bits)) }
    }

    pub fn with_bits(&self, bits: u32) -> Self {
        self.map_ends(bits, |end, rounding| end.shifted(0, rounding))
    }

    /// `self * 2^power`.
    pub fn shifted(&self, power: i64) -> Self {
        self.map_ends(self.bits, |end, rounding| end.shifted(power, rounding))
    }

    /// The signs that the number may have.
    pub fn signs(&self) -> Signs {
        let zero = !self.lo.is_positive() && !self.hi.is_negative();
        Signs { negative: self.lo.is_negative(), zero, positive: self.hi.is_positive() }
    }

    pub fn is_bounded(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// An upper bound on the width.
    pub fn width(&self) -> Float {
        self.hi.add(&self.lo.neg(), Rounding::up(DOUBLE_BITS))
    }

    /// The largest absolute value.
    pub fn reach(&self) -> Float {
        self.hi.clone().max(self.lo.neg())
    }

    /// From minus to plus the largest absolute value.
    pub fn either_sign(&self) -> Self {
        self.hull(&-self)
    }

    /// A point near the middle of a bounded interval.
    pub fn middle(&self) -> Self {
        let down = Rounding::down(self.bits);
        Self::point(&self.lo.add(&self.hi, down).shifted(-1, down), self.bits)
    }

    fn joined(&self, other: &Self, lo: &Float, hi: &Float) -> Self {
        Self { lo: lo.clone(), hi: hi.clone(), bits: self.bits.max(other.bits) }
    }

    pub fn hull(&self, other: &Self) -> Self {
        self.joined(other, (&self.lo).min(&other.lo), (&self.hi).max(&other.hi))
    }

    /// The common part of two enclosures of one number. Where they have none, there is no such
    /// number, and any interval will do.
    pub fn meet(&self, other: &Self) -> Self {
        let (lo, hi) = ((&self.lo).max(&other.lo), (&self.hi).min(&other.hi));
        self.joined(other, lo.min(hi), hi.max(lo))
    }

    pub fn max(&self, other: &Self) -> Self {
        self.joined(other, (&self.lo).max(&other.lo), (&self.hi).max(&other.hi))
    }

    pub fn abs(&self) -> Self {
        let lo = self.lo.clone().max(self.hi.neg()).max(Float::ZERO);
        Self { lo, hi: self.reach(), bits: self.bits }
    }

    pub fn floor(&self) -> Self {
        self.map_ends(self.bits, |end, _| end.floor())
    }

    pub fn sqrt(&self) -> Self {
        self.map_ends(self.bits, Float::sqrt)
    }

    pub fn recip(&self) -> Self {
        let Signs { negative, positive, .. } = self.signs();
        if negative == positive {
            return Self::WHOLE;
        }
        let of = |end: &Float, rounding: Rounding| match end.is_zero() {
            true => Float::infinity(rounding.up),
            false => Float::Double(1.0).div(end, rounding),
        };
        let lo = of(&self.hi, Rounding::down(self.bits));
        Self { lo, hi: of(&self.lo, Rounding::up(self.bits)), bits: self.bits }
    }

    pub fn powi(&self, exponent: u64) -> Self {
        match exponent {
            0 => Self::of(1.0),
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => {
                let root = self.abs().powi(exponent / 2);
                &root * &root
            }
            _ if self.lo.is_negative() && self.hi.is_positive() => {
                let power = |end: &Float| {
                    self.joined(self, end.min(&Float::ZERO), end.max(&Float::ZERO)).powi(exponent)
                };
                power(&self.lo).hull(&power(&self.hi))
            }
            _ => self * &self.powi(exponent - 1),
        }
    }
}

impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        let bits = self.bits.max(other.bits);
        let lo = self.lo.add(&other.lo, Rounding::down(bits));
        Interval { lo, hi: self.hi.add(&other.hi, Rounding::up(bits)), bits }
    }
}

impl Neg for &Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval { lo: self.hi.neg(), hi: self.lo.neg(), bits: self.bits }
    }
}

impl Sub for &Interval {
    type Output = Interval;

    fn sub(self, other: Self) -> Interval {
        self + &-other
    }
}

impl Mul for &Interval {
    type Output = Interval;

    fn mul(self, other: Self) -> Interval {
        let bits = self.bits.max(other.bits);
        let (down, up) = (Rounding::down(bits), Rounding::up(bits));
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        let (lo, hi) = if !a.is_negative() {
            let lo = if c.is_negative() { b } else { a }.mul(c, down);
            (lo, if d.is_negative() { a } else { b }.mul(d, up))
        } else if !b.is_positive() {
            let lo = if d.is_negative() { b } else { a }.mul(d, down);
            (lo, if c.is_negative() { a } else { b }.mul(c, up))
        } else {
            (a.mul(d, down).min(b.mul(c, down)), a.mul(c, up).max(b.mul(d, up)))
        };
        Interval { lo, hi, bits }
    }
}

impl Div for &Interval {
    type Output = Interval;

    fn div(self, other: Self) -> Interval {
        let divisor = Interval { bits: self.bits.max(other.bits), ..other.clone() };
        self.mul(&divisor.recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_and_powers_are_tight_for_every_pattern_of_signs() {
        let ends = [-3.0, -2.0, 0.0, 1.0, 5.0];
        let pairs = || ends.into_iter().flat_map(|a| ends.map(|b| (a, b))).filter(|(a, b)| a <= b);
        for (a, b) in pairs() {
            let x = Interval::between(a, b);
            for (c, d) in pairs() {
                let corners = [a * d, b * c, b * d].map(Interval::of);
                let hull = corners.iter().fold(Interval::of(a * c), |hull, next| hull.hull(next));
                assert_eq!(&x * &Interval::between(c, d), hull);
            }
            assert_eq!(x.powi(3), Interval::between(a * a * a, b * b * b));
            assert_eq!(x.powi(2), &x.abs() * &x.abs());
        }
    }

    #[test]
    fn reciprocals_near_zero_are_unbounded() {
        assert_eq!(Interval::between(0.0, 2.0).recip(), Interval::between(0.5, f64::INFINITY));
        assert_eq!(Interval::between(-2.0, 0.0).recip(), Interval::between(-f64::INFINITY, -0.5));
        assert_eq!(Interval::between(-1.0, 2.0).recip(), Interval::WHOLE);
    }
}
