//! The search for a run of a circuit that satisfies a formula.
//!
//! A hard one gets two threads, which go through the cases from both ends and pass over those that
//! the other has cleared. So either has the whole answer when it ends.

use std::sync::{Arc, OnceLock};

use super::cases::families;
use super::inquiry::{Checker, Dossier, End};
use super::question::Question;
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
        let mut questions = Vec::new();
        for family in families {
            budget.spend((family.premises.len() + family.targets.len()) as u64)?;
            let question = Question::new(family, &mut tableau, wiring.end);
            self.progress.add_cases(question.cases());
            questions.push(question);
        }
        let dossier = Dossier {
            checker: self,
            questions,
            wiring: &wiring,
            netlist: tableau.netlist,
            companions: tableau.companions,
            formulas,
            shown,
        };
        let has_several = dossier.questions.iter().map(Question::cases).sum::<usize>() > 1;
        if self.threads == 1 || !has_several {
            return dossier.inquire(End::First, budget);
        }
        let if_easy = budget.with_fuel(self.tuning.easy_check);
        match attempt(dossier.inquire(End::First, &if_easy), budget)? {
            Some(answer) => Ok(answer),
            None => self.inquire_from_both_ends(&dossier, budget),
        }
    }

    fn inquire_from_both_ends(
        &self,
        dossier: &Dossier,
        budget: &Budget,
    ) -> Limited<Option<Witness>> {
        let both = budget.child();
        let crowd = Arc::default();
        let answer = OnceLock::new();
        let inquire = |end| {
            let _if_panicking = both.abandon_on_panic();
            let own = both.in_crowd(&crowd);
            let result = dossier.inquire(end, &own);
            own.leave_crowd();
            // The memory that one gives back may be enough for the other.
            if !matches!(result, Err(Stop::Memory)) {
                answer.get_or_init(|| result);
                both.abandon();
            }
        };
        std::thread::scope(|scope| {
            // If no thread can be had, this one does it all.
            let _ = stack::spawn(scope, self.controller.spec.levels(), || inquire(End::Last));
            inquire(End::First);
        });
        answer.into_inner().unwrap_or(Err(Stop::Memory))
    }
}
