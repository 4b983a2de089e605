//! How far a check has come, for another thread to watch.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Debug, Default)]
pub struct Progress {
    cases: AtomicUsize,
    checked: AtomicUsize,
    refinements: AtomicUsize,
}

impl Progress {
    pub fn cases(&self) -> usize {
        self.cases.load(Relaxed)
    }

    /// The cases that no run satisfies.
    pub fn checked(&self) -> usize {
        self.checked.load(Relaxed)
    }

    /// The runs that turned out to break a premise that had been left out.
    pub fn refinements(&self) -> usize {
        self.refinements.load(Relaxed)
    }

    pub(super) fn add_cases(&self, count: usize) {
        self.cases.fetch_add(count, Relaxed);
    }

    pub(super) fn note_checked(&self) {
        self.checked.fetch_add(1, Relaxed);
    }

    pub(super) fn note_refinement(&self) {
        self.refinements.fetch_add(1, Relaxed);
    }
}
