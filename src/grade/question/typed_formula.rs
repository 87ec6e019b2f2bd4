//! A formula and its domain, as a student types them.

use super::read_conditions;
use crate::expr::Expr;
use crate::grade::mark::Doubt;
use crate::grade::typing::{enclosed, labelled, split, split_once, unwrapped};
use crate::statement::Statement;

/// What may stand between a formula and its domain.
const BEFORE_DOMAIN: &[&str] = &[" for ", " where ", " if ", " when ", ",", ";"];

/// A formula as it was typed, and the conditions that were stated with it.
pub fn read_answer(text: &str, scope: &Statement) -> Result<(Expr, Vec<Expr>), Doubt> {
    let text = unwrapped(text);
    let text = labelled(text).map_or(text, |(_, value)| value);
    // Entries may go without their brackets.
    if split(text, &[","]).len() > 1
        && let Ok(column) = scope.parse_expression(&format!("[{text}]"))
    {
        return Ok((column, Vec::new()));
    }
    let (value, conditions) = split_once(text, BEFORE_DOMAIN).unwrap_or((text, ""));
    let value = scope.parse_expression(&with_tuples_as_lists(value.trim()))?;

    let lead = |clause: &str| {
        BEFORE_DOMAIN.iter().fold(clause.to_string(), |clause, word| {
            clause.strip_prefix(word.trim_start()).map_or(clause.clone(), String::from)
        })
    };
    let clauses: Vec<String> = split(conditions, &[",", ";"])
        .into_iter()
        .filter(|clause| !goes_without_saying(clause))
        .map(lead)
        .collect();
    if clauses.is_empty() {
        return Ok((value, Vec::new()));
    }
    Ok((value, read_conditions(&clauses.join(", "), &scope.variables, scope)?))
}

/// `(a, b)` is a column, and `((a, b), (c, d))` a matrix by rows.
fn with_tuples_as_lists(text: &str) -> String {
    match enclosed(text).filter(|_| text.starts_with('(')).map(|inside| split(inside, &[","])) {
        Some(items) if items.len() > 1 => format!(
            "[{}]",
            items.into_iter().map(with_tuples_as_lists).collect::<Vec<_>>().join(", ")
        ),
        _ => text.into(),
    }
}

/// `+inf otherwise`, or `for all y`.
fn goes_without_saying(clause: &str) -> bool {
    let clause = clause.to_lowercase();
    let words = clause
        .split(|c: char| c.is_whitespace() || matches!(c, '+' | '\\'))
        .filter(|word| !word.is_empty());
    match words.filter(|word| !["and", "for"].contains(word)).collect::<Vec<_>>()[..] {
        ["inf" | "infty" | "infinity" | "∞", "otherwise" | "else" | "elsewhere"] => true,
        ["otherwise" | "else", "inf" | "infty" | "infinity" | "∞"] => true,
        ["all" | "any" | "every", name] => name.chars().all(char::is_alphanumeric),
        _ => false,
    }
}
