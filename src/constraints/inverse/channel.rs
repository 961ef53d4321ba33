//! A large `inverse`, as a [`Rule`]: only fixed values cross from one array to the other.

use crate::constraints::deferred::Rule;
use crate::kernel::{Explanation, Store, Update};
use crate::views::{IntVar, View};

/// The variables are `f` and then `g`, of equal length, with their values counted from 0 and within the other.
pub struct Channel;

/// The variable and its value that say what `vars[i] = value` does.
fn mirrored(vars: &[IntVar], i: usize, value: i64) -> (IntVar, i64) {
    let half = vars.len() / 2;
    if i < half { (vars[half + value as usize], i as i64) } else { (vars[value as usize], (i - half) as i64) }
}

impl Rule for Channel {
    fn record(&mut self, store: &mut Store, vars: &[IntVar], i: usize, value: i64) -> Update {
        let (other, back) = mirrored(vars, i, value);
        store.because(|why| why.push(vars[i].equals(value)));
        other.fix(store, back)
    }

    fn blocks(&self, store: &Store, vars: &[IntVar], i: usize, value: i64) -> bool {
        let (other, back) = mirrored(vars, i, value);
        !other.contains(store, back)
    }

    fn explain(&self, why: &mut Explanation, vars: &[IntVar], i: usize) {
        for value in vars[i].min(why)..=vars[i].max(why) {
            if vars[i].contains(why, value) {
                let (other, back) = mirrored(vars, i, value);
                why.push(other.differs(back));
            }
        }
    }
}
