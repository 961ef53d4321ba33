//! Linear constraints over the model's variables, once aliases are resolved. Short ones become atoms or clauses.

use super::{Lowering, Posted, Reification};
use crate::analysis::Sum;
use crate::constraints::linear::{NARROW, OVERFLOW, WIDE};
use crate::kernel::Atom;
use crate::model::{Comparison, VarId};
use crate::views::IntVar;

impl Lowering<'_> {
    pub(super) fn linear_constraint(
        &mut self,
        terms: &[(i64, VarId)],
        comparison: Comparison,
        rhs: i64,
        reified: Reification,
    ) -> Posted {
        let sum = self.aliases.sum(terms).ok_or(OVERFLOW)?;
        let rhs = i128::from(rhs).checked_sub(sum.constant).filter(|rhs| rhs.abs() < WIDE).ok_or(OVERFLOW)?;
        if let [(a, x)] = sum.terms[..] {
            let atom = self.unary(a, x, comparison, rhs);
            return self.any(&[atom], reified);
        }
        if let Some(posted) = self.over_two_atoms(&sum, comparison, rhs, reified) {
            return posted;
        }
        let terms: Vec<(i128, IntVar)> = sum.terms.iter().map(|&(a, x)| (a, self.int(x))).collect();
        self.linear(terms, comparison, rhs, reified)
    }

    /// Any relation between two Booleans is a few clauses.
    fn over_two_atoms(
        &mut self,
        sum: &Sum,
        comparison: Comparison,
        rhs: i128,
        reified: Reification,
    ) -> Option<Posted> {
        let [(a, x), (b, y)] = sum.terms[..] else { return None };
        if a.abs().max(b.abs()) > NARROW {
            return None;
        }
        let ((p, x_min), (q, y_min)) = (self.as_atom(x)?, self.as_atom(y)?);
        let forbidding = |i: bool, j: bool| {
            let value = a * i128::from(x_min + i64::from(i)) + b * i128::from(y_min + i64::from(j));
            let holds = match comparison {
                Comparison::Eq => value == rhs,
                Comparison::Ne => value != rhs,
                Comparison::Le => value <= rhs,
            };
            if holds { reified.if_false } else { reified.if_true }
        };
        let clauses = [(false, false), (false, true), (true, false), (true, true)].map(|(i, j)| {
            // Where one atom's value makes no difference, two cases share a clause without it.
            let condition = forbidding(i, j);
            let first = if forbidding(!i, j) == condition { Atom::FALSE } else { p.is(!i) };
            let second =
                if first != Atom::FALSE && forbidding(i, !j) == condition { Atom::FALSE } else { q.is(!j) };
            [!condition, first, second]
        });
        Some(
            (0..4).filter(|&k| !clauses[..k].contains(&clauses[k])).try_for_each(|k| self.clause(clauses[k])),
        )
    }
}
