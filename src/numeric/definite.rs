//! Exact tests of whether a symmetric matrix is positive semidefinite.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::Rational;

/// The sign of a symmetric matrix's least eigenvalue, ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Definiteness {
    Positive,
    /// Positive semidefinite and singular.
    Semidefinite,
    /// Not positive semidefinite; negative definite matrices are among these.
    Indefinite,
}

/// From this side up, a floating-point hint is cheaper than exact elimination.
const LARGE_SIDE: usize = 12;

/// Classifies a symmetric matrix exactly.
pub fn definiteness(matrix: &[Vec<Rational>]) -> Definiteness {
    let of_block = |indices: &Vec<usize>| {
        let row = |&i: &usize| indices.iter().map(|&j| matrix[i][j].clone()).collect();
        let block: Vec<Vec<Rational>> = indices.iter().map(row).collect();
        let hinted = if block.len() >= LARGE_SIDE { by_float_hint(&block) } else { None };
        hinted.unwrap_or_else(|| by_elimination(&block))
    };
    independent_blocks(matrix).iter().map(of_block).max().unwrap_or(Definiteness::Positive)
}

/// A positive semidefinite matrix as a sum of `d * l * l'` with `d > 0`; `None` for any other.
pub fn ldl(matrix: &[Vec<Rational>]) -> Option<Vec<(Rational, Vec<Rational>)>> {
    let mut rest = matrix.to_vec();
    let mut terms = Vec::new();
    for k in 0..rest.len() {
        let row = rest[k].clone();
        if !row[k].is_positive() {
            // A semidefinite matrix is zero along the whole row of a zero diagonal entry.
            if row.iter().all(Rational::is_zero) {
                continue;
            }
            return None;
        }
        let column: Vec<Rational> = row.iter().map(|entry| entry / &row[k]).collect();
        for (target, factor) in rest.iter_mut().zip(&column).filter(|(_, l)| !l.is_zero()) {
            for (entry, above) in target.iter_mut().zip(&row).filter(|(_, a)| !a.is_zero()) {
                *entry -= &(factor * above);
            }
        }
        terms.push((row[k].clone(), column));
    }
    Some(terms)
}

/// The connected components of the graph of nonzero entries.
fn independent_blocks(matrix: &[Vec<Rational>]) -> Vec<Vec<usize>> {
    let mut placed = vec![false; matrix.len()];
    let mut blocks = Vec::new();
    while let Some(first) = placed.iter().position(|placed| !placed) {
        placed[first] = true;
        let mut block = vec![first];
        let mut next = 0;
        while let Some(&i) = block.get(next) {
            for (j, entry) in matrix[i].iter().enumerate() {
                if !placed[j] && !entry.is_zero() {
                    placed[j] = true;
                    block.push(j);
                }
            }
            next += 1;
        }
        blocks.push(block);
    }
    blocks
}

/// Bareiss's fraction-free elimination on the lower triangle. Each stage holds a positive multiple
/// of a Schur complement.
fn by_elimination(matrix: &[Vec<Rational>]) -> Definiteness {
    let common = matrix.iter().flatten().fold(BigInt::one(), |lcm, entry| lcm.lcm(&entry.denom()));
    let whole = |entry: &Rational| entry.numer() * (&common / entry.denom());
    let mut rows: Vec<Vec<BigInt>> =
        matrix.iter().enumerate().map(|(i, row)| row[..=i].iter().map(whole).collect()).collect();

    let mut found = Definiteness::Positive;
    let mut previous = BigInt::one();
    while let Some(mut last) = rows.pop() {
        let pivot = last.pop().unwrap_or_default();
        if !pivot.is_positive() {
            if pivot.is_negative() || !last.iter().all(Zero::is_zero) {
                return Definiteness::Indefinite;
            }
            found = Definiteness::Semidefinite;
            continue;
        }
        for (row, factor) in rows.iter_mut().zip(&last) {
            for (entry, other) in row.iter_mut().zip(&last) {
                *entry = (&*entry * &pivot - factor * other) / &previous;
            }
        }
        previous = pivot;
    }
    found
}

/// A floating-point Cholesky factor, or the rows up to the one where it breaks down.
fn cholesky(matrix: &[Vec<f64>], shift: f64) -> Result<Vec<Vec<f64>>, Vec<Vec<f64>>> {
    let mut factor: Vec<Vec<f64>> = Vec::new();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for (i, entries) in matrix.iter().enumerate() {
        let mut row = Vec::with_capacity(i + 1);
        for (j, above) in factor.iter().enumerate() {
            row.push((entries[j] - dot(&row, above)) / above[j]);
        }
        let pivot = entries[i] + shift - dot(&row, &row);
        row.push(pivot.sqrt());
        factor.push(row);
        if pivot.is_nan() || pivot <= 0.0 {
            return Err(factor);
        }
    }
    Ok(factor)
}

