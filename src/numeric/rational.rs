//! Exact rationals that stay in machine words while they can.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;
use std::sync::Arc;

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::float::FloatCore;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// An exact rational number.
#[derive(Clone, PartialEq, Eq)]
pub struct Rational(Repr);

/// Always in lowest terms, and `Small` whenever it fits, so equality is structural.
#[derive(Clone, PartialEq, Eq)]
enum Repr {
    Small(i64, i64),
    Big(Arc<BigRational>),
}

impl Rational {
    pub const ZERO: Self = Self(Repr::Small(0, 1));
    pub const ONE: Self = Self(Repr::Small(1, 1));

    /// The fraction `numer/denom`; the caller rules out a zero denominator.
    pub fn new(numer: i64, denom: i64) -> Self {
        Self::reduced(numer.into(), denom.into())
    }

    #[inline]
    fn reduced(numer: i128, denom: i128) -> Self {
        match (i64::try_from(numer), i64::try_from(denom)) {
            (Ok(n), Ok(1)) if n != i64::MIN => Self(Repr::Small(n, 1)),
            (Ok(n), Ok(d)) if n != i64::MIN && d != i64::MIN && d != 0 => {
                let divisor =
                    Integer::gcd(&n.unsigned_abs(), &d.unsigned_abs()) as i64 * d.signum();
                Self(Repr::Small(n / divisor, d / divisor))
            }
            _ => Self::reduced_from_long(numer, denom),
        }
    }

    fn reduced_from_long(numer: i128, denom: i128) -> Self {
        assert!(denom != 0, "division by zero");
        let divisor = Integer::gcd(&numer, &denom) * denom.signum();
        let (numer, denom) = (numer / divisor, denom / divisor);
        match (i64::try_from(numer), i64::try_from(denom)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Arc::new(BigRational::new_raw(numer.into(), denom.into())))),
        }
    }

    /// The fraction `numer/denom`, of any length; the caller rules out a zero denominator.
    pub fn of_long(numer: BigInt, denom: BigInt) -> Self {
        assert!(!denom.is_zero(), "division by zero");
        let divisor = gcd(&numer, &denom) * denom.signum();
        if divisor.is_one() {
            return BigRational::new_raw(numer, denom).into();
        }
        BigRational::new_raw(numer / &divisor, denom / &divisor).into()
    }

    /// The exact value of a finite float.
    pub fn from_f64(value: f64) -> Option<Self> {
        let (mantissa, exponent, sign) = value.is_finite().then(|| value.integer_decode())?;
        let (numer, places) = (BigInt::from(mantissa) * sign, exponent.unsigned_abs());
        Some(match exponent {
            0.. => (numer << places).into(),
            _ => Self::of_long(numer, BigInt::one() << places),
        })
    }

    fn to_big(&self) -> Cow<'_, BigRational> {
        match &self.0 {
            Repr::Small(n, d) => Cow::Owned(BigRational::new_raw((*n).into(), (*d).into())),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    /// A float within two units in the last place.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => *n as f64 / *d as f64,
            Repr::Big(big) => big.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// Numerator and denominator, if both fit a machine word.
    pub fn to_fraction(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(n, d) => Some((n, d)),
            Repr::Big(_) => None,
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.to_fraction().filter(|&(_, d)| d == 1).map(|(n, _)| n)
    }

    pub fn numer(&self) -> BigInt {
        self.to_big().numer().clone()
    }

    pub fn denom(&self) -> BigInt {
        self.to_big().denom().clone()
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n, d) => u64::from(64 - (n.abs() | d).leading_zeros()),
            Repr::Big(big) => big.numer().bits().max(big.denom().bits()),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, 1))
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) => *n < 0,
            Repr::Big(big) => big.is_negative(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, d) => *d == 1,
            Repr::Big(big) => big.is_integer(),
        }
    }

    pub fn is_even(&self) -> bool {
        (self / Self::from(2)).is_integer()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Repr::Small(n, d) => n.div_euclid(*d).into(),
            Repr::Big(big) => big.floor().into(),
        }
    }

    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The reciprocal; the caller rules out zero.
    pub fn recip(&self) -> Self {
        Self::ONE / self
    }

    /// The exact power, if it is defined, rational and of moderate length.
    pub fn pow(&self, exponent: &Self) -> Option<Self> {
        const MOST_BITS: u64 = 1 << 16;

        if exponent.is_zero() || self.is_one() {
            return Some(Self::ONE);
        }
        if self.is_zero() {
            return exponent.is_positive().then_some(Self::ZERO);
        }
        let (power, root) = exponent.to_fraction()?;
        match (power, root) {
            (1, 1) => return Some(self.clone()),
            (-1, 1) => return Some(self.recip()),
            (2, 1) if self.bits() <= MOST_BITS => return Some(self * self),
            _ => {}
        }
        if power.unsigned_abs().checked_mul(self.bits())? > MOST_BITS {
            return None;
        }
        let base = if root == 1 { self.to_big().into_owned() } else { self.root(root)? };
        Some(base.pow(i32::try_from(power).ok()?).into())
    }

    fn root(&self, degree: i64) -> Option<BigRational> {
        const LONGEST_RADICAND: u64 = 1 << 12;

        if self.is_negative() || !(degree.unsigned_abs()..=LONGEST_RADICAND).contains(&self.bits())
        {
            return None;
        }
        let degree = u32::try_from(degree).ok()?;
        let exact = |n: BigInt| Some(n.nth_root(degree)).filter(|root| root.pow(degree) == n);
        Some(BigRational::new_raw(exact(self.numer())?, exact(self.denom())?))
    }
}

