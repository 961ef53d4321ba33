//! The domains of the output variables after propagation at the root, as text: `--print-domains`.

use super::Lowered;
use crate::floats;
use crate::kernel::Store;
use crate::model::{IntSet, OutputItems};
use crate::views::{IntVar, View};

impl Lowered<'_> {
    /// A line for each output variable, all of which the policy has kept. None if propagation fails.
    pub fn root_domains(mut self) -> Option<Vec<String>> {
        let model = self.analysis.model;
        // This may add variables, which must be there when propagation starts.
        model.output_vars().for_each(|x| _ = self.int(x));
        self.engine.propagate().ok()?;
        let mut lines = Vec::new();
        for output in &model.outputs {
            let domains: Vec<String> = match &output.items {
                OutputItems::Ints(vars) => self
                    .ints(vars)
                    .into_iter()
                    .map(|x| format!("in {}", text(&values(&self.engine.store, x))))
                    .collect(),
                OutputItems::Bools(vars) => {
                    let vars = self.ints(vars);
                    let truths = |x: IntVar| match x.value(&self.engine.store) {
                        Some(value) => format!("in {{{}}}", value != 0),
                        None => "in {false,true}".into(),
                    };
                    vars.into_iter().map(truths).collect()
                }
                OutputItems::Sets(sets) => {
                    let bounds = sets.iter().map(|&set| self.variables.sets.bounds(set, &self.engine.store));
                    bounds
                        .map(|[sure, possible]| format!("between {} and {}", text(&sure), text(&possible)))
                        .collect()
                }
                OutputItems::Floats(vars) => {
                    let bounds =
                        vars.iter().map(|&x| floats::bounds(self.variables.float(x), &self.engine.store));
                    bounds.map(|bounds| format!("in {:?}..{:?}", bounds.min, bounds.max)).collect()
                }
            };
            lines.extend((0..).zip(domains).map(|(at, domain)| format!("{} {domain}", output.name_at(at))));
        }
        Some(lines)
    }
}

fn values(store: &Store, x: IntVar) -> IntSet {
    let range = |min: i64| (min, x.next_hole(store, min).map_or(x.max(store), |hole| hole - 1));
    let next = |&(_, max): &(i64, i64)| x.next_value(store, max + 1).map(range);
    IntSet::from_ranges(std::iter::successors(Some(range(x.min(store))), next))
}

/// As MiniZinc writes it: `{1,3}`, `1..3`, or for a large set with gaps, a union of ranges.
fn text(set: &IntSet) -> String {
    if set.len() > 1 && (set.ranges().len() == 1 || set.len() > 256) {
        set.ranges().iter().map(|(min, max)| format!("{min}..{max}")).collect::<Vec<_>>().join(" union ")
    } else {
        format!("{{{}}}", set.iter().map(|value| value.to_string()).collect::<Vec<_>>().join(","))
    }
}
