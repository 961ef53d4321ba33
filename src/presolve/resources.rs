//! Machines that a model spells out pair by pair, as `x + p ≤ y ∨ y + q ≤ x`.
//!
//! The pairs stay, since their Booleans are what search branches on. Each clique of them gets a
//! `disjunctive` as well, which reasons about sets of tasks.

use super::cliques::{Edge, cover};
use super::draft::{Draft, Literal, MODERATE, Step};
use super::row::Row;
use super::{Budget, Effort};
use crate::HashMap;
use crate::constraints::disjunctive::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::model::{Comparison, Control, Relation, Strength, VarId};

const STEPS_PER_PLACE: i64 = 8;
const FEWEST_TASKS: usize = 4;
/// A Boolean that implies more precedences is not about one pair.
const MOST_IMPLIED: usize = 8;

/// `before + length ≤ after`.
#[derive(Clone, Copy)]
struct Precedence {
    before: VarId,
    length: Length,
    after: VarId,
}

/// At least `least`, which is positive, and at least the variable.
#[derive(Clone, Copy)]
struct Length {
    least: i64,
    variable: Option<VarId>,
}

pub fn recover(draft: &mut Draft, effort: Effort) -> Step {
    let pairs = disjunctions(draft);
    let edges: Vec<Edge> =
        pairs.iter().map(|[way, _]| Edge { from: way.before.0, to: way.after.0, shift: 0 }).collect();
    let fewest = if effort == Effort::Forced { 3 } else { FEWEST_TASKS };
    for clique in cover(&edges, fewest, &mut Budget::new(draft, effort, STEPS_PER_PLACE)) {
        // With set-up times, a task's length depends on its successor. The shortest holds for all.
        let mut lengths: HashMap<VarId, Length> = HashMap::default();
        for way in clique.edges.iter().flat_map(|&edge| pairs[edge]) {
            let length = lengths.entry(way.before).or_insert(way.length);
            length.least = length.least.min(way.length.least);
            length.variable = length.variable.filter(|&x| way.length.variable == Some(x));
        }
        let task = |&(node, _): &(u32, i64)| {
            let length = lengths[&VarId(node)];
            let duration = length.variable.unwrap_or_else(|| draft.constant(length.least));
            Task { start: VarId(node), duration, present: None }
        };
        let tasks = clique.members.iter().map(task).collect();
        draft.add_as(Disjunctive { tasks, strict: true }.into(), Strength::Implied)?;
    }
    Ok(())
}

/// Pairs of opposite precedences, of which one holds.
fn disjunctions(draft: &Draft) -> Vec<[Precedence; 2]> {
    let mut implied: HashMap<Literal, Vec<Precedence>> = HashMap::default();
    let mut choices = Vec::new();
    for (_, constraint) in draft.constraints() {
        choices.extend(draft.as_binary_clause(&constraint));
        let (Control::If(b) | Control::Iff(b)) = constraint.control else { continue };
        let Relation::Linear { comparison: Comparison::Le, .. } = constraint.relation else { continue };
        let Some(mut row) = draft.row(&constraint.relation) else { continue };
        for truth in [true, false] {
            if draft.aliases.value(b).is_none() && (truth || constraint.control == Control::Iff(b)) {
                let literal = draft.literal(b, truth);
                for precedence in precedences(draft, &row) {
                    let known = implied.entry(literal).or_default();
                    choices.extend((known.is_empty() && literal.high).then_some([literal, !literal]));
                    known.extend((known.len() < MOST_IMPLIED).then_some(precedence));
                }
            }
            row.negate();
        }
    }
    let mut pairs = Vec::new();
    for [a, b] in choices {
        for &one in implied.get(&a).into_iter().flatten() {
            let is_opposite = |other: &&Precedence| other.before == one.after && other.after == one.before;
            pairs.extend(implied.get(&b).into_iter().flatten().find(is_opposite).map(|&other| [one, other]));
        }
    }
    pairs
}

/// The readings of an inequality as a precedence. Of two added variables, either may be the length.
fn precedences(draft: &Draft, row: &Row) -> impl Iterator<Item = Precedence> + use<> {
    let gap = i64::try_from(-row.rhs).ok().filter(|gap| (0..MODERATE).contains(gap));
    let reading = |before: VarId, variable: Option<VarId>, after: VarId| {
        let shortest = variable.map_or(0, |x| draft.bounds(x).0);
        let length = Length { least: gap? + shortest, variable };
        ((0..MODERATE).contains(&shortest) && length.least > 0).then_some(Precedence {
            before,
            length,
            after,
        })
    };
    let readings = match row.terms[..] {
        [(1, x), (-1, y)] | [(-1, y), (1, x)] => [reading(x, None, y), None],
        [(1, x), (1, d), (-1, y)] | [(1, x), (-1, y), (1, d)] | [(-1, y), (1, x), (1, d)] => {
            [reading(x, Some(d), y), reading(d, Some(x), y)]
        }
        _ => [None, None],
    };
    readings.into_iter().flatten()
}
