//! Definitions that have a meaning, but hardly the intended one.

use rustc_hash::FxHashSet;

use super::syntax::{Definition, Document, Enumeration, Guard, Name};
use crate::spec::warning::Warnings;

/// Overlaps take quadratic time to find, so each pattern is compared with only so many before it.
const MOST_COMPARED: usize = 4096;

pub fn lint(document: &Document, overrides: &[(String, i64)], warnings: &mut Warnings) {
    let mut overridden = FxHashSet::default();
    for (name, value) in overrides.iter().rev() {
        if !overridden.insert(name) {
            let cause = format!(
                "the parameter `{name}` is set twice, and the earlier value {value} is not used"
            );
            warnings.add(None, cause);
        }
    }
    for definition in document.parameters.iter().chain(&document.definitions) {
        repeated_formals(definition, warnings);
        unreachable_case(definition, warnings);
    }
    for enumeration in &document.enumerations {
        overlaps(enumeration, warnings);
    }
}

fn repeated_formals(definition: &Definition, warnings: &mut Warnings) {
    let mut seen = FxHashSet::from_iter(["_"]);
    for Name { text, span } in &definition.formals {
        if !seen.insert(text) && *text != "_" {
            let function = definition.name.text;
            let cause = format!(
                "`{function}` has the parameter `{text}` twice, and only the last one counts"
            );
            warnings.add(*span, cause);
        }
    }
}

/// Cases stand side by side, so a missing operator or `;` makes two of one.
fn unreachable_case(definition: &Definition, warnings: &mut Warnings) {
    let mut cases = definition.cases.iter();
    cases.find(|(guard, _)| matches!(guard, Guard::Always));
    if let Some((_, body)) = cases.next() {
        let name = definition.name.text;
        let cause = format!("this case of `{name}` never counts, since one before it has no guard");
        warnings.add(body.span, cause);
    }
}

fn overlaps(enumeration: &Enumeration, warnings: &mut Warnings) {
    let mut earlier: Vec<(&str, &str)> = Vec::new();
    for variant in &enumeration.variants {
        let name = variant.name.text;
        for pattern in &variant.patterns {
            let mut others = earlier.iter().rev().take(MOST_COMPARED);
            if let Some((other, _)) =
                others.find(|&&(other, bits)| other != name && meet(bits, pattern.text))
            {
                let cause = format!(
                    "the values `{other}` and `{name}` overlap: a bus can show both at once"
                );
                warnings.add(pattern.span, cause);
            }
            earlier.push((name, pattern.text));
        }
    }
}

/// Whether some bits fit both patterns.
fn meet(first: &str, second: &str) -> bool {
    let mut pairs = first.bytes().zip(second.bytes());
    pairs.all(|(a, b)| a == b || a == b'*' || b == b'*')
}
