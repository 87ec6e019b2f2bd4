//! A proof as data.

use serde::{Deserialize, Serialize};

/// A derivation. Each step rests on earlier ones, and the last is the claim.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proof {
    /// The steps, numbered from 1.
    pub steps: Vec<Step>,
}

/// One use of one theorem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// What the step shows, such as `exp(x) is convex`.
    pub fact: String,
    /// Where that holds, if not on the statement's whole domain, such as `for u = A*x - b`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub scope: String,
    /// The theorem's name.
    pub rule: String,
    /// What the theorem says.
    pub reason: String,
    /// The numbers of the steps that meet the theorem's hypotheses.
    pub premises: Vec<usize>,
}
