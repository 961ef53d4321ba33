//! Which of the modeller's variables a message about one of the flattener's should name.

use crate::HashMap;
use crate::model::{Model, OutputItems, VarId};

/// MiniZinc also gives such names to the objective and to the elements of the modeller's arrays.
const INTRODUCED: &str = "X_INTRODUCED_";
/// How many constraints away a name is looked for.
const MOST_STEPS: usize = 64;

/// The variable with a name of the modeller's that the fewest constraints link to `x` through unbounded variables, and that
/// name. If there is none, it is `x` itself.
pub fn nearest_named(model: &Model, x: VarId) -> (VarId, String) {
    let mut printed = HashMap::default();
    for output in model.outputs.iter().rev().filter(|output| !output.name.starts_with('_')) {
        if let OutputItems::Ints(vars) = &output.items {
            printed.extend((0..).zip(vars).map(|(position, &y)| (y, (output, position))));
        }
    }
    let named = |&y: &VarId| {
        let is_own = !model[y].introduced && !model[y].name.starts_with(INTRODUCED);
        let own = is_own.then(|| model[y].name.to_string());
        Some((y, own.or_else(|| printed.get(&y).map(|&(output, position)| output.name_at(position)))?))
    };
    let (mut is_reached, mut last) = (vec![false; model.variables.len()], vec![x]);
    for _ in 0..MOST_STEPS {
        // A bounded variable is to blame only if no other is.
        if let Some(found) = last.iter().filter(|&&y| model[y].unbounded).find_map(named) {
            return found;
        }
        let fallback = last.iter().find_map(named);
        last.drain(..).filter(|&y| model[y].unbounded).for_each(|y| is_reached[y.index()] = true);
        for constraint in &model.constraints {
            let mut is_linked = false;
            constraint.for_each_var(&mut |y| is_linked |= is_reached[y.index()]);
            constraint.for_each_var(&mut |y| last.extend((is_linked && !is_reached[y.index()]).then_some(y)));
        }
        if !last.iter().any(|&y| model[y].unbounded) {
            return fallback
                .or_else(|| last.iter().find_map(named))
                .unwrap_or((x, model[x].name.to_string()));
        }
    }
    (x, model[x].name.to_string())
}
