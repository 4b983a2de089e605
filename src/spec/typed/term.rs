//! What an expression stands for: a Boolean, an integer, a value of an enumeration, or an array of those.

use std::rc::Rc;
use std::sync::Arc;

use super::integer::Integer;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Signal};
use crate::spec::types::Type;
use crate::spec::variable::Variable;

#[derive(Clone, Debug)]
pub enum Term {
    Scalar(Scalar),
    Array(Rc<[Term]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    Boolean,
    Integer,
    Enumeration(Arc<[String]>),
}

#[derive(Clone, Debug)]
pub struct Scalar {
    pub sort: Sort,
    /// The integer itself, or the place of a name in its enumeration. A Boolean's one bit may be any formula.
    pub code: Integer,
    /// That all the indices in it are within their arrays.
    pub exists: Formula,
    /// How deep `next` is nested in it.
    pub lookahead: usize,
    /// The lowest bit of a variable that it is computed from.
    pub group: Option<Signal>,
}

impl Sort {
    pub fn of(element_type: &Type) -> Sort {
        match element_type {
            Type::Boolean => Sort::Boolean,
            Type::Integer(_) => Sort::Integer,
            Type::Enumeration(names) => Sort::Enumeration(names.clone()),
        }
    }

    /// Something of this sort, in a sentence.
    pub fn noun(&self) -> String {
        match self {
            Sort::Boolean => "a Boolean".into(),
            Sort::Integer => "an integer".into(),
            Sort::Enumeration(names) if names.len() == 1 => "a value of an enumeration".into(),
            Sort::Enumeration(names) => format!(
                "one of {:.200}",
                Type::Enumeration(names.clone()).to_string()
            ),
        }
    }
}

impl Scalar {
    pub fn new(sort: Sort, code: Integer) -> Scalar {
        Scalar {
            sort,
            code,
            exists: Formula::TRUE,
            lookahead: 0,
            group: None,
        }
    }

    pub fn boolean(f: Formula) -> Scalar {
        Scalar::new(Sort::Boolean, Integer::of_truth(f))
    }

    pub fn number(value: i128) -> Scalar {
        Scalar::new(Sort::Integer, Integer::constant(value))
    }

    pub fn name(name: &str) -> Scalar {
        Scalar::new(
            Sort::Enumeration([name.to_owned()].into()),
            Integer::constant(0),
        )
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.code
            .as_constant()
            .filter(|_| self.exists == Formula::TRUE)
    }

    /// The same value with its place in a list of names that has all its own.
    pub fn recoded(&self, names: &Arc<[String]>, formulas: &mut Formulas) -> Scalar {
        let Sort::Enumeration(own) = &self.sort else {
            return self.clone();
        };
        let mut code = self.code.clone();
        if !names.starts_with(own) {
            let places: Interner<_> = names.iter().collect();
            let place = |name| {
                Integer::constant(places.get_index_of(name).expect("the list has it") as i128)
            };
            code = place(&own[0]);
            for (old, name) in (0..).zip(own.iter()).skip(1) {
                let has_name = self.code.equal(&Integer::constant(old), formulas);
                code = Integer::choice(has_name, &place(name), &code, formulas);
            }
        }
        Scalar {
            sort: Sort::Enumeration(names.clone()),
            code,
            ..*self
        }
    }
}

impl From<Scalar> for Term {
    fn from(scalar: Scalar) -> Term {
        Term::Scalar(scalar)
    }
}

impl Term {
    pub fn of_variable(variable: &Variable, formulas: &mut Formulas) -> Term {
        let sort = Sort::of(&variable.element_type);
        let (low, high) = variable.element_type.codes();
        let element = |bits: &[Signal]| {
            let code = Integer::new(low, high, |place| formulas.signal(bits[place]));
            let group = (sort != Sort::Boolean).then_some(bits[0]);
            Term::Scalar(Scalar {
                group,
                ..Scalar::new(sort.clone(), code)
            })
        };
        let mut terms = Vec::from_iter(variable.elements().map(element));
        for &size in variable.sizes.iter().rev() {
            terms = terms
                .chunks(size)
                .map(|row| Term::Array(row.into()))
                .collect();
        }
        terms.swap_remove(0)
    }

    /// Itself, or all the elements of an array.
    pub fn scalars(&self) -> Vec<Scalar> {
        match self {
            Term::Scalar(scalar) => vec![scalar.clone()],
            Term::Array(elements) => elements.iter().flat_map(Term::scalars).collect(),
        }
    }

    /// The sizes of an array, the outermost first.
    pub fn sizes(&self) -> Vec<usize> {
        match self {
            Term::Scalar(_) => Vec::new(),
            Term::Array(elements) => [vec![elements.len()], elements[0].sizes()].concat(),
        }
    }

    /// A term of the same sizes, with each scalar replaced.
    pub fn try_map<E>(
        &self,
        image: &mut impl FnMut(&Scalar) -> Result<Scalar, E>,
    ) -> Result<Term, E> {
        match self {
            Term::Scalar(scalar) => image(scalar).map(Term::Scalar),
            Term::Array(elements) => {
                let images = elements.iter().map(|element| element.try_map(image));
                images.collect::<Result<_, _>>().map(Term::Array)
            }
        }
    }
}
