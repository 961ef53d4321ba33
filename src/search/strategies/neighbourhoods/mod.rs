//! Adaptive large-neighbourhood search (Shaw 1998): most variables are assumed to keep their best values.
//!
//! The assumptions are decisions like any other, so all that is learnt under them holds everywhere, and one
//! that propagation has already ruled out is passed over. Each kind of neighbourhood grows when it was searched
//! to the end, and shrinks when it was not.

mod structure;

pub use structure::{Graph, Structure};

use fastrand::Rng;

use crate::kernel::{Atom, Store, Update};
use crate::model::Restarts;
use crate::search::bandit::Bandit;
use crate::search::{Context, Ending, Move, Plan, Preference, Reward, Strategy};
use crate::views::{IntVar, View};

/// The chance that a free search follows the annotation inside a neighbourhood, and not activity.
const ANNOTATED: f64 = 0.3;

/// How the variables to set free are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Random,
    /// Near each other in the constraint graph.
    Graph,
    /// At the same places in every array.
    Segments,
    /// Those of one array with similar values, and all other arrays.
    Values,
    /// The tasks that start in a window of time. Later ones may move earlier.
    Window,
    /// As the model asks.
    Asked,
}

struct Family {
    kind: Kind,
    /// The part of the variables that is set free.
    size: f64,
}

struct Neighbourhoods {
    structure: Structure,
    /// Of all arrays, each once.
    vars: Vec<IntVar>,
    costs: Vec<IntVar>,
    families: Bandit<Family>,
    rng: Rng,
    /// Only in a free search: the failures that one neighbourhood may take.
    cutoff: Option<u64>,
    follows_annotation: bool,
    /// The conflicts in this neighbourhood that came before any decision but its assumptions.
    early_failures: u32,
}

/// None if the model gives nothing to keep. Unless the search is free, there is only what the model asks for.
pub fn build(plan: &mut Plan, _: &mut Context) -> Option<Box<dyn Strategy>> {
    let structure = std::mem::take(&mut plan.structure);
    let mut vars = structure.arrays.concat();
    vars.sort_by_key(|x| x.var());
    vars.dedup_by_key(|x| x.var());
    let own = plan.is_free() && vars.len() > 1;
    let kinds = [
        (Kind::Asked, structure.asked.is_some()),
        (Kind::Random, own),
        (Kind::Graph, own),
        (Kind::Segments, own),
        (Kind::Values, own),
        (Kind::Window, own && structure.starts.len() > 1),
    ];
    if !kinds.iter().any(|kind| kind.1) {
        return None;
    }
    let families = kinds.map(|(kind, is_on)| (Family { kind, size: 0.15 }, if is_on { 0.2 } else { 0.0 }));
    Some(Box::new(Neighbourhoods {
        structure,
        vars,
        costs: plan.costs.iter().flat_map(|costs| &costs.terms).map(|term| term.1).collect(),
        families: Bandit::new(families),
        rng: Rng::with_seed(plan.seed),
        cutoff: plan.is_free().then_some(plan.tuning.neighbourhood_failures),
        follows_annotation: true,
        early_failures: 0,
    }))
}

impl Strategy for Neighbourhoods {
    fn is_ready(&self, cx: &Context) -> bool {
        cx.chooser.phases.has_best()
    }

    fn restarts(&self) -> Option<Restarts> {
        self.cutoff.map(Restarts::Constant)
    }

    fn begin(&mut self, cx: &mut Context) {
        (cx.round.probes_objective, cx.round.is_local) = (false, true);
        let probe = cx.probe_objective();
        let kept = self.assumptions(&mut cx.engine.store, cx.chooser.phases.best());
        cx.assumptions.suppose(probe.into_iter().chain(kept));
        self.follows_annotation = self.cutoff.is_none() || cx.chooser.rng.f64() < ANNOTATED;
        cx.chooser.preference =
            if self.follows_annotation { Preference::as_annotated() } else { Preference::targeted() };
        self.early_failures = 0;
        cx.statistics.neighbourhoods += 1;
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        if self.early_failures >= cx.tuning.neighbourhood_early_failures {
            return Some(Move::Restart(Ending::Refuted));
        }
        cx.branch(|chooser, store| {
            if self.follows_annotation && chooser.has_annotation() {
                None
            } else {
                chooser.by_activity(store)
            }
        })
    }

    fn on_conflict(&mut self, cx: &Context) {
        self.early_failures +=
            u32::from(cx.round.is_local && cx.engine.store.level() <= cx.assumptions.depth());
    }

