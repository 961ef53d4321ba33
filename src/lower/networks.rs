//! Gathers the constraints that each consistency spec applies to, and posts a network for them.
//!
//! Tables join as they are. Under a spec that was asked for, small constraints in intension join too.

use std::sync::Arc;

use super::{Error, Lowering, Posted};
use crate::consistency::{Blueprint, Enforcer, Settings, Spec, overlapping};
use crate::kernel::{Atom, Store, Var};
use crate::model::{Constraint, Control, Extensional, Goal, Model, Relation};
use crate::propagators::extensional::Tuples;
use crate::views::IntVar;

const WIDEST_UNLISTED: u64 = 256;

struct Group {
    spec: Spec,
    tables: Vec<(Box<[IntVar]>, Arc<Tuples>)>,
    /// The network keeps its tables GAC, and nothing needs the sharper reasons of their own propagators.
    replaces_tables: bool,
    /// The variables of the tables that could not join.
    left_out: Vec<Var>,
}

pub(super) struct Networks {
    /// The command line's, and then one for each annotation.
    groups: Vec<Group>,
    /// The group of the constraint being posted.
    current: usize,
    pub settings: Settings,
}

impl Networks {
    pub fn new(model: &Model, settings: &Settings, learning: bool) -> Result<Self, Error> {
        let mut specs = vec![settings.spec.clone()];
        for (number, text) in (1..=u16::MAX).zip(&model.consistency_specs) {
            specs.push(text.parse().map_err(|cause: String| {
                let first = model.constraints.iter().find(|constraint| constraint.consistency == number);
                Error { line: first.map_or(0, |first| first.line), predicate: "oriel_consistency", cause }
            })?);
        }
        let group = |spec: Spec| Group {
            replaces_tables: spec.is_gac() && !learning,
            spec,
            tables: Vec::new(),
            left_out: Vec::new(),
        };
        Ok(Self { groups: specs.into_iter().map(group).collect(), current: 0, settings: settings.clone() })
    }

    pub fn enter(&mut self, constraint: &Constraint) {
        self.current = constraint.consistency.into();
    }

    /// Takes note of a table that must hold, and tells whether its network will stand in for it.
    pub fn take(&mut self, store: &Store, vars: &[IntVar], tuples: &Arc<Tuples>) -> bool {
        let group = &mut self.groups[self.current];
        // A network lists its domains, and one with very wide gaps keeps values that are in no tuple.
        let rows = (tuples.values.len() / vars.len().max(1)) as u64;
        if vars.iter().any(|x| x.size(store) > rows.max(WIDEST_UNLISTED)) {
            if !(group.spec.is_auto() || group.spec.is_plain() || self.settings.is_quiet)
                && group.left_out.is_empty()
            {
                log::warn!("a table whose values lie too far apart is kept only GAC");
            }
            group.left_out.extend(vars.iter().map(|x| x.var()));
            return false;
        }
        if !(group.spec.is_plain() || (group.spec.is_auto() && vars.len() < 3)) {
            group.tables.push((vars.into(), tuples.clone()));
        }
        group.replaces_tables
    }
}

impl Lowering<'_> {
    /// `absorbed` tells, by constraint, that variables and views say all that it does. Every variable has
    /// its place.
    pub(super) fn post_networks(&mut self, absorbed: &[bool]) -> Posted {
        for (index, mut group) in std::mem::take(&mut self.networks.groups).into_iter().enumerate() {
            let mut blueprint = Blueprint::default();
            if group.spec.is_auto() {
                let scopes = group.tables.iter().map(|(vars, tuples)| (&vars[..], tuples.values.len()));
                let mut chosen = overlapping(self.store(), &scopes.collect::<Vec<_>>()).into_iter();
                group.tables.retain(|_| chosen.next() == Some(true));
            }
            group
                .tables
                .iter()
                .for_each(|(vars, tuples)| blueprint.add(self.store(), vars, tuples.values.clone()));
            if !group.spec.is_auto() && !group.spec.is_plain() {
                self.add_intension(&mut blueprint, index, absorbed, group.left_out);
            }
            let enforcer =
                Enforcer::new(&mut self.engine.store, &blueprint, &group.spec, &self.networks.settings);
            match enforcer? {
                Some(enforcer) => self.post(enforcer)?,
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
            let is_table = matches!(constraint.relation, Relation::Extensional(Extensional::Table { .. }))
                && constraint.control == Control::Always;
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
