//! Amounts of work after which something is due.

/// A power of two, so that counting work takes no division.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    bits: u32,
}

impl Interval {
    #[cfg(test)]
    pub const EVERY_UNIT: Interval = Interval::of(1);

    pub const fn of(units: u64) -> Interval {
        assert!(units.is_power_of_two());
        Interval {
            bits: units.ilog2(),
        }
    }

    /// Whether one ends between two counts of work.
    pub(super) fn ends_between(self, before: u64, after: u64) -> bool {
        before >> self.bits != after >> self.bits
    }
}

impl Default for Interval {
    /// Between two looks at the clock: well under a millisecond.
    fn default() -> Interval {
        Interval::of(1 << 12)
    }
}
