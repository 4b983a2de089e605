//! Matching the inputs and outputs of a file with the signals of a specification, by name.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parse::{File, Port};
use super::text::Text;
use crate::ltl::{Lasso, Signal};
use crate::spec::{InputError, Side, Span, Specification, suggestion};

type Read<T> = Result<T, InputError>;

pub struct Ports {
    /// The side that the circuit plays.
    pub side: Side,
    /// The specification as that side plays it, without the helpers if a controller drives none.
    pub spec: Specification,
    /// For each signal of the other side, the position of its input in the file. A helper may lack one.
    pub reads: Vec<Option<usize>>,
    /// For each of its own, that of its output.
    pub drives: Vec<usize>,
}

struct Matcher<'a> {
    text: &'a Text<'a>,
    spec: &'a Specification,
}

impl Ports {
    pub fn new(file: &File, text: &Text, spec: &Specification) -> Read<Ports> {
        let as_controller = spec.played_by(Side::Output);
        let mut matcher = Matcher {
            text,
            spec: &as_controller,
        };
        let read = matcher.signals(&file.inputs, 'i')?;
        let driven = matcher.signals(&file.outputs, 'o')?;
        let sides = &spec.signals.sides;
        let side = match (file.side, driven.first(), read.first()) {
            (Some(side), ..) => side,
            (None, Some(&(signal, _)), _) => sides[signal],
            (None, None, Some(&(signal, _))) => sides[signal].other(),
            (None, None, None) => side_without_ports(spec),
        };
        let mut played = spec.played_by(side);
        let helpers = &spec.signals.helpers;
        if side == Side::Output && !driven.iter().any(|(signal, _)| helpers.contains(signal)) {
            played.signals = Arc::new(played.signals.without_helpers(helpers));
        }
        matcher.spec = &played;
        let reads = matcher.positions(&read, side.other(), side)?;
        let drives = matcher.positions(&driven, side, side)?;
        Ok(Ports {
            side,
            spec: played,
            reads,
            drives: drives.into_iter().flatten().collect(),
        })
    }
}

/// Without signals the controller and the counter-strategy are the same circuit, and there is one run.
fn side_without_ports(spec: &Specification) -> Side {
    let run = Lasso {
        letters: vec![Vec::new()],
        loop_start: 0,
    };
    let is_lost = spec.signals.names.is_empty() && !run.satisfies(&spec.formulas, spec.formula);
    // On finite traces a controller has an output.
    if is_lost || spec.is_finite() {
        Side::Input
    } else {
        Side::Output
    }
}

impl Matcher<'_> {
    /// The signal of each port, and the place of its symbol.
    fn signals(&self, ports: &[Port], kind: char) -> Read<Vec<(Signal, Span)>> {
        let all = &self.spec.signals;
        let signal = |(at, port): (usize, &Port)| {
            let Some((name, span)) = &port.symbol else {
                let cause = format!("the symbol table does not name {kind}{at}");
                return Err(self.text.error(port.literal.1, cause));
            };
            // The spaces around a name are a part of it only if a signal has them.
            let bare = name.trim();
            let with_line_breaks = || all.find(&name.replace("\\n", "\n"));
            let Some(signal) = all
                .find(name)
                .or_else(|| all.find(bare))
                .or_else(with_line_breaks)
            else {
                let hint = suggestion(bare, all.all_names());
                let cause = format!("the specification has no signal `{bare}`{hint}");
                return Err(self.text.error(*span, cause));
            };
            Ok((signal, *span))
        };
        ports.iter().enumerate().map(signal).collect()
    }

    /// Where each signal of a side stands among the ports of a circuit that plays for `player`.
    fn positions(
        &self,
        ports: &[(Signal, Span)],
        side: Side,
        player: Side,
    ) -> Read<Vec<Option<usize>>> {
        let all = &self.spec.signals;
        let verb = if side == player { "drive" } else { "read" };
        let circuit = match player {
            Side::Output => "controller",
            Side::Input => "counter-strategy",
        };
        let mut positions = FxHashMap::default();
        for (at, &(signal, span)) in ports.iter().enumerate() {
            let name = &all.names[signal];
            if all.find(name).is_none() {
                return Err(self
                    .text
                    .error(span, format!("only a controller has `{name}`")));
            } else if all.sides[signal] != side {
                let noun = side.other().noun();
                let cause = format!(
                    "`{name}` is {noun} of the specification, so a {circuit} may not {verb} it"
                );
                return Err(self.text.error(span, cause));
            } else if positions.insert(signal, at).is_some() {
                return Err(self
                    .text
                    .error(span, format!("the circuit {verb}s `{name}` twice")));
            }
        }
        let position = |signal| match positions.get(&signal) {
            Some(&at) => Ok(Some(at)),
            None if side != player && all.helpers.contains(&signal) => Ok(None),
            None => {
                let cause = format!("the circuit does not {verb} `{}`", all.names[signal]);
                Err(InputError::new(self.text.name(), cause))
            }
        };
        all.of(side).map(position).collect()
    }
}
