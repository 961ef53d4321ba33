//! The constraints that list what they allow: tables, automata and decision diagrams.

use super::globals::Posted;
use super::{Argument, DetailedError, Error, Operand, Problem};

/// Tables, automata and decision diagrams. States, nodes and symbols count from 0.
impl Problem {
    /// The items, at least one, equal one of the rows.
    pub fn table(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        rows: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) -> Posted {
        let (items, mut values) = (self.define_all(items)?, Vec::new());
        for row in rows {
            let (row, arity) = (row.as_ref(), items.len());
            if row.len() != arity {
                let cause = format!("a table of {arity} items has a row of {}", row.len());
                return Err(DetailedError::new(Error::InvalidConstraint, cause));
            }
            values.extend_from_slice(row);
        }
        self.constrain("oriel_int_table", [items.into(), values.into()])
    }

    /// An automaton accepts the word. It starts in state 0, and `transitions[state][symbol]` is its next state, if it
    /// has one. The symbols count from 0, and every state lists all of them.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let days = [(); 4].map(|()| problem.int(0..=1).unwrap());
    /// // No two ones in a row.
    /// problem.regular(days, [[Some(0), Some(1)], [Some(0), None]], [0, 1])?;
    /// assert_eq!(problem.solutions().count(), 8);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn regular(
        &mut self,
        word: impl IntoIterator<Item = impl Operand>,
        transitions: impl IntoIterator<Item = impl AsRef<[Option<u32>]>>,
        accepting: impl IntoIterator<Item = u32>,
    ) -> Posted {
        let automaton = automaton(transitions, accepting)?;
        let word = self.list(word)?;
        self.constrain("oriel_regular", [word].into_iter().chain(automaton))
    }

    /// The same, where each transition is a next state and a weight. The weights along the word add up to `cost`.
    pub fn cost_regular(
        &mut self,
        word: impl IntoIterator<Item = impl Operand>,
        transitions: impl IntoIterator<Item = impl AsRef<[Option<(u32, i64)>]>>,
        accepting: impl IntoIterator<Item = u32>,
        cost: impl Operand,
    ) -> Posted {
        let (mut next, mut weights) = (Vec::new(), Vec::new());
        for row in transitions {
            next.push(row.as_ref().iter().map(|step| step.map(|(state, _)| state)).collect::<Vec<_>>());
            weights.extend(row.as_ref().iter().map(|step| step.map_or(0, |(_, weight)| weight)));
        }
        let automaton = automaton(next, accepting)?;
        let (word, cost) = (self.list(word)?, self.define(cost)?);
        let arguments = [word].into_iter().chain(automaton).chain([weights.into(), cost.into()]);
        self.constrain("oriel_cost_regular", arguments)
    }

    /// The items spell a path through a decision diagram, from node 0 to its end. An edge is a node, the values on which
    /// it is taken, and the next node, or `None` for the end. No two edges of a node share a value.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let (x, y) = (problem.int(0..=9)?, problem.int(0..=9)?);
    /// let edges = [(0, 0..=1, Some(1)), (0, 2..=2, Some(2)), (1, 5..=5, None), (2, 5..=7, None)];
    /// problem.mdd([x, y], edges)?;
    /// assert_eq!(problem.solutions().count(), 5);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn mdd(
        &mut self,
        items: impl IntoIterator<Item = impl Operand>,
        edges: impl IntoIterator<Item = (u32, impl IntoIterator<Item = i64>, Option<u32>)>,
    ) -> Posted {
        let (mut tails, mut labels, mut heads) = (Vec::new(), Vec::new(), Vec::new());
        for (tail, values, head) in edges {
            tails.push(number(tail));
            labels.push(Argument::set(values));
            heads.push(head.map_or(0, number));
        }
        let nodes = tails.iter().chain(&heads).copied().fold(1, i64::max);
        let arguments = [self.list(items)?, nodes.into(), tails.into(), labels.into(), heads.into()];
        self.constrain("oriel_mdd", arguments)
    }
}

/// FlatZinc counts states and nodes from 1, and writes 0 for none.
fn number(state: u32) -> i64 {
    i64::from(state) + 1
}

/// The first symbol, the number of symbols, the next states, the start and the accepting states.
fn automaton(
    transitions: impl IntoIterator<Item = impl AsRef<[Option<u32>]>>,
    accepting: impl IntoIterator<Item = u32>,
) -> Posted<[Argument; 5]> {
    let (mut width, mut next) = (None, Vec::new());
    for row in transitions {
        if *width.get_or_insert(row.as_ref().len()) != row.as_ref().len() {
            let cause = "the states list different numbers of symbols";
            return Err(DetailedError::new(Error::InvalidConstraint, cause));
        }
        next.extend(row.as_ref().iter().map(|state| state.map_or(0, number)));
    }
    let (width, accepting) = (width.unwrap_or(0) as i64, Argument::set(accepting.into_iter().map(number)));
    Ok([0.into(), width.into(), next.into(), 1.into(), accepting])
}
