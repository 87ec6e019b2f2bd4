//! The product, used as its users use it.

mod command;
mod grading;
mod marking;
mod pictures;
