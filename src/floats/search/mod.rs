//! The last stage of a search with float variables: branch and prune on boxes.
//!
//! The kernel never fixes a continuous variable. A solution is the kernel's integers together with a point
//! that is kept here, and that was verified against the constraints. A box that can be neither refuted nor
//! solved is dropped, and the search then no longer claims to be complete.

mod equation;
mod exactness;
mod leaf;
mod newton;
mod splitting;

pub use splitting::FloatChoice;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use fastrand::Rng;

use crate::floats::{FloatVar, Interval, System, bounds, is_exact};
use crate::kernel::{Atom, Cell, LIMIT, State, Store, Var};
use crate::model::{Goal, Model, optimality_gap};
use crate::ordinal;
use crate::search::{Context, Continuous, Ending, Move, Strategy};
use crate::views::{IntVar, View};
use leaf::{LENIENT, Leaf, PRECISE};
use splitting::{FINEST, Printed, centre, lower_part, oriented};

/// Twice the most boxes between two attempts to find a point.
const LONGEST_WAIT: u32 = 63;
/// The boxes that one assignment of the integers gets before others are tried. It doubles each time.
const FIRST_STAY: u64 = 100;
/// How much less readily a variable that stands for an expression is split.
const RELUCTANCE: f64 = 64.0;

/// The float objective: `sign` times a variable is minimised.
#[derive(Clone, Copy)]
pub struct Target {
    pub index: usize,
    pub sign: f64,
    /// It takes whole values only, so the next better one is at least 1 away.
    pub is_whole: bool,
}

impl Target {
    /// None if the objective is no float.
    pub fn of(model: &Model) -> Option<Self> {
        let (x, sign) =
            (model.float_objective?, if matches!(model.goal, Goal::Maximize(_)) { -1.0 } else { 1.0 });
        Some(Self { index: x.index(), sign, is_whole: model.whole_floats()[x.index()] })
    }

    /// The greatest ordinal of the minimised objective that counts as better than `best`.
    pub fn next_better(self, best: i64) -> i64 {
        let value = ordinal::value(best);
        ordinal::of(value - self.gap(value)).min(best - 1)
    }

    /// A bound on the ordinal of the minimised objective, in solutions that do not count as better than `best`.
    pub fn least_not_better(self, best: i64) -> i64 {
        let value = ordinal::value(best);
        let is_counted = self.is_whole && is_exact(value.round()) && optimality_gap(value) < 1.0;
        if is_counted { best } else { self.next_better(best) }
    }

    fn gap(self, cost: f64) -> f64 {
        let is_counted = self.is_whole && is_exact(cost.round());
        if is_counted { optimality_gap(cost).min(0.5) } else { optimality_gap(cost) }
    }

    /// The minimised objective.
    pub fn view(self, system: &System) -> FloatVar {
        let var = system.unknowns[self.index].var;
        if self.sign < 0.0 { -var } else { var }
    }

    fn cost(self, point: &[f64]) -> f64 {
        self.sign * point[self.index]
    }
}

/// The least objective that a solution in a box dropped undecided may have; 0 if there is no objective.
/// Clones share it, so that no search can build on another's dropped box without its being known.
#[derive(Clone)]
pub struct UndecidedBoxes(Arc<AtomicI64>);

impl Default for UndecidedBoxes {
    fn default() -> Self {
        Self(Arc::new(i64::MAX.into()))
    }
}

impl UndecidedBoxes {
    pub fn least(&self) -> Option<i64> {
        Some(self.0.load(Ordering::SeqCst)).filter(|&least| least < i64::MAX)
    }
}

/// What to do about a node in which the integers are all fixed.
enum Verdict {
    Split(Atom),
    Solved,
    /// Nothing more is to be found under this many of the decisions.
    Drop(u32),
    /// These values of the integers have had their share of boxes for now: others may be easier.
    Wander,
}

/// The values of the float variables in the last solution, by their index. Clones share them.
pub type Point = Rc<RefCell<Vec<f64>>>;

pub struct FloatSearch {
    system: Rc<System>,
    solution: Point,
    /// Asks a relaxation to leave its values in [`System::proposal`].
    ask_for_proposal: Box<dyn Fn(&System)>,
    /// The search is free to try other values of the integers before these are done with.
    may_wander: bool,
    /// It has asked for a restart to do so.
    is_wandering: bool,
    objective: Option<Target>,
    /// The last solution, or where the last attempt ended.
    point: Vec<f64>,
    /// By variable: the width that its box is measured against.
    units: Vec<f64>,
    /// The level at which this stage began, or -1.
    entered_at: Cell,
    /// Boxes until the next attempt, and between the last two.
    wait: (u32, u32),
    /// The number of boxes that were dropped undecided.
    dropped: u32,
    undecided: UndecidedBoxes,
    /// The minimum of the kernel's objective at each level of this stage.
    floors: Vec<i64>,
    /// The integer variables that the float constraints depend on, and a hash of their last values.
    switches: Vec<Var>,
    setting: u64,
    /// The boxes that those values have had, and may have.
    stay: (u64, u64),
    rng: Rng,
}

