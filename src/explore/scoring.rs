//! Choosing by a guide's scores.
//!
//! Letters are too many to list. So the chooser of trueness names a few in turn, each leading where
//! none before it is as good, and the guide picks one of those. That is always one of the allowed
//! letters, so the arena is complete whatever the scores are.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::sync::Mutex;

use clap::ValueEnum;
use rustc_hash::FxHashMap;

use super::arena::{FOLLOWER, LEADER};
use super::labels::Labels;
use crate::automaton::{
    Automaton, BestFirst, Choice, Chooser, Dominance, ParityAutomaton, StateId, TransitionId,
};
use crate::bdd::{Bdd, Kept};
use crate::budget::{Limited, Stop};
use crate::engine::{
    Facts, Feature, GuideInUse, LazyLabel, Measure, MonitorLabel, Mover, Successor,
};
use crate::game::{Player, Role};
use crate::preprocess::Problem;

/// The work of asking a guide, besides that on labels.
const UNITS_PER_SCORE: u64 = 1;

/// A value for the chooser's signals, and the transition that it is judged by.
type Candidate = (Bdd, TransitionId);

/// The features of the moves that a choice had, the one that was taken first.
pub type Alternatives = Vec<Vec<f64>>;

pub struct Scoring<'a> {
    guide: &'a GuideInUse,
    by_trueness: BestFirst,
    labels: Labels,
    /// For the states that the explorer has reached.
    depths: FxHashMap<StateId, usize>,
    winners: FxHashMap<StateId, Player>,
    /// Until garbage is collected: the letters that lose at once in a state,
    fatal: FxHashMap<StateId, Bdd>,
    /// the follower's first candidate for a state, the leader's cube and the allowed values,
    answers: FxHashMap<(StateId, Bdd, Bdd), Candidate>,
    /// and the leader's choices that a transition can answer.
    covers: FxHashMap<TransitionId, Bdd>,
    /// Gets an entry for each choice, and so for each edge of the arena.
    pub log: Option<&'a Mutex<Vec<Alternatives>>>,
}

impl<'a> Scoring<'a> {
    pub fn new(guide: &'a GuideInUse, automaton: &ParityAutomaton, problem: &Problem) -> Self {
        Scoring {
            guide,
            by_trueness: BestFirst::new(automaton),
            labels: Labels::new(problem),
            depths: FxHashMap::default(),
            winners: FxHashMap::default(),
            fatal: FxHashMap::default(),
            answers: FxHashMap::default(),
            covers: FxHashMap::default(),
            log: None,
        }
    }

    /// The first moves in the order of trueness, as far as the guide wants to look. The leader has none if it can win at once.
    fn candidates(
        &mut self,
        mut choice: Choice,
        automaton: &mut ParityAutomaton,
    ) -> Limited<Vec<Candidate>> {
        let mut candidates = Vec::new();
        while choice.allowed != Bdd::FALSE
            && let Some(candidate) = self.first_candidate(choice, automaton)?
        {
            candidates.push(candidate);
            if candidates.len() == self.guide.look_ahead() {
                break;
            }
            let (_, transition) = candidate;
            let no_better = match choice.role {
                Role::Follower => {
                    automaton.guard(transition, Dominance::AsGoodFor(LEADER), choice.fixed)?
                }
                Role::Leader => self.cover(transition, automaton)?,
            };
            choice.allowed = automaton.diagrams().minus(choice.allowed, no_better)?;
        }
        Ok(candidates)
    }

    fn first_candidate(
        &mut self,
        choice: Choice,
        automaton: &mut ParityAutomaton,
    ) -> Limited<Option<Candidate>> {
        if choice.role == Role::Leader {
            let letter = self.by_trueness.choose(choice, automaton)?;
            let reply = self.reply(choice.state, letter, automaton)?;
            return Ok(reply.map(|reply| (letter, reply)));
        }
        let key = (choice.state, choice.fixed, choice.allowed);
        if let Entry::Vacant(unknown) = self.answers.entry(key) {
            let answer = self.by_trueness.choose(choice, automaton)?;
            unknown.insert((answer, automaton.step(choice.state, choice.fixed, answer)?));
        }
        Ok(Some(self.answers[&key]))
    }

    /// The follower's best answer to a cube, unless all lose at once.
    fn reply(
        &mut self,
        state: StateId,
        letter: Bdd,
        automaton: &mut ParityAutomaton,
    ) -> Limited<Option<TransitionId>> {
        if let Entry::Vacant(unknown) = self.fatal.entry(state) {
            unknown.insert(automaton.decisive(state)?.fatal);
        }
        let allowed = !automaton.diagrams().cofactor(self.fatal[&state], letter)?;
        let choice = Choice::of_follower(state, allowed, letter);
        let answers = self.candidates(choice, automaton)?;
        let best = self.best(choice, &answers, automaton)?;
        Ok(answers.get(best).map(|&(_, transition)| transition))
    }

