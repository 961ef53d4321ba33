//! Branches on the variable with the fewest values for the failures of its constraints (Boussemart et al. 2004).

use crate::search::branchers::Chooser;
use crate::search::{Context, Move, Plan, Strategy};

pub struct DomWdeg;

pub fn build(_: &mut Plan, _: &mut Context) -> Option<Box<dyn Strategy>> {
    Some(Box::new(DomWdeg))
}

impl Strategy for DomWdeg {
    fn begin(&mut self, cx: &mut Context) {
        cx.chooser.preference.counts_failures = true;
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        cx.branch(Chooser::by_dom_wdeg)
    }
}
