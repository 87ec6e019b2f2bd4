//! Finding that a domain is empty, whatever the parameters.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::search::Search;
use crate::algebra::{coefficient, domain_of, factors, sides, terms};
use crate::atoms::is_integer;
use crate::effort::Effort;
use crate::expr::{Dim, Expr, Kind, Rel};
use crate::numeric::Range;
use crate::statement::{Body, Statement};
use crate::theorems::{
    Goal, Oracle, Property, Scope, claims, enclose, ensures, negation, readable,
};

/// The most conditions that the prover is asked to contradict.
const MOST_SEARCHED: usize = 4;

/// A condition of the domain that cannot hold with the others, if one is found.
pub fn contradiction(statement: &Statement) -> Option<String> {
    // A constraint that is undefined everywhere, as `norm(x, 1/2) <= 1` is, is a mistake too.
    let constraints = match &statement.body {
        Body::Set(constraints) | Body::Problem { constraints, .. } => constraints.as_slice(),
        _ => &[],
    };
    let numeric = constraints.iter().flat_map(domain_of).filter(|needed| !needed.has_symbols());
    let conditions: Vec<Expr> = claims::domain(statement).into_iter().chain(numeric).collect();
    if hold_in_the_middle(&conditions) {
        return None;
    }
    let empty = claims::empty_scope(statement);
    let all = empty.and(conditions);
    let conditions = all.assumptions();
    let fails = |scope: &Scope, condition: &Expr| {
        let is_indefinite = |(matrix, rel): (&Expr, Rel)| {
            let opposite = if rel == Rel::Definite { Rel::Semidefinite } else { Rel::Definite };
            matches!(rel, Rel::Definite | Rel::Semidefinite)
                && scope.ranges().order(&-matrix).meets(opposite)
        };
        scope.ranges().rules_out(condition)
            || sides(condition).is_some_and(|(difference, rel)| {
                scope.range(difference).is_empty() || is_indefinite((difference, rel))
            })
    };
    if conditions.iter().any(|condition| fails(&all, condition)) {
        let before = |position: usize| empty.and(conditions[..=position].to_vec());
        let is_contradictory = |position: &usize| {
            conditions[..=*position].iter().any(|condition| fails(&before(*position), condition))
        };
        let positions: Vec<usize> = (0..conditions.len()).collect();
        let first = positions.partition_point(|position| !is_contradictory(position));
        return conditions.get(first).or(conditions.last()).map(readable);
    }

    let is_involved = |(_, condition): &(usize, &Expr)| {
        condition.weight() > 5 && !condition.any(&|part| !part.is_scalar())
    };
    conditions.iter().enumerate().rev().filter(is_involved).take(MOST_SEARCHED).find_map(
        |(position, condition)| {
            let goal = Goal::that(&negation(condition)?);
            let earlier = Rc::new(empty.and(conditions[..position].to_vec()));
            let worth_asking =
                matches!(goal.property, Property::Is(Rel::AtLeast | Rel::Greater | Rel::Unequal));
            let mut search = worth_asking.then(|| Search::brief(Effort::Deep))?;
            search
                .deepening(|search| search.derive(&earlier, &goal, false))
                .map(|_| readable(condition))
        },
    )
}

/// Whether the conditions hold where every size is 1 and every other symbol is well inside its own
/// bounds. That one point settles most domains.
fn hold_in_the_middle(conditions: &[Expr]) -> bool {
    let mut bounds: FxHashMap<&Expr, Range> = FxHashMap::default();
    for (symbol, bound) in conditions.iter().filter_map(as_bound) {
        bounds.entry(symbol).and_modify(|known| *known = known.meet(bound)).or_insert(bound);
    }
    let holds = |(difference, rel)| ensures(in_the_middle(difference, &bounds), rel);
    conditions.iter().all(|condition| sides(condition).is_some_and(holds))
}

/// The symbol that a condition compares with a number, and about which values it leaves.
fn as_bound(condition: &Expr) -> Option<(&Expr, Range)> {
    let (difference, Rel::AtLeast | Rel::Greater) = sides(condition)? else { return None };
    let (offset, term) = match terms(difference) {
        [term] => (0.0, term),
        [offset, term] => (offset.as_number()?.to_f64(), term),
        _ => return None,
    };
    let ([symbol], scale) = (factors(term), coefficient(term).to_f64()) else { return None };
    let side = if scale > 0.0 { Range::NONNEGATIVE } else { -Range::NONNEGATIVE };
    symbol.as_symbol().map(|_| (symbol, side - Range::point(offset / scale)))
}

fn in_the_middle(expr: &Expr, bounds: &FxHashMap<&Expr, Range>) -> Range {
    let Some(symbol) = expr.as_symbol() else {
        let args: Vec<Range> = expr.args().iter().map(|arg| in_the_middle(arg, bounds)).collect();
        let length = |dim: &Dim| dim.at(|_| Some(1)).map_or(Range::ALL, |n| Range::point(n as f64));
        return enclose(expr, &args, &length);
    };
    let range = bounds.get(expr).copied().unwrap_or(Range::ALL);
    let value = match (range.lo().is_finite(), range.hi().is_finite()) {
        _ if symbol.kind == Kind::Size => 1.0,
        (true, true) => range.lo().midpoint(range.hi()),
        (true, false) => range.lo() + 1.0,
        (false, true) => range.hi() - 1.0,
        (false, false) => 1.0,
    };
    Range::point(if is_integer(expr) { value.ceil() } else { value })
}
