//! What a counterexample to each claim has to break.

use crate::claim::Claim;
use crate::statement::{Body, Sense};

/// The inequality between points of the domain, always in its convex or rising form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Only that the mixture is in the domain.
    Membership,
    Jensen,
    StrictJensen,
    /// Jensen's inequality in the semidefinite order.
    Semidefinite,
    /// The value at the mixture is at most the larger value at the ends.
    Quasi,
    Monotone,
    /// None: each point stands alone.
    Pointwise,
}

/// Which of the function and its negative must pass the test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Itself,
    Negative,
    Both,
}

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub test: Test,
    pub side: Side,
    /// Whether the function must be positive, and the test is of its logarithm.
    pub is_logarithmic: bool,
    /// Whether points are mixed by their geometric mean.
    pub is_geometric: bool,
}

impl Goal {
    /// `None` if no points could refute the claim.
    pub fn new(body: &Body, claim: Claim) -> Option<Self> {
        use Claim::*;
        let (test, side) = match (body, claim) {
            (Body::Relation(_), True) => (Test::Pointwise, Side::Itself),
            (Body::Set(_), Convex | SocRepresentable) => (Test::Membership, Side::Itself),
            (Body::Problem { sense, .. }, _) => {
                let side = if *sense == Sense::Minimize { Side::Itself } else { Side::Negative };
                match claim {
                    Convex | Lp | Qp | Qcqp | Socp | Sdp => (Test::Jensen, side),
                    Quasiconvex | Lfp | Gp => (Test::Quasi, side),
                    _ => return None,
                }
            }
            (Body::Function(_), _) => of_function(claim)?,
            _ => return None,
        };
        let is_log_log = matches!(claim, LogLogConvex | LogLogConcave | LogLogAffine);
        let is_logarithmic = is_log_log || matches!(claim, LogConvex | LogConcave);
        Some(Self { test, side, is_logarithmic, is_geometric: is_log_log || claim == Gp })
    }
}

fn of_function(claim: Claim) -> Option<(Test, Side)> {
    use Claim::*;
    Some(match claim {
        Convex | LogConvex | SocRepresentable => (Test::Jensen, Side::Itself),
        Concave | LogConcave => (Test::Jensen, Side::Negative),
        Affine => (Test::Jensen, Side::Both),
        StrictlyConvex | StronglyConvex => (Test::StrictJensen, Side::Itself),
        StrictlyConcave => (Test::StrictJensen, Side::Negative),
        Quasiconvex => (Test::Quasi, Side::Itself),
        Quasiconcave => (Test::Quasi, Side::Negative),
        Quasilinear => (Test::Quasi, Side::Both),
        LogLogConvex => (Test::Jensen, Side::Itself),
        LogLogConcave => (Test::Jensen, Side::Negative),
        LogLogAffine => (Test::Jensen, Side::Both),
        Nondecreasing => (Test::Monotone, Side::Itself),
        Nonincreasing => (Test::Monotone, Side::Negative),
        MatrixConvex => (Test::Semidefinite, Side::Itself),
        MatrixConcave => (Test::Semidefinite, Side::Negative),
        _ => return None,
    })
}
