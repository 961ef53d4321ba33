//! Why each variable, propagator, clause and reason is in the kernel.
//!
//! Nothing that the kernel decides depends on an origin, and recording one adds no work to propagation:
//!
//! | Of | Is kept |
//! |---|---|
//! | A variable or a propagator | In a table by id |
//! | A long clause | In its header, or in its merit if it was learnt |
//! | A binary clause | In its two watchers, in place of a reference to the arena |
//! | A difference or a lazy reason | With the propagator that it names |
//! | A stated reason | With its propagator, whose id stands before its atoms |
//! | An imposed atom | In the reason itself |

use super::trail::Reason;
use super::{Atom, Engine, State, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A variable of the model, or its declared domain.
    Declaration,
    /// The constraint with this index in the model that was lowered.
    Constraint(u32),
    /// Follows from several of the model's constraints together, as a network of tables does.
    Combination,
    /// This new variable is defined to equal an atom.
    Definition(Var),
    /// The sum of the inequalities along a creeping cycle.
    Cycle,
    Relaxation,
    /// A decision, a bound on the objective, a refuted subtree, or the sum of a core.
    Search,
    Learnt,
    /// Learnt by another kernel.
    Imported,
}

/// An origin in 31 bits that are never all set. The lowest two tell its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PackedOrigin(pub u32);

impl Origin {
    #[inline]
    pub(super) fn pack(self) -> PackedOrigin {
        let (number, kind) = match self {
            Self::Constraint(index) => (index, 0),
            Self::Definition(x) => (x.0, 1),
            Self::Declaration => (0, 2),
            Self::Combination => (1, 2),
            Self::Cycle => (2, 2),
            Self::Relaxation => (3, 2),
            Self::Search => (4, 2),
            Self::Learnt => (5, 2),
            Self::Imported => (6, 2),
        };
        assert!(number < 1 << 29, "a kernel holds fewer than 2^29 variables and constraints");
        PackedOrigin(number << 2 | kind)
    }
}

impl PackedOrigin {
    pub fn unpack(self) -> Origin {
        match (self.0 >> 2, self.0 & 3) {
            (index, 0) => Origin::Constraint(index),
            (x, 1) => Origin::Definition(Var(x)),
            (0, _) => Origin::Declaration,
            (1, _) => Origin::Combination,
            (2, _) => Origin::Cycle,
            (3, _) => Origin::Relaxation,
            (4, _) => Origin::Search,
            (5, _) => Origin::Learnt,
            _ => Origin::Imported,
        }
    }
}

/// The part of the kernel that took a step, with its origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The propagator with this id.
    Propagator(usize, Origin),
    Clause(Origin),
    /// The first domain of a variable, or the holes in it.
    Domain(Origin),
    /// An atom that was decided, imposed, or concluded outside any propagator.
    Fact(Origin),
}

impl Source {
    pub fn origin(self) -> Origin {
        let (Self::Propagator(_, origin) | Self::Clause(origin) | Self::Domain(origin) | Self::Fact(origin)) =
            self;
        origin
    }
}

pub(super) struct Origins {
    /// Of whatever is added next.
    pub current: PackedOrigin,
    pub variables: Vec<PackedOrigin>,
    pub propagators: Vec<PackedOrigin>,
}

impl Default for Origins {
    fn default() -> Self {
        Self { current: Origin::Search.pack(), variables: Vec::new(), propagators: Vec::new() }
    }
}

impl Engine {
    /// Gives this origin to the variables, propagators, clauses and imposed atoms that are added from now on. It starts
    /// as [`Origin::Search`].
    pub fn set_origin(&mut self, origin: Origin) {
        self.origins.current = origin.pack();
    }

