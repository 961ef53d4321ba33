//! Branches on the terms of the objective, heaviest first, and makes each as low as it will go.

use crate::model::{ValueChoice, VarChoice};
use crate::search::{Brancher, Context, Move, Plan, Strategy};
use crate::views::View;

struct CheapestFirst(Brancher);

pub fn build(plan: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    let (mut terms, store) = (plan.costs.as_ref()?.terms.clone(), &mut cx.engine.store);
    terms.sort_by_key(|&(weight, x)| !(weight as u64).saturating_mul(x.bounds(store).width()));
    let vars = terms.into_iter().map(|(_, x)| (x, 1)).collect();
    Some(Box::new(CheapestFirst(Brancher::new(store, vars, VarChoice::InputOrder, ValueChoice::Split))))
}

impl Strategy for CheapestFirst {
    fn begin(&mut self, _: &mut Context) {}

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        cx.branch(|chooser, store| match self.0.select(store, &[]) {
            Some(x) => Some(self.0.split(x, store, &mut chooser.rng)),
            None => chooser.by_activity(store),
        })
    }
}
