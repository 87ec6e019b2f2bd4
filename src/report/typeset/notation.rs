//! How a textbook writes each name and function.

use super::Math::{self, *};
use crate::syntax::GREEK;

/// The Greek letter of this name, small or capital.
pub fn greek(name: &str) -> Option<char> {
    const CAPITALS: &[&str] =
        &["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega"];
    let small = |name: &str| GREEK.iter().find(|(_, own)| *own == name).map(|(letter, _)| *letter);
    match CAPITALS.contains(&name) {
        true => small(&name.to_lowercase())?.to_uppercase().next(),
        false => small(name),
    }
}

/// Whether a name that stands alone is more likely English.
pub fn is_word(name: &str) -> bool {
    name.len() > 1 && name.bytes().all(|b| b.is_ascii_alphabetic()) && greek(name).is_none()
}

pub fn number(digits: &str) -> Math {
    Number(digits.into())
}

/// `x1` and `x_k` have subscripts.
pub fn name(text: &str) -> Math {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, below) = text.split_once('_').unwrap_or_else(|| text.split_at(stem.len()));
    match below {
        _ if text == "inf" => Sign('∞'),
        _ if below.is_empty() || is_word(stem) => Name(text.into()),
        _ if below.bytes().all(|b| b.is_ascii_digit()) => lowered(Name(stem.into()), number(below)),
        _ => lowered(Name(stem.into()), Name(below.into())),
    }
}

pub fn row(mut items: Vec<Math>) -> Math {
    if items.len() == 1 { items.remove(0) } else { Row(items) }
}

pub fn listed(items: Vec<Math>) -> Math {
    row(items.into_iter().flat_map(|item| [Sign(','), item]).skip(1).collect())
}

pub fn fenced(open: char, inside: Math, close: char) -> Math {
    Fenced(open, inside.into(), Some(close))
}

pub fn raised(base: Math, above: Math) -> Math {
    Superscript(closed(base).into(), above.into())
}

fn lowered(base: Math, below: Math) -> Math {
    Subscript(base.into(), below.into())
}

/// Without the round brackets that a fraction bar or a script makes needless.
pub fn bare(math: Math) -> Math {
    match math {
        Fenced('(', inside, _) => *inside,
        _ => math,
    }
}

/// In brackets if it ends in a large operator, which would take in what follows.
pub fn closed(math: Math) -> Math {
    match &math {
        Row(items) if matches!(items.first(), Some(Limits(..))) => fenced('(', math, ')'),
        _ => math,
    }
}

/// In brackets if it is a sum or has a sign.
pub fn as_factor(math: Math) -> Math {
    match &math {
        Row(items) if items.iter().any(|item| matches!(item, Sign('+' | '−'))) => {
            fenced('(', math, ')')
        }
        _ => math,
    }
}

/// Whether a factor would run into the one before it.
pub fn needs_dot(factor: &Math) -> bool {
    match factor {
        Number(_) => true,
        Name(name) => is_word(name),
        Superscript(base, _) | Subscript(base, _) => needs_dot(base),
        _ => false,
    }
}

/// The large operator of a binder.
pub fn operator(name: &str) -> Math {
    match name {
        "sum" => Sign('∑'),
        "prod" => Sign('∏'),
        "integral" => Sign('∫'),
        _ => Function(name.into()),
    }
}

pub fn call(function: &str, mut arguments: Vec<Math>) -> Math {
    let upright = |word: &str| Function(word.into());
    let norm = |inside: &Math, kind: Math| lowered(fenced('‖', inside.clone(), '‖'), kind);
    let head = match (function, arguments.as_slice()) {
        ("sqrt", [x]) => return Root(x.clone().into()),
        ("abs", [x]) => return fenced('|', x.clone(), '|'),
        ("floor", [x]) => return fenced('⌊', x.clone(), '⌋'),
        ("ceil", [x]) => return fenced('⌈', x.clone(), '⌉'),
        ("dot", [_, _]) => return fenced('⟨', listed(arguments), '⟩'),
        ("norm", [x]) => return norm(x, number("2")),
        ("norm", [x, Name(kind)]) if kind == "fro" => return norm(x, Name("F".into())),
        ("norm", [x, Name(kind)]) if kind == "nuc" => return norm(x, Sign('∗')),
        ("norm", [x, p]) => return norm(x, p.clone()),
        ("inv", [x @ Name(_)]) => return raised(x.clone(), Row(vec![Sign('−'), number("1")])),
        ("eye", [size]) => return lowered(Name("I".into()), size.clone()),
        ("piecewise", [_, _, _, ..]) if arguments.len() % 2 == 1 => {
            let last = arguments.pop().map(|value| vec![value, Words("otherwise")]);
            let case =
                |pair: &[Math]| vec![pair[1].clone(), Row(vec![Words("if "), pair[0].clone()])];
            return Fenced(
                '{',
                Table(arguments.chunks(2).map(case).chain(last).collect()).into(),
                None,
            );
        }
        ("lambda_max" | "lambda_min" | "sigma_max", _) => {
            let (letter, which) = function.split_at(function.len() - 4);
            lowered(Name(letter.into()), upright(&which[1..]))
        }
        ("log2" | "log10", _) => lowered(upright("log"), number(&function[3..])),
        ("logdet", _) => Row(vec![upright("log"), upright("det")]),
        ("trace", _) => upright("tr"),
        ("gamma", _) => Name("Gamma".into()),
        _ if function.starts_with(|c: char| c.is_ascii_alphabetic())
            && function.bytes().skip(1).all(|b| b.is_ascii_digit()) =>
        {
            name(function)
        }
        _ => upright(function),
    };
    Row(vec![head, fenced('(', listed(arguments), ')')])
}
