//! HOSTR and fHOSTR (Paparrizou and Stergiou 2016, §4): STR2 that also drops the tuples which no tuple of an
//! overlapping relation agrees with.
//!
//! HOSTR passes on only lost values, so what it removes depends on the order of the queue. fHOSTR passes on
//! lost tuples too, and reaches full pairwise consistency.

use super::index::{Index, Overlap, Pattern};
use super::worklist::Worklist;
use crate::consistency::str2::Str2;
use crate::consistency::{Algorithm, Built, Cause, Context, Run, Setup, Spec};
use crate::constraints::table::ones;

/// Where a tuple that agrees is sought.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lookup {
    /// Among the live tuples, one by one.
    Linear,
    /// In the sorted table.
    Binary,
    /// In the sorted list of one shared value.
    Hybrid,
}

/// fHOSTR if `full`.
pub fn build(setup: &mut Setup, spec: &Spec, full: bool) -> Built {
    let lookup = match spec.word("lookup") {
        "linear" => Lookup::Linear,
        "binary" => Lookup::Binary,
        _ => Lookup::Hybrid,
    };
    Ok(Box::new(Hostr {
        index: Index::new(setup, lookup == Lookup::Hybrid)?,
        worklist: Worklist::new(setup, full),
        str2: Str2::new(setup),
        sieve: Sieve { lookup, pattern: Pattern::default() },
    }))
}

struct Hostr {
    index: Index,
    worklist: Worklist,
    str2: Str2,
    sieve: Sieve,
}

impl Algorithm for Hostr {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        self.worklist.run(cx, &self.index, &mut |cx, place| {
            let table = &self.index.tables[place];
            self.str2.reduce(cx, place)?;
            for overlap in &table.overlaps {
                self.sieve.filter(cx, &self.index, table.relation, overlap)?;
            }
            self.str2.reduce(cx, place)
        })
    }
}

struct Sieve {
    lookup: Lookup,
    pattern: Pattern,
}

impl Sieve {
    fn filter(&mut self, cx: &mut Context, index: &Index, r: usize, overlap: &Overlap) -> Run {
        let (relation, other) = (&cx.network.relations[r], index.tables[overlap.place].relation);
        for w in 0..relation.word_count() {
            let mut lost = 0;
            for i in ones(relation.live.words(cx.store)[w] as u64) {
                cx.proceed()?;
                index.ask_extension(&mut self.pattern, overlap, relation.tuple(64 * w + i));
                let found = match self.lookup {
                    Lookup::Linear => self.scan(cx, index, other),
                    Lookup::Binary => index.seek_in_table(cx, &mut self.pattern),
                    Lookup::Hybrid => index.seek_by_value(cx, &mut self.pattern, 0),
                };
                lost |= u64::from(found.is_none()) << i;
            }
            if lost != 0 {
                cx.remove_tuples(r, w, lost, Cause::Relations(&[other]))?;
            }
        }
        Ok(())
    }

    fn scan(&self, cx: &mut Context, index: &Index, r: usize) -> Option<usize> {
        let (words, mut work) = (cx.network.relations[r].live.words(cx.store), 0);
        let live = words.iter().enumerate().flat_map(|(w, &bits)| ones(bits as u64).map(move |i| 64 * w + i));
        let found = live.inspect(|_| work += 2).find(|&t| index.matches(cx, &self.pattern, t));
        cx.spend(work + words.len());
        found
    }
}
