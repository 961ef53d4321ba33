//! Moves on stretches of the rows of a matrix, such as a roster.
//!
//! A matrix shows in the sums: some sums part the decisions into rows, and others cross each row at most once.

use std::cmp::Reverse;

use super::free::Free;
use crate::invariants::{Network, Term};
use crate::workers::local_search::formulation::Decision;
use crate::workers::local_search::state::State;

/// A matrix has at least this many rows and columns.
const LEAST_SIDE: usize = 3;
const MOST_ATTEMPTS: usize = 6;
const LONGEST_STRETCH: usize = 7;

#[derive(Clone, Copy, Debug)]
pub enum MatrixMove {
    /// Two rows swap a stretch, which keeps what each column holds.
    SwapRows,
    /// Two stretches of one row swap, which keeps what the row holds.
    SwapStretches,
    /// A stretch takes one value.
    Fill,
    /// A stretch moves round by one place.
    Rotate,
}

impl MatrixMove {
    pub const ALL: [Self; 4] = [Self::SwapRows, Self::SwapStretches, Self::Fill, Self::Rotate];
}

pub struct Matrix {
    /// By row and column: the free decision there, if the cell is not fixed.
    cells: Vec<Option<u32>>,
    height: usize,
    width: usize,
}

impl Matrix {
    /// The matrix and its transpose, or none.
    pub fn find(decisions: &[Decision], network: &Network) -> Vec<Self> {
        let mut numbers = vec![None; network.sources().len()];
        (0..).zip(decisions).for_each(|(number, decision)| numbers[decision.source.index()] = Some(number));
        let scope = |terms: &[Term]| {
            let mut scope: Vec<u32> = (terms.iter())
                .filter_map(|term| match term {
                    Term::Scaled(_, node) | Term::ByValue(node, _) => {
                        numbers[network.as_source(*node)?.index()]
                    }
                    Term::Pair(..) => None,
                })
                .collect();
            scope.sort_by_key(|&decision| decisions[decision as usize].meaning.var());
            scope.dedup();
            (LEAST_SIDE..=decisions.len() / LEAST_SIDE).contains(&scope.len()).then_some(scope)
        };
        let mut scopes: Vec<Vec<u32>> =
            network.sums().filter(|terms| terms.len() >= LEAST_SIDE).filter_map(scope).collect();
        scopes.sort_by_key(|scope| Reverse(scope.len()));
        // The longest sums may be no rows, but parts of the objective.
        let starts = (0..scopes.len()).filter(|&at| at == 0 || scopes[at].len() < scopes[at - 1].len());
        starts
            .take(MOST_ATTEMPTS)
            .find_map(|start| Self::of_scopes(&scopes[start..], decisions.len()))
            .map_or(Vec::new(), Vec::from)
    }

    fn of_scopes(scopes: &[Vec<u32>], decisions: usize) -> Option<[Self; 2]> {
        let (rows, row_of) = partition(scopes, decisions, |_| true);
        let (columns, column_of) = partition(scopes, decisions, |scope| {
            let mut met: Vec<_> = scope.iter().filter_map(|&decision| row_of[decision as usize]).collect();
            met.sort_unstable();
            met.dedup();
            met.len() == scope.len()
        });
        let (height, width, filled) = (rows.len(), columns.len(), column_of.iter().flatten().count());
        if height.min(width) < LEAST_SIDE || 3 * filled < 2 * height * width {
            return None;
        }
        let (row_ranks, column_ranks) = (ranks(&columns, &row_of, height), ranks(&rows, &column_of, width));
        let [mut matrix, mut transpose] = [(height, width), (width, height)].map(|(height, width)| Self {
            cells: vec![None; height * width],
            height,
            width,
        });
        for (decision, cell) in (0..).zip(row_of.iter().zip(&column_of)) {
            if let (&Some(row), &Some(column)) = cell {
                let (row, column) = (row_ranks[row], column_ranks[column]);
                (matrix.cells[row * width + column], transpose.cells[column * height + row]) =
                    (Some(decision), Some(decision));
            }
        }
        Some([matrix, transpose])
    }

    pub fn describe(&self) -> String {
        format!("a matrix of {} by {} decisions", self.height, self.width)
    }

