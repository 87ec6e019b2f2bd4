//! Reading in a statement's scope, and printing what the prover builds.

use super::Statement;
use crate::algebra::normalize;
use crate::eval::{Context, Evaluator, Matrix, Precision, Scalar, Sizes, StandIns, Truth, dims_at};
use crate::expr::{Expr, Kind, Rel};
use crate::numeric::{Rational, Real};

fn scope() -> Statement {
    let source = "h(x, y, u, v, X) = g(x) for u, v in R^n, X, A in S^n, B in R^(m,n), g is convex";
    Statement::parse(source).unwrap()
}

#[test]
fn text_is_read_with_the_names_of_a_statement() {
    let scope = scope();
    let read = |text| scope.parse_expression(text).map(|expr| format!("{expr:#}"));
    assert_eq!(read("Bu + g(xy)").unwrap(), "B*u + g(x*y)");
    assert_eq!(read("det(X + I)^(1/n)").unwrap(), "det(X + eye(n))^(1/n)");
    assert_eq!(
        read("sup(u'*w for w in [0, 1])").unwrap(),
        "sup(u'*w for w in R^n, w >= 0, w <= 1)"
    );
    assert_eq!(scope.parse_relations("0 < x <= y").unwrap().len(), 2);

    for (text, cause) in [
        ("x + z", "there is no `z`"),
        ("g(u)", "takes a scalar"),
        ("trace(I)", "eye(n)"),
        ("x > 0", "expected an expression"),
        ("x for x > 0", "cannot be added"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn normal_forms_print_as_a_person_writes_them() {
    let scope = scope();
    for text in [
        "x - 2*y",
        "y - x",
        "x + 1",
        "1 - x",
        "-x - 1",
        "x^2/y",
        "3*x/2",
        "-x/(2*y)",
        "sqrt(x)",
        "1/sqrt(x)",
        "x^(3/2)",
        "0.37*x",
        "1e-12*x",
        "x/3",
        "u.*v",
        "u.^2",
        "1./u",
        "x*u",
        "X^2",
    ] {
        assert_eq!(normalize(&scope.parse_expression(text).unwrap()).to_string(), text);
    }
}

/// The value at a point with positive entries and symmetric matrices, if it is defined there.
fn value(scope: &Statement, expr: &Expr) -> Option<Matrix<Real>> {
    let (sizes, stand_ins) =
        (Sizes::from_iter([("n".into(), 2), ("m".into(), 3)]), StandIns::new());
    let context = Context::new(Precision::FIRST, &stand_ins);
    let mut evaluator = Evaluator::new(&context, &sizes);
    for (place, symbol) in scope.variables.iter().chain(&scope.parameters).enumerate() {
        let (rows, cols) = dims_at(&symbol.shape, &sizes)?;
        let entry = |i, j| Real::from(Rational::new(7, (5 + place + i + j) as i64));
        if symbol.kind != Kind::Size {
            evaluator.bind(symbol, Matrix::from_fn(rows, cols, entry));
        }
    }
    evaluator.value(expr).ok()
}

#[test]
fn what_is_printed_for_people_keeps_its_meaning() {
    let scope = scope();
    let scalars = ["x", "-2", "1/y", "u'*v", "x - y", "x^-0.5", "trace(X*A)", "trace(eye(m))"];
    let arrays = ["u", "-v/3", "1./u", "X*u", "u.*v", "(X + 2*I)*v", "X.^2*u", "x*ones(n)"];
    let parts = || scalars.iter().chain(&arrays);
    for (left, right) in parts().flat_map(|left| parts().map(move |right| (left, right))) {
        for operator in ["+", "-", ".*", "./", ".^"] {
            let typed = scope.parse_expression(&format!("({left}) {operator} ({right})")).unwrap();
            let Some(expected) = value(&scope, &typed) else { continue };
            for printed in [typed.to_string(), normalize(&typed).to_string()] {
                let again = value(&scope, &scope.parse_expression(&printed).unwrap()).unwrap();
                let differs =
                    expected.zip(&again, |a, b| Truth::of(a.minus(b).signs(), Rel::Unequal));
                assert!(
                    again.dims() == expected.dims() && !differs.entries.contains(&Truth::True),
                    "{typed:#} was printed as {printed}"
                );
            }
        }
    }
}
