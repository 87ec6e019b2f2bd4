//! Growth bounds near a point, for integrands such as `1/sqrt(1 - t^2)` at `t = 1`.

use super::Scalar;
use super::growth::Growth;
use crate::numeric::{Primitive, Rational, Real, Signs};

/// `limit + rest`, where the limit is zero unless the rest is zero or tends to it. An exact limit
/// can cancel, and leave the rate at which it is approached.
#[derive(Clone)]
pub struct Approach {
    limit: Rational,
    rest: Growth,
}

impl Approach {
    pub fn new(limit: Real, rest: Growth) -> Self {
        match limit {
            Real::Exact(limit) if rest.vanishes() => Self { limit, rest },
            _ => Self::from(Growth::constant(limit).plus(&rest)),
        }
    }

    pub fn growth(&self) -> Growth {
        if self.limit.is_zero() { self.rest.clone() } else { self.rest.plus(&self.limit()) }
    }

    fn limit<T: Scalar>(&self) -> T {
        T::constant(self.limit.clone().into())
    }
}

impl From<Growth> for Approach {
    fn from(growth: Growth) -> Self {
        match growth.rational() {
            Some(limit) => Self { limit, rest: Growth::of(0) },
            None => Self { limit: Rational::ZERO, rest: growth },
        }
    }
}

impl Scalar for Approach {
    fn constant(value: Real) -> Self {
        Growth::constant(value).into()
    }

    fn varying(range: Real) -> Self {
        Self::constant(range)
    }

    fn is_constant(&self) -> bool {
        self.rest.is_constant()
    }

    fn range(&self) -> Real {
        self.growth().range()
    }

    fn signs(&self) -> Signs {
        self.growth().signs()
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new((&self.limit + &other.limit).into(), self.rest.plus(&other.rest))
    }

    fn times(&self, other: &Self) -> Self {
        let rest = self.rest.times(&other.growth()).plus(&other.rest.times(&self.limit()));
        Self::new((&self.limit * &other.limit).into(), rest)
    }

    fn negated(&self) -> Self {
        Self { limit: -&self.limit, rest: self.rest.negated() }
    }

    fn abs(&self) -> Self {
        self.growth().abs().into()
    }

    fn max(&self, other: &Self) -> Self {
        self.growth().max(&other.growth()).into()
    }

    fn powi(&self, exponent: i64, bits: u32) -> Self {
        match exponent {
            2..=8 if !self.limit.is_zero() => self.times(&self.powi(exponent - 1, bits)),
            1 => self.clone(),
            _ => self.growth().powi(exponent, bits).into(),
        }
    }

    fn pow_constant(&self, exponent: &Real, bits: u32) -> Self {
        self.growth().pow_constant(exponent, bits).into()
    }

    fn apply(&self, function: Primitive, bits: u32) -> Self {
        // By the mean value theorem from the limit, where the function's value there is rational.
        let between = self.range().hull(&self.limit());
        let slope = match function {
            _ if !self.rest.vanishes() => None,
            Primitive::Exp if self.limit.is_zero() => Some(between.exp(bits)),
            Primitive::Sin if self.limit.is_zero() => Some(between.apply(Primitive::Cos, bits)),
            Primitive::Log if self.limit.is_one() => Some(between.recip()),
            _ => None,
        };
        match slope {
            Some(slope) => {
                let limit = self.limit::<Real>().apply(function, bits);
                Self::new(limit, self.rest.times(&Growth::constant(slope)))
            }
            None => self.growth().apply(function, bits).into(),
        }
    }
}
