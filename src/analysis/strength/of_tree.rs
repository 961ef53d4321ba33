//! The strength of a recovered constraint.

use super::{Root, Shape, Strength, guaranteed};
use crate::analysis::tree::{Node, Operator, Tree};
use crate::model::Comparison;

/// What `tree ⋈ 0` is sure to reach over box views.
pub fn of_statement(tree: &Tree, comparison: Comparison) -> Strength {
    let root = match comparison {
        Comparison::Eq => Root::Eq,
        Comparison::Le => Root::Le,
        Comparison::Ne => return Strength::SOUND,
    };
    guaranteed(root, &shape(tree), &Shape::Constant)
}

fn shape(tree: &Tree) -> Shape {
    let node = match &tree.node {
        Node::Zero => Shape::Constant,
        Node::Leaf(x) => Shape::Variable(x.0),
        Node::Apply(operator, operands) => {
            let (at, all) =
                (|i: usize| Box::new(shape(&operands[i])), || operands.iter().map(shape).collect());
            match operator {
                Operator::Sum => Shape::Sum(all()),
                Operator::Times => Shape::Product(at(0), at(1)),
                Operator::Square => Shape::Square(at(0)),
                Operator::Abs => Shape::Abs(at(0)),
                Operator::Max => Shape::Extremum(all()),
                _ => Shape::Other(all()),
            }
        }
    };
    Shape::Sum(vec![Shape::Scale(tree.scale, Box::new(node)), Shape::Constant])
}
