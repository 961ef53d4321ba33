//! Restates an inequality in terms of a wide difference whose absolute value the model takes.
//!
//! `abs(x - y) > x - y` becomes `d = x - y`, `a = abs(d)` and `a > x - y`. No bound moves between the last two, so the search
//! would try each value of `x`. With `a > d` added they form a cycle, which the kernel sees through.

use super::draft::{Draft, Step};
use super::row::Row;
use crate::HashMap;
use crate::model::{Comparison, Control, Function, Relation, VarId};

/// A narrower difference is left to the search.
const LEAST_WIDTH: u64 = 1 << 16;
const MOST_TERMS: usize = 4;

pub fn restate(draft: &mut Draft) -> Step {
    let mut operands: Vec<VarId> = Vec::new();
    for (_, constraint) in draft.constraints() {
        if let Relation::Equals(Function::Abs(x), _) = constraint.relation
            && draft.bounds(x).1.abs_diff(draft.bounds(x).0) >= LEAST_WIDTH
        {
            operands.push(draft.root(x));
        }
    }
    if operands.is_empty() {
        return Ok(());
    }
    operands.sort_unstable();
    let stated = draft.constraints().filter(|(_, constraint)| constraint.control == Control::Always);
    let rows = stated.filter_map(|(_, constraint)| draft.row(&constraint.relation));
    let rows: Vec<Row> = rows.filter(|row| row.terms.len() <= MOST_TERMS).collect();

    let mut definitions: HashMap<[VarId; 2], &Row> = HashMap::default();
    for row in rows.iter().filter(|row| row.comparison == Comparison::Eq) {
        let others = row.terms.iter().filter(|term| operands.binary_search(&term.1).is_err());
        if let (3, [x, y]) = (row.terms.len(), &Vec::from_iter(others)[..]) {
            definitions.insert([x.1, y.1], row);
        }
    }
    for row in rows.iter().filter(|row| row.comparison == Comparison::Le) {
        for (at, &(a, x)) in row.terms.iter().enumerate() {
            let mut restated = row.terms[at + 1..].iter().filter_map(|&(_, y)| {
                let sum = cancelling(row, (a, x), definitions.get(&[x, y])?)?;
                sum.terms.iter().all(|term| term.1 != y).then(|| sum.relation())?
            });
            restated.try_for_each(|relation| draft.add(relation))?;
        }
    }
    Ok(())
}

/// The row less the whole multiple of the equation that has the term `a · x`.
fn cancelling(row: &Row, (a, x): (i128, VarId), equation: &Row) -> Option<Row> {
    let own = equation.terms.iter().find(|term| term.1 == x)?.0;
    let factor = (a % own == 0).then_some(a / own)?;
    let mut terms = row.terms.clone();
    terms.extend(equation.terms.iter().map(|&(b, y)| (-factor * b, y)));
    terms.sort_unstable_by_key(|term| term.1);
    let merged =
        terms.chunk_by(|a, b| a.1 == b.1).map(|same| (same.iter().map(|term| term.0).sum(), same[0].1));
    let terms: Vec<(i128, VarId)> = merged.filter(|term| term.0 != 0).collect();
    let fits = terms.iter().all(|term| i32::try_from(term.0).is_ok());
    fits.then(|| Row { terms, rhs: row.rhs - factor * equation.rhs, ..row.clone() })
}
