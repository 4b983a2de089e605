//! Running one task of a long-lived computation on an allowance of its own.

use super::account::{Budget, Limited, attempt};

/// Something that charges its work to a budget which it holds.
pub trait Metered {
    fn budget_mut(&mut self) -> &mut Budget;

    /// The result of a task, unless it takes more than so much work.
    fn within_fuel<T>(
        &mut self,
        fuel: u64,
        task: impl FnOnce(&mut Self) -> Limited<T>,
    ) -> Limited<Option<T>> {
        let outer = self.budget_mut().clone();
        *self.budget_mut() = outer.with_fuel(fuel);
        let result = task(self);
        *self.budget_mut() = outer.clone();
        attempt(result, &outer)
    }
}
