//! Sums that are kept as maps from terms to coefficients.

use std::collections::BTreeMap;

use super::Rational;

/// Adds to one coefficient, and drops the term if that makes it zero.
pub fn add_term<K: Ord>(sum: &mut BTreeMap<K, Rational>, key: K, amount: &Rational) {
    let total = sum.remove(&key).unwrap_or_default() + amount;
    if !total.is_zero() {
        sum.insert(key, total);
    }
}
