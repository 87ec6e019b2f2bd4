//! Decimal numbers, read exactly.

use num_bigint::BigInt;

use super::{Lexeme, Lexer};
use crate::error::Result;
use crate::numeric::Rational;
use crate::syntax::limits;

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> Result<()> {
        let rest = self.rest();
        let whole = &rest[..digits(rest)];
        let mut length = whole.len();
        let mut fraction = "";
        if let Some(after) = rest[length..].strip_prefix('.')
            && !after.starts_with(['.', '*', '/', '^', '\''])
        {
            fraction = &after[..digits(after)];
            length += 1 + fraction.len();
        }
        let mut exponent = Some(0);
        if let Some(after) = rest[length..].strip_prefix(['e', 'E']) {
            let sign = usize::from(after.starts_with(['+', '-']));
            let count = digits(&after[sign..]);
            if count > 0 {
                exponent = after[..sign + count].parse::<i64>().ok();
                length += 1 + sign + count;
            }
        }

        let (most_digits, most_power) = (limits::DIGITS, limits::POWER_OF_TEN);
        let exponent = exponent
            .filter(|power| power.unsigned_abs() <= most_power)
            .filter(|_| whole.len() + fraction.len() <= most_digits)
            .ok_or_else(|| {
                self.span(length).error(format!(
                    "this number is too long: the limits are {most_digits} digits and a power of \
                     ten of ±{most_power}"
                ))
            })?;
        let value = decimal(whole, fraction, exponent);
        self.push(Lexeme::Number(value), length);
        Ok(())
    }
}

fn decimal(whole: &str, fraction: &str, exponent: i64) -> Rational {
    let figures = whole.bytes().chain(fraction.bytes()).map(|digit| i64::from(digit - b'0'));
    let mantissa = if whole.len() + fraction.len() <= 18 {
        Rational::from(figures.fold(0, |value, digit| value * 10 + digit))
    } else {
        figures.fold(BigInt::from(0), |value, digit| value * 10 + digit).into()
    };
    let shift = exponent - fraction.len() as i64;
    let places = shift.unsigned_abs() as u32;
    let scale = match 10_i64.checked_pow(places) {
        Some(scale) => Rational::from(scale),
        None => BigInt::from(10).pow(places).into(),
    };
    if shift < 0 { mantissa / scale } else { mantissa * scale }
}

pub(super) fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}
