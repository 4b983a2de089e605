//! `otf-synth explain`

use super::arguments::Task;
use super::exit::{Failure, Status};
use super::solve::unknown;
use super::watch::Watch;
use super::{output, table};
use crate::spec::{Clause, Side};
use crate::synthesis::{Explanation, Vacuity, explain};
use crate::{Limit, Specification, Verdict};

pub fn run(arguments: &Task) -> Result<Status, Failure> {
    let watch = Watch::start(&arguments.search, |limit, _| unknown(limit));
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

fn unrealizable(
    Explanation {
        mut spec,
        assumptions,
        guarantees,
        core,
        stopped,
        play,
        ..
    }: Explanation,
) -> String {
    let despite = if assumptions.is_empty() {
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
    if let Some(Vacuity { assumptions, only }) = vacuity {
        let how = if only {
            "wins only by breaking"
        } else {
            "can win, whatever the guarantees say, by breaking"
        };
        text += &format!(
            "\nWarning: the system {how} an assumption:\n{}",
            list(&assumptions, &mut spec)
        );
    }
    text.extend(stopped.map(|stop| {
        format!(
            "The search was cut short ({}): the needed assumptions may not be minimal.\n",
            Limit::from(stop)
        )
    }));
    text
}
