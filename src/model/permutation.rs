//! Constraints under which variables take different values.

use super::{IntSet, VarId};

#[derive(Clone, Debug)]
pub enum Permutation {
    /// No value outside `except` is taken twice.
    AllDifferent { vars: Box<[VarId]>, except: IntSet },
    /// `f[i] = j ↔ g[j] = i`, where `f` is indexed from `first.0` and `g` from `first.1`. Every value is
    /// an index of the other array.
    Inverse { f: Box<[VarId]>, g: Box<[VarId]>, first: (i64, i64) },
    /// The successors of the nodes from `first` on form one cycle of at least two nodes, or there is no
    /// node. If `optional`, any node may instead be its own successor.
    Circuit { next: Box<[VarId]>, first: i64, optional: bool },
}

impl Permutation {
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Self::AllDifferent { vars, .. } | Self::Circuit { next: vars, .. } => {
                vars.iter().copied().for_each(visit);
            }
            Self::Inverse { f, g, .. } => f.iter().chain(g).copied().for_each(visit),
        }
    }
}
