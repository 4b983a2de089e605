//! The signals, as a partition file.

use std::borrow::Cow;

use crate::ltl::quote;
use crate::spec::{Side, Specification};

pub fn write(spec: &Specification) -> String {
    let signals = &spec.signals;
    line(".inputs", signals.names_of(Side::Input))
        + &line(".outputs", signals.names_of(Side::Output))
}

fn line<'a>(keyword: &str, names: impl Iterator<Item = &'a str>) -> String {
    let words: String = names.map(|name| format!(" {}", word(name))).collect();
    format!("{keyword}{words}\n")
}

/// A name in quotes, if the reader could take it for a keyword, a comment or a pattern, or cut it up.
fn word(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "_.@'[]".contains(c);
    if name.chars().all(is_plain) && !name.starts_with('.') {
        name.into()
    } else {
        quote(name)
    }
}
