//! Finds the constraints that moves can keep: circuits, permutations, and groups of which one Boolean is true.
//!
//! Each variable belongs to at most one structure. A constraint that overlaps with an earlier one stays a row.

use std::cmp::Reverse;

use super::roles::{Plan, Role};
use crate::HashMap;
use crate::constraints::circuit::Circuit;
use crate::constraints::global_cardinality::{GlobalCardinality, GlobalCardinalityLowUp};
use crate::constraints::inverse::Inverse;
use crate::model::{Comparison, Constraint, Control, Function, IntSet, Relation, VarId};

/// Booleans of which one is true, or at most one. The search chooses the number of that one.
pub struct Group {
    /// Roots, each with its number.
    pub members: Vec<(VarId, i64)>,
    pub may_be_empty: bool,
}

pub enum Slot {
    Var(VarId),
    Group(Group),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Permutation,
    /// Each slot is a node, and holds its successor.
    Circuit,
    Subcircuit,
}

/// Slots that each hold a different item. There may be more items than slots.
pub struct Structure {
    pub shape: Shape,
    pub slots: Vec<Slot>,
    /// By item: the value that it gives a slot's variable. Two items may have one value.
    pub values: Vec<i64>,
    /// Arrays that give the slot of each item, each with its number for the first slot.
    pub inverses: Vec<(Vec<VarId>, i64)>,
}

impl Structure {
    fn new(shape: Shape, vars: &[VarId], values: impl IntoIterator<Item = i64>) -> Self {
        let slots = vars.iter().map(|&x| Slot::Var(x)).collect();
        Self { shape, slots, values: values.into_iter().collect(), inverses: Vec::new() }
    }

    /// The value of the first item, if each further one has the next.
    pub fn first_value(&self) -> Option<i64> {
        self.values.windows(2).all(|pair| pair[0] + 1 == pair[1]).then_some(self.values[0])
    }

    pub fn vars(&self) -> impl Iterator<Item = (usize, VarId)> {
        self.slots
            .iter()
            .enumerate()
            .filter_map(|(at, slot)| if let Slot::Var(x) = slot { Some((at, *x)) } else { None })
    }

    /// Whether the array, with values from `first` on, gives the items or an inverse.
    fn has_array(&self, array: &[VarId], first: Option<i64>) -> bool {
        let is_first = |own: Option<i64>| own.is_some() && (first.is_none() || own == first);
        (self.vars().map(|slot| slot.1).eq(array.iter().copied()) && is_first(self.first_value()))
            || self.inverses.iter().any(|inverse| inverse.0 == array && is_first(Some(inverse.1)))
    }

    /// Whether a constraint only says again what the moves keep.
    fn implies(&self, relation: &Relation) -> bool {
        match relation.as_global::<Circuit>() {
            Some(circuit) => {
                self.shape == Shape::Circuit && self.has_array(&circuit.next, Some(circuit.first))
            }
            None => relation.as_all_different().is_some_and(|vars| self.has_array(vars, None)),
        }
    }
}

