//! A problem as it was stated: variables, typed constraints, a goal and search annotations.
//!
//! A constant in a variable's place is a variable with one value, and a Boolean is a 0/1 variable, so
//! every argument is a [`VarId`], a [`SetId`] or a [`FloatId`]. A model does not change once it is read:
//! solutions are checked against it.

mod annotations;
pub mod check;
mod constraint;
mod floats;
mod global;
mod int_set;
mod labels;
mod on_restart;
mod output;
mod renaming;
mod sets;
mod solution;

pub use annotations::{Annotations, Branching, FloatScope, Neighbourhood, Restarts, ValueChoice, VarChoice};
pub use constraint::{Comparison, Constraint, Control, Function, Relation, Strength};
pub use floats::{
    FEASIBILITY_TOLERANCE, FloatComparison, FloatFunction, FloatId, FloatRelation, FloatSet, FloatVariable,
    Real, Rounding, optimality_gap,
};
pub use global::{Arguments, Check, Global, Order, Position, Role, Visitor};
pub use int_set::IntSet;
pub use labels::Labels;
pub use on_restart::OnRestart;
pub use output::{Output, OutputItems};
pub use renaming::Renaming;
pub use sets::{SetId, SetOperator, SetRelation, SetVariable};
pub use solution::{Printed, Solution};

use crate::HashMap;

/// The largest magnitude of a value.
pub const LIMIT: i64 = 1 << 62;

/// An integer or Boolean variable of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Empty for a constant.
    pub name: Box<str>,
    /// Within `±LIMIT`. It may be empty.
    pub domain: IntSet,
    /// Declared as `var int`: the ends of the domain are Oriel's, not the modeller's.
    pub unbounded: bool,
    /// Made by the flattener, not by the modeller.
    pub introduced: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    #[default]
    Satisfy,
    Minimize(VarId),
    Maximize(VarId),
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub variables: Vec<Variable>,
    pub sets: Vec<SetVariable>,
    pub floats: Vec<FloatVariable>,
    pub constraints: Vec<Constraint>,
    /// The distinct arguments of `oriel_consistency`.
    pub consistency_specs: Vec<Box<str>>,
    pub goal: Goal,
    /// If the objective is a float, the goal's variable is its [`FloatRelation::Ordinal`].
    pub float_objective: Option<FloatId>,
    pub annotations: Annotations,
    pub outputs: Vec<Output>,
    /// Booleans that every solution makes true. If none can, the user is told which of them are to blame.
    pub assumptions: Vec<VarId>,
    /// If there are any, the model steers its own restarts, and is searched as it stands.
    pub on_restart: Vec<OnRestart>,
    pub labels: Labels,
    constants: HashMap<i64, VarId>,
    constant_sets: HashMap<IntSet, SetId>,
    /// By the bits of the value.
    constant_floats: HashMap<u64, FloatId>,
}

impl Model {
    /// Drops the set variables, with their outputs and annotations. No constraint may be left on them.
    pub fn forget_sets(&mut self) {
        self.sets.clear();
        self.constant_sets.clear();
        self.outputs.retain(|output| !matches!(output.items, OutputItems::Sets(_)));
        self.annotations.branchings.retain(|branching| branching.sets.is_empty());
        self.annotations.warm_sets.clear();
    }

    pub fn add_variable(&mut self, variable: Variable) -> VarId {
        self.variables.push(variable);
        VarId(self.variables.len() as u32 - 1)
    }

    /// The variable that stands for `value`.
    pub fn constant(&mut self, value: i64) -> VarId {
        if let Some(&known) = self.constants.get(&value) {
            return known;
        }
        let domain = IntSet::range(value, value);
        let constant = Variable { name: "".into(), domain, unbounded: false, introduced: true };
        let id = self.add_variable(constant);
        self.constants.insert(value, id);
        id
    }

    pub fn add_set(&mut self, set: SetVariable) -> SetId {
        self.sets.push(set);
        SetId(self.sets.len() as u32 - 1)
    }

    /// The set variable that stands for `value`.
    pub fn constant_set(&mut self, value: &IntSet) -> SetId {
        if let Some(&known) = self.constant_sets.get(value) {
            return known;
        }
        let id =
            self.add_set(SetVariable { name: "".into(), required: value.clone(), universe: value.clone() });
        self.constant_sets.insert(value.clone(), id);
        id
    }

