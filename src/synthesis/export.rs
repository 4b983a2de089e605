//! Writing a controller, with the automaton's formulas as the labels of its listed states.

use super::won::{free_once_won, transition};
use crate::automaton::{Automaton, Dpa, StateId};
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Controller, Explicit, Format, Outputs, write};
use crate::error::Error;
use crate::ltl::simplify;
use crate::spec::{Dialect, Side};
use crate::stack;
use crate::techniques::Techniques;
use crate::tuning::Tuning;

/// The work that may go into labels, and that which printing one counts as.
const LABEL_FUEL: u64 = 3_000_000;
const PRINTING: u64 = 500;
const LABEL_BYTES: usize = 160;
const MOST_LABELLED_STEPS: u32 = 1000;

impl Controller {
    /// The contents of a file that describes the circuit.
    ///
    /// HOA and DOT list every state, and give [`Error::TooLarge`] if there are too many.
    /// [`Engine::Explore`](crate::Engine::Explore) takes as long as it needs to find a machine with few.
    pub fn export(&self, format: Format) -> Result<Vec<u8>, Error> {
        self.export_as(format, Dialect::Own)
    }

    /// The same, with a name for the module of Verilog, or for the types and functions of C to start with.
    /// Two controllers in one program need different ones.
    pub fn export_named(&self, format: Format, name: &str) -> Result<Vec<u8>, Error> {
        self.written(format, Dialect::Own, name, &Budget::default())
    }

    pub(crate) fn export_as(&self, format: Format, dialect: Dialect) -> Result<Vec<u8>, Error> {
        self.written(format, dialect, self.kind(), &Budget::default())
    }

    pub(crate) fn written(
        &self,
        format: Format,
        dialect: Dialect,
        name: &str,
        budget: &Budget,
    ) -> Result<Vec<u8>, Error> {
        let listed = || {
            let is_foreign = format == Format::Hoa && dialect != Dialect::Own;
            let outputs = if is_foreign {
                Outputs::Listed
            } else {
                Outputs::Related
            };
            let mut machine = Explicit::new(self, outputs, budget)?;
            let allowance = budget.with_fuel(LABEL_FUEL);
            if !is_foreign {
                attempt(label(&mut machine, self, &allowance), budget)?;
            } else if dialect == Dialect::Strix && self.is_counter_strategy() {
                let free = |mut automaton| free_once_won(&mut machine, &mut automaton, &allowance);
                attempt(automaton_of(self, &allowance).and_then(free), budget)?;
            }
            Ok(machine)
        };
        stack::deep(self.spec.levels(), || {
            write(self, format, dialect, name, listed)
        })?
    }
}

/// Runs the automaton of what the circuit's side wants along the shortest way to each state.
fn label(machine: &mut Explicit, controller: &Controller, budget: &Budget) -> Limited<()> {
    let spec = &controller.spec;
    // What is pending would be in terms of signals that the machine does not have, or of single bits.
    // With a long timer it would be too long to be of use.
    let has_long_timer = spec.formulas.class(spec.formula).longest_timer > MOST_LABELLED_STEPS;
    let has_other_terms = spec.signals.has_hidden() || spec.signals.is_typed();
    if has_other_terms || has_long_timer || spec.automaton.is_some() {
        return Ok(());
    }
    let mut automaton = automaton_of(controller, budget)?;
    let mut states = vec![StateId::INITIAL];
    for (source, edges) in machine.edges.iter().enumerate() {
        let pending = automaton.pending_formula(states[source]);
        budget.spend(PRINTING)?;
        machine.labels[source] =
            automaton
                .formulas()
                .abridged(pending, &spec.signals.names, LABEL_BYTES);
        for edge in edges {
            // The states are numbered as the edges find them.
            if edge.target == states.len() {
                let letters = machine.diagrams.and(edge.reads, edge.drives)?;
                let taken = transition(&mut automaton, states[source], letters, machine)?;
                let (target, _) = automaton.arrival(taken);
                states.push(target);
            }
        }
    }
    Ok(())
}

fn automaton_of(controller: &Controller, budget: &Budget) -> Limited<Dpa> {
    let (mut formulas, formula) = controller.spec.formulas.extract(controller.spec.formula);
    let formula = formulas.write_out_all(formula, budget)?;
    let wanted = formula.negated_if(controller.side == Side::Input);
    let simple = simplify(&mut formulas, wanted, budget)?;
    Dpa::of_formula(
        formulas,
        simple,
        Techniques::default(),
        &Tuning::default(),
        budget,
    )
}
