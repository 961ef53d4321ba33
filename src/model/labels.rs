//! What the modeller calls each constraint: its name, or else its place in the MiniZinc model.

use std::sync::Arc;

use super::Constraint;
use crate::HashMap;

/// A constraint is known by its predicate and line, which rewriting keeps. Where those do not tell two
/// constraints with different labels apart, neither has one.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    by_place: HashMap<(u32, &'static str), Option<Arc<str>>>,
    /// Many constraints have the same label, and share its text.
    texts: HashMap<Arc<str>, ()>,
}

impl Labels {
    pub fn is_empty(&self) -> bool {
        self.by_place.is_empty()
    }

    pub fn add(&mut self, constraint: &Constraint, label: Option<&str>) {
        let label = label.map(|label| {
            let entry = self.texts.entry(label.into());
            let text = Arc::clone(entry.key());
            entry.or_insert(());
            text
        });
        let known = self.by_place.entry((constraint.line, constraint.predicate)).or_insert(label.clone());
        if *known != label {
            *known = None;
        }
    }

    pub fn of(&self, constraint: &Constraint) -> Option<&Arc<str>> {
        self.by_place.get(&(constraint.line, constraint.predicate))?.as_ref()
    }
}
