//! Takes from the search the variables that constraints can set: by guarded equations, or by pushing one way only.
//!
//! A variable that only its lower bounds keep from falling may as well be the greatest of them. That loses no
//! optimum, provided that no such bound could have been met by raising another variable instead.

use super::bounds::{Bound, BoundFinder};
use super::flows::Outflow;
use super::harm::Harm;
use super::roles::{Linear, Plan, Role};
use crate::HashMap;
use crate::model::{Comparison, Goal, VarId};

impl Plan<'_> {
    pub fn derive(&mut self) {
        let mut is_row = vec![true; self.is_kept.len()];
        for role in &self.roles {
            if let Role::Defined(index) = role {
                is_row[*index] = false;
            }
        }
        let rows: Vec<usize> = self.constraints().map(|it| it.0).filter(|&index| is_row[index]).collect();
        let mut outflows = HashMap::default();
        for (number, flow) in self.flows.iter().enumerate() {
            for (slot, outflow) in flow.outflows.iter().enumerate() {
                if let Outflow::AtLeast(x, _) = outflow {
                    outflows.extend(self.root(*x).map(|root| (root, (number, slot))));
                }
            }
        }
        let mut deriver = Deriver { plan: self, outflows, is_read: is_row.iter().map(|_| false).collect() };
        deriver.claim_equations(&rows);
        let open = deriver.inequalities(&rows);
        let harm = deriver.harm(&rows, &open);
        let open = deriver.claim_inequalities(open, &harm, Role::Least);
        deriver.claim_inequalities(open, &harm, Role::Greatest);
    }
}

struct Deriver<'p, 'a> {
    plan: &'p mut Plan<'a>,
    /// The results of the flows' look-ups, each with its flow and slot.
    outflows: HashMap<VarId, (usize, usize)>,
    /// By constraint: bounds have been made of it.
    is_read: Vec<bool>,
}

impl Deriver<'_, '_> {
    /// Whether bounds may set the root.
    fn is_open(&self, root: VarId) -> bool {
        matches!(self.plan.roles[root.index()], Role::Decision | Role::Least)
            || self.outflows.contains_key(&root)
    }

    fn has_cases(&self, root: VarId) -> bool {
        self.plan.derivations.get(&root).is_some_and(|derivation| !derivation.cases.is_empty())
    }

    /// The variable that a guarded equation is to set. What the model searches on is left to the search, unless it is
    /// set to a constant.
    fn subject(&self, equation: &Linear) -> Option<VarId> {
        let is_able = |&&(a, root): &&(i64, VarId)| {
            a.abs() == 1
                && self.is_open(root)
                && (equation.terms.len() == 1 || !self.plan.analysis.usage[root].branched)
        };
        let rank =
            |&root: &VarId| (self.outflows.contains_key(&root), self.plan.model[root].introduced, root);
        let able = equation.terms.iter().filter(is_able).map(|term| term.1);
        able.max_by_key(rank).filter(|_| equation.comparison == Comparison::Eq)
    }

    fn claim_equations(&mut self, rows: &[usize]) {
        let finder = BoundFinder::new(self.plan);
        let bounds =
            rows.iter().flat_map(|&index| finder.bounds(index, &|linear| self.subject(linear).is_some()));
        for bound in bounds.filter(|bound| !bound.guard.is_empty()).collect::<Vec<_>>() {
            let raised = || {
                bound
                    .linear
                    .terms
                    .iter()
                    .map(|term| term.1)
                    .find(|&x| self.is_open(x) && bound.linear.raises(x))
            };
            let along_arc = bound.arc.and_then(|_| raised());
            let Some(root) = along_arc.or_else(|| self.subject(&bound.linear)) else { continue };
            self.is_read[bound.constraint] |= bound.is_whole;
            if along_arc.is_some() || !self.plan.is_decision(root) {
                self.give(bound, root, Role::Least);
            } else {
                let number = self.plan.bounds.len();
                self.plan.derivation(root).cases.push(number);
                self.plan.bounds.push(bound);
            }
        }
    }

    /// Makes the bound one of the pushes of a root that gets this role.
    fn give(&mut self, bound: Bound, root: VarId, role: Role) {
        let number = self.plan.bounds.len();
        if let Some(&(flow, slot)) = self.outflows.get(&root) {
            if let Outflow::AtLeast(_, bounds) = &mut self.plan.flows[flow].outflows[slot] {
                bounds.push(number);
            }
        } else {
            self.plan.roles[root.index()] = role;
            let derivation = self.plan.derivation(root);
            if bound.arc.is_some() && role == Role::Least {
                &mut derivation.arcs
            } else {
                &mut derivation.pushes
            }
            .push(number);
        }
        self.plan.bounds.push(bound);
    }

