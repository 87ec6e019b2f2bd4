//! Polynomials in one variable over the rationals, with exact real roots.

use super::rational::gcd;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_traits::One;

use super::Rational;

/// Coefficients from the constant up, with no zero at the top.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(Vec<Rational>);

/// The signs that a function takes on a set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

/// One real root: `lo` itself if `lo == hi`, and otherwise the only root strictly between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub lo: Rational,
    pub hi: Rational,
}

impl Polynomial {
    /// The polynomial with these coefficients, from the constant up.
    pub fn new(mut coefficients: Vec<Rational>) -> Self {
        while coefficients.last().is_some_and(Rational::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn coefficients(&self) -> &[Rational] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The degree, which is 0 for every constant.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> Rational {
        self.0.last().cloned().unwrap_or_default()
    }

    pub fn at(&self, x: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::ZERO, |value, coefficient| value * x + coefficient)
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor).collect())
    }

    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().zip(0..).skip(1).map(|(c, k)| c * Rational::from(k)).collect())
    }

    /// Quotient and remainder; the caller rules out a zero divisor.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let mut rest = self.0.clone();
        let mut quotient = vec![Rational::ZERO; rest.len().saturating_sub(divisor.degree())];
        for shift in (0..quotient.len()).rev() {
            let factor = &rest[shift + divisor.degree()] / divisor.leading();
            for (entry, coefficient) in rest[shift..].iter_mut().zip(&divisor.0) {
                *entry -= &(&factor * coefficient);
            }
            quotient[shift] = factor;
        }
        (Self::new(quotient), Self::new(rest))
    }

    /// The positive multiple whose coefficients are coprime integers.
    pub fn primitive(&self) -> Self {
        if self.is_zero() {
            return self.clone();
        }
        let denom =
            self.0.iter().fold(BigInt::one(), |lcm, c| c.denom() / gcd(&lcm, &c.denom()) * lcm);
        let numer =
            self.0.iter().fold(self.leading().numer(), |common, c| gcd(&common, &c.numer()));
        self.scaled(&(Rational::from(denom) / Rational::from(numer)))
    }

    /// The monic greatest common divisor; zero if both are zero.
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.primitive(), other.primitive());
        while !b.is_zero() {
            let rest = a.div_rem(&b).1.primitive();
            (a, b) = (b, rest);
        }
        if a.is_zero() { a } else { a.scaled(&a.leading().recip()) }
    }

    /// Monic, coprime, square-free factors with their multiplicities (Yun's algorithm). Their
    /// product times `leading` is the polynomial.
    pub fn square_free_parts(&self) -> Vec<(Self, usize)> {
        let mut parts = Vec::new();
        let (mut rest, mut slope) = (self.clone(), self.derivative());
        let mut multiplicity = 0;
        while rest.degree() > 0 {
            let factor = rest.gcd(&slope);
            rest = rest.div_rem(&factor).0;
            slope = &slope.div_rem(&factor).0 - &rest.derivative();
            if multiplicity > 0 && factor.degree() > 0 {
                parts.push((factor, multiplicity));
            }
            multiplicity += 1;
        }
        parts
    }

    /// The polynomial with the same roots, each of them simple.
    pub fn square_free(&self) -> Self {
        if self.degree() < 2 {
            return self.clone();
        }
        self.div_rem(&self.gcd(&self.derivative())).0
    }

    /// The distinct roots in the open interval, in order; `None` is an infinite end. A constant has
    /// none, even zero.
    pub fn roots_in(&self, lo: Option<&Rational>, hi: Option<&Rational>) -> Vec<Root> {
        let simple = self.square_free();
        let sturm = Sturm::of(&simple);
        let mut roots = Vec::new();
        let mut pending = vec![self.finite_ends(lo, hi)];
        while let Some((lo, hi)) = pending.pop() {
            match if lo == hi { 1 } else { sturm.roots_between(&lo, &hi) } {
                0 => {}
                1 => roots.push(Root { lo, hi }),
                _ => {
                    let middle = midpoint(&lo, &hi);
                    pending.push((middle.clone(), hi));
                    if simple.at(&middle).is_zero() {
                        pending.push((middle.clone(), middle.clone()));
                    }
                    pending.push((lo, middle));
                }
            }
        }
        if lo.is_some() && lo == hi { Vec::new() } else { roots }
    }

    /// Narrows a root of a square-free polynomial to at most the given positive width.
    pub fn narrow(&self, root: &Root, width: &Rational) -> Root {
        let Root { mut lo, mut hi } = root.clone();
        // Where `lo` is itself a root, the slope gives the sign just above it.
        let start = Some(self.at(&lo)).filter(|value| !value.is_zero());
        let starts_positive = start.unwrap_or_else(|| self.derivative().at(&lo)).is_positive();
        while &hi - &lo > *width {
            let middle = midpoint(&lo, &hi);
            match self.at(&middle) {
                value if value.is_zero() => (lo, hi) = (middle.clone(), middle),
                value if value.is_positive() == starts_positive => lo = middle,
                _ => hi = middle,
            }
        }
        Root { lo, hi }
    }

    /// The distinct rational roots, in order.
    pub fn rational_roots(&self) -> Vec<Rational> {
        // By the rational root theorem, each is a multiple of one over the leading coefficient.
        let simple = self.square_free().primitive();
        let rational = |root: &Root| {
            let step = simple.leading().abs().recip();
            let Root { lo, hi } = simple.narrow(root, &step);
            if lo == hi {
                return Some(lo);
            }
            let candidate = ((lo / &step).floor() + Rational::ONE) * step;
            (candidate < hi && simple.at(&candidate).is_zero()).then_some(candidate)
        };
        simple.roots_in(None, None).iter().filter_map(rational).collect()
    }

    /// Exactly the signs taken on the open interval; `None` is an infinite end.
    pub fn signs_on(&self, lo: Option<&Rational>, hi: Option<&Rational>) -> Signs {
        let (lo, hi) = self.finite_ends(lo, hi);
        if lo >= hi || self.is_zero() {
            return Signs { zero: lo < hi, ..Signs::default() };
        }

        let mut zero = false;
        for (factor, multiplicity) in self.square_free_parts() {
            if Sturm::of(&factor).roots_between(&lo, &hi) > 0 {
                if multiplicity % 2 == 1 {
                    return Signs { negative: true, zero: true, positive: true };
                }
                zero = true;
            }
        }
        let mut inside = midpoint(&lo, &hi);
        while self.at(&inside).is_zero() {
            inside = midpoint(&lo, &inside);
        }
        let positive = self.at(&inside).is_positive();
        Signs { negative: !positive, zero, positive }
    }

    /// Replaces infinite ends by points beyond the other end and beyond every root (Cauchy's bound).
    fn finite_ends(&self, lo: Option<&Rational>, hi: Option<&Rational>) -> (Rational, Rational) {
        let ratios = self.0.iter().map(|coefficient| coefficient / self.leading());
        let sizes = ratios.chain(lo.cloned()).chain(hi.cloned()).map(|value| value.abs());
        let beyond = sizes.max().unwrap_or_default().ceil() + Rational::ONE;
        (lo.cloned().unwrap_or_else(|| -&beyond), hi.cloned().unwrap_or(beyond))
    }
}

