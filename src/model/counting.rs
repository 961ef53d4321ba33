//! Constraints on how often values are taken.

use super::{IntSet, VarId};

#[derive(Clone, Debug)]
pub enum Counting {
    /// `count` of the variables equal `value`.
    Count { vars: Box<[VarId]>, value: VarId, count: VarId },
    /// `count` of the variables are in `values`.
    Among { vars: Box<[VarId]>, values: IntSet, count: VarId },
    /// Each value is taken as often as its count says. A value may be listed twice.
    Cardinalities { vars: Box<[VarId]>, counts: Box<[(i64, VarId)]> },
    /// Each value is taken a number of times between its limits. A value may be listed twice.
    CardinalityLimits { vars: Box<[VarId]>, limits: Box<[(i64, (i64, i64))]> },
    /// The variables take `count` different values.
    DistinctValues { vars: Box<[VarId]>, count: VarId },
    /// Each item is in one of the bins from `first` on, and each load is the weight of its bin's items.
    /// No weight is negative.
    Loads { items: Box<[(VarId, i64)]>, loads: Box<[VarId]>, first: i64 },
    /// The items that share a bin weigh at most `capacity`. Neither it nor a weight is negative.
    Packing { items: Box<[(VarId, i64)]>, capacity: i64 },
}

impl Counting {
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        self.for_each_counted(visit);
        match self {
            Self::Count { count, .. } | Self::Among { count, .. } | Self::DistinctValues { count, .. } => {
                visit(*count)
            }
            Self::Cardinalities { counts, .. } => counts.iter().for_each(|count| visit(count.1)),
            Self::Loads { loads, .. } => loads.iter().copied().for_each(visit),
            Self::CardinalityLimits { .. } | Self::Packing { .. } => {}
        }
    }

    /// Visits the variables whose single values matter, not only their bounds.
    pub fn for_each_counted(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Self::Count { vars, value, .. } => vars.iter().chain([value]).copied().for_each(visit),
            Self::Among { vars, .. }
            | Self::Cardinalities { vars, .. }
            | Self::CardinalityLimits { vars, .. }
            | Self::DistinctValues { vars, .. } => vars.iter().copied().for_each(visit),
            Self::Loads { items, .. } | Self::Packing { items, .. } => {
                items.iter().for_each(|item| visit(item.0))
            }
        }
    }
}