impl FloatSearch {
    /// Its solutions are left in `solution`.
    pub fn new(
        store: &mut Store,
        model: &Model,
        system: Rc<System>,
        solution: Point,
        undecided: UndecidedBoxes,
        seed: u64,
    ) -> Self {
        system.proposal.offer(model.annotations.warm_floats.iter().map(|&(x, value)| (x.index(), value)));
        let converted = system.unknowns.iter().filter_map(|unknown| match unknown.var {
            FloatVar::Int(x) => Some(x.var()),
            _ => None,
        });
        let mut switches: Vec<Var> = (system.rows.iter().map(|row| row.condition.var()))
            .chain(system.selections.iter().map(|selection| selection.index.var()))
            .chain(converted)
            .collect();
        switches.sort_unstable();
        switches.dedup();
        Self {
            solution,
            ask_for_proposal: Box::new(|_| {}),
            may_wander: false,
            is_wandering: false,
            point: vec![0.0; system.unknowns.len()],
            units: Vec::new(),
            system,
            objective: Target::of(model),
            entered_at: store.new_cell(-1),
            wait: (0, 0),
            dropped: 0,
            undecided,
            floors: Vec::new(),
            switches,
            setting: 0,
            stay: (0, FIRST_STAY),
            rng: Rng::with_seed(seed),
        }
    }

    /// Before it looks for a point, it calls `ask`, which may leave values in [`System::proposal`].
    pub fn advised_by(self, ask: impl Fn(&System) + 'static) -> Self {
        Self { ask_for_proposal: Box::new(ask), ..self }
    }

