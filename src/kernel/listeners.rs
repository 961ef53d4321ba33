//! Who hears of an event: the subscribers of a variable, and the watchers of single atoms.
//!
//! Watchers are filed by the value of their atom, so an event visits only those that it crossed.

use thin_vec::ThinVec;

use super::clauses::ClauseRef;
use super::flat::Flat;
use super::literal::Literal;
use super::origin::PackedOrigin;
use super::{Atom, Budget, Claim, Signed, Var};

/// The widest domain that gets a watch list for every value.
const DENSE_SPAN: u64 = 256;

#[derive(Clone, Copy)]
pub(super) enum Wake {
    Always,
    Notify(u32),
    Spend { budget: Budget, weight: u32 },
}

#[derive(Clone, Copy)]
pub(super) struct Subscriber {
    pub propagator: u32,
    pub wake: Wake,
}

/// A clause, or a propagator, that waits for one atom to become true.
#[derive(Clone, Copy)]
pub(super) struct Watcher {
    /// Another literal of the clause: while it is true, the clause need not be read.
    pub blocker: Literal,
    pub clause: ClauseRef,
}

impl Watcher {
    /// From here on, a reference is the origin of a binary clause, and the blocker is the whole rest of that.
    pub const BINARY: ClauseRef = ClauseRef(1 << 31);
    /// In place of a clause: the blocker holds a subscriber.
    pub const PROPAGATOR: ClauseRef = ClauseRef(u32::MAX);

    #[inline]
    pub fn binary(origin: PackedOrigin) -> ClauseRef {
        ClauseRef(Self::BINARY.0 + origin.0)
    }

    /// None unless it watches a binary clause.
    pub fn binary_origin(self) -> Option<PackedOrigin> {
        (Self::BINARY..Self::PROPAGATOR)
            .contains(&self.clause)
            .then(|| PackedOrigin(self.clause.0 - Self::BINARY.0))
    }

    pub fn waking(subscriber: Subscriber) -> Self {
        let value = if let Wake::Notify(tag) = subscriber.wake { tag as i32 } else { -1 };
        Self { blocker: Literal { key: subscriber.propagator, value }, clause: Self::PROPAGATOR }
    }

    #[inline]
    pub fn subscriber(self) -> Subscriber {
        Subscriber {
            propagator: self.blocker.key,
            wake: u32::try_from(self.blocker.value).map_or(Wake::Always, Wake::Notify),
        }
    }
}

/// The watch lists of one kind of atom on one variable.
#[derive(Default)]
pub(super) enum Lists {
    #[default]
    None,
    /// The one bound that a variable of two values can take.
    Single(Vec<Watcher>),
    Dense {
        first: i64,
        lists: Box<[Vec<Watcher>]>,
    },
    /// Sorted by value.
    Sparse(Vec<(i64, Vec<Watcher>)>),
}

impl Lists {
    /// The first of the values `from..=to` that has a watcher.
    #[inline(always)]
    pub fn next(&self, from: i64, to: i64) -> Option<i64> {
        match self {
            Self::None => None,
            Self::Single(list) => (from <= to && !list.is_empty()).then_some(to),
            Self::Dense { first, lists } => {
                let crossed = &lists[(from - *first) as usize..(to + 1 - *first) as usize];
                crossed.iter().position(|list| !list.is_empty()).map(|i| from + i as i64)
            }
            Self::Sparse(lists) => {
                let crossed = lists[lists.partition_point(|&(value, _)| value < from)..].iter();
                crossed
                    .take_while(|(value, _)| *value <= to)
                    .find(|(_, list)| !list.is_empty())
                    .map(|(value, _)| *value)
            }
        }
    }

    #[inline(always)]
    fn list(&mut self, value: i64) -> &mut Vec<Watcher> {
        match self {
            Self::None => unreachable!("the lists were not laid out"),
            Self::Single(list) => list,
            Self::Dense { first, lists } => &mut lists[(value - *first) as usize],
            Self::Sparse(lists) => Self::sparse_list(lists, value),
        }
    }

    fn get(&self, value: i64) -> &[Watcher] {
        match self {
            Self::None => &[],
            Self::Single(list) => list,
            Self::Dense { first, lists } => &lists[(value - *first) as usize],
            Self::Sparse(lists) => {
                lists.binary_search_by_key(&value, |list| list.0).map_or(&[], |at| &lists[at].1)
            }
        }
    }

    #[inline(never)]
    fn sparse_list(lists: &mut Vec<(i64, Vec<Watcher>)>, value: i64) -> &mut Vec<Watcher> {
        let at = lists.binary_search_by_key(&value, |&(value, _)| value).unwrap_or_else(|at| {
            lists.insert(at, (value, Vec::new()));
            at
        });
        &mut lists[at].1
    }

