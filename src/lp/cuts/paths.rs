//! Roundings of single rows, and of short sums of rows in which continuous columns cancel (Marchand and Wolsey 2001).
//!
//! A flow that a switch bounds, as in `x ≤ 90 y`, is measured from that bound where it is the nearest. The rounding is then a flow
//! cover (Louveaux and Wolsey 2003).

use super::knapsack::Knapsack;
use super::{Separator, stated_rows};
use crate::constraints::relaxation::Row;
use crate::lp::program::{INTEGRALITY, Program, fraction};
use crate::lp::simplex::Entry;

/// The most rows in a sum, beside the bounds, and the most terms in any but the first.
const LONGEST_PATH: usize = 8;
const LONGEST_ROW: usize = 300;
/// An integer column with a greater span counts as continuous here.
const WIDE: f64 = 10.0;

#[derive(Default)]
pub struct Paths {
    /// By continuous column: the rows that bound it by a switch, and its other rows. Empty until the first round.
    bounds: Vec<Vec<u32>>,
    rows: Vec<Vec<u32>>,
    /// Where the next round starts, if the last ran out of work.
    cursor: usize,
}

/// The bound of a continuous column that the point is nearest to.
#[derive(Clone, Copy)]
struct Nearest {
    distance: f64,
    /// Unless it is a plain bound: its row, and the column's coefficient there.
    row: Option<Entry>,
}

fn is_continuous(program: &Program, column: u32) -> bool {
    let (min, max) = program.range(column);
    !program.relaxation.columns[column as usize].is_integer() || max - min > WIDE
}

fn coefficient(row: &Row, column: u32) -> Option<f64> {
    row.terms.binary_search_by_key(&column, |term| term.0).ok().map(|at| row.terms[at].1)
}

fn slack(program: &Program, row: &Row) -> f64 {
    let activity = program.activity(row);
    (row.upper - activity).min(activity - row.lower).max(0.0)
}

impl Paths {
    fn index(&mut self, program: &mut Program) {
        (self.bounds, self.rows) =
            (vec![Vec::new(); program.root.len()], vec![Vec::new(); program.root.len()]);
        for (i, row) in (0..).zip(&program.relaxation.rows[..program.first_cut]) {
            if row.terms.len() <= LONGEST_ROW && row.terms[0].0 != 0 {
                let continuous =
                    Vec::from_iter(row.terms.iter().filter(|term| is_continuous(program, term.0)));
                let lists = if (row.terms.len(), continuous.len()) == (2, 1) {
                    &mut self.bounds
                } else {
                    &mut self.rows
                };
                continuous.into_iter().for_each(|term| lists[term.0 as usize].push(i));
            }
        }
        program.work += 2 * program.relaxation.size() as u64;
    }

    /// By column; the distance is 0 for an integer one.
    fn nearest_bounds(&self, program: &mut Program) -> Vec<Nearest> {
        let nearest = |column: u32| {
            let ((min, max), value) = (program.range(column), program.point[column as usize]);
            let distance = if is_continuous(program, column) { (value - min).min(max - value) } else { 0.0 };
            let mut nearest = Nearest { distance, row: None };
            for &i in &self.bounds[column as usize] {
                let row = &program.relaxation.rows[i as usize];
                if let Some(a) = coefficient(row, column)
                    && let distance = slack(program, row) / a.abs()
                    && distance <= nearest.distance + 1e-9
                {
                    nearest = Nearest { distance, row: Some((i, a)) };
                }
            }
            nearest
        };
        let all = (0..program.root.len() as u32).map(nearest).collect();
        program.work += 3 * program.root.len() as u64;
        all
    }

    /// Rounds the first row, and ever longer sums that start with it.
    fn follow(&self, first: Entry, nearest: &[Nearest], program: &mut Program, cuts: &mut Vec<Row>) {
        let mut path = vec![first];
        loop {
            program.coefficients.reset(program.root.len());
            for &(i, y) in &path {
                program.coefficients.add(y, &program.relaxation.rows[i as usize].terms);
            }
            let terms = Vec::from_iter(
                program.coefficients.iter().filter(|term| term.1.has_sign()).map(|(j, sum)| (j, sum.value)),
            );
            let bounds =
                terms.iter().filter_map(|&(j, a)| nearest[j as usize].row.map(|(row, b)| (row, -a / b)));
            let rows = Vec::from_iter(path.iter().copied().chain(bounds.filter(|bound| bound.0 != first.0)));
            program.work += 20 + 4 * terms.len() as u64;
            let found = Knapsack::of(&rows, program).and_then(|knapsack| knapsack.cut(&[], program));
            let is_done = found.is_some() || path.len() == LONGEST_PATH;
            cuts.extend(found);
            let Some(next) = self.next_row(&path, terms, nearest, program).filter(|_| !is_done) else {
                return;
            };
            path.push(next);
        }
    }

    /// The multiple of a tight row that cancels the column which is furthest from its bounds.
    fn next_row(
        &self,
        path: &[Entry],
        mut terms: Vec<Entry>,
        nearest: &[Nearest],
        program: &mut Program,
    ) -> Option<Entry> {
        terms.retain(|term| nearest[term.0 as usize].distance > 1e-6);
        // One that only adds to the left-hand side is dropped in the rounding, and need not cancel as urgently.
        let harm =
            |&(j, a): &Entry| nearest[j as usize].distance * a.abs() * if a < 0.0 { 1.0 } else { 1e-3 };
        terms.sort_by(|a, b| harm(b).total_cmp(&harm(a)));
        terms.into_iter().take(5).find_map(|(column, a)| {
            let unused =
                self.rows[column as usize].iter().take(50).filter(|&&i| path.iter().all(|used| used.0 != i));
            let rows = unused.map(|&i| (i, &program.relaxation.rows[i as usize]));
            let work: usize = rows.clone().map(|(_, row)| row.terms.len()).sum();
            let tight =
                rows.filter(|(_, row)| slack(program, row) < 1e-6).min_by_key(|(_, row)| row.terms.len());
            let next = tight.and_then(|(i, row)| Some((i, -a / coefficient(row, column)?)));
            program.work += work as u64 / 2;
            next
        })
    }
}

impl Separator for Paths {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        if self.rows.is_empty() {
            self.index(program);
        }
        let (nearest, mut firsts) = (self.nearest_bounds(program), stated_rows(program));
        let (limit, start) =
            (program.work() + 3000 * (100 + firsts.len() as u64), self.cursor % firsts.len().max(1));
        firsts.rotate_left(start);
        for i in firsts {
            let row = &program.relaxation.rows[i as usize];
            let has_continuous = row.terms.iter().any(|term| is_continuous(program, term.0));
            let is_fractional =
                row.terms.iter().any(|term| fraction(program.point[term.0 as usize]) > INTEGRALITY);
            let has_weights = program.norms[i as usize] != row.terms.len() as f64;
            let is_bound = has_continuous && row.terms.len() == 2;
            if !is_bound && row.terms[0].0 != 0 && (has_continuous || (is_fractional && has_weights)) {
                for sign in
                    [(1.0, row.upper), (-1.0, row.lower)].into_iter().filter(|side| side.1.is_finite())
                {
                    self.follow((i, sign.0), &nearest, program, cuts);
                }
            }
            self.cursor += 1;
            if program.work() > limit {
                break;
            }
        }
    }
}
