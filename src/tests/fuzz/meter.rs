//! Counts what a thread allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};
use std::io::Write;

/// At this many times a limit the work may never end, so the process does.
const PATIENCE: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub allocations: usize,
    /// The most that was held at once.
    pub bytes: usize,
}

#[derive(Clone, Copy)]
struct Reading {
    used: Usage,
    held: usize,
    limits: Usage,
}

thread_local! {
    static READING: Cell<Option<Reading>> = const { Cell::new(None) };
    static LABEL: RefCell<String> = const { RefCell::new(String::new()) };
}

/// The label names the work if it runs away.
pub fn measure<T>(label: &str, limits: Usage, work: impl FnOnce() -> T) -> (T, Usage) {
    LABEL.set(label.into());
    READING.set(Some(Reading { used: Usage::default(), held: 0, limits }));
    let result = work();
    (result, READING.take().unwrap().used)
}

fn record(freed: usize, taken: usize) {
    let Some(Reading { mut used, held, limits }) = READING.take() else { return };
    let held = held.saturating_sub(freed).saturating_add(taken);
    used.allocations += usize::from(taken > 0);
    used.bytes = used.bytes.max(held);
    if used.allocations > PATIENCE * limits.allocations || used.bytes > PATIENCE * limits.bytes {
        // An allocator must not unwind.
        let _ =
            LABEL.with_borrow(|label| writeln!(std::io::stderr(), "{used:?} and more: {label}"));
        std::process::abort();
    }
    READING.set(Some(Reading { used, held, limits }));
}

struct Meter;

#[global_allocator]
static METER: Meter = Meter;

// SAFETY: every call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}
