//! What the relaxation does at a node: it re-solves, takes in violated rows and cuts, and draws its
//! conclusions.

use super::branching::PseudoCosts;
use super::changes::Changes;
use super::cuts::Cutter;
use super::program::Program;
use super::proof::Proofs;
use super::simplex::{Entry, Outcome};
use crate::constraints::relaxation::Relaxation;
use crate::kernel::{Cell, Store, Update};

/// The most work for one visit to the root, and to any other node while the relaxation has done little.
const ROOT_WORK: u64 = 1_000_000_000;
const NODE_WORK: u64 = 300_000;
/// The most rounds of rows and cuts in one visit to a node below the root, where its solution is fractional, and in any visit.
const MOST_ROUNDS: (u32, u32) = (4, 500);
/// Below the root, looking for violated rows takes at most one part in this many of the work.
const SEPARATION_SHARE: u64 = 5;

pub struct LpPropagator {
    pub program: Program,
    pub proofs: Proofs,
    pub changes: Changes,
    pub pseudo_costs: PseudoCosts,
    pub cutter: Cutter,
    multipliers: Vec<Entry>,
    /// It runs until the store has done this much work, but not while it is paused.
    pub runs_until: u64,
    pub is_paused: bool,
    /// The objective's maximum at the last solve.
    pub cutoff: f64,
    /// The work at which a solve at the root gives up.
    pub root_limit: u64,
    /// The best bound at the root so far, and whether all rows and cuts were ever satisfied there.
    pub root_bound: f64,
    pub is_root_solved: bool,
    /// A series of cuts at the root is under way.
    pub is_cutting: bool,
    is_below_root: bool,
    /// How the last solve ended.
    pub outcome: Outcome,
    pub failures: u64,
    /// The work at which next to look for violated rows below the root.
    separate_at: u64,
    /// The iterations, objective and cutoff of the last bound, the number of such states so far, and the
    /// number of the one that holds at this node.
    bounded: ((u64, f64, f64), i64, Cell),
    /// The part of the program's work that the store has been told of.
    reported: u64,
}

impl LpPropagator {
    pub fn new(relaxation: Relaxation, store: &mut Store) -> Self {
        let program = Program::new(relaxation, store);
        Self {
            proofs: Proofs::new(store),
            changes: Changes::new(&program, store),
            pseudo_costs: PseudoCosts::new(program.root.len()),
            cutter: Cutter::new(),
            program,
            multipliers: Vec::new(),
            runs_until: u64::MAX,
            is_paused: false,
            cutoff: f64::INFINITY,
            root_limit: u64::MAX,
            root_bound: f64::NEG_INFINITY,
            is_root_solved: false,
            is_cutting: true,
            is_below_root: false,
            outcome: Outcome::Unfinished,
            failures: 0,
            separate_at: 0,
            bounded: ((0, f64::NAN, f64::NAN), 0, store.new_cell(0)),
            reported: 0,
        }
    }

    pub fn propagate(&mut self, store: &mut Store) -> Update {
        let was_below_root = std::mem::replace(&mut self.is_below_root, store.level() > 0);
        if was_below_root && store.level() == 0 && self.is_root_solved {
            self.program.simplex.return_to_anchor();
        }
        self.changes.pass_on(&mut self.program, store);
        let objective = self.program.column_at(0);
        let cutoff = objective.reals(objective.bounds(store)).1;
        self.cutoff = cutoff;
        let result = self.solve(cutoff, store);
        self.failures += u64::from(result.is_err());
        let objective = if result.is_ok() { self.program.value_at(0) } else { cutoff };
        if store.level() == 0 {
            self.root_bound = self.root_bound.max(objective);
        }
        store.work += self.program.work() - std::mem::replace(&mut self.reported, self.program.work());
        result
    }

