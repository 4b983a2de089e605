//! A flat pass before parsing. It blanks comments out and checks the brackets, so that the
//! recursive parsers never meet a nesting that would overflow the stack.

use super::error::InputError;
use super::limits;
use super::source::{Source, Span, is_blank};

/// The text with comments and all white space but line ends turned into spaces, at the same
/// offsets. `#` and `//` run to the end of the line; `/* */` nests if `nested`.
pub fn blank_comments(source: &Source, nested: bool) -> Result<String, InputError> {
    let text = source.text.as_str();
    let mut clean = String::with_capacity(text.len());
    let mut open: Vec<usize> = Vec::new();
    let fail = |at: usize, cause: String| Err(source.error(Span::new(at, at + 1), cause));
    while let Some(c) = text[clean.len()..].chars().next() {
        let (at, rest) = (clean.len(), &text[clean.len()..]);
        let blanked = match c {
            '#' | '/' if c == '#' || rest.starts_with("//") => {
                rest.find('\n').unwrap_or(rest.len())
            }
            '/' if rest.starts_with("/*") => match comment_length(rest, nested) {
                Some(length) => length,
                None => return fail(at, "this comment is never closed".into()),
            },
            '"' | '“' => {
                let Some(length) = quotation_length(rest) else {
                    return Err(source.error(
                        Span::new(at, at + c.len_utf8()),
                        "this quotation is never closed",
                    ));
                };
                clean.push_str(&rest[..length]);
                continue;
            }
            '(' | '[' | '{' if open.len() == limits::BRACKETS => {
                return fail(
                    at,
                    format!(
                        "brackets nest deeper than the limit of {} levels",
                        limits::BRACKETS
                    ),
                );
            }
            '(' | '[' | '{' => {
                open.push(at);
                0
            }
            ')' | ']' | '}' => match open
                .pop()
                .map(|start| (start, text.as_bytes()[start] as char))
            {
                Some((_, opening))
                    if matches!((opening, c), ('(', ')') | ('[', ']') | ('{', '}')) =>
                {
                    0
                }
                Some((start, opening)) if c == '}' => {
                    return fail(start, format!("this `{opening}` is never closed"));
                }
                _ => return fail(at, format!("this `{c}` has no opening bracket to match")),
            },
            _ if is_blank(c) => c.len_utf8(),
            _ => 0,
        };
        match blanked {
            0 => clean.push(c),
            _ => clean.extend(
                rest[..blanked]
                    .bytes()
                    .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
            ),
        }
    }
    match open.pop() {
        Some(at) => fail(at, format!("this `{}` is never closed", &text[at..=at])),
        None => Ok(clean),
    }
}

/// The text after the comments and the white space that it starts with.
pub fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        let length = match text.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => text.find('\n'),
            [b'/', b'*', ..] => comment_length(text, true),
            _ => return text,
        };
        text = &text[length.unwrap_or(text.len())..];
    }
}

fn comment_length(text: &str, nested: bool) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" if nested => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The length of the quotation that a text starts with.
pub fn quotation_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let closing = if characters.next()?.1 == '“' {
        '”'
    } else {
        '"'
    };
    while let Some((at, c)) = characters.next() {
        if c == closing {
            return Some(at + c.len_utf8());
        } else if c == '\\' && closing == '"' {
            characters.next();
        }
    }
    None
}

/// The name in a quotation.
pub fn unquote(quotation: &str) -> String {
    let mut characters = quotation.chars();
    let plain = characters.next() == Some('"');
    characters.next_back();
    let mut characters = characters.peekable();
    let mut name = String::new();
    while let Some(c) = characters.next() {
        name.push(
            characters
                .next_if(|next| plain && c == '\\' && matches!(next, '"' | '\\'))
                .unwrap_or(c),
        );
    }
    name
}
