//! The solutions of a model by enumeration, with the solution checker as the only judge.

use crate::model::check::{check, satisfies};
use crate::model::{Constraint, Model, Solution, VarId};

/// Every solution, sorted.
pub fn all_solutions(model: &Model) -> Vec<Solution> {
    let mut due = vec![Vec::new(); model.variables.len() + 1];
    for constraint in &model.constraints {
        let mut assigned = 0;
        constraint.for_each_var(&mut |x| {
            if model[x].domain.len() != 1 {
                assigned = assigned.max(x.index() + 1);
            }
        });
        due[assigned].push(constraint);
    }
    let mut partial = Solution::default();
    partial.ints.extend(model.variables.iter().map(|variable| variable.domain.value().unwrap_or(0)));
    let mut enumeration = Enumeration { model, due, partial, found: Vec::new() };
    enumeration.extend(0);
    enumeration.found.sort();
    enumeration.found
}

struct Enumeration<'m> {
    model: &'m Model,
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
        if assigned == self.model.variables.len() {
            assert_eq!(check(self.model, &self.partial), Ok(()), "`for_each_var` misses a variable");
            return self.found.push(self.partial.clone());
        }
        for value in self.model[VarId(assigned as u32)].domain.iter() {
            self.partial.ints[assigned] = value;
            self.extend(assigned + 1);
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
