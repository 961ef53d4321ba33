//! The propagator that runs a network's algorithm, once the cheaper propagators are at their fixpoint.

use super::context::Shared;
use super::setup::{Allowance, TooLarge};
use super::{Algorithm, Blueprint, Context, Network, Run, Settings, Setup, Spec, Stop};
use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions, Var};

/// The algorithms count finer steps than the kernel does.
const WORK_PER_KERNEL_UNIT: u64 = 4;

pub struct Enforcer {
    network: Network,
    shared: Shared,
    algorithm: Box<dyn Algorithm>,
    /// Relations that were tightened need Compact-Table, whatever the algorithm does.
    needs_upkeep: bool,
}

impl Enforcer {
    /// None if there is nothing to run. What does not fit in memory is left out, with a warning.
    pub fn new(
        store: &mut Store,
        blueprint: &Blueprint,
        spec: &Spec,
        settings: &Settings,
    ) -> Result<Option<Self>, Conflict> {
        if blueprint.is_empty() {
            return Ok(None);
        }
        let warn = |name: &str, TooLarge(bytes)| {
            if settings.is_quiet {
                return;
            }
            log::warn!(
                "`{name}` needs {} MB or more, and --consistency-memory allows {} MB in all: going on with GAC",
                bytes.div_ceil(1 << 20),
                settings.memory >> 20
            );
        };
        let Some(bytes) = settings.memory.checked_sub(blueprint.bytes()) else {
            warn(spec.row().name, TooLarge(blueprint.bytes()));
            return Ok(None);
        };
        let network = blueprint.build(store).ok_or(Conflict)?;
        let part: Vec<usize> = (0..network.relations.len()).collect();
        let (mut allowance, profile) = (Allowance { bytes, refused: Vec::new() }, settings.profile.as_ref());
        let algorithm = Setup { store, network: &network, part: &part, allowance: &mut allowance, profile }
            .build(spec, &part);
        allowance.refused.dedup_by_key(|refused| refused.0);
        allowance.refused.iter().for_each(|&(name, bytes)| warn(name, bytes));
        if allowance.refused.iter().any(|refused| refused.0 == spec.row().name) && spec.children().is_empty()
        {
            return Ok(None);
        }
        let mut shared = Shared::new(store, &network);
        (0..network.variables.len()).for_each(|x| _ = shared.note(store, &network, x));
        Ok(Some(Self { network, shared, algorithm, needs_upkeep: !spec.is_gac() && !spec.is_auto() }))
    }

    /// The variables that its algorithms advise a free search to decide last.
    pub fn postponed(&self) -> super::Postponed {
        self.shared.postponed.clone()
    }

    fn run(&mut self, store: &mut Store) -> Run {
        let cx = &mut Context { store, network: &self.network, shared: &mut self.shared };
        if !self.needs_upkeep {
            return self.algorithm.enforce(cx);
        }
        let settle = |algorithm: &mut dyn Algorithm, cx: &mut Context| loop {
            cx.gac_on_tightened()?;
            let before = cx.changes();
            algorithm.maintain(cx)?;
            if cx.changes() == before {
                return Run::Ok(());
            }
        };
        settle(&mut *self.algorithm, cx)?;
        loop {
            self.algorithm.enforce(cx)?;
            let before = cx.changes();
            settle(&mut *self.algorithm, cx)?;
            if cx.changes() == before {
                return Ok(());
            }
        }
    }
}

impl Propagator for Enforcer {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (x, variable) in self.network.variables.iter().enumerate() {
            on.tagged(x as u32, |on| on.domain(variable.int.var()));
        }
    }

    fn notify(&mut self, store: &mut Store, x: u32) -> bool {
        self.shared.note(store, &self.network, x as usize) > 0
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        self.shared.status = Status::Fixpoint;
        let (before, result) = (self.shared.counts.work, self.run(store));
        store.work += (self.shared.counts.work - before) / WORK_PER_KERNEL_UNIT;
        match result {
            Err(Stop::Conflict) => Err(Conflict),
            _ => Ok(self.shared.status),
        }
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.shared.explain(&self.network, why, token);
    }

    fn culprits(&self) -> Option<Vec<Var>> {
        let scope = &self.network.relations[self.shared.culprit?].scope;
        Some(scope.iter().map(|&x| self.network.variables[x].int.var()).collect())
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}
