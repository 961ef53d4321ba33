//! Constraints on the order of values in a sequence.

use super::VarId;

#[derive(Clone, Debug)]
pub enum Order {
    /// `x ≤ y`, or `x < y`, in lexicographic order. A proper prefix comes first.
    Lex { x: Box<[VarId]>, y: Box<[VarId]>, strict: bool },
    /// No variable exceeds the next.
    Increasing(Box<[VarId]>),
    /// Each of the values but the first occurs only after the one before it has.
    ValuePrecede { values: Box<[i64]>, vars: Box<[VarId]> },
    /// Each value above 1 occurs only after the next lower one has.
    SeqPrecede(Box<[VarId]>),
    /// `index` is the earliest position of the greatest value, or of the least, counting from `first`.
    Extreme { array: Box<[VarId]>, first: i64, index: VarId, greatest: bool },
}

impl Order {
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        let (some, more): (&[VarId], &[VarId]) = match self {
            Self::Lex { x, y, .. } => (x, y),
            Self::Increasing(vars) | Self::ValuePrecede { vars, .. } | Self::SeqPrecede(vars) => (vars, &[]),
            Self::Extreme { array, index, .. } => (array, std::slice::from_ref(index)),
        };
        some.iter().chain(more).copied().for_each(visit);
    }

    /// The variables whose single values matter, not only their bounds.
    pub fn by_value(&self) -> &[VarId] {
        match self {
            Self::Lex { .. } | Self::Increasing(_) | Self::SeqPrecede(_) => &[],
            Self::ValuePrecede { vars, .. } => vars,
            Self::Extreme { index, .. } => std::slice::from_ref(index),
        }
    }
}
