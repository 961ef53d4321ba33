//! Dangle identification (Schneider 2022, ch. 6). As variables are fixed, the GYO reduction peels the
//! acyclic parts off the hypergraph, and pairwise consistency from their leaves inwards ensures that any
//! solution of the cyclic core extends to them. Their variables are then *postponed*: a search that is
//! free to choose takes them last. So no solution is lost.
//!
//! A variable that is not private to the part stays in the core until it is fixed.

use super::agenda::Queue;
use super::pairwise::Semijoin;
use super::{Agenda, Algorithm, Built, Context, Run, Setup, Spec};
use crate::kernel::Cell;

/// Relations and variables are known by their places in `part` and `vars`.
struct Dangles {
    agenda: Agenda,
    part: Box<[usize]>,
    vars: Box<[usize]>,
    scopes: Vec<Vec<usize>>,
    /// By variable, as are the next three.
    relations: Vec<Vec<usize>>,
    is_private: Vec<bool>,
    /// The number of its relations in the core.
    degrees: Cell,
    /// 1 while it is open and in the core.
    var_stays: Cell,
    /// By relation: 1 while it is in the core.
    relation_stays: Cell,
    core_size: Cell,
    /// Each peeled relation that hangs on another, with that one, leaves first.
    edges: Vec<(usize, usize)>,
    edge_count: Cell,
    /// By relation, and by direction: the source's revision when its edge was last revised.
    revised: Cell,
    queue: Queue,
    semijoin: Semijoin,
    shared: Vec<usize>,
}

pub fn build(setup: &mut Setup, _: &Spec) -> Built {
    let (network, part) = (setup.network, setup.part);
    let vars = network.variables_of(part);
    setup.reserve(part.iter().map(|&r| 128 + 80 * network.relations[r].arity() as u64).sum())?;
    let places =
        |of: &[usize], among: &[usize]| of.iter().filter_map(|x| among.binary_search(x).ok()).collect();
    let relations: Vec<Vec<usize>> =
        vars.iter().map(|&x| places(&network.variables[x].relations, part)).collect();
    let is_private = |(&x, own): (&usize, &Vec<usize>)| {
        network.variables[x].is_private && network.variables[x].relations.len() == own.len()
    };
    Ok(Box::new(Dangles {
        agenda: Agenda::of_variables(setup),
        scopes: part.iter().map(|&r| places(&network.relations[r].scope, &vars)).collect(),
        is_private: vars.iter().zip(&relations).map(is_private).collect(),
        degrees: setup.store.new_cells(relations.iter().map(|own| own.len() as i64)),
        var_stays: setup.store.new_cells(vec![1; vars.len()]),
        relation_stays: setup.store.new_cells(vec![1; part.len()]),
        core_size: setup.store.new_cell(part.len() as i64),
        edges: Vec::new(),
        edge_count: setup.store.new_cell(0),
        revised: setup.store.new_cells(vec![-1; 2 * part.len()]),
        queue: Queue::new(part.len()),
        semijoin: Semijoin::default(),
        shared: Vec::new(),
        part: part.into(),
        vars: vars.into(),
        relations,
    }))
}

impl Dangles {
    /// The GYO reduction, from the variables that have changed.
    fn peel(&mut self, cx: &mut Context) {
        self.edges.truncate(cx.store.cell(self.edge_count) as usize);
        let is_first = self.agenda.mark(cx) == 0;
        (0..self.part.len()).filter(|_| is_first).for_each(|r| self.queue.push(r));
        while let Some(x) = self.agenda.next(cx) {
            self.check_variable(cx, self.vars.partition_point(|&y| y < x));
        }
        while let Some(r) = self.queue.pop() {
            self.check_relation(cx, r);
        }
        cx.store.set_cell(self.edge_count, self.edges.len() as i64);
    }

    /// A variable leaves the core when it is fixed, or private and in one relation at most.
    fn check_variable(&mut self, cx: &mut Context, x: usize) {
        let dangles = self.is_private[x] && cx.store.cell(self.degrees.nth(x)) <= 1;
        if cx.store.cell(self.var_stays.nth(x)) == 1 && (dangles || cx.size(self.vars[x]) == 1) {
            cx.store.set_cell(self.var_stays.nth(x), 0);
            cx.shared.postponed.insert(cx.store, cx.network.variables[self.vars[x]].int.var());
            self.relations[x].iter().for_each(|&r| self.queue.push(r));
        }
    }

    /// A relation leaves the core when another has all its variables there, or a domain can stand for it.
    fn check_relation(&mut self, cx: &mut Context, r: usize) {
        let stays = |r: usize| cx.store.cell(self.relation_stays.nth(r)) == 1;
        if !stays(r) {
            return;
        }
        let left = || self.scopes[r].iter().filter(|&&x| cx.store.cell(self.var_stays.nth(x)) == 1);
        let rarest = left().map(|&x| &self.relations[x]).min_by_key(|relations| relations.len());
        let others = rarest.filter(|_| left().count() > 1);
        let covers =
            |&&s: &&usize| s != r && stays(s) && left().all(|x| self.scopes[s].binary_search(x).is_ok());
        let parent = others.and_then(|others| others.iter().find(covers).copied());
        cx.spend(self.scopes[r].len() * (2 + others.map_or(0, Vec::len)));
        if others.is_some() && parent.is_none() {
            return;
        }
        self.edges.extend(parent.map(|parent| (r, parent)));
        cx.store.set_cell(self.relation_stays.nth(r), 0);
        cx.store.set_cell(self.core_size, cx.store.cell(self.core_size) - 1);
        for at in 0..self.scopes[r].len() {
            let x = self.scopes[r][at];
            cx.store.set_cell(self.degrees.nth(x), cx.store.cell(self.degrees.nth(x)) - 1);
            self.check_variable(cx, x);
        }
    }

    /// Directional PW-CT on one edge: towards the core, or away from it.
    fn revise(&mut self, cx: &mut Context, (child, parent): (usize, usize), outwards: bool) -> Run {
        let [from, to] = if outwards { [parent, child] } else { [child, parent] }.map(|r| self.part[r]);
        let (relations, revised) =
            (&cx.network.relations, self.revised.nth(2 * child + usize::from(outwards)));
        cx.spend(2);
        if cx.store.cell(revised) == relations[from].live.revision(cx.store) {
            return Ok(());
        }
        cx.proceed()?;
        cx.store.set_cell(revised, relations[from].live.revision(cx.store));
        self.shared.clear();
        let is_shared = |&&x: &&usize| cx.size(x) > 1 && relations[to].column_of(x).is_some();
        self.shared.extend(relations[from].scope.iter().filter(is_shared));
        if self.shared.len() > 1 {
            self.semijoin.run(cx, from, &[to], &self.shared)?;
            cx.gac()?;
        }
        Ok(())
    }
}

impl Algorithm for Dangles {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        cx.gac()?;
        loop {
            let before = cx.changes();
            self.peel(cx);
            (0..self.edges.len()).try_for_each(|at| self.revise(cx, self.edges[at], false))?;
            // With no core left, the way back makes the search free of backtracks.
            if cx.store.cell(self.core_size) == 0 {
                (0..self.edges.len()).rev().try_for_each(|at| self.revise(cx, self.edges[at], true))?;
            }
            if cx.changes() == before {
                return Ok(());
            }
        }
    }
}
