//! Intervals with open or closed ends, in floats that are rounded outward.
//!
//! An operation encloses the values that it takes where it is defined.

use std::ops::{Add, Mul, Neg, Sub};

use super::Rational;

/// How far a result of `libm` is moved outward, relatively: some hundred times its documented error.
const LIBRARY_ERROR: f64 = 1e-13;

/// Below this, the rounding error of a product may itself underflow.
const TINY: f64 = 1e-280;

/// A lower bound. An upper bound is kept as the lower bound of the negated values.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Bound {
    value: f64,
    open: bool,
}

impl Bound {
    const NONE: Self = Self { value: f64::NEG_INFINITY, open: true };

    fn new(value: f64, open: bool) -> Self {
        match value {
            f64::INFINITY => Self { value: f64::MAX, open: true },
            _ if value.is_finite() => Self { value, open },
            _ => Self::NONE,
        }
    }

    /// The bound for `rounded + error`, of which only the error's sign matters.
    fn rounded(rounded: f64, error: f64, open: bool) -> Self {
        if !rounded.is_finite() || error >= 0.0 {
            Self::new(rounded, open || error != 0.0)
        } else {
            Self::new(rounded.next_down(), true)
        }
    }

    fn plus(self, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        let sum = a + b;
        // Knuth's two-sum gives the rounding error exactly.
        let part = sum - a;
        Self::rounded(sum, (a - (sum - part)) + (b - part), self.open || other.open)
    }

    fn times(self, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        if a == 0.0 || b == 0.0 {
            let attained = (a == 0.0 && !self.open) || (b == 0.0 && !other.open);
            return Self::new(0.0, !attained);
        }
        let product = a * b;
        if product.abs() < TINY {
            return Self::new(if (a > 0.0) == (b > 0.0) { 0.0 } else { -2.0 * TINY }, true);
        }
        Self::rounded(product, a.mul_add(b, -product), self.open || other.open)
    }

    fn flipped(self) -> Self {
        Self { value: -self.value, ..self }
    }

    fn weaker(self, other: Self) -> Self {
        if self <= other { self } else { other }
    }

    fn stronger(self, other: Self) -> Self {
        if self <= other { other } else { self }
    }
}

/// An interval of reals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    below: Bound,
    negated_above: Bound,
}

impl Range {
    pub const ALL: Self = Self::open(f64::NEG_INFINITY, f64::INFINITY);
    pub const POSITIVE: Self = Self::open(0.0, f64::INFINITY);
    pub const NONNEGATIVE: Self = Self::closed(0.0, f64::INFINITY);
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const PI: Self = Self::open(std::f64::consts::PI, std::f64::consts::PI.next_up());

    pub const fn new(lo: f64, lo_open: bool, hi: f64, hi_open: bool) -> Self {
        Self {
            below: Bound { value: lo, open: lo_open || lo.is_infinite() },
            negated_above: Bound { value: -hi, open: hi_open || hi.is_infinite() },
        }
    }

    pub const fn closed(lo: f64, hi: f64) -> Self {
        Self::new(lo, false, hi, false)
    }

    pub const fn open(lo: f64, hi: f64) -> Self {
        Self::new(lo, true, hi, true)
    }

    pub const fn point(value: f64) -> Self {
        Self::closed(value, value)
    }

    pub fn of(number: &Rational) -> Self {
        const EXACT: u64 = 1 << 53;

        let value = number.to_f64();
        if number
            .to_fraction()
            .is_some_and(|(n, d)| n.unsigned_abs() < EXACT && d.count_ones() == 1)
        {
            return Self::point(value);
        }
        let sign = if number.is_positive() { Self::POSITIVE } else { -Self::POSITIVE };
        Self::around(value, 4.0 * f64::EPSILON).meet(sign)
    }

