//! The command lines of Strix, ltlsynt and Slugs, for the programs that call them. docs/stand-ins.md has all three.

mod ltlsynt;
mod run;
mod slugs;
mod strix;
mod version;

use std::ffi::OsString;
use std::path::Path;

use clap::ValueEnum;

use super::arguments::Tool;
use super::exit::Status;

impl Tool {
    /// The tool that a process is called as, by its own name or by `as`, and the tool's arguments.
    pub fn called(words: &[OsString]) -> Option<(Tool, &[OsString])> {
        let named = |word: &std::ffi::OsStr| {
            <Tool as ValueEnum>::from_str(word.to_str()?, IGNORE_CASE).ok()
        };
        let (program, arguments) = words.split_first()?;
        if let Some(tool) = Path::new(program).file_stem().and_then(named) {
            return Some((tool, arguments));
        }
        match arguments {
            [command, tool, rest @ ..] if command == "as" => Some((named(tool)?, rest)),
            _ => None,
        }
    }

    pub fn run(self, arguments: &[OsString]) -> Status {
        match self {
            Tool::Slugs => slugs::main(arguments),
            Tool::Strix => strix::main(arguments),
            Tool::Ltlsynt => ltlsynt::main(arguments),
        }
    }
}

const IGNORE_CASE: bool = true;
