//! The LP in the search: in rounds of its own, each led by one way of branching, or in bursts beside an annotation.

mod account;
mod best_bound;
mod bursts;
mod diving;
mod neighbourhood;

pub use account::Timing;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::Lp;
use crate::kernel::{Engine, Update};
use crate::search::{Context, Ending, Move, Preference, Reward, Strategy};
use crate::views::IntVar;
use account::Account;

/// The strategies that use the LP, each with its base share. The LP is dear to build, so `post` is not called until it is needed.
/// That gets the minimised objective, and its result is left in `lp`.
pub fn strategies<'a>(
    timing: Timing,
    lp: Rc<OnceCell<Lp>>,
    post: impl Fn(Option<IntVar>, &mut Engine) -> Lp + 'a,
) -> Vec<(Box<dyn Strategy + 'a>, f64)> {
    let account = Account::new(timing, lp, Box::new(post));
    if let Timing::InBursts(start) = timing {
        return vec![(Box::new(bursts::Bursts::new(account, start)), 0.0)];
    }
    // Where the LP is always on, the first of them leads the first round.
    let leads: [(Box<dyn Lead>, f64); 4] = [
        (Box::new(diving::Diving::default()), 0.15),
        (Box::new(best_bound::BestBound::default()), 1.0),
        (Box::new(neighbourhood::Neighbourhood::default()), 0.35),
        (Box::new(Pruning), 0.1),
    ];
    let account = Rc::new(RefCell::new(account));
    let rounds = |(lead, part): (_, f64)| {
        let rounds = Rounds {
            account: Rc::clone(&account),
            lead,
            part,
            lp: None,
            is_leading: false,
            is_completing: false,
        };
        (Box::new(rounds) as _, part * timing.share())
    };
    leads.into_iter().map(rounds).collect()
}

/// A way to branch while the LP is on. Its methods are those of a [`Strategy`], and it hears only of its own rounds.
trait Lead {
    fn is_ready(&self, _cx: &Context) -> bool {
        true
    }

    fn begin(&mut self, lp: &Lp, cx: &mut Context);

    /// None if the LP's solution is integral.
    fn next(&mut self, lp: &Lp, cx: &mut Context) -> Option<Move>;

    fn on_conflict(&mut self, _lp: &Lp, _cx: &Context) {}

    fn remembers_failure(&self) -> bool {
        false
    }

    fn on_backtrack(&mut self) {}

    fn end(&mut self, _lp: &Lp, _cx: &mut Context, _ending: Ending) -> Update {
        Ok(())
    }
}

/// The rounds of one lead.
struct Rounds<'a> {
    account: Rc<RefCell<Account<'a>>>,
    lead: Box<dyn Lead>,
    /// Its share for each unit that the LP has earned. The lead with all of it also puts the LP on trial.
    part: f64,
    is_leading: bool,
    /// The lead has no more to decide below this node.
    is_completing: bool,
    /// Only while it leads.
    lp: Option<Lp>,
}

impl Rounds<'_> {
    /// Does nothing until the LP has been posted.
    fn open_round(&mut self, cx: &mut Context) {
        self.lp = self.account.borrow_mut().open_round(cx);
        self.lp.iter().for_each(|lp| self.lead.begin(lp, cx));
    }
}

impl Strategy for Rounds<'_> {
    fn is_ready(&self, cx: &Context) -> bool {
        let account = self.account.borrow();
        self.lead.is_ready(cx)
            && if self.part == 1.0 { account.is_due(cx) } else { account.has_proved_useful() }
    }

    fn begin(&mut self, cx: &mut Context) {
        (self.is_leading, self.is_completing, cx.chooser.preference) = (true, false, Preference::targeted());
        self.open_round(cx);
    }

    fn prepare(&mut self, cx: &mut Context) -> bool {
        let is_wanted = self.is_leading || self.account.borrow().is_always_on();
        if is_wanted && self.account.borrow_mut().post(cx) {
            if self.is_leading {
                self.open_round(cx);
            }
            return true;
        }
        is_wanted && self.account.borrow_mut().probe(cx)
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        let Some(lp) = &self.lp else { return by_activity(cx) };
        if !self.is_completing {
            match self.lead.next(lp, cx) {
                None => {
                    self.is_completing = true;
                    follow_solution(lp, cx);
                }
                own => return own,
            }
        }
        // The LP's solution is integral, so it has nothing to say until the search has followed it to the end, or failed.
        let decision = by_activity(cx);
        let was_paused = lp.pause(decision.is_some());
        decision.or(was_paused.then_some(Move::Propagate))
    }

    fn on_conflict(&mut self, cx: &Context) {
        self.lp.iter().for_each(|lp| self.lead.on_conflict(lp, cx));
    }

    fn remembers_failure(&self) -> bool {
        self.lp.is_some() && self.lead.remembers_failure()
    }

    fn on_backtrack(&mut self) {
        if std::mem::take(&mut self.is_completing) {
            self.lp.iter().for_each(|lp| _ = lp.pause(false));
        }
        self.lead.on_backtrack();
    }

    fn end(&mut self, cx: &mut Context, ending: Ending, reward: &mut Reward) -> Update {
        self.is_leading = false;
        let Some(lp) = self.lp.take() else { return Ok(()) };
        let concluded = self.lead.end(&lp, cx, ending);
        reward.base_share = Some(self.part * self.account.borrow_mut().close_round(&lp, cx));
        concluded
    }
}

/// Branches by activity, and leaves the LP only to prune.
struct Pruning;

impl Lead for Pruning {
    fn begin(&mut self, _: &Lp, _: &mut Context) {}

    fn next(&mut self, _: &Lp, cx: &mut Context) -> Option<Move> {
        by_activity(cx)
    }
}

fn by_activity(cx: &mut Context) -> Option<Move> {
    cx.branch(|chooser, store| chooser.by_activity(store))
}

/// Has the search lean towards the LP's solution.
fn follow_solution(lp: &Lp, cx: &mut Context) {
    let lp = lp.clone();
    cx.chooser.preference = Preference::advised(move |x| lp.phase(x));
}
