//! The meaning of the constraints on order.

use crate::model::{Order, Solution, VarId};

pub fn holds(order: &Order, solution: &Solution) -> bool {
    let values_of = |vars: &[VarId]| vars.iter().map(|&x| solution[x]).collect::<Vec<i64>>();
    match order {
        Order::Lex { x, y, strict: true } => values_of(x) < values_of(y),
        Order::Lex { x, y, strict: false } => values_of(x) <= values_of(y),
        Order::Increasing(vars) => values_of(vars).is_sorted(),
        Order::ValuePrecede { values, vars } => {
            let first = |value: i64| vars.iter().position(|&x| solution[x] == value);
            values.windows(2).all(|pair| {
                first(pair[1]).is_none_or(|later| first(pair[0]).is_some_and(|earlier| earlier < later))
            })
        }
        Order::SeqPrecede(vars) => {
            let step = |highest: i64, value: i64| (value <= highest + 1).then(|| highest.max(value));
            values_of(vars).into_iter().try_fold(0, step).is_some()
        }
        Order::Extreme { array, first, index, greatest } => {
            let values = values_of(array);
            let extreme = if *greatest { values.iter().max() } else { values.iter().min() };
            let position = values.iter().position(|value| Some(value) == extreme);
            position.is_some_and(|position| first + position as i64 == solution[*index])
        }
    }
}
