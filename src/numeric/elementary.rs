//! Enclosures of the elementary functions, from their power series with bounded remainders.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};
use std::sync::LazyLock;

use super::Interval;
use super::float::{DOUBLE_BITS, Float};

/// The precision to which constants are known.
const CONSTANT_BITS: u32 = 1100;

/// Arguments beyond this size are not reduced.
const REDUCTION_LIMIT: f64 = 1e14;

/// The sum of the series in which term `k + 1` is `ratio(k)` times term `k`, for a bounded `first`.
/// The ratios must come to be at most 1/2 in size, and then stay so.
pub(super) fn series(first: &Interval, ratio: impl Fn(f64) -> Interval) -> Interval {
    let (mut sum, mut term) = (first.clone(), first.clone());
    let negligible = first.reach().magnitude() - i64::from(first.bits);
    for k in 0..16 * first.bits {
        let ratio = ratio(k.into());
        term = &term * &ratio;
        let size = term.reach();
        if (size.is_zero() || size.magnitude() < negligible) && ratio.reach() <= Float::Double(0.5)
        {
            // A geometric series bounds this term and all later ones.
            return &sum + &term.shifted(1).either_sign();
        }
        sum = &sum + &term;
    }
    Interval::WHOLE
}

/// `z + square*z/3 + square^2*z/5 + ...` for `|square| <= 1/2`: `atanh(z)` if `square` is `z^2`, and
/// `atan(z)` if it is `-z^2`.
fn odd_series(z: &Interval, square: &Interval) -> Interval {
    series(z, |k| &(square * &Interval::of(2.0 * k + 1.0)) / &Interval::of(2.0 * k + 3.0))
}

fn constant(nearest: f64, long: &LazyLock<Interval>, bits: u32) -> Interval {
    match bits {
        DOUBLE_BITS => Interval::between(nearest.next_down(), nearest.next_up()),
        _ => long.with_bits(bits),
    }
}

fn ln_2(bits: u32) -> Interval {
    static LONG: LazyLock<Interval> = LazyLock::new(|| {
        let third = Interval::of(3.0).with_bits(CONSTANT_BITS).recip();
        odd_series(&third, &third.powi(2)).shifted(1)
    });
    constant(LN_2, &LONG, bits)
}

impl Interval {
    pub fn pi(bits: u32) -> Self {
        static LONG: LazyLock<Interval> =
            LazyLock::new(|| Interval::of(1.0).with_bits(CONSTANT_BITS).atan().shifted(2));
        constant(PI, &LONG, bits)
    }

    pub fn exp(&self) -> Self {
        self.monotone(|x, bits| {
            let size = x.to_f64();
            if !x.is_finite() {
                return Self::point(x.max(&Float::ZERO), bits);
            }
            if size.abs() > REDUCTION_LIMIT {
                let large = &Self::of(REDUCTION_LIMIT / 2.0).exp() + &Self::NONNEGATIVE;
                return if size > 0.0 { large } else { large.recip() };
            }
            let doublings = (size / LN_2).round();
            let rest = &Self::point(x, bits) - &(&ln_2(bits) * &Self::of(doublings));
            let one = Self::of(1.0).with_bits(bits);
            series(&one, |k| &rest / &Self::of(k + 1.0)).shifted(doublings as i64)
        })
    }

    pub fn log(&self) -> Self {
        let at = |x: &Float, bits| {
            if !x.is_positive() || !x.is_finite() {
                return Self::point(&Float::infinity(x.is_positive()), bits);
            }
            let below_one = Self::point(x, bits).shifted(-x.magnitude());
            let doublings = x.magnitude() - i64::from(below_one.lo.to_f64() < 0.7);
            let (near_one, one) = (Self::point(x, bits).shifted(-doublings), Self::of(1.0));
            let z = &(&near_one - &one) / &(&near_one + &one);
            &odd_series(&z, &z.powi(2)).shifted(1) + &(&ln_2(bits) * &Self::of(doublings as f64))
        };
        if self.hi.is_positive() { self.monotone(at) } else { Self::WHOLE }
    }

    pub fn sin(&self) -> Self {
        self.sin_ahead(0)
    }

    pub fn cos(&self) -> Self {
        self.sin_ahead(1)
    }

    /// `sin(self + quarters * pi/2)`.
    fn sin_ahead(&self, quarters: i64) -> Self {
        let full = Self::between(-1.0, 1.0);
        if self.reach().to_f64() > REDUCTION_LIMIT || self.width().to_f64() > 7.0 {
            return full;
        }
        let quarter = Self::pi(self.bits).shifted(-1);
        let mut image = self.monotone(|x, bits| {
            let turns = (x.to_f64() / FRAC_PI_2).round();
            let rest = &Self::point(x, bits) - &(&quarter * &Self::of(turns));
            let phase = (turns as i64 + quarters).rem_euclid(4);
            let square = -&rest.powi(2);
            let (first, degree) =
                if phase % 2 == 0 { (rest, 1.0) } else { (Self::of(1.0).with_bits(bits), 0.0) };
            let ratio =
                |k: f64| &square / &Self::of((2.0 * k + degree + 1.0) * (2.0 * k + degree + 2.0));
            if phase < 2 { series(&first, ratio) } else { -&series(&first, ratio) }
        });

        let turns = self / &quarter;
        let (first, last) = (turns.lo.neg().floor().neg(), turns.hi.floor());
        for turn in first.to_f64() as i64..=last.to_f64() as i64 {
            match (turn + quarters).rem_euclid(4) {
                1 => image = image.hull(&Self::of(1.0)),
                3 => image = image.hull(&Self::of(-1.0)),
                _ => {}
            }
        }
        image.meet(&full)
    }

    pub fn atan(&self) -> Self {
        let one = Self::of(1.0);
        let up_to_one = |x: Self| {
            let half_angle = |x: Self| &x / &(&one + &(&one + &x.powi(2)).sqrt());
            let z = half_angle(half_angle(x));
            odd_series(&z, &-&z.powi(2)).shifted(2)
        };
        self.monotone(|x, bits| {
            let point = Self::point(x, bits);
            if point.reach() <= Float::Double(1.0) {
                return up_to_one(point);
            }
            let right_angle = &Self::pi(bits) * &Self::of(0.5f64.copysign(x.to_f64()));
            &right_angle - &up_to_one(point.recip())
        })
    }

    /// `-x*log(x)`, which is zero at zero and peaks at `1/e`.
    pub fn entr(&self) -> Self {
        let ends = self.monotone(|x, bits| match Self::point(x, bits) {
            point if x.is_positive() => -&(&point * &point.log()),
            _ => Self::of(0.0),
        });
        let peak = Self::of(-1.0).with_bits(self.bits).exp();
        if self.hi < peak.lo || self.lo > peak.hi { ends } else { ends.hull(&peak) }
    }
}
