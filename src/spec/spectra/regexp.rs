//! Regular expressions with intersection and complement, and their automata by derivatives (Brzozowski).
//!
//! A letter is a formula. The derivatives of an expression are found by deciding, one after another, the
//! letters that it can start with.

use crate::index::{Index, IndexVec, Interner, index_type};
use crate::ltl::{Formula, Formulas};

index_type! { pub Regexp }

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    EmptyWord,
    Letter(Formula),
    Concatenation(Regexp, Regexp),
    /// Without operands it matches nothing.
    Union(Vec<Regexp>),
    Complement(Regexp),
    Repeated(Regexp, u32, Option<u32>),
}

/// Each is stored once, with unions in a normal form, so an expression has finitely many derivatives.
#[derive(Default)]
pub struct Regexps {
    nodes: Interner<Node>,
    has_empty_word: IndexVec<Regexp, bool>,
}

/// The letters that have been decided, with their values.
type Decided = [(Formula, bool)];

impl Regexps {
    fn intern(&mut self, node: Node) -> Regexp {
        let has_empty_word = match &node {
            Node::EmptyWord => true,
            Node::Letter(_) => false,
            &Node::Concatenation(a, b) => self.has_empty_word[a] && self.has_empty_word[b],
            Node::Union(operands) => operands.iter().any(|&operand| self.has_empty_word[operand]),
            &Node::Complement(operand) => !self.has_empty_word[operand],
            &Node::Repeated(operand, least, _) => least == 0 || self.has_empty_word[operand],
        };
        let (place, is_new) = self.nodes.insert_full(node);
        self.has_empty_word.extend(is_new.then_some(has_empty_word));
        Regexp::new(place)
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn has_empty_word(&self, regexp: Regexp) -> bool {
        self.has_empty_word[regexp]
    }

    fn nothing(&mut self) -> Regexp {
        self.intern(Node::Union(Vec::new()))
    }

    pub fn empty_word(&mut self) -> Regexp {
        self.intern(Node::EmptyWord)
    }

    pub fn letter(&mut self, letter: Formula) -> Regexp {
        self.intern(Node::Letter(letter))
    }

    pub fn concatenation(&mut self, a: Regexp, b: Regexp) -> Regexp {
        match (&self.nodes[a.index()], &self.nodes[b.index()]) {
            (Node::EmptyWord, _) => b,
            (_, Node::EmptyWord) => a,
            (Node::Union(none), _) | (_, Node::Union(none)) if none.is_empty() => self.nothing(),
            _ => self.intern(Node::Concatenation(a, b)),
        }
    }

    pub fn union(&mut self, operands: impl IntoIterator<Item = Regexp>) -> Regexp {
        let mut flat = Vec::new();
        for operand in operands {
            match &self.nodes[operand.index()] {
                Node::Union(inner) => flat.extend(inner),
                _ => flat.push(operand),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        if let [only] = flat[..] {
            only
        } else {
            self.intern(Node::Union(flat))
        }
    }

    pub fn complement(&mut self, operand: Regexp) -> Regexp {
        match self.nodes[operand.index()] {
            Node::Complement(inner) => inner,
            _ => self.intern(Node::Complement(operand)),
        }
    }

    pub fn intersection(&mut self, operands: [Regexp; 2]) -> Regexp {
        let complements = operands.map(|operand| self.complement(operand));
        let either = self.union(complements);
        self.complement(either)
    }

    pub fn repeated(&mut self, operand: Regexp, least: u32, most: Option<u32>) -> Regexp {
        match most {
            Some(0) => self.empty_word(),
            _ => self.intern(Node::Repeated(operand, least, most)),
        }
    }

    /// What is left to match after a step. The error is a letter that has to be decided first.
    fn derivative(&mut self, regexp: Regexp, decided: &Decided) -> Result<Regexp, Formula> {
        Ok(match self.nodes[regexp.index()].clone() {
            Node::EmptyWord => self.nothing(),
            Node::Letter(letter) => {
                let mut known = decided.iter().chain(&[(Formula::TRUE, true)]);
                let &(_, value) = known
                    .find(|(own, _)| *own == letter.stored())
                    .ok_or(letter.stored())?;
                if value != letter.is_negated() {
                    self.empty_word()
                } else {
                    self.nothing()
                }
            }
            Node::Concatenation(a, b) => {
                let rest = self.derivative(a, decided)?;
                let mut cases = vec![self.concatenation(rest, b)];
                if self.has_empty_word[a] {
                    cases.push(self.derivative(b, decided)?);
                }
                self.union(cases)
            }
            Node::Union(operands) => {
                let cases = operands
                    .into_iter()
                    .map(|operand| self.derivative(operand, decided));
                let cases = cases.collect::<Result<Vec<_>, _>>()?;
                self.union(cases)
            }
            Node::Complement(operand) => {
                let rest = self.derivative(operand, decided)?;
                self.complement(rest)
            }
            Node::Repeated(operand, least, most) => {
                let rest = self.derivative(operand, decided)?;
                let again =
                    self.repeated(operand, least.saturating_sub(1), most.map(|most| most - 1));
                self.concatenation(rest, again)
            }
        })
    }

    /// The derivatives, each with its condition. None if there are more cases than `most`.
    pub fn derivatives(
        &mut self,
        regexp: Regexp,
        most: usize,
        formulas: &mut Formulas,
    ) -> Option<Vec<(Formula, Regexp)>> {
        let mut cases = Vec::new();
        let mut pending = vec![Vec::new()];
        while let Some(decided) = pending.pop() {
            match self.derivative(regexp, &decided) {
                Ok(_) if cases.len() == most => return None,
                Ok(rest) => cases.push((
                    formulas.and(
                        decided
                            .iter()
                            .map(|&(letter, value)| letter.negated_if(!value)),
                    ),
                    rest,
                )),
                Err(letter) => pending
                    .extend([false, true].map(|value| [&decided[..], &[(letter, value)]].concat())),
            }
        }
        Some(cases)
    }
}
