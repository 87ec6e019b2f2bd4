//! Every decomposition is multiplied out again.

use super::*;
use crate::expr::{Expr, Op};
use crate::statement::{Body, Statement};

/// The four variables, and then the four entries of a direction.
const NAMES: [&str; 4] = ["x", "y", "z", "w"];

fn monomial(variable: Option<usize>, coefficient: Rational) -> Sparse {
    let exponents = (0..2 * NAMES.len()).map(|i| u32::from(Some(i) == variable)).collect();
    Sparse::from([(exponents, coefficient)])
}

fn sum(parts: impl IntoIterator<Item = Sparse>) -> Sparse {
    let mut total = Sparse::new();
    parts.into_iter().flatten().for_each(|(key, value)| add_term(&mut total, key, &value));
    total
}

fn expanded(expr: &Expr) -> Sparse {
    let mut parts = expr.args().iter().map(expanded);
    let number = |position: usize| expr.args()[position].as_number().unwrap();
    let factors: Vec<Sparse> = match expr.op() {
        Op::Number(value) => return monomial(None, value.clone()),
        Op::Symbol(symbol) => {
            return monomial(NAMES.iter().position(|name| **name == *symbol.name), Rational::ONE);
        }
        Op::Add => return sum(parts),
        Op::Mul => parts.collect(),
        Op::Neg => parts.chain([monomial(None, -Rational::ONE)]).collect(),
        Op::Pow => vec![parts.next().unwrap(); number(1).to_i64().unwrap() as usize],
        op => panic!("{op:?} is not polynomial"),
    };
    factors.into_iter().reduce(|all, next| product(&all, &next)).unwrap()
}

fn parse(text: &str) -> Sparse {
    let Body::Function(expr) = Statement::parse(text).unwrap().body else { panic!("{text}") };
    expanded(&expr)
}

/// The derivative along the direction.
fn derivative(polynomial: &Sparse) -> Sparse {
    let terms = polynomial.iter().flat_map(|term| (0..NAMES.len()).map(move |i| (term, i)));
    sum(terms.filter(|((exponents, _), i)| exponents[*i] > 0).map(|((exponents, value), i)| {
        let mut lowered = exponents.clone();
        lowered[i] -= 1;
        lowered[NAMES.len() + i] += 1;
        Sparse::from([(lowered, value * Rational::from(i64::from(exponents[i])))])
    }))
}

fn decomposes(polynomial: Sparse) -> bool {
    let terms: Terms = polynomial.clone().into_iter().collect();
    let Some(squares) = sum_of_squares(&terms) else { return false };
    assert!(squares.iter().all(|(weight, _)| weight.is_positive()));
    let term = |(weight, root): (Rational, Terms)| {
        let root: Sparse = root.into_iter().collect();
        product(&product(&root, &monomial(None, weight)), &root)
    };
    assert_eq!(sum(squares.into_iter().map(term)), polynomial);
    true
}

#[test]
fn hessian_forms_of_convex_polynomials_decompose() {
    for text in [
        "x + y",
        "x^4 + x^2*y^2 + y^4",
        "x^4 + 6*x^2*y^2 + y^4",
        "x^4 + 5.999*x^2*y^2 + y^4",
        "(x + y)^4 + (x - 2*y)^6",
        "(x + y - 1)^4 + (3*x - 2*y + 5)^4",
        "(0.3*x + 1.7*y)^4 + x^2",
        "(x - 100)^4 + (x + y)^4",
        "(x^2 + y^2 + z^2)^2",
        "(x^2 + y^2 + z^2 + w^2)^3",
        "(x^2 + x*y + y^2 + 1)^3",
        "(x - y)^4 + (y - z)^4 + (z - w)^4 + (x + w)^2",
        "(x + 10*y)^2 + 5*(z - w)^2 + (y - 2*z)^4 + 10*(x - w)^4",
        "(x + y + z)^6 + (x - y)^4 + z^2",
        "(x + y + z + w)^6 + x^6 + y^6 + z^6 + w^6",
        "((x - 1)^2 + (y + 2)^2)^2",
        "((x - 1)^2 + (y + 2)^2)^3",
        "(x - 1)^6 + (y - 2)^6 + (x + y)^6",
        "(x + y)^8 + (x - y)^8 + x^2",
        "(2*x - 3*y + 1)^6",
    ] {
        assert!(decomposes(derivative(&derivative(&parse(text)))), "{text}");
    }
}

#[test]
fn inequalities_with_cases_of_equality_decompose() {
    for text in [
        "x^4 + y^4 + z^4 + w^4 - 4*x*y*z*w",
        "x^4 - 4*x + 3",
        "x^6 + y^6 + z^6 - 3*x^2*y^2*z^2",
        "(x^2 + y^2)*(z^2 + w^2) - (x*z + y*w)^2",
        "8*(x^4 + y^4) - (x + y)^4",
        "27*(x^4 + y^4 + z^4) - (x + y + z)^4",
        "32*(x^6 + y^6) - (x + y)^6",
        "(x^2 - 2)^2*(x^2 + x + 1)",
        "(7*x - 3)^4*(x^2 + 1) + (y - x^2)^2",
        "100*(y - x^2)^2 + (1 - x)^2",
        "(x^2 + y^2 + 1)*(x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1)",
        "x^4 + y^4 - 4*x*y + 2",
        "x^4 - 2*x^2 + 1.000001 + 0.0000001*x",
        "(x^2 + y^2 + z^2)^2 - 3*(x^3*y + y^3*z + z^3*x)",
        "(x^2 + y^2 - 1)^2 + (x*y*z - 2)^2",
    ] {
        assert!(decomposes(parse(text)), "{text}");
    }
}

#[test]
fn other_polynomials_do_not() {
    let motzkin = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1";
    for text in [motzkin, "x^3", "-x^2", "x*y", "x^4 - 4*x + 2.999999999999", "x^4 - 1e-30*x^2"] {
        assert!(!decomposes(parse(text)), "{text}");
    }
    for text in ["x^4 + 6.000000001*x^2*y^2 + y^4", "(x^2 + y^2 + z^2 + w^2 + x + y + z + w - 1)^3"]
    {
        assert!(!decomposes(derivative(&derivative(&parse(text)))), "{text}");
    }
}
