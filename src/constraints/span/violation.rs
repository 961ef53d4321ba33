//! The parts determine the duration and the presence. The violation is how far the start is from the first one.

use super::Span;
use crate::constraints::Measure;
use crate::invariants::{Scope, Value};
use crate::model::VarId;

impl Measure for Span {
    fn require(&self, scope: &mut dyn Scope) {
        let parts: Vec<_> = self.parts.iter().map(|part| part.values(scope)).collect();
        if parts.is_empty() {
            scope.equate(self.present, 0.into());
            return scope.equate(self.duration, 0.into());
        }
        let (start, builder) = (scope.value(self.start), scope.builder());
        let is_present = builder.max(parts.iter().map(|&[.., is_included]| is_included));
        // The last end is the least of the negated ends.
        let [first, negated_last] = [false, true].map(|is_end| {
            let times: Vec<_> = parts
                .iter()
                .map(|&[start, duration, _]| if is_end { builder.sum(-(start + duration)) } else { start })
                .collect();
            let never = Value::constant(times.iter().fold(0, |max, &time| builder.range(time).1.max(max)));
            let candidates: Vec<_> = parts
                .iter()
                .zip(times)
                .map(|(part, time)| builder.if_then_else(part[2], time, never))
                .collect();
            builder.min(candidates)
        });
        let [length, lead] = [-(negated_last + first), start - first].map(|difference| {
            let difference = builder.sum(difference);
            builder.if_then_else(is_present, difference, Value::constant(0))
        });
        builder.require_zero(lead);
        scope.equate(self.present, is_present.into());
        scope.equate(self.duration, length.into());
    }

    fn results(&self) -> Vec<VarId> {
        vec![self.duration, self.present]
    }
}
