//! The small decisions of a model, and the variables that each of them determines.
//!
//! A *choice* is the option of an `alternative`, the true one among Booleans of which exactly one is, the tuple of a
//! small table, the value of a variable that constraints treat value by value, or the presence of a task. Each of its values is tried, and it *owns*
//! the variables that every value fixes. So it does not matter by which constraints a machine gives a duration.

use smallvec::{SmallVec, smallvec};

use super::Deduction;
use crate::HashMap;
use crate::constraints::alternative::Alternative;
use crate::constraints::cumulative::Cumulative;
use crate::constraints::disjunctive::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::constraints::span::Span;
use crate::constraints::table::Table;
use crate::model::{Comparison, Relation, VarId};

pub const MOST_MODES: usize = 512;

/// Roots with values.
type Selector = SmallVec<[(VarId, i64); 1]>;

pub struct Choices {
    /// By choice: what selects each of the values that deduction does not refute.
    pub selectors: Vec<Vec<Selector>>,
    /// By root: its choice, and where its values for that choice start in `values`.
    owners: Vec<Option<(u32, u32)>>,
    values: Vec<i64>,
    /// By root: whether it is the start of a task in a global constraint, which no choice may own.
    is_start: Vec<bool>,
}

/// The tasks that a global constraint puts on a resource.
pub fn users(relation: &Relation) -> &[Task] {
    let on_machine = relation.as_global::<Disjunctive>().map(|machine| &machine.tasks[..]);
    on_machine.or(relation.as_global::<Cumulative>().map(|resource| &resource.tasks[..])).unwrap_or_default()
}

fn starts(relation: &Relation) -> impl Iterator<Item = VarId> {
    let alternative = relation.as_global::<Alternative>().map(|it| (it.start, &it.options[..]));
    let (whole, parts) =
        alternative.or(relation.as_global::<Span>().map(|it| (it.start, &it.parts[..]))).unzip();
    parts.unwrap_or(users(relation)).iter().map(|task| task.start).chain(whole)
}

impl Choices {
    /// None if the model has no solution, or if this takes too long.
    pub fn find(deduction: &mut Deduction) -> Option<Self> {
        let analysis = deduction.analysis;
        let (model, aliases) = (analysis.model, &analysis.aliases);
        deduction.propagate()?;
        let count = model.variables.len();
        let (owners, is_start) = (vec![None; count], vec![false; count]);
        let mut choices = Self { selectors: Vec::new(), owners, values: Vec::new(), is_start };
        let mut is_result = vec![false; count];
        let root = |x: VarId| aliases.of(x).root;
        let fixing =
            |x: VarId, value: i64| -> Selector { smallvec![(root(x), aliases.of(x).to_root(value))] };
        for (constraint, &is_absorbed) in model.constraints.iter().zip(&aliases.absorbed) {
            starts(&constraint.relation).for_each(|x| choices.is_start[root(x).index()] = true);
            let result = if let Relation::Equals(_, y) = constraint.relation { Some(y) } else { None };
            if let Some(x) = result.or(constraint.defines).filter(|_| !is_absorbed) {
                is_result[root(x).index()] = true;
            }
        }
        // These are times, as where MiniZinc states a machine whose durations are all 1, or else far too dear to try.
        let distinct = model.constraints.iter().filter_map(|it| it.relation.as_all_different()).flatten();
        distinct.for_each(|&x| choices.is_start[root(x).index()] = true);
        for task in model.constraints.iter().filter_map(|it| it.relation.as_global::<Alternative>()) {
            let options = task.options.iter().filter_map(|option| option.present).map(|b| fixing(b, 1));
            let absence = (deduction.value(task.present) != Some(1)).then(|| fixing(task.present, 0));
            choices.add(deduction, options.chain(absence).collect())?;
        }
        for constraint in &model.constraints {
            if deduction.is_enforced(constraint)
                && let Some(members) = exactly_one(deduction, &constraint.relation)
                && members.iter().all(|&b| choices.is_free(deduction, root(b)))
            {
                choices.add(deduction, members.into_iter().map(|b| fixing(b, 1)).collect())?;
            }
        }
        for constraint in &model.constraints {
            if let Some(Table { vars, tuples }) = constraint.relation.as_global()
                && deduction.is_enforced(constraint)
                && tuples.len() <= MOST_MODES * vars.len()
                && vars.iter().all(|&x| choices.is_free(deduction, root(x)))
            {
                let fits = |tuple: &&[i64]| {
                    vars.iter().zip(*tuple).all(|(&x, &value)| model[x].domain.contains(value))
                };
                let selector = |tuple: &[i64]| {
                    vars.iter().zip(tuple).flat_map(|(&x, &value)| fixing(x, value)).collect()
                };
                choices.add(deduction, tuples.chunks(vars.len()).filter(fits).map(selector).collect())?;
            }
        }
        let is_small = |x: VarId| aliases.domain(x).len() <= MOST_MODES as u64;
        let by_value = model.var_ids().filter(|&x| {
            let is_index = analysis.usage[x].by_value > 0 && root(x) == x && !is_result[x.index()];
            is_index && (aliases.domain(x).len() > 2 || !is_boolean_in_logic(deduction, x))
        });
        let mut candidates: Vec<VarId> = by_value.collect();
        for constraint in &model.constraints {
            let demands = constraint.relation.as_global::<Cumulative>().map_or(&[][..], |it| &it.demands);
            let switches = users(&constraint.relation).iter().filter_map(|task| task.present);
            let is_switch = |&x: &VarId| aliases.domain(x).len() == 2;
            candidates.extend(switches.chain(demands.iter().copied()).map(root).filter(is_switch));
        }
        for x in candidates {
            if choices.is_free(deduction, x) && is_small(x) {
                choices.add(deduction, aliases.domain(x).iter().map(|value| fixing(x, value)).collect())?;
            }
        }
        Some(choices)
    }

