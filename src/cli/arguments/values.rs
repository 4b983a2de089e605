//! The values of options that clap does not know by itself.

use std::time::Duration;

use clap::ValueEnum;

pub fn parameter(text: &str) -> Result<(String, i64), String> {
    let parts = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parts.ok_or_else(|| "expected a name, `=` and a whole number".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .trim_end_matches('s')
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".into())
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Tool {
    /// Strix 21
    Strix,
    /// ltlsynt, of Spot 2.13
    Ltlsynt,
    /// Slugs
    Slugs,
}

/// One of several equal shares of a list.
#[derive(Clone, Copy)]
pub struct Shard {
    /// Counted from 1.
    own: usize,
    all: usize,
}

impl Shard {
    pub fn parse(text: &str) -> Result<Shard, String> {
        let numbers = || {
            let (own, all) = text.split_once('/')?;
            Some(Shard {
                own: own.parse().ok()?,
                all: all.parse().ok()?,
            })
        };
        let valid = numbers().filter(|shard| (1..=shard.all).contains(&shard.own));
        valid.ok_or_else(|| "expected I/N with I from 1 to N, such as 2/8".into())
    }

    pub fn take<T>(self, items: &[T]) -> Vec<&T> {
        items.iter().skip(self.own - 1).step_by(self.all).collect()
    }
}
