//! The full parity automaton in HOA, with its semantic labels.

use crate::automaton::{Automaton, Dpa, ParityAutomaton, StateId};
use crate::budget::{Budget, Limited};
use crate::circuit::{Hoa, escape};
use crate::engine::Context;
use crate::explore::FullAutomaton;
use crate::game::{Player, Priority};
use crate::index::Index;
use crate::ltl::Trueness;
use crate::preprocess::Problem;
use crate::spec::{FINITE, MOORE, SEMANTICS, Semantics, Side, Specification};

/// The acceptance sets: the priorities, shifted down by an even number.
#[derive(Clone, Copy)]
struct Sets {
    shift: u32,
    count: u32,
}

pub fn write(
    spec: &Specification,
    problem: Problem,
    context: &Context,
    budget: &Budget,
) -> Limited<String> {
    let mut full = FullAutomaton::new(automaton_of(problem, context, budget)?)?;
    let mut properties = "colored complete";
    if spec.formulas.pasts().next().is_some() {
        hide_past(&mut full, spec)?;
        properties = "colored";
    }
    let sets = Sets::of(&full);

    let FullAutomaton {
        mut automaton,
        edges,
    } = full;
    let variables = automaton
        .letter_variables()
        .into_iter()
        .map(|letter| (letter.variable, letter.signal));
    let mut hoa = Hoa::new(&spec.signals, variables);
    let mut trueness = Trueness::new(budget);
    let mut body = String::new();
    for (state, edges) in edges.entries() {
        let label = label(state, &mut automaton, &mut trueness, sets, spec)?;
        body += &format!("State: {} \"{}\"\n", state.index(), escape(&label));
        for edge in edges {
            let guard = hoa.guard(edge.guard, automaton.diagrams())?;
            body += &format!(
                "[{guard}] {} {{{}}}\n",
                edge.target.index(),
                sets.number(edge.priority)
            );
        }
    }
    let header = format!(
        "{}properties: trans-labels explicit-labels trans-acc {properties} deterministic\n{}",
        sets.acceptance(),
        semantics(spec)
    );
    Ok(hoa.document(edges.len(), Side::Output, &header, &body))
}

/// The automaton that accepts what the system wants, whoever moves first.
fn automaton_of(problem: Problem, context: &Context, budget: &Budget) -> Limited<ParityAutomaton> {
    if problem.automaton.is_some() {
        let signals = problem.signals.clone();
        return ParityAutomaton::new(
            &problem.played_as(signals, Semantics::Mealy),
            context,
            budget,
        );
    }
    let automaton = Dpa::of_formula(
        problem.formulas,
        problem.formula,
        context.settings.techniques,
        context.tuning,
        budget,
    )?;
    Ok(ParityAutomaton::Semantic(Box::new(automaton)))
}

/// The header line that tells our reader who moves first, unless that is the environment.
fn semantics(spec: &Specification) -> String {
    match spec.semantics {
        Semantics::Mealy => String::new(),
        Semantics::Moore if spec.is_finite() => format!("{SEMANTICS}: {MOORE} {FINITE}\n"),
        Semantics::Moore => format!("{SEMANTICS}: {MOORE}\n"),
    }
}

/// The master formula, its trueness, and what each monitor waits for.
fn label(
    state: StateId,
    automaton: &mut ParityAutomaton,
    trueness: &mut Trueness,
    sets: Sets,
    spec: &Specification,
) -> Limited<String> {
    let names = &spec.signals.names;
    let master = automaton.master_text(state, Player::Odd, names);
    if spec.automaton.is_some() {
        return Ok(master);
    }
    let share = automaton.trueness(state, trueness)?;
    let mut label = format!("{master} ; trueness {share:.4}");
    for (priority, owed) in automaton.monitors(state) {
        label += &format!(
            " ; [{}] {}",
            sets.number(priority),
            automaton.text(owed, names)
        );
    }
    Ok(label)
}

/// Takes the latches of the past out of the letters. A state knows their values, and rejects all others at once.
fn hide_past(full: &mut FullAutomaton, spec: &Specification) -> Limited<()> {
    let FullAutomaton { automaton, edges } = full;
    let latches = automaton.letter_variables().into_iter().filter(|letter| {
        spec.signals.is_hidden(letter.signal) && Some(letter.signal) != spec.formulas.last()
    });
    let latches: Vec<_> = latches.map(|letter| letter.variable).collect();
    let latches = automaton.diagrams().set(latches);
    for edges in edges.iter_mut() {
        edges.retain(|edge| automaton.sink(edge.target) != Some(Player::Even));
        for edge in edges {
            edge.guard = automaton.diagrams().exists(edge.guard, latches)?;
        }
    }
    Ok(())
}

impl Sets {
    fn of(full: &FullAutomaton) -> Sets {
        let priorities = || full.edges.iter().flatten().map(|edge| edge.priority.0);
        let least = priorities().min().unwrap_or(0);
        let greatest = priorities().max().unwrap_or(0);
        let shift = least - least % 2;
        Sets {
            shift,
            count: greatest - shift + 1,
        }
    }

    fn number(self, priority: Priority) -> u32 {
        priority.0.saturating_sub(self.shift)
    }

    /// The header lines that say that the greatest set seen infinitely often is odd.
    fn acceptance(self) -> String {
        let mut condition = "Fin(0)".to_owned();
        for set in 1..self.count {
            if set > 1 {
                condition = format!("({condition})");
            }
            condition = match Priority(set).favours() {
                Player::Odd => format!("Inf({set}) | {condition}"),
                Player::Even => format!("Fin({set}) & {condition}"),
            };
        }
        let count = self.count;
        format!("acc-name: parity max odd {count}\nAcceptance: {count} {condition}\n")
    }
}
