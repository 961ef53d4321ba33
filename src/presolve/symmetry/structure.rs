//! The model as symmetry sees it: the forms of its constraints, over roots.
//!
//! The objective and the variables of opaque constraints stay where they are, and a variable with a warm
//! start maps only to one with the same.

use super::super::Budget;
use super::super::draft::Draft;
use super::super::form::{CONTROL, Describer, Form, Slot};
use super::Generator;
use super::graph::{Graph, mix};
use crate::HashMap;
use crate::model::{Comparison, Constraint, Control, Goal, VarId};
use crate::presolve::lists::Lists;

pub struct Structure<'a, 'm> {
    draft: &'a Draft<'m>,
    describer: Describer,
    /// By root, as is the next.
    pinned: Vec<bool>,
    /// The indices of its constraints, ascending. They are listed when first needed.
    constraints: Option<Lists<u32>>,
    hints: HashMap<VarId, Vec<i64>>,
}

impl<'a, 'm> Structure<'a, 'm> {
    pub fn new(draft: &'a Draft<'m>) -> Self {
        let mut pinned = vec![false; draft.variable_count()];
        if let Goal::Minimize(x) | Goal::Maximize(x) = draft.original.goal {
            pinned[draft.root(x).index()] = true;
        }
        let mut hints: HashMap<VarId, Vec<i64>> = HashMap::default();
        for &(x, value) in &draft.original.annotations.warm_start {
            hints.entry(draft.root(x)).or_default().push(draft.aliases.of(x).to_root(value));
        }
        Self { draft, describer: Describer::default(), pinned, constraints: None, hints }
    }

    /// A vertex for each variable, each form and each bundle. This also pins the variables of what is opaque.
    pub fn graph(&mut self) -> Graph {
        let (draft, count) = (self.draft, self.draft.variable_count());
        let (mut colours, mut edges, mut form) = (vec![0; count], Vec::new(), Form::default());
        for (_, constraint) in draft.constraints() {
            let known = self.for_each_form(&constraint, &mut form, &mut |form| {
                let vertex = add_vertex(&mut colours, &mut edges, form.colour(), &form.slots);
                for bundle in &form.bundles {
                    let bundle = add_vertex(&mut colours, &mut edges, 1, bundle);
                    edges.push((vertex, bundle, 1));
                }
            });
            if known.is_none() {
                constraint.for_each_var(&mut |x| self.pinned[draft.root(x).index()] = true);
            }
        }
        let mut graph = Graph::new(colours, &edges, count as u32);
        for x in (0..count as u32).map(VarId) {
            // Variables that nothing constrains are not worth ordering.
            self.pinned[x.index()] |= graph.neighbours.of(x.0).is_empty();
            graph.colours[x.index()] = match self.pinned[x.index()] {
                true => mix(u64::from(x.0) + 2),
                false => mix(fxhash::hash64(&(draft.aliases.domain(x), self.hints.get(&x)))),
            };
        }
        graph
    }

    /// Visits the forms of a constraint with its control; none if it is opaque. An equation that looks the
    /// same from both sides has a form for each.
    fn for_each_form(
        &mut self,
        constraint: &Constraint,
        form: &mut Form,
        visit: &mut dyn FnMut(&mut Form),
    ) -> Option<()> {
        let draft = self.draft;
        let mut finish = |form: &mut Form, truth: bool| {
            match constraint.control {
                Control::Always => form.numbers.push(truth.into()),
                Control::If(b) => {
                    form.slots.push(draft.literal_slot((CONTROL, 1), b, true));
                    form.numbers.push(truth.into());
                }
                Control::Iff(b) => {
                    form.slots.push(draft.literal_slot((CONTROL, 0), b, truth));
                    form.numbers.push(1);
                }
            }
            visit(form);
        };
        let Some(mut row) = draft.row(&constraint.relation) else {
            let truth = self.describer.describe(draft, &constraint.relation, form)?;
            finish(form, truth);
            return Some(());
        };
        let lean = (row.rhs, row.terms.iter().map(|term| term.0).sum::<i128>());
        if row.comparison == Comparison::Le || lean >= (0, 0) {
            let truth = form.set_row(&row);
            finish(form, truth);
        }
        if row.comparison != Comparison::Le && lean <= (0, 0) {
            row.flip();
            let truth = form.set_row(&row);
            finish(form, truth);
        }
        Some(())
    }

