//! From the Boolean structure of a formula to the objectives and the condition of its game.
//!
//! Each conjunction brings a Büchi objective for each goal of its clauses, and one safety objective
//! for all their rules together. For example, `G(a -> X b) & G !c & G F d` becomes
//! `safe(was_a -> b, !c) & buchi(d)`.

use rustc_hash::FxHashMap;

use super::behaviour::watch_assumptions;
use super::clauses::{Classifier, conjuncts, rules};
use super::history::Latches;
use super::ltlf::{self, Ltlf};
use super::monitors::MonitorBuilder;
use super::propositional::{PropositionalGame, Rules};
use crate::automaton::{Leaves, boolean_structure};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::game::Role;
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, arranged_order, normalise, signal_order};
use crate::preprocess::{Problem, Slicing, hidden_latches};
use crate::spec::Side;
use crate::symbolic::{Behaviour, Game, Invariant, Objective, Preference};
use crate::techniques::Technique;

/// An invariant and its release each have an exit.
const EXITS_PER_RELEASE: usize = 2;

/// The symbolic game that the system wins exactly if it wins the problem, and by the same strategies.
pub fn compile(problem: &Problem, context: &Context, budget: &Budget) -> Limited<Game> {
    let mut conditions = Diagrams::new(budget);
    let (compiler, system_wins) = condition(problem, &mut conditions, context, budget)?;
    compiler.finish(problem, conditions, system_wins, None)
}

/// The same game, in which the system must also not block some assumptions, and has preferences. Those are
/// bounded formulas. None if the assumptions are of a kind that the engine cannot cooperate with.
pub fn compile_with_behaviour(
    problem: &Problem,
    assumptions: Option<Formula>,
    preferences: Vec<Preference<Formula>>,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Game>> {
    let mut conditions = Diagrams::new(budget);
    let (mut compiler, system_wins) = condition(problem, &mut conditions, context, budget)?;
    let monitors = &mut compiler.monitors;
    let mut assumed = None;
    if let Some(assumptions) = assumptions {
        assumed = watch_assumptions(assumptions, monitors, context.tuning)?;
        if assumed.is_none() {
            return Ok(None);
        }
    }
    let preferences = preferences.into_iter();
    let behaviour = Behaviour {
        player: problem.role(Side::Output),
        assumed,
        preferences: Vec::from_iter(preferences.map(|it| it.map(|rule| monitors.read(rule)))),
    };
    let game = compiler.finish(problem, conditions, system_wins, Some(behaviour));
    game.map(Some)
}

/// The condition under which the system wins, and the compiler that has its objectives.
fn condition<'a>(
    problem: &Problem,
    conditions: &mut Diagrams,
    context: &'a Context<'a>,
    budget: &'a Budget,
) -> Limited<(Compiler<'a>, Bdd)> {
    // An output that the system must keep as a latch is no choice, so it becomes a latch of the game.
    let mut rest = problem.clone();
    let (given, mut formula) = hidden_latches(&mut rest);
    let latches = Latches::new(problem.signals.names.len(), given);
    let mut formulas = rest.formulas;
    if !problem.is_finite() {
        formula = normalise(
            &mut formulas,
            formula,
            context.tuning.first_rewriting_fuel,
            budget,
        )?;
    }
    let mut compiler = Compiler {
        classifier: Classifier::new(&formulas, formula, context.tuning),
        ltlf: formulas.last().map(Ltlf::new),
        monitors: MonitorBuilder::new(formulas, latches, context, budget),
        invariants: Interner::default(),
        objectives: Interner::default(),
        released: FxHashMap::default(),
        context,
    };
    let mut system_wins = boolean_structure(formula, &mut compiler, conditions)?;
    if problem.is_finite() {
        let ends = compiler.objective(Objective::Termination, conditions)?;
        system_wins = conditions.and(system_wins, ends)?;
    }
    Ok((compiler, system_wins))
}

