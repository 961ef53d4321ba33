//! The relations that the algorithms work on: what never changes about them, and a handle on their
//! live tuples. Variables, relations and tuples are known by their indices.

use std::sync::Arc;

use crate::HashMap;
use crate::constraints::table::{LiveTuples, Supports};
use crate::kernel::{Store, Var};
use crate::views::IntVar;

/// A value, by its rank in [`Variable::values`].
pub type Value = u32;

#[derive(Clone)]
pub struct Variable {
    pub int: IntVar,
    /// The domain when the variable joined, ascending.
    pub values: Arc<[i64]>,
    /// Those whose scope it is in, ascending.
    pub relations: Vec<usize>,
    /// Nothing outside the network constrains it, and it is not the objective.
    pub is_private: bool,
}

pub struct Relation {
    /// Ascending, and at least two.
    pub scope: Box<[usize]>,
    /// In lexicographic order, none twice, and at least one.
    tuples: Box<[Value]>,
    /// A tuple that is not live is in no solution. A live one may have lost a value, unless
    /// [`super::Context::gac`] has just run. Only the context shrinks the set.
    pub live: LiveTuples,
    pub supports: Arc<Supports>,
}

impl Relation {
    #[inline]
    pub fn arity(&self) -> usize {
        self.scope.len()
    }

    /// The number of tuples, live or not.
    #[inline]
    pub fn len(&self) -> usize {
        self.supports.tuple_count()
    }

    #[inline]
    pub fn word_count(&self) -> usize {
        self.len().div_ceil(64)
    }

    #[inline]
    pub fn tuple(&self, t: usize) -> &[Value] {
        &self.tuples[t * self.arity()..][..self.arity()]
    }

    pub fn column_of(&self, x: usize) -> Option<usize> {
        self.scope.binary_search(&x).ok()
    }

    /// The columns of some variables of the scope.
    pub fn columns_of(&self, vars: &[usize]) -> Box<[usize]> {
        vars.iter().filter_map(|&x| self.column_of(x)).collect()
    }

    /// The variables that both scopes have, ascending.
    pub fn shared_with(&self, other: &Self) -> Vec<usize> {
        self.scope.iter().copied().filter(|&x| other.column_of(x).is_some()).collect()
    }
}

pub struct Network {
    pub variables: Vec<Variable>,
    pub relations: Vec<Relation>,
}

impl Network {
    /// The variables of some relations, ascending.
    pub fn variables_of(&self, part: &[usize]) -> Vec<usize> {
        let mut vars: Vec<usize> = part.iter().flat_map(|&r| &self.relations[r].scope).copied().collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }
}

/// A table as lowering hands it over.
struct Source {
    vars: Box<[IntVar]>,
    scope: Box<[usize]>,
    tuples: Arc<[i64]>,
}

/// The constraints of a network that is not yet built. It copies no tuple.
#[derive(Default)]
pub struct Blueprint {
    pub(super) variables: Vec<Variable>,
    indices: HashMap<Var, usize>,
    sources: Vec<Source>,
}

impl Blueprint {
    /// Adds a table on two or more distinct variables, whose domains are small enough to list.
    /// The tuples follow one another.
    pub fn add(&mut self, store: &Store, vars: &[IntVar], tuples: Arc<[i64]>) {
        let index = |x: &IntVar| {
            let index = self.variable(store, x.var());
            self.variables[index].relations.push(self.sources.len());
            index
        };
        let scope = vars.iter().map(index).collect();
        self.sources.push(Source { vars: vars.into(), scope, tuples });
    }

    pub(super) fn variable(&mut self, store: &Store, x: Var) -> usize {
        *self.indices.entry(x).or_insert_with(|| {
            let int = IntVar::from(x);
            let values = int.values(store).collect();
            self.variables.push(Variable { int, values, relations: Vec::new(), is_private: false });
            self.variables.len() - 1
        })
    }

    /// Marks the variables that `is_private` accepts.
    pub fn mark_private(&mut self, is_private: impl Fn(Var) -> bool) {
        self.variables.iter_mut().for_each(|x| x.is_private = is_private(x.int.var()));
    }

    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// An estimate of the network's size.
    pub(super) fn bytes(&self) -> u64 {
        // A value's row of supports takes a bit a tuple, or at worst a sparse entry for each of its own.
        let column = |x: usize, count: u64| {
            let values = self.variables[x].values.len() as u64;
            4 * count + (values * count.div_ceil(64) * 8).min(32 * count) + 16 * values
        };
        let relation = |source: &Source| {
            let count = (source.tuples.len() / source.scope.len()) as u64;
            512 + count / 2 + source.scope.iter().map(|&x| column(x, count)).sum::<u64>()
        };
        self.sources.iter().map(relation).sum()
    }

    /// None if a table has no tuple within the domains.
    pub(super) fn build(&self, store: &mut Store) -> Option<Network> {
        let relations = self.sources.iter().map(|source| self.relation(store, source));
        Some(Network { relations: relations.collect::<Option<_>>()?, variables: self.variables.clone() })
    }

    fn relation(&self, store: &mut Store, source: &Source) -> Option<Relation> {
        let arity = source.scope.len();
        let mut columns: Vec<usize> = (0..arity).collect();
        columns.sort_unstable_by_key(|&c| source.scope[c]);
        let scope: Box<[usize]> = columns.iter().map(|&c| source.scope[c]).collect();
        let mut ranks = Vec::with_capacity(source.tuples.len());
        for row in source.tuples.chunks(arity) {
            let start = ranks.len();
            ranks.extend(columns.iter().map_while(|&c| {
                let value = source.vars[c].signed().orient(row[c] - source.vars[c].offset());
                self.variables[source.scope[c]].values.binary_search(&value).ok().map(|rank| rank as Value)
            }));
            if ranks.len() < start + arity {
                ranks.truncate(start);
            }
        }
        let mut rows: Vec<&[Value]> = ranks.chunks(arity).collect();
        rows.sort_unstable();
        rows.dedup();
        rows.first()?;
        let value = |(&rank, &x): (&Value, &usize)| self.variables[x].values[rank as usize];
        let values: Vec<i64> = rows.iter().flat_map(|row| row.iter().zip(&scope).map(value)).collect();
        Some(Relation {
            tuples: rows.concat().into(),
            live: LiveTuples::all(store, rows.len()),
            supports: Supports::new(&values, arity).into(),
            scope,
        })
    }
}