    /// Whether the generator is a permutation that maps the model to itself. Nothing here trusts a hash.
    pub fn is_symmetry(&mut self, generator: &Generator, budget: &mut Budget) -> bool {
        let draft = self.draft;
        let (mut moved, mut targets): (Vec<VarId>, Vec<VarId>) = generator.iter().copied().unzip();
        moved.sort_unstable();
        targets.sort_unstable();
        let are_alike = |&(x, y): &(VarId, VarId)| {
            !self.pinned[x.index()]
                && draft.aliases.domain(x) == draft.aliases.domain(y)
                && self.hints.get(&x) == self.hints.get(&y)
        };
        if moved != targets || !moved.is_sorted_by(|a, b| a < b) || !generator.iter().all(are_alike) {
            return false;
        }
        let constraints = self.constraints.get_or_insert_with(|| incidence(draft));
        let mut touched: Vec<u32> = moved.iter().flat_map(|x| constraints.of(x.0)).copied().collect();
        touched.sort_unstable();
        touched.dedup();

        let images: HashMap<VarId, VarId> = generator.iter().copied().collect();
        let rename = |slot: &mut Slot| slot.root = slot.root.map(|x| *images.get(&x).unwrap_or(&x));
        let (mut before, mut after, mut form) = (Vec::new(), Vec::new(), Form::default());
        for constraint in touched.into_iter().filter_map(|index| draft.get(index as usize)) {
            let known = self.for_each_form(&constraint, &mut form, &mut |form| {
                budget.spend(16 + 4 * (form.slots.len() + 4 * form.bundles.len()));
                form.sort();
                let mut image = form.clone();
                image.slots.iter_mut().chain(image.bundles.iter_mut().flatten()).for_each(rename);
                image.sort();
                if image != *form {
                    before.push(form.clone());
                    after.push(image);
                }
            });
            if known.is_none() {
                return false;
            }
        }
        before.sort_unstable();
        after.sort_unstable();
        before == after
    }

    /// Whether an `all_different` is seen to cover both roots.
    pub fn always_differ(&self, x: VarId, y: VarId) -> bool {
        let Some(constraints) = &self.constraints else { return false };
        let shared =
            constraints.of(x.0).iter().filter(|index| constraints.of(y.0).binary_search(index).is_ok());
        shared.filter_map(|&index| self.draft.get(index as usize)).any(|constraint| {
            constraint.control == Control::Always
                && constraint
                    .relation
                    .as_all_different()
                    .is_some_and(|vars| vars.contains(&x) && vars.contains(&y))
        })
    }
}

/// Constant arguments become part of the colour.
fn add_vertex(colours: &mut Vec<u64>, edges: &mut Vec<(u32, u32, u32)>, colour: u64, slots: &[Slot]) -> u32 {
    let (vertex, mut colour) = (colours.len() as u32, mix(colour));
    for slot in slots {
        let label = mix(fxhash::hash64(&(slot.role, slot.negated, slot.offset, 1)));
        match slot.root {
            Some(root) => edges.push((vertex, root.0, label as u32 | 1)),
            None => colour = colour.wrapping_add(label),
        }
    }
    colours.push(colour);
    vertex
}

fn incidence(draft: &Draft) -> Lists<u32> {
    let mut pairs = Vec::new();
    for (index, constraint) in draft.constraints() {
        constraint.for_each_var(&mut |x| pairs.push((draft.root(x).0, index as u32)));
    }
    Lists::new(draft.variable_count(), pairs.into_iter())
}
