//! Tasks on a machine are boxes with one axis.

use super::Disjunctive;
use crate::constraints::Measure;
use crate::constraints::scheduling::{Extent, Task, require_apart};
use crate::invariants::Scope;

impl Measure for Disjunctive {
    fn require(&self, scope: &mut dyn Scope) {
        let extent = |task: &Task| {
            let [start, duration, is_present] = task.measure(scope);
            Extent::new(vec![[start, duration]], is_present, self.strict, scope.builder())
        };
        let tasks: Vec<Extent> = self.tasks.iter().map(extent).collect();
        require_apart(&tasks, scope.builder());
    }
}
