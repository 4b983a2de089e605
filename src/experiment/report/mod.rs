//! Reports, as text and as one self-contained page.

mod averages;
mod html;
mod plot;
mod table;

pub use averages::{geometric_mean, mean, median};
pub use html::escape;
pub use plot::{Axis, BEYOND, Mark, Plot, Series};
pub use table::{Cell, Table};

pub struct Report {
    pub title: &'static str,
    /// What was found, a sentence or two on each line.
    pub summary: String,
    pub tables: Vec<Table>,
    /// How to read the tables.
    pub notes: String,
    pub plots: Vec<Plot>,
    /// The single runs, which come last.
    pub rows: Option<Table>,
}

fn paragraphs(text: &str) -> String {
    let paragraph = |line| format!("<p>{}</p>\n", escape(line));
    text.lines().map(paragraph).collect()
}

impl Report {
    pub fn text(&self) -> String {
        let mut parts = vec![format!("{}\n", self.summary)];
        parts.extend(self.tables.iter().map(Table::text));
        parts.extend((!self.notes.is_empty()).then(|| format!("{}\n", self.notes)));
        parts.extend(self.rows.iter().map(Table::text));
        parts.join("\n")
    }

    pub fn html(&self) -> Result<String, String> {
        let figure = |plot: &Plot| {
            Ok(format!(
                "<figure><figcaption>{}</figcaption>{}</figure>\n",
                escape(&plot.title),
                plot.svg()?
            ))
        };
        let figures = self
            .plots
            .iter()
            .map(figure)
            .collect::<Result<String, String>>()?;
        let title = escape(self.title);
        let tables = self.tables.iter().map(Table::html).collect::<String>();
        let summary = paragraphs(&self.summary);
        let notes = paragraphs(&self.notes);
        let rows = self.rows.iter().map(Table::html).collect::<String>();
        Ok(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n{summary}{tables}\
             <div class=\"notes\">\n{notes}</div>\n<div class=\"plots\">\n{figures}</div>\n\
             {rows}<script>\n{}</script>\n</html>\n",
            include_str!("page.css"),
            include_str!("sort.js"),
        ))
    }
}
