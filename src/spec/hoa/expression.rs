//! The Boolean expressions of HOA: labels and acceptance conditions.

use rustc_hash::FxHashMap;

use super::tokens::{Token, Tokens};
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Signal};
use crate::spec::error::InputError;
use crate::spec::room::Room;
use crate::spec::source::Span;

/// The atoms of one kind of expression, and the table that its formulas go into.
pub trait Atoms<'a> {
    fn formulas(&mut self) -> &mut Formulas;

    fn atom(&mut self, tokens: &mut Tokens<'a>) -> Result<Formula, InputError>;
}

pub fn expression<'a>(
    atoms: &mut impl Atoms<'a>,
    tokens: &mut Tokens<'a>,
    room: Room,
) -> Result<Formula, InputError> {
    let start = tokens.span;
    let mut parser = Parser {
        atoms,
        tokens,
        room,
        open_brackets: 0,
    };
    let f = parser.disjunction()?;
    // Aliases nest without brackets.
    match atoms.formulas().class(f).depth as usize > room.levels {
        true => Err(room.exceeded(tokens.source, start)),
        false => Ok(f),
    }
}

struct Parser<'a, 'b, A> {
    atoms: &'b mut A,
    tokens: &'b mut Tokens<'a>,
    room: Room,
    open_brackets: usize,
}

impl<'a, A: Atoms<'a>> Parser<'a, '_, A> {
    fn disjunction(&mut self) -> Result<Formula, InputError> {
        let mut operands = vec![self.conjunction()?];
        while self.tokens.accept("|")? {
            operands.push(self.conjunction()?);
        }
        Ok(self.atoms.formulas().or(operands))
    }

    fn conjunction(&mut self) -> Result<Formula, InputError> {
        let mut operands = vec![self.literal()?];
        while self.tokens.accept("&")? {
            operands.push(self.literal()?);
        }
        Ok(self.atoms.formulas().and(operands))
    }

    fn literal(&mut self) -> Result<Formula, InputError> {
        let mut is_negated = false;
        while self.tokens.accept("!")? {
            is_negated = !is_negated;
        }
        let f = match self.tokens.next {
            Token::Symbol("(") => self.in_brackets()?,
            Token::Word("t" | "f") => Formula::constant(self.tokens.word()? == "t"),
            _ => self.atoms.atom(self.tokens)?,
        };
        Ok(f.negated_if(is_negated))
    }

    fn in_brackets(&mut self) -> Result<Formula, InputError> {
        if self.open_brackets == self.room.brackets() {
            return Err(self.room.exceeded(self.tokens.source, self.tokens.span));
        }
        self.open_brackets += 1;
        self.tokens.expect("(")?;
        let f = self.disjunction()?;
        self.tokens.expect(")")?;
        self.open_brackets -= 1;
        Ok(f)
    }
}

/// The labels of a file. A proposition's number is that of its signal.
#[derive(Default)]
pub struct Labels<'a> {
    pub formulas: Formulas,
    pub aliases: FxHashMap<&'a str, Formula>,
    /// The propositions that labels have, in the order in which they first stand.
    pub read: Interner<Signal>,
    /// The greatest number among them, with its place. An alias may come before `AP:` says how many there are.
    pub greatest: Option<(u32, Span)>,
}

impl Labels<'_> {
    pub fn proposition(&mut self, number: u32) -> Formula {
        let signal = Signal::new(number as usize);
        self.read.insert(signal);
        self.formulas.signal(signal)
    }
}

impl<'a> Atoms<'a> for Labels<'a> {
    fn formulas(&mut self) -> &mut Formulas {
        &mut self.formulas
    }

    fn atom(&mut self, tokens: &mut Tokens<'a>) -> Result<Formula, InputError> {
        if let Token::Alias(name) = tokens.next {
            tokens.advance()?;
            let unknown = || tokens.refusal(format!("no `Alias:` before this defines `{name}`"));
            return self.aliases.get(name).copied().ok_or_else(unknown);
        }
        let number = tokens.number("the number of a proposition, an alias, `t` or `f`")?;
        if self.greatest.is_none_or(|(greatest, _)| number > greatest) {
            self.greatest = Some((number, tokens.last_span));
        }
        Ok(self.proposition(number))
    }
}
