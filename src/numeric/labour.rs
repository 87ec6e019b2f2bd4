//! A count of what this thread has done, for budgets that no theorem can overlook.
//!
//! A unit is one argument of an expression stored, or one node visited. What is worked out once and
//! then remembered is left out, so that the count for a question does not depend on earlier ones.

use std::cell::Cell;

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
}

pub fn charge(units: usize) {
    SPENT.set(SPENT.get().saturating_add(units as u64));
}

/// Does work whose result will be remembered.
pub fn uncharged<T>(work: impl FnOnce() -> T) -> T {
    let before = SPENT.get();
    let result = work();
    SPENT.set(before);
    result
}

/// An amount of labour that runs from when it is granted.
#[derive(Clone, Copy)]
pub struct Allowance {
    end: u64,
}

impl Allowance {
    pub fn of(units: usize) -> Self {
        Self { end: SPENT.get().saturating_add(units as u64) }
    }

    pub fn is_spent(self) -> bool {
        SPENT.get() >= self.end
    }
}
