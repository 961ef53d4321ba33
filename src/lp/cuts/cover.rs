//! Covers: of some 0/1 items that together overfill a row, one must stay out. Any other item counts for as
//! many of the cover's heaviest as it outweighs (Balas 1975).

use super::{Knapsack, Source};
use crate::constraints::relaxation::Row;
use crate::lp::program::Program;
use crate::lp::proof::product;

/// A cover of the row's upper side if `sign` is 1, of its lower if it is -1.
pub(super) fn separate(row: &Row, sign: i64, program: &Program) -> Option<Knapsack> {
    let side = if sign > 0 { row.upper } else { row.lower };
    let mut knapsack = Knapsack { items: Vec::new(), max: product(sign, side as i64) };
    for &(j, a) in &row.terms {
        let (a, bounds) = (sign * a as i64, program.root[j as usize]);
        if bounds.0.unsigned_abs().max(bounds.1.unsigned_abs()) > 1 << 40 {
            return None;
        }
        knapsack.add(a, Source::Column(j), bounds, program.point[j as usize], a < 0);
    }
    let Knapsack { mut items, max } = knapsack;
    let price = |&(a, distance): &(i128, super::Distance)| match distance.span {
        1 if distance.value > 1e-6 => (1.0 - distance.value) / a as f64,
        _ => f64::INFINITY,
    };
    items.sort_by(|a, b| price(a).total_cmp(&price(b)));
    let mut weight = 0;
    let overfills = |item: &(i128, _)| {
        weight += item.0;
        weight > max
    };
    let mut size = 1 + items.iter().take_while(|item| price(item).is_finite()).position(overfills)?;
    items[..size].sort_by(|a, b| b.1.value.total_cmp(&a.1.value));
    for i in (0..size).rev() {
        if size > 1 && weight - items[i].0 > max {
            (weight, size) = (weight - items[i].0, size - 1);
            items.swap(i, size);
        }
    }
    let mut heaviest: Vec<i128> = items[..size].iter().map(|item| item.0).collect();
    heaviest.sort_unstable_by(|a, b| b.cmp(a));
    (1..size).for_each(|i| heaviest[i] += heaviest[i - 1]);
    for (i, item) in items.iter_mut().enumerate() {
        item.0 = if i < size { 1 } else { heaviest.partition_point(|&sum| sum <= item.0) as i128 };
    }
    Some(Knapsack { items, max: size as i128 - 1 })
}
