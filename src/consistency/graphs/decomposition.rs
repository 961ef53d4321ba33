//! A tree decomposition: the maximal cliques of the triangulated primal graph, joined into a forest in
//! which the clusters of each variable are connected.

use super::{Graph, Triangulation};
use crate::consistency::Setup;
use crate::consistency::setup::TooLarge;

pub struct Cluster {
    /// Ascending, as is `relations`.
    pub vars: Vec<usize>,
    /// All those of the part whose scopes lie within the cluster.
    pub relations: Vec<usize>,
    /// It comes later in the list.
    #[cfg_attr(not(test), expect(dead_code, reason = "the drivers need only the order"))]
    pub parent: Option<usize>,
}

/// The clusters of the setup's part, leaves first.
pub fn clusters(setup: &mut Setup) -> Result<Vec<Cluster>, TooLarge> {
    let (network, part) = (setup.network, setup.part);
    let vars = network.variables_of(part);
    setup.reserve(part.iter().map(|&r| 8 * (network.relations[r].arity() as u64).pow(2)).sum())?;
    let chordal = Triangulation::min_fill(&Graph::primal(network, part, &vars), setup)?;
    // From the roots down: a vertex extends the cluster of its next neighbour, or starts one below it.
    let mut cliques: Vec<(Vec<usize>, Option<usize>)> = Vec::new();
    let mut home = vec![0; vars.len()];
    for &v in chordal.order.iter().rev() {
        let mut clique: Vec<usize> = chordal.later(v).collect();
        let parent = clique.iter().min_by_key(|&&u| chordal.position[u]).map(|&u| home[u]);
        if let Some(parent) = parent.filter(|&parent| cliques[parent].0.len() == clique.len()) {
            cliques[parent].0.push(v);
            home[v] = parent;
        } else {
            clique.push(v);
            home[v] = cliques.len();
            cliques.push((clique, parent));
        }
    }
    let count = cliques.len();
    let cluster = |(mut clique, parent): (Vec<usize>, Option<usize>)| {
        clique.sort_unstable();
        let vars: Vec<usize> = clique.into_iter().map(|v| vars[v]).collect();
        let lies_within = |x: usize, r: &usize| {
            let scope = &network.relations[*r].scope;
            scope[0] == x
                && scope.iter().all(|y| vars.binary_search(y).is_ok())
                && part.binary_search(r).is_ok()
        };
        let of =
            |&x: &usize| network.variables[x].relations.iter().copied().filter(move |r| lies_within(x, r));
        let mut relations: Vec<usize> = vars.iter().flat_map(of).collect();
        relations.sort_unstable();
        setup.reserve(8 * relations.len() as u64)?;
        Ok(Cluster { vars, relations, parent: parent.map(|parent| count - 1 - parent) })
    };
    cliques.into_iter().rev().map(cluster).collect()
}
