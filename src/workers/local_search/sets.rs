//! Restates set variables as a Boolean for each element, and their constraints as clauses and sums.
//!
//! Local search then treats them like any others: a partition becomes a choice for each element, and a set that an
//! operator gives becomes defined Booleans.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::constraints::lex::Lex;
use crate::model::check::{evaluate, holds};
use crate::model::{
    Comparison, Constraint, Control, Function, IntSet, Model, Relation, SetId, SetOperator, SetRelation,
    SetVariable, Solution, VarId, Variable,
};

/// A model whose set constraints range over more elements than this, all told, gets no local search.
const MOST_ELEMENTS: u64 = 2_000_000;

/// By set: the Boolean of each element that may or may not be in it.
pub struct Members(Vec<BTreeMap<i64, VarId>>);

impl Members {
    /// From values for the variables of the expanded model.
    pub fn solution(&self, model: &Model, mut ints: Vec<i64>) -> Solution {
        let value = |(set, members): (&SetVariable, &BTreeMap<i64, VarId>)| {
            let chosen = members
                .iter()
                .filter(|member| ints[member.1.index()] == 1)
                .map(|(&element, _)| (element, element));
            IntSet::from_ranges(chosen.chain(set.required.ranges().iter().copied()))
        };
        let sets = model.sets.iter().zip(&self.0).map(value).collect();
        ints.truncate(model.variables.len());
        Solution { ints, sets, floats: Vec::new() }
    }

    /// Values for the model's own integers, and then for the members.
    pub fn ints(&self, solution: &Solution) -> Vec<i64> {
        let members = self
            .0
            .iter()
            .zip(&solution.sets)
            .flat_map(|(members, set)| members.keys().map(|&it| set.contains(it).into()));
        solution.ints.iter().copied().chain(members).collect()
    }

    /// Values for all variables of the `expanded` model. Each that comes after the members is a constant, or the result
    /// of the first constraint on it.
    pub fn assignment(&self, expanded: &Model, solution: &Solution) -> Solution {
        let mut values = Solution { ints: self.ints(solution), ..Solution::default() };
        let (first, rest) = (values.ints.len(), &expanded.variables[values.ints.len()..]);
        let mut is_open: Vec<bool> = rest.iter().map(|x| x.domain.value().is_none()).collect();
        values.ints.extend(rest.iter().map(|x| x.domain.value().unwrap_or(0)));
        for Constraint { relation, control, defines, .. } in
            expanded.constraints.iter().filter(|_| !rest.is_empty())
        {
            let ((_, Control::Iff(x), _) | (Relation::Equals(_, x), ..) | (.., Some(x))) =
                (relation, control, defines)
            else {
                continue;
            };
            if x.index() >= first && std::mem::take(&mut is_open[x.index() - first]) {
                values.ints[x.index()] = match (relation, control) {
                    (Relation::Equals(function, _), Control::Always) => {
                        evaluate(function, &values).unwrap_or(0)
                    }
                    (Relation::Linear { terms, .. }, Control::Always) => {
                        -terms.iter().map(|&(a, x)| a * values[x]).sum::<i64>()
                    }
                    _ => holds(relation, &values).into(),
                };
            }
        }
        values
    }
}

