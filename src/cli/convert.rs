//! `otf-synth convert`

use super::arguments::Convert;
use super::exit::{Failure, Status};
use super::output;
use super::watch::Watch;
use crate::synthesis::convert;
use crate::{Error, Handle};

pub fn run(arguments: &Convert) -> Result<Status, Failure> {
    let last_words = |limit, _: &Handle| Failure::from(Error::Limit(limit)).report();
    Watch::over(&arguments.search, last_words, |watch| {
        let spec = arguments.input.read()?;
        let text = convert(&spec, arguments.to, &watch.options())?;
        watch.finish();
        output::print(text).map(|()| Status::Success)
    })
}
