//! How much work goes into a circuit that is small and does not block.

/// The trade between time and the quality of the circuit: its size, and whether it blocks the environment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Effort {
    /// Merge states and encode them once; a short check for blocking
    Fast,
    /// Also try other strategies and encodings, and search for fewer gates; a longer check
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
/// A check for blocking gets this much work,
const LEAST_COOPERATION_FUEL: u64 = 40_000_000;
/// and this many times that of the verdict.
const COOPERATION_FACTOR: u64 = 2;
/// The fast effort has one part in so many of that.
const FAST_SHARE: u64 = 4;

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

    /// The work allowed for one check whether a controller blocks, if solving took `solving`.
    pub(crate) fn cooperation_fuel(self, solving: u64) -> u64 {
        let normal = LEAST_COOPERATION_FUEL + COOPERATION_FACTOR * solving;
        match self {
            Effort::Fast => normal / FAST_SHARE,
            _ => normal * self.factor(),
        }
    }

    /// How many rounds in a row may fail to find a smaller circuit of this size.
    pub(super) fn patience(self, size: usize) -> usize {
        size.min(MOST_PATIENCE) * self.factor() as usize
    }
}
