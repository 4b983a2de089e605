//! Letting a fixed number of tasks run at a time, in rotation. Tasks change over by counted work,
//! so with one place their interleaving repeats exactly.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

pub struct Scheduler {
    queue: Mutex<Queue>,
    changed: Condvar,
}

struct Queue {
    free: usize,
    waiting: VecDeque<usize>,
    tickets: usize,
}

impl Scheduler {
    pub fn new(places: usize) -> Arc<Scheduler> {
        let queue = Queue {
            free: places,
            waiting: VecDeque::new(),
            tickets: 0,
        };
        Arc::new(Scheduler {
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

pub(super) struct Ticket {
    scheduler: Arc<Scheduler>,
    number: usize,
    pub slice: u64,
}

/// Frees its place when dropped, so that a panic does not leave the other tasks waiting.
pub(super) struct Running<'a>(&'a Scheduler);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.lock().free += 1;
        self.0.changed.notify_all();
    }
}

impl Ticket {
    /// Joins the queue.
    pub fn new(scheduler: &Arc<Scheduler>, slice: u64) -> Ticket {
        Ticket {
            scheduler: scheduler.clone(),
            number: scheduler.enrol(),
            slice,
        }
    }

    pub fn leave_queue(&self) {
        self.scheduler
            .lock()
            .waiting
            .retain(|&ticket| ticket != self.number);
        self.scheduler.changed.notify_all();
    }

    pub fn occupy(&self) -> Running<'_> {
        self.wait(self.scheduler.lock());
        Running(&self.scheduler)
    }

    pub fn give_way(&self) {
        let mut queue = self.scheduler.lock();
        if !queue.waiting.is_empty() {
            queue.free += 1;
            queue.waiting.push_back(self.number);
            self.scheduler.changed.notify_all();
            self.wait(queue);
        }
    }

    fn wait(&self, queue: MutexGuard<'_, Queue>) {
        let blocked =
            |queue: &mut Queue| queue.free == 0 || queue.waiting.front() != Some(&self.number);
        let mut queue = self
            .scheduler
            .changed
            .wait_while(queue, blocked)
            .unwrap_or_else(PoisonError::into_inner);
        queue.free -= 1;
        queue.waiting.pop_front();
        self.scheduler.changed.notify_all();
    }
}
