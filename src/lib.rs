//! Reactive synthesis from LTL and TLSF: given a specification and its split into inputs and
//! outputs, decide whether a controller exists, and build it or the environment's counter-strategy.
//!
//! ```
//! use otf_synth::{Format, Options, Specification, Verdict, synthesise};
//!
//! let spec = Specification::from_ltl("G(request <-> X grant)", &["request"], &["grant"])?;
//! let outcome = synthesise(&spec, &Options::default())?;
//! assert_eq!(outcome.verdict, Verdict::Realizable);
//!
//! let controller = outcome.controller.expect("it is built by default");
//! let mut run = controller.simulate();
//! run.step(&[true])?;
//! assert_eq!(run.step(&[false])?, [true]);
//! assert!(controller.export(Format::Aag)?.starts_with(b"aag"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Reader`] reads files, and [`Draft`] builds a specification clause by clause. A [`Handle`] in
//! the [`Options`] watches and cancels a synthesis from another thread:
//!
//! ```
//! use otf_synth::{Handle, Limit, Options, Specification, Verdict, synthesise};
//!
//! let spec = Specification::from_ltl("G(a -> F b)", &["a"], &["b"])?;
//! let (handle, mut options) = (Handle::new(), Options::default());
//! options.handle = Some(handle.clone());
//! std::thread::spawn(move || {
//!     println!("{} states so far", handle.progress().states_expanded);
//!     handle.cancel();
//! })
//! .join()
//! .unwrap();
//! assert_eq!(synthesise(&spec, &options)?.verdict, Verdict::Unknown(Limit::Cancelled));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`explain`], [`verify()`], [`shield`], [`monitor()`], [`check`], [`convert`] and [`full_size`] do what the subcommands of those names do, and give data.
//!
//! Nothing here prints or exits. Syntheses share no state, may run side by side, and give their
//! memory back when they end.

mod assemble;
mod automaton;
mod bdd;
mod budget;
mod circuit;
/// The command line. It is public for the binary and the Python package alone, and no part of the stable interface.
#[doc(hidden)]
pub mod cli;
mod compile;
mod engine;
mod error;
pub mod experiment;
mod explore;
mod game;
mod index;
mod ltl;
mod minimise;
mod monitor;
mod portfolio;
mod preprocess;
#[cfg(test)]
mod samples;
mod spec;
mod stack;
mod symbolic;
mod synthesis;
mod techniques;
mod trace;
mod tuning;
mod verify;
#[doc(hidden)]
pub mod workloads;

pub use circuit::{Controller, Format, Simulation};
pub use engine::{
    Decider, Engine, Exploration, Guidance, Guide, LearnedGuide, MonitorLabel, Mover, Successor,
};
pub use error::{Error, Limit};
pub use explore::FullSize;
pub use minimise::Effort;
pub use portfolio::{Seconds, Statistics};
pub use spec::{
    Draft, InputError, Language, Reader, Semantics, Specification, Type, Value, Variable, Warning,
};
pub use synthesis::{
    Blocking, BlockingKind, Breach, CheckError, Clause, Explanation, Flag, Flaw, Handle, Judgement,
    Monitor, Options, Outcome, RequirementStatus, Run, Shield, Status, Suggestion, Target,
    Untriggered, Verdict, Violation, blocking, check, convert, explain, full_size, monitor, shield,
    synthesise, verify,
};
pub use techniques::Technique;
pub use trace::Trace;
