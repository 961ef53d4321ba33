//! A model's annotations and structure, in terms of one kernel's variables.

use super::Recipe;
use crate::analysis::{open_ends, resources};
use crate::floats::{FloatChoice, System};
use crate::kernel::Signed;
use crate::lower::Lowered;
use crate::lp::Timing;
use crate::model::{Goal, Model, OutputItems, SetId, VarId};
use crate::presolve::Switch;
use crate::search::{
    Brancher, Costs, Graph, Heuristic, Plan, PlannedTask, SetChoice, SetScope, Structure, Style,
};
use crate::views::IntVar;
use crate::workers::Setup;
use crate::workers::lineup::LpUse;

/// Where the LP can only prune, or there is no objective, it is tried this many times later.
const PATIENCE: u64 = 4;

pub fn plan<'a>(setup: Setup, recipe: &Recipe, lowered: &mut Lowered) -> Plan<'a> {
    let (model, seed, style) = (setup.model(), setup.seed(), recipe.style);
    let annotations = &model.annotations;
    let printed: Vec<VarId> = model.output_vars().filter(|&x| !lowered.variables.is_removed(x)).collect();
    let branchers = annotations.branchings.iter().map(|branching| {
        if let Some(scope) = &branching.floats {
            let choice = FloatChoice::new(model, branching, scope, &lowered.floats);
            return Brancher::splitting(&mut lowered.engine.store, Box::new(choice));
        }
        if !branching.sets.is_empty() {
            let scope = |&set| SetScope {
                members: lowered.open_members(set),
                degree: lowered.analysis.sets[set.index()].degree,
            };
            let sets = branching.sets.iter().map(scope).collect();
            let choice = SetChoice::new(sets, branching.var_choice, branching.value_choice, seed);
            return Brancher::over_sets(&mut lowered.engine.store, choice);
        }
        let vars = branching.vars.iter().map(|&x| (lowered.int(x), lowered.analysis.degree(x))).collect();
        Brancher::new(&mut lowered.engine.store, vars, branching.var_choice, branching.value_choice)
    });
    let mut plan = Plan {
        style,
        branchers: branchers.collect(),
        distinguishing: lowered.ints(&printed),
        objective: match model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) => Some(lowered.int(x)),
            Goal::Maximize(x) => Some(-lowered.int(x)),
        },
        costs: costs(lowered),
        postponed: lowered.postponed.clone(),
        unbounded: unbounded(model, lowered),
        restarts: annotations.restarts.filter(|_| !recipe.is_steered),
        warm_start: annotations.warm_start.iter().map(|&(x, value)| (lowered.int(x), value)).collect(),
        enumerate: setup.enumerates(),
        adaptive: recipe.may_stop_learning,
        seed,
        shuffle: recipe.shuffle,
        tuning: setup.options.tuning,
        ..Plan::default()
    };
    let printed_sets: Vec<SetId> = model.output_sets().collect();
    plan.distinguishing.extend(members(lowered, &printed_sets));
    for (set, value) in &annotations.warm_sets {
        let members = lowered.open_members(*set).into_iter();
        plan.warm_start.extend(members.map(|(element, x)| (x, value.contains(element).into())));
    }
    if matches!(style, Style::Free(_)) {
        plan.tasks = tasks(model, lowered);
        plan.emphasis = setup.specialty().emphasis;
        plan.tuning.restart_failures =
            (plan.tuning.restart_failures * setup.specialty().restart_percent / 100).max(1);
    }
    if let Some(objective) = plan.objective {
        if matches!(style, Style::Free(_)) {
            plan.structure = structure(model, &plan, objective, lowered);
        }
        if let Some(asked) = &annotations.neighbourhood {
            let vars = lowered.ints(&asked.vars);
            plan.warm_start.extend(vars.iter().copied().zip(asked.initial.iter().copied()));
            plan.structure.asked = Some((vars, asked.keep_percent));
        }
    }
    if recipe.is_steered {
        plan.structure = Structure::default();
    }
    plan
}

/// Whether the LP may propose values for the floats. They would take the place of the first point that `float_search`
/// comes to.
pub fn takes_proposals(setup: Setup, recipe: &Recipe) -> bool {
    let model = setup.model();
    setup.options.lp == Switch::On
        || recipe.style != Style::Fixed
        || model.goal != Goal::Satisfy
        || model.annotations.branchings.iter().all(|branching| branching.floats.is_none())
}