/// The members, and the model without sets unless it has none. None if the sets are too large.
pub fn expand(model: &Model) -> Option<(Members, Option<Model>)> {
    if model.sets.is_empty() && !model.constraints.iter().any(|it| matches!(it.relation, Relation::Set(_))) {
        return Some((Members(Vec::new()), None));
    }
    let sets = narrowed(model);
    let elements = sets
        .iter()
        .filter(|set| !set.is_constant())
        .fold(0, |sum: u64, set| sum.saturating_add(set.universe.len()));
    let allowance = MOST_ELEMENTS.checked_sub(elements);
    let mut expander =
        Expander { allowance: Some(allowance?), model: model.clone(), members: Vec::new(), sets: &sets };
    for set in &sets {
        let open = (!set.is_constant())
            .then(|| set.universe.iter().filter(|&element| !set.required.contains(element)));
        let members =
            open.into_iter().flatten().map(|element| (element, expander.variable((0, 1), false))).collect();
        expander.members.push(members);
    }
    for constraint in std::mem::take(&mut expander.model.constraints) {
        let Relation::Set(relation) = &constraint.relation else {
            expander.model.constraints.push(constraint);
            continue;
        };
        let parts = expander.parts(relation, constraint.control == Control::Always);
        match constraint.control {
            Control::Always => parts.into_iter().for_each(|part| expander.post(part, Control::Always)),
            control => {
                let truths = parts.into_iter().map(|part| (expander.truth(part), true)).collect();
                expander.post(Relation::All(truths), control);
            }
        }
    }
    expander.model.forget_sets();
    expander.allowance.map(|_| (Members(expander.members), Some(expander.model)))
}

/// The sets, without the elements that an intersection or a difference cannot have.
fn narrowed(model: &Model) -> Vec<SetVariable> {
    let mut sets = model.sets.clone();
    for constraint in model.constraints.iter().filter(|constraint| constraint.control == Control::Always) {
        if let Relation::Set(SetRelation::Operation(operator, [x, y, z])) = constraint.relation {
            let possible = possible(operator, &sets[x.index()], &sets[y.index()]);
            let result = &mut sets[z.index()];
            result.universe = union([&result.universe.intersection(&possible), &result.required]);
        }
    }
    sets
}

/// The elements that the result of an operator may have.
fn possible(operator: SetOperator, x: &SetVariable, y: &SetVariable) -> IntSet {
    match operator {
        SetOperator::Intersection => x.universe.intersection(&y.universe),
        SetOperator::Difference => x.universe.clone(),
        SetOperator::Union | SetOperator::SymmetricDifference => union([&x.universe, &y.universe]),
    }
}

fn union<'a>(sets: impl IntoIterator<Item = &'a IntSet>) -> IntSet {
    IntSet::from_ranges(sets.into_iter().flat_map(IntSet::ranges).copied())
}

struct Expander<'a> {
    sets: &'a [SetVariable],
    /// How many more elements it may go through. None once it has left some out.
    allowance: Option<u64>,
    model: Model,
    members: Vec<BTreeMap<i64, VarId>>,
}

fn linear(terms: impl IntoIterator<Item = (i64, VarId)>, comparison: Comparison, rhs: i64) -> Relation {
    Relation::Linear { terms: terms.into_iter().collect(), comparison, rhs }
}

fn equal(x: VarId, y: VarId) -> Relation {
    linear([(1, x), (-1, y)], Comparison::Eq, 0)
}

