//! Tasks on one machine: overload, detectable precedences, edge finding and not-first/not-last in
//! O(n log n), with optional tasks (Vilím 2004; Vilím, Barták and Čepek 2005).
//!
//! It only strengthens a constraint that keeps pairs of tasks apart. A task counts with its least
//! duration, and not at all while that is 0. Each rule is written for one direction of time, and run on
//! the mirror image for the other. Reasons are stated at once, since they rest on those least durations.

use super::theta_tree::{Lambda, Node, Theta, Tree};
use crate::constraints::scheduling::pacer::Pacer;
use crate::constraints::scheduling::{Activity, Span};
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions, Update,
};

#[derive(Clone, Copy)]
struct Item {
    task: usize,
    span: Span,
    is_present: bool,
}

/// The tasks as they were at the start of a run, in one direction of time.
struct Frame {
    tasks: Box<[Activity]>,
    /// By earliest start. An item is known by its place here, which is also its leaf.
    items: Vec<Item>,
    by_ect: Vec<usize>,
    by_lst: Vec<usize>,
    by_lct: Vec<usize>,
    mirrored: bool,
}

pub struct DisjunctivePropagator {
    frame: Frame,
    theta: Tree<Theta>,
    lambda: Tree<Lambda>,
    /// By rule.
    pacers: [Pacer; 3],
    pruned: bool,
}

impl Frame {
    fn load(&mut self, store: &Store) {
        self.items.clear();
        for (i, task) in self.tasks.iter().enumerate() {
            let span = task.span(store);
            if span.length > 0 && !store.is_false(task.present) {
                self.items.push(Item { task: i, span, is_present: store.is_true(task.present) });
            }
        }
        self.mirrored = false;
        self.sort();
    }

    fn mirror(&mut self) {
        self.items.iter_mut().for_each(|item| item.span = item.span.mirrored());
        self.mirrored = true;
        self.sort();
    }

    fn sort(&mut self) {
        fn order(order: &mut Vec<usize>, items: &[Item], key: impl Fn(Span) -> i64) {
            order.clear();
            order.extend(0..items.len());
            order.sort_unstable_by_key(|&i| key(items[i].span));
        }
        self.items.sort_unstable_by_key(|item| item.span.est);
        order(&mut self.by_ect, &self.items, Span::ect);
        order(&mut self.by_lst, &self.items, |span| span.lst);
        order(&mut self.by_lct, &self.items, Span::lct);
    }

    fn starts_from(&self, i: usize, time: i64) -> Atom {
        self.tasks[self.items[i].task].starts_from(time, self.items[i].span.length, self.mirrored)
    }

    fn starts_by(&self, i: usize, time: i64) -> Atom {
        !self.starts_from(i, time + 1)
    }

    /// Item `i` is as long as it is taken to be, and present unless that is in question.
    fn explain_item(&self, why: &mut Explanation, i: usize) {
        let (item, task) = (self.items[i], &self.tasks[self.items[i].task]);
        why.push(task.duration.at_least(item.span.length));
        if item.is_present {
            why.push(task.present);
        }
    }

    /// Names the fewest of the latest items that `member` accepts which cannot all end before `end`, each
    /// but `pushed` with the latest start that `lst` gives it.
    fn explain_set(
        &self,
        why: &mut Explanation,
        end: i64,
        pushed: Option<usize>,
        member: impl Fn(usize, Span) -> bool,
        lst: impl Fn(Span) -> i64,
    ) {
        let members = || {
            let all = self.items.iter().enumerate().rev();
            all.filter(|&(j, item)| Some(j) == pushed || (item.is_present && member(j, item.span)))
        };
        let mut from = end;
        let last = members().position(|(_, item)| {
            from -= item.span.length;
            item.span.est >= from
        });
        for (j, item) in members().take(last.expect("the tree found such a set") + 1) {
            self.explain_item(why, j);
            why.push(self.starts_from(j, from));
            if Some(j) != pushed {
                why.push(self.starts_by(j, lst(item.span)));
            }
        }
    }

    /// If item `i` is present, `bound` holds, for the reason that `explain` gives. Tells whether that is news.
    #[inline]
    fn conclude(
        &self,
        store: &mut Store,
        i: usize,
        bound: Atom,
        explain: impl FnOnce(&mut Explanation),
    ) -> Result<bool, Conflict> {
        let item = self.items[i];
        let conclusion = if item.is_present { bound } else { !self.tasks[item.task].present };
        if store.is_true(conclusion) || !(item.is_present || store.is_false(bound)) {
            return Ok(false);
        }
        store.because(|why| {
            explain(why);
            self.explain_item(why, i);
            if !item.is_present {
                why.push(!bound);
            }
        });
        store.set(conclusion).map(|()| true)
    }
}

impl DisjunctivePropagator {
    /// Demands are ignored.
    pub fn new(tasks: &[Activity], pacer: Pacer) -> Self {
        let ((items, by_ect, by_lst, by_lct), pacers) = (Default::default(), [pacer; 3]);
        let frame = Frame { tasks: tasks.into(), items, by_ect, by_lst, by_lct, mirrored: false };
        Self { frame, theta: Tree::new(), lambda: Tree::new(), pacers, pruned: false }
    }

