//! The arena of clauses with more than two literals. A clause watches its first two.

use super::literal::{Literal, WideValues};
use super::origin::{Origin, PackedOrigin};

/// The place of a clause's header in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(pub u32);

/// What decides whether a learnt clause is kept.
#[derive(Clone, Copy)]
pub(super) struct Merit {
    pub clause: ClauseRef,
    /// The number of decision levels among its literals when it was learnt.
    pub lbd: u32,
    pub activity: f32,
    /// It took part in a conflict since the last reduction.
    pub used: bool,
    pub is_vivified: bool,
    pub is_imported: bool,
}

/// Each clause is two header slots and its literals. The first slot holds the length and where the last
/// search for a watch ended; the second, the index of its [`Merit`], or for a permanent clause its origin.
pub(super) struct Clauses {
    arena: Vec<Literal>,
    pub merits: Vec<Merit>,
    pub wide: WideValues,
    bump: f32,
}

const HEADER: usize = 2;
/// Marks an origin in the place of the index of a merit.
const PERMANENT: u32 = 1 << 31;
const DECAY: f32 = 0.999;

impl Clauses {
    pub fn new() -> Self {
        Self { arena: Vec::new(), merits: Vec::new(), wide: WideValues::default(), bump: 1.0 }
    }

    /// An empty arena that continues this one's scale of activity.
    pub fn successor(&self) -> Self {
        Self { arena: Vec::with_capacity(self.arena.len()), bump: self.bump, ..Self::new() }
    }

    pub fn add_permanent(&mut self, literals: &[Literal], origin: PackedOrigin) -> ClauseRef {
        self.add(literals, PERMANENT | origin.0)
    }

    pub fn add_learnt(&mut self, literals: &[Literal], merit: Merit) -> ClauseRef {
        let clause = self.add(literals, self.merits.len() as u32);
        self.merits.push(Merit { clause, ..merit });
        clause
    }

    pub fn first_merit(&self, lbd: u32, origin: PackedOrigin) -> Merit {
        let is_imported = origin == Origin::Imported.pack();
        Merit { clause: ClauseRef(0), lbd, activity: self.bump, used: true, is_vivified: false, is_imported }
    }

    fn add(&mut self, literals: &[Literal], merit: u32) -> ClauseRef {
        let clause = ClauseRef(i32::try_from(self.arena.len()).expect("the clauses fit in 16 GiB") as u32);
        self.arena
            .extend([Literal { key: literals.len() as u32, value: 2 }, Literal { key: merit, value: 0 }]);
        self.arena.extend_from_slice(literals);
        clause
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Literal] {
        let at = clause.0 as usize;
        &self.arena[at + HEADER..][..self.arena[at].key as usize]
    }

    /// The literals, where to resume the search for a watch among them, and the table to read them by.
    #[inline]
    pub fn open(&mut self, clause: ClauseRef) -> (&mut [Literal], &mut i32, &WideValues) {
        let (header, rest) = self.arena[clause.0 as usize..].split_at_mut(HEADER);
        (&mut rest[..header[0].key as usize], &mut header[0].value, &self.wide)
    }

    pub fn merit(&self, clause: ClauseRef) -> Option<Merit> {
        self.merits.get(self.arena[clause.0 as usize + 1].key as usize).copied()
    }

    pub fn origin(&self, clause: ClauseRef) -> Origin {
        match self.merit(clause) {
            Some(merit) if merit.is_imported => Origin::Imported,
            Some(_) => Origin::Learnt,
            None => PackedOrigin(self.arena[clause.0 as usize + 1].key & !PERMANENT).unpack(),
        }
    }

    /// Notes that the clause took part in a conflict.
    #[inline]
    pub fn bump(&mut self, clause: ClauseRef) {
        if let Some(merit) = self.merits.get_mut(self.arena[clause.0 as usize + 1].key as usize) {
            merit.activity += self.bump;
            merit.used = true;
        }
    }

    pub fn decay(&mut self) {
        self.bump /= DECAY;
        if self.bump > 1e20 {
            self.bump *= 1e-20;
            self.merits.iter_mut().for_each(|merit| merit.activity *= 1e-20);
        }
    }

    /// The clause after `clause` in the arena, or the first.
    pub fn next(&self, clause: Option<ClauseRef>) -> Option<ClauseRef> {
        let at = clause.map_or(0, |clause| clause.0 as usize + HEADER + self.literals(clause).len());
        (at < self.arena.len()).then_some(ClauseRef(at as u32))
    }

    /// Where a compaction has put the clause. Until it says, the place is 0; a dropped clause has none.
    pub fn forwarding(&mut self, clause: ClauseRef) -> &mut i32 {
        &mut self.arena[clause.0 as usize + 1].value
    }

    /// In slots of eight bytes.
    pub fn size(&self) -> usize {
        self.arena.len()
    }
}
