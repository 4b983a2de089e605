//! Stepping a circuit.

use std::sync::Arc;

use super::aig::Aig;
use super::design::Design;
use crate::error::Error;
use crate::spec::{Value, Variable, decode_all, encode_all};

/// A run of a [`Controller`](crate::Controller) or of a [`Monitor`](crate::Monitor).
#[derive(Clone, Debug)]
pub struct Simulation<'a> {
    aig: &'a Aig,
    state: Vec<bool>,
    read: Arc<[Variable]>,
    driven: Arc<[Variable]>,
}

impl<'a> Simulation<'a> {
    pub(crate) fn new(design: Design<'a>) -> Simulation<'a> {
        Simulation {
            aig: design.aig,
            state: vec![false; design.aig.latches.len()],
            read: design.reads.into(),
            driven: design.drives.into(),
        }
    }

    /// Takes a value for each of [`Controller::read_variables`](crate::Controller::read_variables), and gives one for each of
    /// [`Controller::driven_variables`](crate::Controller::driven_variables). After an error no step has been taken.
    ///
    /// ```
    /// use otf_synth::{Options, Specification, Value, synthesise};
    ///
    /// let formula = "G(gear = if speed > 90 then HIGH else LOW)";
    /// let spec = Specification::from_ltl(formula, &["speed:0..120"], &["gear:{LOW,HIGH}"])?;
    /// let controller = synthesise(&spec, &Options::default())?.controller.expect("it is realizable");
    /// let mut run = controller.simulate();
    /// assert_eq!(run.step_values(&[Value::Integer(100)])?, [Value::from("HIGH")]);
    /// assert!(run.step_values(&[Value::Integer(121)]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn step_values(&mut self, values: &[Value]) -> Result<Vec<Value>, Error> {
        let driven = self.step(&encode_all(&self.read, values)?)?;
        Ok(decode_all(&self.driven, &driven))
    }

    /// Takes one value for each of [`Controller::reads`](crate::Controller::reads), and gives one for each of [`Controller::drives`](crate::Controller::drives).
    pub fn step(&mut self, values: &[bool]) -> Result<Vec<bool>, Error> {
        if values.len() != self.aig.inputs {
            return Err(Error::SignalCount {
                expected: self.aig.inputs,
                found: values.len(),
            });
        }
        Ok(self.aig.step(values, &mut self.state))
    }
}
