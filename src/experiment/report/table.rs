//! Tables, for the terminal and for HTML.

use console::{Alignment, measure_text_width, pad_str};

use super::escape;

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

    pub fn count(value: u64) -> Cell {
        Cell::number(Some(value as f64), 0)
    }

    pub fn percent(share: Option<f64>, digits: usize) -> Cell {
        let cell = Cell::number(share.map(|share| 100.0 * share), digits);
        Cell {
            text: cell.text + if share.is_some() { "%" } else { "" },
            ..cell
        }
    }

    /// An upper bound on a share, rounded up so that it stays one.
    pub fn percent_at_most(share: Option<f64>) -> Cell {
        Cell {
            key: share.map(|share| 100.0 * share),
            ..Cell::percent(share.map(|share| (share * 1000.0).ceil() / 1000.0), 1)
        }
        .bounded("≤")
    }

    /// Marks a number as a bound, by a sign such as `≥`.
    pub fn bounded(self, sign: &str) -> Cell {
        Cell {
            text: format!(
                "{}{}",
                if self.key.is_some() { sign } else { "" },
                self.text
            ),
            ..self
        }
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

    pub fn text(&self) -> String {
        let column = |at: usize| {
            let width = self
                .rows
                .iter()
                .map(|row| &row[at].text)
                .chain([&self.header[at]])
                .map(|text| measure_text_width(text))
                .max();
            (
                width.unwrap_or(0),
                if self.rows.iter().any(|row| row[at].is_number()) {
                    Alignment::Right
                } else {
                    Alignment::Left
                },
            )
        };
        let columns: Vec<_> = (0..self.header.len()).map(column).collect();
        let line = |texts: Vec<&String>| {
            let cells = texts
                .into_iter()
                .zip(&columns)
                .map(|(text, &(width, alignment))| pad_str(text, width, alignment, None));
            cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
        };
        let rows: String = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(|cell| &cell.text).collect()))
            .collect();
        format!(
            "{}\n{}{rows}",
            console::style(&self.title).bold(),
            line(self.header.iter().collect())
        )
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
