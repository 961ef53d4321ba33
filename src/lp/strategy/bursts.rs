//! The LP beside a search that it may not lead. It prunes for a part of each period, and never chooses a variable or a value.
//!
//! A burst begins with a return to the root. The periods grow with the work so far, so those are few.

use super::account::Account;
use crate::lp::Lp;
use crate::search::{Context, Move, Strategy};

/// A period is one part in this many of the work so far, unless that would make its burst too short.
const PERIOD_PARTS: u64 = 3;
/// Its share on trial, beside that of the rest of the search.
const TRIAL_SHARE: f64 = 0.05;

pub struct Bursts<'a> {
    account: Account<'a>,
    /// The work at which the next burst is due.
    due_at: u64,
    /// The burst that is under way, and the work at which it ends.
    current: Option<(Lp, u64)>,
    share: f64,
}

impl<'a> Bursts<'a> {
    pub fn new(account: Account<'a>, start: u64) -> Self {
        Self { account, due_at: start, current: None, share: TRIAL_SHARE }
    }

    fn close_burst(&mut self, cx: &Context) {
        if let Some((lp, _)) = self.current.take_if(|burst| cx.engine.store.work >= burst.1) {
            self.share = self.account.close_round(&lp, cx);
        }
    }
}

impl Strategy for Bursts<'_> {
    fn begin(&mut self, _: &mut Context) {}

    fn prepare(&mut self, cx: &mut Context) -> bool {
        self.close_burst(cx);
        let (work, is_due) = (cx.engine.store.work, cx.engine.store.work >= self.due_at);
        if is_due {
            self.account.post(cx);
            let on = self.share / (1.0 + self.share);
            let period = (work / PERIOD_PARTS).max((cx.tuning.least_lp_round_work as f64 / on) as u64);
            let length = (on * period as f64) as u64;
            self.current = self.account.switch_on(work + length, length, cx).map(|lp| (lp, work + length));
            self.due_at = work + period;
        }
        cx.root_due_at = self.due_at;
        is_due
    }

    fn next(&mut self, _: &mut Context) -> Option<Move> {
        unreachable!("it has no share, so it leads no round")
    }

    fn on_conflict(&mut self, cx: &Context) {
        self.close_burst(cx);
    }
}
