//! The corpus checks that false claims are refuted. These tests check how.

use super::compile::StandIns;
use super::instance::{Instance, Question};
use super::region::Sample;
use super::sampler::Style;
use super::tape::{Meter, Span};
use super::*;
use crate::certificate::{Evidence, Value};
use crate::numeric::Rational;

fn parse(source: &str) -> Statement {
    Statement::parse(source).unwrap_or_else(|error| panic!("{source}: {error}"))
}

fn witness(source: &str, claim: Claim, effort: Effort) -> Witness {
    refute(&parse(source), claim, effort).unwrap_or_else(|| panic!("not refuted: {source}"))
}

fn entries(value: &Value) -> Vec<Rational> {
    match value {
        Value::Scalar(number) => vec![number.clone()],
        Value::Vector(numbers) => numbers.clone(),
        Value::Matrix(rows) => rows.concat(),
    }
}

/// The two ends, flattened, and the weight.
fn chord(witness: &Witness) -> (Vec<Rational>, Vec<Rational>, Rational) {
    let Evidence::Chord { a, b, theta, .. } = &witness.evidence else {
        panic!("not a chord: {witness:?}")
    };
    (a.values().flat_map(entries).collect(), b.values().flat_map(entries).collect(), theta.clone())
}

/// Runs a check at some random points of a scalar function that has no sizes.
fn at_random_points(source: &str, check: impl Fn(&Instance, &Sample)) {
    let (statement, meter) = (parse(source), Meter::default());
    let question = Question::new(&statement, Claim::Quasiconvex, Effort::Deep).unwrap();
    let (setting, stand_ins) = (Setting::new(), StandIns::new());
    let instance = Instance::new(&question, &setting, &stand_ins, &meter).unwrap();
    meter.allow(usize::MAX);
    let mut dice = dice::Dice::new(1);
    let mut checked = 0;
    for _ in 0..20 {
        let mut point = vec![0.0; instance.region.tape.inputs];
        instance.sampler.fill(&mut point, instance.variables(), Style::Scale(1.0), &mut dice);
        point.iter_mut().for_each(|x| *x += 0.1 * dice.unit());
        let sample = instance.region.sample(point);
        if sample.is_inside() {
            check(&instance, &sample);
            checked += 1;
        }
    }
    assert!(checked > 0, "no point in the domain of {source}");
}

fn smooth_examples() -> Vec<String> {
    let functions = "sqrt exp log log2 log1p sin cos tan atan asin acos sinh cosh tanh erf normcdf normpdf \
                     gamma loggamma sigmoid logistic entr xexp inv_pos";
    let composed = functions.split_whitespace().map(|name| format!("{name}(0.3 + x*y/3)*x"));
    composed
        .chain(["(x + 2)^y/(3 + y)", "kl_div(x + 2, y + 2)", "x^5*y^2"].map(String::from))
        .collect()
}

#[test]
fn derivatives_agree_with_differences() {
    let matrices = [
        "logdet(X + 2*I) for X in S+^3",
        "norm(x, 3) + geo_mean(x + 2) + log_sum_exp(x) for x in R^3",
    ];
    for source in smooth_examples().iter().map(String::as_str).chain(matrices) {
        at_random_points(source, |instance, at| {
            let (tape, output) = (&instance.region.tape, instance.outputs[0]);
            let expansion = tape.expansion(&at.values, output).unwrap();
            for i in 0..instance.variables() {
                let [down, up] = [-1e-6, 1e-6].map(|step| {
                    let mut point = at.point.clone();
                    point[i] += step;
                    tape.run(&point)
                });
                let is_close = |exact: f64, change: f64| {
                    (exact - change / 2e-6).abs() < 1e-4 * (1.0 + exact.abs())
                };
                assert!(
                    is_close(expansion.gradient[i], up[output].value - down[output].value),
                    "{source}"
                );
                let (below, above) = (tape.gradient(&down, output), tape.gradient(&up, output));
                for j in 0..instance.variables() {
                    assert!(is_close(expansion.hessian[(i, j)], above[j] - below[j]), "{source}");
                }
            }
        });
    }
}

#[test]
fn a_bound_over_a_box_is_near_and_below_the_second_derivative() {
    for source in smooth_examples() {
        at_random_points(&source, |instance, at| {
            let (tape, output) = (&instance.region.tape, instance.outputs[0]);
            let bend = tape.expansion(&at.values, output).unwrap().hessian[(0, 0)];
            let sides: Vec<Span> =
                at.point.iter().map(|&x| Span { low: x - 1e-6, high: x + 1e-6 }).collect();
            let bound = tape.least_bend(&sides, &[1.0], output);
            assert!(
                bound <= bend + 1e-12 && bound > bend - 1e-2 * (1.0 + bend.abs()),
                "{source}: {bound} and {bend}"
            );
        });
    }
}

