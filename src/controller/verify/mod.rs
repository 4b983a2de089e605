//! Model checking a circuit against the specification as written.
//!
//! It shares nothing with the synthesis but the diagram store: no simplification, no normal form,
//! no preprocessing and no parity automaton. A symbolic tableau of the negated formula runs beside
//! the circuit, and a fair cycle is a violation.

mod cycle;
mod tableau;
mod variables;

use self::tableau::Tableau;
use super::circuit::Controller;
use crate::budget::{Budget, Limited, attempt};
use crate::ltl::{Formula, Formulas, Guess, Lasso, Signal, View};
use crate::spec::Side;

/// A disjunction is split into cases as long as there are no more than these.
const MOST_CASES: usize = 4096;

pub enum Fault {
    /// A signal depends on what the opponent does in the same step, though its side moves first.
    ReadsAhead(Signal),
    /// A run that the circuit's side loses.
    Loses(Run),
}

/// A run of a circuit, as far as some signals go.
pub struct Run {
    pub word: Lasso,
    /// The signals that have a part in it, inputs first. The word's others mean nothing.
    pub signals: Vec<Signal>,
}

/// Why a circuit does not win for its side, unless it does.
pub fn verify(controller: &Controller, budget: &Budget) -> Limited<Option<Fault>> {
    let sighted = controller
        .aig
        .dependents(|node| controller.aig.is_input(node));
    if controller.leads()
        && controller
            .aig
            .outputs
            .iter()
            .any(|output| sighted[output.node()])
    {
        let drives: Vec<_> = controller.spec.signals.of(controller.side).collect();
        let mut tableau = Tableau::new(
            controller,
            &mut Formulas::default(),
            Formula::TRUE,
            &drives,
            Guess::Appearance,
            budget,
        )?;
        let reachable = tableau.reachable()?;
        if let Some(signal) = tableau.reading_ahead(reachable)? {
            return Ok(Some(Fault::ReadsAhead(signal)));
        }
    }
    let mut formulas = controller.spec.formulas.clone();
    let loss = controller
        .spec
        .formula
        .negated_if(controller.side == Side::Output);
    let mut checker = Checker::new(controller);
    for case in cases(&mut formulas, loss, MOST_CASES) {
        if let Some(run) = checker.find_run(&mut formulas, case, &[], budget)? {
            return Ok(Some(Fault::Loses(run)));
        }
    }
    Ok(None)
}

/// Formulas whose disjunction is `f`, so that each check sees only a few guarantees.
fn cases(formulas: &mut Formulas, f: Formula, most: usize) -> Vec<Formula> {
    let mut conjuncts = formulas.flatten(f);
    let choices: Vec<_> = conjuncts
        .iter()
        .map(|&conjunct| alternatives(formulas, conjunct))
        .collect();
    let widest = (0..choices.len())
        .max_by_key(|&at| choices[at].len())
        .filter(|&at| (2..=most).contains(&choices[at].len()));
    // Splitting one of many disjunctions, such as fairness pairs, would only repeat the work for the others.
    let Some(at) = widest.filter(|&at| {
        choices
            .iter()
            .filter(|other| other.len() == choices[at].len())
            .count()
            == 1
    }) else {
        return vec![f];
    };
    let mut all = Vec::new();
    for &choice in &choices[at] {
        conjuncts[at] = choice;
        let case = formulas.and(conjuncts.iter().copied());
        all.extend(cases(formulas, case, most / 2));
    }
    all
}

/// The disjuncts of a formula. Those that a bounded window of steps settles stay together, a few dozen at a time.
fn alternatives(formulas: &mut Formulas, f: Formula) -> Vec<Formula> {
    if formulas.class(f).bounded() {
        return vec![f];
    } else if let View::Iff(a, b) = formulas.view(f) {
        return vec![formulas.and([a, b]), formulas.and([!a, !b])];
    }
    let (mut disjuncts, mut windows) = (Vec::new(), Vec::new());
    for disjunct in formulas.conjuncts(!f).into_iter().map(|conjunct| !conjunct) {
        match formulas
            .under_finally(disjunct)
            .filter(|&body| formulas.class(body).bounded())
        {
            Some(body) => windows.push(body),
            None => disjuncts.push(disjunct),
        }
    }
    if windows.len() <= 32 && disjuncts.is_empty() {
        return vec![f];
    }
    for group in windows.chunks(32) {
        let any = formulas.or(group.iter().copied());
        disjuncts.push(formulas.finally(any));
    }
    disjuncts
}

/// Searches the runs of one circuit. The order of the variables decides whether a search is
/// feasible at all, so several are tried, and the last that worked comes first.
pub struct Checker<'a> {
    controller: &'a Controller,
    guesses: [Guess<'a>; 3],
    fuel: u64,
}

impl<'a> Checker<'a> {
    pub fn new(controller: &'a Controller) -> Checker<'a> {
        Checker {
            controller,
            guesses: [
                Guess::Given(&controller.order),
                Guess::Interleaved,
                Guess::Appearance,
            ],
            fuel: 1 << 22,
        }
    }

    /// A run that satisfies a formula, if there is one. It covers the `shown` signals too.
    pub fn find_run(
        &mut self,
        formulas: &mut Formulas,
        f: Formula,
        shown: &[Signal],
        budget: &Budget,
    ) -> Limited<Option<Run>> {
        loop {
            for (at, guess) in self.guesses.into_iter().enumerate() {
                let allowance = budget.with_fuel(if at == 0 { self.fuel } else { self.fuel / 16 });
                let tableau = Tableau::new(self.controller, formulas, f, shown, guess, &allowance);
                if let Some(run) =
                    attempt(tableau.and_then(|mut tableau| tableau.fair_run()), budget)?
                {
                    self.guesses.swap(0, at);
                    return Ok(run);
                }
            }
            self.fuel = self.fuel.saturating_mul(16);
        }
    }
}
