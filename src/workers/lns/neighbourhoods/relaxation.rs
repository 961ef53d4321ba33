//! Neighbourhoods that follow the solution of the whole model's linear relaxation.

use super::{Neighbourhood, Selection};
use crate::analysis::{Analysis, Policy};
use crate::cancel::Cancel;
use crate::constraints::relaxation::Place;
use crate::kernel::State;
use crate::lower::{Extent, lower};
use crate::lp::Lp;
use crate::model::{Goal, VarId};
use crate::shared::Options;
use crate::views::View;
use crate::workers::lns::decisions::Decision;
use crate::workers::lns::space::Space;
use crate::workers::lns::sub_model::lowering_work;

/// By variable: its value in the LP's solution, if it is integral there.
pub struct LpPoint(Vec<Option<i64>>);

impl LpPoint {
    /// Solves the relaxation in a kernel of its own, for at most about `budget`, and adds what that took to `work`. None
    /// if its solution says next to nothing about the decisions.
    pub fn solve(
        space: &Space,
        options: &Options,
        budget: u64,
        stop: &Cancel,
        work: &mut u64,
    ) -> Option<Self> {
        let analysis = Analysis::of(&space.model);
        let policy = Policy {
            views: options.views,
            learning: false,
            free: true,
            enumerate: false,
            tuning: options.tuning,
        };
        let mut lowered = lower(&analysis, policy, &Default::default(), false, stop).ok()??;
        *work += lowering_work(&space.model, &lowered.engine);
        let objective = match space.model.goal {
            Goal::Satisfy => return None,
            Goal::Minimize(x) => lowered.int(x),
            Goal::Maximize(x) => -lowered.int(x),
        };
        let engine = &mut lowered.engine;
        engine.propagate().ok()?;
        let lp = Lp::post(lowered.rows.build(&engine.store, Some(objective), Extent::Stated), engine);
        lp.run_until(u64::MAX, budget);
        let solved = engine.propagate();
        *work += engine.store.work;
        solved.ok()?;
        let store = &engine.store;
        let value = |x: VarId| match lowered.variables.place(x) {
            Place::Int(x) if x.is_fixed(store) => Some(x.min(store)),
            Place::Int(x) => Some(x.signed().orient(lp.integral_value(x.var())?) + x.offset()),
            Place::Atom { atom, if_true, if_false } => {
                let var = atom.var();
                let value = if store.is_fixed(var.signed()) {
                    store.min(var.signed())
                } else {
                    lp.integral_value(var)?
                };
                Some(if atom.holds_for(value) { if_true } else { if_false })
            }
            Place::Derived => None,
        };
        let in_domain = |x: VarId| value(x).filter(|&value| space.model[x].domain.contains(value));
        let point = Self(space.model.var_ids().map(in_domain).collect());
        let integral = space.decisions.all().filter(|&it| point.is_integral(space, it)).count();
        (4 * integral >= space.decisions.len()).then_some(point)
    }

    fn is_integral(&self, space: &Space, decision: Decision) -> bool {
        space.decisions.roots(decision).iter().all(|root| self.0[root.index()].is_some())
    }

    /// The decisions in which the centre differs from it.
    fn differences(&self, selection: &Selection) -> Vec<Decision> {
        let (decisions, centre) = (&selection.space.decisions, selection.centre);
        let differs = |&root: &VarId| self.0[root.index()] != Some(centre[root]);
        decisions.all().filter(|&it| decisions.roots(it).iter().any(differs)).collect()
    }

    pub fn rins(&self, selection: &mut Selection) {
        selection.take_around(self.differences(selection));
    }

    /// The size decides how many further decisions are free, or how many of the fractional ones stay as in the centre.
    pub fn rens(&self, mut selection: Selection) -> Neighbourhood {
        let space = selection.space;
        let (mut moved, fractional): (Vec<_>, Vec<_>) =
            self.differences(&selection).into_iter().partition(|&it| self.is_integral(space, it));
        selection.take_around(fractional);
        moved.retain(|&it| !selection.has(it));
        let mut neighbourhood = selection.into_neighbourhood();
        for &root in moved.into_iter().flat_map(|it| space.decisions.roots(it)) {
            neighbourhood.loose.push(root);
            self.0[root.index()].inspect(|&value| neighbourhood.require_value(root, value));
        }
        neighbourhood
    }
}
