//! The words and colours of a picture, whatever its format.

use crate::explore::{SurveyedEdge, SurveyedState, Visit};
use crate::spec::Side;

/// The characters of a line.
pub const WIDTH: usize = 36;
/// A longer formula is cut short.
const MOST_LINES: usize = 4;

pub const KEY: &str = "Blue: expanded, in the order of the numbers. White: only reached. Dashed: never built. \
Brackets hold priorities; odd ones favour the system.";

pub const INK: &str = "#1c2430";
pub const FAINT_INK: &str = "#737b87";

pub fn fill(visit: Visit) -> &'static str {
    match visit {
        Visit::Expanded(_) => "#d5e6f7",
        Visit::Reached | Visit::Never => "#ffffff",
    }
}

pub fn ink(is_explored: bool) -> &'static str {
    if is_explored { INK } else { FAINT_INK }
}

pub fn heading(state: &SurveyedState) -> String {
    let winner = match state.winner {
        Some(Side::Output) => ", won",
        Some(Side::Input) => ", lost",
        None => "",
    };
    let label = format!("trueness {:.3}{winner}", state.trueness);
    match state.visit {
        Visit::Expanded(number) => format!("{number}.  {label}"),
        Visit::Reached | Visit::Never => label,
    }
}

pub fn edge_text(edge: &SurveyedEdge) -> String {
    format!("[{}] {}", edge.priority, edge.guard)
}

/// A text in lines that fit a box.
pub fn wrapped(text: &str) -> Vec<String> {
    let text = text.replace(char::is_control, "\u{FFFD}");
    let mut lines = Vec::new();
    let mut rest = text.as_str();
    while let Some((end, _)) = rest.char_indices().nth(WIDTH) {
        if lines.len() + 1 == MOST_LINES {
            lines.push(format!("{}…", &rest[..rest.floor_char_boundary(end - 1)]));
            return lines;
        }
        let cut = rest[..end].rfind(' ').filter(|&at| at > 0).unwrap_or(end);
        lines.push(rest[..cut].to_owned());
        rest = rest[cut..].trim_start();
    }
    lines.push(rest.to_owned());
    lines
}
