//! Simulated annealing on the cost plus a price for violations, with nothing for the user to tune.
//!
//! The temperature is steered so that the part of the moves that go uphill follows a falling target, as in Lam and
//! Delosme (1988). The price is steered so that ever fewer rows are violated, and a row that stays violated gains
//! weight. Each kind of move gets work by how much its accepted moves change.

use super::Driver;
use crate::workers::local_search::moves::{Move, Moves, Tolerance};
use crate::workers::local_search::state::State;

/// The number of times in a run that the temperature is corrected.
const EPOCHS: u64 = 200;
/// The work that a kind of move gets at a time.
const BATCH: u64 = 1_000;
/// The quantiles of the exponential distribution that are kept. Beyond the last, it starts again.
const DRAWS: usize = 1 << 10;
/// The most repairs that follow one move.
const LONGEST_CHAIN: usize = 3;
/// The candidates for each of those repairs.
const REPAIR_SAMPLES: usize = 2;
/// The part of the moves that should go uphill at the start of a run, and at its end.
const UPHILL_RATES: (f64, f64) = (0.04, 0.00008);
/// A move that leaves the energy as it is counts as a change of this many temperatures.
const PLATEAU_FLUX: f64 = 0.05;
/// The part of the work that is shared evenly among the kinds of move.
const EVEN_SHARE: f64 = 0.1;
/// In this first part of a run, some rows may be violated without the price rising.
const LENIENT_PART: f64 = 0.8;
/// Over a whole run, the logarithm of the price can change by this much, and a row can gain as many unit weights.
const STEERING: f64 = 30.0;
/// The part of its gained weight that a row keeps from one epoch to the next.
const WEIGHT_KEPT: f64 = 0.95;

#[derive(Clone, Copy)]
struct Arm {
    kind: Move,
    /// Its moves are followed by repairs of what they break.
    is_compound: bool,
    /// The recent sums of its work, and of its changes of energy in temperatures, each times the sources that it set.
    flux: f64,
    work: f64,
    /// The work that it is due.
    credit: f64,
    share: f64,
}

pub struct Annealing {
    arms: Vec<Arm>,
    /// Draws from the exponential distribution.
    tolerances: Vec<f64>,
    temperature: f64,
    price: f64,
    /// The work at which the run began, and its length.
    began: u64,
    length: u64,
    epoch: u64,
    /// In this epoch.
    attempts: u64,
    climbs: u64,
}

impl Annealing {
    pub fn new(moves: &Moves, state: &State) -> Self {
        let arm =
            |kind, is_compound| Arm { kind, is_compound, flux: 1.0, work: 1.0, credit: 0.0, share: 0.0 };
        let has_rows = state.network.rows.ids().len() > 1;
        let kinds = moves.kinds(state).into_iter();
        let arms = kinds.flat_map(|kind| {
            [Some(arm(kind, false)), (has_rows && kind.may_be_repaired()).then(|| arm(kind, true))]
        });
        let step = state.objective.sum().map_or(1.0, |row| state.unit_weights[row.index()].recip());
        Self {
            arms: arms.flatten().collect(),
            tolerances: (0..DRAWS).map(|at| -((at as f64 + 0.5) / DRAWS as f64).ln()).collect(),
            temperature: 0.2 * step,
            price: step * if state.objective.sum().is_some() { 2.0 } else { 1.0 },
            began: 0,
            length: 0,
            epoch: 0,
            attempts: 0,
            climbs: 0,
        }
    }

    /// How many temperatures uphill a move may go.
    #[inline]
    fn tolerance(&self, state: &mut State) -> f64 {
        let mut tail = 0.0;
        loop {
            match state.rng.usize(..) % DRAWS {
                0 => tail += (DRAWS as f64).ln(),
                at => return tail + self.tolerances[at],
            }
        }
    }

