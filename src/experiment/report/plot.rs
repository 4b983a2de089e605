//! Plots, drawn to SVG with plotters.

use std::ops::Range;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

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
/// The last label of the horizontal axis sticks out.
const RIGHT_MARGIN: u32 = 30;
const BOTTOM_LABELS: u32 = 44;
const LEFT_LABELS: u32 = 70;
const LINE_WIDTH: u32 = 2;
const POINT_RADIUS: i32 = 3;
const SWATCH_WIDTH: i32 = 16;
const FONT: (&str, u32) = ("sans-serif", 15);

/// Opacities.
const GRID: f64 = 0.08;
const DIAGONAL: f64 = 0.4;
const POINT: f64 = 0.6;
const LEGEND: f64 = 0.85;

/// A linear axis is this many times as long as its greatest value.
const HEADROOM: f64 = 1.03;
/// Smaller numbers count as zero.
const TINY: f64 = 1e-6;

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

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
        let [across, up] = self.ranges();
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(MARGIN)
            .margin_right(RIGHT_MARGIN)
            .x_label_area_size(BOTTOM_LABELS)
            .y_label_area_size(LEFT_LABELS)
            .build_cartesian_2d(across.clone(), up)?;
        self.draw_axes(&mut chart)?;
        if self.mark == Mark::Scatter {
            let ends = [across.start, across.end].map(|place| (place, place));
            chart.draw_series(LineSeries::new(ends, BLACK.mix(DIAGONAL)))?;
        }
        for (series, colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            self.draw_series(series, colour, &mut chart)?;
        }
        let corner = if self.mark == Mark::Line && !self.axes[1].logarithmic {
            SeriesLabelPosition::LowerRight
        } else {
            SeriesLabelPosition::UpperLeft
        };
        chart
            .configure_series_labels()
            .position(corner)
            .label_font(FONT)
            .background_style(WHITE.mix(LEGEND))
            .draw()?;
        area.present()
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

    fn draw_series(&self, (name, points): &Series, colour: RGBColor, chart: &mut Chart) -> Drawn {
        let points = self.placed(points);
        let dot = |point| Circle::new(point, POINT_RADIUS, colour.mix(POINT).filled());
        let drawn = match self.mark {
            Mark::Line => {
                chart.draw_series(LineSeries::new(points, colour.stroke_width(LINE_WIDTH)))?
            }
            Mark::Scatter => chart.draw_series(points.into_iter().map(dot))?,
        };
        drawn.label(name).legend(move |(x, y)| {
            let corners = [(x, y - POINT_RADIUS), (x + SWATCH_WIDTH, y + POINT_RADIUS)];
            Rectangle::new(corners, colour.filled())
        });
        Ok(())
    }
}
