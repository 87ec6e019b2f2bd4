//! Numbers in decimals, where those read better than fractions.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::numeric::Rational;

/// Whether a number looks best as a fraction even if it has a decimal form: `3/2`, but `0.37`.
pub fn is_plain_fraction(value: &Rational) -> bool {
    value.to_fraction().is_some_and(|(numer, denom)| {
        matches!(denom, 2 | 4 | 8 | 16 | 32) && numer < 100 || matches!(denom, 5 | 10) && numer == 1
    })
}

/// A nonnegative number in decimals, if they end. Many zeros become a power of ten.
pub fn decimal(value: &Rational) -> Option<String> {
    let mut rest = value.denom();
    let twos = rest.trailing_zeros().unwrap_or(0);
    rest >>= twos;
    let (five, mut fives) = (BigInt::from(5), 0);
    while rest.is_multiple_of(&five) {
        rest /= &five;
        fives += 1;
    }
    if rest != BigInt::from(1) {
        return None;
    }
    let places = twos.max(fives) as usize;
    let digits = (value.numer() * BigInt::from(10).pow(places as u32) / value.denom()).to_string();
    let significant = digits.trim_end_matches('0');
    let zeros = digits.len() - significant.len();
    Some(match places {
        0 if zeros > 6 => format!("{significant}e{zeros}"),
        0 => digits,
        _ if places > digits.len() + 4 => format!("{digits}e-{places}"),
        _ => {
            let padded = format!("{digits:0>width$}", width = places + 1);
            let (whole, fraction) = padded.split_at(padded.len() - places);
            format!("{whole}.{fraction}")
        }
    })
}
