//! Arrays whose entries get their values through a permutation, as in `load[next[s]] ≥ load[s] + demand[s]`.
//!
//! FlatZinc says that with a look-up `r = load[next[s]]` and a constraint on `r`. Read backwards, it says that
//! `load[t]` is at least what `r` must be for the predecessor of `t`. Only that reading follows the route.

use std::collections::BTreeMap;

use super::roles::{Plan, Role};
use super::structures::Shape;
use crate::model::{Constraint, Control, Function, Relation, VarId};

/// What a slot passes to the entry of its item.
#[derive(Clone)]
pub enum Outflow {
    Nothing,
    /// The entry equals this variable.
    Exactly(VarId),
    /// The entry is this root, and takes the least value that these bounds on the root allow.
    AtLeast(VarId, Vec<usize>),
}

pub struct Flow {
    pub structure: usize,
    /// By item.
    pub entries: Vec<VarId>,
    /// By slot.
    pub outflows: Vec<Outflow>,
}

/// The constraint `result = array[item of slot]`.
#[derive(Clone, Copy)]
struct LookUp {
    constraint: usize,
    slot: usize,
    result: VarId,
}

impl<'a> Plan<'a> {
    pub fn find_flows(&mut self, structure: usize) {
        for (entries, look_ups) in self.look_ups(structure) {
            if !self.add_inverse(structure, entries, &look_ups) && self.runs_backwards(entries, &look_ups) {
                self.add_flow(structure, entries, &look_ups);
            }
        }
    }

