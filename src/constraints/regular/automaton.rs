//! Automata, and the two notations in which FlatZinc gives them. A matrix comes row by row.

use std::sync::Arc;

use crate::constraints::arguments::Argument;
use crate::constraints::signature::{Reading, Sort, Source, Variant};
use crate::model::{IntSet, LIMIT, Role, VarId, Visitor};

/// Deterministic. A decision diagram is one whose states are its nodes.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub states: Vec<AutomatonState>,
    pub start: u32,
}

#[derive(Clone, Debug, Default)]
pub struct AutomatonState {
    /// Ascending, with no symbol twice.
    pub transitions: Vec<Transition>,
    pub accepts: bool,
}

/// Taken on any of the symbols `min..=max`.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub min: i64,
    pub max: i64,
    pub to: u32,
    pub weight: i64,
}

/// `first symbol, number of symbols, next states, start, accepting states`, and in the extended predicate, `weights`.
impl Argument for Arc<Automaton> {
    fn arity(_: Role, variant: Variant) -> usize {
        5 + usize::from(variant.is_extended)
    }

    fn read(source: &mut dyn Source, _: Role, variant: Variant) -> Reading<Self> {
        let (first, width) = (source.int()?, source.int()?);
        if width < 1 || width - 1 > LIMIT.saturating_sub(first) {
            return Err(source.reject(format!("there cannot be {width} symbols from {first} on")));
        }
        let (next, width) = (source.constants(Sort::Int, None)?, width as usize);
        if !next.len().is_multiple_of(width) {
            return Err(source.reject(format!("{} transitions do not make rows of {width}", next.len())));
        }
        let count = (next.len() / width) as i64;
        check_within(source, "the state", &next, 0, count)?;
        let start = source.int()?;
        check_within(source, "the state", &[start], 1, count)?;
        let accepting = source.set()?;
        if let Some((min, max)) = accepting.bounds() {
            check_within(source, "the state", &[min, max], 1, count)?;
        }
        let weights =
            variant.is_extended.then(|| source.constants(Sort::Int, Some(next.len()))).transpose()?;

        let state = |q: usize| {
            let transition = |s: usize| {
                let (at, symbol) = (q * width + s, first + s as i64);
                let weight = weights.as_ref().map_or(0, |weights| weights[at]);
                (next[at] > 0).then(|| Transition {
                    min: symbol,
                    max: symbol,
                    to: next[at] as u32 - 1,
                    weight,
                })
            };
            let transitions = (0..width).filter_map(transition).collect();
            AutomatonState { transitions, accepts: accepting.contains(q as i64 + 1) }
        };
        Ok(Automaton { states: (0..count as usize).map(state).collect(), start: start as u32 - 1 }.into())
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        visitor.shared(Arc::as_ptr(self).cast(), &|| self.as_numbers());
    }

    fn remapped(&self, _: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.clone()
    }
}

impl Automaton {
    /// Reads `number of nodes, tails, labels, heads`, where each edge has one of each of the last three. Node 1 is the
    /// root, and 0 the terminal.
    pub(super) fn read_diagram(source: &mut dyn Source) -> Reading<Self> {
        let count = source.int()?;
        check_within(source, "the number of nodes", &[count], 1, LIMIT)?;
        let tails = source.constants(Sort::Int, None)?;
        check_within(source, "the node", &tails, 1, count)?;
        let labels = source.sets(tails.len())?;
        let heads = source.constants(Sort::Int, Some(tails.len()))?;
        check_within(source, "the node", &heads, 0, count)?;

        // Only nodes that are in use become states, so that memory follows the size of the file.
        let used: IntSet = [0, 1].iter().chain(&*tails).chain(&*heads).copied().collect();
        let nodes: Vec<i64> = used.iter().collect();
        let state_of = |node: i64| nodes.partition_point(|&other| other < node);
        let mut states = vec![AutomatonState::default(); nodes.len()];
        states[0].accepts = true;
        for ((&from, label), &to) in tails.iter().zip(&labels).zip(&*heads) {
            let transition =
                |&(min, max): &(i64, i64)| Transition { min, max, to: state_of(to) as u32, weight: 0 };
            states[state_of(from)].transitions.extend(label.ranges().iter().map(transition));
        }
        for (state, node) in states.iter_mut().zip(&nodes) {
            state.transitions.sort_unstable_by_key(|transition| transition.min);
            if let Some(pair) = state.transitions.windows(2).find(|pair| pair[0].max >= pair[1].min) {
                return Err(
                    source.reject(format!("two edges leave node {node} with the value {}", pair[1].min))
                );
            }
        }
        Ok(Self { states, start: 1 })
    }

    /// Two automata give the same numbers only if they are equal.
    fn as_numbers(&self) -> Vec<i64> {
        let mut numbers = vec![self.start.into()];
        for state in &self.states {
            numbers.extend([state.accepts.into(), state.transitions.len() as i64]);
            numbers.extend(state.transitions.iter().flat_map(|t| [t.min, t.max, t.to.into(), t.weight]));
        }
        numbers
    }
}

fn check_within(source: &mut dyn Source, what: &str, values: &[i64], min: i64, max: i64) -> Reading<()> {
    let outside = values.iter().find(|value| !(min..=max).contains(value));
    outside.map_or(Ok(()), |value| Err(source.reject(format!("{what} {value} is outside {min}..{max}"))))
}
