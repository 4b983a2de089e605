//! A formula as latches that follow its clauses, and an Emerson-Lei condition over their steps.
//!
//! The Boolean structure of the normal form becomes the condition. Each conjunction in it brings
//! the goals of its clauses, and one *guard*: all their invariants together.

use rustc_hash::FxHashMap;

use super::clause::{Clauses, conjuncts, rules};
use super::history::Latches;
use crate::automaton::Role;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::ltl::{Formula, Formulas, Signal, Temporal, View, normalise};
use crate::preprocess::Problem;
use crate::spec::Side;
use crate::techniques::Technique;

/// A Π₂ disjunction with no more temporal operators than this gets one monitor.
const SMALL_CLAUSE: usize = 4;
/// A formula is wide if it has at least this share of the signals.
const WIDE: f64 = 0.25;
/// `a W b` is watched by two guards if `a` and `¬b` have at least this many rules together.
const MANY_RULES: usize = 4;
/// Each exit can double the number of games, so only the first few guards get one.
const MOST_EXITS: usize = 6;

/// A released guard takes two of them.
const MOST_RELEASES: usize = MOST_EXITS / 2;

index_type! { pub Guard }

/// What a variable of the condition says of a play.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Flag {
    /// Infinitely many steps meet this propositional formula.
    Colour(Formula),
    /// The guard does not fail, or not before its release does.
    Kept {
        guard: Guard,
        release: Option<Guard>,
    },
}

pub struct Network {
    pub formulas: Formulas,
    pub latches: Latches,
    /// Propositional formulas. A guard fails in a step that breaks one of its own.
    pub guards: IndexVec<Guard, Vec<Formula>>,
    pub flags: IndexVec<Variable, Flag>,
    /// The store of the conditions.
    pub logic: Diagrams,
    /// What the side that moves second wants.
    pub condition: Bdd,
    pub ending: Option<Ending>,
}

/// On finite traces the system wins by a step with which the condition holds, if the trace ends
/// there. A colour then counts in that step alone.
pub struct Ending {
    /// The signal by which the system says so. It is no variable of the game.
    pub signal: Signal,
    pub role: Role,
    /// For each guard, what else a step that keeps it must meet in order to be the last.
    pub finals: IndexVec<Guard, Formula>,
    /// For each condition met so far, its [`Network::ending_guard`].
    pub guards: FxHashMap<Bdd, Guard>,
}

impl Network {
    pub fn new(problem: &Problem, context: &Context, budget: &Budget) -> Limited<Network> {
        let mut formulas = problem.formulas.clone();
        let normal = normalise(
            &mut formulas,
            problem.formula,
            context.tuning.first_rewriting_fuel,
            budget,
        )?;
        let wide = wide(&formulas, normal);
        let mut compiler = Compiler {
            clauses: Clauses::new(formulas, problem.signals.names.len(), context, budget),
            wide,
            guards: Interner::default(),
            flags: Interner::default(),
            releases: 0,
            logic: Diagrams::new(budget),
            done: FxHashMap::default(),
            context,
        };
        let condition = compiler.condition(normal)?;
        let mut network = Network {
            formulas: compiler.clauses.formulas,
            latches: compiler.clauses.latches,
            guards: compiler.guards.into_iter().collect(),
            flags: compiler.flags.into_iter().collect(),
            logic: compiler.logic,
            condition: condition.negated_if(problem.leader == Side::Output),
            ending: None,
        };
        network.latch_minor_guards(wide, context)?;
        Ok(network)
    }

    /// On finite traces, the guard that fails where the system can end a trace by a step that
    /// leaves a condition.
    pub fn ending_guard(&mut self, condition: Bdd) -> Option<Guard> {
        let ending = self.ending.as_mut()?;
        if condition.is_constant() {
            return None;
        } else if let Some(&guard) = ending.guards.get(&condition) {
            return Some(guard);
        }
        let lost = condition.negated_if(ending.role == Role::Follower);
        let mut nodes = self.logic.nodes(&[lost]);
        nodes.sort_by_key(|&node| std::cmp::Reverse(self.logic.top(node)));
        let mut values =
            FxHashMap::from_iter([(Bdd::FALSE, Formula::FALSE), (Bdd::TRUE, Formula::TRUE)]);
        for node in nodes {
            let (flag, low, high) = self.logic.branch(node);
            let test = match self.flags[flag] {
                Flag::Colour(colour) => colour,
                Flag::Kept { guard, .. } => ending.finals[guard],
            };
            values.insert(node, self.formulas.ite(test, values[&high], values[&low]));
        }
        let guard = self.guards.push(self.formulas.flatten(values[&lost]));
        ending.guards.insert(condition, guard);
        Some(guard)
    }

    /// Turns the guards that are not worth an exit into colours, by a latch that records the failure.
    pub fn latch_minor_guards(&mut self, wide: usize, context: &Context) -> Limited<()> {
        let mut exits = 0;
        for flag in self.flags.indices().rev() {
            let Flag::Kept {
                guard,
                release: None,
            } = self.flags[flag]
            else {
                continue;
            };
            let holds = self.formulas.and(self.guards[guard].iter().copied());
            let (if_failed, _) = self.logic.cofactors(self.condition, flag)?;
            let is_major = exits < MOST_EXITS && self.formulas.signals(holds).len() >= wide;
            if context.techniques.has(Technique::Exits) && (is_major || if_failed.is_constant()) {
                exits += usize::from(!if_failed.is_constant());
                context.used(Technique::Exits);
                continue;
            }
            let latch = self.latches.add();
            let has_failed = self.formulas.signal(latch);
            self.latches.next[&latch] = self.formulas.or([has_failed, !holds]);
            let kept = match &self.ending {
                Some(ending) => self
                    .formulas
                    .and([!has_failed, holds, ending.finals[guard]]),
                None => !has_failed,
            };
            self.flags[flag] = Flag::Colour(kept);
        }
        Ok(())
    }
}

