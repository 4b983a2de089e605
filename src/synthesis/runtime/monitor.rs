//! Monitors: a flag for each requirement, which rises when that is broken.

use rustc_hash::FxHashSet;

use crate::circuit::{Aig, Design, Format, Purpose, Simulation, Wire, write_design};
use crate::error::Error;
use crate::monitor::{Flags, MonitorCircuit, Requirement, Unwatchable, requirements};
use crate::spec::{Dialect, Specification, Variable, unused_name};
use crate::synthesis::findings::{Clause, Describer};
use crate::synthesis::options::Options;

/// A circuit that reads the inputs and the outputs, and has a flag for each requirement.
#[derive(Clone, Debug)]
pub struct Monitor {
    reads: Vec<Variable>,
    flags: Vec<Flag>,
    aig: Aig,
}

/// An output of a [`Monitor`]. It rises in the step that breaks its requirement, and stays up.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flag {
    /// That of its requirement, or one such as `guarantee_line7`.
    pub name: String,
    /// A named requirement, or one conjunct of another.
    pub clause: Clause,
    /// Whether that is an assumption.
    pub is_assumption: bool,
    /// False if no finite run breaks it, as none breaks `G F p`.
    pub can_rise: bool,
}

/// The monitor of a specification, which need not be realizable.
///
/// ```
/// use otf_synth::{Options, Specification, monitor};
///
/// let spec = Specification::from_ltl("G(request -> F[0:1] grant)", &["request"], &["grant"])?;
/// let monitor = monitor(&spec, &Options::default())?;
/// let mut run = monitor.simulate();
/// assert_eq!(run.step(&[true, false])?, [false]);
/// assert_eq!(run.step(&[false, false])?, [true]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn monitor(spec: &Specification, options: &Options) -> Result<Monitor, Error> {
    spec.needs_formula("a monitor")?;
    options.run(spec.levels(), |context, budget| {
        let spec = &mut spec.clone();
        let requirements = requirements(spec);
        let meanings = Vec::from_iter(requirements.iter().map(|it| it.meaning));
        let circuit = MonitorCircuit::new(spec, &meanings, context.tuning, budget)?;
        let watched = watched(&requirements, &circuit, spec)?;

        let mut taken = FxHashSet::from_iter(circuit.reads.iter().map(|it| it.name.clone()));
        let mut flags = Vec::new();
        for (requirement, (clause, wires)) in requirements.iter().zip(&watched) {
            let name = flag_name(clause, requirement, &taken);
            taken.insert(name.clone());
            flags.push(Flag {
                name,
                clause: clause.clone(),
                is_assumption: requirement.is_assumption,
                can_rise: wires.is_broken != Wire::FALSE,
            });
        }
        Ok(Monitor {
            aig: circuit.with_outputs(watched.iter().map(|(_, it)| it.is_broken).collect()),
            reads: circuit.reads,
            flags,
        })
    })?
}

/// Each requirement in words, with its wires. Those are the circuit's first.
pub(super) fn watched(
    requirements: &[Requirement],
    circuit: &MonitorCircuit,
    spec: &mut Specification,
) -> Result<Vec<(Clause, Flags)>, Error> {
    let mut describer = Describer::new(spec);
    let mut found = Vec::new();
    for (requirement, flags) in requirements.iter().zip(&circuit.flags) {
        let clause = describer.clause(&requirement.clause);
        let cause = match flags {
            Ok(flags) => {
                found.push((clause, *flags));
                continue;
            }
            Err(Unwatchable::TooLarge) => {
                "its automaton has too many states. Write it with fewer alternatives about the future"
            }
            Err(Unwatchable::HiddenChoice) => {
                "it rests on a hidden variable whose value the system may choose"
            }
        };
        let place = clause.heading();
        return Err(Error::Unsupported(format!(
            "the requirement in {place} cannot be watched: {cause}"
        )));
    }
    Ok(found)
}

fn flag_name(clause: &Clause, requirement: &Requirement, taken: &FxHashSet<String>) -> String {
    let wish = match &clause.name {
        Some(name) if taken.contains(name) => format!("{name}_broken"),
        Some(name) => name.clone(),
        None if requirement.is_assumption => format!("assumption_line{}", clause.line),
        None => format!("guarantee_line{}", clause.line),
    };
    unused_name(&wish, |name| taken.contains(name))
}

impl Monitor {
    /// The inputs, the outputs, and on finite traces `__seqdone__`, which is high in the last step.
    pub fn read_variables(&self) -> &[Variable] {
        &self.reads
    }

    /// What it drives, in the order of the text.
    pub fn flags(&self) -> &[Flag] {
        &self.flags
    }

    /// Starts a run.
    pub fn simulate(&self) -> Simulation<'_> {
        Simulation::new(self.design())
    }

    /// The contents of a file in C, Python, Verilog or AIGER. `name` is that of the module of Verilog, or
    /// what the types and functions of C start with.
    pub fn export(&self, format: Format, name: &str) -> Result<Vec<u8>, Error> {
        write_design(&self.design(), format, Dialect::Own, name)
    }

    fn design(&self) -> Design<'_> {
        let flags = self.flags.iter().map(|flag| Variable::flag(&flag.name));
        Design {
            purpose: Purpose::Monitor,
            reads: self.reads.clone(),
            drives: flags.collect(),
            aig: &self.aig,
        }
    }
}
