//! What `auto` looks at before anything is built: pairwise consistency adds to GAC only where two tables
//! share two open variables.

use crate::HashMap;
use crate::kernel::Store;
use crate::views::IntVar;

/// `auto` leaves alone a model whose tables have more pairs of columns than this.
const MOST_PAIRS: usize = 1 << 18;
/// And one whose overlapping tables have more values, or make more pairs, than these.
const MOST_ENTRIES: usize = 1 << 21;
const MOST_OVERLAPS: usize = 1 << 16;

/// By table, given as its variables and the number of values in its tuples: whether it joins the network.
pub fn overlapping(store: &Store, tables: &[(&[IntVar], usize)]) -> Vec<bool> {
    let mut chosen = vec![false; tables.len()];
    if tables.iter().map(|table| table.0.len().pow(2) / 2).sum::<usize>() > MOST_PAIRS {
        return chosen;
    }
    // By pair of variables: the first table that has it, and how many do.
    let (mut holders, mut overlaps) = (HashMap::default(), 0);
    for (index, (vars, _)) in tables.iter().enumerate() {
        let mut open: Vec<_> = vars.iter().filter(|x| !x.is_fixed(store)).map(|x| x.var()).collect();
        open.sort_unstable();
        for pair in (0..open.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (first, count) = holders.entry((open[pair.0], open[pair.1])).or_insert((index, 0));
            if *count > 0 {
                (chosen[*first], chosen[index]) = (true, true);
            }
            overlaps += *count;
            *count += 1;
        }
    }
    let entries: usize = tables.iter().zip(&chosen).filter(|pair| *pair.1).map(|(table, _)| table.1).sum();
    if entries > MOST_ENTRIES || overlaps > MOST_OVERLAPS {
        chosen.fill(false);
    }
    chosen
}
