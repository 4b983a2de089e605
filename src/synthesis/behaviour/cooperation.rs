//! Checking whether a controller blocks, and looking for one that does not.
//!
//! The cheap cure comes first: a controller for the guarantees under only the assumptions that it cannot
//! touch. It is as small as any, but may still block. Then comes the cooperative game, which has a winning
//! strategy iff some controller never blocks. If none does, a last game asks for one that blocks only
//! where the environment has left it no way to keep its own rules.
//!
//! An assumption such as `G(pop -> !empty)` is a *precondition*: the controller's rules dictate `empty`, so
//! the breach lies with the input. That gets no warning.

use super::game::{Answer, play};
use super::preferences::guarantees;
use crate::assemble::{assemble, with_helpers_driven};
use crate::budget::{Budget, Limited, Stop};
use crate::circuit::Controller;
use crate::engine::{Activity, Context, Counters};
use crate::error::Error;
use crate::ltl::Formula;
use crate::minimise::Effort;
use crate::portfolio::{extract, solve};
use crate::preprocess::Problem;
use crate::spec::{Assumptions, Side, Specification};
use crate::synthesis::circuit::smallest_circuit;
use crate::synthesis::findings::{Blocking, BlockingKind};
use crate::synthesis::options::Options;
use crate::verify::{Blocked, Checker, Progress};

/// The share of the time that is left that may go into all this. The rest is for the circuit's check and export.
const TIME_SHARE: f64 = 0.6;
/// The cheap cure gets one part in so many of the work of a check,
const CHEAP_CURE: u64 = 8;
/// and a cooperative game gets this many times that work.
const GAME_FACTOR: u64 = 3;

/// Finds out whether a controller blocks: whether it can keep the environment from meeting its assumptions.
///
/// The check gets the work that [`Options::effort`] allows. If that or a limit cuts it short, the answer
/// has the kind [`BlockingKind::Unchecked`]. A counter-strategy never blocks, and nor does a controller for
/// finite traces.
///
/// ```
/// use otf_synth::{Controller, Options, Specification, blocking};
///
/// let spec = Specification::from_ltl("G F(a & ready) -> G F done", &["a"], &["ready", "done"])?;
/// let never = b"aag 1 1 0 2 0\n2\n0\n0\ni0 a\no0 ready\no1 done\n";
/// let never = Controller::from_aiger(&spec, "never.aag", never)?;
/// let found = blocking(&never, &Options::default())?.expect("ready stays low");
/// assert_eq!(found.assumptions[0].text, "G F(a & ready)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn blocking(controller: &Controller, options: &Options) -> Result<Option<Blocking>, Error> {
    let controller = controller.with_helpers.as_deref().unwrap_or(controller);
    if controller.is_counter_strategy() {
        return Ok(None);
    }
    let checked = options.run(controller.spec.levels(), |context, budget| {
        let mut spec = controller.spec.clone();
        let helpers_shown = spec.signals.without_helpers(&Default::default());
        spec.signals = helpers_shown.into();
        let Some(cooperator) = Cooperator::new(&spec, 0, options, context, budget) else {
            return Ok(None);
        };
        let check = match controller.spec.signals.hides_helpers() {
            true => cooperator.check_with_helpers(controller)?,
            false => cooperator.check(controller)?,
        };
        Limited::Ok(cooperator.finding(check, BlockingKind::Blocks))
    });
    Ok(checked??)
}

enum Check {
    Cooperates,
    /// It blocks only inputs that break a precondition.
    IsExcused,
    Blocks(Blocked),
    Unfinished,
}

pub struct Cooperator<'a> {
    spec: Specification,
    assumptions: Assumptions,
    /// The work that one check may take.
    fuel: u64,
    options: &'a Options,
    context: &'a Context<'a>,
    /// The end of this one only ends the search for a better controller.
    spare: Budget,
    budget: &'a Budget,
    unwatched: Progress,
}

