//! Why a specification is unrealizable, or what a realizable one does not need.

use rustc_hash::FxHashMap;

use super::vacuity::{Vacuity, vacuity};
use crate::arm::Context;
use crate::budget::{Budget, Limited, Stop};
use crate::ltl::{Formula, Formulas, Lasso};
use crate::minimise::{Effort, build};
use crate::preprocess::Problem;
use crate::solve::{shrink, solve};
use crate::spec::{Clause, Side, Specification};
use crate::verify::{Checker, Progress, Run};

/// The work that each question about a core gets at first.
const FIRST_FUEL: u64 = 1 << 22;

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
    pub vacuity: Option<Vacuity>,
}

/// A play that the environment wins against a system that keeps as many of the core's guarantees as it can.
pub struct Play {
    pub run: Run,
    /// The guarantees that break, each with the step of its first violation if it is a rule for every step.
    pub broken: Vec<(Clause, Option<usize>)>,
}

/// Solves variations of one specification.
pub struct Examiner<'a> {
    pub spec: Specification,
    pub context: &'a Context<'a>,
}

impl Examiner<'_> {
    pub fn winner_of(&self, formula: Formula, budget: &Budget) -> Limited<Side> {
        let problem = Problem::of(&self.spec, formula);
        Ok(solve(
            problem,
            &Context {
                strategy: false,
                ..*self.context
            },
            budget,
        )?
        .winner)
    }

    pub fn assemble(&mut self, clauses: &[&[Clause]]) -> Formula {
        self.spec
            .contract
            .assemble(&mut self.spec.formulas, &clauses.concat())
    }

    /// Drops clauses for as long as `winner` still wins with the `fixed` ones and those left.
    /// The winner has no need of the opponent's obligations, so at the end no single one can go.
    pub fn shrink(
        &mut self,
        core: &mut Vec<Clause>,
        fixed: &[Clause],
        winner: Side,
        budget: &Budget,
    ) -> Limited<()> {
        shrink(core, FIRST_FUEL, budget, |rest, budget| {
            let formula = self.assemble(&[fixed, rest]);
            Ok(self.winner_of(formula, budget)? == winner)
        })
    }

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
        let (shown, mut kept) = (formulas.signals(all), Formula::TRUE);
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
    let (assumptions, guarantees): (Vec<_>, Vec<_>) = spec
        .contract
        .split(&mut examiner.spec.formulas)
        .into_iter()
        .partition(Clause::is_assumption);
    let (mut core, fixed) = if winner == Side::Input {
        (guarantees.clone(), &assumptions)
    } else {
        (assumptions.clone(), &guarantees)
    };
    let mut stopped = examiner
        .shrink(&mut core, fixed, winner, &budget.with_time_share(0.75))
        .err();
    let rest = budget.with_time_share(0.8);
    let (play, vacuity) = match winner {
        Side::Input => (
            examiner.play(&assumptions, &core, &rest).unwrap_or(None),
            None,
        ),
        Side::Output => (
            None,
            vacuity(&mut examiner, &assumptions, &core, &guarantees, &rest)
                .inspect_err(|&stop| stopped = Some(stop))
                .unwrap_or(None),
        ),
    };
    Ok(Explanation {
        spec: examiner.spec,
        winner,
        assumptions,
        guarantees,
        core,
        stopped,
        play,
        vacuity,
    })
}
