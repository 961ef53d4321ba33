//! Gathers the constraints that each consistency spec applies to, and posts a network for them.
//!
//! Tables join as they are. Under a spec that was asked for, small constraints in intension join too.

use super::{Error, Lowering, Posted};
use crate::consistency::{Blueprint, Enforcer, Postponed, Settings, Spec, overlapping};
use crate::constraints::table::{Gathering, Table};
use crate::kernel::{Atom, Var};
use crate::model::{Control, Goal, Model};

pub(super) struct Networks {
    /// The command line's, and then one for each annotation.
    specs: Vec<Spec>,
    pub settings: Settings,
    /// For each network that has been posted.
    pub postponed: Vec<Postponed>,
}

impl Networks {
    pub fn new(model: &Model, settings: &Settings) -> Result<Self, Error> {
        let mut specs = vec![settings.spec.clone()];
        for (number, text) in (1..=u16::MAX).zip(&model.consistency_specs) {
            specs.push(text.parse().map_err(|cause: String| {
                let first = model.constraints.iter().find(|constraint| constraint.consistency == number);
                Error { line: first.map_or(0, |first| first.line), predicate: "oriel_consistency", cause }
            })?);
        }
        Ok(Self { specs, settings: settings.clone(), postponed: Vec::new() })
    }

    /// For each spec, what collects its tables.
    pub fn gatherings(&self, learning: bool) -> Vec<Gathering> {
        let gathering = |spec: &Spec| Gathering {
            least_arity: (!spec.is_plain()).then_some(if spec.is_auto() { 3 } else { 0 }),
            replaces_tables: spec.is_gac() && !learning,
            warns: !(spec.is_auto() || spec.is_plain() || self.settings.is_quiet),
            ..Gathering::default()
        };
        self.specs.iter().map(gathering).collect()
    }
}

impl Lowering<'_> {
    /// `absorbed` tells, by constraint, that variables and views say all that it does. Every variable has
    /// its place.
    pub(super) fn post_networks(&mut self, absorbed: &[bool]) -> Posted {
        let (specs, gatherings) =
            (std::mem::take(&mut self.networks.specs), std::mem::take(&mut self.gatherings));
        for (index, (spec, mut group)) in specs.into_iter().zip(gatherings).enumerate() {
            let mut blueprint = Blueprint::default();
            if spec.is_auto() {
                let scopes = group.tables.iter().map(|(vars, tuples)| (&vars[..], tuples.values.len()));
                let mut chosen = overlapping(self.store(), &scopes.collect::<Vec<_>>()).into_iter();
                group.tables.retain(|_| chosen.next() == Some(true));
            }
            group
                .tables
                .iter()
                .for_each(|(vars, tuples)| blueprint.add(self.store(), vars, tuples.values.clone()));
            if !spec.is_auto() && !spec.is_plain() {
                self.add_intension(&mut blueprint, index, absorbed, group.left_out);
            }
            let enforcer =
                Enforcer::new(&mut self.poster.engine.store, &blueprint, &spec, &self.networks.settings);
            match enforcer? {
                Some(enforcer) => {
                    self.networks.postponed.push(enforcer.postponed());
                    self.post(enforcer)?
                }
                None if group.replaces_tables => {
                    group
                        .tables
                        .iter()
                        .try_for_each(|(vars, tuples)| self.own_propagator(Atom::TRUE, vars, tuples))?;
                }
                None => {}
            }
        }
        Ok(())
    }

    /// Tables what it can of a group's other constraints, and marks the variables that occur nowhere else.
    fn add_intension(
        &mut self,
        blueprint: &mut Blueprint,
        group: usize,
        absorbed: &[bool],
        left_out: Vec<Var>,
    ) {
        let mut is_shared = vec![false; self.store().var_count()];
        let mut share = |vars: Vec<Var>| vars.iter().for_each(|x| is_shared[x.index()] = true);
        share(left_out);
        let mut tabler = self.tabler(self.networks.settings.memory);
        for (constraint, _) in self.model.constraints.iter().zip(absorbed).filter(|pair| !pair.1) {
            let is_table =
                constraint.relation.as_global::<Table>().is_some() && constraint.control == Control::Always;
            if usize::from(constraint.consistency) != group
                || !(is_table || tabler.add(constraint, blueprint))
            {
                constraint.for_each_var(&mut |x| share(tabler.open_vars(&[x])));
            }
        }
        if let Goal::Minimize(x) | Goal::Maximize(x) = self.model.goal {
            share(tabler.open_vars(&[x]));
        }
        blueprint.mark_private(|x| !is_shared[x.index()]);
    }
}
