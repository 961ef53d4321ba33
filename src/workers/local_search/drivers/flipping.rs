//! Row weighting for models whose decisions have two values each and whose rows are linear.
//!
//! The cost is held below that of the best solution. A step repairs one violated row, saves what that has cost where
//! that does the least harm, and raises the weights of the rows that stay violated. What each flip would do to the
//! penalty is kept up to date, so a step costs only the rows that its flips bring near their limits.

use super::Driver;
use crate::invariants::{RowId, Source, Term, amount_for};
use crate::workers::local_search::moves::Moves;
use crate::workers::local_search::objective::Objective;
use crate::workers::local_search::state::State;

/// Of more flips that would save, this many are compared.
const SAVERS_COMPARED: usize = 100;
/// The most flips after which a decision may flip back.
const LONGEST_TENURE: u64 = 2;
/// The most rows whose weights rise in one step.
const MOST_RAISED: usize = 50;
/// The steps of one call.
const BATCH: usize = 16;

#[derive(Default)]
struct Row {
    /// Each with what it adds to the sum by going from its lesser value to its greater.
    terms: Vec<(Source, i64)>,
    /// The greatest magnitude among those.
    reach: i64,
    /// A multiple of `unit`, which is a power of two, so that scores gather no rounding errors.
    weight: f64,
    unit: f64,
}

#[derive(Clone, Copy, Default)]
struct Flip {
    /// 1 from the lesser value to the greater, and -1 back.
    direction: i64,
    /// What it would add to the penalty, and to the cost.
    score: f64,
    cost: i64,
    /// The counts of flips at which it was last made, and from which it may be made again.
    made_at: u64,
    free_from: u64,
    /// Its place among the savers, if it is one.
    place: usize,
}

pub struct Flipping {
    /// That of the objective has no terms.
    rows: Vec<Row>,
    /// By source, as is the next.
    columns: Vec<Vec<(RowId, i64)>>,
    flips: Vec<Flip>,
    /// The sources whose flips would lower the cost.
    savers: Vec<Source>,
    count: u64,
    ends: u64,
}

impl Flipping {
    /// None if the model is not of this kind.
    pub fn new(moves: &Moves, state: &State) -> Option<Self> {
        let network = &state.network;
        let is_binary = |source| {
            moves.as_free(source).is_some() && network.range(source).1 - network.range(source).0 == 1
        };
        let is_plain = matches!(state.objective, Objective::None | Objective::Sum(..));
        (is_plain && state.is_constrained() && network.sources().all(is_binary)).then_some(())?;
        let step = |term: &Term| match term {
            Term::Scaled(a, node) => Some((network.as_source(*node)?, *a)),
            Term::ByValue(node, amounts) => {
                let source = network.as_source(*node)?;
                let (min, max) = network.range(source);
                Some((source, amount_for(amounts, max) - amount_for(amounts, min)))
            }
            Term::Pair(..) => None,
        };
        let count = network.sources().len();
        let (mut rows, mut columns, mut flips) =
            (Vec::new(), vec![Vec::new(); count], vec![Flip::default(); count]);
        for id in network.rows.ids() {
            let mut terms: Vec<(Source, i64)> = network.terms(id).iter().map(step).collect::<Option<_>>()?;
            terms.sort_unstable();
            terms.dedup_by(|later, first| (later.0 == first.0).then(|| first.1 += later.1).is_some());
            if state.objective.sum() == Some(id) {
                terms.drain(..).for_each(|(source, a)| flips[source.index()].cost = a);
            }
            terms.iter().for_each(|&(source, a)| columns[source.index()].push((id, a)));
            let reach = terms.iter().map(|term| term.1.abs()).max().unwrap_or(0);
            let unit = ((reach as u64).next_power_of_two() as f64).recip();
            rows.push(Row { terms, reach, weight: unit, unit });
        }
        flips.iter_mut().for_each(|flip| flip.direction = 1);
        Some(Self { rows, columns, flips, savers: Vec::new(), count: 0, ends: 0 })
    }

