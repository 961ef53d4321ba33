//! The objective as a weighted sum, for searches that reason about its terms.

use super::{Aliases, Sum};
use crate::HashMap;
use crate::model::{Comparison, Constraint, Control, Goal, Model, Relation, VarId};

const HEAVIEST: i128 = 1 << 40;
/// How many sums deep a term is followed.
const DEEPEST: usize = 4;

/// See [`super::Analysis::costs`].
pub fn costs(model: &Model, aliases: &Aliases) -> Option<Sum> {
    let mut sum = match model.goal {
        Goal::Satisfy => return None,
        Goal::Minimize(x) => aliases.sum(&[(1, x)])?,
        Goal::Maximize(x) => aliases.sum(&[(-1, x)])?,
    };
    let &[(_, objective)] = &sum.terms[..] else { return None };
    let mut definitions: HashMap<VarId, &Constraint> = HashMap::default();
    let mut bounding = Vec::new();
    for (constraint, _) in model.constraints.iter().zip(&aliases.absorbed).filter(|(_, absorbed)| !**absorbed)
    {
        if let (Relation::Linear { terms, .. }, Control::Always) = (&constraint.relation, constraint.control)
        {
            definitions.extend(constraint.defines.map(|x| (aliases.of(x).root, constraint)));
            if terms.iter().any(|term| aliases.of(term.1).root == objective) {
                bounding.extend(lower_bound(sum.terms[0], constraint, aliases).map(|_| constraint));
            }
        }
    }
    if let [only] = bounding[..] {
        definitions.insert(objective, only);
    }
    for _ in 0..DEEPEST {
        let mut deeper = Sum { terms: Vec::new(), constant: sum.constant };
        for &term in &sum.terms {
            match definitions.remove(&term.1).and_then(|definition| lower_bound(term, definition, aliases)) {
                Some(bound) => {
                    deeper.terms.extend(bound.terms);
                    deeper.constant = deeper.constant.checked_add(bound.constant)?;
                }
                None => deeper.terms.push(term),
            }
        }
        deeper.terms.sort_by_key(|term| term.1);
        let merged =
            deeper.terms.chunk_by(|a, b| a.1 == b.1).map(|same| (same.iter().map(|t| t.0).sum(), same[0].1));
        sum = Sum { terms: merged.filter(|term| term.0 != 0).collect(), constant: deeper.constant };
    }
    let is_modest = sum.terms.iter().all(|term| term.0.abs() <= HEAVIEST) && sum.constant.abs() < 1 << 110;
    (sum.terms.len() > 1 && is_modest).then_some(sum)
}

/// What a linear constraint says that `weight · root` is at least.
fn lower_bound((weight, root): (i128, VarId), constraint: &Constraint, aliases: &Aliases) -> Option<Sum> {
    let Relation::Linear { terms, comparison, rhs } = &constraint.relation else { return None };
    let mut sum = aliases.sum(terms)?;
    let (a, _) = sum.terms.remove(sum.terms.iter().position(|term| term.1 == root)?);
    // weight · root = factor · (others - rhs)
    let factor = -weight / a;
    let bounds = *comparison == Comparison::Eq || (*comparison == Comparison::Le && factor > 0);
    if !bounds || weight % a != 0 {
        return None;
    }
    for term in &mut sum.terms {
        term.0 = term.0.checked_mul(factor).filter(|weight| weight.abs() <= HEAVIEST)?;
    }
    sum.constant = sum.constant.checked_sub((*rhs).into())?.checked_mul(factor)?;
    Some(sum)
}
