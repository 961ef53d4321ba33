//! Trees written out for a modeller, in MiniZinc's notation and with the model's names.

use super::tree::{Node, Operator, Tree};
use super::{Alias, Aliases};
use crate::HashMap;
use crate::model::{Comparison, Model, OutputItems, VarId};

/// Longer lists are cut short.
const MOST_SHOWN: usize = 8;

pub struct Notation<'a> {
    model: &'a Model,
    /// By root: the name of an output that is an alias of it.
    names: HashMap<VarId, (String, Alias)>,
}

impl<'a> Notation<'a> {
    pub fn new(model: &'a Model, aliases: &Aliases) -> Self {
        let mut names = HashMap::default();
        for output in &model.outputs {
            let (OutputItems::Ints(vars) | OutputItems::Bools(vars)) = &output.items else { continue };
            for (position, &x) in (0..).zip(vars) {
                names.entry(aliases.of(x).root).or_insert((output.name_at(position), aliases.of(x)));
            }
        }
        Self { model, names }
    }

    /// `tree ⋈ 0`, with the negative terms and the constant moved to the right.
    pub fn statement(&self, tree: &Tree, comparison: Comparison) -> String {
        let (terms, constant) = self.terms(tree);
        let (mut left, mut right): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.0 > 0);
        right.iter_mut().for_each(|term| term.0 = -term.0);
        let flipped = left.is_empty();
        if flipped {
            std::mem::swap(&mut left, &mut right);
        }
        let sign = match comparison {
            Comparison::Eq => "=",
            Comparison::Ne => "!=",
            Comparison::Le if flipped => ">=",
            Comparison::Le => "<=",
        };
        format!("{} {sign} {}", sum(&left, 0), sum(&right, if flipped { constant } else { -constant }))
    }

    pub fn expression(&self, tree: &Tree) -> String {
        let (terms, constant) = self.terms(tree);
        sum(&terms, constant)
    }

    pub fn list(&self, trees: &[Tree]) -> String {
        abridged(trees.iter().map(|tree| self.expression(tree)).collect(), ", ")
    }

    /// The coefficient and text of each term, and the constant.
    fn terms(&self, tree: &Tree) -> (Vec<(i64, String)>, i64) {
        let (mut terms, mut constant) = (Vec::new(), 0);
        for term in tree.terms() {
            constant += term.offset;
            match &term.node {
                Node::Zero => {}
                Node::Leaf(root) => match self.names.get(root) {
                    Some((name, alias)) => {
                        constant -= term.scale * alias.sign() * alias.offset;
                        terms.push((term.scale * alias.sign(), name.clone()));
                    }
                    None => terms.push((term.scale, self.model[*root].name.to_string())),
                },
                Node::Apply(Operator::Max, operands) if term.scale < 0 => {
                    let negated: Vec<Tree> = operands.iter().cloned().map(Tree::negated).collect();
                    terms.push((-term.scale, format!("min({})", self.list(&negated))));
                }
                Node::Apply(operator, operands) => {
                    terms.push((term.scale, self.application(*operator, operands)))
                }
            }
        }
        (terms, constant)
    }

    fn application(&self, operator: Operator, operands: &[Tree]) -> String {
        let at = |i: usize| self.expression(&operands[i]);
        let factor = |i: usize| match self.terms(&operands[i]) {
            (terms, 0) if matches!(terms[..], [(1, _)]) => at(i),
            (terms, 0..) if terms.is_empty() => at(i),
            _ => format!("({})", at(i)),
        };
        match operator {
            Operator::Sum => unreachable!("a sum is not a term"),
            Operator::Times => format!("{} * {}", factor(0), factor(1)),
            Operator::Square => format!("pow({}, 2)", at(0)),
            Operator::Div => format!("({} div ({}))", factor(0), at(1)),
            Operator::Mod => format!("({} mod ({}))", factor(0), at(1)),
            Operator::Abs => format!("abs({})", at(0)),
            Operator::Max => format!("max({})", self.list(operands)),
            Operator::Element => format!(
                "[{}][{}]",
                self.list(&operands[1..]),
                self.expression(&operands[0].clone().affine(1, 1))
            ),
            Operator::IfThenElse => format!("if {} then {} else {} endif", at(0), at(1), at(2)),
            Operator::NonPositive => match &operands[0].node {
                Node::Apply(Operator::Abs, inner) if operands[0].is_plain() => {
                    format!("({})", self.statement(&inner[0], Comparison::Eq))
                }
                _ => format!("({})", self.statement(&operands[0], Comparison::Le)),
            },
            Operator::Equals => format!("({} = {})", at(0), at(1)),
        }
    }
}

fn sum(terms: &[(i64, String)], constant: i64) -> String {
    let term = |(a, text): &(i64, String)| match a {
        1 => text.clone(),
        -1 => format!("-{text}"),
        _ => format!("{a} * {text}"),
    };
    let constant = (constant != 0 || terms.is_empty()).then(|| constant.to_string());
    abridged(terms.iter().map(term).chain(constant).collect(), " + ").replace("+ -", "- ")
}

fn abridged(mut items: Vec<String>, separator: &str) -> String {
    if items.len() > MOST_SHOWN {
        let hidden = items.len() - MOST_SHOWN + 1;
        items.splice(MOST_SHOWN - 2..items.len() - 1, [format!("({hidden} more)")]);
    }
    items.join(separator)
}