/// Decides a matrix that is not close to singular, from a factorisation that is confirmed exactly.
fn by_float_hint(matrix: &[Vec<Rational>]) -> Option<Definiteness> {
    // A congruence by powers of two brings the diagonal between 1/4 and 1, without rounding.
    let scale = |(i, row): (usize, &Vec<Rational>)| {
        let diagonal = row[i].to_f64();
        (1e-100..1e100).contains(&diagonal).then(|| libm::ldexp(1.0, -halved_exponent(diagonal)))
    };
    let scales: Vec<f64> = matrix.iter().enumerate().map(scale).collect::<Option<_>>()?;
    let scale_row = |(row, left): (&Vec<Rational>, &f64)| {
        row.iter().zip(&scales).map(|(entry, right)| entry.to_f64() * left * right).collect()
    };
    let scaled: Vec<Vec<f64>> = matrix.iter().zip(&scales).map(scale_row).collect();

    let margin = (matrix.len() as f64).powi(2) * libm::ldexp(1.0, -46);
    if let Ok(factor) = cholesky(&scaled, -margin) {
        return leaves_dominant_rest(&scaled, &factor).then_some(Definiteness::Positive);
    }
    let direction = descent_direction(&cholesky(&scaled, margin).err()?);
    let exact = |(entry, scale): (&f64, &f64)| Rational::from_f64(f64::from(*entry as f32) * scale);
    let direction: Vec<Rational> =
        direction.iter().zip(&scales).map(exact).collect::<Option<_>>()?;
    let dot = |row: &[Rational]| {
        row.iter().zip(&direction).fold(Rational::ZERO, |sum, (a, b)| sum + a * b)
    };
    let image: Vec<Rational> = matrix[..direction.len()].iter().map(|row| dot(row)).collect();
    dot(&image).is_negative().then_some(Definiteness::Indefinite)
}

fn halved_exponent(value: f64) -> i32 {
    (libm::frexp(value).1 + 1).div_euclid(2)
}

/// Whether `matrix - factor * factor'` is strictly diagonally dominant, computed in fixed point and
/// allowing for the rounding of the matrix's entries. Then the matrix is definite (Gershgorin).
fn leaves_dominant_rest(matrix: &[Vec<f64>], factor: &[Vec<f64>]) -> bool {
    const BITS: i32 = 50;
    // An entry below 2 is off by at most 2^-50, and by one more unit once it is cut to an integer.
    const ENTRY_ERROR: i128 = 1 << (BITS + 1);

    if !matrix.iter().chain(factor).flatten().all(|entry| entry.abs() < 2.0) {
        return false;
    }
    let fixed = |entry: &f64| libm::ldexp(*entry, BITS) as i128;
    let factor: Vec<Vec<i128>> = factor.iter().map(|row| row.iter().map(fixed).collect()).collect();
    let rest = |i: usize, j: usize| {
        let product: i128 = factor[i].iter().zip(&factor[j]).map(|(a, b)| a * b).sum();
        libm::ldexp(matrix[i][j], 2 * BITS) as i128 - product
    };
    let side = matrix.len();
    (0..side).all(|i| {
        let others: i128 = (0..side).filter(|&j| j != i).map(|j| rest(i, j).abs()).sum();
        rest(i, i) > others + side as i128 * ENTRY_ERROR
    })
}

/// The vector whose quadratic form is the pivot at which a Cholesky factorisation broke down.
fn descent_direction(factor: &[Vec<f64>]) -> Vec<f64> {
    let mut direction = vec![1.0; factor.len()];
    for j in (0..factor.len() - 1).rev() {
        let below: f64 = (j + 1..factor.len()).map(|i| factor[i][j] * direction[i]).sum();
        direction[j] = -below / factor[j][j];
    }
    direction
}

#[cfg(test)]
mod tests {
    use super::super::linear::of_integers;
    use super::*;

    #[test]
    fn zero_pivots_do_not_hide_negative_directions() {
        let cases = [
            ([[0, 1, 0], [1, 0, 0], [0, 0, 1]], Definiteness::Indefinite),
            ([[1, 1, 1], [1, 1, 2], [1, 2, 1]], Definiteness::Indefinite),
            ([[1, 1, 1], [1, 1, 1], [1, 1, 2]], Definiteness::Semidefinite),
            ([[2, 1, 1], [1, 1, 1], [1, 1, 1]], Definiteness::Semidefinite),
            ([[2, -1, 0], [-1, 2, -1], [0, -1, 2]], Definiteness::Positive),
        ];
        for (rows, expected) in cases {
            let matrix = of_integers(&rows);
            assert_eq!(definiteness(&matrix), expected);
            assert_eq!(ldl(&matrix).is_none(), expected == Definiteness::Indefinite);
            let Some(terms) = ldl(&matrix) else { continue };
            for (i, j) in (0..9).map(|k| (k / 3, k % 3)) {
                let sum = terms.iter().fold(Rational::ZERO, |sum, (d, l)| sum + d * &l[i] * &l[j]);
                assert_eq!(sum, matrix[i][j]);
            }
        }
    }

    #[test]
    fn large_matrices_are_classified_on_both_sides_of_singular() {
        // The least eigenvalue of `(side + shift) * I - ones` is `shift`.
        let shifted = |side: i64, shift: Rational| -> Vec<Vec<Rational>> {
            let diagonal = Rational::from(side - 1) + shift;
            let entry = |i, j| if i == j { diagonal.clone() } else { Rational::from(-1) };
            (0..side).map(|i| (0..side).map(|j| entry(i, j)).collect()).collect()
        };
        for (shift, expected) in [(1, Definiteness::Positive), (-1, Definiteness::Indefinite)] {
            assert_eq!(by_float_hint(&shifted(200, Rational::new(shift, 100))), Some(expected));
            assert_eq!(definiteness(&shifted(15, Rational::new(shift, 1 << 55))), expected);
        }
        assert_eq!(definiteness(&shifted(30, Rational::ZERO)), Definiteness::Semidefinite);
    }
}
