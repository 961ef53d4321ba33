//! Choosing decisions. A [`Brancher`] is one `int_search` or the like. The [`Chooser`] holds those of the annotation,
//! with the scores and phases that strategies share.
//!
//! Whatever a strategy prefers, the chooser goes on until every discrete variable is fixed, so no strategy can make the
//! search incomplete.

mod activity;
mod brancher;
mod phases;
mod sets;
mod wide;

pub use brancher::{Brancher, Splitter, log2};
pub use phases::Leaning;
pub use sets::{SetChoice, SetScope};

use fastrand::Rng;

use super::Plan;
use crate::consistency::Postponed;
use crate::kernel::{Atom, Cell, Engine, State, Store, Var};
use crate::model::{ValueChoice, VarChoice};
use crate::views::{IntVar, View};
use activity::Activity;
use phases::Phases;
use wide::WideDomains;

/// The widest domain in which a preferred value is tried by itself. A wider one is halved towards it.
const BY_VALUE: u64 = 256;

/// Suggests a value for a variable.
type Advice = Box<dyn Fn(Var) -> Option<i64>>;

/// How values are chosen in one round.
#[derive(Default)]
pub struct Preference {
    pub leaning: Leaning,
    /// Overrides the phases.
    pub advice: Option<Advice>,
    /// The annotation's value choices are followed even when there is a best solution to lean towards.
    pub keeps_value_choices: bool,
    /// Failures are counted for dom/wdeg, as they always are without learning. Wide domains are then halved.
    pub counts_failures: bool,
    pub halves_wide_domains: bool,
}

impl Preference {
    pub fn as_annotated() -> Self {
        Self { keeps_value_choices: true, ..Self::default() }
    }

    /// Values come from `advice`, and where it has none, from the best solution.
    pub fn advised(advice: impl Fn(Var) -> Option<i64> + 'static) -> Self {
        Self { advice: Some(Box::new(advice)), ..Self::default() }
    }

    /// Values come from the best solution, and until there is one, from the longest trail.
    pub fn targeted() -> Self {
        Self { leaning: Leaning::Target, ..Self::default() }
    }
}

pub struct Chooser {
    pub preference: Preference,
    pub phases: Phases,
    pub rng: Rng,
    pub wide: WideDomains,
    /// The search lists solutions.
    pub lists: bool,
    free: bool,
    /// The solutions that may still come from following `float_search`.
    float_solutions_left: u64,
    /// Those of the annotation.
    branchers: Vec<Brancher>,
    distinguishing: Brancher,
    distinguishing_continuous: Option<Box<dyn Splitter>>,
    rest: Brancher,
    objective: Option<IntVar>,
    /// Ascending.
    continuous: Vec<Var>,
    /// Empty unless the search is free.
    postponed: Vec<Postponed>,
    activity: Activity,
    by_failures: Brancher,
    /// By variable, as is the next: how often its constraints failed. Empty if nobody asks.
    failures: Vec<f32>,
    /// Whether a free search may branch on it before solutions are told apart.
    eligible: Vec<bool>,
    /// Decided before anything else, until the first solution. Those before the cell's index are settled.
    hints: Vec<Atom>,
    next_hint: Cell,
    /// The level at which the distinguishing variables were found fixed, or -1.
    distinguished_at: Cell,
    may_repeat: bool,
}

