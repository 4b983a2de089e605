//! Partition files: `.inputs a b` and `.outputs c`.

use super::error::InputError;
use super::lists::{EMPTY_PATTERN, Entry, Lists, pattern_length};
use super::scan::{quotation_length, skip_comments, unquote};
use super::signals::Side;
use super::source::{Source, Span, is_blank};
use super::typed_entry;
use crate::index::Interner;

const QUOTES: [char; 2] = ['"', '“'];

fn separates(c: char) -> bool {
    is_blank(c) || c == ',' || c == ';'
}

/// The lists of a file, each under its heading, for ltlsynt. That knows no types.
pub fn entries(source: &Source) -> Result<Vec<(Side, Vec<Entry>)>, InputError> {
    // A `//` that no comment follows is the pattern that matches any name.
    let line = |line: &str| match line.trim_end().strip_suffix(EMPTY_PATTERN) {
        Some(start) if start.ends_with(is_blank) => format!("{start}/^/\n"),
        _ => format!("{line}\n"),
    };
    let source = Source::new(
        &source.name,
        &String::from_iter(source.text.lines().map(line)),
    )?;
    let lists = placed_entries(&source, |_| true)?.into_iter();
    let unplaced = |entries: Placed| entries.into_iter().map(|(entry, _)| entry).collect();
    Ok(lists
        .map(|(side, entries)| (side, unplaced(entries)))
        .collect())
}

/// Adds the lists of a file to those of a formula.
pub fn read(source: &Source, mut lists: Lists) -> Result<Lists, InputError> {
    let mut named = Interner::default();
    for (side, entries) in placed_entries(source, |word| lists.is_quoted(word))? {
        lists.open(side);
        for (entry, span) in entries {
            lists
                .add(&entry, side)
                .map_err(|cause| source.error(span, cause))?;
            if let Entry::Name(name) = &entry {
                named.extend(lists.signals.find(name));
            }
        }
    }
    lists.of_partition = named.into_iter().collect();
    Ok(lists)
}

type Placed = Vec<(Entry, Span)>;

/// A word for which `is_name` holds starts no typed entry.
fn placed_entries(
    source: &Source,
    is_name: impl Fn(&str) -> bool,
) -> Result<Vec<(Side, Placed)>, InputError> {
    let mut lists = Vec::new();
    let mut rest = skip_separators(&source.text);
    while !rest.is_empty() {
        let start = source.text.len() - rest.len();
        let length = word_length(rest);
        let span = Span::new(start, start + length.unwrap_or(rest.len()));
        let fail = |cause: String| source.error(span, cause);
        let length = length.ok_or_else(|| fail("this quotation is never closed".into()))?;
        let (word, mut after) = rest.split_at(length);
        let typed_length = typed_entry::length(rest).filter(|_| {
            rest.starts_with(QUOTES) && after.starts_with([':', '[']) || !is_name(word)
        });
        if let Some(side) = heading(word) {
            lists.push((side, Vec::new()));
            after = after.trim_start_matches(is_blank);
            after = after.strip_prefix(':').unwrap_or(after);
        } else if let Some((_, entries)) = lists.last_mut()
            && !word.starts_with('.')
        {
            if let Some(length) = typed_length {
                entries.push((
                    Entry::Typed(rest[..length].into()),
                    Span::new(start, start + length),
                ));
                after = &rest[length..];
            } else {
                entries.push((entry(word), span));
            }
        } else {
            return Err(fail(format!(
                "expected `.inputs` or `.outputs`, found `{word:.60}`"
            )));
        }
        rest = skip_separators(after);
    }
    if lists.is_empty() {
        return Err(InputError::new(
            &source.name,
            "the partition has neither `.inputs` nor `.outputs`",
        ));
    }
    Ok(lists)
}

fn skip_separators(mut text: &str) -> &str {
    loop {
        text = skip_comments(text);
        match text.strip_prefix(separates) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// None for a quotation that is never closed.
fn word_length(text: &str) -> Option<usize> {
    if text.starts_with(QUOTES) {
        return quotation_length(text);
    }
    let is_heading = text.starts_with('.');
    let ends_word = |c| separates(c) || (is_heading && c == ':');
    let plain = || text.find(ends_word).unwrap_or(text.len());
    let ends_entry = |after: &str| after.chars().next().is_none_or(separates);
    Some(pattern_length(text, ends_entry).unwrap_or_else(plain))
}

fn heading(word: &str) -> Option<Side> {
    match word.to_lowercase().as_str() {
        ".inputs" | ".input" => Some(Side::Input),
        ".outputs" | ".output" => Some(Side::Output),
        _ => None,
    }
}

fn entry(word: &str) -> Entry {
    if word.starts_with(QUOTES) {
        Entry::Name(unquote(word))
    } else {
        match Entry::new(word) {
            Entry::Typed(name) => Entry::Name(name),
            entry => entry,
        }
    }
}
