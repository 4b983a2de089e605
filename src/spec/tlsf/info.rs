//! The SEMANTICS and TARGET fields.

use super::operators::Evaluated;
use super::syntax::{Document, Name};
use crate::spec::builder::Builder;
use crate::spec::signals::Semantics;
use crate::spec::source::Source;

pub struct Info {
    /// That of the controller.
    pub semantics: Semantics,
    pub strict: bool,
    pub is_finite: bool,
    /// Whether a Moore controller is to meet Mealy semantics, one step late.
    pub shifted: bool,
}

#[derive(Default)]
struct Field {
    order: Option<Semantics>,
    strict: bool,
    is_finite: bool,
}

impl Info {
    /// Semantics that are `forced` replace both fields.
    pub fn read(
        document: &Document,
        forced: Option<Semantics>,
        builder: &mut Builder,
    ) -> Evaluated<Info> {
        let written = Field::last_of("SEMANTICS", &document.semantics, builder)?;
        let target = Field::last_of("TARGET", &document.targets, builder)?;
        if forced.or(written.order).is_none() {
            let place = document.semantics.last().map(|words| words[0].span);
            let cause = "no SEMANTICS says `Mealy` or `Moore`, so Mealy is taken";
            builder.warnings.add(place, cause);
        }
        let is_moore = |field: &Field| field.order == Some(Semantics::Moore);
        let shifted = forced.is_none() && !is_moore(&written) && is_moore(&target);
        let own = if shifted { target.order } else { written.order };
        Ok(Info {
            semantics: forced.or(own).unwrap_or_default(),
            strict: written.strict,
            is_finite: written.is_finite || target.is_finite,
            shifted,
        })
    }
}

impl Field {
    fn last_of(heading: &str, fields: &[Vec<Name>], builder: &mut Builder) -> Evaluated<Field> {
        if let [_, .., last] = fields {
            let cause = format!("{heading} is given more than once, and only this last one counts");
            builder.warnings.add(last[0].span, cause);
        }
        match fields.last() {
            Some(words) => Field::read(words, builder.source),
            None => Ok(Field::default()),
        }
    }

    fn read(words: &[Name], source: &Source) -> Evaluated<Field> {
        let mut field = Field::default();
        for word in words {
            match (word.text.to_lowercase().as_str(), field.order) {
                ("mealy", None) => field.order = Some(Semantics::Mealy),
                ("moore", None) => field.order = Some(Semantics::Moore),
                ("strict", _) => field.strict = true,
                ("finite", _) => field.is_finite = true,
                _ => {
                    let cause = "expected one of `Mealy` and `Moore`, with or without `Strict` and `Finite`";
                    return Err(source.error(word.span, cause));
                }
            }
        }
        Ok(field)
    }
}
