//! When a manager collects its garbage, and when and for how long it sifts.

/// The store may grow to this many times its live nodes before the next collection.
const ROOM: usize = 4;
/// Sifting is due when the live nodes have grown by this factor,
const GROWTH: usize = 2;
/// or when operations have taken this many times the work of the last sifting.
const OVERDUE: u64 = 8;
/// A sifting may take this many times the work of the operations since the last one,
const SIFTING_SHARE: u64 = 4;
/// and this much more, since the first ones decide most and follow little work.
const SIFTING_ALLOWANCE: u64 = 1_000_000;

/// The sizes below which a manager leaves its store alone.
#[derive(Clone, Copy, Debug)]
pub struct Upkeep {
    /// No garbage is collected in a store of fewer nodes.
    pub least_collected: usize,
    /// Growth to fewer live nodes is no reason to sift. None never sifts.
    pub least_sifted: Option<usize>,
}

pub struct Schedule {
    upkeep: Upkeep,
    /// The live nodes that the last sifting left.
    sifted_size: usize,
    last_sifting_work: u64,
    work_since_sifting: u64,
    pub siftings: u64,
}

impl Schedule {
    pub fn new(upkeep: Upkeep) -> Schedule {
        Schedule {
            upkeep,
            sifted_size: 0,
            // Before the first sifting, a store of the size that is first collected stands in.
            last_sifting_work: upkeep.least_collected as u64,
            work_since_sifting: 0,
            siftings: 0,
        }
    }

    /// From now on, the order stays.
    pub fn keep_order(&mut self) {
        self.upkeep.least_sifted = None;
    }

    pub(super) fn note_work(&mut self, units: u64) {
        self.work_since_sifting += units;
    }

    pub(super) fn note_sifting(&mut self, live: usize, work: u64) {
        self.sifted_size = live;
        self.last_sifting_work = work;
        self.work_since_sifting = 0;
        self.siftings += 1;
    }

    /// The nodes at which the next collection is due.
    pub(super) fn ceiling(&self, live: usize) -> usize {
        self.upkeep.least_collected.max(ROOM * live)
    }

    /// The work to spend on sifting a store that has just been collected, if it is due.
    pub(super) fn sifting_fuel(&self, live: usize) -> Option<u64> {
        let has_grown = live > self.upkeep.least_sifted?.max(GROWTH * self.sifted_size);
        let is_overdue = self.work_since_sifting > OVERDUE * self.last_sifting_work;
        let fuel = SIFTING_SHARE * self.work_since_sifting + SIFTING_ALLOWANCE;
        (has_grown || is_overdue).then_some(fuel)
    }
}
