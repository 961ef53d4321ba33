//! Posts a tally for each value and the sum of the counts, and a flow if an annotation asks for it.

use super::flow::CardinalityFlow;
use super::{GlobalCardinality, GlobalCardinalityLowUp};
use crate::constraints::graph::{Frame, post_on_bit_rows};
use crate::constraints::{Context, Halt, Post, Posted, Poster, Reification};
use crate::kernel::LIMIT;
use crate::model::{Comparison, IntSet, Strength};
use crate::views::IntVar;

impl Post for GlobalCardinality {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let counts: Vec<_> = self.counts.iter().map(|&(value, count)| (value, cx.int(count))).collect();
        let limits = counts.iter().map(|&(value, n)| n.value(cx.store()).map(|n| (value, (n, n))));
        match (limits.collect::<Option<Vec<_>>>(), cx.ints(&self.vars)) {
            (Some(limits), vars) => cx.cardinality_limits(&vars, limits, strength),
            (None, vars) => cx.cardinalities(&vars, counts, strength),
        }
    }
}

impl Post for GlobalCardinalityLowUp {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let vars = cx.ints(&self.vars);
        cx.cardinality_limits(&vars, self.limits.to_vec(), strength)
    }
}

impl Poster {
    fn cardinality_limits(
        &mut self,
        vars: &[IntVar],
        limits: Vec<(i64, (i64, i64))>,
        strength: Strength,
    ) -> Posted {
        let (n, mut open) = (vars.len() as i64, Vec::new());
        for (value, (min, max)) in limits {
            if min.max(0) > max.min(n) {
                return Err(Halt::Infeasible);
            } else if max == 0 {
                vars.iter().try_for_each(|x| self.require(x.differs(value)))?;
            } else if min > 0 || max < n {
                open.push((value, min.max(0), max.min(n)));
            }
        }
        let cover: IntSet = open.iter().map(|limit| limit.0).collect();
        let Some((first, last)) = cover.bounds() else { return Ok(()) };
        let is_onto = cover.len() == n as u64 && self.union_of(vars) == cover;
        if open.iter().all(|&(_, min, max)| max == 1 && (min == 0 || is_onto)) {
            let except = IntSet::from_ranges(cover.gaps().chain([(-LIMIT, first - 1), (last + 1, LIMIT)]));
            return self.all_different(vars, &except, strength);
        }
        let counts = open.into_iter().map(|(value, min, max)| (value, self.new_int(min, max))).collect();
        self.cardinalities(vars, counts, strength)
    }

    fn cardinalities(
        &mut self,
        vars: &[IntVar],
        mut counts: Vec<(i64, IntVar)>,
        strength: Strength,
    ) -> Posted {
        for &(value, count) in &counts {
            self.tally(vars.iter().map(|x| (x.equals(value), 1)).collect(), count)?;
        }
        counts.sort_by_key(|count| count.0);
        counts.dedup_by_key(|count| count.0);
        let (values, cover) = (self.union_of(vars), counts.iter().map(|count| count.0).collect::<IntSet>());
        let comparison = if cover.intersection(&values) == values { Comparison::Eq } else { Comparison::Le };
        self.linear(
            counts.iter().map(|count| (1, count.1)),
            comparison,
            vars.len() as i128,
            Reification::ALWAYS,
        )?;
        if matches!(strength, Strength::Bounds | Strength::Domain)
            && let Some(frame) = Frame::covering(self.store(), vars)
        {
            let bits = vars.len().max(frame.len() + 1);
            return post_on_bit_rows!(self, bits, CardinalityFlow::new(vars, frame, &counts));
        }
        Ok(())
    }
}