    /// Adds to the scores what a row with this sum contributes at this weight.
    #[inline]
    fn score_row(&mut self, id: RowId, sum: i64, weight: f64, state: &mut State) {
        let (Row { terms, reach, .. }, requirement) =
            (&self.rows[id.index()], state.network.rows.requirement(id));
        let violation = requirement.violation(sum);
        if requirement.has_room(sum, *reach) {
            return;
        }
        state.network.steps += terms.len() as u64 / 2;
        for &(source, a) in terms {
            let flip = &mut self.flips[source.index()];
            flip.score += weight * (requirement.violation(sum + a * flip.direction) - violation) as f64;
        }
    }

    fn flip(&mut self, source: Source, state: &mut State) {
        let Flip { direction, score, cost, place, .. } = self.flips[source.index()];
        for at in 0..self.columns[source.index()].len() {
            let (id, a) = self.columns[source.index()][at];
            let (sum, weight) = (state.network.rows.sum(id), self.rows[id.index()].weight);
            self.score_row(id, sum, -weight, state);
            self.score_row(id, sum + a * direction, weight, state);
        }
        state.network.steps += self.columns[source.index()].len() as u64;
        if cost < 0 {
            self.savers.swap_remove(place);
            self.savers.get(place).inspect(|moved| self.flips[moved.index()].place = place);
        }
        self.count += 1;
        let (made_at, free_from) = (self.count, self.count + 1 + state.rng.u64(..LONGEST_TENURE));
        self.flips[source.index()] = Flip {
            direction: -direction,
            score: -score,
            cost: -cost,
            made_at,
            free_from,
            place: self.savers.len(),
        };
        self.savers.extend((cost > 0).then_some(source));
        state.moves += 1;
        state.set(source, state.value(source) + direction);
        let is_settled = state.settle().is_some();
        debug_assert!(is_settled, "linear rows have no cycle");
        state.commit();
    }

    /// The one that does the least harm for what it changes of the cost. Ties go to the one that has waited longest,
    /// and a tabu one is the last resort.
    fn best(&self, sources: impl Iterator<Item = Source>) -> Option<Source> {
        let key = |source: Source| {
            let flip = &self.flips[source.index()];
            (flip.free_from > self.count, flip.score / flip.cost.abs().max(1) as f64, flip.made_at)
        };
        let keyed = sources.map(|source| (key(source), source));
        keyed.reduce(|best, next| if next.0 < best.0 { next } else { best }).map(|best| best.1)
    }

    /// Brings the cost below that of the best solution. None if no flip can.
    fn save(&mut self, state: &mut State) -> Option<()> {
        let Some(objective) = state.objective.sum() else { return Some(()) };
        while state.network.rows.sum(objective) > state.best_cost().map_or(state.costs.1, |best| best - 1) {
            let (count, rng) = (self.savers.len(), &mut state.rng);
            let compared = (0..count.min(SAVERS_COMPARED))
                .map(|at| self.savers[if count > SAVERS_COMPARED { rng.usize(..count) } else { at }]);
            let source = self.best(compared)?;
            state.network.steps += count.min(SAVERS_COMPARED) as u64;
            self.flip(source, state);
        }
        Some(())
    }

    /// None if there is nothing to repair.
    fn repair(&mut self, state: &mut State) -> Option<()> {
        let violated = state.network.rows.violated();
        let id = *violated.get(state.rng.usize(..violated.len().max(1)))?;
        let (sum, requirement) = (state.network.rows.sum(id), state.network.rows.requirement(id));
        let helps = |&&(source, a): &&(Source, i64)| {
            requirement.violation(sum + a * self.flips[source.index()].direction) < requirement.violation(sum)
        };
        let terms = &self.rows[id.index()].terms;
        state.network.steps += 8 + terms.len() as u64;
        // An equation may be out of reach of any one flip.
        let any = || Some(terms.get(state.rng.usize(..terms.len().max(1)))?.0);
        let source = self.best(terms.iter().filter(helps).map(|term| term.0)).or_else(any)?;
        self.flip(source, state);
        Some(())
    }

    fn raise_weights(&mut self, state: &mut State) {
        let count = state.network.rows.violated().len();
        for at in 0..count.min(MOST_RAISED) {
            let id = state.network.rows.violated()
                [if count <= MOST_RAISED { at } else { state.rng.usize(..count) }];
            let unit = self.rows[id.index()].unit;
            self.rows[id.index()].weight += unit;
            self.score_row(id, state.network.rows.sum(id), unit, state);
        }
    }