    fn around(value: f64, relative_error: f64) -> Self {
        let error = if value.is_finite() { value.abs() * relative_error + TINY } else { 0.0 };
        // An overflow is known only to be near the largest float or beyond it.
        let below = |value: f64| Bound::new((value - error).min(f64::MAX / 2.0), true);
        if value.is_nan() {
            Self::ALL
        } else {
            Self { below: below(value), negated_above: below(-value) }
        }
    }

    pub fn lo(self) -> f64 {
        self.below.value
    }

    pub fn hi(self) -> f64 {
        -self.negated_above.value
    }

    pub fn lo_is_open(self) -> bool {
        self.below.open
    }

    pub fn hi_is_open(self) -> bool {
        self.negated_above.open
    }

    pub fn is_empty(self) -> bool {
        self.lo() > self.hi() || self.lo() == self.hi() && (self.lo_is_open() || self.hi_is_open())
    }

    pub fn is_bounded(self) -> bool {
        self.lo().is_finite() && self.hi().is_finite()
    }

    pub fn is_within(self, other: Self) -> bool {
        self.below >= other.below && self.negated_above >= other.negated_above
    }

    pub fn contains(self, value: f64) -> bool {
        Self::point(value).is_within(self)
    }

    pub fn is_positive(self) -> bool {
        self.is_within(Self::POSITIVE)
    }

    pub fn is_negative(self) -> bool {
        (-self).is_positive()
    }

    pub fn is_nonnegative(self) -> bool {
        self.lo() >= 0.0
    }

    pub fn is_nonpositive(self) -> bool {
        self.hi() <= 0.0
    }

    /// The intersection.
    pub fn meet(self, other: Self) -> Self {
        Self {
            below: self.below.stronger(other.below),
            negated_above: self.negated_above.stronger(other.negated_above),
        }
    }

    /// The smallest range that holds both.
    pub fn join(self, other: Self) -> Self {
        Self {
            below: self.below.weaker(other.below),
            negated_above: self.negated_above.weaker(other.negated_above),
        }
    }

    /// The range with an end at zero opened.
    pub fn without_zero(self) -> Self {
        let opened = |bound: Bound| Bound { open: bound.open || bound.value == 0.0, ..bound };
        Self { below: opened(self.below), negated_above: opened(self.negated_above) }
    }

    /// The range of the larger of two values.
    pub fn max(self, other: Self) -> Self {
        Self {
            below: self.below.stronger(other.below),
            negated_above: self.negated_above.weaker(other.negated_above),
        }
    }

    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    pub fn abs(self) -> Self {
        self.max(-self).meet(Self::NONNEGATIVE)
    }

    pub fn recip(self) -> Self {
        if self.lo() < 0.0 {
            return if self.is_nonpositive() { -(-self).recip() } else { Self::ALL };
        }
        let inverse = |x: f64| match 1.0 / x.abs() {
            inverse if x != 0.0 && x.is_finite() && inverse.mul_add(x, -1.0) == 0.0 && x > TINY => {
                Self::point(inverse)
            }
            inverse => Self::around(inverse, 4.0 * f64::EPSILON),
        };
        let from_hi = inverse(self.hi()).below;
        let from_lo = inverse(self.lo()).negated_above;
        let below = Bound { open: from_hi.open || self.hi_is_open(), ..from_hi };
        let negated_above = Bound { open: from_lo.open || self.lo_is_open(), ..from_lo };
        Self { below, negated_above }.meet(Self::POSITIVE)
    }

    pub fn powi(self, exponent: i64) -> Self {
        if exponent < 0 {
            return self.powi(exponent.saturating_neg()).recip();
        }
        let of_nonnegative = |mut base: Self| {
            let (mut result, mut remaining) = (Self::ONE, exponent);
            while remaining > 0 {
                if remaining % 2 == 1 {
                    result = result * base;
                }
                remaining /= 2;
                if remaining > 0 {
                    base = base * base;
                }
            }
            result
        };
        if exponent % 2 == 0 || self.is_nonnegative() {
            of_nonnegative(self.abs())
        } else if self.is_nonpositive() {
            -of_nonnegative(-self)
        } else {
            of_nonnegative(self.meet(Self::NONNEGATIVE))
                .join(-of_nonnegative((-self).meet(Self::NONNEGATIVE)))
        }
    }

