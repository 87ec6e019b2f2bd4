//! On random statements, the prover and the falsifier never both succeed.

use rayon::prelude::*;

use super::random::Generator;
use crate::claim::Claim::{self, *};
use crate::effort::Effort;
use crate::prove::{contradiction, disprove, prove, prove_briefly};
use crate::refute::refute;
use crate::statement::Statement;

#[rustfmt::skip]
const OF_FUNCTIONS: &[Claim] = &[
    Convex, Concave, Affine, StrictlyConvex, StrictlyConcave, StronglyConvex, Quasiconvex, Quasiconcave, Quasilinear,
    LogConvex, LogConcave, LogLogConvex, LogLogConcave, LogLogAffine, Nondecreasing, Nonincreasing,
];

fn question(seed: u64) -> (String, Vec<Claim>) {
    let mut generator = Generator::new(seed);
    match seed % 10 {
        0 => (generator.matrix_function(), vec![MatrixConvex, MatrixConcave, Convex]),
        1 | 2 => (generator.set(), vec![Convex]),
        3 => (generator.relation(), vec![True]),
        4 | 5 => (generator.plain_function(), OF_FUNCTIONS.to_vec()),
        _ => (
            generator.function(),
            [Convex, Concave]
                .into_iter()
                .chain([(); 4].map(|()| generator.pick(OF_FUNCTIONS)))
                .collect(),
        ),
    }
}

/// The claims that were proved, and a description of each that was refuted as well.
fn examine(seed: u64, effort: Effort) -> (Vec<Claim>, Vec<String>) {
    let (source, mut claims) = question(seed);
    if std::env::var_os("SEEDS").is_some() {
        println!("seed {seed}: {source}");
    }
    let Some(statement) =
        Statement::parse(&source).ok().filter(|statement| contradiction(statement).is_none())
    else {
        return (vec![], vec![]);
    };
    // Most random claims are false, and a full search for their proofs would take nearly all the time.
    let is_proved = |claim| match refute(&statement, claim, Effort::Quick) {
        Some(_) => prove_briefly(&statement, claim).is_some(),
        None => {
            prove(&statement, claim, effort).is_ok() || prove_briefly(&statement, claim).is_some()
        }
    };
    claims.retain(|&claim| statement.claims().contains(&claim) && is_proved(claim));
    let is_refuted = |&&claim: &&Claim| {
        let deepest = if matches!(claim, Convex | Concave | True) { Effort::Deep } else { effort };
        deepest.stages().any(|stage| {
            refute(&statement, claim, stage).is_some()
                || disprove(&statement, claim, stage).is_some()
        })
    };
    let clashes = claims
        .iter()
        .filter(is_refuted)
        .map(|claim| format!("seed {seed}: {claim} | {source}"))
        .collect();
    (claims, clashes)
}

fn run(seeds: std::ops::Range<u64>, effort: Effort) -> Vec<Claim> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(64 << 20).build().unwrap();
    let (proved, clashes): (Vec<Vec<Claim>>, Vec<Vec<String>>) =
        pool.install(|| seeds.into_par_iter().map(|seed| examine(seed, effort)).unzip());
    assert_eq!(clashes.concat(), Vec::<String>::new(), "these were both proved and refuted");
    proved.concat()
}

#[test]
fn nothing_is_both_proved_and_refuted() {
    let proved = run(0..300, Effort::Quick);
    let wanted = OF_FUNCTIONS.iter().chain(&[MatrixConvex, MatrixConcave, True]);
    let never_proved: Vec<&Claim> = wanted.filter(|claim| !proved.contains(claim)).collect();
    assert!(never_proved.is_empty(), "no random statement was proved {never_proved:?}");
}

/// `SEEDS=first..last` chooses the statements.
#[test]
#[ignore = "takes hours"]
fn long_run() {
    let seeds = std::env::var("SEEDS").unwrap_or_else(|_| "0..100000".into());
    let (first, last) = seeds.split_once("..").unwrap();
    let proved = run(first.parse().unwrap()..last.parse().unwrap(), Effort::Deep);
    println!("{} proofs withstood the deep search", proved.len());
}

/// False claims that sampling is slow to expose, each of which needs one hypothesis of a theorem.
#[test]
fn hard_false_claims_are_not_proved() {
    let claims = [
        (Convex, "f(x) = inf((x - k)^2 for k is integer)"),
        (Convex, "f(x) = inf(0 for k is integer, k <= x, x <= k + 0.1)"),
        (LogConcave, "f(x) = sup(exp(-(x - k)^2) for k is integer)"),
        (Convex, "f(x) = inf(abs(x - y[1]) + h(y) for y in R^2) for h is nonnegative"),
        (True, "X'*P*X > 0 for X in R^(2,2), P in S++^2, sum(X) >= 1"),
        (True, "x >= n*a for x, a in R^n, x >= sum(a), n >= 50"),
        (Convex, "f(x) = (x.^k)[1] for x in R^n, k in R^n, k is integer, k >= 2"),
        (True, "x^k >= 0 for k is integer, k == 2*a + 1001, a >= 0, x < 0"),
        (True, "integral(1/(b - a) for t in [a, b]) == 1 for b >= a"),
        (True, "integral(exp(t) for t in [integral(exp(-s) for s in [0, inf]), 0]) == 1"),
        (Convex, "f(x) = integral(x^2 for t in [integral(exp(-s) for s in [0, inf]), 0])"),
        (Convex, "f(x) = integral(sqrt(t)^2 for t in [0, x^2 - 1]) + 2*x^2"),
        (True, "x^rank(X) >= 0 for X in R^(40,40)"),
        (True, "x'*A*y + x'*x >= 0 for x in R^3, y in R^2, A in R^(3,2)"),
    ];
    for (claim, source) in claims {
        assert!(prove(&super::read(source), claim, Effort::Deep).is_err(), "{source}");
    }
}
