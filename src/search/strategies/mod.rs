//! The strategies that need nothing but the kernel, and the share of the work that each starts with.
//!
//! A new strategy is a file here with a [`Build`] function, and a row in [`MIX`].

mod activity;
mod annotation;
mod cores;
mod costs;
mod dom_wdeg;
mod earliest_start;
mod impact;
mod look_ahead;
mod makespan_bound;
mod neighbourhoods;
mod orders;
mod probing;

pub use cores::Costs;
pub use neighbourhoods::{Graph, Structure};

use super::{Context, Heuristic, Plan, Strategy, Style};

/// Makes a strategy for a search. None if the model gives it nothing to work with.
type Build = fn(&mut Plan, &mut Context) -> Option<Box<dyn Strategy>>;

/// The base shares under [`Heuristic::Auto`], for each [`Emphasis`](super::Emphasis). The first strategy with a share
/// leads the first round, and so must be ready at once.
#[rustfmt::skip]
const MIX: &[(Build, [f64; 8])] = &[
    //                        Balanced      Recent      Neighbourhoods  Tasks
    //                               Annotation   Cores       Activity       Inference
    (annotation::build,      [0.24,  0.45,  0.0,  0.0,  0.1,  0.0,      0.0, 0.1]),
    (activity::build,        [0.45,  0.45,  0.3,  0.0,  0.0,  1.0,      0.2, 0.3]),
    (activity::build_recent, [0.0,   0.0,   0.35, 0.3,  0.0,  0.0,      0.0, 0.0]),
    (dom_wdeg::build,        [0.02,  0.0,   0.04, 0.0,  0.2,  0.0,      0.3, 0.0]),
    (impact::build,          [0.01,  0.0,   0.0,  0.0,  0.1,  0.0,      0.0, 0.1]),
    (look_ahead::build,      [0.005, 0.0,   0.0,  0.0,  0.1,  0.0,      0.0, 0.1]),
    (costs::build,           [0.02,  0.0,   0.04, 0.0,  0.0,  0.0,      0.0, 0.1]),
    (probing::build,         [0.02,  0.0,   0.04, 0.0,  0.0,  0.0,      0.0, 0.3]),
    (neighbourhoods::build,  [0.1,   0.05,  0.23, 0.0,  0.5,  0.0,      0.0, 0.0]),
    (cores::build,           [0.14,  0.2,   0.0,  0.7,  0.0,  0.0,      0.0, 0.0]),
    (orders::build,          [0.03,  0.0,   0.1,  0.0,  0.0,  0.0,      0.6, 0.0]),
    (earliest_start::build,  [0.02,  0.0,   0.04, 0.0,  0.1,  0.0,      0.3, 0.0]),
    (makespan_bound::build,  [1.0,   1.0,   0.0,  1.0,  0.0,  0.0,      0.0, 0.0]),
];

/// The strategies for a plan, with their base shares.
pub fn choose<'a>(plan: &mut Plan<'a>, cx: &mut Context) -> Vec<(Box<dyn Strategy + 'a>, f64)> {
    let mut chosen: Vec<(Box<dyn Strategy + 'a>, f64)> = Vec::new();
    for (build, share) in shares(plan, cx).into_iter().filter(|row| row.1 > 0.0) {
        chosen.extend(build(plan, cx).map(|strategy| (strategy as Box<dyn Strategy + 'a>, share)));
    }
    let is_mixed = plan.style == Style::Free(Heuristic::Auto);
    let others =
        plan.strategies.drain(..).map(|(strategy, share)| (strategy, if is_mixed { share } else { 0.0 }));
    let at = if is_mixed && plan.others_lead_first { 0 } else { chosen.len() };
    chosen.splice(at..at, others);
    chosen
}

/// The strategy for one pass over the whole tree.
pub fn depth_first(cx: &Context) -> Box<dyn Strategy> {
    if cx.chooser.has_annotation() { Box::new(annotation::Annotation) } else { Box::new(dom_wdeg::DomWdeg) }
}

fn shares(plan: &Plan, cx: &Context) -> Vec<(Build, f64)> {
    match plan.style {
        Style::Fixed if plan.structure.asked.is_some() => {
            vec![(annotation::build, 0.05), (neighbourhoods::build, 1.0)]
        }
        Style::Fixed | Style::DepthFirst if cx.chooser.has_annotation() => vec![(annotation::build, 1.0)],
        Style::Fixed | Style::DepthFirst | Style::Free(Heuristic::DomWdeg) => vec![(dom_wdeg::build, 1.0)],
        Style::Free(Heuristic::Auto) => {
            let mut mix: Vec<_> =
                MIX.iter().map(|&(build, shares)| (build, shares[plan.emphasis as usize])).collect();
            // Activity leads the first round, since the annotation would come to one solution whatever the seed.
            if plan.shuffle.is_some() {
                mix.swap(0, 1);
            }
            mix
        }
        Style::Free(Heuristic::Activity | Heuristic::Local) => vec![(activity::build, 1.0)],
        Style::Free(Heuristic::Impact) => vec![(impact::build, 1.0)],
        Style::Free(
            Heuristic::LookAhead
            | Heuristic::LookAheadSc
            | Heuristic::LookAheadSmall
            | Heuristic::LookAheadScSmall,
        ) => vec![(look_ahead::build, 1.0)],
        // These three cannot find a first solution by themselves.
        Style::Free(Heuristic::Probing) => vec![(probing::build, 0.5), (activity::build, 0.5)],
        Style::Free(Heuristic::Lns) => vec![(activity::build, 0.1), (neighbourhoods::build, 1.0)],
        Style::Free(Heuristic::Cores) => vec![(activity::build, 0.1), (cores::build, 1.0)],
    }
}
