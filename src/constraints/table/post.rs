//! Tables: clauses for a few Booleans, a bit matrix for two narrow variables, else Compact-Table.

use std::sync::Arc;

use super::binary::BinaryTable;
use super::negative_table::NegativeTable;
use super::{CompactTable, Table, Tuples, ValidTuples};
use crate::HashMap;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, State};
use crate::model::Strength;
use crate::views::{IntVar, View};

/// The most two-valued variables whose truth table is turned into clauses: it must fit a word.
const MOST_BOOLEANS: usize = 6;
/// Beyond this many clauses, a propagator is quicker.
const MOST_CLAUSES: usize = 40;

impl Post for Table {
    fn post(&self, cx: &mut dyn Context, reified: Reification, _: Strength) -> Posted {
        let vars = cx.ints(&self.vars);
        cx.model_table(&vars, &self.tuples, reified)
    }
}

impl Poster {
    /// The variables, at least one, equal one of the tuples, which follow one another in `tuples`.
    /// Variables may be fixed or repeated; values are within `±LIMIT`.
    pub fn table(&mut self, vars: &[IntVar], tuples: &[i64], reified: Reification) -> Posted {
        let tuples = self.tables.intern(tuples, vars.len());
        self.any_table(vars, &tuples, reified)
    }

    fn model_table(&mut self, vars: &[IntVar], tuples: &Arc<[i64]>, reified: Reification) -> Posted {
        let interned = self.tables.intern_named(tuples, vars.len());
        self.any_table(vars, &interned, reified)
    }

    /// Projects away the columns of fixed variables, and of all but the first place of each variable.
    fn any_table(&mut self, vars: &[IntVar], tuples: &Arc<Tuples>, reified: Reification) -> Posted {
        let (store, mut places) = (&self.engine.store, HashMap::default());
        let firsts: Vec<usize> = (0..vars.len()).map(|c| *places.entry(vars[c].var()).or_insert(c)).collect();
        let open: Vec<usize> =
            (0..vars.len()).filter(|&c| firsts[c] == c && !vars[c].is_fixed(store)).collect();
        if open.len() == vars.len() {
            return self.plain_table(vars, tuples, reified);
        }
        let is_possible = |row: &&[i64]| {
            let agrees = |c: usize| vars[c].equals(row[c]) == vars[firsts[c]].equals(row[firsts[c]]);
            (0..vars.len()).all(|c| {
                agrees(c) && (firsts[c] == c && !vars[c].is_fixed(store) || vars[c].contains(store, row[c]))
            })
        };
        let mut rows = tuples.rows().filter(is_possible);
        if open.is_empty() {
            let holds = rows.next().is_some();
            return self.any(&[Atom::TRUE.is(holds)], reified);
        }
        let projected: Vec<i64> = rows.flat_map(|row| open.iter().map(|&c| row[c])).collect();
        self.table(&open.iter().map(|&c| vars[c]).collect::<Vec<_>>(), &projected, reified)
    }

    /// No variable is repeated.
    fn plain_table(&mut self, vars: &[IntVar], tuples: &Arc<Tuples>, reified: Reification) -> Posted {
        if tuples.values.is_empty() {
            return self.require(!reified.if_true);
        }
        if let [x] = *vars {
            return self.member(x, &tuples.columns[0], reified);
        }
        if !self.store().is_false(reified.if_true) {
            self.positive_table(reified.if_true, vars, tuples)?;
        }
        let condition = reified.if_false;
        if self.store().is_false(condition) || self.table_as_clauses(condition, vars, tuples, false)? {
            return Ok(());
        }
        self.post_with(|store| NegativeTable {
            condition,
            valid: ValidTuples::new(store, vars, tuples.supports()),
        })
    }

    fn positive_table(&mut self, condition: Atom, vars: &[IntVar], tuples: &Arc<Tuples>) -> Posted {
        for (&x, column) in vars.iter().zip(&tuples.columns) {
            self.member(x, column, Reification { if_true: condition, if_false: Atom::FALSE })?;
        }
        if self.store().is_true(condition)
            && let Some(gathering) = self.gatherings.get_mut(self.current_gathering)
            && gathering.take(&self.engine.store, vars, tuples)
        {
            return Ok(());
        }
        self.own_propagator(condition, vars, tuples)
    }

    /// The variables have only values that are in a tuple, if the condition holds.
    pub fn own_propagator(&mut self, condition: Atom, vars: &[IntVar], tuples: &Tuples) -> Posted {
        if self.table_as_clauses(condition, vars, tuples, true)? {
            return Ok(());
        }
        if let [x, y] = *vars
            && self.store().is_true(condition)
            && let Some(matrix) = tuples.matrix()
        {
            return self.post(BinaryTable { vars: [x, y], matrix });
        }
        self.post_with(|store| {
            let valid = ValidTuples::new(store, vars, tuples.supports());
            CompactTable::new(store, condition, valid)
        })
    }

    /// Posts the prime implicates, on which unit propagation is domain consistent, if the variables have
    /// two values each and the clauses are few. Tells whether it did.
    fn table_as_clauses(
        &mut self,
        condition: Atom,
        vars: &[IntVar],
        tuples: &Tuples,
        positive: bool,
    ) -> Posted<bool> {
        let store = self.store();
        if vars.len() > MOST_BOOLEANS || vars.iter().any(|x| x.size(store) > 2) {
            return Ok(false);
        }
        // Bit `c` of an assignment tells whether variable `c` is above its minimum.
        let assignment = |row: &[i64]| {
            let bit = |c: usize| {
                vars[c].contains(store, row[c]).then(|| u32::from(row[c] > vars[c].min(store)) << c)
            };
            (0..vars.len()).map(bit).sum::<Option<u32>>()
        };
        let listed = tuples.rows().filter_map(assignment).fold(0, |listed, a| listed | 1 << a);
        let cubes = prime_cubes(vars.len(), if positive { listed } else { !listed });
        if cubes.len() > MOST_CLAUSES {
            return Ok(false);
        }
        let above: Vec<Atom> = vars.iter().map(|x| x.at_least(x.min(store) + 1)).collect();
        for (scope, values) in cubes {
            let escapes =
                (0..vars.len()).filter(|c| scope >> c & 1 == 1).map(|c| above[c].is(values >> c & 1 == 0));
            self.clause(escapes.chain([!condition]))?;
        }
        Ok(true)
    }
}

/// The minimal partial assignments, as a scope and its values, that no allowed assignment extends.
fn prime_cubes(arity: usize, allowed: u64) -> Vec<(u32, u32)> {
    let assignments = || 0..1u32 << arity;
    let projection = |scope: u32| {
        assignments().filter(|a| allowed >> a & 1 == 1).fold(0u64, |bits, a| bits | 1 << (a & scope))
    };
    let projections: Vec<u64> = assignments().map(projection).collect();
    let extends = |scope: u32, values: u32| projections[scope as usize] >> (values & scope) & 1 == 1;
    let is_prime = |&(scope, values): &(u32, u32)| {
        values & !scope == 0
            && !extends(scope, values)
            && (0..arity).all(|c| scope >> c & 1 == 0 || extends(scope ^ 1 << c, values))
    };
    assignments().flat_map(|scope| (0..=scope).map(move |values| (scope, values))).filter(is_prime).collect()
}
