//! Rows for sums. A condition switches a row off by as much as the bounds require.

use crate::constraints::relaxation::{Column, Conditions, EXACT, Expr, RowWriter};
use crate::model::Comparison;

impl RowWriter<'_> {
    /// `expr ⋈ 0`.
    pub fn linear(&mut self, expr: Expr, comparison: Comparison, when: Conditions) {
        if let (&[(column, a @ (1 | -1))], Some(constant)) = (expr.terms(), expr.constant())
            && let Column::Int(x) = self.relaxation.columns[column as usize]
            && constant.unsigned_abs() <= EXACT as u64
        {
            let x = if a == 1 { x } else { -x };
            let holds = self.atom(match comparison {
                Comparison::Le => x.at_most(-constant),
                Comparison::Eq => x.equals(-constant),
                Comparison::Ne => x.differs(-constant),
            });
            return self.tie(holds, when);
        }
        let when = match comparison {
            Comparison::Eq => when,
            Comparison::Ne => when.negated(),
            Comparison::Le => {
                self.implies(&when.if_true, expr.clone());
                return self.implies(&when.if_false, !expr);
            }
        };
        if when.if_true.value() == Some(1) {
            return self.equal(expr, 0.into());
        }
        if self.equal_by_value(&expr, &when).is_some() {
            return;
        }
        self.implies(&when.if_true, expr.clone());
        self.implies(&when.if_true, -expr.clone());
        match self.range(&expr) {
            (Some(0), _) => self.implies(&when.if_false, !expr),
            (_, Some(0)) => self.implies(&when.if_false, expr + 1),
            _ => {}
        }
    }

    /// States `expr = 0` value by value, if it compares two variables that have few.
    fn equal_by_value(&mut self, expr: &Expr, when: &Conditions) -> Option<()> {
        let side = |&(column, a): &(u32, i64)| match self.relaxation.columns[column as usize] {
            Column::Int(x) if a.abs() == 1 => Some(if a == 1 { x } else { -x }),
            _ => None,
        };
        let [x, y] = expr.terms() else { return None };
        let (x, y) = (side(x)?, side(y)?);
        for [left, right] in self.aligned_values(x, -y, expr.constant()?.checked_neg()?)? {
            self.at_most(left.clone() - right.clone(), !when.if_true.clone());
            self.at_most(right.clone() - left.clone(), !when.if_true.clone());
            self.at_most(left + right - 1, !when.if_false.clone());
        }
        Some(())
    }
}