    fn inequalities(&mut self, rows: &[usize]) -> Vec<Bound> {
        let (finder, mut bounds) = (BoundFinder::new(self.plan), Vec::new());
        let sets = |linear: &Linear, is_able: &dyn Fn(VarId) -> bool| {
            linear.comparison == Comparison::Le
                && linear.terms.iter().any(|term| self.is_open(term.1) && is_able(term.1))
        };
        for &index in rows.iter().filter(|&&index| !self.is_read[index]) {
            // Of several literals, one on variables that nothing else sets is the one meant.
            let is_unset = |root| !self.has_cases(root) && !self.plan.analysis.usage[root].branched;
            let found = finder.bounds(index, &|linear| sets(linear, &is_unset));
            bounds.extend(if found.is_empty() {
                finder.bounds(index, &|linear| sets(linear, &|_| true))
            } else {
                found
            });
        }
        for root in self.plan.roots().filter(|&root| !self.plan.analysis.usage[root].objective) {
            if let Role::Defined(index) = self.plan.roles[root.index()] {
                bounds.extend(finder.of_domain(root, index));
            }
        }
        bounds.iter().for_each(|bound| self.is_read[bound.constraint] |= bound.is_whole);
        bounds
    }

    /// All harm but what the bounds do to the decisions among their terms.
    fn harm(&self, rows: &[usize], open: &[Bound]) -> Vec<[bool; 2]> {
        let (plan, mut harm) = (&*self.plan, Harm::new(self.plan));
        match plan.model.goal {
            Goal::Satisfy => {}
            Goal::Minimize(x) => harm.note(x, true),
            Goal::Maximize(x) => harm.note(x, false),
        }
        for &index in rows.iter().filter(|&&index| !self.is_read[index]) {
            harm.note_row(&plan.model.constraints[index]);
        }
        for bound in open {
            bound.guard.iter().for_each(|&literal| harm.note_literal(literal));
            bound
                .linear
                .terms
                .iter()
                .filter(|term| !plan.is_decision(term.1))
                .for_each(|&(a, x)| harm.note(x, a > 0));
        }
        let owners =
            plan.derivations.iter().flat_map(|(&root, it)| it.cases.iter().map(move |&case| (case, root)));
        let owners: HashMap<usize, VarId> = owners.collect();
        for (number, equation) in plan.bounds.iter().enumerate() {
            let vars = equation
                .linear
                .terms
                .iter()
                .map(|term| term.1)
                .filter(|root| owners.get(&number) != Some(root));
            vars.chain(equation.guard.iter().map(|literal| literal.0)).for_each(|x| harm.note_any_change(x));
        }
        for outflow in plan.flows.iter().flat_map(|flow| &flow.outflows) {
            if let Outflow::Exactly(x) = outflow {
                harm.note_any_change(*x);
            }
        }
        plan.roots()
            .filter(|&root| !plan.analysis.usage[root].objective)
            .for_each(|root| harm.note_domain(root));
        plan.model.assumptions.iter().for_each(|&b| harm.note(b, false));
        harm.finish()
    }

    /// Gives the role to every decision that can have it, with the bounds that push it. Returns the other bounds.
    fn claim_inequalities(&mut self, bounds: Vec<Bound>, harm: &[[bool; 2]], role: Role) -> Vec<Bound> {
        let is_least = role == Role::Least;
        let pushed = |bound: &Bound| -> Vec<VarId> {
            bound.linear.terms.iter().filter(|term| (term.0 < 0) == is_least).map(|term| term.1).collect()
        };
        let is_committed = |root: VarId| is_least && self.is_open(root) && !self.plan.is_decision(root);
        let is_willing = |root: VarId| {
            let [by_falling, by_rising] = harm[root.index()];
            self.plan.is_decision(root) && !if is_least { by_falling } else { by_rising }
        };
        let mut is_able: Vec<bool> =
            self.plan.model.var_ids().map(|x| self.plan.root(x) == Some(x) && is_willing(x)).collect();
        // A bound that another variable has taken, or could take, cannot be left to this one.
        self.plan
            .bounds
            .iter()
            .filter(|_| !is_least)
            .flat_map(pushed)
            .for_each(|root| is_able[root.index()] = false);
        let mut takers = Vec::new();
        for bound in &bounds {
            let mut roots = pushed(bound);
            let committed = roots.iter().copied().find(|&root| is_committed(root));
            let rivals = roots.iter().filter(|&&root| self.plan.is_decision(root)).count();
            roots.retain(|&root| is_willing(root));
            // One integer beside Booleans is a slack, but one Boolean among others is a choice like them.
            let is_alone = roots.len() == 1 && (rivals == 1 || self.plan.domain(roots[0]).len() > 2);
            if committed.is_some() || !is_alone {
                roots.iter().for_each(|root| is_able[root.index()] = false);
            }
            takers.push(committed.map(|root| (root, true)).or(is_alone.then(|| (roots[0], false))));
        }
        let mut others = Vec::new();
        for (bound, taker) in bounds.into_iter().zip(takers) {
            match taker {
                Some((root, is_committed)) if is_committed || is_able[root.index()] => {
                    self.give(bound, root, role)
                }
                _ => others.push(bound),
            }
        }
        for root in self.plan.model.var_ids().filter(|root| is_able[root.index()]) {
            self.plan.roles[root.index()] = role;
        }
        others
    }
}