    /// Adds to the tree the present items, from the `*next` in order of latest start on, that must start
    /// before `time`.
    #[inline]
    fn add_starting_before(frame: &Frame, theta: &mut Tree<Theta>, next: &mut usize, time: i64) {
        while let Some(&j) = frame.by_lst.get(*next).filter(|&&j| frame.items[j].span.lst < time) {
            if frame.items[j].is_present {
                theta.set(j, Theta::of(frame.items[j].span));
            }
            *next += 1;
        }
    }

    /// A task follows all that must start before it can end.
    fn detectable_precedences(&mut self, store: &mut Store) -> Update {
        let (frame, mut next) = (&self.frame, 0);
        self.theta.clear(frame.items.len());
        for &i in &frame.by_ect {
            let span = frame.items[i].span;
            Self::add_starting_before(frame, &mut self.theta, &mut next, span.ect());
            if self.theta.root().ect <= span.est {
                continue;
            }
            let est = self.theta.without(i).ect;
            if est > span.est {
                let est = est.min(span.lst + 1);
                self.pruned |= frame.conclude(store, i, frame.starts_from(i, est), |why| {
                    let precedes = |j: usize, other: Span| j != i && other.lst < span.ect();
                    frame.explain_set(why, est, None, precedes, |_| span.ect() - 1);
                    why.push(frame.starts_from(i, span.est));
                })?;
            }
        }
        Ok(())
    }

    /// A task that cannot follow all of a set ends by the latest start of one of them.
    fn not_last(&mut self, store: &mut Store) -> Update {
        let (frame, mut next) = (&self.frame, 0);
        self.theta.clear(frame.items.len());
        for &i in &frame.by_lct {
            let span = frame.items[i].span;
            Self::add_starting_before(frame, &mut self.theta, &mut next, span.lct());
            if self.theta.root().ect <= span.lst || self.theta.without(i).ect <= span.lst {
                continue;
            }
            let latest = frame.by_lst[..next].iter().rfind(|&&j| j != i && frame.items[j].is_present);
            let lct = frame.items[*latest.expect("the tree has another task")].span.lst;
            self.pruned |= frame.conclude(store, i, frame.starts_by(i, lct - span.length), |why| {
                frame.explain_set(why, span.lst + 1, None, |j, other| j != i && other.lst <= lct, |_| lct);
                why.push(frame.starts_by(i, span.lst));
            })?;
        }
        Ok(())
    }

    /// A task that cannot end by the deadline of a set, along with all of the set, follows it.
    fn edge_finding(&mut self, store: &mut Store) -> Update {
        let (frame, tree) = (&self.frame, &mut self.lambda);
        let leaf = |item: &Item, is_white: bool| {
            let grey = Theta::of(item.span);
            Lambda { white: if is_white { grey } else { Theta::EMPTY }, grey }
        };
        tree.fill(frame.items.iter().map(|item| leaf(item, item.is_present)));
        for &j in frame.by_lct.iter().rev().filter(|&&j| frame.items[j].is_present) {
            let deadline = frame.items[j].span.lct();
            let (is_due, lst) = (|_, span: Span| span.lct() <= deadline, |span: Span| deadline - span.length);
            if tree.root().white.ect > deadline {
                store.because(|why| frame.explain_set(why, deadline + 1, None, is_due, lst));
                return store.fail();
            }
            while tree.root().grey.ect > deadline {
                let i = tree.culprit();
                let span = frame.items[i].span;
                let (after_set, after_deadline) = (tree.root().white.ect, deadline + 1 - span.length);
                let est = after_set.max(after_deadline).min(span.lst + 1);
                if est > span.est {
                    self.pruned |= frame.conclude(store, i, frame.starts_from(i, est), |why| {
                        frame.explain_set(why, deadline + 1, Some(i), is_due, lst);
                        if est > after_deadline {
                            frame.explain_set(
                                why,
                                est,
                                None,
                                |k, other| k != i && is_due(k, other),
                                |_| deadline,
                            );
                        }
                    })?;
                }
                tree.set(i, Lambda::EMPTY);
            }
            tree.set(j, leaf(&frame.items[j], false));
        }
        Ok(())
    }
}

impl Propagator for DisjunctivePropagator {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.frame.tasks.iter().for_each(|task| task.watch(on));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let due = self.pacers.each_mut().map(|pacer| pacer.is_due(store));
        if due == [false; 3] {
            return Ok(Status::Unsure);
        }
        self.frame.load(store);
        let (count, mut pruned, mut outcome) = (self.frame.tasks.len(), [false; 3], Ok(()));
        let rules = [Self::edge_finding, Self::detectable_precedences, Self::not_last];
        for mirrored in [false, true] {
            if mirrored {
                self.frame.mirror();
            }
            for rule in (0..3).filter(|&rule| due[rule]) {
                if outcome.is_ok() {
                    outcome = rules[rule](self, store);
                    pruned[rule] |= std::mem::take(&mut self.pruned) || outcome.is_err();
                }
            }
        }
        let work = 4 * count * (count.ilog2() as usize + 1);
        (0..3).filter(|&rule| due[rule]).for_each(|rule| self.pacers[rule].record(pruned[rule], work, count));
        outcome.map(|()| Status::Unsure)
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }
}
