//! Real numbers as text, with no digit that is not certain to be within one unit.

use num_bigint::BigInt;

use super::float::Float;
use super::{Interval, Rational, Real};

const LEAST_DIGITS: i64 = 6;
const MOST_DIGITS: i64 = 240;
const LONGEST_FRACTION: u64 = 40;

/// The approximate exponent of ten at which a number starts.
fn decimal_magnitude(value: &Float) -> i64 {
    (value.magnitude() as f64 * std::f64::consts::LOG10_2).floor() as i64
}

impl Real {
    /// A short fraction as it is; otherwise a decimal after `~`, long enough to show a difference
    /// of `gap`; or the two bounds, where they are too far apart for that.
    pub fn to_text(&self, gap: &Self) -> String {
        if let Some(value) = self.exact().filter(|value| value.bits() <= LONGEST_FRACTION) {
            return value.to_string();
        }
        let bounds = self.interval(4 * MOST_DIGITS as u32);
        let size = decimal_magnitude(&bounds.reach());
        let least_gap = gap.abs().bounds().lo.clone();
        let wanted = if least_gap.is_zero() { 0 } else { size - decimal_magnitude(&least_gap) + 3 };
        let wanted = wanted.clamp(0, MOST_DIGITS);
        let digits = wanted.max(LEAST_DIGITS);

        let certain = size - decimal_magnitude(&bounds.width()) - 2;
        if bounds.is_bounded() && certain >= (wanted - 1).max(3) {
            let nearest = |scaled: &Interval| (scaled + &Interval::of(0.5)).lo.floor();
            return format!("~{}", decimal(&bounds.middle().lo, digits.min(certain), nearest));
        }
        let lo = decimal(&bounds.lo, digits, |scaled| scaled.lo.floor());
        let hi = decimal(&bounds.hi, digits, |scaled| scaled.hi.neg().floor().neg());
        format!("between {lo} and {hi}")
    }
}

/// Writes about `digits` digits; `round` takes the value, in units of the last, to an integer.
fn decimal(value: &Float, digits: i64, round: impl Fn(&Interval) -> Float) -> String {
    if value.is_zero() || !value.is_finite() {
        return value
            .to_f64()
            .abs()
            .copysign(if value.is_negative() { -1.0 } else { 1.0 })
            .to_string();
    }
    let bits = 4 * digits as u32 + 128;
    let unit = decimal_magnitude(value) - digits + 1;
    let power = Interval::of(10.0).with_bits(bits).powi(unit.unsigned_abs());
    let point = Interval::point(value, bits);
    let scaled = if unit < 0 { &point * &power } else { &point / &power };
    let whole = round(&scaled).to_rational().as_ref().map_or(BigInt::ZERO, Rational::numer);

    let sign = if value.is_negative() { "-" } else { "" };
    let figures = whole.magnitude().to_string();
    let before_point = figures.len() as i64 + unit;
    let (head, tail, suffix) = match before_point {
        -4..=0 => ("0", "0".repeat(-before_point as usize) + &figures, String::new()),
        1.. if unit <= 0 => {
            let (head, tail) = figures.split_at(before_point as usize);
            (head, tail.into(), String::new())
        }
        _ => (&figures[..1], figures[1..].into(), format!("e{}", before_point - 1)),
    };
    match tail.trim_end_matches('0') {
        "" => format!("{sign}{head}{suffix}"),
        tail => format!("{sign}{head}.{tail}{suffix}"),
    }
}

#[cfg(test)]
mod tests {
    use super::super::Primitive;
    use super::*;

    #[test]
    fn there_are_enough_digits_to_show_the_gap() {
        let exp = |x: i64| Real::from(x).apply(Primitive::Exp, 160);
        let gap = |denom: i64| Real::from(Rational::new(1, denom));
        assert_eq!(gap(3).to_text(&Real::ONE), "1/3");
        assert_eq!(exp(1).to_text(&Real::ONE), "~2.71828");
        assert_eq!((-&exp(1)).to_text(&gap(1_000_000_000)), "~-2.71828182846");
        assert_eq!(exp(-3).to_text(&Real::ONE), "~0.0497871");
        assert_eq!(exp(-10_000).to_text(&Real::ONE), "~1.13548e-4343");
        let wide = Real::from(Interval::between(0.25, 1.0 / 3.0));
        assert_eq!(wide.to_text(&Real::ONE), "between 0.25 and 0.333334");
        assert_eq!(Real::ZERO.or_more().to_text(&Real::ONE), "between 0 and inf");
    }
}
