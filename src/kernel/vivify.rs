//! Shortening learnt clauses by propagation: their literals are made false one by one, and those that a
//! conflict does not rest on are left out (Luo et al. 2017).

use super::{Atom, Engine, Origin, State, Update};

/// A clause over more decision levels is likely to be dropped before it repays the work.
const MOST_LBD: u32 = 8;

impl Engine {
    /// Spends about this much work on the most active clauses that it has not tried yet. Only at the root, at a
    /// fixpoint, while learning.
    pub fn vivify(&mut self, work: u64) -> Update {
        debug_assert!(
            !self.has_pending_events() || self.store.is_cancelled(),
            "a trial would swallow the pending events"
        );
        let (limit, merits) = (self.store.work + work, &self.clauses.merits);
        let mut order: Vec<usize> =
            (0..merits.len()).filter(|&i| !merits[i].is_vivified && merits[i].lbd <= MOST_LBD).collect();
        order.sort_unstable_by(|&a, &b| merits[b].activity.total_cmp(&merits[a].activity));
        self.store.work += merits.len() as u64 / 4 + 4 * order.len() as u64;
        for i in order {
            self.vivify_clause(i)?;
            if self.store.work > limit {
                break;
            }
        }
        Ok(())
    }

    fn vivify_clause(&mut self, i: usize) -> Update {
        self.clauses.merits[i].is_vivified = true;
        let merit = self.clauses.merits[i];
        // The watched literals go last, or the clause would soon imply one of them itself.
        let literals = self.clauses.literals(merit.clause).iter().rev();
        let nogood: Vec<Atom> = literals.map(|&literal| !self.clauses.wide.unpack(literal)).collect();
        let Some(part) = self.refuted_among(&nogood).filter(|part| part.len() < nogood.len()) else {
            return Ok(());
        };
        let clause: Vec<Atom> = part.into_iter().map(|k| !nogood[k]).collect();
        let count = self.clauses.merits.len();
        self.add_learnt(&clause, merit.lbd.min(clause.len() as u32), Origin::Learnt)?;
        if let Some(new) = self.clauses.merits.get_mut(count) {
            (new.is_vivified, new.activity) = (true, merit.activity);
        }
        // The old one is now first in line to be dropped.
        (self.clauses.merits[i].lbd, self.clauses.merits[i].activity) = (u32::MAX, 0.0);
        self.propagate()
    }

    /// The indices of a part of the atoms that propagation refutes, when they are decided in this order. None if
    /// it refutes none. Only at the root, at a fixpoint, while learning.
    pub fn refuted_among(&mut self, atoms: &[Atom]) -> Option<Vec<usize>> {
        let (mut decided, mut found) = (Vec::new(), None);
        for (k, &atom) in atoms.iter().enumerate() {
            match self.store.truth(atom) {
                Some(true) => continue,
                Some(false) => found = Some((vec![!atom], Some(k))),
                None => {
                    decided.push(k);
                    self.decide(atom);
                    if self.propagate().is_ok() {
                        continue;
                    }
                    let mut conflict = Vec::new();
                    self.explain_conflict(&mut conflict);
                    found = Some((conflict, None));
                }
            }
            break;
        }
        let refuted = found.map(|(atoms, last)| {
            let levels = self.decisions_behind(atoms);
            levels.into_iter().map(|level| decided[level as usize - 1]).chain(last).collect()
        });
        self.backtrack(0);
        refuted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clause_loses_the_literals_that_its_refutation_does_not_need() {
        let mut engine = Engine::new(true, &crate::tuning::Tuning::small());
        let [a, b, c, d, x] = [(); 5].map(|()| engine.new_var(&[(0, 1)]).signed().at_least(1));
        engine.add_clause([b, d, x]).unwrap();
        engine.add_clause([b, d, !x]).unwrap();
        engine.adopt_clause(&[a, b, c, d], 4).unwrap();
        let without_b = |engine: &mut Engine| {
            engine.decide(!b);
            engine.propagate().unwrap();
            let truths = [a, c, d].map(|atom| engine.store.truth(atom));
            engine.backtrack(0);
            truths
        };
        assert_eq!(without_b(&mut engine), [None; 3]);
        engine.vivify(1000).unwrap();
        assert_eq!(without_b(&mut engine), [None, None, Some(true)]);
    }
}
