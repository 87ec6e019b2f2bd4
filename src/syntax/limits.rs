//! How large the input may be. Each limit is far above what people write.

use crate::error::{Error, Result};

/// Bytes in a statement.
pub const LENGTH: usize = 4_000_000;
/// Levels of brackets, calls and operators inside one another.
pub const NESTING: usize = 256;
/// Digits in a number.
pub const DIGITS: usize = 2000;
/// The size of the power of ten after the `e` of a number.
pub const POWER_OF_TEN: u64 = 1000;
/// The size of a constant exponent.
pub const EXPONENT: f64 = 1e6;
/// Digits in a power of constants, such as `10^400`.
pub const POWER_DIGITS: f64 = 1e4;
/// Rows or columns.
pub const DIMENSION: i64 = 100_000;
/// Entries of a matrix.
pub const ENTRIES: usize = 1_000_000;
/// Values that an index runs through.
pub const RANGE: f64 = 1e5;
/// Nodes, once every abbreviation is written out.
pub const NODES: usize = 4_000_000;

/// The nesting that fits on a thread's default stack.
pub const LEVELS_ON_ANY_STACK: usize = 48;

/// Runs the work on a stack with room for the deepest statement, which the caller's may not have.
pub fn on_own_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(32 << 20).spawn_scoped(scope, work);
        let thread =
            thread.map_err(|_| Error::new("there is no room to read such deep nesting"))?;
        thread.join().unwrap_or_else(|fault| std::panic::resume_unwind(fault))
    })
}
