//! Tables of steps.

use console::{Alignment, measure_text_width, pad_str};

use crate::spec::Value;

/// The least width of the first column.
const STEP_WIDTH: usize = 6;

/// Columns of values under the names of their variables: the inputs, a bar, the outputs.
pub struct Columns {
    names: Vec<String>,
    widths: Vec<usize>,
    inputs: usize,
    step_width: usize,
}

impl Columns {
    pub fn new(
        inputs: impl IntoIterator<Item: AsRef<str>>,
        outputs: impl IntoIterator<Item: AsRef<str>>,
    ) -> Columns {
        let heading = |name: &str| name.replace('\n', "\\n");
        let mut names = Vec::from_iter(inputs.into_iter().map(|name| heading(name.as_ref())));
        let inputs = names.len();
        names.extend(outputs.into_iter().map(|name| heading(name.as_ref())));
        let widths = names.iter().map(|name| measure_text_width(name)).collect();
        Columns {
            names,
            widths,
            inputs,
            step_width: STEP_WIDTH,
        }
    }

    pub fn make_room_for(&mut self, row: &[Value]) {
        for (width, value) in self.widths.iter_mut().zip(row) {
            *width = measure_text_width(&value.to_string()).max(*width);
        }
    }

    /// Makes the first column wide enough for a label.
    pub fn make_room_for_steps(&mut self, label: &str) {
        self.step_width = self.step_width.max(label.len());
    }

    fn line(&self, first: &str, cells: &[String]) -> String {
        let padded = |(cell, &width): (&String, &usize)| {
            format!(" {}", pad_str(cell, width, Alignment::Right, None))
        };
        let cells = Vec::from_iter(cells.iter().zip(&self.widths).map(padded));
        let (inputs, outputs) = cells.split_at(self.inputs);
        let width = self.step_width;
        format!("{first:>width$} |{} |{}", inputs.concat(), outputs.concat())
    }

    pub fn header(&self) -> String {
        self.line("step", &self.names)
    }

    pub fn row(&self, step: impl ToString, values: &[Value]) -> String {
        self.line(
            &step.to_string(),
            &Vec::from_iter(values.iter().map(Value::to_string)),
        )
    }
}
