//! Seeded changes to text, by characters and by words.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

/// Words that may stand for one another, so that much of what is mutated can still be read.
#[rustfmt::skip]
const KINDRED: &[&[&str]] = &[
    &["0", "1", "2", "3", "4", "10", "0.5", "1000", "99999", "1e300", "1e-300", "18446744073709551616"],
    &["x", "y", "t", "n", "a", "p", "X", "A", "I", "e", "pi", "inf"],
    &["exp", "log", "sqrt", "abs", "sin", "floor", "gamma", "entr", "inv", "det", "trace", "norm", "sum", "prod", "max", "min"],
    &["+", "-", "*", "/", "^"],
    &["<", ">", "="],
    &["R", "S", "Z"],
    &["convex", "concave", "affine", "quasiconvex", "nondecreasing", "nonincreasing", "integer"],
];

/// Pieces of each dialect, and characters that trip readers up.
#[rustfmt::skip]
const PIECES: &[&[&str]] = &[
    &["(", ")", "[", "]", "{", "}", ",", ";", ":", "'", "..", " for ", " in ", " is ", " and ", " or ", "not ", " >> ", " != ",
      "sup(", "integral(", "piecewise(", " subject to ", " over ", "ones(n, n)", "R^(n,n)", "S++^", "9^9^9", "1e999999999", "[]", "()"],
    &["\\frac{", "\\frac", "\\sqrt[", "\\left(", "\\right)", "\\left.", "\\right|", "\\|", "_{", "^{", "_", "\\sum_{i=1}^n ", "\\prod_i ",
      "\\int_0^1 ", "\\,dt", "\\begin{bmatrix}", "\\end{bmatrix}", "\\begin{cases}", "\\end{cases}", "&", "\\\\", "\\", "$", "\\text{",
      "\\mathbb{R}", "\\operatorname{", "\\langle ", "\\rangle ", "^\\top", "\\lfloor ", "\\max_{", "\\infty", "\\le ", "\\{", "\\mid "],
    &["cp.", "np.", "np.linalg.", "**", "@", ".T", "[0]", "[-1]", "[:, 0]", "[1:]", "[::2]", ", axis=0", "p=", "'fro'", "\"inf\"", "np.inf",
      " for i in range(n)", "cp.hstack([", "cp.bmat([[", "cp.Minimize(", "lambda x: ", "1_000", "0x1f", "#"],
    &[".*", "./", ".^", ".'", "(1)", "(end)", "(:)", "(1:n)", "[1 2; 3 4]", "[1 -1]", "~=", "&&", "...", "%", "eye(", "zeros(", "Inf"],
    &["²", "⁻¹", "ᵀ", "₁", "ᵢ", "√", "∑", "∫", "‖", "|", "⟨", "⟩", "⌊", "≤", "⪰", "∈", "ℝ", "𝕊", "∞", "½", "−", "×", "λ", "Σ", "∇", "′", "∪",
      "𝑥", "ｘ", "（", "٣", "İ", "ß", "😀", "\u{301}", "\u{338}", "\u{a0}", "\u{200b}", "\u{202e}", "\u{feff}", "\u{fffd}"],
    &["\n", "\r", "\t", " ", "\"", "\"\"", "`", "```", "\0", "\u{1b}[2J", "\u{85}", "<b>", "=", "-", "."],
];

pub struct Mutator(Pcg32);

impl Mutator {
    pub fn new(seed: u64) -> Self {
        Self(Pcg32::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    /// One of the samples after a few changes, which may take from the others.
    pub fn mutant(&mut self, samples: &[impl AsRef<str>]) -> String {
        let sample = self.pick(samples).as_ref();
        self.changed(sample, samples)
    }

    pub fn changed(&mut self, text: &str, others: &[impl AsRef<str>]) -> String {
        let mut text = text.to_string();
        for _ in 0..*self.pick(&[1, 1, 1, 2, 2, 4]) {
            let other = self.pick(others).as_ref();
            text = self.changed_once(&text, other);
        }
        text
    }

    fn changed_once(&mut self, text: &str, other: &str) -> String {
        let (before, middle, after) = self.cut(text);
        let dialect = *self.pick(PIECES);
        let middle = match self.below(16) {
            0 | 1 => String::new(),
            2 => middle.repeat(*self.pick(&[2, 2, 3, 40, 300])),
            3 | 4 => self.cut(other).1,
            5 => self.cut(other).1 + &middle,
            6 => return before + &self.cut(other).2,
            7 => format!("({middle})"),
            8 => self.pick(dialect).to_string(),
            9..=11 => format!("{}{middle}", self.pick(dialect)),
            _ => return self.with_kin(text),
        };
        before + &middle + &after
    }

    /// A short stretch of characters or of words, with what is before and after it.
    fn cut(&mut self, text: &str) -> (String, String, String) {
        let units: Vec<&str> = match self.below(4) {
            0 => text.split_inclusive(|_| true).collect(),
            _ => words(text),
        };
        let start = self.below(units.len() + 1);
        let end = units.len().min(start + *self.pick(&[1, 1, 1, 2, 3, 6]));
        (units[..start].concat(), units[start..end].concat(), units[end..].concat())
    }

    fn with_kin(&mut self, text: &str) -> String {
        let mut words = words(text);
        if let Some((position, kin)) = self.exchange(&words) {
            words[position] = kin;
        }
        words.concat()
    }

    /// The position of a word, and another of its kind.
    pub fn exchange(&mut self, words: &[&str]) -> Option<(usize, &'static str)> {
        let family =
            |(position, word)| Some((position, *KINDRED.iter().find(|kin| kin.contains(word))?));
        let choices: Vec<_> = words.iter().enumerate().filter_map(family).collect();
        let &(position, family) = (!choices.is_empty()).then(|| self.pick(&choices))?;
        Some((position, *self.pick(family)))
    }
}

/// Each run of letters and digits, and each other character.
pub fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let run = text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len());
        let (word, rest) = text.split_at(run.max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
    words
}
