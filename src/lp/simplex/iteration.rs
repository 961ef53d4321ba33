//! One iteration of the dual simplex: the pivot row, a ratio test that flips the bounds which it passes,
//! and the change of basis.

use super::sparse::{Entry, NOISE};
use super::{DUAL_TOLERANCE, Place, RETIRED, Simplex, Variable};

const LEAST_PIVOT: f64 = 1e-8;
/// The least and the most updates between two factorisations. In between, the next is due once the updates have cost as much.
const UPDATES: (usize, usize) = (30, 3000);

/// A nonbasic variable whose reduced cost reaches 0 as the dual step grows.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: u32,
    step: f64,
    /// The magnitude of its entry in the pivot row.
    rate: f64,
    /// How much of the leaving variable's excess a flip of this one removes.
    relief: f64,
}

#[derive(Default)]
pub struct Scratch {
    /// By row.
    pub duals: Vec<f64>,
    /// The leaving variable's row of the basis's inverse.
    pub multipliers: Vec<Entry>,
    /// The entering column in terms of the basis.
    column: Vec<Entry>,
    /// The result of any other solve.
    pub moves: Vec<Entry>,
    /// By variable, and 0 between uses.
    sums: Vec<f64>,
    /// The pivot row's entries for nonbasic variables.
    pub pivot_row: Vec<Entry>,
    breakpoints: Vec<Breakpoint>,
    /// Some variable may rest on the stand-in for an infinite bound.
    pub may_drift: bool,
    /// The last iteration found the factors inaccurate.
    pub has_decayed: bool,
    /// The variables as they were before a trial.
    pub saved: Vec<Variable>,
}

impl Scratch {
    pub fn resize(&mut self, rows: usize, variables: usize) {
        self.duals.resize(rows, 0.0);
        self.sums.resize(variables, 0.0);
    }
}

impl Simplex {
    /// Takes a basic variable to the bound that it violates. False if nothing can.
    pub(super) fn iterate(&mut self, variable: usize) -> bool {
        let leaving @ Variable { slot, .. } = self.variables[variable];
        let (bound, place, sign) = if leaving.value < leaving.lower {
            (leaving.lower, Place::Lower, -1.0)
        } else {
            (leaving.upper, Place::Upper, 1.0)
        };
        self.compute_pivot_row(slot);
        let Some((flips, chosen)) = self.ratio_test(sign, (leaving.value - bound).abs()) else {
            return false;
        };
        let entering = chosen.variable as usize;
        let unit = [(entering.wrapping_sub(self.columns.len()) as u32, 1.0)];
        let column = if entering < self.columns.len() { self.columns.get(entering) } else { &unit };
        self.factors.solve_entering(column, &mut self.scratch.column);
        let place_of_pivot = self.scratch.column.binary_search_by(|entry| slot.cmp(&entry.0));
        let pivot = place_of_pivot.map_or(0.0, |at| self.scratch.column[at].1);
        // The row and the column each give the pivot, and disagree when the factors have decayed.
        self.scratch.has_decayed = (pivot.abs() - chosen.rate).abs() > 1e-7 * chosen.rate;
        if self.scratch.has_decayed && self.factors.update_count() > 0 {
            self.is_stale = true;
            return true;
        }
        if pivot.abs() < NOISE {
            return false;
        }
        let dual_step = sign * chosen.step;
        for &(k, entry) in &self.scratch.pivot_row {
            self.variables[k as usize].reduced_cost -= dual_step * entry;
        }
        for i in 0..flips {
            self.flip(self.scratch.breakpoints[i].variable as usize);
        }
        self.follow_shift();
        let leaving = &mut self.variables[variable];
        let step = (leaving.value - bound) / pivot;
        (leaving.value, leaving.place, leaving.reduced_cost) = (bound, place, -dual_step);
        self.exchange(slot, entering, pivot, step);
        self.factors.update(slot, pivot);
        let most = if self.factors.update_steps > self.refresh_steps { UPDATES.0 } else { UPDATES.1 };
        self.is_stale = self.scratch.has_decayed || self.factors.update_count() >= most;
        self.iterations += 1;
        true
    }

    fn compute_pivot_row(&mut self, slot: u32) {
        let Scratch { multipliers, sums, pivot_row, .. } = &mut self.scratch;
        self.factors.solve_leaving(slot, multipliers);
        let (rows, n, mut steps) = (self.awake_rows.as_ref().unwrap_or(&self.rows), self.columns.len(), 0);
        for &(i, value) in &*multipliers {
            rows.get(i as usize).iter().for_each(|&(k, a)| sums[k as usize] += value * a);
            steps += rows.get(i as usize).len();
        }
        pivot_row.clear();
        let mut collect = |k: usize, value: f64| {
            if value.abs() > NOISE && self.variables[k].place != Place::Basic {
                pivot_row.push((k as u32, value));
            }
        };
        multipliers.iter().for_each(|&(i, value)| collect(n + i as usize, value));
        if 2 * steps > n {
            (0..n).for_each(|k| collect(k, std::mem::take(&mut sums[k])));
        } else {
            for &(i, _) in &*multipliers {
                for &(k, _) in rows.get(i as usize) {
                    collect(k as usize, std::mem::take(&mut sums[k as usize]));
                }
            }
        }
        self.factors.x.steps += steps + n.min(2 * steps) + 10 * pivot_row.len() + 100;
    }