impl Plan<'_> {
    pub fn find_structures(&mut self, with_flows: bool) {
        let stated = self.constraints().filter(|(_, constraint)| constraint.control == Control::Always);
        let mut found: Vec<_> =
            stated.filter_map(|(index, it)| Some((index, self.structure(&it.relation)?))).collect();
        // Of two that overlap, the better is the one that keeps more, or else the one that is searched on.
        found.sort_by_cached_key(|(_, structure)| {
            let is_branched = |(_, x)| self.root(x).is_some_and(|root| self.analysis.usage[root].branched);
            let branched = structure.vars().filter(|&slot| is_branched(slot)).count();
            (
                structure.shape == Shape::Permutation,
                structure.inverses.is_empty(),
                Reverse((structure.slots.len(), branched)),
            )
        });
        let mut homes: HashMap<VarId, usize> = HashMap::default();
        for (index, structure) in found {
            let constraint = &self.model.constraints[index];
            let home = structure.vars().find_map(|(_, x)| homes.get(&self.root(x)?));
            if let Some(&home) = home {
                self.is_kept[index] = self.join(home, constraint);
            } else if self.take(
                structure
                    .vars()
                    .map(|slot| slot.1)
                    .chain(structure.inverses.iter().flat_map(|it| it.0.clone())),
            ) {
                self.is_kept[index] = true;
                self.structures.push(structure);
                if with_flows {
                    self.find_flows(self.structures.len() - 1);
                }
            } else {
                continue;
            }
            let home = home.copied().unwrap_or(self.structures.len() - 1);
            let structure = &self.structures[home];
            let vars = structure
                .vars()
                .map(|slot| slot.1)
                .chain(structure.inverses.iter().flat_map(|it| it.0.clone()));
            homes.extend(vars.filter_map(|x| Some((self.root(x)?, home))));
        }
        self.find_groups();
    }

    /// Whether a structure keeps a further constraint on its variables, perhaps by taking in an inverse.
    fn join(&mut self, home: usize, constraint: &Constraint) -> bool {
        let Some(Inverse { f, f_first, g, g_first }) = constraint.relation.as_global() else {
            return self.structures[home].implies(&constraint.relation);
        };
        [(f, *g_first, g, *f_first), (g, *f_first, f, *g_first)].into_iter().any(
            |(own, first, other, slot_first)| {
                let structure = &self.structures[home];
                let is_own = structure.vars().map(|slot| slot.1).eq(own.iter().copied())
                    && (structure.first_value(), structure.values.len()) == (Some(first), other.len());
                let is_taken = is_own && self.take(other.iter().copied());
                self.structures[home].inverses.extend(is_taken.then(|| (other.to_vec(), slot_first)));
                is_taken
            },
        )
    }

    fn structure(&self, relation: &Relation) -> Option<Structure> {
        let numbers = |first: i64, len: usize| (0..len as i64).map(move |at| first.saturating_add(at));
        let multiset = |vars: &[VarId], counts: Option<Vec<(i64, i64)>>| {
            let counts = counts
                .filter(|counts| counts.iter().all(|count| (0..=vars.len() as i64).contains(&count.1)))?;
            let distinct: IntSet = counts.iter().map(|count| count.0).collect();
            let is_exact = distinct.len() == counts.len() as u64
                && counts.iter().map(|it| it.1).sum::<i64>() == vars.len() as i64;
            let values =
                counts.into_iter().flat_map(|(value, count)| std::iter::repeat_n(value, count as usize));
            is_exact.then(|| Structure::new(Shape::Permutation, vars, values))
        };
        let structure = if let Some(Circuit { next, first, optional }) = relation.as_global() {
            Structure::new(
                if *optional { Shape::Subcircuit } else { Shape::Circuit },
                next,
                numbers(*first, next.len()),
            )
        } else if let Some(Inverse { f, f_first, g, g_first }) = relation.as_global() {
            let permutation = Structure::new(Shape::Permutation, f, numbers(*g_first, g.len()));
            (f.len() == g.len())
                .then(|| Structure { inverses: vec![(g.to_vec(), *f_first)], ..permutation })?
        } else if let Some(GlobalCardinality { vars, counts }) = relation.as_global() {
            multiset(
                vars,
                counts.iter().map(|&(value, x)| Some((value, self.analysis.aliases.value(x)?))).collect(),
            )?
        } else if let Some(GlobalCardinalityLowUp { vars, limits }) = relation.as_global() {
            multiset(
                vars,
                limits.iter().map(|&(value, (min, max))| (min == max).then_some((value, min))).collect(),
            )?
        } else {
            let vars = relation.as_all_different()?;
            let values = IntSet::from_ranges(vars.iter().map(|&x| self.range(x)));
            // With many values to spare, changing one variable at a time is as good.
            let fits = (vars.len() as u64..=2 * vars.len() as u64).contains(&values.len());
            fits.then(|| Structure::new(Shape::Permutation, vars, values.iter()))?
        };
        (structure.slots.len() >= 3).then_some(structure)
    }

    /// Whether the root is a decision that nothing would define. A look-up among other decisions does not count: it
    /// can as well be read the other way.
    fn is_free(&self, root: VarId) -> bool {
        let is_channel = |constraint: &Constraint| {
            matches!(&constraint.relation, Relation::Equals(Function::Element { array, .. }, _)
                if array.iter().find_map(|&x| self.root(x)).is_some_and(|entry| self.is_decision(entry)))
        };
        self.is_decision(root) && self.definers(root).all(|(_, constraint)| is_channel(constraint))
    }

    /// Makes the variables structured, if those that are not fixed are free and all different.
    pub fn take(&mut self, vars: impl Iterator<Item = VarId>) -> bool {
        let mut roots: Vec<VarId> = vars.filter_map(|x| self.root(x)).collect();
        roots.sort_unstable();
        let can = !roots.is_empty()
            && roots.windows(2).all(|pair| pair[0] != pair[1])
            && roots.iter().all(|&x| self.is_free(x));
        roots.iter().filter(|_| can).for_each(|root| self.roles[root.index()] = Role::Structured);
        can
    }

    /// The roots, if the constraint says that one of these Booleans is true, and whether it also allows none.
    fn choice(&self, constraint: &Constraint) -> Option<(Vec<VarId>, bool)> {
        let linear = self.linear(&constraint.relation).filter(|_| constraint.control == Control::Always)?;
        let is_unit = |&(a, root): &(i64, VarId)| a == linear.rhs && self.range(root) == (0, 1);
        let is_choice = match linear.comparison {
            Comparison::Eq => linear.rhs.abs() == 1,
            Comparison::Le => linear.rhs == 1,
            Comparison::Ne => false,
        };
        let roots = linear.terms.iter().map(|term| term.1);
        (is_choice && linear.terms.len() >= 2 && linear.terms.iter().all(is_unit))
            .then(|| (roots.collect(), linear.comparison == Comparison::Le))
    }

    fn find_groups(&mut self) {
        let mut choices: Vec<_> =
            self.constraints().filter_map(|(index, it)| Some((index, self.choice(it)?))).collect();

        let (mut groups, mut crossing) = (Vec::new(), Vec::new());
        let mut homes: HashMap<VarId, usize> = HashMap::default();
        // The rows of a matrix go before its columns: their variables are declared next to each other.
        choices.sort_by_key(|(_, (roots, may_be_empty))| {
            (*may_be_empty, (roots[roots.len() - 1].0 - roots[0].0) as usize / roots.len())
        });
        for (index, (roots, may_be_empty)) in choices {
            if self.take(roots.iter().copied()) {
                self.is_kept[index] = true;
                homes.extend(roots.iter().map(|&root| (root, groups.len())));
                groups.push((index, Group { members: roots.into_iter().zip(0..).collect(), may_be_empty }));
            } else if !may_be_empty {
                crossing.push((index, roots));
            }
        }
        crossing.retain(|(_, roots)| roots.iter().all(|root| homes.contains_key(root)));
        crossing.sort_by_key(|choice| choice.0);
        groups.sort_by_key(|group| group.0);
        let groups: Vec<Group> = groups.into_iter().map(|group| group.1).collect();
        self.groups = self.merge_into_permutation(groups, &crossing);
    }

    /// If as many other choices cross some groups as there are of those, and use up their Booleans, all are one
    /// permutation matrix. Returns the other groups.
    fn merge_into_permutation(&mut self, groups: Vec<Group>, columns: &[(usize, Vec<VarId>)]) -> Vec<Group> {
        let cells = || {
            columns
                .iter()
                .zip(0..)
                .flat_map(|(column, number)| column.1.iter().map(move |&root| (root, number)))
        };
        let numbers: HashMap<VarId, i64> = cells().collect();
        let row_of = |group: &Group| {
            let members: Vec<_> = group
                .members
                .iter()
                .map(|&(root, _)| Some((root, *numbers.get(&root)?)))
                .collect::<Option<_>>()?;
            let distinct: IntSet = members.iter().map(|member| member.1).collect();
            (distinct.len() == members.len() as u64 && !group.may_be_empty)
                .then_some(Group { members, may_be_empty: false })
        };
        let rows: Vec<Group> = groups.iter().filter_map(row_of).collect();
        let size: usize = rows.iter().map(|row| row.members.len()).sum();
        if rows.len() < 3 || rows.len() != columns.len() || size != numbers.len() || size != cells().count() {
            return groups;
        }
        columns.iter().for_each(|column| self.is_kept[column.0] = true);
        let (values, slots) = ((0..rows.len() as i64).collect(), rows.into_iter().map(Slot::Group).collect());
        self.structures.push(Structure { shape: Shape::Permutation, slots, values, inverses: Vec::new() });
        groups.into_iter().filter(|group| !numbers.contains_key(&group.members[0].0)).collect()
    }
}
