//! Calls of functions.

use super::arrays::dimension;
use super::{Lowering, identity, not_a_value};
use crate::error::{Result, Span};
use crate::expr::{Dim, Expr, Func, Kind, Op, Rel, Shape, Signature};
use crate::statement::textbook::is_symmetric;
use crate::syntax::{Callee, Name, Node, Term};

impl Lowering<'_> {
    pub(super) fn call(&mut self, callee: &Callee, args: &[Node], span: Span) -> Result<Expr> {
        match callee {
            Callee::Func(Func::Norm) => self.norm(args),
            Callee::Func(func) if func.signature() == Signature::Entrywise => {
                let mut values = self.aligned(args)?;
                if *func == Func::Huber && values.len() == 1 {
                    values.push(Expr::number(1));
                }
                Ok(Expr::call(*func, values))
            }
            Callee::Func(func) => self.array_function(*func, args),
            Callee::Unnamed(name) => self.unnamed(name, args, span),
            Callee::Eye => Ok(identity(self.dimension(&args[0])?)),
            Callee::Ones | Callee::Zeros => {
                let rows = self.dimension(&args[0])?;
                let cols = args.get(1).map_or(Ok(Dim::ONE), |cols| self.dimension(cols))?;
                let entry = Expr::number(i64::from(*callee == Callee::Ones));
                Ok(entry.filling(&Shape::matrix(rows, cols)))
            }
            Callee::Piecewise => self.piecewise(args, span),
            Callee::And | Callee::Or | Callee::Not => Err(not_a_value(span)),
        }
    }

    fn dimension(&mut self, node: &Node) -> Result<Dim> {
        dimension(&self.value(node)?).ok_or_else(|| {
            node.span.error("a dimension must be a positive whole number or a sum of sizes")
        })
    }

    fn array_function(&mut self, mut func: Func, args: &[Node]) -> Result<Expr> {
        let user = format!("`{}`", func.name());
        let (span, first) = (args[0].span, self.value(&args[0])?);
        let shape = first.shape();
        match func {
            Func::DiagMatrix if shape.is_vector() => {}
            Func::DiagMatrix => {
                self.square(span, &first, &user)?;
                func = Func::Diagonal;
            }
            Func::CumSum | Func::Diff
                if !shape.is_vector() || func == Func::Diff && shape.is_scalar() =>
            {
                let found = self.describe(span, &first);
                return Err(span.error(format!("{user} needs a vector, but {found}")));
            }
            Func::CumSum | Func::Rank | Func::SigmaMax | Func::NuclearNorm => {}
            _ if matches!(func.signature(), Signature::OfMatrix | Signature::SameShape) => {
                self.square(span, &first, &user)?;
            }
            _ => {}
        }
        if matches!(func, Func::Det | Func::Inv) {
            self.assume_definite(&first);
        }
        let Some(node) = args.get(1) else { return Ok(Expr::call(func, [first])) };

        let second = match func {
            Func::Dot | Func::QuadForm | Func::MatrixFrac | Func::Kron => self.value(node)?,
            _ => self.scalar(node, &format!("the second argument of {user}"))?,
        };
        let (left, right) = ((span, &first), (node.span, &second));
        match func {
            Func::Dot => self.same_shape(left, right)?,
            Func::QuadForm | Func::MatrixFrac => {
                self.square(node.span, &second, &user)?;
                if !self.sizes.unify(&shape.rows, &second.shape().rows) {
                    return Err(self.mismatch(&format!("these do not fit in {user}"), left, right));
                }
                if func == Func::QuadForm && shape.cols != Dim::ONE {
                    let found = self.describe(span, &first);
                    return Err(span.error(format!("{user} needs a vector, but {found}")));
                }
            }
            Func::Kron => {
                let other = second.shape();
                let has_number = |a: &Dim, b: &Dim| a.fixed().or(b.fixed()).is_some();
                if !has_number(&shape.rows, &other.rows) || !has_number(&shape.cols, &other.cols) {
                    return Err(self
                        .mismatch("`kron` cannot multiply two sizes that are letters", left, right)
                        .with_help("give one of the two a fixed shape, such as `R^(2,2)`"));
                }
            }
            _ => {}
        }
        Ok(Expr::call(func, [first, second]))
    }

    /// A textbook that writes `det(A + t*B)` means that sum to be positive definite.
    pub(super) fn assume_definite(&mut self, matrix: &Expr) {
        if *matrix.op() != Op::Add || !is_symmetric(matrix) {
            return;
        }
        let entries: Option<Vec<_>> = (matrix.symbols().iter())
            .map(|symbol| self.names.find(&symbol.name).map(|id| &self.names.entries[id]))
            .collect();
        let is_assumed = |entry: &&crate::statement::names::Entry| {
            entry.kind == Kind::Symmetric && entry.shape.is_none() && !entry.is_definite
        };
        if entries.is_some_and(|entries| entries.iter().any(is_assumed)) {
            self.pass.assumed.push(matrix.compare_with_zero(Rel::Definite));
        }
    }

    fn norm(&mut self, args: &[Node]) -> Result<Expr> {
        let array = self.value(&args[0])?;
        let p = match args.get(1) {
            None => Expr::number(2),
            Some(p) if matches!(*p.bare().term, Term::Infinity) => {
                Expr::apply(Op::Infinity, vec![])
            }
            Some(p) => self.scalar(p, "the `p` of a norm")?,
        };
        let shape = array.shape().clone();
        if shape.is_vector() {
            return Ok(Expr::call(Func::Norm, [array, p]));
        }
        if p == Expr::number(2) {
            return Ok(Expr::call(Func::SigmaMax, [array]));
        }
        let sizes = Expr::call(Func::Abs, [array]);
        let ones = |shape| Expr::number(1).filling(&shape);
        let sums = if *p.op() == Op::Infinity {
            vec![sizes, ones(Shape::vector(shape.cols))]
        } else if p == Expr::number(1) {
            vec![ones(Shape::vector(shape.rows).transposed()), sizes]
        } else {
            return Err(args[args.len() - 1]
                .span
                .error("the norms of a matrix are 1, 2, inf, fro and nuc")
                .with_help("for a norm of its entries write `sum(abs(X).^p)^(1/p)`"));
        };
        Ok(Expr::call(Func::Max, [Expr::apply(Op::MatMul, sums)]))
    }

    fn unnamed(&mut self, name: &Name, args: &[Node], span: Span) -> Result<Expr> {
        let values = args.iter().map(|arg| self.value(arg)).collect::<Result<Vec<_>>>()?;
        let shapes = || values.iter().map(|value| value.shape().clone()).collect();
        let signature = self.pass.signatures.entry(name.clone()).or_insert_with(shapes).clone();
        if signature.len() != values.len() {
            let (here, elsewhere) = (values.len(), signature.len());
            return Err(span.error(format!(
                "`{name}` is given {here} arguments here and {elsewhere} elsewhere"
            )));
        }
        for ((node, value), shape) in args.iter().zip(&values).zip(&signature) {
            if shape.is_scalar() != value.is_scalar()
                || !self.sizes.unify_shapes(shape, value.shape())
            {
                let (wanted, found) = (self.sizes.describe(shape), self.describe(node.span, value));
                return Err(node
                    .span
                    .error(format!("elsewhere `{name}` takes {wanted}, but {found}")));
            }
        }
        Ok(Expr::apply(Op::Unnamed(name.clone()), values))
    }

    fn piecewise(&mut self, args: &[Node], span: Span) -> Result<Expr> {
        if args.len().is_multiple_of(2) {
            return Err(span
                .error("`piecewise` needs a last value, for where no condition holds")
                .with_help("write it like `piecewise(x < 0, 0, x^2)`"));
        }
        let mut parts = Vec::new();
        let mut array: Option<(Span, Expr)> = None;
        for (position, node) in args.iter().enumerate() {
            if position % 2 == 0 && position + 1 < args.len() {
                parts.push(self.test(node)?);
                continue;
            }
            let value = self.value(node)?;
            match &array {
                Some((first, array)) => self.align((*first, array), (node.span, &value))?,
                None if value.is_scalar() => {}
                None => array = Some((node.span, value.clone())),
            }
            parts.push(value);
        }
        if array.is_some() && parts.iter().any(compares_entries) {
            return Err(span
                .error("this could choose one piece for the whole array, or one for each entry")
                .with_help("for the whole array compare a scalar, such as `max(x) <= 0`; for each entry use `x[i]` under a `sum`"));
        }
        Ok(Expr::apply(Op::Piecewise, parts))
    }
}

fn compares_entries(test: &Expr) -> bool {
    match test.op() {
        Op::Rel(Rel::Semidefinite | Rel::Definite) => false,
        Op::Rel(_) => !test.args().iter().all(Expr::is_scalar),
        Op::And | Op::Or | Op::Not => test.args().iter().any(compares_entries),
        _ => false,
    }
}
