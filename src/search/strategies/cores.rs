//! Core-guided search (Andres et al. 2012; on integers, Gange et al. 2020).
//!
//! Every term of the objective is assumed to be at its minimum. If some cannot all be, a new variable for their
//! sum takes over part of their weight, and its minimum is one more than theirs. So the weighted minima of the
//! terms always add up to a bound on the objective.

use crate::constraints::linear::LongLinear;
use crate::kernel::{Atom, Engine, Store, Update};
use crate::search::branchers::Chooser;
use crate::search::{Context, Ending, Move, Plan, Preference, Reward, Strategy};
use crate::views::{IntVar, View};

/// No term, weighted or not, exceeds this in magnitude.
const LARGEST: i128 = 1 << 56;

/// `Σ weight · x + constant`, with positive weights and no variable twice.
#[derive(Clone)]
pub struct Costs {
    pub terms: Vec<(i64, IntVar)>,
    pub constant: i128,
}

struct Cores {
    objective: IntVar,
    costs: Costs,
    /// Lighter terms are not assumed yet.
    stratum: i64,
    /// Nor are the sums from this index on, until the others have no more cores (Berg and Järvisalo 2017).
    ready: usize,
    /// A term whose minimum has just risen, and how much further to try to push it, before anything else.
    focus: Option<(usize, i64)>,
    /// The terms of the current assumptions, each with the maximum assumed.
    assumed: Vec<(usize, i64)>,
    /// The objective's minimum when the round began.
    bound: i64,
}

/// Without costs, the objective is its own one term.
pub fn build(plan: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    let objective = cx.objective.as_ref().filter(|objective| !objective.is_continuous())?.var();
    let costs = plan.costs.clone().unwrap_or(Costs { terms: vec![(1, objective)], constant: 0 });
    let (stratum, ready) = (costs.terms.iter().map(|term| term.0).max().unwrap_or(1) / 2, costs.terms.len());
    Some(Box::new(Cores { objective, costs, stratum, ready, focus: None, assumed: Vec::new(), bound: 0 }))
}

impl Strategy for Cores {
    /// Core search improves the incumbent slowly, so it waits while objective probing still finds better solutions.
    fn is_ready(&self, cx: &Context) -> bool {
        let is_settled = cx.objective.as_ref().is_some_and(|it| it.best().is_some() && !it.is_probing());
        is_settled && cx.engine.store.is_learning() && cx.assumptions.firm().is_empty()
    }

    fn begin(&mut self, cx: &mut Context) {
        (cx.round.probes_objective, cx.round.needs_all_assumptions) = (false, true);
        cx.chooser.preference = Preference::targeted();
        self.bound = self.objective.min(&cx.engine.store);
        cx.assumptions.suppose(self.assumptions(&cx.engine.store));
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        cx.branch(Chooser::by_activity)
    }

    fn end(&mut self, cx: &mut Context, ending: Ending, reward: &mut Reward) -> Update {
        match ending {
            Ending::Refuted => {
                cx.statistics.cores += 1;
                self.relax(&mut cx.engine, std::mem::take(&mut cx.core))?;
            }
            Ending::Solution => self.note_solution(),
            // The assumptions were too hard to settle.
            Ending::Limit => self.focus = None,
            Ending::Interrupted => {}
        }
        cx.chooser.grow(&cx.engine.store);
        self.tighten(&mut cx.engine)?;
        cx.engine.propagate()?;
        // A rise of the bound is a success if it closes a tenth of the gap.
        let bounds = self.objective.bounds(&cx.engine.store);
        let rise = bounds.min.abs_diff(self.bound) as f64;
        reward.gain += rise;
        reward.success += 10.0 * rise / (rise + bounds.width() as f64 + 1.0);
        Ok(())
    }
}

impl Cores {
    /// Passes the bound to the objective, and the objective's maximum to the terms. Only at the root.
    fn tighten(&self, engine: &mut Engine) -> Update {
        let least = |&(weight, x): &(i64, IntVar)| i128::from(weight) * i128::from(x.min(&engine.store));
        let bound = self.costs.constant + self.costs.terms.iter().map(least).sum::<i128>();
        let slack = i128::from(self.objective.max(&engine.store)) - bound;
        if slack < 0 {
            return engine.impose(Atom::FALSE);
        }
        engine.store.work += self.costs.terms.len() as u64;
        for &(weight, x) in self.costs.terms.iter().filter(|term| term.0 > 0) {
            let max = i128::from(x.min(&engine.store)) + slack / i128::from(weight);
            if max < x.max(&engine.store).into() {
                engine.impose(x.at_most(max as i64))?;
            }
        }
        let min = bound.max(self.objective.min(&engine.store).into());
        engine.impose(self.objective.at_least(i64::try_from(min).unwrap_or(i64::MAX / 2)))
    }

