//! The properties that can be claimed of a statement.

use std::fmt;
use std::str::FromStr;

macro_rules! claims {
    ($($claim:ident $name:literal,)+) => {
        /// A property that `--claim` can name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Claim {
            $(#[doc = concat!("`", $name, "`")] $claim,)+
        }

        impl Claim {
            /// Every claim.
            pub const ALL: &[Self] = &[$(Self::$claim,)+];

            /// The name on the command line and in JSON.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$claim => $name,)+
                }
            }
        }
    };
}

claims! {
    Affine "affine",
    Convex "convex",
    Concave "concave",
    StrictlyConvex "strictly-convex",
    StrictlyConcave "strictly-concave",
    StronglyConvex "strongly-convex",
    Quasiconvex "quasiconvex",
    Quasiconcave "quasiconcave",
    Quasilinear "quasilinear",
    LogConvex "log-convex",
    LogConcave "log-concave",
    LogLogConvex "log-log-convex",
    LogLogConcave "log-log-concave",
    LogLogAffine "log-log-affine",
    Nondecreasing "nondecreasing",
    Nonincreasing "nonincreasing",
    MatrixConvex "matrix-convex",
    MatrixConcave "matrix-concave",
    SocRepresentable "soc-representable",
    Lp "lp",
    Qp "qp",
    Qcqp "qcqp",
    Socp "socp",
    Sdp "sdp",
    Gp "gp",
    Lfp "lfp",
    True "true",
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Claim {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some(&claim) = Self::ALL.iter().find(|claim| claim.name() == text) {
            return Ok(claim);
        }
        let letters = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
        let wanted = letters(text);
        let distance = |claim: &Claim| strsim::damerau_levenshtein(&letters(claim.name()), &wanted);

        match Self::ALL.iter().copied().min_by_key(distance) {
            Some(claim) if distance(&claim) == 0 => Ok(claim),
            Some(claim) if distance(&claim) <= 2 => {
                Err(format!("`{text}` is not a property; did you mean `{claim}`?"))
            }
            _ => {
                let names: Vec<&str> = Self::ALL.iter().map(|claim| claim.name()).collect();
                Err(format!("`{text}` is not a property; the properties are {}", names.join(", ")))
            }
        }
    }
}
