//! Why a specification is unrealizable, or what a realizable one does not need.

use super::cures::{Trouble, cures};
use super::findings::{Describer, Explanation, Run};
use super::options::Options;
use super::oracle::Oracle;
use super::play::play;
use super::vacuity::vacuity;
use super::verdict::Verdict;
use crate::budget::{Budget, Limited};
use crate::error::{Error, Limit};
use crate::ltl::Signal;
use crate::spec::{Clause, Contract, Section, Semantics, Side, Specification};
use crate::verify::Witness;

/// The shares of the time left that go to the search for a core, to the play, and to each later question.
/// Where a conflict takes long to find, cures are looked for in between.
const FIRST_CORE_TIME: f64 = 0.25;
const CORE_TIME: f64 = 0.6;
const PLAY_TIME: f64 = 0.5;
const QUESTION_TIME: f64 = 0.8;
/// The work that may go into the question whether any run meets the guarantees.
const RUN_FUEL: u64 = 10_000_000;

const TLSF_EXCEPTIONS: [(Section, &str); 2] = [
    (
        Section::Preset,
        "PRESET must hold whenever INITIALLY does: REQUIRE and ASSUME do not cover it.",
    ),
    (
        Section::Assert,
        "A strict ASSERT must hold for as long as REQUIRE has: ASSUME does not cover it.",
    ),
];
const GR1_EXCEPTIONS: [(Section, &str); 2] = [
    (
        Section::Preset,
        "The system's initial condition must hold whenever the environment's does: no other assumption covers it.",
    ),
    (
        Section::Assert,
        "The system's step rule must hold for as long as the environment's has: the environment's goals do not cover it.",
    ),
];

/// Finds the guarantees that conflict and what would cure that, or the assumptions that are not needed.
///
/// A limit is an error only if it strikes before the verdict. After that, it cuts the search short.
///
/// ```
/// use otf_synth::{Options, Specification, explain};
///
/// let spec = Specification::from_ltl("G(a -> x)\n& G F y\n& G(b -> !x)", &["a", "b"], &["x", "y"])?;
/// let why = explain(&spec, &Options::default())?;
/// assert_eq!(why.conflict.iter().map(|clause| clause.line).collect::<Vec<_>>(), [1, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain(spec: &Specification, options: &Options) -> Result<Explanation, Error> {
    spec.needs_formula("an explanation")?;
    let explained = options.run(spec.levels(), |context, budget| {
        let oracle = Oracle {
            spec: spec.clone(),
            context,
        };
        Explainer::new(oracle, budget)?.conclude()
    });
    Ok(explained??)
}

struct Explainer<'a> {
    oracle: Oracle<'a>,
    assumptions: Vec<Clause>,
    guarantees: Vec<Clause>,
    found: Explanation,
    /// The work that the verdict took.
    solving: u64,
    budget: &'a Budget,
}

