//! Linear constraints: brought to a normal form, then given to the cheapest propagator that cannot
//! overflow on them.

use num_integer::Integer;

use super::{LessEq, Linear, LinearNe, LongLinear, LongWideLinear, Same, WideLinear};
use crate::constraints::{Halt, Posted, Poster, Reification};
use crate::kernel::{Atom, Signed, State};
use crate::model::Comparison;
use crate::views::{Bounds, IntVar, Scale};

/// Sums up to this magnitude are computed in 64 bits.
pub const NARROW: i128 = 1 << 60;
/// Sums beyond this one are refused.
pub const WIDE: i128 = i128::MAX / 8 * 7;
/// From this many terms on, keeping the slack beats a scan.
const LONG: usize = 7;

pub const OVERFLOW: Halt = Halt::Refused("the sum can exceed the range of 128 bits");

/// `Σ a · x ⋈ rhs`, with positive coefficients and no variable twice or fixed.
#[derive(Clone)]
struct Row {
    terms: Vec<(i128, Signed)>,
    rhs: i128,
}

impl Row {
    /// `Σ ≥ rhs + margin`, as a `≤`.
    fn reversed(&self, margin: i128) -> Self {
        Self { terms: self.terms.iter().map(|&(a, x)| (a, -x)).collect(), rhs: -self.rhs - margin }
    }

    fn range(&self, state: &impl State) -> (i128, i128) {
        let add = |(min, max), &(a, x): &(i128, Signed)| {
            (min + a * i128::from(state.min(x)), max + a * i128::from(state.max(x)))
        };
        self.terms.iter().fold((0, 0), add)
    }

    /// A bound on the magnitude of every partial sum.
    fn magnitude(&self, state: &impl State) -> Option<i128> {
        self.terms.iter().try_fold(self.rhs.checked_abs()?, |sum, &(a, x)| {
            sum.checked_add(a.checked_mul(state.max(x).max(-state.min(x)).into())?)
        })
    }

    fn is_narrow(&self, state: &impl State) -> bool {
        self.magnitude(state).is_some_and(|magnitude| magnitude <= NARROW)
    }

    /// `(x, y)` if the row says `x ⋈ y`.
    fn as_pair(&self) -> Option<(IntVar, IntVar)> {
        let [(1, x), (1, y)] = self.terms[..] else { return None };
        Some((x.into(), IntVar::from(-y).plus(self.rhs.try_into().ok()?)?))
    }
}

impl Poster {
    /// `Σ a · x ⋈ rhs` over any terms.
    pub fn linear(
        &mut self,
        terms: impl IntoIterator<Item = (i128, IntVar)>,
        comparison: Comparison,
        rhs: i128,
        reified: Reification,
    ) -> Posted {
        let mut row = self.row(terms, rhs).ok_or(OVERFLOW)?;
        let divisor = row.terms.iter().fold(0, |divisor, term| term.0.gcd(&divisor)).max(1);
        let divisible = row.rhs % divisor == 0;
        row.terms.iter_mut().for_each(|term| term.0 /= divisor);
        row.rhs = row.rhs.div_euclid(divisor);
        let equality = match comparison {
            Comparison::Eq => reified,
            Comparison::Ne => reified.negated(),
            Comparison::Le => {
                self.at_most(reified.if_true, &row)?;
                return if reified.if_false == Atom::FALSE {
                    Ok(())
                } else {
                    self.at_most(reified.if_false, &row.reversed(1))
                };
            }
        };
        let (min, max) = row.range(self.store());
        if !divisible || row.rhs < min || row.rhs > max {
            return self.require(!equality.if_true);
        }
        match (&row.terms[..], row.as_pair()) {
            ([], _) => self.require(!equality.if_false),
            (&[(_, x)], _) => self.any(&[x.equals(row.rhs as i64)], equality),
            (_, Some((x, y))) => {
                self.post(Same { x, y, if_equal: equality.if_true, if_different: equality.if_false })
            }
            _ => {
                self.exactly(equality.if_true, &row)?;
                self.other_than(equality.if_false, row, (min, max))
            }
        }
    }

