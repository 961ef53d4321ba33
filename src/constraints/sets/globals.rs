//! Constraints on arrays of sets, and between sets and integers.

use super::layout::{Members, Span, size, spans};
use crate::constraints::element::Element;
use crate::constraints::{Context, Halt, Posted, Reification};
use crate::kernel::Atom;
use crate::model::{Comparison, SetId, VarId};
use crate::views::IntVar;

/// At most one of up to this many atoms is said pair by pair, of more by a sum.
const PAIRWISE: usize = 6;

impl dyn Context + '_ {
    /// The sets are disjoint, and make up `whole` if there is one.
    pub(super) fn disjoint(&mut self, sets: &[SetId], whole: Option<SetId>) -> Posted {
        let parts: Vec<Members> = sets.iter().map(|&set| self.members(set)).collect();
        let union = whole.map(|set| self.members(set));
        let spans = spans(parts.iter().chain(&union));
        for (span, holders) in spans.iter().zip(holders(&parts, &spans)) {
            self.in_one_at_most(&holders)?;
            if let Some(union) = &union {
                self.any(&holders, Reification::iff(union.get(span.0)))?;
            }
        }
        let sizes: Vec<_> = sets.iter().map(|&set| (1, set)).chain(whole.map(|set| (-1, set))).collect();
        match whole {
            Some(_) => self.implied_by_sizes(Atom::TRUE, &sizes, Comparison::Eq, 0),
            None => {
                self.implied_by_sizes(Atom::TRUE, &sizes, Comparison::Le, spans.into_iter().map(size).sum())
            }
        }
    }

    fn in_one_at_most(&mut self, atoms: &[Atom]) -> Posted {
        if atoms.len() > PAIRWISE {
            let terms: Vec<_> = atoms.iter().map(|&atom| (1, self.indicator(atom))).collect();
            return self.linear(terms, Comparison::Le, 1, Reification::ALWAYS);
        }
        (0..atoms.len())
            .try_for_each(|i| atoms[..i].iter().try_for_each(|&other| self.clause([!atoms[i], !other])))
    }

    pub(super) fn set_sum(
        &mut self,
        weights: &[(i64, i64)],
        set: SetId,
        total: VarId,
        reified: Reification,
    ) -> Posted {
        let (members, total) = (self.members(set), self.int(total));
        let term = |&(element, weight): &(i64, i64)| (weight.into(), self.indicator(members.get(element)));
        let terms: Vec<_> = weights.iter().map(term).chain([(-1, total)]).collect();
        self.linear(terms, Comparison::Eq, 0, reified)
    }

    pub(super) fn int_set_channel(
        &mut self,
        ints: &[VarId],
        first_int: i64,
        sets: &[SetId],
        first_set: i64,
    ) -> Posted {
        let ints = self.ints(ints);
        ints.iter().try_for_each(|&x| self.confine(x, first_set, first_set + sets.len() as i64 - 1))?;
        for (j, &set) in (first_set..).zip(sets) {
            let pointing =
                (first_int..).zip(&ints).map(|(i, x)| ((i, i), self.settled(x.equals(j)))).collect();
            let members = self.members(set);
            self.same_members(&members, &pointing, Reification::ALWAYS)?;
        }
        let sizes: Vec<_> = sets.iter().map(|&set| (1, set)).collect();
        self.implied_by_sizes(Atom::TRUE, &sizes, Comparison::Eq, ints.len() as i128)
    }

    pub(super) fn set_element(
        &mut self,
        index: VarId,
        first: i64,
        array: &[SetId],
        result: SetId,
        reified: Reification,
    ) -> Posted {
        let (index, last) = (self.int(index), array.len() as i64 - 1);
        let index = index.plus(-first).ok_or(Halt::Refused("the array's indices are beyond ±2^58"))?;
        self.clause([!reified.if_true, index.at_least(0)])?;
        self.clause([!reified.if_true, index.at_most(last)])?;
        if array.is_empty() {
            return self.require(!reified.if_true);
        }
        let entries: Vec<Members> = array.iter().map(|&set| self.members(set)).collect();
        let members = self.members(result);
        if reified.if_true == Atom::TRUE {
            self.require(!reified.if_false)?;
            self.select_members(index, &entries, &members)?;
            return self.select_cardinality(index, array, result);
        }
        // An index that always lies within the array, and is the given one whenever that does.
        let (safe, outside, same) = (self.new_int(0, last), self.new_atom(), self.new_atom());
        self.any(&[index.at_most(-1), index.at_least(last + 1)], Reification::iff(outside))?;
        let inside = Reification { if_true: !outside, if_false: Atom::FALSE };
        self.linear([(1, safe), (-1, index)], Comparison::Eq, 0, inside)?;
        let entry = spans(&entries).into_iter().map(|span| (span, self.new_atom())).collect();
        self.select_members(safe, &entries, &entry)?;
        self.same_members(&entry, &members, Reification::iff(same))?;
        self.any(&[outside, !same], reified.negated())
    }

    fn select_members(&mut self, index: IntVar, entries: &[Members], result: &Members) -> Posted {
        for (element, _) in spans(entries.iter().chain([result])) {
            let column = entries.iter().map(|entry| self.indicator(entry.get(element))).collect();
            let result = self.indicator(result.get(element));
            self.select(index, column, result)?;
        }
        Ok(())
    }

    fn select_cardinality(&mut self, index: IntVar, array: &[SetId], result: SetId) -> Posted {
        let sets = || array.iter().copied().chain([result]);
        if !sets().all(|set| self.sets.uses[set.index()].is_counted) {
            return Ok(());
        }
        let sizes =
            sets().map(|set| Ok(self.cardinality(set)?.as_var())).collect::<Posted<Option<Vec<_>>>>()?;
        match sizes.as_deref() {
            Some([entries @ .., result]) => self.select(index, entries.into(), *result),
            _ => Ok(()),
        }
    }

    /// `array[index] = result`, for an index that counts from 0 and lies within the array.
    fn select(&mut self, index: IntVar, array: Box<[IntVar]>, result: IntVar) -> Posted {
        let store = self.store();
        match index.values(store).map(|i| Some((i, array[i as usize].value(store)?))).collect() {
            Some(constants) => self.lookup(index, constants, result, true),
            None => {
                let element = Element::new(index, array, result, &self.tuning);
                self.post(element)
            }
        }
    }
}

/// For each span, the atoms of the sets that may hold it.
fn holders(sets: &[Members], spans: &[Span]) -> Vec<Vec<Atom>> {
    let mut holders = vec![Vec::new(); spans.len()];
    for &((min, max), atom) in sets.iter().flat_map(Members::parts) {
        let covered = spans.partition_point(|span| span.0 < min)..spans.partition_point(|span| span.0 <= max);
        holders[covered].iter_mut().for_each(|atoms| atoms.push(atom));
    }
    holders
}