struct Compiler<'a> {
    classifier: Classifier<'a>,
    /// Present on finite traces.
    ltlf: Option<Ltlf>,
    monitors: MonitorBuilder<'a>,
    invariants: Interner<Rules>,
    objectives: Interner<Objective<Formula>>,
    /// The conjuncts `a W b` that become an invariant with a release, with their operands.
    released: FxHashMap<Formula, [Formula; 2]>,
    context: &'a Context<'a>,
}

/// The rules of the clauses of one conjunction.
#[derive(Default)]
struct Conjunction {
    invariant: Rules,
    /// On finite traces, the rules that a step may keep or break just by being the last. Their failure
    /// can be no exit, since the system decides on the end only after the step.
    about_end: Rules,
}

impl Leaves for Compiler<'_> {
    type Shared = Conjunction;

    fn formulas(&self) -> &Formulas {
        &self.monitors.formulas
    }

    fn conjuncts(&mut self, f: Formula) -> Vec<Formula> {
        let mut conjuncts = conjuncts(&mut self.monitors.formulas, f);
        for &conjunct in &conjuncts {
            self.consider_release(conjunct);
        }
        // The released ones come first, since they set how late their rules are read everywhere.
        conjuncts.sort_by_key(|conjunct| !self.released.contains_key(conjunct));
        conjuncts
    }

    fn is_leaf(&self, conjunct: Formula) -> bool {
        match self.ltlf {
            Some(_) => ltlf::is_clause(conjunct, self.formulas()),
            None => {
                self.released.contains_key(&conjunct)
                    || self.classifier.is_clause(conjunct, self.formulas())
            }
        }
    }

    fn add(
        &mut self,
        leaf: Formula,
        conjunction: &mut Conjunction,
        conditions: &mut Diagrams,
    ) -> Limited<Bdd> {
        if let Some(&operands) = self.released.get(&leaf) {
            let objective = self.released_safety(leaf, operands);
            return self.objective(objective, conditions);
        }
        if let Some(ltlf) = &mut self.ltlf {
            for rule in ltlf.rules(leaf, &mut self.monitors)? {
                let rules = if rule.reads_last {
                    &mut conjunction.about_end
                } else {
                    &mut conjunction.invariant
                };
                rules.in_every_step.push(rule.in_every_step);
                rules.in_last_step.push(rule.in_last_step);
            }
            return Ok(Bdd::TRUE);
        }
        let obligations = self.monitors.watch(leaf)?;
        conjunction
            .invariant
            .in_every_step
            .extend(obligations.rules);
        let goals = obligations.goals.into_iter();
        let goals = goals.map(|goal| self.objective(Objective::Buchi(goal), conditions));
        let goals = goals.collect::<Limited<_>>()?;
        conditions.conjunction(goals)
    }

    fn close(&mut self, mut conjunction: Conjunction, conditions: &mut Diagrams) -> Limited<Bdd> {
        let mut operands = Vec::new();
        conjunction
            .invariant
            .in_every_step
            .retain(|&rule| rule != Formula::TRUE);
        if !conjunction.invariant.in_every_step.is_empty() {
            let safety = Objective::Safety {
                invariant: self.invariant(conjunction.invariant),
                release: None,
            };
            operands.push(self.objective(safety, conditions)?);
        }
        if !conjunction.about_end.in_every_step.is_empty() {
            let MonitorBuilder {
                latches, formulas, ..
            } = &mut self.monitors;
            let colour = conjunction.about_end.as_colour(latches, formulas);
            operands.push(self.objective(Objective::Buchi(colour), conditions)?);
        }
        conditions.conjunction(operands)
    }
}

