//! The integers that values are computed in. All but the last need no allocation.

use std::ops::{Add, Sub};

use bnum::BInt;
use num_bigint::BigInt;

pub trait Weight: Clone + Ord + Default + Add<Output = Self> + Sub<Output = Self> {
    /// The bits that it has.
    const BITS: u64;

    /// A number that fits.
    fn of(number: &BigInt) -> Self;

    /// The units of work that looking at one edge takes, with values of this size.
    fn cost(&self) -> u64 {
        1
    }
}

/// The work of an edge with integers on the heap, and the bits of theirs that take one more unit.
const ALLOCATION_COST: u64 = 4;
const BITS_PER_UNIT: u64 = 1024;

const FITS: &str = "the type was chosen by the largest value";

impl Weight for i64 {
    const BITS: u64 = i64::BITS as u64;

    fn of(number: &BigInt) -> i64 {
        number.try_into().expect(FITS)
    }
}

impl Weight for i128 {
    const BITS: u64 = i128::BITS as u64;

    fn of(number: &BigInt) -> i128 {
        number.try_into().expect(FITS)
    }
}

impl<const WORDS: usize> Weight for BInt<WORDS> {
    const BITS: u64 = WORDS as u64 * u64::BITS as u64;

    fn of(number: &BigInt) -> Self {
        Self::from_le_slice(&number.to_signed_bytes_le()).expect(FITS)
    }
}

impl Weight for BigInt {
    const BITS: u64 = u64::MAX;

    fn of(number: &BigInt) -> BigInt {
        number.clone()
    }

    fn cost(&self) -> u64 {
        ALLOCATION_COST + self.bits() / BITS_PER_UNIT
    }
}
