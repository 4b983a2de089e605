//! The checks on one circuit.

use rustc_hash::FxHashMap;

use super::automaton::lost_run;
use super::cases::families;
use super::instrument::Instrumented;
use super::progress::Progress;
use super::query::Query;
use super::refinement::Instance;
use super::replay::Witness;
use super::tableau::Tableau;
use crate::bdd::Function;
use crate::budget::{Budget, Limited};
use crate::circuit::{Controller, Relation, System, Wiring};
use crate::ltl::{Formula, Formulas, Signal};
use crate::spec::{Side, Turn};
use crate::tuning::Tuning;

/// Searches the runs of one circuit.
pub struct Checker<'a> {
    pub controller: &'a Controller,
    pub tuning: &'a Tuning,
    /// With more than one, a hard check gets a second.
    pub threads: usize,
    pub progress: &'a Progress,
}

pub enum Fault {
    /// A signal depends on what the opponent does in the same step, though its side moves first.
    ReadsAhead(Signal),
    /// A run that the circuit's side loses. A controller also loses a finite trace that never ends.
    Loses(Witness),
}

impl Checker<'_> {
    /// Why the circuit does not win for its side, unless it does.
    pub fn verify(&self, budget: &Budget) -> Limited<Option<Fault>> {
        let Controller { spec, side, .. } = self.controller;
        if let Some(signal) = self.reading_ahead(budget)? {
            return Ok(Some(Fault::ReadsAhead(signal)));
        }
        if let Some(automaton) = &spec.automaton {
            return Ok(lost_run(self.controller, automaton, budget)?.map(Fault::Loses));
        }
        let formulas = &mut spec.formulas.clone();
        let loss = spec.formula.negated_if(*side == Side::Output);
        let mut run = self.find_run(formulas, loss, &[], budget)?;
        if run.is_none() && spec.is_finite() && *side == Side::Output {
            let is_last = formulas.is_last();
            let endless = formulas.globally(!is_last);
            run = self.search(formulas, endless, &[], budget)?;
        }
        Ok(run.map(Fault::Loses))
    }

    /// A run whose trace satisfies a formula, if there is one. It covers the `shown` signals too.
    pub fn find_run(
        &self,
        formulas: &mut Formulas,
        f: Formula,
        shown: &[Signal],
        budget: &Budget,
    ) -> Limited<Option<Witness>> {
        if !self.controller.spec.signals.has_hidden() {
            return self.search(formulas, f, shown, budget);
        }
        let instrumented = Instrumented::new(self.controller, formulas);
        let query = instrumented.query(f, formulas);
        let checker = Checker {
            controller: &instrumented.controller,
            ..*self
        };
        let run = checker.search(formulas, query, shown, budget)?;
        Ok(run.map(|run| instrumented.original_run(run)))
    }

    /// A run that satisfies a formula over the circuit's own signals.
    fn search(
        &self,
        formulas: &mut Formulas,
        f: Formula,
        shown: &[Signal],
        budget: &Budget,
    ) -> Limited<Option<Witness>> {
        let f = formulas.write_out(f, Tableau::least_counted_steps(self.tuning), budget)?;
        let tuning = &match formulas.class(f).has_timer() {
            true => self.tuning.for_timers(),
            false => *self.tuning,
        };
        let (wiring, netlist) = Wiring::new(self.controller);
        let families = families(f, formulas, self.tuning);
        let mut tableau = Tableau::new(netlist, &wiring.signals, formulas, self.tuning);
        let mut queries = Vec::new();
        for family in families {
            budget.spend((family.premises.len() + family.targets.len()) as u64)?;
            let query = Query::new(family, &mut tableau, wiring.end);
            self.progress.add_cases(query.cases());
            queries.push(query);
        }
        let instance = Instance {
            controller: self.controller,
            tuning,
            progress: self.progress,
            queries,
            wiring: &wiring,
            netlist: tableau.netlist,
            order_hints: tableau.order_hints,
            formulas,
            shown,
        };
        instance.check_on(self.threads, budget)
    }

    /// A signal of the first turn that can take both values in one reachable state, and so depends
    /// on what the opponent does later in that step.
    fn reading_ahead(&self, budget: &Budget) -> Limited<Option<Signal>> {
        let Controller {
            aig, side, spec, ..
        } = self.controller;
        let turns = spec.turns();
        let reads_input = aig.dependents(|node| aig.is_input(node));
        let mut suspects = Vec::new();
        for (signal, output) in spec.signals.of(*side).zip(&aig.outputs) {
            if turns.of(signal) == Turn::First && reads_input[output.node()] {
                suspects.push(signal);
            }
        }
        if suspects.is_empty() {
            return Ok(None);
        }
        let (wiring, netlist) = Wiring::new(self.controller);
        let cone = netlist.cone(suspects.iter().map(|&signal| wiring.signals[signal]));

        let system = &mut System::new(
            netlist,
            &wiring.anchors,
            &FxHashMap::default(),
            self.tuning,
            budget,
        )?;
        let initial = system.at_rest(&cone)?;
        let relation = Relation::new(cone, Vec::new(), system)?;
        let reachable = relation.reachable(initial, system)?;
        for signal in suspects {
            let is_high = system.function(wiring.signals[signal])?;
            let mut states = reachable.clone();
            for value in [!&is_high, is_high] {
                let steps = system.manager.and(&states, &value)?;
                states = relation.predecessors(&Function::always(), &steps, system)?;
            }
            if !states.is_false() {
                return Ok(Some(signal));
            }
        }
        Ok(None)
    }
}
