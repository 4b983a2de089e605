//! How ltlsynt tells inputs from outputs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flags::{Declaration, Flags};
use crate::cli::exit::Failure;
use crate::ltl::Signal;
use crate::spec::{Entry, Pattern, Side, Signals, Source, partition_entries};
use crate::{InputError, Specification};

/// The entries of the sides that have a list.
pub struct Sides {
    lists: Vec<(Side, Vec<Entry>)>,
}

/// What one entry selects among the signals of a formula.
enum Selection {
    Name(String),
    Pattern(Pattern),
}

impl Sides {
    pub fn new(flags: &Flags) -> Result<Sides, Failure> {
        let mut lists = Vec::new();
        for declaration in &flags.declarations {
            match declaration {
                Declaration::List(side, entries) => {
                    lists.retain(|(other, _)| other != side);
                    lists.push((*side, entries.clone()));
                }
                Declaration::File(path) => lists.extend(partition_entries(&Source::open(path)?)?),
            }
        }
        Ok(Sides { lists })
    }

    /// A formula that was read with all its signals on one side, with each on its own.
    pub fn apply_to_formula(&self, spec: &Specification) -> Result<Specification, InputError> {
        let named = spec
            .signals
            .names
            .entries()
            .map(|(signal, name)| (signal, name.clone()));
        let by_initial = |_, name: &str| match name.chars().next() {
            Some('i' | 'I') => Some(Side::Input),
            Some('o' | 'O') => Some(Side::Output),
            _ => None,
        };
        self.apply(spec, named.collect(), by_initial)
    }

    /// A TLSF file with its names in lower case, and without the signals that it does not use.
    pub fn apply_to_tlsf(&self, spec: &Specification) -> Result<Specification, InputError> {
        if spec.signals.has_hidden() {
            let cause = "ltlsynt has no finite traces and no past operators: run otf-synth itself";
            return Err(InputError::new(&spec.source.name, cause));
        }
        let mut used = spec.formulas.signals(spec.formula);
        used.sort_unstable();
        let named = used
            .iter()
            .map(|&signal| (signal, spec.signals.names[signal].to_lowercase()));
        self.apply(spec, named.collect(), |signal, _| {
            Some(spec.signals.sides[signal])
        })
    }

    /// `by_default` counts where there is no list at all.
    fn apply(
        &self,
        spec: &Specification,
        named: Vec<(Signal, String)>,
        by_default: impl Fn(Signal, &str) -> Option<Side>,
    ) -> Result<Specification, InputError> {
        let refusal = |cause| InputError::new(&spec.source.name, cause);
        let names: FxHashSet<_> = named.iter().map(|(_, name)| name.as_str()).collect();
        let mut selections = Vec::new();
        for (side, entries) in &self.lists {
            for entry in entries {
                selections.push((*side, select(entry, &names).map_err(refusal)?));
            }
        }
        let used = FxHashSet::from_iter(spec.formulas.signals(spec.formula));
        let mut signals = Signals::default();
        let mut counterparts = FxHashMap::default();
        for (signal, name) in &named {
            let side = match self.lists[..] {
                [] => by_default(*signal, name).ok_or_else(|| {
                    format!("`{name}` starts with neither `i` nor `o`: give --ins, --outs or --part-file")
                }),
                _ => self.listed_side(name, &selections),
            };
            // As in Spot, a signal that folds away, such as in `a xor a`, needs no side.
            if side.is_err() && !used.contains(signal) {
                continue;
            } else if signals.find(name).is_some() {
                return Err(refusal(format!(
                    "two signals are called `{name}` in lower case"
                )));
            }
            let declared = side.and_then(|side| signals.declare(name, side));
            counterparts.insert(*signal, declared.map_err(refusal)?);
        }
        Ok(spec.renamed(signals, &counterparts))
    }

    fn listed_side(&self, name: &str, selections: &[(Side, Selection)]) -> Result<Side, String> {
        let sides = |test: &dyn Fn(&Selection) -> bool| {
            let mut sides = vec![Side::Input, Side::Output];
            sides.retain(|side| {
                selections
                    .iter()
                    .any(|(own, selection)| own == side && test(selection))
            });
            sides
        };
        let mut found =
            sides(&|selection| matches!(selection, Selection::Name(own) if own == name));
        if found.is_empty() {
            found = sides(
                &|selection| matches!(selection, Selection::Pattern(pattern) if pattern.matches(name)),
            );
        }
        if found.is_empty() {
            found = vec![Side::Input, Side::Output];
            found.retain(|side| self.lists.iter().all(|(listed, _)| listed != side));
        }
        match found[..] {
            [side] => Ok(side),
            [] => Err(format!("`{name}` is neither an input nor an output")),
            _ => Err(format!("`{name}` is both an input and an output")),
        }
    }
}

/// An entry counts as it is written if that selects a signal, and else in lower case.
fn select(entry: &Entry, names: &FxHashSet<&str>) -> Result<Selection, String> {
    let text = entry.text();
    if names.contains(text) {
        return Ok(Selection::Name(text.to_owned()));
    } else if let Entry::Name(name) = entry {
        return Ok(Selection::Name(name.to_lowercase()));
    }
    let written = Pattern::new(text)?;
    if names.iter().any(|name| written.matches(name)) {
        return Ok(Selection::Pattern(written));
    }
    Ok(Selection::Pattern(
        Pattern::new(&lower_case_pattern(text)).unwrap_or(written),
    ))
}

/// The letter after a backslash keeps its case, since `\D` is the opposite of `\d`.
fn lower_case_pattern(text: &str) -> String {
    let mut lowered = String::new();
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        lowered.extend(letter.to_lowercase());
        if letter == '\\' {
            lowered.extend(letters.next());
        }
    }
    lowered
}
