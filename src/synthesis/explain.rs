//! Why a specification is unrealizable, or what a realizable one does not need.

use rustc_hash::FxHashMap;

use super::examiner::Examiner;
use super::vacuity::{Vacuity, vacuity};
use crate::arm::Context;
use crate::budget::{Budget, Limited, Stop};
use crate::ltl::{Formula, Formulas, Lasso};
use crate::minimise::{Effort, build};
use crate::preprocess::Problem;
use crate::solve::solve;
use crate::spec::{Clause, Semantics, Side, Specification};
use crate::verify::{Checker, Progress, Run};

/// The shares of the time left that go to the search for a core, and to each later question.
const CORE_TIME: f64 = 0.75;
const QUESTION_TIME: f64 = 0.8;

pub struct Explanation {
    /// The specification, with the formulas of all the clauses in its table.
    pub spec: Specification,
    pub winner: Side,
    pub assumptions: Vec<Clause>,
    pub guarantees: Vec<Clause>,
    /// Guarantees that are unrealizable by themselves, or assumptions that suffice.
    pub core: Vec<Clause>,
    /// What stopped the search before the core was known to be minimal.
    pub stopped: Option<Stop>,
    pub play: Option<Play>,
    /// Whether it is only Moore semantics that leave no controller.
    pub has_mealy_controller: bool,
    pub vacuity: Option<Vacuity>,
}

/// A play that the environment wins against a system that keeps as many of the core's guarantees as it can.
pub struct Play {
    pub run: Run,
    /// The guarantees that break, each with the step of its first violation if it is a rule for every step.
    pub broken: Vec<(Clause, Option<usize>)>,
}

impl Examiner<'_> {
    fn play(
        &mut self,
        assumptions: &[Clause],
        core: &[Clause],
        budget: &Budget,
    ) -> Limited<Option<Play>> {
        let formula = self.assemble(&[assumptions, core]);
        let context = Context {
            strategy: true,
            ..*self.context
        };
        let victory = solve(Problem::of(&self.spec, formula), &context, budget)?;
        let opponent = build(&self.spec, &victory, Effort::Fast, 0, &context, budget)?;
        let formulas = &mut self.spec.formulas;
        let mut meanings: Vec<_> = core.iter().map(|clause| clause.meaning(formulas)).collect();
        // A system that keeps its promises shows the conflict; one that puts them off for ever hides it.
        meanings.sort_by_key(|&meaning| formulas.class(meaning).safety);
        let all = formulas.and(meanings.iter().copied());
        let (shown, mut kept) = (formulas.all_signals(all), Formula::TRUE);
        let checker = Checker {
            controller: &opponent,
            upkeep: context.tuning.upkeep,
            alone: None,
            progress: &Progress::default(),
        };
        let mut run = checker.find_run(formulas, kept, &shown, budget)?;
        for &meaning in &meanings {
            let more = formulas.and([kept, meaning]);
            if let Some(better) = checker.find_run(formulas, more, &shown, budget)? {
                (kept, run) = (more, Some(better));
            }
        }
        Ok(run.map(|run| Play {
            broken: broken(formulas, core, &run.word),
            run,
        }))
    }
}

/// The clauses that a word violates, each with the step of its first violation if it is a rule for every step.
pub fn broken(
    formulas: &mut Formulas,
    clauses: &[Clause],
    word: &Lasso,
) -> Vec<(Clause, Option<usize>)> {
    let (mut known, mut broken) = (FxHashMap::default(), Vec::new());
    for &clause in clauses {
        let meaning = clause.meaning(formulas);
        if !word.values(formulas, meaning, &mut known)[0] {
            let rule = formulas
                .under_globally(meaning)
                .map(|rule| word.values(formulas, rule, &mut known));
            broken.push((
                clause,
                rule.and_then(|values| values.iter().position(|&holds| !holds)),
            ));
        }
    }
    broken
}

pub fn explain(spec: &Specification, context: &Context, budget: &Budget) -> Limited<Explanation> {
    let mut examiner = Examiner {
        spec: spec.clone(),
        context,
    };
    let winner = examiner.winner_of(spec.formula, budget)?;
    let clauses = examiner.spec.clauses().into_iter();
    let (assumptions, guarantees): (Vec<_>, Vec<_>) = clauses.partition(Clause::is_assumption);
    let (mut core, fixed) = if winner == Side::Input {
        (guarantees.clone(), &assumptions)
    } else {
        (assumptions.clone(), &guarantees)
    };
    let searching = budget.with_time_share(CORE_TIME);
    let mut stopped = examiner.shrink(&mut core, fixed, winner, &searching).err();
    let question = || budget.with_time_share(QUESTION_TIME);
    let mut play = None;
    let mut has_mealy_controller = false;
    let mut vacuous = None;
    if winner == Side::Input {
        play = examiner
            .play(&assumptions, &core, &question())
            .unwrap_or(None);
        has_mealy_controller = wins_as_mealy(&examiner, &question()) == Ok(true);
    } else {
        match vacuity(&mut examiner, &assumptions, &core, &guarantees, &question()) {
            Ok(found) => vacuous = found,
            Err(stop) => stopped = Some(stop),
        }
    }
    Ok(Explanation {
        spec: examiner.spec,
        winner,
        assumptions,
        guarantees,
        core,
        stopped,
        play,
        has_mealy_controller,
        vacuity: vacuous,
    })
}

/// Whether a specification with Moore semantics would be realizable with Mealy's.
fn wins_as_mealy(examiner: &Examiner, budget: &Budget) -> Limited<bool> {
    let spec = &examiner.spec;
    // A shifted formula stands for Mealy semantics already.
    if spec.semantics == Semantics::Mealy || spec.contract.shifted {
        return Ok(false);
    }
    let mut mealy = examiner.clone();
    mealy.spec.semantics = Semantics::Mealy;
    Ok(mealy.winner_of(spec.formula, budget)? == Side::Output)
}
