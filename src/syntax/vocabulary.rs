//! The names of functions.

use std::ops::RangeInclusive;

use super::Callee;
use crate::expr::Func;

/// What a function's name stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Call(Callee),
    Power,
    Sup,
    Inf,
    Integral,
}

const OTHERS: &[(&str, Meaning)] = &[
    ("max", Meaning::Call(Callee::Func(Func::Max))),
    ("min", Meaning::Call(Callee::Func(Func::Min))),
    ("maximum", Meaning::Call(Callee::Func(Func::Maximum))),
    ("minimum", Meaning::Call(Callee::Func(Func::Minimum))),
    ("ones", Meaning::Call(Callee::Ones)),
    ("zeros", Meaning::Call(Callee::Zeros)),
    ("eye", Meaning::Call(Callee::Eye)),
    ("piecewise", Meaning::Call(Callee::Piecewise)),
    ("power", Meaning::Power),
    ("sup", Meaning::Sup),
    ("inf", Meaning::Inf),
    ("integral", Meaning::Integral),
];

pub fn meaning(word: &str) -> Option<Meaning> {
    if word.len() < 2 {
        return None;
    }
    let other = OTHERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    other.map(|(_, meaning)| meaning.clone()).or_else(|| {
        let func = Func::ALL.iter().find(|func| func.name().eq_ignore_ascii_case(word))?;
        Some(Meaning::Call(Callee::Func(*func)))
    })
}

pub fn function_names() -> impl Iterator<Item = &'static str> {
    Func::ALL.iter().map(|func| func.name()).chain(OTHERS.iter().map(|(name, _)| *name))
}

/// The function whose name is a slip of the finger away.
pub fn nearest_function(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase();
    let distance = |name: &&str| strsim::damerau_levenshtein(name, &word);
    let allowed = if word.len() > 4 { 2 } else { 1 };
    function_names()
        .filter(|name| word.len() > 1 && name.len().abs_diff(word.len()) <= allowed)
        .min_by_key(distance)
        .filter(|name| distance(name) <= allowed)
}

/// How many arguments a function takes.
pub fn arity(callee: &Callee) -> RangeInclusive<usize> {
    use Func::*;
    match callee {
        Callee::Func(Max | Min) | Callee::Unnamed(_) => 1..=usize::MAX,
        Callee::Func(Maximum | Minimum) | Callee::And | Callee::Or => 2..=usize::MAX,
        Callee::Func(Huber | Norm) | Callee::Ones | Callee::Zeros => 1..=2,
        Callee::Func(
            KlDiv | RelEntr | Dot | SumLargest | SumSmallest | QuadForm | QuadOverLin | MatrixFrac
            | LambdaSumLargest | Kron,
        ) => 2..=2,
        Callee::Piecewise => 3..=usize::MAX,
        Callee::Func(_) | Callee::Eye | Callee::Not => 1..=1,
    }
}
