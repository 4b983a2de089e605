//! Plots, drawn to SVG with plotters.

use std::ops::Range;

use console::truncate_str;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// The palette of Okabe and Ito, whose colours stay apart for colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(60, 60, 60),
];

/// Lengths in pixels.
const SIZE: (u32, u32) = (560, 380);
const MARGIN: u32 = 10;
const TOP_MARGIN: u32 = 28;
/// The last label of the horizontal axis sticks out.
const RIGHT_MARGIN: u32 = 34;
const BOTTOM_LABELS: u32 = 44;
const LEFT_LABELS: u32 = 70;
const LINE_WIDTH: u32 = 2;
const POINT_RADIUS: i32 = 3;
const CROSS_RADIUS: i32 = 4;
const SWATCH_WIDTH: i32 = 16;
/// The legend is a table under the plot.
const LEGEND_COLUMNS: usize = 2;
const LEGEND_ROW: u32 = 20;
const LEGEND_CHARACTERS: usize = 28;
const FONT: (&str, u32) = ("sans-serif", 15);

/// Opacities.
const GRID: f64 = 0.08;
const DIAGONAL: f64 = 0.4;
const POINT: f64 = 0.6;

/// A linear axis is this many times as long as its greatest value.
const HEADROOM: f64 = 1.03;
/// The place of a value that is [`BEYOND`] the others: this many decades past the last.
const EDGE: f64 = 0.5;
/// Smaller numbers count as zero.
const TINY: f64 = 1e-6;

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// In a scatter plot, the value of a run that a limit has stopped. It is drawn as a cross on the edge.
pub const BEYOND: f64 = f64::INFINITY;

/// A name, and its points.
pub type Series = (String, Vec<(f64, f64)>);

pub struct Axis {
    label: String,
    logarithmic: bool,
}

impl Axis {
    pub fn linear(label: &str) -> Axis {
        Axis {
            label: label.to_owned(),
            logarithmic: false,
        }
    }

    pub fn logarithmic(label: &str) -> Axis {
        Axis {
            label: label.to_owned(),
            logarithmic: true,
        }
    }

    fn place(&self, value: f64) -> f64 {
        if self.logarithmic {
            value.max(TINY).log10()
        } else {
            value
        }
    }

    fn range(&self, places: impl Iterator<Item = f64> + Clone) -> Range<f64> {
        let places = places.filter(|place| place.is_finite());
        let low = places.clone().reduce(f64::min).unwrap_or(0.0);
        let high = places.reduce(f64::max).unwrap_or(1.0);
        if self.logarithmic {
            low.floor()..high.ceil().max(low.floor() + 1.0)
        } else {
            0.0..(high * HEADROOM).max(1.0)
        }
    }

    /// A logarithmic axis is labelled at the powers of ten.
    fn tick(&self, place: f64) -> String {
        let whole = place.round();
        if (place - whole).abs() >= TINY {
            String::new()
        } else if self.logarithmic {
            10f64.powi(whole as i32).to_string()
        } else {
            whole.to_string()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Line,
    /// Points, about the diagonal on which both coordinates are equal.
    Scatter,
}

pub struct Plot {
    pub title: String,
    pub axes: [Axis; 2],
    pub mark: Mark,
    pub series: Vec<Series>,
}

impl Plot {
    pub fn svg(&self) -> Result<String, String> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|error| error.to_string())?;
        Ok(svg)
    }

    fn placed(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let [x, y] = &self.axes;
        points
            .iter()
            .map(|&(a, b)| (x.place(a), y.place(b)))
            .collect()
    }