    /// The same, only for what `add` adds.
    pub fn with_origin<T>(&mut self, origin: Origin, add: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.origins.current, origin.pack());
        let added = add(self);
        self.origins.current = outer;
        added
    }

    /// A new 0/1 variable that is 1 exactly when an undecided atom is true. Only at the root.
    pub fn define_as_atom(&mut self, atom: Atom) -> Var {
        self.with_origin(Origin::Definition(Var(self.store.var_count() as u32)), |engine| {
            let x = engine.new_var(&[(0, 1)]);
            let is_one = x.signed().at_least(1);
            let linked = engine.add_clause([!atom, is_one]).and_then(|()| engine.add_clause([atom, !is_one]));
            debug_assert!(linked.is_ok(), "both atoms are undecided");
            x
        })
    }

    pub fn origin_of_var(&self, x: Var) -> Origin {
        self.origins.variables[x.index()].unpack()
    }

    /// What caused the last conflict.
    pub fn source_of_conflict(&self) -> Source {
        let (refused, reason) = self.store.conflict;
        if self.failed_in_run {
            self.propagator_source(self.store.running)
        } else {
            self.source(reason, refused, &mut 0)
        }
    }

    pub(super) fn propagator_source(&self, id: u32) -> Source {
        Source::Propagator(id as usize, self.origins.propagators[id as usize].unpack())
    }

    /// What inferred an atom for this reason, which is on the trail or in the last conflict.
    ///
    /// A binary clause is looked up in its watch list, from the place `cursor` on. Consecutive events mostly come from
    /// consecutive watchers, so a caller that walks the trail should keep the cursor.
    pub(super) fn source(&self, reason: Reason, atom: Atom, cursor: &mut usize) -> Source {
        match reason {
            Reason::Decision => Source::Fact(Origin::Search),
            Reason::Imposed(origin) => Source::Fact(origin.unpack()),
            Reason::Propagator { id, .. } => self.propagator_source(id),
            Reason::Stated { start, .. } => {
                self.store.author(start).map_or_else(Source::Fact, |id| self.propagator_source(id))
            }
            Reason::Clause(clause) => Source::Clause(self.clauses.origin(clause)),
            Reason::Binary(other) => {
                Source::Clause(self.origin_of_binary(self.clauses.wide.unpack(other), atom, cursor))
            }
            Reason::Holes => Source::Domain(self.origin_of_var(atom.var())),
            Reason::Fixed(at) => {
                let event = &self.store.trail[at as usize];
                self.source(event.reason, event.atom(), cursor)
            }
        }
    }

    /// Of the clause `falsified ∨ implied`. An event may state what was implied in another form, as when `x ≠ v` moves a
    /// bound, so any true literal on the same variable is the second choice.
    fn origin_of_binary(&self, falsified: Atom, implied: Atom, cursor: &mut usize) -> Origin {
        let watchers = self.listeners.existing_watchers(!falsified);
        let start = watchers.len().min(*cursor);
        let find = |fits: &dyn Fn(Atom) -> bool| {
            (start..watchers.len()).chain(0..start).find_map(|at| {
                let origin = watchers[at].binary_origin()?;
                fits(self.clauses.wide.unpack(watchers[at].blocker)).then_some((at, origin))
            })
        };
        let (at, origin) = find(&|literal| literal == implied)
            .or_else(|| find(&|literal| literal.var() == implied.var() && self.store.is_true(literal)))
            .or_else(|| find(&|literal| literal.var() == implied.var()))
            .expect("binary clauses are never dropped");
        *cursor = at;
        origin.unpack()
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Conflict, Cost, Propagator, Status, Store, Subscriptions};
    use super::*;
    use crate::tuning::Tuning;

    /// `condition → consequence`, with a stated reason.
    struct Implies(Atom, Atom);

    impl Propagator for Implies {
        fn subscribe(&self, on: &mut Subscriptions) {
            on.atom(self.0);
        }

        fn cost(&self) -> Cost {
            Cost::Constant
        }

        fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
            if store.is_true(self.0) {
                store.because(|why| why.push(self.0));
                store.set(self.1)?;
            }
            Ok(Status::Fixpoint)
        }
    }

    fn sources(engine: &Engine) -> Vec<(Atom, Source)> {
        let events = engine.store.trail.iter().skip(1);
        events.map(|event| (event.atom(), engine.source(event.reason, event.atom(), &mut 1))).collect()
    }

    #[test]
    fn every_origin_survives_packing() {
        use Origin::*;
        let last = (1 << 29) - 1;
        let numbered = [Constraint(0), Constraint(last), Definition(Var(1)), Definition(Var(last))];
        for origin in numbered.into_iter().chain([
            Declaration,
            Combination,
            Cycle,
            Relaxation,
            Search,
            Learnt,
            Imported,
        ]) {
            assert_eq!(origin.pack().unpack(), origin);
            assert!(origin.pack().0 < (1 << 31) - 1);
        }
    }

    #[test]
    fn each_kind_of_reason_names_its_origin_even_after_the_arena_is_compacted() {
        let mut engine = Engine::new(true, &Tuning::small());
        let [a, b, c, d, e, f, g] = [(); 7].map(|()| engine.new_var(&[(0, 1)]).signed().at_least(1));
        let x = engine.with_origin(Origin::Declaration, |engine| engine.new_var(&[(0, 9)]));
        assert_eq!([a.var(), x].map(|x| engine.origin_of_var(x)), [Origin::Search, Origin::Declaration]);
        let clauses = [vec![!a, b], vec![!a, x.signed().at_least(3)], vec![!a, !b, c]];
        for (index, clause) in (0..).zip(clauses) {
            engine.with_origin(Origin::Constraint(index), |engine| engine.add_clause(clause)).unwrap();
        }
        engine.with_origin(Origin::Constraint(3), |engine| engine.post(|_| Implies(c, d))).unwrap();
        engine.adopt_clause(&[!d, e], 2).unwrap();
        engine.adopt_clause(&[!d, !e, f], 2).unwrap();
        engine.propagate().unwrap();
        engine.reduce();
        engine.decide(a);
        engine.propagate().unwrap();
        engine.with_origin(Origin::Relaxation, |engine| engine.impose(g)).unwrap();
        let expected = [
            (a, Source::Fact(Origin::Search)),
            (b, Source::Clause(Origin::Constraint(0))),
            (x.signed().at_least(3), Source::Clause(Origin::Constraint(1))),
            (c, Source::Clause(Origin::Constraint(2))),
            (d, Source::Propagator(0, Origin::Constraint(3))),
            (e, Source::Clause(Origin::Imported)),
            (f, Source::Clause(Origin::Imported)),
            (g, Source::Fact(Origin::Relaxation)),
        ];
        assert_eq!(sources(&engine), expected);
    }

    #[test]
    fn a_conflict_names_its_clause_and_the_nogood_is_learnt() {
        for length in [2, 3] {
            let mut engine = Engine::new(true, &Tuning::small());
            let decisions: Vec<Atom> =
                (0..length).map(|_| engine.new_var(&[(0, 1)]).signed().at_least(1)).collect();
            let b = engine.new_var(&[(0, 1)]).signed().at_least(1);
            engine.set_origin(Origin::Constraint(7));
            for last in [b, !b] {
                engine.add_clause(decisions.iter().map(|&atom| !atom).chain([last])).unwrap();
            }
            for (k, &atom) in decisions.iter().enumerate() {
                engine.decide(atom);
                assert_eq!(engine.propagate().is_err(), k + 1 == length);
            }
            assert_eq!(engine.source_of_conflict(), Source::Clause(Origin::Constraint(7)));
            let level = engine.analyze().unwrap().asserting;
            engine.learn(level).unwrap();
            assert_eq!(
                sources(&engine).pop(),
                Some((!decisions[length - 1], Source::Clause(Origin::Learnt)))
            );
        }
    }
}
