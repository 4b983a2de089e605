//! The lines before `--BODY--`.

use super::acceptance::{Condition, Fit, Name};
use super::expression::{Labels, expression};
use super::tokens::{Token, Tokens};
use crate::budget::Budget;
use crate::spec::error::InputError;
use crate::spec::limits;
use crate::spec::room::Room;
use crate::spec::signals::Semantics;
use crate::spec::source::{Source, Span};
use crate::spec::suggestion::suggestion;

/// Our own header, and its words: for a game in which the system moves first, and on finite traces too.
pub const SEMANTICS: &str = "semantics";
pub const MOORE: &str = "moore";
pub const FINITE: &str = "finite";

const CONTROLLABLE: &str = "controllable-AP";
/// The headers that may stand only once.
const SINGLE: [&str; 6] = [
    "States",
    "AP",
    "Acceptance",
    "acc-name",
    CONTROLLABLE,
    SEMANTICS,
];

pub struct Header<'a> {
    pub states: Option<u32>,
    pub start: (u32, Span),
    pub propositions: Vec<(String, Span)>,
    /// The numbers of the outputs, if the file gives them.
    pub controllable: Option<Vec<(u32, Span)>>,
    pub labels: Labels<'a>,
    pub condition: Condition,
    /// The place of an `acc-name:` that accepts more runs than the condition.
    pub laxer_name: Option<Span>,
    pub semantics: Semantics,
    /// Where the file says that the system ends the trace after the inputs of a step.
    pub finite: Option<Span>,
    pub claims_to_be_complete: bool,
}

/// A header while it is being read.
#[derive(Default)]
struct Lines<'a> {
    seen: Vec<&'a str>,
    states: Option<u32>,
    start: Option<(u32, Span)>,
    propositions: Vec<(String, Span)>,
    controllable: Option<Vec<(u32, Span)>>,
    labels: Labels<'a>,
    condition: Option<Condition>,
    name: Option<(Name, Span)>,
    semantics: Semantics,
    finite: Option<Span>,
    claims_to_be_complete: bool,
}

/// The work on decision diagrams that checking a file may take.
pub fn checking_budget(source: &Source) -> Budget {
    const UNITS_PER_STEP: u64 = 20;
    Budget::default().with_fuel(UNITS_PER_STEP * limits::expansion(source.text.len()) as u64)
}

pub fn contradiction(name: Span, source: &Source) -> InputError {
    let cause = "`Acceptance:` does not accept the runs that this name stands for: mend one of them, or leave the name out";
    source.error(name, cause)
}

pub fn refuse_alternation(tokens: &Tokens) -> Result<(), InputError> {
    if tokens.next == Token::Symbol("&") {
        let cause = "`&` between states makes the automaton alternating, but a game needs a deterministic one";
        return Err(tokens.source.error(tokens.span, cause));
    }
    Ok(())
}

impl<'a> Header<'a> {
    pub fn read(tokens: &mut Tokens<'a>, room: Room) -> Result<Self, InputError> {
        if tokens.next != Token::Key("HOA") {
            return Err(tokens.expected("`HOA: v1`"));
        }
        tokens.advance()?;
        if !["v1", "v1.1"].contains(&tokens.word()?) {
            return Err(tokens.refusal("only version `v1` of HOA is known"));
        }
        let mut lines = Lines::default();
        while !tokens.accept("--BODY--")? {
            lines.add(tokens, room)?;
        }
        lines.finish(tokens)
    }

    /// Refuses the number of a proposition that `AP:` does not have.
    pub fn check_proposition(
        &self,
        number: u32,
        span: Span,
        source: &Source,
    ) -> Result<(), InputError> {
        let count = self.propositions.len();
        if number as usize >= count {
            let cause =
                format!("there is no proposition {number}: `AP:` declares {count}, counted from 0");
            return Err(source.error(span, cause));
        }
        Ok(())
    }
}