    fn run_batch(&mut self, arm: usize, moves: &mut Moves, state: &mut State) {
        let (Arm { kind, is_compound, .. }, started, temperature) =
            (self.arms[arm], state.work(), self.temperature);
        let (mut energy, mut flux) = (state.energy(), 0.0);
        let mut start = state.checkpoint();
        while state.work() < started + BATCH {
            // A jump draws by the temperature itself.
            let limit =
                if matches!(kind, Move::Jump) { f64::INFINITY } else { temperature * self.tolerance(state) };
            self.attempts += 1;
            let mut made = moves.make(kind, Tolerance { limit, temperature }, state);
            for _ in (0..LONGEST_CHAIN).filter(|_| is_compound) {
                if made.is_some() && state.energy() - energy > limit {
                    made = moves.repair_after(start, REPAIR_SAMPLES, State::energy, state);
                }
            }
            let change = state.energy() - energy;
            if made.is_none() || change > limit {
                state.undo(start);
                if matches!(kind, Move::Repair) && state.network.rows.all_hold() {
                    break;
                }
                continue;
            }
            self.climbs += u64::from(change > 1e-9 * temperature);
            flux += ((change.abs() / temperature).min(10.0) + PLATEAU_FLUX) * state.changes.len() as f64;
            state.commit();
            (energy, start) = (state.energy(), state.checkpoint());
        }
        let (arm, work) = (&mut self.arms[arm], (state.work() - started) as f64);
        (arm.flux, arm.work, arm.credit) =
            (arm.flux + flux, arm.work + work, arm.credit - work.max(BATCH as f64) / arm.share);
    }

    fn share_out(&mut self, state: &State) {
        let merit = |arm: &Arm| (arm.flux / arm.work).powf(0.85);
        let (total, count) = (self.arms.iter().map(merit).sum::<f64>().max(1e-12), self.arms.len() as f64);

        for arm in &mut self.arms {
            arm.share = EVEN_SHARE / count
                + (1.0 - EVEN_SHARE) * merit(arm) / total
                + arm.kind.bonus(state.is_constrained());
            (arm.flux, arm.work) = (0.9 * arm.flux, 0.9 * arm.work);
        }
    }

    fn progress(&self, state: &State) -> f64 {
        (state.work() - self.began) as f64 / self.length as f64
    }

    fn end_epoch(&mut self, state: &mut State) {
        let (first, last) = UPHILL_RATES;
        let target = first * (last / first).powf(self.progress(state));
        let error = ((target * self.attempts as f64 + 1.0) / (self.climbs as f64 + 1.0)).ln();
        self.temperature *= (0.15 * error.clamp(-2.0, 2.0)).exp();
        self.temperature = self.temperature.clamp(1e-3, 1e18);

        (self.attempts, self.climbs) = (0, 0);
        let rows = &mut state.network.rows;
        for (row, &unit) in rows.ids().zip(&state.unit_weights) {
            rows.set_weight(row, unit + WEIGHT_KEPT * (rows.weight(row) - unit));
        }
        rows.recount();
        state.network.steps += state.unit_weights.len() as u64;
        self.share_out(state);
    }

    /// After this part of the run has passed.
    fn steer_weights(&mut self, part: f64, state: &mut State) {
        let (progress, rows) = (self.progress(state), &mut state.network.rows);
        let allowed = 0.1 * (rows.ids().len() as f64).sqrt() * (1.0 - progress / LENIENT_PART).max(0.0);
        let violated = rows.violated().len();
        if state.objective.sum().is_some() {
            let step = (STEERING * part).min(0.05);
            state.penalty_price *= (if violated as f64 > allowed { step } else { -step }).exp();
            state.penalty_price = state.penalty_price.clamp(1e-3, 1e18);
        }
        for at in 0..violated {
            let row = rows.violated()[at];
            rows.set_weight(row, rows.weight(row) + state.unit_weights[row.index()] * STEERING * part);
        }
        state.network.steps += violated as u64;
    }
}

impl Driver for Annealing {
    fn least_part(&self, state: &State) -> f64 {
        // It gains only at the end of a run, and the next driver often reaps the last of that gain.
        if state.objective.sum().is_some() { 0.5 } else { super::LEAST_PART }
    }

    fn begin(&mut self, length: u64, _: &mut Moves, state: &mut State) {
        if let Some(best) = state.best.clone() {
            state.load(&best);
        }
        state.demand_improvement();
        state.allow_any_cost();
        state.reset_weights();
        state.penalty_price = self.price;
        (self.began, self.length, self.epoch) = (state.work(), length, 0);

        self.share_out(state);
    }

    fn advance(&mut self, moves: &mut Moves, state: &mut State) -> bool {
        let before = self.progress(state);
        let arm = (0..self.arms.len()).max_by(|&a, &b| self.arms[a].credit.total_cmp(&self.arms[b].credit));
        self.run_batch(arm.expect("there is always a kind of move"), moves, state);
        let progress = self.progress(state);
        self.steer_weights(progress - before, state);
        if (progress * EPOCHS as f64) as u64 > self.epoch {
            self.epoch = (progress * EPOCHS as f64) as u64;
            self.end_epoch(state);
        }
        if progress < 0.5 {
            self.price = state.penalty_price;
        }

        progress < 1.0
    }
}
