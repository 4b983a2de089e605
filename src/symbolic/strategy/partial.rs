//! Partial functions, and completing one by a function that reads few variables.
//!
//! A function can do without a set of variables if quantifying them leaves the two sets of a partial
//! function disjoint. Small sets are tried variable by variable. For large ones that takes long, and the
//! answer mostly has few variables, so those are first gathered from pairs of points that need telling apart.

use crate::bdd::{Bit, Function, Manager};
use crate::budget::Limited;
use crate::tuning::Tuning;

/// Where a function has to be false, and where true. The two are disjoint.
#[derive(Clone)]
pub struct PartialFunction {
    low: Function,
    high: Function,
}

impl PartialFunction {
    /// From where false and where true are allowed, within the positions that matter.
    pub fn choosing(
        [may_be_low, may_be_high]: &[Function; 2],
        care: &Function,
        manager: &mut Manager,
    ) -> Limited<PartialFunction> {
        let low = manager.minus(may_be_low, may_be_high)?;
        let high = manager.minus(may_be_high, may_be_low)?;
        Ok(PartialFunction {
            low: manager.and(&low, care)?,
            high: manager.and(&high, care)?,
        })
    }

    pub fn allows(&self, function: &Function, manager: &mut Manager) -> Limited<bool> {
        Ok(!manager.meets(function, &self.low)? && !manager.meets(&!function, &self.high)?)
    }

    /// A function that completes it, and is small or reads few variables.
    pub fn simplest(mut self, tuning: &Tuning, manager: &mut Manager) -> Limited<Function> {
        if self.high.is_false() || self.low.is_false() {
            return Ok(Function::constant(!self.high.is_false()));
        }
        let plain = self.completed(manager)?;
        if manager.size(&self.low) + manager.size(&self.high) > tuning.large_partial_function {
            self = self.projected(manager)?;
        }
        self.ignore_some(&self.support(manager), manager)?;
        let narrow = self.completed(manager)?;
        // Doing without a variable can take more nodes than reading it.
        Ok(std::cmp::min_by_key(narrow, plain, |f| manager.size(f)))
    }

    /// A small function that agrees with it.
    fn completed(&self, manager: &mut Manager) -> Limited<Function> {
        let specified = manager.or(&self.low, &self.high)?;
        manager.restrict(&self.high, &specified)
    }

    /// The variables that it reads, from the top down.
    fn support(&self, manager: &Manager) -> Vec<Bit> {
        let mut read = manager.support(&self.low);
        read.extend(manager.support(&self.high));
        read.sort_by_key(|&bit| manager.level(bit));
        read.dedup();
        read
    }

    /// Extends it so that it does without as many of the variables as it can, the last first.
    fn ignore_some(&mut self, bits: &[Bit], manager: &mut Manager) -> Limited<()> {
        let set = manager.set(bits.to_vec());
        let high = manager.exists(&self.high, set)?;
        if !manager.meets(&high, &self.low)? {
            self.low = manager.exists(&self.low, set)?;
            self.high = high;
        } else if bits.len() > 1 {
            let (first, last) = bits.split_at(bits.len() / 2);
            self.ignore_some(last, manager)?;
            self.ignore_some(first, manager)?;
        }
        Ok(())
    }

    /// An extension of it that reads only some variables, which suffice to tell its two sets apart.
    fn projected(&self, manager: &mut Manager) -> Limited<PartialFunction> {
        let mut ignored = self.support(manager);
        let mut read = Vec::new();
        loop {
            let set = manager.set(ignored.clone());
            let low = manager.exists(&self.low, set)?;
            let high = manager.exists(&self.high, set)?;
            let both = manager.and(&low, &high)?;
            if both.is_false() {
                return Ok(PartialFunction { low, high });
            }
            let point = manager.pick(&both, &read)?;
            let low = manager.cofactor(&self.low, &point)?;
            let high = manager.cofactor(&self.high, &point)?;
            let telling = manager.differences(&low, &high);
            ignored.retain(|bit| !telling.contains(bit));
            read.extend(telling);
        }
    }
}
