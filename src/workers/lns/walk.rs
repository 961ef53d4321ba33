//! From one solution to the next, through sub-models.
//!
//! A solution that is as good as the centre takes its place, so the walk drifts across plateaus. When that has long led
//! to nothing better, a part of the work goes to *excursions*: each scrambles a part of a good solution, whatever that
//! costs, and descends from there.

use std::sync::Arc;

use super::Bench;
use super::adviser::{Advice, Adviser};
use super::neighbourhoods::{Guides, Kind, LpPoint, Neighbourhood, Selection};
use super::sub_model::{Attempt, Method};
use crate::model::{LIMIT, Solution};
use crate::presolve::Switch;
use crate::shared::Found;

/// The LP of the whole model is solved once the walk has done this many times the work of a pass over the model.
const LP_DELAY: u64 = 300;
/// A solution that is no better than the best is handed in only after this many times the work of checking it.
const QUIET_PASSES: u64 = 30;
/// The part of the neighbourhoods in which a solution may be as costly as the centre: just after an improvement, and
/// once excursions begin. In a third of them the search has no values to lean towards.
const SIDEWAYS: (f64, f64) = (0.3, 0.65);
/// Excursions begin after this many neighbourhoods in vain, and then get this part of them.
const STALL: u64 = 60;
const EXCURSION_PART: f64 = 0.6;
/// What a gain on an excursion earns, where a usual gain of the centre earns 1.
const EXCURSION_REWARD: f64 = 0.1;
/// An excursion ends once it has gone on in vain for as many steps as it took to get there, and this many more.
const PATIENCE: u64 = 12;

struct Excursion {
    centre: Solution,
    steps: u64,
    /// The step at which it last got better.
    improved_at: u64,
}

pub struct Walk {
    centre: Solution,
    excursion: Option<Excursion>,
    /// The best cost of the run when it last looked.
    best_cost: i64,
    adviser: Adviser,
    /// None until it has been tried.
    lp: Option<Option<LpPoint>>,
    /// The worker's work when the walk began, and when it last handed in a solution.
    began_at: u64,
    submitted_at: u64,
    /// The neighbourhoods of the centre since the best solution last got better.
    stalled: u64,
    /// A running mean of the improvements, which is the unit of the rewards.
    usual_gain: f64,
}

impl Walk {
    pub fn new(best: &Found, bench: &Bench) -> Self {
        Self {
            centre: bench.space.import(&best.solution),
            excursion: None,
            best_cost: best.cost,
            adviser: Adviser::new(bench.space, bench.options.lp != Switch::Off),
            lp: None,
            began_at: *bench.work,
            submitted_at: *bench.work,
            stalled: 0,
            usual_gain: 0.0,
        }
    }

    /// Searches one neighbourhood. Returns whether that improved on the best solution.
    pub fn step(&mut self, bench: &mut Bench) -> bool {
        let (space, pool) = (bench.space, bench.shared.good_solutions());
        if pool[0].cost < self.best_cost {
            (self.centre, self.best_cost, self.stalled) = (space.import(&pool[0].solution), pool[0].cost, 0);
        }
        let advice = self.advise(pool.len() > 1, bench);
        let is_away = self.stalled >= STALL && bench.rng.f64() < EXCURSION_PART;
        if is_away && self.excursion.is_none() {
            self.set_out(advice, &pool, bench);
            return false;
        }
        let centre = self.excursion.as_ref().filter(|_| is_away).map_or(&self.centre, |it| &it.centre);
        let (started, cost) = (*bench.work, space.cost(centre));
        let other = (advice.kind == Kind::Crossover)
            .then(|| space.import(&pool[bench.rng.usize(..pool.len())].solution));
        let guides = Guides { other: other.as_ref(), lp: self.lp.as_ref().and_then(Option::as_ref) };
        let neighbourhood = advice.kind.choose(Selection::new(space, centre, advice.size, bench.rng), guides);

        let draw = bench.rng.f64();
        let sideways = SIDEWAYS.0 + (SIDEWAYS.1 - SIDEWAYS.0) * (self.stalled as f64 / STALL as f64).min(1.0);
        let is_sideways = draw < sideways;
        let shaken = is_sideways.then(|| shaken(centre, &neighbourhood, bench.rng.f64(), bench));
        let hint = if 3.0 * draw < sideways { None } else { shaken.as_ref().or(Some(centre)) };
        let attempt = Attempt {
            method: advice.method,
            hint,
            limit: Some(cost - i64::from(!is_sideways)),
            stops_at_first: false,
        };
        let findings = bench.search(centre, &neighbourhood, attempt);

        let gain = findings.solution.as_ref().map_or(0, |it| cost.abs_diff(space.cost(it))) as f64;
        let reward = if gain == 0.0 {
            0.0
        } else if is_away {
            EXCURSION_REWARD
        } else {
            self.usual_gain += (gain - self.usual_gain) * if self.usual_gain == 0.0 { 1.0 } else { 0.2 };
            (gain / self.usual_gain).max(0.3)
        };
        self.adviser.learn(findings.is_complete, reward, *bench.work - started);
        self.stalled += u64::from(!is_away);
        let found = if is_away { self.go_on(findings.solution, bench) } else { findings.solution };
        found.is_some_and(|found| self.move_to(found, &pool, bench))
    }

