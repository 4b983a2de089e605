//! A stream of text in UTF-8, in which every line ends in `\n`.

use std::io::{self, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::spec::likely_encoding;

/// The text that starts with a sample, which shows its encoding, and goes on in a stream.
pub fn text<R: Read>(sample: &[u8], rest: R) -> impl Read + use<R> {
    // The sample may end within a character.
    let whole_lines = sample.iter().rposition(|&byte| byte == b'\n');
    let judged = &sample[..whole_lines.map_or(sample.len(), |end| end + 1)];
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(Some(likely_encoding(judged)))
        .bom_override(true)
        .strip_bom(true)
        .build(Cursor::new(sample.to_vec()).chain(rest));
    Lines {
        stream: decoded,
        last: b'\n',
    }
}

struct Lines<R> {
    stream: R,
    /// The byte that was read last.
    last: u8,
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut length = 0;
        while length == 0 && !buffer.is_empty() {
            let count = self.stream.read(buffer)?;
            if count == 0 {
                buffer[0] = b'\n';
                let is_line_open = !b"\r\n".contains(&self.last);
                self.last = b'\n';
                return Ok(is_line_open.into());
            }
            for at in 0..count {
                let byte = buffer[at];
                if [self.last, byte] != *b"\r\n" {
                    buffer[length] = if byte == b'\r' { b'\n' } else { byte };
                    length += 1;
                }
                self.last = byte;
            }
        }
        Ok(length)
    }
}