impl Compiler<'_> {
    fn finish(
        self,
        problem: &Problem,
        conditions: Diagrams,
        system_wins: Bdd,
        behaviour: Option<Behaviour<Formula>>,
    ) -> Limited<Game> {
        let context = self.context;
        let budget = self.monitors.budget;
        let mut game = PropositionalGame {
            formulas: self.monitors.formulas,
            latches: self.monitors.latches,
            invariants: self.invariants.into_iter().collect(),
            objectives: self.objectives.into_iter().collect(),
            conditions,
            condition: system_wins.negated_if(problem.role(Side::Output) == Role::Leader),
            behaviour,
        };
        if let Some(ltlf) = &self.ltlf {
            ltlf.remove_last(&mut game);
        }
        latch_minor_invariants(&mut game, &self.classifier, context)?;
        let order = match Slicing::find(problem, context, budget)? {
            Some(slicing) => slicing.signal_order(),
            None if context.has(Technique::Reorder) => {
                arranged_order(&problem.formulas, problem.formula)
            }
            None => signal_order(&problem.formulas, problem.formula),
        };
        Ok(game.into_gates(problem, order))
    }

    fn consider_release(&mut self, conjunct: Formula) {
        let context = self.context;
        let may_release = self.ltlf.is_none()
            && context.has(Technique::Exits)
            && context.has(Technique::Windows)
            && self.released.len() < context.tuning.most_exits / EXITS_PER_RELEASE;
        if may_release
            && let Some(operands) = self.classifier.as_released(conjunct, self.formulas())
        {
            context.used(Technique::Exits);
            self.released.insert(conjunct, operands);
        }
    }

    /// The objective of `held W end`: `held` does not fail before `!end` does.
    fn released_safety(
        &mut self,
        conjunct: Formula,
        [held, end]: [Formula; 2],
    ) -> Objective<Formula> {
        // Which of the two fails first shows only if all their rules are read equally late.
        let delay = self.formulas().class(conjunct).lookahead as usize;
        let [invariant, release] = [held, !end].map(|body| {
            let mut delayed = Rules::default();
            for rule in rules(&mut self.monitors.formulas, body) {
                delayed
                    .in_every_step
                    .push(self.monitors.read_rule_late(rule, delay));
            }
            self.invariant(delayed)
        });
        Objective::Safety {
            invariant,
            release: Some(release),
        }
    }

    fn invariant(&mut self, mut rules: Rules) -> Invariant {
        rules.in_every_step.sort_unstable();
        rules.in_every_step.dedup();
        Invariant::new(self.invariants.insert_full(rules).0)
    }

    /// The condition that is just this objective.
    fn objective(
        &mut self,
        objective: Objective<Formula>,
        conditions: &mut Diagrams,
    ) -> Limited<Bdd> {
        match objective {
            Objective::Buchi(Formula::TRUE) => Ok(Bdd::TRUE),
            Objective::Buchi(Formula::FALSE) => Ok(Bdd::FALSE),
            _ => conditions.variable(Variable::new(self.objectives.insert_full(objective).0)),
        }
    }
}

/// Turns the safety objectives that are not worth an exit into Büchi objectives. An exit is free if it
/// decides the game. Any other can double the number of phases, so only a few get one: the wide
/// invariants, and those that leave a single objective.
fn latch_minor_invariants(
    game: &mut PropositionalGame,
    classifier: &Classifier,
    context: &Context,
) -> Limited<()> {
    let mut exits = 0;
    for variable in game.objectives.indices().rev() {
        let Objective::Safety {
            invariant,
            release: None,
        } = game.objectives[variable]
        else {
            continue;
        };
        let rules = &game.invariants[invariant];
        let holds = game.formulas.and(rules.in_every_step.iter().copied());
        let (if_failed, _) = game.conditions.cofactors(game.condition, variable)?;
        let is_free = if_failed.is_constant();
        let is_cheap = game.conditions.support(&[if_failed]).len() == 1;
        let is_major = exits < context.tuning.most_exits
            && (is_cheap || classifier.is_wide(holds, &game.formulas));
        if context.has(Technique::Exits) && (is_free || is_major) {
            exits += usize::from(!is_free);
            context.used(Technique::Exits);
        } else {
            let colour = rules.as_colour(&mut game.latches, &mut game.formulas);
            game.objectives[variable] = Objective::Buchi(colour);
        }
    }
    Ok(())
}
