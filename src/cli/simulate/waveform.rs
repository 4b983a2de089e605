//! The steps of a simulation as a VCD file.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::cli::exit::Failure;
use crate::cli::output;
use crate::spec::{Type, Variable};
use crate::trace::{OWN_SCOPE, escaped};

/// The thread that looks for signals may save it while steps are added.
pub struct Waveform {
    path: Option<PathBuf>,
    /// The inputs, and then the outputs.
    variables: Vec<Variable>,
    steps: Mutex<Vec<Vec<bool>>>,
}

impl Waveform {
    pub fn new(path: Option<PathBuf>, variables: Vec<Variable>) -> Waveform {
        Waveform {
            path,
            variables,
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
        let mut bytes = Vec::new();
        let mut writer = vcd::Writer::new(&mut bytes);
        writer.timescale(1, vcd::TimescaleUnit::NS)?;
        writer.add_module(OWN_SCOPE)?;
        let mut wires = Vec::new();
        for variable in &self.variables {
            let width = variable.element_type.width();
            let is_vector = variable.element_type != Type::Boolean;
            let kind = if variable.element_type.is_signed() {
                vcd::VarType::Integer
            } else {
                vcd::VarType::Wire
            };
            let range = is_vector.then_some(vcd::ReferenceIndex::Range(width as i32 - 1, 0));
            for subscript in variable.subscripts() {
                let name = escaped(&variable.name) + &subscript;
                wires.push((writer.add_var(kind, width as u32, &name, range)?, width));
            }
        }
        writer.upscope()?;
        writer.enddefinitions()?;

        let steps = self.steps();
        for (time, values) in steps.iter().enumerate() {
            writer.timestamp(time as u64)?;
            let mut rest = &values[..];
            for &(wire, width) in &wires {
                match rest.split_off(..width).expect("a step has all the bits") {
                    &[bit] => writer.change_scalar(wire, bit)?,
                    bits => writer.change_vector(wire, bits.iter().rev().map(|&bit| bit.into()))?,
                }
            }
        }
        writer.timestamp(steps.len() as u64)?;
        Ok(bytes)
    }
}
