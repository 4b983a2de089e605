//! Letting a fixed number of tasks run at a time, in rotation. Tasks change over by counted work,
//! so with one place their interleaving repeats exactly.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

pub struct Turns {
    queue: Mutex<Queue>,
    changed: Condvar,
}

struct Queue {
    free: usize,
    waiting: VecDeque<usize>,
    tickets: usize,
}

impl Turns {
    pub fn new(places: usize) -> Arc<Turns> {
        let queue = Queue {
            free: places,
            waiting: VecDeque::new(),
            tickets: 0,
        };
        Arc::new(Turns {
            queue: Mutex::new(queue),
            changed: Condvar::new(),
        })
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn enrol(&self) -> usize {
        let mut queue = self.lock();
        queue.tickets += 1;
        let ticket = queue.tickets;
        queue.waiting.push_back(ticket);
        ticket
    }
}

pub(super) struct Seat {
    turns: Arc<Turns>,
    ticket: usize,
    pub slice: u64,
}

/// Frees its place when dropped, so that a panic does not leave the other tasks waiting.
pub(super) struct Running<'a>(&'a Turns);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.lock().free += 1;
        self.0.changed.notify_all();
    }
}

impl Seat {
    /// Joins the queue.
    pub fn new(turns: &Arc<Turns>, slice: u64) -> Seat {
        Seat {
            turns: turns.clone(),
            ticket: turns.enrol(),
            slice,
        }
    }

    pub fn leave_queue(&self) {
        self.turns
            .lock()
            .waiting
            .retain(|&ticket| ticket != self.ticket);
        self.turns.changed.notify_all();
    }

    pub fn occupy(&self) -> Running<'_> {
        self.wait(self.turns.lock());
        Running(&self.turns)
    }

    pub fn give_way(&self) {
        let mut queue = self.turns.lock();
        if !queue.waiting.is_empty() {
            queue.free += 1;
            queue.waiting.push_back(self.ticket);
            self.turns.changed.notify_all();
            self.wait(queue);
        }
    }

    fn wait(&self, queue: MutexGuard<'_, Queue>) {
        let blocked =
            |queue: &mut Queue| queue.free == 0 || queue.waiting.front() != Some(&self.ticket);
        let mut queue = self
            .turns
            .changed
            .wait_while(queue, blocked)
            .unwrap_or_else(PoisonError::into_inner);
        queue.free -= 1;
        queue.waiting.pop_front();
        self.turns.changed.notify_all();
    }
}
