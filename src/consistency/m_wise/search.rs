//! The backtrack search over the tuples of one combination, with forward checking on bitsets.
//!
//! PerTuple seeks one solution for each tuple, and AllSol goes through all solutions once. With the block
//! cache they are PerFB and AllSolFB: of the tuples at one node that look the same to the relations still
//! to come, an *intermediate block*, only the first is searched below.

use smallvec::SmallVec;

use crate::consistency::signatures::Signatures;
use crate::consistency::{Cause, Context, Relation, Run};
use crate::constraints::table::ones;

#[derive(Clone, Copy)]
pub struct Method {
    pub all_solutions: bool,
    pub block_cache: bool,
}

/// What one depth of the search needs.
#[derive(Default)]
struct Depth {
    /// The tuples that agree with those chosen above, laid out as [`Search::marked`] is.
    candidates: Vec<u64>,
    /// The variables that this depth's tuple is the first to bind: its column, and each waiting member
    /// that has it with its own column.
    links: Vec<(usize, usize, usize)>,
    blocks: Signatures,
    /// By word: the tuples of this node that turned out to extend.
    extending: Vec<u64>,
}

pub struct Search {
    method: Method,
    /// The relations of the combination, which are known by their places here, as *members*.
    members: Vec<usize>,
    /// By member, and one more: where its words start.
    starts: Vec<usize>,
    /// The tuples that are known to be in a solution.
    marked: Vec<u64>,
    /// By member: its tuple, unless it waits.
    chosen: Vec<Option<usize>>,
    /// The last solution, while all of it was chosen in one descent.
    solution: Vec<u32>,
    /// By variable of the network: a chosen tuple has it.
    is_bound: Vec<bool>,
    depths: Vec<Depth>,
}

impl Search {
    pub fn new(method: Method) -> Self {
        let (members, starts, marked, chosen, solution, is_bound, depths) = Default::default();
        Self { method, members, starts, marked, chosen, solution, is_bound, depths }
    }

    /// Removes the tuples that are in no solution of the combination. The network is GAC.
    pub fn make_minimal(
        &mut self,
        cx: &mut Context,
        members: &[usize],
        mut supports: Option<&mut Vec<u32>>,
    ) -> Run {
        self.prepare(cx, members);
        if self.method.all_solutions {
            self.descend(cx, 0)?;
        }
        for (i, &r) in members.iter().enumerate() {
            if !self.method.all_solutions {
                self.support_each_tuple(cx, i, supports.as_deref_mut())?;
            }
            let marked = &self.marked[self.starts[i]..self.starts[i + 1]];
            cx.retain_tuples(r, Cause::Relations(members), |w| marked[w])?;
            self.depths[0].candidates[self.starts[i]..self.starts[i + 1]].copy_from_slice(marked);
        }
        Ok(())
    }

    fn prepare(&mut self, cx: &mut Context, members: &[usize]) {
        self.members.clear();
        self.members.extend(members);
        self.depths.resize_with(self.depths.len().max(members.len() + 1), Depth::default);
        let live = &mut self.depths[0].candidates;
        live.clear();
        self.starts.clear();
        for &r in members {
            self.starts.push(live.len());
            live.extend(cx.network.relations[r].live.words(cx.store).iter().map(|&bits| bits as u64));
        }
        self.starts.push(live.len());
        self.marked.clear();
        self.marked.resize(live.len(), 0);
        self.chosen.clear();
        self.chosen.resize(members.len(), None);
        self.is_bound.resize(cx.network.variables.len(), false);
        // An interrupted search may have left some bound.
        members.iter().flat_map(|&r| &cx.network.relations[r].scope).for_each(|&x| self.is_bound[x] = false);
        cx.spend(8 * members.len() + self.marked.len());
    }

