//! Bit slicing: the bits of a data path are *slices* that share a little *control*.
//!
//! The formula is cut into clauses (`contract`). The signals that many clauses have are the control's,
//! and without them the others fall into slices (`partition`). The control then gets a problem of its
//! own, and so does each slice (`projection`). If a slice is lost, the control is told what that slice
//! needs of it (`demands`).

mod contract;
mod demands;
mod partition;
mod projection;
mod slicing;

pub use slicing::Slicing;
