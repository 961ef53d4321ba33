//! Decisions that stand together: in their declarations, in some rows or columns, or in a block.

use fastrand::Rng;

use super::Selection;
use crate::workers::lns::decisions::Decision;
use crate::workers::lns::lines::Family;

const MOST_SEGMENTS: usize = 3;

pub fn segments(selection: &mut Selection) {
    let count = selection.space.decisions.len() as Decision;
    let length = selection.wanted.div_ceil(selection.rng.usize(1..=MOST_SEGMENTS)) as Decision;
    while !selection.is_full() {
        let first = selection.rng.u32(..count);
        selection.take((first..first + length).map(|at| at % count));
    }
}

/// Whole lines of one family, and a stretch of the last if that is too long.
pub fn lines(selection: &mut Selection) {
    let families = &selection.space.families;
    let family = &families[selection.rng.usize(..families.len())];
    let count = selection.part_of(family.lines.len());
    for line in in_some_order(family, count, selection.rng) {
        let first = selection.rng.usize(..=line.len().saturating_sub(selection.missing()));
        selection.take(line[first..].iter().copied());
    }
}

/// The decisions that are both in some lines of one family and in some of another.
pub fn block(selection: &mut Selection) {
    let (families, rng) = (&selection.space.families, &mut *selection.rng);
    let first = rng.usize(..families.len());
    let (rows, columns) =
        (&families[first], &families[(first + rng.usize(1..families.len())) % families.len()]);
    // The side's part is between the fourth root of the size and its square root cubed, so blocks come in all shapes.
    let (root, fourth) = (selection.size.sqrt(), selection.size.sqrt().sqrt());
    let part = [fourth, root, root * fourth][rng.usize(..3)];
    let count = |family: &Family, part: f64| ((part * family.lines.len() as f64) as usize).max(2);
    let (height, width) = (count(rows, part), count(columns, selection.size / part));
    let mut is_in_rows = vec![false; selection.space.decisions.len()];
    in_some_order(rows, height, rng)
        .into_iter()
        .take(height)
        .flatten()
        .for_each(|&it| is_in_rows[it as usize] = true);
    let cells = in_some_order(columns, width, rng).into_iter().flatten().copied();
    selection.take(cells.filter(|&it| is_in_rows[it as usize]));
    selection.fill_at_random();
}

/// All lines: at random, or from some line on, or with about `count` of them in two stretches first.
fn in_some_order<'a>(family: &'a Family, count: usize, rng: &mut Rng) -> Vec<&'a [Decision]> {
    let mut lines: Vec<&[Decision]> = family.lines.iter().map(Vec::as_slice).collect();
    let (len, way) = (lines.len(), rng.u8(..5));
    if way < 2 {
        rng.shuffle(&mut lines);
    } else {
        lines.rotate_left(rng.usize(..len));
    }
    if way == 4 {
        let rest = &mut lines[(count / 2).min(len - 1)..];
        rest.rotate_left(rng.usize(..rest.len()));
    }
    lines
}
