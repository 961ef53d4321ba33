//! Unrolls an automaton along its word into a reduced diagram, which a propagator or clauses enforce.

use std::rc::Rc;

use super::Regular;
use super::diagram::{Diagram, Step};
use super::mdd::Mdd;
use super::path_cost::PathCost;
use super::{Automaton, AutomatonState, Transition};
use crate::constraints::{Context, Halt, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, LIMIT};
use crate::model::{Comparison, IntSet, Strength};
use crate::views::{IntVar, View};

/// A variable with more values is read as the interval that it lies in.
const MOST_SYMBOLS: u64 = 256;

impl Post for Regular {
    fn post(&self, cx: &mut dyn Context, reified: Reification, _: Strength) -> Posted {
        let (vars, cost) = (cx.ints(&self.word), self.cost.map(|cost| cx.int(cost)));
        if reified == Reification::ALWAYS {
            return cx.accepts(&vars, &self.automaton, cost);
        }
        if cost.is_some() {
            return Err(Halt::NOT_REIFIABLE);
        }
        let truth = cx.truth_of(reified)?;
        let word: Vec<IntVar> = [cx.indicator(truth)].into_iter().chain(vars).collect();
        cx.accepts(&word, &with_verdict(&self.automaton), None)
    }
}

impl Poster {
    fn accepts(&mut self, word: &[IntVar], automaton: &Automaton, cost: Option<IntVar>) -> Posted {
        let transitions = || automaton.states.iter().flat_map(|state| &state.transitions);
        let heaviest = transitions().map(|transition| transition.weight.unsigned_abs()).max().unwrap_or(0);
        let is_heavy = heaviest.saturating_mul(word.len() as u64) > Diagram::MAX_WEIGHT;
        let (mut steps, mut symbols, mut reached) = (Vec::new(), Vec::new(), vec![automaton.start]);
        // A chain of tables lists every symbol of every transition, which wide ones do not allow.
        let can_chain = transitions().all(|t| t.max.abs_diff(t.min) < MOST_SYMBOLS);
        let mut edge_count = 0;
        for &x in word {
            let (symbol, layer) = self.unroll(x, automaton, &reached)?;
            edge_count += layer.len() as u64;
            if can_chain && (is_heavy || edge_count > self.tuning.most_diagram_edges) {
                return self.chain(word, automaton, cost);
            }
            reached = layer.iter().map(|step| step.to).collect();
            reached.sort_unstable();
            reached.dedup();
            symbols.push(symbol);
            steps.push(layer);
        }
        let accepts = |state: u32| automaton.states[state as usize].accepts;
        if word.is_empty() {
            self.require(Atom::TRUE.is(accepts(automaton.start)))?;
            return cost.map_or(Ok(()), |cost| self.require(cost.equals(0)));
        }
        let diagram = Rc::new(Diagram::reduce(&symbols, steps, accepts).ok_or(Halt::Infeasible)?);
        for layer in &diagram.layers {
            let values = diagram.labels_of(layer).iter().map(|label| label.value).collect();
            self.member(layer.x, &values, Reification::ALWAYS)?;
        }
        if self.store().is_learning() && diagram.edges.len() <= self.tuning.most_clausal_edges {
            self.diagram_as_clauses(&diagram)?;
        } else {
            self.post_with(|store| Mdd::new(store, diagram.clone()))?;
        }
        let Some(cost) = cost else { return Ok(()) };
        self.post_with(|store| PathCost::new(store, diagram.clone(), 1, cost))?;
        self.post_with(|store| PathCost::new(store, diagram, -1, -cost))
    }

    /// The steps from the states `reached`, and the variable that labels them.
    fn unroll(&mut self, x: IntVar, automaton: &Automaton, reached: &[u32]) -> Posted<(IntVar, Vec<Step>)> {
        let leaving = || {
            reached
                .iter()
                .flat_map(|&from| automaton.states[from as usize].transitions.iter().map(move |t| (from, t)))
        };
        let step = |from, t: &Transition, value| Step { from, value, to: t.to, weight: t.weight };
        let store = self.store();
        if x.size(store) <= MOST_SYMBOLS || leaving().all(|(_, t)| t.min == t.max) {
            let mut steps = Vec::new();
            for (from, t) in leaving() {
                let values =
                    std::iter::successors(x.next_value(store, t.min), |&v| x.next_value(store, v + 1));
                steps.extend(values.take_while(|&value| value <= t.max).map(|value| step(from, t, value)));
            }
            return Ok((x, steps));
        }
        // Interval `k` starts at `cuts[k]`, and no transition divides it.
        let bounds = x.bounds(store);
        let ends = leaving().flat_map(|(_, t)| [t.min, t.max + 1]).filter(|&cut| bounds.contains(cut));
        let cuts: Vec<i64> = ends.chain([bounds.min, bounds.max + 1]).collect::<IntSet>().iter().collect();
        let count = cuts.len() - 1;
        let interval = self.new_int(0, count as i64 - 1);
        for (k, ends) in (0..).zip(cuts.windows(2)) {
            self.any(&[x.at_least(ends[0])], Reification::iff(interval.at_least(k)))?;
            self.exclude(interval.differs(k), x, &IntSet::range(ends[0], ends[1] - 1))?;
        }
        let before = |value: i64| cuts[..count].partition_point(|&cut| cut < value) as i64;
        let within =
            |t: &Transition| if t.min > bounds.max { 0..0 } else { before(t.min)..before(t.max + 1) };
        Ok((interval, leaving().flat_map(|(from, t)| within(t).map(move |k| step(from, t, k))).collect()))
    }

