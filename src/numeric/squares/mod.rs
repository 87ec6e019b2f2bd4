//! Polynomials as sums of squares: a Gram matrix is found in floating point, rounded, made to meet
//! its equations exactly, and factored in rationals.

mod basis;
mod face;
mod gram;
mod interior;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use gram::{GramSystem, Member};
use nalgebra::{DMatrix, DVector};

use super::{Definiteness, Rational, add_term, definiteness, labour, ldl};

/// The power of each variable.
type Exponents = Vec<u32>;

/// A polynomial as a list of terms.
type Terms = Vec<(Exponents, Rational)>;

/// A polynomial without zero coefficients.
type Sparse = BTreeMap<Exponents, Rational>;

const MOST_VARIABLES: usize = 64;
const HIGHEST_POWER: u32 = 200;
const LARGEST_BASIS: usize = 100;

/// How many guesses at a smaller basis are tried for each numerical solution.
const MOST_GUESSES: usize = 4;

/// The floating-point operations that are left.
struct Budget(usize);

impl Budget {
    const FULL: Self = Self(2_000_000_000);
    const OPERATIONS_PER_LABOUR: usize = 200;

    fn spend(&mut self, operations: usize) -> Option<()> {
        labour::charge(operations.min(self.0) / Self::OPERATIONS_PER_LABOUR);
        self.0 = self.0.saturating_sub(operations);
        (self.0 > 0).then_some(())
    }

    /// Pays for operations on rationals of about this length.
    fn spend_exact(&mut self, operations: usize, bits: u64) -> Option<()> {
        self.spend(
            operations.saturating_mul(400 + 4 * (bits as usize).pow(2).min(50 * bits as usize)),
        )
    }
}

/// Writes a polynomial as a sum of `weight * square^2` with positive weights, exactly. `None` means
/// only that no such sum was found. All exponent vectors must have one length.
pub fn sum_of_squares(terms: &[(Exponents, Rational)]) -> Option<Vec<(Rational, Terms)>> {
    let mut polynomial = Sparse::new();
    for (exponents, coefficient) in terms {
        if exponents.len() != terms[0].0.len() || exponents.iter().any(|&p| p > HIGHEST_POWER) {
            return None;
        }
        add_term(&mut polynomial, exponents.clone(), coefficient);
    }
    if let Some(squares) = polynomial.iter().map(monomial_square).collect() {
        return Some(squares);
    }
    if terms[0].0.len() > MOST_VARIABLES {
        return None;
    }

    let classes = basis::monomial_classes(&polynomial)?;
    if classes.iter().map(Vec::len).sum::<usize>() > LARGEST_BASIS {
        return None;
    }
    let scale = fitted_scale(&polynomial)?;
    let mut members = Vec::new();
    for (class, monomials) in classes.into_iter().enumerate() {
        members.extend(monomials.into_iter().map(|monomial| Member {
            scale: scale(&monomial),
            polynomial: Sparse::from([(monomial, Rational::ONE)]),
            class,
        }));
    }
    let mut budget = Budget::FULL;
    in_basis(&polynomial, &members, &mut budget)
}

fn monomial_square((exponents, weight): (&Exponents, &Rational)) -> Option<(Rational, Terms)> {
    let root: Exponents = exponents.iter().map(|power| power / 2).collect();
    let is_square = weight.is_positive() && exponents.iter().all(|power| power % 2 == 0);
    is_square.then(|| (weight.clone(), vec![(root, Rational::ONE)]))
}