    /// By array of variables, with at most one for a slot.
    fn look_ups(&self, structure: usize) -> BTreeMap<&'a [VarId], Vec<LookUp>> {
        let (structure, aliases) = (&self.structures[structure], &self.analysis.aliases);
        let mut found: BTreeMap<_, Vec<LookUp>> = BTreeMap::new();
        let Some(first_value) =
            structure.first_value().filter(|_| structure.slots.len() == structure.values.len())
        else {
            return found;
        };
        for (slot, x) in structure.vars() {
            let own = aliases.of(x);
            for (constraint, it) in self.root(x).into_iter().flat_map(|root| self.constraints_on(root)) {
                if let Constraint {
                    relation: Relation::Equals(Function::Element { index, first, array }, result),
                    control: Control::Always,
                    ..
                } = it
                    && let index = aliases.of(*index)
                    && (index.root, index.negated) == (own.root, own.negated)
                    && i128::from(index.offset) - i128::from(*first)
                        == i128::from(own.offset) - i128::from(first_value)
                    && array.len() == structure.values.len()
                    && array.iter().any(|&entry| self.root(entry).is_some())
                    && let look_ups = found.entry(&**array).or_default()
                    && look_ups.last().is_none_or(|last| last.slot != slot)
                {
                    look_ups.push(LookUp { constraint, slot, result: *result });
                }
            }
        }
        found
    }

    /// `entries[item of s] = s` for each slot makes the entries an inverse.
    fn add_inverse(&mut self, structure: usize, entries: &[VarId], look_ups: &[LookUp]) -> bool {
        let first_of =
            |it: &LookUp| self.analysis.aliases.value(it.result).map(|value| value - it.slot as i64);
        let Some(first) = first_of(&look_ups[0]) else { return false };
        // Where a slot is fixed, MiniZinc has fixed its entry and left no look-up.
        let open = self.structures[structure].vars().filter(|slot| self.root(slot.1).is_some()).count();
        let is_inverse = look_ups.len() == open
            && look_ups.iter().all(|it| first_of(it) == Some(first))
            && self.take(entries.iter().copied());
        if is_inverse {
            look_ups.iter().for_each(|it| self.is_kept[it.constraint] = true);
            self.structures[structure].inverses.push((entries.to_vec(), first));
        }
        is_inverse
    }

    fn has_other_definer(&self, root: VarId, look_ups: &[LookUp]) -> bool {
        self.definers(root).any(|(index, it)| {
            !matches!(it.relation, Relation::Linear { .. } if it.control == Control::Always)
                && look_ups.iter().all(|look_up| look_up.constraint != index)
        })
    }

    /// Whether the entries have no other source, and some result has.
    fn runs_backwards(&self, entries: &[VarId], look_ups: &[LookUp]) -> bool {
        let mut roots: Vec<VarId> = entries.iter().filter_map(|&x| self.root(x)).collect();
        roots.sort_unstable();
        let is_open = |&root: &VarId| self.is_decision(root) && !self.has_other_definer(root, look_ups);
        let is_given = |root: VarId| {
            let raises =
                |(_, it): (usize, &Constraint)| self.linear(&it.relation).is_some_and(|it| it.raises(root));
            roots.binary_search(&root).is_err()
                && (!self.is_decision(root)
                    || self.has_other_definer(root, look_ups)
                    || self.constraints_on(root).any(raises))
        };
        let is_negated = |it: &LookUp| self.analysis.aliases.of(it.result).negated;
        roots.windows(2).all(|pair| pair[0] != pair[1])
            && !look_ups.iter().any(is_negated)
            && !entries.iter().any(|&x| self.analysis.aliases.of(x).negated)
            && roots.iter().all(is_open)
            && look_ups.iter().any(|it| self.root(it.result).is_none_or(is_given))
    }

    fn add_flow(&mut self, structure: usize, entries: &[VarId], look_ups: &[LookUp]) {
        let flow = self.flows.len();
        for (item, root) in entries
            .iter()
            .enumerate()
            .filter_map(|(item, &x)| Some((item, self.root(x)?)))
            .collect::<Vec<_>>()
        {
            self.roles[root.index()] = Role::Least;
            self.derivation(root).inflow = Some((flow, item));
        }
        let mut outflows = vec![Outflow::Nothing; entries.len()];
        for &LookUp { constraint, slot, result } in look_ups {
            outflows[slot] = Outflow::Exactly(result);
            self.is_kept[constraint] = true;
            let Some(root) = self
                .root(result)
                .filter(|&root| self.is_decision(root) && !self.has_other_definer(root, look_ups))
            else {
                continue;
            };
            let gives = |(_, it): &(usize, &Constraint)| self.equation(it).is_some_and(|it| it.raises(root));
            let equation = self.constraints_on(root).find(gives).map(|it| it.0);
            self.roles[root.index()] = Role::Defined(equation.unwrap_or(constraint));
            if equation.is_none() {
                (outflows[slot], self.is_kept[constraint]) = (Outflow::AtLeast(result, Vec::new()), false);
            }
        }
        self.flows.push(Flow { structure, entries: entries.to_vec(), outflows });
    }

    /// A permutation along which a quantity grows from entry to entry can have no short cycle, so it is searched as
    /// a circuit.
    pub fn find_implicit_circuits(&mut self) {
        let mut chained = Vec::new();
        for (number, flow) in self.flows.iter().enumerate() {
            let is_entry = |x: VarId| {
                let inflow = self.root(x).and_then(|root| self.derivations.get(&root)?.inflow);
                inflow.is_some_and(|inflow| inflow.0 == number)
            };
            let continues = |outflow: &Outflow| match outflow {
                Outflow::Nothing => false,
                Outflow::Exactly(x) => is_entry(*x),
                Outflow::AtLeast(_, bounds) => {
                    bounds.iter().flat_map(|&it| &self.bounds[it].linear.terms).any(|term| is_entry(term.1))
                }
            };
            chained.extend(flow.outflows.iter().any(continues).then_some(flow.structure));
        }
        for (root, derivation) in &self.derivations {
            for bound in derivation.arcs.iter().map(|&arc| &self.bounds[arc]) {
                let is_link = |x: VarId| {
                    x != *root && self.derivations.get(&x).is_some_and(|other| !other.arcs.is_empty())
                };
                chained.extend(
                    bound
                        .arc
                        .filter(|_| bound.linear.terms.iter().any(|term| is_link(term.1)))
                        .map(|arc| arc.structure),
                );
            }
        }
        for structure in chained {
            let structure = &mut self.structures[structure];
            if structure.shape == Shape::Permutation && structure.slots.len() == structure.values.len() {
                structure.shape = Shape::Circuit;
            }
        }
    }
}