    /// The power of a nonnegative base.
    pub fn powf(self, exponent: Self) -> Self {
        if exponent == Self::point(0.5) {
            return self.sqrt();
        }
        let of_positive = (self.log() * exponent).exp();
        match (self.contains(0.0), self.hi() > 0.0) {
            (true, true) if exponent.hi() > 0.0 => of_positive.join(Self::ZERO),
            (true, false) => Self::ZERO,
            _ => of_positive,
        }
    }

    /// The image under a strictly increasing library function, which is exact at `anchor`.
    pub fn increasing(self, function: impl Fn(f64) -> f64, anchor: (f64, f64)) -> Self {
        let relative = self - Self::point(anchor.0);
        let at = |x: f64| Self::around(function(x), LIBRARY_ERROR);
        let image = Self { below: at(self.lo()).below, negated_above: at(self.hi()).negated_above };
        image.meet(relative.sign_cone() + Self::point(anchor.1))
    }

    /// All the numbers with a sign that occurs in the range.
    fn sign_cone(self) -> Self {
        self * Self::POSITIVE
    }

    pub fn exp(self) -> Self {
        self.increasing(libm::exp, (0.0, 1.0)).meet(Self::POSITIVE)
    }

    pub fn log(self) -> Self {
        self.meet(Self::POSITIVE).increasing(libm::log, (1.0, 0.0))
    }

    pub fn sqrt(self) -> Self {
        let base = self.meet(Self::NONNEGATIVE);
        let mut image = base.increasing(f64::sqrt, (0.0, 0.0));
        let exact =
            |x: f64| Some(x.sqrt()).filter(|root| x > TINY && root.mul_add(*root, -x) == 0.0);
        if let Some(root) = exact(base.lo()) {
            image.below = Bound::new(root, base.lo_is_open());
        }
        if let Some(root) = exact(base.hi()) {
            image.negated_above = Bound::new(-root, base.hi_is_open());
        }
        image
    }

    pub fn sin(self) -> Self {
        let wave = self.wave(libm::sin, 0.5);
        if self.is_within(Self::closed(-3.0, 3.0)) { wave.meet(self.sign_cone()) } else { wave }
    }

    pub fn cos(self) -> Self {
        let wave = self.wave(libm::cos, 0.0);
        let below_one = self.abs().is_within(Self::open(0.0, 6.0));
        if below_one { wave.meet(Self::open(-2.0, 1.0)) } else { wave }
    }

    /// A sinusoid whose peaks are at `pi*(peak + 2k)`.
    fn wave(self, function: fn(f64) -> f64, peak: f64) -> Self {
        let whole = Self::closed(-1.0, 1.0);
        if !self.is_bounded() {
            return whole;
        }
        let reaches = |phase: f64| {
            let turns = (self * Self::PI.recip() - Self::point(phase)) * Self::point(0.5);
            turns.lo().ceil() <= turns.hi()
        };
        let at = |x: f64| Self::around(function(x), LIBRARY_ERROR);
        let mut image = at(self.lo()).join(at(self.hi()));
        for (phase, extreme) in [(peak, 1.0), (peak + 1.0, -1.0)] {
            if reaches(phase) {
                image = image.join(Self::point(extreme));
            }
        }
        image.meet(whole)
    }

    pub fn floor(self) -> Self {
        let drops = self.hi_is_open() && self.hi().abs() < 1e15;
        Self::closed(
            self.lo().floor(),
            if drops { self.hi().ceil() - 1.0 } else { self.hi().floor() },
        )
    }

    /// The smallest range that holds the integers of this one.
    pub fn integers(self) -> Self {
        self.floor().meet(-(-self).floor())
    }
}

