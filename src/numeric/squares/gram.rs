//! The exact linear equations on a Gram matrix `Q` that make `basis'*Q*basis` a given polynomial.

use std::collections::BTreeMap;

use super::{Budget, Exponents, Sparse};
use crate::numeric::Rational;

/// An entry `(i, j)` with `i <= j`, which stands for its mirror image too.
pub type Entry = (usize, usize);

/// A polynomial whose products with the others of its class make up the sum of squares.
#[derive(Clone)]
pub struct Member {
    pub polynomial: Sparse,
    pub class: usize,
    /// A guess at the root of its diagonal entry in the Gram matrix.
    pub scale: f64,
}

#[derive(Clone, Default)]
pub struct Equation {
    pub terms: BTreeMap<Entry, Rational>,
    pub value: Rational,
}

impl Equation {
    fn subtract(&mut self, factor: &Rational, other: &Self) {
        for (entry, coefficient) in &other.terms {
            super::add_term(&mut self.terms, *entry, &-(factor * coefficient));
        }
        self.value -= &(factor * &other.value);
    }
}

/// Independent equations, each under an entry that has the coefficient 1 there and is in no other.
pub struct GramSystem {
    pub side: usize,
    pub equations: BTreeMap<Entry, Equation>,
}

impl GramSystem {
    /// `None` if the equations have no solution, or the budget runs out.
    pub fn new(polynomial: &Sparse, basis: &[Member], budget: &mut Budget) -> Option<Self> {
        let mut by_monomial: BTreeMap<Exponents, Equation> = BTreeMap::new();
        for (monomial, value) in polynomial {
            by_monomial.entry(monomial.clone()).or_default().value = value.clone();
        }
        for (j, right) in basis.iter().enumerate() {
            let partners = basis[..=j].iter().enumerate();
            for (i, left) in partners.filter(|(_, left)| left.class == right.class) {
                budget.spend_exact(left.polynomial.len() * right.polynomial.len(), 0)?;
                let count = Rational::from(if i == j { 1 } else { 2 });
                for (monomial, value) in super::product(&left.polynomial, &right.polynomial) {
                    by_monomial.entry(monomial).or_default().terms.insert((i, j), value * &count);
                }
            }
        }

        let mut rows: Vec<Equation> = by_monomial.into_values().collect();
        rows.sort_by_key(|row| row.terms.len());
        let mut system = Self { side: basis.len(), equations: BTreeMap::new() };
        for row in rows {
            system.insert(row, basis, budget)?;
        }
        Some(system)
    }

    fn insert(&mut self, mut row: Equation, basis: &[Member], budget: &mut Budget) -> Option<()> {
        for (entry, factor) in row.terms.clone() {
            if let Some(known) = self.equations.get(&entry) {
                budget.spend_exact(known.terms.len(), factor.bits())?;
                row.subtract(&factor, known);
            }
        }
        // The largest term takes up the rounding of the others with the least harm.
        let size = |((i, j), c): &(&Entry, &Rational)| {
            c.to_f64().abs() * basis[*i].scale * basis[*j].scale
        };
        let Some((&pivot, divisor)) = row.terms.iter().max_by(|a, b| size(a).total_cmp(&size(b)))
        else {
            return row.value.is_zero().then_some(());
        };

        let mut unit = Equation::default();
        unit.subtract(&-divisor.recip(), &row);
        for other in self.equations.values_mut() {
            if let Some(factor) = other.terms.get(&pivot).cloned() {
                budget.spend_exact(unit.terms.len(), factor.bits())?;
                other.subtract(&factor, &unit);
            }
        }
        self.equations.insert(pivot, unit);
        Some(())
    }

    pub fn has_one_solution(&self) -> bool {
        self.equations.values().all(|equation| equation.terms.len() == 1)
    }

    /// The solution in which the entries that the equations leave free have the given values.
    pub fn solution(&self, free: impl Fn(Entry) -> Rational) -> Vec<Vec<Rational>> {
        let mut matrix = vec![vec![Rational::ZERO; self.side]; self.side];
        let mut set = |(i, j): Entry, value: Rational| {
            matrix[i][j] = value.clone();
            matrix[j][i] = value;
        };
        for (pivot, equation) in &self.equations {
            let mut rest = equation.value.clone();
            for (&entry, coefficient) in equation.terms.iter().filter(|(entry, _)| *entry != pivot)
            {
                let value = free(entry);
                rest -= &(coefficient * &value);
                set(entry, value);
            }
            set(*pivot, rest);
        }
        matrix
    }
}
