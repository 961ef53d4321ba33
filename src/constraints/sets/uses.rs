//! How the constraints, the search and the output use each set variable.

use crate::model::{Control, Model, Relation, SetId, SetOperator, SetRelation, VarId};

#[derive(Clone, Copy, Debug, Default)]
pub struct SetUse {
    /// The number of its places in constraints.
    pub degree: u32,
    /// A variable that the model makes its cardinality.
    pub cardinality: Option<VarId>,
    /// It is the result of an intersection, a union or a difference, and only its cardinality is used.
    pub is_implicit: bool,
    /// Reasoning on its cardinality can pay: the model speaks of it, or of that of a set it is tied to.
    pub is_counted: bool,
}

/// By set.
pub fn survey_sets(model: &Model) -> Vec<SetUse> {
    let mut uses = vec![SetUse::default(); model.sets.len()];
    let relations = || {
        model.constraints.iter().filter_map(|constraint| match &constraint.relation {
            Relation::Set(relation) => Some((relation, constraint.control == Control::Always)),
            _ => None,
        })
    };
    let mut ties = Ties((0..model.sets.len() as u32).map(SetId).collect());
    for (relation, always) in relations() {
        let mut last = None;
        relation.for_each_set(&mut |set| {
            uses[set.index()].degree += 1;
            let ties_sizes = !matches!(relation, SetRelation::Unequal(..) | SetRelation::Before { .. });
            if always && ties_sizes && !model[set].is_constant() {
                ties.join(set, last.replace(set).unwrap_or(set));
            }
        });
        if let (&SetRelation::Cardinality(set, n), true) = (relation, always) {
            uses[set.index()].cardinality = Some(n);
        }
    }

    let mut is_seen = vec![false; model.sets.len()];
    let branched = model.annotations.branchings.iter().flat_map(|branching| branching.sets.iter().copied());
    let hinted = model.annotations.warm_sets.iter().map(|hint| hint.0);
    model.output_sets().chain(branched).chain(hinted).for_each(|set| is_seen[set.index()] = true);
    for (relation, always) in relations() {
        if let (&SetRelation::Operation(operator, [_, _, result]), true) = (relation, always) {
            let used = &mut uses[result.index()];
            used.is_implicit = operator != SetOperator::SymmetricDifference
                && used.degree == 2
                && used.cardinality.is_some()
                && !is_seen[result.index()]
                && model[result].required.is_empty();
        }
    }

    let mut has_count = vec![false; model.sets.len()];
    for (relation, _) in relations() {
        if let &SetRelation::Cardinality(set, _) = relation {
            has_count[ties.root(set).index()] = true;
        }
    }
    for (set, used) in model.set_ids().zip(&mut uses) {
        used.is_counted = has_count[ties.root(set).index()] || model[set].is_constant();
    }
    uses
}

/// Union-find over sets.
struct Ties(Vec<SetId>);

impl Ties {
    fn root(&mut self, mut set: SetId) -> SetId {
        while self.0[set.index()] != set {
            self.0[set.index()] = self.0[self.0[set.index()].index()];
            set = self.0[set.index()];
        }
        set
    }

    fn join(&mut self, x: SetId, y: SetId) {
        let (x, y) = (self.root(x), self.root(y));
        self.0[x.index()] = y;
    }
}