fn midpoint(lo: &Rational, hi: &Rational) -> Rational {
    (lo + hi) / Rational::from(2)
}

/// The Sturm sequence of a square-free polynomial.
struct Sturm(Vec<Polynomial>);

impl Sturm {
    fn of(polynomial: &Polynomial) -> Self {
        let mut chain = vec![polynomial.primitive()];
        let mut next = polynomial.derivative().primitive();
        while !next.is_zero() {
            let rest = -&chain[chain.len() - 1].div_rem(&next).1.primitive();
            chain.push(std::mem::replace(&mut next, rest));
        }
        Self(chain)
    }

    fn sign_changes(&self, x: &Rational) -> usize {
        let values = self.0.iter().map(|link| link.at(x)).filter(|value| !value.is_zero());
        let signs: Vec<bool> = values.map(|value| value.is_positive()).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    /// The number of roots strictly between the ends. Sturm's theorem counts the upper end too.
    fn roots_between(&self, lo: &Rational, hi: &Rational) -> usize {
        let at_end = usize::from(self.0[0].at(hi).is_zero());
        self.sign_changes(lo).saturating_sub(self.sign_changes(hi) + at_end)
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let mut sum = self.0.clone();
        sum.resize(self.0.len().max(other.0.len()), Rational::ZERO);
        sum.iter_mut().zip(&other.0).for_each(|(total, term)| *total += term);
        Polynomial::new(sum)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(self.0.iter().map(Neg::neg).collect())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &-other
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = vec![Rational::ZERO; self.0.len() + other.0.len()];
        for (shift, factor) in self.0.iter().enumerate() {
            for (total, term) in product[shift..].iter_mut().zip(&other.0) {
                *total += &(factor * term);
            }
        }
        Polynomial::new(product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn product(factors: &[&[i64]]) -> Polynomial {
        let factor = |c: &&[i64]| Polynomial::new(c.iter().map(|&c| c.into()).collect());
        factors.iter().map(factor).fold(factor(&&[1][..]), |all, next| &all * &next)
    }

    #[test]
    fn signs_leave_out_the_ends_and_see_double_roots() {
        let p = product(&[&[-2, 0, 1], &[-2, 0, 1], &[0, 1], &[3, -1]]);
        let signs = |lo: Option<i64>, hi: Option<i64>| {
            let found =
                p.signs_on(lo.map(Rational::from).as_ref(), hi.map(Rational::from).as_ref());
            (found.negative, found.zero, found.positive)
        };
        assert_eq!(signs(Some(0), Some(1)), (false, false, true));
        assert_eq!(signs(Some(0), Some(3)), (false, true, true));
        assert_eq!(signs(Some(3), None), (true, false, false));
        assert_eq!(signs(None, Some(0)), (true, true, false));
        assert_eq!(signs(None, None), (true, true, true));
        assert_eq!(signs(Some(1), Some(1)), (false, false, false));
    }

    #[test]
    fn roots_are_isolated_and_rational_ones_found() {
        let p = product(&[&[-2, 0, 1], &[0, 1], &[0, 1], &[-7, 5], &[1, 3], &[1, 0, 1]]);
        assert_eq!(p.rational_roots(), [(-1, 3), (0, 1), (7, 5)].map(|(n, d)| Rational::new(n, d)));
        let roots = p.roots_in(None, None);
        assert_eq!(roots.len(), 5);
        let last = p.square_free().narrow(&roots[4], &Rational::new(1, 1 << 40));
        assert!((last.lo.to_f64() - 2f64.sqrt()).abs() < 1e-11);
        assert_eq!(p.square_free_parts()[1], (product(&[&[0, 1]]), 2));
    }
}