    fn cover(&mut self, transition: TransitionId, automaton: &mut ParityAutomaton) -> Limited<Bdd> {
        if let Entry::Vacant(unknown) = self.covers.entry(transition) {
            let as_good = automaton.guard(transition, Dominance::AsGoodFor(FOLLOWER), Bdd::TRUE)?;
            unknown.insert(automaton.answerable(as_good)?);
        }
        Ok(self.covers[&transition])
    }

    /// The place of the first candidate with the highest score.
    fn best(
        &mut self,
        choice: Choice,
        candidates: &[Candidate],
        automaton: &mut ParityAutomaton,
    ) -> Limited<usize> {
        if candidates.len() == 1 {
            return Ok(0);
        }
        let guide = self.guide;
        let mut best = (0, f64::NEG_INFINITY);
        for (rank, &candidate) in candidates.iter().enumerate() {
            let score = self.judge(choice, rank, candidate, automaton, |it| guide.score(it))?;
            let score = score.ok_or(Stop::Cancelled)?;
            if score > best.1 {
                best = (rank, score);
            }
        }
        Ok(best.0)
    }

    /// What a function makes of a candidate's successor.
    fn judge<T>(
        &mut self,
        choice: Choice,
        rank: usize,
        (_, transition): Candidate,
        automaton: &mut ParityAutomaton,
        judge: impl Fn(&Successor) -> T,
    ) -> Limited<T> {
        automaton.diagrams().budget.spend(UNITS_PER_SCORE)?;
        let player = choice.role.player();
        let (target, priority) = automaton.arrival(transition);
        let winner = automaton
            .sink(target)
            .or(self.winners.get(&target).copied());
        let facts = Facts {
            mover: match player == self.labels.system {
                true => Mover::System,
                false => Mover::Environment,
            },
            moves_first: choice.role == Role::Leader,
            priority: self.labels.priority(priority),
            source_depth: self.depths[&choice.state],
            known_depth: self.depths.get(&target).copied(),
            is_loop: target == choice.state,
            is_won: winner.map(|winner| winner == player),
            rank,
        };
        let mut label = StepLabel {
            labels: &mut self.labels,
            automaton,
            choice,
            target,
            stop: None,
        };
        let judgement = judge(&Successor {
            facts,
            label: RefCell::new(&mut label),
        });
        label.stop.map_or(Ok(judgement), Err)
    }
}

impl Chooser<ParityAutomaton> for Scoring<'_> {
    fn choose(&mut self, choice: Choice, automaton: &mut ParityAutomaton) -> Limited<Bdd> {
        let candidates = self.candidates(choice, automaton)?;
        let best = self.best(choice, &candidates, automaton)?;
        if let Some(log) = self.log {
            let all = Feature::value_variants();
            let features = |it: &Successor| all.iter().map(|feature| feature.of(it)).collect();
            let mut alternatives = Alternatives::new();
            for (rank, &candidate) in candidates.iter().enumerate() {
                alternatives.push(self.judge(choice, rank, candidate, automaton, features)?);
            }
            alternatives.rotate_left(best);
            log.lock().expect("nobody else has it").push(alternatives);
        }
        match candidates.get(best) {
            Some(&(letter, _)) => Ok(letter),
            None => self.by_trueness.choose(choice, automaton),
        }
    }

    fn reached(&mut self, state: StateId, source: StateId) {
        let depth = self.depths.get(&source).map_or(0, |depth| depth + 1);
        self.depths.insert(state, depth);
    }

    fn decided(&mut self, state: StateId, winner: Player) {
        self.winners.insert(state, winner);
    }

    fn forget(&mut self, kept: &Kept) {
        self.by_trueness.forget(kept);
        self.fatal.clear();
        self.answers.clear();
        self.covers.clear();
        self.labels.shares.clear();
    }
}

/// The label of the state that one move leads to.
struct StepLabel<'a> {
    labels: &'a mut Labels,
    automaton: &'a mut ParityAutomaton,
    choice: Choice,
    target: StateId,
    /// A limit that was reached while a guide was asking. Its score then does not count.
    stop: Option<Stop>,
}

impl StepLabel<'_> {
    fn or_default<T: Default>(&mut self, part: Limited<T>) -> T {
        self.stop = self.stop.or(part.as_ref().err().copied());
        part.unwrap_or_default()
    }
}

impl LazyLabel for StepLabel<'_> {
    fn master(&mut self) -> String {
        self.labels.master(self.target, self.automaton)
    }

    fn trueness(&mut self) -> f64 {
        let trueness = self.labels.trueness(self.target, self.automaton);
        self.or_default(trueness)
    }

    fn monitors(&mut self) -> Vec<MonitorLabel> {
        let monitors = self.labels.monitors(self.target, self.automaton);
        self.or_default(monitors)
    }

    fn change(&mut self, measure: Measure) -> f64 {
        let before = self
            .labels
            .measure(self.choice.state, measure, self.automaton);
        let after = self.labels.measure(self.target, measure, self.automaton);
        let is_sided = matches!(measure, Measure::Residual | Measure::Owed);
        match is_sided && self.choice.role == Role::Leader {
            true => before - after,
            false => after - before,
        }
    }
}
