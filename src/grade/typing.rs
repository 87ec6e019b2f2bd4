//! The ways in which people type the same thing.

use unicode_normalization::UnicodeNormalization;

/// With each accent joined to its letter. Some systems save the two apart.
pub fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// For comparing names: in small letters, with single spaces for blanks and underscores.
pub fn folded(text: &str) -> String {
    let words = text.split(|c: char| is_blank(c) || c == '_').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

/// Whether it shows as nothing, which goes for zero-width spaces and byte-order marks too.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

/// Without the full stop after it and the dollars round it.
pub fn unwrapped(text: &str) -> &str {
    let text = text.trim().trim_end_matches('.').trim_end();
    let inside = text.strip_prefix('$').and_then(|rest| rest.strip_suffix('$'));
    inside
        .map(|inside| inside.trim_matches('$'))
        .filter(|inside| !inside.contains('$'))
        .unwrap_or(text)
        .trim()
}

/// The places that no bracket encloses. Any closing bracket ends any opening one, as in `(0, 1]`.
fn outer_places(text: &str) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    text.char_indices().filter_map(move |(at, c)| {
        let is_outer = depth == 0;
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        is_outer.then_some(at)
    })
}

/// The text before and after the first separator outside brackets, in any letter case.
pub fn split_once<'a>(text: &'a str, separators: &[&str]) -> Option<(&'a str, &'a str)> {
    outer_places(text).find_map(|at| {
        let is_here = |word: &&&str| {
            text.get(at..at + word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word))
        };
        Some((&text[..at], &text[at + separators.iter().find(is_here)?.len()..]))
    })
}

/// The parts between separators outside brackets, trimmed, and without the empty ones.
pub fn split<'a>(mut text: &'a str, separators: &[&str]) -> Vec<&'a str> {
    let mut parts = Vec::new();
    while let Some((part, rest)) = split_once(text, separators) {
        parts.push(part.trim());
        text = rest;
    }
    parts.push(text.trim());
    parts.retain(|part| !part.is_empty());
    parts
}

/// What is inside, if one pair of brackets encloses all of the text.
pub fn enclosed(text: &str) -> Option<&str> {
    let inside = text.strip_prefix(['(', '[', '{'])?.strip_suffix([')', ']', '}'])?;
    (outer_places(text).count() == 1).then_some(inside)
}

/// The two sides of `name = value`, unless the first `=` belongs to a comparison or a condition.
pub fn labelled(text: &str) -> Option<(&str, &str)> {
    let (label, value) = split_once(text, &[":=", "="])?;
    let is_label = !label.contains(['<', '>', '!', '≤', '≥'])
        && split_once(label, &[" for ", " where ", " if ", ","]).is_none();
    (is_label && !value.starts_with('=')).then(|| (label.trim(), value.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_protect_their_separators() {
        assert_eq!(split("(0, 1] OR [2, 3),, x", &[" or ", ","]), ["(0, 1]", "[2, 3)", "x"]);
        assert_eq!(enclosed("(a, (b))"), Some("a, (b)"));
        assert_eq!(enclosed("(a)*(b)"), None);
    }

    #[test]
    fn a_comparison_is_not_a_label() {
        assert_eq!(labelled("f*(y) = y^2 for y >= 0"), Some(("f*(y)", "y^2 for y >= 0")));
        for text in ["y^2 for y >= 0", "0 for y = 1", "x == 1"] {
            assert_eq!(labelled(text), None);
        }
    }
}
