//! Reading formulas, statements, partition files and TLSF into a [`Specification`].

mod builder;
mod clause;
mod draft;
mod error;
mod includes;
mod limits;
mod lists;
mod ltl;
mod modal;
mod outline;
mod partition;
mod precedence;
mod reader;
mod room;
mod scan;
mod signals;
mod source;
mod specification;
mod suggestion;
mod syntax_error;
#[cfg(test)]
mod tests;
mod tlsf;
mod turns;
mod typed;
mod typed_entry;
mod types;
mod variable;
mod warning;

pub use clause::{Clause, Contract, Section};
pub use draft::Draft;
pub use error::InputError;
pub use lists::{Entry, Pattern};
pub use ltl::Dialect;
pub use partition::entries as partition_entries;
pub use reader::{Language, Reader};
pub use signals::{DONE, Semantics, Side, Signals};
pub use source::{Source, Span, unreadable};
pub use specification::Specification;
pub use suggestion::{nearest, suggestion};
pub use turns::{Turn, Turns};
pub use types::{Type, Value, bit_of, spelt};
pub use variable::{Variable, decode_all};
pub use warning::Warning;
