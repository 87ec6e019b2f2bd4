//! Characters to tokens.

use num_bigint::BigInt;

use super::limits;
use super::token::{Lexeme, Token};
use crate::error::{Error, Result, Span};
use crate::numeric::Rational;

/// Spellings and the signs that they stand for, each before any that it starts with.
const SIGNS: &[(&str, &str)] = &[
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("+", "+"),
    ("-", "-"),
    ("**", "^"),
    ("*", "*"),
    ("^", "^"),
    ("/", "/"),
    ("[", "["),
    ("]", "]"),
    ("'", "'"),
    ("{", "{"),
    ("}", "}"),
    (">>>", ">>>"),
    (">>", ">>"),
    (">=", ">="),
    (">", ">"),
    ("<<<", "<<<"),
    ("<<", "<<"),
    ("<=", "<="),
    ("<", "<"),
    ("==", "=="),
    ("=", "="),
    ("!=", "!="),
    (".*", ".*"),
    ("./", "./"),
    (".^", ".^"),
    (".'", "'"),
    ("..", ".."),
    ("@", "@"),
    (":", ":"),
    (";", ";"),
    ("|", "|"),
    ("_", "_"),
];

/// Phrases and the keywords that they stand for; a space matches any white space.
const KEYWORDS: &[(&str, &str)] = &[
    ("for all", "for"),
    ("for", "for"),
    ("where", "for"),
    ("in", "in"),
    ("is", "is"),
    ("and", "and"),
    ("or", "or"),
    ("not", "not"),
    ("over", "over"),
    ("subject to", "s.t."),
    ("such that", "s.t."),
    ("s.t.", "s.t."),
    ("s.t", "s.t."),
    ("minimize", "minimize"),
    ("minimise", "minimize"),
    ("maximize", "maximize"),
    ("maximise", "maximize"),
];

pub fn tokens(source: &str) -> Result<Vec<Token>> {
    if source.len() > limits::LENGTH {
        return Err(Error::new(format!(
            "the statement has {} bytes, and the limit is {}",
            source.len(),
            limits::LENGTH
        )));
    }
    let mut lexer = Lexer { source, at: 0, spaced: false, tokens: Vec::new() };
    while let Some(next) = lexer.rest().chars().next() {
        lexer.step(next)?;
    }
    lexer.push(Lexeme::End, 0);
    Ok(lexer.tokens)
}

struct Lexer<'a> {
    source: &'a str,
    at: usize,
    spaced: bool,
    tokens: Vec<Token>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn span(&self, length: usize) -> Span {
        Span { start: self.at, end: self.at + length }
    }

    fn push(&mut self, lexeme: Lexeme, length: usize) {
        self.tokens.push(Token { lexeme, span: self.span(length), spaced: self.spaced });
        self.at += length;
        self.spaced = false;
    }

    fn step(&mut self, next: char) -> Result<()> {
        let rest = self.rest();
        if next.is_whitespace() {
            self.at += next.len_utf8();
            self.spaced = true;
        } else if digits(rest.strip_prefix('.').unwrap_or(rest)) > 0 {
            self.number()?;
        } else if next.is_ascii_alphabetic() {
            self.word();
        } else if let Some((text, sign)) = SIGNS.iter().find(|(text, _)| rest.starts_with(text)) {
            self.push(Lexeme::Sign(sign), text.len());
        } else {
            let shown = next.escape_debug();
            return Err(self.span(next.len_utf8()).error(format!("`{shown}` has no meaning here")));
        }
        Ok(())
    }

    fn word(&mut self) {
        let rest = self.rest();
        for (phrase, keyword) in KEYWORDS {
            if let Some(length) = phrase_length(rest, phrase) {
                return self.push(Lexeme::Sign(keyword), length);
            }
        }
        let length = word_length(rest);
        self.push(Lexeme::Word(rest[..length].into()), length);
    }

    fn number(&mut self) -> Result<()> {
        let rest = self.rest();
        let whole = &rest[..digits(rest)];
        let mut length = whole.len();
        let mut fraction = "";
        if let Some(after) = rest[length..].strip_prefix('.')
            && !after.starts_with(['.', '*', '/', '^', '\''])
        {
            fraction = &after[..digits(after)];
            length += 1 + fraction.len();
        }
        let mut exponent = Some(0);
        if let Some(after) = rest[length..].strip_prefix(['e', 'E']) {
            let sign = usize::from(after.starts_with(['+', '-']));
            let count = digits(&after[sign..]);
            if count > 0 {
                exponent = after[..sign + count].parse::<i64>().ok();
                length += 1 + sign + count;
            }
        }

        let most = limits::DIGITS;
        let span = self.span(length);
        let exponent = exponent
            .filter(|power| power.unsigned_abs() <= most as u64)
            .filter(|_| whole.len() + fraction.len() <= 2 * most)
            .ok_or_else(|| {
                span.error(format!(
                    "this number is too long: the limits are {} digits and a power of ten of ±{most}",
                    2 * most
                ))
            })?;
        let value = decimal(whole, fraction, exponent);
        self.push(Lexeme::Number(value), length);
        Ok(())
    }
}

fn decimal(whole: &str, fraction: &str, exponent: i64) -> Rational {
    let figures = whole.bytes().chain(fraction.bytes()).map(|digit| i64::from(digit - b'0'));
    let mantissa = if whole.len() + fraction.len() <= 18 {
        Rational::from(figures.fold(0, |value, digit| value * 10 + digit))
    } else {
        figures.fold(BigInt::from(0), |value, digit| value * 10 + digit).into()
    };
    let shift = exponent - fraction.len() as i64;
    let places = shift.unsigned_abs() as u32;
    let scale = match 10_i64.checked_pow(places) {
        Some(scale) => Rational::from(scale),
        None => BigInt::from(10).pow(places).into(),
    };
    if shift < 0 { mantissa / scale } else { mantissa * scale }
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Letters and digits, and underscores between them.
fn word_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_letter = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphanumeric);
    (0..).find(|&at| !(is_letter(at) || is_letter(at + 1) && bytes[at] == b'_')).unwrap_or(0)
}

fn phrase_length(text: &str, phrase: &str) -> Option<usize> {
    if text.as_bytes()[0] | 0x20 != phrase.as_bytes()[0] {
        return None;
    }
    let mut rest = text;
    for part in phrase.split(' ') {
        rest = rest.trim_start();
        rest.get(..part.len()).filter(|start| start.eq_ignore_ascii_case(part))?;
        rest = &rest[part.len()..];
        if !part.ends_with('.') && word_length(rest) > 0 {
            return None;
        }
    }
    Some(text.len() - rest.len())
}
