//! The operators whose words a file may declare as names instead, such as `H`, `S` and `N`.
//!
//! The grammar cannot know which it is. So a declared word is masked beforehand, and then parses
//! as a name; names take their text from the source.

use std::ops::Range;

use rustc_hash::FxHashSet;

const WORDS: [&str; 8] = ["Y", "Z", "O", "H", "S", "T", "N", "WX"];

/// What can follow a name, but no operator. `<` also starts `<->` and `<-`.
const AFTER_NAMES: [&str; 19] = [
    ";", ":", ",", ")", "]", "}", "~", "<", ">", "->", "U", "W", "R", "IN", "ELEM", "LE", "LEQ",
    "GE", "GEQ",
];

/// Where in a file the words are declarations.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Signals,
    /// A definition up to its `=`.
    Head,
    Enumeration,
    Body,
    Elsewhere,
}

/// Masks the declared words in a text without comments.
pub fn mask_declared(text: &mut String) {
    let mut declared = FxHashSet::default();
    let mut found = Vec::new();
    let mut place = Place::Elsewhere;
    let mut braces = 0usize;
    let mut tokens = tokens(text)
        .skip_while(|token| &text[token.clone()] != "}")
        .peekable();
    while let Some(range) = tokens.next() {
        let token = &text[range.clone()];
        if let Some(&word) = WORDS.iter().find(|&&word| word == token) {
            let next = tokens.peek().map_or("", |next| &text[next.clone()]);
            let is_declaration = matches!(place, Place::Signals | Place::Head | Place::Enumeration);
            // That also finds the names which binders and patterns declare.
            if is_declaration
                || AFTER_NAMES.contains(&next)
                || is_before_junction(&text[range.end..])
            {
                declared.insert(word);
            }
            found.push((word, range));
        }
        match (token, place) {
            ("INPUTS" | "OUTPUTS", Place::Elsewhere) => place = Place::Signals,
            ("PARAMETERS" | "DEFINITIONS", Place::Elsewhere) => place = Place::Head,
            (_, Place::Elsewhere) => {}
            ("{", _) => braces += 1,
            ("}", _) if braces > 1 => braces -= 1,
            ("}", _) => {
                braces = 0;
                place = Place::Elsewhere;
            }
            ("enum", Place::Head) => place = Place::Enumeration,
            ("=", Place::Head) => place = Place::Body,
            (";", Place::Body | Place::Enumeration) => place = Place::Head,
            _ => {}
        }
    }
    drop(tokens);
    for (word, range) in found {
        if declared.contains(word) {
            text.replace_range(range, &"_".repeat(word.len()));
        }
    }
}

/// Whether a text starts with `&&` or `||` between two operands, as opposed to a big operator.
fn is_before_junction(text: &str) -> bool {
    let text = text.trim_start();
    let after = text.strip_prefix("&&").or(text.strip_prefix("||"));
    after.is_some_and(|after| !after.trim_start().starts_with('['))
}

/// The places of the words, quotations, arrows and other symbols.
fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_name_part = |c: char| c.is_alphanumeric() || "_@'".contains(c) || !c.is_ascii();
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = text[end..].trim_start();
        let first = rest.chars().next()?;
        let length = match first {
            '"' | '“' => crate::spec::scan::quotation_length(rest)?,
            '-' if rest.starts_with("->") => "->".len(),
            _ if is_name_part(first) => rest.find(|c| !is_name_part(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let start = text.len() - rest.len();
        end = start + length;
        Some(start..end)
    })
}
