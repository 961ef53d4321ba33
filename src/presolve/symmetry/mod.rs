//! Variable symmetries: found as automorphisms of the model's graph, verified on the model itself, and broken
//! by lexicographic constraints (Crawford et al. 1996; Correia 2010, §11.3).
//!
//! Every constraint says that a solution is no later than its image, in one order of all solutions, so the
//! first solution of each orbit survives. The order is the one in which the annotations would search. The
//! model's own symmetry breaking is part of the graph, so only what it leaves is broken.

mod automorphisms;
mod graph;
mod partition;
mod structure;

use super::draft::{Draft, Step};
use super::{Budget, Effort};
use crate::HashMap;
use crate::constraints::lex::Lex;
use crate::model::{Comparison, Control, Relation, ValueChoice, VarId};
use structure::Structure;

const STEPS_PER_PLACE: i64 = 40;
/// Later pairs of a lexicographic constraint hardly ever come into play.
const LONGEST: usize = 64;

/// The roots that a symmetry moves, each with its image.
type Generator = Vec<(VarId, VarId)>;

/// The order of solutions.
struct Ranking {
    /// The roots that are decided rather than defined, the most significant first.
    roots: Vec<VarId>,
    /// By root: its position there, and whether its greater values come first.
    ranks: Vec<Option<(u32, bool)>>,
}

pub fn break_symmetries(draft: &mut Draft, effort: Effort) -> Step {
    let mut budget = Budget::new(draft, effort, STEPS_PER_PLACE);
    let ranking = Ranking::new(draft);
    let mut structure = Structure::new(draft);
    let graph = structure.graph();
    let mut verify = |generator: &Generator, budget: &mut Budget| structure.is_symmetry(generator, budget);
    let generators = automorphisms::generators(&graph, &ranking.roots, &mut budget, &mut verify);
    let orders: Vec<Relation> =
        generators.into_iter().filter_map(|generator| ranking.constraint(&structure, generator)).collect();
    orders.into_iter().try_for_each(|order| draft.add(order))
}

impl Ranking {
    fn new(draft: &Draft) -> Self {
        let mut ranking = Self { roots: Vec::new(), ranks: vec![None; draft.variable_count()] };
        for branching in &draft.original.annotations.branchings {
            use ValueChoice::{Max, OutMin, ReverseSplit};
            let descends = matches!(branching.value_choice, Max | OutMin | ReverseSplit);
            branching.vars.iter().for_each(|&x| ranking.push(draft, x, descends));
        }
        let mut is_defined = vec![false; draft.variable_count()];
        for (_, constraint) in draft.constraints() {
            let defined = match constraint.control {
                Control::If(b) | Control::Iff(b) if draft.original[b].introduced => Some(b),
                _ => constraint.defines,
            };
            defined.into_iter().for_each(|x| is_defined[draft.root(x).index()] = true);
        }
        for x in draft.original.var_ids().filter(|&x| !is_defined[draft.root(x).index()]) {
            ranking.push(draft, x, false);
        }
        ranking
    }

    fn push(&mut self, draft: &Draft, x: VarId, descends: bool) {
        let alias = draft.aliases.of(x);
        if self.ranks[alias.root.index()].is_none() && draft.aliases.value(x).is_none() {
            self.ranks[alias.root.index()] = Some((self.roots.len() as u32, descends != alias.negated));
            self.roots.push(alias.root);
        }
    }

    /// That a solution is no later than its image.
    fn constraint(&self, structure: &Structure, mut generator: Generator) -> Option<Relation> {
        let images: HashMap<VarId, VarId> = generator.iter().copied().collect();
        let rank = |x: VarId| self.ranks[x.index()];
        // The second pair of a swap is equal whenever it is looked at.
        let is_repeat = |x, image| images[&image] == x && rank(image).is_some_and(|r| Some(r) < rank(x));
        generator.retain(|&(x, image)| rank(x).is_some() && !is_repeat(x, image));
        generator.sort_unstable_by_key(|pair| rank(pair.0));
        generator.truncate(LONGEST);
        if let Some(at) = generator.iter().position(|&(x, image)| structure.always_differ(x, image)) {
            generator.truncate(at + 1);
        }
        let sides = |&(x, image): &(VarId, VarId)| match rank(x) {
            Some((_, true)) => (image, x),
            _ => (x, image),
        };
        let (x, y): (Vec<VarId>, Vec<VarId>) = generator.iter().map(sides).unzip();
        Some(match (&x[..], &y[..]) {
            ([], _) => return None,
            (&[x], &[y]) => {
                Relation::Linear { terms: [(1, x), (-1, y)].into(), comparison: Comparison::Le, rhs: 0 }
            }
            _ => Lex { x: x.into(), y: y.into(), strict: false }.into(),
        })
    }
}
