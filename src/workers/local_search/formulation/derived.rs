//! The functions that give derived variables their values.

use std::rc::Rc;

use super::bounds::Bound;
use super::emit::Emitter;
use super::flows::Outflow;
use super::roles::{Derivation, Role};
use crate::invariants::{Expr, Scope, Value};
use crate::model::{Comparison, VarId};

/// Limits on one quantity, of which an index picks one pair.
#[derive(Clone)]
pub struct Inflow {
    lows: Rc<[Value]>,
    /// None if no equation is among them.
    highs: Option<Rc<[Value]>>,
    /// The least of the values that an equation may ask for.
    least_exact: i64,
    /// The quantity is a root plus this.
    offset: i64,
}

impl Emitter<'_, '_> {
    pub fn derive(&mut self, root: VarId) {
        let plan = self.plan;
        let derivation = plan.derivations.get(&root).cloned().unwrap_or_default();
        let cases: Vec<&Bound> = derivation.cases.iter().map(|&case| &plan.bounds[case]).collect();
        let mut guards: Vec<Value> = cases.iter().map(|case| self.guard(case)).collect();
        let mut values: Vec<Value> = cases.iter().map(|case| self.solved(case, root)).collect();
        let is_exhaustive = matches!(guards[..], [a, b] if self.builder.range(a + b) == (1, 1));
        let otherwise = match plan.roles[root.index()] {
            _ if is_exhaustive => guards.pop().and(values.pop()).expect("there are two cases"),
            Role::Decision => self.decision(root),
            role => self.extreme(root, &derivation, if role == Role::Least { 1 } else { -1 }),
        };
        values.insert(0, otherwise);
        let chosen = self
            .builder
            .max(guards.into_iter().zip(1..).map(|(guard, number)| guard * number).chain([0.into()]));
        let value = self.builder.element(chosen, &values.into());
        self.define(root, value.into());
    }

    fn guard(&mut self, bound: &Bound) -> Value {
        let literal =
            |&(b, truth): &(VarId, bool)| if truth { self.value(b).into() } else { -self.value(b) + 1 };
        let literals: Vec<Expr> = bound.guard.iter().map(literal).collect();
        self.builder.all(literals)
    }

    /// The value of the root at which the bound is tight, rounded so that the bound holds.
    fn solved(&mut self, bound: &Bound, root: VarId) -> Value {
        let others = bound.linear.terms.iter().filter(|term| term.1 != root);
        let excess = others.map(|&(a, x)| self.value(x) * a).sum::<Expr>() - bound.linear.rhs;
        let (a, (min, max)) = (bound.linear.coefficient(root), self.builder.range(excess.clone()));
        let steps = if a.abs() == 1 {
            excess
        } else if max <= a.abs() && min > -a.abs() {
            self.builder.is_positive(excess).into()
        } else {
            let ceiling: fn(i64, i64) -> i64 = |x, y| x.wrapping_add(y - 1).div_euclid(y);
            let inputs = [self.builder.sum(excess), Value::constant(a.abs())];
            self.builder.binary(ceiling, inputs, (ceiling(min, a.abs()), ceiling(max, a.abs()))).into()
        };
        self.builder.sum(steps * -a.signum())
    }

    /// The same while the guard holds, and else `idle`.
    fn pushed(&mut self, bound: &Bound, root: VarId, idle: i64) -> Value {
        let (guard, value) = (self.guard(bound), self.solved(bound, root));
        self.builder.if_then_else(guard, value, Value::constant(idle))
    }

    /// Notes that the graph keeps the bound, or has rows that say as much.
    fn absorb(&mut self, bound: &Bound) {
        let mut is_intact = bound.is_whole;
        self.plan.model.constraints[bound.constraint].for_each_var(&mut |x| {
            is_intact &= self.plan.root(x).is_none_or(|root| !self.plan.is_cut[root.index()]);
        });
        self.is_done[bound.constraint] |= is_intact;
    }

    /// The least value that the pushes allow, or for a `sign` of -1 the greatest.
    fn extreme(&mut self, root: VarId, derivation: &Derivation, sign: i64) -> Value {
        let plan = self.plan;
        let (window, range) = (self.window(root).bounds().expect("no window is empty"), plan.range(root));
        let (floor, ceiling) = if sign > 0 { (window.0, range.1) } else { (-window.1, -range.0) };
        let mut limits = Vec::new();
        let mut pushes = derivation.pushes.clone();
        match self.along_arcs(root, &derivation.arcs, window.0) {
            Some(along_arcs) => limits.push(along_arcs),
            None => pushes.extend(&derivation.arcs),
        }
        if let Some((flow, item)) = derivation.inflow {
            let offset = plan.analysis.aliases.of(plan.flows[flow].entries[item]).offset;
            limits.push((
                self.ends[plan.flows[flow].structure][1][item],
                Inflow { offset, ..self.inflow(flow) },
            ));
        }
        let mut lows: Vec<Expr> = limits
            .iter()
            .map(|(index, inflow)| self.builder.element(*index, &inflow.lows) - inflow.offset)
            .collect();
        for bound in pushes.iter().map(|&push| &plan.bounds[push]) {
            lows.push(self.pushed(bound, root, sign * floor) * sign);
            if bound.linear.comparison == Comparison::Le && derivation.cases.is_empty() {
                self.absorb(bound);
            }
        }
        let is_bounded = derivation.cases.is_empty() && self.objective != Some(root);
        lows.iter().filter(|_| is_bounded).for_each(|low| self.builder.require_at_most(low.clone(), ceiling));
        let is_alone = lows.len() == 1;
        let ceiling = if is_bounded { ceiling } else { i64::MAX };
        let greatest = if is_alone {
            lows.remove(0)
        } else {
            self.builder.max(lows.into_iter().chain([floor.into()])).into()
        };
        let value = self.builder.clamp(greatest, floor, ceiling);
        for (index, inflow) in
            limits.iter().filter(|(_, inflow)| !is_alone || inflow.least_exact < floor + inflow.offset)
        {
            self.require_below_highs(value, *index, inflow);
        }
        self.builder.sum(value * sign)
    }

