//! Rows for Boolean connectives and for membership, reified or not.

use crate::constraints::relaxation::{Conditions, Expr, RowWriter};
use crate::model::{IntSet, VarId};

impl RowWriter<'_> {
    /// Some literal has the truth value `truth`.
    pub fn any(&mut self, literals: &[(VarId, bool)], truth: bool, when: Conditions) {
        let literal = |&(b, sign): &(VarId, bool)| if sign == truth { self.value(b) } else { !self.value(b) };
        let literals: Vec<Expr> = literals.iter().map(literal).collect();
        self.at_most(when.if_true, literals.iter().cloned().sum());
        if when.if_false.value() != Some(0) {
            literals.into_iter().for_each(|literal| self.at_most(when.if_false.clone(), !literal));
        }
    }

    /// A short parity is the clauses against its wrong assignments.
    pub fn odd(&mut self, vars: &[VarId], when: &Conditions) {
        if vars.len() > 3 {
            return;
        }
        for bits in 0..1u32 << vars.len() {
            let differing =
                |(i, &b): (usize, &VarId)| if bits >> i & 1 == 1 { !self.value(b) } else { self.value(b) };
            let differs = vars.iter().enumerate().map(differing).sum();
            self.at_most(
                if bits.count_ones() % 2 == 0 { &when.if_true } else { &when.if_false }.clone(),
                differs,
            );
        }
    }

    pub fn member(&mut self, x: VarId, set: &IntSet, when: Conditions) {
        if when.if_true.value() != Some(1)
            && let Some(holds) = self.within(x, set)
        {
            self.tie(holds, when);
        }
    }
}
