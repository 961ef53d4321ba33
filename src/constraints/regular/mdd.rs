//! The variables spell a path of a diagram, domain consistent if none occurs twice (Pesant 2004; with
//! watched supports after Gange, Stuckey and Szymanek 2011).
//!
//! The only trailed state is a bit for each edge. An edge is in three groups: those that leave its source,
//! those that enter its target, and those with its label. A run does work only for the edges that die.
//! Values that no edge bears are not this propagator's business: whoever posts it rules them out.

use std::rc::Rc;

use super::Diagram;
use crate::constraints::table::full_words;
use crate::constraints::table::ones;
use crate::kernel::{Cell, Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};

/// Node `n` has the groups `2n`, which leave it, and `2n + 1`. Those of the labels follow.
#[derive(Clone, Copy, Default)]
struct Group {
    /// Its range of `masks`, and the one in which a live edge was last found.
    start: u32,
    end: u32,
    residue: u32,
    is_suspect: bool,
}

pub struct Mdd {
    diagram: Rc<Diagram>,
    groups: Box<[Group]>,
    /// A word of the live edges, and some of its bits.
    masks: Box<[(Cell, i64)]>,
    /// Parallel to `masks`: the edge that the lowest bit of the word stands for.
    first_edges: Box<[u32]>,
    first_label: usize,
    /// The groups of values that have gone since the last run.
    lost: Vec<usize>,
    /// Groups that have lost an edge, and may be empty.
    suspects: Vec<usize>,
}

impl Mdd {
    pub fn new(store: &mut Store, diagram: Rc<Diagram>) -> Self {
        let (live, first_label) =
            (store.new_cells(full_words(diagram.edges.len())), 2 * diagram.node_count());
        let mut members: Vec<(u32, u32)> = (0..diagram.edges.len())
            .flat_map(|e| groups_of(&diagram, first_label, e).map(|group| (group as u32, e as u32)))
            .collect();
        members.sort_unstable();
        let mut groups = vec![Group::default(); first_label + diagram.labels.len()];
        let (mut masks, mut first_edges) = (Vec::new(), Vec::new());
        for group in members.chunk_by(|a, b| a.0 == b.0) {
            let start = masks.len() as u32;
            for word in group.chunk_by(|a, b| a.1 / 64 == b.1 / 64) {
                let bits = word.iter().fold(0, |bits, member| bits | 1 << (member.1 % 64));
                masks.push((live.nth(word[0].1 as usize / 64), bits));
                first_edges.push(word[0].1 & !63);
            }
            groups[group[0].0 as usize] =
                Group { start, end: masks.len() as u32, residue: start, is_suspect: false };
        }
        let labels = (first_label..).zip(&diagram.labels);
        let lost =
            labels.filter(|(_, label)| !label.x.contains(store, label.value)).map(|lost| lost.0).collect();
        let (groups, masks, first_edges) = (groups.into(), masks.into(), first_edges.into());
        Self { diagram, groups, masks, first_edges, first_label, lost, suspects: Vec::new() }
    }

    #[inline]
    fn has_edge(&mut self, store: &Store, group: usize) -> bool {
        let group = &mut self.groups[group];
        let is_live = |&at: &u32| {
            let (word, bits) = self.masks[at as usize];
            store.cell(word) & bits != 0
        };
        is_live(&group.residue)
            || (group.start..group.end).find(is_live).inspect(|&at| group.residue = at).is_some()
    }

    /// Kills a group's edges.
    #[inline]
    fn clear(&mut self, store: &mut Store, group: usize) {
        let Group { start, end, is_suspect, .. } = self.groups[group];
        self.groups[group].is_suspect = true;
        for at in start as usize..end as usize {
            let (word, bits) = self.masks[at];
            let dead = store.cell(word) & bits;
            if dead == 0 {
                continue;
            }
            store.set_cell(word, store.cell(word) ^ dead);
            for edge in ones(dead as u64).map(|i| self.first_edges[at] as usize + i) {
                for other in groups_of(&self.diagram, self.first_label, edge) {
                    if !std::mem::replace(&mut self.groups[other].is_suspect, true) {
                        self.suspects.push(other);
                    }
                }
            }
        }
        self.groups[group].is_suspect = is_suspect;
    }
}

#[inline]
fn groups_of(diagram: &Diagram, first_label: usize, edge: usize) -> [usize; 3] {
    let edge = diagram.edges[edge];
    [2 * edge.from as usize, 2 * edge.to as usize + 1, first_label + edge.label as usize]
}

impl Propagator for Mdd {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (group, label) in (self.first_label as u32..).zip(&self.diagram.labels) {
            on.tagged(group, |on| on.atom(label.x.differs(label.value)));
        }
    }

    fn notify(&mut self, store: &mut Store, group: u32) -> bool {
        let matters = self.has_edge(store, group as usize);
        if matters {
            self.lost.push(group as usize);
        }
        matters
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        while let Some(group) = self.lost.pop() {
            self.clear(store, group);
        }
        // Labels wait until the nodes have settled, so that each is looked at once.
        let mut next = 0;
        while let Some(&group) = self.suspects.get(next) {
            next += 1;
            if group < self.first_label {
                self.groups[group].is_suspect = false;
                if !self.has_edge(store, group) {
                    self.clear(store, group ^ 1);
                }
            }
        }
        if !self.has_edge(store, 2 * self.diagram.root()) {
            return store.fail();
        }
        while let Some(group) = self.suspects.pop() {
            if std::mem::take(&mut self.groups[group].is_suspect) && !self.has_edge(store, group) {
                let label = &self.diagram.labels[group - self.first_label];
                label.x.remove(store, label.value)?;
            }
        }
        Ok(Status::Unsure)
    }

    fn cancel(&mut self) {
        self.lost.clear();
        self.suspects.drain(..).for_each(|group| self.groups[group].is_suspect = false);
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        self.diagram.explain(why, 0, 0);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}