impl<'a> Cooperator<'a> {
    /// None if no controller can block. Solving the specification took `solving` units of work.
    pub fn new(
        spec: &Specification,
        solving: u64,
        options: &'a Options,
        context: &'a Context<'a>,
        budget: &'a Budget,
    ) -> Option<Cooperator<'a>> {
        let mut spec = spec.clone();
        Some(Cooperator {
            assumptions: Assumptions::that_can_be_blocked(&mut spec)?,
            spec,
            fuel: options.effort.cooperation_fuel(solving),
            options,
            context,
            spare: budget.with_time_share(TIME_SHARE),
            unwatched: Progress::default(),
            budget,
        })
    }

    /// The controller if it does not block, or else a better one, and what remains to be said of that.
    pub fn improve(&self, first: Controller) -> Result<(Controller, Option<Blocking>), Error> {
        let _timer = self.context.counters.time(Activity::Controller);
        let mut check = self.check(&first)?;
        let mut best = first;
        let game_fuel = match check {
            Check::Blocks(_) => GAME_FACTOR * self.fuel,
            Check::IsExcused => self.fuel / CHEAP_CURE,
            Check::Cooperates | Check::Unfinished => {
                return Ok((best, self.finding(check, BlockingKind::Blocks)));
            }
        };
        if let Some(outright) = self.cheap_cure(&best)? {
            return Ok((outright, None));
        }

        let mut kind = BlockingKind::NoneFound;
        match self.cooperative_game(self.spec.clone(), Formula::TRUE, game_fuel)? {
            Some(Answer::Won(cooperative)) if self.can_replace(&cooperative, &best)? => {
                return Ok((self.certified(*cooperative)?, None));
            }
            Some(Answer::Won(_)) => {
                let found = self.finding(check, kind);
                return Ok((best, found.map(Blocking::for_want_of_listing)));
            }
            Some(Answer::Lost) => kind = BlockingKind::NoneExists,
            Some(Answer::Unsupported) | None => {}
        }
        if kind == BlockingKind::NoneExists
            && matches!(check, Check::Blocks(_))
            && let Some(considerate) = self.blocking_only_when_forced(&best)?
            && let known @ (Check::Blocks(_) | Check::IsExcused) = self.check(&considerate)?
        {
            (best, check) = (considerate, known);
        }
        Ok((best, self.finding(check, kind)))
    }

    /// Runs a task on so much work. None if that or the spare time runs out, or the memory.
    fn attempt<T>(
        &self,
        fuel: u64,
        task: impl FnOnce(&Budget) -> Limited<T>,
    ) -> Limited<Option<T>> {
        match task(&self.spare.with_fuel(fuel)) {
            Ok(result) => Ok(Some(result)),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            Err(Stop::Time | Stop::Memory | Stop::Abandoned) => self.budget.check().map(|()| None),
        }
    }

    fn checker<'b>(&'b self, controller: &'b Controller) -> Checker<'b> {
        Checker {
            controller,
            tuning: self.context.tuning,
            threads: 1,
            progress: &self.unwatched,
        }
    }

    fn blocked(&self, controller: &Controller, budget: &Budget) -> Limited<Option<Blocked>> {
        let formulas = &mut self.spec.formulas.clone();
        let checker = self.checker(controller);
        checker.blocked(&self.assumptions, formulas, budget)
    }

    /// Whether a controller blocks only where no outputs that keep its safety rules would do better.
    fn is_forced(&self, controller: &Controller, budget: &Budget) -> Limited<bool> {
        let mut spec = self.spec.clone();
        let rules = safety_rules(&mut spec);
        let mut assumptions = self.assumptions.clone();
        assumptions.output_rules = spec.formulas.and([assumptions.output_rules, rules]);
        let checker = self.checker(controller);
        let unforced = checker.blocked(&assumptions, &mut spec.formulas, budget)?;
        Ok(unforced.is_none())
    }

    fn check(&self, controller: &Controller) -> Limited<Check> {
        let blocked = match self.attempt(self.fuel, |budget| self.blocked(controller, budget))? {
            Some(Some(blocked)) => blocked,
            Some(None) => return Ok(Check::Cooperates),
            None => return Ok(Check::Unfinished),
        };
        let is_forced = |budget: &Budget| self.is_forced(controller, budget);
        if blocked.is_immediate && self.attempt(self.fuel, is_forced)? == Some(true) {
            return Ok(Check::IsExcused);
        }
        Ok(Check::Blocks(blocked))
    }

    /// The same for a circuit that does not drive the helpers.
    fn check_with_helpers(&self, shown: &Controller) -> Limited<Check> {
        let completed = self.attempt(self.fuel, |budget| {
            with_helpers_driven(shown, self.context.tuning, budget)
        });
        completed?.map_or(Ok(Check::Unfinished), |it| self.check(&it.controller))
    }

    /// What to say after a check. If the controller blocks, that is of the given kind.
    fn finding(&self, check: Check, kind: BlockingKind) -> Option<Blocking> {
        let mut spec = self.spec.clone();
        match check {
            Check::Cooperates | Check::IsExcused => None,
            Check::Unfinished => Some(Blocking::unchecked(self.assumptions.exposed(), &mut spec)),
            Check::Blocks(Blocked {
                run, assumption, ..
            }) => {
                let clause = &self.assumptions.clauses[assumption];
                Some(Blocking::shown(kind, clause, &run, &mut spec))
            }
        }
    }

    /// A controller that relies on no assumption with an output and does not block, in the place of a `known` one.
    fn cheap_cure(&self, known: &Controller) -> Limited<Option<Controller>> {
        let mut spec = self.spec.clone();
        let mut clauses = spec.clauses();
        let count = clauses.len();
        clauses.retain(|clause| !self.assumptions.exposed().contains(clause));
        if clauses.len() == count || !spec.preferences.is_empty() {
            return Ok(None);
        }
        spec.formula = spec
            .contract
            .assemble(&mut spec.formulas, &spec.signals, &clauses);
        let found = self.attempt(self.fuel / CHEAP_CURE, |budget| {
            self.outright(&spec, budget)
        })?;
        let Some(mut controller) = found.flatten() else {
            return Ok(None);
        };
        controller.spec = known.spec.clone();
        Ok(self.can_replace(&controller, known)?.then_some(controller))
    }

    /// The smallest circuit for a stronger specification if that does not block, or else the first if that does not.
    fn outright(&self, stronger: &Specification, budget: &Budget) -> Limited<Option<Controller>> {
        let aside = &Context {
            counters: &Counters::default(),
            ..*self.context
        };
        let solution = solve(Problem::new(stronger, aside, budget)?, aside, budget)?;
        if solution.decision.winner == Side::Input {
            return Ok(None);
        }
        let whole = extract(solution, aside, budget)?;
        let first = assemble(stronger, &whole, Effort::Fast, 0, aside, budget)?;
        if self.blocked(&first, budget)?.is_some() {
            return Ok(None);
        }
        let smallest = self.attempt(u64::MAX, |budget| {
            let smallest = smallest_circuit(stronger, &whole, self.options, aside, budget)?;
            let blocked = self.blocked(&smallest, &budget.with_fuel(self.fuel / CHEAP_CURE))?;
            Ok(blocked.is_none().then_some(smallest))
        });
        Ok(Some(smallest?.flatten().unwrap_or(first)))
    }

    /// Solves the game in which the system must not block the assumptions together with some `rules`.
    fn cooperative_game(
        &self,
        mut spec: Specification,
        rules: Formula,
        fuel: u64,
    ) -> Limited<Option<Answer>> {
        let assumed = spec
            .formulas
            .and(self.assumptions.conjuncts().chain([rules]));
        self.attempt(fuel, |budget| {
            play(
                &spec,
                Some(assumed),
                self.options.effort,
                self.context,
                budget,
            )
        })
    }

    /// A controller that blocks only once the assumptions and its own safety rules cannot both be met.
    fn blocking_only_when_forced(&self, known: &Controller) -> Limited<Option<Controller>> {
        let mut spec = self.spec.clone();
        let rules = safety_rules(&mut spec);
        let fuel = GAME_FACTOR * self.fuel;
        Ok(match self.cooperative_game(spec, rules, fuel)? {
            Some(Answer::Won(controller)) if self.can_replace(&controller, known)? => {
                Some(*controller)
            }
            _ => None,
        })
    }

    /// A controller that is too large for a format which lists states is no cure for one that fits.
    fn can_replace(&self, cure: &Controller, known: &Controller) -> Limited<bool> {
        if !self.options.is_only_listed {
            return Ok(true);
        }
        Ok(!cure.is_too_large_to_list(self.budget)? || known.is_too_large_to_list(self.budget)?)
    }

    /// If circuits are to be verified, the verifier has the last word on the cooperative game too.
    fn certified(&self, controller: Controller) -> Result<Controller, Error> {
        if self.options.verify && matches!(self.check(&controller)?, Check::Blocks(_)) {
            return Err(Error::Verification("it blocks an assumption".to_owned()));
        }
        Ok(controller)
    }
}

/// The guarantees that only a finite run can break.
fn safety_rules(spec: &mut Specification) -> Formula {
    let mut rules = guarantees(spec);
    rules.retain(|&rule| spec.formulas.class(rule).safety);
    spec.formulas.and(rules)
}
