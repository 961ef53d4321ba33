//! Covers: of some 0/1 items that together overfill a row, one must stay out. Any other item counts for as
//! many of the cover's heaviest as it outweighs (Balas 1975).

use super::cut::Cut;
use super::{Separator, stated_rows};
use crate::constraints::relaxation::{Literal, Row};
use crate::lp::program::Program;
use crate::lp::proof::product;

pub struct Covers;

impl Separator for Covers {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        for i in stated_rows(program) {
            let row = &program.relaxation.rows[i as usize];
            if !row.is_real && row.terms.len() > 2 && program.norms[i as usize] != row.terms.len() as f64 {
                let sides = [(1, row.upper), (-1, row.lower)].into_iter().filter(|side| side.1.is_finite());
                cuts.extend(
                    sides
                        .filter_map(|(sign, side)| cover(row, sign, side as i64, program)?.into_row(program)),
                );
                program.work += 10 * row.terms.len() as u64;
            }
        }
    }
}

/// A cover of the row's upper side if `sign` is 1, of its lower if it is -1.
fn cover(row: &Row, sign: i64, side: i64, program: &Program) -> Option<Cut> {
    let (mut items, mut max) = (Vec::new(), product(sign, side));
    for &(column, a) in &row.terms {
        let (a, bounds) = (sign * a as i64, program.root[column as usize]);
        max = max.checked_sub(product(a, if a > 0 { bounds.0 } else { bounds.1 }))?;
        items.extend((bounds == (0, 1)).then_some((i128::from(a.abs()), Literal { column, negated: a < 0 })));
    }
    let value = |item: &(i128, Literal)| item.1.value(&program.point);
    let price = |item: &(i128, Literal)| {
        if value(item) > 1e-6 { (1.0 - value(item)) / item.0 as f64 } else { f64::INFINITY }
    };
    items.sort_by(|a, b| price(a).total_cmp(&price(b)));
    let mut weight = 0;
    let overfills = |item: &(i128, _)| {
        weight += item.0;
        weight > max
    };
    let mut size = 1 + items.iter().take_while(|item| price(item).is_finite()).position(overfills)?;
    items[..size].sort_by(|a, b| value(b).total_cmp(&value(a)));
    for i in (0..size).rev() {
        if size > 1 && weight - items[i].0 > max {
            (weight, size) = (weight - items[i].0, size - 1);
            items.swap(i, size);
        }
    }
    let mut heaviest: Vec<i128> = items[..size].iter().map(|item| item.0).collect();
    heaviest.sort_unstable_by(|a, b| b.cmp(a));
    (1..size).for_each(|i| heaviest[i] += heaviest[i - 1]);
    let mut cut = Cut::at_most(size as i128 - 1);
    for (i, &(weight, literal)) in items.iter().enumerate() {
        cut.add(
            if i < size { 1 } else { heaviest.partition_point(|&sum| sum <= weight) as i128 },
            Some(literal),
        );
    }
    Some(cut)
}
