//! `otf-synth explain`

use super::arguments::Task;
use super::exit::{Failure, Status};
use super::solve::unknown;
use super::watch::Watch;
use super::{output, table};
use crate::spec::{Clause, Contract, Section, Side};
use crate::synthesis::{Explanation, Flaw, Vacuity, explain};
use crate::{Limit, Specification, Verdict};

pub fn run(arguments: &Task) -> Result<Status, Failure> {
    Watch::over(
        &arguments.search,
        |limit, _| unknown(limit),
        |watch| print(arguments, watch),
    )
}

fn print(arguments: &Task, watch: &Watch) -> Result<Status, Failure> {
    let spec = arguments.input.read()?;
    let explained = watch.options().run(spec.levels(), |context, budget| {
        let explanation = explain(&spec, context, budget)?;
        let verdict = Verdict::won_by(explanation.winner);
        Ok((
            verdict,
            if explanation.winner == Side::Input {
                unrealizable(explanation)
            } else {
                realizable(explanation)
            },
        ))
    })?;
    watch.finish();
    match explained {
        Ok((verdict, text)) => {
            output::print(format!("{verdict}\n\n{text}")).map(|()| verdict.into())
        }
        Err::<_, crate::budget::Stop>(stop) => Ok(unknown(stop.into())),
    }
}

fn list(clauses: &[Clause], spec: &mut Specification) -> String {
    clauses
        .iter()
        .map(|clause| table::clause(clause, spec))
        .collect()
}

/// A line for each section of the core that is owed even if some of the assumptions fail.
fn exceptions(contract: &Contract, assumptions: &[Clause], core: &[Clause]) -> String {
    let is_uncovered = |section| {
        let mut guarantees = core.iter().filter(|clause| clause.section == section);
        guarantees.any(|guarantee| {
            assumptions
                .iter()
                .any(|assumption| !contract.covers(assumption, guarantee))
        })
    };
    let mut text = String::new();
    if is_uncovered(Section::Preset) {
        text += "PRESET must hold whenever INITIALLY does: REQUIRE and ASSUME do not cover it.\n";
    }
    if is_uncovered(Section::Assert) {
        text += "A strict ASSERT must hold for as long as REQUIRE has: ASSUME does not cover it.\n";
    }
    text
}

fn unrealizable(
    Explanation {
        mut spec,
        assumptions,
        guarantees,
        core,
        stopped,
        play,
        has_mealy_controller,
        ..
    }: Explanation,
) -> String {
    let exceptions = exceptions(&spec.contract, &assumptions, &core);
    let despite = if assumptions.is_empty() || !exceptions.is_empty() {
        ""
    } else {
        ", even under all the assumptions"
    };
    let mut text = format!(
        "No controller meets these guarantees ({} of {}){despite}:\n",
        core.len(),
        guarantees.len()
    );
    text += &list(&core, &mut spec);
    text += &match stopped {
        None if core.len() == 1 => String::new(),
        None => "The set is minimal: without any one of them, the others can be met.\n".into(),
        Some(stop) => format!(
            "The search was cut short ({}): this is the smallest set so far, and it may not be minimal.\n",
            Limit::from(stop)
        ),
    };
    text += &exceptions;
    if spec.contract.shifted {
        text += "The controller is a Moore machine for Mealy semantics, so each output is read one step late.\n";
    }
    if has_mealy_controller {
        text += "\nA Mealy controller exists: it is only Moore semantics that hide each step's inputs from the system.\n\
                 If that is not meant, give --semantics mealy.\n";
    }
    match play {
        Some(play) => format!(
            "{text}\nThe environment wins this play, in which the system keeps as many of them as it can:\n\n{}\nIt breaks:\n{}",
            table::run(&play.run, &spec),
            table::broken(&play.broken, &mut spec)
        ),
        None => text + "The limits left no room to find a play.\n",
    }
}

fn realizable(
    Explanation {
        mut spec,
        assumptions,
        core,
        stopped,
        vacuity,
        ..
    }: Explanation,
) -> String {
    let spare: Vec<_> = assumptions
        .iter()
        .copied()
        .filter(|clause| !core.contains(clause))
        .collect();
    let mut text = match (assumptions.len(), spare.len()) {
        (0, _) => {
            "There are no assumptions: a controller meets the guarantees whatever the inputs.\n"
                .into()
        }
        (_, 0) if stopped.is_some() => "No assumption was found that can go.\n".into(),
        (_, 0) => "Every assumption is needed.\n".into(),
        (all, count) => format!(
            "These assumptions ({count} of {all}) are not needed, and can all go together:\n{}",
            list(&spare, &mut spec)
        ),
    };
    if let Some(Vacuity { assumptions, flaw }) = vacuity {
        let what = match (flaw, assumptions.len()) {
            (Flaw::Contradictory, 1) => "this assumption contradicts itself, so no run keeps it",
            (Flaw::Contradictory, _) => {
                "these assumptions contradict each other, so no run keeps them"
            }
            (Flaw::MustBreak, _) => "the system wins only by breaking an assumption",
            (Flaw::CanBreak, _) => {
                "the system can win, whatever the guarantees say, by breaking an assumption"
            }
        };
        text += &format!("\nWarning: {what}:\n{}", list(&assumptions, &mut spec));
    }
    text.extend(stopped.map(|stop| {
        format!(
            "The search was cut short ({}): the needed assumptions may not be minimal.\n",
            Limit::from(stop)
        )
    }));
    text
}
