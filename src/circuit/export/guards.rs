//! The guards of edges in words: `car & level < 4`, where the bits would say `car & !level[2]`.
//!
//! The values of one variable are cut into ranges on which the rest of the guard is the same, and so on
//! for the next variable. What is left speaks of Booleans alone. Spare codes do not count.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::explicit::Explicit;
use crate::bdd::{Bdd, Cube, Diagrams, Variable};
use crate::budget::Limited;
use crate::index::IndexVec;
use crate::ltl::{Signal, quote};
use crate::spec::{Signals, Type, spelt};

/// A guard with more products is not written out.
const MOST_PRODUCTS: usize = 64;
/// Nor is one that cuts a variable into more blocks of codes.
const MOST_BLOCKS: usize = 1024;

/// An integer or an enumeration, or an element of an array of those.
struct Element {
    name: String,
    element_type: Type,
    bits: Vec<Variable>,
}

/// Codes from the first to the last.
type Interval = (i128, i128);
type Products = Vec<Vec<String>>;

pub struct Guards<'a> {
    diagrams: &'a mut Diagrams,
    signals: &'a IndexVec<Variable, Signal>,
    /// That of each signal, as a formula has it.
    names: IndexVec<Signal, String>,
    elements: Vec<Element>,
    /// For each of their bits, the place of its element.
    places: FxHashMap<Variable, usize>,
}

