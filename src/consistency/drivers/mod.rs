//! Algorithms that decide when and where others run (Schneider 2022, §3.3.2). The simple ones are here.
//!
//! None reads the clock: effort is counted, so a seed fixes a run.

pub mod adaptive;
pub mod bandit;
pub mod cluster;
mod subtrees;
pub mod trigger;

use super::graphs::Graph;
use super::setup::Nothing;
use super::{Algorithm, Built, Context, Run, Setup, Spec};

/// The algorithms that a driver is given, on its own part.
fn children(setup: &mut Setup, spec: &Spec) -> Vec<Box<dyn Algorithm>> {
    spec.children().iter().map(|child| setup.build(child, setup.part)).collect()
}

fn only_child(setup: &mut Setup, spec: &Spec) -> Box<dyn Algorithm> {
    setup.build(&spec.children()[0], setup.part)
}

fn maintain_all(algorithms: &mut [Box<dyn Algorithm>], cx: &mut Context) -> Run {
    algorithms.iter_mut().try_for_each(|algorithm| algorithm.maintain(cx))
}

struct Sequence {
    steps: Vec<Box<dyn Algorithm>>,
    repeats: bool,
}

pub fn sequence(setup: &mut Setup, spec: &Spec, repeats: bool) -> Built {
    Ok(Box::new(Sequence { steps: children(setup, spec), repeats }))
}

impl Algorithm for Sequence {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        loop {
            let before = cx.changes();
            self.steps.iter_mut().try_for_each(|step| step.enforce(cx))?;
            if !self.repeats || cx.changes() == before {
                return Ok(());
            }
        }
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        maintain_all(&mut self.steps, cx)
    }
}

/// Runs an algorithm down to a depth, with an allowance for each run.
struct Limited {
    inner: Box<dyn Algorithm>,
    depth: u64,
    work: u64,
}

pub fn root(setup: &mut Setup, spec: &Spec) -> Built {
    Ok(Box::new(Limited { inner: only_child(setup, spec), depth: spec.number("depth"), work: u64::MAX }))
}

pub fn budget(setup: &mut Setup, spec: &Spec) -> Built {
    Ok(Box::new(Limited { inner: only_child(setup, spec), depth: u64::MAX, work: spec.number("work") }))
}

impl Algorithm for Limited {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        if u64::from(cx.store.level()) <= self.depth {
            cx.within(self.work, |cx| self.inner.enforce(cx))?;
        }
        Ok(())
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        self.inner.maintain(cx)
    }
}

/// Builds the algorithm only if the percentage of the pairs of variables that share a relation is in range.
pub fn density(setup: &mut Setup, spec: &Spec) -> Built {
    let (network, part) = (setup.network, setup.part);
    setup.reserve(part.iter().map(|&r| 8 * (network.relations[r].arity() as u64).pow(2)).sum())?;
    let primal = Graph::primal(network, part, &network.variables_of(part));
    let pairs = (primal.len() * primal.len().saturating_sub(1) / 2) as u64;
    let range = spec.number("min") * pairs..=spec.number("max") * pairs;
    Ok(if range.contains(&(100 * primal.edges().count() as u64)) {
        only_child(setup, spec)
    } else {
        Box::new(Nothing)
    })
}
