//! Columns that are unlikely to enter the basis *sleep*: the iterations leave them out, and each answer is checked against them.
//! Those that would change it are priced in (Bixby, Gregory, Lustig, Marsten and Shanno 1992).

use super::sparse::{Vectors, dot};
use super::{LARGEST_SHIFT, Outcome, Place, Simplex};

/// So many open columns for each row stay awake, if there are at least twice as many.
const AWAKE_PER_ROW: usize = 5;
const LEAST_AWAKE: usize = 500;

impl Simplex {
    /// After a solve: puts the fixed columns to sleep, and of many others, those with the greatest reduced costs.
    pub fn sift(&mut self) {
        let most = LEAST_AWAKE.max(AWAKE_PER_ROW * self.rows.len());
        self.keep_awake(most);
    }

    pub(super) fn keep_awake(&mut self, most: usize) {
        let (mut fixed, mut open) = (Vec::new(), Vec::new());
        for (k, variable) in self.variables[..self.columns.len()].iter().enumerate() {
            let span = variable.upper - variable.lower;
            if variable.place != Place::Basic && !variable.is_asleep && span.is_finite() {
                if span == 0.0 { fixed.push(k) } else { open.push((variable.reduced_cost.abs() * span, k)) }
            }
        }
        self.factors.x.steps += 4 * self.columns.len();
        if open.len() > 2 * most {
            fixed.extend(
                open.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0)).2.iter().map(|column| column.1),
            );
        }
        if 4 * fixed.len() > open.len() {
            fixed.into_iter().for_each(|k| self.variables[k].is_asleep = true);
            self.list_awake();
        }
    }

    pub(super) fn awake_rows(&self) -> &Vectors {
        self.awake_rows.as_ref().unwrap_or(&self.rows)
    }

    pub(super) fn list_awake(&mut self) {
        self.awake_rows = self.variables.iter().any(|variable| variable.is_asleep).then(|| {
            let mut awake = Vectors::default();
            for row in 0..self.rows.len() {
                awake.push(
                    self.rows
                        .get(row)
                        .iter()
                        .copied()
                        .filter(|entry| !self.variables[entry.0 as usize].is_asleep),
                );
            }
            self.factors.x.steps += 2 * self.rows.entries.len();
            awake
        });
    }

    /// Wakes the columns whose moves would undo the outcome, and tells whether there were any.
    pub(super) fn wake_for(&mut self, outcome: Outcome) -> bool {
        if self.awake_rows.is_none() {
            return false;
        }
        if let Outcome::Infeasible(variable) = outcome {
            let sign = if self.is_too_low(variable) { 1.0 } else { -1.0 };
            self.scratch.duals.fill(0.0);
            self.scratch.multipliers.iter().for_each(|&(row, y)| self.scratch.duals[row as usize] = sign * y);
        } else {
            self.compute_duals();
        }
        let mut has_woken = false;
        for k in 0..self.columns.len() {
            let variable = &self.variables[k];
            if variable.is_asleep && variable.lower < variable.upper {
                // What a rise of the column does to the objective, or to the excess.
                let slope = match outcome {
                    Outcome::Infeasible(_) => dot(self.columns.get(k), &self.scratch.duals),
                    _ => self.reduced_cost(k),
                };
                self.factors.x.steps += 4 + self.columns.get(k).len();
                if (if variable.place == Place::Upper { slope } else { -slope }) > LARGEST_SHIFT / 10.0 {
                    (self.variables[k].is_asleep, has_woken) = (false, true);
                }
            }
        }
        self.factors.x.steps += 2 * self.columns.len();
        if has_woken {
            self.list_awake();
            self.is_stale = true;
        }
        has_woken
    }
}
