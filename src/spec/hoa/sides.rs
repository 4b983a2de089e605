//! Which propositions are outputs: by `controllable-AP:`, or else by the user's lists.

use super::header::Header;
use crate::spec::error::InputError;
use crate::spec::lists::Lists;
use crate::spec::pattern::Pattern;
use crate::spec::signals::{Side, Signals};
use crate::spec::source::Source;
use crate::spec::suggestion::suggestion;

/// One signal for each proposition, in their order.
pub fn signals(header: &Header, lists: &Lists, source: &Source) -> Result<Signals, InputError> {
    let refusal = |cause| InputError::new(&source.name, cause);
    let has_lists = lists.unlisted().len() < [Side::Input, Side::Output].len();
    let sides = match (&header.controllable, has_lists) {
        (Some(outputs), false) => {
            let mut sides = vec![Side::Input; header.propositions.len()];
            for &(number, span) in outputs {
                header.check_proposition(number, span, source)?;
                sides[number as usize] = Side::Output;
            }
            sides
        }
        (None, true) => listed_sides(header, lists, source)?,
        (Some(_), true) => {
            return Err(refusal(
                "`controllable-AP:` names the outputs: give no inputs, outputs or partition",
            ));
        }
        (None, false) => {
            return Err(refusal(
                "no `controllable-AP:` names the outputs: add that header, or give --ins or --outs",
            ));
        }
    };
    let mut signals = Signals::default();
    for ((name, span), side) in header.propositions.iter().zip(sides) {
        if signals.find(name).is_some() {
            return Err(source.error(*span, format!("two propositions are called `{name}`")));
        }
        let declared = signals.declare(name, side);
        declared.map_err(|cause| source.error(*span, cause))?;
    }
    Ok(signals)
}

fn listed_sides(header: &Header, lists: &Lists, source: &Source) -> Result<Vec<Side>, InputError> {
    let refusal = |cause| InputError::new(&source.name, cause);
    let names = || header.propositions.iter().map(|(name, _)| name.as_str());
    if let Some(stranger) = lists.signals.all_names().find(|it| !lists.is_quoted(it)) {
        let hint = suggestion(stranger, names());
        return Err(refusal(format!("`AP:` has no `{stranger}`{hint}")));
    }
    let mut patterns = Vec::new();
    for (text, side) in &lists.patterns {
        patterns.push((Pattern::new(text).map_err(refusal)?, *side));
    }

    let mut sides = Vec::new();
    for (name, span) in &header.propositions {
        let mut fitting = match lists.signals.find(name) {
            Some(signal) => vec![lists.signals.sides[signal]],
            None => {
                let matching = patterns.iter().filter(|(it, _)| it.matches(name));
                matching.map(|&(_, side)| side).collect()
            }
        };
        fitting.dedup();
        if fitting.is_empty() {
            fitting = lists.unlisted();
        }
        let cause = match fitting[..] {
            [side] => {
                sides.push(side);
                continue;
            }
            [] => format!("`{name}` is neither an input nor an output"),
            _ => format!("`{name}` is both an input and an output"),
        };
        return Err(source.error(*span, cause));
    }
    Ok(sides)
}
