//! What an algorithm may do during a run: read and shrink domains and relations, and count its work.
//!
//! Every removal goes through here, so that it is logged, counted and can be explained. A reason is the
//! domains of the variables that a relation *depends on*: its own, and those on which the relations
//! depend that have cost it tuples. That set only grows along a branch, so it may be read later.

use super::agenda::{Log, Queue};
use super::figures::Counts;
use super::{Network, Run, Stop, Value};
use crate::constraints::table::{CompactTable, ValidTuples, ones};
use crate::kernel::{Atom, Cell, Explanation, Propagator, Status, Store};
use crate::views::IntVar;

/// A set of variables takes this many cells. In a larger network, neighbouring variables share a bit.
const SET_WORDS: usize = 4;
/// The token of a reason that names the whole network.
const WHOLE: u32 = u32::MAX;

/// What a removal rests on, beside the domains.
#[derive(Clone, Copy)]
pub enum Cause<'a> {
    /// The live tuples of these relations. Tuples that have merely lost a value need none.
    Relations(&'a [usize]),
    /// Anything in the network. It makes for weak nogoods.
    Network,
}

/// The state that the algorithms of a network have in common.
pub struct Shared {
    pub variable_log: Log,
    pub relation_log: Log,
    /// By variable: its size when it was last logged.
    sizes: Cell,
    /// By relation, as are the next three: Compact-Table on its live tuples.
    tables: Vec<CompactTable>,
    /// The revision of the live tuples when Compact-Table last ran.
    filtered: Cell,
    /// 1 if it has lost a tuple that its own propagator still counts on.
    tightened: Cell,
    dependencies: Cell,
    any_tightened: Cell,
    /// The places in the two logs of [`Context::gac`], and then of [`Context::gac_on_tightened`].
    places: Cell,
    queue: Queue,
    /// The relation that last failed, if one did.
    pub culprit: Option<usize>,
    pub counts: Counts,
    /// The count of work at which runs stop.
    limit: u64,
    /// What the kernel is told. A driver may set it, if it will do nothing below this node or ever again.
    pub status: Status,
    pub postponed: super::Postponed,
}

fn bit_of(network: &Network, x: usize) -> usize {
    x / network.variables.len().div_ceil(64 * SET_WORDS)
}

impl Shared {
    pub fn new(store: &mut Store, network: &Network) -> Self {
        let count = network.relations.len();
        let mut sets = vec![0; count * SET_WORDS];
        let mut tables = Vec::new();
        for (r, relation) in network.relations.iter().enumerate() {
            for bit in relation.scope.iter().map(|&x| bit_of(network, x)) {
                sets[r * SET_WORDS + bit / 64] |= 1 << (bit % 64);
            }
            let vars: Vec<IntVar> = relation.scope.iter().map(|&x| network.variables[x].int).collect();
            let valid = ValidTuples::sharing(store, &vars, relation.supports.clone(), relation.live);
            tables.push(CompactTable::new(store, Atom::TRUE, valid));
        }
        Self {
            postponed: Default::default(),
            variable_log: Log::new(store, network.variables.len()),
            relation_log: Log::new(store, count),
            sizes: store.new_cells(network.variables.iter().map(|x| x.values.len() as i64)),
            tables,
            filtered: store.new_cells(vec![-1; count]),
            tightened: store.new_cells(vec![0; count]),
            dependencies: store.new_cells(sets),
            any_tightened: store.new_cell(0),
            places: store.new_cells([0; 4]),
            queue: Queue::new(count),
            culprit: None,
            counts: Counts::default(),
            limit: u64::MAX,
            status: Status::Fixpoint,
        }
    }

    /// Logs a variable if it has changed, and returns the number of values that it has lost.
    #[inline]
    pub fn note(&mut self, store: &mut Store, network: &Network, x: usize) -> u64 {
        let size = network.variables[x].int.size(store) as i64;
        let lost = store.cell(self.sizes.nth(x)) - size;
        if lost > 0 {
            store.set_cell(self.sizes.nth(x), size);
            self.variable_log.push(store, x);
        }
        lost as u64
    }

    pub fn explain(&self, network: &Network, why: &mut Explanation, token: u32) {
        let set = match token {
            WHOLE => &[-1; SET_WORDS],
            r => why.store().cells(self.dependencies.nth(r as usize * SET_WORDS), SET_WORDS),
        };
        let group = network.variables.len().div_ceil(64 * SET_WORDS);
        for bit in (0..SET_WORDS).flat_map(|w| ones(set[w] as u64).map(move |i| 64 * w + i)) {
            network.variables.iter().skip(bit * group).take(group).for_each(|x| why.push_domain(x.int.var()));
        }
    }
}

