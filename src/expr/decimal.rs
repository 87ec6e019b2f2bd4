//! Numbers in decimals, where those read better than fractions.

use std::fmt::Write;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::numeric::Rational;

/// Whether a number looks best as a fraction even if it has a decimal form: `3/2`, but `0.37`.
pub fn is_plain_fraction(value: &Rational) -> bool {
    value.to_fraction().is_some_and(|(numer, denom)| {
        matches!(denom, 2 | 4 | 8 | 16 | 32) && numer < 100 || matches!(denom, 5 | 10) && numer == 1
    })
}

/// How many digits a number has after the point, if they end.
fn places(value: &Rational) -> Option<u32> {
    if let Some((_, denom)) = value.to_fraction() {
        let twos = denom.trailing_zeros();
        let fives = (denom >> twos).ilog(5);
        return (5_i64.pow(fives) == denom >> twos).then_some(twos.max(fives));
    }
    let denom = value.denom();
    let twos = denom.trailing_zeros().unwrap_or(0);
    let (mut rest, mut fives) = (denom >> twos, 0);
    while (&rest % 5_u32).is_zero() {
        rest /= 5_u32;
        fives += 1;
    }
    u32::try_from(twos.max(fives)).ok().filter(|_| rest.is_one())
}

pub fn is_decimal(value: &Rational) -> bool {
    places(value).is_some()
}

/// Adds a nonnegative number in decimals, if they end. Many zeros become a power of ten.
pub fn write_decimal(value: &Rational, text: &mut String) -> Option<()> {
    let (places, start) = (places(value)?, text.len());
    let in_a_word =
        |(numer, denom): (i64, i64)| numer.checked_mul(10_i64.checked_pow(places)? / denom);
    match value.to_fraction().and_then(in_a_word) {
        Some(digits) => write!(text, "{digits}"),
        None => write!(text, "{}", value.numer() * BigInt::from(10).pow(places) / value.denom()),
    }
    .ok()?;

    let (places, length) = (places as usize, text.len() - start);
    let zeros = length - text[start..].trim_end_matches('0').len();
    match places {
        0 if zeros > 6 => {
            text.truncate(text.len() - zeros);
            write!(text, "e{zeros}").ok()?;
        }
        0 => {}
        _ if places > length + 4 => write!(text, "e-{places}").ok()?,
        _ if places < length => text.insert(text.len() - places, '.'),
        _ => text.insert_str(start, &"0.0000"[..2 + places - length]),
    }
    Some(())
}
