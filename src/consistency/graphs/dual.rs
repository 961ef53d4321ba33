//! The dual graph, which joins relations that share variables, and its minimal form (Janssen et al.
//! 1989), which leaves out an edge where another path has its variables in every scope.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Graph;
use crate::consistency::Setup;
use crate::consistency::setup::TooLarge;

/// What an edge takes, with its share of the subscopes.
const EDGE_BYTES: u64 = 64;

/// Variables that are exactly what some pairs of relations share.
pub struct Subscope {
    /// Ascending, as is `relations`.
    pub vars: Box<[usize]>,
    /// The ends of the edges with this label, by their indices in the network.
    pub relations: Vec<usize>,
}

pub struct DualGraph {
    /// Vertex `i` is the relation `part[i]`.
    pub graph: Graph,
    /// The largest first.
    pub subscopes: Vec<Subscope>,
}

impl DualGraph {
    /// The graph of the setup's part, with the edges that have at least `least_shared` variables.
    pub fn new(setup: &mut Setup, least_shared: usize, minimal: bool) -> Result<Self, TooLarge> {
        let (network, part) = (setup.network, setup.part);
        let relations_of = |x: usize| network.variables[x].relations.iter();
        let mut labels = BTreeMap::<_, Vec<(usize, usize)>>::new();
        let (mut shared, mut met) = (vec![0; part.len()], Vec::new());
        for (v, &r) in part.iter().enumerate() {
            let relation = &network.relations[r];
            // A neighbour that shares several variables is found without the busiest of them.
            let busiest =
                relation.scope.iter().max_by_key(|&&x| relations_of(x).len()).filter(|_| least_shared > 1);
            for &x in relation.scope.iter().filter(|&x| Some(x) != busiest) {
                for u in relations_of(x).take_while(|&&s| s < r).filter_map(|s| part.binary_search(s).ok()) {
                    met.extend((shared[u] == 0).then_some(u));
                    shared[u] += 1;
                }
            }
            for u in met.drain(..) {
                let other = &network.relations[part[u]];
                let has_busiest = busiest.is_some_and(|&x| other.column_of(x).is_some());
                if std::mem::take(&mut shared[u]) + usize::from(has_busiest) >= least_shared {
                    setup.reserve(EDGE_BYTES)?;
                    let vars = relation.shared_with(other);
                    labels.entry((Reverse(vars.len()), vars)).or_default().push((u, v));
                }
            }
        }
        let (mut kept, mut subscopes) = (Vec::new(), Vec::new());
        let (mut adjacent, mut leaders) = (vec![Vec::new(); part.len()], vec![0; part.len()]);
        for ((_, vars), mut edges) in labels {
            if minimal {
                // Only edges with larger labels, which came before, can make one of these redundant.
                let has_all =
                    |&u: &usize| vars.iter().all(|&x| network.relations[part[u]].column_of(x).is_some());
                let rarest = vars.iter().map(|&x| relations_of(x)).min_by_key(|relations| relations.len());
                let holders: Vec<usize> = rarest
                    .into_iter()
                    .flatten()
                    .filter_map(|s| part.binary_search(s).ok())
                    .filter(has_all)
                    .collect();
                holders.iter().for_each(|&u| leaders[u] = u);
                for &u in &holders {
                    for &v in adjacent[u].iter().filter(|v| holders.binary_search(v).is_ok()) {
                        unite(&mut leaders, u, v);
                    }
                }
                edges.retain(|&(u, v)| unite(&mut leaders, u, v));
                edges.iter().for_each(|&(u, v)| adjacent[u].push(v));
            }
            let mut relations: Vec<usize> = edges.iter().flat_map(|&(u, v)| [part[u], part[v]]).collect();
            relations.sort_unstable();
            relations.dedup();
            subscopes.extend((!edges.is_empty()).then(|| Subscope { vars: vars.into(), relations }));
            kept.append(&mut edges);
        }
        Ok(Self { graph: Graph::new(part.len(), kept), subscopes })
    }
}

/// Merges the classes of two vertices, and tells whether they were apart.
fn unite(leaders: &mut [usize], u: usize, v: usize) -> bool {
    let [u, v] = [u, v].map(|mut w| {
        while leaders[w] != w {
            leaders[w] = leaders[leaders[w]];
            w = leaders[w];
        }
        w
    });
    leaders[u] = v;
    u != v
}
