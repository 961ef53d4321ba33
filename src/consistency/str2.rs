//! GAC by simple tabular reduction, STR2 (Lecoutre 2011): the baseline of the papers.
//!
//! One pass over a relation's live tuples drops those that have lost a value and collects the values of
//! the rest. It checks only the columns that changed, and stops collecting where all values are found.

use super::agenda::Queue;
use super::{Agenda, Algorithm, Built, Cause, Context, Run, Setup, Spec, Value};
use crate::constraints::table::ones;
use crate::kernel::Cell;

pub fn build(setup: &mut Setup, _: &Spec) -> Built {
    Ok(Box::new(Str2::new(setup)))
}

pub struct Str2 {
    variables: Agenda,
    relations: Agenda,
    /// The relations to reduce, by their places in `part`.
    queue: Queue,
    part: Box<[usize]>,
    /// By place: the revision of the live tuples after the last pass, then each column's size.
    seen: Box<[Cell]>,
    /// The columns to check.
    changed: Vec<usize>,
    /// The columns that have values with no tuple so far, and how many.
    wanting: Vec<(usize, usize)>,
    /// By column and value: whether a tuple has it.
    found: Vec<Vec<bool>>,
}

impl Str2 {
    pub fn new(setup: &mut Setup) -> Self {
        let arity = |r: usize| setup.network.relations[r].arity();
        Self {
            queue: Queue::new(setup.part.len()),
            part: setup.part.into(),
            seen: setup.part.iter().map(|&r| setup.store.new_cells(vec![-1; 1 + arity(r)])).collect(),
            changed: Vec::new(),
            wanting: Vec::new(),
            found: vec![Vec::new(); setup.part.iter().map(|&r| arity(r)).max().unwrap_or(0)],
            variables: Agenda::of_variables(setup),
            relations: Agenda::of_relations(setup),
        }
    }

    /// One pass over the relation at a place in the part, unless nothing has changed since the last.
    pub fn reduce(&mut self, cx: &mut Context, place: usize) -> Run {
        let (r, seen, network) = (self.part[place], self.seen[place], cx.network);
        let (relation, scope) = (&network.relations[r], &network.relations[r].scope);
        self.changed.clear();
        self.changed
            .extend((0..scope.len()).filter(|&c| cx.store.cell(seen.nth(1 + c)) != cx.size(scope[c]) as i64));
        if self.changed.is_empty() && cx.store.cell(seen) == relation.live.revision(cx.store) {
            return Ok(());
        }
        self.wanting.clear();
        for (c, &x) in scope.iter().enumerate().filter(|&(_, &x)| cx.size(x) > 1) {
            self.wanting.push((c, cx.size(x)));
            self.found[c].clear();
            self.found[c].resize(network.variables[x].values.len(), false);
        }
        for w in 0..relation.word_count() {
            let (bits, mut invalid) = (relation.live.words(cx.store)[w] as u64, 0);
            cx.spend(1 + bits.count_ones() as usize * (self.changed.len() + self.wanting.len()));
            for i in ones(bits) {
                let tuple = relation.tuple(64 * w + i);
                if !self.changed.iter().all(|&c| cx.contains(scope[c], tuple[c])) {
                    invalid |= 1 << i;
                    continue;
                }
                self.wanting.retain_mut(|(c, missing)| {
                    *missing -=
                        usize::from(!std::mem::replace(&mut self.found[*c][tuple[*c] as usize], true));
                    *missing > 0
                });
            }
            if invalid != 0 {
                cx.remove_tuples(r, w, invalid, Cause::Relations(&[]))?;
            }
        }
        for &(c, _) in &self.wanting {
            for a in (0..self.found[c].len()).filter(|&a| !self.found[c][a]) {
                if cx.contains(scope[c], a as Value) {
                    cx.remove_value(scope[c], a as Value, Cause::Relations(&[r]))?;
                }
            }
        }
        cx.store.set_cell(seen, relation.live.revision(cx.store));
        (0..scope.len()).for_each(|c| cx.store.set_cell(seen.nth(1 + c), cx.size(scope[c]) as i64));
        Ok(())
    }
}

impl Algorithm for Str2 {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        let (network, marks) = (cx.network, (self.variables.mark(cx), self.relations.mark(cx)));
        self.queue.clear();
        loop {
            let mut push =
                |r: &usize| self.part.binary_search(r).into_iter().for_each(|at| self.queue.push(at));
            while let Some(x) = self.variables.next(cx) {
                network.variables[x].relations.iter().for_each(&mut push);
            }
            while let Some(r) = self.relations.next(cx) {
                push(&r);
            }
            let Some(place) = self.queue.pop() else { return Ok(()) };
            cx.proceed().inspect_err(|_| {
                self.variables.rewind(cx, marks.0);
                self.relations.rewind(cx, marks.1);
            })?;
            self.reduce(cx, place)?;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::consistency::testing::{Shape, dive};

    #[test]
    fn reaches_gac() {
        dive("str2", &Shape::OVERLAPPING, 60, |now, found| assert_eq!(*found, now.gac()));
    }
}
