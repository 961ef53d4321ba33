//! Turns a plan into a graph: sources first, then the other variables in order, and last the rows.

use std::rc::Rc;
use std::sync::Arc;

use super::roles::{Plan, Role};
use super::structures::{Group, Slot, Structure};
use super::{Arrangement, Census, Decision, Formulation, Meaning, Readout};
use crate::HashMap;
use crate::constraints::require;
use crate::invariants::{Array, Builder, Expr, Network, Node, Op, Scope, Shape, Value};
use crate::model::{Control, Goal, IntSet, Relation, VarId};
use crate::workers::local_search::objective::Objective;

/// A decision without a bound on one side gets one this far from 0, or from its other bound.
const REACH: i64 = 1 << 20;
/// Any other variable without one is kept within this, if it has to be kept within anything.
pub const HORIZON: i64 = 1 << 44;
/// The steps that the graph may take to build: some for any model, and more for each variable or constraint, and for
/// each place that a variable has in a constraint.
const BASE_STEPS: usize = 1 << 26;
const STEPS_PER_ITEM: usize = 1 << 10;
const STEPS_PER_PLACE: usize = 8;

pub(super) struct Emitter<'p, 'a> {
    pub plan: &'p Plan<'a>,
    pub builder: Builder,
    /// By root.
    values: Vec<Option<Value>>,
    /// The roots that were used before they were defined.
    forwards: HashMap<VarId, Node>,
    /// By constraint: it needs no row.
    pub is_done: Vec<bool>,
    /// The constraint that is defining its results.
    definition: Option<usize>,
    arrays: HashMap<*const VarId, Array>,
    /// By structure: the item of each slot, and the slot of each item.
    pub ends: Vec<[Vec<Value>; 2]>,
    pub inflows: Vec<Option<super::derived::Inflow>>,
    decisions: Vec<Decision>,
    /// The root of the objective, which is not held to its domain like the others.
    pub objective: Option<VarId>,
}

pub(super) fn emit(plan: &Plan, order: &[VarId]) -> Option<Formulation> {
    let minimised = match plan.model.goal {
        Goal::Satisfy => None,
        Goal::Minimize(x) => Some((1, x)),
        Goal::Maximize(x) => Some((-1, x)),
    };
    let items = plan.model.variables.len() + plan.model.constraints.len();
    let mut emitter = Emitter {
        plan,
        builder: Builder::new(BASE_STEPS + STEPS_PER_ITEM * items + STEPS_PER_PLACE * plan.places()),
        values: vec![None; plan.roles.len()],
        forwards: HashMap::default(),
        is_done: plan.is_kept.clone(),
        definition: None,
        arrays: HashMap::default(),
        ends: Vec::new(),
        inflows: vec![None; plan.flows.len()],
        decisions: Vec::new(),
        objective: minimised.and_then(|(_, x)| plan.root(x)),
    };
    let pairs = plan.structures.iter().map(|it| it.slots.len() * it.values.len());
    emitter.builder.spend(pairs.sum::<usize>() / 2).then_some(())?;
    let arrangements = plan.structures.iter().map(|structure| emitter.structure(structure)).collect();
    plan.groups.iter().for_each(|group| emitter.group(group));
    for &root in order {
        emitter.builder.spend(1).then(|| emitter.variable(root))?;
    }
    emitter.finish_flows();
    for index in 0..plan.model.constraints.len() {
        emitter.builder.spend(1).then(|| emitter.constraint(index))?;
    }
    for &b in &plan.model.assumptions {
        let b = emitter.value(b);
        emitter.builder.require_between(1, b, 1);
    }
    let cost = minimised.map(|(sign, x)| {
        let (value, (min, max)) = (emitter.value(x) * sign, plan.range(x));
        (emitter.builder.sum(value), if sign > 0 { (min, max) } else { (-max, -min) })
    });
    let (objective, costs) = (Objective::new(&mut emitter.builder, cost), cost.map_or((0, 0), |cost| cost.1));
    let values = plan.model.var_ids().map(|x| emitter.value(x)).collect();
    let mut graph = emitter.builder.finish()?;
    let count = |is_counted: &dyn Fn(VarId) -> bool| plan.roots().filter(|&root| is_counted(root)).count();
    let census = Census {
        defined: count(&|root| matches!(plan.roles[root.index()], Role::Defined(_))),
        derived: count(&|root| {
            matches!(plan.roles[root.index()], Role::Least | Role::Greatest)
                || plan.derivations.contains_key(&root)
        }),
        routed: plan.derivations.values().filter(|it| it.inflow.is_some() || !it.arcs.is_empty()).count(),
    };
    let (network, decisions) = (Network::new(&mut graph), emitter.decisions);
    Some(Formulation {
        network,
        objective,
        costs,
        decisions,
        arrangements,
        census,
        readout: Readout { graph, values },
    })
}

