//! A first solution from an assignment that violates some constraints.
//!
//! Each step sets free what is behind some of the violations, and leaves the other violated constraints out of the
//! sub-model. So a step that succeeds breaks nothing that held, and leaves fewer violations.

use fastrand::Rng;

use super::Bench;
use super::neighbourhoods::{Neighbourhood, Selection};
use super::size::Size;
use super::space::Space;
use super::sub_model::{Attempt, Findings, Method};
use crate::model::check::satisfies;
use crate::model::{Solution, VarId};

/// The roots that are looked at to find the decisions behind one violation.
const SOURCE_STEPS: usize = 100;
/// After this many steps in vain, it takes a new assignment even if that has more violations.
const PATIENCE: u32 = 12;

#[derive(Clone, Copy)]
enum Violation {
    Constraint(u32),
    Domain(VarId),
}

struct NearMiss {
    values: Solution,
    violations: Vec<Violation>,
}

impl NearMiss {
    fn new(space: &Space, values: Solution) -> Self {
        let model = &space.model;
        let broken = (0..).zip(&model.constraints).filter(|it| !satisfies(it.1, &values));
        let strays = model.var_ids().filter(|&x| !model[x].domain.contains(values[x]));
        let violations =
            broken.map(|it| Violation::Constraint(it.0)).chain(strays.map(Violation::Domain)).collect();
        Self { values, violations }
    }
}

pub struct Repair {
    current: Option<NearMiss>,
    size: Size,
    /// The steps since the last that succeeded, and all that have failed.
    stalled: u32,
    failed: u64,
}

impl Repair {
    pub fn new(space: &Space) -> Self {
        Self { current: None, size: Size::first(space.decisions.len()), stalled: 0, failed: 0 }
    }

    /// Searches one sub-model. None if there is no assignment to start from, and otherwise whether it made progress.
    pub fn step(&mut self, bench: &mut Bench) -> Option<bool> {
        let space = bench.space;
        if self.current.is_none() || self.stalled % 4 == 3 {
            let offered = bench.shared.near_miss().take();
            if let Some(offered) = offered.map(|it| NearMiss::new(space, space.import(&it))) {
                *bench.work += space.pass_work();
                let count = offered.violations.len();
                if self.stalled >= PATIENCE
                    || self.current.as_ref().is_none_or(|it| count <= it.violations.len())
                {
                    (self.current, self.stalled) = (Some(offered), 0);
                }
            }
        }
        let current = self.current.as_mut()?;
        let neighbourhood = neighbourhood(space, current, self.size.value, bench.rng);
        let method = Method { effort: (1 + self.failed.isqrt() / 2) as f64, ..Method::PLAIN };
        let attempt = Attempt { method, hint: Some(&current.values), limit: None, stops_at_first: true };
        let Findings { solution, is_complete } = bench.search(&current.values, &neighbourhood, attempt);
        let Some(values) = solution else {
            self.size.adapt(is_complete, 1.0);
            self.size.value = self.size.value.clamp(1.0 / space.decisions.len() as f64, 1.0);
            (self.stalled, self.failed) = (self.stalled + 1, self.failed + 1);
            return Some(false);
        };
        let count = current.violations.len();
        *current = NearMiss::new(space, values);
        *bench.work += space.pass_work();
        if current.violations.is_empty() {
            bench.submit(&current.values);
        }
        let has_gained = current.violations.len() < count;
        self.stalled = if has_gained { 0 } else { self.stalled + 1 };
        Some(has_gained)
    }
}

/// It takes on violations until their decisions are a third of its size, and the rest are neighbours of those.
fn neighbourhood(space: &Space, miss: &mut NearMiss, size: f64, rng: &mut Rng) -> Neighbourhood {
    let Space { incidence, decisions, .. } = space;
    rng.shuffle(&mut miss.violations);
    let mut selection = Selection::new(space, &miss.values, size, rng);
    let (mut seeds, mut dropped) = (Vec::new(), Vec::new());
    for &violation in &miss.violations {
        let is_taken = 3 * selection.chosen().len() < selection.wanted;
        let mut roots: Vec<VarId> = match violation {
            Violation::Constraint(index) if is_taken => {
                incidence.scope(index).iter().map(|&it| VarId(it)).collect()
            }
            Violation::Domain(x) if is_taken => incidence.root(x).into_iter().collect(),
            Violation::Constraint(index) => {
                dropped.push(index);
                continue;
            }
            Violation::Domain(_) => continue,
        };
        selection.rng.shuffle(&mut roots);
        for root in roots {
            if selection.is_full() {
                break;
            }
            let sources = decisions.sources(root, SOURCE_STEPS, selection.rng);
            selection.take(sources);
            seeds.push(root);
        }
    }
    let loose = seeds.clone();
    seeds.extend(selection.chosen().iter().map(|&it| decisions.roots(it)[0]));
    selection.grow_from(seeds);
    Neighbourhood { loose, dropped, ..selection.into_neighbourhood() }
}
