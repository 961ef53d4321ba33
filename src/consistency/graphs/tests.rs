//! The graphs, each against its definition.

use super::{DualGraph, Graph, Triangulation, clusters};
use crate::consistency::testing::{Instance, Shape, with_setup};
use crate::harness::trials;

const GRAPHS: Shape = Shape { variables: 6..=14, values: 2..=2, constraints: 4..=16, ..Shape::OVERLAPPING };

#[test]
fn min_fill_eliminates_a_vertex_of_least_fill_each_time() {
    trials::run("min-fill", 60, |trial| {
        with_setup(&Instance::random(&mut trial.rng, &GRAPHS), |setup| {
            let mut graph = Graph::primal(setup.network, setup.part, &setup.network.variables_of(setup.part));
            let chordal = Triangulation::min_fill(&graph, setup).unwrap();
            for (at, &v) in chordal.order.iter().enumerate() {
                let fill = |v: usize| -> Vec<(usize, usize)> {
                    let around =
                        || graph.neighbours(v).iter().copied().filter(|&u| chordal.position[u] >= at);
                    let pairs = around().flat_map(|a| around().map(move |b| (a, b)));
                    pairs.filter(|&(a, b)| a < b && !graph.has_edge(a, b)).collect()
                };
                assert_eq!(Some(fill(v).len()), chordal.order[at..].iter().map(|&u| fill(u).len()).min());
                graph = Graph::new(graph.len(), graph.edges().chain(fill(v)));
            }
            assert_eq!((chordal.order.len(), &chordal.graph), (graph.len(), &graph));
        });
    });
}

#[test]
fn clusters_are_a_tree_decomposition() {
    trials::run("clusters", 60, |trial| {
        with_setup(&Instance::random(&mut trial.rng, &GRAPHS), |setup| {
            let (clusters, network) = (clusters(setup).unwrap(), setup.network);
            for (r, relation) in network.relations.iter().enumerate() {
                assert!(clusters.iter().any(|cluster| cluster.relations.contains(&r)));
                for cluster in &clusters {
                    assert_eq!(
                        cluster.relations.contains(&r),
                        relation.scope.iter().all(|x| cluster.vars.contains(x))
                    );
                }
            }
            for x in network.variables_of(setup.part) {
                let is_top =
                    |c: usize| clusters[c].parent.is_none_or(|parent| !clusters[parent].vars.contains(&x));
                assert_eq!(
                    (0..clusters.len()).filter(|&c| clusters[c].vars.contains(&x) && is_top(c)).count(),
                    1
                );
            }
            for (c, cluster) in clusters.iter().enumerate() {
                assert!(cluster.parent.is_none_or(|parent| parent > c));
                assert_eq!(
                    clusters
                        .iter()
                        .filter(|other| cluster.vars.iter().all(|x| other.vars.contains(x)))
                        .count(),
                    1
                );
            }
        });
    });
}

#[test]
fn a_minimal_dual_graph_has_no_edge_to_spare() {
    let mut dropped = 0;
    trials::run("minimal dual", 60, |trial| {
        with_setup(&Instance::random(&mut trial.rng, &GRAPHS), |setup| {
            let relations = &setup.network.relations;
            let [full, minimal] =
                [false, true].map(|minimal| DualGraph::new(setup, 1, minimal).unwrap().graph);
            for (u, v) in (0..relations.len()).flat_map(|v| (0..v).map(move |u| (u, v))) {
                let shared = relations[u].shared_with(&relations[v]);
                assert_eq!(full.has_edge(u, v), !shared.is_empty());
                let has_all = |r: usize| shared.iter().all(|x| relations[r].scope.contains(x));
                let detours =
                    minimal.edges().filter(|&edge| edge != (u, v) && has_all(edge.0) && has_all(edge.1));
                let components = Graph::new(full.len(), detours).components();
                let has_detour =
                    components.iter().any(|members| members.contains(&u) && members.contains(&v));
                assert_eq!(minimal.has_edge(u, v), !shared.is_empty() && !has_detour);
                dropped += u64::from(!shared.is_empty() && has_detour);
            }
        });
    });
    trials::assert_met(dropped, "redundant edge");
}
