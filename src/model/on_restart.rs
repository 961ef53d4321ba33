//! What a model asks to be told at each restart, to state a search strategy of its own as constraints.

use super::VarId;

/// None of these restricts the solutions: each fixes a variable from one restart to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnRestart {
    /// How the search since the last restart ended.
    Status(VarId),
    /// `copy` takes the value that `source` had in the last solution.
    Solution { source: VarId, copy: VarId },
    /// `copy` takes the value that `source` last had.
    LastValue { source: VarId, copy: VarId },
    /// `draw` takes a random value in `min..=max`, which is not empty.
    Uniform { min: i64, max: i64, draw: VarId },
    /// The search is over once this Boolean has to be true.
    Complete(VarId),
}

impl OnRestart {
    pub fn vars(self) -> impl Iterator<Item = VarId> {
        let (first, second) = match self {
            Self::Status(x) | Self::Uniform { draw: x, .. } | Self::Complete(x) => (x, None),
            Self::Solution { source, copy } | Self::LastValue { source, copy } => (source, Some(copy)),
        };
        std::iter::once(first).chain(second)
    }
}
