//! `--cp-profiler`: streams the search tree to the profiler of MiniZinc's IDE.
//!
//! A node is one fixpoint. A decision is the first child of the node that takes it; the second is whatever the
//! search goes on with when it comes back to that level, and is marked as skipped if it jumps past. Each restart
//! begins a tree.

mod derivations;
mod wire;

use std::io;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use crate::kernel::{Atom, Engine};
use crate::lower::Legend;
use crate::model::Model;
use crate::search::{Step, Tracer};
use derivations::Derivations;
use wire::{Connection, Edge, Status};

/// How long the end of a run waits for a profiler that has fallen behind.
const PATIENCE: Duration = Duration::from_secs(1);

/// The argument of `--cp-profiler`. There is no host: the profiler is on this machine.
#[derive(Clone, Copy, Debug)]
pub struct Address {
    execution: i32,
    port: u16,
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse =
            |(id, port): (&str, &str)| Some(Self { execution: id.parse().ok()?, port: port.parse().ok()? });
        text.split_once(',').and_then(parse).ok_or("expected an execution id and a port, as in 1,6565")
    }
}

pub struct Profiler {
    /// None once the profiler has gone, or the run has ended.
    tree: Mutex<Option<Tree>>,
    /// The lock is not fair, so the search has to be told to leave it alone.
    is_closing: AtomicBool,
}

struct Tree {
    connection: Connection,
    /// By level: the node that decided, and its decision.
    open: Vec<(i32, Atom)>,
    /// The edge to the node being propagated. With none, that node is a root.
    next: Option<Edge>,
    /// A failed node waits for its nogood.
    has_failed: bool,
    /// What the last nogood is about to assert.
    asserted: Option<Atom>,
    legend: Legend,
    derivations: Derivations,
}

impl Profiler {
    pub fn connect(Address { execution, port }: Address, name: &str) -> Result<Self, String> {
        let connection = Connection::open(port, execution, name)
            .map_err(|error| format!("cannot reach a profiler on port {port}: {error}"))?;
        let (open, legend, derivations) = Default::default();
        let tree =
            Tree { connection, open, next: None, has_failed: false, asserted: None, legend, derivations };
        Ok(Self { tree: Mutex::new(Some(tree)), is_closing: AtomicBool::new(false) })
    }

    /// The tracer for a new search on the model, whose atoms `legend` names.
    pub fn tracer(&'static self, legend: Legend, model: &Model) -> Box<dyn Tracer> {
        self.change(|tree| {
            tree.abandon()?;
            (tree.legend, tree.derivations) = (legend, Derivations::new(model));
            Ok(())
        });
        Box::new(self)
    }

    /// Tells the profiler that the run is over.
    pub fn finish(&'static self) {
        self.is_closing.store(true, Ordering::Relaxed);
        let (done, wait) = mpsc::channel();
        let close = move || {
            let tree = self.lock().take();
            // Nobody is left to mind if this fails.
            let _ = done.send(tree.map(|mut tree| tree.abandon().and_then(|()| tree.connection.close())));
        };
        if thread::Builder::new().spawn(close).is_ok() {
            let _ = wait.recv_timeout(PATIENCE);
        }
    }

    fn change(&self, change: impl FnOnce(&mut Tree) -> io::Result<()>) {
        if self.is_closing.load(Ordering::Relaxed) {
            return;
        }
        let mut tree = self.lock();
        if let Some(Err(error)) = tree.as_mut().map(change) {
            *tree = None;
            log::warn!("the search goes on without the profiler: {error}");
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Tree>> {
        self.tree.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Tracer for &'static Profiler {
    fn step(&mut self, step: Step, engine: &Engine) {
        self.change(|tree| tree.step(step, engine));
    }
}

impl Tree {
    fn step(&mut self, step: Step, engine: &Engine) -> io::Result<()> {
        if step == Step::Learn {
            let atoms: Vec<_> = engine.learnt_clause().iter().map(|&atom| self.legend.atom(atom)).collect();
            self.asserted = engine.learnt_clause().first().copied();
            let (nogood, info) = (atoms.join(" \\/ "), self.derivations.info(engine, &self.legend));
            self.has_failed = false;
            let node = self.connection.node(self.next.take().as_ref(), Status::Failed, &nogood, &info)?;
            self.derivations.note(engine.learnt_clause(), node);
            return Ok(());
        }
        self.send_failure()?;
        match step {
            Step::Decide(atom) => {
                let parent = self.send(Status::Branch)?;
                self.open.push((parent, atom));
                self.next = Some(Edge { parent, child: 0, label: self.legend.atom(atom) });
            }
            Step::Fail => self.has_failed = true,
            Step::Learn => {}
            Step::Solution => drop(self.send(Status::Solved)?),
            Step::Backtrack(level) => self.backtrack(level as usize)?,
            Step::Restart => self.abandon()?,
        }
        Ok(())
    }

    fn backtrack(&mut self, level: usize) -> io::Result<()> {
        let asserted = self.asserted.take();
        while self.open.len() > level
            && let Some((parent, decision)) = self.open.pop()
        {
            self.skip()?;
            let atom = asserted.filter(|_| self.open.len() == level).unwrap_or(!decision);
            self.next = Some(Edge { parent, child: 1, label: self.legend.atom(atom) });
        }
        Ok(())
    }

    /// Closes the tree: whatever is still open in it will not be searched.
    fn abandon(&mut self) -> io::Result<()> {
        self.send_failure()?;
        self.backtrack(0)?;
        self.skip()
    }

    fn skip(&mut self) -> io::Result<()> {
        if self.next.is_some() {
            self.send(Status::Skipped)?;
        }
        Ok(())
    }

    fn send_failure(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.has_failed) {
            self.send(Status::Failed)?;
        }
        Ok(())
    }

    fn send(&mut self, status: Status) -> io::Result<i32> {
        Ok(self.connection.node(self.next.take().as_ref(), status, "", "")?.node)
    }
}
