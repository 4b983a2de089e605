//! A deterministic automaton whose states a file lists, in the place of a formula.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::error::InputError;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::Limited;
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::ltl::{Formula, Formulas, Lasso, Signal, View};

index_type! { pub ListedState }

/// The acceptance condition is a Boolean formula. Its atoms are *colours*, and are true of a run
/// that sees them infinitely often.
pub type Colour = Signal;

/// In order.
pub type Colours = SmallVec<[Colour; 2]>;

#[derive(Clone, Debug)]
pub struct ListedEdge {
    pub guard: Formula,
    pub target: ListedState,
    /// Its own, and those of the state that it leaves.
    pub colours: Colours,
}

#[derive(Clone, Debug, Default)]
pub struct StateListing {
    pub name: String,
    /// No letter satisfies two guards.
    pub edges: Vec<ListedEdge>,
    /// Whether each letter satisfies one. A word is rejected at a letter that does not.
    pub is_complete: bool,
}

/// The system wants it to accept.
#[derive(Clone, Debug)]
pub struct ListedAutomaton {
    pub guards: Formulas,
    /// The signals that the guards read, in an order for decision diagrams.
    pub signals: Interner<Signal>,
    pub states: IndexVec<ListedState, StateListing>,
    pub start: ListedState,
    pub acceptance: Acceptance,
    /// Set if the file may mean a laxer condition, so that a loss says nothing.
    pub error_if_lost: Option<InputError>,
}

/// An Emerson-Lei condition.
#[derive(Clone, Debug)]
pub struct Acceptance {
    pub formulas: Formulas,
    pub condition: Formula,
    /// The colours that it reads. One that decides the condition by itself comes before those that it overrules.
    pub colours: Interner<Colour>,
}

impl ListedAutomaton {
    /// Gives the diagrams of guards. A signal's variable is its place in `signals`.
    pub fn translator(&self) -> Translator<'_> {
        Translator::new(&self.guards, &self.signals)
    }

    /// Whether a state accepts all words or none, if its own edges show that.
    pub fn sink(&self, state: ListedState) -> Option<bool> {
        let listing = &self.states[state];
        let Some(first) = listing.edges.first() else {
            return Some(false);
        };
        let is_alike = |edge: &ListedEdge| edge.target == state && edge.colours == first.colours;
        if !listing.edges.iter().all(is_alike) {
            return None;
        }
        match self
            .acceptance
            .holds(|colour| first.colours.contains(&colour))
        {
            true => listing.is_complete.then_some(true),
            false => Some(false),
        }
    }

    pub fn accepts(&self, word: &Lasso) -> bool {
        let mut visited = Interner::default();
        let mut taken: Vec<&ListedEdge> = Vec::new();
        let mut state = self.start;
        let mut step = 0;
        while visited.insert((state, step)) {
            let is_high = |signal: Signal| word.letters[step][signal.index()];
            let mut edges = self.states[state].edges.iter();
            let Some(edge) = edges.find(|edge| holds(&self.guards, edge.guard, &is_high)) else {
                return false;
            };
            taken.push(edge);
            state = edge.target;
            step += 1;
            if step == word.letters.len() {
                step = word.loop_start;
            }
        }
        let cycle = &taken[visited.get_index_of(&(state, step)).unwrap_or(0)..];
        let seen = FxHashSet::from_iter(cycle.iter().flat_map(|edge| &edge.colours));
        self.acceptance.holds(|colour| seen.contains(&colour))
    }

    /// A bound on the depth of any recursion over its formulas or their diagrams.
    pub fn levels(&self) -> usize {
        let edges = self.states.iter().flat_map(|state| &state.edges);
        let depths = edges.map(|edge| self.guards.class(edge.guard).depth as usize);
        depths.max().unwrap_or(0) + self.signals.len() + self.acceptance.formulas.count()
    }
}

impl Acceptance {
    pub fn new(formulas: Formulas, condition: Formula) -> Acceptance {
        let mut colours = Interner::default();
        let mut pending = vec![condition];
        while let Some(f) = pending.pop() {
            match formulas.view(f) {
                View::Literal(colour, _) => _ = colours.insert(colour),
                View::And(mut operands) | View::Or(mut operands) => {
                    operands.sort_by_key(|&operand| formulas.class(operand).depth);
                    pending.extend(operands.into_iter().rev());
                }
                _ => {}
            }
        }
        Acceptance {
            formulas,
            condition,
            colours,
        }
    }

    /// The diagram of the condition. A colour's variable is its place in `colours`.
    pub fn diagram(&self, diagrams: &mut Diagrams) -> Limited<Bdd> {
        Translator::new(&self.formulas, &self.colours).diagram(self.condition, diagrams)
    }

    /// The variables of some colours, in order, as far as the condition reads them.
    pub fn variables(&self, colours: &[Colour]) -> SmallVec<[Variable; 2]> {
        let places = colours.iter().flat_map(|it| self.colours.get_index_of(it));
        let mut variables = SmallVec::from_iter(places.map(Variable::new));
        variables.sort_unstable();
        variables
    }

    /// Whether a run is accepted that sees just these colours infinitely often.
    pub fn holds(&self, is_seen: impl Fn(Colour) -> bool) -> bool {
        holds(&self.formulas, self.condition, &is_seen)
    }
}

/// The value of a formula that has only `!`, `&` and `|`.
fn holds(formulas: &Formulas, f: Formula, is_true: &dyn Fn(Signal) -> bool) -> bool {
    let mut parts = Vec::from_iter(formulas.subformulas(f).into_iter().map(Formula::stored));
    // The table has each operand before the formulas that it is part of.
    parts.sort_unstable();
    let mut values = FxHashMap::<Formula, bool>::default();
    for part in parts {
        let value_of = |f: &Formula| values[&f.stored()] != f.is_negated();
        let value = match formulas.view(part) {
            View::Literal(signal, value) => is_true(signal) == value,
            View::And(operands) => operands.iter().all(value_of),
            _ => true,
        };
        values.insert(part, value);
    }
    values[&f.stored()] != f.is_negated()
}

/// Builds the diagrams of formulas that have only `!`, `&` and `|`.
pub struct Translator<'a> {
    formulas: &'a Formulas,
    order: &'a Interner<Signal>,
    known: FxHashMap<Formula, Bdd>,
}

impl<'a> Translator<'a> {
    pub fn new(formulas: &'a Formulas, order: &'a Interner<Signal>) -> Translator<'a> {
        Translator {
            formulas,
            order,
            known: FxHashMap::default(),
        }
    }

    pub fn diagram(&mut self, f: Formula, diagrams: &mut Diagrams) -> Limited<Bdd> {
        let stored = f.stored();
        if !self.known.contains_key(&stored) {
            let diagram = match self.formulas.view(stored) {
                View::Literal(signal, value) => {
                    let place = self.order.get_index_of(&signal).expect("it is in order");
                    diagrams.literal(Variable::new(place), value)?
                }
                View::And(operands) => {
                    let operands = operands.iter().map(|&it| self.diagram(it, diagrams));
                    let operands = operands.collect::<Limited<_>>()?;
                    diagrams.conjunction(operands)?
                }
                _ => Bdd::TRUE,
            };
            self.known.insert(stored, diagram);
        }
        Ok(self.known[&stored].negated_if(f.is_negated()))
    }
}
