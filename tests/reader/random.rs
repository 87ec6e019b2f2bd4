//! Seeded random statements.

use convexcheck::Statement;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{assert_none, round_trip_fault};

/// Each row is a symbol and what it may become; the first `LEAVES` choices end the recursion.
#[rustfmt::skip]
const GRAMMAR: &[(char, &[&str])] = &[
    ('§', &[
        "s", "t", "c", "2", "0.25", "k", "pi", "n",
        "§ + §", "§ - §", "-§", "§*§", "§/§", "(§)", "(§)^(§)", "(§)^-2", "exp(§)", "max(§, §)",
        "norm(¤)", "norm(¤, 1)", "norm(¶, fro)", "norm(¶, inf)", "(¤)'*(¤)", "trace(¶)", "logdet(¶)",
        "(¤)[1]", "(¶)[k, 1]", "quad_form(¤, ¶)", "huber(§)", "sum([§, §, ¤])", "g(§, ¤)",
        "piecewise(§ < § <= § or not § == §, §, §)", "sum(§*x[i] for i in 1..n)",
        "sup(§ for t in [0, §], x in R^n, § <= §)", "integral(§ for s in [§, inf))",
        "lambda_max([[¶, ¤], [(¤)', §]])", "sum((¤)[2..n])", "det([[§, §], [0, §]])",
    ]),
    ('¤', &[
        "x", "y", "b", "x", "y", "b", "ones(n)", "zeros(n)",
        "¤ + ¤", "¤ - §", "(§)*(¤)", "(¤)/(§)", "(¤).*(¤)", "(§)./(¤)", "(¤).^(§)", "(¶)*(¤)",
        "log(¤)", "diag(¶)", "(¶)[:, k]", "cumsum(¤)", "-(¤)",
    ]),
    ('¶', &[
        "X", "A", "X", "A", "X", "A", "eye(n)", "ones(n, n)",
        "¶ + ¶", "¶ - I", "(§)*(¶)", "(¶)*(§)*(¶)", "(¶).*(¶)", "(¶)'", "(¶)^2", "(¶).^2", "inv(¶)",
        "(¤)*(¤)'", "diag(¤)", "(¶)/(§)",
    ]),
    ('¿', &["§ <= §", "¤ > §", "¶ >> ¶", "¶ << 0", "¶ >>> 0", "§ != §", "¤ == ¤", "§ in (0, §]"]),
];
const LEAVES: usize = 8;

const FORMS: &[&str] =
    &["§", "¤", "h(x, t) = ¶", "{ (x, X) : ¿, ¿ }", "maximize § over y, s subject to ¿", "¿ and ¿"];
const DECLARATIONS: &str =
    "x, y in R^n, b in R+^n, X in S++^n, A in R^(n,n), k is integer, s, t, c in R";

fn pick<'a, T>(rng: &mut Pcg64, choices: &'a [T]) -> &'a T {
    &choices[rng.random_range(0..choices.len())]
}

fn expand(pattern: &str, depth: usize, rng: &mut Pcg64) -> String {
    let expand_one = |c: char| match GRAMMAR.iter().find(|(symbol, _)| *symbol == c) {
        Some((_, choices)) => {
            let choice = pick(rng, if depth == 0 { &choices[..LEAVES] } else { choices });
            expand(choice, depth.saturating_sub(1), rng)
        }
        None => c.into(),
    };
    pattern.chars().map(expand_one).collect()
}

fn rounds(usual: usize) -> usize {
    std::env::var("READER_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

#[test]
fn a_printed_statement_reads_back_equal() {
    let mut rng = Pcg64::seed_from_u64(1);
    let (total, mut read) = (rounds(1500), 0);
    assert_none((0..total).filter_map(|_| {
        let form = format!("{} for {DECLARATIONS}, ¿", pick(&mut rng, FORMS));
        let mut source = expand(&form, 3, &mut rng);
        if source.contains(" g(") || source.contains("(g(") || source.starts_with("g(") {
            source += ", g is convex";
        }
        let statement = Statement::parse(&source).ok()?;
        read += 1;
        round_trip_fault(&source, &statement)
    }));
    assert!(read > total * 3 / 4, "only {read} of {total} were read");
}