    /// Solves the LP when a kind first needs it.
    fn advise(&mut self, has_others: bool, bench: &mut Bench) -> Advice {
        let spent = *bench.work - self.began_at;
        let has_lp = self.lp.as_ref().map_or(spent >= LP_DELAY * bench.space.pass_work(), Option::is_some);
        let advice = self
            .adviser
            .advise(|kind| if kind.needs_lp() { has_lp } else { kind != Kind::Crossover || has_others });
        if advice.kind.needs_lp() && self.lp.is_none() {
            let budget = spent.max(20 * bench.options.tuning.sub_model_work);
            self.lp =
                Some(LpPoint::solve(bench.space, bench.options, budget, &bench.shared.stop, bench.work));
        }
        advice
    }

    /// Starts an excursion at the first solution of a large neighbourhood that a search comes to from random values.
    fn set_out(&mut self, advice: Advice, pool: &[Arc<Found>], bench: &mut Bench) {
        let member =
            bench.rng.bool().then(|| bench.space.import(&pool[bench.rng.usize(..pool.len())].solution));
        let (centre, size) =
            (member.as_ref().unwrap_or(&self.centre), advice.size * (0.5 + 2.0 * bench.rng.f64()));
        let neighbourhood = advice
            .kind
            .choose(Selection::new(bench.space, centre, size.min(1.0), bench.rng), Guides::default());
        let hint = shaken(centre, &neighbourhood, 1.0, bench);
        let attempt =
            Attempt { method: Method::PLAIN, hint: Some(&hint), limit: Some(LIMIT), stops_at_first: true };
        let found = bench.search(centre, &neighbourhood, attempt).solution;
        self.excursion = found.map(|centre| Excursion { centre, steps: 0, improved_at: 0 });
    }

    /// Takes the result of a step of the excursion. If that ends it, returns its centre.
    fn go_on(&mut self, found: Option<Solution>, bench: &mut Bench) -> Option<Solution> {
        let (space, excursion) = (bench.space, self.excursion.as_mut()?);
        excursion.steps += 1;
        if let Some(found) = found {
            if space.cost(&found) < space.cost(&excursion.centre) {
                excursion.improved_at = excursion.steps;
            }
            excursion.centre = found;
        }
        let is_over = space.cost(&excursion.centre) <= space.cost(&self.centre)
            || excursion.steps > 2 * excursion.improved_at + PATIENCE;
        let end = self.excursion.take_if(|_| is_over)?;
        if space.cost(&end.centre) <= space.cost(&self.centre) {
            return Some(end.centre);
        }
        bench.submit(&end.centre);
        None
    }

    /// Returns whether the solution is the best of the run.
    fn move_to(&mut self, found: Solution, pool: &[Arc<Found>], bench: &mut Bench) -> bool {
        let space = bench.space;
        let old = std::mem::replace(&mut self.centre, found);
        let is_due = *bench.work - self.submitted_at >= QUIET_PASSES * space.pass_work();
        let cost = space.cost(&self.centre);
        if cost >= self.best_cost && (!is_due || old == self.centre) {
            return false;
        }
        let is_news = bench.submit(&self.centre);
        self.submitted_at = *bench.work;
        if is_news {
            (self.best_cost, self.stalled) = (self.best_cost.min(cost), 0);
        }
        if is_due && cost < space.cost(&old) {
            self.merge(&old, pool, bench);
        }
        is_news
    }

    /// Makes the change from `old` to the centre in each other member of the pool that has the old values there.
    fn merge(&self, old: &Solution, pool: &[Arc<Found>], bench: &mut Bench) {
        let (space, decisions) = (bench.space, &bench.space.decisions);
        let changed =
            decisions.all().filter(|&it| decisions.value(it, old) != decisions.value(it, &self.centre));
        let neighbourhood = Neighbourhood { free: changed.collect(), ..Neighbourhood::default() };
        let gain = space.cost(old).abs_diff(space.cost(&self.centre));
        // One that is further behind would not catch up with the old centre.
        for member in pool.iter().filter(|it| it.cost.abs_diff(space.cost(old)) <= gain) {
            let member = space.import(&member.solution);
            let agrees = |it| decisions.value(it, &member) == decisions.value(it, old);
            if !neighbourhood.free.iter().copied().all(agrees) || decisions.all().all(agrees) {
                continue;
            }
            let limit = Some(space.cost(&member) - 1);
            let attempt =
                Attempt { method: Method::PLAIN, hint: Some(&self.centre), limit, stops_at_first: true };
            if let Some(merged) = bench.search(&member, &neighbourhood, attempt).solution {
                bench.submit(&merged);
            }
        }
    }
}

/// The centre with a random value, at this chance, for each free decision. A search that leans towards that finds a
/// solution that differs from the centre, if there is one nearby.
fn shaken(centre: &Solution, neighbourhood: &Neighbourhood, chance: f64, bench: &mut Bench) -> Solution {
    let (space, rng, mut shaken) = (bench.space, &mut *bench.rng, centre.clone());
    for &root in neighbourhood.free.iter().flat_map(|&it| space.decisions.roots(it)) {
        if let Some((min, max)) = space.model[root].domain.bounds().filter(|_| rng.f64() < chance) {
            shaken.ints[root.index()] = rng.i64(min..=max);
        }
    }
    shaken
}
