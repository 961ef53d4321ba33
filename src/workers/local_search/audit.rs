//! Holds a model's formulations to the checker and to evaluation from scratch, under random moves and undos.

use fastrand::Rng;

use super::formulation::{Formulation, Readout, Style};
use super::moves::{Moves, Tolerance};
use super::sets::{Members, expand};
use super::state::State;
use crate::analysis::Analysis;
use crate::model::check::check;
use crate::model::{Model, Solution};

/// The moves in each style, from the start and again from one solution.
const MOVES: usize = 25;

struct Audit<'a> {
    model: &'a Model,
    members: &'a Members,
    state: State,
    moves: Moves,
    readout: Readout,
}

/// `solutions` are some or all of the model's. Returns the number of assignments that were judged, which is 0 if local
/// search does not take the model.
pub fn audit(model: &Model, solutions: &[Solution], rng: &mut Rng) -> u64 {
    let Some((members, expanded)) = expand(model).filter(|_| model.floats.is_empty()) else { return 0 };
    let analysis = Analysis::of(expanded.as_ref().unwrap_or(model));
    if analysis.is_infeasible() {
        assert_eq!(solutions, []);
        return 0;
    }
    let mut judged = 0;
    for style in [Style::Plain, Style::Derived] {
        let start = |seed| Audit::new(model, &members, Formulation::new(&analysis, style)?, seed);
        let (Some(mut audit), Some(mut twin)) = (start(rng.u64(..)), start(0)) else { continue };
        judged += audit.wander(&mut twin, rng);
        // Deriving may leave out solutions. Defining leaves out none, but for those beyond the values that are searched.
        let is_modest =
            |solution: &&Solution| solution.ints.iter().all(|value| value.unsigned_abs() <= 1 << 20);
        for solution in rng.choose_multiple(solutions.iter().filter(is_modest), 8) {
            let assignment = audit.moves.assignment_of(&members.ints(solution));
            let is_loaded = assignment.is_some_and(|assignment| audit.go_to(&assignment));
            assert!(style == Style::Derived || (is_loaded && audit.judge()), "a row rejects {solution:?}");
        }
        judged += audit.wander(&mut twin, rng);
    }
    judged
}

impl<'a> Audit<'a> {
    fn new(model: &'a Model, members: &'a Members, formulation: Formulation, seed: u64) -> Option<Self> {
        let Formulation { network, objective, costs, decisions, arrangements, readout, .. } = formulation;
        let mut state = State::new(network, objective, costs, seed);
        let moves = Moves::new(decisions, arrangements, &state);
        let start = moves.start(&mut state);
        let mut audit = Self { model, members, state, moves, readout };
        audit.go_to(&start).then_some(audit)
    }

    /// Unlike the search, it never asks for a better cost.
    fn keep(&mut self) {
        self.state.network.commit();
        self.state.changes.clear();
    }

    fn go_to(&mut self, assignment: &[i64]) -> bool {
        let checkpoint = self.state.checkpoint();
        let is_settled = self.state.set_all(assignment);
        if is_settled {
            self.keep()
        } else {
            self.state.undo(checkpoint)
        }
        is_settled
    }

    fn sums(&self) -> Vec<i64> {
        self.state.network.rows.ids().map(|row| self.state.network.rows.sum(row)).collect()
    }

    /// Whether the assignment is a solution, on which the rows and the checker must agree.
    fn judge(&self) -> bool {
        let (network, rows) = (&self.state.network, &self.state.network.rows);
        assert_eq!(self.sums(), self.readout.sums_from_scratch(network), "{:?}", self.state.assignment());
        let penalty: f64 = rows.ids().map(|row| rows.weight(row) * rows.violation(row) as f64).sum();
        assert_eq!(rows.all_hold(), penalty == 0.0);
        let solution = self.members.solution(self.model, self.readout.read(network));
        let verdict = check(self.model, &solution);
        assert_eq!(
            self.state.cost_of_solution().is_some(),
            verdict.is_ok(),
            "the checker says {verdict:?} of {solution:?}"
        );
        verdict.is_ok()
    }

    /// The twin goes straight to each assignment that is kept, so its invariants get there by another way.
    fn wander(&mut self, twin: &mut Self, rng: &mut Rng) -> u64 {
        let (kinds, tolerance) =
            (self.moves.kinds(&self.state), Tolerance { limit: f64::INFINITY, temperature: 1.0 });
        self.judge();
        for _ in 0..MOVES {
            let (start, before) = (self.state.checkpoint(), self.sums());
            let mut made = self.moves.make(kinds[rng.usize(..kinds.len())], tolerance, &mut self.state);
            if made.is_some() && rng.bool() {
                made = self.moves.repair_after(start, 2, State::energy, &mut self.state);
            }
            made.inspect(|()| _ = self.judge());
            if made.is_none() || rng.bool() {
                self.state.undo(start);
                assert_eq!(self.sums(), before);
                continue;
            }
            self.keep();
            let rows = &self.state.network.rows;
            let mut violated = rows.violated().to_vec();
            violated.sort_unstable();
            assert!(rows.ids().filter(|&row| rows.violation(row) > 0).eq(violated));
            if !self.readout.may_have_cycles() {
                assert!(twin.go_to(&self.state.assignment()));
                assert_eq!(twin.sums(), self.sums());
            }
        }
        MOVES as u64
    }
}
