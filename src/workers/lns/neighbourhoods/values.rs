//! Decisions that are chosen by the values that they have.

use super::Selection;
use crate::model::Solution;
use crate::workers::lns::decisions::Decision;

/// The decisions, in groups of one value each. The values ascend.
fn by_value(selection: &mut Selection) -> Vec<Vec<Decision>> {
    let decisions = &selection.space.decisions;
    let mut all: Vec<_> = decisions.all().map(|it| (decisions.value(it, selection.centre), it)).collect();
    selection.rng.shuffle(&mut all);
    all.sort_by_key(|it| it.0);
    selection.work += 4 * all.len() as u64;
    all.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|it| it.1).collect()).collect()
}

pub fn few_values(selection: &mut Selection) {
    let mut groups = by_value(selection);
    selection.rng.shuffle(&mut groups);
    take_groups(selection, &groups);
}

pub fn range(selection: &mut Selection) {
    let mut groups = by_value(selection);
    let length = selection.part_of(groups.len());
    let first = selection.stretch(groups.len(), length);
    groups.rotate_left(first);
    take_groups(selection, &groups);
}

/// No one group fills more than half of the neighbourhood, if others can.
fn take_groups(selection: &mut Selection, groups: &[Vec<Decision>]) {
    let most = selection.wanted.div_ceil(2);
    selection.take(groups.iter().flat_map(|group| group.iter().take(most)).copied());
    selection.fill_at_random();
}

/// Where most decisions have one value, that value is taken to mean "not in use", as in packing and covering. Few of
/// those can change while the others stay, so they are all set free, and the size counts only the others.
pub fn with_unused(selection: &mut Selection) {
    let mut groups = by_value(selection);
    groups.sort_by_key(Vec::len);
    let unused = groups.pop().unwrap_or_default();
    let used = groups.concat();
    if unused.len() < used.len() || used.is_empty() {
        return few_values(selection);
    }
    selection.wanted = selection.part_of(used.len());
    selection.take_at_random(used);
    unused.into_iter().for_each(|decision| selection.add(decision));
}

/// Where the centre differs from another solution, and what is near that.
pub fn differences(selection: &mut Selection, other: &Solution) {
    let (decisions, centre) = (&selection.space.decisions, selection.centre);
    let differs = |&it: &Decision| decisions.value(it, centre) != decisions.value(it, other);
    selection.take_around(decisions.all().filter(differs).collect());
}

impl Selection<'_> {
    /// Takes these decisions, or some of them if they are too many, and fills up with their neighbours.
    pub fn take_around(&mut self, decisions: Vec<Decision>) {
        self.take_at_random(decisions);
        self.grow_from(self.chosen().iter().map(|&it| self.space.decisions.roots(it)[0]).collect());
    }
}
