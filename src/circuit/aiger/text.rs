//! The bytes of an AIGER file, and places in them.

use std::borrow::Cow;

use crate::spec::{InputError, Source, Span};

/// The words that may stand on a line before the header.
pub const VERDICTS: [&str; 2] = ["REALIZABLE", "UNREALIZABLE"];

pub enum Text<'a> {
    /// Decoded, and without its comment, which may hold any bytes.
    Ascii(Source),
    Binary {
        name: &'a str,
        bytes: &'a [u8],
    },
}

impl<'a> Text<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8]) -> Result<Text<'a>, InputError> {
        let lines = || bytes.split_inclusive(|byte| b"\r\n".contains(byte));
        let is_preamble = |line: &[u8]| {
            let line = line.trim_ascii();
            line.is_empty() || VERDICTS.iter().any(|verdict| line == verdict.as_bytes())
        };
        let header = lines().find(|line| !is_preamble(line));
        if header.is_some_and(|header| header.starts_with(b"aig ")) {
            return Ok(Text::Binary { name, bytes });
        }
        let before_comment = lines().take_while(|line| line.trim_ascii() != b"c");
        let length = before_comment.map(<[u8]>::len).sum();
        Source::from_bytes(name, &bytes[..length]).map(Text::Ascii)
    }

    pub fn name(&self) -> &str {
        match self {
            Text::Ascii(source) => &source.name,
            Text::Binary { name, .. } => name,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Text::Ascii(source) => source.text.as_bytes(),
            Text::Binary { bytes, .. } => bytes,
        }
    }

    pub fn slice(&self, span: Span) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes()[span.start as usize..span.end as usize])
    }

    /// A binary file has no lines to speak of, so its places are offsets, counted from 0.
    pub fn error(&self, span: Span, cause: impl Into<String>) -> InputError {
        match self {
            Text::Ascii(source) => source.error(span, cause),
            Text::Binary { name, .. } => {
                InputError::new(name, format!("at byte {}: {}", span.start, cause.into()))
            }
        }
    }
}
