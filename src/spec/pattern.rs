//! The regular expressions that select signals.

/// The classes that C++ has besides those of ECMAScript, as in `[[:digit:]]`.
const POSIX_CLASSES: [(&str, &str); 15] = [
    ("alnum", "0-9A-Za-z"),
    ("alpha", "A-Za-z"),
    ("blank", r" \t"),
    ("cntrl", r"\x00-\x1f\x7f"),
    ("d", r"\d"),
    ("digit", r"\d"),
    ("graph", "!-~"),
    ("lower", "a-z"),
    ("print", " -~"),
    ("punct", r"!-\/:-@\[-`{-~"),
    ("s", r"\s"),
    ("space", r"\s"),
    ("upper", "A-Z"),
    ("w", r"\w"),
    ("xdigit", "0-9A-Fa-f"),
];

pub struct Pattern(regress::Regex);

impl Pattern {
    /// Compiles an expression with the slashes round it. The error is the cause of a refusal.
    pub fn new(text: &str) -> Result<Pattern, String> {
        let inside = text.strip_prefix('/').unwrap_or(text);
        let inside = inside.strip_suffix('/').unwrap_or(inside);
        let compile =
            |plain: String| regress::Regex::new(&plain).map_err(|error| error.to_string());
        let compiled = without_posix_classes(inside).and_then(compile);
        compiled
            .map(Pattern)
            .map_err(|cause| format!("`{text}` is no regular expression: {cause}"))
    }

    pub fn matches(&self, name: &str) -> bool {
        self.0.find(name).is_some()
    }
}

fn without_posix_classes(mut rest: &str) -> Result<String, String> {
    let mut plain = String::new();
    let mut is_in_brackets = false;
    let mut is_escaped = false;
    while let Some(c) = rest.chars().next() {
        if is_in_brackets
            && !is_escaped
            && let Some((name, after)) = rest.strip_prefix("[:").and_then(|it| it.split_once(":]"))
        {
            let mut classes = POSIX_CLASSES.iter();
            let class = classes.find(|(known, _)| known.eq_ignore_ascii_case(name));
            let (_, members) = class.ok_or_else(|| format!("there is no class `[:{name}:]`"))?;
            plain += members;
            rest = after;
            continue;
        }
        if !is_escaped && matches!(c, '[' | ']') {
            is_in_brackets = c == '[';
        }
        is_escaped = !is_escaped && c == '\\';
        plain.push(c);
        rest = &rest[c.len_utf8()..];
    }
    Ok(plain)
}
