//! The harness shows that the scheduling propagators are sound. This shows that they are as strong as their rules:
//! at a fixpoint, no rule applies when it is tried on every set of tasks or every time.

use fastrand::Rng;

use super::{Activity, Span};
use crate::constraints::cumulative::{Energy, TimeTable};
use crate::constraints::disjunctive::DisjunctivePropagator;
use crate::kernel::{Atom, Engine, Update, Var};
use crate::views::{IntVar, View};

const CAPACITY: i64 = 4;

fn constant(value: i64) -> IntVar {
    IntVar::from(Var::ZERO).plus(value).unwrap()
}

/// Calls `check` on both directions of time, at the root's fixpoint of many random instances.
fn at_fixpoints(horizon: i64, post: impl Fn(&mut Engine, &[Activity]) -> Update, check: impl Fn(&[Span])) {
    let mut pruned = 0;
    for seed in 0..2000 {
        let (mut rng, mut engine) =
            (Rng::with_seed(seed), Engine::new(false, &crate::tuning::Tuning::small()));
        let mut task = || {
            let (length, est) = (rng.i64(1..=5), rng.i64(0..horizon / 2));
            let start = engine.new_var(&[(est, rng.i64(est..=est.max(horizon - length)))]).into();
            Activity {
                start,
                duration: constant(length),
                demand: constant(rng.i64(1..=3)),
                present: Atom::TRUE,
            }
        };
        let tasks: Vec<Activity> = (0..6).map(|_| task()).collect();
        let freedom =
            |engine: &Engine| tasks.iter().map(|t| t.start.bounds(&engine.store).width()).sum::<u64>();
        let before = freedom(&engine);
        if post(&mut engine, &tasks).and_then(|()| engine.propagate()).is_ok() {
            pruned += usize::from(freedom(&engine) < before);
            let spans: Vec<Span> = tasks.iter().map(|task| task.span(&engine.store)).collect();
            check(&spans);
            check(&spans.iter().map(|span| span.mirrored()).collect::<Vec<_>>());
        }
    }
    assert!(pruned > 100, "only {pruned} instances were pruned");
}

/// The compulsory use at `time`, without one task.
fn use_at(spans: &[Span], time: i64, except: usize) -> i64 {
    let covering = spans.iter().enumerate().filter(|&(j, s)| j != except && s.lst <= time && time < s.ect());
    covering.map(|(_, span)| span.height).sum()
}

fn time_table(engine: &mut Engine, tasks: &[Activity]) -> Update {
    engine.post(|store| TimeTable::new(store, tasks, constant(CAPACITY), false))
}

#[test]
fn every_task_fits_the_time_table() {
    at_fixpoints(16, time_table, |spans| {
        for (i, span) in spans.iter().enumerate() {
            assert!(
                (span.est..span.ect()).all(|t| use_at(spans, t, i) + span.height <= CAPACITY),
                "{spans:?}"
            );
        }
    });
}

#[test]
fn no_window_is_short_of_energy() {
    let post = |engine: &mut Engine, tasks: &[Activity]| {
        time_table(engine, tasks)?;
        engine.post(|store| Energy::new(store, tasks, constant(CAPACITY), Default::default()))
    };
    at_fixpoints(16, post, |spans| {
        let open = || spans.iter().enumerate().filter(|(_, span)| span.est < span.lst);
        for (from, to) in open().flat_map(|(_, a)| open().map(|(_, b)| (a.est, b.lct()))) {
            let within = |start: i64, end: i64| (end.min(to) - start.max(from)).max(0);
            let need = |s: &Span| s.height * within(s.lst, if s.est >= from { s.lct() } else { s.ect() });
            let spare = CAPACITY * (to - from).max(0) - spans.iter().map(need).sum::<i64>();
            assert!(spare >= 0, "{from}..{to} in {spans:?}");
            for (i, span) in open().filter(|(_, span)| span.est == from) {
                let at_once = span.height * within(span.est, span.ect());
                assert!(at_once - need(span) <= spare, "task {i} in {from}..{to} in {spans:?}");
            }
        }
    });
}

#[test]
fn no_rule_on_a_machine_applies() {
    at_fixpoints(
        30,
        |engine, tasks| engine.post(|_| DisjunctivePropagator::new(tasks, Default::default())),
        |spans| {
            for set in 1..1u32 << spans.len() {
                let members = || (0..spans.len()).filter(|j| set >> j & 1 == 1).map(|j| spans[j]);
                let est = members().map(|span| span.est).min().unwrap();
                let lst = members().map(|span| span.lst).max().unwrap();
                let lct = members().map(Span::lct).max().unwrap();
                let length: i64 = members().map(|span| span.length).sum();
                assert!(est + length <= lct, "overload: {set:b} in {spans:?}");
                for span in (0..spans.len()).filter(|i| set >> i & 1 == 0).map(|i| spans[i]) {
                    let follows = span.est >= est + length;
                    assert!(follows || span.ect() <= lst, "precedences: {set:b} in {spans:?}");
                    assert!(
                        follows || est.min(span.est) + length + span.length <= lct,
                        "edge: {set:b} in {spans:?}"
                    );
                    assert!(span.lct() <= lst || est + length <= span.lst, "not-last: {set:b} in {spans:?}");
                }
            }
        },
    );
}
