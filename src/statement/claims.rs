//! Which claims can be asked of a statement.

use super::{Body, Statement};
use crate::claim::Claim;
use crate::error::{Error, Result};

impl Body {
    /// `function`, `set`, `problem` or `relation`.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Function(_) => "function",
            Self::Set(_) => "set",
            Self::Problem { .. } => "problem",
            Self::Relation(_) => "relation",
        }
    }

    fn admits(&self, claim: Claim) -> bool {
        use Claim::*;

        let is_class = matches!(claim, Lp | Qp | Qcqp | Socp | Sdp | Gp | Lfp);
        match self {
            Self::Function(value) if matches!(claim, MatrixConvex | MatrixConcave) => {
                value.shape().is_square()
            }
            Self::Function(_) => !is_class && claim != True,
            Self::Set(_) => matches!(claim, Convex | SocRepresentable),
            Self::Problem { .. } => is_class || matches!(claim, Convex | Quasiconvex),
            Self::Relation(_) => claim == True,
        }
    }
}

impl Statement {
    /// The claims that can be asked of this statement.
    pub fn claims(&self) -> Vec<Claim> {
        Claim::ALL.iter().copied().filter(|&claim| self.body.admits(claim)).collect()
    }

    pub(crate) fn check_claim_applies(&self, claim: Claim) -> Result<()> {
        if self.body.admits(claim) {
            return Ok(());
        }
        let error = Error::new(format!("`{claim}` is not a property of a {}", self.body.noun()));
        Err(match (&self.body, claim) {
            (Body::Function(value), Claim::MatrixConvex | Claim::MatrixConcave) => Error::new(
                format!("`{claim}` needs a square matrix, but the value is in {}", value.shape()),
            )
            .with_help("`convex` and `concave` go entry by entry"),
            (Body::Function(_), Claim::True) => {
                error.with_help("a relation is like `exp(x) >= 1 + x`")
            }
            (Body::Function(_), _) => {
                error.with_help("a problem is like `minimize x^2 subject to x >= 1`")
            }
            (Body::Relation(_), _) => error.with_help(
                "a relation can only be `true`; a function is like \
                     `f(x) = x^2`, and a set like `{ x : x^2 <= 1 }`",
            ),
            _ => {
                let names: Vec<&str> = self.claims().into_iter().map(Claim::name).collect();
                error.with_help(format!("its properties are {}", names.join(", ")))
            }
        })
    }
}
