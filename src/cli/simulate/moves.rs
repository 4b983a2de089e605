//! The user's moves: lines of standard input, or the rows of a table.

use std::io::{BufRead, IsTerminal, Write};
use std::path::Path;

use csv::StringRecord;

use super::line;
use crate::cli::check::open_trace;
use crate::cli::exit::{Failure, note};
use crate::ltl::Signal;
use crate::spec::{DONE, Variable, decode_all, unreadable};
use crate::trace::{Fields, Heading, Letter, Steps, Table};
use crate::{Controller, Simulation};

const STANDARD_INPUT: &str = "<stdin>";
const HELP: &str = "One line a step: `name=value`, the names of the high signals, or one value for each variable. \
                    An empty line or `-` sets all low; `quit` or Ctrl-D ends.";

pub struct Moves<'a>(Source<'a>);

enum Source<'a> {
    Lines(Typed<'a>),
    Rows {
        steps: Box<dyn Steps>,
        letter: Letter,
        /// The signals that the circuit reads.
        read: Vec<Signal>,
    },
}

impl<'a> Moves<'a> {
    pub fn new(controller: &'a Controller, file: Option<&Path>) -> Result<Moves<'a>, Failure> {
        let variables = controller.read_variables();
        let signals = &controller.spec.signals;
        let fields = Fields::new(variables.clone(), &[], signals);
        let letter = Letter::filled(false, signals.names.len());
        let steps = match file {
            Some(path) => open_trace(path)?.steps(fields)?,
            None => {
                let sample = waiting_input()?;
                if !is_table(&sample, &fields, &variables, &letter) {
                    return Ok(Moves(Source::Lines(Typed::new(controller))));
                }
                std::io::stdin().lock().consume(sample.len());
                Box::new(Table::new(
                    STANDARD_INPUT,
                    &sample,
                    std::io::stdin(),
                    fields,
                )?)
            }
        };
        Ok(Moves(Source::Rows {
            steps,
            letter,
            read: variables.into_iter().flat_map(|it| it.bits).collect(),
        }))
    }

    /// The values for the next step, unless the user is done.
    pub fn next(&mut self, simulation: &Simulation) -> Result<Option<Vec<bool>>, Failure> {
        match &mut self.0 {
            Source::Lines(lines) => lines.next(simulation),
            Source::Rows {
                steps,
                letter,
                read,
            } => {
                let position = steps.read(letter)?;
                Ok(position.map(|_| read.iter().map(|&signal| letter[signal]).collect()))
            }
        }
    }
}

/// The first bytes that arrive, which stay to be read. A program that waits for each answer sends no more than a line.
fn waiting_input() -> Result<Vec<u8>, Failure> {
    let mut stdin = std::io::stdin().lock();
    if stdin.is_terminal() {
        return Ok(Vec::new());
    }
    let bytes = stdin.fill_buf();
    Ok(bytes
        .map_err(|error| unreadable(STANDARD_INPUT, &error))?
        .to_vec())
}

/// Whether some text starts as CSV does. A header such as `a,b` is a step too, so only rows of values may follow it.
fn is_table(sample: &[u8], fields: &Fields, variables: &[Variable], letter: &Letter) -> bool {
    let Some(Heading {
        titles,
        header,
        rows,
        ..
    }) = Heading::find(sample, fields)
    else {
        return false;
    };
    let is_step = |row: &StringRecord| {
        let cells = Vec::from_iter(row.iter().map(str::trim).filter(|cell| !cell.is_empty()));
        !cells.is_empty() && line::bits(&cells.join(","), variables).is_ok()
    };
    let has_value = |row: &StringRecord| {
        header.iter().zip(row).any(|(name, cell)| {
            let field = fields.find(name).filter(|_| fields.find(cell).is_none());
            field.is_some_and(|field| field.set_text(cell.trim(), &mut letter.clone()).is_ok())
        })
    };
    let starts_with_values = rows
        .first()
        .is_some_and(|row| row.len() == header.len() && has_value(row));
    let has_steps =
        titles.iter().any(is_step) || rows.iter().any(|row| is_step(row) && !has_value(row));
    let is_whole = fields.bind(&Vec::from_iter(&header), "column").is_ok();
    starts_with_values && !has_steps && (is_whole || !is_step(&header))
}

/// One line of standard input for each step.
struct Typed<'a> {
    controller: &'a Controller,
    variables: Vec<Variable>,
    /// Whether someone is typing, who wants prompts and a second chance.
    is_interactive: bool,
    lines_read: usize,
}

impl<'a> Typed<'a> {
    fn new(controller: &'a Controller) -> Typed<'a> {
        let variables = controller.read_variables();
        let is_interactive = std::io::stdin().is_terminal();
        if is_interactive {
            let role = if controller.is_counter_strategy() {
                "the system against the counter-strategy"
            } else {
                "the environment"
            };
            let described = |variable: &Variable| match variable.is_signal() {
                true => variable.name.clone(),
                false => variable.to_string(),
            };
            let names = Vec::from_iter(variables.iter().map(described));
            note(format_args!(
                "You play {role}, and set: {}\n{HELP}",
                names.join(" ")
            ));
        }
        Typed {
            controller,
            variables,
            is_interactive,
            lines_read: 0,
        }
    }

    /// The values for the next step, unless the user is done.
    fn next(&mut self, simulation: &Simulation) -> Result<Option<Vec<bool>>, Failure> {
        loop {
            if self.is_interactive {
                self.prompt(simulation)?;
            }
            let Some(line) = self.line()? else {
                return Ok(None);
            };
            match line::bits(&line, &self.variables) {
                Ok(values) => return Ok(Some(values)),
                Err(_) if line.starts_with('#') => {}
                Err(_) if ["quit", "q", "exit"].contains(&line.as_str()) => return Ok(None),
                Err(cause) if self.is_interactive => note(cause),
                Err(cause) => {
                    return Err(Failure::usage(format!(
                        "<stdin>:{}: {cause}",
                        self.lines_read
                    )));
                }
            }
        }
    }

    /// Whoever moves second sees the first move.
    fn prompt(&self, simulation: &Simulation) -> Result<(), Failure> {
        let mut shown = String::new();
        if self.controller.leads() {
            let any_bits = vec![false; self.controller.reads().count()];
            let driven = self.controller.driven_variables();
            let first_move = decode_all(&driven, &simulation.clone().step(&any_bits)?);
            for (Variable { name, .. }, value) in driven.iter().zip(first_move) {
                if name != DONE {
                    shown += &format!("{name}={value} ");
                }
            }
        }
        let _ = write!(std::io::stderr(), "{shown}> ");
        Ok(())
    }

    fn line(&mut self) -> Result<Option<String>, Failure> {
        let mut bytes = Vec::new();
        let read = std::io::stdin().lock().read_until(b'\n', &mut bytes);
        read.map_err(|error| Failure::usage(format!("<stdin>: cannot be read: {error}")))?;
        if bytes.is_empty() {
            return Ok(None);
        }
        self.lines_read += 1;
        let line = String::from_utf8_lossy(&bytes);
        Ok(Some(line.trim_start_matches('\u{FEFF}').trim().to_owned()))
    }
}
