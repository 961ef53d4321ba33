//! Where each variable gets its value from, and the facts about the model that decide it.
//!
//! Any choice of roles is sound, since a constraint stays a row unless the roles keep it by construction. A good
//! choice leaves the search only the true decisions.

use super::bounds::Bound;
use super::flows::Flow;
use super::structures::{Group, Structure};
use crate::HashMap;
use crate::analysis::Analysis;
use crate::model::{Comparison, Constraint, Control, IntSet, Model, Relation, Strength, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The search sets it freely.
    Decision,
    /// The search sets it together with the others of a [`Structure`] or a [`Group`].
    Structured,
    /// The constraint with this index gives it.
    Defined(usize),
    /// It takes the least value that its [`Derivation`] allows.
    Least,
    Greatest,
}

/// What sets a variable, besides its role. The numbers are indices of [`Plan::bounds`].
#[derive(Clone, Default)]
pub struct Derivation {
    pub pushes: Vec<usize>,
    /// Pushes whose guard is one arc of a structure, so that only one of them applies at a time.
    pub arcs: Vec<usize>,
    /// It is the entry, at the second index, of the flow at the first.
    pub inflow: Option<(usize, usize)>,
    /// Guarded equations. While one applies, it overrules the role.
    pub cases: Vec<usize>,
}

/// `Σ coefficient · root ⋈ rhs`, with no root twice and none fixed.
#[derive(Clone)]
pub struct Linear {
    pub terms: Vec<(i64, VarId)>,
    pub comparison: Comparison,
    pub rhs: i64,
}

impl Linear {
    pub fn coefficient(&self, root: VarId) -> i64 {
        self.terms.iter().find(|term| term.1 == root).map_or(0, |term| term.0)
    }

    /// The same with both sides negated, which turns `≤` into `≥`.
    pub fn mirrored(&self) -> Self {
        Self { terms: self.terms.iter().map(|&(a, x)| (-a, x)).collect(), rhs: -self.rhs, ..*self }
    }

    /// Whether it reads as "the root is at least, or exactly, the others and then some".
    pub fn raises(&self, root: VarId) -> bool {
        let a = self.coefficient(root);
        match self.comparison {
            Comparison::Le => a < 0,
            Comparison::Eq => {
                let is_alone = self.terms.iter().all(|term| term.1 == root || term.0.signum() == -a.signum());
                a.abs() == 1 && is_alone && a * self.rhs >= i64::from(self.terms.len() == 2)
            }
            Comparison::Ne => false,
        }
    }
}

pub struct Plan<'a> {
    pub model: &'a Model,
    pub analysis: &'a Analysis<'a>,
    /// A Boolean that a half-reified constraint is said to define is taken never to do harm by being true.
    pub trusts_annotations: bool,
    /// By root.
    pub roles: Vec<Role>,
    pub derivations: HashMap<VarId, Derivation>,
    pub structures: Vec<Structure>,
    pub groups: Vec<Group>,
    pub flows: Vec<Flow>,
    pub bounds: Vec<Bound>,
    /// By constraint: the aliases, the structures, the flows or other constraints keep it.
    pub is_kept: Vec<bool>,
    /// By root: it lost its role to break a cycle.
    pub is_cut: Vec<bool>,
    /// By root: the constraints that mention it.
    occurrences: Vec<Vec<u32>>,
}

impl<'a> Plan<'a> {
    /// Every variable is a decision.
    pub fn new(analysis: &'a Analysis<'a>, trusts_annotations: bool) -> Self {
        let model = analysis.model;
        let mut plan = Self {
            model,
            analysis,
            trusts_annotations,
            roles: vec![Role::Decision; model.variables.len()],
            derivations: HashMap::default(),
            structures: Vec::new(),
            groups: Vec::new(),
            flows: Vec::new(),
            bounds: Vec::new(),
            is_kept: model
                .constraints
                .iter()
                .zip(&analysis.aliases.absorbed)
                .map(|(it, &is_absorbed)| is_absorbed || it.strength == Strength::Implied)
                .collect(),
            is_cut: vec![false; model.variables.len()],
            occurrences: Vec::new(),
        };
        let mut occurrences = vec![Vec::new(); model.variables.len()];
        for (index, constraint) in plan.constraints() {
            constraint.for_each_var(&mut |x| {
                plan.root(x).inspect(|root| occurrences[root.index()].push(index as u32));
            });
        }
        plan.occurrences = occurrences;
        plan
    }