/// The range, with an end that is beyond the horizon brought to within `reach` of 0 or of the other end.
fn window((min, max): (i64, i64), reach: i64) -> (i64, i64) {
    let low = if min < -HORIZON { min.max(max.min(0) - reach) } else { min };
    (low, if max > HORIZON { max.min(low.max(0) + reach) } else { max })
}

impl Emitter<'_, '_> {
    /// The values among which a decision is searched.
    pub fn window(&self, root: VarId) -> IntSet {
        let within = |reach| {
            let (min, max) = window(self.plan.range(root), reach);
            self.plan.domain(root).intersection(&IntSet::range(min, max))
        };
        Some(within(REACH)).filter(|near| !near.is_empty()).unwrap_or_else(|| within(HORIZON))
    }

    pub fn decision(&mut self, root: VarId) -> Value {
        let domain = self.window(root);
        let (source, value) =
            self.builder.source(domain.bounds().expect("every domain has a value within the horizon"));
        let is_fallback = self.plan.model[root].introduced && self.plan.derivations.contains_key(&root);
        self.decisions.push(Decision { source, domain, meaning: Meaning::Var(root), is_fallback });
        value
    }

    fn group(&mut self, group: &Group) {
        let last = group.members.len() as i64 - i64::from(!group.may_be_empty);
        let (source, choice) = self.builder.source((0, last));
        self.bind_members(group, choice);
        self.decisions.push(Decision {
            source,
            domain: IntSet::range(0, last),
            meaning: Meaning::Choice(group.members.clone()),
            is_fallback: false,
        });
    }

    fn bind_members(&mut self, group: &Group, choice: Value) {
        for &(root, number) in &group.members {
            self.values[root.index()] = Some(self.builder.is_zero(choice - number));
        }
    }

    /// Gives a variable of a structure its value. Moves may leave its domain, so that becomes a row.
    fn bind(&mut self, x: VarId, value: Expr) {
        let alias = self.plan.analysis.aliases.of(x);
        let value = self.builder.sum((value - alias.offset) * alias.sign());
        self.builder.require_member(value, self.plan.domain(alias.root));
        if self.plan.root(x).is_some() {
            self.values[alias.root.index()] = Some(value);
        }
    }

    fn structure(&mut self, structure: &Structure) -> Arrangement {
        let (count, aliases) = (structure.values.len(), &self.plan.analysis.aliases);
        let mut sources = || -> (Vec<_>, Vec<Value>) {
            (0..count).map(|_| self.builder.source((0, count as i64 - 1))).unzip()
        };
        let ((items, item_of), (slots, slot_of)) = (sources(), sources());
        let (first, table) = (structure.first_value(), Rc::from(&structure.values[..]));
        let allows =
            |x: VarId, value: i64| aliases.domain(aliases.of(x).root).contains(aliases.of(x).to_root(value));
        let mut domains = Vec::new();
        for (at, (slot, &item)) in structure.slots.iter().zip(&item_of).enumerate() {
            domains.push(match slot {
                Slot::Var(x) => {
                    let value =
                        first.map_or_else(|| self.builder.lookup(item, &table).into(), |first| item + first);
                    self.bind(*x, value);
                    let fits = |&item: &i64| {
                        let mut inverses = structure.inverses.iter();
                        allows(*x, table[item as usize])
                            && inverses
                                .all(|(inverse, first)| allows(inverse[item as usize], first + at as i64))
                    };
                    ((0..count as i64).filter(fits).collect(), Meaning::Var(*x))
                }
                Slot::Group(group) => {
                    self.bind_members(group, item);
                    let domain = group.members.iter().map(|member| member.1).collect();
                    self.builder.require_member(item, &domain);
                    (domain, Meaning::Choice(group.members.clone()))
                }
            });
        }
        for (inverse, first) in &structure.inverses {
            inverse.iter().zip(&slot_of).for_each(|(&x, &slot)| self.bind(x, slot + *first));
        }
        self.ends.push([item_of, slot_of]);
        Arrangement { shape: structure.shape, items, slots, domains, values: structure.values.clone() }
    }

    fn variable(&mut self, root: VarId) {
        match self.plan.roles[root.index()] {
            Role::Structured => {}
            Role::Defined(index) => self.constraint(index),
            Role::Decision if !self.plan.derivations.contains_key(&root) => {
                let value = self.decision(root);
                self.assign(root, value);
            }
            Role::Decision | Role::Least | Role::Greatest => self.derive(root),
        }
    }

