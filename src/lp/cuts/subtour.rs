//! A tour that visits nodes both inside and outside a set leaves the set (Dantzig, Fulkerson and Johnson
//! 1954). The sets that are tried are those which the heaviest arcs join, one arc after another.

use super::Cut;
use crate::constraints::relaxation::{Literal, Tour};

pub(super) fn separate(tour: &Tour, point: &[f64], cuts: &mut Vec<Cut>) {
    let value = |taken: Option<Literal>| taken.map_or(1.0, |literal| literal.value(point));
    let mut used: Vec<_> =
        tour.arcs.iter().map(|&(from, to, taken)| (from as usize, to as usize, value(taken))).collect();
    used.retain(|arc| arc.2 > 1e-6);
    used.sort_by(|a, b| b.2.total_cmp(&a.2));
    let mut skipped = vec![0.0; tour.nodes];
    used.iter().filter(|arc| arc.0 == arc.1).for_each(|arc| skipped[arc.0] = arc.2);
    let mut sets: Vec<usize> = (0..tour.nodes).collect();
    for &(from, to, _) in &used {
        let (set, absorbed) = (sets[from], sets[to]);
        if set == absorbed {
            continue;
        }
        sets.iter_mut().filter(|other| **other == absorbed).for_each(|other| *other = set);
        let is_inside = |node: usize| sets[node] == set;
        let surest = |inside: bool| {
            (0..tour.nodes)
                .filter(|&node| is_inside(node) == inside)
                .min_by(|&a, &b| skipped[a].total_cmp(&skipped[b]))
        };
        let (Some(inner), Some(outer)) = (surest(true), surest(false)) else { return };
        let leaving: f64 =
            used.iter().filter(|arc| is_inside(arc.0) && !is_inside(arc.1)).map(|arc| arc.2).sum();
        if leaving + skipped[inner] + skipped[outer] < 0.98 {
            let mut cut = Cut { terms: Vec::new(), max: -1 };
            for &(from, to, taken) in &tour.arcs {
                let (from, to) = (from as usize, to as usize);
                if (is_inside(from) && !is_inside(to)) || (from == to && (from == inner || from == outer)) {
                    cut.add(-1, taken);
                }
            }
            cuts.push(cut);
        }
    }
}