#[test]
fn identities_hold_within_the_estimated_error() {
    let zeros = [
        "(x + 1e8)^2 - 1e16 - 2e8*x - x^2 + exp(log(x + 5)) - x - 5",
        "trace(logm(X + I)) - logdet(X + I) for X in S+^4",
        "trace(sqrtm(X + I)^2) - trace(X + I) + trace(inv(X + I)*(X + I) - I) for X in S+^4",
        "det(expm(X)) - exp(trace(X)) + lambda_sum_largest(X, 3) - trace(X) for X in S^3",
        "sum_largest(x, 2) + min(x) - sum(x) + norm(diag(x), nuc) - norm(x, 1) for x in R^3",
        "f(x) = sup(x*y - y^2 for y in R) - x^2/4",
        "f(x) = sup(a'*x for a in R^2, norm(a) <= 1) - norm(x) for x in R^2",
        "f(x) = integral(exp(-(x + 2)*t) for t in [0, inf)) - 1/(x + 2)",
    ];
    for source in zeros {
        at_random_points(source, |instance, at| {
            let [first, second] = [at, &instance.region.sample(vec![0.0; at.point.len()])]
                .map(|at| at.values[instance.outputs[0]]);
            let change = first.minus(second);
            assert!(change.value.abs() <= change.error, "{source}: {change:?}");
        });
    }
}

#[test]
fn plain_cases_get_small_midpoint_chords_quickly() {
    let sources = [
        "x*y",
        "x^3",
        "x/x",
        "sqrt(x)",
        "log(det(X))",
        "prod(x) for x in R++^n",
        "{ (x, y) : x^2 + y^2 == 1 }",
        "minimize c'*x over x subject to x.*(1 - x) == 0 for x in R^n, c in R^n",
    ];
    for source in sources {
        let (a, b, theta) = chord(&witness(source, Claim::Convex, Effort::Quick));
        assert_eq!(theta, Rational::new(1, 2), "{source}");
        assert!(
            a.iter().chain(&b).all(|x| x.to_i64().is_some_and(|x| x.abs() <= 4)),
            "{source}: {a:?} {b:?}"
        );
    }
}

#[test]
fn only_the_guilty_coordinates_move() {
    let found =
        witness("sum_squares(x) + 3*x[17]*x[93] for x in R^100", Claim::Convex, Effort::Quick);
    let (a, b, _) = chord(&found);
    assert_eq!((0..100).filter(|&i| a[i] != b[i]).collect::<Vec<_>>(), [16, 92]);
}

#[test]
fn the_size_is_the_least_that_fails() {
    for (source, size) in
        [("6*sum_squares(x) - sum(x)^2 for x in R^n", 7), ("prod(x)^(1/2)*(-1) for x in R++^n", 3)]
    {
        let found = witness(source, Claim::Convex, Effort::Deep);
        assert_eq!(found.parameters["n"], Value::Scalar(size.into()), "{source}");
    }
}

#[test]
fn a_mixture_lands_exactly_on_a_hole() {
    let (a, b, theta) = chord(&witness("(7*x - 22)/(7*x - 22)", Claim::Affine, Effort::Quick));
    assert_eq!(&theta * &a[0] + (Rational::ONE - theta) * &b[0], Rational::new(22, 7));
}

#[test]
fn linear_equations_are_met_exactly() {
    let source =
        "-x^2 - y^2 for 0.123456789*x + 0.987654321*y + 0.55555557*z == 1, x, y, z in [0.51, 0.71]";
    let (a, b, _) = chord(&witness(source, Claim::Convex, Effort::Deep));
    let weights =
        [123_456_789, 987_654_321, 555_555_570].map(|digits| Rational::new(digits, 1_000_000_000));
    for end in [a, b] {
        assert!(
            end.iter()
                .zip(&weights)
                .fold(Rational::ZERO, |sum, (x, weight)| sum + x * weight)
                .is_one()
        );
    }
}

#[test]
fn the_search_is_deterministic() {
    let search = || witness("X^3 for X in S++^n", Claim::MatrixConvex, Effort::Deep);
    assert_eq!(search(), search());
}

#[test]
fn awkward_statements_give_no_witness_for_a_true_claim() {
    let sources = [
        "f(x) = 3",
        "x^2 for x == 1",
        "exp(exp(exp(x)))",
        "1e300*x^2 + 1e-300*y^2",
        "x[7]^2 for x in R^n",
        "f(x) = sum(x^2 for i in 2..n)",
        "f(x) = sup(x*y for y in R)",
        "sum_squares(X) for X in R^(300,300)",
        "{ x : x^2 <= -1 }",
    ];
    for source in sources {
        assert_eq!(refute(&parse(source), Claim::Convex, Effort::Deep), None, "{source}");
    }
}

#[test]
fn floats_become_the_rationals_that_they_stand_for() {
    let cases = [
        (0.1 + 0.2, "3/10"),
        (-22.0 / 7.0, "-22/7"),
        (3.0 * 1e-12, "3/1000000000000"),
        (1234.56789, "123456789/100000"),
    ];
    for (float, rational) in cases {
        assert_eq!(round::to_rational(float, false).unwrap().to_string(), rational);
    }
    assert_eq!(round::to_rational(f64::NAN, false), None);
}