impl Chooser {
    /// Takes the plan's branchers.
    pub fn new(store: &mut Store, plan: &mut Plan) -> Self {
        let (mut branchers, free) = (std::mem::take(&mut plan.branchers), plan.is_free());
        if free {
            branchers.iter_mut().for_each(Brancher::hasten);
        }
        let annotated = || branchers.iter().flat_map(Brancher::vars).copied();
        let mut eligible = vec![!plan.enumerate; store.var_count()];
        plan.distinguishing.iter().for_each(|x| eligible[x.var().index()] = true);
        let mut continuous = plan.continuous.as_ref().map_or(Vec::new(), |it| it.vars.clone());
        continuous.sort_unstable();
        continuous.iter().for_each(|x| eligible[x.index()] = false);
        let is_discrete = |x: &Var| continuous.binary_search(x).is_err();
        let may_repeat = plan.continuous.is_some()
            || annotated().any(|x| !eligible[x.var().index()] && !x.is_fixed(store));

        let objective = plan.objective.filter(|x| is_discrete(&x.var()));
        let brancher = |store: &mut Store, vars: Vec<IntVar>, var_choice| {
            let is_wanted = |x: &IntVar| objective.is_none_or(|objective| objective.var() != x.var());
            let vars = vars.into_iter().filter(is_wanted).map(|x| (x, 1)).collect();
            Brancher::new(store, vars, var_choice, ValueChoice::Min)
        };
        let all: Vec<IntVar> = store.vars().filter(is_discrete).map(IntVar::from).collect();
        let is_led = free || branchers.is_empty();
        let main = if !is_led {
            Vec::new()
        } else if branchers.is_empty() {
            plan.distinguishing.clone()
        } else {
            annotated().collect()
        };
        let mut phases = Phases::new(store.var_count(), plan.tuning.target_phase_life);
        for &(x, value) in &plan.warm_start {
            phases.set(x.var(), x.signed().orient(value - x.offset()));
        }
        let hints = plan
            .warm_start
            .iter()
            .map(|&(x, value)| x.equals(value))
            .filter(|hint| eligible[hint.var().index()])
            .collect();
        let counts_failures = is_led || branchers.iter().any(Brancher::weighs_failures);
        let mut chooser = Self {
            preference: Preference::default(),
            phases,
            rng: Rng::with_seed(plan.seed),
            wide: WideDomains::new(
                std::mem::take(&mut plan.unbounded),
                if free { plan.tuning.least_halved_width } else { plan.tuning.least_skipped_steps },
            ),
            lists: plan.enumerate,
            free,
            // A free search leaves the floats until the integers are fixed.
            float_solutions_left: match plan.objective {
                _ if free => 0,
                Some(_) if objective.is_none() => plan.tuning.float_search_solutions,
                _ => u64::MAX,
            },
            distinguishing: brancher(store, plan.distinguishing.clone(), VarChoice::InputOrder),
            distinguishing_continuous: plan.continuous.as_mut().and_then(|it| it.distinguishing.take()),
            rest: brancher(store, all, VarChoice::InputOrder),
            by_failures: brancher(store, main, VarChoice::DomWDeg),
            objective,
            continuous,
            postponed: if free { std::mem::take(&mut plan.postponed) } else { Vec::new() },
            activity: Activity::new(if free { store.var_count() } else { 0 }),
            failures: vec![0.0; if counts_failures { store.var_count() } else { 0 }],
            eligible,
            hints,
            next_hint: store.new_cell(0),
            distinguished_at: store.new_cell(-1),
            may_repeat,
            branchers,
        };
        plan.shuffle.filter(|_| free).inspect(|&seed| chooser.shuffle(seed, store));
        chooser
    }

    /// Gives the main variables a random order for activity to start with, and in half the cases random phases.
    fn shuffle(&mut self, seed: u64, store: &Store) {
        self.rng = Rng::with_seed(seed);
        let (mut vars, perturbs) = (self.main_vars().to_vec(), self.rng.bool());
        vars.retain(|x| !x.is_fixed(store) && self.eligible[x.var().index()]);
        for x in vars {
            if perturbs {
                self.perturb_phase(x.var(), store);
            }
            self.activity.suggest(store, self.towards_phase(x, store), self.rng.f64());
        }
    }

    /// Makes room for the variables that the search has added.
    pub fn grow(&mut self, store: &Store) {
        self.activity.grow(store.var_count());
        self.failures.resize(store.var_count(), 0.0);
        self.phases.grow(store.var_count());
        self.eligible.resize(store.var_count(), true);
    }

    pub fn is_free(&self) -> bool {
        self.free
    }

    /// How often the constraints of `x` have failed in rounds that count that.
    pub fn failures_of(&self, x: Var) -> f32 {
        self.failures.get(x.index()).copied().unwrap_or(0.0)
    }

    pub fn has_annotation(&self) -> bool {
        !self.branchers.is_empty()
    }

