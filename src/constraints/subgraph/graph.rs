//! A graph as a model states it.

use std::sync::Arc;

use crate::constraints::arguments::Argument;
use crate::constraints::relaxation::offset;
use crate::constraints::signature::{Reading, Sort, Source, Variant};
use crate::model::{LIMIT, Position, Role, VarId, Visitor};

#[derive(Clone, Debug)]
pub struct Graph {
    /// Whether each node is chosen, and each edge.
    pub nodes: Box<[VarId]>,
    pub edges: Box<[VarId]>,
    /// By edge: its tail and its head, counted from 0.
    pub ends: Arc<[[usize; 2]]>,
    /// The number that the model gives to the first node.
    pub first: i64,
}

impl Graph {
    /// Reads `nodes, number of the first, edges, tails, heads`.
    pub fn read_from(source: &mut dyn Source) -> Reading<Self> {
        let (nodes, first) = (source.vars(Sort::Bool, None)?, source.int()?);
        if first > LIMIT - nodes.len() as i64 {
            return Err(source.reject(format!("there cannot be {} nodes from {first} on", nodes.len())));
        }
        let edges = source.vars(Sort::Bool, None)?;
        let mut positions = || {
            let numbers = source.constants(Sort::Int, Some(edges.len()))?;
            let position = |&node: &i64| offset(node, first).filter(|&at| at < nodes.len()).ok_or(node);
            let positions: Result<Vec<usize>, i64> = numbers.iter().map(position).collect();
            positions.map_err(|node| source.reject(format!("the graph has no node {node}")))
        };
        let (tails, heads) = (positions()?, positions()?);
        Ok(Self { ends: tails.into_iter().zip(heads).map(Into::into).collect(), nodes, edges, first })
    }
}

impl Argument for Graph {
    fn arity(_: Role, _: Variant) -> usize {
        5
    }

    fn read(source: &mut dyn Source, _: Role, _: Variant) -> Reading<Self> {
        Self::read_from(source)
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        let ends = self.ends.iter().flatten().map(|&node| node as i64);
        visitor.numbers(&mut [self.first, self.nodes.len() as i64].into_iter().chain(ends));
        (0..)
            .zip(self.nodes.iter().chain(&self.edges))
            .for_each(|(at, &x)| visitor.var(x, Position::Labelled(at)));
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        Self { nodes: self.nodes.remapped(image), edges: self.edges.remapped(image), ..self.clone() }
    }
}
