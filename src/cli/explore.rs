//! `otf-synth explore`

use super::arguments::{Explore, Picture};
use super::corpus::has_ending;
use super::destination::Files;
use super::exit::{Failure, Status};
use super::output;
use super::solve::unknown;
use super::watch::Watch;
use crate::Error;
use crate::experiment::explore;

pub fn run(arguments: &Explore) -> Result<Status, Failure> {
    let Explore { input, search, .. } = arguments;
    let path = arguments.output.as_deref();
    if let Some(path) = path {
        Files::reading(input.paths().chain(search.guide.as_deref())).write(path)?;
    }
    let by_ending = match path.is_some_and(|it| has_ending(it, "dot") || has_ending(it, "gv")) {
        true => Picture::Dot,
        false => Picture::Svg,
    };
    Watch::over(
        search,
        |limit, _| unknown(limit),
        |watch| {
            let spec = input.read_before_writing(&arguments.output)?;
            let fragment = explore(&spec, &watch.options()).map_err(|error| match error {
                Error::TooLarge => Failure {
                    message:
                        "the explored part of the game is too large to draw: --stats says how large"
                            .into(),
                    ..error.into()
                },
                _ => error.into(),
            })?;
            let picture = match arguments.format.unwrap_or(by_ending) {
                Picture::Svg => fragment.svg(),
                Picture::Dot => fragment.dot(),
            };
            watch.finish();
            // A picture on standard output stands alone, so that it can be piped on.
            let goes_to_file = path.is_some_and(|path| !output::is_standard_output(path));
            let summary = if goes_to_file {
                format!("{fragment}\n")
            } else {
                String::new()
            };
            output::answer(&summary, Some(picture.into_bytes()), path, watch)?;
            Ok(fragment.verdict.into())
        },
    )
}
