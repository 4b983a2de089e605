//! Plots, drawn to SVG with plotters.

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
            value.max(1e-6).log10()
        } else {
            value
        }
    }

    fn range(&self, places: impl Iterator<Item = f64> + Clone) -> std::ops::Range<f64> {
        let (low, high) = (
            places.clone().reduce(f64::min).unwrap_or(0.0),
            places.reduce(f64::max).unwrap_or(1.0),
        );
        if self.logarithmic {
            low.floor()..high.ceil().max(low.floor() + 1.0)
        } else {
            0.0..(high * 1.03).max(1.0)
        }
    }

    /// A logarithmic axis is labelled at the powers of ten.
    fn tick(&self, place: f64) -> String {
        match (self.logarithmic, (place - place.round()).abs() < 1e-6) {
            (_, false) => String::new(),
            (true, true) => 10f64.powi(place.round() as i32).to_string(),
            (false, true) => place.round().to_string(),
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
    pub series: Vec<(String, Vec<(f64, f64)>)>,
}

impl Plot {
    pub fn svg(&self) -> Result<String, String> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|error| error.to_string())?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Result<(), DrawingAreaErrorKind<std::io::Error>> {
        let [x, y] = &self.axes;
        let placed = |points: &[(f64, f64)]| {
            points
                .iter()
                .map(|&(a, b)| (x.place(a), y.place(b)))
                .collect::<Vec<_>>()
        };
        let all: Vec<_> = self
            .series
            .iter()
            .flat_map(|(_, points)| placed(points))
            .collect();
        let (width, height) = match self.mark {
            Mark::Line => (
                x.range(all.iter().map(|point| point.0)),
                y.range(all.iter().map(|point| point.1)),
            ),
            Mark::Scatter => [x, y]
                .map(|axis| axis.range(all.iter().flat_map(|&(a, b)| [a, b])))
                .into(),
        };
        let area = SVGBackend::with_string(svg, (560, 380)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(10)
            .margin_right(30)
            .x_label_area_size(44)
            .y_label_area_size(70)
            .build_cartesian_2d(width.clone(), height)?;
        chart
            .configure_mesh()
            .x_desc(&x.label)
            .y_desc(&y.label)
            .x_label_formatter(&|&place| x.tick(place))
            .y_label_formatter(&|&place| y.tick(place))
            .label_style(("sans-serif", 15))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;
        if self.mark == Mark::Scatter {
            chart.draw_series(LineSeries::new(
                [(width.start, width.start), (width.end, width.end)],
                BLACK.mix(0.4),
            ))?;
        }
        for ((name, points), colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            let drawn = match self.mark {
                Mark::Line => {
                    chart.draw_series(LineSeries::new(placed(points), colour.stroke_width(2)))?
                }
                Mark::Scatter => chart.draw_series(
                    placed(points)
                        .into_iter()
                        .map(|point| Circle::new(point, 3, colour.mix(0.6).filled())),
                )?,
            };
            drawn.label(name).legend(move |(x, y)| {
                Rectangle::new([(x, y - 3), (x + 16, y + 3)], colour.filled())
            });
        }
        let corner = if self.mark == Mark::Line && !y.logarithmic {
            SeriesLabelPosition::LowerRight
        } else {
            SeriesLabelPosition::UpperLeft
        };
        chart
            .configure_series_labels()
            .position(corner)
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        area.present()
    }
}
