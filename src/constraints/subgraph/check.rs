//! The meaning of the constraints on subgraphs.

use super::{Dag, Graph, Reachable};
use crate::model::{Check, Solution, VarId};

impl Check for Reachable {
    fn holds(&self, solution: &Solution) -> bool {
        let (graph, count) = (&self.graph, self.graph.nodes.len());
        let is_chosen = |node: usize| solution[graph.nodes[node]] != 0;
        let named =
            |x: VarId| (0..count).find(|&node| solution[x] == graph.first + node as i64 && is_chosen(node));
        let Some(root) = self.root.map_or_else(|| (0..count).find(|&node| is_chosen(node)), named) else {
            return false;
        };
        let edges = chosen_edges(graph, solution);
        let mut neighbours = vec![Vec::new(); count];
        for &[from, to] in &edges {
            neighbours[from].push(to);
            neighbours[to].extend((!self.is_directed).then_some(from));
        }
        let (mut depths, mut open) = (vec![None; count], vec![(root, 0)]);
        while let Some((node, depth)) = open.pop() {
            if depths[node].is_none() {
                depths[node] = Some(depth);
                open.extend(neighbours[node].iter().map(|&next| (next, depth + 1)));
            }
        }
        let weights =
            graph.edges.iter().zip(&self.weights).map(|(&b, &weight)| i128::from(solution[b] * weight));
        let is_tree = edges.len() + 1 == depths.iter().flatten().count();
        edges.iter().flatten().all(|&end| is_chosen(end))
            && (0..count).all(|node| is_chosen(node) == depths[node].is_some())
            && self.cost.is_none_or(|cost| is_tree && weights.sum::<i128>() == solution[cost].into())
            && self.sink.is_none_or(|sink| named(sink).is_some_and(|sink| depths[sink] == Some(edges.len())))
    }
}

impl Check for Dag {
    fn holds(&self, solution: &Solution) -> bool {
        let (edges, count) = (chosen_edges(&self.graph, solution), self.graph.nodes.len());
        let (mut heads, mut entering) = (vec![Vec::new(); count], vec![0; count]);
        for &[from, to] in &edges {
            heads[from].push(to);
            entering[to] += 1;
        }
        let mut sources = Vec::from_iter((0..count).filter(|&node| entering[node] == 0));
        while let Some(node) = sources.pop() {
            for &head in &heads[node] {
                entering[head] -= 1;
                sources.extend((entering[head] == 0).then_some(head));
            }
        }
        entering.iter().all(|&left| left == 0)
            && edges.iter().all(|&[_, to]| solution[self.graph.nodes[to]] != 0)
    }
}

fn chosen_edges(graph: &Graph, solution: &Solution) -> Vec<[usize; 2]> {
    graph.edges.iter().zip(&*graph.ends).filter(|&(&b, _)| solution[b] != 0).map(|(_, &ends)| ends).collect()
}
