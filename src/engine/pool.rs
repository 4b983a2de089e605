//! Running independent tasks side by side.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::settings::Settings;
use crate::budget::{Limited, Stop};
use crate::stack;
use crate::tuning::Tuning;

/// Each thread gets this many small tasks at once, which evens out their lengths.
const TASKS_PER_THREAD: usize = 16;

/// Its threads live for one call, so that two syntheses share nothing.
pub struct Pool {
    threads: usize,
    stack_size: usize,
    least_tasks: usize,
}

impl Pool {
    pub fn new(settings: Settings, tuning: &Tuning) -> Pool {
        Pool {
            threads: settings.threads,
            stack_size: stack::size(settings.levels),
            least_tasks: tuning.least_parallel_tasks,
        }
    }

    /// How many small tasks to give to [`Pool::map`] at once, if one result can make the rest moot.
    pub fn batch_size(&self) -> usize {
        if self.threads == 1 {
            1
        } else {
            TASKS_PER_THREAD * self.threads
        }
    }

    /// The results of a task on each item, in the order of the items.
    pub fn map<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        task: impl Fn(T) -> Limited<U> + Sync,
    ) -> Limited<Vec<U>> {
        let items = Vec::from_iter(items);
        if self.threads == 1 || items.len() < self.least_tasks {
            return items.into_iter().map(task).collect();
        }
        let pool = ThreadPoolBuilder::new()
            .num_threads(self.threads.min(items.len()))
            .stack_size(self.stack_size);
        let results = pool.build_scoped(
            |thread| thread.run(),
            |pool| pool.install(|| items.into_par_iter().map(&task).collect()),
        );
        results.map_err(|_| Stop::Memory)?
    }
}
