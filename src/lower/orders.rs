//! What follows from orders and an `all_different` together.

use smallvec::SmallVec;

use super::{Lowering, Posted, Reification};
use crate::HashMap;
use crate::constraints::increasing::Increasing;
use crate::model::{Comparison, Control, Relation, VarId};

impl Lowering<'_> {
    /// Posts `x < y` where the model has `x ≤ y` and an `all_different` over both. Neither constraint
    /// alone sees that a chain of these spreads its variables out.
    pub(super) fn sharpen_orders(&mut self) -> Posted {
        let model = self.model;
        let relations =
            model.constraints.iter().filter(|c| c.control == Control::Always).map(|c| &c.relation);
        let mut groups: HashMap<VarId, SmallVec<[usize; 2]>> = HashMap::default();
        for (group, relation) in relations.clone().enumerate() {
            if let Some(vars) = relation.as_all_different() {
                vars.iter().for_each(|&x| groups.entry(x).or_default().push(group));
            }
        }
        let mut sharpen = |x: VarId, y: VarId| match (groups.get(&x), groups.get(&y)) {
            (Some(of_x), Some(of_y))
                if x != y && of_x.iter().any(|group| of_y.binary_search(group).is_ok()) =>
            {
                let (x, y) = (self.int(x), self.int(y));
                self.linear([(1, x), (-1, y)], Comparison::Le, -1, Reification::ALWAYS)
            }
            _ => Ok(()),
        };
        for relation in relations {
            if let Relation::Linear { terms, comparison: Comparison::Le, rhs: 0 } = relation
                && let [(1, x), (-1, y)] | [(-1, y), (1, x)] = terms[..]
            {
                sharpen(x, y)?;
            } else if let Some(Increasing { vars }) = relation.as_global() {
                vars.windows(2).try_for_each(|pair| sharpen(pair[0], pair[1]))?;
            }
        }
        Ok(())
    }
}
