//! The solutions of a model by enumeration, with the solution checker as the only judge.

use crate::model::check::{check, satisfies};
use crate::model::{Constraint, IntSet, Model, SetId, Solution, VarId};

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Int(VarId),
    Set(SetId),
}

/// Every solution, sorted.
pub fn all_solutions(model: &Model) -> Vec<Solution> {
    let is_open = |slot: &Slot| match *slot {
        Slot::Int(x) => model[x].domain.len() != 1,
        Slot::Set(set) => !model[set].is_constant(),
    };
    // Variables take their turns as the constraints need them, so that each is checked early.
    let mut order = Vec::new();
    let mut turn = |slot: Slot| {
        if is_open(&slot) && !order.contains(&slot) {
            order.push(slot);
        }
        order.iter().position(|&other| other == slot).map_or(0, |at| at + 1)
    };
    let mut due = vec![Vec::new(); model.variables.len() + model.sets.len() + 1];
    for constraint in &model.constraints {
        let mut assigned = 0;
        constraint.for_each_set(&mut |set| assigned = assigned.max(turn(Slot::Set(set))));
        constraint.for_each_var(&mut |x| assigned = assigned.max(turn(Slot::Int(x))));
        due[assigned].push(constraint);
    }
    for slot in model.var_ids().map(Slot::Int).chain(model.set_ids().map(Slot::Set)) {
        turn(slot);
    }
    let partial = Solution {
        ints: model.variables.iter().map(|variable| variable.domain.value().unwrap_or(0)).collect(),
        sets: model.sets.iter().map(|set| set.required.clone()).collect(),
        floats: Vec::new(),
    };
    let mut enumeration = Enumeration { model, order, due, partial, found: Vec::new() };
    enumeration.extend(0);
    enumeration.found.sort();
    enumeration.found
}

struct Enumeration<'m> {
    model: &'m Model,
    order: Vec<Slot>,
    /// By number of variables assigned: the constraints that can then be checked.
    due: Vec<Vec<&'m Constraint>>,
    partial: Solution,
    found: Vec<Solution>,
}

impl Enumeration<'_> {
    fn extend(&mut self, assigned: usize) {
        if !self.due[assigned].iter().all(|constraint| satisfies(constraint, &self.partial)) {
            return;
        }
        match self.order.get(assigned) {
            None => {
                assert_eq!(check(self.model, &self.partial), Ok(()), "`for_each_var` misses a variable");
                self.found.push(self.partial.clone());
            }
            Some(&Slot::Int(x)) => {
                for value in self.model[x].domain.iter() {
                    self.partial.ints[x.index()] = value;
                    self.extend(assigned + 1);
                }
            }
            Some(&Slot::Set(set)) => {
                let variable = &self.model[set];
                for bits in 0..1u32 << variable.universe.len() {
                    let chosen = variable.universe.iter().enumerate().filter(|(i, _)| bits >> i & 1 == 1);
                    let value: IntSet = chosen.map(|(_, element)| element).collect();
                    if variable.required.is_subset(&value) {
                        self.partial.sets[set.index()] = value;
                        self.extend(assigned + 1);
                    }
                }
            }
        }
    }
}

/// Fails, naming one difference, unless both hold the same items equally often. `expected` is sorted.
#[track_caller]
pub fn assert_same<T: Ord + std::fmt::Debug>(mut found: Vec<T>, expected: &[T], by: &dyn std::fmt::Debug) {
    found.sort();
    if let Some(wrong) = found.iter().find(|item| expected.binary_search(item).is_err()) {
        panic!("wrong solution {wrong:?} by {by:?}");
    }
    if let Some(lost) = expected.iter().find(|item| found.binary_search(item).is_err()) {
        panic!("lost solution {lost:?} by {by:?}");
    }
    if let Some(pair) = found.windows(2).find(|pair| pair[0] == pair[1]) {
        panic!("repeated solution {:?} by {by:?}", pair[0]);
    }
}
