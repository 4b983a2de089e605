//! A comparison within this process, for guides that no command line can name.

use std::fmt::{self, Display, Formatter};

use clap::ValueEnum;
use rustc_hash::FxHashSet;

use super::row::{PREPROCESSING, Row, Size, csv};
use super::summary::report;
use crate::engine::{Engine, Exploration, Guidance};
use crate::error::{Error, Limit};
use crate::spec::Specification;
use crate::synthesis::{Options, Verdict, full_size, synthesise};

/// The word that the command line has for a value.
pub fn name_of(value: &impl ValueEnum) -> String {
    let word = value.to_possible_value();
    word.map_or_else(String::new, |word| word.get_name().to_owned())
}

/// An order of exploration, with the name that its rows get.
#[derive(Clone, Debug)]
pub struct Order {
    name: String,
    exploration: Exploration,
    guide: Option<Guidance>,
    seeds: u64,
}

impl Order {
    /// One of ours. The random order is run with three seeds, and reports show the median run.
    pub fn built_in(exploration: Exploration) -> Order {
        const RANDOM_SEEDS: u64 = 3;
        Order {
            name: name_of(&exploration),
            exploration,
            guide: None,
            seeds: if exploration == Exploration::Random {
                RANDOM_SEEDS
            } else {
                1
            },
        }
    }

    /// The order of a guide.
    pub fn guided(name: &str, guide: Guidance) -> Order {
        Order {
            name: name.to_owned(),
            guide: Some(guide),
            ..Order::built_in(Exploration::Trueness)
        }
    }
}

/// The result of [`compare`]. `Display` gives the report that `otf-synth compare` prints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// One for each specification, order and seed.
    pub rows: Vec<Row>,
}

/// Solves each named specification under each order, and counts the states of its full game.
///
/// Each run has one thread and no symbolic engine. The limits of the options hold for each run and each
/// count, and give an unfinished row. A guide that fails gives [`Error::Guide`], and no rows.
///
/// ```
/// use otf_synth::experiment::{Order, compare};
/// use otf_synth::{Exploration, Guidance, Options, Specification, Successor};
///
/// let spec = Specification::from_ltl("G(a -> F x) & G(x -> X !x)", &["a"], &["x"])?;
/// let homely = Guidance::new(|next: &Successor| f64::from(next.is_known()));
/// let orders = [Order::built_in(Exploration::Trueness), Order::guided("homely", homely)];
/// let comparison = compare(&[("response", &spec)], &orders, &Options::default())?;
/// assert_eq!(comparison.rows[1].order, "homely");
/// println!("{comparison}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare(
    specs: &[(&str, &Specification)],
    orders: &[Order],
    options: &Options,
) -> Result<Comparison, Error> {
    refuse_twins("specifications", specs.iter().map(|&(name, _)| name))?;
    refuse_twins("orders", orders.iter().map(|order| order.name.as_str()))?;
    let options = Options {
        controller: false,
        threads: 1,
        engine: Engine::Explore,
        ..options.clone()
    };
    let mut rows = Vec::new();
    for &(name, spec) in specs {
        let runs = orders
            .iter()
            .flat_map(|order| (0..order.seeds).map(move |seed| (order, seed)));
        let runs = runs.map(|(order, seed)| run(name, spec, order, seed, &options));
        let runs = runs.collect::<Result<Vec<_>, _>>()?;
        let sizes = sizes(spec, &options)?;
        rows.extend(runs.into_iter().map(|row| row.with_sizes(sizes)));
    }
    Ok(Comparison { rows })
}

fn refuse_twins<'a>(what: &str, mut names: impl Iterator<Item = &'a str>) -> Result<(), Error> {
    let mut seen = FxHashSet::default();
    match names.find(|&name| !seen.insert(name)) {
        Some(name) => Err(Error::Unsupported(format!(
            "two {what} are called `{name}`"
        ))),
        None => Ok(()),
    }
}

fn run(
    name: &str,
    spec: &Specification,
    order: &Order,
    seed: u64,
    options: &Options,
) -> Result<Row, Error> {
    let options = Options {
        exploration: order.exploration,
        guide: order.guide.clone(),
        seed: options.seed.wrapping_add(seed),
        ..options.clone()
    };
    let outcome = synthesise(spec, &options)?;
    let note = match outcome.verdict {
        Verdict::Unknown(Limit::Cancelled) => return Err(Limit::Cancelled.into()),
        Verdict::Unknown(limit) => limit.to_string(),
        _ => String::new(),
    };
    let row = Row::new(name, &order.name, options.seed, "");
    Ok(row.with_run(outcome.verdict.to_string(), &outcome.statistics, note))
}

fn sizes(spec: &Specification, options: &Options) -> Result<[Size; 2], Error> {
    let mut unreduced = options.clone();
    unreduced.disabled.extend(PREPROCESSING);
    Ok([
        Some(full_size(spec, options)?),
        Some(full_size(spec, &unreduced)?),
    ])
}

impl Comparison {
    /// The report as one self-contained page, with plots and sortable tables.
    pub fn html(&self) -> Result<String, Error> {
        report(&self.rows).html().map_err(Error::Internal)
    }

    /// The rows as CSV.
    pub fn csv(&self) -> Result<String, Error> {
        let bytes = csv(&self.rows).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&console::strip_ansi_codes(&report(&self.rows).text()))
    }
}
