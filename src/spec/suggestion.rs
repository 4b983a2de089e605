//! Guessing which name was meant.

/// Only so many characters of a name are compared, since the distance takes quadratic time.
const COMPARED: usize = 200;

/// The candidate that is most like a misspelt name, unless over half of the longer would have to change.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |name: &str| String::from_iter(name.chars().take(COMPARED)).to_lowercase();
    let name = folded(name);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let other = folded(candidate);
        let distance = strsim::osa_distance(&name, &other);
        let length = name.chars().count().max(other.chars().count());
        let is_near = distance <= length / 2 || other.starts_with(&name);
        is_near.then(|| (distance, -strsim::jaro(&name, &other), candidate))
    });
    let best = scored.min_by(|a, b| a.partial_cmp(b).expect("a similarity is a number"));
    best.map(|(.., candidate)| candidate)
}

/// The end of a message that names the nearest candidate, or nothing.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(name, candidates) {
        Some(nearest) => format!("; did you mean `{nearest}`?"),
        None => String::new(),
    }
}
