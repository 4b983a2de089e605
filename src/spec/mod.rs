//! Reading LTL, partition and TLSF files into a [`Specification`].

mod builder;
mod clause;
mod draft;
mod error;
mod limits;
mod ltl;
mod partition;
mod precedence;
mod reader;
mod scan;
mod signals;
mod source;
mod specification;
mod syntax_error;
#[cfg(test)]
mod tests;
mod tlsf;

pub use clause::{Clause, Section};
pub use draft::Draft;
pub use error::{InputError, suggestion};
pub use reader::{Language, Reader};
pub use signals::{Side, Signals};
pub use source::{Source, Span};
pub use specification::{Semantics, Specification};
