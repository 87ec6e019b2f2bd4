//! The product, used as its users use it.

mod calculus;
mod certificates;
mod command;
mod conic;
mod corpus;
mod grading;
mod marking;
mod pictures;
mod reports;
