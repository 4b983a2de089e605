//! Runs and clauses, laid out for people.

use console::measure_text_width;

use crate::index::Index;
use crate::ltl::Signal;
use crate::spec::{Clause, Side, Specification};
use crate::verify::Run;

/// The bytes after which the text of a clause is cut short.
const CLAUSE_BYTES: usize = 300;

/// Columns of bits under the names of their signals: the inputs, a bar, the outputs.
pub struct Columns<'a>(pub [Vec<&'a str>; 2]);

impl Columns<'_> {
    fn line(&self, first: &str, mut cell: impl FnMut(&str) -> String) -> String {
        let [inputs, outputs] = self.0.each_ref().map(|names| {
            names
                .iter()
                .map(|name| format!(" {}", cell(name)))
                .collect::<String>()
        });
        format!("{first:>6} |{inputs} |{outputs}")
    }

    pub fn header(&self) -> String {
        self.line("step", str::to_owned)
    }

    pub fn row(&self, step: usize, values: impl IntoIterator<Item = bool>) -> String {
        let mut values = values.into_iter();
        self.line(&step.to_string(), |name| {
            format!(
                "{:>1$}",
                u8::from(values.next() == Some(true)),
                measure_text_width(name)
            )
        })
    }
}

/// A run as a table of steps, with its loop marked.
pub fn run(run: &Run, spec: &Specification) -> String {
    let shown = [Side::Input, Side::Output].map(|side| {
        let signals = spec.signals.of(side);
        Vec::from_iter(signals.filter(|signal| run.signals.contains(signal)))
    });
    let names = |signals: &Vec<Signal>| {
        signals
            .iter()
            .map(|&signal| &*spec.signals.names[signal])
            .collect()
    };
    let columns = Columns(shown.each_ref().map(names));
    let (mut text, last) = (columns.header() + "\n", run.word.letters.len() - 1);
    for (step, letter) in run.word.letters.iter().enumerate() {
        let mark = match step.checked_sub(run.word.loop_start) {
            None => "",
            Some(_) if run.ends => "   <- the trace ends here",
            Some(0) if step == last => "   <- loop: this step repeats for ever",
            Some(0) => "   <- loop: the steps from here on repeat for ever",
            Some(_) => "   |",
        };
        text += &format!(
            "{}{mark}\n",
            columns.row(
                step,
                shown.iter().flatten().map(|signal| letter[signal.index()])
            )
        );
    }
    text
}

/// A clause with its line and its text, and what it stands for if the text is only a template for it.
pub fn clause(clause: &Clause, spec: &mut Specification) -> String {
    let mut written = spec
        .source
        .slice(clause.span)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace(char::is_control, "\u{FFFD}");
    if written.len() > CLAUSE_BYTES {
        written = format!(
            "{}...",
            &written[..written.floor_char_boundary(CLAUSE_BYTES)]
        );
    }
    let meaning = clause.meaning(&mut spec.formulas);
    let meaning = spec
        .formulas
        .abridged(meaning, &spec.signals.names, CLAUSE_BYTES);
    let line = format!("  line {}: {written}\n", spec.source.line(clause.span));
    if clause.verbatim {
        line
    } else {
        format!("{line}      here: {meaning}\n")
    }
}

/// Clauses that a run violates.
pub fn broken(broken: &[(Clause, Option<usize>)], spec: &mut Specification) -> String {
    let entry = |(violated, step): &(Clause, Option<usize>)| {
        clause(violated, spec)
            + &step.map_or_else(String::new, |step| {
                format!("      what it asks for at step {step} does not happen\n")
            })
    };
    broken.iter().map(entry).collect()
}
