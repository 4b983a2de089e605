//! How much of the game each order of exploration builds.

mod library;
mod plots;
mod row;
mod runs;
mod store;
mod summary;

pub use library::{Comparison, Order, compare, name_of};
pub use row::{PREPROCESSING, Row, Size, csv};
pub use store::{Store, load};
pub use summary::report;
