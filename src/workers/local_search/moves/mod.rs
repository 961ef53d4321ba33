//! The moves of a local search. Each sets some sources, and keeps the structures that they belong to.
//!
//! A move reads all that it needs from the sources, and keeps no state. So moves can follow one another within one
//! compound move, and undoing the network undoes them.

mod arcs;
mod free;
mod matrix;
mod permutation;
mod recreate;
mod tour;

use super::formulation::{Arrangement, Decision, Meaning, Shape};
use super::state::{Assignment, Checkpoint, State};
use crate::invariants::{RowId, Source};
use free::Free;
use matrix::{Matrix, MatrixMove};
use permutation::{Permutation, PermutationMove};
use tour::{Tour, TourMove};

/// A kind of move. A number is that of a matrix, a permutation or a tour.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// One decision takes a random value.
    Change,
    /// One decision takes a value that is drawn by its merit.
    Jump,
    /// Two decisions swap their values.
    Swap,
    /// A change that helps a violated row.
    Repair,
    /// A change that lowers a term of the objective.
    Economise,
    Matrix(usize, MatrixMove),
    Permutation(usize, PermutationMove),
    Tour(usize, TourMove),
}

impl Move {
    /// Whether it is worth following with repairs of what it breaks.
    pub fn may_be_repaired(self) -> bool {
        !matches!(self, Self::Jump | Self::Tour(..))
    }

    /// A share of the work beyond what it earns. Ruin and recreate changes more than its energy shows, above all
    /// where constraints block the simple moves.
    pub fn bonus(self, is_constrained: bool) -> f64 {
        match self {
            Self::Tour(_, TourMove::Recreate) if is_constrained => 1.0,
            Self::Tour(_, TourMove::Recreate) => 0.3,
            _ => 0.0,
        }
    }
}

/// How much worse a move may make things.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// A move that is sure to raise the energy by more need not be made.
    pub limit: f64,
    pub temperature: f64,
}

/// What a source belongs to, and its index there.
#[derive(Clone, Copy)]
enum Owner {
    Free(usize),
    Permutation(usize, usize),
    Successor(usize, usize),
    Predecessor(usize, usize),
}

pub struct Moves {
    /// By source.
    owners: Vec<Owner>,
    pub free: Free,
    matrices: Vec<Matrix>,
    /// Each permutation twice: by its slots, and then by its items.
    permutations: Vec<Permutation>,
    tours: Vec<Tour>,
    arrangements: Vec<Arrangement>,
    suggestions: Vec<(Source, i64)>,
}

impl Moves {
    pub fn new(decisions: Vec<Decision>, arrangements: Vec<Arrangement>, state: &State) -> Self {
        let mut owners = vec![Owner::Free(0); state.network.sources().len()];
        let mut own = |sources: &[Source], owner: &dyn Fn(usize) -> Owner| {
            sources.iter().enumerate().for_each(|(at, source)| owners[source.index()] = owner(at));
        };
        own(&decisions.iter().map(|decision| decision.source).collect::<Vec<_>>(), &Owner::Free);
        let (mut permutations, mut tours) = (Vec::new(), Vec::new());
        for arrangement in &arrangements {
            if arrangement.shape == Shape::Permutation {
                own(&arrangement.items, &|slot| Owner::Permutation(permutations.len(), slot));
                own(&arrangement.slots, &|item| Owner::Permutation(permutations.len() + 1, item));
                permutations.extend(Permutation::both_ways(arrangement, state));
            } else {
                own(&arrangement.items, &|node| Owner::Successor(tours.len(), node));
                own(&arrangement.slots, &|node| Owner::Predecessor(tours.len(), node));
                tours.push(Tour::new(arrangement, state));
            }
        }
        let matrices = Matrix::find(&decisions, &state.network);
        let free = Free::new(decisions, &state.network);
        Self { owners, free, matrices, permutations, tours, arrangements, suggestions: Vec::new() }
    }

