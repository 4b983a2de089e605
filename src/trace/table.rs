//! CSV as people save it. The header is the first row that names most of the signals.

use std::cmp::Reverse;
use std::io::{self, Read};

use csv::{ReaderBuilder, StringRecord};

use super::fields::{Binding, Fields};
use super::steps::{Letter, Steps};
use super::text::text;
use crate::spec::{InputError, Source, Span, unreadable};

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
/// The header is one of so many first rows.
const MOST_TITLE_ROWS: usize = 200;

/// The start of a table, as far as a sample shows it.
pub struct Heading {
    delimiter: u8,
    /// The rows above the header, without the empty lines.
    pub titles: Vec<StringRecord>,
    pub header: StringRecord,
    /// The first of those below it that are not empty.
    pub rows: Vec<StringRecord>,
}

fn reader<R: Read>(delimiter: u8, stream: R) -> csv::Reader<R> {
    let mut builder = ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true);
    builder.from_reader(stream)
}

fn is_empty(row: &StringRecord) -> bool {
    row.iter().all(|cell| cell.trim().is_empty())
}

impl Heading {
    /// None if no row names a signal.
    pub fn find(sample: &[u8], fields: &Fields) -> Option<Heading> {
        let mut candidates = Vec::new();
        for delimiter in DELIMITERS {
            let rows = reader(delimiter, text(sample, io::empty())).into_records();
            let rows = Vec::from_iter(rows.map_while(Result::ok).take(MOST_TITLE_ROWS));
            let score =
                |(at, row): (usize, &StringRecord)| (fields.coverage(row.iter()), Reverse(at));
            let best = rows.iter().enumerate().map(score).max();
            if let Some(score @ (1.., Reverse(at))) = best {
                let heading = Heading {
                    delimiter,
                    titles: rows[..at].to_vec(),
                    header: rows[at].clone(),
                    rows: rows[at + 1..]
                        .iter()
                        .filter(|row| !is_empty(row))
                        .cloned()
                        .collect(),
                };
                candidates.push((score, heading));
            }
        }
        // Of equally good ones, the first delimiter counts.
        let best = candidates
            .into_iter()
            .min_by_key(|&(score, _)| Reverse(score));
        best.map(|(_, heading)| heading)
    }
}

pub struct Table<'a> {
    rows: Rows<'a>,
    fields: Fields,
    binding: Binding,
    width: usize,
}

struct Rows<'a> {
    name: String,
    delimiter: u8,
    reader: csv::Reader<Box<dyn Read + 'a>>,
    /// The latest one.
    row: StringRecord,
}

impl<'a> Table<'a> {
    /// The text starts with the sample, and goes on in the stream.
    pub fn new(
        name: &str,
        sample: &[u8],
        rest: impl Read + 'a,
        fields: Fields,
    ) -> Result<Table<'a>, InputError> {
        let heading = Heading::find(sample, &fields);
        let (delimiter, titles) =
            heading.map_or((DELIMITERS[0], 0), |it| (it.delimiter, it.titles.len()));
        let mut rows = Rows {
            name: name.to_owned(),
            delimiter,
            reader: reader(delimiter, Box::new(text(sample, rest))),
            row: StringRecord::new(),
        };
        for _ in 0..=titles {
            if !rows.advance()? {
                return Err(InputError::new(name, "the trace is empty"));
            }
        }
        let names = Vec::from_iter(&rows.row);
        let binding = fields.bind(&names, "column");
        Ok(Table {
            binding: binding.map_err(|wrong| rows.error(wrong.name, wrong.cause))?,
            width: names.len(),
            fields,
            rows,
        })
    }
}

impl Rows<'_> {
    fn advance(&mut self) -> Result<bool, InputError> {
        let read = self.reader.read_record(&mut self.row);
        read.map_err(|error| unreadable(&self.name, &error.into()))
    }

    /// The line in which the row starts. The reader's own count takes in the empty lines before it.
    fn line(&self) -> u64 {
        let breaks = self.row.as_slice().matches('\n').count() as u64;
        (self.reader.position().line() - 1)
            .saturating_sub(breaks)
            .max(1)
    }

    /// An error in one cell of the row, or in all of it.
    fn error(&self, cell: Option<usize>, cause: String) -> InputError {
        let cells = Vec::from_iter(self.row.iter().map(|cell| cell.replace('\n', " ")));
        let source = Source {
            name: self.name.clone(),
            text: cells.join(&char::from(self.delimiter).to_string()),
            lines_before: self.line() as usize - 1,
            included: Vec::new(),
            stored_files: None,
        };
        let end = source.text.len();
        let span = cell.map_or(Span::new(0, end), |at| {
            let start = cells
                .iter()
                .take(at)
                .map(|cell| cell.len() + 1)
                .sum::<usize>()
                .min(end);
            Span::new(start, start + cells.get(at).map_or(0, String::len))
        });
        source.error(span, cause)
    }
}

impl Steps for Table<'_> {
    fn read(&mut self, letter: &mut Letter) -> Result<Option<u64>, InputError> {
        let rows = &mut self.rows;
        loop {
            match rows.advance()? {
                false => return Ok(None),
                true if is_empty(&rows.row) => {}
                true => break,
            }
        }
        // A stray delimiter would move the values into other columns.
        let mut surplus = rows.row.iter().skip(self.width);
        if let Some(at) = surplus.position(|cell| !cell.trim().is_empty()) {
            let cause = format!(
                "this row has more cells than the {} of the header",
                self.width
            );
            return Err(rows.error(Some(self.width + at), cause));
        }
        for &(at, field) in &self.binding.fields {
            let cell = rows.row.get(at).unwrap_or_default().trim();
            let set = self.fields.all[field].set_text(cell, letter);
            set.map_err(|cause| rows.error(Some(at), cause))?;
        }
        let checked = self.binding.check(letter);
        checked.map_err(|cause| rows.error(None, cause))?;
        Ok(Some(rows.line()))
    }

    fn place(&self, line: u64) -> String {
        format!("line {line}")
    }
}
