//! Results files: JSON Lines that only ever grow, so that an interrupted run loses one row at most.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::row::{Row, VERSION};
use crate::spec::{InputError, Source, Span};

/// The rows of a results file. A row that was cut off while it was being written is passed over.
pub fn load(path: &Path) -> Result<Vec<Row>, InputError> {
    let source = Source::open(path)?;
    let mut rows = Vec::new();
    let mut start = 0;
    for line in source.text.split('\n') {
        let fail = |cause: String| Err(source.error(Span::new(start, start + line.len()), cause));
        match serde_json::from_str::<Row>(
            line.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}'),
        ) {
            Ok(row) if row.version == VERSION => rows.push(row),
            Ok(row) if row.version > VERSION => {
                return fail(format!(
                    "this row has format version {}; update otf-synth to read it",
                    row.version
                ));
            }
            Ok(_) => return fail("this is no row of a results file: it has no `version`".into()),
            Err(error) if error.is_eof() => {}
            Err(error) => return fail(format!("this is no row of a results file: {error}")),
        }
        start += line.len() + 1;
    }
    Ok(rows)
}

pub struct Store(File);

impl Store {
    pub fn open(path: &Path) -> std::io::Result<Store> {
        let mut file = File::options().create(true).append(true).open(path)?;
        if path.is_file()
            && std::fs::read(path)?
                .last()
                .is_some_and(|&last| last != b'\n')
        {
            file.write_all(b"\n")?;
        }
        Ok(Store(file))
    }

    /// One write for each row, so that jobs and shards can share a file.
    pub fn add(&self, row: &Row) -> std::io::Result<()> {
        (&self.0).write_all((serde_json::to_string(row)? + "\n").as_bytes())
    }
}
