//! Conjugates and derivatives of a function, as statements that can be read again.

mod conjugate;
mod derivatives;
mod formula;
mod notation;

pub use conjugate::{conjugate, dual_variables};
pub use derivatives::{Derivatives, derivatives};
pub use formula::Formula;

use crate::error::{Error, Result};
use crate::expr::{Expr, Kind};
use crate::statement::{Body, Statement};

/// The function of a statement that is one, of real variables, with a scalar value.
fn scalar_function<'a>(statement: &'a Statement, wanted: &str) -> Result<&'a Expr> {
    let Body::Function(function) = &statement.body else {
        let noun = statement.body.noun();
        return Err(Error::new(format!("only a function has {wanted}, and this is a {noun}")));
    };
    if !function.is_scalar() {
        let shape = function.shape();
        return Err(Error::new(format!("{wanted} needs a scalar value, and this is in {shape}")));
    }
    let is_real = |kind| matches!(kind, Kind::Real | Kind::Symmetric);
    if statement.variables.is_empty() || !statement.variables.iter().all(|x| is_real(x.kind)) {
        let error = Error::new(format!("{wanted} needs real variables"));
        return Err(error.with_help("a head names them, as in `f(x) = a*x^2`"));
    }
    Ok(function)
}
