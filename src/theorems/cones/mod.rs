//! Cone forms: how a function, a set or a problem is written with cones, and why it cannot be.

mod atom;
mod build;
mod classes;
mod cone;
mod geometric;
mod model;
mod plane;
mod tower;
mod writing;

pub use atom::Atom;
pub use classes::{conclude, model_of, standard_form};
pub use cone::{Cone, ConeKind, Family};
pub use model::{Item, Model};
