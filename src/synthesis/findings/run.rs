//! Runs as tables of steps.

use std::fmt::{self, Display, Formatter};

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::Columns;
use crate::index::Index;
use crate::ltl::Signal;
use crate::spec::{Side, Signals, Value};
use crate::verify;

/// A run, as far as the signals go that have a part in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The input signals that it shows.
    pub inputs: Vec<String>,
    /// The output signals that it shows.
    pub outputs: Vec<String>,
    /// For each step, the values of those inputs and then of those outputs.
    pub steps: Vec<Vec<bool>>,
    /// The steps from this one on repeat for ever. A finite trace has none, and nor has the start of a run.
    pub loop_start: Option<usize>,
    /// The variables that those input signals make up. A bus of TLSF counts as one.
    pub input_variables: Vec<String>,
    /// The variables that those output signals make up.
    pub output_variables: Vec<String>,
    /// For each step, the values of those input variables and then of those output variables.
    pub values: Vec<Vec<Value>>,
}

/// A variable or a bus, with its value in each step.
struct Column {
    name: String,
    values: Vec<Value>,
}

/// The columns that some signals of one side make up.
fn columns(shown: &[Signal], side: Side, run: &verify::Witness, signals: &Signals) -> Vec<Column> {
    let column = |name: &str, bits: &[Signal], decode: &dyn Fn(&[bool]) -> Value| {
        let value = |letter: &Vec<bool>| {
            decode(&Vec::from_iter(bits.iter().map(|bit| letter[bit.index()])))
        };
        Column {
            name: name.to_owned(),
            values: run.word.letters.iter().map(value).collect(),
        }
    };
    let buses: FxHashMap<_, _> = signals.buses.iter().map(|bus| (bus.bits[0], bus)).collect();
    let mut left: FxHashSet<_> = shown.iter().collect();
    let mut columns = Vec::new();
    for variable in signals.variables_of(side) {
        let first = variable.bits[0];
        if !left.contains(&first) {
            continue;
        } else if let Some(bus) = buses.get(&first) {
            columns.push(column(&bus.name, &bus.bits, &|bits| bus.decode(bits)));
            bus.bits.iter().for_each(|bit| _ = left.remove(bit));
        } else {
            columns.push(column(&variable.name, &variable.bits, &|bits| {
                variable.decode(bits)
            }));
        }
    }
    columns
}

impl Run {
    pub(crate) fn new(run: &verify::Witness, signals: &Signals) -> Run {
        let [inputs, outputs] = [Side::Input, Side::Output].map(|side| {
            let shown = signals
                .of(side)
                .filter(|signal| run.signals.contains(signal) && !signals.helpers.contains(signal));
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
        let input_columns = columns(&inputs, Side::Input, run, signals);
        let output_columns = columns(&outputs, Side::Output, run, signals);
        let row = |step: usize| {
            let all = input_columns.iter().chain(&output_columns);
            all.map(|column| column.values[step].clone()).collect()
        };
        Run {
            values: (0..run.word.letters.len()).map(row).collect(),
            input_variables: input_columns
                .into_iter()
                .map(|column| column.name)
                .collect(),
            output_variables: output_columns
                .into_iter()
                .map(|column| column.name)
                .collect(),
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

    /// The same table, with one row for each stretch of like steps.
    pub(crate) fn folded(&self) -> impl Display {
        fmt::from_fn(|out| self.write_rows(&self.folded_rows(), |step| self.mark(step), out))
    }

    /// The same for the first steps of a run that goes on.
    pub(crate) fn beginning(&self) -> impl Display {
        fmt::from_fn(|out| self.write_rows(&self.folded_rows(), |_| "", out))
    }

    /// The table of some steps from the middle of a run, one of which breaks a requirement.
    pub(crate) fn excerpt(&self, first_step: usize, breaking: usize) -> impl Display {
        let rows = (0..self.values.len()).map(|at| ((first_step + at).to_string(), at));
        let rows = Vec::from_iter(rows);
        let mark = move |at| {
            if first_step + at == breaking {
                "   <- broken here"
            } else {
                ""
            }
        };
        fmt::from_fn(move |out| self.write_rows(&rows, mark, out))
    }

    fn folded_rows(&self) -> Vec<(String, usize)> {
        let steps = Vec::from_iter(0..self.values.len());
        let is_like = |&step: &usize, &next: &usize| {
            let is_marked = self.loop_start.unwrap_or(steps.len() - 1) == next;
            self.values[step] == self.values[next] && !is_marked
        };
        let mut rows = Vec::new();
        for stretch in steps.chunk_by(is_like) {
            match *stretch {
                [first, _, .., last] => rows.push((format!("steps {first} to {last}"), first)),
                _ => rows.extend(stretch.iter().map(|&step| (step.to_string(), step))),
            }
        }
        rows
    }

    /// Each row has a label, and the values of a step.
    fn write_rows(
        &self,
        rows: &[(String, usize)],
        mark: impl Fn(usize) -> &'static str,
        out: &mut Formatter,
    ) -> fmt::Result {
        let mut columns = Columns::new(&self.input_variables, &self.output_variables);
        for (label, step) in rows {
            columns.make_room_for_steps(label);
            columns.make_room_for(&self.values[*step]);
        }
        writeln!(out, "{}", columns.header())?;
        for (label, step) in rows {
            writeln!(
                out,
                "{}{}",
                columns.row(label, &self.values[*step]),
                mark(*step)
            )?;
        }
        Ok(())
    }
}

impl Display for Run {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let rows = (0..self.values.len()).map(|step| (step.to_string(), step));
        self.write_rows(&Vec::from_iter(rows), |step| self.mark(step), out)
    }
}
