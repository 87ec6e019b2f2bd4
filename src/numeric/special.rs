//! Enclosures of the error function and of the logarithm of the gamma function.

use std::sync::LazyLock;

use num_bigint::BigInt;

use super::elementary::series;
use super::float::Float;
use super::{Interval, Rational};

/// The coefficients `B(2k) / (2k*(2k - 1))` of Stirling's series, from the tangent numbers.
static STIRLING: LazyLock<Vec<Rational>> = LazyLock::new(|| {
    const TERMS: usize = 60;

    let mut tangent = vec![BigInt::from(1)];
    for k in 1..TERMS {
        tangent.push(&tangent[k - 1] * k);
    }
    for k in 1..TERMS {
        for j in k..TERMS {
            tangent[j] = &tangent[j - 1] * (j - k) + &tangent[j] * (j - k + 2);
        }
    }
    let coefficient = |(number, k): (BigInt, usize)| {
        let power: BigInt = BigInt::from(1) << (2 * k);
        let size = Rational::from(number) / Rational::from((&power - 1) * power * (2 * k - 1));
        if k % 2 == 1 { size } else { -size }
    };
    tangent.into_iter().zip(1..).map(coefficient).collect()
});

impl Interval {
    /// `1 - erf(x)`, with a small relative error also where it is tiny.
    pub fn erfc(&self) -> Self {
        self.monotone(|x, bits| {
            let size = Self::point(x, bits).abs();
            let tail = if x.is_finite() { erfc_of_nonnegative(&size) } else { Self::of(0.0) };
            if x.is_negative() { &Self::of(2.0) - &tail } else { tail }
        })
    }

    /// `log(gamma(x))` for positive `x`: convex, with its least value, above -1/8, near 1.4616.
    pub fn log_gamma(&self) -> Self {
        let avoids_minimum = self.hi < Float::Double(1.46) || self.lo > Float::Double(1.47);
        if !avoids_minimum && self.width().to_f64() < 0.01 {
            return shifted_stirling(self);
        }
        let ends = self.monotone(|x, bits| match x.is_positive() && x.is_finite() {
            true => shifted_stirling(&Self::point(x, bits)),
            false => Self::between(-0.125, f64::INFINITY),
        });
        if avoids_minimum { ends } else { ends.hull(&Self::of(-0.125)) }
    }
}

fn erfc_of_nonnegative(x: &Interval) -> Interval {
    let square = x.powi(2);
    let bell = &(-&square).exp() / &Interval::pi(x.bits).sqrt();
    let (bits, size) = (f64::from(x.bits), square.lo.to_f64());
    if size < bits / 16.0 {
        let sum = series(x, |k| &square / &Interval::of(k + 1.5));
        return &Interval::of(1.0) - &(&bell * &sum).shifted(1);
    }
    // Laplace's continued fraction, each of whose tails is at least `x`.
    let depth = (0.06 * bits * bits / size + bits / 4.0) as u32;
    let step = |tail: Interval, k: u32| x + &(&Interval::of(f64::from(k) / 2.0) / &tail);
    &bell / &(1..=depth).rev().fold(x + &Interval::NONNEGATIVE, step)
}

/// Stirling's series after `gamma(x + 1) = x*gamma(x)` has made the argument large. The remainder
/// is smaller than the first term left out.
fn shifted_stirling(x: &Interval) -> Interval {
    let bits = x.bits;
    let (mut z, mut product) = (x.clone(), Interval::of(1.0).with_bits(bits));
    while z.lo.to_f64() < f64::from(bits) / 4.0 {
        product = &product * &z;
        z = &z + &Interval::of(1.0);
    }

    let log_root_two_pi = Interval::pi(bits).shifted(1).log().shifted(-1);
    let leading = &(&(&z - &Interval::of(0.5)) * &z.log()) - &z;
    let mut sum = &(&leading + &log_root_two_pi) - &product.log();
    let (mut power, step) = (z.recip(), z.powi(2).recip());
    let mut term = Interval::of(0.0);
    for coefficient in STIRLING.iter() {
        sum = &sum + &term;
        term = &power * &Interval::of_rational(coefficient, bits);
        if term.reach().magnitude() < -i64::from(bits) {
            break;
        }
        power = &power * &step;
    }
    &sum + &term.either_sign()
}