/// The signals that make a part of a formula wide.
pub fn wide(formulas: &Formulas, whole: Formula) -> usize {
    (WIDE * formulas.signals(whole).len() as f64) as usize
}

struct Compiler<'a> {
    clauses: Clauses<'a>,
    /// The signals that make a formula wide.
    wide: usize,
    guards: Interner<Vec<Formula>>,
    flags: Interner<Flag>,
    releases: usize,
    logic: Diagrams,
    done: FxHashMap<Formula, Bdd>,
    context: &'a Context<'a>,
}

impl Compiler<'_> {
    fn condition(&mut self, f: Formula) -> Limited<Bdd> {
        if let Some(&condition) = self.done.get(&f) {
            return Ok(condition);
        }
        let mut conjuncts = conjuncts(&mut self.clauses.formulas, f);
        let mut operands = Vec::new();
        // These come first, since they set the delays of their rules.
        for conjunct in std::mem::take(&mut conjuncts) {
            match self.released(conjunct) {
                Some(flag) => operands.push(self.flag(flag)?),
                None => conjuncts.push(conjunct),
            }
        }
        let mut invariants = Vec::new();
        for conjunct in conjuncts {
            self.logic.tick()?;
            match self.clauses.formulas.view(conjunct) {
                View::Constant(value) => operands.push(Bdd::constant(value)),
                _ if self.is_clause(conjunct) => {
                    let watch = self.clauses.watch(conjunct)?;
                    invariants.extend(watch.invariants);
                    for goal in watch.goals {
                        operands.push(self.flag(Flag::Colour(goal))?);
                    }
                }
                View::Iff(a, b) => {
                    let left = self.condition(a)?;
                    let right = self.condition(b)?;
                    operands.push(self.logic.iff(left, right)?);
                }
                _ => operands.push(!self.condition(!conjunct)?),
            }
        }
        invariants.retain(|&invariant| invariant != Formula::TRUE);
        if !invariants.is_empty() {
            let guard = self.guard(invariants);
            operands.push(self.flag(Flag::Kept {
                guard,
                release: None,
            })?);
        }
        let condition = self.logic.conjunction(operands)?;
        self.done.insert(f, condition);
        Ok(condition)
    }

    /// Whether a conjunct gets a monitor of its own. If not, its negation is taken apart.
    fn is_clause(&self, conjunct: Formula) -> bool {
        let formulas = &self.clauses.formulas;
        let class = formulas.class(conjunct);
        let is_temporal = |&part: &Formula| matches!(formulas.view(part), View::Binary(..));
        match formulas.view(conjunct) {
            _ if class.bounded() => true,
            _ if !class.pi2 => false,
            View::Or(_) | View::Iff(..) => {
                let operators = formulas
                    .subformulas(conjunct)
                    .into_iter()
                    .filter(is_temporal);
                operators.count() <= SMALL_CLAUSE && !self.has_many_rules(conjunct)
            }
            // The negation of `F window` has no monitor at all.
            _ => !formulas.under_finally(conjunct).is_some_and(|body| {
                formulas.class(body).bounded() && self.has_many_rules(conjunct)
            }),
        }
    }

    /// Whether a formula holds a wide relation, which no monitor should have to read as one signal.
    fn has_many_rules(&self, f: Formula) -> bool {
        let formulas = &self.clauses.formulas;
        let is_junction =
            |part: &Formula| matches!(formulas.view(*part), View::And(_) | View::Or(_));
        let junctions = formulas.subformulas(f).into_iter().filter(is_junction);
        formulas.signals(f).len() >= self.wide && junctions.count() >= MANY_RULES
    }

    /// The flag of a wide `a W b` over bounded operands, such as TLSF's strict semantics makes.
    fn released(&mut self, conjunct: Formula) -> Option<Flag> {
        let View::Binary(Temporal::WeakUntil, held, end) = self.clauses.formulas.view(conjunct)
        else {
            return None;
        };
        let formulas = &self.clauses.formulas;
        let techniques = [Technique::Exits, Technique::Windows];
        let applies = techniques
            .into_iter()
            .all(|technique| self.context.techniques.has(technique))
            && self.releases < MOST_RELEASES
            && formulas.class(held).bounded()
            && formulas.class(end).bounded()
            && self.has_many_rules(conjunct);
        if !applies {
            return None;
        }
        self.releases += 1;
        self.context.used(Technique::Exits);
        // Which of the two fails first shows only if all their rules are equally late.
        let delay = formulas.class(conjunct).lookahead as usize;
        let [guard, release] = [held, !end].map(|body| {
            let mut invariants = Vec::new();
            for rule in rules(&mut self.clauses.formulas, body) {
                self.clauses.delays.insert(rule, delay);
                invariants.push(self.clauses.in_every_step(rule, delay));
            }
            self.guard(invariants)
        });
        Some(Flag::Kept {
            guard,
            release: Some(release),
        })
    }

    fn guard(&mut self, mut invariants: Vec<Formula>) -> Guard {
        invariants.sort_unstable();
        invariants.dedup();
        Guard::new(self.guards.insert_full(invariants).0)
    }

    fn flag(&mut self, flag: Flag) -> Limited<Bdd> {
        match flag {
            Flag::Colour(Formula::TRUE) => Ok(Bdd::TRUE),
            Flag::Colour(Formula::FALSE) => Ok(Bdd::FALSE),
            _ => self
                .logic
                .variable(Variable::new(self.flags.insert_full(flag).0)),
        }
    }
}