impl Neg for Range {
    type Output = Self;

    fn neg(self) -> Self {
        Self { below: self.negated_above, negated_above: self.below }
    }
}

impl Add for Range {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            below: self.below.plus(other.below),
            negated_above: self.negated_above.plus(other.negated_above),
        }
    }
}

impl Sub for Range {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Range {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        // Away from zero, each end of the product comes from one pair of ends.
        match (self.lo() > 0.0, self.hi() < 0.0, other.lo() > 0.0, other.hi() < 0.0) {
            (true, false, true, false) => {
                let negated_above = self.negated_above.times(other.negated_above.flipped());
                return Self { below: self.below.times(other.below), negated_above };
            }
            (false, true, true, false) => return -(-self * other),
            (true, false, false, true) => return -(self * -other),
            (false, true, false, true) => return -self * -other,
            _ => {}
        }
        let least = |a: Self, b: Self| {
            let [a_lo, a_hi, b_lo, b_hi] =
                [a.below, a.negated_above.flipped(), b.below, b.negated_above.flipped()];
            a_lo.times(b_lo)
                .weaker(a_lo.times(b_hi))
                .weaker(a_hi.times(b_lo))
                .weaker(a_hi.times(b_hi))
        };
        Self { below: least(self, other), negated_above: least(-self, other) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENDS: [f64; 11] = [-1e300, -7.3, -1.0, -1e-300, 0.0, 1e-300, 0.1, 1.0, 3.0, 1e17, 1e300];

    fn ranges() -> Vec<Range> {
        let pairs = ENDS.iter().flat_map(|&lo| ENDS.iter().map(move |&hi| Range::closed(lo, hi)));
        pairs.filter(|range| !range.is_empty()).collect()
    }

    fn holds(range: Range, value: &Rational) -> bool {
        let is_above = |bound: Bound, value: &Rational| {
            Rational::from_f64(bound.value)
                .is_none_or(|end| if bound.open { *value > end } else { *value >= end })
        };
        is_above(range.below, value) && is_above(range.negated_above, &-value)
    }

    #[test]
    fn arithmetic_encloses_the_exact_result() {
        let exact = |x: f64| Rational::from_f64(x).unwrap();
        for (&x, &y) in ENDS.iter().flat_map(|x| ENDS.iter().map(move |y| (x, y))) {
            let (a, b) = (Range::point(x), Range::point(y).join(Range::ONE));
            assert!(holds(a + b, &(exact(x) + exact(y))));
            assert!(holds(a * b, &(exact(x) * exact(y))));
            assert!(holds(b.powi(3), &(exact(y) * exact(y) * exact(y))));
            assert!(y == 0.0 || holds(b.recip(), &exact(y).recip()));
            assert!(holds(Range::of(&(exact(x) * exact(y))), &(exact(x) * exact(y))));
        }
    }

    #[test]
    fn functions_enclose_their_values() {
        for range in ranges() {
            for x in
                ENDS.into_iter().filter(|&x| range.contains(x) && x.abs() < 700.0 && x.abs() > 1e-9)
            {
                assert!(range.exp().contains(x.exp()) && range.sin().contains(x.sin()));
                assert!(range.cos().contains(x.cos()) && range.floor().contains(x.floor()));
                assert!(x < 0.0 || range.log().contains(x.ln()) && range.sqrt().contains(x.sqrt()));
            }
        }
    }

    #[test]
    fn open_ends_survive() {
        assert!(Range::ALL.exp().is_positive());
        assert!((Range::POSITIVE * Range::POSITIVE).is_positive());
        assert!(!(Range::POSITIVE * Range::NONNEGATIVE).is_positive());
        assert!(Range::open(1.0, 2.0).log().is_positive());
        assert!(!Range::closed(1.0, 2.0).log().is_positive());
        assert_eq!(Range::closed(1.0, f64::INFINITY).recip(), Range::new(0.0, true, 1.0, false));
    }
}