pub struct Context<'a> {
    /// For cells, and for reading. Domains and live tuples change only by the methods below.
    pub store: &'a mut Store,
    pub network: &'a Network,
    pub shared: &'a mut Shared,
}

/// Work.
impl Context<'_> {
    /// A unit is about one word or one tuple value looked at.
    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.shared.counts.work += work as u64;
    }

    /// Fails once the allowance is used up.
    #[inline]
    pub fn proceed(&self) -> Run {
        if self.shared.counts.work < self.shared.limit { Ok(()) } else { Err(Stop::Spent) }
    }

    pub fn work_left(&self) -> u64 {
        self.shared.limit.saturating_sub(self.shared.counts.work)
    }

    /// Allows `run` at most `work` of what is left, and tells whether that was enough.
    pub fn within(&mut self, work: u64, run: impl FnOnce(&mut Self) -> Run) -> Run<bool> {
        let outer = self.shared.limit;
        self.shared.limit = outer.min(self.shared.counts.work.saturating_add(work));
        let result = run(self);
        self.shared.limit = outer;
        match result {
            Err(Stop::Spent) => self.proceed().map(|()| false),
            result => result.map(|()| true),
        }
    }

    /// Grows with every change to a domain or a relation.
    pub fn changes(&self) -> i64 {
        self.shared.variable_log.len(self.store) + self.shared.relation_log.len(self.store)
    }
}

/// Domains and relations.
impl Context<'_> {
    #[inline]
    pub fn contains(&self, x: usize, a: Value) -> bool {
        let variable = &self.network.variables[x];
        variable.int.contains(self.store, variable.values[a as usize])
    }

    #[inline]
    pub fn size(&self, x: usize) -> usize {
        self.store.cell(self.shared.sizes.nth(x)) as usize
    }

    /// Bit `i` tells whether `x` has the value `64 · chunk + i`.
    #[inline]
    pub fn domain_word(&self, x: usize, chunk: usize) -> u64 {
        let variable = &self.network.variables[x];
        let values = &variable.values[64 * chunk..variable.values.len().min(64 * chunk + 64)];
        if values[values.len() - 1].abs_diff(values[0]) == values.len() as u64 - 1 {
            return variable.int.window(self.store, values[0]) & u64::MAX >> (64 - values.len());
        }
        let bit = |(i, &value)| u64::from(variable.int.contains(self.store, value)) << i;
        values.iter().enumerate().map(bit).sum()
    }

    pub fn live_count(&self, r: usize) -> usize {
        self.network.relations[r].live.count(self.store, |_| u64::MAX) as usize
    }

    #[inline]
    pub fn is_live(&self, r: usize, t: usize) -> bool {
        self.network.relations[r].live.words(self.store)[t / 64] >> (t % 64) & 1 == 1
    }

    /// `cause` names at least one relation.
    pub fn remove_value(&mut self, x: usize, a: Value, cause: Cause) -> Run {
        self.blame(cause);
        self.remove(x, a)
    }

    /// For an algorithm that knows a closer reason than whole domains.
    pub fn remove_value_because(&mut self, x: usize, a: Value, reason: impl FnOnce(&mut Explanation)) -> Run {
        self.shared.culprit = None;
        self.store.because(reason);
        self.remove(x, a)
    }

    fn remove(&mut self, x: usize, a: Value) -> Run {
        let variable = &self.network.variables[x];
        variable.int.remove(self.store, variable.values[a as usize])?;
        self.shared.counts.values += self.shared.note(self.store, self.network, x);
        Ok(())
    }

    /// `cause` names at least one relation.
    pub fn fail<T>(&mut self, cause: Cause) -> Run<T> {
        self.blame(cause);
        Ok(self.store.fail()?)
    }

    /// Keeps only the tuples within `mask`, which gives the bits for a word, and fails if none is left.
    /// Tells whether any went.
    #[inline]
    pub fn retain_tuples(&mut self, r: usize, cause: Cause, mask: impl Fn(usize) -> u64) -> Run<bool> {
        self.retain_tuples_with(r, cause, |w, bits| bits & mask(w))
    }

    /// The same, where `keep` is given the live bits of a word too, and returns some of them.
    #[inline]
    pub fn retain_tuples_with(
        &mut self,
        r: usize,
        cause: Cause,
        keep: impl Fn(usize, u64) -> u64,
    ) -> Run<bool> {
        let mut removed = 0;
        self.network.relations[r].live.retain_with(self.store, |w, bits| {
            let kept = keep(w, bits);
            removed += (bits ^ kept).count_ones();
            kept
        });
        self.spend(self.network.relations[r].word_count());
        self.after_removing(r, removed, cause)
    }

    /// Removes the tuples `64 · w + i` for the bits `i` of `bits`, as [`Self::retain_tuples`] does.
    #[inline]
    pub fn remove_tuples(&mut self, r: usize, w: usize, bits: u64, cause: Cause) -> Run<bool> {
        let removed = self.network.relations[r].live.remove(self.store, w, bits);
        self.after_removing(r, removed.count_ones(), cause)
    }

    fn after_removing(&mut self, r: usize, count: u32, cause: Cause) -> Run<bool> {
        if count == 0 {
            return Ok(false);
        }
        self.shared.relation_log.push(self.store, r);
        if !matches!(cause, Cause::Relations([])) {
            self.shared.counts.tuples += u64::from(count);
            self.store.set_cell(self.shared.tightened.nth(r), 1);
            self.store.set_cell(self.shared.any_tightened, 1);
            self.depend(r, cause);
        }
        if self.network.relations[r].live.is_empty(self.store) {
            return self.fail(Cause::Relations(&[r]));
        }
        Ok(true)
    }

    /// Records that what is next inferred from a relation may rest on `cause` too.
    pub fn depend(&mut self, r: usize, cause: Cause) {
        if !self.store.is_explaining() {
            return;
        }
        for w in 0..SET_WORDS {
            let cell = |r: usize| self.shared.dependencies.nth(r * SET_WORDS + w);
            let set = match cause {
                Cause::Relations(others) => {
                    others.iter().fold(self.store.cell(cell(r)), |set, &s| set | self.store.cell(cell(s)))
                }
                Cause::Network => -1,
            };
            self.store.set_cell(cell(r), set);
        }
    }

    /// Makes `cause` the reason in force.
    fn blame(&mut self, cause: Cause) {
        self.shared.culprit = None;
        if let Cause::Relations(&[first, ref others @ ..]) = cause {
            self.depend(first, Cause::Relations(others));
            self.shared.culprit = Some(first);
        }
        self.store.because_of(self.shared.culprit.map_or(WHOLE, |r| r as u32));
    }
}

