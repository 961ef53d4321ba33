//! The thresholds that choose between encodings and share out the search's work, as data.
//!
//! No value here changes which solutions a model has. The defaults come from measurements, and tests pass small
//! values, so that small problems reach every form and go through many restarts. Work is in the kernel's units of
//! about 10 ns. The weights within one formula, such as the bandit's or the forecast's, stay beside that formula.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// Fewer events of one level stay in a nogood as they are: it would lose more generality than length.
    pub least_shrunk_block: usize,
    /// Whether a fixpoint that creeps for a million events panics. A test should fail rather than hang.
    pub panics_on_creep: bool,

    /// An automaton that may unroll to more edges becomes a chain of tables, which share their tuples.
    pub most_diagram_edges: u64,
    /// Under learning, a diagram with up to this many edges becomes clauses.
    pub most_clausal_edges: usize,
    /// `x ∈ set` is a clause for each value, up to this many values.
    pub most_member_clauses: u64,
    /// Up to this many boxes, or more with no more pairs that may overlap, get a Boolean for each way in which two can lie, if the search learns and is free
    /// to branch on them. Under an annotation, nogoods over bounds serve better.
    pub most_ordered_boxes: usize,
    /// More tasks on a machine are kept apart by a time-table, which need not compare all pairs.
    pub most_paired_tasks: usize,
    /// With more pairs of tasks on all resources, a task is moved only when the search is about to branch on it.
    pub most_task_pairs: u64,
    /// The same for the pairs of tasks on one resource, and for the pairs of an item and a bin in one packing.
    pub most_eager_pairs: u64,
    /// The same for the pairs of a variable and a value in one permutation.
    pub most_eager_values: u64,
    /// From this length on, a propagator on an array keeps track of what has changed, where a shorter array is read whole.
    pub least_long_array: usize,
    /// Under learning, a lexicographic order on more Booleans becomes clauses, since each of its reasons would name a whole prefix.
    pub most_lex_booleans: usize,
    /// For each so many edges of a graph, the check of its connectivity lets one change pass.
    pub most_eager_edges: usize,

    /// The most nodes, and the most work, between two reports of a search.
    pub pause_nodes: u64,
    pub pause_work: u64,
    /// The unit of a free search's Luby sequence, in failures.
    pub restart_failures: u64,
    /// The same for `relax_and_reconstruct` without a restart annotation.
    pub reconstruction_failures: u64,
    /// Under an annotation or before the first solution, a nogood that would undo more levels undoes only one.
    pub longest_backjump: u32,
    /// The work that a restart is charged.
    pub restart_work: u64,
    /// The failures that one neighbourhood may take.
    pub neighbourhood_failures: u64,
    /// A neighbourhood counts as searched after this many conflicts among its assumptions alone.
    pub neighbourhood_early_failures: u32,
    /// The work of probing from one restart to the next.
    pub probing_work: u64,
    /// Beside other strategies, look-ahead gets this much work for each failure that it may take.
    pub look_ahead_work: u64,
    /// A free search spends one part in this many of its work on shortening clauses, but no less than the least
    /// at a time.
    pub vivification_parts: u64,
    pub least_vivification_work: u64,
    /// After this many conflicts the target phases are forgotten, so that the search does not cling to a dead end.
    pub target_phase_life: u32,
    /// A solution is cheap if it takes at most this many failures. Cheap ones in a row start objective probing.
    pub cheap_solution_failures: u64,
    /// The failures that one probe of the objective may take.
    pub objective_probe_failures: u64,
    /// A search that follows an annotation probes the objective, or halves a domain in which it creeps, only if this many
    /// more small steps might follow.
    pub least_skipped_steps: u64,
    /// A free search halves a domain in which it creeps if that has this many values.
    pub least_halved_width: u64,
    /// After this many solutions for a float objective, the search no longer follows `float_search`.
    pub float_search_solutions: u64,
    /// The failures after which a new bound is moved to the root, where nogoods need not mention it.
    pub bound_settling_failures: u64,
    /// Under automatic learning, enumeration stops learning after this many solutions if they come easily.
    pub easy_solutions: u64,
    /// They come easily if they take fewer failures than this on average.
    pub easy_failures: u64,
    /// It learns again after this many failures with no solution.
    pub stall_failures: u64,
    /// The work before a lone search first tries the LP, and more for each variable and constraint. An easy
    /// problem is over by then.
    pub lp_delay: u64,
    pub lp_delay_per_item: u64,
    /// A round of the LP gets one part in this many of all the work so far, but no less than the least.
    pub lp_round_parts: u64,
    pub least_lp_round_work: u64,
    /// All the work that an LP which is always on may do before it stops solving at the root.
    pub lp_root_work: u64,

    /// A learnt clause is sent to the other threads if it has at most this many atoms.
    pub most_shared_atoms: usize,
    /// So is a longer one over at most this many levels, with at most this many atoms.
    pub most_shared_levels: (u32, usize),
    /// The work that a worker does before the scheduler chooses again.
    pub turn_work: u64,
    /// On a thread that is meant to improve solutions, the tree search counts as having done this much work at the start.
    pub improver_head_start: u64,
    /// The work that lowering is taken to cost, and more for each variable and constraint.
    pub lowering_work: u64,
    pub lowering_work_per_item: u64,
    /// A tree is split among threads only after this much work, so that a small one is searched in order.
    pub least_split_work: u64,
    /// The bytes that may go into remembering solutions which two workers may both list.
    pub most_listed_bytes: usize,
    /// The number of good solutions that the workers share.
    pub pool_size: usize,

    /// The work of each driver in the first round of a local search, beside some for the size of the model.
    pub local_search_first_run: u64,
    /// The work of the tree search before local search earns any.
    pub local_search_delay: u64,
    /// The least and the most work that local search gets for each unit of the tree search's.
    pub local_search_ratios: (f64, f64),
    /// The work of the tree search after which local search can get the most.
    pub local_search_ramp_work: u64,
    /// It keeps a large share until it has done this many times the work that its last improvement took.
    pub local_search_patience: u64,

    /// The least work that the search of one sub-model may take.
    pub sub_model_work: u64,
    /// The work of the tree search before sub-models earn any.
    pub sub_model_delay: u64,
    /// The least and the most work that sub-models get for each unit of the tree search's.
    pub sub_model_ratios: (f64, f64),
    /// The work of the tree search after which they can get the most.
    pub sub_model_ramp_work: u64,

    /// The most work that a worker which has gained nothing gets for each unit of the tree search's, on the chance that
    /// it will, and the work of the tree search after which it gets that much.
    pub trial_ratio: f64,
    pub trial_ramp_work: u64,
    /// The work for which a fresh start goes on in vain, beyond twice what its best solution took. Later ones get more.
    pub fresh_start_patience: u64,

    /// With this many variables and constraints, a schedule is dispatched before the model is lowered.
    pub eager_dispatch_size: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            least_shrunk_block: 4,
            panics_on_creep: false,
            most_diagram_edges: 1 << 23,
            most_clausal_edges: 1 << 18,
            most_member_clauses: 1024,
            most_ordered_boxes: 100,
            most_paired_tasks: 64,
            most_task_pairs: 1 << 21,
            most_eager_pairs: 1 << 18,
            most_eager_values: 1 << 20,
            least_long_array: 64,
            most_lex_booleans: 256,
            most_eager_edges: 4096,
            pause_nodes: 256,
            pause_work: 100_000,
            restart_failures: 100,
            reconstruction_failures: 100,
            longest_backjump: 30,
            restart_work: 200,
            neighbourhood_failures: 50,
            neighbourhood_early_failures: 3,
            probing_work: 100_000,
            look_ahead_work: 5_000,
            vivification_parts: 5,
            least_vivification_work: 200_000,
            target_phase_life: 2000,
            cheap_solution_failures: 50,
            objective_probe_failures: 200,
            least_skipped_steps: 1_000_000,
            least_halved_width: 1 << 15,
            float_search_solutions: 8,
            bound_settling_failures: 50,
            easy_solutions: 200,
            easy_failures: 50,
            stall_failures: 20_000,
            lp_delay: 3_000_000,
            lp_delay_per_item: 500,
            lp_round_parts: 10,
            least_lp_round_work: 300_000,
            lp_root_work: u64::MAX / 2,
            most_shared_atoms: 8,
            most_shared_levels: (6, 40),
            turn_work: 300_000,
            improver_head_start: 100_000_000,
            lowering_work: 100_000,
            lowering_work_per_item: 150,
            least_split_work: 1_000_000,
            most_listed_bytes: 64 << 20,
            pool_size: 4,
            local_search_first_run: 200_000,
            local_search_ratios: (0.025, 4.0),
            local_search_delay: 6_000_000,
            local_search_ramp_work: 200_000_000,
            local_search_patience: 16,
            sub_model_work: 300_000,
            sub_model_delay: 30_000_000,
            sub_model_ratios: (0.05, 4.0),
            sub_model_ramp_work: 200_000_000,
            trial_ratio: 0.5,
            trial_ramp_work: 250_000_000,
            fresh_start_patience: 20_000_000,
            eager_dispatch_size: 20_000,
        }
    }
}

