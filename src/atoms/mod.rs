//! What each function is: its domain, and its definition by simpler ones or its derivative.
//!
//! Curvature and monotonicity are theorems, and stand in `rules/`.

mod definition;
mod domain;
mod scalar;

pub use definition::definition;
pub use domain::{is_integer, natural_domain, own_domain};
pub use scalar::{derivative, enclosure};