/// Compact-Table on the shared tuples.
impl Context<'_> {
    /// Makes the whole network GAC, with every live tuple within the domains.
    pub fn gac(&mut self) -> Run {
        self.run_tables(false)
    }

    /// Draws from the relations that were tightened what their own propagators cannot.
    pub fn gac_on_tightened(&mut self) -> Run {
        if self.store.cell(self.shared.any_tightened) == 0 { Ok(()) } else { self.run_tables(true) }
    }

    fn run_tables(&mut self, only_tightened: bool) -> Run {
        let (network, places) = (self.network, self.shared.places.nth(2 * usize::from(only_tightened)));
        self.shared.queue.clear();
        let mut last = usize::MAX;
        loop {
            let (shared, store) = (&mut *self.shared, &mut *self.store);
            let is_wanted =
                |store: &Store, r: usize| !only_tightened || store.cell(shared.tightened.nth(r)) == 1;
            while let Some(x) = shared.variable_log.read(store, places) {
                let relations = network.variables[x].relations.iter();
                relations.filter(|&&r| r != last && is_wanted(store, r)).for_each(|&r| shared.queue.push(r));
            }
            while let Some(r) = shared.relation_log.read(store, places.nth(1)) {
                let revision = network.relations[r].live.revision(store);
                if is_wanted(store, r) && store.cell(shared.filtered.nth(r)) != revision {
                    shared.queue.push(r);
                }
            }
            let Some(r) = shared.queue.pop() else { return Ok(()) };
            self.run_table(r)?;
            last = r;
        }
    }

    fn run_table(&mut self, r: usize) -> Run {
        let relation = &self.network.relations[r];
        let before = relation.live.revision(self.store);
        self.spend(relation.arity() * (8 + relation.word_count()));
        self.blame(Cause::Relations(&[r]));
        if self.store.cell(self.shared.filtered.nth(r)) < 0 {
            self.remove_unlisted(r)?;
        }
        self.shared.tables[r].propagate(self.store)?;
        let after = relation.live.revision(self.store);
        self.store.set_cell(self.shared.filtered.nth(r), after);
        if after != before {
            self.shared.relation_log.push(self.store, r);
        }
        for &x in &relation.scope {
            self.shared.counts.values += self.shared.note(self.store, self.network, x);
        }
        Ok(())
    }

    /// Compact-Table knows nothing of the values that are in no tuple.
    #[cold]
    fn remove_unlisted(&mut self, r: usize) -> Run {
        let relation = &self.network.relations[r];
        for (c, &x) in relation.scope.iter().enumerate() {
            let int = self.network.variables[x].int;
            int.retain(self.store, |_, value| relation.supports.row(c, value).is_some())?;
        }
        Ok(())
    }
}
