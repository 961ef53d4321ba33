//! A table with few possible tuples is a look-up. Any other is violated by the number of variables that differ from
//! the nearest tuple.

use std::rc::Rc;

use fastrand::Rng;

use super::Table;
use crate::HashMap;
use crate::constraints::Measure;
use crate::invariants::{Builder, Expr, Invariant, Scope, Value};
use crate::model::VarId;

/// The most entries of a look-up, unless it has about as many tuples.
const MOST_ENTRIES: u64 = 1 << 10;

fn cells(grid: &[(i64, i64)]) -> usize {
    grid.iter().map(|span| span.1 as usize).product()
}

/// The position in the grid of a tuple's first values.
fn cell(tuple: &[i64], grid: &[(i64, i64)]) -> usize {
    tuple.iter().zip(grid).fold(0, |at, (value, (min, width))| at * width + (value - min)) as usize
}

impl Table {
    /// Whether the one or two columns before the last determine it, as when it is a cost.
    fn is_function(&self) -> bool {
        let arity = self.vars.len();
        let Some(grid) = (2..=3).contains(&arity).then(|| self.grid(arity - 1)).flatten() else {
            return false;
        };
        let mut lasts = vec![None; cells(&grid)];
        let agrees =
            |tuple: &[i64]| *lasts[cell(tuple, &grid)].get_or_insert(tuple[arity - 1]) == tuple[arity - 1];
        self.tuples.chunks(arity).all(agrees)
    }

    /// The least value and the width of each of the first columns, if the product of the widths is small.
    fn grid(&self, columns: usize) -> Option<Vec<(i64, i64)>> {
        let span = |column: usize| {
            let values = || self.tuples.iter().skip(column).step_by(self.vars.len());
            let (min, max) = (*values().min()?, *values().max()?);
            Some((min, max.checked_sub(min)?.checked_add(1)?))
        };
        let grid: Vec<(i64, i64)> = (0..columns).map(span).collect::<Option<_>>()?;
        let size = grid.iter().try_fold(1u64, |size, span| size.checked_mul(span.1 as u64))?;
        (size <= MOST_ENTRIES.max(2 * self.tuples.len() as u64)).then_some(grid)
    }

    /// Requires the variables to start some tuple, and returns the last value of one that they start.
    fn look_up(&self, vars: Vec<Value>, grid: &[(i64, i64)], builder: &mut Builder) -> Value {
        let mut position = Expr::default();
        for (x, &(min, width)) in vars.into_iter().zip(grid) {
            builder.require_between(0, x - min, width - 1);
            position = position * width + builder.clamp(x - min, 0, width - 1);
        }
        let size = cells(grid);
        let (mut faults, mut lasts) = (vec![1; size], vec![self.tuples[self.vars.len() - 1]; size]);
        for tuple in self.tuples.chunks(self.vars.len()) {
            let at = cell(tuple, grid);
            (faults[at], lasts[at]) = (0, tuple[tuple.len() - 1]);
        }
        let fault = builder.lookup(position.clone(), &faults.into());
        builder.require_zero(fault);
        builder.lookup(position, &lasts.into())
    }
}

impl Measure for Table {
    fn require(&self, scope: &mut dyn Scope) {
        scope.builder().spend(self.tuples.len());
        let (arity, is_function) = (self.vars.len(), self.is_function());
        let inputs = scope.values(&self.vars[..arity - usize::from(is_function)]);
        if let Some(grid) = self.grid(inputs.len()).filter(|_| inputs.len() <= 2) {
            let last = self.look_up(inputs, &grid, scope.builder());
            return self.vars[grid.len()..].iter().for_each(|&result| scope.equate(result, last.into()));
        }
        let distance = scope.builder().custom(Distance::new(self), inputs, arity as i128 + 1);
        scope.builder().require_zero(distance);
    }

    fn results(&self) -> Vec<VarId> {
        self.vars.last().copied().filter(|_| self.is_function()).into_iter().collect()
    }
}

/// A change costs the tuples that have the old or the new value in its column.
struct Distance {
    tuples: std::sync::Arc<[i64]>,
    values: Vec<i64>,
    /// By column and value: the tuples that have it.
    supports: HashMap<(usize, i64), Rc<[u32]>>,
    /// By tuple: the number of variables that differ from it.
    distances: Vec<u32>,
    /// By distance: the number of tuples at it.
    counts: Vec<u32>,
}

impl Distance {
    fn new(table: &Table) -> Self {
        let arity = table.vars.len();
        let mut supports: HashMap<_, Vec<u32>> = HashMap::default();
        for (at, &value) in table.tuples.iter().enumerate() {
            supports.entry((at % arity, value)).or_default().push((at / arity) as u32);
        }
        let distance = |tuple: &[i64]| tuple.iter().filter(|&&value| value != 0).count() as u32;
        let distances: Vec<u32> = table.tuples.chunks(arity).map(distance).collect();
        let mut counts = vec![0; arity + 1];
        distances.iter().for_each(|&distance| counts[distance as usize] += 1);
        let supports = supports.into_iter().map(|(key, tuples)| (key, tuples.into())).collect();
        Self { tuples: table.tuples.clone(), values: vec![0; arity], supports, distances, counts }
    }

    fn least(&self) -> usize {
        self.counts.iter().take_while(|&&count| count == 0).count()
    }
}

impl Invariant for Distance {
    fn set(&mut self, input: usize, value: i64) -> usize {
        let mut steps = 4;
        for (value, change) in [(std::mem::replace(&mut self.values[input], value), 1), (value, -1)] {
            for &tuple in self.supports.get(&(input, value)).map_or(&[][..], |tuples| tuples) {
                let distance = &mut self.distances[tuple as usize];
                self.counts[*distance as usize] -= 1;
                *distance = distance.wrapping_add_signed(change);
                self.counts[*distance as usize] += 1;
                steps += 1;
            }
        }
        steps
    }

    fn value(&mut self) -> i64 {
        self.least() as i64
    }

    fn repair(&self, rng: &mut Rng) -> Option<(usize, i64)> {
        let (least, arity, start) =
            (self.least() as u32, self.values.len(), rng.usize(..=self.distances.len()));
        let nearest =
            (start..self.distances.len()).chain(0..start).find(|&tuple| self.distances[tuple] == least)?;
        let (tuple, start) = (&self.tuples[nearest * arity..], rng.usize(..arity));
        (start..arity).chain(0..start).find(|&at| tuple[at] != self.values[at]).map(|at| (at, tuple[at]))
    }
}
