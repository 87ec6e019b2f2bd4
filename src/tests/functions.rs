//! Every entry of the function table, against rigorous evaluation.

use super::{failure_of, function_of, read};
use crate::algebra::{differential, normalize, smoothness, substitute_all};
use crate::atoms::definition;
use crate::effort::Effort;
use crate::expr::{Expr, Func, Kind, Rel, Signature, Symbol};
use crate::numeric::Rational;
use crate::statement::Statement;
use crate::theorems::claims::{domain, empty_scope};

/// A call of each function, whose first argument has its entries in the interval.
fn call_on(func: Func, interval: &str) -> Statement {
    use Func::*;
    let name = func.name();
    let (call, shape) = match (func, func.signature()) {
        (Huber | KlDiv | RelEntr | Maximum | Minimum, _) => (format!("{name}(x, y)"), "R"),
        (_, Signature::Entrywise) => (format!("{name}(x)"), "R"),
        (Dot | QuadOverLin | Kron, _) => (format!("{name}(x, y)"), "R^2"),
        (Norm | SumLargest | SumSmallest, _) => (format!("{name}(x, 2)"), "R^3"),
        (QuadForm | MatrixFrac, _) => (format!("{name}(x, [[2, 1], [1, 3]])"), "R^2"),
        (FrobeniusNorm, _) => ("norm(x, fro)".into(), "R^(2,2)"),
        (NuclearNorm, _) => ("norm(x, nuc)".into(), "R^(2,2)"),
        (LambdaSumLargest, _) => (format!("{name}(x, 2)"), "S^3"),
        (CumSum | Diff | DiagMatrix, _) | (_, Signature::OfEntries) => {
            (format!("{name}(x)"), "R^3")
        }
        _ => (format!("{name}(x)"), "S^2"),
    };
    let statement = read(&format!("{call} for x in {shape}, x in {interval}"));
    assert!(function_of(&statement).as_call(func).is_some(), "{call} is not a call of {func:?}");
    statement
}

const INTERVALS: [&str; 5] = ["[-3, -1/4]", "[-1, 1]", "(0, 1)", "[1/2, 5]", "(-inf, inf)"];

#[test]
fn ranges_hold_the_values() {
    for (&func, interval) in
        Func::ALL.iter().flat_map(|func| INTERVALS.map(|interval| (func, interval)))
    {
        let statement = call_on(func, interval);
        let call = function_of(&statement);
        let scope = empty_scope(&statement).and(domain(&statement));
        for bound in scope.bounds(&normalize(call), &Expr::symbol(&Symbol::scalar("value"))) {
            let value = [(Symbol::scalar("value"), call.clone())];
            let relation = substitute_all(&bound, &value);
            assert_eq!(
                failure_of(relation.clone(), &statement, &[], Effort::Quick),
                None,
                "{statement}: {relation}"
            );
        }
    }
}

#[test]
fn abbreviations_equal_their_definitions() {
    for &func in Func::ALL {
        let statement = call_on(func, "(-inf, inf)");
        let call = function_of(&statement);
        for form in definition(func, call.args()).into_iter().chain([normalize(call)]) {
            assert_eq!(
                failure_of(call.compare(Rel::Equal, &form), &statement, &[], Effort::Quick),
                None,
                "{call} = {form}"
            );
        }
    }
}

#[test]
fn derivatives_match_difference_quotients() {
    let step = Expr::number(Rational::new(1, 100_000_000));
    let mut checked = 0;
    for &func in Func::ALL {
        let statement = call_on(func, "[1/4, 3/4]");
        let (x, call) = (&statement.variables[0], normalize(function_of(&statement)));
        let own = Expr::symbol(x);
        let direction = &(&own * &own) + &Expr::number(1);
        let Some(slope) = differential(&call, &[(x.clone(), direction.clone())]) else { continue };
        if smoothness(&call, &statement.variables).is_none() {
            continue;
        }
        let moved = substitute_all(&call, &[(x.clone(), &own + &(&step * &direction))]);
        let error = Expr::call(Func::Abs, [&(&(&moved - &call) / &step) - &slope]);
        let allowed = &Expr::number(Rational::new(1, 1000))
            * &(&Expr::call(Func::Abs, [slope.clone()]) + &Expr::number(1));

        // A matrix stays clear of being singular, and any other argument of zero.
        let clear: Vec<Expr> = statement
            .variables
            .iter()
            .map(|symbol| match Expr::symbol(symbol) {
                matrix if symbol.kind == Kind::Symmetric => Expr::call(Func::Det, [matrix])
                    .compare(Rel::AtLeast, &Expr::number(Rational::new(1, 10))),
                other => other.compare(Rel::AtLeast, &Expr::number(Rational::new(1, 4))),
            })
            .collect();
        assert_eq!(
            failure_of(error.compare(Rel::AtMost, &allowed), &statement, &clear, Effort::Quick),
            None,
            "{call}: {slope}"
        );
        checked += 1;
    }
    assert!(checked > 40, "{checked}");
}
