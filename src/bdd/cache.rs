//! The results of recent operations. A new entry replaces whatever had its place.

use super::indices::{Bdd, Substitution, Variable, VariableSet};
use crate::budget::{Budget, Limited};
use crate::index::Index;

/// An operation on two diagrams.
#[derive(Clone, Copy)]
pub enum Operation {
    And,
    Xor,
    Cofactor,
    Restrict,
    Meets,
    Exists(VariableSet),
    AndExists(VariableSet),
    Compose(Substitution),
}

const KINDS: usize = 8;

/// Two operands, and a third one or the code of an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key([u32; 3]);

impl Key {
    /// No operation is cached for constants alone.
    const UNUSED: Key = Key([0; 3]);
    /// Codes count down from the top of the range, and no diagram reaches this far up.
    const LEAST_CODE: u32 = 1 << 31;

    #[inline]
    pub fn new(operation: Operation, f: Bdd, g: Bdd) -> Key {
        let (kind, parameter) = match operation {
            Operation::And => (0, 0),
            Operation::Xor => (1, 0),
            Operation::Cofactor => (2, 0),
            Operation::Restrict => (3, 0),
            Operation::Meets => (4, 0),
            Operation::Exists(set) => (5, set.index()),
            Operation::AndExists(set) => (6, set.index()),
            Operation::Compose(substitution) => (7, substitution.index()),
        };
        let code = u32::MAX - (kind + KINDS * parameter) as u32;
        Key([f.index() as u32, g.index() as u32, code])
    }

    #[inline]
    pub fn ite(operands: [Bdd; 3]) -> Key {
        Key(operands.map(|operand| operand.index() as u32))
    }

    fn operands(self) -> impl Iterator<Item = Bdd> {
        let diagrams = self.0.into_iter().filter(|&word| word < Key::LEAST_CODE);
        diagrams.map(|word| Bdd::new(word as usize))
    }
}

/// The bucket of a node, of a number of buckets that is a power of two.
#[inline]
pub fn bucket_of(variable: Variable, low: Bdd, high: Bdd, buckets: usize) -> usize {
    let words = [low.index(), high.index(), variable.index()];
    hash(words.map(|word| word as u32), buckets)
}

/// A place in a table whose length is a power of two.
#[inline]
pub fn hash([a, b, c]: [u32; 3], places: usize) -> usize {
    const HALF: u32 = u64::BITS / 2;
    /// Odd numbers without a pattern in their bits, whose products mix low bits into the high ones.
    const MIXERS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xD6E8_FEB8_6659_FD93];
    /// Keeps the third word's low bits from cancelling those of the others.
    const STAGGER: u32 = 7;

    let pair = (u64::from(a) << HALF | u64::from(b)).wrapping_mul(MIXERS[0]);
    let folded = pair ^ pair >> HALF;
    let all = (folded ^ u64::from(c) << STAGGER).wrapping_mul(MIXERS[1]);
    (all >> HALF) as usize & (places - 1)
}

#[derive(Clone)]
pub struct Cache(Vec<(Key, Bdd)>);

const EMPTY: (Key, Bdd) = (Key::UNUSED, Bdd::FALSE);

impl Cache {
    pub fn new(entries: usize) -> Cache {
        Cache(vec![EMPTY; entries])
    }

    #[inline]
    pub fn recall(&self, key: Key) -> Option<Bdd> {
        let (known, result) = self.0[hash(key.0, self.0.len())];
        (known == key).then_some(result)
    }

    #[inline]
    pub fn remember(&mut self, key: Key, result: Bdd) -> Bdd {
        let place = hash(key.0, self.0.len());
        self.0[place] = (key, result);
        result
    }

    pub fn grow(&mut self, entries: usize, budget: &Budget) -> Limited<()> {
        if entries <= self.0.len() {
            return Ok(());
        }
        budget.admit(entries * size_of_val(&EMPTY))?;
        for (key, result) in std::mem::replace(self, Cache::new(entries)).0 {
            if key != Key::UNUSED {
                self.remember(key, result);
            }
        }
        Ok(())
    }

    /// Drops the entries that speak of a diagram that has been freed.
    pub fn retain(&mut self, is_kept: impl Fn(Bdd) -> bool) {
        for entry in &mut self.0 {
            let (key, result) = *entry;
            if !(is_kept(result) && key.operands().all(&is_kept)) {
                *entry = EMPTY;
            }
        }
    }

    pub fn clear(&mut self) {
        self.0.fill(EMPTY);
    }
}
