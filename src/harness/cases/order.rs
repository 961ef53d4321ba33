//! Constraints on the order of values in a sequence.

use crate::harness::{Case, Consistency, Generator, check};
use crate::model::{IntSet, LIMIT, Order, Relation, Strength, VarId};

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).consistent(Strength::Default, Consistency::Domain)
}

fn lex_of(g: &mut Generator, item: impl Fn(&mut Generator) -> VarId) -> Relation {
    let x: Box<[VarId]> = g.several(0..=5, &item);
    let y = match g.size(..10) {
        0 => x.clone(),
        1 => x.iter().rev().copied().collect(),
        2 | 3 => g.several(0..=5, &item),
        _ => g.several(x.len()..=x.len(), &item),
    };
    Relation::Order(Order::Lex { x, y, strict: g.one_in(2) })
}

#[test]
fn lex() {
    domain_consistent("lex").reified().check(|g| lex_of(g, |g| g.int_in(-1..=2)));
    domain_consistent("lex of Booleans").reified().check(|g| lex_of(g, Generator::bool));
}

#[test]
fn increasing() {
    domain_consistent("increasing").check(|g| {
        Relation::Order(Order::Increasing(if g.one_in(3) { g.bools(0..=6) } else { g.ints(0..=5) }))
    });
}

#[test]
fn value_precede() {
    domain_consistent("value precede").instances(800).check(|g| {
        let mut values: Vec<i64> = (0..=3).collect();
        match g.size(..5) {
            0 => values = g.several(0..=4, |g| g.value(-1..=3)),
            1 => values = values.split_off(g.size(0..=2)),
            _ => {
                g.rng.shuffle(&mut values);
                values.truncate(g.size(2..=4));
            }
        }
        Relation::Order(Order::ValuePrecede { values: values.into(), vars: g.ints_in(0..=7, 0..=3) })
    });
}

#[test]
fn seq_precede() {
    domain_consistent("seq precede")
        .instances(800)
        .check(|g| Relation::Order(Order::SeqPrecede(g.ints_in(0..=7, -1..=4))));
}

#[test]
fn extreme() {
    domain_consistent("extreme").instances(800).check(|g| {
        let array = if g.one_in(4) { g.bools(0..=5) } else { g.ints_in(0..=5, -1..=2) };
        let first = g.value(-2..=2);
        let index = g.int_in(first - 1..=first + 5);
        Relation::Order(Order::Extreme { array, first, index, greatest: g.one_in(2) })
    });
}

#[test]
fn wide_sparse_domains() {
    const VALUES: [i64; 7] = [-LIMIT, -5000, 1, 2, 1 << 40, LIMIT - 1, LIMIT];
    let item = |g: &mut Generator| {
        let domain: IntSet = g.several(1..=4, |g| g.pick(&VALUES));
        g.int_over(domain)
    };
    check("order over wide domains", |g| {
        Relation::Order(match g.size(..5) {
            0 => return lex_of(g, item),
            1 => Order::Increasing(g.several(0..=4, item)),
            2 => Order::SeqPrecede(g.several(0..=4, item)),
            3 => Order::ValuePrecede {
                values: g.several(2..=3, |g| g.pick(&VALUES)),
                vars: g.several(0..=4, item),
            },
            _ => Order::Extreme {
                array: g.several(1..=4, item),
                first: 0,
                index: g.int(),
                greatest: g.one_in(2),
            },
        })
    });
}
