//! Tables against brute force.

use super::Table;
use crate::harness::{Case, Consistency, Generator};
use crate::model::{Constraint, Control, IntSet, LIMIT, Strength, VarId};

const FAR: [i64; 7] = [-LIMIT, -5000, 1, 2, 70, 1 << 40, LIMIT];

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).consistent(Strength::Default, Consistency::Domain).instances(250)
}

fn table_of(
    g: &mut Generator,
    vars: Box<[VarId]>,
    most: usize,
    mut value: impl FnMut(&mut Generator) -> i64,
) -> Table {
    let count = vars.len() * g.size(0..=most);
    Table { vars, tuples: (0..count).map(|_| value(g)).collect() }
}

fn small_table(g: &mut Generator) -> Table {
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
            Table { vars, tuples: tuples.clone() }
        };
        let [a, b, c] = [3, 3, 2].map(&mut table);
        g.post(a);
        g.post(b);
        c
    });
}
