//! The rows and columns that the decisions form, whatever their arrays are called and however many dimensions they have.
//!
//! A *line* is a set of decisions that belong together, such as the shifts of one nurse. A *family* is a list of lines
//! that do not overlap, such as those of all nurses. Lines come from the indices of the model's arrays, and from the
//! constraints that range over several decisions.

use super::decisions::{Decision, Decisions};
use super::incidence::Incidence;
use crate::HashMap;
use crate::model::{Model, OutputItems, VarId};

const MOST_FAMILIES: usize = 6;
/// A constraint on fewer decisions makes no line.
const SHORTEST: usize = 4;

pub struct Family {
    /// In the order of their first decisions. Each is sorted.
    pub lines: Vec<Vec<Decision>>,
    /// By decision.
    homes: Vec<Option<u32>>,
}

impl Family {
    fn new(decisions: usize) -> Self {
        Self { lines: Vec::new(), homes: vec![None; decisions] }
    }

    /// The line that has this decision, or else nothing.
    pub fn line_of(&self, decision: Decision) -> &[Decision] {
        self.homes[decision as usize].map_or(&[], |line| &self.lines[line as usize])
    }

    fn has_room_for(&self, line: &[Decision]) -> bool {
        line.iter().all(|&decision| self.homes[decision as usize].is_none())
    }

    /// Whether one of its lines has all of these.
    fn covers(&self, line: &[Decision]) -> bool {
        let home = self.homes[line[0] as usize];
        home.is_some() && line.iter().all(|&decision| self.homes[decision as usize] == home)
    }

    /// Adds the decisions that no other line has.
    fn add(&mut self, mut line: Vec<Decision>) {
        let number = self.lines.len() as u32;
        line.retain(|&it| {
            self.homes[it as usize].is_none() && self.homes[it as usize].replace(number).is_none()
        });
        line.sort_unstable();
        self.lines.extend((!line.is_empty()).then_some(line));
    }

    fn sorted(mut self) -> Self {
        self.lines.sort_unstable();
        let mut sorted = Self::new(self.homes.len());
        self.lines.into_iter().for_each(|line| sorted.add(line));
        sorted
    }

    /// Whether it divides a good part of the decisions into groups.
    fn is_useful(&self) -> bool {
        let size: usize = self.lines.iter().map(Vec::len).sum();
        self.lines.len() >= 2 && size >= 2 * self.lines.len() && 3 * size >= self.homes.len()
    }
}

pub fn families(model: &Model, incidence: &Incidence, decisions: &Decisions) -> Vec<Family> {
    let mut families = by_indices(model, incidence, decisions);
    families.retain(Family::is_useful);
    families.truncate(MOST_FAMILIES);
    let indexed = families.len();
    for line in scopes(model, incidence, decisions) {
        if families.iter().any(|family| family.covers(&line)) {
            continue;
        }
        if let Some(family) = families[indexed..].iter_mut().find(|family| family.has_room_for(&line)) {
            family.add(line);
        } else if families.len() < indexed + MOST_FAMILIES / 2 {
            let mut family = Family::new(decisions.len());
            family.add(line);
            families.push(family);
        }
    }
    families.into_iter().filter(Family::is_useful).map(Family::sorted).collect()
}

/// Arrays with the same range of indices are taken to mean the same things by them, so they share their lines.
fn by_indices(model: &Model, incidence: &Incidence, decisions: &Decisions) -> Vec<Family> {
    // By the range, and how many dimensions of the same array had it before.
    let mut numbers: HashMap<((i64, i64), usize), usize> = HashMap::default();
    let mut all: Vec<Vec<Vec<Decision>>> = Vec::new();
    for output in &model.outputs {
        let (OutputItems::Ints(vars) | OutputItems::Bools(vars)) = &output.items else { continue };
        let mut stride = vars.len();
        for (axis, &range) in output.dimensions.iter().enumerate().filter(|_| !vars.is_empty()) {
            let extent = (range.1 - range.0 + 1) as usize;
            stride /= extent;
            let earlier = output.dimensions[..axis].iter().filter(|&&other| other == range).count();
            let number = *numbers.entry((range, earlier)).or_insert_with(|| {
                all.push(vec![Vec::new(); extent]);
                all.len() - 1
            });
            for (at, &x) in vars.iter().enumerate() {
                all[number][at / stride % extent]
                    .extend(incidence.root(x).and_then(|it| decisions.anchor(it)));
            }
        }
    }
    let family = |lines: Vec<Vec<Decision>>| {
        let mut family = Family::new(decisions.len());
        lines.into_iter().for_each(|line| family.add(line));
        family
    };
    all.into_iter().map(family).collect()
}

/// The decisions of each constraint that has neither few nor most of them, longest first.
fn scopes(model: &Model, incidence: &Incidence, decisions: &Decisions) -> Vec<Vec<Decision>> {
    let long = (0..model.constraints.len() as u32).map(|index| incidence.scope(index));
    let lines = long.filter(|scope| scope.len() >= SHORTEST).map(|scope| {
        let mut line: Vec<_> = scope.iter().filter_map(|&x| decisions.anchor(VarId(x))).collect();
        line.sort_unstable();
        line.dedup();
        line
    });
    let mut lines: Vec<_> =
        lines.filter(|line| (SHORTEST..=decisions.len() / 2).contains(&line.len())).collect();
    lines.sort_by_key(|line| std::cmp::Reverse(line.len()));
    lines
}
