//! What does hold when a claim fails: on a part of the domain, under a condition on a parameter, or
//! in some of the variables. Guesses come from samples, and each hint is then proved.

mod intervals;

use intervals::{favourable_intervals, rounded};

use crate::algebra::{derivative, normalize, of, sides};
use crate::certificate::Proof;
use crate::claim::Claim;
use crate::effort::Effort;
use crate::expr::{Expr, Func, Kind, Rel, Symbol};
use crate::numeric::Rational;
use crate::prove::{contradiction, prove, prove_briefly};
use crate::refute::refute;
use crate::statement::{Body, Hypothesis, Statement};
use crate::theorems::{Scope, Side, Tape, claims};

/// A weaker statement that is true.
pub(crate) struct Hint {
    pub text: String,
    pub proof: Proof,
}

const MOST_HINTS: usize = 4;

/// How many guesses may fail in the deep search, which is the costly way to fail.
const MOST_FAILURES: usize = 3;

/// The most sets of further hypotheses that are tried.
const MOST_GUESSES: usize = 120;

/// The most variables, or parameters, that are looked at one by one.
const MOST_NAMES: usize = 6;

/// Proved statements near one whose claim is not proved.
pub(crate) fn hints(statement: &Statement, claim: Claim) -> Vec<Hint> {
    let mut advisor = Advisor {
        statement,
        claim,
        scope: claims::empty_scope(statement).and(claims::feasible_set(statement)),
        found: vec![],
        failures: 0,
    };
    advisor.hypotheses();
    advisor.conditions_on_parameters();
    if advisor.found.is_empty() {
        advisor.regions();
    }
    advisor.blocks();
    advisor.found
}

struct Advisor<'a> {
    statement: &'a Statement,
    claim: Claim,
    scope: Scope,
    found: Vec<Hint>,
    failures: usize,
}

fn with_conditions(statement: &Statement, conditions: &[Expr]) -> Statement {
    Statement {
        conditions: [statement.conditions.as_slice(), conditions].concat(),
        ..statement.clone()
    }
}

/// `lo <= symbol <= hi`, as conditions and as text.
fn between(
    symbol: &Symbol,
    lo: Option<&Rational>,
    hi: Option<&Rational>,
) -> Option<(Vec<Expr>, String)> {
    let own = Expr::symbol(symbol);
    let [lo, hi] = [lo, hi].map(|end| end.cloned().map(Expr::number));
    let limits = [(&lo, Rel::AtLeast), (&hi, Rel::AtMost)];
    let conditions: Vec<Expr> =
        limits.iter().filter_map(|(end, rel)| Some(own.compare(*rel, end.as_ref()?))).collect();
    let text = match (&lo, &hi) {
        (Some(lo), Some(hi)) if lo == hi => format!("{own} == {lo}"),
        (Some(lo), Some(hi)) => format!("{lo} <= {own} <= {hi}"),
        _ => conditions.first()?.to_string(),
    };
    Some((conditions, text))
}

