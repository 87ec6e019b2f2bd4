//! The last resorts: room for deep recursion, and an answer even after an internal fault.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::thread::{Builder, JoinHandle};

use super::{Status, terminal};

/// Only the part that is used takes memory.
pub const STACK_BYTES: usize = 128 << 20;

static LAST_FAULT: Mutex<String> = Mutex::new(String::new());

pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    Builder::new().stack_size(STACK_BYTES).spawn(work)
}

pub fn on_large_stack(work: impl FnOnce() -> Status + Send + 'static) -> Status {
    panic::set_hook(Box::new(|fault| {
        if let Ok(mut last) = LAST_FAULT.lock() {
            *last = fault.to_string().replace('\n', " ");
        }
    }));
    let message = match spawn(work).map(JoinHandle::join) {
        Ok(Ok(status)) => return status,
        Ok(Err(_)) => fault_message(),
        Err(error) => format!("no thread could be started: {error}"),
    };
    terminal::fail(&message);
    Status::Unknown
}

/// The result of the work, or a message if it panicked.
pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| fault_message())
}

fn fault_message() -> String {
    let fault = LAST_FAULT.lock().map(|last| last.clone()).unwrap_or_default();
    format!("an internal fault stopped the work, and is worth reporting: {fault}")
}
