//! Building algorithms from a spec, within a limit on memory.

use super::{Algorithm, ConsistencyProfile, Context, Network, Run, Spec};
use crate::kernel::Store;

/// What the user asked for.
#[derive(Clone, Debug)]
pub struct Settings {
    /// For the constraints that have no annotation of their own.
    pub spec: Spec,
    /// The bytes that one network and its algorithms may take.
    pub memory: u64,
    /// Figures are kept only if there is one.
    pub profile: Option<ConsistencyProfile>,
    /// Another kernel of the same model gives the warnings.
    pub is_quiet: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { spec: Spec::default(), memory: 1 << 30, profile: None, is_quiet: false }
    }
}

impl Settings {
    /// GAC alone.
    pub fn plain() -> Self {
        Self { spec: "gac".parse().expect("the catalogue has it"), is_quiet: true, ..Self::default() }
    }
}

/// A structure would take this many bytes, which is more than is left.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge(pub u64);

pub type Built = Result<Box<dyn Algorithm>, TooLarge>;

/// What is left of the memory, and who was refused some.
pub struct Allowance {
    pub bytes: u64,
    pub refused: Vec<(&'static str, TooLarge)>,
}

pub struct Setup<'a> {
    /// For making cells. The search may be anywhere, so its domains say nothing about the root.
    pub store: &'a mut Store,
    pub network: &'a Network,
    /// The relations to work on, ascending.
    pub part: &'a [usize],
    pub(super) allowance: &'a mut Allowance,
    pub(super) profile: Option<&'a ConsistencyProfile>,
}

impl Setup<'_> {
    /// Claims memory for a structure, before it is built. A cell takes 16 bytes.
    pub fn reserve(&mut self, bytes: u64) -> Result<(), TooLarge> {
        self.allowance.bytes = self.allowance.bytes.checked_sub(bytes).ok_or(TooLarge(bytes))?;
        Ok(())
    }

    /// The algorithm of a spec on some relations, or if it does not fit, one that does nothing.
    pub fn build(&mut self, spec: &Spec, part: &[usize]) -> Box<dyn Algorithm> {
        let (row, left) = (spec.row(), self.allowance.bytes);
        let (network, profile) = (self.network, self.profile);
        let mut setup = Setup { store: self.store, network, part, allowance: self.allowance, profile };
        match ((row.build)(&mut setup, spec), profile) {
            (Ok(algorithm), Some(profile)) if spec.children().is_empty() && !spec.is_auto() => {
                profile.meter(row.name, algorithm)
            }
            (Ok(algorithm), _) => algorithm,
            (Err(TooLarge(bytes)), _) => {
                self.allowance
                    .refused
                    .push((row.name, TooLarge(bytes.saturating_add(left - self.allowance.bytes))));
                self.allowance.bytes = left;
                Box::new(Nothing)
            }
        }
    }
}

/// Leaves the constraints to their own propagators.
pub struct Nothing;

impl Algorithm for Nothing {
    fn enforce(&mut self, _: &mut Context) -> Run {
        Ok(())
    }
}