/// Of two integers that are not both zero. On long ones, Lehmer's algorithm in `dashu` is many times
/// quicker than the binary one in `num`.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if a.is_one() || b.is_one() {
        return BigInt::one();
    }
    let [a, b] = [a, b].map(|whole| UBig::from_le_bytes(&whole.magnitude().to_bytes_le()));
    BigInt::from_bytes_le(Sign::Plus, &a.gcd(b).to_le_bytes())
}

/// In lowest terms already, so the continued fraction that `BigRational` hashes is not needed.
impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Small(n, d) => (n, d).hash(state),
            Repr::Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self::new(value, 1)
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        BigRational::from_integer(value).into()
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(n), Some(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Arc::new(value))),
        }
    }
}

/// Implements an operator for values and references from its rule on fractions `a/b` and `c/d`, and
/// the test for a right operand that changes nothing.
macro_rules! operator {
    ($trait:ident, $method:ident, $is_neutral:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $fraction:expr) => {
        impl $trait<&Rational> for &Rational {
            type Output = Rational;

            fn $method(self, other: &Rational) -> Rational {
                if other.$is_neutral() {
                    return self.clone();
                }
                if let (Repr::Small(a, b), Repr::Small(c, d)) = (&self.0, &other.0) {
                    let [$a, $b, $c, $d] = [*a, *b, *c, *d].map(i128::from);
                    let (numer, denom) = $fraction;
                    return Rational::reduced(numer, denom);
                }
                let (left, right) = (self.to_big(), other.to_big());
                let [$a, $b, $c, $d] = [left.numer(), left.denom(), right.numer(), right.denom()];
                let (numer, denom) = $fraction;
                Rational::of_long(numer, denom)
            }
        }

        impl $trait<Rational> for &Rational {
            type Output = Rational;

            fn $method(self, other: Rational) -> Rational {
                self.$method(&other)
            }
        }

        impl $trait<&Rational> for Rational {
            type Output = Rational;

            fn $method(self, other: &Rational) -> Rational {
                (&self).$method(other)
            }
        }

        impl $trait<Rational> for Rational {
            type Output = Rational;

            fn $method(self, other: Rational) -> Rational {
                (&self).$method(&other)
            }
        }
    };
}

operator!(Add, add, is_zero, |a, b, c, d| (a * d + c * b, b * d));
operator!(Sub, sub, is_zero, |a, b, c, d| (a * d - c * b, b * d));
operator!(Mul, mul, is_one, |a, b, c, d| (a * c, b * d));
operator!(Div, div, is_one, |a, b, c, d| (a * d, b * c));

impl AddAssign<&Rational> for Rational {
    fn add_assign(&mut self, other: &Rational) {
        *self = &*self + other;
    }
}

impl SubAssign<&Rational> for Rational {
    fn sub_assign(&mut self, other: &Rational) {
        *self = &*self - other;
    }
}

impl MulAssign<&Rational> for Rational {
    fn mul_assign(&mut self, other: &Rational) {
        *self = &*self * other;
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        match &self.0 {
            Repr::Small(n, d) => Rational(Repr::Small(-n, *d)),
            Repr::Big(big) => (-&**big).into(),
        }
    }
}

impl Neg for Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        -&self
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) => {
                (i128::from(*a) * i128::from(*d)).cmp(&(i128::from(*c) * i128::from(*b)))
            }
            _ => {
                let (left, right) = (self.to_big(), other.to_big());
                (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
            }
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Repr::Small(n, 1) => write!(f, "{n}"),
            Repr::Small(n, d) => write!(f, "{n}/{d}"),
            Repr::Big(big) => write!(f, "{big}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads what `Display` writes: an integer or a fraction.
impl FromStr for Rational {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (numer, denom) = text.split_once('/').unwrap_or((text, "1"));
        match (numer.trim().parse::<BigInt>(), denom.trim().parse::<BigInt>()) {
            (Ok(numer), Ok(denom)) if !denom.is_zero() => Ok(Self::of_long(numer, denom)),
            _ => Err(format!("`{text}` is not an integer or a fraction")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_words_agree_with_big_arithmetic() {
        let edges = [0, 1, -1, 6, -35, i64::MAX, i64::MIN, i64::MAX - 1];
        let values: Vec<Rational> = edges
            .iter()
            .flat_map(|&n| edges[1..].iter().map(move |&d| Rational::new(n, d)))
            .collect();
        for a in &values {
            for b in &values {
                assert_eq!(a + b, (&*a.to_big() + &*b.to_big()).into());
                assert_eq!(a - b, (&*a.to_big() - &*b.to_big()).into());
                assert_eq!(a * b, (&*a.to_big() * &*b.to_big()).into());
                assert!(b.is_zero() || a / b == (&*a.to_big() / &*b.to_big()).into());
                assert_eq!(a.cmp(b), a.to_big().cmp(&b.to_big()));
            }
            assert_eq!(a.to_string().parse(), Ok(a.clone()));
        }
    }

    #[test]
    fn floats_are_read_exactly() {
        for value in [0.0, -0.0, 1.0, -0.1, 3e300, f64::MIN_POSITIVE / 8.0, f64::MAX, f64::NAN] {
            assert_eq!(
                Rational::from_f64(value),
                BigRational::from_float(value).map(Rational::from)
            );
        }
    }

    #[test]
    fn powers_are_exact_or_absent() {
        let q = Rational::new;
        assert_eq!(q(4, 9).pow(&q(-3, 2)), Some(q(27, 8)));
        assert_eq!(q(2, 1).pow(&q(1, 2)), None);
        assert_eq!(q(-8, 1).pow(&q(1, 3)), None);
        assert_eq!(q(0, 1).pow(&q(-1, 1)), None);
        assert_eq!(q(9, 1).pow(&q(1 << 40, 1)), None);
    }
}
