//! A flat pass before parsing. It blanks comments out and checks the brackets, so that the
//! recursive parsers never meet a nesting that would overflow the stack.

use rustc_hash::FxHashSet;

use super::error::InputError;
use super::room::Room;
use super::source::{Source, Span, is_blank};

const ESCAPE: char = '\u{1b}';

/// What a language has for comments and quotations.
#[derive(Clone, Copy)]
pub struct Lexicon {
    /// What starts a comment that runs to the end of the line.
    pub line_comments: &'static [&'static str],
    pub block_comments: Option<Nesting>,
    /// The length of the quotation that a text starts with, if it is closed.
    pub quotation: fn(&str) -> Option<usize>,
    pub opening_quotes: [char; 2],
}

/// Whether a `/*` within a comment needs a `*/` of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    Flat,
    Nested,
}

impl Lexicon {
    pub const LTL: Lexicon = Lexicon {
        line_comments: &["#", "//"],
        block_comments: Some(Nesting::Flat),
        quotation: quotation_length,
        opening_quotes: ['"', '“'],
    };
    pub const SPECTRA: Lexicon = Lexicon {
        line_comments: &["//", "--"],
        ..Lexicon::LTL
    };
    pub const TLSF: Lexicon = Lexicon {
        block_comments: Some(Nesting::Nested),
        ..Lexicon::LTL
    };
}

/// The text with comments and all white space but line ends turned into spaces, at the same offsets.
pub fn blank_comments(source: &Source, lexicon: Lexicon, room: Room) -> Result<String, InputError> {
    let text = source.text.as_str();
    let mut clean = String::with_capacity(text.len());
    let mut brackets = Brackets {
        source,
        open: Vec::new(),
        most: room.brackets(),
    };
    while let Some(c) = text[clean.len()..].chars().next() {
        let at = clean.len();
        let rest = &text[at..];
        let unclosed = |what: &str| {
            let opening = Span::new(at, at + c.len_utf8());
            source.error(opening, format!("this {what} is never closed"))
        };
        let blanked = if lexicon
            .line_comments
            .iter()
            .any(|mark| rest.starts_with(mark))
        {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(nesting) = lexicon.block_comments
            && rest.starts_with("/*")
        {
            comment_length(rest, nesting).ok_or_else(|| unclosed("comment"))?
        } else if lexicon.opening_quotes.contains(&c) {
            let length = (lexicon.quotation)(rest).ok_or_else(|| unclosed("quotation"))?;
            clean.push_str(&rest[..length]);
            continue;
        } else if c == ESCAPE {
            let cause = "this is a terminal's colour code: save the text without colours";
            return Err(source.error(Span::new(at, at + 1), cause));
        } else if is_blank(c) {
            c.len_utf8()
        } else {
            brackets.meet(c, at)?;
            clean.push(c);
            continue;
        };
        let blanks = rest[..blanked].bytes();
        clean.extend(blanks.map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    match brackets.open.pop() {
        Some(opening) => Err(brackets.unclosed(opening)),
        None => Ok(clean),
    }
}

struct Brackets<'a> {
    source: &'a Source,
    open: Vec<(char, usize)>,
    most: usize,
}

impl Brackets<'_> {
    fn meet(&mut self, c: char, at: usize) -> Result<(), InputError> {
        match c {
            '(' | '[' | '{' if self.open.len() == self.most => {
                let most = self.most;
                let cause = format!("brackets nest deeper than the limit of {most} levels");
                return Err(self.error(at, cause).too_deep());
            }
            '(' | '[' | '{' => self.open.push((c, at)),
            ')' | ']' | '}' => match (self.open.pop(), c) {
                (Some(('(', _)), ')') | (Some(('[', _)), ']') | (Some(('{', _)), '}') => {}
                (Some(opening), '}') => return Err(self.unclosed(opening)),
                _ => {
                    let cause = format!("this `{c}` has no opening bracket to match");
                    return Err(self.error(at, cause));
                }
            },
            _ => {}
        }
        Ok(())
    }

    fn unclosed(&self, (bracket, at): (char, usize)) -> InputError {
        self.error(at, format!("this `{bracket}` is never closed"))
    }

    fn error(&self, at: usize, cause: String) -> InputError {
        self.source.error(Span::new(at, at + 1), cause)
    }
}

/// The text after the comments and the white space that it starts with.
pub fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        let length = match text.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => text.find('\n'),
            [b'/', b'*', ..] => comment_length(text, Nesting::Nested),
            _ => return text,
        };
        text = &text[length.unwrap_or(text.len())..];
    }
}

/// The length of the block comment that a text starts with, if it is closed.
fn comment_length(text: &str, nesting: Nesting) -> Option<usize> {
    const MARK: usize = "/*".len();
    let mut open = 1;
    let mut at = MARK;
    while open > 0 {
        match text.as_bytes().get(at..at + MARK)? {
            b"/*" if nesting == Nesting::Nested => open += 1,
            b"*/" => open -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += MARK;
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
        let escaped = characters.next_if(|next| plain && c == '\\' && matches!(next, '"' | '\\'));
        name.push(escaped.unwrap_or(c));
    }
    name
}

/// The names that a formula has in quotes.
pub fn quoted_names(text: &str) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    let mut rest = skip_comments(text);
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        if Lexicon::LTL.opening_quotes.contains(&c) {
            let Some(quoted) = quotation_length(rest) else {
                break;
            };
            names.insert(unquote(&rest[..quoted]));
            length = quoted;
        }
        rest = skip_comments(&rest[length..]);
    }
    names
}
