//! Runs as tables of steps.

use std::fmt::{self, Display, Formatter};

use console::measure_text_width;

use crate::index::Index;
use crate::ltl::Signal;
use crate::spec::{Side, Signals};
use crate::verify;

/// A run, as far as the signals go that have a part in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The inputs that it shows.
    pub inputs: Vec<String>,
    /// The outputs that it shows.
    pub outputs: Vec<String>,
    /// For each step, the values of those inputs and then of those outputs.
    pub steps: Vec<Vec<bool>>,
    /// The steps from this one on repeat for ever. A finite trace has none.
    pub loop_start: Option<usize>,
}

impl Run {
    pub(crate) fn new(run: &verify::Witness, signals: &Signals) -> Run {
        let [inputs, outputs] = [Side::Input, Side::Output].map(|side| {
            let shown = signals
                .of(side)
                .filter(|signal| run.signals.contains(signal));
            Vec::from_iter(shown)
        });
        let names = |shown: &[Signal]| {
            shown
                .iter()
                .map(|&signal| signals.names[signal].clone())
                .collect()
        };
        let values = |letter: &Vec<bool>| {
            let shown = inputs.iter().chain(&outputs);
            shown.map(|signal| letter[signal.index()]).collect()
        };
        Run {
            inputs: names(&inputs),
            outputs: names(&outputs),
            steps: run.word.letters.iter().map(values).collect(),
            loop_start: (!run.ends).then_some(run.word.loop_start),
        }
    }

    fn mark(&self, step: usize) -> &'static str {
        let is_last = step + 1 == self.steps.len();
        match self.loop_start {
            None if is_last => "   <- the trace ends here",
            Some(start) if step == start && is_last => "   <- loop: this step repeats for ever",
            Some(start) if step == start => "   <- loop: the steps from here on repeat for ever",
            Some(start) if step > start => "   |",
            _ => "",
        }
    }
}

impl Display for Run {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let columns = Columns::new(&self.inputs, &self.outputs);
        writeln!(out, "{}", columns.header())?;
        for (step, values) in self.steps.iter().enumerate() {
            writeln!(out, "{}{}", columns.row(step, values), self.mark(step))?;
        }
        Ok(())
    }
}

/// Columns of bits under the names of their signals: the inputs, a bar, the outputs.
pub struct Columns {
    names: Vec<String>,
    inputs: usize,
}

impl Columns {
    pub fn new(
        inputs: impl IntoIterator<Item: AsRef<str>>,
        outputs: impl IntoIterator<Item: AsRef<str>>,
    ) -> Columns {
        let heading = |name: &str| name.replace('\n', "\\n");
        let mut names: Vec<_> = inputs
            .into_iter()
            .map(|name| heading(name.as_ref()))
            .collect();
        let inputs = names.len();
        names.extend(outputs.into_iter().map(|name| heading(name.as_ref())));
        Columns { names, inputs }
    }

    fn line(&self, first: &str, cells: &[String]) -> String {
        let (inputs, outputs) = cells.split_at(self.inputs);
        let [inputs, outputs] = [inputs, outputs].map(|cells| {
            let spaced = cells.iter().map(|cell| format!(" {cell}"));
            spaced.collect::<String>()
        });
        format!("{first:>6} |{inputs} |{outputs}")
    }

    pub fn header(&self) -> String {
        self.line("step", &self.names)
    }

    pub fn row(&self, step: usize, values: &[bool]) -> String {
        let cell = |(name, &value): (&String, &bool)| {
            format!("{:>1$}", u8::from(value), measure_text_width(name))
        };
        let cells: Vec<_> = self.names.iter().zip(values).map(cell).collect();
        self.line(&step.to_string(), &cells)
    }
}
