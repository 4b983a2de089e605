//! The steps of a simulation as a VCD file.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::cli::exit::Failure;
use crate::cli::output;

/// The thread that looks for signals may save it while steps are added.
pub struct Waveform {
    path: Option<PathBuf>,
    /// The inputs, and then the outputs.
    names: Vec<String>,
    steps: Mutex<Vec<Vec<bool>>>,
}

impl Waveform {
    pub fn new(path: Option<PathBuf>, names: Vec<String>) -> Waveform {
        Waveform {
            path,
            names,
            steps: Mutex::default(),
        }
    }

    fn steps(&self) -> MutexGuard<'_, Vec<Vec<bool>>> {
        self.steps.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn record(&self, letter: Vec<bool>) {
        self.steps().push(letter);
    }

    /// Writes the file, if one was asked for.
    pub fn save(&self) -> Result<(), Failure> {
        let Some(path) = &self.path else {
            return Ok(());
        };
        output::save(path, self.vcd().map_err(Failure::writing(path.display()))?)
    }

    /// One step takes one nanosecond.
    fn vcd(&self) -> std::io::Result<Vec<u8>> {
        const ONE_BIT: u32 = 1;
        let mut bytes = Vec::new();
        let mut writer = vcd::Writer::new(&mut bytes);
        writer.timescale(1, vcd::TimescaleUnit::NS)?;
        writer.add_module("controller")?;
        let mut wires = Vec::new();
        for name in &self.names {
            wires.push(writer.add_wire(ONE_BIT, &reference(name))?);
        }
        writer.upscope()?;
        writer.enddefinitions()?;

        let steps = self.steps();
        for (time, values) in steps.iter().enumerate() {
            writer.timestamp(time as u64)?;
            for (&wire, &value) in wires.iter().zip(values) {
                writer.change_scalar(wire, value)?;
            }
        }
        writer.timestamp(steps.len() as u64)?;
        Ok(bytes)
    }
}

/// A name ends at white space, and one that starts with `$` is a keyword.
fn reference(name: &str) -> String {
    let escape = |c: char| {
        if c.is_whitespace() || "$%".contains(c) {
            format!("%{:02X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    name.chars().map(escape).collect()
}
