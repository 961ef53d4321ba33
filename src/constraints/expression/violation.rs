//! For local search, a typed expression is evaluated from its term.

use super::{Expression, Meaning, Term};
use crate::constraints::Measure;
use crate::constraints::count::{require_capacity, unweighted};
use crate::invariants::{Builder, Expr, Scope, Value};
use crate::model::{IntSet, VarId};

impl Expression {
    /// For `tree = result`: the term `tree - result`, and the result, which is its last leaf.
    fn definition(&self) -> Option<(&Term, VarId)> {
        let Meaning::AtMostZero(Term::Abs(difference)) = &*self.meaning else { return None };
        self.vars.last().filter(|_| !self.is_reifiable).map(|&result| (&**difference, result))
    }
}

impl Measure for Expression {
    fn require(&self, scope: &mut dyn Scope) {
        if let Some((difference, result)) = self.definition() {
            let mut leaves = scope.values(&self.vars[..self.vars.len() - 1]);
            leaves.push(Value::constant(0));
            let tree = evaluate(difference, &leaves, scope.builder());
            return scope.equate(result, tree);
        }
        let (leaves, builder) = (scope.values(&self.vars), scope.builder());
        match &*self.meaning {
            Meaning::AtMostZero(term) => {
                let excess = evaluate(term, &leaves, builder);
                builder.require_at_most(excess, 0);
            }
            Meaning::Distinct(terms) => {
                let values = terms.iter().map(|term| node(term, &leaves, builder)).collect();
                require_capacity(&unweighted(values), 1, &IntSet::default(), builder);
            }
        }
    }

    fn results(&self) -> Vec<VarId> {
        self.definition().map(|definition| definition.1).into_iter().collect()
    }
}

fn evaluate(term: &Term, leaves: &[Value], builder: &mut Builder) -> Expr {
    match term {
        &Term::Constant(constant) => constant.into(),
        &Term::Leaf(at) => leaves[at].into(),
        Term::Sum(terms) => terms.iter().map(|term| evaluate(term, leaves, builder)).sum(),
        Term::Scaled(factor, term) => evaluate(term, leaves, builder) * *factor,
        Term::Product(pair) => {
            let [x, y] = pair.each_ref().map(|term| node(term, leaves, builder));
            builder.times(x, y).into()
        }
        Term::Max(pair) => {
            let inputs = pair.each_ref().map(|term| evaluate(term, leaves, builder));
            builder.max(inputs).into()
        }
        Term::Abs(term) => {
            let argument = evaluate(term, leaves, builder);
            builder.abs(argument).into()
        }
        Term::AtMostZero(term) => {
            let argument = evaluate(term, leaves, builder);
            builder.is_positive(-argument + 1).into()
        }
    }
}

fn node(term: &Term, leaves: &[Value], builder: &mut Builder) -> Value {
    let expr = evaluate(term, leaves, builder);
    builder.sum(expr)
}