/// The likely size of a monomial's coefficient in a square, as a power of two, from a linear fit of
/// the logarithms of the polynomial's coefficients to their exponents.
fn fitted_scale(polynomial: &Sparse) -> Option<impl Fn(&Exponents) -> f64> {
    let features = |exponents: &Exponents, constant: f64| {
        let powers = exponents.iter().map(|&power| f64::from(power));
        DVector::from_vec(powers.chain([constant]).collect())
    };
    let count = polynomial.keys().next()?.len() + 1;
    let (mut normal, mut right) = (DMatrix::identity(count, count) * 1e-6, DVector::zeros(count));
    for (exponents, coefficient) in polynomial {
        let size = Some(coefficient.to_f64().abs().log2()).filter(|size| size.abs() < 200.0)?;
        let row = features(exponents, 1.0);
        normal += &row * row.transpose();
        right += row * size;
    }
    let fit = normal.cholesky()?.solve(&right);
    Some(move |monomial: &Exponents| {
        fit.dot(&features(monomial, 0.5)).clamp(-100.0, 100.0).round().exp2()
    })
}

fn in_basis(
    polynomial: &Sparse,
    basis: &[Member],
    budget: &mut Budget,
) -> Option<Vec<(Rational, Terms)>> {
    let system = GramSystem::new(polynomial, basis, budget)?;
    if system.has_one_solution() {
        return squares_of(polynomial, &system.solution(|_| Rational::ZERO), basis, budget);
    }
    let scaled = interior::most_definite(&system, basis, budget)?;

    // Coarse grids come first, since they give short numbers. On a singular matrix a fine one fails.
    let least = scaled.symmetric_eigenvalues().min();
    let finest = if least > 1e-11 { least / 1e3 } else { 0.1 };
    let grids = (0..20).map(|k| 4f64.powi(-k)).take_while(|grid| *grid >= finest);
    for grid in grids {
        let gram = system.solution(|(i, j)| {
            let step = grid * basis[i].scale * basis[j].scale;
            Rational::from_f64((scaled[(i, j)] / grid).round() * step).unwrap_or_default()
        });
        let at = |i: usize, j: usize| gram[i][j].to_f64() / (basis[i].scale * basis[j].scale);
        let shift = DMatrix::identity(system.side, system.side) * 1e-13 * scaled.amax();
        if (DMatrix::from_fn(system.side, system.side, at) + shift).cholesky().is_some()
            && let Some(squares) = squares_of(polynomial, &gram, basis, budget)
        {
            return Some(squares);
        }
    }
    let guesses = face::narrower_bases(&scaled, basis);
    guesses.iter().take(MOST_GUESSES).find_map(|narrower| in_basis(polynomial, narrower, budget))
}

/// Multiplies the Gram matrix out again, so that nothing of the search has to be trusted.
fn squares_of(
    polynomial: &Sparse,
    gram: &[Vec<Rational>],
    basis: &[Member],
    budget: &mut Budget,
) -> Option<Vec<(Rational, Terms)>> {
    let bits = gram.iter().flatten().map(Rational::bits).max()?;
    let entries = gram.iter().flatten().filter(|entry| !entry.is_zero()).count();
    budget.spend_exact(entries * gram.len() / 20, bits * gram.len() as u64 / 4)?;
    if definiteness(gram) == Definiteness::Indefinite {
        return None;
    }
    let combination = |factors: &[Rational]| {
        let mut sum = Sparse::new();
        for (member, factor) in basis.iter().zip(factors) {
            for (monomial, coefficient) in &member.polynomial {
                add_term(&mut sum, monomial.clone(), &(coefficient * factor));
            }
        }
        sum
    };
    let mut total = Sparse::new();
    for (member, row) in basis.iter().zip(gram) {
        for (monomial, value) in product(&member.polynomial, &combination(row)) {
            add_term(&mut total, monomial, &value);
        }
    }
    let square =
        |(weight, column): (_, Vec<_>)| (weight, combination(&column).into_iter().collect());
    Some(ldl(gram).filter(|_| total == *polynomial)?.into_iter().map(square).collect())
}

fn product(left: &Sparse, right: &Sparse) -> Sparse {
    let mut sum = Sparse::new();
    for (first, a) in left {
        for (second, b) in right {
            add_term(&mut sum, first.iter().zip(second).map(|(p, q)| p + q).collect(), &(a * b));
        }
    }
    sum
}
