//! Tables and automata.

use std::ops::RangeInclusive;

use crate::harness::{Case, Consistency, Generator};
use crate::model::{
    Automaton, AutomatonState, Constraint, Control, Extensional, IntSet, LIMIT, Relation, Strength,
    Transition, VarId,
};

const FAR: [i64; 7] = [-LIMIT, -5000, 1, 2, 70, 1 << 40, LIMIT];

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).consistent(Strength::Default, Consistency::Domain).instances(250)
}

fn table_of(
    g: &mut Generator,
    vars: Box<[VarId]>,
    most: usize,
    mut value: impl FnMut(&mut Generator) -> i64,
) -> Relation {
    let count = vars.len() * g.size(0..=most);
    Relation::Extensional(Extensional::Table { vars, tuples: (0..count).map(|_| value(g)).collect() })
}

fn small_table(g: &mut Generator) -> Relation {
    let vars: Box<[VarId]> = g.ints_in(1..=4, -1..=2);
    let most = 4usize.pow(vars.len() as u32) * g.size(1..=2);
    table_of(g, vars, most, |g| g.value(-1..=2))
}

fn far_int(g: &mut Generator) -> VarId {
    let domain: IntSet = g.several(1..=5, |g| g.pick(&FAR));
    g.int_over(domain)
}

#[test]
fn table() {
    domain_consistent("table").reified().instances(500).check(small_table);
    domain_consistent("binary table").check(|g| {
        let vars = g.ints(2..=2);
        table_of(g, vars, 60, |g| g.value(-4..=5))
    });
}

#[test]
fn negative_table() {
    domain_consistent("negative table")
        .check(|g| Constraint { control: Control::Iff(g.constant(0)), ..small_table(g).into() });
}

#[test]
fn boolean_table() {
    domain_consistent("Boolean table").reified().check(|g| {
        let vars: Box<[VarId]> = g.bools(1..=8);
        let most = 1 << vars.len();
        table_of(g, vars, most, |g| g.value(0..=1))
    });
}

#[test]
fn table_with_far_values() {
    domain_consistent("far table").reified().check(|g| {
        let vars = g.several(1..=3, far_int);
        table_of(g, vars, 120, |g| g.pick(&FAR))
    });
}

/// Columns of several chunks, contiguous or not, with dense and with sparse rows.
#[test]
fn table_with_many_values() {
    domain_consistent("table with many values").reified().instances(150).check(|g| {
        let (span, near) = (g.pick(&[150, 400, 100_000]), [0, 1, 63, 64, 65, 130]);
        let vars = g.several(2..=3, |g| {
            let domain = g.several(2..=8, |g| g.pick(&near));
            g.int_over(domain)
        });
        table_of(g, vars, 1200, |g| if g.one_in(2) { g.pick(&near) } else { g.value(0..span) })
    });
}

#[test]
fn tables_that_share_their_tuples() {
    Case::new("shared tuples").instances(150).check(|g| {
        let tuples: std::sync::Arc<[i64]> = g.several(54..=54, |g| g.value(0..=2));
        let mut table = |arity| {
            let vars = g.ints_in(arity..=arity, 0..=2);
            Relation::Extensional(Extensional::Table { vars, tuples: tuples.clone() })
        };
        let [a, b, c] = [3, 3, 2].map(&mut table);
        g.post(a);
        g.post(b);
        c
    });
}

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

fn accepts(word: Box<[VarId]>, automaton: Automaton, cost: Option<VarId>) -> Relation {
    Relation::Extensional(Extensional::Accepts { word, automaton: automaton.into(), cost })
}

#[test]
fn regular() {
    domain_consistent("regular").reified().instances(600).check(|g| {
        let cuts: &[i64] = g.pick(&[&[0, 1, 2, 3][..], &[-1, 1, 2], &[0, 1]]);
        accepts(g.ints_in(0..=8, -1..=3), automaton(g, cuts, 0..=0), None)
    });
}

#[test]
fn diagram_with_wide_labels() {
    Case::new("wide labels").reified().instances(150).check(|g| {
        let mut word: Vec<VarId> = g.several(0..=1, far_int);
        if g.one_in(2) {
            g.space = 1500;
            let wide = g.int_over(IntSet::range(-10, 260));
            word.insert(g.size(..=word.len()), wide);
        } else {
            word.push(far_int(g));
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
