//! Tables, automata and decision diagrams. A matrix comes row by row.

use super::{Args, Builtin, row};
use crate::flatzinc::scope::Sort::{self, Bool, Int};
use crate::flatzinc::source::Result;
use crate::model::{Automaton, AutomatonState, Extensional, IntSet, LIMIT, Relation, Transition};

pub const BUILTINS: &[Builtin] = &[
    row("oriel_int_table", 2, |a| table(a, Int)),
    row("oriel_bool_table", 2, |a| table(a, Bool)),
    row("oriel_regular", 6, |a| regular(a, false)),
    row("oriel_cost_regular", 8, |a| regular(a, true)).unreified(),
    row("oriel_mdd", 5, mdd),
];

fn table(args: &mut Args, sort: Sort) -> Result<Relation> {
    let vars: Box<[_]> = args.vars(sort)?[..].into();
    if vars.is_empty() {
        return Err(args.fault("a table needs at least one variable"));
    }
    let tuples = args.constants(sort)?.into_shared();
    if !tuples.len().is_multiple_of(vars.len()) {
        return Err(args.fault(format!("{} values do not make tuples of {}", tuples.len(), vars.len())));
    }
    Ok(Relation::Extensional(Extensional::Table { vars, tuples }))
}

/// `word, first symbol, number of symbols, next states, start, accepting states[, weights, cost]`.
fn regular(args: &mut Args, is_weighted: bool) -> Result<Relation> {
    let (word, first, width) = (args.vars(Int)?[..].into(), args.int()?, args.int()?);
    if width < 1 || width - 1 > LIMIT.saturating_sub(first) {
        return Err(args.fault(format!("there cannot be {width} symbols from {first} on")));
    }
    let (next, width) = (args.ints()?, width as usize);
    if !next.len().is_multiple_of(width) {
        return Err(args.fault(format!("{} transitions do not make rows of {width}", next.len())));
    }
    let count = (next.len() / width) as i64;
    check_within(args, "the state", &next, 0, count)?;
    let start = args.int()?;
    check_within(args, "the state", &[start], 1, count)?;
    let accepting = args.set()?;
    if let Some((min, max)) = accepting.bounds() {
        check_within(args, "the state", &[min, max], 1, count)?;
    }
    let weights = is_weighted.then(|| args.ints()).transpose()?;
    if let Some(weights) = &weights {
        check_lengths(args, next.len(), weights.len())?;
    }
    let cost = is_weighted.then(|| args.var(Int)).transpose()?;

    let state = |q: usize| {
        let transition = |s: usize| {
            let (at, symbol) = (q * width + s, first + s as i64);
            let weight = weights.as_ref().map_or(0, |weights| weights[at]);
            (next[at] > 0).then(|| Transition { min: symbol, max: symbol, to: next[at] as u32 - 1, weight })
        };
        let transitions = (0..width).filter_map(transition).collect();
        AutomatonState { transitions, accepts: accepting.contains(q as i64 + 1) }
    };
    let automaton = Automaton { states: (0..count as usize).map(state).collect(), start: start as u32 - 1 };
    Ok(Relation::Extensional(Extensional::Accepts { word, automaton: automaton.into(), cost }))
}

/// `word, number of nodes, sources, labels, targets`. Node 1 is the root, and 0 the terminal.
fn mdd(args: &mut Args) -> Result<Relation> {
    let (word, count) = (args.vars(Int)?[..].into(), args.int()?);
    check_within(args, "the number of nodes", &[count], 1, LIMIT)?;
    let sources = args.ints()?;
    check_within(args, "the node", &sources, 1, count)?;
    let labels = args.constant_sets()?;
    check_lengths(args, sources.len(), labels.len())?;
    let targets = args.ints()?;
    check_lengths(args, sources.len(), targets.len())?;
    check_within(args, "the node", &targets, 0, count)?;

    // Only nodes that are in use become states, so that memory follows the size of the file.
    let used: IntSet = [0, 1].iter().chain(&*sources).chain(&*targets).copied().collect();
    let nodes: Vec<i64> = used.iter().collect();
    let state_of = |node: i64| nodes.partition_point(|&other| other < node);
    let mut states = vec![AutomatonState::default(); nodes.len()];
    states[0].accepts = true;
    for ((&from, label), &to) in sources.iter().zip(&labels).zip(&*targets) {
        let transition =
            |&(min, max): &(i64, i64)| Transition { min, max, to: state_of(to) as u32, weight: 0 };
        states[state_of(from)].transitions.extend(label.ranges().iter().map(transition));
    }
    for (state, node) in states.iter_mut().zip(&nodes) {
        state.transitions.sort_unstable_by_key(|transition| transition.min);
        if let Some(pair) = state.transitions.windows(2).find(|pair| pair[0].max >= pair[1].min) {
            return Err(args.fault(format!("two edges leave node {node} with the value {}", pair[1].min)));
        }
    }
    let automaton = Automaton { states, start: 1 }.into();
    Ok(Relation::Extensional(Extensional::Accepts { word, automaton, cost: None }))
}

fn check_within(args: &Args, what: &str, values: &[i64], min: i64, max: i64) -> Result<()> {
    let outside = values.iter().find(|value| !(min..=max).contains(value));
    outside.map_or(Ok(()), |value| Err(args.fault(format!("{what} {value} is outside {min}..{max}"))))
}

fn check_lengths(args: &Args, a: usize, b: usize) -> Result<()> {
    if a == b { Ok(()) } else { Err(args.fault(format!("the arrays have unequal lengths, {a} and {b}"))) }
}
