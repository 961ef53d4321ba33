//! maxRPWC+ and maxRPWC+r (Paparrizou and Stergiou 2016, §3): a value stays if, in each of its relations, it
//! has a tuple that every overlapping relation agrees with. No tuple is removed.
//!
//! A relation is revised only when one of its own variables changes, so the outcome depends on the order of
//! the queue.

use super::index::{Index, Pattern};
use super::worklist::Worklist;
use crate::consistency::{Algorithm, Built, Cause, Context, Run, Setup, Value};
use crate::kernel::Cell;

/// By key of a value: the tuple that last supported it.
enum Last {
    /// maxRPWC+: the value's earlier tuples are in no solution, so no search need visit them, not even one
    /// on behalf of another relation.
    Trailed(Cell),
    /// maxRPWC+r: only a hint, which is not undone.
    Residues(Vec<u32>),
}

impl Last {
    #[inline]
    fn get(&self, cx: &Context, key: usize) -> usize {
        match self {
            Self::Trailed(cells) => cx.store.cell(cells.nth(key)) as usize,
            Self::Residues(residues) => residues[key] as usize,
        }
    }

    /// Where a search may start, given the last support.
    #[inline]
    fn start(&self, last: usize) -> usize {
        if matches!(self, Self::Trailed(_)) { last } else { 0 }
    }
}

/// maxRPWC+r if `residues`.
pub fn build(setup: &mut Setup, residues: bool) -> Built {
    let index = Index::new(setup, true)?;
    let keys = index.key_count();
    setup.reserve(keys as u64 * if residues { 4 } else { 16 })?;
    let last = if residues {
        Last::Residues(vec![0; keys])
    } else {
        Last::Trailed(setup.store.new_cells(vec![0; keys]))
    };
    let supports = Supports { last, own: Pattern::default(), extension: Pattern::default() };
    Ok(Box::new(MaxRpwc { worklist: Worklist::new(setup, false), index, supports }))
}

struct MaxRpwc {
    index: Index,
    worklist: Worklist,
    supports: Supports,
}

impl Algorithm for MaxRpwc {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        self.worklist.run(cx, &self.index, &mut |cx, place| self.supports.revise(cx, &self.index, place))
    }
}

struct Supports {
    last: Last,
    own: Pattern,
    extension: Pattern,
}

impl Supports {
    fn revise(&mut self, cx: &mut Context, index: &Index, place: usize) -> Run {
        let table = &index.tables[place];
        let (scope, mut has_support) = (&cx.network.relations[table.relation].scope, false);
        for (column, &x) in scope.iter().enumerate() {
            // Any support is one for the value of a fixed variable.
            if cx.size(x) == 1 && (has_support || column + 1 < scope.len()) {
                continue;
            }
            let mut next = 0;
            while let Some(a) = table.next_value(cx.store, column, next) {
                next = a + 1;
                if !self.is_supported(cx, index, place, column, a)? {
                    cx.remove_value(x, a, Cause::Relations(&[table.relation]))?;
                }
            }
            has_support = true;
        }
        Ok(())
    }

    fn is_supported(
        &mut self,
        cx: &mut Context,
        index: &Index,
        place: usize,
        column: usize,
        a: Value,
    ) -> Run<bool> {
        let table = &index.tables[place];
        let (relation, key) = (&cx.network.relations[table.relation], table.key(column, a));
        index.ask(&mut self.own, place, [(column, a)].into_iter());
        let last = self.last.get(cx, key);
        cx.spend(relation.arity());
        if index.matches(cx, &self.own, last) && self.extends(cx, index, place, last) {
            return Ok(true);
        }
        let mut from = self.last.start(last + 1);
        while let Some(t) = index.seek_by_value(cx, &mut self.own, from) {
            cx.proceed()?;
            from = t + 1;
            if !self.extends(cx, index, place, t) {
                continue;
            }
            match &mut self.last {
                Last::Trailed(cells) => cx.store.set_cell(cells.nth(key), t as i64),
                Last::Residues(residues) => {
                    relation
                        .tuple(t)
                        .iter()
                        .enumerate()
                        .for_each(|(c, &b)| residues[table.key(c, b)] = t as u32);
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Whether each overlapping relation has a tuple that agrees with `t`.
    fn extends(&mut self, cx: &mut Context, index: &Index, place: usize, t: usize) -> bool {
        let table = &index.tables[place];
        let tuple = cx.network.relations[table.relation].tuple(t);
        'overlaps: for overlap in &table.overlaps {
            let (other, mut latest) = (&index.tables[overlap.place], 0);
            index.ask_extension(&mut self.extension, overlap, tuple);
            cx.spend(2 * overlap.columns.len());
            for &(here, there) in &overlap.columns {
                let last = self.last.get(cx, other.key(there, tuple[here]));
                if index.matches(cx, &self.extension, last) {
                    continue 'overlaps;
                }
                latest = latest.max(last);
            }
            // Starting so late is also the paper's fast check for the lack of a support.
            if index.seek_by_value(cx, &mut self.extension, self.last.start(latest)).is_none() {
                cx.depend(table.relation, Cause::Relations(&[other.relation]));
                return false;
            }
        }
        true
    }
}