    fn require_below_highs(&mut self, value: Value, index: Value, inflow: &Inflow) {
        if let Some(highs) = &inflow.highs {
            let high = self.builder.element(index, highs);
            self.builder.require_at_most(value + inflow.offset, high);
        }
    }

    /// If all the arcs leave one slot, or all reach one item: the other end, and the limits for each of its values.
    fn along_arcs(&mut self, root: VarId, arcs: &[usize], floor: i64) -> Option<(Value, Inflow)> {
        let plan = self.plan;
        let bounds: Vec<_> = arcs
            .iter()
            .map(|&arc| Some((&plan.bounds[arc], plan.bounds[arc].arc?)))
            .collect::<Option<_>>()?;
        let first = bounds.first().filter(|_| plan.derivations[&root].cases.is_empty())?.1;
        let ends = |arc: super::bounds::Arc| [arc.slot, arc.item];
        let shared = (0..2).find(|&end| {
            bounds
                .iter()
                .all(|(_, arc)| (arc.structure, ends(*arc)[end]) == (first.structure, ends(first)[end]))
        })?;
        let mut limits = vec![(Vec::new(), None); plan.structures[first.structure].values.len()];
        for (bound, arc) in bounds {
            let (lows, exact) = &mut limits[ends(arc)[1 - shared]];
            let value = self.solved(bound, root);
            lows.push(value);
            if bound.linear.comparison == Comparison::Le || *exact.get_or_insert(value) == value {
                self.absorb(bound);
            }
        }
        Some((
            self.ends[first.structure][shared][ends(first)[shared]],
            self.limits(limits, (floor, plan.range(root).1)),
        ))
    }

    /// From the lower bounds, and the one of them that is an equation, for each index.
    fn limits(&mut self, limits: Vec<(Vec<Value>, Option<Value>)>, (floor, ceiling): (i64, i64)) -> Inflow {
        let least = |(lows, exact): &(Vec<Value>, Option<Value>)| {
            exact.map(|exact| if lows.len() == 1 { self.builder.range(exact).0 } else { i64::MIN })
        };
        let least_exact = limits.iter().filter_map(least).min();
        let loose = Value::constant(ceiling.min(1 << 50));
        let highs = least_exact.map(|_| limits.iter().map(|limit| limit.1.unwrap_or(loose)).collect());
        let low = |(lows, _): (Vec<Value>, _)| {
            if lows.is_empty() { Value::constant(floor) } else { self.builder.max(lows) }
        };
        Inflow {
            lows: limits.into_iter().map(low).collect(),
            highs,
            least_exact: least_exact.unwrap_or(i64::MAX),
            offset: 0,
        }
    }

    fn inflow(&mut self, number: usize) -> Inflow {
        if let Some(known) = &self.inflows[number] {
            return known.clone();
        }
        let (plan, flow) = (self.plan, &self.plan.flows[number]);
        let (min, max) = flow
            .entries
            .iter()
            .map(|&x| plan.range(x))
            .fold((i64::MAX, i64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        let floor = min.max(-(1 << 50));
        let limit = |outflow: &Outflow| match outflow {
            Outflow::Nothing => (Vec::new(), None),
            Outflow::Exactly(x) => (vec![self.value(*x)], Some(self.value(*x))),
            Outflow::AtLeast(x, bounds) => {
                let alias = plan.analysis.aliases.of(*x);
                let low = |bound: &Bound| {
                    if bound.linear.comparison == Comparison::Le {
                        self.absorb(bound);
                    }
                    let low = self.pushed(bound, alias.root, alias.to_root(floor));
                    self.builder.sum(low + alias.offset)
                };
                (bounds.iter().map(|&bound| &plan.bounds[bound]).map(low).collect(), None)
            }
        };
        let limits = flow.outflows.iter().map(limit).collect();
        let inflow = self.limits(limits, (floor, max));
        self.inflows[number].insert(inflow).clone()
    }

    /// Holds the entries that are not derived from their flow, such as constants, to it by rows.
    pub fn finish_flows(&mut self) {
        for (number, flow) in self.plan.flows.iter().enumerate() {
            for (item, &x) in flow.entries.iter().enumerate() {
                if self.plan.root(x).is_none_or(|root| self.plan.is_cut[root.index()]) {
                    let (value, index, inflow) =
                        (self.value(x), self.ends[flow.structure][1][item], self.inflow(number));
                    let low = self.builder.element(index, &inflow.lows);
                    self.builder.require_at_most(low, value);
                    self.require_below_highs(value, index, &inflow);
                }
            }
        }
    }
}
