//! The lists of inputs and outputs that go with an LTL formula.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::signals::{Side, Signals};
use super::typed_entry;
use crate::ltl::Signal;

pub const EMPTY_PATTERN: &str = "//";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Entry {
    Name(String),
    /// A regular expression, with the slashes around it.
    Pattern(String),
    /// A name and a type, unless the formula has a signal of this very name.
    Typed(String),
}

impl Entry {
    pub fn new(text: &str) -> Entry {
        match expression(text) {
            Some(_) => Entry::Pattern(text.to_owned()),
            None => Entry::without_pattern(text),
        }
    }

    pub fn without_pattern(text: &str) -> Entry {
        match typed_entry::length(text) == Some(text.len()) {
            true => Entry::Typed(text.to_owned()),
            false => Entry::Name(text.to_owned()),
        }
    }

    pub fn text(&self) -> &str {
        let (Entry::Name(text) | Entry::Pattern(text) | Entry::Typed(text)) = self;
        text
    }

    /// The entries of a list with commas. Quotes, enumerations and the slashes of a pattern may hold commas too.
    pub fn split(list: &str) -> Vec<Entry> {
        Entry::split_with(list, typed_entry::length)
    }

    /// The same for ltlsynt, which knows no types, drops all spaces, and takes `//` for any name.
    pub fn split_as_ltlsynt(list: &str) -> Vec<Entry> {
        let mut is_quoted = false;
        let is_kept = |&c: &char| {
            is_quoted ^= c == '"';
            is_quoted || !c.is_ascii_whitespace()
        };
        let list = String::from_iter(list.chars().filter(is_kept));
        let untyped = |entry| match entry {
            Entry::Name(text) if text == EMPTY_PATTERN || text == "/" => Entry::Pattern(text),
            Entry::Typed(text) => Entry::Name(text),
            entry => entry,
        };
        let entries = Entry::split_with(&list, |_| None);
        entries.into_iter().map(untyped).collect()
    }

    fn split_with(list: &str, typed_length: fn(&str) -> Option<usize>) -> Vec<Entry> {
        let mut entries = Vec::new();
        let mut rest = list.trim_start();
        while !rest.is_empty() {
            let ends_entry =
                |after: &str| matches!(after.trim_start().chars().next(), None | Some(','));
            let typed = || typed_length(rest).filter(|&length| ends_entry(&rest[length..]));
            let length = pattern_length(rest, ends_entry)
                .or_else(typed)
                .unwrap_or_else(|| name_length(rest));
            let text = rest[..length].trim_end();
            let quoted = text
                .strip_prefix('"')
                .and_then(|text| text.strip_suffix('"'));
            let entry = quoted.map_or_else(|| Entry::new(text), |name| Entry::Name(name.into()));
            if !entry.text().is_empty() {
                entries.push(entry);
            }
            rest = rest[length..].trim_start();
            rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
        }
        entries
    }
}

fn expression(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('/')?.strip_suffix('/')?;
    (!inside.is_empty()).then_some(inside)
}

/// The length of the `/regex/` that a text starts with, if what follows it can end an entry.
pub fn pattern_length(text: &str, ends_entry: impl Fn(&str) -> bool) -> Option<usize> {
    let line = text.strip_prefix('/')?.lines().next()?;
    if line.strip_prefix('/').is_some_and(&ends_entry) {
        return None;
    }
    let mut ends = line.match_indices('/').map(|(at, _)| at + "//".len());
    ends.find(|&end| expression(&text[..end]).is_some() && ends_entry(&text[end..]))
}

/// The length up to the first comma outside quotes.
fn name_length(text: &str) -> usize {
    let mut is_quoted = false;
    let comma = text.find(|c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    });
    comma.unwrap_or(text.len())
}

#[derive(Clone, Default)]
pub struct Lists {
    /// Those that are declared by name.
    pub signals: Signals,
    /// Those of them that a partition file names.
    pub of_partition: Vec<Signal>,
    pub patterns: Vec<(String, Side)>,
    /// The sides that have a list, even an empty one.
    listed: Vec<Side>,
    /// The names that the formula has in quotes.
    quoted: FxHashSet<String>,
}

impl Lists {
    pub fn new(quoted: FxHashSet<String>) -> Lists {
        Lists {
            quoted,
            ..Lists::default()
        }
    }

    /// Whether a text that starts as an entry does is a name, because the formula has it.
    pub fn is_quoted(&self, text: &str) -> bool {
        self.quoted.contains(text)
    }

    pub fn open(&mut self, side: Side) {
        self.listed.push(side);
    }

    /// The error is the cause of a refusal.
    pub fn add(&mut self, entry: &Entry, side: Side) -> Result<(), String> {
        match entry {
            Entry::Name(name) => _ = self.signals.declare(name, side)?,
            Entry::Pattern(text) => self.patterns.push((text.clone(), side)),
            Entry::Typed(name) if self.is_quoted(name) => _ = self.signals.declare(name, side)?,
            Entry::Typed(text) => {
                _ = self
                    .signals
                    .declare_variable(typed_entry::variable(text)?, side)?
            }
        }
        Ok(())
    }

    pub fn unlisted(&self) -> Vec<Side> {
        let mut sides = vec![Side::Input, Side::Output];
        sides.retain(|side| !self.listed.contains(side));
        sides
    }
}
