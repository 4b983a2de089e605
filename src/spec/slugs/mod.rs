//! The reader of Slugs: sections of lines, each in prefix notation or, in the structured format, infix.

mod infix;
mod prefix;
mod sections;

pub use sections::read;
