//! The `Acceptance:` of a file, and whether its `acc-name:` means the same.

use std::ops::Range;

use super::expression::{Atoms, expression};
use super::tokens::{Token, Tokens};
use crate::bdd::{Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas};
use crate::spec::automaton::{Acceptance, Colour, Colours, Translator};
use crate::spec::error::InputError;
use crate::spec::room::Room;

/// What `Inf` and `Fin` speak of: the edges in an acceptance set, or those outside it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mark {
    set: u32,
    is_complement: bool,
}

/// The marks that a condition has. Each one's place is its colour.
#[derive(Clone, Default)]
struct Marks {
    sets: u32,
    marks: Interner<Mark>,
    formulas: Formulas,
}

impl Marks {
    fn recurs(&mut self, mark: Mark) -> Formula {
        let (place, _) = self.marks.insert_full(mark);
        self.formulas.signal(Colour::new(place))
    }

    fn inf(&mut self, set: u32) -> Formula {
        self.recurs(Mark {
            set,
            is_complement: false,
        })
    }

    fn all_recur(&mut self, sets: Range<u32>) -> Formula {
        let each = Vec::from_iter(sets.map(|set| self.inf(set)));
        self.formulas.and(each)
    }

    /// Each pair has a set that must not recur, and then so many that must.
    fn generalised_rabin(&mut self, sizes: impl Iterator<Item = u32>) -> Formula {
        let mut pairs = Vec::new();
        let mut first = 0;
        for size in sizes {
            let end = first + 1 + size;
            let pair = [!self.inf(first), self.all_recur(first + 1..end)];
            pairs.push(self.formulas.and(pair));
            first = end;
        }
        self.formulas.or(pairs)
    }

    fn parity(&mut self, sets: u32, is_max: bool, is_odd: bool) -> Formula {
        let accepts = |set: u32| (set % 2 == 1) == is_odd;
        // A run without colours counts as having the one that is just weaker than all.
        let mut condition = Formula::constant(if is_max { is_odd } else { accepts(sets) });
        for strength in 0..sets {
            let set = if is_max {
                strength
            } else {
                sets - 1 - strength
            };
            let recurs = self.inf(set);
            condition = match accepts(set) {
                true => self.formulas.or([recurs, condition]),
                false => self.formulas.and([!recurs, condition]),
            };
        }
        condition
    }

    fn named(&mut self, name: &Name) -> Formula {
        match *name {
            Name::Parity {
                sets,
                is_max,
                is_odd,
            } => self.parity(sets, is_max, is_odd),
            Name::Buchi(sets) => self.all_recur(0..sets),
            Name::Rabin(pairs) => self.generalised_rabin((0..pairs).map(|_| 1)),
            Name::GeneralisedRabin(ref sizes) => self.generalised_rabin(sizes.iter().copied()),
            Name::CoBuchi(sets) => !self.all_recur(0..sets),
            Name::Streett(pairs) => {
                let mut clauses = Vec::new();
                for pair in 0..pairs {
                    let cases = [!self.inf(2 * pair), self.inf(2 * pair + 1)];
                    clauses.push(self.formulas.or(cases));
                }
                self.formulas.and(clauses)
            }
        }
    }
}

impl<'a> Atoms<'a> for Marks {
    fn formulas(&mut self) -> &mut Formulas {
        &mut self.formulas
    }

    fn atom(&mut self, tokens: &mut Tokens<'a>) -> Result<Formula, InputError> {
        let Token::Word(operator @ ("Inf" | "Fin")) = tokens.next else {
            return Err(tokens.expected("`Inf`, `Fin`, `t` or `f`"));
        };
        tokens.advance()?;
        tokens.expect("(")?;
        let is_complement = tokens.accept("!")?;
        let set = set_number(tokens, self.sets)?;
        tokens.expect(")")?;
        let recurs = self.recurs(Mark { set, is_complement });
        Ok(recurs.negated_if(operator == "Fin"))
    }
}

fn set_number(tokens: &mut Tokens, sets: u32) -> Result<u32, InputError> {
    let set = tokens.number("the number of an acceptance set")?;
    if set >= sets {
        return Err(tokens.refusal(format!(
            "there is no acceptance set {set}: `Acceptance:` declares {sets}, counted from 0"
        )));
    }
    Ok(set)
}

/// The conditions that HOA has names for.
pub enum Name {
    /// Generalised, with so many sets.
    Buchi(u32),
    CoBuchi(u32),
    Rabin(u32),
    Streett(u32),
    GeneralisedRabin(Vec<u32>),
    Parity {
        sets: u32,
        is_max: bool,
        is_odd: bool,
    },
}

