//! `otf-synth as slugs`

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Parser;
use serde_json::json;

use super::run::{watched, with_arguments};
use crate::cli::exit::{Failure, Status, note};
use crate::cli::output;
use crate::cli::watch::Watch;
use crate::synthesis::{StateGraph, state_graph};
use crate::{Effort, Error, Language, Options, Reader, Verdict, synthesise};

/// otf-synth with the flags, files and output of Slugs
#[derive(Parser)]
#[command(
    name = "slugs",
    no_binary_name = true,
    args_override_self = true,
    max_term_width = 110
)]
#[command(after_help = "Exit status:\n  0 either verdict   1 bad usage or file   3 out of memory")]
struct Slugs {
    /// A specification in either format
    file: PathBuf,
    /// Print the states of a controller
    #[arg(long = "explicitStrategy")]
    explicit_strategy: bool,
    /// Print them as JSON
    #[arg(long = "jsonOutput", requires = "explicit_strategy")]
    json_output: bool,
    /// The system must win from every state that the initial conditions allow
    #[arg(long = "sysInitRoboticsSemantics")]
    all_initial: bool,
}

pub fn main(arguments: &[OsString]) -> Status {
    with_arguments(arguments, |slugs: Slugs| watched(|watch| slugs.run(watch)))
}

impl Slugs {
    fn run(&self, watch: &Watch) -> Result<Status, Failure> {
        let reader = Reader::new().language(Language::Slugs);
        let reader = if self.all_initial {
            reader.all_initial()
        } else {
            reader
        };
        let spec = reader.read_file(&self.file)?;
        let options = Options {
            controller: self.explicit_strategy,
            counter_strategy: false,
            cooperation: false,
            effort: Effort::Fast,
            listable: false,
            ..watch.options()
        };
        let outcome = synthesise(&spec, &options)?;
        let verdict = match outcome.verdict {
            Verdict::Realizable => "realizable",
            Verdict::Unrealizable => "unrealizable",
            Verdict::Unknown(limit) => return Err(Error::Limit(limit).into()),
        };
        let graph = outcome
            .controller
            .map(|controller| state_graph(&controller, &options))
            .transpose()?;
        watch.finish();
        note(format_args!("RESULT: Specification is {verdict}."));
        if let Some(graph) = graph {
            output::print(if self.json_output {
                as_json(&graph)
            } else {
                as_text(&graph)
            })?;
        }
        Ok(Status::Success)
    }
}

/// A rank is the goal that Slugs pursues. Our controllers need not have one, so it is always 0.
fn as_json(graph: &StateGraph) -> String {
    let mut nodes = Vec::new();
    for (number, state) in graph.states.iter().enumerate() {
        let bits = Vec::from_iter(state.bits.iter().copied().map(u8::from));
        nodes.push(format!(
            "\"{number}\": {}",
            json!({"rank": 0, "state": bits, "trans": state.successors})
        ));
    }
    format!(
        "{{\"version\": 0,\n\"slugs\": \"0.0.1\",\n\"variables\": {},\n\"nodes\": {{\n{}\n}}}}\n",
        json!(graph.bit_names),
        nodes.join(",\n")
    )
}

fn as_text(graph: &StateGraph) -> String {
    let mut text = String::new();
    for (number, state) in graph.states.iter().enumerate() {
        let values = graph.bit_names.iter().zip(&state.bits);
        let values = Vec::from_iter(values.map(|(name, &bit)| format!("{name}:{}", u8::from(bit))));
        text += &format!("State {number} with rank 0 -> <{}>\n", values.join(", "));
        text += &match &Vec::from_iter(state.successors.iter().map(usize::to_string))[..] {
            [] => "\tWith no successors.\n".into(),
            successors => format!("\tWith successors : {}\n", successors.join(", ")),
        };
    }
    text
}
