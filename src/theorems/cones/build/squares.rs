//! Sums of squares, and quadratics.

use super::matrices::Sandwich;
use super::{Builder, argument_of, split_constant};
use crate::algebra::{as_power, expand, fraction, integer, matrix_of, power, sum, terms};
use crate::expr::{Expr, Func, Op, Shape};
use crate::theorems::cones::atom::{Atom, whitened};
use crate::theorems::cones::cone::{Family, stacked};
use crate::theorems::curvature::quadratic::Form;
use crate::theorems::goal::{NONNEGATIVE, SEMIDEFINITE, Side};
use crate::theorems::reasoner::{Reasoner, require};
use crate::theorems::sign::same_sign::spread_power;

impl Builder {
    /// Magnitudes whose squares add up to the expression: over all their entries if it is a scalar,
    /// and entry by entry otherwise.
    pub(super) fn squares(&mut self, cx: &mut Reasoner, expr: &Expr) -> Option<Vec<Expr>> {
        let of_terms = |this: &mut Self, cx: &mut Reasoner, all: &[Expr]| {
            let each = all.iter().map(|term| this.squares_of_term(cx, term, expr.is_scalar()));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        };
        self.attempt(cx, |this, cx| of_terms(this, cx, terms(expr))).or_else(|| {
            self.attempt(cx, |this, cx| {
                let (low, high): (Vec<Expr>, Vec<Expr>) =
                    terms(expr).iter().cloned().partition(|term| cx.scope.degree(term) <= 2);
                let form = Form::of(&cx.scope, &sum(low)).filter(|_| expr.is_scalar())?;
                let matrix = matrix_of(&form.matrix);
                require(!form.coordinates.is_empty())?;
                cx.need(&matrix, SEMIDEFINITE)?;
                let coordinates = stacked(&[form.coordinates, vec![integer(1)]].concat());
                Some([whitened(&matrix, &coordinates), of_terms(this, cx, &high)?].concat())
            })
        })
    }

    fn squares_of_term(
        &mut self,
        cx: &mut Reasoner,
        term: &Expr,
        pooled: bool,
    ) -> Option<Vec<Expr>> {
        let half = fraction(1, 2);
        let (constant, moving) = split_constant(&cx.scope, term);
        cx.need(&constant, NONNEGATIVE)?;
        let (base, exponent) = as_power(&moving);
        let is_euclidean = match (base.op(), base.args()) {
            (Op::Call(Func::Norm), [_, p]) => *p == integer(2),
            (op, _) => *op == Op::Call(Func::FrobeniusNorm),
        };
        let parts = match moving.op() {
            Op::Number(_) => vec![moving.clone()],
            Op::Pow if pooled && is_euclidean && exponent == integer(2) => {
                vec![self.magnitude(cx, &base.args()[0])?]
            }
            Op::Pow if exponent == integer(2) => vec![self.magnitude(cx, &base)?],
            Op::Call(Func::Sum) if pooled => {
                let array = argument_of(Func::Sum, &moving)?;
                let parts = self.squares(cx, array)?;
                parts.iter().map(|part| part.filling(array.shape())).collect()
            }
            Op::MatMul | Op::Call(Func::Trace) if pooled && moving.is_scalar() => {
                cx.any(Sandwich::all_of(&moving), |cx, sandwich| sandwich.squares(cx))?
            }
            Op::Add if pooled || !moving.is_scalar() => self.squares(cx, &moving)?,
            _ => {
                cx.need(&moving, NONNEGATIVE)?;
                let root = spread_power(cx, &moving, &half);
                vec![self.detour(|this| this.magnitude(cx, &root))?]
            }
        };
        Some(parts.iter().map(|part| &power(&constant, &half) * part).collect())
    }

    /// A square, or the sum of an array of them, as one cone.
    pub(super) fn sum_of_squares(
        &mut self,
        cx: &mut Reasoner,
        expr: &Expr,
        side: Side,
    ) -> Option<Expr> {
        let square = argument_of(Func::Sum, expr).unwrap_or(expr);
        require(side == Side::Up && as_power(square).1 == integer(2))?;
        let parts = self.squares(cx, expr)?;
        self.atom(Atom::SquaresOver, [vec![integer(1)], parts].concat(), expr.shape())
    }

    /// The quadratic terms of a sum share a cone, unless the form is for reading as an expression.
    pub(super) fn one_cone(&mut self, cx: &mut Reasoner, expr: &Expr, side: Side) -> Option<Expr> {
        require(self.limit != Family::General && expr.is_scalar())?;
        let (quadratic, others): (Vec<Expr>, Vec<Expr>) =
            expr.args().iter().cloned().partition(|term| cx.scope.degree(term) == 2);
        require(quadratic.len() > 1)?;
        let mut args = vec![integer(1)];
        for term in &quadratic {
            args.extend(self.squares_of_term(cx, &side.orient(term), true)?);
        }
        let rest = sum(self.bound_each(cx, &others, side)?);
        Some(&side.orient(&self.atom(Atom::SquaresOver, args, &Shape::SCALAR)?) + &rest)
    }

    pub(super) fn quadratic(&mut self, cx: &mut Reasoner, expr: &Expr, side: Side) -> Option<Expr> {
        require(cx.scope.degree(expr) == 2)?;
        cx.spend(expr.weight())?;
        let expanded = expand(expr)?;
        let (affine, curved): (Vec<Expr>, Vec<Expr>) =
            terms(&expanded).iter().cloned().partition(|term| cx.scope.is_affine(term));
        require(!curved.is_empty())?;
        let form = Form::of(&cx.scope, &side.orient(&sum(curved)))?;
        let matrix = matrix_of(&form.quadratic_part());
        cx.need(&matrix, SEMIDEFINITE)?;
        let z = stacked(&form.coordinates);
        let value = match matrix.is_scalar() {
            true => &matrix * &self.entrywise(Atom::SquaresOver, vec![integer(1), z])?,
            false => self.atom(Atom::QuadForm(matrix), vec![z], &Shape::SCALAR)?,
        };
        Some(&side.orient(&value) + &sum(affine))
    }
}
