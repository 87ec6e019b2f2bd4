//! Round numbers, and the rationals that floats stand for.

use crate::numeric::Rational;

/// The relative error that a few float operations leave on a round number.
const SLACK: f64 = 1e-15;

/// The value to this many significant digits.
pub fn to_digits(value: f64, digits: i32) -> f64 {
    if !value.is_normal() {
        return value;
    }
    to_places(value, digits - 1 - value.abs().log10().floor() as i32)
}

/// The value to this many decimal places, which may be negative.
pub fn to_places(value: f64, places: i32) -> f64 {
    let power = 10f64.powi(places.abs().min(300));
    if places >= 0 { (value * power).round() / power } else { (value / power).round() * power }
}

/// The first convergent of the continued fraction that is within the relative tolerance.
pub fn fraction(value: f64, tolerance: f64, max_denominator: f64) -> Option<(f64, f64)> {
    let (mut previous, mut current, mut rest) = ((0.0, 1.0), (1.0, 0.0), value.abs());
    loop {
        let whole = rest.floor();
        (previous, current) =
            (current, (whole * current.0 + previous.0, whole * current.1 + previous.1));
        if !(current.1 <= max_denominator && current.0 < 1e15) {
            return None;
        }
        if (current.0 / current.1 - value.abs()).abs() <= tolerance * value.abs() {
            return Some((current.0.copysign(value), current.1));
        }
        rest = (rest - whole).recip();
    }
}

/// A simple fraction near the value if there is one, else the value.
pub fn tidy(value: f64, tolerance: f64) -> f64 {
    fraction(value, tolerance, 1e4).map_or(value, |(numer, denom)| numer / denom)
}

/// The rational that a float stands for: a simple fraction, or else a decimal. A decimal is cut to
/// 15 digits to shed rounding error, unless all are to be kept.
pub fn to_rational(value: f64, keep_all_digits: bool) -> Option<Rational> {
    let tolerance = if keep_all_digits { 0.0 } else { SLACK };
    if let Some((numer, denom)) = fraction(value, tolerance, 1e5 / value.abs().max(1.0).sqrt()) {
        return Some(Rational::new(numer as i64, denom as i64));
    }
    let text = if keep_all_digits { format!("{value:e}") } else { format!("{value:.14e}") };
    let (mantissa, exponent) = text.split_once('e')?;
    let places = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i64);
    let digits: i64 = mantissa.replace('.', "").parse().ok()?;
    Some(Rational::from(digits) * power_of_ten(exponent.parse::<i64>().ok()? - places)?)
}

pub fn power_of_ten(exponent: i64) -> Option<Rational> {
    Rational::from(10).pow(&exponent.into())
}

/// How hard the number is to read: 0, 1, -1, 2 and 1/2 come first.
pub fn awkwardness(value: f64) -> f64 {
    if value == 0.0 {
        return 0.0;
    }
    let minus = if value < 0.0 { 0.25 } else { 0.0 };
    let as_fraction = fraction(value, SLACK, 1000.0)
        .map_or(f64::INFINITY, |(numer, denom)| 1.0 + numer.abs().log2() + 1.7 * denom.log2());
    if as_fraction < 5.0 {
        return as_fraction + minus;
    }
    let is_enough = |&digits: &i32| (to_digits(value, digits) - value).abs() <= SLACK * value.abs();
    let digits = (1..15).find(is_enough).unwrap_or(20);
    minus + as_fraction.min(2.0 + 3.0 * f64::from(digits) + value.abs().log10().abs())
}
