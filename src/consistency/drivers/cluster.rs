//! An algorithm of its own for each cluster of a tree decomposition (Karakashian et al. 2013). Clusters
//! hear of each other through the domains and the relations that they share.

use crate::consistency::agenda::Queue;
use crate::consistency::graphs::clusters;
use crate::consistency::{Agenda, Algorithm, Built, Context, Run, Setup, Spec};

struct PerCluster {
    agenda: Agenda,
    part: Box<[usize]>,
    /// Leaves first.
    algorithms: Vec<Box<dyn Algorithm>>,
    /// By place in `part`: the algorithms that have the relation.
    memberships: Vec<Vec<usize>>,
    queue: Queue,
}

pub fn build(setup: &mut Setup, spec: &Spec) -> Built {
    let (part, width) = (setup.part, spec.number("width"));
    let mut clusters = clusters(setup)?;
    clusters.retain(|cluster| cluster.relations.len() > 1 && cluster.vars.len() as u64 <= width);
    let mut memberships = vec![Vec::new(); part.len()];
    for (c, cluster) in clusters.iter().enumerate() {
        cluster.relations.iter().for_each(|r| memberships[part.partition_point(|s| s < r)].push(c));
    }
    Ok(Box::new(PerCluster {
        agenda: Agenda::of_relations(setup),
        part: part.into(),
        algorithms: clusters
            .iter()
            .map(|cluster| setup.build(&spec.children()[0], &cluster.relations))
            .collect(),
        memberships,
        queue: Queue::new(clusters.len()),
    }))
}

impl PerCluster {
    fn reach_fixpoint(&mut self, cx: &mut Context) -> Run {
        self.queue.clear();
        let (mut last, mut woken) = (None, Vec::new());
        loop {
            // After this, every change to a domain shows in the relations.
            let before = cx.changes();
            cx.gac()?;
            last = last.filter(|_| cx.changes() == before);
            while let Some(r) = self.agenda.next(cx) {
                woken.extend(&self.memberships[self.part.partition_point(|&s| s < r)]);
            }
            woken.sort_unstable();
            cx.spend(woken.len());
            woken.drain(..).filter(|&c| Some(c) != last).for_each(|c| self.queue.push(c));
            last = self.queue.pop();
            let Some(c) = last else { return Ok(()) };
            cx.proceed()?;
            self.algorithms[c].enforce(cx)?;
        }
    }
}

impl Algorithm for PerCluster {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        let mark = self.agenda.mark(cx);
        self.reach_fixpoint(cx).inspect_err(|_| self.agenda.rewind(cx, mark))
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        super::maintain_all(&mut self.algorithms, cx)
    }
}
