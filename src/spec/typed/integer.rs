//! Bit-blasting: integers whose bits are formulas, with ripple-carry sums and comparisons.
//!
//! Each integer knows bounds on its value, and has just the bits that those take. So nothing wraps.
//! The bounds hold in all steps in which the variables have values of their types.

use crate::ltl::{Formula, Formulas};
use crate::spec::limits;
use crate::spec::types::{bit_of, width};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer {
    pub low: i128,
    pub high: i128,
    /// The lowest first, and in two's complement if `low` is negative.
    pub bits: Vec<Formula>,
}

/// None if the bounds would take too many bits.
pub type Computed = Option<Integer>;

impl Integer {
    pub fn constant(value: i128) -> Integer {
        let bit = |place| Formula::constant(bit_of(value, place));
        Integer {
            low: value,
            high: value,
            bits: (0..width(value, value)).map(bit).collect(),
        }
    }

    /// It asks for its bits from the lowest on.
    pub fn new(low: i128, high: i128, bit: impl FnMut(usize) -> Formula) -> Integer {
        if low == high {
            return Integer::constant(low);
        }
        let bits = Vec::from_iter((0..width(low, high)).map(bit));
        if bits.iter().any(|bit| bit.stored() != Formula::TRUE) {
            return Integer { low, high, bits };
        }
        let sign = -i128::from(low < 0 && bits.last() == Some(&Formula::TRUE));
        let value = bits.iter().rfold(sign, |value, &bit| {
            value << 1 | i128::from(bit == Formula::TRUE)
        });
        Integer::constant(value)
    }

    /// 1 where a formula holds, and else 0.
    pub fn of_truth(f: Formula) -> Integer {
        Integer::new(0, 1, |_| f)
    }

