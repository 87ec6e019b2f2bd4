//! Bounds on how a quantity grows or decays along a tail, where plain intervals give only
//! infinity minus infinity.

use super::Scalar;
use crate::numeric::{Interval, Primitive, Rational, Real, Signs};

/// For each `s >= 1` the quantity is `scale * trend(s)`, and within `range`. The numbers taken from
/// the enclosures may differ from one `s` to the next.
#[derive(Clone, Debug)]
pub struct Growth {
    scale: Real,
    trend: Trend,
    range: Real,
}

/// `s^power * exp(rate*(s^order - 1))`, which is positive, and 1 at `s = 1`.
#[derive(Clone, Debug)]
struct Trend {
    power: Real,
    rate: Real,
    /// Positive, unless the rate is zero.
    order: Rational,
}

fn unit_interval() -> Real {
    Interval::between(0.0, 1.0).into()
}

/// The upper end of an enclosure, as a number.
fn top(value: &Real) -> Option<Real> {
    value.exact().cloned().or_else(|| value.bounds().hi.to_rational()).map(Real::Exact)
}

impl Trend {
    fn of_power(power: Real) -> Self {
        Self { power, rate: Real::ZERO, order: Rational::ZERO }
    }

    /// The rate in terms of a higher order: `(s^a - 1)/(s^b - 1)` is between 0 and `a/b`.
    fn rate_at(&self, order: &Rational) -> Real {
        if self.order == *order {
            return self.rate.clone();
        }
        &self.rate * &(&unit_interval() * &(&self.order / order).into())
    }

    fn times(&self, other: &Self) -> Self {
        let order = (&self.order).max(&other.order).clone();
        let rate = &self.rate_at(&order) + &other.rate_at(&order);
        let order = if rate.is_zero() { Rational::ZERO } else { order };
        Self { power: &self.power + &other.power, rate, order }
    }

    fn raised(&self, exponent: &Real) -> Self {
        Self { power: &self.power * exponent, rate: &self.rate * exponent, ..self.clone() }
    }

    /// The trend as a plain power of `s`, since `s^a - 1 >= a*log(s)`.
    fn as_power(&self) -> Real {
        &self.power + &(&self.rate * &Real::from(self.order.clone()).or_more())
    }

    /// The values that it takes.
    fn span(&self) -> Real {
        let Signs { negative, positive, .. } = self.as_power().signs();
        match (negative, positive) {
            (false, false) => Real::ONE,
            (true, false) => unit_interval(),
            (false, true) => Real::ONE.or_more(),
            (true, true) => Real::ZERO.or_more(),
        }
    }

    fn span_relative_to(&self, other: &Self) -> Real {
        self.times(&other.raised(&Real::from(-1))).span()
    }

    /// A trend with exact numbers that is about as large as the larger of the two.
    fn envelope(&self, other: &Self) -> Option<Self> {
        let order = (&self.order).max(&other.order).clone();
        let rate = top(&self.rate_at(&order).max(&other.rate_at(&order)))?;
        Some(Self { power: top(&self.power.max(&other.power))?, rate, order })
    }
}

impl Growth {
    /// `scale * s^power`.
    pub fn of_power(scale: Real, power: i64) -> Self {
        Self::new(scale, Trend::of_power(power.into()), &Real::UNKNOWN)
    }

    fn new(scale: Real, trend: Trend, range: &Real) -> Self {
        let range = range.meet(&(&scale * &trend.span()));
        // Where only the range is bounded, it says more than the scale does.
        if scale.is_zero() || range.bounds().is_bounded() && !scale.bounds().is_bounded() {
            return Self::constant(range);
        }
        Self { scale, trend, range }
    }

    /// The same quantity, known also to be within the range.
    pub fn within(&self, range: &Real) -> Self {
        Self { range: self.range.meet(range), ..self.clone() }
    }

    /// Whether it certainly tends to plus infinity.
    pub fn rises_for_ever(&self) -> bool {
        self.scale.is_positive() && self.trend.as_power().is_positive()
    }

    /// Whether it certainly is zero, or tends to zero.
    pub fn vanishes(&self) -> bool {
        self.scale.is_zero()
            || self.scale.bounds().is_bounded() && self.trend.as_power().is_negative()
    }

    /// The integral of `self/s` over all `s >= 1`, if it certainly converges.
    pub fn logarithmic_integral(&self) -> Option<Real> {
        let power = self.trend.as_power();
        (power.is_negative() || self.scale.is_zero()).then(|| -&(&self.scale / &power))
    }

