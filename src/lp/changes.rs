//! Which columns may have other bounds than when the simplex last heard of them.
//!
//! The relaxation subscribes to nothing, so that it costs nothing while it is off. It reads the trail
//! instead, and keeps a stack of what it read, whose undone part tells what backtracking restored.

use super::program::Program;
use crate::kernel::{Cell, Store, Var};

pub struct Changes {
    /// By variable: its columns are `columns[starts[x]..starts[x + 1]]`.
    starts: Vec<u32>,
    columns: Vec<u32>,
    /// By variable: the last call that visited it.
    visited: Vec<u32>,
    calls: u32,
    stack: Vec<Var>,
    /// How much of the stack, and in the next cell how much of the trail, still holds.
    read: Cell,
}

impl Changes {
    pub fn new(program: &Program, store: &mut Store) -> Self {
        let owners =
            (0..).zip(&program.relaxation.columns).filter_map(|(i, column)| Some((column.var()?, i)));
        let mut owners: Vec<(Var, u32)> = owners.collect();
        owners.sort_unstable();
        let mut starts = vec![0; store.var_count() + 1];
        owners.iter().for_each(|owner| starts[owner.0.index() + 1] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        Self {
            starts,
            columns: owners.into_iter().map(|owner| owner.1).collect(),
            visited: vec![0; store.var_count()],
            calls: 0,
            stack: Vec::new(),
            read: store.new_cells([0, 1]),
        }
    }

    /// None for a variable that was made after the relaxation.
    pub fn columns_of(&self, x: Var) -> &[u32] {
        let ends = self.starts.get(x.index()..x.index() + 2);
        ends.map_or(&[], |ends| &self.columns[ends[0] as usize..ends[1] as usize])
    }

    pub fn pass_on(&mut self, program: &mut Program, store: &mut Store) {
        if store.level() == 0 {
            self.stack.clear();
            return program.follow_all(store);
        }
        let (kept, position) = (store.cell(self.read) as usize, store.cell(self.read.nth(1)) as usize);
        let undone = self.stack.split_off(kept);
        self.calls = self.calls.wrapping_add(1);
        for atom in store.changes_from(position) {
            if self.visit(atom.var(), program, store) {
                self.stack.push(atom.var());
            }
        }
        for x in undone {
            self.visit(x, program, store);
        }
        program.work += (store.trail_len() - position) as u64 / 2 + 5;
        store.set_cell(self.read, self.stack.len() as i64);
        store.set_cell(self.read.nth(1), store.trail_len() as i64);
    }

    fn visit(&mut self, x: Var, program: &mut Program, store: &Store) -> bool {
        let is_new = !self.columns_of(x).is_empty()
            && std::mem::replace(&mut self.visited[x.index()], self.calls) != self.calls;
        if is_new {
            self.columns_of(x).iter().for_each(|&column| program.follow(column, store));
            program.work += 1 + self.columns_of(x).len() as u64;
        }
        is_new
    }
}
