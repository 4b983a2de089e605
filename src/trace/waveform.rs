//! VCD, sampled as flip-flops do: a step has the values from just before a rising edge of the clock.

use std::io::{BufReader, Read};

use rustc_hash::FxHashMap;
use vcd::{Command, Header, IdCode, Parser, ScopeItem, TimescaleUnit, Value};

use super::fields::{Binding, Fields};
use super::scopes::{Wire, control, home, scopes};
use super::steps::{Letter, Steps};
use crate::spec::InputError;

/// The scope of the waveforms that `simulate` writes. They have no clock, and a step for each unit of time.
pub const OWN_SCOPE: &str = "controller";

/// The wires that say when to take a step.
#[derive(Clone, Default)]
pub struct Sampling {
    pub clock: Option<String>,
    /// With a `!` before it, it is active low.
    pub reset: Option<String>,
}

pub struct Waveform<'a> {
    name: String,
    parser: Parser<BufReader<Box<dyn Read + 'a>>>,
    timescale: Option<(u32, TimescaleUnit)>,
    fields: Fields,
    /// The wires of the signals' scope. The binding is about those.
    wires: Vec<Wire>,
    binding: Binding,
    clock: Option<Wire>,
    /// With the value at which it is active.
    reset: Option<(Wire, Value)>,
    /// The digits of each wire that matters, the leftmost first, before the changes at the present time.
    values: FxHashMap<IdCode, Vec<Value>>,
    changes: Vec<(IdCode, Vec<Value>)>,
    time: u64,
    /// The time of the changes that have not been read yet. None after the last.
    next_time: Option<u64>,
    has_started: bool,
}

fn is_own(header: &Header) -> bool {
    let has_own_scope =
        matches!(&header.items[..], [ScopeItem::Scope(only)] if only.identifier == OWN_SCOPE);
    has_own_scope && header.version.is_none() && header.date.is_none()
}

impl<'a> Waveform<'a> {
    pub fn new(
        name: &str,
        stream: impl Read + 'a,
        sampling: &Sampling,
        fields: Fields,
    ) -> Result<Waveform<'a>, InputError> {
        let refusal = |cause: String| InputError::new(name, cause);
        let mut parser = Parser::new(BufReader::new(Box::new(stream) as Box<dyn Read>));
        let header = parser.parse_header();
        let header = header.map_err(|error| refusal(format!("cannot be read as VCD: {error}")))?;
        let scopes = scopes(&header, &fields);
        let home = home(&scopes, sampling.clock.as_deref(), &fields).map_err(refusal)?;
        let mut wires = home.wires.clone();
        wires.dedup_by(|a, b| a.code == b.code && a.name == b.name);
        let names = Vec::from_iter(wires.iter().map(|wire| wire.name.as_str()));
        let binding = fields.bind(&names, "wire");
        let binding =
            binding.map_err(|wrong| refusal(format!("in `{}`: {}", home.path, wrong.cause)))?;

