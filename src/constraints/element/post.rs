//! Array access in one or two dimensions.

use super::{Element, Lookup};
use crate::constraints::arithmetic::Target;
use crate::constraints::{Context, Halt, Posted, Poster, Reification};
use crate::kernel::{Atom, LIMIT};
use crate::model::{Comparison, IntSet, VarId};
use crate::views::{Bounds, IntVar, View};

/// The most entries for which clauses tie two variables value by value.
const BY_CLAUSES: usize = 4096;

/// An index, its first valid value, and the number of valid values.
type Axis = (IntVar, i64, usize);

impl dyn Context + '_ {
    pub fn indexed(&mut self, axes: &[Axis], array: &[VarId], target: Target) -> Posted {
        if array.is_empty() {
            return self.require(!target.reified.if_true);
        }
        if axes.iter().any(|&(index, first, _)| {
            index.plus(-first).is_none() || first.unsigned_abs() > IntVar::MAX_OFFSET / 4
        }) {
            return Err(Halt::Refused("the array's indices are beyond ±2^58"));
        }
        if target.reified.if_true != Atom::TRUE {
            return self.partially_indexed(axes, array, target);
        }
        self.require(!target.reified.if_false)?;
        let mut indices = Vec::new();
        for &(index, first, len) in axes {
            self.confine(index, first, first + len as i64 - 1)?;
            indices.push(self.shifted(index, -first));
        }
        let (index, array): (IntVar, Vec<VarId>) = match (&indices[..], axes) {
            (&[row, column], &[_, (_, _, width)]) => {
                match (row.value(self.store()), column.value(self.store())) {
                    (Some(row), _) => (column, array[row as usize * width..][..width].to_vec()),
                    (_, Some(column)) => {
                        (row, array[column as usize..].iter().copied().step_by(width).collect())
                    }
                    _ => (self.grid_index(row, column, width as u32)?, array.to_vec()),
                }
            }
            _ => (indices[0], array.to_vec()),
        };
        self.element(index, &array, target)
    }

    /// Reads the array at indices that are clamped into it, so that the access is always defined.
    fn partially_indexed(&mut self, axes: &[Axis], array: &[VarId], target: Target) -> Posted {
        let (mut clamped, mut violations) = (Vec::new(), Vec::new());
        for &(index, first, len) in axes {
            let last = first + len as i64 - 1;
            let highest = index.max(self.store()).max(first);
            let (raised, safe) = (self.new_int(first, highest), self.new_int(first, last));
            let (floor, ceiling) = (self.constant(first), self.constant(last));
            self.maximum(vec![index, floor], raised, Reification::ALWAYS)?;
            self.maximum(vec![-raised, -ceiling], -safe, Reification::ALWAYS)?;
            clamped.push((safe, first, len));
            violations.extend([index.at_most(first - 1), index.at_least(last + 1)]);
        }
        let hull = self.ints(array).iter().fold(Bounds::EMPTY, |hull, x| hull.hull(x.bounds(self.store())));
        let (entry, differs) = (self.new_int(hull.min, hull.max), self.new_atom());
        self.indexed(&clamped, array, Target { z: entry, reified: Reification::ALWAYS, ..target })?;
        self.linear([(1, entry), (-1, target.z)], Comparison::Ne, 0, Reification::iff(differs))?;
        violations.push(differs);
        self.any(&violations, target.reified.negated())
    }

    /// The index counts from 0 and lies within the array.
    fn element(&mut self, index: IntVar, array: &[VarId], target: Target) -> Posted {
        let reachable: Vec<i64> = index.values(self.store()).collect();
        if let [only] = reachable[..] {
            let entry = self.int(array[only as usize]);
            return self.linear([(1, entry), (-1, target.z)], Comparison::Eq, 0, Reification::ALWAYS);
        }
        let constants = reachable.iter().map(|&i| Some((i, self.fixed_value(array[i as usize])?))).collect();
        if let Some(entries) = constants {
            return self.lookup(index, entries, target.z, target.by_value);
        }
        let array = self.ints(array);
        let element = Element::new(index, array.into(), target.z, &self.tuning);
        self.post(element)
    }
}

impl Poster {
    /// `row · width + column`.
    fn grid_index(&mut self, row: IntVar, column: IntVar, width: u32) -> Posted<IntVar> {
        if let Some(&known) = self.grid_indices.get(&(row, column, width)) {
            return Ok(known);
        }
        let (store, w) = (&self.engine.store, i64::from(width));
        let cells: IntSet =
            row.values(store).flat_map(|r| column.values(store).map(move |c| r * w + c)).collect();
        let index = self.engine.new_var(cells.ranges()).into();
        self.grid_indices.insert((row, column, width), index);
        if cells.len() > BY_CLAUSES as u64 {
            self.linear([(w.into(), row), (1, column), (-1, index)], Comparison::Eq, 0, Reification::ALWAYS)?;
        } else {
            self.lookup(index, cells.iter().map(|cell| (cell, cell / w)).collect(), row, true)?;
            self.lookup(index, cells.iter().map(|cell| (cell, cell % w)).collect(), column, true)?;
        }
        Ok(index)
    }

    /// `result = f(index)`, where `entries` pairs every value of the index with its image.
    pub fn lookup(
        &mut self,
        index: IntVar,
        mut entries: Vec<(i64, i64)>,
        result: IntVar,
        by_value: bool,
    ) -> Posted {
        for &(i, value) in &entries {
            if value.unsigned_abs() > LIMIT as u64 || !result.contains(self.store(), value) {
                self.require(index.differs(i))?;
            }
        }
        entries.retain(|&(i, _)| index.contains(self.store(), i));
        entries.sort_unstable_by_key(|&(i, value)| (value, i));
        let image: IntSet = entries.iter().map(|entry| entry.1).collect();
        let shares_variable = index.var() == result.var();
        if !(shares_variable || ((by_value || image.len() <= 2) && entries.len() <= BY_CLAUSES)) {
            return self.post_with(|store| Lookup::new(store, index, &entries, result));
        }
        self.member(result, &image, Reification::ALWAYS)?;
        for same in entries.chunk_by(|a, b| a.1 == b.1) {
            let value = same[0].1;
            self.clause(same.iter().map(|&(i, _)| index.equals(i)).chain([result.differs(value)]))?;
            same.iter().try_for_each(|&(i, _)| self.clause([index.differs(i), result.equals(value)]))?;
        }
        Ok(())
    }
}
