//! The decisions of a model, and the variables that have to be open when some of them are free.
//!
//! Nothing rests on this being complete. A variable that stays fixed where it could have followed only makes a
//! sub-model tighter.

use fastrand::Rng;

use super::incidence::Incidence;
use crate::analysis::Analysis;
use crate::model::{Control, Goal, Model, Relation, Solution, VarId};
use crate::presolve::{Lists, picked_entry};
use crate::workers::local_search::{Computed, Dependencies};

/// An auxiliary variable follows the others in its constraints, unless such a constraint is a longer sum.
const LONGEST_FOLLOWED: usize = 32;

/// The number of a decision. They are in the order of their declarations.
pub type Decision = u32;

pub struct Decisions {
    /// By decision: one root, or the Booleans of a choice.
    roots: Vec<Vec<VarId>>,
    /// By root, as are the next four: the decision that it is a part of.
    homes: Vec<Option<Decision>>,
    /// The one decision that it depends on, if it depends on no other.
    anchors: Vec<Option<Decision>>,
    definitions: Vec<Option<u32>>,
    inputs: Lists<u32>,
    dependents: Lists<u32>,
    /// The roots that are open in every sub-model.
    pub followers: Vec<VarId>,
}

impl Decisions {
    pub fn new(analysis: &Analysis, incidence: &Incidence, dependencies: Dependencies) -> Self {
        let Dependencies { mut decisions, mut computed, mut followers, cut, .. } = dependencies;
        let (model, count) = (analysis.model, analysis.model.variables.len());
        followers.extend(passed_on(model, &computed));
        if let Goal::Minimize(x) | Goal::Maximize(x) = model.goal
            && let Some(at) =
                decisions.iter().position(|roots| roots.len() == 1 && Some(roots[0]) == incidence.root(x))
        {
            followers.extend(decisions.remove(at));
        }
        // What nothing pushes can only be a decision.
        decisions.extend(computed.extract_if(.., |it| it.inputs.is_empty()).map(|it| vec![it.root]));
        decisions.sort_unstable();
        drop_unconnected(model, incidence, &mut decisions);
        computed.extend(take_auxiliaries(analysis, incidence, &mut decisions, &cut));

        let mut homes = vec![None; count];
        for (decision, roots) in (0..).zip(&decisions) {
            roots.iter().for_each(|root| homes[root.index()] = Some(decision));
        }
        let (mut anchors, mut definitions, mut edges) = (homes.clone(), vec![None; count], Vec::new());
        for Computed { root, definition, mut inputs } in computed {
            inputs.sort_unstable();
            inputs.dedup();
            let anchor = anchors[inputs[0].index()];
            anchors[root.index()] = anchor.filter(|_| inputs.iter().all(|x| anchors[x.index()] == anchor));
            definitions[root.index()] = definition.map(|index| index as u32);
            edges.extend(inputs.iter().map(|input| (root.0, input.0)));
        }
        let dependents = Lists::new(count, edges.iter().map(|&(root, input)| (input, root)));
        let inputs = Lists::new(count, edges.into_iter());
        Self { roots: decisions, homes, anchors, definitions, inputs, dependents, followers }
    }

    pub fn len(&self) -> usize {
        self.roots.len()
    }

    pub fn all(&self) -> std::ops::Range<Decision> {
        0..self.len() as Decision
    }

    pub fn roots(&self, decision: Decision) -> &[VarId] {
        &self.roots[decision as usize]
    }

    /// The decision that the root is a part of.
    pub fn home(&self, root: VarId) -> Option<Decision> {
        self.homes[root.index()]
    }

    /// The decision that the root is a part or a function of, if there is just one.
    pub fn anchor(&self, root: VarId) -> Option<Decision> {
        self.anchors[root.index()]
    }

    /// The numbers of the roots that it is computed from.
    pub fn inputs(&self, root: VarId) -> &[u32] {
        self.inputs.of(root.0)
    }

    /// That of its variable, or the position of the true one in a choice.
    pub fn value(&self, decision: Decision, solution: &Solution) -> i64 {
        match self.roots(decision) {
            &[x] => solution[x],
            choice => choice.iter().position(|&b| solution[b] != 0).map_or(-1, |at| at as i64),
        }
    }

    /// The decisions that a root is computed from, nearest first, as far as a search of `steps` roots finds them.
    pub fn sources(&self, root: VarId, steps: usize, rng: &mut Rng) -> Vec<Decision> {
        let (mut queue, mut next) = (vec![root], 0);
        while let Some(&root) = queue.get(next).filter(|_| queue.len() < steps) {
            let (inputs, room) = (self.inputs(root), steps - queue.len());
            let first = rng.usize(..inputs.len().max(1));
            queue.extend((0..inputs.len().min(room)).map(|at| VarId(inputs[(first + at) % inputs.len()])));
            next += 1;
        }
        queue.into_iter().filter_map(|root| self.home(root)).collect()
    }