    /// The number of breakpoints to flip, which then stand first, and the one that enters.
    fn ratio_test(&mut self, sign: f64, excess: f64) -> Option<(usize, Breakpoint)> {
        let Scratch { pivot_row, breakpoints, .. } = &mut self.scratch;
        breakpoints.clear();
        // No step goes past a variable whose flip alone would remove the excess.
        let mut limit = f64::INFINITY;
        for &(k, entry) in &*pivot_row {
            let variable = &self.variables[k as usize];
            let (rate, room) = match variable.place {
                Place::Lower => (sign * entry, variable.reduced_cost),
                Place::Upper => (-sign * entry, -variable.reduced_cost),
                Place::Free | Place::Basic => (entry.abs(), 0.0),
            };
            if rate > LEAST_PIVOT && variable.lower < variable.upper && room <= limit * rate {
                let (room, relief) = (room.max(0.0), rate * (variable.upper - variable.lower));
                breakpoints.push(Breakpoint { variable: k, step: room / rate, rate, relief });
                if relief >= excess {
                    limit = limit.min((room + DUAL_TOLERANCE) / rate);
                }
            }
        }
        breakpoints.retain(|point| point.step <= limit);
        breakpoints.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
        self.factors.x.steps += 20 * breakpoints.len();
        let mut left = excess - self.tolerance / 2.0;
        let last = breakpoints.iter().position(|point| {
            left -= point.relief;
            left <= 0.0
        })?;
        // Of those that are as good as tied, the largest pivot is the safest (Harris 1973).
        let (mut best, mut tie) = (last, f64::INFINITY);
        for (i, point) in breakpoints.iter().enumerate().skip(last) {
            if point.step > tie {
                break;
            }
            tie = tie.min(point.step + DUAL_TOLERANCE / point.rate);
            best = if point.rate > breakpoints[best].rate { i } else { best };
        }
        // A shorter step is better than a tiny pivot.
        let least = breakpoints[..last].iter().fold(0.0, |most, point| point.rate.max(most)).min(1.0) / 100.0;
        if breakpoints[best].rate < least {
            best = breakpoints[..last].iter().rposition(|point| point.rate >= least)?;
        }
        Some((best.min(last), breakpoints[best]))
    }

    fn flip(&mut self, k: usize) {
        let variable = &mut self.variables[k];
        let old = variable.value;
        (variable.place, variable.value) = match variable.place {
            Place::Lower => (Place::Upper, variable.upper),
            _ => (Place::Lower, variable.lower),
        };
        let step = variable.value - old;
        self.note_step(k, step);
    }

    /// Moves the entering variable by `step` and into the basis, and updates the edges' weights.
    fn exchange(&mut self, slot: u32, entering: usize, pivot: f64, step: f64) {
        let weight: f64 = self.scratch.multipliers.iter().map(|entry| entry.1 * entry.1).sum();
        self.factors.solve(&self.scratch.multipliers, &mut self.scratch.moves);
        let mut next = 0;
        for at in 0..self.scratch.column.len() {
            let ((other, entry), products) = (self.scratch.column[at], &self.scratch.moves);
            next += products[next..].iter().take_while(|product| product.0 > other).count();
            let product =
                products.get(next).filter(|product| product.0 == other).map_or(0.0, |product| product.1);
            if other != slot {
                let (k, ratio) = (self.basis[other as usize] as usize, entry / pivot);
                let variable = &mut self.variables[k];
                variable.value -= step * entry;
                variable.weight = (variable.weight + ratio * (ratio * weight - 2.0 * product)).max(1e-4);
                self.rate(k);
            }
        }
        self.factors.x.steps += 10 * self.scratch.column.len();
        let variable = &mut self.variables[entering];
        variable.value += step;
        variable.weight = (weight / (pivot * pivot)).max(1e-4);
        (variable.place, variable.slot, variable.reduced_cost) = (Place::Basic, self.basis.len() as u32, 0.0);
        self.basis[slot as usize] = RETIRED;
        self.basis.push(entering as u32);
        self.merits.set(slot, 0.0);
        self.merits.grow(self.basis.len());
        self.rate(entering);
    }
}