    pub fn as_constant(&self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn bit(&self, place: usize) -> Formula {
        self.bits.get(place).copied().unwrap_or(self.sign())
    }

    fn sign(&self) -> Formula {
        match self.low {
            0.. => Formula::FALSE,
            _ => self.bits[self.bits.len() - 1],
        }
    }

    /// The same number, where it is known to lie within other bounds.
    fn within(&self, low: i128, high: i128) -> Integer {
        Integer::new(low, high, |place| self.bit(place))
    }

    fn bits_up_to(&self, width: usize) -> Vec<Formula> {
        (0..width).map(|place| self.bit(place)).collect()
    }

    pub fn plus(&self, other: &Integer, formulas: &mut Formulas) -> Computed {
        let (low, high) = admitted(
            self.low.checked_add(other.low)?,
            self.high.checked_add(other.high)?,
        )?;
        let [a, b] = [self, other].map(|operand| operand.bits_up_to(width(low, high)));
        let sum = sum(&a, &b, Formula::FALSE, formulas);
        Some(Integer::new(low, high, |place| sum[place]))
    }

    pub fn minus(&self, other: &Integer, formulas: &mut Formulas) -> Computed {
        let (low, high) = admitted(
            self.low.checked_sub(other.high)?,
            self.high.checked_sub(other.low)?,
        )?;
        let [a, b] =
            [self, &other.complement()].map(|operand| operand.bits_up_to(width(low, high)));
        let sum = sum(&a, &b, Formula::TRUE, formulas);
        Some(Integer::new(low, high, |place| sum[place]))
    }

    pub fn negative(&self, formulas: &mut Formulas) -> Computed {
        Integer::constant(0).minus(self, formulas)
    }

    /// `-1 - self`, which has each bit flipped.
    fn complement(&self) -> Integer {
        Integer::new(!self.high, !self.low, |place| !self.bit(place))
    }

    /// Long multiplication. Two's complement makes it right for negative factors too.
    pub fn times(&self, other: &Integer, formulas: &mut Formulas) -> Computed {
        if self.as_constant().is_some() && other.as_constant().is_none() {
            return other.times(self, formulas);
        }
        let mut corners = Vec::new();
        for a in [self.low, self.high] {
            corners.extend([a.checked_mul(other.low)?, a.checked_mul(other.high)?]);
        }
        let (low, high) = admitted(*corners.iter().min()?, *corners.iter().max()?)?;
        let width = width(low, high);
        let mut product = vec![Formula::FALSE; width];
        for shift in 0..width {
            let mut row = vec![Formula::FALSE; shift];
            row.extend(
                (0..width - shift).map(|place| formulas.and([self.bit(place), other.bit(shift)])),
            );
            product = sum(&product, &row, Formula::FALSE, formulas);
        }
        Some(Integer::new(low, high, |place| product[place]))
    }

    /// The quotient, rounded down, and the remainder. The divisor's bounds must exclude 0.
    pub fn divided(&self, divisor: &Integer, formulas: &mut Formulas) -> Option<[Integer; 2]> {
        if divisor.high < 0 {
            let positive = divisor.negative(formulas)?;
            let [quotient, remainder] = self.negative(formulas)?.divided(&positive, formulas)?;
            return Some([quotient, remainder.negative(formulas)?]);
        } else if let Some(power) = divisor
            .as_constant()
            .filter(|value| value.count_ones() == 1)
        {
            let shift = power.ilog2() as usize;
            let quotient = Integer::new(self.low >> shift, self.high >> shift, |place| {
                self.bit(place + shift)
            });
            return Some([quotient, self.within(0, power - 1)]);
        } else if self.low >= 0 {
            return self.long_division(divisor, formulas);
        }
        // For a negative number, flipping all bits before and after the division rounds down.
        let sign = self.sign();
        let flipped = |number: &Integer, formulas: &mut Formulas| {
            Integer::choice(sign, &number.complement(), number, formulas)
        };
        let natural = flipped(self, formulas).within(0, self.high.max(!self.low));
        let [quotient, remainder] = natural.long_division(divisor, formulas)?;
        let wrapped = divisor.plus(&remainder.complement(), formulas)?;
        let remainder = Integer::choice(sign, &wrapped, &remainder, formulas);
        Some([
            flipped(&quotient, formulas),
            remainder.within(0, divisor.high - 1),
        ])
    }

    /// Restoring division of a natural number by a positive one.
    fn long_division(&self, divisor: &Integer, formulas: &mut Formulas) -> Option<[Integer; 2]> {
        let mut remainder = Integer::constant(0);
        let mut digits = vec![Formula::FALSE; self.bits.len()];
        for (place, &bit) in self.bits.iter().enumerate().rev() {
            let (low, high) = admitted(0, remainder.high.checked_mul(2)? + 1)?;
            let longer = Integer::new(low, high, |at| {
                at.checked_sub(1).map_or(bit, |at| remainder.bit(at))
            });
            digits[place] = !longer.less(divisor, formulas);
            let reduced = longer.minus(divisor, formulas)?;
            remainder = Integer::choice(digits[place], &reduced, &longer, formulas)
                .within(0, high.min(divisor.high - 1));
        }
        let quotient = Integer::new(self.low / divisor.high, self.high / divisor.low, |place| {
            digits[place]
        });
        Some([quotient, remainder])
    }

    pub fn choice(
        test: Formula,
        then: &Integer,
        otherwise: &Integer,
        formulas: &mut Formulas,
    ) -> Integer {
        match test {
            Formula::TRUE => return then.clone(),
            Formula::FALSE => return otherwise.clone(),
            _ => {}
        }
        Integer::new(
            then.low.min(otherwise.low),
            then.high.max(otherwise.high),
            |place| match (then.bit(place), otherwise.bit(place)) {
                (a, b) if a == b => a,
                (a, b) => formulas.ite(test, a, b),
            },
        )
    }

    pub fn min(&self, other: &Integer, formulas: &mut Formulas) -> Integer {
        let is_less = self.less(other, formulas);
        Integer::choice(is_less, self, other, formulas)
            .within(self.low.min(other.low), self.high.min(other.high))
    }

    pub fn max(&self, other: &Integer, formulas: &mut Formulas) -> Integer {
        let is_less = self.less(other, formulas);
        Integer::choice(is_less, other, self, formulas)
            .within(self.low.max(other.low), self.high.max(other.high))
    }

    pub fn abs(&self, formulas: &mut Formulas) -> Computed {
        let negative = self.negative(formulas)?;
        let low = self.low.max(negative.low).max(0);
        Some(
            Integer::choice(self.sign(), &negative, self, formulas)
                .within(low, self.high.max(negative.high)),
        )
    }

    pub fn equal(&self, other: &Integer, formulas: &mut Formulas) -> Formula {
        if self.high < other.low || other.high < self.low {
            return Formula::FALSE;
        }
        let width = width(self.low.min(other.low), self.high.max(other.high));
        let same =
            Vec::from_iter((0..width).map(|place| formulas.iff(self.bit(place), other.bit(place))));
        formulas.and(same)
    }

    pub fn less(&self, other: &Integer, formulas: &mut Formulas) -> Formula {
        if self.high < other.low {
            return Formula::TRUE;
        } else if self.low >= other.high {
            return Formula::FALSE;
        }
        let mut is_less = Formula::FALSE;
        for place in 0..self.bits.len().max(other.bits.len()) {
            is_less = majority([!self.bit(place), other.bit(place), is_less], formulas);
        }
        majority([self.sign(), !other.sign(), is_less], formulas)
    }

    /// That its bits spell a number within its bounds.
    pub fn is_within_bounds(&self, formulas: &mut Formulas) -> Formula {
        let values = 1 << self.bits.len();
        let least = if self.low < 0 { -values / 2 } else { 0 };
        let any = Integer {
            low: least,
            high: least + values - 1,
            bits: self.bits.clone(),
        };
        let is_below = any.less(&Integer::constant(self.low), formulas);
        let is_above = Integer::constant(self.high).less(&any, formulas);
        formulas.and([!is_below, !is_above])
    }
}

fn admitted(low: i128, high: i128) -> Option<(i128, i128)> {
    (width(low, high) <= limits::COMPUTED_WIDTH).then_some((low, high))
}

/// The low bits of a sum.
fn sum(a: &[Formula], b: &[Formula], mut carry: Formula, formulas: &mut Formulas) -> Vec<Formula> {
    let mut bits = Vec::new();
    for (&a, &b) in a.iter().zip(b) {
        let are_equal = formulas.iff(a, b);
        bits.push(formulas.iff(are_equal, carry));
        carry = majority([a, b, carry], formulas);
    }
    bits
}

/// That two of three formulas hold. The last, which is a long chain, occurs once.
fn majority([a, b, chain]: [Formula; 3], formulas: &mut Formulas) -> Formula {
    let both = formulas.and([a, b]);
    let either = formulas.or([a, b]);
    match chain {
        _ if a == b => a,
        _ if a == !b => chain,
        Formula::TRUE => either,
        Formula::FALSE => both,
        _ if either == Formula::TRUE => formulas.or([both, chain]),
        _ => {
            let carried = formulas.and([either, chain]);
            formulas.or([both, carried])
        }
    }
}
