//! A line of input as the values of one step.

use crate::spec::suggestion;

/// One signal's value at the start of a text.
struct Setting<'a> {
    signal: usize,
    value: bool,
    rest: &'a str,
}

fn separates(c: char) -> bool {
    c.is_whitespace() || c == ','
}

/// The value of each signal. The line has a bit for each, or sets them by name.
pub fn values(line: &str, names: &[&str]) -> Result<Vec<bool>, String> {
    match bits(line) {
        Some(bits) if !bits.is_empty() && !names.contains(&line) => one_for_each(bits, names),
        _ if line == "-" => by_name("", names),
        _ => by_name(line, names),
    }
}

fn bits(line: &str) -> Option<Vec<bool>> {
    let digits = line.chars().filter(|&c| !separates(c));
    digits.map(|c| Some(c.to_digit(2)? == 1)).collect()
}

fn one_for_each(bits: Vec<bool>, names: &[&str]) -> Result<Vec<bool>, String> {
    if bits.len() == names.len() {
        return Ok(bits);
    }
    Err(format!(
        "expected {} bits, for {}, but found {}",
        names.len(),
        names.join(" "),
        bits.len()
    ))
}

fn by_name(mut rest: &str, names: &[&str]) -> Result<Vec<bool>, String> {
    let mut values = vec![false; names.len()];
    while !rest.is_empty() {
        let is_negated = rest.starts_with('!');
        let text = rest.strip_prefix('!').unwrap_or(rest);
        // Names may hold any character, so the longest that fits is meant.
        let settings = (0..names.len()).filter_map(|signal| setting(text, signal, names[signal]));
        let Some(setting) = settings.min_by_key(|setting| setting.rest.len()) else {
            let word = text.split(separates).next().unwrap_or_default();
            let hint = suggestion(word, names.iter().copied());
            return Err(format!(
                "`{}` sets none of your signals{hint}",
                word.escape_debug()
            ));
        };
        values[setting.signal] = setting.value != is_negated;
        rest = setting.rest.trim_start_matches(separates);
    }
    Ok(values)
}

/// Reads a name, with or without quotes, and perhaps `=0` or `=1`.
fn setting<'a>(text: &'a str, signal: usize, name: &str) -> Option<Setting<'a>> {
    let after = text
        .strip_prefix(name)
        .or_else(|| text.strip_prefix(&format!("\"{name}\"")))?;
    let value = !after.starts_with("=0");
    let rest = after
        .strip_prefix("=0")
        .or(after.strip_prefix("=1"))
        .unwrap_or(after);
    let is_whole = rest.is_empty() || rest.starts_with(separates);
    is_whole.then_some(Setting {
        signal,
        value,
        rest,
    })
}
