//! The meaning of the constraints on sets. A constant set may be vast, so none is walked to its end.

use std::cmp::Ordering;

use crate::model::{IntSet, SetId, SetOperator, SetRelation, Solution};

pub fn holds(relation: &SetRelation, solution: &Solution) -> bool {
    let total_size = |sets: &[SetId]| sets.iter().map(|&s| u128::from(solution[s].len())).sum::<u128>();
    let union =
        |sets: &[SetId]| IntSet::from_ranges(sets.iter().flat_map(|&s| solution[s].ranges()).copied());
    let are_disjoint = |sets: &[SetId]| total_size(sets) == union(sets).len().into();
    match *relation {
        SetRelation::Contains(set, x) => solution[set].contains(solution[x]),
        SetRelation::Cardinality(set, n) => u64::try_from(solution[n]) == Ok(solution[set].len()),
        SetRelation::Subset(x, y) => solution[x].is_subset(&solution[y]),
        SetRelation::Equal(x, y) => solution[x] == solution[y],
        SetRelation::Unequal(x, y) => solution[x] != solution[y],
        SetRelation::Before { x, y, strict } => match compare(solution[x].ranges(), solution[y].ranges()) {
            Ordering::Equal => !strict,
            order => order.is_lt(),
        },
        SetRelation::Operation(operator, sets) => is_result(operator, sets.map(|set| &solution[set])),
        SetRelation::Element { index, first, ref array, result } => {
            entry(array, solution[index], first).is_some_and(|set| solution[set] == solution[result])
        }
        SetRelation::Disjoint(ref sets) => are_disjoint(sets),
        SetRelation::Partition(ref sets, whole) => are_disjoint(sets) && union(sets) == solution[whole],
        SetRelation::Sum { ref weights, set, total } => {
            let chosen = weights.iter().filter(|(element, _)| solution[set].contains(*element));
            chosen.map(|&(_, weight)| i128::from(weight)).sum::<i128>() == solution[total].into()
        }
        SetRelation::Channel { ref ints, first_int, ref sets, first_set } => {
            let is_listed =
                |(i, &x)| entry(sets, solution[x], first_set).is_some_and(|s| solution[s].contains(i));
            (first_int..).zip(ints).all(is_listed) && total_size(sets) == ints.len() as u128
        }
        SetRelation::Link { set, first, ref bools } => {
            (first..).zip(bools).all(|(i, &b)| (solution[b] != 0) == solution[set].contains(i))
        }
    }
}

fn entry(array: &[SetId], index: i64, first: i64) -> Option<SetId> {
    array.get(usize::try_from(index.checked_sub(first)?).ok()?).copied()
}

/// Membership changes only at the ends of ranges, so only they need a look.
fn is_result(operator: SetOperator, sets @ [x, y, z]: [&IntSet; 3]) -> bool {
    sets.iter().flat_map(|set| set.ranges()).flat_map(|&(min, max)| [min, max + 1]).all(|value| {
        let (a, b) = (x.contains(value), y.contains(value));
        z.contains(value)
            == match operator {
                SetOperator::Intersection => a && b,
                SetOperator::Union => a || b,
                SetOperator::Difference => a && !b,
                SetOperator::SymmetricDifference => a != b,
            }
    })
}

/// The order of the lists that two lists of ranges stand for.
fn compare(x: &[(i64, i64)], y: &[(i64, i64)]) -> Ordering {
    let common = x.iter().zip(y).take_while(|(a, b)| a == b).count();
    match (&x[common..], &y[common..]) {
        ([a, ..], [b, ..]) if a.0 != b.0 => a.0.cmp(&b.0),
        // The list whose range is shorter either ends there, or goes on with a greater element.
        ([a, rest @ ..], [b, ..]) if a.1 < b.1 => {
            if rest.is_empty() {
                Ordering::Less
            } else {
                Ordering::Greater
            }
        }
        (x @ [_, ..], y @ [_, ..]) => compare(y, x).reverse(),
        (x, y) => x.len().cmp(&y.len()),
    }
}

#[cfg(test)]
#[test]
fn sets_compare_as_sorted_lists() {
    let lists: Vec<Vec<i64>> = (0..64).map(|bits| (0..6).filter(|i| bits >> i & 1 == 1).collect()).collect();
    for (x, y) in lists.iter().flat_map(|x| lists.iter().map(move |y| (x, y))) {
        let [a, b] = [x, y].map(|list| list.iter().copied().collect::<IntSet>());
        assert_eq!(compare(a.ranges(), b.ranges()), x.cmp(y), "{x:?} and {y:?}");
    }
}
