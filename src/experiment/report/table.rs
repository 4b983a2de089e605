//! Tables, for the terminal and for HTML.

use console::{Alignment, measure_text_width, pad_str};

use super::html::escape;

pub struct Cell {
    text: String,
    /// The number that the cell is sorted by. It makes the cell align to the right.
    key: Option<f64>,
}

impl Cell {
    pub fn text(text: impl AsRef<str>) -> Cell {
        Cell {
            text: text.as_ref().replace(char::is_control, "\u{FFFD}"),
            key: None,
        }
    }

    pub fn number(value: Option<f64>, digits: usize) -> Cell {
        Cell {
            text: value.map_or_else(|| "-".into(), |value| format!("{value:.digits$}")),
            key: value,
        }
    }

    /// A number that is rounded to a whole one.
    pub fn whole(value: Option<f64>) -> Cell {
        Cell::number(value, 0)
    }

    pub fn count(value: u64) -> Cell {
        Cell::whole(Some(value as f64))
    }

    /// An upper bound, rounded up so that it stays one.
    pub fn at_most(value: Option<f64>, digits: usize) -> Cell {
        let scale = 10f64.powi(digits as i32);
        let rounded = value.map(|value| (value * scale).ceil() / scale);
        Cell {
            key: value,
            ..Cell::number(rounded, digits)
        }
        .bounded("≤")
    }

    fn with_percent_sign(mut self) -> Cell {
        if self.key.is_some() {
            self.text.push('%');
        }
        self
    }

    pub fn percent(share: Option<f64>, digits: usize) -> Cell {
        Cell::number(share.map(|share| 100.0 * share), digits).with_percent_sign()
    }

    /// An upper bound on a share.
    pub fn percent_at_most(share: Option<f64>, digits: usize) -> Cell {
        Cell::at_most(share.map(|share| 100.0 * share), digits).with_percent_sign()
    }

    /// Marks a number as a bound, by a sign such as `≥`.
    pub fn bounded(mut self, sign: &str) -> Cell {
        if self.key.is_some() {
            self.text.insert_str(0, sign);
        }
        self
    }

    fn is_number(&self) -> bool {
        self.key.is_some() || self.text == "-"
    }
}

pub struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(
        title: &str,
        header: impl IntoIterator<Item: Into<String>>,
        rows: impl Iterator<Item = Vec<Cell>>,
    ) -> Table {
        Table {
            title: title.to_owned(),
            header: header.into_iter().map(Into::into).collect(),
            rows: rows.collect(),
        }
    }

    /// The width of a column, and the side that its cells keep to.
    fn column(&self, at: usize) -> (usize, Alignment) {
        let cells = self.rows.iter().map(|row| &row[at]);
        let widths = cells.clone().map(|cell| measure_text_width(&cell.text));
        let width = widths.fold(measure_text_width(&self.header[at]), usize::max);
        let has_numbers = cells.into_iter().any(Cell::is_number);
        (
            width,
            if has_numbers {
                Alignment::Right
            } else {
                Alignment::Left
            },
        )
    }

    pub fn text(&self) -> String {
        let columns: Vec<_> = (0..self.header.len()).map(|at| self.column(at)).collect();
        let line = |texts: Vec<&String>| {
            let cells = texts.into_iter().zip(&columns);
            let padded: Vec<_> = cells
                .map(|(text, &(width, side))| pad_str(text, width, side, None))
                .collect();
            format!("{}\n", padded.join("  ").trim_end())
        };
        let mut text = format!("{}\n", console::style(&self.title).bold());
        text += &line(self.header.iter().collect());
        for row in &self.rows {
            text += &line(row.iter().map(|cell| &cell.text).collect());
        }
        text
    }

    pub fn html(&self) -> String {
        let cell = |cell: &Cell| {
            let key = cell
                .key
                .map_or_else(String::new, |key| format!(" data-key=\"{key}\""));
            format!(
                "<td{}{key}>{}</td>",
                if cell.is_number() {
                    " class=\"number\""
                } else {
                    ""
                },
                escape(&cell.text)
            )
        };
        let header: String = self
            .header
            .iter()
            .map(|name| format!("<th><button>{}</button></th>", escape(name)))
            .collect();
        let rows: String = self
            .rows
            .iter()
            .map(|row| format!("<tr>{}</tr>\n", row.iter().map(cell).collect::<String>()))
            .collect();
        let title = escape(&self.title);
        format!(
            "<h2>{title}</h2>\n<div class=\"table\"><table><thead><tr>{header}</tr></thead><tbody>\n{rows}</tbody></table></div>\n"
        )
    }
}
