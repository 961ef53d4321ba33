//! Joins bit matrices to the shared state. A run reads the domains and the live tuples, and writes back what
//! it removed. The edges that the model lacks exist only here, and are kept arc consistent at every node.
//!
//! The matrices have a trail of their own, whose length is a cell: they catch up with backtracking when they
//! are next used.

use super::Method;
use super::matrices::Matrices;
use super::network::{BitNetwork, Halt};
use crate::consistency::{Algorithm, Cause, Context, Run, Setup, Stop, Value};
use crate::constraints::table::ones;
use crate::kernel::{Cell, Explanation};

/// A relation of the model.
struct Source {
    relation: usize,
    /// The revision of its live tuples with which the matrix agrees.
    revision: Cell,
}

pub struct Component {
    /// By their indices in the whole network, ascending.
    vars: Vec<usize>,
    /// By edge of the model, which come before the added ones. The even arc runs from the first column.
    sources: Vec<Vec<Source>>,
    network: BitNetwork,
    method: Method,
    mark: Cell,
    /// 1 if the last run reached its fixpoint.
    is_complete: Cell,
    /// 1 if an added edge has lost a pair.
    has_added: Cell,
    /// By added edge: 1 if it has lost a pair below the root.
    is_local: Cell,
    /// By variable: its size when its added edges were last revised.
    maintained: Cell,
}

impl Component {
    /// The first `stated` edges of the matrices are those of the relations in `part`.
    pub fn new(
        setup: &mut Setup,
        part: &[usize],
        vars: Vec<usize>,
        mut matrices: Matrices,
        stated: usize,
        method: Method,
    ) -> Self {
        let mut sources: Vec<Vec<Source>> = (0..stated).map(|_| Vec::new()).collect();
        for &r in part {
            let relation = &setup.network.relations[r];
            let [x, y] = [0, 1].map(|c| vars.partition_point(|&x| x < relation.scope[c]));
            let arc = matrices.arc_between(x, y).expect("each relation has its edge");
            let width = matrices.domain(y).len();
            let mut listed = vec![0; matrices.sizes[x] * width];
            for tuple in (0..relation.len()).map(|t| relation.tuple(t)) {
                listed[tuple[0] as usize * width + tuple[1] as usize / 64] |= 1 << (tuple[1] % 64);
            }
            for (at, listed) in listed.into_iter().enumerate() {
                let (a, word) = (at / width, at % width);
                matrices.forbid(
                    arc,
                    a,
                    word,
                    matrices.bits()[matrices.arcs[arc].row(a).start + word] & !listed,
                );
            }
            sources[arc / 2].push(Source { relation: r, revision: setup.store.new_cell(-1) });
        }
        Self {
            mark: setup.store.new_cell(0),
            is_complete: setup.store.new_cell(0),
            has_added: setup.store.new_cell(0),
            is_local: setup.store.new_cells(vec![0; matrices.arcs.len() / 2 - stated]),
            maintained: setup.store.new_cells(vec![0; vars.len()]),
            network: BitNetwork::new(matrices),
            vars,
            sources,
            method,
        }
    }

    /// Brings the matrices and the domains to this node.
    fn catch_up(&mut self, cx: &mut Context) {
        self.network.matrices.restore(cx.store.cell(self.mark) as usize, cx.store.level() > 0);
        for (v, &x) in self.vars.iter().enumerate() {
            for (word, at) in self.network.matrices.domain(v).enumerate() {
                self.network.domains[at] = cx.domain_word(x, word);
            }
        }
        cx.spend(self.network.domains.len());
    }

    /// Takes over what other algorithms have removed from the relations.
    fn import(&mut self, cx: &mut Context) {
        let network = &mut self.network;
        cx.spend(self.sources.len());
        for (edge, sources) in self.sources.iter().enumerate() {
            let arc = network.matrices.arcs[2 * edge];
            for source in sources {
                let relation = &cx.network.relations[source.relation];
                let revision = relation.live.revision(cx.store);
                if cx.store.cell(source.revision) == revision {
                    continue;
                }
                cx.store.set_cell(source.revision, revision);
                cx.spend(relation.len());
                for (w, &live) in relation.live.words(cx.store).iter().enumerate() {
                    for t in ones(!live as u64).map(|i| 64 * w + i).take_while(|&t| t < relation.len()) {
                        let [a, b] = [0, 1].map(|c| relation.tuple(t)[c] as usize);
                        if network.contains(arc.from, a)
                            && network.contains(arc.to, b)
                            && network.matrices.allows(2 * edge, a, b)
                        {
                            network.forbid(2 * edge, a, b / 64, 1 << (b % 64));
                            network.imported.push(edge);
                        }
                    }
                }
            }
        }
    }

