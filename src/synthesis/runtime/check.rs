//! Judging a recorded run, by feeding it to the monitor.

use std::collections::VecDeque;

use indexmap::IndexMap;

use super::monitor::watched;
use crate::budget::Budget;
use crate::circuit::Aig;
use crate::error::Error;
use crate::ltl::{Lasso, Signal};
use crate::monitor::{MonitorCircuit, Requirement, Trigger, requirements, triggers};
use crate::spec::{self, InputError, Specification};
use crate::synthesis::findings::{
    Describer, Judgement, RequirementStatus, Run, Status, Untriggered,
};
use crate::synthesis::options::Options;
use crate::trace::{Fields, Letter, Steps, Trace};
use crate::tuning::Tuning;
use crate::verify::Witness;

/// The rows that are shown before the step that breaks a requirement, and after it.
const ROWS_BEFORE: usize = 3;
const ROWS_AFTER: usize = 2;

/// Why [`check`] gave no judgement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The trace cannot be read.
    #[error(transparent)]
    Trace(#[from] InputError),
    /// A limit was reached, or a requirement has no monitor.
    #[error(transparent)]
    Work(#[from] Error),
}

/// Says of each requirement whether a recorded run breaks it.
///
/// ```
/// use otf_synth::{Options, Specification, Status, Trace, check};
///
/// let spec = Specification::from_ltl("G(a -> X x)", &["a"], &["x"])?;
/// let trace = Trace::new("run.csv", &b"a,x\n1,0\n0,0\n"[..]);
/// let judgement = check(&spec, trace, &Options::default())?;
/// assert!(matches!(judgement.requirements[0].status, Status::Broken { step: 1, .. }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check(
    spec: &Specification,
    trace: Trace,
    options: &Options,
) -> Result<Judgement, CheckError> {
    spec.needs_formula("checking a trace")?;
    options.run(spec.levels(), |context, budget| {
        judge(&mut spec.clone(), trace, context.tuning, budget)
    })?
}

fn judge(
    spec: &mut Specification,
    trace: Trace,
    tuning: &Tuning,
    budget: &Budget,
) -> Result<Judgement, CheckError> {
    let requirements = requirements(spec);
    let mut implications = Vec::new();
    for requirement in &requirements {
        let own = triggers(requirement.meaning, spec).into_iter();
        implications.extend(own.map(|trigger| (requirement, trigger)));
    }
    let mut formulas = Vec::from_iter(requirements.iter().map(|it| it.meaning));
    formulas.extend(implications.iter().map(|(_, trigger)| trigger.absence));
    let circuit = MonitorCircuit::new(spec, &formulas, tuning, budget).map_err(Error::from)?;
    let watched = watched(&requirements, &circuit, spec)?;
    let occurrences = implications
        .into_iter()
        .zip(&circuit.flags[requirements.len()..]);
    let occurrences = occurrences.filter_map(|(it, flags)| Some((it, flags.ok()?.is_broken)));
    let (implications, occurrences): (Vec<_>, Vec<_>) = occurrences.unzip();
    let broken = watched.iter().map(|(_, flags)| flags.is_broken);
    let open = watched.iter().map(|(_, flags)| flags.is_open);
    let aig = circuit.with_outputs(broken.chain(open).chain(occurrences).collect());

    let name = trace.name.clone();
    let (required, optional) = circuit
        .reads
        .split_at(circuit.reads.len() - usize::from(spec.is_finite()));
    let mut steps = trace.steps(Fields::new(required.to_vec(), optional, &spec.signals))?;
    let mut replay = Replay {
        read: circuit
            .reads
            .iter()
            .flat_map(|it| it.bits.clone())
            .collect(),
        latches: vec![false; aig.latches.len()],
        aig,
        outputs: Vec::new(),
        steps: 0,
        recent: VecDeque::new(),
        breaches: requirements.iter().map(|_| None).collect(),
    };
    replay.run(&mut *steps, spec, budget)?;
    if replay.steps == 0 {
        return Err(InputError::new(name, "the trace has no steps").into());
    }

    let (open, occurred) = replay.outputs[requirements.len()..].split_at(requirements.len());
    let mut statuses = Vec::new();
    for (at, (clause, _)) in watched.into_iter().enumerate() {
        let status = match replay.breaches[at].take() {
            Some(breach) => breach.status(&requirements[at], &*steps, spec),
            None if open[at] => Status::Open,
            None => Status::NotBroken,
        };
        statuses.push(RequirementStatus {
            clause,
            is_assumption: requirements[at].is_assumption,
            status,
        });
    }
    Ok(Judgement {
        steps: replay.steps,
        requirements: statuses,
        untriggered: untriggered(&implications, occurred, spec),
    })
}

