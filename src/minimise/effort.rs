//! How much work goes into a small circuit.

/// The trade between time and the size of the circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Effort {
    /// Merge states and encode them once
    Fast,
    /// Also try other strategies and encodings, and search for fewer gates
    #[default]
    Normal,
    /// The same for about twenty times as long
    Best,
}

/// The search gets this many times the work of the verdict,
const LEAST_FACTOR: u64 = 25;
/// and once more for each so many units of that, since harder games have larger machines;
const UNITS_PER_FACTOR: u64 = 64;
/// but no more than this,
const MOST_FUEL: u64 = 20_000_000;
/// besides one part in so many of the verdict's work.
const UNCAPPED_SHARE: u64 = 8;
/// It also gets this much, which takes small circuits to their best.
const LEAST_FUEL: u64 = 3_000_000;
/// The most rounds in a row that may gain nothing.
const MOST_PATIENCE: usize = 40;
/// The best effort has this many times the work and the patience.
const BEST_FACTOR: u64 = 20;

impl Effort {
    fn factor(self) -> u64 {
        if self == Effort::Best { BEST_FACTOR } else { 1 }
    }

    /// The work allowed for improving on the first circuit, if solving took `solving`.
    pub(crate) fn fuel(self, solving: u64) -> u64 {
        let proportional = solving.saturating_mul(LEAST_FACTOR + solving / UNITS_PER_FACTOR);
        let capped = proportional.saturating_add(LEAST_FUEL).min(MOST_FUEL);
        (capped + solving / UNCAPPED_SHARE).saturating_mul(self.factor())
    }

    /// How many rounds in a row may fail to find a smaller circuit of this size.
    pub(super) fn patience(self, size: usize) -> usize {
        size.min(MOST_PATIENCE) * self.factor() as usize
    }
}
