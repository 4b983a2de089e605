//! Partition files: `.inputs a b` and `.outputs c`.

use super::error::InputError;
use super::scan::{quotation_length, skip_comments, unquote};
use super::signals::{Side, Signals};
use super::source::{Source, Span, is_blank};

/// Declares the signals that a partition file lists, and tells which sides it speaks of.
pub fn read(source: &Source, signals: &mut Signals) -> Result<Vec<Side>, InputError> {
    let separates = |c| is_blank(c) || c == ',' || c == ';';
    let (mut rest, mut sides) = (source.text.as_str(), Vec::new());
    loop {
        rest = skip_comments(rest);
        if rest.starts_with(separates) {
            rest = rest.trim_start_matches(separates);
            continue;
        } else if rest.is_empty() {
            break;
        }
        let (quoted, heading) = (rest.starts_with(['"', '“']), rest.starts_with('.'));
        let length = match quoted {
            true => quotation_length(rest),
            false => Some(
                rest.find(|c| separates(c) || (heading && c == ':'))
                    .unwrap_or(rest.len()),
            ),
        };
        let start = source.text.len() - rest.len();
        let fail = |cause: String| {
            source.error(
                Span::new(start, start + length.unwrap_or(rest.len())),
                cause,
            )
        };
        let (word, after) =
            rest.split_at(length.ok_or_else(|| fail("this quotation is never closed".into()))?);
        match (word.to_lowercase().as_str(), sides.last()) {
            (".inputs" | ".input", _) => sides.push(Side::Input),
            (".outputs" | ".output", _) => sides.push(Side::Output),
            (_, Some(&side)) if !heading => {
                signals
                    .declare(
                        &if quoted {
                            unquote(word)
                        } else {
                            word.to_owned()
                        },
                        side,
                    )
                    .map_err(fail)?;
            }
            _ => {
                return Err(fail(format!(
                    "expected `.inputs` or `.outputs`, found `{word:.60}`"
                )));
            }
        }
        rest = after
            .trim_start_matches(is_blank)
            .strip_prefix(':')
            .filter(|_| heading)
            .unwrap_or(after);
    }
    if sides.is_empty() {
        return Err(InputError::new(
            &source.name,
            "the partition has neither `.inputs` nor `.outputs`",
        ));
    }
    Ok(sides)
}
