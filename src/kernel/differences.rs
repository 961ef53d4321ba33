//! Propagating all differences in topological order (after Goldberg and Radzik 1993).
//!
//! Events are delivered first in, first out. Along a chain of `n` precedences, each of which moves a bound, that makes `n²`
//! steps, where one pass in the order of the chain makes `n`.

use super::{Engine, Signed, State, Update};

impl Engine {
    /// Takes time linear in the number of variables and differences.
    pub(super) fn sweep_differences(&mut self) -> Update {
        self.finishing_order()
            .into_iter()
            .rev()
            .try_for_each(|x| self.propagate_differences(x, self.store.min(x)))
    }

    /// The bounds that have differences, each after those that it pushes, as far as cycles allow.
    fn finishing_order(&self) -> Vec<Signed> {
        let pushes = |x: Signed| &self.listeners.bounds[x.index()].differences;
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.store.bounds.len()]);
        let mut is_new =
            |x: Signed| !pushes(x).is_empty() && !std::mem::replace(&mut is_seen[x.index()], true);
        let mut stack = Vec::new();
        for first in self.store.vars().flat_map(|x| [x.signed(), -x.signed()]) {
            stack.extend(is_new(first).then(|| (first, pushes(first).iter())));
            while let Some((x, left)) = stack.last_mut() {
                match left
                    .find(|it| self.store.satisfies(it.condition, &self.clauses.wide) && is_new(-it.other))
                {
                    Some(difference) => stack.push((-difference.other, pushes(-difference.other).iter())),
                    None => {
                        order.push(*x);
                        stack.pop();
                    }
                }
            }
        }
        order
    }
}
