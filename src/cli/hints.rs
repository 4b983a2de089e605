//! Slips on the command line that make a word look like a file.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;

use crate::spec::nearest;

/// A word that is no option and no option's value.
struct Positional<'a> {
    at: usize,
    word: &'a str,
    /// The option that it follows, and that option's value.
    after: Option<(&'a str, &'a str)>,
}

/// For a command line that has failed: what was meant by a word that is no file.
pub fn hint(root: &Command, arguments: &[OsString]) -> Option<String> {
    let words: Vec<_> = arguments
        .iter()
        .map(|word| word.to_str().unwrap_or_default())
        .collect();
    let subcommand = root.find_subcommand(words.first()?);
    let first = usize::from(subcommand.is_some());
    let commands = || {
        let visible = root
            .get_subcommands()
            .filter(|command| !command.is_hide_set());
        visible.map(Command::get_name)
    };
    for Positional { at, word, after } in positionals(subcommand.unwrap_or(root), &words[first..]) {
        if word == "-" || Path::new(word).exists() {
            continue;
        }
        let looks_like_a_file = word.contains('/') || has_known_ending(word);
        if subcommand.is_none() && commands().any(|name| name == word) {
            let others = [&words[..at], &words[at + 1..]].concat().join(" ");
            return Some(format!(
                "the command `{word}` must come first: otf-synth {word} {others}"
            ));
        } else if let Some((list @ ("--ins" | "--outs"), names)) = after
            && !looks_like_a_file
        {
            let [names, more] = [names, word].map(|names| names.trim_matches(','));
            return Some(format!(
                "there is no file `{word}`; if it is a signal, separate the names by commas: {list} {names},{more}"
            ));
        } else if subcommand.is_none()
            && !looks_like_a_file
            && let Some(command) = nearest(word, commands())
        {
            return Some(format!(
                "there is no file or command `{word}`; did you mean the command `{command}`?"
            ));
        }
    }
    None
}

/// Whether a text ends as the files that we read do.
pub fn has_known_ending(text: &str) -> bool {
    let ending = Path::new(text).extension().unwrap_or_default();
    let known = [
        "ltl", "ltlf", "tlsf", "ehoa", "txt", "part", "aag", "aig", "csv", "vcd",
    ];
    known.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

fn positionals<'a>(command: &Command, words: &[&'a str]) -> Vec<Positional<'a>> {
    let mut found = Vec::new();
    let mut after = None;
    let mut words = words.iter().copied().enumerate();
    while let Some((at, word)) = words.next() {
        if word == "-" || !word.starts_with('-') {
            let after = after.take();
            found.push(Positional { at, word, after });
        } else if takes_value(command, word) {
            after = words.next().map(|(_, value)| (word, value));
        } else {
            after = word.split_once('=');
        }
    }
    found
}

fn takes_value(command: &Command, option: &str) -> bool {
    let mut valued = command
        .get_arguments()
        .filter(|argument| argument.get_action().takes_values());
    valued.any(|argument| match option.strip_prefix("--") {
        Some(long) => {
            let aliases = argument.get_all_aliases().unwrap_or_default();
            argument.get_long() == Some(long) || aliases.contains(&long)
        }
        None => argument
            .get_short()
            .is_some_and(|short| option == format!("-{short}")),
    })
}
