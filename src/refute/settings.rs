//! The values to try for sizes and integer parameters, which are fixed before compiling.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::effort::Effort;
use crate::expr::{Expr, Kind, Symbol};
use crate::statement::Statement;

pub type Setting = BTreeMap<Arc<str>, i64>;

const SIZES: [i64; 8] = [1, 2, 3, 4, 5, 8, 16, 40];
const INTEGERS: [i64; 10] = [1, 2, 3, 0, -1, 4, -2, 5, -3, 12];
/// How many of the first options are tried in all combinations.
const COMBINED: usize = 4;
const MAX_COMBINATIONS: usize = 64;
const MAX_SUGGESTIONS: usize = 16;
const MAX_SUGGESTED_SIZE: i64 = 400;

pub fn is_setting(symbol: &Symbol) -> bool {
    matches!(symbol.kind, Kind::Size | Kind::Integer) && symbol.shape.is_scalar()
}

/// The settings to try, most promising first. Some may break the statement's conditions.
pub fn settings(statement: &Statement, effort: Effort) -> Vec<Setting> {
    let symbols: Vec<&Symbol> =
        statement.parameters.iter().filter(|symbol| is_setting(symbol)).collect();
    if symbols.is_empty() {
        return vec![Setting::new()];
    }
    let constants = if effort >= Effort::Deep { whole_constants(statement) } else { Vec::new() };
    let options = |symbol: &Symbol| {
        let (usual, mut suggested): (&[i64], Vec<i64>) = match symbol.kind {
            Kind::Size => {
                (&SIZES, constants.iter().flat_map(|&c| [c, c + 1, c + 2, c * c + 1]).collect())
            }
            _ => (
                &INTEGERS,
                constants.iter().flat_map(|&c| [c, c + 1, 2 * c + 1, -c, -c - 1]).collect(),
            ),
        };
        suggested.retain(|&value| {
            value.abs() > 5 && (symbol.kind != Kind::Size || value <= MAX_SUGGESTED_SIZE)
        });
        suggested.sort_by_key(|value| (value.abs(), *value));
        suggested.dedup();
        suggested.truncate(MAX_SUGGESTIONS);
        [usual, &suggested].concat()
    };
    let options: Vec<Vec<i64>> = symbols.iter().map(|symbol| options(symbol)).collect();
    let count = symbols.len();

    let mut choices: Vec<Vec<usize>> = (0..3).map(|rank| vec![rank; count]).collect();
    let digits = |code: usize| {
        (0..count)
            .scan(code, |rest, _| Some(std::mem::replace(rest, *rest / COMBINED) % COMBINED))
            .collect()
    };
    let mut mixed: Vec<Vec<usize>> =
        (0..COMBINED.saturating_pow(count as u32).min(MAX_COMBINATIONS)).map(digits).collect();
    mixed.sort_by_key(|ranks| ranks.iter().map(|rank| rank * rank).sum::<usize>());
    let large = (COMBINED..options.iter().map(Vec::len).max().unwrap_or(0)).flat_map(|rank| {
        let alone = move |position| {
            (0..count).map(|k| if k == position { rank } else { 1 }).collect::<Vec<_>>()
        };
        (0..count).map(alone).chain([vec![rank; count]])
    });
    choices.extend(mixed.into_iter().chain(large));

    let mut settings: Vec<Setting> = Vec::new();
    for ranks in choices {
        let values =
            ranks.iter().zip(&options).map(|(&rank, options)| options[rank.min(options.len() - 1)]);
        let setting = symbols.iter().map(|symbol| symbol.name.clone()).zip(values).collect();
        if !settings.contains(&setting) {
            settings.push(setting);
        }
    }
    settings
}

/// A constant such as the 6 in `6*sum_squares(x) - sum(x)^2` is often a threshold for the size, and
/// so is its square or its reciprocal.
fn whole_constants(statement: &Statement) -> Vec<i64> {
    let mut pending: Vec<&Expr> = statement.parts().collect();
    let mut constants = Vec::new();
    while let Some(expr) = pending.pop() {
        pending.extend(expr.args());
        let Some(value) = expr.as_number().map(|number| number.to_f64().abs()) else { continue };
        let whole = value.max(value.recip()).round();
        constants.extend((whole < 1e9).then_some(whole as i64));
    }
    constants
}
