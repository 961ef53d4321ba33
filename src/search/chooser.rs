//! The next decision: by the guide if the search is free, then from the annotation, then on the
//! variables that tell solutions apart, then on all the rest.

use fastrand::Rng;

use super::activity::Activity;
use super::floats::FloatSearch;
use super::phases::{Leaning, Phases};
use super::{Brancher, Plan};

use crate::kernel::{Atom, Cell, Engine, State, Store, Var};
use crate::lp::Lp;
use crate::model::{ValueChoice, VarChoice};
use crate::views::{IntVar, View};

/// What leads the search in an episode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guide {
    Annotation,
    /// Without learning, the same as `Failures`.
    Activity,
    /// The same, leaning towards the last values held even when there is a best solution.
    Recent,
    /// dom/wdeg (Boussemart et al. 2004).
    Failures,
    /// Refalo 2004.
    Impact,
    /// The terms of the objective, heaviest first, each as low as it will go.
    Costs,
    /// The fractional values of the linear relaxation, then activity, with the relaxation's values for phases.
    Relaxation,
}

/// The widest domain in which a preferred value is tried by itself. A wider one is halved towards it.
const BY_VALUE: u64 = 256;

pub struct Chooser {
    pub guide: Guide,
    pub floats: Option<Box<FloatSearch>>,
    pub lp: Option<Lp>,
    pub phases: Phases,
    free: bool,
    branchers: Vec<Brancher>,
    distinguishing: Brancher,
    rest: Brancher,
    objective: Option<IntVar>,
    activity: Activity,
    by_failures: Brancher,
    by_impact: Brancher,
    by_cost: Brancher,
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
    rng: Rng,
}

impl Chooser {
    pub fn new(store: &mut Store, plan: &mut Plan, free: bool) -> Self {
        let mut branchers = std::mem::take(&mut plan.branchers);
        if free {
            branchers.iter_mut().for_each(Brancher::hasten);
        }
        let annotated = || branchers.iter().flat_map(Brancher::vars).copied();
        let mut eligible = vec![!plan.enumerate; store.var_count()];
        plan.distinguishing.iter().for_each(|x| eligible[x.var().index()] = true);
        let floats = plan.floats.take();
        let mut is_discrete = vec![true; store.var_count()];
        for x in floats.iter().flat_map(|floats| floats.continuous()) {
            (is_discrete[x.index()], eligible[x.index()]) = (false, false);
        }
        let may_repeat =
            floats.is_some() || annotated().any(|x| !eligible[x.var().index()] && !x.is_fixed(store));

        let objective = plan.objective.filter(|x| is_discrete[x.var().index()]);
        let brancher = |store: &mut Store, vars: Vec<IntVar>, var_choice| {
            let is_wanted = |x: &IntVar| objective.is_none_or(|objective| objective.var() != x.var());
            let vars = vars.into_iter().filter(is_wanted).map(|x| (x, 1)).collect();
            Brancher::new(store, vars, var_choice, ValueChoice::Min)
        };
        let all: Vec<IntVar> = store.vars().filter(|x| is_discrete[x.index()]).map(IntVar::from).collect();
        let is_led = free || branchers.is_empty();
        let main = if !is_led {
            Vec::new()
        } else if branchers.is_empty() {
            plan.distinguishing.clone()
        } else {
            annotated().collect()
        };
        let mut costs = plan.costs.as_ref().map_or(Vec::new(), |costs| costs.terms.clone());
        costs.sort_by_key(|&(weight, x)| !(weight as u64).saturating_mul(x.bounds(store).width()));
        let mut phases = Phases::new(store.var_count());
        for &(x, value) in &plan.warm_start {
            phases.set(x.var(), x.signed().orient(value - x.offset()));
        }
        let hints = plan
            .warm_start
            .iter()
            .map(|&(x, value)| x.equals(value))
            .filter(|hint| eligible[hint.var().index()])
            .collect();
        Self {
            guide: Guide::Annotation,
            floats,
            lp: None,
            free,
            distinguishing: brancher(store, plan.distinguishing.clone(), VarChoice::InputOrder),
            rest: brancher(store, all, VarChoice::InputOrder),
            by_failures: brancher(store, main.clone(), VarChoice::DomWDeg),
            by_impact: brancher(store, main, VarChoice::Impact),
            by_cost: Brancher::new(
                store,
                costs.into_iter().map(|term| (term.1, 1)).collect(),
                VarChoice::InputOrder,
                ValueChoice::Split,
            ),
            objective,
            activity: Activity::new(if free { store.var_count() } else { 0 }),
            failures: vec![
                0.0;
                if is_led || branchers.iter().any(Brancher::weighs_failures) {
                    store.var_count()
                } else {
                    0
                }
            ],
            phases,
            eligible,

            hints,
            next_hint: store.new_cell(0),
            distinguished_at: store.new_cell(-1),
            may_repeat,
            rng: Rng::with_seed(plan.seed),
            branchers,
        }
    }