    fn ranges(&self) -> [Range<f64>; 2] {
        let [x, y] = &self.axes;
        let points = self
            .series
            .iter()
            .flat_map(|(_, points)| self.placed(points));
        let (across, up): (Vec<_>, Vec<_>) = points.unzip();
        match self.mark {
            Mark::Line => [x.range(across.into_iter()), y.range(up.into_iter())],
            Mark::Scatter => [x, y].map(|axis| axis.range(across.iter().chain(&up).copied())),
        }
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let [mut across, mut up] = self.ranges();
        if self.mark == Mark::Scatter {
            across.end += EDGE;
            up.end += EDGE;
        }
        let (width, height) = SIZE;
        let legend_rows = self.series.len().div_ceil(LEGEND_COLUMNS) as u32;
        let size = (width, height + legend_rows * LEGEND_ROW);
        let whole = SVGBackend::with_string(svg, size).into_drawing_area();
        let (area, legend) = whole.split_vertically(height);
        let mut chart = ChartBuilder::on(&area)
            .margin(MARGIN)
            .margin_top(TOP_MARGIN)
            .margin_right(RIGHT_MARGIN)
            .x_label_area_size(BOTTOM_LABELS)
            .y_label_area_size(LEFT_LABELS)
            .build_cartesian_2d(across.clone(), up)?;
        self.draw_axes(&mut chart)?;
        if self.mark == Mark::Scatter {
            draw_guide_lines(across, &mut chart)?;
        }
        for (place, (name, points)) in self.series.iter().enumerate() {
            let colour = COLOURS[place % COLOURS.len()];
            self.draw_series(points, colour, &mut chart)?;
            draw_legend_entry(name, colour, place, &legend)?;
        }
        whole.present()
    }

    fn draw_axes(&self, chart: &mut Chart) -> Drawn {
        let [x, y] = &self.axes;
        chart
            .configure_mesh()
            .x_desc(&x.label)
            .y_desc(&y.label)
            .x_label_formatter(&|&place| x.tick(place))
            .y_label_formatter(&|&place| y.tick(place))
            .label_style(FONT)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(GRID))
            .draw()
    }

    fn draw_series(&self, points: &[(f64, f64)], colour: RGBColor, chart: &mut Chart) -> Drawn {
        let points = self.placed(points);
        if self.mark == Mark::Line {
            chart.draw_series(LineSeries::new(points, colour.stroke_width(LINE_WIDTH)))?;
            return Ok(());
        }
        let edge = chart.x_range().end;
        let (within, beyond): (Vec<_>, Vec<_>) =
            points.into_iter().partition(|(x, y)| (x + y).is_finite());
        let dot = |point| Circle::new(point, POINT_RADIUS, colour.mix(POINT).filled());
        let cross = |(x, y): (f64, f64)| {
            Cross::new(
                (x.min(edge), y.min(edge)),
                CROSS_RADIUS,
                colour.stroke_width(LINE_WIDTH),
            )
        };
        chart.draw_series(within.into_iter().map(dot))?;
        chart.draw_series(beyond.into_iter().map(cross))?;
        Ok(())
    }
}

/// The diagonal of a scatter plot, and the two edges for the runs that were stopped.
fn draw_guide_lines(range: Range<f64>, chart: &mut Chart) -> Drawn {
    let Range { start, end } = range;
    let ink = BLACK.mix(DIAGONAL);
    chart.draw_series(LineSeries::new([(start, start), (end, end)], ink))?;
    chart.draw_series(LineSeries::new(
        [(start, end), (end, end), (end, start)],
        ink,
    ))?;
    let above = TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Bottom));
    let beside = above.transform(FontTransform::Rotate90);
    let caption = |corner, offset, style| {
        EmptyElement::at(corner) + Text::new("stopped at a limit", offset, style)
    };
    let gap = 2 * CROSS_RADIUS;
    chart.draw_series([
        caption((start, end), (0, -gap), above),
        caption((end, end), (gap, gap), beside),
    ])?;
    Ok(())
}

fn draw_legend_entry(name: &str, colour: RGBColor, place: usize, legend: &Area) -> Drawn {
    let (width, _) = SIZE;
    let column_width = (width - LEFT_LABELS) as usize / LEGEND_COLUMNS;
    let x = LEFT_LABELS as i32 + (place % LEGEND_COLUMNS * column_width) as i32;
    let y = (place / LEGEND_COLUMNS) as i32 * LEGEND_ROW as i32 + LEGEND_ROW as i32 / 2;
    let corners = [(x, y - POINT_RADIUS), (x + SWATCH_WIDTH, y + POINT_RADIUS)];
    legend.draw(&Rectangle::new(corners, colour.filled()))?;
    let name = name.replace(char::is_control, "\u{FFFD}");
    let style = TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center));
    let start = (x + SWATCH_WIDTH + MARGIN as i32, y);
    legend.draw_text(&truncate_str(&name, LEGEND_CHARACTERS, "…"), &style, start)
}
