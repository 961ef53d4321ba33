//! The search for a schedule: a population of plans, each new one of which is improved before it competes.
//!
//! In a shop the improvement is a tabu search, and a new plan lies on the path between two others (Peng, Lü and Cheng
//! 2015). Elsewhere it is forward-backward improvement, and a new plan is a crossover of two priority lists.
//!
//! The search runs in *epochs*, each longer than the last and with a larger population, which is new but for the best plan. Members have to keep a
//! distance that shrinks to 0 as the epoch goes on (Constantino and Segura 2022).

use std::borrow::Cow;

use fastrand::Rng;

use super::dispatch::{Dispatcher, THRIFTS, meet_budgets};
use super::graph::Graph;
use super::justification::Justifier;
use super::population::Population;
use super::serial::{Generator, Plan, Rules};
use super::tabu::Tabu;
use crate::analysis::schedule::Schedule;

/// The shape of the first epoch.
struct Pace {
    members: usize,
    /// The new plans for each member.
    generations: usize,
    /// By which both grow from one epoch to the next.
    growth: f64,
    /// The most noise in the priorities of a first member.
    noise: f64,
    /// The distance that members have to keep at first, as a part of that which they have.
    radius: f64,
}

const TABU_PACE: Pace = Pace { members: 4, generations: 4, growth: 1.3, noise: 0.2, radius: 0.4 };
const LIST_PACE: Pace = Pace { members: 16, generations: 40, growth: 1.5, noise: 0.5, radius: 0.5 };
/// Later epochs stay the same, which bounds the memory.
const MOST_GROWTHS: u32 = 8;
/// In the first epoch, a tabu search ends after this many moves without a gain.
const LEAST_PATIENCE: usize = 2000;
const PATIENCE_PER_TASK: usize = 8;
/// A new priority list gets up to this many random changes of a priority and of a mode.
const MOST_MUTATIONS: i64 = 2;

pub struct Search<'a> {
    schedule: &'a Schedule,
    rng: Rng,
    generator: Generator<'a>,
    dispatcher: Dispatcher,
    improver: Improver<'a>,
    population: Population,
    epoch: Epoch,
    best: Plan,
    /// Whether the best has not been taken yet.
    is_news: bool,
    /// The plans that it has made, and the moves and the work of a tabu search that it has given up.
    moves: u64,
    work: u64,
}

enum Improver<'a> {
    /// With whether it is in the middle of a run.
    Tabu(Box<Tabu<'a>>, bool),
    Justifier(Box<Justifier>),
}

#[derive(Clone, Copy, Default)]
struct Epoch {
    number: u32,
    /// The plans that have been offered to its population since that was full.
    children: usize,
    /// The distance that members have to keep at first.
    radius: f64,
}

impl<'a> Search<'a> {
    /// It has a first plan at once.
    pub fn new(schedule: &'a Schedule, seed: u64) -> Self {
        let (mut rng, dispatcher) = (Rng::with_seed(seed), Dispatcher::new(schedule));
        let mut generator = Generator::new(Cow::Borrowed(schedule));
        let has_modes = schedule.tasks.iter().any(|task| task.modes.len() > 1);
        let mut best = dispatcher.dispatch(&mut generator, THRIFTS[0], 0.0, &mut rng);
        for &thrift in THRIFTS[1..].iter().filter(|_| has_modes) {
            best = std::cmp::min_by_key(
                best,
                dispatcher.dispatch(&mut generator, thrift, 0.0, &mut rng),
                |it| it.cost,
            );
        }
        let improver = match Graph::new(schedule) {
            Some(graph) => {
                let mut tabu = Tabu::new(graph, rng.fork());
                tabu.start(&best);
                Improver::Tabu(Box::new(tabu), true)
            }
            None => Improver::Justifier(Box::new(Justifier::new(schedule))),
        };
        let (population, epoch) = Default::default();
        let work = 20 * (schedule.tasks.len() + schedule.precedences.len()) as u64;
        Self {
            schedule,
            rng,
            generator,
            dispatcher,
            improver,
            population,
            epoch,
            best,
            is_news: true,
            moves: 0,
            work,
        }
    }

    pub fn work(&self) -> u64 {
        let improving = match &self.improver {
            Improver::Tabu(tabu, _) => tabu.work(),
            Improver::Justifier(justifier) => justifier.work(),
        };
        self.work + improving + self.generator.work() + self.population.steps / 8
    }

    pub fn moves(&self) -> u64 {
        self.moves + if let Improver::Tabu(tabu, _) = &self.improver { tabu.moves } else { 0 }
    }

    /// The best plan, if it meets all deadlines and budgets and has not been taken before.
    pub fn take_news(&mut self) -> Option<&Plan> {
        if let Improver::Tabu(tabu, true) = &self.improver
            && self.schedule.makespan().is_some_and(|sink| tabu.makespan < self.best.starts[sink])
        {
            let mut plan = tabu.best();
            self.generator.generate(&mut plan, Rules::NONE);
            self.note(&plan);
        }
        (std::mem::take(&mut self.is_news) && self.best.cost.excess == 0).then_some(&self.best)
    }

