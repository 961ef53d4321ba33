//! The variables of a model whose order matters more than their values: start times, coordinates and positions.

use fastrand::Rng;

use crate::HashMap;
use crate::constraints::alternative::Alternative;
use crate::constraints::cumulative::Cumulative;
use crate::constraints::diffn::Diffn;
use crate::constraints::disjunctive::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::model::{Comparison, Constraint, Control, Model, Relation, VarId};
use crate::workers::lns::decisions::{Decision, Decisions};
use crate::workers::lns::incidence::Incidence;
use crate::workers::lns::lines::Family;

/// A variable with fewer values is no time, unless a global says so.
const FEWEST_VALUES: u64 = 5;
/// The roots that are looked at to find the decisions behind one part of a task.
const SOURCE_STEPS: usize = 48;
/// A line with up to this many times is taken to describe one task.
const MOST_TIMES_OF_A_TASK: usize = 2;

#[derive(Default)]
pub struct Timeline {
    pub times: Vec<Time>,
    /// The indices of the constraints that keep times apart.
    pub resources: Vec<u32>,
    pub pairs: Vec<Pair>,
    /// By root: its place in `times`.
    numbers: HashMap<VarId, usize>,
}

pub struct Time {
    pub var: VarId,
    /// The roots that have to be open for it to move.
    pub roots: Vec<VarId>,
    /// What else there is to decide about its task, such as the machine.
    pub modes: Vec<Decision>,
    /// It means nothing unless one of these is true. Empty if it always does.
    pub presences: Vec<VarId>,
    is_mandatory: bool,
}

/// A Boolean that, with this value, puts one time before another.
pub struct Pair {
    pub boolean: VarId,
    pub value: i64,
    pub times: [usize; 2],
}

/// The tasks of a `disjunctive` or a `cumulative`.
pub fn tasks_of(relation: &Relation) -> Option<&[Task]> {
    let on_machine = relation.as_global::<Disjunctive>().map(|machine| &*machine.tasks);
    on_machine.or_else(|| Some(&relation.as_global::<Cumulative>()?.tasks))
}

/// The variables that a resource keeps apart.
pub fn times_of(relation: &Relation) -> Vec<VarId> {
    match (tasks_of(relation), relation.as_global::<Diffn>()) {
        (Some(tasks), _) => tasks.iter().map(|task| task.start).collect(),
        (_, Some(diffn)) => diffn.rectangles.iter().flat_map(|it| it.origin).collect(),
        _ => relation.as_all_different().unwrap_or_default().to_vec(),
    }
}

impl Timeline {
    pub fn new(model: &Model, incidence: &Incidence, decisions: &Decisions, families: &[Family]) -> Self {
        let mut finder =
            Finder { model, incidence, decisions, found: Self::default(), rng: Rng::with_seed(0) };
        let stated = || (0..).zip(&model.constraints).filter(|it| it.1.control == Control::Always);
        stated().filter_map(|it| it.1.relation.as_global()).for_each(|it| finder.add_alternative(it));
        stated().for_each(|(index, constraint)| finder.add_resource(index, &constraint.relation));
        if finder.found.resources.is_empty() {
            // The positions of a permutation are the starts of tasks of length 1.
            for (index, vars) in
                stated().filter_map(|(index, it)| Some((index, it.relation.as_all_different()?)))
            {
                let is_decided =
                    |&x: &VarId| incidence.root(x).and_then(|root| decisions.anchor(root)).is_some();
                if vars.iter().any(is_decided) {
                    finder.found.resources.push(index);
                    vars.iter().for_each(|&x| _ = finder.time(x));
                }
            }
        }
        model.constraints.iter().for_each(|constraint| _ = finder.add_pair(constraint));
        finder.finish(families)
    }

    pub fn len(&self) -> usize {
        self.times.len()
    }

    pub fn number(&self, root: VarId) -> Option<usize> {
        self.numbers.get(&root).copied()
    }
}

struct Finder<'a> {
    model: &'a Model,
    incidence: &'a Incidence,
    decisions: &'a Decisions,
    found: Timeline,
    rng: Rng,
}

