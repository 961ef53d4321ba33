//! What a nogood was derived from, for those who watch a search. Analysis keeps no record of that, so its steps are retraced.

use std::collections::BTreeMap;

use super::trail::{Position, Reason};
use super::{Atom, Engine, Origin};

/// One of the reasons that were resolved.
pub enum Antecedent {
    /// An earlier nogood, as its clause now stands.
    Nogood(Vec<Atom>),
    Other(Origin),
}

impl Engine {
    /// From the conflict in the store back to its first unique implication point. Only after [`Self::analyze`] has derived a
    /// nogood from it.
    pub fn antecedents(&self) -> Vec<Antecedent> {
        let (mut atoms, mut needs) = (Vec::new(), BTreeMap::<Position, Atom>::new());
        self.explain_conflict(&mut atoms);
        let (refused, reason) = self.store.conflict;
        let mut found = vec![self.antecedent(reason, refused)];
        loop {
            for atom in atoms.drain(..) {
                self.store.locate(atom, |at, atom| {
                    let event = &self.store.trail[at as usize];
                    let merge = |need: &mut Atom| {
                        *need = if *need == atom { atom } else { event.covering_both(*need, atom) }
                    };
                    if event.level == self.analysis.levels.failing {
                        needs.entry(at).and_modify(merge).or_insert(atom);
                    }
                });
            }
            let Some((at, needed)) = needs.pop_last().filter(|_| !needs.is_empty()) else { return found };
            let event = &self.store.trail[at as usize];
            found.push(self.antecedent(event.reason, event.atom()));
            self.explain_event(at, needed, &mut atoms);
        }
    }

    fn antecedent(&self, reason: Reason, implied: Atom) -> Antecedent {
        let unpack = |&literal| self.clauses.wide.unpack(literal);
        match (self.source(reason, implied, &mut 0).origin(), reason) {
            (Origin::Learnt, Reason::Clause(clause)) => {
                Antecedent::Nogood(self.clauses.literals(clause).iter().map(unpack).collect())
            }
            (Origin::Learnt, Reason::Binary(other)) => Antecedent::Nogood(vec![implied, unpack(&other)]),
            (origin, _) => Antecedent::Other(origin),
        }
    }
}
