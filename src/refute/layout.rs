//! Which inputs of a tape hold which symbol.

use super::tape::Grid;
use crate::certificate::Value;
use crate::expr::{Dim, Kind, Shape, Symbol};
use crate::numeric::Rational;

/// More unknowns than this are not worth searching.
const MAX_INPUTS: usize = 2500;

/// A symbol, and the input at each of its entries. A symmetric matrix uses some inputs twice.
#[derive(Clone)]
pub struct Placement {
    pub symbol: Symbol,
    pub grid: Grid,
}

impl Placement {
    pub fn value(&self, point: &[Rational]) -> Value {
        let entries: Vec<Rational> =
            self.grid.slots.iter().map(|&input| point[input].clone()).collect();
        match &self.symbol.shape {
            shape if shape.is_scalar() => Value::Scalar(entries[0].clone()),
            shape if shape.cols == Dim::ONE => Value::Vector(entries),
            _ => Value::Matrix(entries.chunks(self.grid.cols).map(<[_]>::to_vec).collect()),
        }
    }
}

pub struct Layout {
    pub placements: Vec<Placement>,
    pub inputs: usize,
}

impl Layout {
    pub fn new<'a>(
        symbols: impl IntoIterator<Item = &'a Symbol>,
        measure: impl Fn(&Shape) -> Option<(usize, usize)>,
    ) -> Option<Self> {
        let mut layout = Self { placements: Vec::new(), inputs: 0 };
        for symbol in symbols {
            let (rows, cols) = measure(&symbol.shape)?;
            if rows == 0
                || cols == 0
                || layout.inputs.saturating_add(rows.checked_mul(cols)?) > MAX_INPUTS
            {
                return None;
            }
            let grid = Grid::from_fn(rows, cols, |i, j| match symbol.kind {
                Kind::Symmetric => layout.inputs + i.max(j) * (i.max(j) + 1) / 2 + i.min(j),
                _ => layout.inputs + i * cols + j,
            });
            layout.inputs = grid.at(rows - 1, cols - 1) + 1;
            layout.placements.push(Placement { symbol: symbol.clone(), grid });
        }
        Some(layout)
    }

    /// Nameless real numbers.
    pub fn of_scalars(inputs: usize) -> Self {
        let placement = |input| Placement { symbol: Symbol::scalar(""), grid: Grid::scalar(input) };
        Self { placements: (0..inputs).map(placement).collect(), inputs }
    }
}
