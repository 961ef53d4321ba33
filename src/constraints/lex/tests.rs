//! Lexicographic order against brute force.

use super::Lex;
use crate::harness::numbers::sparse;
use crate::harness::{Case, Consistency, Generator};
use crate::model::{Strength, VarId};

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).consistent(Strength::Default, Consistency::Domain)
}

fn lex_of(g: &mut Generator, item: impl Fn(&mut Generator) -> VarId) -> Lex {
    let x: Box<[VarId]> = g.several(0..=5, &item);
    let y = match g.size(..10) {
        0 => x.clone(),
        1 => x.iter().rev().copied().collect(),
        2 | 3 => g.several(0..=5, &item),
        _ => g.several(x.len()..=x.len(), &item),
    };
    Lex { x, y, strict: g.one_in(2) }
}

#[test]
fn lex() {
    domain_consistent("lex").reified().check(|g| lex_of(g, |g| g.int_in(-1..=2)));
    domain_consistent("lex of Booleans").reified().check(|g| lex_of(g, Generator::bool));
}

#[test]
fn wide_sparse_domains() {
    Case::new("lex over wide domains").instances(150).check(|g| lex_of(g, sparse));
}
