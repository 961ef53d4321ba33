//! Bounds the set variables that were declared with no universe, or with one beyond the limit.
//!
//! MiniZinc 2.6 declares the result of `symdiff`, and whatever is computed from it, as `var set of int`.
//! A universe that is inferred here follows from the constraints, so no solution is lost.

use super::limits::{MAX_SET_ELEMENTS, MAX_SET_UNIVERSE};
use crate::model::{Control, IntSet, Model, Relation, SetId, SetOperator, SetRelation, SetVariable};

/// Infers what it can, and then holds the model to the limits. An error is a set and a cause.
pub fn bound(model: &mut Model) -> Result<(), (SetId, String)> {
    if model.sets.iter().any(is_too_large) {
        while infer(model) {}
    }
    let mut total = 0;
    for set in model.set_ids().filter(|&set| !model[set].is_constant() && !model[set].name.is_empty()) {
        let name = &model[set].name;
        if is_too_large(&model[set]) {
            return Err((
                set,
                format!("the set `{name}` needs a universe of at most {MAX_SET_UNIVERSE} elements"),
            ));
        }
        total += model[set].universe.len();
        if total > MAX_SET_ELEMENTS {
            return Err((
                set,
                format!("with `{name}`, the set variables exceed the limit of {MAX_SET_ELEMENTS} elements"),
            ));
        }
    }
    Ok(())
}

fn is_too_large(set: &SetVariable) -> bool {
    !set.name.is_empty() && set.universe.len() > MAX_SET_UNIVERSE
}

/// One pass over the constraints. Tells whether it brought a set within the limit.
fn infer(model: &mut Model) -> bool {
    let (sets, mut progress) = (&mut model.sets, false);
    let mut within = |set: SetId, covers: &[SetId]| {
        if is_too_large(&sets[set.index()]) {
            let ranges = covers.iter().flat_map(|cover| sets[cover.index()].universe.ranges());
            let cover = IntSet::from_ranges(ranges.copied());
            let set = &mut sets[set.index()];
            set.universe = set.universe.intersection(&cover);
            progress |= !is_too_large(set);
        }
    };
    for constraint in model.constraints.iter().filter(|constraint| constraint.control == Control::Always) {
        let Relation::Set(relation) = &constraint.relation else { continue };
        match *relation {
            SetRelation::Subset(x, y) | SetRelation::Operation(SetOperator::Difference, [y, _, x]) => {
                within(x, &[y])
            }
            SetRelation::Equal(x, y) => [(x, y), (y, x)].into_iter().for_each(|(x, y)| within(x, &[y])),
            SetRelation::Operation(SetOperator::Intersection, [x, y, z]) => {
                within(z, &[x]);
                within(z, &[y]);
            }
            SetRelation::Operation(_, [x, y, z]) => {
                within(z, &[x, y]);
                within(x, &[y, z]);
                within(y, &[x, z]);
            }
            SetRelation::Element { ref array, result, .. } => within(result, array),
            SetRelation::Partition(ref parts, whole) => parts.iter().for_each(|&part| within(part, &[whole])),
            _ => {}
        }
    }
    progress
}
