//! Reading recorded runs, step by step and in level memory.
//!
//! `fields` says which names can stand for which signals. `table` reads CSV, and `waveform` reads VCD,
//! whose wires `scopes` finds.

mod fields;
mod scopes;
mod source;
mod steps;
mod table;
mod text;
mod value;
mod waveform;

pub use fields::Fields;
pub use scopes::escaped;
pub use source::Trace;
pub use steps::{Letter, Steps};
pub use table::{Heading, Table};
pub use value::{read_value, separates};
pub use waveform::OWN_SCOPE;