    /// Makes room for the variables that the search has added.
    pub fn grow(&mut self, store: &Store) {
        self.activity.grow(store.var_count());
        self.failures.resize(store.var_count(), 0.0);
        self.phases.grow(store.var_count());
        self.eligible.resize(store.var_count(), true);
    }

    /// Those of the annotation, or else those that are printed.
    pub fn main_vars(&self) -> Vec<IntVar> {
        self.by_failures.vars().to_vec()
    }

    /// Takes another search's solution for the best.
    pub fn adopt_best(&mut self, values: &[i64]) {
        self.phases.note_best(values.iter().copied());
        self.hints.clear();
    }

    /// Gives new phases to the integers that the floats depend on.
    pub fn shuffle_switches(&mut self, store: &Store) {
        for &x in self.floats.iter().flat_map(|floats| floats.switches()) {
            let (phase, reach) = (self.phase(x.into(), store), BY_VALUE as i64);
            let bounds = IntVar::from(x).bounds(store);
            self.phases.set(x, self.rng.i64(bounds.min.max(phase - reach)..=bounds.max.min(phase + reach)));
        }
    }

    pub fn guide_for_neighbourhood(&mut self) -> Guide {
        if self.rng.f64() < 0.3 { Guide::Annotation } else { Guide::Activity }
    }

    /// For a search that will not restart again.
    pub fn settle_on_a_guide(&mut self) -> Guide {
        self.guide = if self.branchers.is_empty() { Guide::Failures } else { Guide::Annotation };
        self.guide
    }

    pub fn may_repeat(&self) -> bool {
        self.may_repeat
    }

    /// In a solution: the number of decisions that fixed the distinguishing variables.
    pub fn distinguished_at(&self, store: &Store) -> u32 {
        store.cell(self.distinguished_at) as u32
    }

    /// None if every variable but the continuous ones is fixed.
    #[inline]
    pub fn choose(&mut self, store: &mut Store) -> Option<Atom> {
        let atom = self.preferred(store)?;
        if self.free && store.is_postponed(atom.var()) {
            store.work += store.var_count() as u64 / 4;
            self.urgent(store).or(Some(atom))
        } else {
            Some(atom)
        }
    }

    /// A decision on a variable that is not postponed, by dom/wdeg.
    #[cold]
    fn urgent(&self, store: &Store) -> Option<Atom> {
        let is_objective = |x: Var| self.objective.is_some_and(|objective| objective.var() == x);
        let open = store.vars().filter(|&x| !store.is_fixed(x.signed()) && !store.is_postponed(x));
        let key = |x: &Var| store.size(*x) as f32 / (1.0 + self.failures.get(x.index()).unwrap_or(&0.0));
        let allowed = open.filter(|&x| self.eligible.get(x.index()) == Some(&true) && !is_objective(x));
        allowed.min_by(|x, y| key(x).total_cmp(&key(y))).map(|x| self.towards_phase(x.into(), store))
    }

