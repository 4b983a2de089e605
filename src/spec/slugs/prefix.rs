//! The prefix notation of Slugs, such as `& a ! b'`, read without recursion.
//!
//! `$ n f0 … f(n-1)` is a *buffer*: it has the value of its last formula, and within it `? i` is that of `fi`.

use rustc_hash::FxHashMap;

use crate::ltl::{Formula, Formulas};
use crate::spec::builder::Builder;
use crate::spec::error::InputError;
use crate::spec::source::{Span, is_blank};
use crate::spec::suggestion::suggestion;
use crate::spec::typed::integer::Integer;
use crate::spec::typed::term::Term;
use crate::spec::types::Type;
use crate::spec::variable::Variable;

fn tokens(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_blank).filter(|token| !token.is_empty())
}

/// Whether a line has a buffer, or is one formula in prefix notation.
pub fn is_prefix(line: &str) -> bool {
    let starts_with_binary = matches!(tokens(line).next(), Some("&" | "|" | "^" | "$" | "?"));
    if starts_with_binary || tokens(line).any(|token| token == "$") {
        return true;
    }
    // What is left starts with negations, and then has a binary operator or is one name.
    let mut rest = tokens(line).skip_while(|&token| token == "!");
    match (rest.next(), rest.next()) {
        (Some("&" | "|" | "^"), _) => true,
        (Some(name), None) => {
            !name.contains(|c| "!~()[]&|^<>=+/\\".contains(c))
                && !["TRUE", "FALSE"].contains(&name.to_uppercase().as_str())
        }
        _ => false,
    }
}

/// The Booleans, and the bits of the integers under the names that Slugs gives them.
#[derive(Default)]
pub struct Atoms {
    formulas: FxHashMap<String, Formula>,
}

/// An operator that still lacks operands.
enum Pending {
    Not,
    Binary { symbol: u8, left: Option<Formula> },
    Buffer { size: usize },
}

impl Atoms {
    /// Slugs keeps an integer as its distance from the lower bound.
    pub fn add(&mut self, variable: &Variable, term: &Term, formulas: &mut Formulas) {
        let code = &term.scalars()[0].code;
        let Type::Integer(range) = &variable.element_type else {
            self.formulas.insert(variable.name.clone(), code.bit(0));
            return;
        };
        let offset = code
            .minus(&Integer::constant(*range.start()), formulas)
            .expect("it is within the limit");
        self.formulas
            .extend(variable.slugs_bit_names().into_iter().zip(offset.bits));
    }

    pub fn formula(&self, line: Span, builder: &mut Builder) -> Result<Formula, InputError> {
        let source = builder.source;
        let text = source.slice(line);
        let place = |token: &str| {
            let start = line.start as usize + (token.as_ptr() as usize - text.as_ptr() as usize);
            Span::new(start, start + token.len())
        };
        let mut pending = Vec::new();
        let mut buffers: Vec<Vec<Formula>> = Vec::new();
        let mut rest = tokens(text);
        while let Some(token) = rest.next() {
            let fail = |cause: String| source.error(place(token), cause);
            let mut number = || rest.next().and_then(|digits| digits.parse::<usize>().ok());
            let operand = match token {
                "!" => {
                    pending.push(Pending::Not);
                    continue;
                }
                "&" | "|" | "^" => {
                    pending.push(Pending::Binary {
                        symbol: token.as_bytes()[0],
                        left: None,
                    });
                    continue;
                }
                "$" => {
                    let size = number()
                        .filter(|&size| size > 0)
                        .ok_or_else(|| fail("a buffer needs its number of formulas".into()))?;
                    pending.push(Pending::Buffer { size });
                    buffers.push(Vec::new());
                    continue;
                }
                "?" => {
                    let earlier = number().and_then(|at| buffers.last()?.get(at));
                    *earlier.ok_or_else(|| {
                        fail("`?` needs the number of an earlier formula of its buffer".into())
                    })?
                }
                _ => self.atom(token, &mut builder.formulas).map_err(fail)?,
            };
            if let Some(whole) = reduce(operand, &mut pending, &mut buffers, &mut builder.formulas)
            {
                return match rest.next() {
                    Some(extra) => {
                        Err(source.error(place(extra), "the formula has ended before this"))
                    }
                    None => builder.admit(whole, line),
                };
            }
        }
        Err(source.error(line, "this line ends before its formula does"))
    }

    /// The error is the cause of a refusal.
    fn atom(&self, token: &str, formulas: &mut Formulas) -> Result<Formula, String> {
        let name = token.strip_suffix('\'').unwrap_or(token);
        match (token, self.formulas.get(name)) {
            ("0", _) => Ok(Formula::FALSE),
            ("1", _) => Ok(Formula::TRUE),
            (_, Some(&now)) if name == token => Ok(now),
            (_, Some(&now)) => Ok(formulas.next(now)),
            (_, None) => Err(format!(
                "`{name:.60}` is no declared Boolean{}",
                suggestion(name, self.formulas.keys().map(String::as_str))
            )),
        }
    }
}

/// Gives an operand to the operators that wait for it. The result is the whole formula if none is left.
fn reduce(
    mut operand: Formula,
    pending: &mut Vec<Pending>,
    buffers: &mut Vec<Vec<Formula>>,
    formulas: &mut Formulas,
) -> Option<Formula> {
    while let Some(operator) = pending.last_mut() {
        match operator {
            Pending::Not => operand = !operand,
            Pending::Binary {
                left: left @ None, ..
            } => {
                *left = Some(operand);
                return None;
            }
            &mut Pending::Binary {
                symbol,
                left: Some(left),
            } => {
                operand = match symbol {
                    b'&' => formulas.and([left, operand]),
                    b'|' => formulas.or([left, operand]),
                    _ => !formulas.iff(left, operand),
                }
            }
            Pending::Buffer { size } => {
                let buffer = buffers.last_mut().expect("each open buffer has one");
                buffer.push(operand);
                if buffer.len() < *size {
                    return None;
                }
                buffers.pop();
            }
        }
        pending.pop();
    }
    Some(operand)
}
