//! Proofs from rows with float numbers. The sum of the rows is [inexact](super::inexact), and its errors always count against the
//! inference.

use std::collections::BTreeMap;

use num_traits::{ToPrimitive, Zero};

use super::inexact::Inexact;
use super::program::Program;
use super::rational::cancel;
use super::simplex::Entry;
use crate::constraints::relaxation::Column;
use crate::kernel::{Atom, State, Store, Update};
use crate::ordinal;

/// A column whose coefficient has a certain sign.
struct Term {
    index: u32,
    coefficient: Inexact,
    /// The least value of the term now, and at the root.
    least: f64,
    floor: f64,
    /// The bound that gives it.
    bound: Option<Atom>,
}

/// `Σ terms ≤ max`, apart from `unbounded` columns.
struct Inequality {
    terms: Vec<Term>,
    /// `max` less the terms' least values, rounded up.
    slack: f64,
    /// The columns whose terms have no least value, each with whether its coefficient is next to nothing.
    unbounded: Vec<(u32, bool)>,
}

impl Inequality {
    /// The coefficients of the `cancelled` columns, which are sorted, are known to be 0.
    fn of(program: &mut Program, multipliers: &[Entry], cancelled: &[u32], store: &Store) -> Self {
        let (sums, mut slack) = (&mut program.coefficients, Inexact::default());
        sums.reset(program.root.len());
        for &(row, y) in multipliers.iter().filter(|entry| entry.1 != 0.0) {
            let row = &program.relaxation.rows[row as usize];
            slack.add(y * if y > 0.0 { row.upper } else { row.lower });
            sums.add(y, &row.terms);
            program.work += row.terms.len() as u64 / 2;
        }
        let (mut terms, mut unbounded) = (Vec::with_capacity(sums.iter().len()), Vec::new());
        for (index, sum) in
            sums.iter().filter(|(i, sum)| sum.size > 0.0 && cancelled.binary_search(i).is_err())
        {
            let column = program.relaxation.columns[index as usize];
            let (bounds, root) = (column.bounds(store), column.reals(program.root[index as usize]));
            let end = |(min, max): (f64, f64)| if sum.value > 0.0 { min } else { max };
            let (least, floor) = if sum.has_sign() {
                (sum.times(end(column.reals(bounds))), sum.times(end(root)))
            } else {
                [sum.times(root.0).min(sum.times(root.1)); 2].into()
            };
            if least.is_finite() {
                slack.add(-least);
            } else {
                unbounded.push((index, sum.value.abs() < 1e-7 * sum.size));
            }
            let bound = if sum.value > 0.0 { column.at_least(bounds.0) } else { column.at_most(bounds.1) };
            terms.extend(sum.has_sign().then_some(Term { index, coefficient: sum, least, floor, bound }));
        }
        program.work += 2 * sums.iter().len() as u64 + 2 * terms.len() as u64;
        Self { terms, slack: slack.value + slack.error(), unbounded }
    }

    /// The greatest value of a term's column, or of its negation if the coefficient is negative.
    fn limit(&self, term: &Term) -> f64 {
        let own = if term.least.is_finite() { term.least } else { 0.0 };
        let room = self.slack + own + 4.0 * f64::EPSILON * (self.slack.abs() + own.abs());
        let limit = room / (term.coefficient.value.abs() - room.signum() * term.coefficient.error());
        limit + 4.0 * f64::EPSILON * limit.abs()
    }

    /// States the bounds that are not the root's, but for those that add up to less than `spare`.
    fn state(&self, mut spare: f64, store: &mut Store) {
        store.because(|why| {
            let mut raised: Vec<&Term> = self.terms.iter().filter(|term| term.least > term.floor).collect();
            let gain = |term: &Term| term.least - term.floor + 1e-12 * (term.least.abs() + term.floor.abs());
            if spare > 0.0 {
                raised.sort_unstable_by(|a, b| gain(a).total_cmp(&gain(b)));
            }
            for term in raised {
                spare -= gain(term);
                term.bound.into_iter().filter(|_| spare < 0.0).for_each(|atom| why.push(atom));
            }
        });
    }
}

