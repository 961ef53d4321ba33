//! The propagation loop of all the algorithms here: a queue of relations, each revised when one of its
//! variables loses a value.

use super::index::Index;
use crate::consistency::agenda::Queue;
use crate::consistency::{Agenda, Context, Run, Setup};

pub struct Worklist {
    variables: Agenda,
    relations: Agenda,
    /// Places in the part.
    queue: Queue,
    /// A relation is also revised when one that it overlaps loses a tuple.
    follows_tuples: bool,
}

impl Worklist {
    pub fn new(setup: &mut Setup, follows_tuples: bool) -> Self {
        Self {
            variables: Agenda::of_variables(setup),
            relations: Agenda::of_relations(setup),
            queue: Queue::new(setup.part.len()),
            follows_tuples,
        }
    }

    /// What `revise` removes gives it nothing more to do at the same place.
    pub fn run(
        &mut self,
        cx: &mut Context,
        index: &Index,
        revise: &mut dyn FnMut(&mut Context, usize) -> Run,
    ) -> Run {
        let (marks, mut last) = ((self.variables.mark(cx), self.relations.mark(cx)), None);
        let place_of = |r: &usize| index.tables.binary_search_by_key(r, |table| table.relation).ok();
        self.queue.clear();
        loop {
            while let Some(x) = self.variables.next(cx) {
                index.refresh(cx, x);
                let places = cx.network.variables[x].relations.iter().filter_map(place_of);
                places.filter(|&place| Some(place) != last).for_each(|place| self.queue.push(place));
            }
            while let Some(place) = self.relations.next(cx).as_ref().and_then(place_of) {
                if Some(place) != last {
                    self.queue.push(place);
                }
                if self.follows_tuples {
                    index.tables[place].overlaps.iter().for_each(|overlap| self.queue.push(overlap.place));
                }
            }
            last = self.queue.pop();
            let Some(place) = last else { return Ok(()) };
            cx.proceed().and_then(|()| revise(cx, place)).inspect_err(|_| {
                self.variables.rewind(cx, marks.0);
                self.relations.rewind(cx, marks.1);
            })?;
        }
    }
}