    /// Gives a root a value that its bounds hold by construction.
    pub fn assign(&mut self, root: VarId, value: Value) {
        match self.forwards.remove(&root) {
            Some(forward) => {
                let (min, max) = self.builder.range(Value::from(forward));
                self.builder.require_between(min, value, max);
                self.builder.define(forward, value.into());
            }
            None => self.values[root.index()] = Some(value),
        }
    }

    /// Gives a root a value, with a row for its domain. A value beyond the bounds goes on as the nearer bound, so that
    /// one fault is not counted again in all that depends on it.
    pub fn define(&mut self, root: VarId, value: Expr) {
        let (value, domain) = (self.builder.sum(value), self.plan.domain(root));
        let (min, max) = self.plan.range(root);
        if self.objective == Some(root) && domain.ranges().len() == 1 {
            return self.assign(root, value);
        }
        self.builder.require_member(value, domain);
        let is_table =
            matches!(self.builder.graph().definition(value.node), Some(Op::Of(Shape::Table(_), _)));
        let value = if is_table { value } else { self.builder.clamp(value, min, max) };
        self.assign(root, value);
    }

    fn is_defined_by(&self, index: usize, x: VarId) -> bool {
        self.plan.root(x).is_some_and(|root| self.plan.roles[root.index()] == Role::Defined(index))
    }

    /// Defines the constraint's results by it, and makes rows of whatever else it says.
    fn constraint(&mut self, index: usize) {
        if std::mem::replace(&mut self.is_done[index], true) {
            return;
        }
        let constraint = &self.plan.model.constraints[index];
        self.definition = Some(index);
        let equation = self.plan.equation(constraint);
        let subject = equation.iter().flat_map(|it| &it.terms).find(|term| self.is_defined_by(index, term.1));
        match (constraint.control, &constraint.relation) {
            _ if let (Some(equation), Some(&(a, root))) = (&equation, subject) => {
                let others: Expr = equation
                    .terms
                    .iter()
                    .filter(|term| term.1 != root)
                    .map(|&(b, x)| self.value(x) * b)
                    .sum();
                self.define(root, (others - equation.rhs) * -a);
            }
            (Control::Always, Relation::Odd(vars))
                if let Some(&b) = vars.iter().find(|&&b| self.is_defined_by(index, b)) =>
            {
                let others = Relation::Odd(vars.iter().copied().filter(|&other| other != b).collect());
                let is_odd = self.truth(&others);
                self.equate(b, -is_odd + 1);
            }
            (Control::Always, relation) => require(relation, self),
            (Control::If(b), relation) if !self.is_defined_by(index, b) => {
                let (truth, b) = (self.truth(relation), self.value(b));
                self.builder.require_at_most(b, truth);
            }
            (Control::If(b) | Control::Iff(b), relation) => {
                let truth = self.truth(relation);
                self.equate(b, truth.into());
            }
        }
        self.definition = None;
    }

    fn truth(&mut self, relation: &Relation) -> Value {
        let (first, definition) = (self.builder.row_count(), self.definition.take());
        require(relation, self);
        self.definition = definition;
        self.builder.reify_rows(first)
    }
}

impl Scope for Emitter<'_, '_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn value(&mut self, x: VarId) -> Value {
        let aliases = &self.plan.analysis.aliases;
        if let Some(value) = aliases.value(x) {
            return Value::constant(value);
        }
        let alias = aliases.of(x);
        let root = *self.values[alias.root.index()].get_or_insert_with(|| {
            let forward = self.builder.forward(window(self.plan.range(alias.root), HORIZON));
            self.forwards.insert(alias.root, forward);
            forward.into()
        });
        Value { scale: alias.sign() * root.scale, node: root.node, offset: alias.of_root(root.offset) }
    }

    fn equate(&mut self, x: VarId, value: Expr) {
        if self.definition.is_some_and(|index| self.is_defined_by(index, x)) {
            let alias = self.plan.analysis.aliases.of(x);
            self.define(alias.root, (value - alias.offset) * alias.sign());
        } else {
            let x = self.value(x);
            self.builder.require_zero(value - x);
        }
    }

    fn array(&mut self, vars: &Arc<[VarId]>) -> Array {
        if let Some(known) = self.arrays.get(&vars.as_ptr()) {
            return known.clone();
        }
        let constants = vars.iter().map(|&x| self.plan.analysis.aliases.value(x)).collect::<Option<_>>();
        let array = constants.map_or_else(|| Array::Values(self.values(vars).into()), Array::Constants);
        self.arrays.insert(vars.as_ptr(), array.clone());
        array
    }
}
