//! The objective, in the form that gives the search the most to go by.
//!
//! A maximum, or a count of the things in use, is the same for most moves. So neither is minimised as it stands.
//! Instead each part gets a row that holds in any better solution, and the search repairs those rows.

use fastrand::Rng;

use crate::HashMap;
use crate::invariants::{Builder, Expr, Graph, Network, Node, Op, Requirement, RowId, Shape, Value};

/// An indicator of use has at least this many terms. A shorter one changes often enough to be minimised directly.
const LEAST_USERS: usize = 8;

pub enum Objective {
    None,
    /// The sum of this row, which may not be below the number.
    Sum(RowId, i64),
    /// The greatest of the sums of these rows.
    Bottleneck(Vec<RowId>),
    /// `base`, and `price` for each row whose sum is positive.
    Count {
        parts: Vec<RowId>,
        base: i64,
        price: i64,
    },
}

impl Objective {
    /// From what is to be minimised, and the range that it must lie in. Only a sum is held to that range by its row.
    pub fn new(builder: &mut Builder, cost: Option<(Value, (i64, i64))>) -> Self {
        let Some((cost, (min, max))) = cost else { return Self::None };
        let [min, max] = [min, max].map(|end| end.clamp(-Requirement::FAR, Requirement::FAR));
        let any = Requirement::Between(-Requirement::FAR, Requirement::FAR);
        if let Some(parts) = parts_of_maximum(builder.graph(), cost) {
            Self::Bottleneck(parts.into_iter().map(|part| builder.row(part, any)).collect())
        } else if let Some((parts, base, price)) = parts_of_count(builder, cost) {
            let parts = parts.into_iter().map(|part| builder.row(part, any)).collect();
            Self::Count { parts, base, price }
        } else {
            Self::Sum(builder.row(cost, Requirement::Between(min, max)), min)
        }
    }

    /// The row, if the objective is minimised as it stands.
    #[inline]
    pub fn sum(&self) -> Option<RowId> {
        if let Self::Sum(row, _) = self { Some(*row) } else { None }
    }

    pub fn rows(&self) -> &[RowId] {
        match self {
            Self::None => &[],
            Self::Sum(row, _) => std::slice::from_ref(row),
            Self::Bottleneck(parts) | Self::Count { parts, .. } => parts,
        }
    }

    pub fn cost(&self, network: &Network) -> i64 {
        match self {
            Self::None => 0,
            Self::Sum(row, _) => network.rows.sum(*row),
            Self::Bottleneck(parts) => {
                parts.iter().fold(i64::MIN, |max, &part| max.max(network.rows.sum(part)))
            }
            Self::Count { parts, base, price } => {
                base + price * parts.iter().filter(|&&part| network.rows.sum(part) > 0).count() as i64
            }
        }
    }

    /// Makes the rows hold only if the cost is at most `target`. Of a count, it picks the least used parts to be empty.
    pub fn demand(&self, target: i64, network: &mut Network, rng: &mut Rng) {
        let (rows, at_most) = (&mut network.rows, |max| Requirement::Between(-Requirement::FAR, max));
        match self {
            Self::None => {}
            Self::Sum(row, min) => rows.require(*row, Requirement::Between(target.min(*min), target)),
            Self::Bottleneck(parts) => parts.iter().for_each(|&part| rows.require(part, at_most(target))),
            Self::Count { parts, base, price } => {
                let mut parts = parts.clone();
                rng.shuffle(&mut parts);
                parts.sort_by_key(|&part| -rows.sum(part));
                for (rank, part) in (0..).zip(parts) {
                    let stays = rank < (target - base).div_euclid(*price);
                    rows.require(part, at_most(if stays { Requirement::FAR } else { 0 }));
                }
            }
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Self::None => "none".into(),
            Self::Sum(..) => "minimised as it stands".into(),
            Self::Bottleneck(parts) => {
                format!("the greatest of {} parts, each pushed below the best", parts.len())
            }
            Self::Count { parts, .. } => {
                format!("the number in use of {} parts, emptied one by one", parts.len())
            }
        }
    }
}

fn parts_of_maximum(graph: &Graph, cost: Value) -> Option<Vec<Expr>> {
    let inputs = |node: Node| if let Op::Max(inputs) = graph.definition(node)? { Some(inputs) } else { None };
    let (mut open, mut parts) = (inputs(cost.node).filter(|_| cost.scale > 0)?.to_vec(), Vec::new());
    let mut seen = HashMap::default();
    while let Some(part) = open.pop() {
        match inputs(part.node).filter(|_| part == part.node.into()) {
            _ if seen.insert(part, ()).is_some() => {}
            Some(inner) => open.extend(inner),
            None => parts.push(part * cost.scale + cost.offset),
        }
    }
    (parts.iter().filter(|part| !part.terms.is_empty()).count() >= 3).then_some(parts)
}

/// The sums whose being positive is counted, the cost of none, and the price of each.
fn parts_of_count(builder: &Builder, cost: Value) -> Option<(Vec<Expr>, i64, i64)> {
    let Op::Of(shape, sum) = builder.graph().definition(cost.node)? else { return None };
    let price = sum.terms.first().filter(|_| shape.is_identity())?.0;
    let part = |&(a, node): &(i64, Node)| {
        let Op::Of(Shape::Clamp(0, 1), users) = builder.graph().definition(node)? else { return None };
        (a == price && users.terms.len() >= LEAST_USERS.max(sum.terms.len() / 4)).then(|| users.clone())
    };
    let parts = sum.terms.iter().map(part).collect::<Option<_>>()?;
    Some((parts, cost.at(sum.constant), cost.scale.checked_mul(price).filter(|&price| price > 0)?))
}
