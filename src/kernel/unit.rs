//! Unit propagation over two watched literals, and adding clauses.

use super::clauses::ClauseRef;
use super::listeners::Watcher;
use super::literal::{Literal, WideValues};
use super::trail::Reason;
use super::{Atom, Engine, Signed, State, Store, Update};

impl Store {
    #[inline(always)]
    fn satisfies(&self, literal: Literal, wide: &WideValues) -> bool {
        if literal.is_plain() {
            self.min(Signed(literal.key)) >= literal.value.into()
        } else {
            self.is_true(wide.unpack(literal))
        }
    }

    #[inline(always)]
    fn falsifies(&self, literal: Literal, wide: &WideValues) -> bool {
        if literal.is_plain() {
            self.max(Signed(literal.key)) < literal.value.into()
        } else {
            self.is_false(wide.unpack(literal))
        }
    }
}

impl Engine {
    /// Visits the watchers of an atom that has become true, given their list.
    pub(super) fn visit_watchers(&mut self, atom: Atom, mut list: Vec<Watcher>) -> Update {
        let (mut next, mut kept) = (0, 0);
        let mut result = Ok(());
        // A wide value was packed when the watcher was made, so this finds it again.
        let falsified = self.clauses.wide.pack(!atom);
        while next < list.len() {
            let watcher = list[next];
            list[kept] = watcher;
            next += 1;
            kept += 1;
            if watcher.clause == Watcher::PROPAGATOR {
                Self::wake(watcher.subscriber(), 0, &mut self.queue, &mut self.propagators, &mut self.store);
                continue;
            }
            if self.store.satisfies(watcher.blocker, &self.clauses.wide) {
                continue;
            }
            let implied = if watcher.clause == Watcher::BINARY {
                self.store.reason = Reason::Binary(falsified);
                watcher.blocker
            } else {
                let (literals, resume, wide) = self.clauses.open(watcher.clause);
                let other = if literals[0] == falsified { literals[1] } else { literals[0] };
                list[kept - 1].blocker = other;
                if other != watcher.blocker && self.store.satisfies(other, wide) {
                    continue;
                }
                literals[0] = other;
                let start = *resume as usize;
                let is_open = |&literal: &Literal| !self.store.falsifies(literal, wide);
                let found = (literals[start..].iter().position(is_open).map(|i| start + i))
                    .or_else(|| literals[2..start].iter().position(is_open).map(|i| 2 + i));
                if let Some(i) = found {
                    *resume = i as i32;
                    literals[1] = std::mem::replace(&mut literals[i], falsified);
                    kept -= 1;
                    self.listeners.watchers(!wide.unpack(literals[1])).push(list[kept]);
                    continue;
                }
                literals[1] = falsified;
                self.store.reason = Reason::Clause(watcher.clause);
                other
            };
            result = self.store.set(self.clauses.wide.unpack(implied));
            if result.is_err() {
                break;
            }
        }
        list.drain(kept..next);
        *self.listeners.watchers(atom) = list;
        result
    }

    /// Requires one of the atoms to hold. Only at the root.
    pub fn add_clause(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Update {
        debug_assert_eq!(self.store.level(), 0);
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        let mut satisfied = false;
        for atom in atoms {
            match self.store.truth(atom) {
                Some(truth) => satisfied |= truth,
                None => clause.push(self.store.normalize(atom)),
            }
        }
        // Of two bounds on the same side, the weaker sorts first and says it all.
        clause.sort_unstable();
        clause.dedup_by(|next, kept| {
            next == kept || (next.key == kept.key && next.key & super::atom::ON_VALUE == 0)
        });
        let result = match clause[..] {
            _ if satisfied => Ok(()),
            [] => self.store.fail(),
            [atom] => self.impose(atom),
            [a, b] if a == !b => Ok(()),
            _ => {
                self.attach(&clause, None);
                Ok(())
            }
        };
        self.scratch = clause;
        result
    }

    /// Stores a clause, learnt if it has an LBD, that watches its first two atoms, and returns the
    /// reason by which it implies the first.
    pub(super) fn attach(&mut self, atoms: &[Atom], lbd: Option<u32>) -> Reason {
        self.packed.clear();
        self.packed.extend(atoms.iter().map(|&atom| self.clauses.wide.pack(atom)));
        let clause: ClauseRef = match lbd {
            _ if atoms.len() == 2 => Watcher::BINARY,
            Some(lbd) => self.clauses.add_learnt(&self.packed, self.clauses.first_merit(lbd)),
            None => self.clauses.add_permanent(&self.packed),
        };
        self.listeners.watchers(!atoms[0]).push(Watcher { blocker: self.packed[1], clause });
        self.listeners.watchers(!atoms[1]).push(Watcher { blocker: self.packed[0], clause });
        if atoms.len() == 2 { Reason::Binary(self.packed[1]) } else { Reason::Clause(clause) }
    }
}