impl Finder<'_> {
    /// Its number, unless it is fixed.
    fn time(&mut self, var: VarId) -> Option<usize> {
        let (root, times) = (self.incidence.root(var)?, &mut self.found.times);
        Some(*self.found.numbers.entry(root).or_insert_with(|| {
            times.push(Time {
                var,
                roots: vec![root],
                modes: Vec::new(),
                presences: Vec::new(),
                is_mandatory: false,
            });
            times.len() - 1
        }))
    }

    fn add_modes(&mut self, time: usize, parts: impl IntoIterator<Item = VarId>) {
        for root in parts.into_iter().filter_map(|x| self.incidence.root(x)) {
            self.found.times[time].modes.extend(self.decisions.sources(root, SOURCE_STEPS, &mut self.rng));
        }
    }

    fn add_task(&mut self, task: &Task, demand: Option<VarId>) {
        let Some(number) = self.time(task.start) else { return };
        self.add_modes(number, [task.duration].into_iter().chain(task.present).chain(demand));
        let time = &mut self.found.times[number];
        time.presences.extend(task.present);
        time.is_mandatory |= task.present.is_none();
    }

    /// A task and its options are one time.
    fn add_alternative(&mut self, Alternative { start, duration, present, options }: &Alternative) {
        self.add_task(&Task { start: *start, duration: *duration, present: Some(*present) }, None);
        let Some(number) = self.time(*start) else { return };
        for root in options.iter().filter_map(|option| self.incidence.root(option.start)) {
            self.found.numbers.entry(root).or_insert_with(|| {
                self.found.times[number].roots.push(root);
                number
            });
        }
    }

    fn add_resource(&mut self, index: u32, relation: &Relation) {
        if let Some(tasks) = tasks_of(relation) {
            let demands = relation.as_global::<Cumulative>().map(|resource| &resource.demands);
            tasks.iter().enumerate().for_each(|(at, task)| self.add_task(task, demands.map(|all| all[at])));
        } else if let Some(Diffn { rectangles, .. }) = relation.as_global() {
            for rectangle in rectangles {
                for number in rectangle.origin.map(|x| self.time(x)).into_iter().flatten() {
                    self.add_modes(number, rectangle.size);
                }
            }
        } else {
            return;
        }
        self.found.resources.push(index);
    }

    /// Looks for `b → earlier + some lengths ≤ later`, and for the negation of such a relation.
    fn add_pair(&mut self, constraint: &Constraint) -> Option<()> {
        let (Control::If(boolean) | Control::Iff(boolean)) = constraint.control else { return None };
        let Relation::Linear { ref terms, comparison: Comparison::Le, rhs } = constraint.relation else {
            return None;
        };
        let width = |x: VarId| self.model[x].domain.len();
        let later = match terms.iter().filter(|term| term.0 < 0).collect::<Vec<_>>()[..] {
            [&(-1, later)] if terms.len() <= 4 => later,
            _ => return None,
        };
        let earlier = terms.iter().filter(|term| term.0 == 1).map(|term| term.1).max_by_key(|&x| width(x))?;
        (width(earlier).min(width(later)) >= FEWEST_VALUES).then_some(())?;
        self.incidence.root(boolean)?;
        let times = [self.time(earlier)?, self.time(later)?];
        let is_negatable = constraint.control == Control::Iff(boolean) && terms.len() == 2 && rhs >= -1;
        let values = [(1, rhs <= 0), (0, is_negatable)].into_iter().filter(|it| it.1);
        self.found.pairs.extend(values.map(|(value, _)| Pair { boolean, value, times }));
        Some(())
    }

    /// Adds what a time is computed from, and what stands in its lines.
    fn finish(mut self, families: &[Family]) -> Timeline {
        let (decisions, Timeline { times, numbers, .. }) = (self.decisions, &mut self.found);
        let is_time = |decision: &Decision| numbers.contains_key(&decisions.roots(*decision)[0]);
        for time in times {
            let (sources, width) = (
                decisions.sources(time.roots[0], SOURCE_STEPS, &mut self.rng),
                self.model[time.var].domain.len(),
            );
            for source in sources {
                match *decisions.roots(source) {
                    [root] if self.model[root].domain.len() > width / 2 => time.roots.push(root),
                    _ => time.modes.push(source),
                }
            }
            let own = time.roots.iter().find_map(|&root| decisions.home(root));
            for line in families.iter().filter_map(|family| Some(family.line_of(own?))) {
                let is_own = line.iter().filter(|it| is_time(it)).nth(MOST_TIMES_OF_A_TASK).is_none();
                time.modes.extend(line.iter().filter(|_| is_own));
            }
            time.modes.retain(|mode| !is_time(mode));
            time.modes.sort_unstable();
            time.modes.dedup();
            if time.is_mandatory {
                time.presences.clear();
            }
        }
        self.found
    }
}
