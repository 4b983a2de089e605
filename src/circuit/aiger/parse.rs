//! The sections of an AIGER file, ASCII or binary.

use std::ops::RangeInclusive;

use super::text::{Text, VERDICTS};
use crate::spec::{InputError, Side, Span};

type Read<T> = Result<T, InputError>;

/// A number of the binary format has seven bits in each byte, and the eighth set in all but the last.
const DIGIT_BITS: usize = 7;
const CONTINUES: u8 = 1 << DIGIT_BITS;
/// The header has five numbers, and may count up to four kinds of properties.
const HEADER_NUMBERS: RangeInclusive<usize> = 5..=9;

/// A literal of the file, and where it stands.
pub type Placed = (u32, Span);

pub struct Port {
    pub literal: Placed,
    /// Its name as the symbol table has it, with any spaces around it.
    pub symbol: Option<(String, Span)>,
}

pub struct Latch {
    pub port: Port,
    pub next: u32,
    pub starts_high: bool,
}

#[derive(Default)]
pub struct File {
    /// The side that a verdict before the header names.
    pub side: Option<Side>,
    pub inputs: Vec<Port>,
    pub latches: Vec<Latch>,
    pub outputs: Vec<Port>,
    pub gates: Vec<(Placed, [u32; 2])>,
}

struct Header {
    inputs: u32,
    latches: u32,
    outputs: u32,
    gates: u32,
    span: Span,
}

struct Parser<'a> {
    text: &'a Text<'a>,
    at: usize,
    /// The maximum index that the header gives.
    maximum: u32,
    /// The variables so far. In a binary file they are numbered in this order.
    defined: u32,
}

pub fn parse(text: &Text) -> Read<File> {
    let mut parser = Parser {
        text,
        at: 0,
        maximum: 0,
        defined: 0,
    };
    let mut file = File {
        side: parser.verdict(),
        ..File::default()
    };
    let header = parser.header()?;
    for _ in 0..header.inputs {
        file.inputs.push(parser.input(header.span)?);
    }
    for _ in 0..header.latches {
        file.latches.push(parser.latch()?);
    }
    for _ in 0..header.outputs {
        let (row, span) = parser.literals(1..=1, "the literal of an output")?;
        file.outputs.push(port(row[0], span));
    }
    for _ in 0..header.gates {
        file.gates.push(parser.gate()?);
    }
    parser.symbols(&mut file)?;
    Ok(file)
}

fn port(literal: u32, span: Span) -> Port {
    Port {
        literal: (literal, span),
        symbol: None,
    }
}

