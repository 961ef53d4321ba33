//! Boolean connectives and membership in a constant set.

use crate::harness::{Case, Consistency, Generator, Mode, check};
use crate::model::{IntSet, Relation, Strength, VarId};

fn literals(g: &mut Generator) -> Box<[(VarId, bool)]> {
    g.several(0..=6, |g| (g.bool(), g.one_in(2)))
}

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).reified().consistent(Strength::Default, Consistency::Domain)
}

#[test]
fn any() {
    domain_consistent("any").check(|g| Relation::Any(literals(g)));
}

#[test]
fn all() {
    domain_consistent("all").check(|g| Relation::All(literals(g)));
}

#[test]
fn odd() {
    domain_consistent("odd").check(|g| Relation::Odd(g.bools(0..=6)));
}

#[test]
fn member() {
    domain_consistent("member").check(|g| {
        let set = if g.one_in(10) { IntSet::default() } else { g.domain(-5..=6) };
        Relation::Member(g.int(), set)
    });
}

#[test]
fn member_of_long_ranges() {
    Case::new("member of long ranges").modes(&[Mode::Iff, Mode::If]).check(|g| {
        let reach = g.pick(&[100, 300, 10_000, 1 << 40]);
        let ranges: Vec<_> = g.several(1..=6, |g| (g.value(-reach..reach), g.value(0..reach / 2)));
        let set = IntSet::from_ranges(ranges.into_iter().map(|(from, len)| (from, from + len)));
        let ends = set.ranges().iter().flat_map(|&(min, max)| [min - 1, min, max, max + 1]);
        let domain = ends.filter(|_| !g.one_in(4)).chain([0]).collect();
        Relation::Member(g.int_over(domain), set)
    });
}

#[test]
fn clauses_over_atoms() {
    check("clauses over atoms", |g| {
        let vars: Vec<VarId> = [g.ints::<Vec<_>>(2..=2), g.bools(8..=8)].concat().split_off(2);
        let clause = |g: &mut Generator| Relation::Any(g.several(2..=4, |g| (g.pick(&vars), g.one_in(2))));
        for _ in 0..g.size(4..16) {
            let relation = clause(g);
            g.post(relation);
        }
        clause(g)
    });
}
