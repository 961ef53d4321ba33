//! Branches on the order of two tasks, and leaves their times to propagation.
//!
//! It takes the task with the narrowest window for its failures, and of the orders that are
//! open for it, the one with the least slack (Smith and Cheng 1993). An order is any condition under which the kernel
//! enforces a precedence between two starts, whether the model states it or lowering added it.

use crate::kernel::{Atom, Engine, Var};
use crate::search::{Context, Move, Plan, Strategy};
use crate::views::{IntVar, View};

struct Orders {
    /// The starts that had an open order at first, ascending.
    starts: Vec<Var>,
}

pub fn build(plan: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    let all = Orders { starts: plan.tasks.iter().map(|task| task.start.var()).collect() };
    let starts: Vec<Var> =
        all.starts.iter().copied().filter(|&x| all.open(x, &cx.engine).next().is_some()).collect();
    (!starts.is_empty()).then(|| Box::new(Orders { starts }) as _)
}

impl Orders {
    /// Each open order of a task, with its slack.
    fn open(&self, x: Var, engine: &Engine) -> impl Iterator<Item = (Atom, i64)> {
        let differences = [x.signed(), -x.signed()].into_iter().flat_map(|x| engine.open_differences(x));
        differences
            .filter(|(_, other, _)| self.starts.binary_search(&other.var()).is_ok())
            .map(|(order, _, slack)| (order, slack))
    }

    fn tightest(&self, cx: &mut Context) -> Option<Atom> {
        let (mut best, mut scans) = (None::<(f32, Atom)>, 0);
        for &x in &self.starts {
            let width = IntVar::from(x).bounds(&cx.engine.store).width();
            let key = width as f32 / (1.0 + cx.chooser.failures_of(x));
            if width > 0 && best.is_none_or(|(least, _)| key < least) {
                scans += cx.engine.difference_count(x);
                let tightest = self.open(x, &cx.engine).min_by_key(|&(_, slack)| slack);
                best = tightest.map(|(order, _)| (key, order)).or(best);
            }
        }
        cx.engine.store.work += (self.starts.len() + scans) as u64 / 2;
        best.map(|(_, order)| order)
    }
}

impl Strategy for Orders {
    fn begin(&mut self, cx: &mut Context) {
        cx.chooser.preference.counts_failures = true;
    }

    /// Until there is a solution to lean towards, the order with the least slack is ruled out.
    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        let tightest = self.tightest(cx);
        cx.branch(|chooser, store| match tightest {
            Some(order) if chooser.phases.has_best() => Some(chooser.as_preferred(order, store)),
            Some(order) => Some(!order),
            None => chooser.by_activity(store),
        })
    }
}