    pub fn is_discrete(&self, x: Var) -> bool {
        self.continuous.binary_search(&x).is_err()
    }

    /// Those of the annotation, or else those that are printed.
    pub fn main_vars(&self) -> &[IntVar] {
        self.by_failures.vars()
    }

    /// Moves a variable's phase to a random value nearby.
    pub fn perturb_phase(&mut self, x: Var, store: &Store) {
        let (phase, reach) = (self.phase(x.into(), store), BY_VALUE as i64);
        let bounds = IntVar::from(x).bounds(store);
        self.phases.set(x, self.rng.i64(bounds.min.max(phase - reach)..=bounds.max.min(phase + reach)));
    }

    pub fn may_repeat(&self) -> bool {
        self.may_repeat
    }

    /// The number of decisions that fixed the distinguishing variables, or `u32::MAX` while some are open.
    pub fn distinguished_at(&self, store: &Store) -> u32 {
        store.cell(self.distinguished_at) as u32
    }

    /// The next decision: a hint, or else the one of `lead`, of the annotation, on a variable that tells solutions
    /// apart, or on any other. None if every discrete variable is fixed.
    #[inline]
    pub fn choose(
        &mut self,
        store: &mut Store,
        lead: impl FnOnce(&mut Self, &mut Store) -> Option<Atom>,
    ) -> Option<Atom> {
        let atom = self.by_hint(store).or_else(|| lead(self, store)).or_else(|| self.in_order(store))?;
        if self.is_postponed(store, atom.var()) {
            store.work += store.var_count() as u64 / 4;
            self.urgent(store).or(Some(atom))
        } else {
            Some(atom)
        }
    }

    #[inline]
    fn is_postponed(&self, store: &Store, x: Var) -> bool {
        self.postponed.iter().any(|postponed| postponed.contains(store, x))
    }

    /// A decision on a variable that is not postponed, by dom/wdeg.
    #[cold]
    fn urgent(&self, store: &Store) -> Option<Atom> {
        let is_objective = |x: Var| self.objective.is_some_and(|objective| objective.var() == x);
        let open = store.vars().filter(|&x| !store.is_fixed(x.signed()) && !self.is_postponed(store, x));
        let key = |x: &Var| store.size(*x) as f32 / (1.0 + self.failures.get(x.index()).unwrap_or(&0.0));
        let allowed = open.filter(|&x| self.eligible.get(x.index()) == Some(&true) && !is_objective(x));
        allowed.min_by(|x, y| key(x).total_cmp(&key(y))).map(|x| self.towards_phase(x.into(), store))
    }

    /// On the most active atom. Without learning there is no activity, and dom/wdeg stands in.
    pub fn by_activity(&mut self, store: &mut Store) -> Option<Atom> {
        if !store.is_learning() {
            return self.by_dom_wdeg(store);
        }
        self.activity.top(store).map(|atom| self.as_preferred(atom, store))
    }

    /// The atom or its negation, whichever the preferred value of its variable satisfies.
    #[inline]
    pub fn as_preferred(&self, atom: Atom, store: &Store) -> Atom {
        atom.is(atom.holds_for(self.phase(atom.var().into(), store)))
    }

    /// On one of [`Self::main_vars`].
    pub fn by_dom_wdeg(&mut self, store: &mut Store) -> Option<Atom> {
        self.by_failures.select(store, &self.failures).map(|x| self.towards_phase(x, store))
    }

    #[inline]
    fn by_hint(&self, store: &mut Store) -> Option<Atom> {
        while let Some(&hint) = self.hints.get(store.cell(self.next_hint) as usize) {
            if store.truth(hint).is_none() {
                return Some(store.normalize(hint));
            }
            store.set_cell(self.next_hint, store.cell(self.next_hint) + 1);
        }
        None
    }

