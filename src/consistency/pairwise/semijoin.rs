//! Removes from relations the tuples that agree with no live tuple of another, in one pass over each.

use crate::consistency::signatures::Signatures;
use crate::consistency::{Cause, Context, Run};
use crate::constraints::table::ones;

#[derive(Default)]
pub struct Semijoin {
    signatures: Signatures,
    columns: Vec<usize>,
}

impl Semijoin {
    /// Compares the relations `targets`, except `source`, with `source` on `vars`, which they all have.
    pub fn run(&mut self, cx: &mut Context, source: usize, targets: &[usize], vars: &[usize]) -> Run {
        let relations = &cx.network.relations;
        let (from, count) = (&relations[source], cx.live_count(source));
        self.signatures.reset(vars.iter().filter_map(|&x| from.column_of(x)), count);
        from.live.find(cx.store, |w, bits| {
            ones(bits).for_each(|i| _ = self.signatures.insert(from, 64 * w + i));
            false
        });
        cx.spend(count * (2 + vars.len()));
        for &r in targets.iter().filter(|&&r| r != source) {
            self.columns.clear();
            self.columns.extend(vars.iter().filter_map(|&x| relations[r].column_of(x)));
            cx.spend(cx.live_count(r) * (2 + vars.len()));
            cx.retain_tuples_with(r, Cause::Relations(&[source]), |w, bits| {
                let agrees =
                    |i: &usize| self.signatures.contains(from, relations[r].tuple(64 * w + i), &self.columns);
                ones(bits).filter(agrees).fold(0, |kept, i| kept | 1 << i)
            })?;
        }
        Ok(())
    }
}
