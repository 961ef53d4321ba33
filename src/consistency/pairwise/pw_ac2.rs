//! PW-AC2 (Schneider 2022, §4.3): each relation is partitioned once for each of its subscopes, and each
//! block counts its live tuples. A block that empties takes its counterparts with it. STR2 keeps the
//! tuples and the domains in step.

use super::{Delta, subscopes};
use crate::HashMap;
use crate::consistency::graphs::Subscope;
use crate::consistency::setup::TooLarge;
use crate::consistency::str2::Str2;
use crate::consistency::{Agenda, Algorithm, Built, Cause, Context, Run, Setup, Spec, Value};
use crate::constraints::table::ones;
use crate::kernel::Cell;

/// The blocks of one relation. The relations of a subscope number their blocks alike.
struct Partition {
    relation: usize,
    /// By tuple.
    block_of: Box<[u32]>,
    /// Block `b` is `tuples[starts[b]..starts[b + 1]]`.
    starts: Box<[u32]>,
    tuples: Box<[u32]>,
    /// By block: its tuples that the relation's delta has not yet reported gone.
    counts: Cell,
}

struct PwAc2 {
    gac: Str2,
    agenda: Agenda,
    /// By subscope.
    partitions: Vec<Vec<Partition>>,
    /// Ascending by relation, each with its places in `partitions`.
    members: Vec<(Delta, Vec<(usize, usize)>)>,
    /// The subscopes before this one have lost the blocks that some relation never had.
    started: Cell,
    gone: Vec<(usize, u64)>,
}

pub fn build(setup: &mut Setup, spec: &Spec) -> Built {
    let subscopes = subscopes(setup, spec)?;
    let partitions: Vec<_> = subscopes.iter().map(|s| partition(setup, s)).collect::<Result<_, _>>()?;
    let mut places = Vec::new();
    for (s, subscope) in subscopes.iter().enumerate() {
        places.extend(subscope.relations.iter().enumerate().map(|(at, &r)| (r, (s, at))));
    }
    places.sort_unstable();
    let member =
        |places: &[(usize, _)]| Ok((Delta::new(setup, places[0].0)?, places.iter().map(|p| p.1).collect()));
    Ok(Box::new(PwAc2 {
        members: places.chunk_by(|a, b| a.0 == b.0).map(member).collect::<Result<_, _>>()?,
        gac: Str2::new(setup),
        agenda: Agenda::of_relations(setup),
        partitions,
        started: setup.store.new_cell(0),
        gone: Vec::new(),
    }))
}

fn partition(setup: &mut Setup, subscope: &Subscope) -> Result<Vec<Partition>, TooLarge> {
    let relations = || subscope.relations.iter().map(|&r| &setup.network.relations[r]);
    let relations: Vec<_> = relations().collect();
    setup.reserve(relations.iter().map(|relation| 8 * relation.len() as u64).sum())?;
    let (mut numbers, mut signature) = (HashMap::<Vec<Value>, u32>::default(), Vec::new());
    let mut blocks_of = Vec::new();
    for relation in relations {
        let columns = relation.columns_of(&subscope.vars);
        let number = |t: usize| {
            signature.clear();
            signature.extend(columns.iter().map(|&c| relation.tuple(t)[c]));
            let next = numbers.len() as u32;
            numbers
                .get(&signature)
                .copied()
                .unwrap_or_else(|| *numbers.entry(signature.clone()).or_insert(next))
        };
        blocks_of.push((0..relation.len()).map(number).collect::<Box<[u32]>>());
    }
    setup.reserve(20 * numbers.len() as u64 * blocks_of.len() as u64)?;
    let partition = |(&relation, block_of): (&usize, Box<[u32]>)| {
        let mut tuples: Box<[u32]> = (0..block_of.len() as u32).collect();
        tuples.sort_by_key(|&t| block_of[t as usize]);
        let start = |b: u32| tuples.partition_point(|&t| block_of[t as usize] < b) as u32;
        let starts: Box<[u32]> = (0..=numbers.len() as u32).map(start).collect();
        let counts = setup.store.new_cells(starts.windows(2).map(|ends| i64::from(ends[1] - ends[0])));
        Partition { relation, block_of, starts, tuples, counts }
    };
    Ok(subscope.relations.iter().zip(blocks_of).map(partition).collect())
}

/// Removes block `b` from the relations of a subscope, because the relation `emptied` has none of it.
fn remove_block(cx: &mut Context, partitions: &[Partition], b: usize, emptied: usize) -> Run {
    cx.spend(partitions.len());
    for partition in partitions {
        if cx.store.cell(partition.counts.nth(b)) > 0 {
            let tuples = &partition.tuples[partition.starts[b] as usize..partition.starts[b + 1] as usize];
            cx.spend(tuples.len());
            for &t in tuples {
                cx.remove_tuples(
                    partition.relation,
                    t as usize / 64,
                    1 << (t % 64),
                    Cause::Relations(&[emptied]),
                )?;
            }
        }
    }
    Ok(())
}

impl PwAc2 {
    fn revise(&mut self, cx: &mut Context, r: usize) -> Run {
        let Ok(member) = self.members.binary_search_by_key(&r, |member| member.0.relation) else {
            return Ok(());
        };
        let (delta, places) = &self.members[member];
        delta.take(cx, &mut self.gone);
        for &(s, at) in places {
            let partition = &self.partitions[s][at];
            for t in self.gone.iter().flat_map(|&(w, bits)| ones(bits).map(move |i| 64 * w + i)) {
                let b = partition.block_of[t] as usize;
                let count = cx.store.cell(partition.counts.nth(b)) - 1;
                cx.store.set_cell(partition.counts.nth(b), count);
                cx.spend(2);
                if count == 0 {
                    remove_block(cx, &self.partitions[s], b, r)?;
                }
            }
        }
        Ok(())
    }
}

impl Algorithm for PwAc2 {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        self.gac.enforce(cx)?;
        while let Some(partitions) = self.partitions.get(cx.store.cell(self.started) as usize) {
            cx.proceed()?;
            for b in 0..partitions[0].starts.len() - 1 {
                if let Some(lacking) = partitions.iter().find(|p| p.starts[b] == p.starts[b + 1]) {
                    remove_block(cx, partitions, b, lacking.relation)?;
                }
            }
            cx.store.set_cell(self.started, cx.store.cell(self.started) + 1);
        }
        loop {
            while let Some(r) = cx.proceed().map(|()| self.agenda.next(cx))? {
                self.revise(cx, r)?;
            }
            let before = cx.changes();
            self.gac.enforce(cx)?;
            if cx.changes() == before {
                return Ok(());
            }
        }
    }
}
