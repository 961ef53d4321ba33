//! Rows that every solution satisfies and the relaxation's does not. All hold at the root, so they stay
//! valid wherever the search goes.

mod chains;
mod clique;
mod completion;
mod cover;
mod cut;
mod gomory;
mod implied;
mod knapsack;
mod paths;
mod selection;
mod subtour;
mod tangent;
mod zero_half;

pub use implied::add_implied_bounds;

use super::program::Program;
use crate::constraints::relaxation::Row;

/// The most rounds of general cuts in one series at the root.
const MOST_ROUNDS: u32 = 60;
/// A series also ends once this many in a row have hardly raised the bound.
const MOST_STALLS: u32 = 3;
/// The next begins when the relaxation's work has grown by this factor. The root's bounds have then often
/// changed, and another basis gives other cuts.
const RESPITE: u64 = 4;
/// A series may take half the work that came before it. The first may take this many times that work, but at most this much more.
const SERIES_WORK: (u64, u64) = (20, 30_000_000);
/// Below the root, general cuts take one part in this many of the work: after a round that found some, and after one that did not.
const TREE_PARTS: (u64, u64) = (20, 100);

/// Cuts in the simplex may always have this many terms, and half as many as its other rows. Each percent that they have raised
/// the bound allows so many percent more.
const LEAST_TERMS: usize = 200;
const TERMS_PER_GAIN: f64 = 30.0;

trait Separator {
    #[cfg(test)]
    fn name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }

    /// Adds rows that the program's point may violate, and counts its work there.
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>);
}

/// For tests: the separators that have found a violated cut.
#[derive(Default)]
pub struct Tally(#[cfg(test)] pub std::collections::BTreeSet<&'static str>);

impl Tally {
    fn run(&mut self, separator: &mut dyn Separator, program: &mut Program, cuts: &mut Vec<Row>) {
        let mut found = Vec::new();
        separator.separate(program, &mut found);
        #[cfg(test)]
        self.0.extend(
            found.iter().any(|cut| program.activity(cut) > cut.upper + 1e-6).then(|| separator.name()),
        );
        cuts.append(&mut found);
    }
}

/// Which separators run when.
pub struct Cutter {
    /// Those for constraints whose rows are too many to list. They come first, at any node.
    structural: Vec<Box<dyn Separator>>,
    general: Vec<Box<dyn Separator>>,
    /// Those that read the basis, which below the root rests on bounds that the cuts may not use.
    at_root: Vec<Box<dyn Separator>>,
    pub tally: Tally,
    rounds: u32,
    stalls: u32,
    /// The work at the last round at the root, and that at which the next below it is due.
    worked: u64,
    /// The work at which the series ends.
    series_limit: u64,
    due_in_tree: u64,
    /// The objective before the first round of the series, and before the last.
    bounds: (f64, f64),
    /// That before the first series.
    uncut: Option<f64>,
}

impl Cutter {
    pub fn new() -> Self {
        Self {
            structural: vec![
                Box::new(subtour::Subtours::default()),
                Box::new(chains::Chains::default()),
                Box::new(tangent::Tangents),
                Box::new(completion::CompletionTimes),
            ],
            general: vec![
                Box::new(clique::Cliques::default()),
                Box::new(cover::Covers),
                Box::new(paths::Paths::default()),
            ],
            at_root: vec![Box::new(gomory::Gomory), Box::new(zero_half::ZeroHalf::default())],
            tally: Tally::default(),
            rounds: 0,
            stalls: 0,
            worked: 0,
            series_limit: u64::MAX,
            due_in_tree: 0,
            bounds: (0.0, 0.0),
            uncut: None,
        }
    }

    /// Whether it is time for another series of rounds.
    pub fn is_due(&self, program: &Program) -> bool {
        program.work() >= RESPITE * self.worked
    }

    /// Adds cuts that the program's point violates, and tells whether there were any. At the root, `gap` tells how far the
    /// objective may rise.
    pub fn separate(&mut self, program: &mut Program, gap: Option<f64>) -> bool {
        let mut cuts = Vec::new();
        self.structural.iter_mut().for_each(|separator| self.tally.run(&mut **separator, program, &mut cuts));
        if selection::add_best(program, std::mem::take(&mut cuts), 0.0, usize::MAX) {
            return true;
        }
        let start = program.work();
        let is_due = gap.map_or(start >= self.due_in_tree, |gap| self.has_another_round(program, gap));
        if !is_due || program.fractional().next().is_none() {
            return false;
        }
        let terms = self.affordable_terms(program);
        for separator in self.general.iter_mut().chain(self.at_root.iter_mut().filter(|_| gap.is_some())) {
            self.tally.run(&mut **separator, program, &mut cuts);
        }
        let has_cut = selection::add_best(program, cuts, if gap.is_some() { 1e-4 } else { 0.02 }, terms);
        self.due_in_tree =
            start + (program.work() - start) * if has_cut { TREE_PARTS.0 } else { TREE_PARTS.1 };
        has_cut
    }

    /// How many more terms of cuts the simplex can afford. They slow every node, so that depends on what they have done for the bound.
    fn affordable_terms(&self, program: &Program) -> usize {
        let (mut stated, mut cut) = (0, 0);
        for row in program.active_rows().map(|row| row as usize) {
            *(if row < program.first_cut { &mut stated } else { &mut cut }) +=
                program.relaxation.rows[row].terms.len();
        }
        let (uncut, best) = (self.uncut.unwrap_or(0.0), self.bounds.1);
        let gain = ((best - uncut) / (1.0 + best.abs())).clamp(0.0, 1.0);
        (LEAST_TERMS + (stated as f64 * (0.5 + TERMS_PER_GAIN * gain)) as usize).saturating_sub(cut)
    }

    fn has_another_round(&mut self, program: &Program, gap: f64) -> bool {
        if self.rounds == MOST_ROUNDS || self.stalls == MOST_STALLS || self.worked > self.series_limit {
            if !self.is_due(program) {
                return false;
            }
            (self.rounds, self.stalls) = (0, 0);
        }
        if self.rounds == 0 {
            let (before, is_first) = (program.work(), self.worked == 0);
            self.series_limit = before
                + if is_first {
                    (SERIES_WORK.0 * before).min(before / 2 + SERIES_WORK.1)
                } else {
                    before / 2
                };
        }
        self.worked = program.work();
        let objective = program.point[0];
        self.uncut.get_or_insert(objective);
        let (first, last) = if self.rounds == 0 { (objective, objective) } else { self.bounds };
        let has_risen =
            objective - last > 1e-4 + 0.005 * (objective - first) + 0.005 * gap.min(0.1 * objective.abs());
        self.stalls = if has_risen { 0 } else { self.stalls + 1 };
        (self.rounds, self.bounds) = (self.rounds + 1, (first, objective));
        true
    }
}

/// The model's own rows that are in the simplex.
fn stated_rows(program: &Program) -> Vec<u32> {
    program.active_rows().filter(|&row| (row as usize) < program.first_cut).collect()
}
