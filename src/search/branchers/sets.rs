//! The choices of `set_search`: a set, and then one of its undecided elements to put in or leave out.
//!
//! The undecided elements play the part of an integer's domain. Ties go to the earliest set.

use fastrand::Rng;

use crate::kernel::Store;
use crate::model::{ValueChoice, VarChoice};
use crate::views::IntVar;

/// A set to branch on.
pub struct SetScope {
    /// In ascending order, each element with a variable that is 1 if the set has it.
    pub members: Vec<(i64, IntVar)>,
    /// The number of constraints on it.
    pub degree: u32,
}

pub struct SetChoice {
    sets: Vec<SetScope>,
    /// For each member, with all the sets in a row: its set.
    owners: Vec<u32>,
    var_choice: VarChoice,
    value_choice: ValueChoice,
    rng: Rng,
}

impl SetChoice {
    pub fn new(sets: Vec<SetScope>, var_choice: VarChoice, value_choice: ValueChoice, seed: u64) -> Self {
        let owners = (0..).zip(&sets).flat_map(|(i, set)| set.members.iter().map(move |_| i)).collect();
        Self { sets, owners, var_choice, value_choice, rng: Rng::with_seed(seed) }
    }

    /// The members of all the sets in a row, each with the degree of its set.
    pub fn members(&self) -> Vec<(IntVar, u32)> {
        self.sets.iter().flat_map(|set| set.members.iter().map(|member| (member.1, set.degree))).collect()
    }

    /// The value choice on a member's variable that puts the element in, or leaves it out.
    pub fn polarity(&self) -> ValueChoice {
        use ValueChoice::*;
        match self.value_choice {
            OutMin | OutMax | OutMedian | OutRandom => Min,
            SplitRandom => SplitRandom,
            _ => Max,
        }
    }

    /// Whether it always takes the first open one of [`Self::members`].
    pub fn is_in_order(&self) -> bool {
        self.var_choice == VarChoice::InputOrder
            && matches!(self.value_choice, ValueChoice::Min | ValueChoice::OutMin)
    }

    pub fn weighs_failures(&self) -> bool {
        matches!(self.var_choice, VarChoice::DomWDeg | VarChoice::Impact)
    }

    /// `first` is the first open one of [`Self::members`].
    pub fn select(&mut self, store: &Store, first: usize, failures: &[f32]) -> Option<IntVar> {
        let sets = &self.sets[self.owners[first] as usize..];
        let set = match self.var_choice {
            VarChoice::InputOrder => &sets[0],
            _ => {
                let keyed = sets.iter().filter_map(|set| Some((self.key(set, store, failures)?, set)));
                keyed.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1
            }
        };
        let mut open = undecided(set, store);
        let chosen = match self.value_choice {
            ValueChoice::Max | ValueChoice::OutMax | ValueChoice::ReverseSplit => open.next_back(),
            ValueChoice::Median | ValueChoice::OutMedian => open.nth((open.clone().count() - 1) / 2),
            ValueChoice::Random | ValueChoice::OutRandom => open.nth(self.rng.usize(..open.clone().count())),
            ValueChoice::Middle => {
                let (min, max) = (open.clone().next()?.0, open.clone().next_back()?.0);
                open.min_by_key(|member| member.0.abs_diff(min).max(member.0.abs_diff(max)))
            }
            _ => open.next(),
        };
        chosen.map(|member| member.1)
    }

    /// The set with the least key is chosen. None for a set that is fixed.
    fn key(&self, set: &SetScope, store: &Store, failures: &[f32]) -> Option<(i128, f32)> {
        let mut open = undecided(set, store).map(|member| i128::from(member.0));
        let (least, degree) = (open.next()?, set.degree as f32);
        Some(match self.var_choice {
            VarChoice::InputOrder => (0, 0.0),
            VarChoice::FirstFail => (open.count() as i128, 0.0),
            VarChoice::AntiFirstFail => (-(open.count() as i128), 0.0),
            VarChoice::Smallest => (least, 0.0),
            VarChoice::Largest => (-open.next_back().unwrap_or(least), 0.0),
            VarChoice::Occurrence => (0, -degree),
            VarChoice::MostConstrained => (open.count() as i128, -degree),
            VarChoice::MaxRegret => (least - open.next().unwrap_or(least), 0.0),
            VarChoice::DomWDeg | VarChoice::Impact => {
                let failed: f32 = set.members.iter().map(|member| failures[member.1.var().index()]).sum();
                (0, (open.count() + 1) as f32 / (degree.max(1.0) + failed / set.members.len() as f32))
            }
        })
    }
}

fn undecided(set: &SetScope, store: &Store) -> impl DoubleEndedIterator<Item = (i64, IntVar)> + Clone {
    set.members.iter().copied().filter(|member| !member.1.is_fixed(store))
}
