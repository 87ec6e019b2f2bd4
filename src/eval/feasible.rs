//! The set that a `sup` or an `inf` runs over, in scalar coordinates.

use super::context::{Fault, Outcome};
use super::evaluator::MISSHAPEN;
use super::region::{End, Extent, Segment};
use super::{Evaluator, Matrix, Scalar, Truth, is_continuous};
use crate::expr::{Expr, Kind, Op, Rel, Symbol};
use crate::numeric::{Rational, Real};

const MOST_COORDINATES: usize = 12;

pub struct FeasibleSet<'e> {
    /// Each bound symbol, with the coordinate that each of its entries is.
    symbols: Vec<(&'e Symbol, Matrix<usize>)>,
    pub extents: Vec<Extent>,
    /// The conditions that the extents do not express exactly.
    constraints: Vec<&'e Expr>,
    objective: &'e Expr,
}

/// What is known on a cell that may have feasible points.
pub struct Sample<T> {
    /// The objective, where it is defined.
    pub value: T,
    pub is_defined: bool,
    meets_constraints: bool,
}

impl<T> Sample<T> {
    /// Whether every point of the cell that is within the extents is feasible.
    pub fn is_feasible(&self) -> bool {
        self.is_defined && self.meets_constraints
    }
}

impl<'e> FeasibleSet<'e> {
    pub fn of(binder: &'e Expr, objective: &'e Expr, outer: &mut Evaluator<Real>) -> Outcome<Self> {
        let mut symbols = Vec::new();
        let mut count = 0;
        for symbol in binder.bound_symbols() {
            let (rows, cols) = outer.dims(&symbol.shape)?;
            let (first, is_symmetric) = (count, symbol.kind == Kind::Symmetric);
            count += if is_symmetric { rows * (rows + 1) / 2 } else { rows * cols };
            if count > MOST_COORDINATES || !is_symmetric && symbol.kind != Kind::Real {
                return Err(Fault::Unknown("a `sup` or `inf` is over integers or many variables"));
            }
            let coordinate = |i: usize, j: usize| match is_symmetric {
                true => first + i.max(j) * (i.max(j) + 1) / 2 + i.min(j),
                false => first + i * cols + j,
            };
            symbols.push((symbol, Matrix::from_fn(rows, cols, coordinate)));
        }

        let conditions = binder.args().get(1 + symbols.len()..).ok_or(MISSHAPEN)?;
        let extents = vec![Extent::default(); count];
        let mut set = Self { symbols, extents, constraints: Vec::new(), objective };
        for condition in conditions {
            if set.absorb(condition, outer) != Some(true) {
                set.constraints.push(condition);
            }
        }
        Ok(set)
    }

    /// Narrows the extents by a bound on one symbol, and says whether they then express it exactly.
    fn absorb(&mut self, condition: &Expr, outer: &mut Evaluator<Real>) -> Option<bool> {
        let (Op::Rel(rel), [left, right]) = (condition.op(), condition.args()) else { return None };
        let find = |side: &Expr| self.symbols.iter().find(|(own, _)| side.as_symbol() == Some(own));
        let is_mirrored = find(left).is_none();
        let (bounded, limit) = if is_mirrored { (right, left) } else { (left, right) };
        let coordinates = &find(bounded)?.1;

        let is_number = coordinates.entries.len() == 1;
        let (uppers, is_open): (&[bool], bool) = match rel {
            Rel::Semidefinite | Rel::Definite if !is_number => return None,
            Rel::Unequal => return None,
            Rel::Equal => (&[false, true], false),
            Rel::Less | Rel::AtMost => (&[!is_mirrored], *rel == Rel::Less),
            Rel::AtLeast | Rel::Semidefinite => (&[is_mirrored], false),
            Rel::Greater | Rel::Definite => (&[is_mirrored], true),
        };
        if self.symbols.iter().any(|(symbol, _)| limit.mentions(symbol)) {
            return None;
        }
        let (Ok(limits), false) = outer.apart(|outer| outer.value(limit)) else { return None };
        if limits.entries.len() > 1 && limits.dims() != coordinates.dims() {
            return None;
        }

        let mut is_exact = true;
        for (position, &coordinate) in coordinates.entries.iter().enumerate() {
            let around = Segment::around(limits.spread(position))?;
            is_exact &= around.is_point();
            for &is_upper in uppers {
                let at = if is_upper { &around.hi } else { &around.lo }.clone();
                self.extents[coordinate].restrict(End { at, is_open }, is_upper);
            }
        }
        Some(is_exact)
    }

    fn bind<T: Scalar>(&self, evaluator: &mut Evaluator<T>, coordinates: &[T]) {
        for (symbol, positions) in &self.symbols {
            evaluator.bind(symbol, positions.map(|&position| coordinates[position].clone()));
        }
    }

    /// The objective, and whether it is certainly defined; `None` if it is defined nowhere.
    pub fn objective_on<T: Scalar>(
        &self,
        evaluator: &mut Evaluator<T>,
        coordinates: &[T],
    ) -> Outcome<Option<(T, bool)>> {
        self.bind(evaluator, coordinates);
        evaluator.spend(4 * self.objective.weight(), &[], 1)?;
        Ok(match evaluator.apart(|evaluator| evaluator.scalar(self.objective)) {
            (Ok(value), in_doubt) => Some((value, !in_doubt)),
            (Err(Fault::Undefined(_)), _) => None,
            (Err(Fault::Unknown(_)), _) => Some((T::varying(Real::UNKNOWN), false)),
        })
    }

    /// Whether a box meets all constraints but one continuous equation, whose sides change order
    /// between two of its corners. By the intermediate value theorem it then holds in between.
    pub fn has_point_by_sign_change(
        &self,
        evaluator: &mut Evaluator<Real>,
        ranges: &[Real],
        corners: &[Vec<Rational>],
    ) -> bool {
        self.bind(evaluator, ranges);
        let mut open = self.constraints.clone();
        open.retain(|constraint| evaluator.satisfies(constraint) != Truth::True);
        let [equation] = open[..] else { return false };
        let (Op::Rel(Rel::Equal), [left, right]) = (equation.op(), equation.args()) else {
            return false;
        };
        let (Ok(gap), false) = evaluator.apart(|this| this.difference(left, right)) else {
            return false;
        };
        let variables = self.symbols.iter().map(|(symbol, _)| *symbol);
        if gap.entries.len() > 1 || !is_continuous(equation, variables) {
            return false;
        }

        let gap_at = |corner: &Vec<Rational>| {
            self.bind(evaluator, &corner.iter().cloned().map(Real::from).collect::<Vec<_>>());
            evaluator.apart(|this| this.difference(left, right)).0.ok()?.entries.pop()
        };
        let gaps: Vec<Real> = corners.iter().filter_map(gap_at).collect();
        gaps.iter().any(Real::is_negative) && gaps.iter().any(Real::is_positive)
    }

    /// `None` if the cell certainly has no feasible point.
    pub fn sample<T: Scalar>(
        &self,
        evaluator: &mut Evaluator<T>,
        coordinates: &[T],
    ) -> Outcome<Option<Sample<T>>> {
        self.bind(evaluator, coordinates);
        let mut meets_constraints = true;
        for constraint in &self.constraints {
            match evaluator.satisfies(constraint) {
                Truth::False => return Ok(None),
                Truth::Uncertain => meets_constraints = false,
                Truth::True => {}
            }
        }
        let found = self.objective_on(evaluator, coordinates)?;
        Ok(found.map(|(value, is_defined)| Sample { value, is_defined, meets_constraints }))
    }
}