struct Replay {
    aig: Aig,
    /// The signal of each of its inputs.
    read: Vec<Signal>,
    latches: Vec<bool>,
    /// Those of the latest step. The first say which requirements are broken.
    outputs: Vec<bool>,
    steps: usize,
    recent: VecDeque<Vec<bool>>,
    breaches: Vec<Option<Excerpt>>,
}

/// The rows round the step that breaks a requirement.
struct Excerpt {
    step: usize,
    position: u64,
    first_step: usize,
    letters: Vec<Vec<bool>>,
}

impl Replay {
    fn run(
        &mut self,
        steps: &mut dyn Steps,
        spec: &Specification,
        budget: &Budget,
    ) -> Result<(), CheckError> {
        let last = spec.formulas.last();
        let mut letter = Letter::filled(false, spec.signals.names.len());
        let mut following = letter.clone();
        let mut next = steps.read(&mut following)?;
        while let Some(position) = next {
            budget
                .spend(self.aig.gates.len() as u64 + 1)
                .map_err(Error::from)?;
            std::mem::swap(&mut letter, &mut following);
            // What follows the end of a finite trace means nothing, and the last row ends it anyway.
            let has_ended = last.is_some_and(|last| letter[last]);
            next = if has_ended {
                None
            } else {
                steps.read(&mut following)?
            };
            if let Some(last) = last {
                letter[last] = next.is_none();
            }
            self.step(&letter, position);
        }
        Ok(())
    }

    fn step(&mut self, letter: &Letter, position: u64) {
        let inputs = Vec::from_iter(self.read.iter().map(|&signal| letter[signal]));
        self.outputs = self.aig.step(&inputs, &mut self.latches);
        for (breach, &is_broken) in self.breaches.iter_mut().zip(&self.outputs) {
            if is_broken {
                let excerpt = breach.get_or_insert_with(|| Excerpt {
                    step: self.steps,
                    position,
                    first_step: self.steps - self.recent.len(),
                    letters: self.recent.clone().into(),
                });
                if self.steps <= excerpt.step + ROWS_AFTER {
                    excerpt.letters.push(letter.to_vec());
                }
            }
        }
        if self.recent.len() == ROWS_BEFORE {
            self.recent.pop_front();
        }
        self.recent.push_back(letter.to_vec());
        self.steps += 1;
    }
}

impl Excerpt {
    fn status(self, requirement: &Requirement, steps: &dyn Steps, spec: &Specification) -> Status {
        let whole = spec::Clause {
            formula: requirement.meaning,
            ..requirement.clause
        };
        let witness = Witness {
            signals: spec.signals_of_variables_in(&[whole]),
            word: Lasso {
                loop_start: self.letters.len() - 1,
                letters: self.letters,
            },
            ends: true,
        };
        Status::Broken {
            step: self.step,
            place: steps.place(self.position),
            first_step: self.first_step,
            rows: Box::new(Run::new(&witness, &spec.signals)),
        }
    }
}

/// A quantifier makes several cases of one implication.
fn untriggered(
    implications: &[(&Requirement, Trigger)],
    occurred: &[bool],
    spec: &mut Specification,
) -> Vec<Untriggered> {
    let mut describer = Describer::new(spec);
    let mut by_place = IndexMap::new();
    for ((requirement, trigger), &has_occurred) in implications.iter().zip(occurred) {
        let span = trigger.implication.span;
        let written = spec::Clause {
            span,
            verbatim: true,
            ..requirement.clause
        };
        let entry = by_place
            .entry((written.statement, span))
            .or_insert_with(|| Untriggered {
                implication: describer.clause(&written),
                cases: 0,
                untriggered_cases: 0,
            });
        entry.cases += 1;
        entry.untriggered_cases += usize::from(!has_occurred);
    }
    let all = by_place.into_values();
    all.filter(|it| it.untriggered_cases > 0).collect()
}
