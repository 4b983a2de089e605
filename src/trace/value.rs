//! Values as people write them.

use crate::spec::{Type, Value};

/// Whether a character can stand between two values.
pub fn separates(c: char) -> bool {
    c.is_whitespace() || c == ','
}

/// Reads a value, or a list in brackets that nests at most so deep.
pub fn read_value(rest: &mut &str, element_type: &Type, depth: usize) -> Result<Value, String> {
    /// No array has more dimensions.
    const MOST_DEPTH: usize = 16;
    if let Some(inside) = rest.strip_prefix('[').filter(|_| depth > 0) {
        *rest = inside.trim_start();
        let mut values = Vec::new();
        while !rest.starts_with(']') {
            values.push(read_value(rest, element_type, depth.min(MOST_DEPTH) - 1)?);
            *rest = rest.trim_start_matches(separates);
        }
        *rest = &rest[1..];
        return Ok(Value::List(values));
    }
    let (word, after) = match rest
        .strip_prefix('"')
        .and_then(|quoted| quoted.split_once('"'))
    {
        Some(split) => split,
        None => rest.split_at(
            rest.find(|c| separates(c) || c == ']')
                .unwrap_or(rest.len()),
        ),
    };
    if word.is_empty() {
        return Err("a value or a `]` is missing".into());
    }
    *rest = after;
    Ok(element_type.parse(word))
}
