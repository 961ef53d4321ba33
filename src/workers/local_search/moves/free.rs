//! Moves of the decisions that belong to no structure.

use crate::invariants::{Network, Source};
use crate::workers::local_search::formulation::Decision;
use crate::workers::local_search::state::State;

/// A decision with more values is not scanned, and takes steps of all sizes rather than random values.
const FEW_VALUES: i64 = 256;

pub struct Free {
    decisions: Vec<Decision>,
    /// By decision: the merits of all its values can be had in one pass.
    is_scannable: Vec<bool>,
    /// Those that random moves draw from, and of them the scannable ones. Fallbacks are left to repairs.
    drawn: Vec<usize>,
    scannable: Vec<usize>,
    scores: Vec<f64>,
}

impl Free {
    pub fn new(decisions: Vec<Decision>, network: &Network) -> Self {
        let is_scannable = |decision: &Decision| {
            let (min, max) = network.range(decision.source);
            (2..FEW_VALUES).contains(&(max - min)) && network.is_flat(decision.source)
        };
        let is_scannable: Vec<bool> = decisions.iter().map(is_scannable).collect();
        let has_others = decisions.iter().any(|decision| !decision.is_fallback);
        let drawn: Vec<usize> =
            (0..decisions.len()).filter(|&at| !(has_others && decisions[at].is_fallback)).collect();
        let scannable = drawn.iter().copied().filter(|&decision| is_scannable[decision]).collect();
        Self { decisions, is_scannable, drawn, scannable, scores: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.decisions.len()
    }

    pub fn decisions(&self) -> impl Iterator<Item = &Decision> {
        self.decisions.iter()
    }

    #[inline]
    pub fn source(&self, decision: usize) -> Source {
        self.decisions[decision].source
    }

    pub fn can_jump(&self) -> bool {
        !self.scannable.is_empty()
    }

    #[inline]
    pub fn allows(&self, decision: usize, value: i64) -> bool {
        self.decisions[decision].domain.contains(value)
    }

    /// The first value of the domain from `value` on, upwards or downwards, or else the last before it.
    #[inline]
    fn snapped(&self, decision: usize, value: i64, upwards: bool) -> i64 {
        let ranges = self.decisions[decision].domain.ranges();
        let at = if upwards {
            ranges.partition_point(|range| range.1 < value).min(ranges.len() - 1)
        } else {
            ranges.partition_point(|range| range.0 <= value).max(1) - 1
        };
        value.clamp(ranges[at].0, ranges[at].1)
    }

    /// Each decision takes the value nearest to 0.
    pub fn start(&self, assignment: &mut [i64]) {
        (0..self.len())
            .for_each(|decision| assignment[self.source(decision).index()] = self.snapped(decision, 0, true));
    }

    pub fn read(&self, ints: &[i64], assignment: &mut [i64]) {
        for (at, decision) in self.decisions.iter().enumerate() {
            assignment[decision.source.index()] = self.snapped(at, decision.meaning.read(ints), true);
        }
    }

    #[inline]
    pub fn approach(&self, decision: usize, value: i64, state: &mut State) -> Option<()> {
        let (source, now) = (self.source(decision), state.value(self.source(decision)));
        let value = self.snapped(decision, value, value > now);
        (value != now).then(|| state.set(source, value))
    }

    /// Another value than the present one, which may lie in a hole of the domain.
    #[inline]
    pub fn random_value(&self, decision: usize, state: &mut State) -> i64 {
        let (now, (min, max)) =
            (state.value(self.source(decision)), state.network.range(self.source(decision)));
        if max - min > 8 && (max - min > FEW_VALUES || state.rng.bool()) {
            let reach = 1 << state.rng.u32(..=(max - min).ilog2());
            let step = state.rng.i64(1..=reach);
            return if now == min || (now < max && state.rng.bool()) { now + step } else { now - step };
        }
        let value = state.rng.i64(min..max.max(min + 1));
        value + i64::from(value >= now)
    }

    #[inline]
    pub fn change(&self, state: &mut State) -> Option<()> {
        let decision = self.drawn[state.rng.usize(..self.drawn.len())];
        self.approach(decision, self.random_value(decision, state), state)
    }

    /// Half the time the two were declared near each other, and so are likely to be alike.
    pub fn swap(&self, state: &mut State) -> Option<()> {
        let count = self.drawn.len();
        let (first, reach) = (state.rng.usize(..count), if state.rng.bool() { count } else { count.min(8) });
        let (a, b) = (self.drawn[first], self.drawn[(first + state.rng.usize(..reach)) % count]);
        let (x, y) = (state.value(self.source(a)), state.value(self.source(b)));
        (x != y && self.allows(a, y) && self.allows(b, x)).then(|| {
            state.set(self.source(a), y);
            state.set(self.source(b), x);
        })
    }

    /// The energy that each value would give, up to a constant, from the least value on.
    fn scan(&mut self, decision: usize, with_cost: bool, state: &mut State) -> i64 {
        let Decision { source, domain, .. } = &self.decisions[decision];
        let priced =
            state.objective.sum().filter(|_| with_cost).map(|row| (row, state.penalty_price.recip()));
        state.network.scan(*source, priced, &mut self.scores);
        let min = state.network.range(*source).0;
        domain
            .gaps()
            .flat_map(|(low, high)| low..=high)
            .for_each(|hole| self.scores[(hole - min) as usize] = f64::INFINITY);
        min
    }

    /// The value other than the present one that seems to give the least penalty, if that can be told in one pass.
    pub fn best_value(&mut self, decision: usize, state: &mut State) -> Option<i64> {
        let min = self.is_scannable[decision].then(|| self.scan(decision, false, state))?;
        let now = state.value(self.source(decision));
        self.scores[(now - min) as usize] = f64::INFINITY;
        let (start, scores) = (state.rng.usize(..self.scores.len()), &self.scores);
        let best = (start..scores.len()).chain(0..start).min_by(|&a, &b| scores[a].total_cmp(&scores[b]))?;
        Some(min + best as i64)
    }

    /// Draws a value with a chance that falls exponentially with its energy.
    pub fn jump(&mut self, temperature: f64, state: &mut State) -> Option<()> {
        /// A value whose energy is more temperatures above the least is as good as never drawn.
        const NEGLIGIBLE: f64 = 12.0;
        let decision = self.scannable[state.rng.usize(..self.scannable.len())];
        let (min, scale) = (self.scan(decision, true, state), state.penalty_price / temperature);
        let (least, mut total) = (self.scores.iter().copied().fold(f64::INFINITY, f64::min), 0.0);
        for score in &mut self.scores {
            let height = (*score - least) * scale;
            total += if height < NEGLIGIBLE { (-height).exp() } else { 0.0 };
            *score = total;
        }
        let drawn = state.rng.f64() * total;
        self.approach(decision, min + self.scores.partition_point(|&sum| sum <= drawn) as i64, state)
    }
}
