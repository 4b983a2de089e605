//! Writing a controller, with the automaton's formulas as the labels of its listed states.

use crate::automaton::{Automaton, Role, StateId};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Controller, Explicit, Format, Outputs, write};
use crate::error::Error;
use crate::ltl::simplify;
use crate::spec::{Dialect, Side};
use crate::stack;
use crate::techniques::Techniques;

/// The work that may go into labels, and that which printing one counts as.
const LABEL_FUEL: u64 = 3_000_000;
const PRINTING: u64 = 500;
const LABEL_BYTES: usize = 160;

impl Controller {
    /// The contents of a file that describes the circuit.
    ///
    /// HOA and DOT list every state, and give [`Error::TooLarge`] if there are too many.
    /// [`Engine::Explore`](crate::Engine::Explore) takes as long as it needs to find a machine with few.
    pub fn export(&self, format: Format) -> Result<Vec<u8>, Error> {
        self.export_as(format, Dialect::Own)
    }

    /// The same, with a name that the types and functions of C start with. Two controllers in one
    /// program need different ones.
    pub fn export_named(&self, format: Format, name: &str) -> Result<Vec<u8>, Error> {
        self.written(format, Dialect::Own, name)
    }

    pub(crate) fn export_as(&self, format: Format, dialect: Dialect) -> Result<Vec<u8>, Error> {
        self.written(format, dialect, self.kind())
    }

    fn written(&self, format: Format, dialect: Dialect, name: &str) -> Result<Vec<u8>, Error> {
        let budget = Budget::default();
        let labelled = || {
            let mut machine = Explicit::new(self, Outputs::Related, &budget)?;
            attempt(
                label(&mut machine, self, &budget.with_fuel(LABEL_FUEL)),
                &budget,
            )?;
            Ok(machine)
        };
        stack::deep(self.spec.levels(), || {
            write(self, format, dialect, name, labelled)
        })?
    }
}

/// Runs the automaton of what the circuit's side wants along the shortest way to each state.
fn label(machine: &mut Explicit, controller: &Controller, budget: &Budget) -> Limited<()> {
    let spec = &controller.spec;
    // What is pending would be in terms of signals that the machine does not have.
    if spec.signals.has_hidden() {
        return Ok(());
    }
    let (mut formulas, formula) = spec.formulas.extract(spec.formula);
    let goal = simplify(
        &mut formulas,
        formula.negated_if(controller.side == Side::Input),
        budget,
    )?;
    let mut automaton = Automaton::new(
        formulas,
        goal,
        |_| Role::Follower,
        Techniques::default(),
        budget,
    )?;
    let mut states: Vec<StateId> = vec![Automaton::INITIAL];
    for (source, edges) in machine.edges.iter().enumerate() {
        let remaining = automaton.master_formula(states[source], false);
        budget.spend(PRINTING)?;
        machine.labels[source] =
            automaton
                .formulas()
                .abridged(remaining, &spec.signals.names, LABEL_BYTES);
        for edge in edges {
            if edge.target != states.len() {
                continue;
            }
            let letters = machine.diagrams.and(edge.reads, edge.drives)?;
            let mut literals = machine.diagrams.path(letters, |_| false);
            literals.retain(|&(_, value)| value);
            let high: Vec<_> = literals
                .iter()
                .map(|&(variable, _)| machine.signals[variable])
                .collect();
            let letter = automaton
                .letter_variables()
                .map(|(variable, signal, _)| (variable, high.contains(&signal)));
            let letter: Vec<_> = letter.collect();
            let letter = automaton.diagrams().cube(&letter)?;
            let transition = automaton.step(states[source], Bdd::TRUE, letter)?;
            states.push(automaton.outcome(transition).0);
        }
    }
    Ok(())
}