    fn end(&mut self, cx: &mut Context, ending: Ending, reward: &mut Reward) -> Update {
        let size = &mut self.families.current().size;
        if reward.success == 0.0 {
            *size = (*size * if ending == Ending::Refuted { 1.12 } else { 0.88 }).clamp(0.001, 0.95);
        }
        self.families.settle(cx.engine.store.work - cx.round.started, *reward);
        Ok(())
    }
}

impl Neighbourhoods {
    /// The assumptions of the next neighbourhood. `best` has a value for each kernel variable.
    fn assumptions(&mut self, store: &mut Store, best: &[i64]) -> Vec<Atom> {
        let &mut Family { kind, size } = self.families.choose(|_| true);
        let value = |x: IntVar| x.signed().orient(best[x.var().index()]) + x.offset();
        let keep = |x: &IntVar| x.equals(value(*x));
        let rng = &mut self.rng;
        let mut kept: Vec<Atom> = match kind {
            Kind::Asked => {
                let (vars, percent) = self.structure.asked.as_ref().map_or((&[][..], 0), |(v, p)| (v, *p));
                vars.iter().filter(|_| rng.u8(..100) < percent).map(keep).collect()
            }
            Kind::Random => self.vars.iter().filter(|_| rng.f64() >= size).map(keep).collect(),
            Kind::Graph => self.far_from_a_seed(store, size, value).iter().map(keep).collect(),
            Kind::Segments => {
                let segments = Segments::new(size, rng);
                let arrays = self.structure.arrays.iter();
                arrays.flat_map(|array| segments.outside(array)).map(keep).collect()
            }
            Kind::Values => {
                let arrays = &self.structure.arrays;
                let mut array = arrays[rng.usize(..arrays.len())].clone();
                rng.shuffle(&mut array);
                array.sort_by_key(|&x| value(x));
                Segments::new(size, rng).outside(&array).map(keep).collect()
            }
            Kind::Window => {
                let starts = &mut self.structure.starts;
                starts.sort_by_key(|&x| value(x));
                let width = ((size * starts.len() as f64) as usize + 2).min(starts.len());
                let first = rng.usize(..=starts.len()).min(starts.len() - width);
                let later = starts[first + width..].iter().map(|&x| x.at_most(value(x)));
                starts[..first].iter().map(keep).chain(later).collect()
            }
        };
        store.work += 3 * self.vars.len() as u64;
        if kind != Kind::Window {
            self.rng.shuffle(&mut kept);
        }
        kept
    }

    /// The seed is often a term of the objective that is above its minimum.
    fn far_from_a_seed(
        &mut self,
        store: &mut Store,
        size: f64,
        value: impl Fn(IntVar) -> i64,
    ) -> Vec<IntVar> {
        let (graph, rng) = (&mut self.structure.graph, &mut self.rng);
        let mut is_kept = vec![false; store.var_count()];
        self.vars.iter().for_each(|x| is_kept[x.var().index()] = true);
        let mut wanted = ((size * self.vars.len() as f64) as usize + 2).min(self.vars.len());
        let costly: Vec<IntVar> = self.costs.iter().copied().filter(|&x| value(x) > x.min(store)).collect();
        for _ in 0..8 {
            let seeds = if costly.is_empty() || rng.bool() { &self.vars } else { &costly };
            let seed = Some(seeds[rng.usize(..seeds.len())].var());
            if wanted > 0
                && let Some(node) = graph.nodes().iter().position(|&node| node == seed)
            {
                store.work += graph.explore(node as u32, rng, |x| {
                    wanted -= usize::from(std::mem::take(&mut is_kept[x.index()]));
                    wanted > 0
                });
            }
        }
        self.vars.iter().copied().filter(|x| is_kept[x.var().index()]).collect()
    }
}

/// A few stretches of the unit circle.
struct Segments {
    starts: Vec<f64>,
    length: f64,
}

impl Segments {
    fn new(size: f64, rng: &mut Rng) -> Self {
        let count = rng.usize(1..=3);
        Self { starts: (0..count).map(|_| rng.f64()).collect(), length: size / count as f64 }
    }

    /// The items that no stretch covers, when they are laid around the circle.
    fn outside<'a, T>(&self, items: &'a [T]) -> impl Iterator<Item = &'a T> {
        let is_covered = move |i: usize| {
            let place = i as f64 / items.len() as f64;
            self.starts.iter().any(|start| (place - start).rem_euclid(1.0) < self.length)
        };
        items.iter().enumerate().filter(move |&(i, _)| !is_covered(i)).map(|(_, item)| item)
    }
}