impl Advisor<'_> {
    /// Keeps the hint if the changed statement has the claim and is not found to be empty.
    fn offer(&mut self, changed: &Statement, qualification: &str) -> bool {
        if self.found.len() >= MOST_HINTS || contradiction(changed).is_some() {
            return false;
        }
        let proof = prove(changed, self.claim, Effort::Quick).ok().or_else(|| {
            if self.failures >= MOST_FAILURES
                || refute(changed, self.claim, Effort::Quick).is_some()
            {
                return None;
            }
            prove(changed, self.claim, Effort::Deep).inspect_err(|_| self.failures += 1).ok()
        });
        let text = format!("{} {qualification}", self.claim);
        proof.map(|proof| self.found.push(Hint { text, proof })).is_some()
    }

    fn offer_conditions(&mut self, word: &str, conditions: &[Expr]) -> bool {
        let text: Vec<String> = conditions.iter().map(Expr::to_string).collect();
        self.offer(
            &with_conditions(self.statement, conditions),
            &format!("{word} {}", text.join(", ")),
        )
    }

    fn offer_between(
        &mut self,
        word: &str,
        symbol: &Symbol,
        lo: Option<&Rational>,
        hi: Option<&Rational>,
    ) -> bool {
        between(symbol, lo, hi).is_some_and(|(conditions, text)| {
            self.offer(&with_conditions(self.statement, &conditions), &format!("{word} {text}"))
        })
    }

    /// One more hypothesis on an unnamed function, or else two, weakest first.
    fn hypotheses(&mut self) {
        use Claim::*;
        use Hypothesis::*;
        #[rustfmt::skip]
        const WEAKEST_FIRST: [Hypothesis; 12] = [
            Has(Nondecreasing), Has(Nonincreasing), Nonnegative, Positive, Has(Quasiconvex), Has(Quasiconcave),
            Has(Convex), Has(Concave), Has(LogConcave), Has(LogConvex), Has(StrictlyConvex), Has(Affine),
        ];
        let statement = self.statement;
        let is_monotone = |h: &Hypothesis| matches!(h, Has(Nondecreasing | Nonincreasing));
        let mut singles: Vec<(usize, Hypothesis)> = Vec::new();
        for added in WEAKEST_FIRST {
            for (position, function) in statement.functions.iter().enumerate().take(MOST_NAMES) {
                // Monotone both ways is constant, which mends nothing of interest.
                let clashes =
                    |old: &Hypothesis| *old == added || is_monotone(old) && is_monotone(&added);
                singles.extend(
                    (!function.hypotheses.iter().any(clashes)).then_some((position, added)),
                );
            }
        }
        let pairs = (0..singles.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let pairs = pairs.map(|(i, j)| vec![singles[i], singles[j]]).filter(|pair| {
            pair[0].0 != pair[1].0 || !pair.iter().all(|(_, added)| is_monotone(added))
        });
        for added in singles.iter().map(|single| vec![*single]).chain(pairs).take(MOST_GUESSES) {
            let mut changed = statement.clone();
            added
                .iter()
                .for_each(|&(k, hypothesis)| changed.functions[k].hypotheses.push(hypothesis));
            let named =
                added.iter().map(|(k, h)| format!("{} is {h}", statement.functions[*k].name));
            if let Some(proof) = prove_briefly(&changed, self.claim) {
                let text = format!("{} if {}", self.claim, named.collect::<Vec<_>>().join(" and "));
                return self.found.push(Hint { text, proof });
            }
        }
    }

    fn conditions_on_parameters(&mut self) {
        let statement = self.statement;
        for parameter in
            statement.parameters.iter().filter(|symbol| symbol.kind != Kind::Size).take(MOST_NAMES)
        {
            if parameter.shape.is_scalar() {
                self.ranges_of(parameter);
                continue;
            }
            let own = Expr::symbol(parameter);
            let orders =
                [own.clone(), -&own].map(|matrix| matrix.compare_with_zero(Rel::Semidefinite));
            let signs = [Rel::AtLeast, Rel::AtMost].map(|rel| own.compare_with_zero(rel));
            let mut guesses =
                orders.into_iter().filter(|_| parameter.shape.is_square()).chain(signs);
            guesses.find(|guess| self.offer_conditions("if", std::slice::from_ref(guess)));
        }
    }

    /// Runs of round values of a parameter at which no counterexample turns up.
    fn ranges_of(&mut self, parameter: &Symbol) {
        let own = Expr::symbol(parameter);
        let sizes =
            [(1, 4), (1, 2), (1, 1), (3, 2), (2, 1), (3, 1), (4, 1), (6, 1), (10, 1), (100, 1)]
                .map(|(p, q)| Rational::new(p, q));
        let values =
            sizes.iter().rev().map(|size| -size).chain([Rational::ZERO]).chain(sizes.clone());
        let allowed = |value: &Rational| {
            self.scope.range(&own).contains(value.to_f64())
                && (parameter.kind == Kind::Real || value.is_integer())
        };
        let survives = |value: Rational| {
            let (conditions, _) = between(parameter, Some(&value), Some(&value))?;
            Some((
                refute(&with_conditions(self.statement, &conditions), self.claim, Effort::Quick)
                    .is_none(),
                value,
            ))
        };
        let tried: Vec<(bool, Rational)> = values.filter(allowed).filter_map(survives).collect();
        for run in tried.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0 && run.len() > 1) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let lo = Some(&first.1).filter(|_| *first != tried[0]);
            let hi = Some(&last.1).filter(|_| *last != tried[tried.len() - 1]);
            self.offer_between("if", parameter, lo, hi);
        }
    }

    fn regions(&mut self) {
        if matches!(self.statement.body, Body::Relation(_)) {
            return;
        }
        let divisors = self
            .scope
            .assumptions()
            .iter()
            .filter_map(sides)
            .filter(|(divisor, rel)| *rel == Rel::Unequal && !self.scope.is_constant(divisor));
        let divisors: Vec<Expr> = divisors
            .map(|(divisor, _)| divisor.clone())
            .filter(|divisor| self.scope.range(divisor).contains(0.0))
            .collect();
        let mut sided = Vec::new();
        if !divisors.is_empty() && divisors.len() <= MOST_NAMES {
            sided = [Rel::Greater, Rel::Less]
                .map(|rel| {
                    divisors
                        .iter()
                        .map(|divisor| divisor.compare_with_zero(rel))
                        .collect::<Vec<_>>()
                })
                .to_vec();
        }
        if sided.iter().filter(|conditions| self.offer_conditions("where", conditions)).count() > 0
            || self.intervals().is_some()
        {
            return;
        }

        let unsigned = self
            .statement
            .variables
            .iter()
            .map(Expr::symbol)
            .filter(|x| !self.scope.range(x).is_nonnegative());
        let nonnegative: Vec<Expr> = unsigned
            .map(|x| {
                x.compare_with_zero(if x.as_symbol().is_some_and(|x| x.kind == Kind::Symmetric) {
                    Rel::Semidefinite
                } else {
                    Rel::AtLeast
                })
            })
            .collect();
        let singly = nonnegative
            .iter()
            .take(MOST_NAMES)
            .any(|one| self.offer_conditions("where", std::slice::from_ref(one)));
        if !singly && (2..=MOST_NAMES).contains(&nonnegative.len()) {
            self.offer_conditions("where", &nonnegative);
        }
    }

    /// For a function of one variable, the intervals on which the deciding derivative has the right sign.
    fn intervals(&mut self) -> Option<()> {
        let Body::Function(function) = &self.statement.body else { return None };
        let function = normalize(function);
        let x = self.scope.only_variable(&function)?;
        let slope = |function: &Expr| derivative(function, &x);
        let logarithm = || of(Func::Log, &function);
        let deciding = match self.claim {
            Claim::Convex | Claim::StrictlyConvex => slope(&slope(&function)?)?,
            Claim::Concave | Claim::StrictlyConcave => -&slope(&slope(&function)?)?,
            Claim::LogConvex => slope(&slope(&logarithm())?)?,
            Claim::LogConcave => -&slope(&slope(&logarithm())?)?,
            Claim::Nondecreasing => slope(&function)?,
            Claim::Nonincreasing => -&slope(&function)?,
            _ => return None,
        };
        let tape = Tape::new(&[deciding], std::slice::from_ref(&x))?;
        let before = self.found.len();
        let mut intervals = favourable_intervals(&tape, self.scope.range(&Expr::symbol(&x)));
        intervals.sort_by(|a, b| a.abs().lo().total_cmp(&b.abs().lo()));
        for interval in intervals.into_iter().take(2) {
            // An end is first taken for the round number next to it, and then rounded inward.
            for slack in [1e-9, -1e-9] {
                let lo = rounded(interval.lo(), slack, Side::Up);
                let hi = rounded(interval.hi(), slack, Side::Down);
                if self.offer_between("where", &x, lo.as_ref(), hi.as_ref()) {
                    break;
                }
            }
        }
        (self.found.len() > before).then_some(())
    }

    /// Largest sets of variables, grown greedily, in which the claim holds with the others fixed.
    fn blocks(&mut self) {
        let statement = self.statement;
        let all = &statement.variables;
        if !(2..=MOST_NAMES).contains(&all.len()) || matches!(statement.body, Body::Relation(_)) {
            return;
        }
        let restricted = |block: &[Symbol]| {
            let fixed = all.iter().filter(|variable| !block.contains(variable)).cloned();
            Statement {
                variables: block.to_vec(),
                parameters: statement.parameters.iter().cloned().chain(fixed).collect(),
                ..statement.clone()
            }
        };
        let mut covered: Vec<Symbol> = Vec::new();
        for seed in all {
            if covered.contains(seed) {
                continue;
            }
            let mut block = vec![seed.clone()];
            for other in all.iter().filter(|other| *other != seed) {
                let larger: Vec<Symbol> = all
                    .iter()
                    .filter(|variable| *variable == other || block.contains(variable))
                    .cloned()
                    .collect();
                if larger.len() < all.len()
                    && prove(&restricted(&larger), self.claim, Effort::Quick).is_ok()
                {
                    block = larger;
                }
            }
            let names: Vec<&str> = block.iter().map(|variable| &*variable.name).collect();
            if self.offer(&restricted(&block), &format!("in {} alone", names.join(", "))) {
                covered.extend(block);
            }
        }
    }
}
