//! The picture in SVG.
//!
//! Each depth is a column, and each state a box with a row for each edge. An edge to the next column
//! stays in the gap between the two. Any other goes round over the top, so no line crosses a box.

use super::captions::{FAINT_INK, INK, KEY, WIDTH, edge_text, fill, heading, ink, wrapped};
use crate::experiment::report::escape;
use crate::explore::{Survey, SurveyedEdge, SurveyedState, Visit};
use crate::index::Interner;

/// Lengths in pixels.
const FONT_SIZE: usize = 13;
const CHARACTER: usize = 8;
const LINE: usize = 18;
const PADDING: usize = 8;
const MARGIN: usize = 20;
const BOX_WIDTH: usize = WIDTH * CHARACTER + 2 * PADDING;
const ROW_GAP: usize = 22;
/// The gap between two columns, besides its lanes.
const COLUMN_GAP: usize = 80;
/// The distance between the lines that go round.
const LANE: usize = 7;
/// The title and the key.
const HEAD: usize = MARGIN + 3 * LINE;
const LEAST_WIDTH: usize = 960;

/// Where a state's box is.
#[derive(Clone, Default)]
struct Frame {
    left: usize,
    top: usize,
    height: usize,
}

struct Layout<'a> {
    survey: &'a Survey,
    frames: Vec<Frame>,
    /// The states that edges go round to. Each has the lane of its place here.
    round_targets: Interner<usize>,
}

/// The lines of an edge's row.
fn row(edge: &SurveyedEdge, source: usize) -> Vec<String> {
    match edge.target == source {
        true => wrapped(&format!("stay: {}", edge_text(edge))),
        false => wrapped(&edge_text(edge)),
    }
}

/// The height of a box above the rows of its edges.
fn label_height(state: &SurveyedState) -> usize {
    LINE * (1 + wrapped(&state.master).len()) + PADDING
}

fn stroke(is_explored: bool) -> String {
    let dashes = if is_explored { "none" } else { "5 4" };
    format!(
        "stroke=\"{}\" stroke-dasharray=\"{dashes}\"",
        ink(is_explored)
    )
}

/// A line of text whose top is at a height.
fn text(words: &str, left: usize, top: usize, attributes: &str) -> String {
    let baseline = top + FONT_SIZE;
    format!(
        "<text x=\"{left}\" y=\"{baseline}\" {attributes}>{}</text>\n",
        escape(words)
    )
}

pub fn write(survey: &Survey, title: &str) -> String {
    let layout = Layout::new(survey);
    let frames = || layout.frames.iter();
    let right = frames().map(|it| it.left + BOX_WIDTH).max().unwrap_or(0);
    let width = LEAST_WIDTH.max(right + layout.lanes() + MARGIN);
    let height = frames().map(|it| it.top + it.height).max().unwrap_or(0) + MARGIN;
    let arrowhead = |name, ink| {
        format!(
            "<marker id=\"{name}\" viewBox=\"0 0 10 10\" refX=\"10\" refY=\"5\" markerWidth=\"9\" markerHeight=\"9\" \
             orient=\"auto\"><path d=\"M0 1L10 5L0 9z\" fill=\"{ink}\"/></marker>\n"
        )
    };
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"monospace\" font-size=\"{FONT_SIZE}\" fill=\"{INK}\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n"
    );
    svg += &arrowhead("explored", INK);
    svg += &arrowhead("unexplored", FAINT_INK);
    svg += &text(
        title,
        MARGIN,
        MARGIN,
        "font-family=\"sans-serif\" font-weight=\"bold\"",
    );
    svg += &text(KEY, MARGIN, MARGIN + LINE, "font-family=\"sans-serif\"");
    svg.extend((0..survey.states.len()).map(|place| layout.state(place)));
    svg + "</svg>\n"
}