impl<'a> Guards<'a> {
    pub fn new(machine: &'a mut Explicit, signals: &Signals) -> Guards<'a> {
        let variables: FxHashMap<_, _> = machine
            .signals
            .entries()
            .map(|(variable, &signal)| (signal, variable))
            .collect();
        let mut guards = Guards {
            diagrams: &mut machine.diagrams,
            signals: &machine.signals,
            names: signals
                .names
                .iter()
                .map(|name| quote(name).into())
                .collect(),
            elements: Vec::new(),
            places: FxHashMap::default(),
        };
        for typed in signals.typed.values() {
            for (bits, subscript) in typed.elements().zip(typed.subscripts()) {
                let name = spelt(&typed.name) + &subscript;
                if typed.element_type == Type::Boolean {
                    guards.names[bits[0]] = name;
                    continue;
                }
                let bits = Vec::from_iter(bits.iter().map(|bit| variables[bit]));
                guards
                    .places
                    .extend(bits.iter().map(|&bit| (bit, guards.elements.len())));
                guards.elements.push(Element {
                    name,
                    element_type: typed.element_type.clone(),
                    bits,
                });
            }
        }
        guards
    }

    /// None if only spare codes meet the guard.
    pub fn text(&mut self, f: Bdd) -> Limited<Option<String>> {
        let Some(products) = self.products(f)? else {
            let count = self.diagrams.support(&[f]).len();
            return Ok(Some(format!("(a function of {count} signals)")));
        };
        let product = |factors: &Vec<String>| {
            if factors.is_empty() {
                "true".into()
            } else {
                factors.join(" & ")
            }
        };
        let texts = Vec::from_iter(products.iter().map(product));
        Ok((!texts.is_empty()).then(|| texts.join(" | ")))
    }

    /// None if they are too many.
    fn products(&mut self, f: Bdd) -> Limited<Option<Products>> {
        let support = self.diagrams.support(&[f]);
        let Some(&place) = support.iter().filter_map(|bit| self.places.get(bit)).min() else {
            let cover = self.diagrams.cover(f, f, MOST_PRODUCTS)?;
            return Ok(
                cover.map(|(cubes, _)| cubes.iter().map(|cube| self.literals(cube)).collect())
            );
        };
        let mut blocks = Vec::new();
        self.split(place, self.elements[place].bits.len(), 0, f, &mut blocks)?;
        if blocks.len() > MOST_BLOCKS {
            return Ok(None);
        }
        blocks.sort_unstable_by_key(|&(interval, _)| interval);
        // Two rests may differ in the spare codes of other variables alone, so their texts are compared.
        let mut rests = FxHashMap::default();
        let mut cases = IndexMap::<Products, Vec<Interval>, FxBuildHasher>::default();
        for ((first, last), rest) in blocks {
            if !rests.contains_key(&rest) {
                match self.products(rest)? {
                    Some(products) if rests.len() < MOST_PRODUCTS => {
                        _ = rests.insert(rest, products)
                    }
                    _ => return Ok(None),
                }
            }
            let intervals = cases.entry(rests[&rest].clone()).or_default();
            match intervals.last_mut() {
                Some((_, end)) if *end + 1 == first => *end = last,
                _ => intervals.push((first, last)),
            }
        }
        let mut products = Vec::new();
        for (rests, intervals) in cases {
            let condition = Vec::from_iter(self.elements[place].condition(&intervals));
            products.extend(
                rests
                    .into_iter()
                    .map(|rest| [condition.clone(), rest].concat()),
            );
        }
        Ok((products.len() <= MOST_PRODUCTS).then_some(products))
    }

    fn literals(&self, cube: &Cube) -> Vec<String> {
        let mut literals = Vec::from_iter(
            cube.iter()
                .map(|&(variable, value)| (self.signals[variable], value)),
        );
        literals.sort_unstable();
        let literal =
            |(signal, value)| format!("{}{}", if value { "" } else { "!" }, self.names[signal]);
        literals.into_iter().map(literal).collect()
    }

    /// Halves the codes from `first` on, in which so many low bits are open, until `f` reads none of those.
    fn split(
        &mut self,
        place: usize,
        open: usize,
        first: i128,
        f: Bdd,
        blocks: &mut Vec<(Interval, Bdd)>,
    ) -> Limited<()> {
        let Element {
            element_type, bits, ..
        } = &self.elements[place];
        let (low, high) = element_type.codes();
        let is_sign_open = element_type.is_signed() && open == bits.len();
        let last = first + (1 << open) - 1;
        if blocks.len() > MOST_BLOCKS || (!is_sign_open && (first > high || last < low)) {
            return Ok(());
        } else if !is_sign_open
            && !self
                .diagrams
                .support(&[f])
                .iter()
                .any(|bit| bits[..open].contains(bit))
        {
            blocks.push(((first.max(low), last.min(high)), f));
            return Ok(());
        }
        let weight = if is_sign_open {
            -(1 << (open - 1))
        } else {
            1 << (open - 1)
        };
        let (if_low, if_high) = self.diagrams.cofactors(f, bits[open - 1])?;
        self.split(place, open - 1, first, if_low, blocks)?;
        self.split(place, open - 1, first + weight, if_high, blocks)
    }
}

impl Element {
    /// That it has one of some codes. None if those are all.
    fn condition(&self, intervals: &[Interval]) -> Option<String> {
        let Element {
            name, element_type, ..
        } = self;
        let (low, high) = element_type.codes();
        let value = |code| element_type.value(code);
        let is_integer = matches!(element_type, Type::Integer(_));
        Some(match *intervals {
            [all] if all == (low, high) => return None,
            [(first, last)] if first == last => format!("{name} = {}", value(first)),
            [(first, last)] if is_integer && first == low => format!("{name} < {}", last + 1),
            [(first, last)] if is_integer && last == high => format!("{name} > {}", first - 1),
            [(first, last)] if is_integer => format!("{name} in {first}..{last}"),
            [(first, before), (after, last)] if (first, after, last) == (low, before + 2, high) => {
                format!("{name} != {}", value(before + 1))
            }
            _ if is_integer && intervals.iter().any(|(first, last)| first != last) => {
                let cases = Vec::from_iter(
                    intervals
                        .iter()
                        .filter_map(|&interval| self.condition(&[interval])),
                );
                format!("({})", cases.join(" | "))
            }
            _ => {
                let codes = intervals.iter().flat_map(|&(first, last)| first..=last);
                format!(
                    "{name} in {{{}}}",
                    Vec::from_iter(codes.map(|code| value(code).to_string())).join(", ")
                )
            }
        })
    }
}