    /// Those that are not kept so far, with their indices.
    pub fn constraints(&self) -> impl Iterator<Item = (usize, &'a Constraint)> + use<'a> {
        let is_kept = self.is_kept.clone();
        self.model.constraints.iter().enumerate().filter(move |(index, _)| !is_kept[*index])
    }

    /// Each constraint on a root, once for each place that the root has in it.
    pub fn constraints_on(&self, root: VarId) -> impl Iterator<Item = (usize, &'a Constraint)> {
        let model = self.model;
        self.occurrences[root.index()]
            .iter()
            .map(move |&index| (index as usize, &model.constraints[index as usize]))
    }

    /// The number of places that roots have in constraints.
    pub fn places(&self) -> usize {
        self.occurrences.iter().map(Vec::len).sum()
    }

    /// None if the variable is fixed.
    pub fn root(&self, x: VarId) -> Option<VarId> {
        Some(self.analysis.aliases.of(x).root).filter(|&root| self.domain(root).value().is_none())
    }

    pub fn roots(&self) -> impl Iterator<Item = VarId> {
        self.model.var_ids().filter(|&x| self.root(x) == Some(x))
    }

    pub fn domain(&self, root: VarId) -> &'a IntSet {
        self.analysis.aliases.domain(root)
    }

    /// The least and the greatest value of any variable.
    pub fn range(&self, x: VarId) -> (i64, i64) {
        let alias = self.analysis.aliases.of(x);
        let (min, max) = self.domain(alias.root).bounds().expect("no domain is empty");
        let (a, b) = (alias.of_root(min), alias.of_root(max));
        (a.min(b), a.max(b))
    }

    /// The least and the greatest value of a sum.
    pub fn range_of(&self, terms: impl IntoIterator<Item = (i64, VarId)>) -> (i128, i128) {
        terms.into_iter().fold((0, 0), |(min, max), (a, x)| {
            let [low, high] = <[i64; 2]>::from(self.range(x)).map(|end| i128::from(a) * i128::from(end));
            (low.min(high).saturating_add(min), low.max(high).saturating_add(max))
        })
    }

    pub fn is_decision(&self, root: VarId) -> bool {
        self.roles[root.index()] == Role::Decision
    }

    pub fn derivation(&mut self, root: VarId) -> &mut Derivation {
        self.derivations.entry(root).or_default()
    }

    /// None if the relation is not linear, or its numbers are very large.
    pub fn linear(&self, relation: &Relation) -> Option<Linear> {
        let Relation::Linear { terms, comparison, rhs } = relation else { return None };
        let narrow = |number: i128| (number.unsigned_abs() < 1 << 60).then_some(number as i64);
        let sum = self.analysis.aliases.sum(terms)?;
        let terms = sum.terms.iter().map(|&(a, x)| Some((narrow(a)?, x))).collect::<Option<_>>()?;
        Some(Linear {
            terms,
            comparison: *comparison,
            rhs: narrow(i128::from(*rhs).checked_sub(sum.constant)?)?,
        })
    }

    /// The constraint, if it is a linear equation that always holds.
    pub fn equation(&self, constraint: &Constraint) -> Option<Linear> {
        let is_equation = matches!(constraint.relation, Relation::Linear { comparison: Comparison::Eq, .. });
        (is_equation && constraint.control == Control::Always).then(|| self.linear(&constraint.relation))?
    }
}
