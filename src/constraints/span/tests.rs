//! `span` against brute force.

use super::Span;
use crate::constraints::scheduling::Task;
use crate::constraints::scheduling::generators::{EXTREME_TIMES, among, size};
use crate::harness::{Case, Generator};
use crate::model::{LIMIT, VarId};

/// A start, a duration and a presence, and the tasks that they stand for.
pub type Family = ([VarId; 3], Box<[Task]>);

pub fn small_family(g: &mut Generator) -> Family {
    g.space *= 4;
    let present = if g.one_in(2) { g.constant(1) } else { g.int_in(-1..=2) };
    let whole = [g.int_in(-1..=3), g.int_in(-1..=5), present];
    let task = |g: &mut Generator| Task {
        present: (!g.one_in(8)).then(|| g.bool()),
        start: g.int_in(-1..=3),
        duration: size(g, -1..=3, 3),
    };
    (whole, g.several(0..=3, task))
}

pub fn extreme_family(g: &mut Generator) -> Family {
    let sizes = [-LIMIT, 0, 1, LIMIT];
    let whole = [among(g, EXTREME_TIMES), among(g, &sizes), g.bool()];
    let task = |g: &mut Generator| Task {
        start: if g.one_in(2) { whole[0] } else { among(g, EXTREME_TIMES) },
        duration: among(g, &sizes),
        present: Some(g.bool()),
    };
    (whole, g.several(1..=2, task))
}

fn span(([start, duration, present], parts): Family) -> Span {
    Span { start, duration, present, parts }
}

#[test]
fn small_values() {
    Case::new("span").instances(800).check(|g| span(small_family(g)));
}

#[test]
fn extreme_values() {
    Case::new("span of extreme values").check(|g| span(extreme_family(g)));
}
