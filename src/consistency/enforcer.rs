//! The propagator that runs a network's algorithm, once the cheaper propagators are at their fixpoint.

use super::context::Shared;
use super::setup::{Allowance, TooLarge};
use super::{Algorithm, Blueprint, Context, Network, Run, Settings, Setup, Spec, Stop};
use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};

pub struct Enforcer {
    network: Network,
    shared: Shared,
    algorithm: Box<dyn Algorithm>,
    is_gac: bool,
}

impl Enforcer {
    /// None if there is nothing to run. What does not fit in memory is left out, with a warning.
    pub fn new(store: &mut Store, blueprint: &Blueprint, spec: &Spec, settings: &Settings) -> Option<Self> {
        let warn = |name: &str, TooLarge(bytes)| {
            log::warn!(
                "`{name}` needs {} MB or more, and --consistency-memory allows {} MB in all: going on with GAC",
                bytes.div_ceil(1 << 20),
                settings.memory >> 20
            );
        };
        let Some(bytes) = settings.memory.checked_sub(blueprint.bytes()) else {
            warn(spec.row().name, TooLarge(blueprint.bytes()));
            return None;
        };
        let network = blueprint.build(store)?;
        let part: Vec<usize> = (0..network.relations.len()).collect();
        let (mut allowance, ledger) = (Allowance { bytes, refused: Vec::new() }, settings.ledger.as_ref());
        let algorithm = Setup { store, network: &network, part: &part, allowance: &mut allowance, ledger }
            .build(spec, &part);
        allowance.refused.dedup_by_key(|refused| refused.0);
        allowance.refused.iter().for_each(|&(name, bytes)| warn(name, bytes));
        if allowance.refused.iter().any(|refused| refused.0 == spec.row().name) && spec.children().is_empty()
        {
            return None;
        }
        let mut shared = Shared::new(store, &network);
        (0..network.variables.len()).for_each(|x| _ = shared.note(store, &network, x));
        Some(Self { network, shared, algorithm, is_gac: spec.row().is_gac })
    }

    fn run(&mut self, store: &mut Store) -> Run {
        let cx = &mut Context { store, network: &self.network, shared: &mut self.shared };
        if self.is_gac {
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
        self.shared.is_resting = false;
        match self.run(store) {
            Err(Stop::Conflict) => Err(Conflict),
            _ if self.shared.is_resting => Ok(Status::Subsumed),
            _ => Ok(Status::Fixpoint),
        }
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.shared.explain(&self.network, why, token);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}
