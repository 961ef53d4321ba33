//! Restates the parts of a model on its open variables. A fixed one becomes a constant, or is folded away.

use std::sync::Arc;

use crate::HashMap;
use crate::model::{
    Annotations, Branching, Comparison, Constraint, Control, FloatId, FloatScope, Function, IntSet, LIMIT,
    Model, Neighbourhood, Relation, Renaming, SetId, Solution, VarId, Variable,
};

/// The smaller model so far, and the image in it of each open variable.
pub struct Renumbering<'a> {
    original: &'a Model,
    /// Right for the variables that are fixed.
    values: &'a Solution,
    model: Model,
    ints: Vec<Option<VarId>>,
    sets: Vec<Option<SetId>>,
    floats: Vec<Option<FloatId>>,
    /// By the address of the original.
    arrays: HashMap<*const VarId, Arc<[VarId]>>,
}

impl Renaming for Renumbering<'_> {
    fn var(&mut self, x: VarId) -> VarId {
        self.ints[x.index()].unwrap_or_else(|| self.model.constant(self.values[x]))
    }

    fn set(&mut self, set: SetId) -> SetId {
        self.sets[set.index()].unwrap_or_else(|| self.model.constant_set(&self.values[set]))
    }

    fn float(&mut self, x: FloatId) -> FloatId {
        self.floats[x.index()].unwrap_or_else(|| self.model.constant_float(self.values[x]))
    }

    fn array(&mut self, array: &Arc<[VarId]>) -> Arc<[VarId]> {
        let image = self.arrays.get(&array.as_ptr()).cloned().unwrap_or_else(|| self.vars(array));
        self.arrays.insert(array.as_ptr(), image.clone());
        image
    }
}

impl<'a> Renumbering<'a> {
    /// From the open variables, the integers with their new domains.
    pub fn new(
        original: &'a Model,
        values: &'a Solution,
        ints: impl Iterator<Item = (VarId, IntSet)>,
        sets: &[SetId],
        floats: &[FloatId],
    ) -> Self {
        let mut to = Self {
            original,
            values,
            model: Model::default(),
            ints: vec![None; original.variables.len()],
            sets: vec![None; original.sets.len()],
            floats: vec![None; original.floats.len()],
            arrays: HashMap::default(),
        };
        for (x, domain) in ints {
            let name = original[x].name.clone();
            to.ints[x.index()] = Some(to.model.add_variable(Variable { name, domain, ..original[x] }));
        }
        sets.iter().for_each(|&set| to.sets[set.index()] = Some(to.model.add_set(original[set].clone())));
        floats.iter().for_each(|&x| to.floats[x.index()] = Some(to.model.add_float(original[x].clone())));
        to
    }

    /// Adds the constraint, without the fixed variables that it can do without.
    pub fn add(&mut self, constraint: &Constraint) {
        let control = match constraint.control {
            Control::If(b) if self.value(b) == Some(0) => return,
            Control::If(b) | Control::Iff(b) if self.value(b) == Some(1) => Control::Always,
            control => control,
        };
        if let (Relation::Any(literals), Control::Always) = (&constraint.relation, control)
            && literals.iter().any(|&(x, sign)| self.value(x).is_some_and(|value| (value != 0) == sign))
        {
            return;
        }
        let defines = constraint.defines.filter(|&x| self.value(x).is_none());
        let relation = self.simplified(&constraint.relation);
        let restated = Constraint { relation, control, defines, ..*constraint }.renamed(self);
        self.model.constraints.push(restated);
    }

    /// Adds what is printed, and the names of the constraints.
    pub fn add_outputs(&mut self) {
        self.model.outputs = self.original.outputs.iter().map(|output| output.renamed(self)).collect();
        self.model.labels.clone_from(&self.original.labels);
    }

    /// Adds the goal and what steers the search.
    pub fn finish(mut self) -> Model {
        let original = self.original;
        self.model.goal = original.goal.renamed(&mut self);
        self.model.float_objective = original.float_objective.map(|x| self.float(x));
        self.model.annotations = self.annotations(&original.annotations);
        self.model.assumptions = self.open(&original.assumptions);
        self.model.on_restart = original.on_restart.iter().map(|item| item.renamed(&mut self)).collect();
        self.model.consistency_specs.clone_from(&original.consistency_specs);
        self.model
    }