        let clock = match &sampling.clock {
            Some(clock) => match control(clock, "clock", home, &scopes) {
                Err(_) if is_own(&header) => None,
                found => Some(found.map_err(refusal)?),
            },
            None if is_own(&header) => None,
            None => {
                return Err(refusal(
                    "a waveform needs a clock to be sampled at: name it, as in --clock clk".into(),
                ));
            }
        };
        let mut reset = None;
        if let Some(text) = &sampling.reset {
            let (name, active) = text
                .strip_prefix('!')
                .map_or((&text[..], Value::V1), |it| (it, Value::V0));
            reset = Some((
                control(name, "reset", home, &scopes).map_err(refusal)?,
                active,
            ));
        }
        let bound = binding.fields.iter().map(|&(at, _)| &wires[at]);
        let watched = bound
            .chain(&clock)
            .chain(reset.iter().map(|(wire, _)| wire));
        Ok(Waveform {
            values: watched.map(|wire| (wire.code, vec![Value::X])).collect(),
            name: name.to_owned(),
            timescale: header.timescale,
            parser,
            fields,
            wires,
            binding,
            clock,
            reset,
            changes: Vec::new(),
            time: 0,
            next_time: Some(0),
            has_started: false,
        })
    }

    fn error(&self, cause: impl AsRef<str>) -> InputError {
        let cause = format!("at {}: {}", self.place(self.time), cause.as_ref());
        InputError::new(&self.name, cause)
    }

    /// Reads the changes at the next time that has any. False if there is none.
    fn advance(&mut self) -> Result<bool, InputError> {
        let Some(time) = self.next_time.take() else {
            return Ok(false);
        };
        self.time = time;
        while let Some(command) = self.parser.next() {
            let command =
                command.map_err(|error| self.error(format!("cannot be read as VCD: {error}")))?;
            let (code, digits) = match command {
                Command::Timestamp(later) if later > time => {
                    self.next_time = Some(later);
                    break;
                }
                Command::Timestamp(earlier) if earlier < time => {
                    return Err(self.error("the time runs backwards"));
                }
                Command::ChangeScalar(code, value) => (code, vec![value]),
                Command::ChangeVector(code, vector) => (code, vector.iter().collect()),
                Command::ChangeReal(code, _) | Command::ChangeString(code, _) => {
                    (code, vec![Value::X])
                }
                _ => continue,
            };
            if self.values.contains_key(&code) {
                self.changes.push((code, digits));
            }
        }
        Ok(true)
    }

    fn apply_changes(&mut self) {
        self.values.extend(self.changes.drain(..));
    }

    fn digit(&self, wire: &Wire) -> Value {
        self.values[&wire.code].last().copied().unwrap_or(Value::X)
    }

    /// Whether the changes at the present time take a step.
    fn is_step(&self, clock: &Wire) -> Result<bool, InputError> {
        let mut changes = self.changes.iter().rev();
        let latest =
            changes.find_map(|(code, digits)| digits.last().filter(|_| *code == clock.code));
        match (self.digit(clock), latest) {
            (_, Some(unknown @ (Value::X | Value::Z))) if self.has_started => {
                Err(self.error(format!("the clock `{}` is {unknown}", clock.name)))
            }
            (Value::V0, Some(Value::V1)) => self.is_out_of_reset(),
            _ => Ok(false),
        }
    }

    fn is_out_of_reset(&self) -> Result<bool, InputError> {
        let Some((reset, active)) = &self.reset else {
            return Ok(true);
        };
        let digit = self.digit(reset);
        let is_idle = matches!(digit, Value::V0 | Value::V1) && digit != *active;
        if self.has_started && !is_idle {
            return Err(self.error(format!(
                "the reset `{}` is {digit} again, but a trace is one run",
                reset.name
            )));
        }
        Ok(is_idle)
    }

    fn sample(&self, letter: &mut Letter) -> Result<(), InputError> {
        let mut bits = Vec::new();
        for &(at, field) in &self.binding.fields {
            let (wire, field) = (&self.wires[at], &self.fields.all[field]);
            let digits = &self.values[&wire.code];
            if let Some(unknown) = digits.iter().find(|it| matches!(it, Value::X | Value::Z)) {
                return Err(self.error(format!("`{}` is {unknown}", wire.name)));
            }
            bits.clear();
            bits.extend(digits.iter().rev().map(|&digit| digit == Value::V1));
            bits.resize(wire.width, false);
            if wire.is_ascending && field.is_indexed() {
                bits.reverse();
            }
            field
                .set_vector(&bits, letter)
                .map_err(|cause| self.error(cause))?;
        }
        self.binding
            .check(letter)
            .map_err(|cause| self.error(cause))
    }

    /// Without a clock, each unit of time before the last timestamp is a step.
    fn read_unclocked(&mut self, letter: &mut Letter) -> Result<Option<u64>, InputError> {
        self.time += u64::from(self.has_started);
        if self.next_time == Some(self.time) {
            self.advance()?;
            self.apply_changes();
        }
        if self.next_time.is_none() {
            return Ok(None);
        }
        self.has_started = true;
        self.sample(letter).map(|()| Some(self.time))
    }
}

impl Steps for Waveform<'_> {
    fn read(&mut self, letter: &mut Letter) -> Result<Option<u64>, InputError> {
        if self.clock.is_none() {
            return self.read_unclocked(letter);
        }
        while self.advance()? {
            if self.is_step(self.clock.as_ref().expect("it has one"))? {
                self.sample(letter)?;
                self.apply_changes();
                self.has_started = true;
                return Ok(Some(self.time));
            }
            self.apply_changes();
        }
        Ok(None)
    }

    fn place(&self, time: u64) -> String {
        match self.timescale {
            Some((factor, unit)) => {
                format!("time {} {unit}", u128::from(time) * u128::from(factor))
            }
            None => format!("time {time}"),
        }
    }
}
