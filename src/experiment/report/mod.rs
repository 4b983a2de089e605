//! Reports, as text and as one self-contained page.

mod averages;
mod html;
mod plot;
mod table;

pub use averages::{geometric_mean, mean, median};
use html::escape;
pub use plot::{Axis, Mark, Plot, Series};
pub use table::{Cell, Table};

pub struct Report {
    pub title: &'static str,
    pub summary: String,
    pub plots: Vec<Plot>,
    pub tables: Vec<Table>,
}

impl Report {
    pub fn text(&self) -> String {
        self.tables
            .iter()
            .map(Table::text)
            .collect::<Vec<_>>()
            .join("\n")
            + "\n"
            + &self.summary
            + "\n"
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
        let summary: String = self
            .summary
            .lines()
            .map(|line| format!("<p>{}</p>\n", escape(line)))
            .collect();
        Ok(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n{summary}<div class=\"plots\">\n{figures}</div>\n\
             {tables}<script>\n{}</script>\n</html>\n",
            include_str!("page.css"),
            include_str!("sort.js"),
        ))
    }
}
