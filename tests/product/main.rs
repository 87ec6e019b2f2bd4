//! The product, used as its users use it.

mod command;
mod corpus;
mod grading;
mod marking;
mod pictures;
mod reports;
