//! The languages of specifications, and telling them apart.

use super::scan::skip_comments;
use super::source::Source;

/// The languages of specifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// One LTL formula, whose variables are declared apart from it, or a list of statements.
    Ltl,
    /// The Temporal Logic Synthesis Format.
    Tlsf,
    /// The language of the Spectra tools.
    Spectra,
    /// Either format of Slugs.
    Slugs,
    /// A deterministic automaton in the Hanoi Omega-Automata format, with `controllable-AP`.
    Hoa,
}

impl Language {
    /// By the start of the text, or else by the file's ending.
    pub(super) fn of(source: &Source) -> Language {
        let has_ending = |endings: &[&str]| endings.iter().any(|ending| source.has_ending(ending));
        if has_ending(&["tlsf"]) || starts_as_tlsf(&source.text) {
            Language::Tlsf
        } else if starts_as_slugs(&source.text) || has_ending(&["slugsin", "structuredslugs"]) {
            Language::Slugs
        } else if starts_as_spectra(&source.text) || has_ending(&["spectra"]) {
            Language::Spectra
        } else if skip_comments(&source.text).starts_with("HOA:") || has_ending(&["ehoa"]) {
            Language::Hoa
        } else {
            Language::Ltl
        }
    }

    pub(super) fn named(name: &str) -> Option<Language> {
        let all = [
            Language::Ltl,
            Language::Tlsf,
            Language::Spectra,
            Language::Slugs,
            Language::Hoa,
        ];
        all.into_iter().find(|language| language.name() == name)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Language::Ltl => "LTL",
            Language::Tlsf => "TLSF",
            Language::Spectra => "Spectra",
            Language::Slugs => "Slugs",
            Language::Hoa => "HOA",
        }
    }
}

fn starts_as_tlsf(text: &str) -> bool {
    let opens = |word| {
        skip_comments(text)
            .strip_prefix(word)
            .is_some_and(|rest| skip_comments(rest).starts_with('{'))
    };
    ["INFO", "GLOBAL", "MAIN"].into_iter().any(opens)
}

fn starts_as_slugs(text: &str) -> bool {
    let header = skip_comments(text).strip_prefix('[');
    header.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_uppercase()))
}

/// No formula starts with `import "`, and one that starts with `module` goes on with an operator.
fn starts_as_spectra(text: &str) -> bool {
    const LTL_OPERATORS: [&str; 9] = ["U", "W", "R", "V", "M", "S", "T", "xor", "in"];
    const DECLARATIONS: [&str; 6] = ["env", "sys", "aux", "type", "define", "pattern"];
    let (first, rest) = first_word(text);
    let (second, after) = first_word(rest);
    let (third, _) = first_word(after);
    match first {
        "import" => skip_comments(rest).starts_with('"'),
        "module" | "spec" => {
            // A module may be called `M`.
            let declares = DECLARATIONS.contains(&third) && after.contains(';');
            let is_operator = LTL_OPERATORS.contains(&second) || second.eq_ignore_ascii_case("xor");
            rest.starts_with(char::is_whitespace)
                && !second.is_empty()
                && (!is_operator || declares)
        }
        _ => false,
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let mut text = skip_comments(text);
    while text.starts_with("--") && !text.starts_with("-->") {
        text = skip_comments(&text[text.find('\n').unwrap_or(text.len())..]);
    }
    text.split_at(
        text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .unwrap_or(text.len()),
    )
}
