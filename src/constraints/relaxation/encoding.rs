//! Columns for atoms, and the rows that tie them to their variables.

use std::collections::{BTreeMap, BTreeSet};

use super::{Column, Expr, MOST_TERMS, RowWriter};
use crate::constraints::relaxation::Place;
use crate::kernel::{Atom, Claim, Signed, State, Var};
use crate::model::{IntSet, VarId};

/// A variable with more values does not get a column for each.
const MOST_VALUES: u64 = 400;
/// Two variables with more values are not compared value by value.
const MOST_ALIGNED: u64 = 16;
/// The most terms that may tie one variable's bound atoms to its value atoms.
const MOST_LINKS: usize = 4096;
/// The most pairs of a variable and a value that one constraint may add.
const MOST_PAIRS: usize = 40_000;

/// The atoms that have columns, by variable and value.
#[derive(Default)]
pub struct Encodings {
    equals: BTreeMap<(Var, i64), Expr>,
    at_least: BTreeMap<(Var, i64), Expr>,
    /// The variables that have a column for each value.
    whole: BTreeSet<VarId>,
}

/// Each value of a variable, with the 0/1 expression that it is taken.
pub type Encoding = Vec<(i64, Expr)>;

/// For each value, the 0/1 expressions that a variable takes it, times that variable's weight.
pub type Takers = BTreeMap<i64, Vec<Expr>>;

/// The weight of the variables that take a value.
pub fn total(takers: &Takers, value: i64) -> Expr {
    takers.get(&value).into_iter().flatten().cloned().sum()
}

