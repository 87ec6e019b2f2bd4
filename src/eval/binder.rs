//! The operators that bind names.

use super::context::{Fault, Outcome};
use super::evaluator::MISSHAPEN;
use super::{Evaluator, Matrix, Scalar};
use crate::expr::{Binder, Expr};

impl<T: Scalar> Evaluator<'_, T> {
    pub(super) fn binder(&mut self, binder: Binder, expr: &Expr) -> Outcome<Matrix<T>> {
        match binder {
            Binder::Sum => self.indexed(expr, T::plus, Some(T::of(0))),
            Binder::Prod => self.indexed(expr, T::times, Some(T::of(1))),
            Binder::Max => self.indexed(expr, T::max, None),
            Binder::Min => self.indexed(expr, T::min, None),
            Binder::Sup | Binder::Inf | Binder::Integral => {
                Err(Fault::Unknown("a `sup`, `inf` or `integral` could not be bounded"))
            }
        }
    }

    fn indexed(
        &mut self,
        expr: &Expr,
        combine: fn(&T, &T) -> T,
        if_empty: Option<T>,
    ) -> Outcome<Matrix<T>> {
        let [body, index, first, last] = expr.args() else { return Err(MISSHAPEN) };
        let index = index.as_symbol().ok_or(MISSHAPEN)?;
        let mut whole = |limit: &Expr| {
            let whole = self.scalar(limit)?.rational().and_then(|limit| limit.to_i64());
            whole.ok_or(Fault::Unknown("the limit of an index is not known to be an integer"))
        };
        let indices = whole(first)?..=whole(last)?;

        let mut inner = self.inner(T::clone);
        let mut total: Option<Matrix<T>> = None;
        for value in indices {
            inner.bind(index, Matrix::scalar(T::of(value)));
            let term = inner.value(body)?;
            self.spend(4 * term.entries.len(), total.as_slice(), 1)?;
            total = Some(total.map(|total| total.zip(&term, combine)).unwrap_or(term));
        }
        self.in_doubt |= inner.in_doubt;
        total.or(if_empty.map(Matrix::scalar)).ok_or(Fault::Unknown("an index runs over nothing"))
    }
}

impl<'a, T: Scalar> Evaluator<'a, T> {
    /// An evaluator for the inside of a binder, with the same values in another arithmetic.
    pub(super) fn inner<U: Scalar>(&self, convert: impl Fn(&T) -> U) -> Evaluator<'a, U> {
        let mut inner = Evaluator::new(self.context, self.sizes);
        inner
            .values
            .extend(self.values.iter().map(|(name, value)| (name.clone(), value.map(&convert))));
        inner
    }
}
