//! Path consistency and its relatives over the binary relations, on bit matrices (Reeson 2016).
//!
//! Each connected set of binary relations is a [`Component`], with the edges that its algorithm adds. All
//! the algorithms keep arc consistency too, and below the root they start from what has changed.

mod complete;
mod component;
mod matrices;
mod network;
mod revise;
mod singleton;
#[cfg(test)]
mod tests;
mod triangles;

use complete::{Complete, Switches};
use component::Component;
use matrices::Matrices;
use network::{BitNetwork, Step};
use revise::Supports;
use singleton::Singleton;
pub use triangles::Schedule;
use triangles::Triangles;

use super::graphs::{Graph, Triangulation};
use super::setup::TooLarge;
use super::{Algorithm, Built, Context, Network, Run, Setup, Spec};

/// A word of a matrix, with its flags, its stamp and a few saved states.
const WORD_BYTES: u128 = 64;
/// Both arcs of an edge, with their places in lists and queues.
const EDGE_BYTES: u128 = 224;
const TRIANGLE_BYTES: u128 = 64;
const WITNESS_BYTES: u128 = 2;

#[derive(Clone, Copy)]
enum Plan {
    Complete(Switches),
    Triangles(Schedule, Supports),
    Singleton { complete: bool },
}

enum Method {
    Complete(Box<Complete>),
    Triangles(Triangles),
    Singleton(Singleton),
}

impl Method {
    /// Unless `afresh`, the network was at the method's fixpoint under the seen domains.
    fn enforce(&mut self, network: &mut BitNetwork, afresh: bool) -> Step {
        match self {
            Self::Complete(method) => method.enforce(network, afresh),
            Self::Triangles(method) => method.enforce(network),
            Self::Singleton(method) => method.enforce(network, afresh),
        }
    }
}

/// PC-2001 if `last`, else PC-8.
pub fn complete(setup: &mut Setup, spec: &Spec, last: bool) -> Built {
    build(
        setup,
        Plan::Complete(Switches { last, flag: spec.is_on("flag"), ordering: spec.is_on("ordering") }),
    )
}

pub fn directional(setup: &mut Setup, _: &Spec) -> Built {
    build(setup, Plan::Triangles(Schedule::Directional, Supports::None))
}

pub fn partial(setup: &mut Setup, spec: &Spec, schedule: Schedule) -> Built {
    let supports = match spec.word("supports") {
        "last" => Supports::Last,
        "shared" => Supports::Shared,
        _ => Supports::None,
    };
    build(setup, Plan::Triangles(schedule, supports))
}

/// sDC2 if `complete`, else sCDC1.
pub fn dual(setup: &mut Setup, complete: bool) -> Built {
    build(setup, Plan::Singleton { complete })
}

struct Components(Vec<Component>);

impl Algorithm for Components {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        self.0.iter_mut().try_for_each(|component| component.enforce(cx))
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        self.0.iter_mut().try_for_each(|component| component.maintain(cx))
    }
}

fn build(setup: &mut Setup, plan: Plan) -> Built {
    let parts = cyclic_parts(setup.network, setup.part);
    let components = parts.iter().map(|part| component(setup, part, plan));
    Ok(Box::new(Components(components.collect::<Result<_, _>>()?)))
}

/// The connected sets of binary relations, but for the trees, which arc consistency makes minimal.
fn cyclic_parts(network: &Network, part: &[usize]) -> Vec<Vec<usize>> {
    let binary: Vec<usize> = part.iter().copied().filter(|&r| network.relations[r].arity() == 2).collect();
    let vars = network.variables_of(&binary);
    let graph = Graph::primal(network, &binary, &vars);
    let (mut component_of, mut components) = (vec![usize::MAX; vars.len()], Vec::new());
    for first in 0..vars.len() {
        let (mut stack, mut size) = (vec![first], 0);
        while let Some(v) = stack.pop() {
            if component_of[v] == usize::MAX {
                component_of[v] = components.len();
                size += 1;
                stack.extend(graph.neighbours(v));
            }
        }
        components.extend((size > 0).then(|| (size, Vec::new())));
    }
    for r in binary {
        components[component_of[vars.partition_point(|&x| x < network.relations[r].scope[0])]].1.push(r);
    }
    components.into_iter().filter(|(size, part)| part.len() >= *size).map(|(_, part)| part).collect()
}

