//! The roles of the variables as plain data, for searches that choose among the decisions without evaluating the rest.

use super::Style;
use super::roles::{Plan, Role};
use super::structures::{Group, Shape, Slot};
use crate::analysis::Analysis;
use crate::model::VarId;

/// Each root that is not fixed is in one of the first three lists.
#[derive(Default)]
pub struct Dependencies {
    /// A decision is one root, or the Booleans of a choice.
    pub decisions: Vec<Vec<VarId>>,
    /// Each comes after its inputs, unless they form a cycle through a look-up.
    pub computed: Vec<Computed>,
    /// The roots that any change of a structure may affect: its inverses, and the quantities along its routes.
    pub followers: Vec<VarId>,
    /// The decisions that are only such because they break a cycle of definitions.
    pub cut: Vec<VarId>,
    /// The successors in each circuit, with the value that names its first node.
    pub circuits: Vec<(Vec<VarId>, i64)>,
}

pub struct Computed {
    pub root: VarId,
    /// The constraint that makes it a function of its inputs. None if they only push it.
    pub definition: Option<usize>,
    /// Roots, perhaps with repetitions.
    pub inputs: Vec<VarId>,
}

impl Dependencies {
    /// The model has only integers and Booleans, and no empty domain. None if it or its numbers are too large.
    pub fn of(analysis: &Analysis) -> Option<Self> {
        let (plan, order) = Plan::complete(analysis, Style::Derived)?;
        let mut found = Self::default();
        let mut is_listed = vec![false; plan.roles.len()];
        let members = |group: &Group| group.members.iter().map(|member| member.0).collect::<Vec<_>>();
        found.decisions.extend(plan.groups.iter().map(members));
        for structure in &plan.structures {
            found.decisions.extend(structure.slots.iter().filter_map(|slot| match slot {
                Slot::Var(x) => plan.root(*x).map(|root| vec![root]),
                Slot::Group(group) => Some(members(group)),
            }));
            let next: Vec<VarId> = structure.vars().map(|slot| slot.1).collect();
            if structure.shape != Shape::Permutation && next.len() == structure.slots.len() {
                found.circuits.extend(structure.first_value().map(|first| (next, first)));
            }
        }
        found.decisions.iter().flatten().for_each(|root| is_listed[root.index()] = true);
        for root in order.into_iter().filter(|root| !is_listed[root.index()]) {
            let derivation = plan.derivations.get(&root);
            let definition = match plan.roles[root.index()] {
                Role::Defined(index) => Some(index),
                Role::Decision if derivation.is_none_or(|it| it.cases.is_empty()) => {
                    found.decisions.push(vec![root]);
                    found.cut.extend(plan.is_cut[root.index()].then_some(root));
                    continue;
                }
                _ => None,
            };
            if plan.roles[root.index()] == Role::Structured
                || derivation.is_some_and(|it| it.inflow.is_some())
            {
                found.followers.push(root);
            } else {
                found.computed.push(Computed { root, definition, inputs: plan.inputs(root, &mut |_| true) });
            }
        }
        found.decisions.sort_unstable();
        Some(found)
    }
}
