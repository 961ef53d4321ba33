//! Zero-half cuts: half the sum of some tight integer rows, rounded (Caprara and Fischetti 1996). Gaussian elimination modulo 2
//! looks for sums whose right-hand side is odd and whose coefficients are even (Koster, Zymolka and Kutschka 2009).

use super::knapsack::{Knapsack, is_nearer_upper};
use super::{Separator, stated_rows};
use crate::HashMap;
use crate::constraints::relaxation::Row;
use crate::lp::program::Program;
use crate::lp::simplex::Entry;

const MOST_ROWS: usize = 1000;
const MOST_CUTS: usize = 100;
/// A longer list of odd columns is given up.
const LONGEST: usize = 100;
/// The cut misses the point by half of what the slacks and the odd columns leave of 1.
const MOST_LOSS: f64 = 0.8;

#[derive(Default)]
pub struct ZeroHalf {
    /// Where the next round starts, if there are too many rows for one.
    cursor: usize,
}

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Parity {
    /// Ascending, as are `odd_columns`: those that are off their bounds.
    rows: Vec<u32>,
    odd_columns: Vec<u32>,
    is_odd: bool,
    slack: f64,
}

/// The nearer bound of a column, and the point's distance from it.
fn nearer_bound(program: &Program, column: u32) -> (i64, f64) {
    let (min, max) = program.root[column as usize];
    let bound = if is_nearer_upper(program, column) { max } else { min };
    (bound, (program.point[column as usize] - bound as f64).abs())
}

/// The multiplier for the nearer side of a row, that side, and the point's distance from it.
fn nearer_side(program: &Program, row: u32) -> (Entry, f64, f64) {
    let stated = &program.relaxation.rows[row as usize];
    let activity = program.activity(stated);
    let (sign, side) = if stated.upper - activity < activity - stated.lower {
        (1.0, stated.upper)
    } else {
        (-1.0, stated.lower)
    };
    ((row, sign), side, (side - activity).abs())
}

impl Parity {
    fn of(row: u32, program: &Program) -> Option<Self> {
        let (stated, (_, side, slack)) = (&program.relaxation.rows[row as usize], nearer_side(program, row));
        let mut parity = Self { rows: vec![row], odd_columns: Vec::new(), is_odd: side % 2.0 != 0.0, slack };
        for &(column, _) in stated.terms.iter().filter(|term| term.1 % 2.0 != 0.0) {
            let (bound, distance) = nearer_bound(program, column);
            parity.is_odd ^= bound % 2 != 0;
            parity.odd_columns.extend((distance > 1e-6).then_some(column));
        }
        (!stated.is_real && slack < MOST_LOSS && (1..=LONGEST).contains(&parity.odd_columns.len()))
            .then_some(parity)
    }

    fn add(&mut self, other: &Self) {
        for (own, others) in [(&mut self.rows, &other.rows), (&mut self.odd_columns, &other.odd_columns)] {
            own.extend(others);
            own.sort();
            *own = own.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).map(|same| same[0]).collect();
        }
        (self.is_odd, self.slack) = (self.is_odd ^ other.is_odd, self.slack + other.slack);
    }
}

impl Separator for ZeroHalf {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        let mut sums =
            Vec::from_iter(stated_rows(program).into_iter().filter_map(|row| Parity::of(row, program)));
        let start = self.cursor % sums.len().max(1);
        sums.rotate_left(start);
        sums.truncate(MOST_ROWS);
        self.cursor += sums.len();
        // By column: the sums in which it has been odd.
        let mut holders: HashMap<u32, Vec<usize>> = HashMap::default();
        for (at, sum) in sums.iter().enumerate() {
            sum.odd_columns.iter().for_each(|&column| holders.entry(column).or_default().push(at));
        }
        let mut columns =
            Vec::from_iter(holders.keys().map(|&column| (nearer_bound(program, column).1, column)));
        columns.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        program.work += 2 * (program.relaxation.size() - program.dormant) as u64;
        let mut tried = 0;
        for (_, column) in columns {
            let mut odd = holders.remove(&column).unwrap_or_default();
            odd.sort_unstable();
            odd.dedup();
            odd.retain(|&at| sums[at].odd_columns.binary_search(&column).is_ok());
            let burden =
                |at: usize| sums[at].slack + 1e-3 * (sums[at].rows.len() + sums[at].odd_columns.len()) as f64;
            let Some(pivot) = (0..odd.len()).min_by(|&a, &b| burden(odd[a]).total_cmp(&burden(odd[b])))
            else {
                continue;
            };
            let pivot = odd.swap_remove(pivot);
            let pivot =
                Parity { odd_columns: std::mem::take(&mut sums[pivot].odd_columns), ..sums[pivot].clone() };
            for at in odd {
                let sum = &mut sums[at];
                sum.add(&pivot);
                pivot.odd_columns.iter().for_each(|&other| holders.entry(other).or_default().push(at));
                program.work +=
                    10 + 3 * (sum.rows.len() + sum.odd_columns.len() + pivot.odd_columns.len()) as u64;
                let loss = sum.slack
                    + sum.odd_columns.iter().map(|&other| nearer_bound(program, other).1).sum::<f64>();
                if sum.is_odd && loss < MOST_LOSS && tried < MOST_CUTS {
                    let rows = Vec::from_iter(sum.rows.iter().map(|&row| nearer_side(program, row).0));
                    cuts.extend(
                        Knapsack::of(&rows, program).and_then(|knapsack| knapsack.cut(&[2.0], program)),
                    );
                    tried += 1;
                }
                if sum.slack > MOST_LOSS || sum.odd_columns.len().max(sum.rows.len()) > LONGEST {
                    sum.odd_columns.clear();
                }
            }
        }
    }
}
