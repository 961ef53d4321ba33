//! m-wise consistency, R(*,m)C, with GAC (Karakashian et al. 2010; Schneider 2022, ch. 5): every tuple
//! extends to a solution of every *combination* that it is in, a connected set of m relations.
//!
//! On a minimal dual graph there are fewer combinations, and the consistency is weaker, wR(*,m)C.

mod combinations;
mod search;

pub use search::Method;

use super::agenda::Queue;
use super::graphs::DualGraph;
use super::{Agenda, Algorithm, Built, Context, Run, Setup, Spec};
use crate::kernel::Cell;
use search::Search;

struct MWise {
    agenda: Agenda,
    part: Box<[usize]>,
    combinations: Vec<Box<[usize]>>,
    /// By place in `part`: the combinations that the relation is in.
    memberships: Vec<Vec<u32>>,
    /// By combination: the sum of its relations' revisions when it was last made minimal.
    revised: Cell,
    /// By combination, if they are kept: for each tuple, the last solution that it was in.
    supports: Option<Vec<Vec<u32>>>,
    queue: Queue,
    search: Search,
}

pub fn build(setup: &mut Setup, spec: &Spec, method: Method) -> Built {
    let (m, part, network) =
        (usize::try_from(spec.number("m")).unwrap_or(usize::MAX), setup.part, setup.network);
    // Any dual graph has the same components.
    let dual = DualGraph::new(setup, 1, spec.word("graph") == "minimal")?;
    let mut combinations = combinations::connected(&dual.graph, m, setup)?;
    let mut memberships = vec![Vec::new(); part.len()];
    let (keeps_supports, mut largest) = (!method.all_solutions && spec.is_on("supports"), 0);
    for (c, combination) in combinations.iter_mut().enumerate() {
        combination.iter().for_each(|&v| memberships[v].push(c as u32));
        combination.iter_mut().for_each(|v| *v = part[*v]);
        let tuples: u64 = combination.iter().map(|&r| network.relations[r].len() as u64 + 64).sum();
        largest = largest.max(tuples * (16 + combination.len() as u64 / 8));
        setup.reserve(if keeps_supports { 4 * tuples * combination.len() as u64 } else { 0 })?;
    }
    setup.reserve(largest)?;
    Ok(Box::new(MWise {
        agenda: Agenda::of_relations(setup),
        part: part.into(),
        memberships,
        revised: setup.store.new_cells(combinations.iter().map(|_| -1)),
        supports: keeps_supports.then(|| vec![Vec::new(); combinations.len()]),
        queue: Queue::new(combinations.len()),
        combinations,
        search: Search::new(method),
    }))
}

impl MWise {
    fn reach_fixpoint(&mut self, cx: &mut Context) -> Run {
        self.queue.clear();
        loop {
            cx.gac()?;
            cx.proceed()?;
            while let Some(r) = self.agenda.next(cx) {
                let memberships = &self.memberships[self.part.partition_point(|&s| s < r)];
                memberships.iter().for_each(|&c| self.queue.push(c as usize));
                cx.spend(memberships.len());
            }
            let Some(c) = self.queue.pop() else { return Ok(()) };
            let combination = &self.combinations[c];
            let revision = |cx: &Context| -> i64 {
                combination.iter().map(|&r| cx.network.relations[r].live.revision(cx.store)).sum()
            };
            if cx.store.cell(self.revised.nth(c)) != revision(cx) {
                self.search.make_minimal(cx, combination, self.supports.as_mut().map(|all| &mut all[c]))?;
                cx.store.set_cell(self.revised.nth(c), revision(cx));
            }
        }
    }
}

impl Algorithm for MWise {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        let mark = self.agenda.mark(cx);
        self.reach_fixpoint(cx).inspect_err(|_| self.agenda.rewind(cx, mark))
    }
}
