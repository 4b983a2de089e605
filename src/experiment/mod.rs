//! The algorithms of Křetínský, Manta and Meggendorfer, *Semantic Labelling and Learning for
//! Parity Game Solving in LTL Synthesis*, on whole games.
//!
//! ```
//! use otf_synth::experiment::{Algorithm, LabelledGame};
//! use otf_synth::{Options, Specification, Verdict};
//!
//! let spec = Specification::from_ltl("G(a -> F x) & G(x -> X !x)", &["a"], &["x"])?;
//! let options = Options::default();
//! let game = LabelledGame::new(&spec, 10_000, &options)?;
//! let run = game.solve(Algorithm::QlSem, &options)?;
//! assert_eq!(run.verdict, Verdict::Realizable);
//! println!("{} steps on {} vertices", run.steps, game.vertices());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod comparison;
pub(crate) mod paper;
pub(crate) mod report;

pub use paper::{Algorithm, LabelledGame, Measurement};
