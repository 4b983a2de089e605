//! How much work goes into a small circuit.

/// The trade between time and the size of the circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Effort {
    /// Merge states and encode them once
    Fast,
    /// Also try other strategies and encodings, and rewire the circuit
    #[default]
    Normal,
    /// The same for about twenty times as long
    Best,
}

impl Effort {
    /// The work allowed for improving on the first circuit, if solving took `solving`.
    pub(super) fn fuel(self, solving: u64) -> u64 {
        let normal = solving.saturating_mul(solving / 64 + 25).min(20_000_000) + solving / 8;
        if self == Effort::Best {
            normal.saturating_mul(20)
        } else {
            normal
        }
    }

    /// How many rounds in a row may fail to find a smaller circuit of this size.
    pub(super) fn patience(self, size: usize) -> usize {
        match self {
            Effort::Fast => 0,
            Effort::Normal => size.min(40),
            Effort::Best => 20 * size.min(40),
        }
    }
}
