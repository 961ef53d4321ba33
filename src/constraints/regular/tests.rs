//! Automata against brute force.

use std::ops::RangeInclusive;

use super::{Automaton, AutomatonState, Regular, Transition};
use crate::harness::numbers::sparse;
use crate::harness::{Case, Consistency, Generator};
use crate::model::{IntSet, LIMIT, Strength, VarId};

/// Its transitions take the intervals that start at `cuts`, the last of them a single symbol.
fn automaton(g: &mut Generator, cuts: &[i64], weights: RangeInclusive<i64>) -> Automaton {
    let count = g.size(1..=6);
    let states = g.several(count..=count, |g| {
        let intervals = (0..cuts.len()).map(|k| (cuts[k], cuts.get(k + 1).map_or(cuts[k], |next| next - 1)));
        let mut transitions: Vec<Transition> = intervals
            .map(|(min, max)| Transition {
                min,
                max,
                to: g.size(..count) as u32,
                weight: g.value(weights.clone()),
            })
            .collect();
        transitions.retain(|_| !g.one_in(5));
        AutomatonState { transitions, accepts: g.one_in(2) }
    });
    Automaton { states, start: g.size(..count) as u32 }
}

fn accepts(word: Box<[VarId]>, automaton: Automaton, cost: Option<VarId>) -> Regular {
    Regular { word, automaton: automaton.into(), cost }
}

#[test]
fn regular() {
    Case::new("regular").consistent(Strength::Default, Consistency::Domain).reified().instances(600).check(
        |g| {
            let cuts: &[i64] = g.pick(&[&[0, 1, 2, 3][..], &[-1, 1, 2], &[0, 1]]);
            accepts(g.ints_in(0..=8, -1..=3), automaton(g, cuts, 0..=0), None)
        },
    );
}

#[test]
fn diagram_with_wide_labels() {
    Case::new("wide labels").reified().instances(150).check(|g| {
        let mut word: Vec<VarId> = g.several(0..=1, sparse);
        if g.one_in(2) {
            g.space = 1500;
            let wide = g.int_over(IntSet::range(-10, 260));
            word.insert(g.size(..=word.len()), wide);
        } else {
            word.push(sparse(g));
        }
        accepts(word.into(), automaton(g, &[-LIMIT, -20, 2, 3, 50, 200, 300, LIMIT], 0..=0), None)
    });
}

#[test]
fn cost_regular() {
    Case::new("cost regular").instances(600).check(|g| {
        let (word, cost) = (g.ints_in(0..=6, 0..=3), g.int_in(-4..=12));
        accepts(word, automaton(g, &[0, 1, 2], -2..=4), Some(cost))
    });
    Case::new("heavy cost regular").instances(100).check(|g| {
        let cost = g.int_over([-LIMIT, 0, LIMIT].into_iter().collect());
        let mut automaton = automaton(g, &[0, 1, 2], -1..=1);
        automaton.states.iter_mut().flat_map(|state| &mut state.transitions).for_each(|t| t.weight *= LIMIT);
        accepts(g.ints_in(0..=4, 0..=2), automaton, Some(cost))
    });
}