    /// A variable for the state after each symbol, and a table for each step.
    fn chain(&mut self, word: &[IntVar], automaton: &Automaton, cost: Option<IntVar>) -> Posted {
        let (mut tuples, mut weights) = (Vec::new(), vec![(0, 0)]);
        for (from, state) in (0..).zip(&automaton.states) {
            for t in &state.transitions {
                tuples.extend((t.min..=t.max).flat_map(|symbol| [from, symbol, t.to.into(), t.weight]));
                weights.push((t.weight, t.weight));
            }
        }
        let weights = IntSet::from_ranges(weights);
        let (mut state, mut terms) = (self.constant(automaton.start.into()), Vec::new());
        for &x in word {
            let next = self.new_int(0, automaton.states.len() as i64 - 1);
            let weight = self.engine.new_var(weights.ranges()).into();
            self.table(&[state, x, next, weight], &tuples, Reification::ALWAYS)?;
            terms.push((1, weight));
            state = next;
        }
        let accepting = (0..).zip(&automaton.states).filter(|(_, state)| state.accepts).map(|state| state.0);
        self.member(state, &accepting.collect(), Reification::ALWAYS)?;
        let Some(cost) = cost else { return Ok(()) };
        self.linear(terms.into_iter().chain([(-1, cost)]), Comparison::Eq, 0, Reification::ALWAYS)
    }

    /// A Boolean for each node and for each pair of joined nodes, which nogoods can mention. Unit
    /// propagation on these clauses is domain consistent (Abío, Gange, Mayer-Eichberger and Stuckey 2016).
    fn diagram_as_clauses(&mut self, diagram: &Diagram) -> Posted {
        let mut nodes = vec![Atom::TRUE; diagram.node_count()];
        for layer in diagram.layers.iter().filter(|layer| layer.sources.len() > 1) {
            layer.sources.clone().for_each(|node| nodes[node] = self.new_atom());
        }
        // By node: the links that leave it, and those that enter it. By label: the links that bear it.
        let mut ends = vec![[Vec::new(), Vec::new()]; nodes.len()];
        let mut bearers = vec![Vec::new(); diagram.labels.len()];
        let mut edges = diagram.edges.clone();
        edges.sort_by_key(|edge| (edge.from, edge.to));
        let links = || edges.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to));
        let mut degrees = vec![[0; 2]; nodes.len()];
        for link in links() {
            degrees[link[0].from as usize][0] += 1;
            degrees[link[0].to as usize][1] += 1;
        }
        for link in links() {
            let (from, to) = (link[0].from as usize, link[0].to as usize);
            let taken = match (degrees[from][0], degrees[to][1]) {
                (1, _) => nodes[from],
                (_, 1) => nodes[to],
                _ => self.new_atom(),
            };
            ends[from][0].push(taken);
            ends[to][1].push(taken);
            link.iter().for_each(|edge| bearers[edge.label as usize].push(taken));
            let labels = link.iter().map(|edge| &diagram.labels[edge.label as usize]);
            self.clause(labels.map(|label| label.x.equals(label.value)).chain([!taken]))?;
        }
        for (&node, ends) in nodes.iter().zip(&ends) {
            for links in ends.iter().filter(|links| !links.is_empty()) {
                self.any(links, Reification::iff(node))?;
            }
        }
        for (label, links) in diagram.labels.iter().zip(bearers) {
            self.clause(links.into_iter().chain([label.x.differs(label.value)]))?;
        }
        Ok(())
    }
}

/// The automaton that reads 1 and then a word that `automaton` accepts, or 0 and then any other word.
fn with_verdict(automaton: &Automaton) -> Automaton {
    let count = automaton.states.len() as u32;
    let (sink, start) = (2 * count, 2 * count + 1);
    let on = |min, max, to| Transition { min, max, to, weight: 0 };
    let complement = |state: &AutomatonState| {
        let (mut transitions, mut next) = (Vec::new(), -LIMIT);
        for t in &state.transitions {
            transitions.extend([on(next, t.min - 1, sink), on(t.min, t.max, count + t.to)]);
            next = t.max + 1;
        }
        transitions.push(on(next, LIMIT, sink));
        transitions.retain(|t| t.min <= t.max);
        AutomatonState { transitions, accepts: !state.accepts }
    };
    let mut states = automaton.states.clone();
    states.extend(automaton.states.iter().chain([&AutomatonState::default()]).map(complement));
    let transitions = vec![on(0, 0, count + automaton.start), on(1, 1, automaton.start)];
    states.push(AutomatonState { transitions, accepts: false });
    Automaton { states, start }
}
