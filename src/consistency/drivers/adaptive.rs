//! Runs an algorithm only as far as it pays. This is `auto`, around PW-CT.
//!
//! The algorithm lives on a credit: a grant for the root, a small share of the search's own work, and a
//! part of each subtree that it saves, which is taken to be like the last at the same depth. The credit
//! goes to the nodes whose subtrees are large beside the cost of a run. Under `auto`, the whole network
//! sleeps through the small ones, and retires if merely being woken costs too much.

use super::subtrees::Subtrees;
use crate::consistency::{Algorithm, Built, Context, Run, Setup, Spec, Stop};
use crate::kernel::Status;

/// The first credit: this much for each value in a tuple, and a constant.
const GRANT_PER_ENTRY: u64 = 8;
const GRANT: u64 = 200_000;
/// The algorithm earns one part in so many of the search's work, and of the work that it saves.
const SEARCH_SHARE: u64 = 64;
const SAVING_SHARE: u64 = 8;
/// A subtree of less work is not worth being woken for.
const SMALLEST: u64 = 4_000;
/// The work of being woken, which may take as much again as the runs have earned.
const WAKING: u64 = 40;
/// The bounds on how many times the cost of a run a subtree must be.
const MARGINS: (u64, u64) = (2, 1 << 12);

struct Adaptive {
    inner: Box<dyn Algorithm>,
    /// Nothing else in the network needs the nodes that this driver passes over.
    may_rest: bool,
    /// Each with its level, and the effort and savings until it was entered.
    subtrees: Subtrees<(usize, u64)>,
    /// By level: the work that the last subtree would have taken without the algorithm.
    sizes: Vec<Option<u64>>,
    grant: u64,
    saved: u64,
    spent: u64,
    wakings: u64,
    /// A running mean of the work of a run.
    cost: u64,
    margin: u64,
}

pub fn build(setup: &mut Setup, spec: &Spec) -> Built {
    Ok(around(super::only_child(setup, spec), setup, false))
}

pub fn auto(setup: &mut Setup, _: &Spec) -> Built {
    let spec = "pw-ct".parse().expect("the catalogue has it");
    Ok(around(setup.build(&spec, setup.part), setup, true))
}

fn around(inner: Box<dyn Algorithm>, setup: &mut Setup, may_rest: bool) -> Box<dyn Algorithm> {
    let relations = setup.part.iter().map(|&r| &setup.network.relations[r]);
    let grant = GRANT + GRANT_PER_ENTRY * relations.map(|r| (r.len() * r.arity()) as u64).sum::<u64>();
    let (subtrees, sizes, margin) = (Subtrees::new(setup), Vec::new(), MARGINS.0);
    Box::new(Adaptive {
        inner,
        may_rest,
        subtrees,
        sizes,
        grant,
        saved: 0,
        spent: 0,
        wakings: 0,
        cost: 0,
        margin,
    })
}

impl Algorithm for Adaptive {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        let (level, effort) = (cx.store.level() as usize, self.subtrees.effort(cx));
        let now = effort.saturating_add(self.saved);
        while let Some((level, start)) = self.subtrees.close(cx) {
            self.sizes[level] = Some(now - start);
        }
        self.sizes.resize(self.sizes.len().max(level + 1), None);
        if self.subtrees.last().is_none_or(|last| last.0 < level) {
            self.subtrees.open(cx, (level, now));
        }
        let earned = self.grant + effort / SEARCH_SHARE + self.saved / SAVING_SHARE;
        self.wakings += 1;
        if self.may_rest && self.wakings * WAKING > earned {
            cx.shared.status = Status::Retired;
            return Ok(());
        }
        let size = self.sizes[level];
        if size.is_some_and(|size| size < self.cost.saturating_mul(self.margin).max(SMALLEST)) {
            cx.shared.status = if self.may_rest { Status::Subsumed } else { Status::Fixpoint };
            return Ok(());
        }
        let credit = earned.saturating_sub(self.spent);
        if credit <= self.cost {
            return Ok(());
        }
        let before = cx.shared.counts.work;
        let result = cx.within(credit, |cx| self.inner.enforce(cx));
        let work = cx.shared.counts.work - before;
        self.spent += work;
        self.cost = (7 * self.cost + work) / 8;
        if result == Err(Stop::Conflict) {
            let deeper = || self.sizes[level..].iter().flatten().next().copied();
            self.saved = self.saved.saturating_add(deeper().unwrap_or(0));
            self.margin = (self.margin / 2).max(MARGINS.0);
        } else if size.is_some() {
            self.margin = (self.margin + self.margin.div_ceil(8)).min(MARGINS.1);
        }
        result.map(drop)
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        self.inner.maintain(cx)
    }
}
