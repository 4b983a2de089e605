//! The nondeterministic automaton of a formula, whose states are conjunctions of its atoms.
//!
//! The edges of a term are the products in an irredundant cover of its unfolding, so a derivative
//! of the formula is the disjunction of the terms that the word so far can reach.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::template::letters_formula;
use crate::automaton::encoding::{Encoding, Meaning};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::ltl::{Class, Formula, Formulas};

/// The products that the unfolding of a term may have, for each term that the automaton may have.
const PRODUCTS_PER_TERM: usize = 8;

index_type! { pub Term }

pub struct Edge {
    pub letters: Formula,
    pub target: Term,
}

pub struct Terms {
    /// Each term, folded. An initial one may be any Boolean combination of atoms.
    folded: Interner<Bdd>,
    pub edges: IndexVec<Term, Vec<Edge>>,
}

impl Terms {
    /// All that the initial terms reach, those first, unless they are more than `most`.
    pub fn new(
        initial: impl IntoIterator<Item = Bdd>,
        most: usize,
        encoding: &mut Encoding,
        formulas: &mut Formulas,
    ) -> Limited<Option<Terms>> {
        let mut terms = Terms {
            folded: initial.into_iter().collect(),
            edges: IndexVec::default(),
        };
        let mut done = FxHashMap::default();
        while let Some(&term) = terms.folded.get_index(terms.edges.len()) {
            let unfolded = encoding.unfold(formulas, term)?;
            let cover = encoding
                .diagrams
                .cover(unfolded, unfolded, PRODUCTS_PER_TERM * most)?;
            let Some((products, _)) = cover else {
                return Ok(None);
            };
            let mut targets = IndexMap::<Term, Bdd, FxBuildHasher>::default();
            for product in products {
                let is_letter =
                    |&(variable, _): &_| matches!(encoding.meanings[variable], Meaning::Letter(..));
                let (letter, atoms): (Vec<_>, Vec<_>) = product.into_iter().partition(is_letter);
                let letters = encoding.diagrams.cube(&letter)?;
                let (target, _) = terms.folded.insert_full(encoding.diagrams.cube(&atoms)?);
                let known = targets.entry(Term::new(target)).or_insert(Bdd::FALSE);
                *known = encoding.diagrams.or(*known, letters)?;
            }
            if terms.folded.len() > most {
                return Ok(None);
            }
            let edges = targets.into_iter().map(|(target, letters)| Edge {
                letters: letters_formula(letters, encoding, formulas, &mut done),
                target,
            });
            terms.edges.push(edges.collect());
        }
        Ok(Some(terms))
    }

    pub fn all(&self) -> impl Iterator<Item = Term> + use<> {
        self.edges.indices()
    }

    pub fn folded(&self, term: Term) -> Bdd {
        self.folded[term.index()]
    }

    pub fn find(&self, folded: Bdd) -> Option<Term> {
        self.folded.get_index_of(&folded).map(Term::new)
    }

    /// The classes of a term's temporal atoms.
    pub fn classes(&self, term: Term, encoding: &Encoding, formulas: &Formulas) -> Vec<Class> {
        let atoms = encoding.diagrams.support(&[self.folded(term)]).into_iter();
        let class = |variable| match encoding.meanings[variable] {
            Meaning::Temporal(atom) => Some(formulas.class(atom)),
            _ => None,
        };
        atoms.filter_map(class).collect()
    }

    /// The letters with which a term leads to itself.
    pub fn staying(&self, term: Term) -> Formula {
        let edge = self.edges[term].iter().find(|edge| edge.target == term);
        edge.map_or(Formula::FALSE, |edge| edge.letters)
    }

    /// Whether a term leads back to itself by way of another.
    pub fn has_detour(&self, term: Term) -> bool {
        let targets = |term: Term| self.edges[term].iter().map(|edge| edge.target);
        let mut seen = IndexVec::filled(false, self.edges.len());
        let mut pending: Vec<_> = targets(term).filter(|&other| other != term).collect();
        while let Some(other) = pending.pop() {
            if !std::mem::replace(&mut seen[other], true) {
                pending.extend(targets(other));
            }
        }
        seen[term]
    }

    /// For each term, when a step leads to it from one that is active.
    pub fn step(
        &self,
        active: &IndexVec<Term, Formula>,
        formulas: &mut Formulas,
    ) -> IndexVec<Term, Formula> {
        let mut ways = IndexVec::<Term, _>::filled(Vec::new(), self.edges.len());
        for (source, edges) in self.edges.entries() {
            for edge in edges {
                ways[edge.target].push(formulas.and([active[source], edge.letters]));
            }
        }
        ways.iter()
            .map(|ways| formulas.or(ways.iter().copied()))
            .collect()
    }
}
