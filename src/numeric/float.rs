//! Binary floating-point numbers of any length, with directed rounding.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Float as _, One, Signed, ToPrimitive, Zero};

use super::Rational;

/// The precision of the hardware's floats.
pub const DOUBLE_BITS: u32 = 53;

/// Results beyond 2 to this power overflow, in the direction of rounding.
const EXPONENT_LIMIT: i64 = 1 << 50;

/// A dyadic number or an infinity. The hardware holds it whenever it can.
#[derive(Clone, Debug)]
pub enum Float {
    /// Never NaN.
    Double(f64),
    /// `mantissa * 2^exponent`, and not zero.
    Long(Arc<(BigInt, i64)>),
}

/// The length of a result, and the side of the exact value on which it lies.
#[derive(Clone, Copy)]
pub struct Rounding {
    pub bits: u32,
    pub up: bool,
}

impl Rounding {
    pub fn down(bits: u32) -> Self {
        Self { bits, up: false }
    }

    pub fn up(bits: u32) -> Self {
        Self { bits, up: true }
    }

    /// Corrects a result rounded to nearest, given the sign of `exact - nearest`.
    fn of_double(self, nearest: f64, error: f64) -> Float {
        Float::Double(match self.up {
            true if error > 0.0 => nearest.next_up(),
            false if error < 0.0 => nearest.next_down(),
            _ => nearest,
        })
    }

    /// Rounds `mantissa * 2^exponent`.
    fn of_parts(self, mantissa: BigInt, exponent: i64) -> Float {
        let Some(zeros) = mantissa.trailing_zeros() else { return Float::ZERO };
        let dropped = mantissa.bits().saturating_sub(self.bits.into()).max(zeros);
        // The shift rounds towards minus infinity.
        let mantissa = (mantissa >> dropped) + u32::from(self.up && dropped > zeros);
        let exponent = exponent + dropped as i64;

        if exponent.abs() > EXPONENT_LIMIT {
            let sign = mantissa.signum();
            return match (exponent > 0, self.up == sign.is_positive()) {
                (true, true) => Float::infinity(self.up),
                (false, false) => Float::ZERO,
                _ => {
                    Float::Long(Arc::new((sign, exponent.signum() * (EXPONENT_LIMIT - (1 << 20)))))
                }
            };
        }
        match mantissa.to_i64() {
            Some(short) if mantissa.bits() <= DOUBLE_BITS.into() && exponent.abs() < 900 => {
                Float::Double(libm::ldexp(short as f64, exponent as i32))
            }
            _ => Float::Long(Arc::new((mantissa, exponent))),
        }
    }

    /// Rounds `numer / denom * 2^exponent`.
    fn of_ratio(self, numer: BigInt, denom: &BigInt, exponent: i64) -> Float {
        let shift = (u64::from(self.bits) + 2 + denom.bits()).saturating_sub(numer.bits());
        let numer = numer << shift;
        let quotient = &numer / denom;
        let is_exact = &quotient * denom == numer;
        self.of_truncated(quotient, is_exact, exponent - shift as i64)
    }

    /// Rounds a value that was cut towards zero, and is longer than the result.
    fn of_truncated(self, mantissa: BigInt, is_exact: bool, exponent: i64) -> Float {
        let sticky = if is_exact { BigInt::zero() } else { mantissa.signum() };
        self.of_parts((mantissa << 1) + sticky, exponent - 1)
    }
}

/// Whether the rounding error of an operation on numbers of this size is itself a double.
fn is_moderate(value: f64) -> bool {
    (1e-280..1e280).contains(&value.abs())
}

impl Float {
    pub const ZERO: Self = Self::Double(0.0);

    pub fn infinity(positive: bool) -> Self {
        Self::Double(if positive { f64::INFINITY } else { f64::NEG_INFINITY })
    }

    pub fn of_rational(value: &Rational, rounding: Rounding) -> Self {
        match value.to_fraction() {
            Some((numer, denom)) if value.bits() <= DOUBLE_BITS.into() => {
                Self::Double(numer as f64).div(&Self::Double(denom as f64), rounding)
            }
            _ => rounding.of_ratio(value.numer(), &value.denom(), 0),
        }
    }

    /// The exact value, unless it is infinite or far too long to write out.
    pub fn to_rational(&self) -> Option<Rational> {
        let (mantissa, exponent) = self.is_finite().then(|| self.parts())?;
        let power = (exponent.abs() <= 1 << 14).then(|| BigInt::one() << exponent.abs())?;
        Some(match exponent {
            0.. => (mantissa * power).into(),
            _ => Rational::of_long(mantissa, power),
        })
    }