impl Expander<'_> {
    fn variable(&mut self, (min, max): (i64, i64), introduced: bool) -> VarId {
        self.model.add_variable(Variable {
            name: "".into(),
            domain: IntSet::range(min, max),
            unbounded: false,
            introduced,
        })
    }

    fn post(&mut self, relation: Relation, control: Control) {
        self.model.constraints.push(Constraint { control, ..Constraint::new(relation, "set") });
    }

    fn truth(&mut self, relation: Relation) -> VarId {
        let b = self.variable((0, 1), true);
        self.post(relation, Control::Iff(b));
        b
    }

    fn member(&mut self, set: SetId, element: i64) -> VarId {
        let open = self.members[set.index()].get(&element).copied();
        open.unwrap_or_else(|| self.model.constant(self.sets[set.index()].required.contains(element).into()))
    }

    /// For each element that some of the sets may have: its Boolean in each.
    fn columns(&mut self, sets: &[SetId]) -> Vec<(i64, Vec<VarId>)> {
        self.columns_of(&union(sets.iter().map(|set| &self.sets[set.index()].universe)), sets)
    }

    fn columns_of(&mut self, elements: &IntSet, sets: &[SetId]) -> Vec<(i64, Vec<VarId>)> {
        self.allowance = self
            .allowance
            .and_then(|left| left.checked_sub(elements.len().saturating_mul(sets.len() as u64)));
        let count = self.allowance.map_or(0, |_| usize::MAX);
        elements
            .iter()
            .take(count)
            .map(|element| (element, sets.iter().map(|&set| self.member(set, element)).collect()))
            .collect()
    }

    /// The Boolean `array[index - first]`, which is false outside the array.
    fn entry(&mut self, array: Vec<VarId>, index: VarId, first: i64) -> VarId {
        let (none, len) = (self.model.constant(0), array.len() as i64);
        let (low, high) = self.model[index].domain.bounds().unwrap_or((first, first));
        let b = self.variable((0, 1), true);
        if first <= low && high < first + len {
            self.post(
                Relation::Equals(Function::Element { index, first, array: array.into() }, b),
                Control::Always,
            );
            return b;
        }
        let [before, after] = [first - 1, first + len].map(|end| self.model.constant(end));
        let raised = self.variable((first - 1, high.max(first)), true);
        let confined = self.variable((first - 1, first + len), true);
        let array: Arc<[VarId]> = [none].into_iter().chain(array).chain([none]).collect();
        self.post(Relation::Equals(Function::Max([index, before].into()), raised), Control::Always);
        self.post(Relation::Equals(Function::Min([raised, after].into()), confined), Control::Always);
        self.post(
            Relation::Equals(Function::Element { index: confined, first: first - 1, array }, b),
            Control::Always,
        );
        b
    }

    /// Relations that all hold exactly when this one does. Unless it `is_required`, what they define is new.
    fn parts(&mut self, relation: &SetRelation, is_required: bool) -> Vec<Relation> {
        let ones = |column: &[VarId]| column.iter().map(|&b| (1, b)).collect::<Vec<_>>();
        match *relation {
            SetRelation::Contains(set, x) => {
                let (min, max) = self.sets[set.index()].universe.bounds().unwrap_or((1, 0));
                let (low, high) = self.model[x].domain.bounds().unwrap_or((1, 0));
                let (first, last) = (min.max(low), max.min(high));
                let b = match last.saturating_sub(first) {
                    _ if low == high => self.member(set, low),
                    ..0 => self.model.constant(0),
                    width if width as u64 > 4 * self.sets[set.index()].universe.len().min(MOST_ELEMENTS) => {
                        return vec![self.contains_sparse(set, x)];
                    }
                    _ => {
                        let array = self
                            .columns_of(&IntSet::range(first, last), &[set])
                            .into_iter()
                            .map(|column| column.1[0])
                            .collect();
                        self.entry(array, x, first)
                    }
                };
                vec![Relation::All([(b, true)].into())]
            }
            SetRelation::Cardinality(set, n) => {
                let members = self.columns(&[set]).into_iter().map(|column| (1, column.1[0]));
                vec![linear(members.chain([(-1, n)]), Comparison::Eq, 0)]
            }
            SetRelation::Sum { ref weights, set, total } => {
                let terms: Vec<_> =
                    weights.iter().map(|&(element, weight)| (weight, self.member(set, element))).collect();
                vec![linear(terms.into_iter().chain([(-1, total)]), Comparison::Eq, 0)]
            }
            SetRelation::Subset(x, y) => self
                .columns(&[x, y])
                .into_iter()
                .map(|(_, b)| Relation::Any([(b[0], false), (b[1], true)].into()))
                .collect(),
            SetRelation::Equal(x, y) => {
                self.columns(&[x, y]).into_iter().map(|(_, b)| equal(b[0], b[1])).collect()
            }
            SetRelation::Unequal(x, y) => {
                let columns = self.columns(&[x, y]).into_iter();
                vec![Relation::Any(columns.map(|(_, b)| (self.truth(equal(b[0], b[1])), false)).collect())]
            }
            SetRelation::Before { x, y, strict } => {
                let columns = self.columns(&[x, y]);
                let [x, y] =
                    [0, 1].map(|side| self.sorting_keys(columns.iter().map(|column| column.1[side])));
                vec![Lex { x, y, strict }.into()]
            }
            SetRelation::Operation(operator, sets) => {
                let mut parts = Vec::new();
                let [x, y, z] = sets.map(|set| &self.sets[set.index()]);
                for (_, b) in self.columns_of(&union([&possible(operator, x, y), &z.universe]), &sets) {
                    let meaning = match operator {
                        SetOperator::Intersection => Relation::All([(b[0], true), (b[1], true)].into()),
                        SetOperator::Union => Relation::Any([(b[0], true), (b[1], true)].into()),
                        SetOperator::Difference => Relation::All([(b[0], true), (b[1], false)].into()),
                        SetOperator::SymmetricDifference => Relation::Odd([b[0], b[1]].into()),
                    };
                    if is_required {
                        self.post(meaning, Control::Iff(b[2]));
                    } else {
                        parts.push(equal(self.truth(meaning), b[2]));
                    }
                }
                parts
            }
            SetRelation::Element { index, first, ref array, result } => {
                let mut parts =
                    vec![Relation::Member(index, IntSet::range(first, first + array.len() as i64 - 1))];
                for (_, mut column) in self.columns(&[array, &[result][..]].concat()) {
                    let own = column.pop().expect("the result is among the sets");
                    parts.push(equal(self.entry(column, index, first), own));
                }
                parts
            }
            SetRelation::Disjoint(ref sets) => {
                self.columns(sets).iter().map(|(_, b)| linear(ones(b), Comparison::Le, 1)).collect()
            }
            SetRelation::Partition(ref sets, whole) => {
                let columns = self.columns(&[&[whole][..], sets].concat());
                columns
                    .iter()
                    .map(|(_, b)| linear(ones(&b[1..]).into_iter().chain([(-1, b[0])]), Comparison::Eq, 0))
                    .collect()
            }
            SetRelation::Channel { ref ints, first_int, ref sets, first_set } => {
                let names = IntSet::range(first_set, first_set + sets.len() as i64 - 1);
                let mut parts: Vec<_> = ints.iter().map(|&x| Relation::Member(x, names.clone())).collect();
                for (name, &set) in (first_set..).zip(sets.iter()) {
                    for (element, &x) in (first_int..).zip(ints) {
                        let points = self.truth(linear([(1, x)], Comparison::Eq, name));
                        parts.push(equal(points, self.member(set, element)));
                    }
                    let strays = self
                        .columns(&[set])
                        .into_iter()
                        .filter(|it| !(first_int..first_int + ints.len() as i64).contains(&it.0));
                    parts.push(Relation::All(strays.map(|column| (column.1[0], false)).collect()));
                }
                parts
            }
            SetRelation::Link { set, first, ref bools } => {
                (first..).zip(bools).map(|(element, &b)| equal(b, self.member(set, element))).collect()
            }
        }
    }

    fn contains_sparse(&mut self, set: SetId, x: VarId) -> Relation {
        let columns = self.columns(&[set]);
        let is_there = |(element, b): (i64, Vec<VarId>)| {
            let is_it = self.truth(linear([(1, x)], Comparison::Eq, element));
            (self.truth(Relation::All([(is_it, true), (b[0], true)].into())), true)
        };
        Relation::Any(columns.into_iter().map(is_there).collect())
    }

    /// For each element, ascending: 0 if the set has neither it nor a greater one, 1 if it has it, and else 2. Sets are
    /// in the order of their keys.
    fn sorting_keys(&mut self, members: impl DoubleEndedIterator<Item = VarId>) -> Box<[VarId]> {
        let (mut keys, mut goes_on) = (Vec::new(), self.model.constant(0));
        for b in members.rev() {
            goes_on = self.truth(Relation::Any([(b, true), (goes_on, true)].into()));
            let key = self.variable((0, 2), true);
            let definition = linear([(1, key), (1, b), (-2, goes_on)], Comparison::Eq, 0);
            self.model
                .constraints
                .push(Constraint { defines: Some(key), ..Constraint::new(definition, "set") });

            keys.push(key);
        }
        keys.into_iter().rev().collect()
    }
}
