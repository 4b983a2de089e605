//! Naming the format of a text that is no specification at all.

use std::sync::LazyLock;

use regress::Regex;

use super::error::InputError;
use super::source::{Source, Span, is_blank};

/// How a text starts, and what it then is.
static FORMATS: LazyLock<[(Regex, &str); 4]> = LazyLock::new(|| {
    [
        (
            r#"^(\[\s*)*\{\s*("([^"\\]|\\.)*"\s*:|\})|^(\[\s*)+["\d]"#,
            "JSON",
        ),
        (r"^<(\?xml|!DOCTYPE|!doctype|html)", "XML or HTML"),
        (r"^\{\\rtf", "RTF"),
        (
            r"^((UN)?REALIZABLE\s+)?a[ai]g( \d+){5}",
            "a circuit in AIGER",
        ),
    ]
    .map(|(start, name)| (Regex::new(start).expect("the expression is right"), name))
});

/// The error for a text that could not be read, if it is in a format that is easy to tell.
pub fn other_format(source: &Source) -> Option<InputError> {
    let text = source.text.trim_start_matches(is_blank);
    let (_, name) = FORMATS
        .iter()
        .find(|(start, _)| start.find(text).is_some())?;
    let at = source.text.len() - text.len();
    let cause = format!(
        "this is {name}, but a specification is plain text in LTL, TLSF, Spectra, Slugs or HOA"
    );
    Some(source.error(Span::new(at, at + 1), cause))
}
