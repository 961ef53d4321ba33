//! `sliding_sum` against brute force.

use super::SlidingSum;
use crate::harness::compare::{every_option, search};
use crate::harness::numbers::{large, large_value};
use crate::harness::{Case, Consistency, Generator, trials};
use crate::model::{Strength, VarId};

/// Limits that are close together, for items whose mean is about `mean`.
fn limited(g: &mut Generator, vars: Box<[VarId]>, mean: f64) -> SlidingSum {
    let window = if g.one_in(10) { g.value(0..=vars.len() as i64 + 1) } else { g.value(2..=4) };
    let low = (mean * window as f64) as i64 + g.value(-1..=1);
    let width = if g.one_in(20) { -1 } else { g.value(0..=2) };
    SlidingSum { low, up: low + width, window, vars }
}

#[test]
fn integers() {
    let case = Case::new("sliding sum").strengths(&[Strength::Value]).instances(800);
    case.consistent(Strength::Default, Consistency::Bounds).check(|g| {
        g.space *= 4;
        let vars = g.ints_in(0..=7, -1..=3);
        limited(g, vars, 1.0)
    });
}

#[test]
fn booleans() {
    Case::new("sequence").consistent(Strength::Default, Consistency::Domain).instances(600).check(|g| {
        g.space *= 4;
        let vars = g.bools(3..=11);
        limited(g, vars, 0.4)
    });
}

#[test]
fn large_values() {
    Case::new("sliding sum of large values").strengths(&[Strength::Default, Strength::Value]).check(|g| {
        let (a, b) = (large_value(g), large_value(g));
        SlidingSum { low: a.min(b), up: a.max(b), window: g.value(1..=3), vars: g.several(1..=5, large) }
    });
}

/// Each lap of these cycles moves a bound by one, so only adding up their inequalities ends them.
#[test]
fn a_cycle_through_the_windows_does_not_creep() {
    let others = ["int_lin_le([1, 1], [x, y], 0)", "int_lin_le([-1, 1], [x, z], -1)", "int_negate(x, y)"];
    trials::run("creeping sliding sum", 6, |trial| {
        for other in others {
            let range = "-1000000000000..1000000000000";
            trial.instance = format!(
                "var {range}: x; var {range}: y; var {range}: z;
                 constraint oriel_sliding_sum(1, 1, 2, [x, y, z]); constraint {other}; solve satisfy;"
            );
            let model = crate::flatzinc::read("creeping.fzn", trial.instance.as_bytes()).unwrap();
            for options in every_option(&mut trial.rng) {
                assert_eq!(search(&model, &options).solutions, [], "{options:?}");
            }
        }
    });
}
