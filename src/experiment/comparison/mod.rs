//! How much of the game each order of exploration builds.

mod plots;
mod row;
mod runs;
mod store;
mod summary;

pub use row::{Row, Size, csv};
pub use store::{Store, load};
pub use summary::report;
