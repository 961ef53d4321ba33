//! One iteration of the dual simplex: the pivot row, a ratio test that flips the bounds which it passes,
//! and the change of basis.

use super::lu::{Entry, NOISE, nonzeros, subtract};
use super::{DUAL_TOLERANCE, Place, Simplex};

const LEAST_PIVOT: f64 = 1e-8;
const MOST_UPDATES: usize = 80;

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
    /// By row, as is `column`.
    pub row: Vec<f64>,
    column: Vec<f64>,
    multipliers: Vec<Entry>,
    /// By variable, and 0 between uses.
    sums: Vec<f64>,
    /// The pivot row's entries for nonbasic variables.
    pub pivot_row: Vec<Entry>,
    breakpoints: Vec<Breakpoint>,
    /// Some variable may rest on the stand-in for an infinite bound.
    pub may_drift: bool,
}

impl Scratch {
    pub fn resize(&mut self, rows: usize, variables: usize) {
        self.row.resize(rows, 0.0);
        self.column.resize(rows, 0.0);
        self.sums.resize(variables, 0.0);
    }
}

impl Simplex {
    /// Takes the variable at `position` to the bound that it violates. False if nothing can.
    pub(super) fn iterate(&mut self, position: usize) -> bool {
        let leaving = self.variables[self.basis[position] as usize];
        let (bound, place, sign) = if leaving.value < leaving.lower {
            (leaving.lower, Place::Lower, -1.0)
        } else {
            (leaving.upper, Place::Upper, 1.0)
        };
        self.compute_pivot_row(position);
        let Some((flips, chosen)) = self.ratio_test(sign, (leaving.value - bound).abs()) else {
            return false;
        };
        let entering = chosen.variable as usize;
        let column = &mut self.scratch.column;
        column.fill(0.0);
        match entering.checked_sub(self.columns.len()) {
            None => self.factors.steps += subtract(column, -1.0, self.columns.get(entering)),
            Some(row) => column[row] = 1.0,
        }
        self.factors.solve_entering(column);
        let pivot = column[position];
        // The row and the column each give the pivot, and disagree when the factors have decayed.
        let is_accurate = (pivot.abs() - chosen.rate).abs() <= 1e-7 * chosen.rate;
        if !is_accurate && self.factors.update_count() > 0 {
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
        let leaving = &mut self.variables[self.basis[position] as usize];
        let step = (leaving.value - bound) / pivot;
        (leaving.value, leaving.place, leaving.reduced_cost) = (bound, place, -dual_step);
        self.exchange(position, entering, pivot, step);
        self.factors.update(position, pivot);
        self.is_stale = !is_accurate || self.factors.update_count() >= MOST_UPDATES;
        self.iterations += 1;
        true
    }

    fn compute_pivot_row(&mut self, position: usize) {
        let Scratch { row, multipliers, sums, pivot_row, .. } = &mut self.scratch;
        self.factors.solve_leaving(position, row);
        nonzeros(row, multipliers);
        let (n, mut steps) = (self.columns.len(), 0);
        multipliers.iter().for_each(|&(i, value)| steps += subtract(sums, -value, self.rows.get(i as usize)));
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
                for &(k, _) in self.rows.get(i as usize) {
                    collect(k as usize, std::mem::take(&mut sums[k as usize]));
                }
            }
        }
        self.factors.steps += steps + n.min(2 * steps) + 10 * pivot_row.len() + 3 * row.len() + 100;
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
        self.factors.steps += 20 * breakpoints.len();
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
    fn exchange(&mut self, position: usize, entering: usize, pivot: f64, step: f64) {
        let weight: f64 = self.scratch.multipliers.iter().map(|entry| entry.1 * entry.1).sum();
        self.factors.solve(&mut self.scratch.row);
        for i in 0..self.basis.len() {
            let entry = self.scratch.column[i];
            if entry.abs() > NOISE && i != position {
                let (variable, ratio) = (&mut self.variables[self.basis[i] as usize], entry / pivot);
                variable.value -= step * entry;
                variable.weight =
                    (variable.weight + ratio * (ratio * weight - 2.0 * self.scratch.row[i])).max(1e-4);
                self.rate(i);
                self.factors.steps += 6;
            }
        }
        let variable = &mut self.variables[entering];
        variable.value += step;
        variable.weight = (weight / (pivot * pivot)).max(1e-4);
        (variable.place, variable.position, variable.reduced_cost) = (Place::Basic, position as u32, 0.0);
        self.basis[position] = entering as u32;
        self.rate(position);
        self.factors.steps += 3 * self.basis.len();
    }
}
