//! The meaning of the constraints on how often values are taken.

use crate::HashMap;
use crate::model::{Counting, Solution, VarId};

pub fn holds(counting: &Counting, solution: &Solution) -> bool {
    let occurrences = |vars: &[VarId]| Totals::new(vars.iter().map(|&x| (x, 1)), solution);
    match counting {
        Counting::Count { vars, value, count } => {
            vars.iter().filter(|&&x| solution[x] == solution[*value]).count() as i64 == solution[*count]
        }
        Counting::Among { vars, values, count } => {
            vars.iter().filter(|&&x| values.contains(solution[x])).count() as i64 == solution[*count]
        }
        Counting::Cardinalities { vars, counts } => {
            let occurrences = occurrences(vars);
            counts.iter().all(|&(value, count)| occurrences.of(value) == i128::from(solution[count]))
        }
        Counting::CardinalityLimits { vars, limits } => {
            let occurrences = occurrences(vars);
            limits.iter().all(|&(value, (min, max))| {
                (i128::from(min)..=i128::from(max)).contains(&occurrences.of(value))
            })
        }
        Counting::DistinctValues { vars, count } => occurrences(vars).0.len() as i64 == solution[*count],
        Counting::Loads { items, loads, first } => {
            let (weights, bins) =
                (Totals::new(items.iter().copied(), solution), *first..first + loads.len() as i64);
            weights.0.keys().all(|bin| bins.contains(bin))
                && bins.zip(loads).all(|(bin, &load)| weights.of(bin) == i128::from(solution[load]))
        }
        Counting::Packing { items, capacity } => {
            Totals::new(items.iter().copied(), solution).0.values().all(|&load| load <= i128::from(*capacity))
        }
    }
}

/// For each value that is taken, the weight of the variables that take it.
struct Totals(HashMap<i64, i128>);

impl Totals {
    fn new(items: impl Iterator<Item = (VarId, i64)>, solution: &Solution) -> Self {
        let mut totals = HashMap::default();
        items.for_each(|(x, weight)| *totals.entry(solution[x]).or_default() += i128::from(weight));
        Self(totals)
    }

    fn of(&self, value: i64) -> i128 {
        self.0.get(&value).copied().unwrap_or(0)
    }
}
