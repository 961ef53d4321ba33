//! What constraints are posted against: a kernel under construction, and the places of the model's variables in it.
//!
//! [`Poster`] speaks only of the kernel's variables and atoms. The `post.rs` of each folder adds to it the
//! methods for that folder's constraints, so that one constraint can be stated in terms of others.

use std::ops::DerefMut;
use std::sync::Arc;

use super::indicators::{self, Indicators};
use super::scheduling::PairOrders;
use super::sets::Sets;
use super::table::{Gathering, Tables};
use crate::HashMap;
use crate::kernel::{Atom, Conflict, Engine, Origin, Propagator, Store, Var};
use crate::model::{IntSet, Model, Strength, VarId};
use crate::tuning::Tuning;
use crate::views::IntVar;

/// Turning a global into clauses and propagators.
pub trait Post {
    /// `reified` is [`Reification::ALWAYS`] unless one of the global's predicates is reifiable. `strength` is
    /// what an annotation asks for.
    fn post(&self, cx: &mut dyn Context, reified: Reification, strength: Strength) -> Posted;
}

/// A [`Poster`] that also knows the model's variables. Each gets its place in the kernel when it is first asked for.
pub trait Context: DerefMut<Target = Poster> {
    fn model(&self) -> &Model;

    fn int(&mut self, x: VarId) -> IntVar;

    /// The atom that a Boolean variable is true.
    fn atom(&mut self, b: VarId) -> Atom;

    /// The value of a variable that the model fixes. Asking gives it no place in the kernel.
    fn fixed_value(&self, x: VarId) -> Option<i64>;

    /// For a variable of the constraint being posted: whether nothing else would notice if it fell within its
    /// bounds, and whether nothing would if it rose.
    fn leeway(&self, x: VarId) -> [bool; 2];
}

impl dyn Context + '_ {
    pub fn ints(&mut self, vars: &[VarId]) -> Vec<IntVar> {
        vars.iter().map(|&x| self.int(x)).collect()
    }

    /// The variables as positions, from 0, in an array of `len` items that is indexed from `first`.
    pub fn positions(&mut self, vars: &[VarId], first: i64, len: usize) -> Posted<Vec<IntVar>> {
        let position = |&x: &VarId| {
            let x = self.int(x);
            self.confine(x, first, first + len as i64 - 1)?;
            x.plus(-first).ok_or(Halt::Refused("the index set lies too far from zero"))
        };
        vars.iter().map(position).collect()
    }
}

/// Why posting cannot go on.
#[derive(Debug)]
pub enum Halt {
    Infeasible,
    /// The constraint is beyond one of Oriel's limits.
    Refused(&'static str),
}

impl Halt {
    pub const NOT_REIFIABLE: Self = Self::Refused("it has no reified form");
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Self {
        Self::Infeasible
    }
}

pub type Posted<T = ()> = Result<T, Halt>;

/// `if_true → relation` and `if_false → ¬relation`. [`Atom::FALSE`] leaves a half out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reification {
    pub if_true: Atom,
    pub if_false: Atom,
}

impl Reification {
    pub const ALWAYS: Self = Self { if_true: Atom::TRUE, if_false: Atom::FALSE };

    pub fn iff(atom: Atom) -> Self {
        Self { if_true: atom, if_false: !atom }
    }

    pub fn only_if(condition: Atom) -> Self {
        Self { if_true: condition, if_false: Atom::FALSE }
    }

    /// The same statement about the relation's negation.
    pub fn negated(self) -> Self {
        Self { if_true: self.if_false, if_false: self.if_true }
    }
}

/// A kernel under construction, with what its constraints share.
pub struct Poster {
    pub engine: Engine,
    pub tuning: Tuning,
    /// The search may branch on variables that the model does not have.
    pub is_search_free: bool,
    /// The search does not need every domain to be up to date to choose a variable.
    pub may_defer: bool,
    pub is_large_schedule: bool,
    /// Shared with the other kernels of the model.
    pub(super) tables: Arc<Tables>,
    /// The tables of each consistency network.
    pub gatherings: Vec<Gathering>,
    /// The one that the constraint being posted belongs to.
    pub current_gathering: usize,
    pub indicators: Indicators,
    pub sets: Sets,
    /// Kept for the linear rows.
    pub orders: PairOrders,
    /// The position in a grid, by row, column and width.
    pub(super) grid_indices: HashMap<(IntVar, IntVar, u32), IntVar>,
}