impl<'a> Layout<'a> {
    fn new(survey: &'a Survey) -> Layout<'a> {
        let states = &survey.states;
        let mut round_targets = Interner::default();
        for (place, state) in states.iter().enumerate() {
            let targets = state.edges.iter().map(|edge| edge.target);
            round_targets
                .extend(targets.filter(|&it| it != place && states[it].depth <= state.depth));
        }
        let mut layout = Layout {
            survey,
            frames: vec![Frame::default(); states.len()],
            round_targets,
        };
        let lanes = layout.lanes();
        let mut column_ends = vec![HEAD + lanes; states.len()];
        // The expanded states come first in their columns.
        let mut places = Vec::from_iter(0..states.len());
        places.sort_by_key(|&place| states[place].visit);
        for place in places {
            let state = &states[place];
            let rows = state.edges.iter().map(|edge| LINE * row(edge, place).len());
            let frame = Frame {
                left: MARGIN + lanes + state.depth * (BOX_WIDTH + COLUMN_GAP + 2 * lanes),
                top: column_ends[state.depth],
                height: label_height(state) + rows.sum::<usize>() + PADDING,
            };
            column_ends[state.depth] += frame.height + ROW_GAP;
            layout.frames[place] = frame;
        }
        layout
    }

    /// The room that the lanes take on each side of a column, and above it.
    fn lanes(&self) -> usize {
        LANE * self.round_targets.len() + PADDING
    }

    fn state(&self, place: usize) -> String {
        let state = &self.survey.states[place];
        let Frame { left, top, height } = self.frames[place];
        let is_built = state.visit != Visit::Never;
        let whole_formula = escape(&state.master.replace(char::is_control, "\u{FFFD}"));
        let mut svg = format!(
            "<g fill=\"{}\"><title>{whole_formula}</title>\n\
             <rect x=\"{left}\" y=\"{top}\" width=\"{BOX_WIDTH}\" height=\"{height}\" rx=\"{PADDING}\" fill=\"{}\" {}/>\n",
            ink(is_built),
            fill(state.visit),
            stroke(is_built)
        );
        let inside = left + PADDING;
        let mut line_top = top + PADDING / 2;
        svg += &text(
            &heading(state),
            inside,
            line_top,
            "font-family=\"sans-serif\"",
        );
        for line in wrapped(&state.master) {
            line_top += LINE;
            svg += &text(&line, inside, line_top, "font-weight=\"bold\"");
        }

        let mut row_top = top + label_height(state) + PADDING / 2;
        for edge in &state.edges {
            if edge.target != place {
                svg += &self.arrow(place, edge, row_top + LINE / 2);
            }
            let colour = format!("fill=\"{}\" text-anchor=\"end\"", ink(edge.is_explored));
            for line in row(edge, place) {
                svg += &text(&line, left + BOX_WIDTH - PADDING, row_top, &colour);
                row_top += LINE;
            }
        }
        svg + "</g>\n"
    }

    /// The line of an edge that leaves its box at a height.
    fn arrow(&self, source: usize, edge: &SurveyedEdge, from_y: usize) -> String {
        let from_x = self.frames[source].left + BOX_WIDTH;
        let target = &self.frames[edge.target];
        let to_x = target.left;
        let to_y = target.top + LINE;
        let path = match self.round_targets.get_index_of(&edge.target) {
            Some(lane) if to_x < from_x => {
                let offset = LANE * (lane + 1) + PADDING;
                let over = HEAD + self.lanes() - offset;
                let entry = to_y - LINE / 2;
                format!(
                    "M{from_x} {from_y}h{offset}V{over}H{}V{entry}H{to_x}",
                    to_x - offset
                )
            }
            _ => {
                let middle = from_x.midpoint(to_x);
                format!("M{from_x} {from_y}C{middle} {from_y} {middle} {to_y} {to_x} {to_y}")
            }
        };
        let head = if edge.is_explored {
            "explored"
        } else {
            "unexplored"
        };
        format!(
            "<path d=\"{path}\" fill=\"none\" {} marker-end=\"url(#{head})\"/>\n",
            stroke(edge.is_explored)
        )
    }
}