    /// Makes it the last stage of a search.
    pub fn into_stage(self, model: &Model, is_free: bool, enumerate: bool) -> Continuous<'static> {
        let vars = self.system.unknowns.iter().filter_map(|unknown| match unknown.var {
            FloatVar::Ordinal(x) => Some(x.var()),
            FloatVar::Constant(_) | FloatVar::Int(_) => None,
        });
        Continuous {
            vars: vars.collect(),
            distinguishing: enumerate
                .then(|| Box::new(Printed::new(model, &self.system, &self.switches)) as _),
            next_better: self.objective.map(|target| Box::new(move |best| target.next_better(best)) as _),
            strategy: Box::new(Self { may_wander: is_free, ..self }),
        }
    }

    /// In a solution: the ordinal of the minimised objective, if that is a float.
    fn cost(&self) -> Option<i64> {
        self.objective.map(|target| ordinal::of(target.cost(&self.point)))
    }

    /// Called at a fixpoint. `minimised` is the kernel's objective, of either kind.
    #[inline(never)]
    fn examine(&mut self, store: &mut Store, minimised: Option<IntVar>) -> Verdict {
        let is_entry = store.cell(self.entered_at) < 0;
        if is_entry {
            store.set_cell(self.entered_at, store.level().into());
            let setting =
                fxhash::hash64(&self.switches.iter().map(|x| store.min(x.signed())).collect::<Vec<_>>());
            if std::mem::replace(&mut self.setting, setting) != setting {
                self.stay.0 = 0;
            }
        }
        self.stay.0 += 1;
        if self.may_wander && self.stay.0 > self.stay.1 {
            self.stay = (0, 2 * self.stay.1);
            return Verdict::Wander;
        }
        store.work += 20 * (self.system.unknowns.len() + self.system.rows.len()) as u64;
        let (store, entered_at) = (&*store, store.cell(self.entered_at) as u32);
        let floor = minimised.map_or(0, |x| x.min(store));
        // A level that was not seen here, such as an assumption's, gets no bound.
        self.floors.resize((store.level() - entered_at) as usize, -LIMIT);
        self.floors.push(floor);
        if self.units.is_empty() {
            self.units
                .extend(self.system.unknowns.iter().map(|unknown| root_bounds(unknown.var, store).width()));
        }

        let mut leaf = Leaf::new(&self.system, store, self.objective);
        if !leaf.evaluate() {
            return Verdict::Drop(store.level());
        }
        let split = self.widest(&leaf, store);
        let proposal = self.system.proposal.take();
        if is_entry || split.is_none() || !proposal.is_empty() || self.wait.0 == 0 {
            // Centres tend to be poles and saddles, so after a failure the attempts start anywhere.
            let start = |&within: &Interval| match within.width() {
                width if width < 1e12 && self.wait.1 % 2 == 1 => within.min + width * self.rng.f64(),
                _ => centre(within),
            };
            let mut point: Vec<f64> = leaf.boxes.iter().map(start).collect();
            proposal.iter().filter(|offer| offer.1.is_finite()).for_each(|&(x, value)| point[x] = value);
            let is_last_chance = split.is_none();
            let is_solved = (!proposal.is_empty() && leaf.accept(&mut point))
                || leaf.settle(
                    &mut point,
                    if is_last_chance || !proposal.is_empty() { LENIENT } else { PRECISE },
                )
                || (is_last_chance && leaf.settle_afresh(&mut point));
            if is_solved {
                // A box that is as good as used up was bounded by a relaxation, which has done the polishing.
                if let Some(target) = self.objective
                    && (proposal.is_empty()
                        || target.cost(&point) - ordinal::low(floor) > target.gap(target.cost(&point)))
                {
                    leaf.polish(&mut point, root_bounds(target.view(&self.system), store).min);
                }
                leaf.tidy(&mut point);
                (self.point, self.wait, self.stay.0) = (point, (0, 0), 0);
                self.mistrust_huge_integers();
                return Verdict::Solved;
            }
            let wait = LONGEST_WAIT.min(self.wait.1 + 1);
            (self.point, self.wait) = (point, (wait / 2 + 1, wait));
        }
        self.wait.0 -= 1;
        if let Some((x, lower)) = split {
            let within = bounds(self.system.unknowns[x].var, store);
            return Verdict::Split(oriented(lower, within, self.point[x] <= centre(within)));
        }
        // Such boxes come in crowds, so each time more of the neighbourhood goes with it.
        let kept = (store.level() - entered_at).saturating_sub(self.dropped / 2);
        self.dropped = self.dropped.saturating_add(1);
        self.undecided.0.fetch_min(self.floors[kept as usize], Ordering::SeqCst);
        Verdict::Drop(entered_at + kept)
    }

    /// An objective that drives an integer beyond what doubles count may be held back only by the range of
    /// the integers. So unless this solution is beaten, it is not proved optimal.
    fn mistrust_huge_integers(&self) {
        let mut values = self.system.unknowns.iter().zip(&self.point);
        if let (Some(target), Some(cost)) = (self.objective, self.cost())
            && values.any(|(unknown, &value)| matches!(unknown.var, FloatVar::Int(_)) && !is_exact(value))
        {
            self.undecided.0.fetch_min(target.next_better(cost), Ordering::SeqCst);
        }
    }

    /// The variable to split, and the lower part of its box.
    fn widest(&self, leaf: &Leaf, store: &Store) -> Option<(usize, Atom)> {
        let mut matters = vec![false; leaf.boxes.len()];
        let open = leaf.equations.iter().filter(|equation| !equation.is_entailed(&leaf.boxes));
        open.flat_map(|equation| equation.vars())
            .chain(self.objective.map(|target| target.index))
            .for_each(|x| matters[x] = true);
        let mut best = None;
        for (x, unknown) in self.system.unknowns.iter().enumerate().filter(|&(x, _)| matters[x]) {
            let within = leaf.boxes[x];
            let unit = if self.units[x] < 1e12 { self.units[x] } else { 1.0 + within.clamp(0.0).abs() };
            let score = (within.width() / unit).min(1e6) / if unknown.is_derived { RELUCTANCE } else { 1.0 };
            if score > best.map_or(0.0, |(best, _)| best)
                && let Some(lower) = lower_part(unknown.var, store, 0.0, FINEST)
            {
                best = Some((score, (x, lower)));
            }
        }
        best.map(|(_, split)| split)
    }
}

impl Strategy for FloatSearch {
    fn begin(&mut self, cx: &mut Context) {
        if std::mem::take(&mut self.is_wandering) {
            self.switches.iter().for_each(|&x| cx.chooser.perturb_phase(x, &cx.engine.store));
        }
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        (self.ask_for_proposal)(&self.system);
        match self.examine(&mut cx.engine.store, cx.objective.as_ref().map(|objective| objective.var())) {
            Verdict::Split(atom) => Some(Move::Decide(atom)),
            Verdict::Drop(level) => Some(Move::Drop(level)),
            Verdict::Wander => {
                self.is_wandering = true;
                Some(Move::Restart(Ending::Interrupted))
            }
            Verdict::Solved => {
                self.solution.borrow_mut().clone_from(&self.point);
                cx.objective.iter_mut().for_each(|objective| objective.point = self.cost());
                None
            }
        }
    }
}

/// The box of a variable at the root.
pub fn root_bounds(x: FloatVar, store: &Store) -> Interval {
    match x {
        FloatVar::Ordinal(x) => {
            Interval::new(ordinal::low(store.root_min(x)), -ordinal::low(store.root_min(-x)))
        }
        _ => bounds(x, store),
    }
}