    pub fn kinds(&self, state: &State) -> Vec<Move> {
        let mut kinds = vec![Move::Repair];
        if self.free.len() > 0 {
            kinds.extend([Move::Change, Move::Swap]);
            kinds.extend(self.free.can_jump().then_some(Move::Jump));
            kinds.extend(state.objective.sum().map(|_| Move::Economise));
        }
        for matrix in 0..self.matrices.len() {
            kinds.extend(MatrixMove::ALL.map(|kind| Move::Matrix(matrix, kind)));
        }
        for (number, permutation) in self.permutations.iter().enumerate() {
            kinds.extend(
                permutation.kinds(number % 2 == 0).into_iter().map(|kind| Move::Permutation(number, kind)),
            );
        }
        for (number, tour) in self.tours.iter().enumerate() {
            kinds.extend(tour.kinds().into_iter().map(|kind| Move::Tour(number, kind)));
        }
        kinds
    }

    /// Makes a random move of a kind, and evaluates it. After None, whatever it did must be undone.
    #[inline]
    pub fn make(&mut self, kind: Move, tolerance: Tolerance, state: &mut State) -> Option<()> {
        state.moves += 1;
        let made = match kind {
            Move::Change => self.free.change(state),
            Move::Jump => self.free.jump(tolerance.temperature, state),
            Move::Swap => self.free.swap(state),
            Move::Repair => {
                let violated = state.network.rows.violated();
                let row = *violated.get(state.rng.usize(..violated.len().max(1)))?;
                let change = state.network.shortfall(row, &mut state.rng);
                self.follow_suggestion(row, change, state)
            }
            Move::Economise => self.follow_suggestion(state.objective.sum()?, -1, state),
            Move::Matrix(matrix, kind) => self.matrices[matrix].make(kind, &self.free, state),
            Move::Permutation(number, kind) => self.permutations[number].make(kind, tolerance.limit, state),
            Move::Tour(number, kind) => self.tours[number].make(kind, tolerance.limit, state),
        };
        state.settle().and(made).filter(|()| !state.changes.is_empty())
    }

    fn follow_suggestion(&mut self, row: RowId, change: i64, state: &mut State) -> Option<()> {
        self.suggestions.clear();
        state.network.suggest(row, change, 1, &mut state.rng, &mut self.suggestions);
        let &(source, value) = self.suggestions.first()?;
        self.assign(source, value, state.rng.bool(), state)
    }

    /// Gives a source a value, or the nearest beyond it that it may have, and evaluates that. In a structure other
    /// sources follow, in one of two ways. After None, whatever it did must be undone.
    pub fn assign(&self, source: Source, value: i64, shifts: bool, state: &mut State) -> Option<()> {
        let made = match self.owners[source.index()] {
            Owner::Free(decision) => self.free.approach(decision, value, state),
            Owner::Permutation(number, _) if shifts => {
                self.permutations[number ^ 1].shift(state.value(source) as usize, value as usize, state)
            }
            Owner::Permutation(number, slot) => self.permutations[number].fetch(slot, value as usize, state),
            Owner::Successor(tour, node) => self.tours[tour].join(node, value as usize, shifts, state),
            Owner::Predecessor(tour, node) => self.tours[tour].join(value as usize, node, shifts, state),
        };
        state.settle().and(made)
    }

    /// The index of a source among the free decisions.
    pub fn as_free(&self, source: Source) -> Option<usize> {
        if let Owner::Free(decision) = self.owners[source.index()] { Some(decision) } else { None }
    }

