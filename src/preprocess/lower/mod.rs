//! Lowering a specification to plain LTL: past operators and timers become latches.
//!
//! Timers that people have written out are recognised first (`fold`). A long timer of the future becomes
//! a rule about counters (`pastify`), and past operators get their latches (`past`). The system keeps
//! all those latches, as outputs that it must set rightly (`memory`).

mod fold;
mod lowering;
mod memory;
mod past;
mod pastify;
mod shapes;

pub use fold::fold_future;
pub use lowering::lower;
pub use memory::{Memory, MemoryBuilder};
pub use past::without_past;
pub use shapes::{Hold, as_weak_deadline, in_last_step, with_deadlines_merged};
