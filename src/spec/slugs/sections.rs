//! From the lines of a Slugs file to its game.

use std::sync::Arc;

use super::infix;
use super::prefix::{Atoms, is_prefix};
use crate::spec::builder::Setting;
use crate::spec::gr1::{Gr1, Origin, Timing};
use crate::spec::signals::Side;
use crate::spec::source::{Source, Span, is_blank};
use crate::spec::specification::Specification;
use crate::spec::suggestion::suggestion;
use crate::spec::typed::evaluator::Evaluated;
use crate::spec::typed::syntax::Expression;

/// Each header, the side that its lines belong to, and when those hold unless they declare variables.
const HEADERS: [(&str, Side, Option<Timing>); 8] = [
    ("[INPUT]", Side::Input, None),
    ("[OUTPUT]", Side::Output, None),
    ("[ENV_INIT]", Side::Input, Some(Timing::Initially)),
    ("[SYS_INIT]", Side::Output, Some(Timing::Initially)),
    ("[ENV_TRANS]", Side::Input, Some(Timing::InEachStep)),
    ("[SYS_TRANS]", Side::Output, Some(Timing::InEachStep)),
    ("[ENV_LIVENESS]", Side::Input, Some(Timing::InfinitelyOften)),
    (
        "[SYS_LIVENESS]",
        Side::Output,
        Some(Timing::InfinitelyOften),
    ),
];

struct Line {
    span: Span,
    side: Side,
    timing: Option<Timing>,
}

pub fn read(source: &Arc<Source>, setting: Setting) -> Evaluated<Specification> {
    let lines = lines(source)?;
    let room = setting.room.for_expressions();
    let mut constraints: Vec<(&Line, Timing, Option<Expression>)> = Vec::new();
    for line in &lines {
        if let Some(timing) = line.timing {
            let is_infix = !is_prefix(source.slice(line.span));
            constraints.push((
                line,
                timing,
                is_infix
                    .then(|| infix::formula(source, line.span, room))
                    .transpose()?,
            ));
        }
    }

    let mut game = Gr1::new(source, setting)?;
    let mut atoms = Atoms::default();
    for line in lines.iter().filter(|line| line.timing.is_none()) {
        let variable = infix::declaration(source, line.span)?;
        let term = game.evaluator.add(variable.clone(), line.side, line.span)?;
        atoms.add(&variable, &term, game.evaluator.formulas());
    }
    for (line, timing, expression) in &constraints {
        let formula = match expression {
            Some(expression) => game.evaluator.formula(expression)?,
            None => atoms.formula(line.span, game.evaluator.builder())?,
        };
        game.add(
            line.side,
            *timing,
            formula,
            &Origin {
                span: line.span,
                name: None,
            },
        )?;
    }
    game.finish()
}

/// The lines that are neither empty, comments nor headers.
fn lines(source: &Source) -> Evaluated<Vec<Line>> {
    let mut lines = Vec::new();
    let mut section = None;
    let mut end = 0;
    for whole in source.text.split_inclusive('\n') {
        end += whole.len();
        let start = end - whole.trim_start_matches(is_blank).len();
        let text = whole.trim_matches(is_blank);
        let span = Span::new(start, start + text.len());
        let header = HEADERS.iter().find(|(header, ..)| *header == text);
        let inside = text
            .strip_prefix('[')
            .and_then(|text| text.strip_suffix(']'));
        let looks_like_header = inside.is_some_and(|word| {
            word.contains('_') && word.chars().all(|c| c.is_ascii_uppercase() || c == '_')
        });
        match (header, section) {
            _ if text.is_empty() || text.starts_with('#') => {}
            (Some(&(_, side, timing)), _) => section = Some((side, timing)),
            (None, Some((side, timing)))
                if !looks_like_header && (timing.is_some() || inside.is_none()) =>
            {
                lines.push(Line { span, side, timing })
            }
            (None, _) => {
                let hint = suggestion(text, HEADERS.map(|(header, ..)| header));
                return Err(source.error(
                    span,
                    format!("expected a header such as `[INPUT]`, found `{text:.60}`{hint}"),
                ));
            }
        }
    }
    if section.is_none() {
        return Err(source.error(Span::default(), "there is no header such as `[INPUT]`"));
    }
    Ok(lines)
}