    /// Works out the flips for the present assignment.
    fn rescore(&mut self, state: &mut State) {
        self.savers.clear();
        for (source, flip) in state.network.sources().zip(&mut self.flips) {
            let direction = if state.value(source) == state.network.range(source).0 { 1 } else { -1 };
            let cost = flip.cost * flip.direction * direction;
            *flip = Flip { direction, score: 0.0, cost, place: self.savers.len(), ..*flip };
            self.savers.extend((cost < 0).then_some(source));
        }
        for id in state.network.rows.ids() {
            self.score_row(id, state.network.rows.sum(id), self.rows[id.index()].weight, state);
        }
        state.network.steps += (self.flips.len() + self.rows.len()) as u64;
    }
}

impl Driver for Flipping {
    fn least_part(&self, _: &State) -> f64 {
        1.0
    }

    fn begin(&mut self, length: u64, _: &mut Moves, state: &mut State) {
        if let Some(best) = state.best.clone() {
            state.load(&best);
        }
        state.allow_any_cost();
        self.rows.iter_mut().for_each(|row| row.weight = row.unit);
        self.rescore(state);
        self.ends = state.work() + length;
    }

    fn advance(&mut self, _: &mut Moves, state: &mut State) -> bool {
        let mut step = |_| {
            self.save(state)?;
            self.raise_weights(state);
            self.repair(state)
        };
        (0..BATCH).try_for_each(&mut step).is_some() && state.work() < self.ends
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::analysis::Analysis;
    use crate::harness::trials::{self, Trial};
    use crate::workers::local_search::formulation::{Formulation, Style};

    fn linear_model(rng: &mut Rng) -> String {
        let mut sum = |range: std::ops::RangeInclusive<i64>| -> Vec<i64> {
            (0..8).map(|_| rng.i64(range.clone())).collect()
        };
        let rows: String = ["le", "le", "le", "ne"]
            .map(|comparison| format!("constraint int_lin_{comparison}({:?}, x, 1);", sum(-4..=4)))
            .concat();
        let (costs, all) = (sum(-9..=9), (1..=8).map(|at| format!("x[{at}], ")).collect::<String>());
        let costs: String = costs.iter().map(|cost| format!("{cost}, ")).collect();
        format!(
            "array[1..8] of var 0..1: x :: output_array([1..8]); var -99..99: total; {rows}
            constraint int_lin_eq([{costs}-1], [{all}total], 0) :: defines_var(total); solve minimize total;"
        )
    }

    #[test]
    fn the_kept_scores_are_what_each_flip_does() {
        let mut checked = 0;
        trials::run("flip scores", 100, |Trial { rng, instance, .. }| {
            *instance = linear_model(rng);
            let model = crate::flatzinc::read("flips.fzn", instance.as_bytes()).unwrap();
            let analysis = Analysis::of(&model);
            let Formulation { network, objective, costs, decisions, arrangements, .. } =
                Formulation::new(&analysis, Style::Plain).unwrap();
            let mut state = State::new(network, objective, costs, rng.u64(..));
            let mut moves = Moves::new(decisions, arrangements, &state);
            let Some(mut flipping) = Flipping::new(&moves, &state) else { return };
            flipping.begin(u64::MAX / 2, &mut moves, &mut state);
            flipping.advance(&mut moves, &mut state);
            let totals = |state: &State| {
                let (rows, objective) = (&state.network.rows, state.objective.sum().unwrap());
                let weighted = |id: RowId| flipping.rows[id.index()].weight * rows.violation(id) as f64;
                (rows.ids().filter(|&id| id != objective).map(weighted).sum::<f64>(), rows.sum(objective))
            };
            for (source, flip) in state.network.sources().zip(&flipping.flips) {
                let (before, checkpoint) = (totals(&state), state.checkpoint());
                state.set(source, state.value(source) + flip.direction);
                state.settle().unwrap();
                assert_eq!(totals(&state), (before.0 + flip.score, before.1 + flip.cost));
                assert_eq!(flipping.savers.get(flip.place) == Some(&source), flip.cost < 0);
                state.undo(checkpoint);
            }
            checked += u64::from(flipping.count > 2);
        });
        trials::assert_met(checked, "run of flips");
    }
}
