//! Answers as text for people and as JSON for programs. Nothing here prints.

mod diagnostic;
pub mod json;
mod page;
mod reading;
mod table;
mod verdict;

pub use diagnostic::diagnostic;
pub use page::Page;