fn component(setup: &mut Setup, part: &[usize], plan: Plan) -> Result<Component, TooLarge> {
    let vars = setup.network.variables_of(part);
    let sizes: Vec<usize> = vars.iter().map(|&x| setup.network.variables[x].values.len()).collect();
    let (graph, n) = (Graph::primal(setup.network, part, &vars), vars.len());
    let mut edges: Vec<(usize, usize)> = graph.edges().collect();
    let (stated, is_added) = (edges.len(), |&(u, v): &(usize, usize)| !graph.has_edge(u, v));
    let mut order = Vec::new();
    match plan {
        Plan::Singleton { complete: false } => reserve(setup, graph_bytes(&graph, &sizes))?,
        Plan::Triangles(_, supports) => {
            let chordal = Triangulation::min_fill(&graph, setup)?;
            let triangles = triangle_bytes(&chordal, &sizes, supports != Supports::None);
            reserve(setup, graph_bytes(&chordal.graph, &sizes) + triangles)?;
            edges.extend(chordal.graph.edges().filter(is_added));
            order = chordal.order;
        }
        Plan::Complete(_) | Plan::Singleton { complete: true } => {
            reserve(
                setup,
                complete_bytes(&sizes, matches!(plan, Plan::Complete(Switches { last: true, .. }))),
            )?;
            edges.extend((0..n).flat_map(|v| (0..v).map(move |u| (u, v))).filter(is_added));
        }
    }
    let matrices = Matrices::universal(sizes, &edges);
    let method = match plan {
        Plan::Complete(switches) => Method::Complete(Box::new(Complete::new(&matrices, switches))),
        Plan::Triangles(schedule, supports) => {
            Method::Triangles(Triangles::new(&matrices, &order, schedule, supports))
        }
        Plan::Singleton { complete } => Method::Singleton(Singleton::new(n, complete)),
    };
    Ok(Component::new(setup, part, vars, matrices, stated, method))
}

fn reserve(setup: &mut Setup, bytes: u128) -> Result<(), TooLarge> {
    setup.reserve(bytes.try_into().unwrap_or(u64::MAX))
}

fn graph_bytes(graph: &Graph, sizes: &[usize]) -> u128 {
    let words = |u: usize, v: usize| sizes[u] as u128 * sizes[v].div_ceil(64) as u128;
    graph.edges().map(|(u, v)| EDGE_BYTES + WORD_BYTES * (words(u, v) + words(v, u))).sum()
}

fn triangle_bytes(chordal: &Triangulation, sizes: &[usize], witnesses: bool) -> u128 {
    let at_corner = |k: usize| {
        let later: Vec<usize> = chordal.later(k).map(|v| sizes[v]).collect();
        let (others, values) = (later.len().saturating_sub(1) as u128, later.iter().sum::<usize>() as u128);
        let pairs = pair_count(&later) + others * values * sizes[k] as u128;
        TRIANGLE_BYTES * others * (others + 1) / 2 + WITNESS_BYTES * pairs * u128::from(witnesses)
    };
    (0..sizes.len()).map(at_corner).sum()
}

fn complete_bytes(sizes: &[usize], witnesses: bool) -> u128 {
    let (n, values) = (sizes.len() as u128, sizes.iter().sum::<usize>() as u128);
    let widths = || sizes.iter().map(|size| size.div_ceil(64) as u128);
    let queued = 32 * widths().max().unwrap_or(0);
    (EDGE_BYTES + queued) * n * n / 2
        + WORD_BYTES * values * widths().sum::<u128>()
        + WITNESS_BYTES * n * pair_count(sizes) * u128::from(witnesses)
}

/// The pairs of values of two different variables.
fn pair_count(sizes: &[usize]) -> u128 {
    let add =
        |(pairs, values): (u128, u128), &size: &usize| (pairs + values * size as u128, values + size as u128);
    sizes.iter().fold((0, 0), add).0
}