impl Parser<'_> {
    fn is_binary(&self) -> bool {
        matches!(self.text, Text::Binary { .. })
    }

    /// The next line that is not blank.
    fn line(&mut self) -> Option<Span> {
        let bytes = self.text.bytes();
        while self.at < bytes.len() {
            let rest = &bytes[self.at..];
            let length = rest
                .iter()
                .position(|&byte| byte == b'\n')
                .unwrap_or(rest.len());
            let span = Span::new(self.at, self.at + length);
            self.at = bytes.len().min(self.at + length + 1);
            if !self.text.slice(span).trim().is_empty() {
                return Some(span);
            }
        }
        None
    }

    fn verdict(&mut self) -> Option<Side> {
        let line = self.line().map(|span| self.text.slice(span));
        let found = VERDICTS
            .iter()
            .position(|&word| line.as_deref().map(str::trim) == Some(word));
        if found.is_none() {
            self.at = 0;
        }
        found.map(|at| [Side::Output, Side::Input][at])
    }

    fn numbers(
        &mut self,
        prefix: &str,
        counts: RangeInclusive<usize>,
        what: &str,
    ) -> Read<(Vec<u32>, Span)> {
        let Some(span) = self.line() else {
            let end = self.text.bytes().trim_ascii_end().len();
            let cause = format!("expected {what}, but the file ends");
            return Err(self.text.error(Span::new(end, end), cause));
        };
        let line = self.text.slice(span);
        let words = line
            .trim_start()
            .strip_prefix(prefix)
            .map(str::split_whitespace);
        let numbers: Option<Vec<u32>> =
            words.and_then(|words| words.map(|word| word.parse().ok()).collect());
        match numbers {
            Some(numbers) if counts.contains(&numbers.len()) => Ok((numbers, span)),
            _ => Err(self.text.error(span, format!("expected {what}"))),
        }
    }

    fn literals(&mut self, counts: RangeInclusive<usize>, what: &str) -> Read<(Vec<u32>, Span)> {
        let (literals, span) = self.numbers("", counts, what)?;
        let maximum = self.maximum;
        match literals.iter().find(|&&literal| literal / 2 > maximum) {
            Some(literal) => {
                let cause = format!(
                    "literal {literal} is beyond the maximum index {maximum} of the header"
                );
                Err(self.text.error(span, cause))
            }
            None => Ok((literals, span)),
        }
    }

    fn header(&mut self) -> Read<Header> {
        let magic = if self.is_binary() { "aig" } else { "aag" };
        let (numbers, span) = self.numbers(
            magic,
            HEADER_NUMBERS,
            &format!("the header `{magic} M I L O A`"),
        )?;
        let &[
            maximum,
            inputs,
            latches,
            outputs,
            gates,
            ref properties @ ..,
        ] = &numbers[..]
        else {
            unreachable!("the numbers are counted");
        };
        let variables: u64 = [inputs, latches, gates].into_iter().map(u64::from).sum();
        let cause = if properties.iter().any(|&count| count > 0) {
            "a controller has no bad-state, constraint, justice or fairness properties".to_owned()
        } else if variables > u64::from(maximum) {
            format!(
                "the maximum index {maximum} is less than the {variables} inputs, latches and gates"
            )
        } else if self.is_binary() && variables > self.text.bytes().len() as u64 {
            // Each takes a byte at least, if only for its symbol.
            format!("the file is too short for {variables} inputs, latches and gates")
        } else {
            self.maximum = maximum;
            return Ok(Header {
                inputs,
                latches,
                outputs,
                gates,
                span,
            });
        };
        Err(self.text.error(span, cause))
    }

    /// The literal that a binary file leaves out.
    fn implicit_literal(&mut self) -> u32 {
        self.defined += 1;
        2 * self.defined
    }

    fn input(&mut self, header: Span) -> Read<Port> {
        if self.is_binary() {
            return Ok(port(self.implicit_literal(), header));
        }
        let (row, span) = self.literals(1..=1, "the literal of an input")?;
        Ok(port(row[0], span))
    }

    fn latch(&mut self) -> Read<Latch> {
        let (row, span) = if self.is_binary() {
            let (mut row, span) =
                self.literals(1..=2, "a latch: its next value and perhaps its reset value")?;
            row.insert(0, self.implicit_literal());
            (row, span)
        } else {
            self.literals(
                2..=3,
                "a latch: its literal, its next value and perhaps its reset value",
            )?
        };
        let reset = row.get(2).copied().unwrap_or(0);
        if reset > 1 {
            return Err(self.text.error(span, "this latch has no reset value"));
        }
        Ok(Latch {
            port: port(row[0], span),
            next: row[1],
            starts_high: reset == 1,
        })
    }

    fn gate(&mut self) -> Read<(Placed, [u32; 2])> {
        if !self.is_binary() {
            let (row, span) = self.literals(3..=3, "a gate: three literals")?;
            return Ok(((row[0], span), [row[1], row[2]]));
        }
        let start = self.at;
        let gate = self.implicit_literal();
        let first = self.literal_below(gate, gate)?;
        let second = self.literal_below(first, gate)?;
        Ok(((gate, Span::new(start, self.at)), [first, second]))
    }

    /// An operand of a binary gate, which is stored as its distance from another literal.
    fn literal_below(&mut self, above: u32, gate: u32) -> Read<u32> {
        let place = Span::new(self.at, self.at);
        let mut distance = 0;
        for shift in (0..u32::BITS).step_by(DIGIT_BITS) {
            let Some(&byte) = self.text.bytes().get(self.at) else {
                return Err(self
                    .text
                    .error(place, format!("the file ends within gate {gate}")));
            };
            self.at += 1;
            distance |= u64::from(byte & !CONTINUES) << shift;
            if byte & CONTINUES == 0 && distance <= u64::from(above) {
                return Ok(above - distance as u32);
            } else if byte & CONTINUES == 0 {
                break;
            }
        }
        Err(self.text.error(
            place,
            format!("an operand of gate {gate} would be a negative literal"),
        ))
    }

    fn symbols(&mut self, file: &mut File) -> Read<()> {
        while let Some(span) = self.line() {
            let line = self.text.slice(span);
            // Binary files may have their comment on the line of the `c`.
            if line.trim() == "c" || (self.is_binary() && line.starts_with('c')) {
                break;
            }
            let fail = |cause: String| self.text.error(span, cause);
            let malformed = || fail("expected a symbol such as `i0 name`, or `c`".into());
            let (key, name) = line
                .trim_start()
                .split_once(char::is_whitespace)
                .ok_or_else(malformed)?;
            let position: Option<usize> = key.get(1..).and_then(|digits| digits.parse().ok());
            let (kind, port) = match (key.chars().next(), position) {
                (Some('i'), Some(at)) => ("input", file.inputs.get_mut(at)),
                (Some('o'), Some(at)) => ("output", file.outputs.get_mut(at)),
                (Some('l'), Some(at)) => (
                    "latch",
                    file.latches.get_mut(at).map(|latch| &mut latch.port),
                ),
                _ => return Err(malformed()),
            };
            let port = port
                .ok_or_else(|| fail(format!("`{key}` names no {kind} that the header counts")))?;
            if port.symbol.replace((name.to_owned(), span)).is_some() {
                return Err(fail(format!("the symbol `{key}` is given twice")));
            }
        }
        Ok(())
    }
}
