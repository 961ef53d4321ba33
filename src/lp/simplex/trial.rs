//! A few iterations under other bounds, which leave no trace.

use super::{Place, RETIRED, Simplex};

impl Simplex {
    /// What the first column rises to within so many iterations, once a basic column has these bounds. It is infinite if the rows
    /// cannot be met, and the iterations stop above `cutoff`. Only after a solve.
    pub fn try_bounds(
        &mut self,
        column: usize,
        (lower, upper): (f64, f64),
        iterations: usize,
        cutoff: f64,
    ) -> f64 {
        debug_assert!(self.is_basic(column) && !self.is_stale);
        let mut saved = std::mem::take(&mut self.scratch.saved);
        saved.clone_from(&self.variables);
        let (slots, updates, count) = (self.basis.len(), self.factors.update_count(), self.iterations);
        let update_steps = self.factors.update_steps;

        let variable = self.variables[column];
        self.set_bounds(column, lower.max(variable.lower), upper.min(variable.upper));
        let mut is_feasible = true;
        for _ in 0..iterations {
            let Some(leaving) = self.leaving().filter(|_| self.value(0) <= cutoff) else { break };
            is_feasible = self.iterate(leaving);
            // The factors may grow past their usual size, but must not have decayed.
            self.is_stale = false;
            if !is_feasible || self.scratch.has_decayed {
                break;
            }
        }
        let reached = if is_feasible { self.value(0) } else { f64::INFINITY };

        self.scratch.saved = std::mem::replace(&mut self.variables, saved);
        self.factors.undo_updates(updates);
        (self.iterations, self.factors.update_steps) = (count, update_steps);
        for variable in self.basis.split_off(slots).into_iter().filter(|&variable| variable != RETIRED) {
            self.merits.set(self.scratch.saved[variable as usize].slot, 0.0);
        }
        for k in 0..self.variables.len() {
            if self.variables[k].place == Place::Basic {
                self.basis[self.variables[k].slot as usize] = k as u32;
                self.rate(k);
            }
        }
        self.factors.x.steps += 8 * self.variables.len();
        reached
    }
}
