//! Circuits that watch a run and tell when it has broken a formula. They need no game.
//!
//! A run so far *breaks* a formula if that is false however each claim about a later step turns out, with
//! no regard to whether those claims could hold together. Kupferman and Vardi call that an informative bad
//! prefix. For example, `G(a -> X b)` is broken in the step after an `a` if that has no `b`, and `F b` never is.
//!
//! `obligations` takes a formula apart into latches and counters. What is left is read from the past of its
//! signals (`window`), or by a deterministic automaton (`derivatives`). `circuit` makes the gates, for the
//! `requirements` of a specification.

mod circuit;
mod derivatives;
mod obligations;
mod requirements;
mod window;

pub use circuit::{Flags, MonitorCircuit, Unwatchable};
pub use requirements::{Requirement, Trigger, requirements, triggers};