impl<'a> Explainer<'a> {
    fn new(mut oracle: Oracle<'a>, budget: &'a Budget) -> Limited<Explainer<'a>> {
        let winner = oracle.winner_of(oracle.spec.formula, budget)?;
        let clauses = oracle.spec.all_clauses();
        let [assumptions, guarantees] = oracle.spec.contract.by_side(&clauses);
        let is_shifted = oracle.spec.contract.shifted;
        let mut describer = Describer::new(&mut oracle.spec);
        let found = Explanation {
            verdict: Verdict::won_by(winner),
            assumptions: describer.clauses(&assumptions),
            guarantees: describer.clauses(&guarantees),
            conflict: Vec::new(),
            spare: Vec::new(),
            stopped: None,
            play: None,
            broken: Vec::new(),
            ignored: Vec::new(),
            suggestions: Vec::new(),
            has_mealy_controller: false,
            is_contradictory: false,
            flaw: None,
            flawed: Vec::new(),
            exceptions: Vec::new(),
            is_shifted,
        };
        Ok(Explainer {
            oracle,
            assumptions,
            guarantees,
            found,
            solving: budget.spent(),
            budget,
        })
    }

    fn conclude(mut self) -> Limited<Explanation> {
        match self.found.verdict {
            Verdict::Realizable => self.find_spare(),
            _ => self.find_conflict(),
        }
        Ok(self.found)
    }

    fn question(&self) -> Budget {
        self.budget.with_time_share(QUESTION_TIME)
    }

    fn find_conflict(&mut self) {
        let mut conflict = self.guarantees.clone();
        self.shrink_conflict(&mut conflict, FIRST_CORE_TIME);
        let play = self.show_play(&conflict);
        self.found.has_mealy_controller = self.wins_as_mealy(&self.question()) == Ok(true);
        let trouble = Trouble {
            assumptions: &self.assumptions,
            guarantees: &self.guarantees,
            conflict: &conflict,
            play: play.as_ref().map(|run| &run.word),
            solving: self.solving,
        };
        let question = self.question();
        self.found.suggestions = cures(&mut self.oracle, &trouble, &question);
        if self.found.suggestions.is_empty() {
            let clauses = [&self.assumptions[..], &self.guarantees].concat();
            let question = self.budget.with_time_share(FIRST_CORE_TIME);
            let has_run = self.oracle.has_run(&clauses, &question.with_fuel(RUN_FUEL));
            self.found.is_contradictory = has_run == Ok(false);
        }
        if self.found.stopped.is_some() {
            let mut smaller = conflict.clone();
            self.shrink_conflict(&mut smaller, CORE_TIME);
            if smaller != conflict {
                self.show_play(&smaller);
                conflict = smaller;
            }
        }

        let spec = &mut self.oracle.spec;
        self.found.exceptions = exceptions(&spec.contract, &self.assumptions, &conflict);
        self.found.conflict = Describer::new(spec).clauses(&conflict);
    }

    fn shrink_conflict(&mut self, conflict: &mut Vec<Clause>, time_share: f64) {
        let searching = self.budget.with_time_share(time_share);
        let search = self
            .oracle
            .shrink(conflict, &self.assumptions, Side::Input, &searching);
        self.found.stopped = search.err().map(Limit::from);
    }

    fn find_spare(&mut self) {
        let mut needed = self.assumptions.clone();
        let searching = self.budget.with_time_share(CORE_TIME);
        let search = self
            .oracle
            .shrink(&mut needed, &self.guarantees, Side::Output, &searching);
        let question = self.question();
        let vacuity = vacuity(
            &mut self.oracle,
            &self.assumptions,
            &needed,
            &self.guarantees,
            &question,
        );
        self.found.stopped = vacuity
            .as_ref()
            .err()
            .copied()
            .or(search.err())
            .map(Limit::from);

        let mut spare = self.assumptions.clone();
        spare.retain(|clause| !needed.contains(clause));
        let mut describer = Describer::new(&mut self.oracle.spec);
        self.found.spare = describer.clauses(&spare);
        if let Ok(Some(vacuity)) = vacuity {
            self.found.flaw = Some(vacuity.flaw);
            self.found.flawed = describer.clauses(&vacuity.assumptions);
        }
    }

    /// The guarantees outside the conflict that a play could be seen to break: they speak only of what it shows.
    fn visible_others(&self, conflict: &[Clause], shown: &[Signal]) -> Vec<Clause> {
        let spec = &self.oracle.spec;
        let is_visible = |clause: &&Clause| {
            let mut signals = spec.formulas.all_signals(clause.formula).into_iter();
            signals.all(|signal| shown.contains(&signal) || spec.signals.is_hidden(signal))
        };
        let others = self
            .guarantees
            .iter()
            .filter(|clause| !conflict.contains(clause));
        others.filter(is_visible).copied().collect()
    }

    /// Finds a play for the conflict, and describes it. The run that is given back covers all inputs.
    fn show_play(&mut self, conflict: &[Clause]) -> Option<Witness> {
        self.found.play = None;
        self.found.broken.clear();
        self.found.ignored.clear();
        let shown = self.oracle.spec.signals_of_variables_in(conflict);
        let others = self.visible_others(conflict, &shown);
        let spec = &self.oracle.spec;
        let mut covered = spec.signals_of_variables_in(&others);
        covered.extend(spec.signals.of(Side::Input));
        let budget = self.budget.with_time_share(PLAY_TIME);
        let run = play(
            &mut self.oracle,
            &self.assumptions,
            conflict,
            &covered,
            &budget,
        )
        .ok()??;

        let spec = &mut self.oracle.spec;
        self.found.play = Some(Run::new(&run.restricted_to(&shown), &spec.signals));
        let mut describer = Describer::new(spec);
        self.found.broken = describer.breaches(conflict, &run.word);
        let ignored = describer.breaches(&others, &run.word).into_iter();
        self.found.ignored = ignored.map(|breach| breach.clause).collect();
        self.found.ignored.dedup();
        Some(run)
    }

    /// Whether a specification with Moore semantics would be realizable with Mealy's.
    fn wins_as_mealy(&self, budget: &Budget) -> Limited<bool> {
        let spec = &self.oracle.spec;
        // A shifted formula stands for Mealy semantics already.
        if spec.semantics == Semantics::Mealy || spec.contract.shifted {
            return Ok(false);
        }
        let mut mealy = self.oracle.clone();
        mealy.spec.semantics = Semantics::Mealy;
        Ok(mealy.winner_of(spec.formula, budget)? == Side::Output)
    }
}

/// A sentence for each section of the conflict that is owed even if some of the assumptions fail.
fn exceptions(
    contract: &Contract,
    assumptions: &[Clause],
    conflict: &[Clause],
) -> Vec<&'static str> {
    let is_uncovered = |guarantee: &Clause| {
        assumptions
            .iter()
            .any(|assumption| assumption.is_assumption() && !contract.covers(assumption, guarantee))
    };
    let sentences = if contract.is_from_spectra_or_slugs() {
        GR1_EXCEPTIONS
    } else {
        TLSF_EXCEPTIONS
    };
    let applies = |&(section, _): &(Section, _)| {
        conflict
            .iter()
            .any(|clause| clause.section == section && is_uncovered(clause))
    };
    sentences
        .into_iter()
        .filter(applies)
        .map(|(_, sentence)| sentence)
        .collect()
}
