//! Unit propagation over two watched literals, and adding clauses.

use super::clauses::ClauseRef;
use super::listeners::Watcher;
use super::literal::{Literal, WideValues};
use super::origin::{Origin, PackedOrigin};
use super::trail::Reason;
use super::{Atom, Claim, Engine, Signed, State, Store, Update};

impl Store {
    #[inline(always)]
    pub(super) fn satisfies(&self, literal: Literal, wide: &WideValues) -> bool {
        if literal.is_plain() {
            self.min(Signed(literal.key)) >= literal.value.into()
        } else {
            self.is_true(wide.unpack(literal))
        }
    }

    #[inline(always)]
    pub(super) fn falsifies(&self, literal: Literal, wide: &WideValues) -> bool {
        if literal.is_plain() {
            self.max(Signed(literal.key)) < literal.value.into()
        } else {
            self.is_true(!wide.unpack(literal))
        }
    }

    /// The place of a literal that is not false, searching the unwatched ones in a circle from `start`.
    #[inline(always)]
    fn find_open(&self, literals: &[Literal], start: usize, wide: &WideValues) -> Option<usize> {
        for (i, &literal) in literals[start..].iter().enumerate() {
            if !self.falsifies(literal, wide) {
                return Some(start + i);
            }
        }
        for (i, &literal) in literals[2..start].iter().enumerate() {
            if !self.falsifies(literal, wide) {
                return Some(2 + i);
            }
        }
        None
    }
}

impl Engine {
    /// Visits the watchers of an atom that has become true.
    pub(super) fn visit_watchers(&mut self, atom: Atom) -> Update {
        let mut list = std::mem::take(self.listeners.watchers(atom));
        let falsified = self.clauses.wide.pack(!atom);
        self.store.work += list.len() as u64;
        let (mut next, mut kept) = (0, 0);
        let mut result = Ok(());
        while let Some(&watcher) = list.get(next) {
            list[kept] = watcher;
            next += 1;
            kept += 1;
            if watcher.clause == Watcher::PROPAGATOR {
                watcher.subscriber().wake(0, &mut self.queue, &mut self.propagators, &mut self.store);
                continue;
            }
            if self.store.satisfies(watcher.blocker, &self.clauses.wide) {
                continue;
            }
            let (implied, reason) = if watcher.clause >= Watcher::BINARY {
                (watcher.blocker, Reason::Binary(falsified))
            } else {
                let (literals, resume, wide) = self.clauses.open(watcher.clause);
                let other = if literals[0] == falsified { literals[1] } else { literals[0] };
                list[kept - 1].blocker = other;
                if self.store.satisfies(other, wide) {
                    continue;
                }
                literals[0] = other;
                if let Some(i) = self.store.find_open(literals, *resume as usize, wide) {
                    *resume = i as i32;
                    literals[1] = std::mem::replace(&mut literals[i], falsified);
                    kept -= 1;
                    let moved = Watcher { blocker: other, clause: watcher.clause };
                    self.listeners.watchers(!wide.unpack(literals[1])).push(moved);
                    continue;
                }
                literals[1] = falsified;
                (other, Reason::Clause(watcher.clause))
            };
            let implied = self.clauses.wide.unpack(implied);
            match implied.claim() {
                // The implied bound leaves one value, as it always does for a Boolean.
                Claim::AtLeast(x, min) if min == self.store.max(x) => self.store.move_bound(x, min, reason),
                _ => {
                    self.store.reason = reason;
                    result = self.store.set(implied);
                    if result.is_err() {
                        break;
                    }
                }
            }
        }
        if next < list.len() {
            list.copy_within(next.., kept);
        }
        list.truncate(list.len() - (next - kept));
        *self.listeners.watchers(atom) = list;
        result
    }

    /// Requires one of the atoms to hold. Only at the root.
    pub fn add_clause(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Update {
        self.add_at_root(atoms, None)
    }

    /// Adds a clause that was learnt elsewhere, and may be dropped again. Only at the root.
    pub fn adopt_clause(&mut self, atoms: &[Atom], lbd: u32) -> Update {
        self.add_learnt(atoms, lbd, Origin::Imported)
    }

    pub(super) fn add_learnt(&mut self, atoms: &[Atom], lbd: u32, origin: Origin) -> Update {
        self.with_origin(origin, |engine| engine.add_at_root(atoms.iter().copied(), Some(lbd)))
    }

    fn add_at_root(&mut self, atoms: impl IntoIterator<Item = Atom>, lbd: Option<u32>) -> Update {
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
            [] => {
                self.failed_in_run = false;
                self.store.reason = Reason::Imposed(self.origins.current);
                self.store.fail()
            }
            [atom] => self.impose(atom),
            [a, b] if a == !b => Ok(()),
            _ => {
                self.attach(&clause, lbd, self.origins.current);
                Ok(())
            }
        };
        self.scratch = clause;
        result
    }

    /// Stores a clause, learnt if it has an LBD, that watches its first two atoms, and returns the
    /// reason by which it implies the first.
    pub(super) fn attach(&mut self, atoms: &[Atom], lbd: Option<u32>, origin: PackedOrigin) -> Reason {
        self.check_clause(atoms, origin);
        self.packed.clear();
        self.packed.extend(atoms.iter().map(|&atom| self.clauses.wide.pack(atom)));
        let clause: ClauseRef = match lbd {
            _ if atoms.len() == 2 => Watcher::binary(origin),
            Some(lbd) => self.clauses.add_learnt(&self.packed, self.clauses.first_merit(lbd, origin)),
            None => self.clauses.add_permanent(&self.packed, origin),
        };
        self.listeners.watchers(!atoms[0]).push(Watcher { blocker: self.packed[1], clause });
        self.listeners.watchers(!atoms[1]).push(Watcher { blocker: self.packed[0], clause });
        if atoms.len() == 2 { Reason::Binary(self.packed[1]) } else { Reason::Clause(clause) }
    }
}
