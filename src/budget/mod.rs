//! Limits on time, memory and work, which every long loop polls.

mod account;
mod interval;
mod memory_group;
mod metered;
mod scheduler;

pub use account::{Budget, Limited, Stop, attempt, resident_memory};
pub use interval::Interval;
pub use memory_group::MemoryGroup;
pub use metered::Metered;
pub use scheduler::Scheduler;
