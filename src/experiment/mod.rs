//! Instruments for research. [`compare`] measures orders of exploration, and [`explore`] draws one run.
//!
//! [`LabelledGame`] has the algorithms of Křetínský, Manta and Meggendorfer, *Semantic Labelling and Learning for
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
pub(crate) mod learning;
pub(crate) mod paper;
mod picture;
pub(crate) mod report;

pub use comparison::{Comparison, Order, Row, compare};
pub use paper::{Algorithm, LabelledGame, Measurement};
pub use picture::{Fragment, explore};
