//! The types of variables, their values, and the bits that stand for those.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::limits;
use super::suggestion::suggestion;
use crate::ltl::quote;

/// The values that a variable, or an element of an array, can have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// False or true.
    Boolean,
    /// The integers of a range.
    Integer(RangeInclusive<i128>),
    /// Some names.
    Enumeration(Arc<[String]>),
}

/// What a variable has in one step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// That of a Boolean.
    Boolean(bool),
    /// That of an integer.
    Integer(i128),
    /// That of an enumeration.
    Name(String),
    /// That of an array.
    List(Vec<Value>),
}

/// The bits that a range takes: in plain binary, or in two's complement if it has negative numbers.
pub fn width(low: i128, high: i128) -> usize {
    let digits = |natural: i128| (i128::BITS - natural.max(0).leading_zeros()) as usize;
    match low {
        0.. => digits(high).max(1),
        _ => 1 + digits(high).max(digits(!low)),
    }
}

/// The bit of a number in two's complement, which has as many as are asked for.
pub fn bit_of(number: i128, place: usize) -> bool {
    number >> place.min(i128::BITS as usize - 1) & 1 == 1
}

// Each error here is the cause of a refusal.
impl Type {
    pub(crate) fn range(low: i128, high: i128) -> Result<Type, String> {
        let most = limits::WIDTH;
        if low > high {
            Err(format!("the range {low}..{high} is empty"))
        } else if width(low, high) > most {
            Err(format!(
                "the range {low}..{high} takes more than the limit of {most} bits"
            ))
        } else {
            Ok(Type::Integer(low..=high))
        }
    }

    pub(crate) fn bits(count: i128) -> Result<Type, String> {
        let most = limits::WIDTH;
        if !(1..=most as i128).contains(&count) {
            return Err(format!("a variable has from 1 to {most} bits, not {count}"));
        }
        Type::range(0, (1 << count) - 1)
    }

    pub(crate) fn enumeration(names: Vec<String>) -> Result<Type, String> {
        let mut seen = FxHashSet::default();
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            return Err(format!("the value `{name}` is given twice"));
        } else if names.iter().any(|name| name.contains(char::is_control)) {
            return Err("the name of a value has a control character".into());
        }
        Ok(Type::Enumeration(names.into()))
    }

    /// The least and the greatest *code*, which is the number that a value's bits spell.
    pub(crate) fn codes(&self) -> (i128, i128) {
        match self {
            Type::Boolean => (0, 1),
            Type::Integer(range) => (*range.start(), *range.end()),
            Type::Enumeration(names) => (0, names.len() as i128 - 1),
        }
    }

    pub(crate) fn width(&self) -> usize {
        let (low, high) = self.codes();
        width(low, high)
    }

    pub(crate) fn is_signed(&self) -> bool {
        self.codes().0 < 0
    }

    /// The number that some bits spell, the lowest first.
    pub(crate) fn code_of_bits(&self, bits: &[bool]) -> i128 {
        let sign = -i128::from(self.is_signed() && bits.last() == Some(&true));
        bits.iter()
            .rfold(sign, |code, &bit| code << 1 | i128::from(bit))
    }

    /// A spare code, which only a faulty circuit drives, stays a number.
    pub(crate) fn value(&self, code: i128) -> Value {
        match self {
            Type::Boolean => Value::Boolean(code == 1),
            Type::Enumeration(names) if code < names.len() as i128 => {
                Value::Name(names[code as usize].clone())
            }
            _ => Value::Integer(code),
        }
    }

    /// The value that a word stands for, in any letter case. It need not be one of this type.
    pub(crate) fn parse(&self, word: &str) -> Value {
        if let Type::Enumeration(names) = self {
            let fitting =
                Vec::from_iter(names.iter().filter(|name| name.eq_ignore_ascii_case(word)));
            return Value::Name(if let [name] = fitting[..] {
                name.clone()
            } else {
                word.into()
            });
        }
        let lower = word.to_ascii_lowercase();
        match (parse_number(&lower), lower.parse()) {
            (Ok(number), _) => Value::Integer(number),
            (_, Ok(truth)) if *self == Type::Boolean => Value::Boolean(truth),
            _ => Value::Name(word.into()),
        }
    }

    pub(crate) fn code(&self, value: &Value) -> Result<i128, String> {
        let code = match (self, value) {
            (Type::Boolean, &Value::Boolean(truth)) => Some(truth.into()),
            (Type::Boolean, &Value::Integer(bit @ (0 | 1))) => Some(bit),
            (Type::Integer(range), &Value::Integer(number)) => {
                range.contains(&number).then_some(number)
            }
            (Type::Enumeration(names), Value::Name(name)) => names
                .iter()
                .position(|own| own == name)
                .map(|place| place as i128),
            _ => None,
        };
        code.ok_or_else(|| {
            let hint = match (self, value) {
                (Type::Enumeration(names), Value::Name(name)) => {
                    suggestion(name, names.iter().map(String::as_str))
                }
                _ => String::new(),
            };
            match self {
                Type::Boolean => format!("must be true or false, not {value}"),
                _ => format!("must be in {self}, not {value}{hint}"),
            }
        })
    }
}

/// As a declaration has it.
impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Type::Boolean => out.write_str("bool"),
            Type::Integer(range) => write!(out, "{}..{}", range.start(), range.end()),
            Type::Enumeration(names) => {
                let names = Vec::from_iter(names.iter().map(|name| spelt(name)));
                write!(out, "{{{}}}", names.join(", "))
            }
        }
    }
}

/// As tables show it: a Boolean is 0 or 1, and a list has no spaces.
impl Display for Value {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Value::Boolean(truth) => write!(out, "{}", u8::from(*truth)),
            Value::Integer(number) => write!(out, "{number}"),
            Value::Name(name) => out.write_str(&spelt(name)),
            Value::List(values) => {
                let values = Vec::from_iter(values.iter().map(Value::to_string));
                write!(out, "[{}]", values.join(","))
            }
        }
    }
}

/// The name of a variable or a value, in quotes unless it is one word.
pub fn spelt(name: &str) -> String {
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_word {
        name.into()
    } else {
        quote(name).into()
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Boolean(truth)
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Value {
        Value::Integer(number.into())
    }
}

impl From<&str> for Value {
    fn from(name: &str) -> Value {
        Value::Name(name.into())
    }
}

/// A number in decimal, or after `0x` or `0b`.
pub fn parse_number(text: &str) -> Result<i128, std::num::ParseIntError> {
    match text.split_at_checked(2) {
        Some(("0x", digits)) => i128::from_str_radix(digits, 16),
        Some(("0b", digits)) => i128::from_str_radix(digits, 2),
        _ => text.parse(),
    }
}
