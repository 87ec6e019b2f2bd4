//! Points, which are kept in hundredths so that totals add up exactly.

use std::fmt;
use std::iter::Sum;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(u64);

impl Points {
    pub const ONE: Self = Self(100);

    /// This share of them, to the nearest hundredth.
    pub fn times(self, share: f64) -> Self {
        Self((self.0 as f64 * share).round() as u64)
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / 100.0
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Self>>(points: I) -> Self {
        Self(points.map(|points| points.0).sum())
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_f64().fmt(f)
    }
}

impl FromStr for Points {
    type Err = String;

    /// With a decimal point or a decimal comma. Three decimals are refused, so `1,000` is not 1.
    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.trim().replace(',', ".");
        let has_thousands = number.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
        let is_in_hundredths = |value: f64| (Self::ONE.times(value).to_f64() - value).abs() < 1e-9;
        match number.parse::<f64>() {
            Ok(value)
                if (0.0..=1e6).contains(&value) && is_in_hundredths(value) && !has_thousands =>
            {
                Ok(Self::ONE.times(value))
            }
            _ => Err(format!(
                "points are a number from 0 to 1000000 with at most two decimals, not `{text}`"
            )),
        }
    }
}
