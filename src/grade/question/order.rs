//! A tuple follows the order of the variables, which without a head is not that of the formula.

use super::Marker;
use crate::expr::{Expr, Symbol};
use crate::grade::judge::Judge;
use crate::grade::mark::{Doubt, Marked};
use crate::statement::Statement;

/// The same question with its variables in the order in which they appear: `(x, t)` for `x^2/t`.
pub struct OtherOrder {
    names: String,
    marker: Box<dyn Marker>,
}

impl OtherOrder {
    /// `None` if the statement gives the order, or the two are the same.
    pub fn of<M: Marker + 'static>(
        statement: &Statement,
        marker: impl FnOnce(Statement) -> Option<M>,
    ) -> Option<Self> {
        if !statement.assumed.variables {
            return None;
        }
        let written: Vec<&Symbol> = statement.parts_of_body().flat_map(as_written).collect();
        let mut variables = statement.variables.clone();
        variables.sort_by_key(|x| written.iter().take_while(|own| **own != x).count());
        if variables == statement.variables {
            return None;
        }
        let names = variables.iter().map(|x| &*x.name).collect::<Vec<_>>().join(", ");
        Some(Self {
            names,
            marker: Box::new(marker(Statement { variables, ..statement.clone() })?),
        })
    }

    /// Leaves to a person an answer that lost its points, and is right in this order.
    pub fn reconsider(&self, marked: Marked, answer: &str, judge: &Judge) -> Marked {
        let is_wrong = marked.as_ref().is_ok_and(|mark| mark.share < 1.0);
        if is_wrong && self.marker.mark(answer, judge).is_ok_and(|mark| mark.share == 1.0) {
            return Doubt::undecided(format!(
                "it is right only with the variables in the order ({})",
                self.names
            ));
        }
        marked
    }
}

fn as_written(expr: &Expr) -> Vec<&Symbol> {
    expr.as_symbol().into_iter().chain(expr.args().iter().flat_map(as_written)).collect()
}