impl Poster {
    /// The most pairs of a variable and a value that get an atom each in one constraint.
    pub const MOST_PAIRS: u64 = 1 << 18;

    pub fn new(
        engine: Engine,
        tuning: Tuning,
        is_search_free: bool,
        tables: Arc<Tables>,
        sets: Sets,
    ) -> Self {
        let (gatherings, indicators, orders, grid_indices) = Default::default();
        Self {
            engine,
            tuning,
            is_search_free,
            may_defer: false,
            is_large_schedule: false,
            tables,
            gatherings,
            current_gathering: 0,
            indicators,
            sets,
            orders,
            grid_indices,
        }
    }

    pub fn store(&self) -> &Store {
        &self.engine.store
    }

    /// The atom, or the constant that it has become.
    pub fn settled(&self, atom: Atom) -> Atom {
        indicators::settled(self.store(), atom)
    }

    pub fn post(&mut self, propagator: impl Propagator + 'static) -> Posted {
        self.post_with(|_| propagator)
    }

    /// Posts a propagator that needs the store to be built, for its cells or its first state.
    pub fn post_with<P: Propagator + 'static>(&mut self, build: impl FnOnce(&mut Store) -> P) -> Posted {
        Ok(self.engine.post(build)?)
    }

    pub fn clause(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Posted {
        Ok(self.engine.add_clause(atoms)?)
    }

    /// Makes the atom true at the root.
    pub fn require(&mut self, atom: Atom) -> Posted {
        Ok(self.engine.impose(atom)?)
    }

    /// Removes the values of `x` outside `min..=max`.
    pub fn confine(&mut self, x: IntVar, min: i64, max: i64) -> Posted {
        self.require(x.at_least(min))?;
        self.require(x.at_most(max))
    }

    /// A new variable of the kernel for one of the model, whichever constraint needs it first.
    pub fn declare(&mut self, ranges: &[(i64, i64)]) -> IntVar {
        self.engine.with_origin(Origin::Declaration, |engine| engine.new_var(ranges)).into()
    }

    pub fn constant(&mut self, value: i64) -> IntVar {
        let near_zero =
            IntVar::from(Var::ZERO).plus(value).filter(|_| value.unsigned_abs() <= IntVar::MAX_OFFSET / 4);
        near_zero.unwrap_or_else(|| self.engine.new_var(&[(value, value)]).into())
    }

    /// A variable that the model does not have. The range is not empty.
    pub fn new_int(&mut self, min: i64, max: i64) -> IntVar {
        if min == max { self.constant(min) } else { self.engine.new_var(&[(min, max)]).into() }
    }

    pub fn new_atom(&mut self) -> Atom {
        self.new_int(0, 1).at_least(1)
    }

    /// `x + offset`, for offsets that aliases and constants, which are kept small, add up to.
    pub fn shifted(&self, x: IntVar, offset: i64) -> IntVar {
        super::indicators::shifted(x, offset)
    }

    /// A 0/1 variable that is 1 when the atom is true.
    pub fn indicator(&mut self, atom: Atom) -> IntVar {
        self.indicators.of(&mut self.engine, atom)
    }

    /// The values that some variable has.
    pub fn union_of(&self, vars: &[IntVar]) -> IntSet {
        let (store, mut ranges) = (self.store(), Vec::new());
        for x in vars {
            let bounds = x.root_bounds(store);
            let mut from = Some(bounds.min);
            while let Some(min) = from {
                let max = x.next_hole(store, min).map_or(bounds.max, |hole| hole - 1);
                ranges.push((min, max));
                from = x.next_value(store, max + 1);
            }
        }
        IntSet::from_ranges(ranges)
    }
}