impl Tuning {
    /// The part of [`Self::trial_ratio`] that is due after so much work of the tree search.
    pub fn trial_ratio(&self, main_work: u64) -> f64 {
        self.trial_ratio * (main_work as f64 / self.trial_ramp_work as f64).min(1.0).powi(2)
    }
}

#[cfg(test)]
impl Tuning {
    /// Every schedule, packing and permutation counts as large.
    pub fn deferring() -> Self {
        Self {
            most_ordered_boxes: 0,
            most_paired_tasks: 1,
            most_task_pairs: 0,
            most_eager_pairs: 0,
            most_eager_values: 0,
            ..Self::small()
        }
    }

    /// For problems that brute force can solve.
    pub fn small() -> Self {
        Self {
            least_shrunk_block: 2,
            panics_on_creep: true,
            most_diagram_edges: 60,
            most_clausal_edges: 12,
            most_member_clauses: 5,
            most_ordered_boxes: 3,
            most_paired_tasks: 4,
            least_long_array: 4,
            most_lex_booleans: 3,
            most_eager_edges: 7,
            pause_nodes: 4,
            pause_work: 2_000,
            restart_failures: 4,
            least_vivification_work: 20,
            target_phase_life: 20,
            least_skipped_steps: 1000,
            longest_backjump: 2,
            lp_delay: 0,
            lp_delay_per_item: 0,
            turn_work: 500,
            improver_head_start: 20_000,
            lowering_work: 0,
            lowering_work_per_item: 0,
            least_split_work: 10,
            most_listed_bytes: 30_000,
            local_search_first_run: 500,
            local_search_delay: 0,
            local_search_ramp_work: 100_000,
            sub_model_work: 3_000,
            sub_model_delay: 0,
            sub_model_ramp_work: 100_000,
            trial_ramp_work: 20_000,
            fresh_start_patience: 1_000,
            ..Self::default()
        }
    }
}
