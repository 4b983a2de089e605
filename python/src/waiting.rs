//! Long work runs on a thread of its own. The caller waits without the GIL, and looks for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::channel;
use std::time::Duration;

use otf_synth::{Error, Handle, Limit};
use pyo3::prelude::*;

use crate::errors::of_work;

/// How often signals are looked for.
const LOOK: Duration = Duration::from_millis(20);
/// The time that interrupted work gets to give its memory back, before it is left to end by itself.
const PATIENCE: Duration = Duration::from_millis(200);

/// Runs a task. An exception from a signal handler cancels the handle, and is passed on.
pub fn wait_for<T: Send + 'static>(
    py: Python,
    handle: &Handle,
    task: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    let work = move || _ = sender.send(catch_unwind(AssertUnwindSafe(task)));
    let started = std::thread::Builder::new().spawn(work);
    started.map_err(|_| of_work(Limit::Memory.into()))?;
    let receiver = Mutex::new(receiver);
    let wait = |time| py.detach(|| receiver.lock().ok()?.recv_timeout(time).ok());
    loop {
        if let Some(result) = wait(LOOK) {
            return result.map_err(|_| of_work(Error::Internal("a thread panicked".into())));
        }
        if let Err(interrupt) = py.check_signals() {
            handle.cancel();
            wait(PATIENCE);
            return Err(interrupt);
        }
    }
}
