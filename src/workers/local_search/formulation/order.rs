//! Orders the variables so that each comes after those that it is made of, and breaks the cycles that forbid it.
//!
//! A cycle through the entries of a look-up stays: a look-up depends on one entry at a time, so there is usually no
//! cycle under the values that its indices have.

use super::bounds::Bound;
use super::flows::Outflow;
use super::roles::{Plan, Role};
use crate::HashMap;
use crate::model::{Function, Relation, VarId};

/// A look-up among up to this many entries is taken to depend on them all.
pub const FEW_ENTRIES: usize = 4;

/// The most roots of one cycle that are considered for a cut.
const LONGEST_LOOK: usize = 32;

#[derive(Clone, Copy)]
enum Visit {
    New,
    /// At this position.
    OnPath(usize),
    Done,
}

/// What a look-up chooses among. It is enough to follow the entries from one of its look-ups.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Entries {
    Array(*const VarId),
    Flow(usize),
}

impl Plan<'_> {
    /// Makes a decision of some variable on each cycle, and returns the roots in order. Unless `keeps_look_ups`, it
    /// breaks the cycles through entries as well.
    pub fn order(&mut self, keeps_look_ups: bool) -> Vec<VarId> {
        let mut cut = Vec::new();
        // A derived variable gives way first, and then one that is likely to be a decision.
        let rank = |&root: &VarId| {
            let is_defined = matches!(self.roles[root.index()], Role::Defined(_));
            (is_defined, !self.analysis.usage[root].branched, self.model[root].introduced, root)
        };
        let choose = |cycle: &[VarId]| {
            let at = (0..cycle.len()).min_by_key(|&at| rank(&cycle[at]))?;
            cut.push(cycle[at]);
            Some(at)
        };
        self.depth_first(|root| self.inputs(root, &mut |_| !keeps_look_ups), choose);
        for root in cut {
            self.roles[root.index()] = Role::Decision;
            self.derivations.remove(&root);
            self.is_cut[root.index()] = true;
        }
        let mut followed = HashMap::default();
        let inputs = |root| {
            self.inputs(root, &mut |entries| entries.is_none_or(|it| followed.insert(it, ()).is_none()))
        };
        self.depth_first(inputs, |_| None)
    }

    /// The roots in post-order, without recursion. `choose` is shown each cycle, or the end of a long one, and may
    /// pick a position on it: that root counts as having no inputs from then on.
    fn depth_first(
        &self,
        mut inputs: impl FnMut(VarId) -> Vec<VarId>,
        mut choose: impl FnMut(&[VarId]) -> Option<usize>,
    ) -> Vec<VarId> {
        let (mut visits, mut order) = (vec![Visit::New; self.roles.len()], Vec::new());
        // The inputs that are left for each root on the path, after those of an imagined root above all.
        let (mut path, mut left) = (Vec::new(), vec![self.roots().collect::<Vec<_>>().into_iter()]);
        while let Some(next) = left.last_mut().map(Iterator::next) {
            match next.map(|input| (input, visits[input.index()])) {
                Some((input, Visit::New)) => {
                    visits[input.index()] = Visit::OnPath(path.len());
                    path.push(input);
                    left.push(inputs(input).into_iter());
                }
                Some((_, Visit::OnPath(start))) => {
                    let start = start.max(path.len().saturating_sub(LONGEST_LOOK));
                    if let Some(at) = choose(&path[start..]).map(|at| start + at) {
                        path.drain(at + 1..).for_each(|root| visits[root.index()] = Visit::New);
                        left.truncate(at + 1);
                        left.push(Vec::new().into_iter());
                    }
                }
                Some((_, Visit::Done)) => {}
                None => {
                    left.pop();
                    order.extend(path.pop().inspect(|root| visits[root.index()] = Visit::Done));
                }
            }
        }
        order
    }

    /// The roots that a root is made of. `follows` says whether to include the entries of a look-up.
    pub(super) fn inputs(&self, root: VarId, follows: &mut dyn FnMut(Option<Entries>) -> bool) -> Vec<VarId> {
        let mut inputs = Vec::new();
        if let Role::Defined(index) = self.roles[root.index()] {
            let constraint = &self.model.constraints[index];
            match &constraint.relation {
                Relation::Equals(Function::Element { index, array, .. }, _) if array.len() > FEW_ENTRIES => {
                    inputs.push(*index);
                    inputs.extend(if follows(Some(Entries::Array(array.as_ptr()))) {
                        &array[..]
                    } else {
                        &[]
                    });
                }
                _ => constraint.for_each_var(&mut |x| {
                    inputs.extend(
                        self.root(x).filter(|input| self.roles[input.index()] != Role::Defined(index)),
                    );
                }),
            }
        }
        let mut add = |bounds: &[usize], subject: VarId| {
            for Bound { guard, linear, .. } in bounds.iter().map(|&bound| &self.bounds[bound]) {
                inputs.extend(guard.iter().map(|literal| literal.0));
                inputs.extend(
                    linear.terms.iter().map(|term| term.1).filter(|&x| Some(x) != self.root(subject)),
                );
            }
        };
        let mut exact = Vec::new();
        if let Some(derivation) = self.derivations.get(&root) {
            add(&derivation.pushes, root);
            add(&derivation.cases, root);
            add(if follows(None) { &derivation.arcs } else { &[] }, root);
            let inflow = derivation.inflow.filter(|inflow| follows(Some(Entries::Flow(inflow.0))));
            for outflow in inflow.iter().flat_map(|inflow| &self.flows[inflow.0].outflows) {
                match outflow {
                    Outflow::Nothing => {}
                    Outflow::Exactly(x) => exact.push(*x),
                    Outflow::AtLeast(x, bounds) => add(bounds, *x),
                }
            }
        }
        inputs.into_iter().chain(exact).filter_map(|x| self.root(x)).collect()
    }
}