    fn is_free(&self, deduction: &Deduction, root: VarId) -> bool {
        self.owner(root).is_none() && !self.is_start[root.index()] && deduction.value(root).is_none()
    }

    pub fn owner(&self, root: VarId) -> Option<usize> {
        self.owners[root.index()].map(|owner| owner.0 as usize)
    }

    /// The value of an owned root when its choice has the value with this number.
    pub fn value(&self, root: VarId, number: usize) -> i64 {
        self.owners[root.index()].map_or(0, |owner| self.values[owner.1 as usize + number])
    }

    fn add(&mut self, deduction: &mut Deduction, mut selectors: Vec<Selector>) -> Option<()> {
        let mut fixed: HashMap<VarId, Vec<i64>> = HashMap::default();
        let mut number = 0;
        selectors.retain(|selector| {
            let mark = deduction.mark();
            let is_possible = selector.iter().all(|&(x, value)| deduction.fix(x, value).is_some())
                && deduction.propagate().is_some();
            for root in deduction.changed_since(mark).filter(|_| is_possible) {
                let values =
                    if number == 0 { Some(fixed.entry(root).or_default()) } else { fixed.get_mut(&root) };
                if let Some(values) = values.filter(|values| values.len() == number) {
                    values.extend(deduction.value(root));
                }
            }
            deduction.undo(mark);
            number += usize::from(is_possible);
            is_possible
        });
        deduction.spend(20 * fixed.len()).filter(|()| number > 0)?;
        fixed.retain(|_, values| values.len() == number);
        // A choice that this one determines, as a machine does a duration, gives up what it owns.
        let mut replaced: Vec<usize> = fixed.keys().filter_map(|&root| self.owner(root)).collect();
        replaced.sort_unstable();
        replaced.dedup();
        replaced.retain(|&old| self.selectors[old].iter().flatten().all(|it| fixed.contains_key(&it.0)));
        for (root, values) in fixed {
            if self.is_free(deduction, root) || self.owner(root).is_some_and(|old| replaced.contains(&old)) {
                self.owners[root.index()] = Some((self.selectors.len() as u32, self.values.len() as u32));
                self.values.extend(values);
            }
        }
        self.selectors.push(selectors);
        Some(())
    }
}

/// Whether a root with two values is only a literal of clauses and a switch of constraints, as the order of two tasks is.
fn is_boolean_in_logic(deduction: &Deduction, root: VarId) -> bool {
    let is_root = |x: VarId| deduction.analysis.aliases.of(x).root == root;
    deduction.constraints_on(root).all(|(_, constraint)| match &constraint.relation {
        Relation::Linear { terms, comparison: Comparison::Eq | Comparison::Ne, .. } => {
            !terms.iter().any(|term| is_root(term.1))
        }
        Relation::Equals(..) | Relation::Global(_) => false,
        _ => true,
    })
}

/// The open Booleans of a sum that allows at most one of them to be true, if they cannot all be false either.
fn exactly_one(deduction: &mut Deduction, relation: &Relation) -> Option<Vec<VarId>> {
    let Relation::Linear { terms, comparison, rhs } = relation else { return None };
    let is_limit =
        (*rhs == 1 && *comparison != Comparison::Ne) || (*rhs == -1 && *comparison == Comparison::Eq);
    let members = terms.iter().filter(|term| deduction.value(term.1) != Some(0));
    (is_limit && members.clone().all(|term| term.0 == *rhs && deduction.bounds(term.1) == (0, 1)))
        .then_some(())?;
    let members: Vec<VarId> = members.map(|term| term.1).collect();
    let mark = deduction.mark();
    let none = members.iter().try_for_each(|&b| deduction.fix(b, 0)).and_then(|()| deduction.propagate());
    deduction.undo(mark);
    (none.is_none() && (2..=MOST_MODES).contains(&members.len())).then_some(members)
}
