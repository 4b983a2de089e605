//! Where a trace comes from, and which format it has.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::fields::Fields;
use super::steps::Steps;
use super::table::Table;
use super::text::text;
use super::waveform::{Sampling, Waveform};
use crate::spec::{InputError, unreadable};

/// So many bytes show the format, the encoding and the header.
const SAMPLE_BYTES: u64 = 1 << 20;
/// A VCD file starts with one of these.
const VCD_KEYWORDS: [&str; 6] = [
    "$date",
    "$version",
    "$timescale",
    "$scope",
    "$comment",
    "$var",
];

/// A recorded run for [`check`](crate::check()), in CSV or VCD. The text tells which.
pub struct Trace<'a> {
    pub(crate) name: String,
    stream: Box<dyn Read + Send + 'a>,
    sampling: Sampling,
}

impl<'a> Trace<'a> {
    /// The trace in a stream. Errors give `name` as their origin.
    pub fn new(name: &str, stream: impl Read + Send + 'a) -> Trace<'a> {
        Trace {
            name: name.to_owned(),
            stream: Box::new(stream),
            sampling: Sampling::default(),
        }
    }

    /// The trace in a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Trace<'a>, InputError> {
        let name = path.as_ref().display().to_string();
        let file = std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
        Ok(Trace::new(&name, file))
    }

    /// Samples a waveform at the rising edges of this wire, such as `clk` or `bench.design.clk`.
    pub fn clock(mut self, wire: &str) -> Trace<'a> {
        self.sampling.clock = Some(wire.to_owned());
        self
    }

    /// Starts a waveform's run once this wire is low. With a `!` before its name, once it is high.
    pub fn reset(mut self, wire: &str) -> Trace<'a> {
        self.sampling.reset = Some(wire.to_owned());
        self
    }

    pub(crate) fn steps(mut self, fields: Fields) -> Result<Box<dyn Steps + 'a>, InputError> {
        let name = &self.name;
        let mut sample = Vec::new();
        let read = self
            .stream
            .by_ref()
            .take(SAMPLE_BYTES)
            .read_to_end(&mut sample);
        read.map_err(|error| unreadable(name, &error))?;
        let mut start = String::new();
        let decoded = text(&sample, std::io::empty()).read_to_string(&mut start);
        decoded.map_err(|error| unreadable(name, &error))?;

        if VCD_KEYWORDS.contains(&start.split_whitespace().next().unwrap_or_default()) {
            let stream = text(&sample, self.stream);
            return Ok(Box::new(Waveform::new(
                name,
                stream,
                &self.sampling,
                fields,
            )?));
        } else if start.contains('\0') {
            return Err(InputError::new(
                name,
                "this is not text: save it as CSV or VCD",
            ));
        } else if self.sampling.clock.is_some() || self.sampling.reset.is_some() {
            let cause =
                "a clock or a reset is for VCD, but this is a table, in which each row is a step";
            return Err(InputError::new(name, cause));
        }
        Ok(Box::new(Table::new(name, &sample, self.stream, fields)?))
    }
}

impl fmt::Debug for Trace<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Trace").field(&self.name).finish()
    }
}
