//! Every chosen node is reached from the root (de Uña, Gange, Schachte and Stuckey 2016). Nodes that cannot be are left out, and the
//! nodes and edges that lie on every way to a chosen node are chosen. A run takes time linear in the graph, if that is undirected.
//!
//! Each reason is a cut that no open edge crosses, between the root and the chosen node that the token names.

use std::cell::RefCell;
use std::rc::Rc;

use super::dominators::Dominators;
use super::separators::Separators;
use super::topology::{Link, Search, Topology};
use crate::kernel::{
    Atom, Cell, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions,
};

/// An atom that must be true, or else this chosen node is cut off.
pub type Needed = (Atom, usize);

pub struct Connectivity {
    graph: Rc<Topology>,
    /// By node: that it is the root. Empty for an undirected graph, where any chosen node will do.
    roots: Box<[Atom]>,
    /// How many of the atoms that it watches are undecided, and how many were decided since its last run.
    undecided: Cell,
    changes: usize,
    /// It lets this many changes pass, so that a large graph is not searched at each.
    patience: usize,
    searches: RefCell<[Search; 2]>,
    separators: Separators,
    dominators: Dominators,
}

impl Connectivity {
    pub fn new(store: &mut Store, graph: Rc<Topology>, roots: Box<[Atom]>, patience: usize) -> Self {
        let undecided =
            graph.nodes.iter().chain(&graph.edges).chain(&roots).filter(|&&atom| store.truth(atom).is_none());
        let (undecided, searches) =
            (undecided.count() as i64, [(); 2].map(|()| Search::new(graph.nodes.len())).into());
        let (separators, dominators) = Default::default();
        Self {
            graph,
            roots,
            undecided: store.new_cell(undecided),
            changes: 0,
            patience,
            searches,
            separators,
            dominators,
        }
    }
}

/// The nodes that may be the root, or for an undirected graph the first chosen one that `allows` approves of.
pub fn sources(
    graph: &Topology,
    roots: &[Atom],
    state: &impl State,
    allows: impl Fn(usize) -> bool,
) -> Vec<usize> {
    if roots.is_empty() {
        Vec::from_iter((0..graph.nodes.len()).find(|&node| state.is_true(graph.nodes[node]) && allows(node)))
    } else {
        (0..roots.len()).filter(|&node| !state.is_false(roots[node])).collect()
    }
}

/// Says that the root is one of the [`sources`], or else one of the nodes that `is_harmless` approves of.
pub fn explain_sources(
    graph: &Topology,
    roots: &[Atom],
    sources: &[usize],
    is_harmless: impl Fn(usize) -> bool,
    why: &mut Explanation,
) {
    match (roots, sources) {
        ([], &[source]) => why.push(graph.nodes[source]),
        (_, &[source]) if why.is_true(roots[source]) => why.push(roots[source]),
        _ => (0..roots.len()).filter(|&node| !is_harmless(node)).for_each(|node| why.push(!roots[node])),
    }
}

impl Propagator for Connectivity {
    /// The tag tells whether the change can matter.
    fn subscribe(&self, on: &mut Subscriptions) {
        for (atoms, matters_if) in
            [(&self.graph.nodes, true), (&self.graph.edges, false), (&self.roots, false)]
        {
            for &atom in atoms {
                on.tagged(1, |on| on.atom(atom.is(matters_if)));
                on.tagged(0, |on| on.atom(atom.is(!matters_if)));
            }
        }
    }

    fn notify(&mut self, store: &mut Store, matters: u32) -> bool {
        store.set_cell(self.undecided, store.cell(self.undecided) - 1);
        self.changes += matters as usize;
        self.changes > self.patience || store.cell(self.undecided) <= 0
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (graph, search) = (&*self.graph, &mut self.searches.get_mut()[0]);
        (self.changes, store.work) = (0, store.work + 2 * graph.work());
        let sources = sources(graph, &self.roots, store, |_| true);
        let needed = match sources[..] {
            [] => return Ok(Status::Fixpoint),
            [source] if !graph.is_directed => self.separators.find(graph, source, store),
            _ => {
                search.run(sources.iter().copied(), &graph.leaving, |link| graph.is_open(link, store));
                self.dominators.find(graph, search, store)
            }
        };
        for (node, &atom) in graph.nodes.iter().enumerate() {
            if !(if graph.is_directed { search.has(node) } else { self.separators.has_reached(node) }) {
                store.because_of(node as u32);
                store.set(!atom)?;
            }
        }
        for (atom, node) in needed {
            store.because_of(node as u32);
            store.set(atom)?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        let (graph, target, [behind, ahead]) =
            (&*self.graph, token as usize, &mut *self.searches.borrow_mut());
        behind.run([target], &graph.entering, |link| graph.is_open(link, why));
        let sources = sources(graph, &self.roots, why, |node| !behind.has(node));
        // Closed edges matter only where the root could get to them.
        ahead.run(sources.iter().copied(), &graph.leaving, |link| !behind.has(link.node));
        why.push(graph.nodes[target]);
        explain_sources(graph, &self.roots, &sources, |node| ahead.has(node), why);
        let into_behind = behind.order.iter().flat_map(|&node| &graph.entering[node]);
        into_behind
            .filter(|link| ahead.has(link.node))
            .for_each(|&link: &Link| graph.explain_closed(link, why));
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }
}