/// When the search is to use the LP. None if never.
pub fn lp_timing(setup: Setup, recipe: &Recipe, floats: Option<&System>) -> Option<Timing> {
    let (model, tuning) = (setup.model(), &setup.options.tuning);
    let delay = tuning.lp_delay + tuning.lp_delay_per_item * setup.size();
    let has_linear_floats = floats.is_some_and(|system| {
        system.is_piecewise_linear() && (!system.rows.is_empty() || model.float_objective.is_some())
    });
    let has_curves = floats.is_some_and(System::has_tangents) && model.float_objective.is_some();
    let may_lead = recipe.style == Style::Free(Heuristic::Auto) && !setup.enumerates();
    match setup.options.lp {
        _ if recipe.style == Style::DepthFirst || recipe.is_steered => None,
        Switch::On => Some(Timing::Always),
        Switch::Auto if (has_linear_floats || has_curves) && !setup.enumerates() => Some(Timing::Always),
        Switch::Off => None,
        Switch::Auto if floats.is_some() => None,
        Switch::Auto => match setup.specialty().lp? {
            _ if !may_lead => matches!(recipe.style, Style::Fixed | Style::Free(Heuristic::Auto))
                .then_some(Timing::InBursts(PATIENCE * delay)),
            _ if model.goal == Goal::Satisfy => Some(Timing::After(PATIENCE * delay)),
            LpUse::Delayed => Some(Timing::After(delay)),
            LpUse::Eager => Some(Timing::Eager),
            LpUse::Always => Some(Timing::Always),
        },
    }
}

/// See [`Plan::unbounded`].
fn unbounded(model: &Model, lowered: &mut Lowered) -> Vec<Signed> {
    let annotated = model.annotations.branchings.iter().flat_map(|branching| &branching.vars);
    let ends = open_ends(model, annotated.copied()).into_iter();
    ends.map(|(x, is_upper)| if is_upper { -lowered.int(x) } else { lowered.int(x) }.signed()).collect()
}

fn members(lowered: &mut Lowered, sets: &[SetId]) -> Vec<IntVar> {
    sets.iter().flat_map(|&set| lowered.open_members(set)).map(|member| member.1).collect()
}

/// Those of the variables that have a place in the kernel.
fn kept(lowered: &mut Lowered, vars: &[VarId]) -> Vec<IntVar> {
    let kept: Vec<VarId> = vars.iter().copied().filter(|&x| !lowered.variables.is_removed(x)).collect();
    lowered.ints(&kept)
}

/// One for each variable that is the start of some task, in the order of those variables.
fn tasks(model: &Model, lowered: &mut Lowered) -> Vec<PlannedTask> {
    let mut tasks = Vec::new();
    for task in resources(model).flatten() {
        let modes =
            task.present.into_iter().chain([task.duration]).filter_map(|x| lowered.var_of(x)).collect();
        tasks.extend(kept(lowered, &[task.start]).pop().map(|start| PlannedTask { start, modes }));
    }
    tasks.sort_by_key(|task| task.start.var());
    tasks.dedup_by(|later, first| {
        let is_same = later.start.var() == first.start.var();
        if is_same {
            first.modes.append(&mut later.modes);
        }
        is_same
    });
    tasks
}

fn costs(lowered: &mut Lowered) -> Option<Costs> {
    let sum = lowered.costs()?;
    let mut costs = Costs { terms: Vec::new(), constant: sum.constant };
    // Two of the model's variables may share one of the kernel's.
    let mut terms: Vec<_> = sum.terms.iter().map(|&(weight, x)| (weight, lowered.int(x))).collect();
    terms.sort_by_key(|term| term.1.var());
    for same in terms.chunk_by(|a, b| a.1.var() == b.1.var()) {
        costs.constant += same.iter().map(|&(weight, x)| weight * i128::from(x.offset())).sum::<i128>();
        let weight: i128 = same.iter().map(|&(weight, x)| weight * i128::from(x.signed().orient(1))).sum();
        let x = IntVar::from(same[0].1.var());
        if weight != 0 {
            costs.terms.push((weight.abs().try_into().ok()?, if weight < 0 { -x } else { x }));
        }
    }
    Some(costs)
}

fn structure(model: &Model, plan: &Plan, objective: IntVar, lowered: &mut Lowered) -> Structure {
    let mut arrays: Vec<Vec<IntVar>> =
        plan.branchers.iter().map(|brancher| brancher.vars().to_vec()).collect();
    let is_decision =
        |x: &IntVar, lowered: &Lowered| x.var() != objective.var() && !x.is_fixed(&lowered.engine.store);
    if arrays.iter().flatten().filter(|x| is_decision(x, lowered)).count() < 2 {
        arrays.extend(model.outputs.iter().map(|output| match &output.items {
            OutputItems::Ints(vars) | OutputItems::Bools(vars) => kept(lowered, vars),
            OutputItems::Sets(sets) => members(lowered, sets),
            OutputItems::Floats(_) => Vec::new(),
        }));
    }
    let mut starts: Vec<IntVar> = plan.tasks.iter().map(|task| task.start).collect();
    arrays.iter_mut().chain([&mut starts]).for_each(|array| array.retain(|x| is_decision(x, lowered)));
    arrays.retain(|array| !array.is_empty());

    let mut graph = Graph::new(model.var_ids().map(|x| lowered.var_of(x)).collect());
    // Everything is near the objective, and nothing is near a constant.
    let is_link: Vec<bool> = (model.var_ids().zip(graph.nodes()))
        .map(|(x, var)| var.map_or(lowered.variables.is_removed(x), |var| var != objective.var()))
        .collect();
    for constraint in &model.constraints {
        graph.add_constraint(|scope| {
            constraint.for_each_var(&mut |x| scope.extend(is_link[x.index()].then_some(x.0)))
        });
    }
    Structure { arrays, starts, graph, asked: None }
}
