//! Cliques of binary constraints, each replaced by one constraint: `all_different` for disequalities, and a
//! sum of at most one for literals that exclude each other.

use super::cliques::{Clique, Edge, cover};
use super::draft::{Draft, Literal, MODERATE, Step};
use super::{Budget, Effort};
use crate::analysis::Alias;
use crate::constraints::all_different::AllDifferent;
use crate::model::{Comparison, Constraint, Control, IntSet, Relation, VarId};

const STEPS_PER_PLACE: i64 = 8;

/// The smallest cliques that are worth a propagator.
const FEWEST_DIFFERENT: usize = 4;
const FEWEST_EXCLUSIVE: usize = 8;

pub fn all_different(draft: &mut Draft, effort: Effort) -> Step {
    for clique in take_cliques(draft, effort, FEWEST_DIFFERENT, disequality) {
        let alias = |&(node, offset): &(u32, i64)| Alias { root: VarId(node), negated: false, offset };
        let vars =
            clique.members.iter().map(|member| draft.variable_for(alias(member))).collect::<Step<_>>()?;
        draft.add(AllDifferent { vars, except: IntSet::default() }.into())?;
    }
    Ok(())
}

pub fn at_most_one(draft: &mut Draft, effort: Effort) -> Step {
    for clique in take_cliques(draft, effort, FEWEST_EXCLUSIVE, exclusion) {
        let literal = |&(node, _): &(u32, i64)| Literal { root: VarId(node / 2), high: node % 2 == 1 };
        let terms = clique.members.iter().map(|member| Ok((1, draft.boolean_for(literal(member))?)));
        let terms = terms.collect::<Step<_>>()?;
        draft.add(Relation::Linear { terms, comparison: Comparison::Le, rhs: 1 })?;
    }
    Ok(())
}

/// Finds cliques among the constraints that `read` takes for edges, and drops those constraints.
fn take_cliques(
    draft: &mut Draft,
    effort: Effort,
    fewest: usize,
    read: fn(&Draft, &Constraint) -> Option<Edge>,
) -> Vec<Clique> {
    let plain = draft.constraints().filter(|(_, constraint)| constraint.control == Control::Always);
    let (indices, edges): (Vec<usize>, Vec<Edge>) =
        plain.filter_map(|(index, constraint)| Some((index, read(draft, &constraint)?))).unzip();
    let fewest = if effort == Effort::Forced { 3 } else { fewest };
    let cliques = cover(&edges, fewest, &mut Budget::new(draft, effort, STEPS_PER_PLACE));
    cliques.iter().flat_map(|clique| &clique.edges).for_each(|&edge| draft.remove(indices[edge]));
    cliques
}

/// `from ≠ to + shift`.
fn disequality(draft: &Draft, constraint: &Constraint) -> Option<Edge> {
    let Relation::Linear { comparison: Comparison::Ne, .. } = constraint.relation else { return None };
    let row = draft.row(&constraint.relation)?;
    let ([(1, x), (-1, y)] | [(-1, y), (1, x)]) = row.terms[..] else { return None };
    let is_moderate = |x| matches!(draft.bounds(x), (min, max) if -MODERATE < min && max < MODERATE);
    (is_moderate(x) && is_moderate(y) && row.rhs.abs() < MODERATE.into()).then_some(Edge {
        from: x.0,
        to: y.0,
        shift: row.rhs as i64,
    })
}

/// Two literals that are not both true.
fn exclusion(draft: &Draft, constraint: &Constraint) -> Option<Edge> {
    let literals = match &constraint.relation {
        Relation::Linear { terms, comparison: Comparison::Le, .. } if terms.len() == 2 => {
            let row = draft.row(&constraint.relation)?;
            let [(a, x), (b, y)] = row.terms[..] else { return None };
            let excess = draft.range(&row).1 - row.rhs;
            (0 < excess && excess <= a.abs().min(b.abs()))
                .then_some([Literal { root: x, high: a > 0 }, Literal { root: y, high: b > 0 }])?
        }
        _ => draft.as_binary_clause(constraint)?.map(|literal| !literal),
    };
    let node = |literal: Literal| {
        literal
            .root
            .0
            .checked_mul(2)
            .filter(|_| draft.is_binary(literal.root))
            .map(|n| n + u32::from(literal.high))
    };
    Some(Edge { from: node(literals[0])?, to: node(literals[1])?, shift: 0 })
}
