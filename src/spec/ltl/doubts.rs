//! With one list left out, any word becomes a signal. These are the ones that may be meant otherwise.

use crate::spec::signals::Side;
use crate::spec::source::Span;
use crate::spec::suggestion::nearest;

/// So many signals are named where none is the likely one.
const MOST_NAMED: usize = 5;

/// The doubt about a word that no list has, and that is read as a signal.
pub fn undeclared(name: &str, side: Side, is_known: impl Fn(&str) -> bool) -> Option<String> {
    let taken = format!("`{name}` is not declared, and is read as {}", side.noun());
    let rest = name.trim_start_matches(['G', 'F', 'X']);
    let letters = &name[..name.len() - rest.len()];
    if let Some(constant) = strix_constant(name) {
        Some(format!(
            "{taken}, but in Strix it is a constant: write `{constant}` for that, or give both lists"
        ))
    } else if let Some(operand) = name
        .strip_prefix(['Y', 'Z', 'O', 'H', 'N'])
        .filter(|rest| is_known(rest))
    {
        let letter = &name[..1];
        Some(format!(
            "{taken}: for the operator, write `{letter} {operand}`"
        ))
    } else if letters.is_empty() {
        None
    } else if rest.is_empty() || rest.starts_with('[') {
        Some(format!("{taken}: as an operator, its operand is missing"))
    } else if letters.len() == 1 && rest.starts_with(|c: char| c.is_ascii_digit()) {
        None
    } else {
        let spot = spot_reading(name);
        Some(format!(
            "{taken}, but Spot reads operators here: write `{spot}` for that, or declare it"
        ))
    }
}

pub fn strix_constant(name: &str) -> Option<bool> {
    match name {
        "tt" => Some(true),
        "ff" => Some(false),
        _ => None,
    }
}

/// The word with a space after each letter that Spot takes for an operator.
fn spot_reading(word: &str) -> String {
    let mut reading = String::new();
    let mut rest = word;
    while let Some(after) = rest.strip_prefix(['G', 'F', 'X'])
        && !rest.eq_ignore_ascii_case("false")
        && !after.starts_with(|c: char| c.is_ascii_digit())
    {
        reading += &rest[..1];
        reading += " ";
        rest = after;
    }
    reading + rest
}

/// The doubt about a word that is read as operators and a name, though no list has the name.
pub fn split(word: &str, letters: usize) -> String {
    let (operators, name) = word.split_at(letters);
    format!(
        "`{word}` is read as `{operators} {name}`, though neither `{word}` nor `{name}` is declared: \
         write the space, or declare the signal"
    )
}

pub fn end_of_trace(name: &str, side: Side) -> String {
    format!(
        "`{name}` is not declared, and is read as {}, but FRET, LTLf2DFA and Lydia mean the end of the trace by \
         such a word: write `last` for the last step, or declare it",
        side.noun()
    )
}

pub fn other_case(name: &str, entry: &str, side: Side) -> String {
    format!(
        "`{name}` is read as {}, since the partition has `{entry}`: give both the same letter case",
        side.noun()
    )
}

pub fn overlined(name: &str, side: Side) -> String {
    format!(
        "`{name}` is not declared, and is read as {} with an accent: write `!` for a negation",
        side.noun()
    )
}

/// The doubt about an entry that stands for no signal, with the place of the signal that may be
/// meant. That is one of the `inferred`, which have gone to `side`.
pub fn unused(entry: &str, inferred: &[(&str, Span)], side: Side) -> (Option<Span>, String) {
    let listed = side.other().noun();
    let taken = side.noun();
    let unused = format!("`{entry}` is listed as {listed}, but the formula has no such signal");
    let names = inferred.iter().map(|&(name, _)| name);
    let Some((likely, advice)) = likely_signal(entry, names.clone()) else {
        let mut named: Vec<_> = names
            .take(MOST_NAMED)
            .map(|name| format!("`{name}`"))
            .collect();
        if inferred.len() > MOST_NAMED {
            named.push("...".into());
        }
        let named = named.join(", ");
        return (
            None,
            format!("{unused}; each of its others is read as {taken}: {named}"),
        );
    };
    let place = inferred.iter().find(|&&(name, _)| name == likely);
    (
        place.map(|&(_, span)| span),
        format!("{unused}, and `{likely}` is read as {taken}: {advice}"),
    )
}

/// The signal that an entry may be meant for, and what to write.
fn likely_signal<'a>(
    entry: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Option<(&'a str, String)> {
    let find = |test: &dyn Fn(&str) -> bool| names.clone().find(|name| test(name));
    let pieces: Vec<_> = entry.split([' ', '\t', '\n', ';']).collect();
    if let Some(name) = find(&|name| pieces.contains(&name)) {
        return Some((name, "separate the names by commas".into()));
    }
    if let Some((start, _)) = entry.split_once(['*', '?'])
        && let Some((_, end)) = entry.rsplit_once(['*', '?'])
        && let Some(name) = find(&|name| name.starts_with(start) && name.ends_with(end))
    {
        let [start, end] = [start, end].map(regress::escape);
        return Some((name, format!("a pattern is written `/^{start}.*{end}$/`")));
    }
    let is_of_bus = |name: &str| {
        let rest = name.strip_prefix(entry).unwrap_or_default();
        let index = rest.trim_matches(['[', ']', '_', '.']);
        !index.is_empty() && index.bytes().all(|digit| digit.is_ascii_digit())
    };
    if let Some(name) = find(&is_of_bus) {
        let bus = regress::escape(entry);
        return Some((
            name,
            format!("list each signal of a bus, or all as `/^{bus}[^a-z]/`"),
        ));
    }
    let name = nearest(entry.trim_matches(['/', '^', '$', '\'']), names)?;
    Some((name, "did you mean it?".into()))
}
