//! Tasks that share the memory limit, of which one at a time gives up when it is reached.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

const NOBODY: usize = 0;

#[derive(Default)]
pub struct MemoryGroup {
    members: AtomicUsize,
    /// The member that is giving its memory back.
    leaving: AtomicUsize,
}

pub(super) struct Member {
    group: Arc<MemoryGroup>,
    number: usize,
}

impl Member {
    pub fn new(group: &Arc<MemoryGroup>) -> Member {
        Member {
            group: group.clone(),
            number: group.members.fetch_add(1, SeqCst) + 1,
        }
    }

    /// Whether this is the one to give up. If not, another is doing so.
    pub fn offers_to_leave(&self) -> bool {
        let leaving = &self.group.leaving;
        let before = leaving.compare_exchange(NOBODY, self.number, SeqCst, SeqCst);
        before.is_ok() || before == Err(self.number)
    }

    /// Says that its memory has been given back.
    pub fn has_left(&self) {
        let leaving = &self.group.leaving;
        // If another member is leaving, that goes on.
        let _ = leaving.compare_exchange(self.number, NOBODY, SeqCst, SeqCst);
    }
}
