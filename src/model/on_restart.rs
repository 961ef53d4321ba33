//! What a model asks to be told at each restart, to state a search strategy of its own as constraints.

use super::{FloatId, Real, VarId};

/// None of these restricts the solutions: each fixes a variable from one restart to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnRestart {
    /// How the search since the last restart ended.
    Status(VarId),
    /// `copy` takes the value that `source` had in the last solution.
    Solution {
        source: VarId,
        copy: VarId,
    },
    /// `copy` takes the value that `source` last had.
    LastValue {
        source: VarId,
        copy: VarId,
    },
    /// `draw` takes a random value in `min..=max`, which is not empty.
    Uniform {
        min: i64,
        max: i64,
        draw: VarId,
    },
    /// The search is over once this Boolean has to be true.
    Complete(VarId),
    FloatSolution {
        source: FloatId,
        copy: FloatId,
    },
    FloatLastValue {
        source: FloatId,
        copy: FloatId,
    },
    FloatUniform {
        min: Real,
        max: Real,
        draw: FloatId,
    },
}

impl OnRestart {
    /// The integers and Booleans.
    pub fn vars(self) -> impl Iterator<Item = VarId> {
        let vars = match self {
            Self::Status(x) | Self::Uniform { draw: x, .. } | Self::Complete(x) => [Some(x), None],
            Self::Solution { source, copy } | Self::LastValue { source, copy } => [Some(source), Some(copy)],
            Self::FloatSolution { .. } | Self::FloatLastValue { .. } | Self::FloatUniform { .. } => [None; 2],
        };
        vars.into_iter().flatten()
    }

    /// The float that it fixes, if any.
    pub fn steered_float(self) -> Option<FloatId> {
        match self {
            Self::FloatSolution { copy, .. } | Self::FloatLastValue { copy, .. } => Some(copy),
            Self::FloatUniform { draw, .. } => Some(draw),
            _ => None,
        }
    }
}
