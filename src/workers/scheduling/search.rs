//! The search for a schedule: a population of plans, each new one of which is improved before it competes.
//!
//! In a shop the improvement is a tabu search, and a new plan lies on the path between two others (Peng, Lü and Cheng
//! 2015). Elsewhere it is forward-backward improvement, and a new plan is a crossover of two priority lists. The tabu
//! search sees no deadline, and only the set-up times of neighbours. Once that has misled it, the two share the work.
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
/// A new priority list gets up to this many random changes of a priority and of a mode.
const MOST_MUTATIONS: i64 = 2;

pub struct Search<'a> {
    schedule: &'a Schedule,
    rng: Rng,
    generator: Generator<'a>,
    dispatcher: Dispatcher,
    /// None unless the schedule is a shop.
    tabu: Option<Tabu<'a>>,
    is_tabu_running: bool,
    is_tabu_misled: bool,
    /// None until it is needed.
    justifier: Option<Justifier>,
    population: Population,
    epoch: Epoch,
    /// By method: the epochs that it has ended, and their work.
    history: [(u32, u64); 2],
    best: Plan,
    /// Whether the best has not been taken yet.
    is_news: bool,
    plans: u64,
    /// What none of its parts counts.
    work: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Tabu,
    Lists,
}

struct Epoch {
    method: Method,
    /// The work of the search when it began.
    began: u64,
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
        let mut tabu = Graph::new(schedule).map(|graph| Tabu::new(graph, rng.fork()));
        tabu.iter_mut().for_each(|tabu| tabu.start(&best));
        let method = if tabu.is_some() { Method::Tabu } else { Method::Lists };
        Self {
            schedule,
            rng,
            generator,
            dispatcher,
            is_tabu_running: tabu.is_some(),
            is_tabu_misled: false,
            tabu,
            justifier: None,
            population: Population::default(),
            epoch: Epoch { method, began: 0, children: 0, radius: 0.0 },
            history: [(0, 0); 2],
            best,
            is_news: true,
            plans: 0,
            work: 20 * (schedule.tasks.len() + schedule.precedences.len()) as u64,
        }
    }

    pub fn work(&self) -> u64 {
        let improving =
            self.tabu.as_ref().map_or(0, Tabu::work) + self.justifier.as_ref().map_or(0, Justifier::work);
        self.work + improving + self.generator.work() + self.population.steps / 8
    }

    pub fn moves(&self) -> u64 {
        self.plans + self.tabu.as_ref().map_or(0, |tabu| tabu.moves)
    }

    /// The best plan, if it meets all deadlines and budgets and has not been taken before.
    pub fn take_news(&mut self) -> Option<&Plan> {
        let is_ahead = |tabu: &Tabu| tabu.makespan < self.best.starts[tabu.sink()];
        if self.is_tabu_running && self.tabu.as_ref().is_some_and(is_ahead) {
            self.best_of_tabu().iter().for_each(|plan| _ = self.note(plan));
        }
        (std::mem::take(&mut self.is_news) && self.best.cost.excess == 0).then_some(&self.best)
    }

    /// Takes in a plan from outside, which has yet to be generated.
    pub fn adopt(&mut self, mut plan: Plan) {
        self.generator.generate(&mut plan, Rules::NONE);
        if self.note(&plan) {
            self.improve(plan);
        }
    }

    /// Makes one move of the tabu search, or one plan.
    pub fn step(&mut self) {
        if !self.is_tabu_running {
            let plan = self.next_plan();
            return self.improve(plan);
        }
        // The moves without a gain that end a run.
        let tasks = self.schedule.tasks.len();
        let patience = self.grown((tasks * tasks).min(2000).max(8 * tasks), 1.5) as u64;
        self.is_tabu_running = self.tabu.as_mut().is_some_and(|tabu| tabu.step(patience));
        if !self.is_tabu_running
            && let Some(plan) = self.best_of_tabu()
        {
            self.admit(plan);
        }
    }

    fn best_of_tabu(&mut self) -> Option<Plan> {
        let tabu = self.tabu.as_ref()?;
        let mut plan = tabu.best();
        self.generator.generate(&mut plan, Rules::NONE);
        self.is_tabu_misled |=
            plan.starts[tabu.sink()] > tabu.makespan || (plan.cost.excess > 0 && !self.is_tabu_running);
        Some(plan)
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
        if self.epoch.method == Method::Tabu { &TABU_PACE } else { &LIST_PACE }
    }

    /// What a number of the method's first epoch has grown to.
    fn grown(&self, first: usize, growth: f64) -> usize {
        let epochs = self.history[self.epoch.method as usize].0.min(MOST_GROWTHS);
        (0..epochs).fold(first as f64, |size, _| size * growth) as usize
    }

    fn members(&self) -> usize {
        self.grown(self.pace().members, self.pace().growth)
    }

    fn next_plan(&mut self) -> Plan {
        let (is_full, most_noise) = (self.population.members.len() >= self.members(), self.pace().noise);
        let (tasks, rng) = (&self.schedule.tasks, &mut self.rng);
        let thrift = THRIFTS[rng.usize(..THRIFTS.len())];
        self.work += (4 + 4 * self.schedule.budgets.len() as u64) * tasks.len() as u64;
        self.plans += 1;
        if !is_full {
            return self.dispatcher.dispatch(&mut self.generator, thrift, rng.f64() * most_noise, rng);
        }
        if self.epoch.method == Method::Tabu {
            let mut plan = self.population.blend(rng);
            self.generator.generate(&mut plan, Rules::NONE);
            return plan;
        }
        let mut plan = self.population.cross(rng);
        for _ in 0..rng.i64(0..=MOST_MUTATIONS) {
            let [moved, towards, changed] = [(); 3].map(|()| rng.usize(..tasks.len()));
            plan.starts[moved] += (plan.starts[towards] - plan.starts[moved]) / rng.i64(1..=4);
            plan.modes[changed] = rng.usize(..tasks[changed].modes.len());
        }
        meet_budgets(self.schedule, &mut plan.modes, rng);
        let part = rng.f64() * rng.f64();
        let chooses: Vec<bool> = tasks.iter().map(|task| task.modes.len() > 1 && rng.f64() < part).collect();
        self.generator.generate(&mut plan, Rules { chooses: &chooses, thrift, ..Rules::NONE });
        plan
    }

    /// Improves a plan that has been generated, or starts to.
    fn improve(&mut self, mut plan: Plan) {
        self.note(&plan);
        if let Some(tabu) = self.tabu.as_mut().filter(|_| self.epoch.method == Method::Tabu) {
            tabu.start(&plan);
            self.is_tabu_running = true;
        } else {
            let justifier = self.justifier.get_or_insert_with(|| Justifier::new(self.schedule));
            justifier.improve(&mut plan, &mut self.generator);
            self.admit(plan);
        }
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
            self.begin_epoch();
        }
    }

    fn begin_epoch(&mut self) {
        let (began, ended) = (self.work(), &mut self.history[self.epoch.method as usize]);
        *ended = (ended.0 + 1, ended.1 + began - self.epoch.began);
        let [by_tabu, by_lists] = self.history.map(|entry| entry.1);
        let is_for_lists = self.tabu.is_none() || (self.is_tabu_misled && by_lists < by_tabu);
        let method = if is_for_lists { Method::Lists } else { Method::Tabu };
        self.epoch = Epoch { method, began, children: 0, radius: 0.0 };
        self.population.members = vec![self.best.clone()];
    }
}