    /// What to assume next. Only at the root.
    fn assumptions(&mut self, store: &Store) -> impl Iterator<Item = Atom> {
        let terms = &self.costs.terms;
        self.assumed.clear();
        self.focus = self.focus.filter(|&(i, _)| !terms[i].1.is_fixed(store));
        if let Some((i, step)) = self.focus {
            let bounds = terms[i].1.bounds(store);
            self.assumed.push((i, bounds.min + (step - 1).min((bounds.width() / 2) as i64)));
        } else {
            let is_open = |term: &(i64, IntVar)| term.0 > 0 && !term.1.is_fixed(store);
            if !terms[..self.ready].iter().any(|term| is_open(term) && term.0 >= self.stratum) {
                self.ready = terms.len();
            }
            let open = || terms[..self.ready].iter().enumerate().filter(|(_, term)| is_open(term));
            self.stratum = self.stratum.min(open().map(|(_, term)| term.0).max().unwrap_or(0));
            let heavy = open().filter(|(_, term)| term.0 >= self.stratum);
            self.assumed.extend(heavy.map(|(i, term)| (i, term.1.min(store))));
        }
        self.assumed.iter().map(|&(i, max)| terms[i].1.at_most(max))
    }

    /// The assumptions allowed a solution.
    fn note_solution(&mut self) {
        if self.focus.take().is_some() {
            return;
        }
        if self.ready == self.costs.terms.len() {
            self.stratum /= 2;
        }
        self.ready = self.costs.terms.len();
    }

    /// The assumptions with these indices cannot all hold. Only at the root, at a fixpoint.
    fn relax(&mut self, engine: &mut Engine, mut core: Vec<usize>) -> Update {
        for _ in 0..3 {
            let before = core.len();
            if before > 1 {
                core.reverse();
                core = self.shrink(engine, core);
            }
            if core.len() == before {
                break;
            }
        }
        engine.add_clause(core.iter().map(|&k| !self.assumption(k)))?;
        if let [k] = core[..] {
            let step = self.focus.map_or(1, |(_, step)| step.saturating_mul(2));
            self.focus = Some((self.assumed[k].0, step));
            return Ok(());
        }
        let members: Vec<usize> = core.iter().map(|&k| self.assumed[k].0).collect();
        let vars = || members.iter().map(|&i| self.costs.terms[i].1);
        let min = core.iter().map(|&k| i128::from(self.assumed[k].1)).sum::<i128>() + 1;
        let max: i128 = vars().map(|x| i128::from(x.max(&engine.store))).sum();
        let magnitude =
            |x: IntVar| i128::from(x.bounds(&engine.store).magnitude()) + i128::from(x.offset().abs());
        if vars().map(magnitude).sum::<i128>() > LARGEST {
            // Dropping terms at their minima keeps the bound true.
            for &i in &members {
                let (weight, x) = &mut self.costs.terms[i];
                self.costs.constant += i128::from(std::mem::take(weight)) * i128::from(x.min(&engine.store));
            }
            return Ok(());
        }
        let sum = engine.new_var(&[(min as i64, max.max(min) as i64)]);
        let offset: i64 = vars().map(IntVar::offset).sum();
        engine.define_as_sum(sum, vars().map(IntVar::signed), offset);
        let terms = vars().map(IntVar::signed).chain([-sum.signed()]).map(|x| (1, x));
        engine.post(|store| LongLinear::new(store, Atom::TRUE, terms, -offset))?;

        let weight = members.iter().map(|&i| self.costs.terms[i].0).min().unwrap_or(0);
        members.iter().for_each(|&i| self.costs.terms[i].0 -= weight);
        self.costs.terms.push((weight, sum.into()));
        self.focus = Some((self.costs.terms.len() - 1, 1));
        Ok(())
    }

    fn assumption(&self, k: usize) -> Atom {
        let (i, max) = self.assumed[k];
        self.costs.terms[i].1.at_most(max)
    }

    /// A part of the core that propagation refutes when it is assumed in this order, or else all of it.
    fn shrink(&self, engine: &mut Engine, core: Vec<usize>) -> Vec<usize> {
        let atoms: Vec<Atom> = core.iter().map(|&k| self.assumption(k)).collect();
        match engine.refuted_among(&atoms) {
            Some(part) => part.into_iter().map(|i| core[i]).collect(),
            None => core,
        }
    }
}
