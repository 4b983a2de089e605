//! The search for a run of a circuit that satisfies a formula.
//!
//! A hard one gets two threads, which go through the cases from both ends and pass over those that
//! the other has cleared. So either has the whole answer when it ends.

use std::sync::{Arc, OnceLock};

use super::cases::families;
use super::query::Query;
use super::refinement::{CaseOrder, Checker, Instance};
use super::replay::Witness;
use super::tableau::Tableau;
use crate::budget::{Budget, Limited, Stop, attempt};
use crate::circuit::Wiring;
use crate::ltl::{Formula, Formulas, Signal};
use crate::stack;

impl Checker<'_> {
    /// A run that satisfies a formula over the circuit's own signals.
    pub(super) fn search(
        &self,
        formulas: &mut Formulas,
        f: Formula,
        shown: &[Signal],
        budget: &Budget,
    ) -> Limited<Option<Witness>> {
        let (wiring, netlist) = Wiring::new(self.controller);
        let families = families(f, formulas);
        let mut tableau = Tableau::new(netlist, &wiring.signals, formulas);
        let mut queries = Vec::new();
        for family in families {
            budget.spend((family.premises.len() + family.targets.len()) as u64)?;
            let query = Query::new(family, &mut tableau, wiring.end);
            self.progress.add_cases(query.cases());
            queries.push(query);
        }
        let instance = Instance {
            checker: self,
            queries,
            wiring: &wiring,
            netlist: tableau.netlist,
            order_hints: tableau.order_hints,
            formulas,
            shown,
        };
        let has_several = instance.queries.iter().map(Query::cases).sum::<usize>() > 1;
        if self.threads == 1 || !has_several {
            return instance.check(CaseOrder::Forward, budget);
        }
        let if_easy = budget.with_fuel(self.tuning.easy_check);
        match attempt(instance.check(CaseOrder::Forward, &if_easy), budget)? {
            Some(answer) => Ok(answer),
            None => self.check_in_parallel(&instance, budget),
        }
    }

    fn check_in_parallel(&self, instance: &Instance, budget: &Budget) -> Limited<Option<Witness>> {
        let both = budget.child();
        let group = Arc::default();
        let answer = OnceLock::new();
        let check = |end| {
            let _if_panicking = both.abandon_on_panic();
            let own = both.in_memory_group(&group);
            let result = instance.check(end, &own);
            own.leave_memory_group();
            // The memory that one gives back may be enough for the other.
            if !matches!(result, Err(Stop::Memory)) {
                answer.get_or_init(|| result);
                both.abandon();
            }
        };
        std::thread::scope(|scope| {
            // If no thread can be had, this one does it all.
            let _ = stack::spawn(scope, self.controller.spec.levels(), || {
                check(CaseOrder::Reverse)
            });
            check(CaseOrder::Forward);
        });
        answer.into_inner().unwrap_or(Err(Stop::Memory))
    }
}