    /// Takes in a plan from outside, which has yet to be generated.
    pub fn adopt(&mut self, mut plan: Plan) {
        self.generator.generate(&mut plan, Rules::NONE);
        if self.note(&plan) {
            match &mut self.improver {
                Improver::Tabu(tabu, is_running) => {
                    tabu.start(&plan);
                    *is_running = true;
                }
                Improver::Justifier(_) => self.population.offer(plan, 0.0),
            }
        }
    }

    /// Returns whether the plan is the best so far.
    fn note(&mut self, plan: &Plan) -> bool {
        let is_best = plan.cost < self.best.cost;
        if is_best {
            (self.best, self.is_news) = (plan.clone(), true);
        }
        is_best
    }

    fn pace(&self) -> &'static Pace {
        if matches!(self.improver, Improver::Tabu(..)) { &TABU_PACE } else { &LIST_PACE }
    }

    /// What a number of the first epoch has grown to.
    fn grown(&self, first: usize, growth: f64) -> usize {
        (0..self.epoch.number.min(MOST_GROWTHS)).fold(first as f64, |size, _| size * growth) as usize
    }

    fn members(&self) -> usize {
        self.grown(self.pace().members, self.pace().growth)
    }

    /// Makes one move of the tabu search, or one plan.
    pub fn step(&mut self) {
        let patience =
            self.grown(LEAST_PATIENCE.max(PATIENCE_PER_TASK * self.schedule.tasks.len()), 1.5) as u64;
        if let Improver::Tabu(tabu, is_running @ true) = &mut self.improver {
            *is_running = tabu.step(patience);
            if !*is_running {
                let mut plan = tabu.best();
                self.generator.generate(&mut plan, Rules::NONE);
                self.admit(plan);
            }
            return;
        }
        let mut plan = self.next_plan();
        self.moves += 1;
        match &mut self.improver {
            Improver::Tabu(tabu, is_running) => {
                tabu.start(&plan);
                *is_running = true;
            }
            Improver::Justifier(justifier) => {
                justifier.improve(&mut plan, &mut self.generator);
                self.admit(plan);
            }
        }
    }

    fn next_plan(&mut self) -> Plan {
        let is_full = self.population.members.len() >= self.members();
        let most_noise = self.pace().noise;
        let (tasks, is_tabu, rng) =
            (&self.schedule.tasks, matches!(self.improver, Improver::Tabu(..)), &mut self.rng);
        let thrift = THRIFTS[rng.usize(..THRIFTS.len())];
        self.work += (4 + 4 * self.schedule.budgets.len() as u64) * tasks.len() as u64;
        if !is_full {
            let noise = rng.f64() * most_noise;
            return self.dispatcher.dispatch(&mut self.generator, thrift, noise, rng);
        }
        let mut plan = if is_tabu { self.population.blend(rng) } else { self.population.cross(rng) };
        let mut chooses = vec![false; tasks.len()];
        if !is_tabu {
            for _ in 0..rng.i64(0..=MOST_MUTATIONS) {
                let (task, other) = (rng.usize(..tasks.len()), rng.usize(..tasks.len()));
                plan.starts[task] += (plan.starts[other] - plan.starts[task]) / rng.i64(1..=4);
                let task = rng.usize(..tasks.len());
                plan.modes[task] = rng.usize(..tasks[task].modes.len());
            }
            meet_budgets(self.schedule, &mut plan.modes, rng);
            let part = rng.f64().powi(2);
            chooses.fill_with(|| rng.f64() < part);
        }
        self.generator.generate(&mut plan, Rules { chooses: &chooses, thrift, ..Rules::NONE });
        plan
    }

    /// Lets an improved plan compete.
    fn admit(&mut self, plan: Plan) {
        self.note(&plan);
        let (size, pace) = (self.members(), self.pace());
        if self.population.members.len() < size {
            self.population.members.push(plan);
            if self.population.members.len() == size {
                self.epoch.radius = self.population.spread() * pace.radius;
            }
            return;
        }
        self.epoch.children += 1;
        let left =
            1.0 - self.epoch.children as f64 / (size * self.grown(pace.generations, pace.growth)) as f64;
        self.population.offer(plan, self.epoch.radius * left);
        if left <= 0.0 {
            self.end_epoch();
        }
    }

    fn end_epoch(&mut self) {
        let is_late = self.population.members.iter().all(|plan| plan.cost.excess > 0);
        self.population.members = vec![self.best.clone()];
        self.epoch = Epoch { number: self.epoch.number + 1, ..Epoch::default() };
        // The tabu search does not see deadlines.
        if let Improver::Tabu(tabu, _) = &self.improver
            && is_late
        {
            (self.moves, self.work) = (self.moves + tabu.moves, self.work + tabu.work());
            (self.improver, self.epoch) =
                (Improver::Justifier(Box::new(Justifier::new(self.schedule))), Epoch::default());
        }
    }
}