    pub fn make(&self, kind: MatrixMove, free: &Free, state: &mut State) -> Option<()> {
        let len = match state.rng.u32(..8) {
            0 if matches!(kind, MatrixMove::SwapRows) => state.rng.usize(1..=self.width),
            _ => state.rng.usize(1..=LONGEST_STRETCH.min(self.width - 1)),
        };
        let (row, column) = (state.rng.usize(..self.height), state.rng.usize(..=self.width - len));
        let start = row * self.width + column;
        match kind {
            MatrixMove::SwapRows => {
                let other = state.rng.usize(..self.height) * self.width + column;
                self.swap((0..len).map(|at| (start + at, other + at)), free, state)
            }
            MatrixMove::SwapStretches => {
                let len = len.div_ceil(2);
                let other = row * self.width + state.rng.usize(..=self.width - len);
                self.swap((0..len.min(start.abs_diff(other))).map(|at| (start + at, other + at)), free, state)
            }
            MatrixMove::Rotate if state.rng.bool() => {
                self.swap((start + 1..start + len).map(|at| (at - 1, at)), free, state)
            }
            MatrixMove::Rotate => {
                self.swap((start + 1..start + len).rev().map(|at| (at - 1, at)), free, state)
            }
            MatrixMove::Fill => {
                let sample = self.cells[row * self.width + state.rng.usize(..self.width)]? as usize;
                let value = if state.rng.bool() {
                    free.random_value(sample, state)
                } else {
                    state.value(free.source(sample))
                };
                for decision in
                    self.cells[start..start + len].iter().flatten().map(|&decision| decision as usize)
                {
                    free.allows(decision, value).then(|| state.set(free.source(decision), value))?;
                }
                Some(())
            }
        }
    }

    /// Swaps each pair of cells in turn, and passes over one with a fixed cell.
    fn swap(
        &self,
        pairs: impl Iterator<Item = (usize, usize)> + Clone,
        free: &Free,
        state: &mut State,
    ) -> Option<()> {
        let pairs = pairs.filter_map(|(a, b)| Some((self.cells[a]? as usize, self.cells[b]? as usize)));
        let values = |(a, b), state: &State| (state.value(free.source(a)), state.value(free.source(b)));
        let fits = |(a, b), (x, y)| free.allows(a, y) && free.allows(b, x);
        pairs.clone().all(|pair| fits(pair, values(pair, state))).then_some(())?;
        for (a, b) in pairs {
            let (x, y) = Some(values((a, b), state)).filter(|&values| fits((a, b), values))?;
            state.set(free.source(a), y);
            state.set(free.source(b), x);
        }
        Some(())
    }
}

/// Disjoint scopes that pass the test, taken greedily, and for each decision the one that it is in.
fn partition(
    scopes: &[Vec<u32>],
    decisions: usize,
    passes: impl Fn(&[u32]) -> bool,
) -> (Vec<&[u32]>, Vec<Option<usize>>) {
    let (mut lines, mut line_of) = (Vec::new(), vec![None; decisions]);
    for scope in scopes {
        if scope.iter().all(|&decision| line_of[decision as usize].is_none()) && passes(scope) {
            scope.iter().for_each(|&decision| line_of[decision as usize] = Some(lines.len()));
            lines.push(&scope[..]);
        }
    }
    (lines, line_of)
}

/// The position of each line, so that the lines that cross them meet them in the order of their variables.
fn ranks(crossing: &[&[u32]], line_of: &[Option<usize>], count: usize) -> Vec<usize> {
    let mut places = vec![(0.0, 0.0); count];
    for cells in crossing {
        for (at, line) in
            cells.iter().enumerate().filter_map(|(at, &cell)| Some((at, line_of[cell as usize]?)))
        {
            places[line] = (places[line].0 + (at as f64 + 0.5) / cells.len() as f64, places[line].1 + 1.0);
        }
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| (places[a].0 / places[a].1).total_cmp(&(places[b].0 / places[b].1)));
    let mut ranks = vec![0; count];
    order.into_iter().enumerate().for_each(|(rank, line)| ranks[line] = rank);
    ranks
}
