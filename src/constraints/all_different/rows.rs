//! Each value is taken at most once, or over wide domains, the sum of the variables is bounded.

use super::AllDifferent;
use crate::constraints::relaxation::{Expr, Relax, RowWriter};
use crate::model::{IntSet, VarId};

impl Relax for AllDifferent {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        rows.different(&self.vars, &self.except)
    }
}

impl RowWriter<'_> {
    pub fn different(&mut self, vars: &[VarId], except: &IntSet) -> Option<()> {
        let Some(takers) = self.takers(vars) else {
            return if except.is_empty() { self.spread(vars) } else { None };
        };
        let is_onto = except.is_empty() && takers.len() == vars.len();
        for (_, takers) in takers.into_iter().filter(|(value, _)| !except.contains(*value)) {
            self.between(is_onto.then_some(1), takers.into_iter().sum(), Some(1));
        }
        Some(())
    }

    /// Different values add up to at least the least ones, and at most the greatest.
    fn spread(&mut self, vars: &[VarId]) -> Option<()> {
        let values: Vec<Expr> = vars.iter().map(|&x| self.value(x)).collect();
        let bounds: Vec<_> = values.iter().map(|x| self.bounds(x)).collect::<Option<_>>()?;
        let least_sum = |mut floors: Vec<i64>| {
            floors.sort_unstable();
            (1..floors.len()).for_each(|i| floors[i] = floors[i].max(floors[i - 1] + 1));
            floors.into_iter().try_fold(0, i64::checked_add)
        };
        let lower = least_sum(bounds.iter().map(|bounds| bounds.0).collect());
        let upper = least_sum(bounds.iter().map(|bounds| -bounds.1).collect()).and_then(i64::checked_neg);
        self.between(lower, values.into_iter().sum(), upper);
        Some(())
    }
}
