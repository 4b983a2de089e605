//! Checking that no letter has two edges, whatever the file's `properties:` say.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::body::WrittenState;
use super::header::{Header, checking_budget};
use crate::bdd::{Bdd, Diagrams};
use crate::budget::Limited;
use crate::index::IndexVec;
use crate::ltl::Formulas;
use crate::spec::automaton::{Colours, ListedEdge, ListedState, StateListing, Translator};
use crate::spec::builder::Builder;
use crate::spec::error::InputError;
use crate::spec::source::Span;

/// Where an edge leads, and with which colours. Edges that agree in this may share letters.
type Effect = (ListedState, Colours);

enum Coverage {
    Complete,
    Incomplete,
    /// The places of two edges that share a letter.
    Overlap(Span, Span),
}

/// The states, each with one edge for each effect.
pub fn checked(
    states: IndexVec<ListedState, WrittenState>,
    header: &mut Header,
    builder: &mut Builder,
) -> Result<IndexVec<ListedState, StateListing>, InputError> {
    let source = builder.source;
    let mut translator = Translator::new(&header.labels.formulas, &header.labels.read);
    let mut diagrams = Diagrams::new(&checking_budget(source));
    let mut completeness = Vec::new();
    for state in states.iter() {
        let too_hard = |_| {
            source.error(
                state.span,
                "the labels of this state are too hard to compare",
            )
        };
        match coverage(state, &mut translator, &mut diagrams).map_err(too_hard)? {
            Coverage::Overlap(earlier, later) => {
                let cause = format!(
                    "this edge shares a letter with one in line {}: that makes the automaton non-deterministic, but a game needs a deterministic one",
                    source.line(earlier)
                );
                return Err(source.error(later, cause));
            }
            coverage => completeness.push(matches!(coverage, Coverage::Complete)),
        }
    }
    let incomplete = completeness.iter().position(|&is_complete| !is_complete);
    if let Some(state) = incomplete.and_then(|at| states.get(at))
        && header.claims_to_be_complete
    {
        let cause = "the automaton is said to be complete, but some letters have no edge in this state: the system loses by those";
        builder.warnings.add(state.span, cause);
    }
    let listing = |(state, is_complete): (&WrittenState, bool)| StateListing {
        name: state.name.clone(),
        edges: merged(state, &mut header.labels.formulas),
        is_complete,
    };
    Ok(states.iter().zip(completeness).map(listing).collect())
}

fn effect(edge: &ListedEdge) -> Effect {
    (edge.target, edge.colours.clone())
}

fn coverage(
    state: &WrittenState,
    translator: &mut Translator,
    diagrams: &mut Diagrams,
) -> Limited<Coverage> {
    let mut covered = Bdd::FALSE;
    let mut by_effect = IndexMap::<Effect, Bdd, FxBuildHasher>::default();
    for (edge, span) in &state.edges {
        let guard = translator.diagram(edge.guard, diagrams)?;
        let alike = by_effect.entry(effect(edge)).or_insert(Bdd::FALSE);
        let new = diagrams.minus(guard, *alike)?;
        if diagrams.meets(new, covered)? {
            for (earlier, earlier_span) in &state.edges {
                let other = translator.diagram(earlier.guard, diagrams)?;
                if diagrams.meets(new, other)? {
                    return Ok(Coverage::Overlap(*earlier_span, *span));
                }
            }
        }
        *alike = diagrams.or(*alike, guard)?;
        covered = diagrams.or(covered, guard)?;
    }
    Ok(match covered {
        Bdd::TRUE => Coverage::Complete,
        _ => Coverage::Incomplete,
    })
}

fn merged(state: &WrittenState, formulas: &mut Formulas) -> Vec<ListedEdge> {
    let mut guards = IndexMap::<Effect, Vec<_>, FxBuildHasher>::default();
    for (edge, _) in &state.edges {
        guards.entry(effect(edge)).or_default().push(edge.guard);
    }
    let edge = |((target, colours), guards)| ListedEdge {
        guard: formulas.or(guards),
        target,
        colours,
    };
    guards.into_iter().map(edge).collect()
}
