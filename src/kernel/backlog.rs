//! Inferences that a level is still owed, and that each propagation from there on takes up again.
//!
//! A *suspended* propagator was stopped short of its fixpoint, since it kept moving a bound by small steps. It stays so
//! only while that variable is open, so a state in which all variables are fixed has passed every propagator.
//!
//! A *late* atom follows from a nogood at a lower level than the one in which it was set, because the search has backtracked
//! chronologically (after Nadel and Ryvchin 2018). To forget one loses no more than an inference: its clause still watches it.

use super::trail::Reason;
use super::{Atom, Engine, State, Update, Var};

struct Late {
    atom: Atom,
    reason: Reason,
    implied_at: u32,
    set_at: u32,
}

#[derive(Default)]
pub(super) struct Backlog {
    /// Suspended in the present fixpoint, each with the variable that it was moving.
    suspended: Vec<(u32, Var)>,
    /// Suspended at the end of a fixpoint on the way to this node, each after the level of the first such.
    unfinished: Vec<(u32, u32)>,
    /// Those that the last fixpoint left suspended.
    stalled: Vec<u32>,
    /// The first `in_force` are set, in ascending levels.
    late: Vec<Late>,
    in_force: usize,
}

impl Backlog {
    #[inline]
    pub fn is_due(&self) -> bool {
        !self.unfinished.is_empty() || self.in_force < self.late.len()
    }

    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        if !self.unfinished.is_empty() || !self.late.is_empty() {
            self.undo(level);
        }
    }

    fn undo(&mut self, level: u32) {
        self.unfinished.retain(|&(at, _)| at <= level);
        self.stalled.clear();
        self.in_force = self.late[..self.in_force].partition_point(|late| late.set_at <= level);
        self.late.extract_if(self.in_force.., |late| late.implied_at > level).for_each(drop);
    }

    /// The atom was just set at the level `set_at`.
    pub fn note_late(&mut self, atom: Atom, reason: Reason, implied_at: u32, set_at: u32) {
        self.late.insert(self.in_force, Late { atom, reason, implied_at, set_at });
        self.in_force += 1;
    }

    /// The clauses are about to move.
    pub fn forget_clauses(&mut self) {
        let stays = |late: &Late| matches!(late.reason, Reason::Imposed(_));
        self.in_force = self.late[..self.in_force].iter().filter(|late| stays(late)).count();
        self.late.retain(stays);
    }
}

impl Engine {
    /// Whether the last propagation stopped short of its fixpoint, since bounds were creeping.
    #[inline]
    pub fn has_stalled(&self) -> bool {
        !self.backlog.stalled.is_empty()
    }

    /// The open variables of the propagators that were stopped, with repetitions.
    pub fn stalled_vars(&self) -> impl Iterator<Item = Var> {
        let vars = self.backlog.stalled.iter().flat_map(|&id| self.scope(id as usize));
        vars.copied().filter(|x| !self.store.is_fixed(x.signed()))
    }

    /// Sets the late atoms that backtracking has undone, and schedules the unfinished propagators.
    pub(super) fn take_up_backlog(&mut self) -> Update {
        let (backlog, level) = (&mut self.backlog, self.store.level());
        backlog.stalled.clear();
        for &(_, id) in &backlog.unfinished {
            self.propagators[id as usize].recheck();
            self.queue.schedule(id);
        }
        backlog.unfinished.retain(|&(at, _)| at < level);
        for late in &mut backlog.late[backlog.in_force..] {
            (self.store.reason, late.set_at) = (late.reason, level);
            self.store.set(late.atom)?;
        }
        backlog.late.extract_if(backlog.in_force.., |late| late.implied_at == level).for_each(drop);
        backlog.in_force = backlog.late.len();
        Ok(())
    }

    /// Keeps these propagators, each with a variable that it moves, from running. Not those whose notes of events
    /// a conflict would wipe for good.
    pub(super) fn suspend(&mut self, mut culprits: Vec<(u32, Var)>) {
        culprits.extend(&self.backlog.suspended);
        culprits.retain(|&(id, _)| self.may_wait[id as usize] && !self.queue.is_subsumed(id));
        culprits.sort_unstable();
        culprits.dedup_by_key(|culprit| culprit.0);
        self.queue.withhold(&Vec::from_iter(culprits.iter().map(|culprit| culprit.0)));
        self.backlog.suspended = culprits;
    }

    /// Ends a fixpoint that has suspended propagators, and whose result so far is given.
    #[inline]
    pub(super) fn settle_suspended(&mut self, result: Update) -> Update {
        if self.backlog.suspended.is_empty() { result } else { self.resume_or_stall(result) }
    }

    #[cold]
    fn resume_or_stall(&mut self, mut result: Update) -> Update {
        let is_fixed = |engine: &Self, x: Var| engine.store.is_fixed(x.signed());
        while result.is_ok()
            && let Some(at) = self.backlog.suspended.iter().position(|&(_, x)| is_fixed(self, x))
        {
            let (id, _) = self.backlog.suspended.swap_remove(at);
            self.queue.release(id);
            self.queue.schedule(id);
            result = self.reach_fixpoint();
        }
        let Backlog { suspended, unfinished, stalled, .. } = &mut self.backlog;
        stalled.extend(suspended.drain(..).map(|(id, _)| id));
        stalled.iter().for_each(|&id| self.queue.release(id));
        unfinished.extend(stalled.iter().map(|&id| (self.store.level(), id)));
        unfinished.sort_unstable_by_key(|&(level, id)| (id, level));
        unfinished.dedup_by_key(|entry| entry.1);
        result
    }
}