    fn relation<'a>(&self, cx: &Context<'a>, i: usize) -> &'a Relation {
        &cx.network.relations[self.members[i]]
    }

    fn mark(&mut self, i: usize, t: usize) {
        self.marked[self.starts[i] + t / 64] |= 1 << (t % 64);
    }

    fn support_each_tuple(&mut self, cx: &mut Context, i: usize, mut supports: Option<&mut Vec<u32>>) -> Run {
        let m = self.members.len();
        let before: usize = (0..i).map(|j| self.relation(cx, j).len()).sum();
        if let Some(supports) = supports.as_deref_mut().filter(|supports| supports.is_empty()) {
            supports.resize(m * (0..m).map(|j| self.relation(cx, j).len()).sum::<usize>(), u32::MAX);
        }
        let bound = self.enter(cx, 0, i);
        for w in 0..self.starts[i + 1] - self.starts[i] {
            let at = self.starts[i] + w;
            for t in ones(self.depths[0].candidates[at] & !self.marked[at]).map(|bit| 64 * w + bit) {
                let support = supports.as_deref_mut().map(|all| &mut all[(before + t) * m..][..m]);
                let is_live = |(&r, &t): (&usize, &u32)| t != u32::MAX && cx.is_live(r, t as usize);
                if let Some(known) =
                    support.as_deref().filter(|known| self.members.iter().zip(*known).all(is_live))
                {
                    known.iter().enumerate().for_each(|(j, &t)| self.mark(j, t as usize));
                    cx.spend(m);
                    continue;
                }
                self.solution.clear();
                if self.try_tuple(cx, 0, i, t)? && !self.solution.is_empty() {
                    support.into_iter().for_each(|support| support.copy_from_slice(&self.solution));
                }
            }
        }
        self.leave(i, &bound);
        Ok(())
    }

    /// Makes member `i` the one to choose at a depth, and returns the variables that it binds.
    fn enter(&mut self, cx: &mut Context, depth: usize, i: usize) -> SmallVec<[usize; 8]> {
        let (relation, mut bound) = (self.relation(cx, i), SmallVec::new());
        self.chosen[i] = Some(0);
        self.depths[depth].links.clear();
        for (c, &x) in relation.scope.iter().enumerate() {
            if cx.size(x) > 1 && !std::mem::replace(&mut self.is_bound[x], true) {
                bound.push(x);
                for j in (0..self.members.len()).filter(|&j| self.chosen[j].is_none()) {
                    let column = self.relation(cx, j).column_of(x);
                    self.depths[depth].links.extend(column.map(|column| (c, j, column)));
                }
            }
        }
        cx.spend(4 + bound.len() * self.members.len());
        if self.method.block_cache {
            let count = self.count(depth, i) as usize;
            let Depth { links, blocks, extending, .. } = &mut self.depths[depth];
            blocks.reset(links.chunk_by(|a, b| a.0 == b.0).map(|links| links[0].0), count);
            extending.clear();
            extending.resize(relation.word_count(), 0);
            cx.spend(count / 4 + relation.word_count());
        }
        bound
    }

    fn leave(&mut self, i: usize, bound: &[usize]) {
        self.chosen[i] = None;
        bound.iter().for_each(|&x| self.is_bound[x] = false);
    }

    fn count(&self, depth: usize, i: usize) -> u32 {
        self.depths[depth].candidates[self.starts[i]..self.starts[i + 1]]
            .iter()
            .map(|bits| bits.count_ones())
            .sum()
    }

    /// Whether the tuples chosen so far extend to a solution. Marks the tuples of those that it finds.
    fn descend(&mut self, cx: &mut Context, depth: usize) -> Run<bool> {
        let waiting = (0..self.members.len()).filter(|&j| self.chosen[j].is_none());
        let Some(i) = waiting.min_by_key(|&j| self.count(depth, j)) else {
            self.solution.clear();
            self.solution.extend(self.chosen.iter().flatten().map(|&t| t as u32));
            return Ok(true);
        };
        let (bound, mut found) = (self.enter(cx, depth, i), false);
        'tuples: for w in 0..self.starts[i + 1] - self.starts[i] {
            for bit in ones(self.depths[depth].candidates[self.starts[i] + w]) {
                if self.try_tuple(cx, depth, i, 64 * w + bit)? {
                    found = true;
                    if !self.method.all_solutions || self.is_all_marked(depth, i) {
                        break 'tuples;
                    }
                }
            }
        }
        self.leave(i, &bound);
        Ok(found)
    }

    /// Whether no more solutions below this node could mark anything.
    fn is_all_marked(&self, depth: usize, i: usize) -> bool {
        let candidates = &self.depths[depth].candidates;
        (0..self.members.len())
            .filter(|&j| j == i || self.chosen[j].is_none())
            .all(|j| (self.starts[j]..self.starts[j + 1]).all(|at| candidates[at] & !self.marked[at] == 0))
    }

    /// Whether the tuples chosen above extend to a solution with tuple `t` of member `i`.
    fn try_tuple(&mut self, cx: &mut Context, depth: usize, i: usize, t: usize) -> Run<bool> {
        cx.proceed()?;
        let (relation, caches) = (self.relation(cx, i), self.method.block_cache);
        let extends = match caches.then(|| self.depths[depth].blocks.insert(relation, t)).flatten() {
            Some(first) => self.depths[depth].extending[first / 64] >> (first % 64) & 1 == 1,
            None => {
                self.chosen[i] = Some(t);
                self.forward_check(cx, depth, relation, t) && self.descend(cx, depth + 1)?
            }
        };
        cx.spend(relation.arity());
        if extends {
            self.mark(i, t);
            if caches {
                self.depths[depth].extending[t / 64] |= 1 << (t % 64);
            }
        }
        Ok(extends)
    }

    /// Fills the candidates of the next depth, and tells whether every waiting member has one.
    fn forward_check(&mut self, cx: &mut Context, depth: usize, relation: &Relation, t: usize) -> bool {
        let network = cx.network;
        let [here, next, ..] = &mut self.depths[depth..] else { unreachable!("there is a depth to spare") };
        next.candidates.clone_from(&here.candidates);
        cx.spend(1 + here.candidates.len());
        here.links.iter().all(|&(c, j, column)| {
            let value = network.variables[relation.scope[c]].values[relation.tuple(t)[c] as usize];
            let Some(row) = network.relations[self.members[j]].supports.row(column, value) else {
                return false;
            };
            let (words, mut any) = (&mut next.candidates[self.starts[j]..self.starts[j + 1]], 0);
            cx.spend(4 + words.len());
            for (w, bits) in words.iter_mut().enumerate() {
                *bits &= row.word(w);
                any |= *bits;
            }
            any != 0
        })
    }
}
