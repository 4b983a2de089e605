//! The entries of lists and partition files that have a type, such as `speed:0..120`.

use std::sync::LazyLock;

use regress::Regex;

use super::scan::unquote;
use super::types::Type;
use super::variable::Variable;

/// Its groups are the name, the sizes and the type.
static ENTRY: LazyLock<Regex> = LazyLock::new(|| {
    let name = r#"("(?:[^"\\]|\\.)+"|[^\s",;:\[\]{}/]+)"#;
    let sizes = r"((?:\[\d+\])*)";
    let kind = r"(bool|bits *\d+|-?\d+ *\.\. *-?\d+|\{[^{}]*\})";
    Regex::new(&format!(r"^{name}{sizes} *: *{kind}(?=[\s,;]|$)")).expect("the expression is right")
});

/// The length of the typed entry that a text starts with.
pub fn length(text: &str) -> Option<usize> {
    ENTRY.find(text).map(|found| found.end())
}

/// The variable of a text that is a typed entry. The error is the cause of a refusal.
pub fn variable(text: &str) -> Result<Variable, String> {
    let found = ENTRY.find(text).expect("it is a typed entry");
    let [name, sizes, kind] =
        [1, 2, 3].map(|group| &text[found.group(group).expect("none is optional")]);
    let sizes = sizes.split(['[', ']']).filter(|size| !size.is_empty());
    let sizes = sizes.map(|size| size.parse().unwrap_or(usize::MAX));
    let element_type = element_type(kind).map_err(|cause| format!("in `{text}`, {cause}"))?;
    Ok(Variable::new(&name_in(name), element_type, sizes.collect()))
}

fn element_type(text: &str) -> Result<Type, String> {
    let number = |digits: &str| {
        digits
            .trim()
            .parse()
            .map_err(|_| format!("{digits} is too large"))
    };
    if let Some(list) = text
        .strip_prefix('{')
        .and_then(|list| list.strip_suffix('}'))
    {
        let names = Vec::from_iter(list.split(',').map(|name| name_in(name.trim())));
        if names
            .iter()
            .any(|name| name.is_empty() || name.starts_with(|c: char| c.is_ascii_digit()))
        {
            return Err("each value needs a name".into());
        }
        Type::enumeration(names)
    } else if let Some(count) = text.strip_prefix("bits") {
        Type::bits(number(count)?)
    } else if let Some((low, high)) = text.split_once("..") {
        Type::range(number(low)?, number(high)?)
    } else {
        Ok(Type::Boolean)
    }
}

fn name_in(text: &str) -> String {
    if text.starts_with('"') {
        unquote(text)
    } else {
        text.to_owned()
    }
}
