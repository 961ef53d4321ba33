//! Gomory's mixed-integer cuts: the roundings of rows of the tableau.

use super::Separator;
use super::knapsack::Knapsack;
use crate::constraints::relaxation::Row;
use crate::lp::program::{Program, fraction};
use crate::lp::simplex::Entry;

/// The rows that one round tries, at least, and the terms that a cut may always have.
const LEAST_ROWS: usize = 50;
const LEAST_LENGTH: usize = 100;

pub struct Gomory;

impl Separator for Gomory {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        let mut slots: Vec<usize> =
            program.fractional().filter(|&slot| fraction(program.value_at(slot)) > 0.02).collect();
        slots.sort_by(|&a, &b| fraction(program.value_at(b)).total_cmp(&fraction(program.value_at(a))));
        let (mut rows, longest) = (Vec::new(), LEAST_LENGTH + program.columns.len() / 20);
        let limit = program.work() + 1000 * (100 + program.row_count() as u64);
        for slot in slots.into_iter().take(LEAST_ROWS + program.row_count() / 10) {
            program.multipliers(slot, 1.0, &mut rows);
            for _ in 0..2 {
                cuts.extend(rounding(&rows, &[1.0], program).filter(|cut| cut.terms.len() <= longest));
                rows.iter_mut().for_each(|entry| entry.1 = -entry.1);
            }
            if program.work() > limit {
                break;
            }
        }
        // The sum of rows that bounds the objective, rounded by the costs, tells how many items must be paid for.
        if program.simplex.is_basic(0) {
            program.multipliers(0, -1.0, &mut rows);
            rows.retain(|entry| program.relaxation.rows[entry.0 as usize].terms[0].0 != 0);
            cuts.extend(rounding(&rows, &[], program));
        }
    }
}

fn rounding(rows: &[Entry], divisors: &[f64], program: &mut Program) -> Option<Row> {
    Knapsack::of(rows, program)?.cut(divisors, program)
}
