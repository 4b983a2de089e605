//! The states and edges between `--BODY--` and `--END--`.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::expression::expression;
use super::header::{Header, refuse_alternation};
use super::tokens::{Token, Tokens};
use crate::index::{Index, IndexVec};
use crate::ltl::Formula;
use crate::spec::automaton::{ListedEdge, ListedState};
use crate::spec::builder::Builder;
use crate::spec::error::InputError;
use crate::spec::source::Span;

/// A state as the file has it.
pub struct WrittenState {
    pub name: String,
    pub span: Span,
    pub edges: Vec<(ListedEdge, Span)>,
}

pub struct Body {
    pub states: IndexVec<ListedState, WrittenState>,
    pub start: ListedState,
}

/// A state that has been named, and perhaps not listed so far.
struct Mention {
    first_span: Span,
    listing: Option<WrittenState>,
}

struct BodyReader<'a, 'b, 'c> {
    header: &'b mut Header<'a>,
    tokens: &'b mut Tokens<'a>,
    builder: &'b mut Builder<'c>,
    /// By their numbers in the file.
    states: IndexMap<u32, Mention, FxBuildHasher>,
}

pub fn read<'a>(
    header: &mut Header<'a>,
    tokens: &mut Tokens<'a>,
    builder: &mut Builder,
) -> Result<Body, InputError> {
    let source = tokens.source;
    let (number, span) = header.start;
    let mut reader = BodyReader {
        header,
        tokens,
        builder,
        states: IndexMap::default(),
    };
    let start = reader.mention(number, span)?;
    while !reader.tokens.accept("--END--")? {
        reader.state()?;
    }
    let listed = |(number, mention): (u32, Mention)| {
        let cause = || format!("the body has no `State: {number}`");
        let listing = mention.listing;
        listing.ok_or_else(|| source.error(mention.first_span, cause()))
    };
    let states = reader.states.into_iter().map(listed);
    let states = states.collect::<Result<_, _>>()?;
    if tokens.next != Token::End {
        return Err(tokens.expected("the end of the file, which holds one game"));
    }
    if let Some((number, span)) = header.labels.greatest {
        header.check_proposition(number, span, source)?;
    }
    Ok(Body { states, start })
}

impl BodyReader<'_, '_, '_> {
    fn mention(&mut self, number: u32, span: Span) -> Result<ListedState, InputError> {
        if let Some(count) = self.header.states.filter(|&count| number >= count) {
            let cause =
                format!("there is no state {number}: `States:` declares {count}, counted from 0");
            return Err(self.tokens.source.error(span, cause));
        }
        let entry = self.states.entry(number);
        let state = ListedState::new(entry.index());
        entry.or_insert(Mention {
            first_span: span,
            listing: None,
        });
        Ok(state)
    }

    fn label(&mut self) -> Result<Option<Formula>, InputError> {
        if !self.tokens.accept("[")? {
            return Ok(None);
        }
        let label = expression(&mut self.header.labels, self.tokens, self.builder.room)?;
        self.tokens.expect("]")?;
        Ok(Some(label))
    }

    fn state(&mut self) -> Result<(), InputError> {
        if self.tokens.next != Token::Key("State") {
            return Err(self.tokens.expected("an edge, `State:` or `--END--`"));
        }
        self.tokens.advance()?;
        let label = self.label()?;
        let number = self.tokens.number("the number of a state")?;
        let span = self.tokens.last_span;
        let state = self.mention(number, span)?;
        if self.states[state.index()].listing.is_some() {
            return Err(self
                .tokens
                .refusal(format!("state {number} is listed twice")));
        }
        let name = self.tokens.text()?.unwrap_or_else(|| number.to_string());
        let mut sets = Vec::new();
        self.header.condition.read_sets(self.tokens, &mut sets)?;

        let has_labels = label.is_none() && self.tokens.next == Token::Symbol("[");
        let mut edges = Vec::new();
        while self.tokens.has_number() || self.tokens.next == Token::Symbol("[") {
            if self.tokens.has_number() == has_labels {
                let cause = "either a state has a label, or all its edges have one, or none has";
                return Err(self.tokens.source.error(self.tokens.span, cause));
            }
            edges.push(self.edge(label, sets.clone())?);
        }
        if label.is_none() && !has_labels && !edges.is_empty() {
            self.label_implicitly(&mut edges, span)?;
        }
        self.states[state.index()].listing = Some(WrittenState { name, span, edges });
        Ok(())
    }

    fn edge(
        &mut self,
        state_label: Option<Formula>,
        mut sets: Vec<u32>,
    ) -> Result<(ListedEdge, Span), InputError> {
        let start = self.tokens.span;
        let guard = self.label()?.or(state_label).unwrap_or(Formula::TRUE);
        let number = self.tokens.number("the number of a state")?;
        let target = self.mention(number, self.tokens.last_span)?;
        refuse_alternation(self.tokens)?;
        self.header.condition.read_sets(self.tokens, &mut sets)?;
        let colours = self.header.condition.colours(&sets);
        let span = start.to(self.tokens.last_span);
        self.builder.spend(colours.len(), span)?;
        let edge = ListedEdge {
            guard,
            target,
            colours,
        };
        Ok((edge, span))
    }

    /// Edges without labels stand for the letters in turn, counting with the first proposition as the lowest bit.
    fn label_implicitly(
        &mut self,
        edges: &mut [(ListedEdge, Span)],
        state: Span,
    ) -> Result<(), InputError> {
        let propositions = self.header.propositions.len() as u32;
        if Some(edges.len()) != 1_usize.checked_shl(propositions) {
            let cause = format!(
                "a state without labels needs an edge for each of the 2^{propositions} letters, but this one has {}",
                edges.len()
            );
            return Err(self.tokens.source.error(state, cause));
        }
        let labels = &mut self.header.labels;
        for (letter, (edge, _)) in edges.iter_mut().enumerate() {
            let literal = |bit| labels.proposition(bit).negated_if(letter >> bit & 1 == 0);
            let literals = Vec::from_iter((0..propositions).map(literal));
            edge.guard = labels.formulas.and(literals);
        }
        Ok(())
    }
}