impl Name {
    /// None if HOA does not define the name.
    pub fn of(words: &[Token]) -> Option<Name> {
        use Token::{Number, Word};
        Some(match *words {
            [Word("all")] => Name::Buchi(0),
            [Word("none")] => Name::CoBuchi(0),
            [Word("Buchi")] => Name::Buchi(1),
            [Word("co-Buchi")] => Name::CoBuchi(1),
            [Word("generalized-Buchi"), Number(sets)] => Name::Buchi(sets),
            [Word("generalized-co-Buchi"), Number(sets)] => Name::CoBuchi(sets),
            [Word("Rabin"), Number(pairs)] => Name::Rabin(pairs),
            [Word("Streett"), Number(pairs)] => Name::Streett(pairs),
            [Word("generalized-Rabin"), Number(_), ref sizes @ ..] => {
                let size = |token: &Token| match *token {
                    Number(size) => Some(size),
                    _ => None,
                };
                Name::GeneralisedRabin(sizes.iter().map(size).collect::<Option<_>>()?)
            }
            [
                Word("parity"),
                Word(order @ ("min" | "max")),
                Word(parity @ ("even" | "odd")),
                Number(sets),
            ] => Name::Parity {
                sets,
                is_max: order == "max",
                is_odd: parity == "odd",
            },
            _ => return None,
        })
    }

    fn sets(&self) -> usize {
        match *self {
            Name::Buchi(sets) | Name::CoBuchi(sets) | Name::Parity { sets, .. } => sets as usize,
            Name::Rabin(pairs) | Name::Streett(pairs) => 2 * pairs as usize,
            Name::GeneralisedRabin(ref sizes) => sizes.iter().map(|&it| 1 + it as usize).sum(),
        }
    }
}

/// How a name relates to the condition that it is given for.
pub enum Fit {
    Same,
    /// They agree on the runs that stay in one set, and the condition rejects some more of the others.
    /// A controller for the condition is then right whichever was meant.
    Laxer,
    Contradiction,
}

pub struct Condition {
    pub acceptance: Acceptance,
    marks: Marks,
    /// The sets whose complements have colours.
    complements: Vec<(u32, Colour)>,
}

impl Condition {
    pub fn read(tokens: &mut Tokens, room: Room) -> Result<Condition, InputError> {
        let mut marks = Marks {
            sets: tokens.number("the number of acceptance sets")?,
            ..Marks::default()
        };
        let condition = expression(&mut marks, tokens, room)?;
        let places = marks.marks.iter().enumerate();
        let complements = places.filter(|(_, mark)| mark.is_complement);
        Ok(Condition {
            acceptance: Acceptance::new(marks.formulas.clone(), condition),
            complements: Vec::from_iter(complements.map(|(at, mark)| (mark.set, Colour::new(at)))),
            marks,
        })
    }

    pub fn fit(&self, name: &Name, budget: &Budget) -> Limited<Fit> {
        // Each named condition depends on all its sets, but for the weakest of a parity condition.
        if name.sets() > self.marks.marks.len() + 1 {
            return Ok(Fit::Contradiction);
        }
        let mut marks = self.marks.clone();
        let named = marks.named(name);
        let mut order = self.acceptance.colours.clone();
        order.extend((0..marks.marks.len()).map(Colour::new));
        let mut translator = Translator::new(&marks.formulas, &order);
        let diagrams = &mut Diagrams::new(budget);
        let written = translator.diagram(self.acceptance.condition, diagrams)?;
        let named = translator.diagram(named, diagrams)?;
        if named == written {
            return Ok(Fit::Same);
        }
        let difference = diagrams.xor(named, written)?;
        let mut colours = (0..order.len()).map(Variable::new);
        let differs_on_one = colours.any(|only| diagrams.holds(difference, |it| it == only));
        Ok(match diagrams.implies(written, named)? && !differs_on_one {
            true => Fit::Laxer,
            false => Fit::Contradiction,
        })
    }

    /// Adds the sets in braces, if any come next.
    pub fn read_sets(&self, tokens: &mut Tokens, sets: &mut Vec<u32>) -> Result<(), InputError> {
        if tokens.accept("{")? {
            while tokens.has_number() {
                sets.push(set_number(tokens, self.marks.sets)?);
            }
            tokens.expect("}")?;
        }
        Ok(())
    }

    /// The colours of an edge that is in these sets.
    pub fn colours(&self, sets: &[u32]) -> Colours {
        let place = |&set: &u32| {
            self.marks.marks.get_index_of(&Mark {
                set,
                is_complement: false,
            })
        };
        let mut colours = Colours::from_iter(sets.iter().filter_map(place).map(Colour::new));
        let outside = self.complements.iter().filter(|(it, _)| !sets.contains(it));
        colours.extend(outside.map(|&(_, colour)| colour));
        colours.sort_unstable();
        colours.dedup();
        colours
    }
}