    fn row(&self, terms: impl IntoIterator<Item = (i128, IntVar)>, mut rhs: i128) -> Option<Row> {
        let mut plain = Vec::new();
        for (a, x) in terms {
            let value = x.value(self.store());
            rhs = rhs.checked_sub(a.checked_mul(value.unwrap_or(x.offset()).into())?)?;
            if value.is_none() {
                plain.push((if x.signed().is_negated() { -a } else { a }, x.var().signed()));
            }
        }
        plain.sort_by_key(|term| term.1);
        let merged = plain
            .chunk_by(|a, b| a.1 == b.1)
            .map(|same| (same.iter().map(|term| term.0).sum::<i128>(), same[0].1));
        let terms =
            merged.filter(|term| term.0 != 0).map(|(a, x)| if a < 0 { (-a, -x) } else { (a, x) }).collect();
        let row = Row { terms, rhs };
        (row.magnitude(self.store())? <= WIDE).then_some(row)
    }

    /// `condition → Σ ≤ rhs`.
    fn at_most(&mut self, condition: Atom, row: &Row) -> Posted {
        let store = &self.engine.store;
        let (min, max) = row.range(store);
        if max <= row.rhs || store.is_false(condition) {
            return Ok(());
        }
        if min > row.rhs {
            return self.require(!condition);
        }
        // If any one term can make up for the others only by leaving its maximum, this is a clause.
        if row.terms.iter().all(|&(a, _)| max - a <= row.rhs) {
            let atoms: Vec<Atom> = row.terms.iter().map(|&(_, x)| x.at_most(store.max(x) - 1)).collect();
            return self.clause(atoms.into_iter().chain([!condition]));
        }
        if let [(a, x)] = row.terms[..] {
            return self.clause([!condition, x.at_most(row.rhs.div_euclid(a) as i64)]);
        }
        if let Some((x, y)) = row.as_pair() {
            return self.post(LessEq { condition, x, y });
        }
        let (is_narrow, is_long) = (row.is_narrow(store), row.terms.len() >= LONG);
        if is_narrow && is_long && row.terms.iter().all(|term| term.0 <= u32::MAX.into()) {
            let terms = row.terms.iter().map(|&(a, x)| (a as u32, x));
            return self.post_with(|store| LongLinear::new(store, condition, terms, row.rhs as i64));
        }
        if is_long || !is_narrow {
            let sum = WideLinear { condition, terms: row.terms.clone(), max: row.rhs };
            return if is_long {
                self.post_with(|store| LongWideLinear::new(store, sum))
            } else {
                self.post(sum)
            };
        }
        self.scanned(condition, row, Bounds::new(min as i64, row.rhs as i64))
    }

    /// `condition → Σ = rhs`.
    fn exactly(&mut self, condition: Atom, row: &Row) -> Posted {
        if self.store().is_false(condition) {
            Ok(())
        } else if row.terms.len() < LONG && row.is_narrow(self.store()) {
            self.scanned(condition, row, Bounds::point(row.rhs as i64))
        } else {
            self.at_most(condition, row)?;
            self.at_most(condition, &row.reversed(0))
        }
    }

    /// `condition → Σ ≠ rhs`.
    fn other_than(&mut self, condition: Atom, row: Row, (min, max): (i128, i128)) -> Posted {
        if self.store().is_false(condition) {
            Ok(())
        } else if row.rhs == min {
            self.at_most(condition, &row.reversed(1))
        } else if row.rhs == max {
            self.at_most(condition, &Row { rhs: max - 1, ..row })
        } else {
            self.post(LinearNe { condition, terms: row.terms, rhs: row.rhs })
        }
    }

    fn scanned(&mut self, condition: Atom, row: &Row, range: Bounds) -> Posted {
        if row.terms.iter().all(|term| term.0 == 1) {
            self.post(Linear::new(condition, row.terms.iter().map(|&(_, x)| IntVar::from(x)), range))
        } else {
            self.post(Linear::new(
                condition,
                row.terms.iter().map(|&(a, x)| Scale(a as i64, IntVar::from(x))),
                range,
            ))
        }
    }
}
