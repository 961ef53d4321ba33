//! Explains why a task fits nowhere between its bounds, by one sweep over the compulsory parts, in O(n log n).

use crate::constraints::scheduling::{Activity, Span};
use crate::kernel::{Explanation, State};
use crate::views::{IntVar, View};

/// Wherever task `i` starts, it meets a time at which the compulsory parts of the others leave too little for it.
pub(super) fn explain_no_room(why: &mut Explanation, tasks: &[Activity], i: usize, capacity: IntVar) {
    let (own, most) = (tasks[i].span(why), capacity.max(why));
    let mut parts: Vec<(&Activity, Span)> = Vec::new();
    for (_, task) in tasks.iter().enumerate().filter(|&(j, task)| j != i && why.is_true(task.present)) {
        let span = task.span(why);
        if span.lst.max(own.est) < span.ect().min(own.lct()) && span.height > 0 {
            parts.push((task, span));
        }
    }
    parts.sort_unstable_by_key(|(_, span)| span.lst);
    let mut times: Vec<i64> = parts.iter().flat_map(|(_, span)| [span.lst, span.ect()]).collect();
    times.sort_unstable();
    times.dedup();

    tasks[i].explain(why, own, own.est, own.lst);
    why.push(capacity.at_most(most));
    // No start before `est` is possible, by what has been named so far.
    let (mut est, mut waiting, mut running) = (own.est, parts.into_iter().peekable(), Vec::new());
    for step in times.windows(2) {
        running.extend(std::iter::from_fn(|| waiting.next_if(|(_, span)| span.lst <= step[0])));
        running.retain(|(_, span)| span.ect() > step[0]);
        if step[1] <= est || running.iter().map(|(_, span)| span.height).sum::<i64>() + own.height <= most {
            continue;
        }
        let from = step[1].min(est + own.length) - 1;
        debug_assert!(step[0] <= from, "the task fits at {est}");
        let (to, mut used) = (own.lst.clamp(from, step[1] - 1), own.height);
        for (task, span) in &running {
            if used <= most {
                task.explain(why, *span, to + 1 - span.length, from);
                used += span.height;
            }
        }
        est = to + 1;
        if est > own.lst {
            return;
        }
    }
    debug_assert!(own.height > most, "the task fits at {est}");
}
