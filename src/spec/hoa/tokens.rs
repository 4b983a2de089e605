//! The words of a HOA file. Large games have millions, so they are read one at a time.

use crate::spec::error::InputError;
use crate::spec::source::{Source, Span, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A name with a colon behind it, such as `States:`, without the colon.
    Key(&'a str),
    Word(&'a str),
    /// With its `@`.
    Alias(&'a str),
    Number(u32),
    /// With its escapes, and without its quotes.
    Text(&'a str),
    /// A bracket, an operator or a mark such as `--BODY--`.
    Symbol(&'a str),
    End,
}

const SYMBOLS: [&str; 12] = [
    "!",
    "&",
    "|",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "--BODY--",
    "--END--",
    "--ABORT--",
];

pub struct Tokens<'a> {
    pub source: &'a Source,
    pub next: Token<'a>,
    /// That of the next token.
    pub span: Span,
    /// That of the one before.
    pub last_span: Span,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source) -> Result<Tokens<'a>, InputError> {
        let mut tokens = Tokens {
            source,
            next: Token::End,
            span: Span::default(),
            last_span: Span::default(),
        };
        tokens.advance()?;
        Ok(tokens)
    }

    /// Takes the next token.
    pub fn advance(&mut self) -> Result<Token<'a>, InputError> {
        let start = self.after_blanks(self.span.end as usize)?;
        let (token, length) = self.token_at(start)?;
        self.last_span = self.span;
        self.span = Span::new(start, start + length);
        Ok(std::mem::replace(&mut self.next, token))
    }

    /// Takes the next token if it is this symbol.
    pub fn accept(&mut self, symbol: &str) -> Result<bool, InputError> {
        let is_next = self.next == Token::Symbol(symbol);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    pub fn expect(&mut self, symbol: &str) -> Result<(), InputError> {
        match self.accept(symbol)? {
            true => Ok(()),
            false => Err(self.expected(&format!("`{symbol}`"))),
        }
    }

    pub fn number(&mut self, what: &str) -> Result<u32, InputError> {
        match self.next {
            Token::Number(number) => self.advance().map(|_| number),
            _ => Err(self.expected(what)),
        }
    }

    pub fn word(&mut self) -> Result<&'a str, InputError> {
        match self.next {
            Token::Word(word) => self.advance().map(|_| word),
            _ => Err(self.expected("a word")),
        }
    }

    pub fn has_number(&self) -> bool {
        matches!(self.next, Token::Number(_))
    }

    /// Takes a text in quotes, if one is next.
    pub fn text(&mut self) -> Result<Option<String>, InputError> {
        let Token::Text(escaped) = self.next else {
            return Ok(None);
        };
        self.advance()?;
        let mut characters = escaped.chars();
        let unescaped = std::iter::from_fn(|| match characters.next()? {
            '\\' => characters.next(),
            c => Some(c),
        });
        Ok(Some(unescaped.collect()))
    }

    pub fn expected(&self, what: &str) -> InputError {
        let found = match self.next {
            Token::End => "the end of the file".to_owned(),
            _ => format!("`{:.40}`", self.source.slice(self.span)),
        };
        self.source
            .error(self.span, format!("expected {what}, found {found}"))
    }

    /// An error at the token that was taken last.
    pub fn refusal(&self, cause: impl Into<String>) -> InputError {
        self.source.error(self.last_span, cause)
    }

    /// Where the blanks and comments end that start at a place. Comments nest.
    fn after_blanks(&self, start: usize) -> Result<usize, InputError> {
        let text = &self.source.text;
        let mut rest = text[start..].trim_start_matches(is_blank);
        while rest.starts_with("/*") {
            let opening = text.len() - rest.len();
            let never_closed = || {
                let span = Span::new(opening, opening + "/*".len());
                self.source.error(span, "this comment is never closed")
            };
            rest = after_comment(rest).ok_or_else(never_closed)?;
            rest = rest.trim_start_matches(is_blank);
        }
        Ok(text.len() - rest.len())
    }

    /// The token at a place, and its length.
    fn token_at(&self, start: usize) -> Result<(Token<'a>, usize), InputError> {
        let rest: &'a str = &self.source.text[start..];
        let refusal = |length, cause| self.source.error(Span::new(start, start + length), cause);
        let Some(first) = rest.chars().next() else {
            return Ok((Token::End, 0));
        };
        match first {
            '0'..='9' => {
                let length = rest.bytes().take_while(u8::is_ascii_digit).count();
                let number = rest[..length].parse();
                let number = number.map_err(|_| refusal(length, "this number is too large"))?;
                Ok((Token::Number(number), length))
            }
            '"' => {
                let length =
                    quoted_length(rest).ok_or_else(|| refusal(1, "this `\"` is never closed"))?;
                Ok((Token::Text(&rest[1..length - 1]), length))
            }
            '@' => {
                let length = 1 + word_length(&rest[1..]);
                Ok((Token::Alias(&rest[..length]), length))
            }
            'a'..='z' | 'A'..='Z' | '_' => {
                let (word, after) = rest.split_at(word_length(rest));
                Ok(match after.starts_with(':') {
                    true => (Token::Key(word), word.len() + 1),
                    false => (Token::Word(word), word.len()),
                })
            }
            _ => match SYMBOLS.into_iter().find(|it| rest.starts_with(it)) {
                Some(symbol) => Ok((Token::Symbol(symbol), symbol.len())),
                None => Err(refusal(first.len_utf8(), "HOA has no such character")),
            },
        }
    }
}

fn word_length(text: &str) -> usize {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-.".contains(byte);
    text.bytes().take_while(is_part).count()
}

/// The length of the text in quotes that a text starts with.
fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}

/// What follows the comment that a text starts with.
fn after_comment(mut text: &str) -> Option<&str> {
    let mut depth = 0;
    loop {
        if let Some(rest) = text.strip_prefix("/*") {
            depth += 1;
            text = rest;
        } else if let Some(rest) = text.strip_prefix("*/") {
            depth -= 1;
            text = rest;
        } else {
            text = &text[text.chars().next()?.len_utf8()..];
        }
        if depth == 0 {
            return Some(text);
        }
    }
}