    #[inline]
    fn in_order(&mut self, store: &mut Store) -> Option<Atom> {
        let follows_best = !self.preference.keeps_value_choices && self.phases.has_best();
        for brancher in &mut self.branchers {
            let Some(x) = brancher.select(store, &self.failures) else {
                let splitter = brancher.splitter.as_ref().filter(|_| self.float_solutions_left > 0);
                match splitter.and_then(|splitter| splitter.split(store, &self.failures, &mut self.rng)) {
                    None => continue,
                    split => return split,
                }
            };
            return Some(if follows_best {
                self.towards_phase(x, store)
            } else {
                let window = brancher.ends_read(x).find_map(|end| self.wide.first_window(end, store));
                window.unwrap_or_else(|| brancher.split(x, store, &mut self.rng))
            });
        }
        if let Some(x) = self.distinguishing.select(store, &[]) {
            return Some(self.towards_phase(x, store));
        }
        if store.cell(self.distinguished_at) < 0 {
            let splitter = self.distinguishing_continuous.as_ref();
            if let Some(split) = splitter.and_then(|splitter| splitter.split(store, &[], &mut self.rng)) {
                return Some(split);
            }
            store.set_cell(self.distinguished_at, store.level().into());
        }
        if let Some(x) = self.rest.select(store, &[]) {
            return Some(self.towards_phase(x, store));
        }
        let objective = self.objective.filter(|x| !x.is_fixed(store))?;
        let bounds = objective.bounds(store);
        Some(objective.at_most(bounds.min + (bounds.width() / 2) as i64))
    }

    fn weighs_failures(&self, store: &Store) -> bool {
        self.preference.counts_failures || !store.is_learning()
    }

    /// The preferred value of a plain variable, within its bounds.
    pub fn phase(&self, x: IntVar, store: &Store) -> i64 {
        let bounds = x.bounds(store);
        let advised = self.preference.advice.as_ref().and_then(|advice| advice(x.var()));
        advised.unwrap_or(self.phases.of(x.var(), self.preference.leaning)).clamp(bounds.min, bounds.max)
    }

    /// The decision on an open variable that keeps its preferred value.
    pub fn towards_phase(&self, x: IntVar, store: &Store) -> Atom {
        let x = IntVar::from(x.var());
        let (bounds, phase) = (x.bounds(store), self.phase(x, store));
        let middle = bounds.min + (bounds.width() / 2) as i64;
        match phase {
            _ if bounds.width() > BY_VALUE
                && (self.weighs_failures(store) || self.preference.halves_wide_domains) =>
            {
                x.at_most(middle).is(phase <= middle)
            }
            _ if phase == bounds.max => x.at_least(phase),
            _ if phase > bounds.min && bounds.width() <= BY_VALUE && x.contains(store, phase) => {
                x.equals(phase)
            }
            _ => x.at_most(phase),
        }
    }

    #[inline]
    pub fn note_failure(&mut self, engine: &Engine) {
        self.branchers.iter_mut().for_each(Brancher::note_failure);
        if !self.failures.is_empty()
            && (self.weighs_failures(&engine.store) || self.branchers.iter().any(Brancher::weighs_failures))
        {
            engine.for_each_culprit(|x| self.failures[x.index()] += 1.0);
        }
    }

    pub fn note_nogood(&mut self, engine: &Engine) {
        if self.free {
            for &atom in engine.involved().iter().filter(|atom| self.eligible[atom.var().index()]) {
                self.activity.bump(&engine.store, atom);
            }
            self.activity.decay();
            self.phases.note_conflict(&engine.store);
        }
    }

    pub fn note_solution(&mut self, store: &Store, is_best: bool) {
        self.hints.clear();
        self.float_solutions_left = self.float_solutions_left.saturating_sub(1);
        if is_best {
            self.note_best(store.vars().map(|x| (x, store.min(x.signed()))));
        }
    }

    /// Leans towards these values from now on.
    pub fn note_best(&mut self, values: impl IntoIterator<Item = (Var, i64)>) {
        self.hints.clear();
        self.phases.note_best(values);
    }

    /// Called before the store goes back to `level`.
    #[inline]
    pub fn backtrack(&mut self, store: &Store, level: u32, saves_phases: bool) {
        if !self.free || !store.is_learning() {
            return;
        }
        self.activity.backtrack(store, level);
        if saves_phases && (!self.phases.has_best() || self.preference.leaning == Leaning::Last) {
            self.phases.save(store, level);
        }
    }
}
