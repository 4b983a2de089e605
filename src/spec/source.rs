//! Text as people save it, decoded in one place.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Excerpt, InputError};
use super::limits;

/// Characters shown on each side of a fault.
const CONTEXT: usize = 40;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    pub(super) fn of<R: pest::RuleType>(pair: &pest::iterators::Pair<R>) -> Span {
        Span::new(
            pair.as_span().start(),
            pair.as_span().start() + pair.as_str().trim_end().len(),
        )
    }

    /// The same bytes in a text that has so many more before them.
    pub fn shifted(self, offset: usize) -> Span {
        Span::new(offset + self.start as usize, offset + self.end as usize)
    }

    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end,
            ..self
        }
    }
}

/// A named text with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// The lines of its file that come before it.
    pub lines_before: usize,
    /// The files that it includes follow it in the text. These are their offsets and names.
    pub included: Vec<(usize, String)>,
    /// For a stored text, the files that it included when it was first read. No others are opened then.
    pub stored_files: Option<Vec<Source>>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Result<Source, InputError> {
        Source::from_bytes(name, text.as_bytes())
    }

    pub fn open(path: &Path) -> Result<Source, InputError> {
        let name = path.display().to_string();
        let file = std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
        Source::read(&name, file)
    }

    pub fn read(name: &str, stream: impl Read) -> Result<Source, InputError> {
        let mut bytes = Vec::new();
        stream
            .take(limits::BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(name, &error))?;
        Source::from_bytes(name, &bytes)
    }

    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Source, InputError> {
        if bytes.len() > limits::BYTES {
            return Err(InputError::new(
                name,
                format!(
                    "the input is larger than the limit of {} MiB",
                    limits::MEBIBYTES
                ),
            ));
        }
        let mut text = decode(bytes).into_owned();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let source = Source {
            name: name.to_owned(),
            text,
            lines_before: 0,
            included: Vec::new(),
            stored_files: None,
        };
        match source.text.find('\0') {
            Some(at) => Err(source.error(
                Span::new(at, at + 1),
                "this is not text in UTF-8, UTF-16 or Windows-1252",
            )),
            None => Ok(source),
        }
    }

    pub fn has_ending(&self, ending: &str) -> bool {
        let own = Path::new(&self.name).extension();
        own.is_some_and(|own| own.eq_ignore_ascii_case(ending))
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// Adds the text of another file behind its own, and gives the offset of that.
    pub fn append(&mut self, other: &Source) -> usize {
        self.text.push('\n');
        let offset = self.text.len();
        self.text += &other.text;
        self.included.push((offset, other.name.clone()));
        offset
    }

    /// The name and the text of each file, its own first.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        let included = self.included.iter().map(|(start, name)| (*start, name));
        // A line break stands before each included text.
        let ends = included
            .clone()
            .map(|(start, _)| start - 1)
            .chain([self.text.len()]);
        let files = [(0, &self.name)].into_iter().chain(included).zip(ends);
        files.map(|((start, name), end)| (name.as_str(), &self.text[start..end]))
    }

    /// The offset and the name of the file that has a place.
    pub fn file(&self, span: Span) -> (usize, &str) {
        let included = self
            .included
            .iter()
            .rfind(|(offset, _)| *offset <= span.start as usize);
        included.map_or((0, &self.name), |(offset, name)| (*offset, name))
    }

    /// The line of a place in its file, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let (offset, _) = self.file(span);
        self.lines_before + self.text[offset..span.start as usize].matches('\n').count() + 1
    }

    pub fn error(&self, span: Span, cause: impl Into<String>) -> InputError {
        let before = self.text[..span.start as usize]
            .rsplit('\n')
            .next()
            .unwrap_or_default();
        let rest = self.text[span.start as usize..]
            .split('\n')
            .next()
            .unwrap_or_default();
        let text: String = self
            .slice(span)
            .chars()
            .take_while(|&c| c != '\n')
            .take(CONTEXT)
            .collect();
        let column = before.chars().count() + 1;
        InputError::new(self.file(span).1, cause).at(Excerpt {
            line: self.line(span),
            column,
            before: before
                .chars()
                .skip(column.saturating_sub(CONTEXT + 1))
                .collect(),
            after: rest[text.len()..].chars().take(CONTEXT).collect(),
            text,
        })
    }
}

pub fn unreadable(name: &str, error: &std::io::Error) -> InputError {
    match error.kind() {
        std::io::ErrorKind::OutOfMemory => InputError::out_of_memory(name),
        _ => InputError::new(name, format!("cannot be read: {error}")),
    }
}

fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (text, ..) = likely_encoding(bytes).decode(bytes);
    text
}

/// The encoding of a text without a byte-order mark. UTF-16 shows by the zero halves of its ASCII characters.
pub fn likely_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLED_BYTES: usize = 1024;
    /// In UTF-16, at least one byte in so many is taken to be such a half.
    const BYTES_PER_ZERO: usize = 8;

    let sample = &bytes[..bytes.len().min(SAMPLED_BYTES)];
    let enough = (sample.len() / BYTES_PER_ZERO).max(1);
    let [in_first_halves, in_second_halves] = [0, 1].map(|half| {
        let halves = sample.iter().skip(half).step_by(2);
        halves.filter(|&&byte| byte == 0).count() >= enough
    });
    match (in_first_halves, in_second_halves) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// White space, and the invisible characters that editors and pasting leave behind.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(
            c,
            '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{1A}'
        )
}