    /// The given roots, the followers, and all whose values in `base` may change with theirs, but for those that are
    /// `held`. Adds its steps to `work`.
    pub fn closure(
        &self,
        (model, incidence): (&Model, &Incidence),
        base: &Solution,
        (roots, held): (&[VarId], &[VarId]),
        work: &mut u64,
    ) -> Vec<VarId> {
        let (mut is_open, mut open) = (vec![false; self.homes.len()], Vec::new());
        let mut is_held = is_open.clone();
        held.iter().for_each(|root| is_held[root.index()] = true);
        let seeds = roots.iter().chain(&self.followers).copied();
        open.extend(seeds.filter(|root| !std::mem::replace(&mut is_open[root.index()], true)));
        let mut next = 0;
        while let Some(&root) = open.get(next) {
            next += 1;
            for &dependent in self.dependents.of(root.0) {
                *work += 1;
                let value =
                    |x: VarId| incidence.root(x).is_none_or(|it| !is_open[it.index()]).then(|| base[x]);
                let is_settled = is_open[dependent as usize] || is_held[dependent as usize];
                if !is_settled && !self.is_pinned(model, VarId(dependent), value) {
                    is_open[dependent as usize] = true;
                    open.push(VarId(dependent));
                }
            }
        }
        open
    }

    /// Whether the fixed inputs of a root decide it. It is asked again whenever another input is opened.
    fn is_pinned(&self, model: &Model, root: VarId, value: impl Fn(VarId) -> Option<i64>) -> bool {
        let Some(index) = self.definitions[root.index()] else { return false };
        let constraint = &model.constraints[index as usize];
        let has = |literals: &[(VarId, bool)], truth: bool| {
            literals.len() <= LONGEST_FOLLOWED
                && literals.iter().any(|&(x, sign)| value(x).is_some_and(|it| (it != 0) == (sign == truth)))
        };
        match (&constraint.relation, constraint.control) {
            (Relation::Equals(function, _), Control::Always) => {
                picked_entry(function, &value).is_some_and(|entry| value(entry).is_some())
            }
            (Relation::All(literals), _) => has(literals, false),
            (Relation::Any(literals), Control::Iff(_)) => has(literals, true),
            _ => false,
        }
    }
}

/// The pushed integers that push others in turn, such as the times in a chain. A solution may leave one of them later
/// than it need be, and it would then hold up all that come after it if it were fixed.
fn passed_on(model: &Model, computed: &[Computed]) -> Vec<VarId> {
    let (mut pushes, mut found) = (vec![false; model.variables.len()], Vec::new());
    for Computed { root, definition, inputs } in computed.iter().rev() {
        let is_wide = model[*root].domain.len() > 2;
        if is_wide && (definition.is_none() || pushes[root.index()]) {
            inputs.iter().for_each(|input| pushes[input.index()] = true);
            found.extend(
                (definition.is_none() && pushes[root.index()] && !inputs.is_empty()).then_some(*root),
            );
        }
    }
    found
}

/// Drops the decisions that no chain of constraints joins to the objective.
fn drop_unconnected(model: &Model, incidence: &Incidence, decisions: &mut Vec<Vec<VarId>>) {
    let (Goal::Minimize(x) | Goal::Maximize(x)) = model.goal else { return };
    let Some(objective) = incidence.root(x) else { return };
    let (mut is_joined, mut is_followed) =
        (vec![false; model.variables.len()], vec![false; model.constraints.len()]);
    let mut waiting = vec![objective];
    while let Some(root) = waiting.pop() {
        let constraints = incidence.constraints(root).iter();
        for &index in constraints.filter(|&&it| !std::mem::replace(&mut is_followed[it as usize], true)) {
            let others = incidence.scope(index).iter();
            waiting.extend(
                others
                    .filter(|&&it| !std::mem::replace(&mut is_joined[it as usize], true))
                    .map(|&it| VarId(it)),
            );
        }
    }
    decisions.retain(|roots| is_joined[roots[0].index()]);
}

/// Takes from the decisions those that the flattener made or that only break a cycle, unless no other would be left.
/// Each is to be open whenever a neighbour is.
fn take_auxiliaries(
    analysis: &Analysis,
    incidence: &Incidence,
    decisions: &mut Vec<Vec<VarId>>,
    cut: &[VarId],
) -> Vec<Computed> {
    let mut cut = cut.to_vec();
    cut.sort_unstable();
    let neighbours = |root: VarId| {
        let scopes = incidence.constraints(root).iter().map(|&index| incidence.scope(index));
        let near = scopes.filter(|scope| scope.len() <= LONGEST_FOLLOWED).flatten();
        near.map(|&x| VarId(x)).filter(move |&x| x != root)
    };
    let is_auxiliary = |roots: &mut Vec<VarId>| {
        let (root, used) = (roots[0], analysis.usage[roots[0]]);
        let is_made = incidence.class(root).all(|x| analysis.model[x].introduced) && !used.printed;
        roots.len() == 1
            && !used.branched
            && (is_made || cut.binary_search(&root).is_ok())
            && neighbours(root).next().is_some()
    };
    if decisions.iter_mut().all(is_auxiliary) {
        return Vec::new();
    }
    let taken = decisions.extract_if(.., is_auxiliary).map(|roots| roots[0]);
    taken.map(|root| Computed { root, definition: None, inputs: neighbours(root).collect() }).collect()
}
