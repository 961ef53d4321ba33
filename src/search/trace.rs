//! Watching a search from outside. A tracer only reads, so a traced search takes the same steps as any other.

use crate::kernel::{Atom, Engine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The store is at a fixpoint, and the atom is about to be decided.
    Decide(Atom),
    /// The store holds a conflict.
    Fail,
    /// The conflict has been analysed, and gave [`Engine::learnt_clause`].
    Learn,
    /// The store is about to go back to this level.
    Backtrack(u32),
    /// The search is about to start again from the root.
    Restart,
    /// The store holds a solution.
    Solution,
}

pub trait Tracer: Send {
    fn step(&mut self, step: Step, engine: &Engine);
}

/// Those who watch a search: as a rule, nobody.
#[derive(Default)]
pub struct Tracers(pub Vec<Box<dyn Tracer>>);

impl Tracers {
    #[inline]
    pub fn note(&mut self, step: Step, engine: &Engine) {
        if !self.0.is_empty() {
            self.tell(step, engine);
        }
    }

    #[cold]
    fn tell(&mut self, step: Step, engine: &Engine) {
        self.0.iter_mut().for_each(|tracer| tracer.step(step, engine));
    }
}
