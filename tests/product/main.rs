//! The product, used as its users use it.

mod calculus;
mod certificates;
mod command;
mod command_line;
mod conic;
mod corpus;
mod grading;
mod marking;
mod pictures;
mod reports;
