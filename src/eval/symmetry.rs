//! Symmetry: from the entries where they are exact, and otherwise from the form of an expression.

use super::{Evaluator, Matrix, Scalar, Truth};
use crate::expr::{Expr, Func, Kind, Op, Rel};

fn agree<T: Scalar>(a: &T, b: &T) -> Truth {
    Truth::of(a.minus(b).signs(), Rel::Equal)
}

impl<T: Scalar> Matrix<T> {
    /// Whether the matrix is symmetric, as far as its entries show.
    pub fn symmetry(&self) -> Truth {
        if self.rows != self.cols {
            return Truth::False;
        }
        let pairs = (0..self.rows).flat_map(|i| (0..i).map(move |j| (i, j)));
        pairs.map(|(i, j)| agree(&self[(i, j)], &self[(j, i)])).min().unwrap_or(Truth::True)
    }
}

impl<T: Scalar> Evaluator<'_, T> {
    /// Whether the value is certainly symmetric wherever it is defined.
    pub(super) fn is_symmetric(&mut self, expr: &Expr) -> bool {
        self.is_transpose(expr, expr)
    }

    /// Whether the two are equal by their form.
    pub(super) fn are_equal(&mut self, left: &Expr, right: &Expr) -> bool {
        match (right.op(), right.args()) {
            _ if left.shape() != right.shape() => false,
            _ if left == right => true,
            (Op::Transpose, [inner]) => self.is_transpose(left, inner),
            _ => false,
        }
    }

    fn is_transpose(&mut self, a: &Expr, b: &Expr) -> bool {
        self.context.spend(1, 0).is_ok()
            && *a.shape() == b.shape().transposed()
            && (self.is_transpose_by_form(a, b) || self.is_transpose_by_value(a, b))
    }

    fn is_transpose_by_form(&mut self, a: &Expr, b: &Expr) -> bool {
        let (left, right) = (a.args(), b.args());
        match (a.op(), b.op()) {
            _ if a.is_scalar() => a == b,
            (Op::Transpose, Op::Transpose) => self.is_transpose(&left[0], &right[0]),
            (Op::Transpose, _) => left[0] == *b,
            (_, Op::Transpose) => right[0] == *a,
            (first, second) if first != second || left.len() != right.len() => false,

            (Op::Symbol(symbol), _) => symbol.kind == Kind::Symmetric,
            (Op::Identity | Op::Call(Func::DiagMatrix), _) => left == right,
            (Op::Call(Func::Logm | Func::Sqrtm), _) if a == b => true,
            (Op::Add | Op::Mul, _) => self.pair_off(flattened(a), flattened(b)),
            (Op::MatMul, _) => {
                let (left, right) = (flattened(a), flattened(b));
                left.len() == right.len() && self.all_transposes(left, right.into_iter().rev())
            }
            (Op::Blocks { per_row }, _) if left.len() == per_row * per_row => {
                let mirrored = (0..left.len()).map(|k| &right[k % per_row * per_row + k / per_row]);
                self.all_transposes(left, mirrored)
            }
            (Op::MatPow | Op::Call(Func::Inv | Func::Expm | Func::Kron), _) => {
                self.all_transposes(left, right)
            }
            _ => a.is_entrywise() && self.all_transposes(left, right),
        }
    }

    fn all_transposes<'e>(
        &mut self,
        left: impl IntoIterator<Item = &'e Expr>,
        right: impl IntoIterator<Item = &'e Expr>,
    ) -> bool {
        left.into_iter().zip(right).all(|(a, b)| self.is_transpose(a, b))
    }

    /// Whether each term has its own transpose among the others, in any order.
    fn pair_off(&mut self, left: Vec<&Expr>, mut right: Vec<&Expr>) -> bool {
        left.len() == right.len()
            && left.into_iter().all(|term| {
                let partner = right.iter().position(|other| self.is_transpose(term, other));
                partner.map(|position| right.remove(position)).is_some()
            })
    }

    fn is_transpose_by_value(&mut self, a: &Expr, b: &Expr) -> bool {
        let (values, _) = self.apart(|this| (this.value(a), this.value(b)));
        match values {
            (Ok(value), _) if a == b => value.symmetry() == Truth::True,
            (Ok(a), Ok(b)) => a.zip(&b.transposed(), agree).overall() == Truth::True,
            _ => false,
        }
    }
}

/// The operands of an associative operator, whatever their brackets.
fn flattened(expr: &Expr) -> Vec<&Expr> {
    let operands = |arg| if Expr::op(arg) == expr.op() { flattened(arg) } else { vec![arg] };
    expr.args().iter().flat_map(operands).collect()
}