    #[cold]
    fn laid_out(atom: Atom, (min, max): (i64, i64)) -> Self {
        let span = max.abs_diff(min) + 1;
        let first = match atom.claim() {
            Claim::AtLeast(..) if span == 2 => return Self::Single(Vec::new()),
            Claim::AtLeast(x, _) if x.is_negated() => -max,
            _ => min,
        };
        if span <= DENSE_SPAN {
            Self::Dense { first, lists: vec![Vec::new(); span as usize].into() }
        } else {
            Self::Sparse(Vec::new())
        }
    }

    fn for_each(&mut self, visit: &mut impl FnMut(&mut Vec<Watcher>)) {
        match self {
            Self::None => {}
            Self::Single(list) => visit(list),
            Self::Dense { lists, .. } => lists.iter_mut().for_each(visit),
            Self::Sparse(lists) => lists.retain_mut(|(_, list)| {
                visit(list);
                !list.is_empty()
            }),
        }
    }
}

/// `condition → x + other ≤ max`, filed under `x`.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub other: Signed,
    /// The one that explains.
    pub propagator: u32,
    pub condition: Literal,
    pub max: i64,
}

/// All who listen to one kind of event on one variable, in one cache line.
#[derive(Default)]
pub(super) struct Audience {
    pub lists: Lists,
    /// Propagators that every event wakes.
    pub plain: ThinVec<u32>,
    pub choosy: ThinVec<Subscriber>,
    pub differences: ThinVec<Difference>,
}

impl Audience {
    pub fn subscribe(&mut self, subscriber: Subscriber) {
        match subscriber.wake {
            Wake::Always if self.plain.last() == Some(&subscriber.propagator) => {}
            Wake::Always => self.plain.push(subscriber.propagator),
            _ => self.choosy.push(subscriber),
        }
    }
}

#[derive(Default)]
pub(super) struct ValueAudiences {
    pub fix: Audience,
    pub removal: Audience,
}

#[derive(Default)]
pub(super) struct Listeners {
    /// By signed variable.
    pub bounds: Flat<Audience>,
    /// By variable. Most variables, and all Booleans, have none.
    pub values: Flat<Option<Box<ValueAudiences>>>,
    /// Those who hear that the search is about to branch on a variable.
    pub before_branching: crate::HashMap<Var, Vec<Subscriber>>,
    /// The first bounds of each variable, within which every watched value lies.
    declared: Vec<(i64, i64)>,
}

impl Listeners {
    pub fn add_var(&mut self, min: i64, max: i64) {
        self.bounds.extend([Audience::default(), Audience::default()]);
        self.values.extend([None]);
        self.declared.push((min, max));
    }

    #[inline]
    pub fn on_bound(&mut self, x: Signed) -> &mut Audience {
        &mut self.bounds[x.index()]
    }

    #[inline]
    pub fn on_fix(&mut self, x: Var) -> &mut Audience {
        &mut self.values[x.index()].get_or_insert_default().fix
    }

    #[inline]
    pub fn on_removal(&mut self, x: Var) -> &mut Audience {
        &mut self.values[x.index()].get_or_insert_default().removal
    }

    /// Those who wait for `atom`, which the variable's first bounds leave open, to become true.
    #[inline(always)]
    pub fn watchers(&mut self, atom: Atom) -> &mut Vec<Watcher> {
        let lists = match atom.claim() {
            Claim::AtLeast(x, _) => &mut self.bounds[x.index()].lists,
            Claim::Equals(x, _) => &mut self.values[x.index()].get_or_insert_default().fix.lists,
            Claim::Differs(x, _) => &mut self.values[x.index()].get_or_insert_default().removal.lists,
        };
        if matches!(lists, Lists::None) {
            *lists = Lists::laid_out(atom, self.declared[atom.var().index()]);
        }
        lists.list(atom.value)
    }

    /// The same without making a list where there is none.
    pub fn existing_watchers(&self, atom: Atom) -> &[Watcher] {
        let audience = match atom.claim() {
            Claim::AtLeast(x, _) => Some(&self.bounds[x.index()]),
            Claim::Equals(x, _) => self.values[x.index()].as_ref().map(|both| &both.fix),
            Claim::Differs(x, _) => self.values[x.index()].as_ref().map(|both| &both.removal),
        };
        audience.map_or(&[], |audience| audience.lists.get(atom.value))
    }

    pub fn for_each_list(&mut self, mut visit: impl FnMut(&mut Vec<Watcher>)) {
        let on_values = self.values.iter_mut().flatten().flat_map(|both| [&mut both.fix, &mut both.removal]);
        for audience in self.bounds.iter_mut().chain(on_values) {
            audience.lists.for_each(&mut visit);
        }
    }
}