impl<'a> Lines<'a> {
    fn add(&mut self, tokens: &mut Tokens<'a>, room: Room) -> Result<(), InputError> {
        let Token::Key(key) = tokens.next else {
            return Err(tokens.expected("a header such as `States:`, or `--BODY--`"));
        };
        tokens.advance()?;
        if SINGLE.contains(&key) {
            if self.seen.contains(&key) {
                return Err(tokens.refusal(format!("`{key}:` is given twice")));
            }
            self.seen.push(key);
        }
        match key {
            "States" => self.states = Some(tokens.number("the number of states")?),
            "Start" => self.add_start(tokens)?,
            "AP" => self.add_propositions(tokens)?,
            "Alias" => self.add_alias(tokens, room)?,
            "Acceptance" => self.condition = Some(Condition::read(tokens, room)?),
            "acc-name" => {
                let start = tokens.span;
                self.name = Name::of(&values(tokens)?).map(|it| (it, start.to(tokens.last_span)));
            }
            "properties" => {
                self.claims_to_be_complete |= values(tokens)?.contains(&Token::Word("complete"));
            }
            CONTROLLABLE => self.add_controllable(tokens)?,
            SEMANTICS => self.add_semantics(tokens)?,
            // By the format's rule, only a header in lower case leaves the meaning as it is.
            _ if key.starts_with(|c: char| c.is_ascii_uppercase()) => {
                let hint = suggestion(key, SINGLE.into_iter().chain(["Start", "Alias"]));
                return Err(tokens.refusal(format!("the header `{key}:` is not known{hint}")));
            }
            _ => _ = values(tokens)?,
        }
        Ok(())
    }

    fn add_start(&mut self, tokens: &mut Tokens) -> Result<(), InputError> {
        let start = tokens.number("the number of the initial state")?;
        refuse_alternation(tokens)?;
        if self.start.is_some_and(|(first, _)| first != start) {
            return Err(tokens.refusal(
                "a second initial state makes the automaton non-deterministic, but a game needs a deterministic one",
            ));
        }
        self.start = Some((start, tokens.last_span));
        Ok(())
    }

    fn add_propositions(&mut self, tokens: &mut Tokens) -> Result<(), InputError> {
        let count = tokens.number("the number of propositions")?;
        let span = tokens.last_span;
        while let Some(name) = tokens.text()? {
            self.propositions.push((name, tokens.last_span));
        }
        let named = self.propositions.len();
        if named != count as usize {
            let cause = format!("`AP:` declares {count} propositions, but names {named}");
            return Err(tokens.source.error(span, cause));
        }
        Ok(())
    }

    fn add_alias(&mut self, tokens: &mut Tokens<'a>, room: Room) -> Result<(), InputError> {
        let Token::Alias(name) = tokens.next else {
            return Err(tokens.expected("a name that starts with `@`"));
        };
        tokens.advance()?;
        if self.labels.aliases.contains_key(name) {
            return Err(tokens.refusal(format!("`{name}` is defined twice")));
        }
        let label = expression(&mut self.labels, tokens, room)?;
        self.labels.aliases.insert(name, label);
        Ok(())
    }

    fn add_controllable(&mut self, tokens: &mut Tokens) -> Result<(), InputError> {
        let outputs = self.controllable.insert(Vec::new());
        while tokens.has_number() {
            outputs.push((tokens.number("an output")?, tokens.last_span));
        }
        Ok(())
    }

    fn add_semantics(&mut self, tokens: &mut Tokens) -> Result<(), InputError> {
        let start = tokens.span;
        let words = values(tokens)?;
        let span = start.to(tokens.last_span);
        match words[..] {
            [Token::Word("mealy")] => return Ok(()),
            [Token::Word(MOORE)] => {}
            [Token::Word(MOORE), Token::Word(FINITE)] => self.finite = Some(span),
            _ => return Err(tokens.source.error(start, "expected `mealy` or `moore`")),
        }
        self.semantics = Semantics::Moore;
        Ok(())
    }

    fn finish(self, tokens: &Tokens) -> Result<Header<'a>, InputError> {
        let missing = |key| tokens.refusal(format!("no `{key}:` comes before the body"));
        let condition = self.condition.ok_or_else(|| missing("Acceptance"))?;
        let mut laxer_name = None;
        if let Some((name, span)) = &self.name {
            let too_hard =
                "it is too hard to tell whether `Acceptance:` fits this name: leave the name out";
            let fit = condition.fit(name, &checking_budget(tokens.source));
            match fit.map_err(|_| tokens.source.error(*span, too_hard))? {
                Fit::Same => {}
                Fit::Laxer => laxer_name = Some(*span),
                Fit::Contradiction => return Err(contradiction(*span, tokens.source)),
            }
        }
        Ok(Header {
            states: self.states,
            start: self.start.ok_or_else(|| missing("Start"))?,
            propositions: self.propositions,
            controllable: self.controllable,
            labels: self.labels,
            condition,
            laxer_name,
            semantics: self.semantics,
            finite: self.finite,
            claims_to_be_complete: self.claims_to_be_complete,
        })
    }
}

/// The rest of a header line.
fn values<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Token<'a>>, InputError> {
    let mut values = Vec::new();
    while matches!(
        tokens.next,
        Token::Word(_) | Token::Number(_) | Token::Text(_) | Token::Symbol("!")
    ) {
        values.push(tokens.advance()?);
    }
    Ok(values)
}