    /// An operation that commutes with positive factors, after taking out the larger trend.
    fn on_common_trend(&self, other: &Self, operation: fn(&Real, &Real) -> Real) -> Self {
        let range = operation(&self.range, &other.range);
        let on = |trend: &Trend, first: Real, second: Real| {
            let scales = (&self.scale * &first, &other.scale * &second);
            let is_dominated =
                |scale: &Real, span: &Real| scale.is_zero() || span.bounds().is_bounded();
            (is_dominated(&self.scale, &first) && is_dominated(&other.scale, &second))
                .then(|| Self::new(operation(&scales.0, &scales.1), trend.clone(), &range))
        };
        let (a, b) = (&self.trend, &other.trend);
        on(a, Real::ONE, b.span_relative_to(a))
            .filter(|_| !self.scale.is_zero())
            .or_else(|| on(b, a.span_relative_to(b), Real::ONE))
            .or_else(|| {
                let both = a.envelope(b)?;
                on(&both, a.span_relative_to(&both), b.span_relative_to(&both))
            })
            .unwrap_or_else(|| Self::constant(range.clone()))
    }

    fn exponential(&self, range: &Real, bits: u32) -> Option<Self> {
        let power = self.trend.as_power();
        let order = (-&top(&-&power)?).exact().cloned().filter(Rational::is_positive)?;
        let rate = &self.scale * &Trend::of_power(&power - &order.clone().into()).span();
        let scale = rate.apply(Primitive::Exp, bits);
        Some(Self::new(scale, Trend { power: Real::ZERO, rate, order }, range))
    }

    /// `log(scale) + rate*(s^order - 1) + power*log(s)`, from weighted means of these terms.
    fn logarithm(&self, range: &Real, bits: u32) -> Self {
        let Trend { power, rate, order } = &self.trend;
        let start = self.scale.apply(Primitive::Log, bits);
        // `start + power*log(s)` is a mean of `start` and `power*k` times `1 + log(s)/k`, which is
        // between 1 and `s^(1/k)`, for any `k > 0`.
        let slow = |start: &Real, k: f64| {
            let k = Real::from(k.clamp(4.0, 1e6) as i64);
            let trend = Trend::of_power(&unit_interval() / &k);
            Self::new(start.hull(&(power * &k)), trend, &Real::UNKNOWN)
        };
        let sum = match (power.is_zero(), rate.is_zero()) {
            (true, true) => Self::constant(start),
            (false, true) => slow(&start, start.abs().bounds().lo.to_f64()),
            (_, false) => {
                let trend = Trend::of_power(order.clone().into());
                Self::new(start.hull(rate), trend, &Real::UNKNOWN).plus(&slow(&Real::ZERO, 0.0))
            }
        };
        sum.within(range)
    }
}

impl Scalar for Growth {
    fn constant(value: Real) -> Self {
        Self { scale: value.clone(), trend: Trend::of_power(Real::ZERO), range: value }
    }

    fn varying(range: Real) -> Self {
        Self::constant(range)
    }

    /// Without a trend it is a plain enclosure, which may stand for another number at each `s`.
    fn is_constant(&self) -> bool {
        self.trend.power.is_zero() && self.trend.rate.is_zero()
    }

    fn range(&self) -> Real {
        self.range.clone()
    }

    fn signs(&self) -> Signs {
        let (a, b) = (self.scale.signs(), self.range.signs());
        Signs {
            negative: a.negative && b.negative,
            zero: a.zero && b.zero,
            positive: a.positive && b.positive,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        self.on_common_trend(other, |a, b| a + b)
    }

    fn times(&self, other: &Self) -> Self {
        let range = &self.range * &other.range;
        Self::new(&self.scale * &other.scale, self.trend.times(&other.trend), &range)
    }

    fn negated(&self) -> Self {
        Self { scale: -&self.scale, trend: self.trend.clone(), range: -&self.range }
    }

    fn abs(&self) -> Self {
        Self { scale: self.scale.abs(), trend: self.trend.clone(), range: self.range.abs() }
    }

    fn max(&self, other: &Self) -> Self {
        self.on_common_trend(other, Real::max)
    }

    fn powi(&self, exponent: i64, bits: u32) -> Self {
        let trend = self.trend.raised(&exponent.into());
        Self::new(self.scale.powi(exponent, bits), trend, &self.range.powi(exponent, bits))
    }

    fn pow_constant(&self, exponent: &Real, bits: u32) -> Self {
        let trend = self.trend.raised(exponent);
        Self::new(self.scale.pow(exponent, bits), trend, &self.range.pow(exponent, bits))
    }

    fn apply(&self, function: Primitive, bits: u32) -> Self {
        let range = self.range.apply(function, bits);
        let growth = match function {
            _ if self.is_constant() => None,
            Primitive::Exp => self.exponential(&range, bits),
            Primitive::Log => Some(self.logarithm(&range, bits)),
            Primitive::Entr => Some(self.times(&self.log(bits)).negated().within(&range)),
            // For x >= 0, erfc(x) <= exp(-x^2).
            Primitive::Erfc if !self.signs().negative => {
                let bell = self.powi(2, bits).negated().exp(bits);
                Some(bell.times(&Self::constant(unit_interval())).within(&range))
            }
            _ => None,
        };
        growth.unwrap_or_else(|| Self::constant(range))
    }
}
