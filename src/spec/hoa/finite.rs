//! Games on finite traces in which the system moves first.
//!
//! The system then decides to end the trace after the inputs of a step, which no order of two moves
//! allows. But ending settles the play, so the system ends it just where that wins, and the output
//! for it can go.

use super::header::Header;
use crate::index::Index;
use crate::ltl::{Formula, Signal};
use crate::spec::automaton::{ListedAutomaton, ListedEdge};
use crate::spec::error::InputError;
use crate::spec::signals::DONE;
use crate::spec::source::{Source, Span};

/// Takes the last proposition, which ends the trace, out of the automaton and the header.
pub fn end_where_won(
    automaton: &mut ListedAutomaton,
    header: &mut Header,
    span: Span,
    source: &Source,
) -> Result<(), InputError> {
    let last = header.propositions.pop_if(|(name, _)| name == DONE);
    let misplaced = || source.error(span, format!("the last proposition must be `{DONE}`"));
    last.ok_or_else(misplaced)?;
    let done = Signal::new(header.propositions.len());
    if let Some(outputs) = &mut header.controllable {
        outputs.retain(|&(number, _)| number as usize != done.index());
    }

    let states = automaton.states.indices();
    let is_won = Vec::from_iter(states.map(|state| automaton.sink(state) == Some(true)));
    let guards = &mut automaton.guards;
    for state in automaton.states.iter_mut() {
        let mut with_done = |edge: &ListedEdge, value| {
            let constant = |_: &mut _, signal| (signal == done).then_some(Formula::constant(value));
            guards.substitute(edge.guard, constant)
        };
        let mut going_on = Vec::new();
        let mut winning_ends = Vec::new();
        for edge in &state.edges {
            going_on.push(with_done(edge, false));
            winning_ends.push(match is_won[edge.target.index()] {
                true => with_done(edge, true),
                false => Formula::FALSE,
            });
        }
        let can_end = guards.or(winning_ends.iter().copied());
        for (at, edge) in state.edges.iter_mut().enumerate() {
            let has_to_go_on = guards.and([going_on[at], !can_end]);
            edge.guard = guards.or([winning_ends[at], has_to_go_on]);
        }
    }
    automaton.signals.shift_remove(&done);
    Ok(())
}
