//! The monomials that can occur in a sum of squares that equals a given polynomial.

use std::collections::{BTreeMap, BTreeSet};

use super::{Exponents, Sparse};

const MOST_CANDIDATES: usize = 4000;

/// The monomials, in classes. Products across classes may be left out, since averaging over the
/// polynomial's sign symmetries cancels them. `None` if there are too many to list.
pub fn monomial_classes(polynomial: &Sparse) -> Option<Vec<Vec<Exponents>>> {
    let mut monomials = candidates(polynomial)?;
    // A square that the polynomial lacks, and that no other product can cancel, has weight zero.
    // What is left lies in half the Newton polytope, whose outside is peeled off corner by corner.
    loop {
        let is_needed = |monomial: &&Exponents| {
            let square: Exponents = monomial.iter().map(|power| 2 * power).collect();
            let has_partner = |other: &Exponents| {
                let rest: Option<Exponents> =
                    square.iter().zip(other).map(|(all, part)| all.checked_sub(*part)).collect();
                other != *monomial && rest.is_some_and(|rest| monomials.contains(&rest))
            };
            polynomial.contains_key(&square) || monomials.iter().any(has_partner)
        };
        let needed: BTreeSet<Exponents> = monomials.iter().filter(is_needed).cloned().collect();
        if needed.len() == monomials.len() {
            break;
        }
        monomials = needed;
    }

    let mut spanning = Vec::new();
    for exponents in polynomial.keys() {
        spanning.extend(Some(parity_class(exponents, &spanning)).filter(|&class| class != 0));
    }
    let mut classes: BTreeMap<u64, Vec<Exponents>> = BTreeMap::new();
    for monomial in monomials {
        classes.entry(parity_class(&monomial, &spanning)).or_default().push(monomial);
    }
    Some(classes.into_values().collect())
}

/// The odd exponents as bits, reduced modulo 2 by rows that were themselves reduced in order.
fn parity_class(exponents: &[u32], spanning: &[u64]) -> u64 {
    let bits = exponents.iter().fold(0, |bits, power| bits << 1 | u64::from(power % 2));
    spanning.iter().fold(bits, |bits, row| bits.min(bits ^ row))
}

/// The monomials whose degree in each run of consecutive variables is within half the polynomial's.
fn candidates(polynomial: &Sparse) -> Option<BTreeSet<Exponents>> {
    let variables = polynomial.keys().next()?.len();
    let mut partial: Vec<Exponents> = vec![Vec::new()];
    for last in 0..variables {
        let allowed = |first: usize| {
            let degrees = polynomial.keys().map(|term| term[first..=last].iter().sum::<u32>());
            Some(degrees.clone().min()?.div_ceil(2)..=degrees.max()? / 2)
        };
        let allowed: Vec<_> = (0..=last).map(allowed).collect::<Option<_>>()?;
        let fits = |monomial: &Exponents| {
            (0..=last).all(|first| allowed[first].contains(&monomial[first..].iter().sum()))
        };
        let extend = |start: &Exponents| {
            let start = start.clone();
            allowed[last].clone().map(move |power| [&start[..], &[power]].concat())
        };
        partial = partial.iter().flat_map(extend).filter(fits).take(MOST_CANDIDATES + 1).collect();
        if partial.len() > MOST_CANDIDATES {
            return None;
        }
    }
    Some(partial.into_iter().collect())
}