    pub fn add_float(&mut self, float: FloatVariable) -> FloatId {
        self.floats.push(float);
        FloatId(self.floats.len() as u32 - 1)
    }

    /// The float variable that stands for a finite `value`.
    pub fn constant_float(&mut self, value: f64) -> FloatId {
        if let Some(&known) = self.constant_floats.get(&value.to_bits()) {
            return known;
        }
        let domain = FloatSet::range(value, value);
        let id = self.add_float(FloatVariable { name: "".into(), domain, introduced: true });
        self.constant_floats.insert(value.to_bits(), id);
        id
    }

    /// Makes a float the objective, and returns the integer that stands for it in the goal.
    pub fn set_float_objective(&mut self, x: FloatId) -> VarId {
        let (name, domain) = (self[x].name.clone(), IntSet::range(-LIMIT, LIMIT));
        let ordinal = self.add_variable(Variable { name, domain, unbounded: false, introduced: true });
        self.float_objective = Some(x);
        self.constraints
            .push(Constraint::new(Relation::Float(FloatRelation::Ordinal(x, ordinal)), "objective"));
        ordinal
    }

    /// Undoes [`Self::set_float_objective`], if that was called. The goal must then be set anew.
    pub fn forget_float_objective(&mut self) {
        if self.float_objective.take().is_some() {
            self.constraints.retain(|constraint| {
                !matches!(constraint.relation, Relation::Float(FloatRelation::Ordinal(..)))
            });
        }
    }

    /// Gives a solution the values that `values` starts with, and the ordinal of a float objective.
    pub fn set_floats(&self, solution: &mut Solution, values: &[f64]) {
        solution.floats.clear();
        solution.floats.extend(values[..self.floats.len()].iter().map(|&value| Real(value)));
        if let (Some(x), Goal::Minimize(int) | Goal::Maximize(int)) = (self.float_objective, self.goal) {
            solution.ints[int.index()] = crate::ordinal::of(solution[x]);
        }
    }

    /// The float variables that are printed, with repetitions.
    pub fn output_floats(&self) -> impl Iterator<Item = FloatId> {
        self.outputs.iter().flat_map(|output| match &output.items {
            OutputItems::Floats(floats) => floats.iter().copied(),
            _ => [].iter().copied(),
        })
    }

    pub fn set_ids(&self) -> impl Iterator<Item = SetId> + use<> {
        (0..self.sets.len() as u32).map(SetId)
    }

    pub fn var_ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len() as u32).map(VarId)
    }

    /// The integer and Boolean variables that are printed, with repetitions.
    pub fn output_vars(&self) -> impl Iterator<Item = VarId> {
        self.outputs.iter().flat_map(|output| match &output.items {
            OutputItems::Ints(vars) | OutputItems::Bools(vars) => vars.iter().copied(),
            OutputItems::Sets(_) | OutputItems::Floats(_) => [].iter().copied(),
        })
    }

    /// The variables that the search sets or reads by name, beyond those that it branches on.
    pub fn steering_vars(&self) -> impl Iterator<Item = VarId> {
        let relaxed = self.annotations.neighbourhood.iter().flat_map(|neighbourhood| &neighbourhood.vars);
        relaxed.chain(&self.assumptions).copied().chain(self.on_restart.iter().flat_map(|item| item.vars()))
    }

    /// The set variables that are printed, with repetitions.
    pub fn output_sets(&self) -> impl Iterator<Item = SetId> {
        self.outputs.iter().flat_map(|output| match &output.items {
            OutputItems::Sets(sets) => sets.iter().copied(),
            _ => [].iter().copied(),
        })
    }
}

impl std::ops::Index<SetId> for Model {
    type Output = SetVariable;

    fn index(&self, id: SetId) -> &SetVariable {
        &self.sets[id.index()]
    }
}

impl std::ops::Index<VarId> for Model {
    type Output = Variable;

    fn index(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }
}

impl std::ops::Index<FloatId> for Model {
    type Output = FloatVariable;

    fn index(&self, id: FloatId) -> &FloatVariable {
        &self.floats[id.index()]
    }
}