    /// A nearby double, for choices that do not bear on correctness.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Double(value) => *value,
            Self::Long(long) => {
                let dropped = long.0.bits().saturating_sub(60);
                let head = (&long.0 >> dropped).to_f64().unwrap_or(0.0);
                libm::ldexp(head, (long.1 + dropped as i64).clamp(-5000, 5000) as i32)
            }
        }
    }

    /// Mantissa and exponent of a finite number.
    fn parts(&self) -> (BigInt, i64) {
        match self {
            Self::Double(value) if *value == 0.0 => (BigInt::zero(), 0),
            Self::Double(value) => {
                let (mantissa, exponent, sign) = value.integer_decode();
                (BigInt::from(mantissa as i64 * i64::from(sign)), exponent.into())
            }
            Self::Long(long) => (**long).clone(),
        }
    }

    /// The `k` with `2^(k - 1) <= |self| < 2^k`; far beyond all others for zero and the infinities.
    pub fn magnitude(&self) -> i64 {
        match self {
            Self::Double(value) if *value == 0.0 => -4 * EXPONENT_LIMIT,
            Self::Double(value) if value.is_infinite() => 4 * EXPONENT_LIMIT,
            Self::Double(value) => libm::frexp(*value).1.into(),
            Self::Long(long) => long.0.bits() as i64 + long.1,
        }
    }

    pub fn is_finite(&self) -> bool {
        !matches!(self, Self::Double(value) if value.is_infinite())
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Double(value) if *value == 0.0)
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Double(value) => *value < 0.0,
            Self::Long(long) => long.0.is_negative(),
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn neg(&self) -> Self {
        match self {
            Self::Double(value) => Self::Double(-value),
            Self::Long(long) => Self::Long(Arc::new((-&long.0, long.1))),
        }
    }

    /// `self * 2^power`.
    pub fn shifted(&self, power: i64, rounding: Rounding) -> Self {
        match self {
            _ if !self.is_finite() || self.is_zero() => self.clone(),
            Self::Double(value) if power.abs() < 64 && is_moderate(*value) => {
                Self::Double(libm::ldexp(*value, power as i32))
            }
            _ => {
                let (mantissa, exponent) = self.parts();
                rounding.of_parts(mantissa, exponent + power)
            }
        }
    }

    /// The sum; of opposite infinities, the one in the direction of rounding.
    pub fn add(&self, other: &Self, rounding: Rounding) -> Self {
        if let (Self::Double(a), Self::Double(b)) = (self, other) {
            // Knuth's two-sum gives the rounding error exactly, unless it overflows.
            let sum = a + b;
            let error = (a - (sum - (sum - a))) + (b - (sum - a));
            if error == 0.0 || error.is_finite() && rounding.bits == DOUBLE_BITS {
                return rounding.of_double(sum, error);
            }
        }
        let (large, small) =
            if self.magnitude() >= other.magnitude() { (self, other) } else { (other, self) };
        if !small.is_finite() && small != large {
            return Self::infinity(rounding.up);
        }
        if !large.is_finite() || small.is_zero() {
            return large.clone();
        }

        let ((a, a_exponent), (mut b, mut b_exponent)) = (large.parts(), small.parts());
        // Below the grid on which `large` and its neighbours lie, only the sign of `small` matters.
        let grid = a_exponent.min(large.magnitude() - i64::from(rounding.bits) - 2);
        if small.magnitude() <= grid {
            (b, b_exponent) = (b.signum(), grid - 1);
        }
        let exponent = a_exponent.min(b_exponent);
        rounding.of_parts((a << (a_exponent - exponent)) + (b << (b_exponent - exponent)), exponent)
    }

    /// The product. An infinity stands for an unbounded end, so zero times it is zero.
    pub fn mul(&self, other: &Self, rounding: Rounding) -> Self {
        if let (Self::Double(a), Self::Double(b)) = (self, other)
            && is_moderate(a * b)
        {
            let error = a.mul_add(*b, -(a * b));
            if error == 0.0 || rounding.bits == DOUBLE_BITS {
                return rounding.of_double(a * b, error);
            }
        }
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        if !self.is_finite() || !other.is_finite() {
            return Self::infinity(self.is_negative() == other.is_negative());
        }
        let ((a, a_exponent), (b, b_exponent)) = (self.parts(), other.parts());
        rounding.of_parts(a * b, a_exponent + b_exponent)
    }

    /// The quotient of a finite number by one that is not zero.
    pub fn div(&self, other: &Self, rounding: Rounding) -> Self {
        if let (Self::Double(a), Self::Double(b)) = (self, other)
            && is_moderate(*a)
            && is_moderate(a / b)
        {
            let error = (-(a / b)).mul_add(*b, *a) * b.signum();
            if error == 0.0 || rounding.bits == DOUBLE_BITS {
                return rounding.of_double(a / b, error);
            }
        }
        if self.is_zero() || !other.is_finite() {
            return Self::ZERO;
        }
        let ((a, a_exponent), (b, b_exponent)) = (self.parts(), other.parts());
        rounding.of_ratio(a, &b, a_exponent - b_exponent)
    }

    /// The square root, or zero for a negative number.
    pub fn sqrt(&self, rounding: Rounding) -> Self {
        match self {
            _ if !self.is_positive() => Self::ZERO,
            _ if !self.is_finite() => self.clone(),
            Self::Double(value) if rounding.bits == DOUBLE_BITS && is_moderate(*value) => {
                let root = value.sqrt();
                rounding.of_double(root, (-root).mul_add(root, *value))
            }
            _ => {
                let (mantissa, exponent) = self.parts();
                let shift = 2 * i64::from(rounding.bits) + 4 + exponent.rem_euclid(2);
                let square = mantissa << shift;
                let root = square.sqrt();
                let is_exact = &root * &root == square;
                rounding.of_truncated(root, is_exact, (exponent - shift) / 2)
            }
        }
    }

    pub fn floor(&self) -> Self {
        match self {
            Self::Double(value) => Self::Double(value.floor()),
            Self::Long(long) if long.1 >= 0 => self.clone(),
            Self::Long(long) => {
                let whole = &long.0 >> long.1.unsigned_abs().min(long.0.bits());
                Rounding::down(u32::MAX).of_parts(whole, 0)
            }
        }
    }
}