    #[inline]
    fn preferred(&mut self, store: &mut Store) -> Option<Atom> {
        while let Some(&hint) = self.hints.get(store.cell(self.next_hint) as usize) {
            if store.truth(hint).is_none() {
                return Some(store.normalize(hint));
            }
            store.set_cell(self.next_hint, store.cell(self.next_hint) + 1);
        }
        if (self.guide != Guide::Annotation || self.branchers.is_empty())
            && let Some(decision) = self.by_guide(store)
        {
            return Some(decision);
        }
        let follows_best = self.guide != Guide::Annotation && self.phases.has_best();
        for brancher in &mut self.branchers {
            let Some(x) = brancher.select(store, &self.failures) else {
                // A free search leaves the floats until the integers are fixed.
                let floats = brancher.floats.as_ref().filter(|_| !self.free);
                match floats.and_then(|floats| floats.choose(store, &self.failures, &mut self.rng)) {
                    None => continue,
                    split => return split,
                }
            };
            return Some(if follows_best {
                self.towards_phase(x, store)
            } else {
                brancher.split(x, store, &mut self.rng)
            });
        }
        if let Some(x) = self.distinguishing.select(store, &[]) {
            return Some(self.towards_phase(x, store));
        }
        if store.cell(self.distinguished_at) < 0 {
            if let Some(split) = self.floats.as_ref().and_then(|floats| floats.distinguish(store)) {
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

    fn by_guide(&mut self, store: &mut Store) -> Option<Atom> {
        let x = match self.guide {
            Guide::Costs if let Some(x) = self.by_cost.select(store, &[]) => {
                return Some(self.by_cost.split(x, store, &mut self.rng));
            }
            Guide::Relaxation if let Some(decision) = self.lp.as_ref().and_then(|lp| lp.decision(store)) => {
                return Some(decision);
            }
            Guide::Impact => self.by_impact.select(store, &[]),
            _ if self.weighs_failures(store) => self.by_failures.select(store, &self.failures),
            _ => {
                let atom = self.activity.top(store)?;
                return Some(atom.is(atom.holds_for(self.phase(atom.var().into(), store))));
            }
        };
        x.map(|x| self.towards_phase(x, store))
    }

    fn weighs_failures(&self, store: &Store) -> bool {
        self.guide == Guide::Failures || !store.is_learning()
    }

    /// The preferred value of a plain variable, within its bounds.
    fn phase(&self, x: IntVar, store: &Store) -> i64 {
        let bounds = x.bounds(store);
        let relaxed =
            self.lp.as_ref().filter(|_| self.guide == Guide::Relaxation).and_then(|lp| lp.phase(x.var()));
        let leaning = match self.guide {
            Guide::Recent => Leaning::Last,
            Guide::Activity => Leaning::Target,
            _ => Leaning::Best,
        };
        relaxed.unwrap_or(self.phases.of(x.var(), leaning)).clamp(bounds.min, bounds.max)
    }

    fn towards_phase(&self, x: IntVar, store: &Store) -> Atom {
        let x = IntVar::from(x.var());
        let (bounds, phase) = (x.bounds(store), self.phase(x, store));
        let middle = bounds.min + (bounds.width() / 2) as i64;
        match phase {
            _ if bounds.width() > BY_VALUE
                && (self.weighs_failures(store) || self.guide == Guide::Impact) =>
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
        self.branchers.iter_mut().chain([&mut self.by_impact]).for_each(Brancher::note_failure);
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
        if is_best {
            self.phases.note_best([Var::ZERO].into_iter().chain(store.vars()).map(|x| store.min(x.signed())));
        }
    }

    /// Called before the store goes back to `level`.
    #[inline]
    pub fn backtrack(&mut self, store: &Store, level: u32, saves_phases: bool) {
        if !self.free || !store.is_learning() {
            return;
        }
        self.activity.backtrack(store, level);
        if saves_phases && (!self.phases.has_best() || self.guide == Guide::Recent) {
            self.phases.save(store, level);
        }
    }
}