    /// Extends a move by the best of a few repairs of one row that it has made worse, and leaves alone what it has
    /// changed. None if there is no such repair.
    pub fn repair_after(
        &mut self,
        start: Checkpoint,
        samples: usize,
        merit: fn(&State) -> f64,
        state: &mut State,
    ) -> Option<()> {
        let mut worsened = (0, None);
        for row in state.network.worsened_since(start.mark) {
            worsened =
                (worsened.0 + 1, if state.rng.u32(..=worsened.0) == 0 { Some(row) } else { worsened.1 });
        }
        let (row, checkpoint) = (worsened.1?, state.checkpoint());
        let change = state.network.shortfall(row, &mut state.rng);
        self.suggestions.clear();
        state.network.suggest(row, change, samples + 1, &mut state.rng, &mut self.suggestions);
        self.suggestions.retain(|suggestion| state.changes.iter().all(|change| change.0 != suggestion.0));
        self.suggestions.truncate(samples);
        let (mut best, shifts) = (None, state.rng.bool());
        for (at, &(source, value)) in self.suggestions.iter().enumerate() {
            state.moves += 1;
            if self.assign(source, value, shifts, state).is_some()
                && best.is_none_or(|(least, _, _)| merit(state) < least)
            {
                if at + 1 == self.suggestions.len() {
                    return Some(());
                }
                best = Some((merit(state), source, value));
            }
            state.undo(checkpoint);
        }
        best.and_then(|(_, source, value)| self.assign(source, value, shifts, state))
    }

    /// A first assignment that keeps the structures, and otherwise looks only at the costs of arcs.
    pub fn start(&self, state: &mut State) -> Assignment {
        let mut assignment = vec![0; self.owners.len()];
        self.free.start(&mut assignment);
        self.permutations
            .iter()
            .step_by(2)
            .for_each(|permutation| permutation.start(&mut assignment, &mut state.rng));
        self.tours.iter().for_each(|tour| tour.start(&mut assignment));
        assignment
    }

    /// Builds the routes of each tour anew by cheapest insertion, and each sequence by nearest neighbours.
    pub fn construct_routes(&mut self, state: &mut State) {
        let mut attempt = |build: &dyn Fn(&mut State) -> Option<()>| {
            let (checkpoint, energy) = (state.checkpoint(), state.energy());
            let built = build(state);
            if state.settle().and(built).is_some() && state.energy() <= energy {
                state.commit();
            } else {
                state.undo(checkpoint);
            }
        };
        self.tours.iter().for_each(|tour| attempt(&|state| tour.recreate_all(state)));
        self.permutations.iter().for_each(|sequence| attempt(&|state| sequence.chain_nearest(state)));
    }

    /// The assignment that comes nearest to these values of the model's variables. None if they break a structure.
    pub fn assignment_of(&self, ints: &[i64]) -> Option<Assignment> {
        let mut assignment = vec![0; self.owners.len()];
        self.free.read(ints, &mut assignment);
        for Arrangement { items, slots, domains, values, .. } in &self.arrangements {
            let mut unused: std::collections::BTreeSet<(i64, i64)> =
                values.iter().copied().zip(0..).collect();
            for (slot, source) in items.iter().enumerate() {
                let taken = match domains.get(slot).map(|domain| domain.1.read(ints)) {
                    Some(value) => *unused.range((value, 0)..=(value, i64::MAX)).next()?,
                    None => *unused.first()?,
                };
                unused.remove(&taken);
                (assignment[source.index()], assignment[slots[taken.1 as usize].index()]) =
                    (taken.1, slot as i64);
            }
        }
        self.tours.iter().all(|tour| tour.is_whole(&assignment)).then_some(assignment)
    }

    /// A line for each thing that was recognised.
    pub fn describe(&self) -> Vec<String> {
        let groups =
            self.free.decisions().filter(|decision| matches!(decision.meaning, Meaning::Choice(_))).count();
        let mut lines =
            vec![format!("{} free decisions, {groups} of them a choice among Booleans", self.free.len())];
        lines.extend(self.matrices.first().map(Matrix::describe));
        lines.extend(self.permutations.chunks(2).map(Permutation::describe));
        lines.extend(self.tours.iter().map(Tour::describe));
        lines
    }
}