    fn solve(&mut self, cutoff: f64, store: &mut Store) -> Update {
        let is_root = store.level() == 0;
        let limit = if is_root {
            self.root_limit.min(self.program.work() + ROOT_WORK)
        } else {
            self.program.work() + NODE_WORK.max(self.program.work() / 50)
        };
        let mut stop_at =
            cutoff + if self.program.column_at(0).is_integer() { 1e-3 } else { 1e-9 } + 1e-9 * cutoff.abs();
        // The rounds so far, and those since the last iteration.
        let (mut rounds, mut idle, mut was_final) = (0, 0, false);
        loop {
            let iterations = self.program.simplex.iterations;
            self.outcome = self.program.solve(limit.saturating_sub(self.program.work()), stop_at);
            match self.outcome {
                Outcome::Infeasible(variable) => {
                    let sign = if self.program.simplex.is_too_low(variable) { 1.0 } else { -1.0 };
                    self.prove(variable, sign, store)?;
                    self.program.simplex.invalidate();
                    return Ok(());
                }
                Outcome::CutOff => {
                    self.bound(cutoff, store)?;
                    stop_at = f64::INFINITY;
                }
                Outcome::Optimal | Outcome::Unbounded
                    if self.program.work() < limit && !store.is_cancelled() =>
                {
                    // Values for continuous variables are of no use unless they satisfy every row, under the true costs.
                    let is_final = self.program.has_reals && self.program.fractional().next().is_none();
                    was_final |= is_final;
                    (rounds, idle) =
                        (rounds + 1, if self.program.simplex.iterations > iterations { 0 } else { idle + 1 });
                    let may_separate = idle <= 3
                        && rounds <= if is_root || is_final { MOST_ROUNDS.1 } else { MOST_ROUNDS.0 };
                    if is_root {
                        self.program.simplex.anchor();
                    }
                    if !((may_separate && self.separate(cutoff, is_final, store))
                        || self.program.perturb(!was_final))
                    {
                        return self.bound(cutoff, store);
                    }
                }
                _ => {
                    self.outcome = Outcome::Unfinished;
                    let bounded = self.bound(cutoff, store);
                    self.program.perturb(true);
                    return bounded;
                }
            }
        }
    }

    /// Tells whether the program has changed.
    fn separate(&mut self, cutoff: f64, is_final: bool, store: &Store) -> bool {
        let start = self.program.work();
        // Between series of cuts the root is a node like any other, or each restart would solve it anew.
        let is_root = store.level() == 0 && (self.is_cutting || self.cutter.is_due(&self.program));
        if start < self.separate_at && !is_root && !is_final {
            return false;
        }
        self.program.read_point(store);
        let gap = is_root.then(|| cutoff - self.program.value_at(0));
        let mut has_changed = self.program.admit(store);
        // Reduced costs say little while most rows are missing.
        if is_root && !is_final && (!has_changed || 2 * self.program.row_count() > self.program.first_cut) {
            self.program.simplex.sift();
        }
        has_changed =
            has_changed || (self.cutter.separate(&mut self.program, gap) && self.program.admit(store));
        // A change also costs new factors, which are about as dear again.
        let cost = (self.program.work() - start) * if has_changed { 2 } else { 1 };
        self.separate_at = self.separate_at.max(start.saturating_sub(20 * cost)) + SEPARATION_SHARE * cost;
        if is_root {
            self.separate_at = start;
            self.is_root_solved |= !has_changed;
            self.is_cutting = has_changed;
        }
        has_changed
    }

    /// Bounds the objective, and with it every column that has a reduced cost.
    fn bound(&mut self, cutoff: f64, store: &mut Store) -> Update {
        let (last, count, holding) = &mut self.bounded;
        let state = (self.program.simplex.iterations, self.program.value_at(0), cutoff);
        *count += i64::from(std::mem::replace(last, state) != state);
        if store.cell(*holding) == *count || !self.program.simplex.is_basic(0) {
            return Ok(());
        }
        store.set_cell(*holding, *count);
        self.prove(0, -1.0, store)
    }

    fn prove(&mut self, variable: usize, sign: f64, store: &mut Store) -> Update {
        self.program.multipliers(variable, sign, &mut self.multipliers);
        self.proofs.apply(&mut self.program, &mut self.multipliers, store)
    }
}
