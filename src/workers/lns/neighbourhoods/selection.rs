//! A set of decisions while it is being chosen.

use fastrand::Rng;

use super::Neighbourhood;
use crate::model::Solution;
use crate::workers::lns::decisions::Decision;
use crate::workers::lns::space::Space;

pub struct Selection<'a> {
    pub space: &'a Space<'a>,
    pub centre: &'a Solution,
    pub rng: &'a mut Rng,
    /// The part, from 0 to 1, that is to be set free.
    pub size: f64,
    /// The number of decisions that it is to have.
    pub wanted: usize,
    pub work: u64,
    chosen: Vec<Decision>,
    is_chosen: Vec<bool>,
}

impl<'a> Selection<'a> {
    pub fn new(space: &'a Space<'a>, centre: &'a Solution, size: f64, rng: &'a mut Rng) -> Self {
        let count = space.decisions.len();
        let (is_chosen, work) = (vec![false; count], count as u64);
        let mut selection = Self { space, centre, rng, size, wanted: 0, work, chosen: Vec::new(), is_chosen };
        selection.wanted = selection.part_of(count);
        selection
    }

    /// Its size as a number of so many things, but at least two of them.
    pub fn part_of(&mut self, count: usize) -> usize {
        ((self.size * count as f64 + self.rng.f64()) as usize).max(2).min(count)
    }

    /// Where a stretch of this length starts among so many things. The ends are about as often covered as the middle.
    pub fn stretch(&mut self, count: usize, length: usize) -> usize {
        self.rng.usize(..=count).saturating_sub(length / 2).min(count - length)
    }

    pub fn chosen(&self) -> &[Decision] {
        &self.chosen
    }

    pub fn has(&self, decision: Decision) -> bool {
        self.is_chosen[decision as usize]
    }

    pub fn missing(&self) -> usize {
        self.wanted.saturating_sub(self.chosen.len())
    }

    pub fn is_full(&self) -> bool {
        self.missing() == 0
    }

    /// Adds it even if the selection is full.
    pub fn add(&mut self, decision: Decision) {
        self.work += 1;
        if !std::mem::replace(&mut self.is_chosen[decision as usize], true) {
            self.chosen.push(decision);
        }
    }

    /// Adds decisions until it is full.
    pub fn take(&mut self, decisions: impl IntoIterator<Item = Decision>) {
        for decision in decisions {
            if self.is_full() {
                break;
            }
            self.add(decision);
        }
    }

    pub fn take_at_random(&mut self, mut decisions: Vec<Decision>) {
        self.rng.shuffle(&mut decisions);
        self.take(decisions);
    }

    pub fn fill_at_random(&mut self) {
        if !self.is_full() {
            self.take_at_random(self.space.decisions.all().collect());
        }
    }

    pub fn into_neighbourhood(self) -> Neighbourhood {
        Neighbourhood { free: self.chosen, work: self.work, ..Neighbourhood::default() }
    }
}