impl Ord for Float {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Self::Double(a), Self::Double(b)) = (self, other) {
            return a.partial_cmp(b).unwrap_or(Ordering::Equal);
        }
        // Rounded away from zero, a difference keeps its sign even where it underflows.
        let difference = |rounding| self.add(&other.neg(), rounding);
        if difference(Rounding::up(DOUBLE_BITS)).is_positive() {
            Ordering::Greater
        } else if difference(Rounding::down(DOUBLE_BITS)).is_negative() {
            Ordering::Less
        } else {
            Ordering::Equal
        }
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Float {}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(value: &Float) -> Rational {
        value.to_rational().unwrap()
    }

    #[test]
    fn results_lie_closely_on_the_side_asked_for() {
        let doubles = [1.0, -3.0, 0.1, 1e-300, -7e305, 5e-324, 1.0 + f64::EPSILON, -1e17];
        let mut values = doubles.map(Float::Double).to_vec();
        values.push(Float::of_rational(&Rational::new(-1, 3), Rounding::up(200)));

        for bits in [DOUBLE_BITS, 130] {
            let tolerance = Rational::from(2).pow(&(2 - i64::from(bits)).into()).unwrap();
            let check = |operation: &dyn Fn(Rounding) -> Float, expected: Rational| {
                let [lo, hi] = [Rounding::down, Rounding::up].map(|r| exact(&operation(r(bits))));
                assert!(lo <= expected && expected <= hi);
                assert!(hi - lo <= expected.abs() * &tolerance);
            };
            for a in &values {
                for b in &values {
                    check(&|rounding| a.add(b, rounding), exact(a) + exact(b));
                    check(&|rounding| a.mul(b, rounding), exact(a) * exact(b));
                    check(&|rounding| a.div(b, rounding), exact(a) / exact(b));
                    assert_eq!(a.cmp(b), exact(a).cmp(&exact(b)));
                }
                assert_eq!(exact(&a.floor()), exact(a).floor());
                let square = |root: Float| exact(&root) * exact(&root);
                if a.is_positive() {
                    assert!(square(a.sqrt(Rounding::down(bits))) <= exact(a));
                    assert!(square(a.sqrt(Rounding::up(bits))) >= exact(a));
                }
            }
        }
    }

    #[test]
    fn overflow_and_underflow_keep_their_side() {
        let (down, up) = (Rounding::down(DOUBLE_BITS), Rounding::up(DOUBLE_BITS));
        let huge = Float::Double(1.0).shifted(EXPONENT_LIMIT - 100, up);
        assert!(!huge.mul(&huge, up).is_finite() && huge.mul(&huge, down).is_finite());
        let tiny = Float::Double(1.0).div(&huge, up);
        assert!(tiny.mul(&tiny, up).is_positive() && tiny.mul(&tiny, down).is_zero());
    }
}
