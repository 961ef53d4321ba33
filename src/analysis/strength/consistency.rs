//! The consistencies, and sets of them. They are only partly ordered: neither of range and bounds(D)
//! implies the other, and the two together are less than domain consistency.

use std::fmt;

/// Which values of a variable have a support, and where the other variables' values are taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// No solution is lost and no other assignment accepted, but no support is promised.
    Sound,
    /// Both bounds have a support between the others' bounds.
    BoundsZ,
    /// Both bounds have a support in the others' domains.
    BoundsD,
    /// Every value has a support between the others' bounds.
    Range,
    /// Every value has a support in the others' domains.
    Domain,
}

impl Consistency {
    /// None implies one before it.
    pub(super) const ALL: [Self; 5] = [Self::Domain, Self::Range, Self::BoundsD, Self::BoundsZ, Self::Sound];

    pub(super) fn covers_every_value(self) -> bool {
        matches!(self, Self::Range | Self::Domain)
    }

    pub(super) fn respects_holes(self) -> bool {
        matches!(self, Self::BoundsD | Self::Domain)
    }

    pub fn implies(self, other: Self) -> bool {
        other == Self::Sound
            || self != Self::Sound
                && self.covers_every_value() >= other.covers_every_value()
                && self.respects_holes() >= other.respects_holes()
    }
}

impl fmt::Display for Consistency {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Sound => "no guaranteed consistency",
            Self::BoundsZ => "bounds(Z) consistent",
            Self::BoundsD => "bounds(D) consistent",
            Self::Range => "range consistent",
            Self::Domain => "domain consistent",
        })
    }
}

/// Some consistencies, with all that they imply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Strength(u8);

impl Strength {
    pub const SOUND: Self = Self(1 << Consistency::Sound as u8);

    pub fn reaches(self, consistency: Consistency) -> bool {
        self.0 & (1 << consistency as u8) != 0
    }

    pub(super) fn reached(self) -> impl Iterator<Item = Consistency> {
        Consistency::ALL.into_iter().filter(move |&consistency| self.reaches(consistency))
    }
}

impl FromIterator<Consistency> for Strength {
    fn from_iter<I: IntoIterator<Item = Consistency>>(consistencies: I) -> Self {
        let implied =
            |strong: Consistency| Consistency::ALL.into_iter().filter(move |&weak| strong.implies(weak));
        Self(
            consistencies
                .into_iter()
                .flat_map(implied)
                .fold(Self::SOUND.0, |set, one| set | (1 << one as u8)),
        )
    }
}

/// Names only the strongest.
impl fmt::Display for Strength {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let strongest =
            self.reached().filter(|&one| !self.reached().any(|other| other != one && other.implies(one)));
        f.write_str(&strongest.map(|one| one.to_string()).collect::<Vec<_>>().join(" and "))
    }
}
