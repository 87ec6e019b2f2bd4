//! Facial reduction: where every Gram matrix is singular, rounding cannot keep one semidefinite, so
//! the basis is narrowed to a rational guess at the range of the numerical one.

use nalgebra::DMatrix;

use super::gram::Member;
use super::{Sparse, add_term};
use crate::numeric::Rational;

/// A ratio of neighbouring eigenvalues from which the smaller may be a rounded zero.
const LEAST_GAP: f64 = 20.0;

/// How far entries of the range's echelon form may be moved to make them simple.
const TOLERANCES: [f64; 5] = [1e-8, 1e-6, 3e-5, 1e-3, 1e-2];

/// Smaller bases that may serve, from a Gram matrix divided by the members' scales. The simplest
/// come first, because a wrong guess rarely has short numbers.
pub fn narrower_bases(gram: &DMatrix<f64>, basis: &[Member]) -> Vec<Vec<Member>> {
    let eigen = gram.clone().symmetric_eigen();
    let mut order: Vec<usize> = (0..basis.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let values: Vec<f64> = order.iter().map(|&i| eigen.eigenvalues[i].max(1e-15)).collect();

    let mut guesses: Vec<(f64, Vec<Member>)> = Vec::new();
    for rank in 1..basis.len() {
        if values[rank] > 1e-3 * values[0] || values[rank - 1] < LEAST_GAP * values[rank] {
            continue;
        }
        let vector = |&i: &usize| eigen.eigenvectors.column(i).iter().copied().collect();
        let rows = echelon(order[..rank].iter().map(vector).collect());
        for tolerance in TOLERANCES {
            let members = rows.iter().map(|(pivot, row)| rounded(row, *pivot, basis, tolerance));
            let (members, chances): (Vec<Member>, Vec<f64>) = members.unzip();
            let is_same = |(_, known): &(f64, Vec<Member>)| {
                known.iter().map(|m| &m.polynomial).eq(members.iter().map(|m| &m.polynomial))
            };
            if !guesses.iter().any(is_same) {
                guesses.push((chances.into_iter().fold(0.0, f64::max), members));
            }
        }
    }
    guesses.sort_by(|a, b| a.0.total_cmp(&b.0));
    guesses.into_iter().map(|(_, members)| members).collect()
}

/// Gauss-Jordan elimination with complete pivoting; each row comes with its pivot's column.
fn echelon(mut rest: Vec<Vec<f64>>) -> Vec<(usize, Vec<f64>)> {
    let mut done: Vec<(usize, Vec<f64>)> = Vec::new();
    loop {
        let entries = rest
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, entry)| (entry.abs(), i, j)));
        let Some((_, i, pivot)) = entries.max_by(|a, b| a.0.total_cmp(&b.0)) else { return done };
        let row = rest.swap_remove(i);
        let unit: Vec<f64> = row.iter().map(|entry| entry / row[pivot]).collect();
        for other in rest.iter_mut().chain(done.iter_mut().map(|(_, row)| row)) {
            let factor = other[pivot];
            other.iter_mut().zip(&unit).for_each(|(entry, above)| *entry -= factor * above);
        }
        done.push((pivot, unit));
    }
}

/// The combination of members that a row stands for, and roughly the chance that a random row
/// would have been as close to numbers as simple.
fn rounded(row: &[f64], pivot: usize, basis: &[Member], tolerance: f64) -> (Member, f64) {
    let mut polynomial = Sparse::new();
    let mut chance: f64 = 0.0;
    for (entry, member) in row.iter().zip(basis).filter(|(_, m)| m.class == basis[pivot].class) {
        let ratio = member.scale / basis[pivot].scale;
        let factor = simplest_near(entry * ratio, tolerance * ratio);
        let denom = factor.to_fraction().map_or(f64::INFINITY, |(_, denom)| denom as f64);
        chance = chance.max((factor.to_f64() - entry * ratio).abs() * denom * denom);
        for (monomial, coefficient) in &member.polynomial {
            add_term(&mut polynomial, monomial.clone(), &(coefficient * &factor));
        }
    }
    (Member { polynomial, ..basis[pivot] }, chance)
}

/// The first convergent of the continued fraction that is within the tolerance.
fn simplest_near(value: f64, tolerance: f64) -> Rational {
    let (mut current, mut previous) = ((1.0, 0.0), (0.0, 1.0));
    let mut rest = value.abs();
    loop {
        let whole = rest.floor();
        let next: (f64, f64) = (whole * current.0 + previous.0, whole * current.1 + previous.1);
        if next.0.is_nan() || next.0.max(next.1) > 1e15 {
            return Rational::from_f64(value).unwrap_or_default();
        }
        if (next.0 / next.1 - value.abs()).abs() <= tolerance {
            return Rational::new(next.0.copysign(value) as i64, next.1 as i64);
        }
        (current, previous, rest) = (next, current, (rest - whole).recip());
    }
}