    /// None if the variable is open.
    fn value(&self, x: VarId) -> Option<i64> {
        self.ints[x.index()].is_none().then(|| self.values[x])
    }

    fn simplified(&self, relation: &Relation) -> Relation {
        let without = |literals: &[(VarId, bool)], truth: bool| {
            let stays = |&(x, sign): &(VarId, bool)| {
                self.value(x).is_none_or(|value| (value != 0) != (sign == truth))
            };
            literals.iter().copied().filter(stays).collect()
        };
        match *relation {
            Relation::Any(ref literals) => Relation::Any(without(literals, false)),
            Relation::All(ref literals) => Relation::All(without(literals, true)),
            Relation::Linear { ref terms, comparison, rhs } => match without_fixed(terms, rhs, |x| {
                self.value(x)
            }) {
                Some(rhs) if rhs.abs() <= LIMIT.into() => {
                    let terms = terms.iter().copied().filter(|term| self.value(term.1).is_none()).collect();
                    Relation::Linear { terms, comparison, rhs: rhs as i64 }
                }
                _ => relation.clone(),
            },
            Relation::Equals(ref function, result) => match picked_entry(function, |x| self.value(x)) {
                Some(entry) => Relation::Linear {
                    terms: [(1, entry), (-1, result)].into(),
                    comparison: Comparison::Eq,
                    rhs: 0,
                },
                None => relation.clone(),
            },
            _ => relation.clone(),
        }
    }

    /// The images of those of the variables that are open.
    fn open(&self, vars: &[VarId]) -> Vec<VarId> {
        vars.iter().filter_map(|x| self.ints[x.index()]).collect()
    }

    /// What the annotations say of the open variables.
    fn annotations(&self, original: &Annotations) -> Annotations {
        let branching = |branching: &Branching| Branching {
            vars: self.open(&branching.vars),
            sets: branching.sets.iter().filter_map(|set| self.sets[set.index()]).collect(),
            floats: branching.floats.as_ref().map(|scope| FloatScope {
                vars: scope.vars.iter().filter_map(|x| self.floats[x.index()]).collect(),
                precision: scope.precision,
            }),
            ..*branching
        };
        let neighbourhood = |old: &Neighbourhood| {
            let initial = old.initial.iter().zip(&old.vars).filter(|(_, x)| self.ints[x.index()].is_some());
            Neighbourhood {
                vars: self.open(&old.vars),
                initial: initial.map(|(&value, _)| value).collect(),
                ..*old
            }
        };
        let Annotations { branchings, restarts, warm_start, warm_sets, warm_floats, neighbourhood: relaxed } =
            original;
        Annotations {
            branchings: branchings.iter().map(branching).collect(),
            restarts: *restarts,
            warm_start: warm_start
                .iter()
                .filter_map(|&(x, value)| Some((self.ints[x.index()]?, value)))
                .collect(),
            warm_sets: warm_sets
                .iter()
                .filter_map(|(set, value)| Some((self.sets[set.index()]?, value.clone())))
                .collect(),
            warm_floats: warm_floats
                .iter()
                .filter_map(|&(x, value)| Some((self.floats[x.index()]?, value)))
                .collect(),
            neighbourhood: relaxed.as_ref().map(neighbourhood),
        }
    }
}

/// The entry of an array that fixed indices pick.
pub fn picked_entry(function: &Function, value: impl Fn(VarId) -> Option<i64>) -> Option<VarId> {
    let position = |index, first: i64| usize::try_from(value(index)?.checked_sub(first)?).ok();
    match *function {
        Function::Element { index, first, ref array } => array.get(position(index, first)?).copied(),
        Function::Element2d { row, column, first, width, ref array } => {
            let column = position(column, first.1).filter(|&column| column < width as usize)?;
            array.get(position(row, first.0)?.checked_mul(width as usize)?.checked_add(column)?).copied()
        }
        _ => None,
    }
}

/// The right-hand side less the fixed terms, unless that is too large to compute with.
pub fn without_fixed(terms: &[(i64, VarId)], rhs: i64, value: impl Fn(VarId) -> Option<i64>) -> Option<i128> {
    let mut fixed = terms.iter().filter_map(|&(a, x)| Some(i128::from(a) * i128::from(value(x)?)));
    fixed.try_fold(rhs.into(), i128::checked_sub).filter(|&rest| rest != i128::MIN)
}
