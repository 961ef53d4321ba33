//! PW-CT (Schneider 2022, §4.5): Compact-Table does all that it can, and the tuples that it deletes
//! point to the blocks that may have emptied. No block is stored: one is the intersection of the rows of
//! its values.

use smallvec::SmallVec;

use super::{Delta, Semijoin, subscopes};
use crate::consistency::graphs::Subscope;
use crate::consistency::{Agenda, Algorithm, Built, Cause, Context, Network, Run, Setup, Spec, Value};
use crate::constraints::table::{Row, ones};
use crate::kernel::Cell;

struct Member {
    delta: Delta,
    subscopes: Vec<usize>,
    /// 0 until its neighbours have been compared with all its tuples.
    is_started: Cell,
}

struct PwCt {
    agenda: Agenda,
    subscopes: Vec<Subscope>,
    /// The relations that have a subscope, ascending.
    members: Vec<Member>,
    semijoin: Semijoin,
    gone: Vec<(usize, u64)>,
    unchecked: Vec<(usize, u64)>,
    /// The variables of the subscope in hand that are not fixed.
    open: Vec<usize>,
}

pub fn build(setup: &mut Setup, spec: &Spec) -> Built {
    let subscopes = subscopes(setup, spec)?;
    let mut places: Vec<(usize, usize)> = Vec::new();
    for (s, subscope) in subscopes.iter().enumerate() {
        places.extend(subscope.relations.iter().map(|&r| (r, s)));
    }
    places.sort_unstable();
    let member = |places: &[(usize, usize)]| {
        let subscopes = places.iter().map(|place| place.1).collect();
        Ok(Member { delta: Delta::new(setup, places[0].0)?, subscopes, is_started: setup.store.new_cell(0) })
    };
    let members = places.chunk_by(|a, b| a.0 == b.0).map(member).collect::<Result<_, _>>()?;
    let (semijoin, gone, unchecked, open) = Default::default();
    Ok(Box::new(PwCt {
        agenda: Agenda::of_relations(setup),
        subscopes,
        members,
        semijoin,
        gone,
        unchecked,
        open,
    }))
}

/// The tuples of a relation that have given values.
struct Block<'a>(SmallVec<[Row<'a>; 8]>);

impl<'a> Block<'a> {
    /// None if it is sure to be empty.
    fn new(network: &'a Network, r: usize, vars: &[usize], values: &[Value]) -> Option<Self> {
        let relation = &network.relations[r];
        let row = |(&x, &a): (&usize, &Value)| {
            relation.supports.row(relation.column_of(x)?, network.variables[x].values[a as usize])
        };
        vars.iter().zip(values).map(row).collect::<Option<_>>().map(Self)
    }

    #[inline]
    fn word(&self, w: usize) -> u64 {
        self.0.iter().fold(u64::MAX, |bits, row| bits & row.word(w))
    }
}

impl PwCt {
    /// The network is GAC.
    fn revise(&mut self, cx: &mut Context, member: usize) -> Run {
        let Member { ref delta, is_started, .. } = self.members[member];
        let (r, was_started) = (delta.relation, cx.store.cell(is_started) == 1);
        cx.store.set_cell(is_started, 1);
        delta.take(cx, &mut self.gone);
        let gone: usize = self.gone.iter().map(|word| word.1.count_ones() as usize).sum();
        let block_cost = 1 + cx.network.relations[r].word_count() / 4;
        for at in 0..self.members[member].subscopes.len() {
            let s = self.members[member].subscopes[at];
            let Subscope { vars, relations } = &self.subscopes[s];
            self.open.clear();
            self.open.extend(vars.iter().filter(|&&x| cx.size(x) > 1));
            cx.spend(2 * vars.len());
            if self.open.len() < 2 {
                continue;
            }
            // Work from the tuples that went or from those that are left, whichever is less work.
            if was_started && gone * block_cost <= relations.iter().map(|&r| cx.live_count(r)).sum() {
                self.remove_emptied_blocks(cx, r, s)?;
            } else {
                self.semijoin.run(cx, r, relations, &self.open)?;
            }
        }
        Ok(())
    }

    fn remove_emptied_blocks(&mut self, cx: &mut Context, r: usize, s: usize) -> Run {
        let (network, Subscope { vars, relations }) = (cx.network, &self.subscopes[s]);
        let relation = &network.relations[r];
        let columns: SmallVec<[usize; 8]> = vars.iter().filter_map(|&x| relation.column_of(x)).collect();
        self.unchecked.clone_from(&self.gone);
        for at in 0..self.unchecked.len() {
            while let Some(i) = ones(self.unchecked[at].1).next() {
                self.unchecked[at].1 ^= 1 << i;
                let tuple = relation.tuple(64 * self.unchecked[at].0 + i);
                cx.spend(2 * vars.len());
                // A block that has lost a value is gone from every relation.
                if !vars.iter().zip(&columns).all(|(&x, &c)| cx.contains(x, tuple[c])) {
                    continue;
                }
                let values: SmallVec<[Value; 8]> = columns.iter().map(|&c| tuple[c]).collect();
                let Some(block) = Block::new(network, r, vars, &values) else { continue };
                self.unchecked[at..].iter_mut().for_each(|(w, bits)| *bits &= !block.word(*w));
                cx.spend(vars.len() * (8 + relation.word_count()));
                if relation.live.find(cx.store, |w, bits| bits & block.word(w) != 0).is_some() {
                    continue;
                }
                for &other in relations.iter().filter(|&&other| other != r) {
                    if let Some(block) = Block::new(network, other, vars, &values) {
                        cx.retain_tuples(other, Cause::Relations(&[r]), |w| !block.word(w))?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Algorithm for PwCt {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        loop {
            cx.gac()?;
            cx.proceed()?;
            let Some(r) = self.agenda.next(cx) else { return Ok(()) };
            if let Ok(member) = self.members.binary_search_by_key(&r, |member| member.delta.relation) {
                self.revise(cx, member)?;
            }
        }
    }
}
