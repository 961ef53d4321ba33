//! Branches on the atom that has had the greatest part in recent conflicts.

use crate::search::branchers::{Chooser, Leaning};
use crate::search::{Context, Move, Plan, Strategy};

struct Activity(Leaning);

pub fn build(_: &mut Plan, _: &mut Context) -> Option<Box<dyn Strategy>> {
    Some(Box::new(Activity(Leaning::Target)))
}

/// It leans towards the last values held, even when there is a best solution.
pub fn build_recent(_: &mut Plan, _: &mut Context) -> Option<Box<dyn Strategy>> {
    Some(Box::new(Activity(Leaning::Last)))
}

impl Strategy for Activity {
    fn begin(&mut self, cx: &mut Context) {
        cx.chooser.preference.leaning = self.0;
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        cx.branch(Chooser::by_activity)
    }
}
