//! The 0/1 variables that stand for atoms. Each is made when it is first needed.

use crate::HashMap;
use crate::kernel::{Atom, Claim, Engine, State, Store, Var};
use crate::views::{Bounds, IntVar, View};

/// By the lesser of an atom and its negation.
#[derive(Default)]
pub struct Indicators(HashMap<Atom, IntVar>);

impl Indicators {
    /// A 0/1 variable that is 1 when the atom is true. Only at the root.
    pub fn of(&mut self, engine: &mut Engine, atom: Atom) -> IntVar {
        let atom = settled(&engine.store, atom);
        if let Some(truth) = engine.store.truth(atom) {
            return shifted(Var::ZERO.into(), truth.into());
        }
        if let Claim::AtLeast(x, min) = atom.claim()
            && IntVar::from(x).bounds(&engine.store) == Bounds::new(min - 1, min)
            && min.unsigned_abs() <= IntVar::MAX_OFFSET / 4
        {
            return shifted(x.into(), 1 - min);
        }
        let key = atom.min(!atom);
        let of_key = *self.0.entry(key).or_insert_with(|| engine.define_as_atom(key).into());
        if key == atom { of_key } else { shifted(-of_key, 1) }
    }

    /// Each atom that has a variable of its own, with that variable.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, IntVar)> {
        self.0.iter().map(|(&atom, &indicator)| (atom, indicator))
    }
}

/// The atom, or the constant that it has become.
pub fn settled(store: &Store, atom: Atom) -> Atom {
    store.truth(atom).map_or_else(|| store.normalize(atom), |truth| Atom::TRUE.is(truth))
}

/// `x + offset`, for offsets that aliases and constants, which are kept small, add up to.
pub fn shifted(x: IntVar, offset: i64) -> IntVar {
    x.plus(offset).expect("offsets are kept small")
}