/// Propagates the sum of the rows. Of the continuous columns, only the objective is narrowed.
pub fn apply(program: &mut Program, multipliers: &mut [Entry], store: &mut Store) -> Update {
    let mut inequality = Inequality::of(program, multipliers, &[], store);
    let noisy: Vec<u32> =
        inequality.unbounded.iter().filter(|column| column.1).map(|column| column.0).collect();
    let is_worthwhile = inequality.unbounded.len() == noisy.len() && inequality.slack < 0.0;
    if !noisy.is_empty() && is_worthwhile {
        let Some(cancelled) = cancel_columns(program, multipliers) else { return Ok(()) };
        inequality = Inequality::of(program, multipliers, &cancelled, store);
    }
    let only = match inequality.unbounded[..] {
        _ if !inequality.slack.is_finite() => return Ok(()),
        [] if inequality.slack < 0.0 => {
            inequality.state(-0.99 * inequality.slack, store);
            return store.fail();
        }
        [] => None,
        [(column, _)] => Some(column),
        _ => return Ok(()),
    };
    let mut atoms = Vec::new();
    for term in inequality.terms.iter().filter(|term| only.is_none_or(|only| only == term.index)) {
        let column = program.relaxation.columns[term.index as usize];
        let (column, constant) = match column {
            Column::Real(_) if term.index > 0 => continue,
            Column::Excess(_) => continue,
            _ if term.coefficient.value > 0.0 => (column, 0),
            _ => column.complement(),
        };
        let limit = inequality.limit(term);
        let max = match column {
            _ if limit.is_nan() => continue,
            Column::Real(_) => ordinal::of(limit),
            _ => (limit.floor() as i64).saturating_add(constant),
        };
        let bounds = column.bounds(store);
        if (bounds.0..bounds.1).contains(&max) {
            atoms.extend(column.at_most(max));
        }
    }
    atoms.retain(|&atom| !store.is_true(atom));
    if !atoms.is_empty() {
        inequality.state(0.0, store);
    }
    atoms.into_iter().try_for_each(|atom| store.set(atom))
}

/// Moves the multipliers next to ones under which the unbounded columns with next to no coefficient have none.
fn cancel_columns(program: &mut Program, multipliers: &mut [Entry]) -> Option<Vec<u32>> {
    let mut columns = BTreeMap::<u32, (Inexact, Vec<Entry>)>::new();
    for (i, &(row, y)) in (0..).zip(&*multipliers) {
        for &(j, a) in &program.relaxation.rows[row as usize].terms {
            let root = program.relaxation.columns[j as usize].reals(program.root[j as usize]);
            if !(root.1 - root.0).is_finite() {
                let (sum, equation) = columns.entry(j).or_default();
                sum.add(y * a);
                equation.push((i, a));
            }
        }
    }
    let noisy = columns.into_iter().filter(|(_, (sum, _))| sum.value.abs() < 1e-7 * sum.size);
    let (cancelled, equations): (Vec<u32>, Vec<_>) = noisy.map(|(j, (_, equation))| (j, equation)).unzip();
    let values: Vec<f64> = multipliers.iter().map(|entry| entry.1).collect();
    for (entry, exact) in multipliers.iter_mut().zip(cancel(&equations, &values, &mut program.work)?) {
        entry.1 = exact.to_f64().filter(|y| y.is_normal() || exact.is_zero())?;
    }
    Some(cancelled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Analysis, Policy};
    use crate::floats::TIE;
    use crate::lower::{Extent, lower};

    #[test]
    fn a_row_keeps_every_tie_that_its_half_space_keeps() {
        let gaps = (0..12).map(|power| f64::from(1 << power) * f64::EPSILON);
        let is_kept = |gap: &f64| {
            let text = b"var float: x; constraint float_floor(x, 3); solve satisfy;";
            let mut model = crate::flatzinc::read("tie.fzn", text).unwrap();
            // The reader would take this bound for 3.
            model.floats[0].domain = crate::model::FloatSet::range(2.5, 3.0 - 3.0 * gap);
            let analysis = Analysis::of(&model);
            let result =
                lower(&analysis, Policy::small(), &Default::default(), false, &Default::default()).unwrap();
            let Some(mut lowered) = result else { return false };
            if lowered.engine.propagate().is_err() {
                return false;
            }
            let store = &mut lowered.engine.store;
            let mut program = Program::new(lowered.rows.build(store, None, Extent::Stated), store);
            assert!(!program.relaxation.rows.is_empty());
            for row in 0..program.relaxation.rows.len() as u32 {
                assert!(apply(&mut program, &mut [(row, 1.0)], store).is_ok(), "{gap:e}");
            }
            true
        };
        let kept: Vec<f64> = gaps.filter(is_kept).collect();
        assert!(kept.last().is_some_and(|widest| (TIE..8.0 * TIE).contains(widest)), "{kept:?}");
    }
}
