//! Which of a round's cuts are kept: the deep and sparse ones, and no two that are nearly parallel.

use crate::HashMap;
use crate::constraints::relaxation::Row;
use crate::lp::program::Program;

/// A round may always add this many cuts, and terms.
const LEAST_ALLOWANCE: (usize, usize) = (100, 1000);
/// The cuts may have this many terms in all, and a few more for each column.
const ROOM: usize = 200_000;
/// The greatest cosine between two cuts of one round.
const PARALLEL: f64 = 0.9;

/// Adds at most so many terms, and tells whether any cut missed the point by more than `least_depth`.
pub fn add_best(program: &mut Program, cuts: Vec<Row>, least_depth: f64, terms: usize) -> bool {
    let mut ranked = Vec::new();
    for cut in cuts {
        let length = cut.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
        let excess = program.activity(&cut) - cut.upper;
        program.work += 10 + 4 * cut.terms.len() as u64;
        if excess > (least_depth * length).max(if cut.is_real { 1e-9 } else { 1e-5 }) {
            // A dense cut slows every iteration after it.
            ranked.push((excess / length / (20.0 + cut.terms.len() as f64).sqrt(), length, cut));
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let room = (ROOM + 20 * program.root.len()).saturating_sub(program.cut_terms);
    let mut terms_left = room.min(terms).min(LEAST_ALLOWANCE.1 + 2 * program.columns.len());
    let most = LEAST_ALLOWANCE.0 + program.row_count() / 5;
    // By column: the cuts so far that have it, each with its part of their direction.
    let mut directions: HashMap<u32, Vec<(usize, f64)>> = HashMap::default();
    let mut count = 0;
    for (_, length, cut) in ranked {
        if count == most || cut.terms.len() > terms_left {
            continue;
        }
        let mut cosines = vec![0.0; count];
        for (a, others) in cut.terms.iter().filter_map(|term| Some((term.1, directions.get(&term.0)?))) {
            others.iter().for_each(|&(other, b)| cosines[other] += a * b / length);
            program.work += 1 + others.len() as u64 / 4;
        }
        if cosines.into_iter().all(|cosine| cosine < PARALLEL) {
            cut.terms
                .iter()
                .for_each(|&(column, a)| directions.entry(column).or_default().push((count, a / length)));
            (count, terms_left) = (count + 1, terms_left - cut.terms.len());
            program.add_cut(cut);
        }
    }
    count > 0
}
