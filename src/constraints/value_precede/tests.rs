//! The precedence chains against brute force.

use super::{SeqPrecede, ValuePrecede};
use crate::harness::numbers::{SPARSE, sparse};
use crate::harness::{Case, Consistency};
use crate::model::Strength;

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).consistent(Strength::Default, Consistency::Domain)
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
        ValuePrecede { values: values.into(), vars: g.ints_in(0..=7, 0..=3) }
    });
}

#[test]
fn seq_precede() {
    domain_consistent("seq precede").instances(800).check(|g| SeqPrecede { vars: g.ints_in(0..=7, -1..=4) });
}

#[test]
fn value_precede_over_wide_domains() {
    Case::new("value precede over wide domains").instances(150).check(|g| ValuePrecede {
        values: g.several(2..=3, |g| g.pick(&SPARSE)),
        vars: g.several(0..=4, sparse),
    });
}

#[test]
fn seq_precede_over_wide_domains() {
    Case::new("seq precede over wide domains")
        .instances(150)
        .check(|g| SeqPrecede { vars: g.several(0..=4, sparse) });
}
