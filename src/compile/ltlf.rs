//! What the compiler does besides for LTLf, which is LTL on finite traces (De Giacomo and Vardi).
//!
//! The usual way is to build a DFA. We reuse the monitors for infinite words, by letting a trace that
//! ends repeat its last letter for ever, with the signal `last` high (see `ltl::past`). On such a word
//! nothing can be put off beyond `last`, so every clause is a safety formula: `a U b` is
//! `(a & !last) W b`. Whether a monitor would survive the repetition shows within as many steps as it
//! is read late and as its `X` nest, so that is a condition on the last step alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::monitors::MonitorBuilder;
use super::propositional::PropositionalGame;
use crate::budget::Limited;
use crate::ltl::{Formula, Formulas, Signal, Temporal, View};
use crate::symbolic::Objective;

/// Whether a conjunct gets a monitor of its own. If not, it is an equivalence, or its negation is the
/// better clause.
pub fn is_clause(conjunct: Formula, formulas: &Formulas) -> bool {
    let is_equivalence = matches!(formulas.view(conjunct), View::Iff(..));
    formulas.class(conjunct).bounded() || !(is_equivalence || is_better_negated(conjunct, formulas))
}

/// Whether the negation of a formula has conjuncts, or is a safety formula at its top.
fn is_better_negated(f: Formula, formulas: &Formulas) -> bool {
    match formulas.view(f) {
        View::Or(_) => true,
        View::Next(body) => is_better_negated(body, formulas),
        View::Binary(operator, ..) => operator.is_strong(),
        _ => false,
    }
}

/// A rule of a clause's monitor.
pub struct FiniteRule {
    pub in_every_step: Formula,
    /// The steps whose repetitions would all keep the rule.
    pub in_last_step: Formula,
    pub reads_last: bool,
}

pub struct Ltlf {
    last: Signal,
    safety_formulas: FxHashMap<Formula, Formula>,
    depths: FxHashMap<Formula, usize>,
}

impl Ltlf {
    pub fn new(last: Signal) -> Ltlf {
        Ltlf {
            last,
            safety_formulas: FxHashMap::default(),
            depths: FxHashMap::default(),
        }
    }

    /// Rules that a trace keeps exactly if it satisfies a clause.
    pub fn rules(
        &mut self,
        clause: Formula,
        monitors: &mut MonitorBuilder,
    ) -> Limited<Vec<FiniteRule>> {
        let safety = self.as_safety(clause, &mut monitors.formulas);
        let lookahead = monitors.formulas.class(safety).lookahead as usize;
        let repetitions = lookahead + self.next_depth(safety, &monitors.formulas);
        let mut rules = Vec::new();
        for rule in monitors.watch(safety)?.rules {
            rules.push(FiniteRule {
                in_every_step: rule,
                in_last_step: kept_when_repeated(rule, repetitions, monitors)?,
                reads_last: monitors.formulas.signals(rule).contains(&self.last),
            });
        }
        Ok(rules)
    }

    /// Takes `last` out of a game. It is true where the trace ends, and false in all the steps that the
    /// latches have to follow.
    pub fn remove_last(&self, game: &mut PropositionalGame) {
        let never_set = self.remove_latches_of_last(game);
        let formulas = &mut game.formulas;
        let going_on = |signal| never_set.contains(&signal).then_some(Formula::FALSE);
        let ending = |signal| {
            if signal == self.last {
                Some(Formula::TRUE)
            } else {
                going_on(signal)
            }
        };
        for rules in game.invariants.iter_mut() {
            for rule in &mut rules.in_every_step {
                *rule = formulas.substitute(*rule, |_, signal| going_on(signal));
            }
            for rule in &mut rules.in_last_step {
                *rule = formulas.substitute(*rule, |_, signal| ending(signal));
            }
        }
        let without_last = |steps| formulas.substitute(steps, |_, signal| going_on(signal));
        game.behaviour = game.behaviour.take().map(|it| it.map(without_last));
        for objective in game.objectives.iter_mut() {
            if let Objective::Buchi(colour) = objective {
                *colour = formulas.substitute(*colour, |_, signal| ending(signal));
            }
        }
    }

    /// Removes the latches that only a step with `last` can set. Returns them, and `last` itself.
    fn remove_latches_of_last(&self, game: &mut PropositionalGame) -> FxHashSet<Signal> {
        let mut never_set = FxHashSet::from_iter([self.last]);
        let mut known = 0;
        while known < never_set.len() {
            known = never_set.len();
            for (&latch, next) in &mut game.latches.next {
                let value = |signal| never_set.contains(&signal).then_some(Formula::FALSE);
                *next = game.formulas.substitute(*next, |_, signal| value(signal));
                if *next == Formula::FALSE {
                    never_set.insert(latch);
                }
            }
        }
        game.latches
            .next
            .retain(|latch, _| !never_set.contains(latch));
        never_set
    }

    /// A safety formula that means the same on traces that end.
    fn as_safety(&mut self, f: Formula, formulas: &mut Formulas) -> Formula {
        if formulas.class(f).safety {
            return f;
        } else if let Some(&safety) = self.safety_formulas.get(&f) {
            return safety;
        }
        let view = match formulas.view(f) {
            View::Iff(a, b) => {
                let cases = [formulas.and([a, b]), formulas.and([!a, !b])];
                View::Or(cases.into_iter().collect())
            }
            view => view,
        };
        let goes_on = !formulas.is_last();
        let safety = match view.map(|operand| self.as_safety(operand, formulas)) {
            View::Binary(Temporal::Until, a, b) => {
                let waits = formulas.and([a, goes_on]);
                formulas.binary(Temporal::WeakUntil, waits, b)
            }
            View::Binary(Temporal::StrongRelease, a, b) => {
                let in_time = formulas.or([a, goes_on]);
                let held = formulas.and([b, in_time]);
                formulas.binary(Temporal::Release, a, held)
            }
            view => formulas.build(view),
        };
        self.safety_formulas.insert(f, safety);
        safety
    }

    /// How deep the `X` of a formula nest.
    fn next_depth(&mut self, f: Formula, formulas: &Formulas) -> usize {
        if let Some(&depth) = self.depths.get(&f.stored()) {
            return depth;
        }
        let view = formulas.view(f);
        let own = usize::from(matches!(view, View::Next(_)));
        let below = view
            .operands()
            .into_iter()
            .map(|operand| self.next_depth(operand, formulas));
        let depth = own + below.max().unwrap_or(0);
        self.depths.insert(f.stored(), depth);
        depth
    }
}

/// The steps that keep a rule if their letter is repeated so many more times.
fn kept_when_repeated(
    rule: Formula,
    repetitions: usize,
    monitors: &mut MonitorBuilder,
) -> Limited<Formula> {
    let MonitorBuilder {
        formulas,
        latches,
        budget,
        ..
    } = monitors;
    let mut kept = Vec::new();
    let mut latest = rule;
    for _ in 0..repetitions {
        let before = formulas.count();
        // An output is part of the letter, so it keeps its value even if it is a latch.
        let next = |signal| {
            latches
                .next
                .get(&signal)
                .filter(|_| !latches.outputs.contains(&signal))
        };
        let again = formulas.substitute(latest, |_, signal| next(signal).copied());
        budget.spend((formulas.count() - before) as u64)?;
        if again == latest {
            break;
        }
        kept.push(again);
        latest = again;
    }
    Ok(formulas.and(kept))
}
