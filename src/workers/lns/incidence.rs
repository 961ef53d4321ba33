//! Which roots meet in which constraints.

use crate::analysis::Analysis;
use crate::model::{Model, VarId};
use crate::presolve::Lists;

pub struct Incidence {
    /// By variable: its root, unless it is fixed.
    roots: Vec<Option<VarId>>,
    /// By root: itself and its aliases.
    classes: Lists<u32>,
    /// By constraint: its roots, each once.
    scopes: Lists<u32>,
    /// By root.
    constraints: Lists<u32>,
    /// The total length of the scopes.
    pub places: usize,
}

impl Incidence {
    pub fn new(Analysis { model, aliases, .. }: &Analysis) -> Self {
        let roots: Vec<_> =
            model.var_ids().map(|x| aliases.value(x).is_none().then(|| aliases.of(x).root)).collect();
        let members: Vec<_> = model.var_ids().filter_map(|x| Some((roots[x.index()]?.0, x.0))).collect();
        let places = places(model, &roots);
        Self {
            classes: Lists::new(roots.len(), members.into_iter()),
            scopes: Lists::new(model.constraints.len(), places.iter().copied()),
            constraints: Lists::new(roots.len(), places.iter().map(|&(index, root)| (root, index))),
            places: places.len(),
            roots,
        }
    }

    /// None if the variable is fixed.
    pub fn root(&self, x: VarId) -> Option<VarId> {
        self.roots[x.index()]
    }

    pub fn class(&self, root: VarId) -> impl Iterator<Item = VarId> {
        self.classes.of(root.0).iter().map(|&x| VarId(x))
    }

    /// The numbers of its roots.
    pub fn scope(&self, constraint: u32) -> &[u32] {
        self.scopes.of(constraint)
    }

    pub fn constraints(&self, root: VarId) -> &[u32] {
        self.constraints.of(root.0)
    }
}

/// Pairs of a constraint and one of its roots.
fn places(model: &Model, roots: &[Option<VarId>]) -> Vec<(u32, u32)> {
    let (mut places, mut last_seen_in) = (Vec::new(), vec![u32::MAX; roots.len()]);
    for (index, constraint) in (0..).zip(&model.constraints) {
        constraint.for_each_var(&mut |x| {
            if let Some(root) = roots[x.index()]
                && std::mem::replace(&mut last_seen_in[root.index()], index) != index
            {
                places.push((index, root.0));
            }
        });
    }
    places
}