impl RowWriter<'_> {
    /// 1 if the atom is true, else 0.
    pub fn atom(&mut self, atom: Atom) -> Expr {
        if let Some(truth) = self.store.truth(atom) {
            return i64::from(truth).into();
        }
        let (var, x) = (atom.var(), atom.var().signed());
        let (min, max) = (self.store.min(x), self.store.max(x));
        if self.store.size(var) == 2 {
            let is_max =
                if (min, max) == (0, 1) { self.signed(x) } else { self.known(var, max, x.equals(max)) };
            return if atom.holds_for(max) { is_max } else { !is_max };
        }
        match atom.claim() {
            Claim::Differs(..) => !self.atom(!atom),
            Claim::AtLeast(side, _) if side.is_negated() => !self.atom(!atom),
            Claim::Equals(_, value) => self.known(var, value, atom),
            Claim::AtLeast(_, from) => match self.store.next_value(x, from).unwrap_or(max) {
                value if value == max => self.atom(x.equals(max)),
                value if self.store.next_value(x, min + 1) == Some(value) => self.atom(x.differs(min)),
                value => self.known(var, value, x.at_least(value)),
            },
        }
    }

    fn known(&mut self, var: Var, value: i64, atom: Atom) -> Expr {
        let Encodings { equals, at_least, .. } = &mut self.encodings;
        let table = if matches!(atom.claim(), Claim::Equals(..)) { equals } else { at_least };
        let columns = &mut self.relaxation.columns;
        let add = || {
            columns.push(Column::Atom(atom));
            Expr::column(columns.len() as u32 - 1)
        };
        table.entry((var, value)).or_insert_with(add).clone()
    }

    fn values(&self, x: Signed) -> impl Iterator<Item = i64> + use<'_> {
        std::iter::successors(Some(self.store.min(x)), move |value| self.store.next_value(x, value + 1))
    }

    /// The number of values, if the variable could be encoded.
    pub fn size(&self, x: VarId) -> Option<usize> {
        match self.places[x.index()] {
            Place::Int(x) => {
                Some(x.size(self.store)).filter(|&size| size <= MOST_VALUES).map(|size| size as usize)
            }
            Place::Atom { .. } => Some(2),
            Place::Derived => None,
        }
    }

    /// A column for each value of the variable, unless it has too many.
    pub fn encoding(&mut self, x: VarId) -> Option<Encoding> {
        let size = self.size(x)?;
        if size > 2
            && self.terms + 2 * self.encodings.equals.len() > MOST_TERMS
            && !self.encodings.whole.contains(&x)
        {
            return None;
        }
        self.encodings.whole.insert(x);
        let values: Vec<i64> = match self.places[x.index()] {
            Place::Int(x) => x.values(self.store).collect(),
            Place::Atom { if_false, if_true, .. } => vec![if_false.min(if_true), if_false.max(if_true)],
            Place::Derived => return None,
        };
        Some(values.into_iter().map(|value| (value, self.equals(x, value))).collect())
    }

    /// 1 if `x = value`, else 0.
    pub fn equals(&mut self, x: VarId, value: i64) -> Expr {
        match self.places[x.index()] {
            _ if !self.model[x].domain.contains(value) => 0.into(),
            Place::Int(x) => self.atom(x.equals(value)),
            Place::Atom { atom, if_true, .. } if value == if_true => self.atom(atom),
            Place::Atom { atom, if_false, .. } if value == if_false => self.atom(!atom),
            Place::Atom { .. } => 0.into(),
            Place::Derived => Expr::unknown(),
        }
    }

    /// For each value that `x` or `y + offset` may take, whether each does. None unless both have few values.
    pub fn aligned_values(&mut self, x: Signed, y: Signed, offset: i64) -> Option<Vec<[Expr; 2]>> {
        let is_small =
            [x, y].iter().all(|side| self.store.size(side.var()) <= MOST_ALIGNED) && self.terms < MOST_TERMS;
        let shifted = self.values(y).map(|value| value.checked_add(offset));
        let values: BTreeSet<i64> =
            is_small.then(|| self.values(x).map(Some).chain(shifted).collect::<Option<_>>())??;
        let mut taken = |side: Signed, value: Option<i64>| match value
            .filter(|&value| self.store.contains(side, value))
        {
            Some(value) => self.atom(side.equals(value)),
            None => 0.into(),
        };
        Some(
            values
                .into_iter()
                .map(|value| [taken(x, Some(value)), taken(y, value.checked_sub(offset))])
                .collect(),
        )
    }

    /// 1 if `x ∈ set`, else 0.
    pub fn within(&mut self, x: VarId, set: &IntSet) -> Option<Expr> {
        self.size(x).filter(|&size| size <= 64)?;
        Some(self.encoding(x)?.into_iter().filter(|value| set.contains(value.0)).map(|value| value.1).sum())
    }

    /// The encodings of all the variables of one constraint, unless they have too many values together.
    pub fn encodings(&mut self, vars: impl Iterator<Item = VarId> + Clone) -> Option<Vec<Encoding>> {
        let unknown = |x: VarId| if self.encodings.whole.contains(&x) { Some(0) } else { self.size(x) };
        vars.clone().map(unknown).sum::<Option<usize>>().filter(|&pairs| pairs <= MOST_PAIRS)?;
        vars.map(|x| self.encoding(x)).collect()
    }

    pub fn takers(&mut self, vars: &[VarId]) -> Option<Takers> {
        self.weighted_takers(&vars.iter().map(|&x| (x, 1)).collect::<Vec<_>>())
    }

    pub fn weighted_takers(&mut self, items: &[(VarId, i64)]) -> Option<Takers> {
        let mut takers = Takers::new();
        for (encoding, item) in self.encodings(items.iter().map(|item| item.0))?.into_iter().zip(items) {
            encoding
                .into_iter()
                .for_each(|(value, taken)| takers.entry(value).or_default().push(taken * item.1));
        }
        Some(takers)
    }

    /// Says that `x = value` just when `taken` is 1, and uses that as the atom's column if it has none yet.
    pub fn identify(&mut self, x: VarId, value: i64, taken: Expr) {
        if let Place::Int(view) = self.places[x.index()]
            && self.model[x].domain.contains(value)
            && let atom = view.equals(value)
            && let Claim::Equals(var, value) = atom.claim()
            && self.store.truth(atom).is_none()
            && self.store.size(var) > 2
        {
            self.encodings.equals.entry((var, value)).or_insert_with(|| taken.clone());
        }
        let same = self.equals(x, value);
        self.equal(taken, same);
    }

    /// Ties the columns of the atoms of each variable to one another, and to the variable.
    pub(super) fn link_atoms(&mut self) {
        let Encodings { equals, at_least, .. } = std::mem::take(&mut self.encodings);
        let mut by_var = BTreeMap::<Var, (Encoding, Encoding)>::new();
        equals
            .into_iter()
            .for_each(|((x, value), taken)| by_var.entry(x).or_default().0.push((value, taken)));
        at_least.into_iter().for_each(|((x, value), met)| by_var.entry(x).or_default().1.push((value, met)));
        for (x, (values, bounds)) in by_var {
            let is_whole = self.store.size(x) == values.len() as u64;
            if is_whole && bounds.is_empty() && self.of_var[x.index()].is_none() {
                // No row speaks of the variable itself.
                self.equal(values.into_iter().map(|value| value.1).sum(), 1.into());
                continue;
            }
            self.link_values(x.signed(), &values);
            self.link_bounds(x.signed(), &bounds);
            if values.is_empty() || values.len() * bounds.len() > MOST_LINKS {
                continue;
            }
            for (bound, met) in bounds {
                let taken = |above: bool| -> Expr {
                    values
                        .iter()
                        .filter(|value| (value.0 >= bound) == above)
                        .map(|value| value.1.clone())
                        .sum()
                };
                if is_whole {
                    self.equal(taken(true), met);
                } else {
                    self.at_most(taken(true), met.clone());
                    self.at_most(taken(false), !met);
                }
            }
        }
    }

    fn link_values(&mut self, x: Signed, values: &Encoding) {
        if values.is_empty() {
            return;
        }
        let value = self.signed(x);
        let any: Expr = values.iter().map(|value| value.1.clone()).sum();
        // The value, were it `default` whenever it is none of those with a column.
        let with_default = |default: i64| {
            let offsets = values
                .iter()
                .map(|(v, taken)| v.checked_sub(default).map_or(Expr::unknown(), |a| taken.clone() * a));
            offsets.sum::<Expr>() + default
        };
        let is_other = |v: i64| values.binary_search_by_key(&v, |value| value.0).is_err();
        let least = self.values(x).find(|&v| is_other(v));
        let Some((least, greatest)) = least.zip(self.values(-x).map(|v| -v).find(|&v| is_other(v))) else {
            self.equal(any, 1.into());
            return self.equal(value, with_default(values[0].0));
        };
        self.at_most(any, 1.into());
        if least == greatest {
            self.equal(value, with_default(least));
        } else {
            self.at_most(with_default(least), value.clone());
            self.at_most(value, with_default(greatest));
        }
    }

    fn link_bounds(&mut self, x: Signed, bounds: &Encoding) {
        let value = self.signed(x);
        let (false, Some((min, max))) = (bounds.is_empty(), self.bounds(&value)) else { return };
        let (mut least, mut greatest) = (Expr::from(min), Expr::from(bounds[0].0 - 1));
        for (i, (bound, met)) in bounds.iter().enumerate() {
            let (before, after) = (i.checked_sub(1).map(|i| &bounds[i]), bounds.get(i + 1));
            least = least + met.clone() * (bound - before.map_or(min, |before| before.0));
            greatest = greatest + met.clone() * (after.map_or(max + 1, |after| after.0) - bound);
            if let Some(before) = before {
                self.at_most(met.clone(), before.1.clone());
            }
        }
        self.at_most(least, value.clone());
        self.at_most(value, greatest);
    }
}
