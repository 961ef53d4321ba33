//! Branches on the variable whose decisions have tended to leave least of the search space (Refalo 2004).

use crate::model::{ValueChoice, VarChoice};
use crate::search::{Brancher, Context, Move, Plan, Strategy};

struct Impact(Brancher);

pub fn build(_: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    let vars = cx.chooser.main_vars().iter().map(|&x| (x, 1)).collect();
    Some(Box::new(Impact(Brancher::new(&mut cx.engine.store, vars, VarChoice::Impact, ValueChoice::Min))))
}

impl Strategy for Impact {
    fn begin(&mut self, cx: &mut Context) {
        cx.chooser.preference.halves_wide_domains = true;
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        cx.branch(|chooser, store| self.0.select(store, &[]).map(|x| chooser.towards_phase(x, store)))
    }

    fn on_conflict(&mut self, _: &Context) {
        self.0.note_failure();
    }
}