    fn export(&mut self, cx: &mut Context) -> Run {
        for (v, &x) in self.vars.iter().enumerate() {
            for (word, &kept) in self.network.domain(v).iter().enumerate() {
                for bit in ones(cx.domain_word(x, word) & !kept) {
                    cx.remove_value(x, (64 * word + bit) as Value, Cause::Network)?;
                }
            }
        }
        while let Some(edge) = self.network.changed.pop() {
            let Some(sources) = self.sources.get(edge) else {
                cx.store.set_cell(self.has_added, 1);
                cx.store
                    .set_cell(self.is_local.nth(edge - self.sources.len()), (cx.store.level() > 0).into());
                continue;
            };
            for source in sources {
                let (relation, matrices) = (&cx.network.relations[source.relation], &self.network.matrices);
                let allows =
                    |tuple: &[Value]| matrices.allows(2 * edge, tuple[0] as usize, tuple[1] as usize);
                let bit = |t: usize| u64::from(allows(relation.tuple(t))) << (t % 64);
                let mask = |w: usize| (64 * w..relation.len().min(64 * w + 64)).map(bit).sum();
                cx.spend(relation.len());
                cx.retain_tuples(source.relation, Cause::Network, mask)?;
                cx.store.set_cell(source.revision, relation.live.revision(cx.store));
            }
        }
        Ok(())
    }

    /// Removes the values at the far end of an added arc that have no partner.
    fn revise_added(&mut self, cx: &mut Context, arc: usize) -> Run {
        let (forth, back) = (self.network.matrices.arcs[arc], self.network.matrices.arcs[arc ^ 1]);
        let (from, to) = (&cx.network.variables[self.vars[forth.from]], self.vars[forth.to]);
        let is_local = cx.store.cell(self.is_local.nth(arc / 2 - self.sources.len())) == 1;
        for (word, at) in self.network.matrices.domain(forth.to).enumerate() {
            let missing = self.network.unsupported(&forth, word);
            for b in ones(missing).map(|bit| 64 * word + bit) {
                let partners = &self.network.matrices.bits()[back.row(b)];
                let partners_are_gone = |why: &mut Explanation| {
                    if from.int.is_fixed(why) {
                        return why.push_domain(from.int.var());
                    }
                    for (word, &bits) in partners.iter().enumerate() {
                        ones(bits).for_each(|bit| why.push(from.int.differs(from.values[64 * word + bit])));
                    }
                };
                if is_local {
                    cx.remove_value(to, b as Value, Cause::Network)?;
                } else {
                    cx.remove_value_because(to, b as Value, partners_are_gone)?;
                }
            }
            if missing != 0 {
                self.network.domains[at] &= !missing;
                self.network.unsettled.push(forth.to);
            }
        }
        Ok(())
    }
}

impl Algorithm for Component {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        cx.proceed()?;
        let afresh = cx.store.cell(self.is_complete) == 0;
        self.catch_up(cx);
        self.network.begin(afresh);
        self.import(cx);
        if afresh {
            // Relations on one scope each get what the others forbid.
            let shared = (0..self.sources.len()).filter(|&edge| self.sources[edge].len() > 1);
            shared.for_each(|edge| self.network.changed.push(edge));
        }
        (self.network.pairs_removed, self.network.work_limit) = (0, cx.work_left());
        let outcome = self.method.enforce(&mut self.network, afresh);
        cx.spend(self.network.work as usize);
        cx.store.set_cell(self.mark, self.network.matrices.mark() as i64);
        cx.store.set_cell(self.is_complete, outcome.is_ok().into());
        let removed = cx.shared.counts.tuples + self.network.pairs_removed;
        let exported = if outcome == Err(Halt::Wipeout) { cx.fail(Cause::Network) } else { self.export(cx) };
        // The pairs of added edges count too.
        cx.shared.counts.tuples = removed;
        exported?;
        outcome.map_err(|_| Stop::Spent)
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        if cx.store.cell(self.has_added) == 0 {
            return Ok(());
        }
        self.catch_up(cx);
        self.network.work = 0;
        self.network.unsettled.clear();
        for (v, &x) in self.vars.iter().enumerate() {
            if cx.store.cell(self.maintained.nth(v)) != cx.size(x) as i64 {
                self.network.unsettled.push(v);
            }
        }
        while let Some(v) = self.network.unsettled.pop() {
            cx.store.set_cell(self.maintained.nth(v), cx.size(self.vars[v]) as i64);
            for at in 0..self.network.matrices.constraining[v].len() {
                let arc = self.network.matrices.constraining[v][at];
                if arc / 2 >= self.sources.len() {
                    self.revise_added(cx, arc)?;
                }
            }
        }
        cx.spend(self.network.work as usize);
        Ok(())
    }
}
